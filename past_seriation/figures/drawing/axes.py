"""What stands beside a plot: ticks, numbers or names, colour strips, and the axis's label."""

import heapq
import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Literal

import numpy as np

from past_seriation.figures.drawing.axis_label import Words, label_lines
from past_seriation.figures.drawing.colours import PICKED
from past_seriation.figures.drawing.frame import Picked, Ruler
from past_seriation.figures.drawing.look import LEADING, Look
from past_seriation.figures.drawing.shapes import Boxes, Shape, Strokes, Symbols, Text
from past_seriation.figures.drawing.typeface import Typeface
from past_seriation.figures.figure import Names, Numbers

#: In a longer list only so many of the longest names are measured.
_MOST_MEASURED = 700


@dataclass(frozen=True)
class Side:
    """One axis. Its depth does not hang on the zoom of names, so the plot stays put."""

    ruler: Ruler
    look: Look
    side: Literal["left", "bottom", "top", "right"]
    #: The most room for a name; longer ones are shortened.
    name_room: float = math.inf
    #: So that the labels of stacked plots line up.
    least_depth: float = 0.0

    @property
    def is_upright(self) -> bool:
        return self.side in ("left", "right")

    @property
    def depth(self) -> float:
        """From the plot's edge to the outside of the label."""
        label = (0.5 + LEADING * len(self._label)) * self.look.size if self._label else 0
        return max(self._text_start + self._text_depth + label, self.least_depth)

    @property
    def name_step(self) -> int:
        """Every so-manyth name has room."""
        need = self._longest + self.look.size / 2 if self._lies_along else self._line
        return max(1, math.ceil(need / self.ruler.pitch - 1e-6))

    @property
    def shortens_names(self) -> bool:
        widest = _widest(self._names, self.look.typeface) if self._names else 0
        return widest * self.look.name_size > self.name_room

    @property
    def hides_names(self) -> bool:
        """Whether some of the names that should be shown are left out or shortened."""
        names = self._names
        if names is None or not self.look.shows_names(names.kind):
            return False
        return self.name_step > 1 or self.shortens_names

    @cached_property
    def ticks(self) -> list[tuple[float, str]]:
        size = self.look.size
        if self.is_upright:
            return self.ruler.ticks(min(2.6 * size, max(1.3 * size, self.ruler.length / 5)))
        widest = self._width_of(self.ruler.ticks(4 * size))
        return self.ruler.ticks(max(4 * size, widest + 1.5 * size))

    def shapes(self, edge: float, picked: Picked) -> Iterator[Shape]:
        if self._names:
            yield from self._strips(self._names, edge)
            yield from self._name_texts(self._names, edge, picked.index_in(self._names))
        else:
            yield self._tick_marks([place for place, _ in self.ticks], edge, 0)
            yield from (self._text(text, place, edge, self.look.size) for place, text in self.ticks)
        yield from self._label_texts(edge)

    @property
    def _names(self) -> Names | None:
        return self.ruler.axis.names

    @cached_property
    def _label(self) -> list[list[Words]]:
        return label_lines(self.ruler.axis, self.ruler.length, self.look, self.is_upright)

    @property
    def _line(self) -> float:
        return LEADING * self.look.name_size

    @property
    def _longest(self) -> float:
        if self._names is None or not self.look.shows_names(self._names.kind):
            return 0
        return min(_widest(self._names, self.look.typeface) * self.look.name_size, self.name_room)

    @property
    def _lies_along(self) -> bool:
        """Whether names are short enough to be written along a level axis."""
        if self.is_upright or self._names is None:
            return False
        return self._longest + self.look.size / 2 <= self.ruler.length / len(self._names.names)

    @property
    def _band(self) -> float:
        """The depth of a colour strip, or of a line of flags."""
        return 0.75 * self.look.name_size

    @property
    def _bands_depth(self) -> float:
        names = self._names
        return (bool(names.strips) + bool(names.flags)) * 1.3 * self._band if names else 0

    @property
    def _text_start(self) -> float:
        return self._bands_depth + 0.6 * (self.look.name_size if self._names else self.look.size)

    @property
    def _text_depth(self) -> float:
        if self._names:
            if self._lies_along or not self._longest:
                return self._line * bool(self._longest)
            # A page cannot be zoomed, so it needs no room for the names that it leaves out.
            step = 1 if self.look.pixel else self.name_step
            shown = _widest(self._names, self.look.typeface, step) * self.look.name_size
            return min(shown, self._longest)
        return self._width_of(self.ticks) if self.is_upright else self.look.size

    def _width_of(self, ticks: list[tuple[float, str]]) -> float:
        return max(
            (self.look.typeface.length(text, self.look.size) for _, text in ticks), default=0
        )

    def _at(self, along: object, out: float, edge: float) -> Numbers:
        """… × (x, y) of places along the axis, so far out from the plot."""
        across = edge + (out if self.side in ("bottom", "right") else -out)
        pair = np.broadcast_arrays(np.asarray(along, float), across)
        return np.stack(pair[::-1] if self.is_upright else pair, axis=-1)

    def _tick_marks(self, places: list[float], edge: float, out: float) -> Strokes:
        length = 0.3 * (self.look.name_size if self._names else self.look.size)
        ends = [self._at(places, out + reach, edge) for reach in (0, length)]
        return Strokes(np.stack(ends, axis=1), self.look.colours.shade(0.55), self.look.thin)

    def _text(self, text: str, place: float, edge: float, size: float, colour: str = "") -> Text:
        turned = not self.is_upright and self._names is not None and not self._lies_along
        if self.is_upright or turned:
            out, anchor = self._text_start, float(self.side != "right")
        else:
            out, anchor = self._text_start + size / 2, 0.5
        x, y = self._at(place, out, edge).tolist()
        return self.look.text(text, (x, y), anchor, size=size, colour=colour, turned=turned)

    def _centres(self, indices: Numbers) -> tuple[Numbers, Numbers]:
        """Those of the indices whose middles are in view, and their places."""
        inside = indices[self.ruler.shows(indices + 1)]
        return inside, self.ruler.place(inside + 1.0)

    def _name_texts(self, names: Names, edge: float, picked: int | None) -> Iterator[Shape]:
        if not self._longest:
            return
        step, size = self.name_step, self.look.name_size
        shown = np.arange(0, len(names.names), step)
        if picked is not None:
            shown = np.append(shown[np.abs(shown - picked) >= step], picked)
        indices, places = self._centres(shown)
        yield self._tick_marks(places.tolist(), edge, self._bands_depth)
        for index, place in zip(indices.tolist(), places.tolist(), strict=True):
            name = self.look.typeface.shortened(names.names[index], size, self._longest)
            yield self._text(name, place, edge, size, PICKED if index == picked else "")

    def _strips(self, names: Names, edge: float) -> Iterator[Shape]:
        ruler, band, colours = self.ruler, self._band, self.look.colours
        for mark, indices in names.strips:
            runs = np.split(indices, np.flatnonzero(np.diff(indices) > 1) + 1)
            ends = np.array([(run[0] + 0.5, run[-1] + 1.5) for run in runs])
            ends = ruler.place(ends).clip(ruler.start, ruler.end)
            first, last = ends[ends[:, 0] < ends[:, 1]].T
            corners = self._at(first, 0.3 * band, edge), self._at(last, 1.3 * band, edge)
            yield Boxes(np.hstack([np.minimum(*corners), np.maximum(*corners)]), colours.of(mark))
        for mark, indices in names.flags:
            centres = self._at(self._centres(indices)[1], self._bands_depth - 0.65 * band, edge)
            yield Symbols(centres, mark.symbol, 0.38 * band, colours.of(mark))

    def _label_texts(self, edge: float) -> Iterator[Text]:
        look, middle = self.look, (self.ruler.start + self.ruler.end) / 2
        # The first line is the outer one only on the left.
        lines = self._label if self.side == "left" else self._label[::-1]
        for number, line in enumerate(lines):
            out = self.depth - (0.55 + LEADING * number) * look.size
            for text, offset, is_faint in line:
                x, y = self._at(middle + (-offset if self.is_upright else offset), out, edge)
                colour = look.colours.shade(0.7 if is_faint else 1)
                yield look.text(text, (x, y), 0.5, colour=colour, turned=self.is_upright)


@lru_cache(maxsize=64)
def _widest(names: Names, typeface: Typeface, step: int = 1) -> float:
    longest = heapq.nlargest(_MOST_MEASURED, names.names[::step], key=len)
    return max((typeface.length(name, 1) for name in longest), default=0)
