"""Parts that are drawn along with the order. Their arrays get the leading axes chain × draw."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, ClassVar, Literal, Self

import numpy as np
from numpy.typing import NDArray

from past_seriation.data.occurrences import Occurrences
from past_seriation.parts import HasParts, Part

if TYPE_CHECKING:
    from past_seriation.posterior.ordering import Ordering


class DrawnPart(Part):
    """Each field is an array, a mapping of names to arrays, or None."""

    #: For each field that has one: what its first axis after chain × draw runs over.
    axes: ClassVar[Mapping[str, Literal["site", "taxon"]]] = {}

    def fits(self, ordering: "Ordering") -> bool:
        data = ordering.get(Occurrences)
        sizes = {"site": len(ordering.items), "taxon": len(data.taxa) if data else -1}
        for name, value in vars(self).items():
            shape = ordering.draws.rank.shape[:2]
            shape += (sizes[self.axes[name]],) if name in self.axes else ()
            arrays = value.values() if isinstance(value, Mapping) else [value]
            if any(one is not None and one.shape[: len(shape)] != shape for one in arrays):
                return False
        return True


@dataclass(frozen=True, eq=False, kw_only=True)
class Ranges(DrawnPart):
    """When each taxon lived, in positions from 0, and what else a model says of it."""

    key = "ranges"
    axes: ClassVar = dict.fromkeys(("origination", "extinction", "values", "positions"), "taxon")

    #: Within 0 … N: the taxon is alive at origination <= position < extinction.
    origination: NDArray[np.integer]
    extinction: NDArray[np.integer]
    #: Such as `commonness`. They must not depend on the direction of time.
    values: Mapping[str, NDArray[np.floating]] = field(default_factory=dict)
    #: Places on the axis of positions, such as `centre`.
    positions: Mapping[str, NDArray[np.floating]] = field(default_factory=dict)

    def mirrored(self, n_items: int) -> Self:
        return replace(
            self,
            origination=n_items - self.extinction,
            extinction=n_items - self.origination,
            positions={name: n_items - 1 - place for name, place in self.positions.items()},
        )

    def fits(self, ordering: "Ordering") -> bool:
        limits = (self.origination, self.extinction)
        return (
            super().fits(ordering)
            and all(one.ndim == 3 for one in (*limits, *self.values.values()))
            and all(one.ndim == 3 for one in self.positions.values())
            and all(one.min() >= 0 and one.max() <= len(ordering.items) for one in limits)
        )


@dataclass(frozen=True, eq=False, kw_only=True)
class Curves(DrawnPart):
    """How each taxon rose and faded."""

    key = "curves"
    axes: ClassVar = {"incidence": "taxon"}

    #: Taxon × G: its curve at the positions `np.linspace(0, N - 1, G)`.
    incidence: NDArray[np.floating]

    def mirrored(self, n_items: int) -> Self:
        return replace(self, incidence=self.incidence[..., ::-1])

    def fits(self, ordering: "Ordering") -> bool:
        return super().fits(ordering) and self.incidence.ndim == 4


@dataclass(frozen=True, eq=False, kw_only=True)
class DrawnAges(DrawnPart):
    """Ages on the sheet's own scale, from a model that takes the dates. They fix the direction."""

    key = "ages"
    axes: ClassVar = {
        **dict.fromkeys(("age", "by_finds", "outlier"), "site"),
        **dict.fromkeys(("origination", "extinction"), "taxon"),
    }

    #: By all the evidence; and by the site's finds, without its own date.
    age: NDArray[np.floating]
    by_finds: NDArray[np.floating]
    #: The probability that the site's date has nothing to do with its place; 0 if it has none.
    outlier: NDArray[np.floating]
    origination: NDArray[np.floating]
    extinction: NDArray[np.floating]
    #: The age at positions that run evenly from the first to the last.
    line: NDArray[np.floating]

    def fits(self, ordering: "Ordering") -> bool:
        return (
            super().fits(ordering)
            and all(one.ndim == 3 and one.size for one in vars(self).values())
            and not np.isnan(ordering.data.best_age).all()
        )


@dataclass(frozen=True, eq=False, kw_only=True)
class Restarts(DrawnPart):
    """It marks draws that pool many short chains, each from a fresh start.

    Such chains agree with each other by construction, so they are checked in another way.
    """

    key = "restarts"

    #: Which start of its chain the draw comes from.
    start: NDArray[np.integer]
    #: 1 if the start had by then been run several times as long as usual, else 0.
    prolonged: NDArray[np.integer]

    def fits(self, ordering: "Ordering") -> bool:
        return super().fits(ordering) and self.start.ndim == self.prolonged.ndim == 2


@dataclass(frozen=True, eq=False, kw_only=True)
class FindsOrder(DrawnPart):
    """In a run that the dates led: the ranks as the chains drew them, from the finds alone."""

    key = "order by the finds"
    axes: ClassVar = {"rank": "site"}

    rank: NDArray[np.integer]

    def fits(self, ordering: "Ordering") -> bool:
        return self.rank.shape == ordering.draws.rank.shape and bool(
            (np.sort(self.rank) == np.arange(len(ordering.items))).all()
        )


class HasDrawnParts(HasParts):
    parts: tuple[DrawnPart, ...]

    def all_parts(self) -> tuple[Part, ...]:
        return self.parts

    @property
    def ranges(self) -> Ranges:
        return self.part(Ranges)
