"""Names beside points: as many as find room without covering a point or each other."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from past_seriation.figures.drawing.colours import PICKED
from past_seriation.figures.drawing.frame import Picked
from past_seriation.figures.drawing.layers import Drawn
from past_seriation.figures.drawing.look import Look
from past_seriation.figures.drawing.shapes import Box, Shape, Strokes, Text
from past_seriation.figures.figure import FAINT, INK, WARNING, Mark, Points

#: The names tried, which bounds the time taken.
_MOST_ON_SCREEN, _MOST_ON_PAGE = 200, 1500
_DIRECTIONS = [(math.cos(turn), math.sin(turn)) for turn in np.radians([0, 180, 270, 90])]
_SLANTS = [(math.cos(turn), math.sin(turn)) for turn in np.radians([315, 135, 45, 225])]
_BETWEEN = [(math.cos(turn), math.sin(turn)) for turn in np.radians(np.arange(22.5, 360, 45))]
#: On a page, a name may stand so many lines away, with a leader to its point.
_REACHES = (1.2, 2.4, 3.8, 5.5, 8, 11)
_POINT, _LEADER, _NAME = 1, 2, 3


class _Wish(NamedTuple):
    priority: float
    name: str
    x: float
    y: float
    radius: float
    colour: str


class _Room:
    """A coarse map of what covers each part of the plot."""

    def __init__(self, box: Box, grain: float) -> None:
        self._box, self._grain = box, grain
        self._taken = np.zeros((int(box.height / grain) + 1, int(box.width / grain) + 1), np.uint8)

    def under(self, box: Box) -> np.ndarray:
        left, top, grain = self._box.left, self._box.top, self._grain
        return self._taken[
            max(0, int((box.top - top) / grain)) : int((box.bottom - top) / grain) + 1,
            max(0, int((box.left - left) / grain)) : int((box.right - left) / grain) + 1,
        ]

    def fits(self, box: Box, over: int = 0) -> bool:
        inside = self._box.holds(box.left, box.top) and self._box.holds(box.right, box.bottom)
        return inside and self.under(box).max() <= over

    def cover(self, places: np.ndarray, radius: float) -> None:
        column, row = ((places - self._box[:2]) / self._grain).astype(int).T
        reach, (n_rows, n_columns) = round(radius / self._grain), self._taken.shape
        for down in range(-reach, reach + 1):
            for across in range(-reach, reach + 1):
                at = (row + down).clip(0, n_rows - 1), (column + across).clip(0, n_columns - 1)
                self._taken[at] = _POINT

    def lead(self, line: np.ndarray, clear: float) -> bool:
        """Take the way along a leader, unless it would cross a name, or a point once under way."""
        way = np.linspace(line[0], line[1], 80)
        column, row = ((way - self._box[:2]) / self._grain).astype(int).T
        taken, is_under_way = self._taken[row, column], np.hypot(*(way - line[0]).T) > clear
        if (taken == _NAME).any() or (taken[is_under_way] == _POINT).any():
            return False
        self._taken[row, column] = _LEADER
        return True


def point_names(
    drawn: Sequence[Drawn], box: Box, look: Look, picked: Picked
) -> tuple[list[Shape], int]:
    """The shapes, and how many names found no room."""
    wishes = sorted(_wishes(drawn, look, picked), reverse=True)
    if not wishes:
        return [], 0
    room = _Room(box, look.name_size / 6)
    for one in drawn:
        if isinstance(one.layer, Points):
            room.cover(one.places, one.radius)
    waiting = wishes[: _MOST_ON_SCREEN if look.pixel else _MOST_ON_PAGE]
    shapes: list[Shape] = []
    for reach in (0,) if look.pixel else (0, *_REACHES):
        placed = [_place(wish, reach, room, look) for wish in waiting]
        waiting = [wish for wish, found in zip(waiting, placed, strict=True) if not found]
        shapes += [shape for found in placed for shape in found]
    return shapes, len(wishes) - sum(isinstance(shape, Text) for shape in shapes)


def _wishes(drawn: Sequence[Drawn], look: Look, picked: Picked) -> Iterator[_Wish]:
    for layer, indices, places, radius in drawn:
        if not isinstance(layer, Points) or layer.priority is None:
            continue
        assert layer.subjects is not None and layer.which is not None
        if not look.shows_names(layer.subjects.kind):
            continue
        chosen = picked.index_in(layer.subjects)
        role = layer.mark.colour if layer.mark.colour in (FAINT, WARNING) else INK
        colour = look.colours.of(Mark(role))
        for index, (x, y) in zip(indices.tolist(), places.tolist(), strict=True):
            name = layer.subjects.names[layer.which[index]]
            if layer.which[index] == chosen:
                yield _Wish(math.inf, name, x, y, 1.4 * radius + 2.5, PICKED)
            elif layer.priority[index] >= 0:
                yield _Wish(layer.priority[index], name, x, y, radius, colour)


def _place(wish: _Wish, reach: float, room: _Room, look: Look) -> list[Shape]:
    size = look.name_size
    length, distance = look.typeface.length(wish.name, size), wish.radius + size * (0.45 + reach)
    directions = _DIRECTIONS + _SLANTS + (_BETWEEN if reach else [])
    # The picked name matters more than the points that it would cover.
    for over in (0, _POINT) if wish.colour == PICKED else (0,):
        for across, down in directions:
            anchor = 0.5 if abs(across) < 0.1 else float(across < 0)
            x, y = wish.x + across * distance, wish.y + down * (distance + size / 2)
            left = x - anchor * length
            box = Box(left - size / 8, y - size / 2, left + length + size / 8, y + size / 2)
            if not room.fits(box, over):
                continue
            shapes: list[Shape] = [
                look.text(wish.name, (x, y), anchor, size=size, colour=wish.colour)
            ]
            if reach:
                ends = np.outer((wish.radius, distance - size / 6), (across, down))
                line = ends + np.array([wish.x, wish.y])
                if not room.lead(line, clear=size):
                    continue
                shapes.append(Strokes(line[None], look.colours.shade(0.45), look.thin / 2))
            room.under(box)[:] = _NAME
            return shapes
    return []
