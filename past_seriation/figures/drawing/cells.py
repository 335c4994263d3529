"""A matrix as shapes. Where cells are too many to draw, blocks of them are drawn as one."""

import math
from collections.abc import Iterator

import numpy as np
from numpy.typing import DTypeLike

from past_seriation.figures.drawing.colours import brightness
from past_seriation.figures.drawing.frame import Frame, Ruler
from past_seriation.figures.drawing.look import Look
from past_seriation.figures.drawing.shapes import Box, Raster, Shape, Strokes, Symbols, segments
from past_seriation.figures.figure import (
    BLANK,
    FIRST_COLOUR,
    MISSING_FILL,
    MISSING_MARK,
    NO_DATA,
    SHADES,
    Cells,
    ColourScale,
    Numbers,
)

#: A page shows every row, column and name up to this many; beyond, half as many blocks.
MOST_ON_A_PAGE = 700
_MOST_CROSSES = 20_000
_SHADED_FROM = 16


def _block_size(ruler: Ruler, look: Look) -> int:
    """How many rows or columns are drawn as one."""
    count = len(ruler.in_view())
    if look.pixel:
        return math.ceil(look.pixel / ruler.pitch)
    return 1 if count <= MOST_ON_A_PAGE else math.ceil(2 * count / MOST_ON_A_PAGE)


def _is_shaded(cells: Cells, down: int, across: int) -> bool:
    """Whether blocks are so large that filling each one with a find would overstate the strays."""
    return not isinstance(cells.colours, ColourScale) and down * across >= _SHADED_FROM


def blocks_explained(cells: Cells, frame: Frame, look: Look) -> list[str]:
    down, across = _block_size(frame.y, look), _block_size(frame.x, look)
    shown = "share of finds in" if _is_shaded(cells, down, across) else ""
    shown = shown or ("highest value of" if cells.is_sparse else "mean of")
    return [f"Each block shows the {shown} {down} × {across} cells."] if down * across > 1 else []


def cell_shapes(cells: Cells, frame: Frame, look: Look) -> Iterator[Shape]:
    rows, columns = frame.y.in_view(), frame.x.in_view()
    part = np.s_[rows.start : rows.stop, columns.start : columns.stop]
    down, across = _block_size(frame.y, look), _block_size(frame.x, look)
    codes, palette = _blocks(cells, cells.codes[part], down, across, look)
    crosses = np.empty((0, 2))
    if cells.missing is not None:
        missing = cells.missing[part]
        if frame.pitch >= look.name_size / 2.5 and np.count_nonzero(missing) <= _MOST_CROSSES:
            row, column = np.nonzero(missing)
            crosses = frame.places(columns.start + column + 1, rows.start + row + 1)
        else:
            mostly = _means(missing, down, across) > 0.5
            codes = np.where(mostly & ~(cells.is_sparse & (codes > 0)), NO_DATA, codes)
    left, first = frame.x.place(columns.start + 0.5), frame.y.place(rows.start + 0.5)
    right = left + codes.shape[1] * across * frame.x.pitch
    top, bottom = sorted((first, frame.y.place(rows.start + 0.5 + codes.shape[0] * down)))
    yield Raster(Box(left, top, right, bottom), codes[:: -1 if frame.plot.y.rises else 1], palette)
    if cells.is_sparse and frame.pitch >= (0.7 if look.pixel else 0.5) * look.name_size:
        yield _rules(frame, look)
    if len(crosses):
        radius = min(0.33 * frame.pitch, 0.45 * look.size)
        # A pale ground keeps the cross clear on any shade.
        yield Symbols(crosses, "Fill square", 1.25 * radius, look.colours.of(MISSING_FILL))
        yield Symbols(crosses, MISSING_MARK.symbol, radius, look.colours.of(MISSING_MARK))
    if cells.text and frame.y.pitch >= 1.3 * look.name_size and frame.x.pitch >= 3 * look.name_size:
        yield from _written(cells, frame, look, palette)


def _blocks(
    cells: Cells, codes: Numbers, down: int, across: int, look: Look
) -> tuple[Numbers, list[str]]:
    """A code for each block, and the colours of the codes."""
    colours = look.colours
    palette = [colours.paper, colours.of(MISSING_FILL)]
    if _is_shaded(cells, down, across):
        shades = np.ceil(_means(codes > BLANK, down, across) * SHADES).astype(np.uint8)
        palette += map(colours.shade, np.linspace(0.08, 1, SHADES).tolist())
        return np.where(shades > 0, shades + FIRST_COLOUR - 1, BLANK), palette
    if isinstance(cells.colours, ColourScale):
        palette += colours.ramp(cells.colours)
    elif colours.is_grey and cells.is_sparse:
        # Pale finds would vanish in print. The strip beside the names tells the groups apart.
        palette += [colours.ink] * len(cells.colours)
    else:
        palette += map(colours.of, cells.colours)
    if cells.is_sparse or down == across == 1:
        return _pooled(codes, down, across, np.maximum, codes.dtype), palette
    return np.rint(_means(codes, down, across)).astype(np.uint8), palette


def _means(values: Numbers, down: int, across: int) -> Numbers:
    sizes = (
        np.minimum(step, count - np.arange(0, count, step))
        for count, step in zip(values.shape, (down, across), strict=True)
    )
    return _pooled(values, down, across, np.add, np.uint32) / np.outer(*sizes)


def _pooled(values: Numbers, down: int, across: int, combine: np.ufunc, kind: DTypeLike) -> Numbers:
    # Whole rows at a time is much quicker than `reduceat`.
    for step in (down, across):
        total = values[::step].astype(kind)
        for offset in range(1, step):
            more = values[offset::step]
            combine(total[: len(more)], more, out=total[: len(more)])
        values = total.T
    return values


def _rules(frame: Frame, look: Look) -> Strokes:
    box = frame.box
    x, y = (ruler.place(np.array(ruler.in_view()) + 0.5) for ruler in (frame.x, frame.y))
    lines = np.vstack([segments(x, box.top, x, box.bottom), segments(box.left, y, box.right, y)])
    return Strokes(lines, look.colours.shade(0.1), 0 if look.pixel else look.name_size / 24)


def _written(cells: Cells, frame: Frame, look: Look, palette: list[str]) -> Iterator[Shape]:
    assert cells.text is not None
    for row in frame.y.in_view():
        for column in frame.x.in_view():
            place = frame.x.place(column + 1), frame.y.place(row + 1)
            colour = "#000000" if brightness(palette[cells.codes[row, column]]) > 0.5 else "#ffffff"
            text = look.text(
                cells.text(row, column), place, 0.5, size=look.name_size, colour=colour
            )
            whole = frame.box.holds(*text.box[:2]) and frame.box.holds(*text.box[2:])
            if text.text and whole and text.length < 0.92 * frame.x.pitch:
                yield text
