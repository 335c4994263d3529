"""How large the plots would like to be."""

import math
from dataclasses import replace

import numpy as np

from past_seriation.figures.drawing.cells import MOST_ON_A_PAGE
from past_seriation.figures.drawing.layout import Brief
from past_seriation.figures.drawing.lettering import Naming
from past_seriation.figures.drawing.look import LEADING, Look
from past_seriation.figures.drawing.shapes import Box
from past_seriation.figures.figure import Axis, Figure, Points

#: With more names than this along an axis, they are set a point smaller.
_MANY_NAMES = 50
#: The usual width and height of a plot, in sizes of the font.
_WIDTH, _HEIGHT, _STACKED_HEIGHT = 46, 31, 13


def natural_size(figure: Figure, look: Look, view: Box) -> tuple[Look, float, float]:
    """The width and height of all the plots together, and the look that suits so large a page."""
    plot, size = figure.plots[0], look.size
    counts = _count(plot.y, view.height), _count(plot.x, view.width)
    down, across = _names_to_fit(plot.y, counts[0], look), _names_to_fit(plot.x, counts[1], look)
    if max(across, down) > _MANY_NAMES:
        look = replace(look, name_size=max(look.least_size, look.name_size - 1))
    line = LEADING * look.name_size
    if figure.cells:
        widest = (2 if plot.x.names and plot.x.names.kind else 6) * size
        pitch = min(widest, _WIDTH * size / max(counts))
        pitch = max(pitch, line) if across or down else pitch
        height, width = (
            count * pitch if count <= MOST_ON_A_PAGE else _WIDTH * size for count in counts
        )
    else:
        width = max(_WIDTH * size * _crowding(figure, look), across * 1.5 * line)
        height = max(_HEIGHT * size * _crowding(figure, look), 0.4 * width)
        if len(figure.plots) > 1:
            height = _STACKED_HEIGHT * size * len(figure.plots)
        elif plot.x.ticks == plot.y.ticks == "rank":
            width = height = (width + height) / 2
        elif down:
            height = down * float(np.clip(_HEIGHT * size / down, line, 2 * size))
            width = max(width, 0.4 * height)
    return look, max(width, 16 * size), max(height, 16 * size)


def height_at(brief: Brief, width: float) -> float:
    """The height that suits all the plots together when they are so wide."""
    figure, look, view = brief.figure, brief.look, brief.views[0]
    plot, size = figure.plots[0], look.size
    rows, columns = _count(plot.y, view.height), _count(plot.x, view.width)
    if len(figure.plots) > 1:
        return _STACKED_HEIGHT * size * len(figure.plots)
    if not rows:
        is_square = plot.x.ticks == plot.y.ticks == "rank" or _crowding(figure, look) > 1
        return min(width, 1.2 * _WIDTH * size) if is_square else max(0.68 * width, 24 * size)
    line = LEADING * look.name_size
    least = {Naming.EVERY: line, Naming.ALTERNATE: 0.7 * line}.get(brief.down, 0.0)
    if figure.cells and plot.x.names is plot.y.names:
        return max(min(width, 1.3 * _WIDTH * size, 5 * size * rows), rows * least)
    least = least or min(line / 2, 2 * width / rows)
    pitch = width / columns if figure.cells else _HEIGHT * size / rows
    return max(rows * max(least, min(pitch, 2 * size)), 10 * size)


def enlarged(look: Look, extent: float) -> Look:
    """With the title, labels and numbers grown to suit a page that is seen from further off."""
    return replace(look, size=look.size * max(1, math.sqrt(extent / (70 * look.size))))


def _count(axis: Axis, share: float) -> int:
    """The rows or columns in view."""
    return math.ceil(len(axis.names.names) * share - 1e-6) if axis.names else 0


def _names_to_fit(axis: Axis, count: int, look: Look) -> int:
    is_named = axis.names is not None and look.shows_names(axis.names.kind)
    return count if is_named and count <= MOST_ON_A_PAGE else 0


def _crowding(figure: Figure, look: Look) -> float:
    """How many times the usual length a plot's sides need for the names of its points."""
    letters = 0
    for layer in figure.plots[0].layers:
        if isinstance(layer, Points) and layer.priority is not None and layer.subjects:
            assert layer.which is not None
            named = layer.which[layer.priority >= 0][:MOST_ON_A_PAGE]
            shown = look.shows_names(layer.subjects.kind)
            letters += shown * sum(len(layer.subjects.names[index]) + 4 for index in named)
    return float(np.clip(math.sqrt(letters / 500), 1, 3))
