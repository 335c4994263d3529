"""Whether the chains agree, and what to do if they do not."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from past_seriation.posterior.chain_statistics import LEAST_DRAWS, r_hat_and_ess
from past_seriation.posterior.ordering import Ordering, derived
from past_seriation.posterior.pairs import hellinger_between_chains
from past_seriation.posterior.unvisited import unvisited

MOST_R_HAT = 1.05
LEAST_ESS = 100
MOST_HELLINGER = 0.01
#: Among hundreds of sites a few miss the limits by chance; this share of them may.
STRAY_SITES = 0.05

_STUCK_RATIO = 3
_SCALAR_NAMES = {"log_likelihood": "the log-likelihood"}


@dataclass(frozen=True, eq=False, kw_only=True)
class Convergence:
    converged: bool
    #: Whether burn-in met a rival order that the chains left unvisited.
    has_rival: bool
    #: A few words, the reasons, and what to do next; all plain text.
    verdict: str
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


def chains_stuck(ordering: Ordering, ratio: float = _STUCK_RATIO) -> bool:
    """Whether the chains differ far more than each one's halves do, so that draws will not help."""
    if not chains_disagree(ordering):
        return False
    rank = ordering.draws.rank
    half = rank.shape[1] // 2
    if half == 0:
        return False
    within = [hellinger_between_chains(np.stack([c[:half], c[-half:]]))[0, 1] for c in rank]
    return bool(chain_distances(ordering).max() > ratio * np.median(within))


@derived
def convergence(ordering: Ordering) -> Convergence:
    draws = ordering.draws
    names = list(draws.scalars)
    r_hats, sizes = r_hat_and_ess(np.stack([draws.scalars[name] for name in names], axis=2))
    r_hat, ess = (dict(zip(names, v.tolist(), strict=True)) for v in (r_hats, sizes))
    site_r_hat, site_ess = r_hat_and_ess(draws.rank)
    faults = _faults_of_design(ordering) + _faults_of_distance(ordering)
    faults += _faults_of_scalars(r_hat, ess) + _faults_of_sites(site_r_hat, site_ess)
    has_rival = unvisited(ordering) is not None
    return Convergence(
        converged=not faults,
        has_rival=has_rival,
        verdict="Not converged" if faults else "Converged",
        reasons=tuple(faults) or _grounds(ordering, r_hats, sizes),
        advice=_advice(ordering) if faults else _reassurance(has_rival),
        r_hat=r_hat,
        ess=ess,
        site_r_hat=site_r_hat,
        site_ess=site_ess,
        hellinger=chain_distances(ordering),
    )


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


def _faults_of_sites(r_hat: NDArray[np.float64], ess: NDArray[np.float64]) -> list[str]:
    unsettled = int(((r_hat > MOST_R_HAT) | (ess < LEAST_ESS)).sum())
    if unsettled <= STRAY_SITES * len(r_hat):
        return []
    return [
        f"The ranks of {unsettled} of the {len(r_hat)} sites have not settled: their R-hat is "
        f"above {MOST_R_HAT}, or their draws are worth fewer than {LEAST_ESS} independent ones."
    ]


def _grounds(
    ordering: Ordering, r_hat: NDArray[np.float64], ess: NDArray[np.float64]
) -> tuple[str, ...]:
    distances = chain_distances(ordering)
    return (
        f"{len(distances)} chains from different starts agree on the order: their Hellinger "
        f"distances are at most {distances.max():.2g}.",
        f"They agree on the fit (R-hat at most {r_hat.max():.3f}), and their draws of it are "
        f"worth at least {int(ess.min())} independent ones.",
    )


def _reassurance(has_rival: bool) -> str:
    if not has_rival:
        return "The results can be used as they stand."
    return (
        "The results describe the order that the chains settled in. Burn-in also met a rival "
        "that they did not visit: see the table “Unvisited rival”, and report it with them."
    )


def _advice(ordering: Ordering) -> str:
    if len(ordering.draws.rank) == 1:
        return "Run again with more chains, or with the default sampler."
    if not chains_disagree(ordering):
        return "The chains found much the same order but need more draws. Continue the run."
    return (
        "Do not publish the intervals yet. Continue the run. If the chains still disagree, see "
        "where their orders differ, then add known order or filter out the poorest sites."
    )
