"""Everything that a user should know before trusting a run."""

import numpy as np

from past_seriation.concerns import Verdict
from past_seriation.posterior.ambiguity import directing_warning
from past_seriation.posterior.classic_fit import ClassicFit
from past_seriation.posterior.convergence import convergence
from past_seriation.posterior.direction import Direction, central_order, lead_over_mirror
from past_seriation.posterior.ordering import Ordering, derived
from past_seriation.posterior.unvisited import unvisited_warning
from past_seriation.sampling.draws import pooled

_MOST_REVERSED = 0.05


@derived
def cautions(ordering: Ordering) -> tuple[str, ...]:
    method = ordering.method
    found: list[str | None] = list(method.takes.warnings(ordering.part(method.takes.part)))
    if fit := ordering.get(ClassicFit):
        found += fit.warnings
    if ordering.record is not None:
        found += [_not_converged(ordering), _stopped(ordering), _dropped_chains(ordering)]
        found.append(unvisited_warning(ordering))
    if ordering.has_uncertainty:
        found += [open_direction(ordering), directing_warning(ordering)]
    found += [one.text for one in method.concerns(ordering) if one.verdict is not Verdict.GOOD]
    return tuple(dict.fromkeys(filter(None, found)))


def _not_converged(ordering: Ordering) -> str | None:
    report = convergence(ordering)
    return None if report.converged else f"Not converged. {report.reasons[0]} {report.advice}"


def _stopped(ordering: Ordering) -> str | None:
    if not ordering.stopped:
        return None
    return f"The run was stopped early, with {ordering.draws.rank.shape[1]} draws per chain."


def _dropped_chains(ordering: Ordering) -> str | None:
    assert ordering.record is not None
    kept, started = len(ordering.record.kept_chains), ordering.record.plan.chains
    if kept == started:
        return None
    return (
        f"The paper's one-sigma rule kept {kept} of {started} chains. The others fit worse and "
        "are left out of every result, the convergence check included."
    )


@derived
def open_direction(ordering: Ordering) -> str | None:
    """A warning if many draws run backwards in spite of the constraints."""
    if ordering.direction is not Direction.CONSTRAINTS:
        return None
    rank = pooled(ordering.draws.rank)
    share = float(np.mean(lead_over_mirror(rank, central_order(rank)) < 0))
    share = min(share, 1 - share)
    if share <= _MOST_REVERSED:
        return None
    return (
        f"The known order leaves the direction of time open: {share:.0%} of the draws run the "
        "other way, which blurs the ranks. Add an early and a late site to the known order."
    )
