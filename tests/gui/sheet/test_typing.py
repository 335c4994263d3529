import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from past_seriation.data.sheet.sheet import Role
from past_seriation.gui.dialogs.form import FormDialog
from past_seriation.gui.sheet.codes import CodeList
from tests.gui.driving import CONTROL, LEFT, names

KEYS = {"\t": Qt.Key.Key_Tab, "\n": Qt.Key.Key_Return, ">": Qt.Key.Key_Right, "<": Qt.Key.Key_Left}


def type_in(qtbot, window, text):
    window.sheet.view.setFocus()
    for key in text:
        qtbot.keyClick(QApplication.focusWidget(), KEYS.get(key, key))
        QApplication.processEvents()


def cursor(view):
    return view.currentIndex().row(), view.currentIndex().column()


@pytest.mark.parametrize(
    "typed",
    [
        "Site\tBos\tSus\nA\t1\t0\n7\tx\t2\n",
        "\tBos\tSus\nA\t1\t0\n7\tx\t2\n",
        ">Bos>Sus\n<<A>1>0\n<7>x>2\n",
    ],
    ids=["corner", "blank corner", "arrows"],
)
def test_names_typed_into_the_first_row_and_column_become_names(qtbot, window, typed):
    window.opener.new()
    assert window.sheet.hint.isVisible()
    type_in(qtbot, window, typed)
    sheet = window.session.sheet
    assert (names(sheet.rows), names(sheet.columns)) == (["A", "7"], ["Bos", "Sus"])
    assert [column.cells() for column in sheet.columns] == [["1", "x"], ["0", "2"]]
    assert not window.sheet.hint.isVisible()


@pytest.mark.parametrize(
    ("typed", "rows", "columns"),
    [
        ("Cave\t1\t0\nDune\t0\t1\n", ["Cave", "Dune"], {"B": ["1", "0"], "C": ["0", "1"]}),
        ("Grave\t1\t2\n7\t0\t1\n", ["7"], {"1": ["0"], "2": ["1"]}),
        ("Hauta\tBos\nCave\t1\n", ["Cave"], {"Hauta": [""], "Bos": ["1"]}),
        ("1\t0\n0\t1\n", ["1", "2"], {"A": ["1", "0"], "B": ["0", "1"]}),
    ],
    ids=["no headings", "numbered types", "unknown corner", "no names"],
)
def test_other_ways_to_begin_lose_nothing(qtbot, window, typed, rows, columns):
    window.opener.new()
    type_in(qtbot, window, typed)
    sheet = window.session.sheet
    assert (names(sheet.rows), {c.name: c.cells() for c in sheet.columns}) == (rows, columns)


def test_a_table_that_is_just_begun_shows_no_error(qtbot, window):
    window.opener.new()
    for typed in ("", "Site\tBos\tSus\nA\t1\t0\n"):
        type_in(qtbot, window, typed)
        with qtbot.waitSignal(window.checker.checked):
            window.session.changed.emit()
        assert window.checker.latest.problem and not window.panel.problem.isVisible()


def test_enter_returns_to_where_the_tabs_began_and_ctrl_end_goes_to_the_last_cell(qtbot, opened):
    view = opened.sheet.view
    view.go_to(1, 2)
    type_in(qtbot, opened, "4\t\t5\n")
    assert cursor(view) == (2, 2)
    qtbot.keyClick(view, Qt.Key.Key_End, CONTROL)
    assert cursor(view) == (5, 5)


def test_a_click_on_the_role_changes_it(qtbot, opened):
    header = opened.sheet.view.column_header
    qtbot.mouseClick(header.viewport(), LEFT, pos=header.role_rect(2).center())
    menu = QApplication.activePopupWidget()
    assert [entry.text() for entry in menu.actions() if entry.isChecked()] == ["Taxon"]
    next(entry for entry in menu.actions() if entry.text() == "Text").trigger()
    menu.close()
    assert opened.session.sheet.columns[2].role is Role.TEXT


def test_typed_codes_are_given_a_meaning(qtbot, opened, user):
    opened.sheet.view.go_to(0, 1)
    type_in(qtbot, opened, "cf.\n")
    qtbot.waitUntil(opened.sheet.unusable.isVisible)

    def choose(dialog):
        box = dialog.findChild(CodeList).fields["cf."].box
        assert box.currentText() == "Missing"
        box.setCurrentText("Present")
        dialog.accept()

    user.handles(FormDialog, choose)
    next(a for a in opened.sheet.view.actions() if a.text() == "Co&des…").trigger()
    assert opened.session.sheet.legend == (("cf.", "present"),)
    qtbot.waitUntil(lambda: not opened.sheet.unusable.isVisible())
