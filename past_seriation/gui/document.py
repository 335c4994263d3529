"""The open work: the sheet and settings with their history, the runs, and what is saved."""

import itertools
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

from past_seriation.data.sheet import Sheet
from past_seriation.formats.options import ReadOptions
from past_seriation.gui.history import History
from past_seriation.project.model import Project, Run
from past_seriation.settings import Settings


class Snapshot(NamedTuple):
    sheet: Sheet
    settings: Settings


@dataclass(frozen=True, eq=False)
class Origin:
    """A data file, how it was read, and the sheet that it gave."""

    path: Path
    options: ReadOptions
    sheet: Sheet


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
        self.history = History(Snapshot(project.sheet, project.settings))
        self.runs = project.runs
        self.shown: Run | None = self.runs[-1] if self.runs else None
        self.graph_settings = dict(project.graph_settings)
        #: What the file on disk holds; None if there is none.
        self.saved: Project | None = self.project()

    def project(self) -> Project:
        return Project(*self.history.current, self.runs, dict(self.graph_settings))

    @property
    def is_modified(self) -> bool:
        return self.saved is None or not same_work(self.saved, self.project())

    def add_run(self, run: Run) -> None:
        """Show a new run, numbered after those that there are."""
        taken = {other.name for other in self.runs}
        names = (f"{run.name} ({number})" for number in itertools.count(len(self.runs) + 1))
        self.shown = replace(run, name=next(name for name in names if name not in taken))
        self.runs = (*self.runs, self.shown)

    def replace_run(self, old: Run, new: Run) -> None:
        self.runs = tuple(new if run is old else run for run in self.runs)
        if self.shown is old:
            self.shown = new

    def delete_run(self, old: Run) -> None:
        self.runs = tuple(run for run in self.runs if run is not old)
        if self.shown is old:
            self.shown = self.runs[-1] if self.runs else None


def same_work(first: Project, second: Project) -> bool:
    """Quick enough for every key press: sheets never change, so identity stands for content."""
    return (
        first.sheet is second.sheet
        and first.settings == second.settings
        and first.runs == second.runs
        and first.graph_settings == second.graph_settings
    )
