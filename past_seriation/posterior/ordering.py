"""A finished run of any model: its input, its draws, and a store for what is derived from them."""

import functools
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any, Self, TypeVar

from past_seriation.data.occurrences import Occurrences
from past_seriation.models.classic.fit import ClassicFit
from past_seriation.posterior.direction import Direction, mirrored
from past_seriation.sampling.draws import Draws, RunRecord
from past_seriation.settings import Settings
from past_seriation.version import VERSION

T = TypeVar("T")


@dataclass(frozen=True, eq=False, kw_only=True)
class Ordering:
    data: Occurrences
    settings: Settings
    #: Directed, and indexed like `data`. A classic method gives one chain of one draw.
    draws: Draws
    direction: Direction
    #: A sampled model has a record; a classic method has a fit.
    record: RunRecord | None = None
    classic: ClassicFit | None = None
    #: Whether the user turned it round.
    is_flipped: bool = False
    version: str = VERSION
    _derived: dict[Any, Any] = field(default_factory=dict, init=False, repr=False)

    @property
    def has_uncertainty(self) -> bool:
        return self.record is not None

    @property
    def can_flip(self) -> bool:
        return self.direction is Direction.ARBITRARY

    def flipped(self) -> Self:
        """The same run with time reversed."""
        return replace(self, draws=mirrored(self.draws), is_flipped=not self.is_flipped)


def derived(summary: Callable[[Ordering], T]) -> Callable[[Ordering], T]:
    """Compute a summary once per run, so that a worker thread can have it ready for the panels."""

    @functools.wraps(summary)
    def remembered(ordering: Ordering) -> T:
        if summary not in ordering._derived:
            ordering._derived[summary] = summary(ordering)
        return ordering._derived[summary]

    return remembered
