"""The dialogs behind the sheet's larger edits. Each gives the new sheet, or None if cancelled."""

from PySide6.QtWidgets import QCheckBox, QComboBox, QWidget

from past_seriation.data.names import counted
from past_seriation.data.sheet import edits
from past_seriation.data.sheet.legend import with_guessed_legend
from past_seriation.data.sheet.pivot import pivot
from past_seriation.data.sheet.rearranging import Uninformative, uninformative
from past_seriation.data.sheet.sheet import Column, Role, Sheet
from past_seriation.gui.dialogs.form import FormDialog
from past_seriation.gui.dialogs.waiting import wait_for


def without_uninformative(parent: QWidget, sheet: Sheet) -> Sheet | None:
    found = wait_for(parent, "Looking through the sheet…", lambda *_: uninformative(sheet))
    dialog = FormDialog(
        parent,
        "Remove uninformative rows and columns",
        "These say little or nothing about the order. To leave them out of a run but keep them in "
        "the sheet, use the filters instead.",
        "Remove",
    )
    choices: list[tuple[QCheckBox, int, list[int]]] = []
    for kind, sides in found.items():
        for side, noun in enumerate(("row", "column")):
            box = QCheckBox(counted(len(sides[side]), noun))
            box.setEnabled(bool(sides[side]))
            box.setChecked(box.isEnabled() and kind is Uninformative.ZEROS)
            dialog.add("" if side else kind, box)
            choices.append((box, side, sides[side]))
    if not dialog.confirmed():
        return None
    doomed: tuple[set[int], set[int]] = set(), set()
    for box, side, places in choices:
        doomed[side].update(places if box.isChecked() else ())
    sheet = edits.take_rows(sheet, edits.others(len(sheet.rows), doomed[0]))
    return edits.take_columns(sheet, edits.others(len(sheet.columns), doomed[1]))


def list_as_matrix(parent: QWidget, sheet: Sheet) -> Sheet | None:
    dialog = FormDialog(
        parent,
        "Long list to matrix",
        "Turn a list with one find in each row into a table of sites and taxa. Group, hard-order "
        "and age columns are carried along.",
        "Convert",
    )
    columns = [Column.from_cells("Row names", (row.name for row in sheet.rows)), *sheet.columns]
    site, taxon, count = QComboBox(), QComboBox(), QComboBox()
    for name, box in (("Sites are in", site), ("Taxa are in", taxon), ("Counts are in", count)):
        box.addItems([column.name for column in columns])
        dialog.add(name, box)
    count.setItemText(0, "None: each row is one find")
    first = 1 if len(sheet.columns) > 1 else 0
    site.setCurrentIndex(first)
    taxon.setCurrentIndex(first + 1)
    if not dialog.confirmed():
        return None
    chosen = [box.currentIndex() for box in (site, taxon, count)]
    counts = columns[chosen[2]] if chosen[2] else None
    carried = [
        column
        for at, column in enumerate(columns)
        if at not in chosen and column.role not in (Role.TAXON, Role.TEXT)
    ]
    return wait_for(
        parent,
        "Making the matrix…",
        lambda *_: with_guessed_legend(
            pivot(columns[chosen[0]], columns[chosen[1]], counts, carried), dict(sheet.legend)
        )[0],
    )
