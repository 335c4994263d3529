"""Zooming and panning, by pyqtgraph's view boxes: one lies unseen over each plot."""

from collections.abc import Sequence
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QObject, QPointF, Qt, Signal

from past_seriation.figures.drawing.frame import WHOLE, Frame, Picked
from past_seriation.figures.drawing.painting import rectangle
from past_seriation.figures.drawing.shapes import Box
from past_seriation.figures.figure import Axis, Plot

#: Zooming in stops at so many rows or ranks, or else at this share of the axis.
_FEWEST_ROWS, _LEAST_SHARE = 4, 1e-3


class Zoom(QObject):
    """Stacked plots share the part of x that is in view."""

    changed = Signal()

    def __init__(self, view: pg.GraphicsView) -> None:
        super().__init__(view)
        self._scene = view.scene()
        self._boxes: list[_ViewBox] = []
        self._plots: Sequence[Plot] = ()

    @property
    def parts(self) -> list[Box]:
        """Of each plot, the part in view."""
        return [box.part for box in self._boxes[: len(self._plots)]]

    @property
    def is_whole(self) -> bool:
        edges = (pair for part in self.parts for pair in zip(part, WHOLE, strict=True))
        return all(abs(edge - whole) < 1e-6 for edge, whole in edges)

    def take(self, plots: Sequence[Plot]) -> None:
        self._plots = plots
        while len(self._boxes) < len(plots):
            self._boxes.append(_ViewBox())
            self._boxes[-1].sigRangeChanged.connect(self._share_x)
            self._scene.addItem(self._boxes[-1])
        for at, box in enumerate(self._boxes):
            box.setVisible(at < len(plots))
        for box, plot in zip(self._boxes, plots, strict=False):
            box.keep_within(plot.x, plot.y)

    def lie_over(self, frames: Sequence[Frame]) -> None:
        for box, frame in zip(self._boxes, frames, strict=False):
            box.blockSignals(True)
            box.setGeometry(rectangle(frame.box))
            box.blockSignals(False)

    def reset(self) -> None:
        for box in self._boxes:
            box.look_at(WHOLE)

    def scale_at(self, place: QPointF, scale: float) -> None:
        """Beside a plot or below the last, only that axis is scaled."""
        boxes = self._boxes[: len(self._plots)]
        for box in boxes:
            plot, centre = box.geometry(), box.mapSceneToView(place)
            if plot.contains(place):
                box.scaleBy((scale, scale), centre)
            elif place.x() < plot.left() and plot.top() <= place.y() <= plot.bottom():
                box.scaleBy((1, scale), centre)
            elif box is boxes[-1] and place.y() > plot.bottom():
                box.scaleBy((scale, 1), centre)

    def step(self, across: float, down: float, scale: float) -> None:
        """Move by shares of the part in view, and scale about its middle."""
        for box, part in zip(self._boxes, self.parts, strict=False):
            x, y = part.left + (0.5 + across) * part.width, part.top + (0.5 + down) * part.height
            box.look_at(_about(x, y, part.width * scale, part.height * scale))

    def reveal(self, picked: Picked) -> None:
        """Bring the picked row or column into view."""
        for box, plot, part in zip(self._boxes, self._plots, self.parts, strict=False):
            x = _middle_to_show(plot.x, picked, part.left, part.right)
            y = _middle_to_show(plot.y, picked, part.top, part.bottom)
            box.look_at(_about(x, y, part.width, part.height))

    def _share_x(self, moved: "_ViewBox") -> None:
        for box in self._boxes:
            if box is not moved:
                box.blockSignals(True)
                box.look_at(box.part._replace(left=moved.part.left, right=moved.part.right))
                box.blockSignals(False)
        self.changed.emit()


class _ViewBox(pg.ViewBox):
    """Its range is the part in view, in shares of the whole."""

    def __init__(self) -> None:
        super().__init__(enableMenu=False, invertY=True, defaultPadding=0)
        self.disableAutoRange()
        self.look_at(WHOLE)

    @property
    def part(self) -> Box:
        (left, right), (top, bottom) = self.viewRange()
        return Box(left, top, right, bottom)

    def look_at(self, part: Box) -> None:
        self.setRange(xRange=(part.left, part.right), yRange=(part.top, part.bottom), padding=0)

    def keep_within(self, x: Axis, y: Axis) -> None:
        (left, right, width), (top, bottom, height) = _limits(x), _limits(y)
        self.setLimits(xMin=left, xMax=right, minXRange=width)
        self.setLimits(yMin=top, yMax=bottom, minYRange=height)

    def mouseDragEvent(self, event: Any, axis: int | None = None) -> None:
        """The right button is for the menu."""
        if event.button() != Qt.MouseButton.RightButton:
            super().mouseDragEvent(event, axis)


def _limits(axis: Axis) -> tuple[float, float, float]:
    """The outermost ends, and the least part in view."""
    first, last = axis.ends
    low, high = ((end - first) / (last - first) for end in axis.reach or axis.ends)
    counts = axis.names is not None or axis.ticks in ("whole", "rank")
    return low, high, min(1, _FEWEST_ROWS / abs(last - first)) if counts else _LEAST_SHARE


def _middle_to_show(axis: Axis, picked: Picked, low: float, high: float) -> float:
    index = picked.index_in(axis.names)
    share = low if index is None else (index + 0.5) / (axis.ends[1] - axis.ends[0])
    share = 1 - share if axis.rises and index is not None else share
    return (low + high) / 2 if low <= share <= high else share


def _about(x: float, y: float, width: float, height: float) -> Box:
    return Box(x - width / 2, y - height / 2, x + width / 2, y + height / 2)
