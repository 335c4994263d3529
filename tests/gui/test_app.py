import subprocess
import sys
from collections import Counter

from PySide6.QtCore import QUrl
from PySide6.QtGui import QAction

from past_seriation import resources
from past_seriation.gui.app import show_faults_in
from past_seriation.gui.dialogs.manual import Manual
from past_seriation.gui.dialogs.messages import FaultDialog, TextDialog

START = """
import pathlib, sys
from PySide6.QtCore import QSettings
from past_seriation.gui import app

folder = pathlib.Path(sys.argv[1])
QSettings.setDefaultFormat(QSettings.Format.IniFormat)
QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, str(folder))
application = app.make_application()
window = app.MainWindow(folder)
window.show()
application.processEvents()
print(*{"numba", "scipy", "pyqtgraph", "openpyxl"} & sys.modules.keys())
"""


RACE = """
import sys
from PySide6 import QtWidgets
from past_seriation.gui import app, jobs

application = app.make_application()
names = "QDateTimeEdit QFontDialog QGraphicsView QLCDNumber QMdiArea QSlider QWizard".split()
wanted = [""]

def look_up(*_):
    for wanted[0] in names:
        getattr(QtWidgets, wanted[0])

worker = jobs.Worker(application)
worker.start(look_up, print)
while jobs.any_running():
    vars(QtWidgets).get(wanted[0], object)()
"""


def test_widgets_can_be_made_while_a_job_first_uses_their_classes():
    done = subprocess.run([sys.executable, "-c", RACE], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


def test_the_window_shows_before_the_slow_libraries_are_imported(tmp_path):
    done = subprocess.run([sys.executable, "-c", START, tmp_path], capture_output=True, text=True)
    assert (done.returncode, done.stdout.strip()) == (0, ""), done.stderr


def test_an_unexpected_error_is_shown_once(qtbot, window, monkeypatch):
    monkeypatch.setattr(sys, "excepthook", sys.excepthook)
    show_faults_in(window)
    monkeypatch.setattr(window.opener, "_take", lambda _: {}["lost key"])
    for _ in range(2):
        window.menus.actions["new"].trigger()
    qtbot.waitUntil(lambda: bool(window.findChildren(FaultDialog)))
    qtbot.wait(20)
    (dialog,) = window.findChildren(FaultDialog)
    assert "KeyError: 'lost key'" in dialog.text.toPlainText()


def test_no_two_actions_share_a_shortcut(opened):
    keys = Counter(key.toString() for a in opened.findChildren(QAction) for key in a.shortcuts())
    assert max(keys.values()) == 1


def test_the_manual_follows_links_to_pages_and_headings(window, tmp_path, monkeypatch):
    (tmp_path / "first-seriation.md").write_text("# Start\n\n[On](other.md#far-down)")
    (tmp_path / "other.md").write_text("# Other\n\n" + "Text.\n\n" * 200 + "## Far down\n")
    monkeypatch.setattr(resources, "manual_folder", lambda: tmp_path)
    window.menus.actions["manual"].trigger()
    manual = window.findChild(Manual)
    assert manual.page.toPlainText().startswith("Start")
    manual.page.anchorClicked.emit(QUrl("other.md#far-down"))
    assert manual.contents.currentItem().text() == "Other"
    assert manual.page.verticalScrollBar().value() > 1000


def test_about_says_what_to_cite(window):
    window.menus.actions["about"].trigger()
    text = window.findChild(TextDialog).text.toPlainText()
    assert "Puolamäki" in text and "Halekoh" in text
