"""The dialog for exporting every figure."""

from functools import partial

from PySide6.QtWidgets import QCheckBox, QWidget

from past_seriation.data.names import counted
from past_seriation.figures import catalogue, export
from past_seriation.figures.settings import EVERY_FIGURE
from past_seriation.gui.dialogs.form import FormDialog
from past_seriation.gui.dialogs.messages import CANCEL, ask, reporting
from past_seriation.gui.dialogs.waiting import wait_for
from past_seriation.gui.fields import Choice
from past_seriation.gui.files.choosing import folder_to_write
from past_seriation.gui.plotting.settings_dialog import CUSTOM, PAGE_TITLES, on_page, page_name
from past_seriation.gui.plotting.store import SettingsStore
from past_seriation.posterior.ordering import Ordering


def ask_export_all(parent: QWidget, ordering: Ordering, store: SettingsStore) -> None:
    """Ask for the formats and a folder, and write every figure there."""
    title = "Export all figures"
    keys = [entry.key for entry in catalogue.entries(ordering) if entry.is_exported]
    lead = f"Save the run's {counted(len(keys), 'figure')} in a folder, with their captions."
    dialog = FormDialog(parent, title, lead, "Choose folder…")
    look = store.of(EVERY_FIGURE)
    present = page_name(look)
    page = Choice(
        {name: text for name, text in PAGE_TITLES.items() if name != CUSTOM or name == present}
    )
    page.show_value(present)
    chosen = [look]
    page.edited.connect(lambda name: chosen.append(on_page(look, name)))
    dialog.add("Page", page, "It joins the graph settings. A figure's Settings… has the rest.")
    ticks = {name: QCheckBox(text) for name, text in export.FORMATS.items()}
    ticks["pdf"].setChecked(True)
    for tick in ticks.values():
        dialog.form.addRow("Formats" if tick is ticks["svg"] else "", tick)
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
    if chosen[-1] != look:
        store.edit_all(EVERY_FIGURE, chosen[-1])
    with reporting(parent, "The figures cannot be saved"):
        work = partial(export.export_all, ordering, folder, formats, store.plain())
        wait_for(parent, "Saving the figures…", work)
