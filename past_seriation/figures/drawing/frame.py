"""Where a plot stands on the page, which part of it is in view, and where its ticks go."""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from past_seriation.figures.drawing.shapes import Box
from past_seriation.figures.figure import Axis, Names, Numbers, Plot

#: The part of a plot in view, in shares of the whole.
WHOLE = Box(0, 0, 1, 1)


class Picked(NamedTuple):
    site: str | None = None
    taxon: str | None = None

    def index_in(self, names: Names | None) -> int | None:
        name = getattr(self, names.kind) if names and names.kind else None
        is_there = names is not None and name is not None and name in names.names
        return names.names.index(name) if names and is_there else None


@dataclass(frozen=True)
class Ruler:
    """An axis laid along the page."""

    axis: Axis
    #: The part in view, in shares of the axis.
    view: tuple[float, float]
    start: float
    end: float

    @property
    def ends(self) -> tuple[float, float]:
        first, last = self.axis.ends[:: -1 if self.axis.rises else 1]
        return first + self.view[0] * (last - first), first + self.view[1] * (last - first)

    @property
    def length(self) -> float:
        return self.end - self.start

    @property
    def pitch(self) -> float:
        """The length of one unit: from one name to the next."""
        return self.length / abs(self.ends[1] - self.ends[0])

    @property
    def name_pitch(self) -> float:
        """The same where the names stand closest."""
        return self.pitch * (self.axis.names.closest if self.axis.names else 1)

    def place(self, value: Any) -> Any:
        first, last = self.ends
        return self.start + (value - first) * (self.length / (last - first))

    def value(self, place: float) -> float:
        first, last = self.ends
        return first + (place - self.start) * (last - first) / self.length

    def shows(self, values: Numbers) -> Numbers:
        low, high = sorted(self.ends)
        return (low <= values) & (values <= high)

    def index_at(self, place: float) -> int | None:
        """Of the name there."""
        names, index = self.axis.names, round(self.value(place)) - 1
        if names and names.centres is not None and 0 <= index < len(names.names):
            return int(np.abs(names.centres - self.value(place)).argmin())
        return index if self.axis.names and 0 <= index < len(self.axis.names.names) else None

    def in_view(self) -> range:
        """The indices of the rows or columns that show, in whole or in part."""
        first, last = sorted(self.ends)
        if self.axis.names and self.axis.names.centres is not None:
            return range(*np.searchsorted(self.axis.names.centres, (first, last)).tolist())
        count = len(self.axis.names.names) if self.axis.names else 0
        return range(max(0, math.floor(first - 0.499)), min(count, math.ceil(last - 0.501)))

    def ticks(self, spacing: float) -> list[tuple[float, str]]:
        """Places and texts of round numbers, at least `spacing` apart."""
        low, high = sorted(self.ends)
        most = max(1.0, self.length / spacing)
        values = _log_values(low, high, most) if self.axis.ticks == "log" else None
        if values is not None:
            return [(self.place(math.log10(value)), f"{value:g}") for value in values]
        if self.axis.ticks == "log":
            values, decimals = _round_values(10**low, 10**high, most / 2, 0)
            places = self.place(np.log10(values))
        else:
            values, decimals = _round_values(low, high, most, self.axis.ticks != "any")
            if self.axis.ticks == "rank":
                values = values[(values >= 1) & (values < sum(self.axis.ends) - 0.5)]
                values = (
                    np.insert(values, 0, 1) if low < 1 and values.min(initial=5) >= 5 else values
                )
            places = self.place(values)
        # Years have no thousands mark.
        form = f"{',' if max(-low, high) >= 10_000 else ''}.{decimals}f"
        texts = [format(value + 0.0, form).replace("-", "−") for value in values.tolist()]
        if self.axis.ticks == "years":
            texts = [
                f"{t[1:]} BC" if t[0] == "−" else "BC/AD" if t == "0" else f"AD {t}" for t in texts
            ]
        return list(zip(places.tolist(), texts, strict=True))


def _round_values(low: float, high: float, most: float, least_step: float) -> tuple[Numbers, int]:
    rough = max((high - low) / most, least_step)
    power = math.floor(math.log10(rough))
    step = next(one * 10.0**power for one in (1, 2, 5, 10) if one * 10.0**power >= rough * 0.999)
    values = np.arange(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1) * step
    return values, max(0, -math.floor(math.log10(step) + 1e-9))


def _log_values(low: float, high: float, most: float) -> Numbers | None:
    """None if the view is too narrow to hold three round powers."""
    per_decade = most / (high - low)
    leads = (1, 2, 5) if per_decade >= 3.3 else (1, 3) if per_decade >= 2.1 else (1,)
    powers = np.arange(math.floor(low), math.ceil(high) + 1, math.ceil(1 / per_decade))
    values = np.outer(10.0**powers, leads).ravel()
    values = values[(10**low <= values) & (values <= 10**high)]
    return values if len(values) >= 3 or high - low > 0.8 else None


@dataclass(frozen=True)
class Frame:
    plot: Plot
    box: Box
    view: Box = WHOLE

    @property
    def x(self) -> Ruler:
        return Ruler(self.plot.x, (self.view.left, self.view.right), self.box.left, self.box.right)

    @property
    def y(self) -> Ruler:
        return Ruler(self.plot.y, (self.view.top, self.view.bottom), self.box.top, self.box.bottom)

    @property
    def pitch(self) -> float:
        """The least distance between names on either axis; infinite without any."""
        return min((one.pitch for one in (self.x, self.y) if one.axis.names), default=math.inf)

    def places(self, x: Numbers, y: Numbers) -> Numbers:
        """… × (x, y)"""
        return np.stack([self.x.place(x), self.y.place(y)], axis=-1)
