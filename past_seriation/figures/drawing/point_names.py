"""Names beside points: as many as find room without covering a point or each other."""

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby, product
from typing import NamedTuple

import numpy as np

from past_seriation.figures.drawing.colours import PICKED
from past_seriation.figures.drawing.frame import Picked
from past_seriation.figures.drawing.key import MOST_IN_A_KEY, KeyList
from past_seriation.figures.drawing.layers import Drawn
from past_seriation.figures.drawing.look import Look
from past_seriation.figures.drawing.shapes import Box, Shape, Strokes, Text
from past_seriation.figures.drawing.typeface import Typeface
from past_seriation.figures.figure import FAINT, INK, WARNING, Line, Mark, Points

#: The names tried, which bounds the time taken.
_MOST_ON_SCREEN, _MOST_ON_PAGE = 200, 1500
#: A name that finds no room costs the most, so a crowded plot gives up after so many.
_MOST_FAILURES = 200
_DIRECTIONS = [(math.cos(turn), math.sin(turn)) for turn in np.radians([0, 180, 270, 90])]
_SLANTS = [(math.cos(turn), math.sin(turn)) for turn in np.radians([315, 135, 45, 225])]
_BETWEEN = [(math.cos(turn), math.sin(turn)) for turn in np.radians(np.arange(22.5, 360, 45))]
#: On a page, a name may stand so many lines away, with a leader to its point.
_REACHES = (0, 1.2, 2.4, 3.8, 5.5, 8, 11)
_LINE, _POINT, _LEADER, _NAME = 1, 2, 3, 4
#: Names that would cover this share of a plot cannot all find room, so none is tried.
_HOPELESS = 0.25


class _Wish(NamedTuple):
    priority: float
    name: str
    x: float
    y: float
    radius: float
    colour: str
    kind: str
    typeface: Typeface


class Named(NamedTuple):
    shapes: list[Shape]
    #: How many names are neither beside their points nor in the key.
    left_out: int
    key: list[KeyList]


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

    def cover(self, places: np.ndarray, radius: float, what: int = _POINT) -> None:
        column, row = ((places - self._box[:2]) / self._grain).astype(int).T
        reach, (n_rows, n_columns) = round(radius / self._grain), self._taken.shape
        for down in range(-reach, reach + 1):
            for across in range(-reach, reach + 1):
                at = (row + down).clip(0, n_rows - 1), (column + across).clip(0, n_columns - 1)
                self._taken[at] = what

    def lead(self, line: np.ndarray, clear: float) -> bool:
        """Take the way along a leader, unless it would cross a name, or a point once under way."""
        way = np.linspace(line[0], line[1], 80)
        column, row = ((way - self._box[:2]) / self._grain).astype(int).T
        taken, is_under_way = self._taken[row, column], np.hypot(*(way - line[0]).T) > clear
        if (taken == _NAME).any() or (taken[is_under_way] == _POINT).any():
            return False
        self._taken[row, column] = _LEADER
        return True


def point_names(drawn: Sequence[Drawn], box: Box, look: Look, picked: Picked) -> Named:
    wishes = _in_turn(_wishes(drawn, look, picked))
    is_fixed = bool(look.settings.width or look.settings.height) and not look.pixel
    cover = sum(wish.typeface.length(wish.name, look.name_size) for wish in wishes if is_fixed)
    if cover * look.name_size > _HOPELESS * box.width * box.height:
        return Named([], len(wishes), [])
    placed = _placed(wishes, drawn, box, look)
    return Named([s for shapes in placed.values() for s in shapes], len(wishes) - len(placed), [])


def point_numbers(drawn: Sequence[Drawn], box: Box, look: Look) -> Named:
    """Numbers from left to right. A point with no room is listed under its nearest neighbour's."""
    points = sorted(_wishes(drawn, look, Picked()), key=lambda wish: (wish.kind, wish.x))
    numbered = [
        wish._replace(name=str(number), typeface=look.typeface)
        for number, wish in enumerate(points, 1)
    ]
    wishes = _in_turn(numbered)
    placed = {int(wishes[at].name) - 1: s for at, s in _placed(wishes, drawn, box, look).items()}
    if not placed or len(points) > MOST_IN_A_KEY:
        return Named([], len(points), [])
    # The gaps are closed. No number grows by that, so each still fits its place.
    kept = sorted(placed)
    spots, shapes = np.array([(points[at].x, points[at].y) for at in kept]), []
    for number, at in enumerate(kept, 1):
        old, *leader = placed[at]
        assert isinstance(old, Text)
        new = look.text(str(number), (old.x, old.y), old.anchor, size=old.size, colour=old.colour)
        shapes += [new, *leader]
    own, key = {at: number for number, at in enumerate(kept, 1)}, []
    for kind, group in groupby(enumerate(points), lambda pair: pair[1].kind):
        indices, members = zip(*group, strict=True)
        entries = sorted(
            (
                own.get(at) or 1 + int(np.hypot(*(spots - (w.x, w.y)).T).argmin()),
                at not in own,
                w.name,
            )
            for at, w in zip(indices, members, strict=True)
        )
        listed = [("~" * is_near + str(number), name) for number, is_near, name in entries]
        heading = kind.capitalize() if len(members) < len(points) else "Key"
        heading += " (~ is close to that number)" * any(e[1] for e in entries)
        key.append(KeyList(heading, members[0].typeface, listed))
    return Named(shapes, 0, key)


def _in_turn(wishes: Iterable[_Wish]) -> list[_Wish]:
    return sorted(wishes, key=lambda wish: wish[:4], reverse=True)


def _placed(
    wishes: list[_Wish], drawn: Sequence[Drawn], box: Box, look: Look
) -> dict[int, list[Shape]]:
    """By the index of each wish that finds room: its text, and its leader if it has one."""
    placed: dict[int, list[Shape]] = {}
    if not wishes:
        return placed
    room = _Room(box, look.name_size / 6)
    lines = [] if look.pixel else [one.places for one in drawn if isinstance(one.layer, Line)]
    for corners in lines:
        way = np.linspace(corners[:-1], corners[1:], 1 + 2000 // max(1, len(corners)))
        room.cover(way.reshape(-1, 2), look.thin, _LINE)
    for one in drawn:
        if isinstance(one.layer, Points):
            room.cover(one.places, one.radius)
    # A name crosses a line only if it has no other place.
    for over, reach in product((0, _LINE) if lines else (0,), (0,) if look.pixel else _REACHES):
        failures = 0
        for at, wish in enumerate(wishes[: _MOST_ON_SCREEN if look.pixel else _MOST_ON_PAGE]):
            if at not in placed and (shapes := _place(wish, reach, over, room, look)):
                placed[at] = shapes
            elif (failures := failures + (at not in placed)) > _MOST_FAILURES:
                break
    return placed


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
        style = layer.subjects.kind or "key", look.typeface_of(layer.subjects)
        for index, (x, y) in zip(indices.tolist(), places.tolist(), strict=True):
            name = look.spelled(layer.subjects.names[layer.which[index]])
            if layer.which[index] == chosen:
                yield _Wish(math.inf, name, x, y, 1.4 * radius + 2.5, PICKED, *style)
            elif layer.priority[index] >= 0:
                yield _Wish(layer.priority[index], name, x, y, radius, colour, *style)


def _place(wish: _Wish, reach: float, allowed: int, room: _Room, look: Look) -> list[Shape]:
    size = look.name_size
    length, distance = wish.typeface.length(wish.name, size), wish.radius + size * (0.45 + reach)
    directions = _DIRECTIONS + _SLANTS + (_BETWEEN if reach else [])
    # The picked name matters more than the points that it would cover.
    for over in (0, _POINT) if wish.colour == PICKED else (allowed,):
        for across, down in directions:
            anchor = 0.5 if abs(across) < 0.1 else float(across < 0)
            x, y = wish.x + across * distance, wish.y + down * (distance + size / 2)
            left = x - anchor * length
            box = Box(left - size / 8, y - size / 2, left + length + size / 8, y + size / 2)
            if not room.fits(box, over):
                continue
            shapes: list[Shape] = [
                look.text(
                    wish.name, (x, y), anchor, size=size, colour=wish.colour, typeface=wish.typeface
                )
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
