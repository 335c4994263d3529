"""A text file in whatever encoding and with whatever line ends it came, read as a stream."""

import codecs
import io
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from past_seriation.data.names import joined, quoted
from past_seriation.errors import InputError
from past_seriation.formats.notes import Notes
from past_seriation.formats.progress import NO_PROGRESS, ProgressMonitor
from past_seriation.formats.text.code_pages import ENCODINGS, likely_encodings

MAX_LINE = 4_000_000

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_CHUNK = 1 << 20
_HEAD_LINES = 200
_FIELD_ENDS = re.compile(rb'[\t\r\n,;"]')
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19\x1b-\x1f]")
_MOST_OFFERED = 3


@dataclass(frozen=True)
class TextFile:
    path: Path
    encoding: str
    #: The first lines that are not blank, without their ends.
    head: tuple[str, ...]
    line_count: int

    def lines(self, progress: ProgressMonitor = NO_PROGRESS) -> Iterator[str]:
        """Each line, ending in a newline whatever it ended in."""
        return progress.over(_lines(self.path, self.encoding), self.line_count)


def open_text(
    path: Path, encoding: str | None, notes: Notes, progress: ProgressMonitor = NO_PROGRESS
) -> TextFile:
    """Settle the encoding, and check that the file is text in it."""
    encoding = encoding or _marked_encoding(path) or _unmarked_encoding(path, notes, progress)
    line_count = 1
    with _opened(path, encoding) as file:
        while chunk := _decoded(file, path, _CHUNK):
            progress.report(0)
            if "\0" in chunk or len(_CONTROL.findall(chunk, 0, 1000)) > 30:
                line = line_count + _CONTROL.split(chunk, 1)[0].count("\n")
                raise InputError(
                    f"{path.name} is not text from line {line} on: it is damaged, or of a kind "
                    "that cannot be opened. Save the table as .xlsx, CSV or tab-separated text."
                )
            line_count += chunk.count("\n")
    return TextFile(path, encoding, _head(path, encoding), line_count)


def _head(path: Path, encoding: str) -> tuple[str, ...]:
    head, size = [], 0
    for line in _lines(path, encoding):
        size += len(line)
        if line.strip():
            head.append(line.rstrip("\n"))
        if len(head) == _HEAD_LINES or size > _CHUNK:
            break
    return tuple(head)


def _opened(path: Path, encoding: str) -> io.TextIOWrapper:
    try:
        return path.open(encoding=encoding)
    except (LookupError, ValueError):
        raise InputError(
            f"There is no text encoding {quoted(encoding)}. Try one of {', '.join(ENCODINGS)}."
        ) from None


def _decoded(file: io.TextIOWrapper, path: Path, size: int) -> str:
    try:
        return file.read(size)
    except UnicodeError:
        raise InputError(
            f"{path.name} is not valid {file.encoding} text. It is damaged, or needs another "
            "encoding."
        ) from None


def _lines(path: Path, encoding: str) -> Iterator[str]:
    with _opened(path, encoding) as file:
        while line := file.readline(MAX_LINE):
            if len(line) == MAX_LINE:
                raise InputError(
                    f"{path.name} has a line of more than {MAX_LINE:,} characters, which is the "
                    "limit. Check that it is a table, with one site or occurrence per line."
                )
            # DOS programs end a file with Ctrl+Z.
            yield line.lstrip("\ufeff").rstrip("\n\x1a") + "\n"


def _marked_encoding(path: Path) -> str | None:
    with path.open("rb") as file:
        start = file.read(4096)
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    # In UTF-16, digits and separators have a zero byte, always on the same side.
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 8 + 10 * min(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _unmarked_encoding(path: Path, notes: Notes, progress: ProgressMonitor) -> str:
    notes.spellings = choices = _encoding_choices(path, progress)
    if not choices:
        return "utf-8"
    (encoding, example), *others = choices.items()
    spellings = {name: page for page, name in reversed(others) if name != example}
    offers = [f"{quoted(name)} in {page}" for page, name in others if spellings.get(name) == page]
    notes.doubt(
        f"The file is not Unicode, and was read as {ENCODINGS.get(encoding, 'Western European')}. "
        f"If {quoted(example)} is misspelt, choose another encoding"
        + (f": it is {joined(offers[:_MOST_OFFERED])}." if offers else ".")
    )
    return encoding


def _encoding_choices(path: Path, progress: ProgressMonitor) -> dict[str, str]:
    """The likely code pages, each with one of the file's names. There are none for Unicode."""
    decoder = codecs.getincrementaldecoder("utf-8")()
    with path.open("rb") as file:
        try:
            while chunk := file.read(_CHUNK):
                progress.report(0)
                decoder.decode(chunk)
            decoder.decode(b"", final=True)
        except UnicodeDecodeError as error:
            # The accented names are judged alone, since a table's digits would drown them.
            fields = [f for f in dict.fromkeys(_FIELD_ENDS.split(error.object)) if not f.isascii()]
            faulty = [text for f in fields if "\ufffd" in (text := f.decode(errors="replace"))]
            if 2 * len(faulty) > len(fields):
                return likely_encodings(fields)
            raise InputError(
                f"{path.name} is UTF-8 text, but for bytes in another encoding such as in "
                f"{quoted(faulty[0][:60])}. Retype the name, or choose the encoding."
            ) from None
    return {}
