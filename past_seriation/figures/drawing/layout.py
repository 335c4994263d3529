"""One page of a figure as shapes: the heading, the plots and what stands around them."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from past_seriation.figures.drawing.axes import Side
from past_seriation.figures.drawing.frame import Frame, Picked, Ruler
from past_seriation.figures.drawing.heading import Heading
from past_seriation.figures.drawing.key import KeyList
from past_seriation.figures.drawing.layers import Contents, Drawn, omissions
from past_seriation.figures.drawing.lettering import Naming
from past_seriation.figures.drawing.look import Look
from past_seriation.figures.drawing.point_names import point_names, point_numbers
from past_seriation.figures.drawing.shapes import Box, Clipped, Raster, Shape, Strokes, Text
from past_seriation.figures.figure import SHADES, ColourScale, Figure

POINTS_PER_MM = 72 / 25.4
#: The share of the width and of the height that the names on one side may take.
_ON_SCREEN = 0.2, 0.2
_ON_PAGE = dict.fromkeys(Naming, (0.45, 0.3)) | {Naming.ALTERNATE: (0.29, 0.22)}
#: On a page that grows, they may take so many times the size of the font.
_LONGEST_NAME = 100
_MOST_ROUNDS = 4
_NOTHING = Picked()


@dataclass(kw_only=True)
class Page:
    title: str
    width: float
    height: float
    look: Look
    shapes: list[Shape]
    frames: list[Frame] = field(default_factory=list)
    #: Per frame, for the read-out.
    drawn: list[list[Drawn]] = field(default_factory=list)
    #: Whether a name is nowhere to be read in full.
    hides_names: bool = False
    #: The further pages of a figure that continues, or of its key.
    following: list["Page"] = field(default_factory=list)
    #: The text to print under the figure.
    caption: str = ""

    @property
    def all(self) -> list["Page"]:
        return [self, *self.following]


@dataclass(frozen=True, kw_only=True)
class Brief:
    """What a layout is asked for."""

    figure: Figure
    look: Look
    #: Of each plot, the part to show.
    views: Sequence[Box]
    #: Of the page. None lets it follow from the plots.
    width: float | None
    height: float | None
    #: What all the plots together would like: their width, and their height at a given width.
    plots_width: float = 0.0
    plots_height: Callable[["Brief", float], float] | None = None
    #: Of the names beside the rows, and of those under the columns.
    down: Naming = Naming.THINNED
    across: Naming = Naming.THINNED
    numbers_points: bool = False
    #: The room left under the figure, for its key.
    reserved: float = 0.0
    #: Which of the figure's pages this is, in words.
    part: str = ""
    remarks: tuple[str, ...] = ()

    @property
    def is_symmetric(self) -> bool:
        """Whether the rows and the columns have the same names."""
        plot, view = self.figure.plots[0], self.views[0]
        is_same = plot.x.names is not None and plot.x.names is plot.y.names
        return is_same and (view.left, view.right) == (view.top, view.bottom)


class Layout:
    def __init__(self, brief: Brief) -> None:
        self.brief, self._figure, self._look = brief, brief.figure, brief.look
        self.margin = 0.7 * brief.look.size
        width = brief.width or brief.plots_width
        self.frames = self._stacked(Box(0, 0, width, brief.height or self._wanted(width)))
        # Margins and plots hang on each other. After a first guess, margins only grow, so it ends.
        self._arrange(self._margins())
        margins = self._margins()
        for _ in range(_MOST_ROUNDS):
            self._arrange(margins)
            if (wider := Box(*map(max, margins, self._margins()))) == margins:
                break
            margins = wider

    @property
    def is_cramped(self) -> bool:
        return min(self.frames[0].box.width, self.frames[0].box.height) < 4 * self._look.size

    @property
    def sides(self) -> tuple[Side, Side]:
        """Those of the rows and of the columns."""
        return self._left(self.frames[0]), self._bottom(self.frames[-1])

    @property
    def has_room(self) -> bool:
        return all(side.has_room for side in self.sides) and not self.is_cramped

    @property
    def key(self) -> list[KeyList]:
        """To the names that the axes do not give in full."""
        lists = [side.key for side in self.sides]
        return lists[:1] if self.brief.is_symmetric else lists

    @property
    def remarks(self) -> list[str]:
        """What a page leaves out for want of room."""
        if self._look.pixel:
            return []
        remarks = omissions(self.frames[0], self._look)
        if any(side.hides_names for side in self.sides):
            remarks.append("Not every name is shown in full.")
        return [*remarks, *self.brief.remarks]

    def _wanted(self, width: float) -> float:
        return self.brief.plots_height(self.brief, width) if self.brief.plots_height else 0

    def _margins(self) -> Box:
        """The room around the plots, below the heading."""
        size, scale = self._look.size, self._figure.scale
        right, top = (_depth(side.opposite) for side in self.sides)
        last = 2.2 * size + self._colour_axis(scale).depth if scale else 0.85 * size * (not right)
        return Box(
            self.margin + max(self._left(frame).depth for frame in self.frames),
            top + (2.3 if self._is_tall else 0.7) * size,
            self.margin + right + last,
            self.margin + self.sides[1].depth,
        )

    def _arrange(self, margins: Box) -> None:
        brief, size = self.brief, self._look.size
        self.width = brief.width or max(margins.left + brief.plots_width + margins.right, 30 * size)
        self._heading = Heading(self._look, self.margin, self.width, brief.height)
        self._heading.write(self._figure, self.remarks, brief.part)
        top, below = self._heading.bottom + margins.top, margins.bottom + brief.reserved
        right = max(self.width - margins.right, margins.left + size)
        self.height = top + self._wanted(right - margins.left) + below
        if brief.height:
            is_filled = self._look.pixel or self._look.settings.fills_height
            self.height = brief.height if is_filled else min(brief.height, self.height)
        bottom = max(self.height - below, top + 2 * size * len(self.frames))
        self.frames = self._stacked(Box(margins.left, top, right, bottom))

    def _stacked(self, box: Box) -> list[Frame]:
        if self._look.pixel:  # A line one pixel wide is sharp only along the middles of pixels.
            box = Box(*(round(edge) + 0.5 for edge in box))
        gap, count = round(1.1 * self._look.size), len(self._figure.plots)
        step = (box.height + gap) / count
        tops = (box.top + int(at * step) for at in range(count))
        height = int(step) - gap if self._look.pixel else step - gap
        return [
            Frame(
                plot.filling(box.width, height),
                box._replace(top=top, bottom=top + max(1, height)),
                view,
            )
            for plot, top, view in zip(self._figure.plots, tops, self.brief.views, strict=True)
        ]

    @property
    def _is_tall(self) -> bool:
        """Whether the numbers below are so far off that they are repeated above."""
        frame = self.frames[0]
        has_rows = frame.plot.y.names is not None and frame.plot.x.names is None
        return has_rows and not self._look.pixel and frame.box.height > 60 * self._look.size

    def _name_room(self, naming: Naming, is_level: bool) -> float:
        share = (_ON_SCREEN if self._look.pixel else _ON_PAGE[naming])[is_level]
        length = self.brief.height if is_level else self.brief.width
        return share * length if length else _LONGEST_NAME * self._look.size

    def _left(self, frame: Frame, least_depth: float = 0) -> Side:
        brief = self.brief
        naming = brief.down if frame.plot.y.names else Naming.THINNED
        is_key = brief.is_symmetric and brief.across is Naming.NUMBERED
        room = self._name_room(naming, False)
        return Side(frame.y, self._look, "left", room, least_depth, naming, is_key)

    def _bottom(self, frame: Frame) -> Side:
        room = self._name_room(self.brief.across, True)
        side = Side(frame.x, self._look, "bottom", room, naming=self.brief.across)
        # In a low panel, stumps of every few names are not worth their room until one zooms in.
        is_low = self._look.pixel and room < 6 * self._look.size
        is_idle = is_low and side.shortens_names and side.name_step > 2
        return replace(side, name_room=0) if is_idle else side

    def _colour_axis(self, scale: ColourScale) -> Side:
        box = self.frames[0].box
        end = box.top + min(box.height, 26 * self._look.size)
        return Side(Ruler(scale.axis, (0, 1), box.top, end), self._look, "right")

    def page(self, picked: Picked = _NOTHING) -> tuple[Page, list[KeyList]]:
        """The page, and the key to all that it numbers."""
        page = Page(
            title=self._figure.title,
            width=self.width,
            height=self.height,
            look=self._look,
            frames=self.frames,
            shapes=list(self._heading.shapes),
        )
        key = self.key
        for frame in self.frames:
            key += self._add_plot(page, frame, picked)
        if scale := self._figure.scale:
            page.shapes += self._colour_bar(scale)
        page.shapes = [shape for shape in page.shapes if self._is_whole(shape)]
        return page, key

    def _add_plot(self, page: Page, frame: Frame, picked: Picked) -> list[KeyList]:
        look, box = self._look, frame.box
        left = self._left(frame, max(self._left(one).depth for one in self.frames))
        bottom = self._bottom(frame)
        guides = [[] if s.ruler.axis.names else [at for at, _ in s.ticks] for s in (bottom, left)]
        contents = Contents(frame, look, picked)
        page.shapes += [Clipped(box, contents.shapes(*guides)), self._border(box)]
        if self.brief.numbers_points:
            named = point_numbers(contents.drawn, box, look)
        else:
            named = point_names(contents.drawn, box, look, picked)
        page.shapes += [*named.shapes, *left.shapes(box.left, picked)]
        if left.opposite:
            page.shapes += left.opposite.shapes(box.right, picked)
        if frame is self.frames[0] and bottom.opposite:
            page.shapes += bottom.opposite.shapes(box.top, picked)
        if frame is self.frames[-1]:
            page.shapes += bottom.shapes(box.bottom, picked)
        if frame is self.frames[0] and self._is_tall:
            bare = replace(frame.x, axis=replace(frame.plot.x, label=""))
            page.shapes += Side(bare, look, "top").shapes(box.top, picked)
        page.drawn.append(contents.drawn)
        page.hides_names |= bool(named.left_out) or left.hides_names or bottom.hides_names
        return named.key

    def _colour_bar(self, scale: ColourScale) -> Iterator[Shape]:
        side, size = self._colour_axis(scale), self._look.size
        left = self.frames[0].box.right + _depth(self.sides[0].opposite) + size
        box = Box(left, side.ruler.start, left + round(1.1 * size), side.ruler.end)
        yield Raster(box, np.arange(SHADES)[::-1, None], self._look.colours.ramp(scale))
        yield self._border(box)
        yield from side.shapes(box.right, _NOTHING)

    def _border(self, box: Box) -> Strokes:
        return Strokes(box.outline()[None], self._look.colours.shade(0.55), self._look.thin)

    def _is_whole(self, shape: Shape) -> bool:
        """Text that would be cut by the edge of the page is left out instead."""
        if not isinstance(shape, Text):
            return True
        page = Box(0, 0, self.width, self.height)
        return bool(shape.text) and page.holds(*shape.box[:2]) and page.holds(*shape.box[2:])


def _depth(side: Side | None) -> float:
    return side.depth if side else 0.0
