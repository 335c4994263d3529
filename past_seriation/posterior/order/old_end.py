"""Which end of an order is the old one: whether that is known, and the user's word for it."""

from dataclasses import replace

import numpy as np

from past_seriation.methods.common_options import OLD_END
from past_seriation.posterior.order.direction import Direction, central_order, lead_over_mirror
from past_seriation.posterior.order.ranks import mean_rank, rank_interval
from past_seriation.posterior.ordering import Ordering, derived
from past_seriation.sampling.draws import pooled

_MOST_REVERSED = 0.05
#: An end is named by several sites, since another run may move any one of them.
_NAMES_OF_AN_END = 5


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


def has_direction(ordering: Ordering) -> bool:
    """Whether anything may be called older or younger."""
    return ordering.direction is not Direction.ARBITRARY and open_direction(ordering) is None


def old_end_lead(ordering: Ordering, names: tuple[str, ...]) -> float:
    """How far before the middle of the order these items lie; 0 if it has none of them."""
    named = np.isin(ordering.items.names, names)
    middle = (len(ordering.items) - 1) / 2
    return float(middle - mean_rank(ordering)[named].mean()) if named.any() else 0.0


def with_old_end(ordering: Ordering, names: tuple[str, ...]) -> Ordering:
    """The run turned so that these items are old, unless the data have set its direction."""
    if ordering.direction not in (Direction.ARBITRARY, Direction.OLD_END):
        return ordering
    lead = old_end_lead(ordering, names)
    direction = Direction.OLD_END if lead else Direction.ARBITRARY
    if (direction, names) == (
        ordering.direction,
        ordering.settings.value(OLD_END.name),
    ) and lead >= 0:
        return ordering
    settings = replace(ordering.settings, **{OLD_END.name: names})  # type: ignore[arg-type]
    turned = ordering.flipped() if lead < 0 else ordering
    return replace(turned, direction=direction, settings=settings)


def names_of_end(ordering: Ordering, is_first: bool) -> tuple[str, ...]:
    """The items that most surely lie at the first or the last end, the outermost first."""
    low, high = rank_interval(ordering)
    keys = (mean_rank(ordering), high) if is_first else (-mean_rank(ordering), -low)
    count = int(np.clip(len(low) // 5, 1, _NAMES_OF_AN_END))
    return tuple(ordering.items.names[item] for item in np.lexsort(keys)[:count])


def aligned_with(ordering: Ordering, other: Ordering) -> Ordering:
    """A run of arbitrary direction, turned to run the same way as another."""
    _, own, theirs = np.intersect1d(ordering.items.names, other.items.names, return_indices=True)
    if not ordering.can_flip or len(own) < 2:
        return ordering
    agreement = np.cov(mean_rank(ordering)[own], mean_rank(other)[theirs])[0, 1]
    return ordering.flipped() if agreement < 0 else ordering
