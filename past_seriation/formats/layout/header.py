"""Finding the header among title rows, and the rows of data under it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from past_seriation.data.names import listed
from past_seriation.data.sheet.cells import number
from past_seriation.data.sheet.sheet import Column, Role
from past_seriation.errors import InputError
from past_seriation.formats.grid import BLANK, WORD, CellGrid, Vocabulary, letters
from past_seriation.formats.layout.extent import without_footnotes, without_second_table
from past_seriation.formats.layout.heading_rows import headings_of
from past_seriation.formats.layout.headings import (
    claimed_role,
    heading_key,
    heads_names,
    place_role,
)
from past_seriation.formats.notes import Notes

_SEARCHED_ROWS = 200


@dataclass(frozen=True, eq=False)
class HeadedCells:
    """The cells under the header, without empty rows. Columns are where the file has them."""

    vocabulary: Vocabulary
    codes: NDArray[np.uint32]
    headings: list[str]
    #: The file's number for the header (0 if there is none) and for each row, from 1.
    header_row: int
    row_numbers: NDArray[np.intp]
    #: The cells of the row over the header, where some programs keep depths or types.
    above: list[str]

    @cached_property
    def keys(self) -> dict[str, int]:
        """The first column with each `heading_key`."""
        return {heading_key(heading): at for at, heading in reversed([*enumerate(self.headings)])}

    @cached_property
    def places(self) -> tuple[int | None, int | None]:
        """The column of sections, and that of heights or depths."""
        roles = [
            (at, place_role(heading, heading.lower() == "core" and self.holds_words(at)))
            for at, heading in enumerate(self.headings)
        ]
        sections = (at for at, role in roles if role is Role.SECTION)
        levels = (at for at, role in roles if role in (Role.HEIGHT, Role.DEPTH))
        return next(sections, None), next((at for at in levels if not self.holds_words(at)), None)

    def with_lines(self, kept: NDArray[np.bool_]) -> "HeadedCells":
        if kept.all():
            return self
        return replace(self, codes=self.codes[kept], row_numbers=self.row_numbers[kept])

    def combinations(
        self, places: Sequence[int]
    ) -> tuple[NDArray[np.uint32], list[tuple[str, ...]]]:
        """Which combination of texts each line has in these columns, and the distinct ones."""
        lines = np.zeros(len(self.codes), np.int64)
        for at in places:
            keys = lines << 32 | self.codes[:, at]
            _, samples, lines = np.unique(keys, return_index=True, return_inverse=True)
        texts = (self.vocabulary.spell(self.codes[samples, at]) for at in places)
        return lines.astype(np.uint32), list(zip(*texts, strict=True))

    def holds_grades(self, index: int) -> bool:
        """Whether it holds words, but mostly such as are codes for abundance."""
        codes = self.codes[:, index]
        others = np.count_nonzero(self.vocabulary.is_word[codes])
        return self.holds_words(index) and bool(5 * others <= np.count_nonzero(codes))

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


def find_table(
    grid: CellGrid, header_row: int | None, notes: Notes, is_declared: bool = False
) -> HeadedCells:
    """`is_declared` says that the header is a known program's, and needs no mending."""
    filled = np.flatnonzero(grid.codes.any(axis=1))
    if not len(filled):
        raise InputError("The table is empty.")
    if header_row is None:
        header_row = _guess_header(grid, filled, notes)
    elif header_row and header_row - 1 not in filled:
        raise InputError(f"Row {header_row} is empty, so it cannot be the header.")
    rows = filled[filled >= header_row]
    if header_row:
        rows = without_second_table(grid, header_row - 1, rows, notes)
    rows = without_footnotes(grid, rows, notes)
    if not len(rows):
        raise InputError(f"The table is empty: there are no rows under row {header_row}.")
    grid = grid.unmerged(header_row - 1)
    headings = above = [""] * grid.codes.shape[1]
    if header_row:
        rows = _without_repeated_headers(grid, header_row - 1, rows, notes)
        headings = grid.row(header_row - 1)
        above = grid.row(header_row - 2) if header_row > 1 else above
        if not is_declared:
            headings, rows = headings_of(grid, header_row - 1, rows, notes)
    _check_lengths(grid, rows, notes)
    unbroken = rows[-1] - rows[0] + 1 == len(rows)
    codes = grid.codes[rows[0] : rows[-1] + 1] if unbroken else grid.codes[rows]
    return HeadedCells(grid.vocabulary, codes, headings, header_row, rows + 1, above)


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
    elif at and counts[at - 1] + 1 == counts[at] and _heads(grid, rows[at - 1], rows[at]):
        at -= 1  # In a narrow table, one missing heading is a large share of them.
    if _may_hold_data(grid.row(rows[at])):
        notes.doubt(f"Row {rows[at] + 1} was taken as the header, though it holds numbers.")
    elif at:
        notes.tell(f"Row {rows[at] + 1} was taken as the header, and what is above it left out.")
    return int(rows[at]) + 1


def _heads(grid: CellGrid, upper: int, lower: int) -> bool:
    """Whether the upper row holds only words, and the lower mostly numbers."""
    above, below = (grid.codes[row][grid.codes[row] != BLANK] for row in (upper, lower))
    values = grid.vocabulary.values
    is_data = 2 * np.count_nonzero(values[below] != WORD) > len(below)
    return bool(len(above) > 2 and (values[above] == WORD).all() and is_data)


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


def _without_repeated_headers(
    grid: CellGrid, header: int, rows: NDArray[np.intp], notes: Notes
) -> NDArray[np.intp]:
    repeats = np.asarray((grid.codes == grid.codes[header]).all(axis=1))[rows]
    if not repeats.any() or repeats.all() or _holds_data(grid, header):
        return rows
    notes.tell(f"The header is repeated in row {rows[repeats][0] + 1}; repeats were left out.")
    return rows[~repeats]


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
