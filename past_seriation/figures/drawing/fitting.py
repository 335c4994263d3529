"""A figure on a page of fixed size, with every name.

In turn, names shrink to the least size, stand on both sides of the plot, and then either continue
over pages or give way to numbers with a key.
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise, product

from past_seriation.figures.drawing.axes import Side
from past_seriation.figures.drawing.key import MOST_IN_A_KEY, Key, KeyList
from past_seriation.figures.drawing.layout import Brief, Layout, Page
from past_seriation.figures.drawing.lettering import Naming
from past_seriation.figures.drawing.look import LEADING
from past_seriation.figures.drawing.shapes import Box

#: The most pages of a figure that continues: by itself along one axis or both, and if asked to.
_MOST_IN_A_ROW, _MOST_TILES, _MOST_ASKED = 12, 4, 100
#: Names stay beside their rows unless over this share of them are too long for that.
_MOST_TOO_LONG = 0.25
#: A key shares the page if the plot keeps this share of its height, and so many points to a row.
_LEAST_SHARE, _LEAST_PITCH = 0.4, 2.2
_NEAR = "~ marks a point too close to the one of that number to have its own."

_EVERY, _ALTERNATE, _NUMBERED = Naming.EVERY, Naming.ALTERNATE, Naming.NUMBERED


def fitted(brief: Brief) -> tuple[Page, list[str]]:
    """The first page, and what its caption should add."""
    layout = Layout(brief)
    while layout.is_cramped and (look := layout.brief.look).size > look.least_size:
        size = max(look.least_size, 0.85 * look.size)
        look = replace(look, size=size, name_size=min(size, look.name_size))
        layout = Layout(replace(brief, look=look))
    brief, (rows, columns) = layout.brief, map(_count, layout.sides)
    choices = _Choices(brief, rows, columns)
    layouts = choices.named() or choices.continued() or choices.numbered() or [layout]
    remarks = list(dict.fromkeys(remark for one in layouts for remark in one.remarks))
    if _ALTERNATE in (layouts[0].brief.down, layouts[0].brief.across):
        remarks.append("Names alternate between opposite sides.")
    if len(layouts) > 1:
        remarks.append(f"The figure continues over {len(layouts)} pages.")
    first, *following = (page for one in layouts for page in _with_key(one, remarks))
    first.following = following
    return first, list(dict.fromkeys(remarks))


def _count(side: Side) -> int:
    """Of the names that it should show."""
    names = side.ruler.axis.names
    return len(side.ruler.in_view()) if names and side.look.shows_names(names.kind) else 0


class _Choices:
    """Each way gives a layout for every page, or none if it will not do."""

    def __init__(self, brief: Brief, rows: int, columns: int) -> None:
        self._brief, self._counts = brief, (rows, columns)
        self._wish = brief.look.settings.crowded_names
        names = brief.figure.plots[0].y.names
        may_alternate = self._wish == "auto" and (names is None or names.may_alternate)
        self._named = (_EVERY, _ALTERNATE) if may_alternate else (_EVERY,)

    def named(self) -> list[Layout]:
        found = (self._largest(*namings) for namings in product(self._named, repeat=2))
        return next(([one] for one in found if one), [])

    def continued(self) -> list[Layout]:
        most = _MOST_ASKED if self._wish == "pages" else 0
        # A matrix is read as a whole, and so are ribbons, so they are better numbered.
        if _ALTERNATE in self._named and not self._brief.figure.cells:
            most = _MOST_TILES if all(self._counts) else _MOST_IN_A_ROW
        brief = replace(self._asked(_EVERY, _EVERY, self._brief.look.least_size), part="Part")
        if not most or (whole := Layout(brief)).is_cramped:
            return []
        line = LEADING * brief.look.name_size
        pieces = [
            math.ceil(count / max(1, math.floor(side.ruler.length / line + 1e-6))) or 1
            for count, side in zip(self._counts, whole.sides, strict=True)
        ]
        if not 1 < math.prod(pieces) <= most:
            return []
        layouts = list(map(Layout, _parts(whole, *pieces)))
        return layouts if all(one.has_room for one in layouts) else []

    def numbered(self) -> list[Layout]:
        """With names on one axis if they fit, and by preference with the key on the same page."""
        rows, columns = self._counts
        ways = [(down, _NUMBERED) for down in self._named if columns]
        ways += [(_NUMBERED, across) for across in self._named if rows]
        if self._brief.is_symmetric:
            ways = [(_EVERY, _NUMBERED)]
        found = [one for way in (*ways, (_NUMBERED, _NUMBERED)) if (one := self._largest(*way))]
        countable = [one for one in found if _is_countable(one)]
        sharing = [one for one in countable if _above(one, _key(one, one.key))]
        return (sharing or countable or found[::-1])[:1]

    def _asked(self, down: Naming, across: Naming, size: float) -> Brief:
        down, across = (
            naming
            if count and (naming is not _NUMBERED or count <= MOST_IN_A_KEY)
            else Naming.THINNED
            for naming, count in zip((down, across), self._counts, strict=True)
        )
        look = replace(self._brief.look, name_size=size)
        return replace(self._brief, down=down, across=across, look=look)

    def _largest(self, down: Naming, across: Naming) -> Layout | None:
        """With the names as large as will fit, if any size does."""
        look, best = self._brief.look, None
        size = look.least_size
        # Without names on an axis, there is nothing to try.
        size = size if any(self._counts) else look.name_size
        while size < look.name_size + 1e-6:
            layout = Layout(self._asked(down, across, size))
            if not self._will_do(layout):
                break
            best, size = layout, size + 0.5
        return best

    def _will_do(self, layout: Layout) -> bool:
        look = layout.brief.look
        for side, count in zip(layout.sides, self._counts, strict=True):
            if side.naming in (_EVERY, _ALTERNATE):
                # Only the least size is worth tight lines, or names that are too long.
                is_least = look.name_size == look.least_size
                if (
                    not is_least
                    and side.name_step * side.ruler.name_pitch < LEADING * look.name_size - 1e-6
                ):
                    return False
                if not side.has_room or len(side.key.entries) > is_least * _MOST_TOO_LONG * count:
                    return False
        # Numbers are the last resort, so they will do on any page.
        namings = {side.naming for side in layout.sides}
        return not layout.is_cramped or not namings & {_EVERY, _ALTERNATE}


def _is_countable(layout: Layout) -> bool:
    """Whether one can count rows and columns on from a number."""
    return all(side.ruler.pitch >= _LEAST_PITCH for side in layout.sides if _count(side))


def _parts(whole: Layout, down: int, across: int) -> Iterator[Brief]:
    brief, (rows, columns) = whole.brief, whole.sides
    pieces = list(product(_pieces(rows, down), _pieces(columns, across)))
    for number, ((y, of_rows), (x, of_columns)) in enumerate(pieces, 1):
        views = [Box(x[0], view.top, x[1], view.bottom) for view in brief.views]
        views[0] = views[0]._replace(top=y[0], bottom=y[1])
        held = [f"rows {of_rows}"] * (down > 1) + [f"columns {of_columns}"] * (across > 1)
        part = f"Part {number} of {len(pieces)}: {', '.join(held)}."
        yield replace(brief, views=views, part=part)


def _pieces(side: Side, count: int) -> Iterator[tuple[tuple[float, float], str]]:
    """The view of each piece of an axis, and its rows in words."""
    ruler = side.ruler
    if count == 1 or ruler.axis.names is None:
        yield ruler.view, ""
        return
    shown, total = ruler.in_view(), len(ruler.axis.names.names)
    edges = [shown.start + round(len(shown) * at / count) for at in range(count + 1)]
    pairs = list(pairwise(edges))
    for first, last in pairs[:: -1 if ruler.axis.rises else 1]:
        view = first / total, last / total
        yield (1 - view[1], 1 - view[0]) if ruler.axis.rises else view, f"{first + 1}–{last}"


def _key(layout: Layout, lists: list[KeyList]) -> Key:
    return Key(lists, layout.brief.look, layout.width - 2 * layout.margin)


def _above(layout: Layout, key: Key) -> Layout | None:
    """The same with room for the key below it, unless that would cost the figure too much."""
    brief, side = layout.brief, layout.sides[0]
    if not key.height:
        return layout
    shorter = Layout(replace(brief, reserved=key.height))
    rows = len(side.ruler.in_view())
    least = min(side.ruler.length, max(_LEAST_SHARE * (brief.height or 0), _LEAST_PITCH * rows))
    return shorter if shorter.has_room and shorter.sides[0].ruler.length > least - 1e-6 else None


def _with_key(layout: Layout, remarks: list[str]) -> Iterator[Page]:
    """The layout's page, and any that its key needs. What the caption must say joins `remarks`."""
    page, lists = layout.page()
    least = replace(layout.brief.look, name_size=layout.brief.look.least_size)
    for numbers_points in (False, True):
        if page.hides_names and not any(side.hides_names for side in layout.sides):
            layout = Layout(replace(layout.brief, look=least, numbers_points=numbers_points))
            page, lists = layout.page()
    key, margin = _key(layout, lists), layout.margin
    if not key.height:
        yield page
        return
    remarks.append("The key gives the names that the numbers stand for.")
    # Points move with the plot's height, so their key may come out a line or two longer.
    slack = 2.5 * layout.brief.look.least_size * layout.brief.numbers_points
    if above := _above(layout, key):
        above = Layout(replace(above.brief, reserved=key.height + slack))
        shared, lists = above.page()
        if (below := _key(above, lists)).height <= above.brief.reserved + 1e-6:
            top = shared.height - margin - above.brief.reserved
            shared.shapes += next(below.pages(Box(margin, top, 0, math.inf)))[0]
            page, key = shared, _key(above, [])
    if any(number.startswith("~") for one in lists for number, _ in one.entries):
        remarks.append(_NEAR)
    yield page
    bottom = (layout.brief.height or math.inf) - margin
    for texts, end in key.pages(Box(margin, margin, 0, bottom)):
        is_filled = layout.brief.height and page.look.settings.fills_height
        height = page.height if is_filled else end + margin
        yield Page(
            title=page.title, width=page.width, height=height, look=page.look, shapes=[*texts]
        )
