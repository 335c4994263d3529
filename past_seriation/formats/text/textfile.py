"""A text file in whatever encoding and with whatever line ends it came, read as a stream."""

import codecs
import io
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from past_seriation.data.names import quoted
from past_seriation.errors import InputError
from past_seriation.formats.notes import Notes
from past_seriation.formats.progress import NO_PROGRESS, ProgressMonitor
from past_seriation.words import flag_hint

MAX_LINE = 4_000_000

#: The encodings that the preview offers.
ENCODINGS = {
    "utf-8": "Unicode (UTF-8)",
    "utf-16": "Unicode (UTF-16)",
    "cp1252": "Western European (Windows)",
    "cp1250": "Central European (Windows)",
    "cp1254": "Turkish (Windows)",
    "cp1257": "Baltic (Windows)",
    "cp1251": "Cyrillic (Windows)",
    "cp1253": "Greek (Windows)",
    "iso8859-2": "Central European (ISO)",
    "mac-roman": "Western European (Mac)",
    "cp850": "Western European (DOS)",
    "cp932": "Japanese (Shift JIS)",
    "gb18030": "Chinese (GB 18030)",
}
#: The rarer ones are easily mistaken for these, and so are read only on request.
_GUESSED = (
    *("ascii", "utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"),
    *("cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp932", "gb18030"),
)
_CHUNK = 1 << 20
_HEAD_LINES = 200
_ACCENTED = re.compile(r"[\w ]{0,20}[^\x00-\x7f][\w ]{0,20}")
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19\x1b-\x1f]")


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
    is_guessed, encoding = not encoding, encoding or encoding_of(path.read_bytes())
    line_count, example = 1, None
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
            example = example or (None if chunk.isascii() else _ACCENTED.search(chunk))
    if is_guessed and example and not encoding.startswith("utf"):
        notes.doubt(
            f"The file is not Unicode, and was read as {ENCODINGS[encoding]}. If "
            f"{quoted(example[0].strip())} is misspelt, choose another encoding."
            + flag_hint("--encoding")
        )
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


def encoding_of(content: bytes) -> str:
    """By chardet. What is ASCII, or no text at all, goes by the name of UTF-8."""
    from chardet import detect

    found = detect(content, max_bytes=len(content) + 1, include_encodings=_GUESSED)["encoding"]
    name = codecs.lookup(found or "ascii").name
    return "utf-8" if name in ("ascii", "utf-8-sig") else name
