"""A project that the window saved."""

import os
from pathlib import Path

from past_seriation.api.data import Data
from past_seriation.api.result import Result
from past_seriation.data.names import counted, distinct
from past_seriation.project import model
from past_seriation.project.file import load_project
from past_seriation.settings import Settings


class SavedProject:
    """A saved sheet with its settings and runs. `open_project` makes one."""

    def __init__(self, saved: model.Project, path: Path) -> None:
        self._saved, self._path = saved, path

    @property
    def data(self) -> Data:
        """The sheet as it was saved, with its ticks, for `seriate`."""
        return Data(self._saved.sheet, self._path)

    @property
    def settings(self) -> Settings:
        """Those that the window would use for its next run."""
        return self._saved.settings

    @property
    def runs(self) -> dict[str, Result]:
        """Each run by its name, oldest first. A repeated name gets a number, as `name (2)`."""
        saved = self._saved
        names = distinct([run.name for run in saved.runs], "Run")
        return {
            name: Result(
                run.ordering,
                # The file repeats a run only if it still holds the sheet that the run had.
                self.data if run.sheet is saved.sheet else Data(run.sheet),
                saved.graph_settings,
            )
            for name, run in zip(names, saved.runs, strict=True)
        }

    def __repr__(self) -> str:
        return f"<SavedProject: {self._path.name}, {counted(len(self._saved.runs), 'run')}>"


def open_project(path: str | os.PathLike[str]) -> SavedProject:
    """Open a `.seriation` file of this or any earlier release. Nothing is run again.

    Args:
        path: The file.

    Returns:
        The project. Its results draw their figures with the graph settings that it holds.

    Raises:
        InputError: If the file is missing, damaged, or from a later release.

    Example:
        >>> import past_seriation as ps
        >>> for name, result in ps.open_project("study.seriation").runs.items():
        ...     result.save_figure("ranks", f"{name}.svg")
    """
    return SavedProject(load_project(Path(path)), Path(path))
