"""What a run would get from the sheet and settings, worked out anew a moment after each change."""

from dataclasses import dataclass, field, replace

from PySide6.QtCore import QObject, QTimer, Signal

from past_seriation.data.checks import obstacle
from past_seriation.data.names import counted
from past_seriation.data.occurrences import Occurrences
from past_seriation.data.prepare import occurrences_of
from past_seriation.data.searching import unusable_places
from past_seriation.errors import InputError
from past_seriation.gui.jobs import Worker
from past_seriation.gui.running.freshness import why_out_of_date, with_marks_of
from past_seriation.gui.session import Session
from past_seriation.project.model import Project, Run

_PAUSE_MS = 120


@dataclass(frozen=True)
class Check:
    data: Occurrences | None = None
    #: Why Run would refuse; empty if it would not.
    problem: str = ""
    unusable_cells: int = 0
    #: Those that were not already shown when the file was read.
    warnings: tuple[str, ...] = ()
    #: For each run that is out of date, the reason.
    stale: dict[Run, str] = field(default_factory=dict)

    @property
    def counts(self) -> str:
        """Such as `124 sites × 139 taxa, 11 in hard order`."""
        if self.data is None:
            return ""
        data, ordered = self.data, int(self.data.constrained.sum())
        size = f"{counted(len(data.sites), 'site')} × {counted(len(data.taxa), 'taxon', 'taxa')}"
        return f"{size}, {ordered:,} in hard order" if ordered else size


def check(project: Project) -> Check:
    data, unusable = None, 0
    try:
        data = occurrences_of(project.sheet, project.settings)
        problem = obstacle(data, project.settings) or ""
    except InputError as error:
        problem, unusable = str(error), len(unusable_places(project.sheet))
    reasons = {run: why_out_of_date(run.ordering, data, project.settings) for run in project.runs}
    warnings = (w for w in (data.warnings if data else ()) if w not in project.sheet.warnings)
    stale = {run: why for run, why in reasons.items() if why}
    return Check(data, problem, unusable, tuple(warnings), stale)


class Checker(QObject):
    checked = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._session = session
        self.latest = Check()
        self._worker = Worker(self)
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self._pause.timeout.connect(self._start)
        session.changed.connect(self._wait)

    def _wait(self) -> None:
        self._worker.let_go()
        self._pause.start()

    def _start(self) -> None:
        project = self._session.document.project()
        self._worker.start(lambda *_: check(project), self._finish)

    def _finish(self, result: Check) -> None:
        self.latest = result
        self.checked.emit()
        run = self._session.shown
        if run and result.data and run not in result.stale:
            marked = with_marks_of(run.ordering, result.data)
            if marked is not run.ordering:
                with self._session.changing() as document:
                    document.replace_run(run, replace(run, ordering=marked))
