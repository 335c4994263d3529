"""Cut, copy and paste."""

import uuid
from collections.abc import Sequence

from PySide6.QtGui import QGuiApplication

from past_seriation.data.building.joining import Joining
from past_seriation.data.sheet import edits
from past_seriation.data.sheet.sheet import Sheet
from past_seriation.gui.clipboard import OWN_FORMAT, copy_cells
from past_seriation.gui.dialogs.messages import reporting
from past_seriation.gui.dialogs.waiting import wait_for
from past_seriation.gui.session import Session
from past_seriation.gui.sheet.area import Block
from past_seriation.gui.sheet.blocks import block_of, has_names, parsed, table_of
from past_seriation.gui.sheet.building import Building
from past_seriation.gui.sheet.commands import Commands
from past_seriation.gui.sheet.view import SheetView
from past_seriation.report.clipboard import clip_cells


class Copying(Commands):
    def __init__(self, session: Session, view: SheetView, building: Building) -> None:
        super().__init__(session, view)
        self._building = building
        # The last copy, so that pasting it here gives back each cell exactly as it was typed.
        self._token, self._copied = b"", Sheet()

    def copy(self, with_names: bool = False) -> bool:
        """Whether anything was copied. A copy of the whole sheet always has its names."""
        self.view.commit_typing()
        sheet, area = self.session.sheet, self.area
        part = edits.take_rows(edits.take_columns(sheet, area.columns), area.rows)
        with_names |= part.shape == sheet.shape and min(part.shape) > 1
        with reporting(self.view, "Copy"):
            if all(part.shape):
                token = uuid.uuid4().bytes
                copy_cells(
                    self.view,
                    lambda mark: clip_cells(block_of(part, with_names, True), mark),
                    token,
                )
                self._token, self._copied = token, part
                return True
        return False

    def cut(self) -> None:
        # A copy of scattered cells spans their rows and columns, so it holds all that is cleared.
        if self.copy():
            self.clear("cut")

    def paste(self, with_names: bool = False) -> None:
        self.apply("paste", lambda sheet: self._pasted(sheet, with_names))

    def _pasted(self, sheet: Sheet, with_names: bool) -> Sheet | None:
        data = QGuiApplication.clipboard().mimeData()
        if data is None or not data.text():
            return None
        is_own = bool(self._token) and data.data(OWN_FORMAT).data() == self._token
        text, is_empty = data.text(), not any(sheet.shape)
        block: Sequence[Sequence[str]] = wait_for(
            self.view,
            "Pasting…",
            lambda *_: block_of(self._copied, with_names or is_empty) if is_own else parsed(text),
        )
        with_names |= is_empty and (is_own or has_names(block))
        if with_names and any(text for column in sheet.columns for text in column.cells()):
            other = self._copied if is_own else table_of(block)
            how = Joining(old_rows=True, new_rows=True)
            return self._building.joined(
                "Paste with names", sheet, [("the clipboard", other, "")], how
            )
        targets = self.view.area().blocks or (Block(range(1), range(1)),)
        if not with_names and [len(line) for line in block] == [1]:
            return self._filled(sheet, block[0][0], targets[0])
        top, left = targets[0].rows.start, targets[0].columns.start
        write = edits.with_named_block if with_names else edits.with_block
        return wait_for(self.view, "Pasting…", lambda *_: write(sheet, top, left, block))

    def _filled(self, sheet: Sheet, text: str, first: Block) -> Sheet:
        """One cell fills the whole selection, as in Excel."""
        sheet = edits.grown(sheet, first.rows.start + 1, first.columns.start + 1)
        for rows, columns in self.view.area().within(*sheet.shape).blocks:
            sheet = edits.filled(sheet, rows, columns, text)
        return sheet
