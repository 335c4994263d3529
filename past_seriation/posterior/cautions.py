"""Everything that a user should know before trusting a run."""

import numpy as np

from past_seriation.posterior.ambiguity import directing_warning
from past_seriation.posterior.convergence import convergence
from past_seriation.posterior.direction import Direction, central_order, lead_over_mirror
from past_seriation.posterior.ordering import Ordering, derived
from past_seriation.posterior.unvisited import unvisited_warning
from past_seriation.sampling.draws import pooled

#: Draws pile up if a bound is less than this many standard deviations from their mean, in logs.
_NEAR_BOUND = 1.5
#: Draws that fill this much of the prior's width say that the data are weak, not the bound wrong.
_DIFFUSE = 0.24
_MOST_REVERSED = 0.05


@derived
def cautions(ordering: Ordering) -> tuple[str, ...]:
    found: list[str | None] = list(ordering.data.warnings)
    if ordering.classic is not None:
        found += ordering.classic.warnings
    if ordering.record is not None:
        found += [_not_converged(ordering), _stopped(ordering), _dropped_chains(ordering)]
        found.append(unvisited_warning(ordering))
        found += [open_direction(ordering), directing_warning(ordering), *_piled_up(ordering)]
    return tuple(dict.fromkeys(filter(None, found)))


def _not_converged(ordering: Ordering) -> str | None:
    report = convergence(ordering)
    return None if report.converged else f"Not converged. {report.reasons[0]} {report.advice}"


def _stopped(ordering: Ordering) -> str | None:
    assert ordering.record is not None
    if not ordering.record.stopped:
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


def _piled_up(ordering: Ordering) -> list[str]:
    settings, draws = ordering.settings, ordering.draws
    rates = {
        "c": ("false-one rate c", settings.false_one_bounds),
        "d": ("false-zero rate d", settings.false_zero_bounds),
    }
    messages = []
    for name in sorted(rates.keys() & draws.scalars.keys()):
        title, bounds = rates[name]
        values = np.log(pooled(draws.taxon_values.get(name, draws.scalars[name][..., None])))
        spread = values.std(axis=0)
        informed = spread < _DIFFUSE * np.log(bounds[1] / bounds[0])
        for side, bound in zip(("lower", "upper"), bounds, strict=True):
            near = informed & (np.abs(values.mean(axis=0) - np.log(bound)) < _NEAR_BOUND * spread)
            if near.mean() > 0.1:
                whose = f" of {near.sum()} taxa" if len(near) > 1 else ""
                messages.append(
                    f"The {title}{whose} piles up against its {side} bound of {bound:g}, so the "
                    "bound decides it more than the data do. Widen it to see if the order changes."
                )
    return messages
