"""What lies under the pointer: the words for the read-out, and what a click there picks."""

from typing import NamedTuple

import numpy as np

from past_seriation.figures.drawing.frame import Frame, Picked
from past_seriation.figures.drawing.layers import Drawn
from past_seriation.figures.drawing.layout import Page
from past_seriation.figures.figure import Points

#: How near the pointer must come to a point, and to a line, in pixels.
_NEAR_POINT, _NEAR_LINE = 7, 24


class Reading(NamedTuple):
    text: str = ""
    picks: Picked = Picked()


def reading_at(page: Page, x: float, y: float) -> Reading:
    for frame, drawn in zip(page.frames, page.drawn, strict=True):
        box = frame.box
        if box.left < x < box.right and box.top < y < box.bottom:
            return _inside(frame, drawn, x, y)
        is_beside = x < box.left and box.top < y < box.bottom
        if is_beside or (y > box.bottom and box.left < x < box.right and frame.plot.x.names):
            names = _names_at(frame, x, y, across=not is_beside, down=is_beside)
            return Reading(next(iter(names.values()), ""), Picked(**names))
    return Reading()


def _names_at(frame: Frame, x: float, y: float, across: bool, down: bool) -> dict[str, str]:
    """By kind. Where both axes hold sites, the row's counts."""
    found = {}
    for wanted, ruler, place in ((across, frame.x, x), (down, frame.y, y)):
        names, index = ruler.axis.names, ruler.index_at(place)
        if wanted and names and names.kind and index is not None:
            found[str(names.kind)] = names.names[index]
    return found


def _inside(frame: Frame, drawn: list[Drawn], x: float, y: float) -> Reading:
    names = _names_at(frame, x, y, across=True, down=True)
    if nearest := _nearest(drawn, x, y):
        layer, index = nearest[0].layer, nearest[1]
        assert layer.read is not None
        if isinstance(layer, Points) and layer.subjects and layer.which is not None:
            x, y = frame.places(layer.x[index], layer.y[index])
            names = _names_at(frame, x, y, across=True, down=True)
            names[str(layer.subjects.kind)] = layer.subjects.names[layer.which[index]]
        return Reading(layer.read(index), Picked(**names))
    rulers = ((frame.x, x), (frame.y, y))
    is_empty = any(one.axis.names and one.index_at(place) is None for one, place in rulers)
    if frame.plot.read is None or is_empty:
        return Reading()
    return Reading(frame.plot.read(frame.x.value(x), frame.y.value(y)), Picked(**names))


def _nearest(drawn: list[Drawn], x: float, y: float) -> tuple[Drawn, int] | None:
    best, least = None, np.inf
    for one in drawn:
        if one.layer.read and len(one.indices):
            distances = np.hypot(*(one.places - (x, y)).T)
            reach = _NEAR_LINE
            if isinstance(one.layer, Points):
                # Small dots must leave room to point at the row itself.
                reach = round(one.radius + 1.5) if one.layer.is_detail else _NEAR_POINT
            if distances.min() <= min(least, reach):
                best, least = (one, int(one.indices[distances.argmin()])), distances.min()
    return best
