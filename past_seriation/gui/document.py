"""The open work: the sheet and settings with their history, the runs, and what is saved."""

import itertools
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, NamedTuple

from past_seriation.data.sheet.sheet import Sheet
from past_seriation.formats.options import ReadOptions
from past_seriation.gui.history import History
from past_seriation.project.model import Project, Run
from past_seriation.settings import Settings


class Snapshot(NamedTuple):
    """What Undo goes back to."""

    sheet: Sheet
    settings: Settings
    #: The places of the deleted runs, among all that the document has had.
    deleted: frozenset[int] = frozenset()


@dataclass(frozen=True, eq=False)
class Origin:
    """A data file, and how it was read."""

    path: Path
    options: ReadOptions


class Document:
    def __init__(
        self,
        project: Project | None = None,
        name: str = "Untitled",
        origin: Origin | None = None,
    ) -> None:
        project = project or Project()
        self.name = name
        self.origin = origin
        #: Where Save writes, and in which format. Never an imported file, unless the user names it.
        self.target: tuple[Path, str] | None = None
        #: What the target was like when it was last read or written here.
        self.stamp: tuple[int, int] | None = None
        self.history = History(Snapshot(project.sheet, project.settings))
        self._runs = project.runs
        self._chosen: Run | None = None
        self.graph_settings = dict(project.graph_settings)
        #: What the file on disk holds; None if there is none.
        self.saved: Project | None = self.project()

    @property
    def runs(self) -> tuple[Run, ...]:
        deleted = self.history.current.deleted
        return tuple(run for at, run in enumerate(self._runs) if at not in deleted)

    @property
    def shown(self) -> Run | None:
        """The run that was chosen, or else the latest."""
        runs = self.runs
        return self._chosen if self._chosen in runs else runs[-1] if runs else None

    @shown.setter
    def shown(self, run: Run) -> None:
        self._chosen = run

    def edit(self, label: str, merge: bool = False, **changes: Any) -> None:
        self.history.record(label, self.history.current._replace(**changes), merge)

    def project(self) -> Project:
        sheet, settings, _ = self.history.current
        return Project(sheet, settings, self.runs, dict(self.graph_settings))

    @property
    def is_modified(self) -> bool:
        return self.saved is None or not same_work(self.saved, self.project())

    def add_run(self, run: Run) -> None:
        """Show a new run, numbered after those that there are."""
        taken = {other.name for other in self._runs}
        names = (f"{run.name} ({number})" for number in itertools.count(len(self._runs) + 1))
        self._chosen = replace(run, name=next(name for name in names if name not in taken))
        self._runs = (*self._runs, self._chosen)

    def replace_run(self, old: Run, new: Run) -> None:
        self._runs = tuple(new if run is old else run for run in self._runs)
        if self._chosen is old:
            self._chosen = new

    def delete_run(self, old: Run) -> None:
        self.edit("delete run", deleted=self.history.current.deleted | {self._runs.index(old)})


def stamp_of(path: Path) -> tuple[int, int] | None:
    """It changes whenever the file is saved. None if there is no such file."""
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_mtime_ns, status.st_size


def same_work(first: Project, second: Project) -> bool:
    """Quick enough for every key press: sheets never change, so identity stands for content."""
    return (
        first.sheet is second.sheet
        and first.settings == second.settings
        and first.runs == second.runs
        and first.graph_settings == second.graph_settings
    )
