"""Asking for a file or folder, starting where the user last was, and the recent files."""

from collections.abc import Mapping
from pathlib import Path

from PySide6.QtCore import QSettings
from PySide6.QtWidgets import QFileDialog, QWidget

from past_seriation.gui.dialogs.messages import CANCEL, ask

_MOST_RECENT = 10


def file_to_open(parent: QWidget, title: str, filters: str) -> Path | None:
    name, _ = QFileDialog.getOpenFileName(parent, title, str(_last_folder()), filters)
    return _visited(Path(name)) if name else None


def files_to_open(parent: QWidget, title: str, filters: str) -> list[Path]:
    names, _ = QFileDialog.getOpenFileNames(parent, title, str(_last_folder()), filters)
    return [_visited(Path(name)) for name in names]


def folder_to_write(parent: QWidget, title: str) -> Path | None:
    name = QFileDialog.getExistingDirectory(parent, title, str(_last_folder()))
    return _visited(Path(name)) if name else None


def file_to_write(
    parent: QWidget, title: str, stem: str, suffixes: Mapping[str, str]
) -> tuple[Path, str] | None:
    """A path and the label of its format, from labels with their suffixes, such as `.tsv .txt`.

    A typed suffix overrules the chosen format, and a name without one gets it.
    """
    filters = {f"{label} ({ends.replace('.', '*.')})": label for label, ends in suffixes.items()}
    start = str(_last_folder() / stem)
    name, chosen = QFileDialog.getSaveFileName(parent, title, start, ";;".join(filters))
    if not name:
        return None
    path, label = _visited(Path(name)), filters.get(chosen, next(iter(suffixes)))
    for candidate in (label, *suffixes):
        if path.suffix.lower() in suffixes[candidate].split():
            return path, candidate
    path = path.with_name(path.name + suffixes[label].split()[0])
    question = f"{path.name} already exists. Replace it?"
    if path.exists() and ask(parent, title, question, "Replace", CANCEL) == CANCEL:
        return None
    return path, label


def recent_files() -> list[Path]:
    names = QSettings().value("recent", [], list)
    return [Path(str(name)) for name in names] if isinstance(names, list) else []


def remember(path: Path) -> None:
    paths = dict.fromkeys([_visited(path.resolve()), *recent_files()])
    QSettings().setValue("recent", [str(one) for one in paths][:_MOST_RECENT])


def _last_folder() -> Path:
    return Path(str(QSettings().value("folder", str(Path.home()))))


def _visited(path: Path) -> Path:
    QSettings().setValue("folder", str(path if path.is_dir() else path.parent))
    return path
