"""What every method for measured sections gives: one scale, and each section's tie to it."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from past_seriation.data.sections.sections import Sections
from past_seriation.parts import Part
from past_seriation.posterior.ordering import Ordering


@dataclass(frozen=True, eq=False, kw_only=True)
class Composite(Part):
    key = "composite"

    #: What the scale measures, such as `Composite rank`. It rises with time.
    scale: str
    #: Per event of the sections, its place on the scale; NaN if the method left it out.
    position: NDArray[np.float64]
    #: The corners of the lines of correlation, by section and then upward.
    line_section: NDArray[np.int32]
    line_position: NDArray[np.float64]
    line_height: NDArray[np.float64]
    #: Per observation, the height that the method extends it to, if it does that.
    placed: NDArray[np.float64] | None = None

    @property
    def events(self) -> NDArray[np.intp]:
        """Per item of the ordering, which event of the sections it is."""
        return np.flatnonzero(np.isfinite(self.position))

    def line(self, section: int) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        """Positions and heights, neither of which ever falls."""
        own = self.line_section == section
        return self.line_position[own], self.line_height[own]

    def heights_at(self, section: int, positions: NDArray[np.float64]) -> NDArray[np.float64]:
        """Where these places on the scale lie in a section; NaN beyond its ends."""
        along, heights = self.line(section)
        return _between(positions, along, heights)

    def positions_at(self, section: int, heights: NDArray[np.float64]) -> NDArray[np.float64]:
        """Where these heights of a section lie on the scale; NaN beyond its ends."""
        along, own = self.line(section)
        return _between(heights, own, along)

    def fits(self, ordering: Ordering) -> bool:
        data, corners = ordering.part(Sections), (self.line_section.size,)
        return (
            self.position.shape == (len(data.event_kind),)
            and len(self.events) == len(ordering.items)
            and self.line_section.shape == corners
            and self.line_position.shape == self.line_height.shape == corners
            and (self.placed is None or self.placed.shape == data.event.shape)
        )


def _between(
    wanted: NDArray[np.float64], x: NDArray[np.float64], y: NDArray[np.float64]
) -> NDArray[np.float64]:
    """Linear interpolation, taking the middle of any step."""
    if not len(x):
        return np.full(len(wanted), np.nan)
    upper = np.interp(wanted, x, y, np.nan, np.nan)
    lower = np.interp(-wanted, -x[::-1], y[::-1], np.nan, np.nan)
    return (lower + upper) / 2
