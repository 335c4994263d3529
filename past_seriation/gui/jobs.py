"""Work off the GUI thread. A job that is let go runs to its end, but nothing it finds lands."""

import threading
from collections.abc import Callable
from functools import cache
from typing import Any

from PySide6 import QtCore, QtGui, QtWidgets
from PySide6.QtCore import QDeadlineTimer, QObject, Qt, QThread, Signal

from past_seriation.errors import Cancelled

#: Takes a function to report progress to and a request to stop, as `analysis.run` does.
Work = Callable[[Callable[[Any], None], threading.Event], Any]
Listener = Callable[[Any], object]

#: macOS gives a thread 512 kB, too little for the compiler.
_STACK_BYTES = 8 * 2**20

#: Qt aborts the program if a running thread is destroyed, so each is held here until it ends.
_alive: set["_Job"] = set()


@cache
def _build_qt_classes() -> None:
    """PySide builds each class on first use, and crashes if another thread uses it half built."""
    for module in (QtCore, QtGui, QtWidgets):
        for name in dir(module):
            getattr(module, name)


class _Job(QThread):
    progressed = Signal()

    def __init__(self, work: Work) -> None:
        super().__init__()
        self._work: Work | None = work
        self.stop = threading.Event()
        self.unread: list[Any] = []
        self.result: Any = None
        self.error: Exception | None = None
        self.setStackSize(_STACK_BYTES)

    def run(self) -> None:
        work, self._work = self._work, None
        assert work is not None
        try:
            self.result = work(self._report, self.stop)
        except Exception as error:  # It is raised again on the GUI thread.
            self.error = error

    def _report(self, progress: Any) -> None:
        self.unread.append(progress)
        self.progressed.emit()


class Worker(QObject):
    """Runs one job at a time, and calls back on the GUI thread. A new job replaces the last."""

    busy_changed = Signal(bool)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._job: _Job | None = None
        self._on_done: Listener | None = None
        self._on_error: Listener | None = None
        self._on_progress: Listener | None = None

    @property
    def busy(self) -> bool:
        return self._job is not None

    def start(
        self,
        work: Work,
        on_done: Listener,
        on_error: Listener | None = None,
        on_progress: Listener | None = None,
    ) -> None:
        """Without `on_error`, an error is raised on the GUI thread, where the window shows it."""
        _build_qt_classes()
        if self._job:
            self._job.stop.set()
        _alive.difference_update([job for job in _alive if job.isFinished() and job.stop.is_set()])
        self._on_done, self._on_error, self._on_progress = on_done, on_error, on_progress
        job = self._job = _Job(work)
        _alive.add(job)
        job.progressed.connect(self._progress, Qt.ConnectionType.QueuedConnection)
        job.finished.connect(self._finish, Qt.ConnectionType.QueuedConnection)
        job.start()
        self.busy_changed.emit(True)

    def ask_to_stop(self) -> None:
        """The job may still deliver what it has so far."""
        if self._job:
            self._job.stop.set()

    def let_go(self) -> None:
        """Be done with the job at once, even if it cannot be interrupted."""
        if self._job:
            self._job.stop.set()
            self._job = self._on_done = self._on_error = self._on_progress = None
            self.busy_changed.emit(False)

    def _progress(self) -> None:
        # Only the present job is read, and only its newest report: a slow window skips some.
        unread = self._job.unread if self._job else []
        if count := len(unread):
            newest = unread[count - 1]
            del unread[:count]
            if self._on_progress:
                self._on_progress(newest)

    def _finish(self) -> None:
        job, on_done, on_error = self._job, self._on_done, self._on_error
        if job is None or on_done is None or self.sender() is not job:
            return
        job.wait()
        _alive.discard(job)
        self.let_go()
        if job.error is None:
            on_done(job.result)
        elif on_error:
            on_error(job.error)
        elif not isinstance(job.error, Cancelled):
            raise job.error


def stop_all(milliseconds: int) -> bool:
    """Ask every job to stop, and say whether all of them ended in time."""
    for job in _alive:
        job.stop.set()
    deadline = QDeadlineTimer(milliseconds)
    return all(job.wait(deadline) for job in list(_alive))


def any_running() -> bool:
    return any(job.isRunning() for job in _alive)
