"""Run, Stop, Continue and Flip."""

import threading
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QObject, Qt, Signal

from past_seriation.concerns import Remedy
from past_seriation.data.sheet.sheet import Sheet
from past_seriation.errors import Cancelled
from past_seriation.gui.jobs import Work, Worker
from past_seriation.gui.preloading import preload
from past_seriation.gui.running.choices import changed
from past_seriation.gui.session import Session
from past_seriation.methods.common_options import OF_THE_SHEET, OLD_END
from past_seriation.posterior.chronology.showing import shown_with
from past_seriation.posterior.order.direction import Direction
from past_seriation.posterior.ordering import Ordering
from past_seriation.project.model import Run
from past_seriation.sampling.progress import OnProgress, Progress, Stage
from past_seriation.settings import Settings

_USERS_TO_GIVE = (Direction.ARBITRARY, Direction.OLD_END)
_NOTHING_KEPT = "Stopped before there were any draws to keep."


class Sampling(QObject):
    """One job that reports `Progress`, and that answers Stop at once."""

    #: It began or ended, reported progress, or was asked to stop.
    changed = Signal()
    failed = Signal(object)
    #: A sentence for the status bar.
    said = Signal(str)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.progress = Progress(Stage.COMPILING)
        self.stop_asked = False
        #: A classic method reports no progress, so its stage stays at the first.
        self.compiles = True
        self._worker = Worker(self)
        self._worker.busy_changed.connect(self.changed)

    @property
    def busy(self) -> bool:
        return self._worker.busy

    def begin(self, work: Work, on_done: Callable[..., None]) -> None:
        self.progress, self.stop_asked = Progress(Stage.COMPILING), False
        self._worker.start(work, on_done, self._fail, self._advance)

    def stop(self) -> None:
        """Keep the draws so far. The compiler cannot be interrupted, but it has none to keep."""
        self.stop_asked = True
        if self.busy and self.progress.stage is Stage.COMPILING and not self.progress.fraction:
            self.abandon()
            self.said.emit(_NOTHING_KEPT)
        else:
            self._worker.ask_to_stop()
            self.changed.emit()

    def abandon(self) -> None:
        self._worker.let_go()

    def _advance(self, progress: Progress) -> None:
        self.progress = progress
        self.changed.emit()

    def _fail(self, error: Exception) -> None:
        if isinstance(error, Cancelled):
            self.said.emit(_NOTHING_KEPT)
        else:
            self.failed.emit(error)


class RunControl(Sampling):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._session = session
        session.replaced.connect(self.abandon)
        # Later, since the settings change while the session is still telling its listeners.
        session.settings_changed.connect(self._align, Qt.ConnectionType.QueuedConnection)
        self._worker.busy_changed.connect(self._align, Qt.ConnectionType.QueuedConnection)

    @property
    def can_continue(self) -> bool:
        run = self._session.shown
        return not self.busy and run is not None and run.ordering.can_continue

    @property
    def can_flip(self) -> bool:
        run = self._session.shown
        return not self.busy and run is not None and run.ordering.direction in _USERS_TO_GIVE

    def run(self) -> None:
        if not self.busy:
            sheet, settings = self._session.sheet, self._session.settings
            self.compiles = bool(settings.method.compiled_by)
            self.begin(partial(_run, sheet, settings), partial(self._add, sheet))

    def act_on(self, remedy: Remedy) -> None:
        if self.busy:
            return
        self._session.edit_settings("settings", changed(self._session.settings, **remedy.changes))
        if remedy.then == "run":
            self.run()
        elif remedy.then == "continue":
            self.extend()

    def extend(self) -> None:
        if self.can_continue and (run := self._session.shown):
            self.compiles = True
            self.begin(partial(_extend, run.ordering), partial(self._update, run.ordering))

    def flip(self) -> None:
        """Turn the shown run round, and with it every run whose direction is the user's to give."""
        if not (self.can_flip and (shown := self._session.shown)):
            return
        if shown.ordering.direction is Direction.OLD_END:
            from past_seriation.posterior.order.old_end import names_of_end

            names = names_of_end(shown.ordering, is_first=False)
            self.act_on(Remedy("", {OLD_END.name: names}, "wait"))
        else:
            self._change_runs(lambda run: run.flipped() if run.can_flip else run)

    def _align(self) -> None:
        """Give every run the sheet's old end, words, phases and years, unless one is under way."""
        shown = {option.name: self._session.settings.value(option.name) for option in OF_THE_SHEET}
        names = shown.pop(OLD_END.name)

        def aligned(run: Ordering) -> Ordering:
            run = shown_with(run, shown)
            if run.direction not in _USERS_TO_GIVE or run.settings.value(OLD_END.name) == names:
                return run
            preload()
            from past_seriation.posterior.order.old_end import with_old_end

            return with_old_end(run, names)

        if not self.busy:
            self._change_runs(aligned)

    def _change_runs(self, change: Callable[[Ordering], Ordering]) -> None:
        changes = [(run, change(run.ordering)) for run in self._session.runs]
        for run, ordering in (pair for pair in changes if pair[1] is not pair[0].ordering):
            with self._session.changing() as document:
                document.replace_run(run, replace(run, ordering=ordering))

    def _add(self, sheet: Sheet, ordering: Ordering) -> None:
        from past_seriation.posterior.order.old_end import aligned_with

        with self._session.changing() as document:
            if document.shown:
                ordering = aligned_with(ordering, document.shown.ordering)
            document.add_run(Run(ordering.method.title, sheet, ordering))

    def _update(self, old: Ordering, new: Ordering) -> None:
        # The run is known by its draws: meanwhile it may have been renamed, recoloured or deleted.
        with self._session.changing() as document:
            for run in document.runs:
                if run.ordering.draws is old.draws:
                    document.shown = run
                    document.replace_run(run, replace(run, ordering=new))


def _run(sheet: Sheet, settings: Settings, report: OnProgress, stop: threading.Event) -> Ordering:
    preload()
    from past_seriation import analysis

    return analysis.run(sheet, settings, report, stop)


def _extend(ordering: Ordering, report: OnProgress, stop: threading.Event) -> Ordering:
    preload()
    from past_seriation import analysis

    return analysis.extend(ordering, report, stop)
