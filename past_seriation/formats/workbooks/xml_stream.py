"""Streaming XML within bounds, for the formats whose cells would not fit in a tree."""

from typing import IO
from xml.parsers import expat

from past_seriation.formats.progress import ProgressMonitor

_CHUNK = 1 << 18
MAX_CELL_TEXT = 200_000
_MAX_DEPTH = 100


class XmlStream:
    """Subclasses keep `_depth`, and set `_gathering` while text should go into `_text`."""

    def __init__(self) -> None:
        self._text = ""
        self._gathering = False
        self._depth = 0

    def parse(self, file: IO[bytes], size: int, progress: ProgressMonitor) -> None:
        parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartDoctypeDeclHandler = _refuse_doctype
        parser.StartElementHandler = self._start
        parser.EndElementHandler = self._end
        parser.CharacterDataHandler = self._characters
        while chunk := file.read(_CHUNK):
            parser.Parse(chunk)
            progress.report(file.tell() / size)
            unparsed = file.tell() - parser.CurrentByteIndex
            too_long = len(self._text) > MAX_CELL_TEXT or unparsed > 16 * _CHUNK
            if too_long or self._depth > _MAX_DEPTH:
                raise ValueError("an element larger than any that a spreadsheet program writes")
        parser.Parse(b"", True)

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        raise NotImplementedError

    def _end(self, tag: str) -> None:
        raise NotImplementedError

    def _characters(self, text: str) -> None:
        if self._gathering:
            self._text += text


def _refuse_doctype(*_: object) -> None:
    raise ValueError("a document type, whose entities could expand without end")
