"""The dialogs for a figure's graph settings and for exporting every figure."""

from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QFontDatabase, QImage, QPixmap
from PySide6.QtWidgets import (
    QBoxLayout,
    QCheckBox,
    QDialogButtonBox,
    QGridLayout,
    QLabel,
    QLineEdit,
    QWidget,
)

from past_seriation.data.names import counted
from past_seriation.figures import catalogue, export
from past_seriation.figures.drawing.page import POINTS_PER_MM, Page, on_paper
from past_seriation.figures.figure import Figure
from past_seriation.figures.settings import (
    BOUNDS,
    COLOUR_MAPS,
    WORDS,
    GraphSettings,
)
from past_seriation.gui.controls import across, boxed, down, label, tip
from past_seriation.gui.dialogs.form import FormDialog
from past_seriation.gui.dialogs.messages import CANCEL, ask, reporting
from past_seriation.gui.dialogs.waiting import wait_for
from past_seriation.gui.fields import Choice, Count, Editor, Number, Tick
from past_seriation.gui.files.choosing import folder_to_write
from past_seriation.gui.jobs import Worker
from past_seriation.gui.plotting.store import SettingsStore
from past_seriation.posterior.ordering import Ordering

_PREVIEW = 420, 380
_SWITCHES = {
    "title": "Title",
    "notes": "Notes",
    "legend": "Legend",
    "axis_labels": "Axis labels",
    "site_names": "Site names",
    "taxon_names": "Taxon names",
}


class _Words(Editor):
    def __init__(self, usual: str) -> None:
        self.box = QLineEdit(placeholderText=usual, maxLength=200)
        super().__init__(self.box)
        self.box.textEdited.connect(lambda text: self.edited.emit(text.strip()))

    def _show(self, value: str) -> None:
        self.box.setText(value)


class SettingsDialog(FormDialog):
    """The settings, beside a preview of the exported page."""

    def __init__(self, parent: QWidget, figure: Figure, settings: GraphSettings) -> None:
        lead = "Size, text size and resolution apply to exports and copies; the rest on screen too."
        super().__init__(parent, "Graph settings", lead, "OK")
        self._figure, self._worker = figure, Worker(self)
        self.settings = settings
        self.fields: dict[str, Editor] = {}
        self._add_fields()
        self.form.setVerticalSpacing(6)
        self.preview = QLabel(alignment=Qt.AlignmentFlag.AlignCenter)
        self.preview.setFixedSize(*_PREVIEW)
        self.verdict = label()
        self.verdict.setAlignment(Qt.AlignmentFlag.AlignHCenter | Qt.AlignmentFlag.AlignTop)
        self.verdict.setFixedSize(_PREVIEW[0], 3 * self.fontMetrics().lineSpacing())
        outer = self.layout()
        assert isinstance(outer, QBoxLayout)
        outer.removeItem(self.form)
        self.form.setParent(None)
        outer.insertLayout(1, across(self.form, down(self.preview, self.verdict), spacing=16))
        defaults = self.buttons.addButton(QDialogButtonBox.StandardButton.RestoreDefaults)
        defaults.clicked.connect(lambda: self._show(GraphSettings()))
        self._show(settings)

    def accept(self) -> None:
        if typing := self.focusWidget():  # A number counts only once its box is left.
            typing.clearFocus()
        super().accept()

    def _add_fields(self) -> None:
        fonts = sorted({name.split(" [")[0] for name in QFontDatabase.families()})
        maps = {name: name.title() for name in COLOUR_MAPS} | {"grey": "Greyscale"}
        fits = "Automatic makes room for every name."
        for name, title, field, hint in (
            ("width", "Width (mm)", Count(*BOUNDS["width"], "Automatic", True), fits),
            ("height", "Height (mm)", Count(*BOUNDS["height"], "Automatic", True), fits),
            ("font", "Font", Choice({"": "Default"} | {font: font for font in fonts}), ""),
            (
                "font_size",
                "Text size (pt)",
                Number(*BOUNDS["font_size"], 0.5),
                "Names are a little smaller.",
            ),
            ("dpi", "PNG resolution (dpi)", Count(*BOUNDS["dpi"]), "A very large page gets less."),
            ("colours", "Colours", Choice(maps), "All can be read by the colour-blind."),
        ):
            self.add(title, self._tied(name, field), hint)
        plot = self._figure.plots[0]
        words = {
            "title_text": ("Title", self._figure.title),
            "x_text": ("Label below", plot.x.label),
            "y_text": ("Label at the left", plot.y.label),
        }
        for name in WORDS[: 2 if len(self._figure.plots) > 1 else 3]:
            title, usual = words[name]
            self.add(title, self._tied(name, _Words(usual)), "Your own words, such as “Age (Ma)”.")
        switches = QGridLayout()
        switches.setContentsMargins(0, 0, 0, 0)
        for at, (name, title) in enumerate(_SWITCHES.items()):
            switches.addWidget(self._tied(name, Tick(title)), at % 3, at // 3)
        self.form.addRow(boxed(switches))
        self.for_all = QCheckBox("Use for every figure")
        self.for_all.setToolTip(tip("Other figures get the same look, and keep their own words."))
        self.form.addRow(self.for_all)

    def _tied(self, name: str, field: Editor) -> Editor:
        self.fields[name] = field
        field.edited.connect(partial(self._change, name))
        return field

    def _show(self, settings: GraphSettings) -> None:
        self.settings = settings
        for name, field in self.fields.items():
            value = getattr(settings, name)
            field.show_value(round(value) if isinstance(field, Count) and value else value)
        self._draw()

    def _change(self, name: str, value: Any) -> None:
        self.settings = replace(self.settings, **{name: value})
        self._draw()

    def _draw(self) -> None:
        figure, settings, ratio = self._figure, self.settings, self.devicePixelRatioF()

        def work(*_: object) -> tuple[Page, QImage]:
            page = on_paper(figure, settings)
            # Drawn at twice the size and scaled down, so that small cells blend evenly.
            scale = 2 * ratio * min(_PREVIEW[0] / page.width, _PREVIEW[1] / page.height)
            image = export.picture(page, dpi=72 * scale)
            return page, image.scaledToWidth(
                image.width() // 2, Qt.TransformationMode.SmoothTransformation
            )

        self._worker.start(work, self._drawn)

    def _drawn(self, result: tuple[Page, QImage]) -> None:
        page, image = result
        image.setDevicePixelRatio(self.devicePixelRatioF())
        self.preview.setPixmap(QPixmap.fromImage(image))
        text = f"{page.width / POINTS_PER_MM:.0f} × {page.height / POINTS_PER_MM:.0f} mm."
        if page.hides_names:
            text += " Some names have no room: enlarge the page, or turn the names off."
        self.verdict.setText(text)


def ask_export_all(parent: QWidget, ordering: Ordering, store: SettingsStore) -> None:
    """Ask for the formats and a folder, and write every figure there."""
    title = "Export all figures"
    keys = [entry.key for entry in catalogue.entries(ordering) if entry.is_exported]
    lead = (
        f"Save the run's {counted(len(keys), 'figure')} in a folder, each with its graph settings."
    )
    dialog = FormDialog(parent, title, lead, "Choose folder…")
    ticks = {name: QCheckBox(text) for name, text in export.FORMATS.items()}
    ticks["pdf"].setChecked(True)
    for tick in ticks.values():
        dialog.form.addRow(tick)
        tick.toggled.connect(
            lambda: dialog.ok.setEnabled(any(t.isChecked() for t in ticks.values()))
        )
    if not dialog.confirmed():
        return
    formats = [name for name, tick in ticks.items() if tick.isChecked()]
    if (folder := folder_to_write(parent, title)) is None:
        return
    there = sum((folder / f"{key}.{name}").exists() for key in keys for name in formats)
    question = f"This would replace {counted(there, 'file')} in {folder}."
    if there and ask(parent, title, question, "Replace", CANCEL) == CANCEL:
        return
    with reporting(parent, "The figures cannot be saved"):
        work = partial(export.export_all, ordering, folder, formats, store.plain())
        wait_for(parent, "Saving the figures…", work)
