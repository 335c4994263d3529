"""A figure's pages as they will be exported, one at a time, with the caption."""

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QGuiApplication, QImage, QPixmap
from PySide6.QtWidgets import (
    QCheckBox,
    QLabel,
    QPlainTextEdit,
    QPushButton,
    QScrollArea,
    QToolButton,
    QWidget,
)

from past_seriation.figures import export
from past_seriation.figures.drawing.layout import POINTS_PER_MM, Page
from past_seriation.figures.drawing.page import on_paper
from past_seriation.figures.figure import Figure
from past_seriation.figures.settings import GraphSettings
from past_seriation.gui.controls import across, down, label, tip
from past_seriation.gui.jobs import Worker

#: In pixels: the least room for the page, and the border around it.
_ROOM, _BORDER = (440, 380), 8
#: Pixels to a point in the enlarged view, where 6 pt is easy to read.
_ENLARGED = 1.8
_MOST_PIXELS = 30e6


class Preview(QWidget):
    def __init__(self, figure: Figure) -> None:
        super().__init__()
        self._figure, self._worker = figure, Worker(self)
        self._settings, self._at = GraphSettings(), 0
        self._first: Page | None = None
        # Typing, or dragging the dialog's corner, would otherwise start a drawing at every step.
        self._soon = QTimer(self, singleShot=True, interval=60)
        self._soon.timeout.connect(self._draw)
        self.picture = QLabel(alignment=Qt.AlignmentFlag.AlignCenter)
        self._desk = QScrollArea(widgetResizable=True)
        self._desk.setWidget(self.picture)
        self._desk.setMinimumSize(*_ROOM)
        # A white page needs a darker desk to show its edges, in either theme.
        self.picture.setStyleSheet("background: #8b9097")
        self.back, self.on = QToolButton(), QToolButton()
        for button, step, name in ((self.back, -1, "Previous page"), (self.on, 1, "Next page")):
            button.setArrowType(Qt.ArrowType.RightArrow if step > 0 else Qt.ArrowType.LeftArrow)
            button.setAccessibleName(name)
            button.setToolTip(name)
            button.setEnabled(False)
            button.clicked.connect(lambda _=False, step=step: self._turn(step))
        self.enlarge = QCheckBox("Enlarge")
        self.enlarge.toggled.connect(self._draw)
        self.verdict = label()
        self.caption = QPlainTextEdit(readOnly=True, tabChangesFocus=True)
        self.caption.setAccessibleName("Caption")
        self.caption.setFixedHeight(4 * self.fontMetrics().lineSpacing())
        self.copy = QPushButton("Copy caption", autoDefault=False)
        self.copy.setToolTip(tip("The explanation stays off the page. Paste it into your paper."))
        self.copy.clicked.connect(
            lambda: QGuiApplication.clipboard().setText(self.caption.toPlainText())
        )
        bar = across(self.back, self.on, self.verdict, self.enlarge, spacing=4)
        bar.setStretchFactor(self.verdict, 1)
        column = down(self._desk, bar, across(self.caption, self.copy))
        column.setStretchFactor(self._desk, 1)
        self.setLayout(column)

    def show_settings(self, settings: GraphSettings) -> None:
        self._settings, self._first = settings, None
        self._worker.let_go()
        self._soon.start()

    def resizeEvent(self, _: object) -> None:
        self._soon.start()

    def _turn(self, step: int) -> None:
        self._at = max(0, self._at + step)
        self._draw()

    def _draw(self) -> None:
        figure, settings, known, at = self._figure, self._settings, self._first, self._at
        ratio, is_enlarged = self.devicePixelRatioF(), self.enlarge.isChecked()
        width, height = self._desk.width() - 2 * _BORDER, self._desk.height() - 2 * _BORDER

        def work(*_: object) -> tuple[Page, QImage]:
            first = known or on_paper(figure, settings)
            page = first.all[min(at, len(first.following))]
            scale = _ENLARGED if is_enlarged else min(width / page.width, height / page.height)
            # Drawn at twice the size and scaled down, so that small cells blend evenly.
            image = export.picture(page, _MOST_PIXELS, 72 * 2 * ratio * min(scale, _ENLARGED))
            smooth = Qt.TransformationMode.SmoothTransformation
            return first, image.scaledToWidth(image.width() // 2, smooth)

        self._worker.start(work, self._drawn)

    def _drawn(self, result: tuple[Page, QImage]) -> None:
        first, image = result
        self._first, self._at = first, min(self._at, len(first.following))
        image.setDevicePixelRatio(self.devicePixelRatioF())
        self.picture.setPixmap(QPixmap.fromImage(image))
        page = first.all[self._at]
        text = f"{page.width / POINTS_PER_MM:.0f} × {page.height / POINTS_PER_MM:.0f} mm."
        if first.following:
            text += f" Page {self._at + 1} of {len(first.all)}."
        if first.hides_names:
            text += " Some names have no room."
        self.verdict.setText(text)
        self.back.setEnabled(self._at > 0)
        self.on.setEnabled(self._at < len(first.following))
        self.caption.setPlainText(first.caption)
