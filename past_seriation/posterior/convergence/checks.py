"""Whether the chains agree, and what to do if they do not."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from past_seriation.data.names import counted, listed
from past_seriation.posterior.convergence.chain_statistics import LEAST_DRAWS, r_hat_and_ess
from past_seriation.posterior.convergence.restarts import FEWEST_PROLONGED, MOST_DRIFT, settling
from past_seriation.posterior.order.pairs import hellinger_between_chains
from past_seriation.posterior.ordering import Ordering, derived
from past_seriation.sampling.parts import Restarts

MOST_R_HAT = 1.05
LEAST_ESS = 100
MOST_HELLINGER = 0.01
#: Among hundreds of sites a few miss the limits by chance; this share of them may.
STRAY_SITES = 0.05
#: But no site's R-hat may pass this, which chance does not reach.
CEILING_R_HAT = 1.2

_STUCK_RATIO = 3
_MOST_NAMED = 12
_SCALAR_NAMES = {"log_likelihood": "the log-likelihood"}


@dataclass(frozen=True, eq=False, kw_only=True)
class Convergence:
    converged: bool
    #: Whether the chains tell different stories, or cannot be compared, and do not just lack draws.
    is_at_odds: bool
    #: Why it has converged or not, and what to do next; all plain text.
    reasons: tuple[str, ...]
    advice: str
    #: Rank-normalised split R-hat and bulk effective sample size, per scalar and per site's rank.
    r_hat: dict[str, float]
    ess: dict[str, float]
    site_r_hat: NDArray[np.float64]
    site_ess: NDArray[np.float64]
    #: Chain × chain, between their pair-order matrices.
    hellinger: NDArray[np.float64]


@derived
def chain_distances(ordering: Ordering) -> NDArray[np.float64]:
    return hellinger_between_chains(ordering.draws.rank)


def chains_disagree(ordering: Ordering) -> bool:
    """The quickest of the checks, and the one that fails when chains sit in different orders."""
    return bool(chain_distances(ordering).max() > MOST_HELLINGER)


def chains_stuck(ordering: Ordering) -> bool:
    """Whether the chains differ far more than each one's halves do, so that draws will not help."""
    if not chains_disagree(ordering):
        return False
    rank = ordering.draws.rank
    half = rank.shape[1] // 2
    if half == 0:
        return False
    within = [hellinger_between_chains(np.stack([c[:half], c[-half:]]))[0, 1] for c in rank]
    return bool(chain_distances(ordering).max() > _STUCK_RATIO * np.median(within))


@derived
def convergence(ordering: Ordering) -> Convergence:
    draws = ordering.draws
    names = list(draws.scalars)
    r_hats, sizes = r_hat_and_ess(np.stack([draws.scalars[name] for name in names], axis=2))
    r_hat, ess = (dict(zip(names, v.tolist(), strict=True)) for v in (r_hats, sizes))
    site_r_hat, site_ess = r_hat_and_ess(draws.rank)
    if ordering.has(Restarts):
        faults, grounds, is_at_odds = _of_restarts(ordering, site_r_hat, site_ess)
    else:
        faults = _faults_of_distance(ordering) + _faults_of_scalars(r_hat, ess)
        faults += _faults_of_sites(ordering, site_r_hat, site_ess)
        is_at_odds = (
            chains_disagree(ordering) or max(r_hats.max(), site_r_hat.max()) > CEILING_R_HAT
        )
        grounds = []
    design = _faults_of_design(ordering)
    faults, is_at_odds = design + faults, bool(design or is_at_odds)
    if not (faults or grounds):
        grounds = [*_grounds(ordering, r_hats, sizes), *_strays(ordering, site_r_hat, site_ess)]
    return Convergence(
        converged=not faults,
        is_at_odds=is_at_odds,
        reasons=tuple(faults or grounds),
        advice=_advice(ordering, is_at_odds) if faults else "",
        r_hat=r_hat,
        ess=ess,
        site_r_hat=site_r_hat,
        site_ess=site_ess,
        hellinger=chain_distances(ordering),
    )


def _of_restarts(
    ordering: Ordering, r_hat: NDArray[np.float64], ess: NDArray[np.float64]
) -> tuple[list[str], list[str], bool]:
    """The faults of pooled draws, the grounds for trusting them, and whether they are at odds."""
    found, plural, faults = settling(ordering), ordering.items.plural, []
    if found.is_frozen:
        faults.append(f"The {plural} do not move from where each start puts them.")
    if found.is_drifting:
        faults.append(
            f"The starts have not settled: when some are run longer, the {plural} shift by "
            f"{found.drift:.2f} of the spread of their ranks, where {MOST_DRIFT} is allowed."
        )
    far = np.flatnonzero(r_hat > CEILING_R_HAT)
    if len(far) > STRAY_SITES * len(r_hat) and np.median(ess) < LEAST_ESS <= found.starts * 2:
        faults.append(
            f"The chains' searches led to different orders, most of all for "
            f"{_named(ordering, far[np.argsort(-r_hat[far])])}."
        )
    is_at_odds, typical = bool(faults), np.nan_to_num(np.median(ess))
    if found.prolonged < FEWEST_PROLONGED:
        faults.append(f"The starts ({found.starts}) are too few to tell whether they settle.")
    elif typical < LEAST_ESS:
        faults.append(
            f"The intervals are still rough: the draws of a typical rank are worth {int(typical)} "
            f"independent ones, and {LEAST_ESS} are needed."
        )
    grounds = [
        f"The draws pool {found.starts:,} fresh starts. They have settled: running "
        f"{found.prolonged} of them longer shifts the {plural} by {found.drift:.2f} of the spread "
        f"of their ranks, where {MOST_DRIFT} is allowed.",
        f"The intervals are precise enough: the draws of a typical rank are worth {int(typical)} "
        "independent ones.",
    ]
    return faults, grounds, is_at_odds


def is_settled(ordering: Ordering) -> bool:
    """False only for a run of chains that have not converged."""
    return ordering.record is None or convergence(ordering).converged


def _faults_of_design(ordering: Ordering) -> list[str]:
    n_chains, n_draws, _ = ordering.draws.rank.shape
    faults = []
    if n_chains == 1:
        faults.append("There is only one chain, and one chain cannot show that it is not stuck.")
    if n_draws < LEAST_DRAWS:
        faults.append(f"The draws per chain ({n_draws}) are too few to judge.")
    return faults


def _faults_of_distance(ordering: Ordering) -> list[str]:
    if not chains_disagree(ordering):
        return []
    distances = chain_distances(ordering)
    assert ordering.record is not None
    first, second = (
        ordering.record.kept_chains[chain] + 1
        for chain in np.unravel_index(distances.argmax(), distances.shape)
    )
    return [
        f"Chains {first} and {second} disagree on the order: their Hellinger distance is "
        f"{distances.max():.3g}, and should be at most {MOST_HELLINGER}."
    ]


def _faults_of_scalars(r_hat: dict[str, float], ess: dict[str, float]) -> list[str]:
    faults = []
    for name in r_hat:
        shown = _SCALAR_NAMES.get(name, name)
        if r_hat[name] > MOST_R_HAT:
            faults.append(
                f"The chains differ or drift in {shown}: R-hat is {r_hat[name]:.3f}, "
                f"and should be at most {MOST_R_HAT}."
            )
        elif ess[name] < LEAST_ESS:
            faults.append(
                f"The draws of {shown} are worth {int(ess[name])} independent ones; "
                f"{LEAST_ESS} are needed."
            )
    return faults


def _unsettled(r_hat: NDArray[np.float64], ess: NDArray[np.float64]) -> NDArray[np.intp]:
    """The items whose ranks miss the limits, the worst first."""
    items = np.flatnonzero((r_hat > MOST_R_HAT) | (ess < LEAST_ESS))
    return items[np.argsort(-r_hat[items], kind="stable")]


def _named(ordering: Ordering, items: NDArray[np.intp]) -> str:
    return listed([ordering.items.names[item] for item in items], _MOST_NAMED)


def _faults_of_sites(
    ordering: Ordering, r_hat: NDArray[np.float64], ess: NDArray[np.float64]
) -> list[str]:
    faults, unsettled = [], _unsettled(r_hat, ess)
    if len(far := unsettled[r_hat[unsettled] > CEILING_R_HAT]):
        faults.append(
            f"The chains put {counted(len(far), ordering.items.noun)} in different places (R-hat "
            f"{r_hat.max():.2f}, where none may pass {CEILING_R_HAT}): {_named(ordering, far)}."
        )
    if len(unsettled) > STRAY_SITES * len(r_hat):
        faults.append(
            f"The ranks of {len(unsettled)} of the {len(r_hat)} {ordering.items.plural} have not "
            f"settled: their R-hat is above {MOST_R_HAT}, or their draws are worth fewer than "
            f"{LEAST_ESS} independent ones. They are {_named(ordering, unsettled)}."
        )
    return faults


def _strays(ordering: Ordering, r_hat: NDArray[np.float64], ess: NDArray[np.float64]) -> list[str]:
    if not len(unsettled := _unsettled(r_hat, ess)):
        return []
    return [
        f"A few ranks narrowly miss the limits, as chance allows: {_named(ordering, unsettled)}."
    ]


def _grounds(
    ordering: Ordering, r_hat: NDArray[np.float64], ess: NDArray[np.float64]
) -> tuple[str, ...]:
    distances = chain_distances(ordering)
    agree = "from different starts agree on the order"
    if ordering.record and ordering.record.shares:
        agree = "that draw from the same rival orders, in the same estimated shares, agree"
    return (
        f"{len(distances)} chains {agree}: their Hellinger distances are at most "
        f"{distances.max():.2g}.",
        f"They agree on the fit (R-hat at most {r_hat.max():.3f}), and their draws of it are "
        f"worth at least {int(ess.min())} independent ones.",
    )


def _advice(ordering: Ordering, is_at_odds: bool) -> str:
    if len(ordering.draws.rank) == 1:
        return "Run again with more chains, or with the default sampler."
    if not is_at_odds:
        return "The chains found much the same order but need more draws. Continue the run."
    return (
        "Do not publish the intervals yet. Continue the run. If the chains still disagree, see "
        "where their orders differ, then add known order or filter out the poorest sites."
    )
