"""The manual, which needs no network."""

from itertools import product
from pathlib import Path
from typing import Any

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import (
    QDesktopServices,
    QImage,
    QTextBlock,
    QTextCursor,
    QTextDocument,
    QTextFormat,
    QTextFrameFormat,
    QTextTable,
)
from PySide6.QtWidgets import QDialog, QListWidget, QTextBrowser, QWidget

from past_seriation import resources
from past_seriation.gui.controls import across, button, down, resize_within_screen

#: The order of reading. Any other pages follow.
_FIRST = (
    "first-seriation",
    "window",
    "data",
    "models",
    "figures",
    "report",
    "verdict",
    "convergence",
    "competing-orders",
    "ages",
    "stratigraphy",
    "formats",
    "command-line",
    "python",
    "validation",
)


class ManualPage(QTextBrowser):
    """Markdown, with air between its paragraphs and working links to its headings."""

    def __init__(self) -> None:
        super().__init__(openLinks=False)
        self.document().setDocumentMargin(18)
        self.anchorClicked.connect(self.follow)

    def follow(self, link: QUrl) -> None:
        url = self.source().resolved(link)
        if url.isLocalFile() and url.path().endswith(".md") and Path(url.toLocalFile()).is_file():
            self.setSource(url, QTextDocument.ResourceType.MarkdownResource)
            self._dress(url)
        else:
            QDesktopServices.openUrl(url)

    def go_back(self) -> None:
        self.backward()
        self._dress(self.source())

    def _dress(self, url: QUrl) -> None:
        block, target = self.document().begin(), None
        while block.isValid():
            self._space(block)
            if block.blockFormat().headingLevel() and _anchor(block.text()) == url.fragment():
                target = block
            block = block.next()
        for frame in self.document().rootFrame().childFrames():
            if isinstance(frame, QTextTable):
                self._rule(frame)
        if target:
            top = self.document().documentLayout().blockBoundingRect(target).top()
            self.verticalScrollBar().setValue(round(top))

    def _rule(self, table: QTextTable) -> None:
        look = table.format()
        look.setCellPadding(5)
        look.setBorder(0)
        look.setBottomMargin(10)
        table.setFormat(look)
        for row, column in product(range(table.rows()), range(table.columns())):
            cell = table.cellAt(row, column)
            lined = cell.format().toTableCellFormat()
            lined.setBottomBorder(1)
            lined.setBottomBorderStyle(QTextFrameFormat.BorderStyle.BorderStyle_Solid)
            lined.setBottomBorderBrush(self.palette().mid())
            cell.setFormat(lined)

    def _space(self, block: QTextBlock) -> None:
        look = block.blockFormat()
        if look.headingLevel():
            look.setTopMargin(18 if block.position() else 0)
            look.setBottomMargin(6)
        elif look.hasProperty(QTextFormat.Property.BlockCodeFence):
            look.setBackground(self.palette().window())
            look.setNonBreakableLines(False)
        QTextCursor(block).setBlockFormat(look)

    def loadResource(self, kind: int, name: QUrl | str) -> Any:
        """Pictures are scaled, smoothly, to fit the page."""
        content = super().loadResource(kind, name)
        if kind != QTextDocument.ResourceType.ImageResource.value or not content:
            return content
        image, ratio = QImage.fromData(content), self.devicePixelRatioF()
        room = round(ratio * min(image.width(), self.viewport().width() - 60))
        image = image.scaledToWidth(room, Qt.TransformationMode.SmoothTransformation)
        image.setDevicePixelRatio(ratio)
        return image


class Manual(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Manual")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.paths = [
            *sorted(resources.manual_folder().glob("*.md"), key=_place),
            resources.CREDITS,
        ]
        self.page, self.contents = ManualPage(), QListWidget()
        self.contents.setSpacing(3)
        self.contents.addItems([_title(path) for path in self.paths])
        self.contents.setFixedWidth(self.contents.sizeHintForColumn(0) + 24)
        self.contents.currentRowChanged.connect(self._turn_to)
        self.page.sourceChanged.connect(self._mark)
        back = button("Back", self.page.go_back)
        back.setEnabled(False)
        self.page.backwardAvailable.connect(back.setEnabled)
        bottom = across(back, None, button("Close", self.close))
        self.setLayout(down(across(self.contents, self.page), bottom, margin=10))
        resize_within_screen(self, 1000, 760)
        self.show()
        self.contents.setCurrentRow(0)

    def _turn_to(self, row: int) -> None:
        if Path(self.page.source().toLocalFile()) != self.paths[row]:
            self.page.follow(QUrl.fromLocalFile(self.paths[row]))

    def _mark(self, url: QUrl) -> None:
        if (path := Path(url.toLocalFile())) in self.paths:
            self.contents.setCurrentRow(self.paths.index(path))


def _place(path: Path) -> tuple[int, str]:
    return _FIRST.index(path.stem) if path.stem in _FIRST else len(_FIRST), path.stem


def _title(path: Path) -> str:
    return path.read_text("utf-8").partition("\n")[0].lstrip("# ") or path.stem


def _anchor(heading: str) -> str:
    """The fragment by which Markdown links name a heading."""
    return "".join(c for c in heading.lower() if c.isalnum() or c in " -_").replace(" ", "-")
