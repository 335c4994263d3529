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

#: The encodings to offer, likeliest first.
ENCODINGS = {
    "utf-8": "Unicode (UTF-8)",
    "utf-16": "Unicode (UTF-16)",
    "cp1252": "Western European (Windows)",
    "cp1250": "Central European (Windows)",
    "cp1251": "Cyrillic (Windows)",
    "cp1253": "Greek (Windows)",
    "cp1254": "Turkish (Windows)",
    "cp1257": "Baltic (Windows)",
    "mac_roman": "Western European (Mac)",
    "cp850": "Western European (DOS)",
    "cp932": "Japanese (Shift JIS)",
    "gb18030": "Chinese (GB 18030)",
}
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
#: In Windows' Western code page: a sign that names do not have, or three accents in a row.
_NOT_WESTERN = re.compile(rb"[^\x00-\x7f\x91-\x94\x96\x97\x9c\xa0\xb0\xc0-\xff]|[\xc0-\xff]{3}")
#: How much messier by charset-normalizer's measure a likelier encoding may read and still win.
_MESS_MARGIN = 0.05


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
    decoder = codecs.getincrementaldecoder("utf-8")()
    with path.open("rb") as file:
        try:
            while chunk := file.read(_CHUNK):
                progress.report(0)
                decoder.decode(chunk)
            decoder.decode(b"", final=True)
        except UnicodeDecodeError as error:
            fields = [f for f in dict.fromkeys(_FIELD_ENDS.split(error.object)) if not f.isascii()]
            faulty = [text for f in fields if "\ufffd" in (text := f.decode(errors="replace"))]
            if 2 * len(faulty) > len(fields):
                return _legacy_encoding(fields, notes)
            raise InputError(
                f"{path.name} is UTF-8 text, but for bytes in another encoding such as in "
                f"{quoted(faulty[0][:60])}. Retype the name, or choose the encoding."
            ) from None
    return "utf-8"


def _legacy_encoding(fields: list[bytes], notes: Notes) -> str:
    """Judged on the accented names alone, which a table's digits would otherwise drown."""
    sample = b" ".join(fields)[:20_000]
    encoding = _least_messy(sample) if _NOT_WESTERN.search(sample) else "cp1252"
    example = fields[0][:60].decode(encoding, "replace")
    notes.doubt(
        f"The file is not Unicode, and was read as {ENCODINGS.get(encoding, 'Western European')}. "
        f"If {quoted(example)} is misspelt, choose another encoding."
    )
    return encoding


def _least_messy(sample: bytes) -> str:
    from charset_normalizer import from_bytes  # Slow to import, and seldom needed.

    candidates = [name for name in ENCODINGS if not name.startswith("utf")]
    mess = {
        name: match.chaos
        for match in from_bytes(sample, cp_isolation=candidates, threshold=1.0)
        for name in match.could_be_from_charset
        if name in candidates
    }
    least = min(mess.values(), default=0.0)
    good = (name for name in candidates if name in mess and mess[name] <= least + _MESS_MARGIN)
    return next(good, "latin-1")
