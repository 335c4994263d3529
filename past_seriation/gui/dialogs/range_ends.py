"""Confidence intervals on the ranges in the sheet's sections. This module is slow to import."""

from functools import partial

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QComboBox, QDoubleSpinBox, QLabel, QWidget

from past_seriation.data.sections.level_lists import sections_with_finds
from past_seriation.data.sections.sections import Sections
from past_seriation.errors import InputError
from past_seriation.figures.definitions.section_ranges import INTERVALS, range_charts
from past_seriation.gui.controls import across, resize_within_screen, tip
from past_seriation.gui.dialogs.form import FormDialog
from past_seriation.gui.jobs import Worker
from past_seriation.gui.plotting.panel import FigurePanel
from past_seriation.gui.plotting.store import SettingsStore
from past_seriation.gui.results.table_view import TablePage
from past_seriation.gui.results.topic import Topic, TopicPage
from past_seriation.gui.selection import Selection
from past_seriation.gui.session import Session
from past_seriation.report.section_tables import range_ends_table

_HINT = (
    "Strauss & Sadler assume that finds are equally likely throughout a range. Marshall assumes "
    "only that the gaps have no trend, and needs many finds. Solow uses the outermost gap alone."
)


class RangeEndsDialog(FormDialog):
    """It follows the sheet for as long as it is open."""

    def __init__(
        self, parent: QWidget, session: Session, selection: Selection, store: SettingsStore
    ) -> None:
        lead = "How far each taxon's range may extend beyond its finds in a section."
        super().__init__(parent, "Range confidence intervals", lead)
        self._session, self._selection, self._worker = session, selection, Worker(self)
        self.interval, self.topic = QComboBox(), Topic()
        for key, (name, _) in INTERVALS.items():
            self.interval.addItem(name, key)
        self.interval.setToolTip(tip(_HINT))
        self.confidence = QDoubleSpinBox(minimum=1, maximum=99.9, decimals=1, value=95, suffix=" %")
        self.confidence.setKeyboardTracking(False)
        fields = QLabel("Confidence"), self.confidence, QLabel("Draw"), self.interval
        self.form.addRow(across(*fields, None))
        self.form.addRow(self.topic)
        self.panel = FigurePanel("range ends", selection, store)
        for signal in (
            self.interval.currentIndexChanged,
            self.confidence.valueChanged,
            session.sheet_changed,
        ):
            signal.connect(self._compute)
        resize_within_screen(self, 980, 680)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._compute()

    def _compute(self) -> None:
        if self.isVisible():
            sheet = self._session.sheet
            self._worker.let_go()
            self._worker.start(lambda *_: sections_with_finds(sheet), self._show, self._fail)

    def _show(self, data: Sections) -> None:
        confidence = self.confidence.value() / 100
        self.panel.show_figures(range_charts(data, confidence, self.interval.currentData()))
        table = partial(range_ends_table, data, confidence)
        self.topic.set_pages(
            [
                TopicPage("chart", "Range chart", None, lambda _: self.panel, lasting=True),
                TopicPage("table", "Table", table, lambda one: TablePage(one, self._selection)),
            ]
        )
        own = [text for text in data.warnings if text not in self._session.sheet.warnings]
        self.topic.banner.say(" ".join(own))

    def _fail(self, error: Exception) -> None:
        if not isinstance(error, InputError):
            raise error
        self.topic.set_pages([], otherwise=str(error))
        self.topic.banner.say("")
