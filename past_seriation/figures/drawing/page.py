"""A whole figure laid out as shapes. The screen and every export go through here."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from past_seriation.figures.drawing.axes import Side
from past_seriation.figures.drawing.frame import WHOLE, Frame, Picked, Ruler
from past_seriation.figures.drawing.heading import Heading
from past_seriation.figures.drawing.layers import Contents, Drawn, omissions
from past_seriation.figures.drawing.look import LEADING, Look
from past_seriation.figures.drawing.point_names import point_names
from past_seriation.figures.drawing.shapes import Box, Clipped, Raster, Shape, Strokes, Text
from past_seriation.figures.drawing.sizing import LEAST_NAME_SIZE, enlarged, natural_size
from past_seriation.figures.figure import SHADES, ColourScale, Figure
from past_seriation.figures.settings import GraphSettings

POINTS_PER_MM = 72 / 25.4
#: The share of the width or height that names may take, on screen and on a page of fixed size.
_NAMES_ON_SCREEN, _NAMES_ON_PAGE = 0.2, 0.36
#: Otherwise they may take so many times the size of the font.
_LONGEST_NAME = 100
_MOST_ROUNDS = 4
_NOTHING = Picked()


@dataclass(kw_only=True)
class Page:
    title: str
    width: float
    height: float
    look: Look
    frames: list[Frame]
    shapes: list[Shape]
    #: Per frame, for the read-out.
    drawn: list[list[Drawn]] = field(default_factory=list)
    #: Whether a name had no room, or had to be shortened.
    hides_names: bool = False


def on_screen(
    figure: Figure,
    look: Look,
    size: tuple[float, float],
    views: Sequence[Box] = (),
    picked: Picked = _NOTHING,
) -> Page:
    return _Layout(figure, look, views, size, (0, 0)).page(picked)


def on_paper(figure: Figure, settings: GraphSettings, views: Sequence[Box] = ()) -> Page:
    """In points, on white. A side that the settings leave open is as long as the names need."""
    look, width, height = natural_size(
        figure, Look.for_page(settings), views[0] if views else WHOLE
    )
    size = tuple(mm and mm * POINTS_PER_MM for mm in (settings.width, settings.height))
    if not any(size):
        look = enlarged(look, max(width, height))
    layout = _Layout(figure, look, views, size, (width, height))
    while layout.is_cramped and look.size > LEAST_NAME_SIZE:
        smaller = max(LEAST_NAME_SIZE, 0.85 * look.size)
        look = replace(look, size=smaller, name_size=min(smaller, look.name_size))
        layout = _Layout(figure, look, views, size, (width, height))
    if any(size):
        # Names shrink before any is left out.
        rulers = (layout.frames[0].x, layout.frames[0].y)
        fitting = [one.pitch / LEADING for one in rulers if one.axis.names]
        fitting = [math.floor(10 * one) / 10 for one in fitting if one >= LEAST_NAME_SIZE]
        look = replace(look, name_size=min([look.name_size, *fitting]))
        layout = _Layout(figure, look, views, size, (width, height))
    return layout.page(_NOTHING)


class _Layout:
    """The page's size is given, or else follows from that of the plots."""

    def __init__(
        self,
        figure: Figure,
        look: Look,
        views: Sequence[Box],
        size: Sequence[float | None],
        plots_size: tuple[float, float],
    ) -> None:
        settings = look.settings
        self._figure = figure.relabelled(settings.title_text, settings.x_text, settings.y_text)
        self._look, self._pad = look, 0.7 * look.size
        self._views = views or [WHOLE] * len(figure.plots)
        share = _NAMES_ON_SCREEN if look.pixel else _NAMES_ON_PAGE
        self._name_rooms = [share * one if one else _LONGEST_NAME * look.size for one in size]
        self.frames = self._stacked(Box(0, 0, size[0] or plots_size[0], size[1] or plots_size[1]))
        # Margins and plots hang on each other. After a first guess, margins only grow, so it ends.
        margins = self._margins()
        self._arrange(size, plots_size, margins)
        margins = self._margins()
        for _ in range(_MOST_ROUNDS):
            self._arrange(size, plots_size, margins)
            if (wider := Box(*map(max, margins, self._margins()))) == margins:
                break
            margins = wider

    @property
    def is_cramped(self) -> bool:
        return min(self.frames[0].box.width, self.frames[0].box.height) < 4 * self._look.size

    def _margins(self) -> Box:
        """The room around the plots, below the heading."""
        size, pad, scale = self._look.size, self._pad, self._figure.scale
        return Box(
            pad + max(self._left(frame).depth for frame in self.frames),
            (2.3 if self._is_tall else 0.7) * size,
            pad + (2.2 * size + self._colour_axis(scale).depth if scale else 0.85 * size),
            pad + self._bottom(self.frames[-1]).depth,
        )

    def _arrange(
        self, size: Sequence[float | None], plots: tuple[float, float], margins: Box
    ) -> None:
        look = self._look
        self._width = size[0] or max(margins.left + plots[0] + margins.right, 30 * look.size)
        self._heading = Heading(look, self._pad, self._width, size[1])
        self._heading.write(self._figure, self._remarks())
        top = self._heading.bottom + margins.top
        self._height = size[1] or top + plots[1] + margins.bottom
        right = max(self._width - margins.right, margins.left + look.size)
        bottom = max(self._height - margins.bottom, top + 2 * look.size * len(self.frames))
        self.frames = self._stacked(Box(margins.left, top, right, bottom))

    def _stacked(self, box: Box) -> list[Frame]:
        if self._look.pixel:  # A line one pixel wide is sharp only along the middles of pixels.
            box = Box(*(round(edge) + 0.5 for edge in box))
        gap, count = round(1.1 * self._look.size), len(self._figure.plots)
        step = (box.height + gap) / count
        tops = (box.top + int(at * step) for at in range(count))
        height = int(step) - gap if self._look.pixel else step - gap
        return [
            Frame(plot, box._replace(top=top, bottom=top + max(1, height)), view)
            for plot, top, view in zip(self._figure.plots, tops, self._views, strict=True)
        ]

    @property
    def _is_tall(self) -> bool:
        """Whether the numbers below are so far off that they are repeated above."""
        frame = self.frames[0]
        has_rows = frame.plot.y.names is not None and frame.plot.x.names is None
        return has_rows and not self._look.pixel and frame.box.height > 60 * self._look.size

    def _left(self, frame: Frame, least_depth: float = 0) -> Side:
        return Side(frame.y, self._look, "left", self._name_rooms[0], least_depth)

    def _bottom(self, frame: Frame) -> Side:
        side = Side(frame.x, self._look, "bottom", self._name_rooms[1])
        # In a low panel, stumps of every few names are not worth their room until one zooms in.
        is_low = self._look.pixel and side.name_room < 6 * self._look.size
        return (
            replace(side, name_room=0)
            if is_low and side.shortens_names and side.name_step > 2
            else side
        )

    def _colour_axis(self, scale: ColourScale) -> Side:
        box = self.frames[0].box
        end = box.top + min(box.height, 26 * self._look.size)
        return Side(Ruler(scale.axis, (0, 1), box.top, end), self._look, "right")

    def _remarks(self) -> list[str]:
        """What a page leaves out for want of room."""
        frame, look = self.frames[0], self._look
        if look.pixel:
            return []
        remarks = omissions(frame, look)
        if any(side.hides_names for side in (self._left(frame), self._bottom(frame))):
            remarks.append("Not every name is shown in full.")
        return remarks

    def page(self, picked: Picked) -> Page:
        page = Page(
            title=self._figure.title,
            width=self._width,
            height=self._height,
            look=self._look,
            frames=self.frames,
            shapes=list(self._heading.shapes),
        )
        for frame in self.frames:
            self._add_plot(page, frame, picked)
        if scale := self._figure.scale:
            page.shapes += self._colour_bar(scale)
        page.shapes = [shape for shape in page.shapes if self._is_whole(shape)]
        return page

    def _add_plot(self, page: Page, frame: Frame, picked: Picked) -> None:
        look, box = self._look, frame.box
        left = self._left(frame, max(self._left(one).depth for one in self.frames))
        bottom = self._bottom(frame)
        guides = [[] if s.ruler.axis.names else [at for at, _ in s.ticks] for s in (bottom, left)]
        contents = Contents(frame, look, picked)
        page.shapes += [Clipped(box, contents.shapes(*guides)), self._border(box)]
        names, left_out = point_names(contents.drawn, box, look, picked)
        page.shapes += [*names, *left.shapes(box.left, picked)]
        if frame is self.frames[-1]:
            page.shapes += bottom.shapes(box.bottom, picked)
        if self._is_tall:
            bare = replace(frame.x, axis=replace(frame.plot.x, label=""))
            page.shapes += Side(bare, look, "top").shapes(box.top, picked)
        page.drawn.append(contents.drawn)
        page.hides_names |= bool(left_out) or left.hides_names or bottom.hides_names

    def _colour_bar(self, scale: ColourScale) -> Iterator[Shape]:
        side, size = self._colour_axis(scale), self._look.size
        left = self.frames[0].box.right + size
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
        page = Box(0, 0, self._width, self._height)
        return bool(shape.text) and page.holds(*shape.box[:2]) and page.holds(*shape.box[2:])
