"""Shapes on a QPainter: the screen, a picture or a PDF."""

from collections.abc import Iterable

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QImage, QPainter, QPainterPath, QPen, QPolygonF

from past_seriation.figures.drawing.layout import Page
from past_seriation.figures.drawing.shapes import (
    BASELINE,
    Box,
    Boxes,
    Clipped,
    Moved,
    Polygons,
    Raster,
    Shape,
    Strokes,
    Symbols,
    Text,
)
from past_seriation.figures.drawing.typeface import FULL_SIZE
from past_seriation.figures.figure import Numbers

_NO_PEN, _NO_BRUSH = Qt.PenStyle.NoPen, Qt.BrushStyle.NoBrush


def paint(page: Page, painter: QPainter, *, as_vectors: bool = False) -> None:
    painter.save()
    painter.setRenderHints(QPainter.RenderHint.Antialiasing | QPainter.RenderHint.TextAntialiasing)
    painter.fillRect(QRectF(0, 0, page.width + 1, page.height + 1), page.look.colours.paper)
    _Brush(painter, page, as_vectors).shapes(page.shapes)
    painter.restore()


def rectangle(box: Box) -> QRectF:
    return QRectF(box.left, box.top, box.width, box.height)


class _Brush:
    def __init__(self, painter: QPainter, page: Page, as_vectors: bool) -> None:
        self._painter, self._look, self._as_vectors = painter, page.look, as_vectors

    def shapes(self, shapes: Iterable[Shape]) -> None:
        for shape in shapes:
            self._painter.save()
            match shape:
                case Clipped():
                    self._painter.setClipRect(rectangle(shape.box), Qt.ClipOperation.IntersectClip)
                    self.shapes(shape.shapes)
                case Moved():
                    self._painter.translate(shape.x, shape.y)
                    self.shapes(shape.shapes)
                case Text():
                    self._text(shape)
                case Boxes():
                    self._boxes(shape)
                case Strokes():
                    self._strokes(shape)
                case Polygons():
                    self._fill_with(shape.colour)
                    for outline in shape.outlines:
                        self._painter.drawPolygon(_polygon(outline))
                case Symbols():
                    self._symbols(shape)
                case Raster():
                    self._grid(shape)
            self._painter.restore()

    def _fill_with(self, colour: str | QColor) -> None:
        self._painter.setPen(_NO_PEN)
        self._painter.setBrush(QColor(colour))

    def _text(self, text: Text) -> None:
        painter = self._painter
        size = round(text.size) if self._look.pixel else FULL_SIZE
        painter.setPen(QColor(text.colour))
        painter.translate(text.x, text.y)
        if text.is_turned:
            painter.rotate(-90)
        painter.translate(-text.anchor * text.length, BASELINE * text.size)
        painter.scale(text.size / size, text.size / size)
        typeface, x = self._look.typeface, 0.0
        for piece, is_italic in text.runs:
            painter.setFont(typeface.font(size, text.is_bold, is_italic))
            painter.drawText(QPointF(x, 0), piece)
            x += size * typeface.advance(piece, is_italic, text.is_bold)

    def _boxes(self, boxes: Boxes) -> None:
        colour = QColor(boxes.colour)
        colour.setAlphaF(boxes.opacity)
        for left, top, right, bottom in boxes.edges.tolist():
            self._painter.fillRect(QRectF(left, top, right - left, bottom - top), colour)

    def _strokes(self, strokes: Strokes) -> None:
        pen = QPen(QColor(strokes.colour), strokes.width)
        pen.setJoinStyle(Qt.PenJoinStyle.RoundJoin)
        if strokes.is_dashed:
            pen.setCapStyle(Qt.PenCapStyle.FlatCap)
            pen.setDashPattern([5, 3])
        self._painter.setPen(pen)
        for line in strokes.lines:
            self._painter.drawPolyline(_polygon(line))

    def _symbols(self, symbols: Symbols) -> None:
        path, form = QPainterPath(), symbols.form
        if form is None:
            path.addEllipse(QPointF(0, 0), symbols.radius, symbols.radius)
        for line in () if form is None else form:
            path.addPolygon(_polygon(line))
        if symbols.is_filled:
            self._fill_with(symbols.colour)
        else:
            self._painter.setPen(QPen(QColor(symbols.colour), symbols.pen_width))
            self._painter.setBrush(_NO_BRUSH)
        for x, y in symbols.centres.tolist():
            self._painter.drawPath(path.translated(x, y))

    def _grid(self, grid: Raster) -> None:
        if self._as_vectors:
            colours = {name: QColor(name) for name in grid.palette}
            for left, top, width, height, name in grid.runs():
                self._painter.fillRect(QRectF(left, top, width, height), colours[name])
            return
        lookup = np.array([0xFF000000 | int(name[1:], 16) for name in grid.palette], np.uint32)
        pixels = np.ascontiguousarray(lookup[grid.codes])
        height, width = pixels.shape
        image = QImage(pixels.data, width, height, 4 * width, QImage.Format.Format_RGB32)
        self._painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
        self._painter.drawImage(rectangle(grid.box), image)


def _polygon(corners: Numbers) -> QPolygonF:
    if len(corners) < 8:
        return QPolygonF([QPointF(x, y) for x, y in corners.tolist()])
    from pyqtgraph import functions  # Slow to import, so not before a figure needs it.

    polygon: QPolygonF = functions.create_qpolygonf(len(corners))
    functions.ndarray_from_qpolygonf(polygon)[:] = corners
    return polygon
