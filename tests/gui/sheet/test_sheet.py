import pytest
from PySide6.QtCore import QLocale, QPoint, Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QApplication, QCheckBox, QDialog, QPushButton

from past_seriation.gui.dialogs.form import FormDialog
from past_seriation.gui.dialogs.messages import FaultDialog
from past_seriation.gui.sheet.area import Block
from past_seriation.gui.sheet.blocks import has_names, parsed
from tests.gui.driving import CONTROL, LEFT, TABLE, message, names


def click(qtbot, header, section, modifier=Qt.KeyboardModifier.NoModifier):
    qtbot.mouseClick(header.viewport(), LEFT, modifier, on_name(header, section))


def on_name(header, section):
    rect = header.section_rect(section)
    return QPoint(rect.center().x(), 10) if header.is_across else QPoint(30, rect.center().y())


def test_typing_beyond_the_edge_grows_the_sheet_and_enter_moves_down(qtbot, opened):
    view = opened.sheet.view
    view.go_to(6, 6)
    qtbot.keyClick(view, "3")
    qtbot.keyClick(QApplication.focusWidget(), Qt.Key.Key_Return)
    qtbot.waitUntil(lambda: opened.session.sheet.shape == (7, 7))
    assert opened.session.sheet.columns[6][6] == "3"
    assert view.currentIndex().row() == 7
    qtbot.keyClick(view, "z", CONTROL)
    assert opened.session.sheet.shape == (6, 6)


def test_an_arrow_key_ends_typing_and_moves_on(qtbot, opened):
    view = opened.sheet.view
    view.go_to(0, 1)
    qtbot.keyClick(view, "4")
    qtbot.keyClick(QApplication.focusWidget(), Qt.Key.Key_Right)
    assert (opened.session.sheet.columns[1][0], view.currentIndex().column()) == ("4", 2)


def test_a_half_typed_cell_is_taken_in_before_a_command(qtbot, opened):
    opened.sheet.view.go_to(0, 1)
    qtbot.keyClick(opened.sheet.view, "7")
    opened.finish_typing()
    assert opened.session.sheet.columns[1][0] == "7"


def test_a_copy_of_the_whole_sheet_has_names_as_text_and_counts_as_numbers(qtbot, opened):
    qtbot.keyClick(opened.sheet.view, "a", CONTROL)
    qtbot.keyClick(opened.sheet.view, "c", CONTROL)
    data = QGuiApplication.clipboard().mimeData()
    assert data.text().splitlines()[:2] == [
        "\tGroup\tUrsus\tEquus\t'=1+1\tBos\tOvis",
        "007\tnorth\t1\t1\t0\t0\t0",
    ]
    assert "&lt;b&gt;" in data.html() and 'sdval="2"' in data.html()
    assert 'sdval="7"' not in data.html()


def test_pasting_an_own_copy_keeps_each_cell_as_typed(opened):
    view, cells = opened.sheet.view, opened.sheet.menus.cells
    view.model().setData(view.model().index(0, 1), "1,50")
    view.select([Block(range(2), range(1, 2))])
    cells.cut()
    assert QGuiApplication.clipboard().text().split()[0] == f"1{QLocale.system().decimalPoint()}5"
    view.go_to(5, 2)
    cells.paste()
    sheet = opened.session.sheet
    assert sheet.columns[1].cells()[:2] == ["", ""]
    assert sheet.columns[2].cells()[5:] == ["1,50", "0"]


def test_one_pasted_cell_fills_the_selection(opened):
    QGuiApplication.clipboard().setText("?\r\n")
    opened.sheet.view.select_columns(1, 1)
    opened.sheet.menus.cells.paste()
    assert opened.session.sheet.columns[1].cells() == ["?"] * 6


def test_a_table_pasted_into_an_empty_sheet_brings_names_and_roles(opened):
    expected = opened.session.sheet
    opened.opener.new()
    QGuiApplication.clipboard().setText(TABLE)
    opened.sheet.menus.cells.paste()
    assert opened.session.sheet == expected


@pytest.mark.parametrize(
    ("text", "block"),
    [
        ('a\t"two\nlines"\r\n1\t\r\n', [["a", "two\nlines"], ["1", ""]]),
        ('"Ursus" sp.\t1\n', [['"Ursus" sp.', "1"]]),
        ("1\n\n2\n", [["1"], [""], ["2"]]),
    ],
)
def test_clipboard_text(text, block):
    assert parsed(text) == block


def test_bare_cells_are_not_taken_for_names():
    assert has_names(parsed("\t1\t2\n1\t0\t1"))
    assert not has_names(parsed("\t1\t1\n1\t\t1"))
    assert not has_names(parsed("x\t?\t0\n1\t0\t1"))


def test_headers_select_tick_move_and_rename(qtbot, opened):
    view, session = opened.sheet.view, opened.session
    header = view.row_header
    click(qtbot, header, 0)
    click(qtbot, header, 2, CONTROL)
    assert view.area().rows == [0, 2]
    qtbot.mouseClick(header.viewport(), LEFT, pos=header.tick_centre(2))
    assert [row.included for row in session.sheet.rows] == [False, True, False, True, True, True]
    qtbot.mousePress(header.viewport(), LEFT, pos=on_name(header, 0))
    qtbot.mouseMove(header.viewport(), on_name(header, 4))
    qtbot.mouseRelease(header.viewport(), LEFT, pos=on_name(header, 4))
    assert names(session.sheet.rows) == ["<b>", "Dune", "Eyot", "007", "Cave", "Fen"]
    assert view.area().rows == [3, 4]
    qtbot.mouseDClick(view.column_header.viewport(), LEFT, pos=on_name(view.column_header, 1))
    editor = QApplication.activePopupWidget()
    qtbot.keyClicks(editor, "Age")
    qtbot.keyClick(editor, Qt.Key.Key_Return)
    assert (session.sheet.columns[1].name, session.sheet.columns[1].role) == ("Age", "age")


def test_a_bad_cell_is_red_counted_explained_and_found(qtbot, opened):
    view, banner = opened.sheet.view, opened.sheet.unusable
    index = view.model().index(1, 3)
    view.model().setData(index, "<i>")
    qtbot.waitUntil(banner.isVisible)
    assert banner.message.text().startswith("1 red cell")
    colour = view.viewport().grab().toImage().pixelColor(view.visualRect(index).topLeft())
    assert colour.red() > colour.blue() + 40
    assert "&lt;b&gt;, =1+1: “&lt;i&gt;” is text" in index.data(Qt.ItemDataRole.ToolTipRole)
    banner.findChild(QPushButton).click()
    assert view.currentIndex() == index


def test_square_mode_fills_the_presences(opened):
    view = opened.sheet.view
    opened.menus.actions["squares"].trigger()
    image = view.viewport().grab().toImage()
    present, absent = (view.visualRect(view.model().index(0, at)) for at in (1, 3))
    assert present.width() == present.height()
    assert image.pixelColor(present.center()) == view.palette().text().color()
    assert image.pixelColor(absent.center()) == view.palette().base().color()


def test_find(qtbot, opened):
    bar, view = opened.sheet.find_bar, opened.sheet.view
    qtbot.keyClick(view, "f", CONTROL)
    qtbot.keyClicks(bar.field, "south")
    qtbot.keyClick(bar.field, Qt.Key.Key_Return)
    assert (bar.count.text(), view.currentIndex().row()) == ("2 of 3", 3)
    bar.field.setText("ovis")
    assert view.area().columns == [5]


def trigger(window, words):
    next(a for a in window.sheet.view.actions() if words in a.text().replace("&", "")).trigger()


@pytest.mark.parametrize("pasted", ["", "1"])
def test_every_command_copes_with_a_sheet_that_holds_next_to_nothing(window, user, pasted):
    window.opener.new()
    QGuiApplication.clipboard().setText(pasted)
    window.sheet.menus.cells.paste()
    start = window.session.sheet
    user.picks("nowhere.csv")
    for entry in window.sheet.view.actions():
        user.handles(QDialog, lambda dialog: dialog.accept())
        window.sheet.view.selectAll()
        entry.trigger()
        user.expected.clear()
        message(window)
        if editor := QApplication.activePopupWidget():
            editor.close()
        assert not window.findChild(FaultDialog)
        window.session.edit_sheet("reset", start)


def test_removing_singletons(opened, user):
    def choose(dialog):
        boxes = [box for box in dialog.findChildren(QCheckBox) if box.isEnabled()]
        assert [box.text() for box in boxes] == ["2 rows"]
        boxes[0].click()
        dialog.accept()

    user.handles(FormDialog, choose)
    trigger(opened, "uninformative")
    assert names(opened.session.sheet.rows) == ["007", "<b>", "Cave", "Dune"]


def test_a_long_list_becomes_a_matrix(window, user):
    window.opener.new()
    cells = window.sheet.menus.cells
    QGuiApplication.clipboard().setText("id\tsite\ttaxon\n1\tA\tBos\n2\tB\tBos\n3\tB\tOvis")
    cells.paste()
    user.handles(FormDialog, FormDialog.accept)
    trigger(window, "Long list")
    sheet = window.session.sheet
    assert (names(sheet.rows), names(sheet.columns)) == (["A", "B"], ["Bos", "Ovis"])
    assert sheet.columns[1].cells() == ["0", "1"]
