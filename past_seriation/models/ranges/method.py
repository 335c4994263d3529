"""The records of the two range models."""

from collections.abc import Iterator
from dataclasses import replace

from past_seriation.concerns import Concern, Remedy, Verdict
from past_seriation.errors import InputError
from past_seriation.methods.citations import PUOLAMAKI
from past_seriation.methods.common_options import OF_CHAINS, SAMPLER
from past_seriation.methods.options import Group, Option, ProbabilityBounds, Switch
from past_seriation.methods.record import Method, Quantity
from past_seriation.models.finds import FINDS
from past_seriation.models.ranges.checks import cleaner_than_prior, piled_up
from past_seriation.models.ranges.predictive import uneven_richness
from past_seriation.models.sampled import SHORT_RUN, Sampled
from past_seriation.posterior.ordering import Ordering
from past_seriation.sampling.draws import RunRecord
from past_seriation.sampling.parts import Ranges
from past_seriation.sampling.protocol import Model
from past_seriation.settings import Settings

_FALSE_ONE_BOUNDS = Option(
    "false_one_bounds",
    "False-one rate, c",
    (0.001, 0.1),
    ProbabilityBounds(0.001),
    "The least and greatest believable chance that a taxon is recorded at a site from outside "
    "its lifetime, by reworking or a wrong identification.",
    Group.PRIORS,
)
_FALSE_ZERO_BOUNDS = Option(
    "false_zero_bounds",
    "False-zero rate, d",
    (0.1, 0.8),
    ProbabilityBounds(0.05),
    "The least and greatest believable chance that a living taxon is not found at a site.",
    Group.PRIORS,
)
_PER_TAXON_RATES = Option(
    "per_taxon_rates",
    "Rates for each taxon",
    False,
    Switch(),
    "Give every taxon its own c and d, in place of one pair for the whole table.",
    Group.PRIORS,
)


def model_for(settings: Settings) -> Model:
    from past_seriation.models.ranges import model, paper

    return paper if settings.sampler == "paper" else model


def _span(bounds: tuple[float, float]) -> str:
    return f"{bounds[0]:g} to {bounds[1]:g}"


def _describe_ranges(ordering: Ordering) -> Iterator[str]:
    settings = ordering.settings
    c, d = _span(settings.false_one_bounds), _span(settings.false_zero_bounds)
    whose = "of each taxon" if settings.per_taxon_rates else "shared by all taxa"
    yield (
        "We used the range model of Puolamäki et al. (2006), with uniform priors on the "
        "order and on the taxa's ranges, and log-uniform priors on the rates of false "
        f"presences (c, {c}) and false absences (d, {d}) {whose}."
    )


def _describe_uneven(ordering: Ordering) -> Iterator[str]:
    from past_seriation.models.ranges.kernels.state import MEAN_BOUNDS, SHAPE_BOUNDS

    c = _span(ordering.settings.false_one_bounds)
    yield (
        "We used the range model of Puolamäki et al. (2006), extended to uneven sampling: "
        "a taxon is found with probability 1 − exp(−g·p) within its range and "
        "1 − exp(−g·p·c) outside it, where g is the site's effort and p the taxon's "
        "commonness. The priors were uniform on the order and the ranges, log-uniform on "
        f"c ({c}), and gamma on g (mean 1) and p, with log-uniform hyperpriors on the two "
        f"shapes ({_span(SHAPE_BOUNDS)}) and the mean of p ({_span(MEAN_BOUNDS)})."
    )


def _describe_sampler(ordering: Ordering) -> Iterator[str]:
    from past_seriation.models.ranges.costs import ladder_powers

    if ordering.settings.sampler == "paper":
        yield "The posterior was sampled with the Markov chain Monte Carlo moves of that paper."
        return
    is_tempered = len(ladder_powers(ordering.data.found)) > 1
    yield (
        "The posterior was sampled by Markov chain Monte Carlo, with Gibbs updates of the ranges "
        "and of the sites' positions, Metropolis moves of blocks of sites with the ranges "
        f"integrated out{', and parallel tempering' * is_tempered}; in burn-in, each chain "
        "annealed several starts of its own, and the distinct modes that fitted best were "
        "compared by their estimated masses."
    )


def _concerns_of_ranges(ordering: Ordering) -> Iterator[Concern]:
    yield from piled_up(ordering)
    if text := uneven_richness(ordering):
        remedy = Remedy(f"Run {UNEVEN.title}", {"model": UNEVEN.name})
        yield Concern(text, Verdict.CAUTION, "the sites look unevenly sampled", remedy)


def _check_uneven(settings: Settings) -> None:
    if settings.sampler == "paper":
        raise InputError("The uneven model has no published sampler. Use the gibbs sampler.")


_SAMPLED = Sampled(model_for)

RANGES = Method(
    name="ranges",
    title="Ranges",
    phrase="the ranges model",
    byline="Puolamäki et al.",
    description="For fossil sites. Each taxon lives through one span of time.",
    takes=FINDS,
    options=(SAMPLER, *OF_CHAINS, _FALSE_ONE_BOUNDS, _FALSE_ZERO_BOUNDS, _PER_TAXON_RATES),
    obeys_constraints=True,
    allows_missing=True,
    run=_SAMPLED.run,
    extend=_SAMPLED.extend,
    parts=(RunRecord, Ranges),
    compiled_by=(SHORT_RUN, SHORT_RUN | {"sampler": "paper"}),
    describe=_describe_ranges,
    describe_search=_describe_sampler,
    citations=(PUOLAMAKI,),
    remarks=cleaner_than_prior,
    concerns=_concerns_of_ranges,
    quantities={
        "c": Quantity("False-one rate c", "The chance of a find outside the taxon's range."),
        "d": Quantity("False-zero rate d", "The chance of no find within the taxon's range."),
    },
)

UNEVEN = replace(
    RANGES,
    name="uneven",
    title="Uneven",
    phrase="the uneven model",
    byline="after Puolamäki et al.",
    description="As Ranges, for sites that were searched with very different effort.",
    options=(*OF_CHAINS, _FALSE_ONE_BOUNDS),
    check=_check_uneven,
    compiled_by=(SHORT_RUN,),
    describe=_describe_uneven,
    concerns=piled_up,
    quantities={
        "c": RANGES.quantities["c"],
        "effort": Quantity(
            "Effort", "How thoroughly the site was sampled; 1 is average.", "Sampling effort"
        ),
        "commonness": Quantity("Commonness", "How readily the taxon is found while it is alive."),
    },
)
