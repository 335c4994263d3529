"""The records of the classic orderings."""

import threading
from collections.abc import Iterator
from dataclasses import replace

from past_seriation.data.occurrences import Occurrences
from past_seriation.methods.citations import Citation
from past_seriation.methods.common_options import SEED
from past_seriation.methods.options import Option, Switch, Whole
from past_seriation.methods.record import Method, Quantity
from past_seriation.models.finds import FINDS
from past_seriation.posterior.fit.classic_fit import ClassicFit
from past_seriation.posterior.ordering import Ordering
from past_seriation.sampling.parts import Ranges
from past_seriation.sampling.progress import OnProgress
from past_seriation.settings import Settings

AXIS = Option(
    "axis",
    "Order by axis",
    1,
    Whole(1, 10),
    "Choose a later axis where the first follows region or habitat, and not time.",
)


def _run(data: Occurrences, settings: Settings, _: OnProgress, stop: threading.Event) -> Ordering:
    from past_seriation.models.classic.ordering import order

    return order(data, settings, stop)


def _describe_correspondence(ordering: Ordering) -> Iterator[str]:
    values = "counts" if ordering.settings.use_counts else "presences"
    axis = ordering.settings.value("axis")
    yield (
        f"Sites were ordered along {'the first axis' if axis == 1 else f'axis {axis}'} of a "
        f"correspondence analysis of the {values} (Hill 1974)."
    )


def _describe_spectral(_: Ordering) -> Iterator[str]:
    yield (
        "Sites were ordered by the Fiedler vector of the Laplacian of their cosine "
        "similarities (Atkins et al. 1998)."
    )


def _describe_brower_kile(ordering: Ordering) -> Iterator[str]:
    from past_seriation.models.classic.brower_kile import RANDOM_TABLES

    is_constrained = ordering.settings.keep_site_order
    mode = "constrained" if is_constrained else "unconstrained"
    starts = "" if is_constrained else " from random starts"
    yield (
        f"We used the {mode} seriation of Brower & Kile (1988){starts}. Its fit, the number of "
        "presences over the summed lengths of the taxa's ranges, was compared by a Z test with "
        f"that of {RANDOM_TABLES} random tables with the same number of presences of each taxon."
    )


SPECTRAL = Method(
    name="spectral",
    title="Spectral",
    phrase="spectral ordering",
    byline="Atkins et al.",
    description="One order at once, with no measure of doubt.",
    takes=FINDS,
    most_sites=100_000,
    run=_run,
    parts=(ClassicFit, Ranges),
    describe=_describe_spectral,
    citations=(
        Citation(
            "Atkins et al.",
            "Atkins, J. E., Boman, E. G. & Hendrickson, B. (1998). A spectral algorithm for "
            "seriation and the consecutive ones problem. SIAM Journal on Computing 28(1): 297–310.",
        ),
    ),
)

CORRESPONDENCE = replace(
    SPECTRAL,
    name="ca",
    title="CA",
    phrase="correspondence analysis (CA)",
    byline="correspondence analysis",
    options=(
        Option(
            "use_counts",
            "Use the counts",
            False,
            Switch(),
            "Weigh each find by its count, and not just by being present.",
        ),
        AXIS,
    ),
    uses_counts=lambda settings: settings.use_counts,
    describe=_describe_correspondence,
    citations=(
        Citation(
            "Hill ",
            "Hill, M. O. (1974). Correspondence analysis: a neglected multivariate method. Applied "
            "Statistics 23(3): 340–354.",
        ),
    ),
)

BROWER_KILE = replace(
    SPECTRAL,
    name="brower-kile",
    title="Brower–Kile",
    phrase="Brower–Kile seriation",
    byline="PAST's seriation",
    description="Brower and Kile's method. One order, with no measure of doubt.",
    options=(
        Option(
            "keep_site_order",
            "Keep the sites in order",
            False,
            Switch(),
            "PAST's constrained seriation: the sites stay in the sheet's order, only the taxa "
            "move, and a Monte Carlo test says whether the result beats chance.",
        ),
        SEED,
    ),
    describe=_describe_brower_kile,
    citations=(
        Citation(
            "Brower & Kile",
            "Brower, J. C. & Kile, K. M. (1988). Seriation of an original data matrix as applied "
            "to palaeoecology. Lethaia 21: 79–93.",
        ),
    ),
    quantities={
        "criterion": Quantity("Seriation criterion"),
        "random_mean": Quantity("Mean criterion of random tables"),
        "random_sd": Quantity("Its standard deviation"),
        "z_score": Quantity("Z score"),
        "p_value": Quantity("p (no better than random)"),
    },
)
