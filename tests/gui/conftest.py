import threading
from functools import partial

import pytest
from PySide6.QtCore import QEvent, QSettings, QTimer
from PySide6.QtWidgets import QApplication, QFileDialog, QMessageBox

from past_seriation.gui import jobs
from past_seriation.gui.dialogs.waiting import WaitingDialog
from past_seriation.gui.window import MainWindow
from tests.gui.driving import PATIENCE, TABLE


@pytest.fixture(autouse=True)
def private_settings(qapp, tmp_path):
    """Keeps the user's own settings out of reach."""
    qapp.setOrganizationName("past-seriation-tests")
    QSettings.setDefaultFormat(QSettings.Format.IniFormat)
    QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, str(tmp_path / "ini"))
    yield
    qapp.clipboard().clear()


@pytest.fixture(autouse=True)
def no_leaked_threads():
    before = set(threading.enumerate())
    yield
    assert jobs.stop_all(120_000), "a job outlived its test"
    # Python lists each Qt thread that it has met as a daemon, and never learns of its end.
    assert not [thread for thread in set(threading.enumerate()) - before if not thread.daemon]


@pytest.fixture
def qtbot(qtbot):
    """It waits long enough for a busy machine, where its own five seconds are too few."""
    for name in ("waitUntil", "waitSignal", "waitExposed"):
        setattr(qtbot, name, partial(getattr(qtbot, name), timeout=PATIENCE))
    return qtbot


@pytest.fixture
def make_window(qtbot, tmp_path):
    made, watchdog = [], QTimer(interval=10_000)
    watchdog.timeout.connect(partial(_fail_unanswered_dialog, []))
    watchdog.start()

    def make():
        window = MainWindow(tmp_path / "recovery")
        window.showNormal()
        window.resize(1366, 740)
        window.activateWindow()
        qtbot.waitUntil(window.isActiveWindow)
        made.append(window)
        return window

    yield make
    watchdog.stop()
    for window in made:
        window.runner.abandon()
        window.recovery.close()
        window.hide()
        window.deleteLater()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)


def _fail_unanswered_dialog(seen):
    """A dialog that stays open for several rounds would hang the test."""
    dialog = QApplication.activeModalWidget()
    seen.append(dialog)
    if dialog and not isinstance(dialog, WaitingDialog) and seen.count(dialog) > 2:
        dialog.done(0)
        raise AssertionError(f"nobody answered “{dialog.windowTitle()}”")


@pytest.fixture
def window(make_window):
    return make_window()


@pytest.fixture
def table_file(tmp_path):
    path = tmp_path / "finds.tsv"
    path.write_text(TABLE, encoding="utf-8")
    return path


@pytest.fixture
def opened(window, table_file):
    window.opener.open(table_file)
    return window


@pytest.fixture
def user(qapp, monkeypatch):
    """Answers the dialogs that the test expects, in turn."""
    user = _User(monkeypatch)
    yield user
    user.timer.stop()
    assert not user.expected, "an expected dialog never appeared"


class _User:
    def __init__(self, monkeypatch):
        self._monkeypatch = monkeypatch
        self.expected, self.read = [], []
        self.timer = QTimer(interval=5)
        self.timer.timeout.connect(self._look)
        self.timer.start()

    def handles(self, kind, act):
        self.expected.append((kind, act))

    def answers(self, text):
        def click(box):
            self.read.append(box.text())
            next(b for b in box.buttons() if b.text().replace("&", "") == text).click()

        self.handles(QMessageBox, click)

    def picks(self, path, kind=""):
        def choose(_parent, _title, _start, filters):
            return str(path), next(one for one in filters.split(";;") if kind in one)

        self._monkeypatch.setattr(QFileDialog, "getOpenFileName", choose)
        self._monkeypatch.setattr(QFileDialog, "getOpenFileNames", lambda *_: ([str(path)], ""))
        self._monkeypatch.setattr(QFileDialog, "getSaveFileName", choose)

    def _look(self):
        dialog = QApplication.activeModalWidget()
        if self.expected and isinstance(dialog, self.expected[0][0]):
            act = self.expected.pop(0)[1]
            # On a timer of its own, so that this one goes on while `act` waits.
            QTimer.singleShot(0, lambda: _act_or_close(act, dialog))


def _act_or_close(act, dialog):
    try:
        act(dialog)
    except BaseException:
        dialog.done(0)
        raise
