"""Finding the header among title rows, and the rows of data under it."""

import re
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from past_seriation.data.cells import number
from past_seriation.data.names import listed
from past_seriation.data.sheet import Column, Role
from past_seriation.errors import InputError
from past_seriation.formats.grid import BLANK, WORD, CellGrid, Vocabulary, letters
from past_seriation.formats.layout.headings import claimed_role, heads_names
from past_seriation.formats.notes import Notes

_SEARCHED_ROWS = 200
_NOTE = re.compile(r"^[*#†(] ?[^\W\d]|^\W{3,}$|\w: |( \S+){5}")


@dataclass(frozen=True, eq=False)
class HeadedCells:
    """The cells under the header, without empty rows. Columns are where the file has them."""

    vocabulary: Vocabulary
    codes: NDArray[np.uint32]
    headings: list[str]
    #: The file's number for the header (0 if there is none) and for each row, from 1.
    header_row: int
    row_numbers: NDArray[np.intp]

    def used_columns(self) -> list[int]:
        filled = self.codes.max(axis=0)
        return [at for at, heading in enumerate(self.headings) if heading or filled[at]]

    def holds_words(self, index: int) -> bool:
        """Whether most of what the column holds is text, rather than counts."""
        codes = self.codes[:, index]
        words = np.count_nonzero(self.vocabulary.values[codes] == WORD)
        return bool(2 * words > np.count_nonzero(codes))

    def variety(self, index: int) -> float:
        """The column's different texts as a share of its rows."""
        return int(np.count_nonzero(np.unique(self.codes[:, index]))) / len(self.codes)

    def label(self, index: int) -> str:
        return self.headings[index] or f"Column {letters(index)}"

    def labels(self) -> list[str]:
        return [self.label(index) for index in range(len(self.headings))]

    def column(self, index: int, role: Role = Role.TEXT) -> Column:
        return self.vocabulary.column(self.label(index), self.codes[:, index], role)

    def find(self, heading: str) -> int:
        """The column that the user means, by its heading in any case."""
        labels = self.labels()
        if heading in labels:
            return labels.index(heading)
        for index, label in enumerate(labels):
            if label.casefold() == heading.strip().casefold():
                return index
        raise InputError(f"There is no column “{heading}”. The columns are {listed(labels, 40)}.")


def find_table(grid: CellGrid, header_row: int | None, notes: Notes) -> HeadedCells:
    filled = np.flatnonzero(grid.codes.any(axis=1))
    if not len(filled):
        raise InputError("The table is empty.")
    if header_row is None:
        header_row = _guess_header(grid, filled, notes)
    elif header_row and header_row - 1 not in filled:
        raise InputError(f"Row {header_row} is empty, so it cannot be the header.")
    rows = filled[filled >= header_row]
    rows = _without_footnotes(grid, rows, notes)
    if not len(rows):
        raise InputError(f"The table is empty: there are no rows under row {header_row}.")
    grid = grid.unmerged(header_row - 1)
    headings = [""] * grid.codes.shape[1]
    if header_row:
        rows = _without_repeated_headers(grid, header_row - 1, rows, notes)
        rows = _without_units(grid, rows, notes)
        headings = _headings(grid, header_row - 1, rows, notes)
    _check_lengths(grid, rows, notes)
    unbroken = rows[-1] - rows[0] + 1 == len(rows)
    codes = grid.codes[rows[0] : rows[-1] + 1] if unbroken else grid.codes[rows]
    return HeadedCells(grid.vocabulary, codes, headings, header_row, rows + 1)


def _guess_header(grid: CellGrid, filled: NDArray[np.intp], notes: Notes) -> int:
    """The first row that is about as wide as the table, unless it holds data."""
    rows = filled[:_SEARCHED_ROWS]
    cells = grid.codes[rows] != BLANK
    counts = cells.sum(axis=1)
    corner_is_blank = ~cells[:, cells[len(rows) // 2 :].any(axis=0).argmax()]
    width = counts + corner_is_blank
    wide = (width >= 0.8 * width.max()) & (counts >= min(2, counts.max()))
    at = int(wide.argmax())
    if _holds_data(grid, rows[at]) or _is_occurrence(grid, rows[at:]):
        # A header with gaps is narrower than the data under it.
        above = [i for i in range(at) if counts[i] > 1 and not _holds_data(grid, rows[i])]
        if not above or 2 * width[above[-1]] <= width[at]:
            notes.doubt("The table seems to have no header, so its columns were named by letter.")
            return 0
        at = above[-1]
    if _may_hold_data(grid.row(rows[at])):
        notes.doubt(f"Row {rows[at] + 1} was taken as the header, though it holds numbers.")
    elif at:
        notes.tell(f"Row {rows[at] + 1} was taken as the header, and what is above it left out.")
    return int(rows[at]) + 1


def _holds_data(grid: CellGrid, row: int) -> bool:
    """Types may be named by numbers, but then the numbers differ."""
    codes = grid.codes[row]
    first = grid.vocabulary.texts[codes[0]]
    codes = codes[codes != BLANK]
    counts = codes[grid.vocabulary.values[codes] != WORD]
    if heads_names(first) or claimed_role(first) or 2 * len(counts) <= len(codes):
        return False
    return len(np.unique(counts)) <= 0.7 * len(counts)


def _is_occurrence(grid: CellGrid, rows: NDArray[np.intp]) -> bool:
    """Whether the first of these lines of a narrow list has a name that comes again below it."""
    first, below = grid.codes[rows[0]], grid.codes[rows[1:]]
    below = below[np.count_nonzero(below != first, axis=1) > 0]
    recurring = (below == first) & (grid.vocabulary.values[first] == WORD)
    is_heading = any(map(heads_names, grid.row(rows[0])))
    return bool(np.count_nonzero(first) <= 3 and recurring.any()) and not is_heading


def _may_hold_data(cells: list[str]) -> bool:
    """A name of its own in the corner, then numbers that do not run as the names of types do."""
    numbers = [value for value in map(number, cells[1:]) if value is not None]
    is_named = bool(cells[0]) and not heads_names(cells[0])
    return is_named and 2 * len(numbers) > len(cells) and numbers != sorted(numbers)


def _without_units(grid: CellGrid, rows: NDArray[np.intp], notes: Notes) -> NDArray[np.intp]:
    """A first row with no name and no find, over named rows, is part of the header."""
    if len(rows) < 3:
        return rows
    first, below = grid.codes[rows[0]], grid.codes[rows[1:_SEARCHED_ROWS]]
    names = below.any(axis=0).argmax()
    has_finds = (grid.vocabulary.values[first] > 0).any()
    if first[names] != BLANK or not below[:, names].all() or has_finds:
        return rows
    notes.doubt(f"Row {rows[0] + 1} seems to hold units or more headings, and was left out.")
    return rows[1:]


def _without_footnotes(grid: CellGrid, rows: NDArray[np.intp], notes: Notes) -> NDArray[np.intp]:
    """A last row with only its first cell is a note, unless it could be a site with no finds."""
    counts = np.count_nonzero(grid.codes, axis=1)[rows]
    fuller = np.flatnonzero(counts > 1)
    if not len(fuller) or fuller[-1] == len(rows) - 1:
        return rows
    end = int(fuller[-1]) + 1
    texts = grid.vocabulary.spell(grid.codes[rows[end:]].max(axis=1))
    after_gap = np.diff(rows[end - 1 :]) > np.diff(rows[:end]).max(initial=1)
    for at, text in enumerate(texts):
        if after_gap[at] or _NOTE.search(text):
            notes.tell(f"Lines under the table were left out as notes: {listed(texts[at:], 5)}.")
            return rows[: end + at]
    return rows


def _without_repeated_headers(
    grid: CellGrid, header: int, rows: NDArray[np.intp], notes: Notes
) -> NDArray[np.intp]:
    repeats = np.asarray((grid.codes == grid.codes[header]).all(axis=1))[rows]
    if not repeats.any() or repeats.all() or _holds_data(grid, header):
        return rows
    notes.tell(f"The header is repeated in row {rows[repeats][0] + 1}; repeats were left out.")
    return rows[~repeats]


def _headings(grid: CellGrid, header: int, rows: NDArray[np.intp], notes: Notes) -> list[str]:
    """The header's cells, moved right if it has none for the row names, as R writes it."""
    headings = grid.row(header)
    sample = grid.codes[rows[:_SEARCHED_ROWS]]
    used = np.flatnonzero(sample.any(axis=0))
    first, last = int(used[0]), int(used[-1])
    if first == last or any(headings[last:]) or not all(headings[first:last]):
        return headings
    if heads_names(headings[first]):
        return headings
    if grid.lengths is None or grid.lengths[header] != np.median(grid.lengths[rows]) - 1:
        if not sample[:, last].all() or (grid.vocabulary.values[sample[:, last]] == WORD).any():
            return headings
        notes.doubt(
            "The last column has no heading, so the headings were moved one column to the right. "
            f"If “{headings[first]}” belongs over the row names, give the last column a heading."
        )
    return [*headings[:first], "", *headings[first:-1]]


def _check_lengths(grid: CellGrid, rows: NDArray[np.intp], notes: Notes) -> None:
    """Where nearly all lines have the same number of cells, the others are cut short or shifted."""
    if grid.lengths is None:
        return
    lengths = grid.lengths[rows]
    usual = int(np.bincount(lengths).argmax())
    overlong = np.count_nonzero(grid.codes[:, usual:], axis=1)[rows] > 0
    odd = np.flatnonzero((lengths < usual) | overlong)
    if 0 < len(odd) <= max(1, len(rows) / 3):
        notes.doubt(
            f"Row {rows[odd[0]] + 1} has {lengths[odd[0]]} cells where most have {usual}, so its "
            f"values may be cut short or shifted. Rows like it: {len(odd):,}."
        )
