"""The few shapes that every figure comes down to, in pixels on screen or points on a page."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from past_seriation.figures.figure import Numbers

#: From the middle of a line of text down to its baseline, as a share of the font's size.
BASELINE = 0.33
#: In points. A wider one shows in viewers that smooth the edges.
_OVERLAP = 1.5


class Box(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float

    @property
    def width(self) -> float:
        return self.right - self.left

    @property
    def height(self) -> float:
        return self.bottom - self.top

    def holds(self, x: float, y: float) -> bool:
        return self.left <= x <= self.right and self.top <= y <= self.bottom

    def outline(self) -> Numbers:
        left, top, right, bottom = self
        return np.array([(left, top), (right, top), (right, bottom), (left, bottom), (left, top)])


@dataclass(frozen=True)
class Text:
    #: Its pieces, each with whether it is italic.
    runs: tuple[tuple[str, bool], ...]
    #: A point on the middle of the line: at its start for anchor 0, at its end for anchor 1.
    x: float
    y: float
    anchor: float
    size: float
    length: float
    colour: str
    #: It reads from the bottom up.
    is_turned: bool = False
    is_bold: bool = False

    @property
    def text(self) -> str:
        return "".join(piece for piece, _ in self.runs)

    @property
    def box(self) -> Box:
        before, after = self.length * self.anchor, self.length * (1 - self.anchor)
        half = self.size / 2
        if self.is_turned:
            return Box(self.x - half, self.y - after, self.x + half, self.y + before)
        return Box(self.x - before, self.y - half, self.x + after, self.y + half)


@dataclass(frozen=True, eq=False)
class Boxes:
    #: Box × (left, top, right, bottom).
    edges: Numbers
    colour: str
    opacity: float = 1.0


@dataclass(frozen=True, eq=False)
class Strokes:
    #: Line × corner × (x, y).
    lines: Numbers
    colour: str
    #: 0 is one pixel of the screen, which is much the quickest to draw.
    width: float
    is_dashed: bool = False


@dataclass(frozen=True, eq=False)
class Polygons:
    #: Polygon × corner × (x, y).
    outlines: Numbers
    colour: str


@dataclass(frozen=True, eq=False)
class Symbols:
    #: Symbol × (x, y).
    centres: Numbers
    symbol: str
    radius: float
    colour: str

    @property
    def is_filled(self) -> bool:
        return self.symbol not in _FORMS or self.symbol.startswith("Fill")

    @property
    def form(self) -> Numbers | None:
        """Line × corner × (x, y) about the centre; None for a circle."""
        form = _FORMS.get(self.symbol)
        return None if form is None else np.array(form) * self.radius

    @property
    def pen_width(self) -> float:
        return min(0.42 * self.radius, 1.6)


@dataclass(frozen=True, eq=False)
class Raster:
    """Equal cells that fill a box."""

    box: Box
    codes: Numbers
    palette: Sequence[str]

    def runs(self) -> Iterator[tuple[float, float, float, float, str]]:
        """Left, top, width, height and colour of each run of equal cells, in the order to paint.

        Abutting rectangles show hairlines, so each runs a little under those still to come.
        """
        (n_rows, n_columns), box = self.codes.shape, self.box
        width, height = box.width / n_columns, box.height / n_rows
        rows, starts = np.nonzero(np.diff(self.codes.astype(np.int32), prepend=-1))
        ends = np.append(starts[1:], 0)
        ends = np.where(ends > 0, ends + min(0.5, _OVERLAP / width), n_columns)
        return zip(
            (box.left + starts * width).tolist(),
            (box.top + rows * height).tolist(),
            ((ends - starts) * width).tolist(),
            (np.minimum(1 + min(0.5, _OVERLAP / height), n_rows - rows) * height).tolist(),
            (self.palette[code] for code in self.codes[rows, starts].tolist()),
            strict=True,
        )


@dataclass(frozen=True, eq=False)
class Clipped:
    box: Box
    shapes: Sequence["Shape"]


@dataclass(frozen=True, eq=False)
class Moved:
    """A whole figure, placed on a larger page."""

    x: float
    y: float
    shapes: Sequence["Shape"]


Shape = Text | Boxes | Strokes | Polygons | Symbols | Raster | Clipped | Moved

_SQUARE = [[(-0.88, -0.88), (0.88, -0.88), (0.88, 0.88), (-0.88, 0.88), (-0.88, -0.88)]]
_TRIANGLE = [[(0, -1.2), (1.1, 0.8), (-1.1, 0.8), (0, -1.2)]]
_DIAMOND = [[(0, -1.2), (1.2, 0), (0, 1.2), (-1.2, 0), (0, -1.2)]]
_PLUS = [[(-1.1, 0), (1.1, 0)], [(0, -1.1), (0, 1.1)]]
_CROSS = [[(-0.85, -0.85), (0.85, 0.85)], [(-0.85, 0.85), (0.85, -0.85)]]
#: By PAST's names. Any other is a dot.
_FORMS: dict[str, object] = {
    "O": None,
    "Square": _SQUARE,
    "Fill square": _SQUARE,
    "Triangle": _TRIANGLE,
    "Fill triangle": _TRIANGLE,
    "Inv. triangle": -np.array(_TRIANGLE),
    "Fill inv. triangle": -np.array(_TRIANGLE),
    "Diamond": _DIAMOND,
    "Fill diamond": _DIAMOND,
    "Plus": _PLUS,
    "X": _CROSS,
    "Star": _PLUS + _CROSS,
    "Dash": _PLUS[:1],
    "Bar": _PLUS[1:],
}


def boxes(left: object, top: object, right: object, bottom: object) -> Numbers:
    """Box × 4, from arrays or single numbers."""
    return np.column_stack(np.broadcast_arrays(left, top, right, bottom))  # type: ignore[arg-type]


def hatching(edges: Numbers, gap: float) -> Numbers:
    """Rising diagonals that fill these boxes, so far apart along an edge."""
    lines = [np.empty((0, 2, 2))]
    for left, top, right, bottom in edges.tolist():
        sums = np.arange(np.ceil((left + top) / gap), (right + bottom) / gap) * gap
        first, last = np.maximum(left, sums - bottom), np.minimum(right, sums - top)
        lines.append(segments(first, sums - first, last, sums - last))
    return np.concatenate(lines)


def segments(x0: object, y0: object, x1: object, y1: object) -> Numbers:
    return boxes(x0, y0, x1, y1).reshape(-1, 2, 2)
