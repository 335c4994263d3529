"""A file's cells as text, before anything is known of what they mean."""

import itertools
import re
import unicodedata
from array import array
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from past_seriation.data.sheet.cells import abundance, number
from past_seriation.data.sheet.codes import CodeKind, code_of, is_letter_code
from past_seriation.data.sheet.limits import MAX_CELLS, check_size
from past_seriation.data.sheet.sheet import Column, Role
from past_seriation.errors import InputError
from past_seriation.formats.progress import ProgressMonitor

BLANK = 0
#: What `Vocabulary.values` gives for text that is no count, and for a negative number.
WORD, NEGATIVE = -np.inf, -1.0
MAX_TEXTS = 5_000_000
TOO_LARGE = "Delete stray cells and empty rows beyond the table, or split it into smaller ones."

_INVISIBLE = re.compile("[\x00-\x08\x0e-\x1f\x7f\u200b\u2060\ufeff\u00ad\u200e\u200f]")
_SPACING = re.compile(r"[\t-\r\x85\u2028\u2029]\s*|[\xa0\u202f]")

#: First row, first column, last row, last column, from 0.
Span = tuple[int, int, int, int]


def tidied(text: str) -> str:
    """The text without what cannot be seen, so that names which look alike are alike."""
    if text.isascii() and text.isprintable():
        return text.strip()
    return unicodedata.normalize("NFC", _SPACING.sub(" ", _INVISIBLE.sub("", text).strip()))


def letters(column: int) -> str:
    """A column's name in a spreadsheet: A for 0."""
    rest, last = divmod(column, 26)
    return (letters(rest - 1) if rest else "") + chr(ord("A") + last)


@dataclass(frozen=True, eq=False)
class Vocabulary:
    """The distinct texts of a grid. Cells hold indices into it, and text 0 is the empty one."""

    texts: Sequence[str]
    #: Each text as a taxon cell: its abundance, NaN if missing, else WORD or NEGATIVE.
    values: NDArray[np.float64]

    @cached_property
    def amounts(self) -> NDArray[np.float64]:
        """As `values`, but a code such as R or cf. is 1, or 0 if it stands for an absence."""
        amounts = self.values.copy()
        for at in np.flatnonzero(self.values == WORD).tolist():
            if code := code_of(self.texts[at]):
                amounts[at] = code.kind is not CodeKind.ABSENT
        return amounts

    @cached_property
    def is_word(self) -> NDArray[np.bool_]:
        """Per text: not a count, a code, or an error such as #REF!, which is a broken count."""
        return self._where(self.amounts == WORD, lambda text: not text.startswith("#"))

    @cached_property
    def is_letter(self) -> NDArray[np.bool_]:
        """Per text: a code that could as well be a label."""
        return self._where((self.values == WORD) & (self.amounts != WORD), is_letter_code)

    def _where(self, among: NDArray[np.bool_], test: Callable[[str], bool]) -> NDArray[np.bool_]:
        among[among] = [test(self.texts[at]) for at in np.flatnonzero(among).tolist()]
        return among

    def extended(self, cells: Sequence[str]) -> tuple["Vocabulary", NDArray[np.uint32]]:
        """With the texts of a further line of cells, and that line's codes."""
        new = [text for text in dict.fromkeys(cells) if text]
        index = {"": BLANK} | {text: at for at, text in enumerate(new, len(self.texts))}
        values = np.concatenate([self.values, [*map(_value, new)]])
        return Vocabulary([*self.texts, *new], values), np.array(
            [index[c] for c in cells], np.uint32
        )

    def spell(self, codes: NDArray[np.uint32]) -> list[str]:
        return [self.texts[code] for code in codes.tolist()]

    def column(self, name: str, codes: NDArray[np.uint32], role: Role = Role.TAXON) -> Column:
        used = np.unique(codes)
        own = np.searchsorted(used, codes).astype(np.min_scalar_type(len(used)))
        return Column(name, tuple(self.spell(used)), own, role)


def _value(text: str) -> float:
    if len(text) < 16 and text.isascii() and text.isdecimal():  # A long list is full of ids.
        return float(text)
    try:
        return abundance(text)
    except ValueError:
        return WORD if number(text) is None else NEGATIVE


@dataclass(frozen=True, eq=False)
class CellGrid:
    vocabulary: Vocabulary
    #: Row × column, where they are in the file: empty rows and columns are kept.
    codes: NDArray[np.uint32]
    #: For text, how many cells each line has, empty ones too.
    lengths: NDArray[np.int64] | None = None
    merged: Sequence[Span] = field(default_factory=tuple)

    def row(self, index: int) -> list[str]:
        return self.vocabulary.spell(self.codes[index])

    def unmerged(self, first_row: int) -> "CellGrid":
        """With the text of each merged block that reaches this row copied into all its cells."""
        if not self.merged:
            return self
        codes = self.codes.copy()
        budget = MAX_CELLS
        for top, left, bottom, right in self.merged:
            block = codes[top : bottom + 1, left : right + 1]
            budget -= block.size
            if budget < 0:
                raise InputError("The merged cells overlap. Unmerge them and save the file again.")
            # A block as wide as the table is a caption, and says nothing about each column.
            if block.size and bottom >= first_row and block.shape[1] < codes.shape[1]:
                block[:] = block[0, 0]
        return replace(self, codes=codes, merged=())


class GridBuilder:
    """Takes rows one at a time at four bytes a cell, and refuses a size past the limits."""

    def __init__(self, subject: str, progress: ProgressMonitor) -> None:
        self._subject = subject
        #: For whoever feeds it rows; the rest of the progress is its own.
        self.feeding = progress.part(0, 0.9)
        self._finishing = progress.part(0.9, 1)
        self._index: dict[str, int] = defaultdict(itertools.count(1).__next__, {"": BLANK})
        self._codes = array("I")
        self._lengths = array("q")
        self._width = 0

    def check(self, rows: int, columns: int, verb: str) -> None:
        check_size(rows, columns, f"{self._subject} {verb}", TOO_LARGE)

    def add(self, cells: Sequence[str], row: int | None = None) -> None:
        """Add the next row, or the one at `row` after empty ones."""
        skipped = 0 if row is None else max(0, row - len(self._lengths))
        self._width = max(self._width, len(cells))
        self.check(len(self._lengths) + skipped + 1, self._width, "has at least")
        self._lengths.extend([0] * skipped + [len(cells)])
        self._codes.fromlist(list(map(self._index.__getitem__, cells)))
        if len(self._index) > MAX_TEXTS:
            raise InputError(
                f"{self._subject} has more than {MAX_TEXTS:,} different values, which is the "
                "limit. Delete the columns that you do not need, or round the numbers."
            )

    def grid(self, respell: Callable[[str], str] = str) -> CellGrid:
        """The finished grid. `respell` undoes the format's escapes, once per distinct text."""
        index = {"": BLANK}
        typed = self._finishing.part(0, 0.5).over(self._index, len(self._index))
        recoded = [index.setdefault(tidied(respell(text.strip())), len(index)) for text in typed]
        flat = np.frombuffer(self._codes, np.uint32)
        if len(index) < len(recoded):
            flat = np.array(recoded, np.uint32)[flat]
        lengths = np.array(self._lengths, np.int64)
        if flat.size == len(lengths) * self._width:
            codes = flat.reshape(len(lengths), self._width)
        else:
            codes = np.zeros((len(lengths), self._width), np.uint32)
            codes[np.arange(self._width) < lengths[:, None]] = flat
        values = map(_value, self._finishing.part(0.5, 1).over(index, len(index)))
        return CellGrid(Vocabulary(list(index), np.fromiter(values, np.float64)), codes, lengths)
