"""Calibrating the sheet's radiocarbon dates. This module is slow to import."""

from functools import partial

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QComboBox, QDialogButtonBox, QLabel, QSpinBox, QWidget

from past_seriation.data.dates.radiocarbon import CURVES, MARINE_CURVE, Measurement
from past_seriation.errors import InputError
from past_seriation.figures.catalogue import FigureEntry
from past_seriation.figures.definitions.calibration import date_figure, dates_figure
from past_seriation.formats.rows import Rows, write_workbook
from past_seriation.gui.controls import across, button, resize_within_screen, tip
from past_seriation.gui.dialogs.form import FormDialog
from past_seriation.gui.dialogs.messages import reporting
from past_seriation.gui.dialogs.waiting import wait_for
from past_seriation.gui.files.choosing import file_to_write
from past_seriation.gui.jobs import Worker
from past_seriation.gui.plotting.panel import FigurePanel
from past_seriation.gui.plotting.store import SettingsStore
from past_seriation.gui.results.commands import WORKBOOK
from past_seriation.gui.results.table_view import TablePage
from past_seriation.gui.results.topic import Topic, TopicPage
from past_seriation.gui.selection import Selection
from past_seriation.gui.session import Session
from past_seriation.report.calibration import (
    YEAR_SCALES,
    Calibration,
    calibration,
    calibration_table,
)

_TITLE = "Radiocarbon calibration"
_MOST_RESERVOIR = 5000


class CalibrationDialog(FormDialog):
    """It follows the sheet for as long as it is open."""

    def __init__(
        self, parent: QWidget, session: Session, selection: Selection, store: SettingsStore
    ) -> None:
        super().__init__(
            parent,
            _TITLE,
            "Each date of the sheet, calibrated by itself. The curve and ΔR chosen here serve the "
            "rows that give none of their own, in this window only.",
        )
        self._session, self._selection, self._worker = session, selection, Worker(self)
        self.found: Calibration | None = None
        self.curve, self.unit, self.topic = QComboBox(), QComboBox(), Topic()
        self.curve.addItems(list(CURVES))
        for key, scale in YEAR_SCALES.items():
            self.unit.addItem(scale.label, key)
        self.delta_r, self.delta_r_error = (
            QSpinBox(minimum=least, maximum=_MOST_RESERVOIR) for least in (-_MOST_RESERVOIR, 0)
        )
        for box in (self.delta_r, self.delta_r_error):
            box.setKeyboardTracking(False)
        fields: list[QWidget] = []
        for name, field, hint in (
            ("Curve", self.curve, "IntCal20 in the north, SHCal20 in the south, Marine20 at sea."),
            ("ΔR", self.delta_r, "The local marine reservoir correction, in years."),
            ("±", self.delta_r_error, "One standard deviation of ΔR."),
            ("Ages in", self.unit, "cal BP counts back from 1950, and b2k from 2000."),
        ):
            field.setToolTip(tip(hint))
            fields += [QLabel(name), field]
        self.form.addRow(across(*fields, None))
        self.form.addRow(self.topic)
        self.panel = FigurePanel("calibration", selection, store)
        self._save = button("Save as .xlsx…", self._write)
        self.buttons.addButton(self._save, QDialogButtonBox.ButtonRole.ActionRole)
        for signal in (
            *(box.currentIndexChanged for box in (self.curve, self.unit)),
            *(box.valueChanged for box in (self.delta_r, self.delta_r_error)),
            session.sheet_changed,
        ):
            signal.connect(self._calibrate)
        resize_within_screen(self, 980, 640)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._calibrate()

    def _calibrate(self) -> None:
        if not self.isVisible():
            return
        curve = self.curve.currentText()
        reservoir = (self.delta_r, self.delta_r_error)
        for box in reservoir:
            box.setEnabled(curve == MARINE_CURVE)
        offset, error = (box.value() * box.isEnabled() for box in reservoir)
        otherwise = Measurement(0, 0, curve, offset, error)
        sheet, scale = self._session.sheet, YEAR_SCALES[self.unit.currentData()]
        self._worker.let_go()
        self._worker.start(lambda *_: calibration(sheet, otherwise, scale), self._show, self._fail)

    def _show(self, found: Calibration) -> None:
        self.found = found
        table = partial(calibration_table, found)
        pages = [TopicPage("table", "Table", table, lambda t: TablePage(t, self._selection))]
        single = [
            FigureEntry(f"date_{at + 1}", name, partial(date_figure, found, at), "date")
            for at, name in enumerate(found.names)
            if found.dates[at].calibrated
        ]
        if single:
            every = FigureEntry("calibrated_dates", "All dates", partial(dates_figure, found))
            self.panel.show_figures((every, *single))
            pages.append(TopicPage("curves", "Curves", None, lambda _: self.panel, lasting=True))
        self.topic.set_pages(pages)
        more = len(found.warnings) - 1
        rest = f" The Note column has {more:,} more." if more > 0 else ""
        self.topic.banner.say("".join(found.warnings[:1]) + rest)
        self._save.setEnabled(True)

    def _fail(self, error: Exception) -> None:
        if not isinstance(error, InputError):
            raise error
        self.found = None
        self.topic.set_pages([], otherwise=str(error))
        self.topic.banner.say("")
        self._save.setEnabled(False)

    def _write(self) -> None:
        assert self.found is not None
        table = calibration_table(self.found)
        sheets: list[tuple[str, Rows]] = [
            (table.title, [table.headings, *table.rows()]),
            ("Notes", [(table.note,)]),
        ]
        if target := file_to_write(self, _TITLE, "calibrated", WORKBOOK):
            with reporting(self, "Cannot save"):
                wait_for(self, "Saving…", lambda *_: write_workbook(target[0], sheets))
