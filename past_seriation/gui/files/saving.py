"""Saving the project, or the sheet alone in another format."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from past_seriation.gui.dialogs.messages import CANCEL, ask, reporting
from past_seriation.gui.dialogs.waiting import wait_for
from past_seriation.gui.document import stamp_of
from past_seriation.gui.files.choosing import file_to_write, remember
from past_seriation.gui.session import Session
from past_seriation.project.model import Project

PROJECT = "Project: sheet, settings and runs"
SAVE, DISCARD = "Save", "Don't save"
ELSEWHERE, REPLACE = "Save as…", "Save over it"


class Saver(QObject):
    #: A sentence for the status bar.
    saved = Signal(str)

    def __init__(self, window: QWidget, session: Session) -> None:
        super().__init__(window)
        self._window, self._session = window, session

    def save(self) -> bool:
        """Whether the user saved."""
        document = self._session.document
        if not document.target:
            return self.save_as()
        path = document.target[0]
        if stamp_of(path) not in (document.stamp, None):
            text = (
                f"{path.name} has changed since this window opened or saved it, perhaps in another "
                "window. Saving over it would lose those changes."
            )
            answer = ask(self._window, "The file has changed", text, ELSEWHERE, REPLACE, CANCEL)
            if answer != REPLACE:
                return answer == ELSEWHERE and self.save_as()
        return self._write(*document.target)

    def save_as(self) -> bool:
        from past_seriation.formats.writing import FORMATS, format_for
        from past_seriation.project.file import SUFFIX

        suffixes = {PROJECT: SUFFIX} | {one.label: one.suffix for one in FORMATS}
        suffixes[format_for(Path("plain.txt")).label] += " .txt"
        target = file_to_write(self._window, "Save as", self._session.document.name, suffixes)
        return target is not None and self._write(*target)

    def may_discard(self) -> bool:
        """Ask about unsaved work, and say whether the document may now be closed."""
        while (document := self._session.document).is_modified:
            question = f"“{document.name}” has work that is not saved. Save it?"
            answer = ask(self._window, "Unsaved work", question, SAVE, DISCARD, CANCEL)
            if answer == DISCARD:
                return True
            if answer == CANCEL or not self.save():
                return False
        return True

    def _write(self, path: Path, kind: str) -> bool:
        from past_seriation.formats import writing
        from past_seriation.project.file import save_project

        project, text = self._session.document.project(), f"Saving {path.name}…"
        with reporting(self._window, "Cannot save"):
            lost: list[str] = []
            if kind == PROJECT:
                wait_for(self._window, text, partial(save_project, path, project))
            else:
                form = next(one for one in writing.FORMATS if one.label == kind)
                lost += wait_for(self._window, text, lambda *_: writing.losses(project.sheet, form))
                lost += _only_in_projects(project)
                if lost and not accepts_losses(self._window, kind, lost):
                    return False
                wait_for(
                    self._window, text, partial(writing.write_sheet, path, project.sheet, form)
                )
            # A file that holds only a part is a copy: the work as a whole is still unsaved.
            if not lost:
                with self._session.changing() as document:
                    document.saved, document.target = project, (path, kind)
                    document.name, document.stamp = path.stem, stamp_of(path)
            remember(path)
            self.saved.emit(f"Saved {'a copy as ' if lost else ''}{path}")
            return True
        return False


def accepts_losses(window: QWidget, kind: str, lost: list[str]) -> bool:
    points = "\n".join(f"• {sentence}" for sentence in lost)
    text = f"This format ({kind}) cannot hold:\n\n{points}\n\nA project holds it all."
    return ask(window, "Save as", text, "Save anyway", CANCEL) != CANCEL


def _only_in_projects(project: Project) -> list[str]:
    parts = {
        "The runs.": project.runs,
        "The older/younger pairs.": project.settings.constraints,
        "The excluded taxa.": project.settings.exclusions,
    }
    return [sentence for sentence, present in parts.items() if present]
