import subprocess
import sys
import threading

import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent

from past_seriation import resources
from past_seriation.data.sheet import edits
from past_seriation.formats import reading
from past_seriation.formats.writing import FORMATS
from past_seriation.gui.dialogs.simulation import SimulationDialog
from past_seriation.gui.dialogs.waiting import WaitingDialog
from past_seriation.gui.files.choosing import recent_files
from past_seriation.gui.files.import_dialog import ImportDialog
from past_seriation.project.file import load_project
from tests.gui.driving import LEFT, TABLE, message, names, run, wait_for_results


def edit(window, text="9"):
    window.session.edit_sheet("typing", edits.with_block(window.session.sheet, 0, 1, [[text]]))


@pytest.mark.parametrize(("which", "shape"), [(0, (60, 74)), (1, (59, 70))])
def test_an_example_opens_from_the_welcome_page_without_questions(qtbot, window, which, shape):
    assert not window.menus.actions["run"].isEnabled()
    qtbot.mouseClick(window.welcome.examples[which], LEFT)
    assert window.session.sheet.shape == shape
    assert not window.session.sheet.warnings
    assert window.session.settings.model == resources.examples()[which].model
    assert window.menus.actions["run"].isEnabled()


def test_a_dropped_file_opens_and_is_remembered(qtbot, window, table_file):
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(table_file)])
    plain = Qt.KeyboardModifier.NoModifier
    window.dropEvent(QDropEvent(QPointF(), Qt.DropAction.CopyAction, data, LEFT, plain))
    qtbot.waitUntil(lambda: recent_files() == [table_file])
    qtbot.waitUntil(lambda: window.panel.counts.text() == "6 sites × 5 taxa")


@pytest.mark.parametrize(
    ("name", "content"),
    [("empty.csv", b""), ("cut.xlsx", b"PK\x03\x04<b>"), ("cut.seriation", b"PK"), ("gone", None)],
)
def test_an_unreadable_file_leaves_the_open_data_alone(opened, tmp_path, name, content):
    edit(opened)
    sheet = opened.session.sheet
    if content is not None:
        (tmp_path / name).write_bytes(content)
    opened.opener.open(tmp_path / name)
    assert name in message(opened)
    assert opened.session.sheet is sheet


def test_a_slow_file_is_read_on_another_thread_and_can_be_cancelled(
    opened, table_file, user, monkeypatch
):
    sheet, threads = opened.session.sheet, []

    def slow(_source, _options, _report, stop):
        threads.append(threading.current_thread())
        stop.wait()

    monkeypatch.setattr(reading.Source, "read", slow)
    user.handles(WaitingDialog, WaitingDialog.reject)
    opened.opener.open(table_file)
    assert opened.session.sheet is sheet and not message(opened)
    assert threads != [threading.main_thread()]


def test_the_import_dialog_previews_each_choice(qtbot, window, table_file, user):
    def choose(dialog):
        assert dialog.size_label.text() == "6 sites × 5 taxa, and 1 other column"
        dialog.view.column_header.tick_toggled.emit(1)
        qtbot.waitUntil(dialog.ok.isEnabled)
        assert dialog.size_label.text() == "6 sites × 4 taxa, and 2 other columns"
        dialog.fields["header_row"].box.setValue(99)
        qtbot.waitUntil(dialog.error.isVisible)
        assert not dialog.ok.isEnabled()
        dialog.fields["header_row"].box.setValue(1)
        qtbot.waitUntil(dialog.ok.isEnabled)
        dialog.view.column_header.tick_toggled.emit(2)
        qtbot.waitUntil(dialog.ok.isEnabled)
        dialog.ok.click()

    user.picks(table_file)
    user.handles(ImportDialog, choose)
    window.menus.actions["import"].trigger()
    assert [column.role for column in window.session.sheet.columns[1:3]] == ["taxon", "text"]
    assert window.session.document.origin.options.ignore_columns == ("Equus",)


def test_a_doubtful_file_asks_and_its_warnings_are_shown(window, shared_data, user):
    user.handles(ImportDialog, ImportDialog.accept)
    window.opener.open(shared_data / "excel" / "D1.xlsx")
    assert window.session.sheet.warnings[0][:40] in window.sheet.warnings.message.text()
    assert window.sheet.warnings.isVisible()


@pytest.mark.parametrize("form", FORMATS, ids=lambda form: form.key)
def test_save_as_any_format_says_first_what_it_cannot_hold(opened, tmp_path, user, form):
    opened.session.edit_sheet(
        "untick", edits.change_rows(opened.session.sheet, [0], included=False)
    )
    user.picks(tmp_path / "copy", form.label)
    user.answers("Cancel")
    assert not opened.saver.save_as()
    assert "tick" in user.read[0] and not list(tmp_path.glob("copy*"))
    user.answers("Save anyway")
    assert opened.saver.save_as()
    assert "Cave" in names(reading.read_sheet(tmp_path / f"copy{form.suffix}").rows)
    assert opened.session.document.is_modified


def test_a_typed_txt_suffix_means_plain_text(opened, tmp_path, user):
    user.answers("Save anyway")
    user.picks(tmp_path / "plain.txt", "Project")
    assert opened.saver.save_as()
    assert "\tUrsus\t" in (tmp_path / "plain.txt").read_text("utf-8")


def test_closing_asks_and_never_writes_over_the_imported_file(opened, table_file, tmp_path, user):
    edit(opened)
    assert "*" in opened.windowTitle()
    user.answers("Cancel")
    assert not opened.close()
    user.answers("Save")
    user.picks(tmp_path / "work", "Project")
    assert opened.close()
    assert load_project(tmp_path / "work.seriation").sheet.columns[1][0] == "9"
    assert table_file.read_text("utf-8") == TABLE


def test_a_failed_save_keeps_the_window_open(opened, tmp_path, user):
    edit(opened)
    user.answers("Save")
    user.picks(tmp_path / "no such folder" / "work", "Project")
    assert not opened.close()
    assert "Cannot save" in message(opened)


def test_a_project_reopens_with_its_runs(qtbot, opened, make_window, tmp_path, user):
    first = run(qtbot, opened)
    user.picks(tmp_path / "work", "Project")
    assert opened.saver.save() and not opened.session.document.is_modified
    other = make_window()
    other.opener.open(tmp_path / "work.seriation")
    wait_for_results(qtbot, other)
    assert (other.session.shown.ordering.draws.rank == first.ordering.draws.rank).all()
    assert not other.session.document.is_modified


CRASH = """
import os, pathlib, sys
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication
from past_seriation.data.sheet import edits
from past_seriation.gui.files.recovery import Recovery
from past_seriation.gui.session import Session

application, session, root = QApplication(), Session(), pathlib.Path(sys.argv[1])
recovery = Recovery(session, root)
session.edit_sheet("typing", edits.with_block(session.sheet, 0, 0, [["rescued"]]))
watch = QTimer(interval=20)
watch.timeout.connect(lambda: any(root.glob("*/[!.]*.unsaved")) and os._exit(9))
watch.start()
application.exec()
"""


def test_work_is_recovered_after_a_crash_but_not_from_a_living_window(make_window, tmp_path, user):
    root = tmp_path / "recovery"
    assert subprocess.run([sys.executable, "-c", CRASH, root], timeout=120).returncode == 9
    first, second = make_window(), make_window()
    user.answers("Recover")
    first.opener.offer_recovery(first.recovery)
    assert first.session.sheet.columns[0][0] == "rescued"
    assert first.session.document.is_modified
    assert len(list(root.glob("*/*.unsaved"))) == 1
    assert not list(second.recovery.orphans())
    user.answers("Don't save")
    assert first.close()
    assert not list(root.glob("*/*"))


def test_simulate(window, user):
    def choose(dialog):
        dialog.boxes["sites"].setValue(12)
        dialog.ok.click()

    user.handles(SimulationDialog, choose)
    window.menus.actions["simulate"].trigger()
    assert window.session.sheet.shape == (12, 101)
