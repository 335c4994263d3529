"""Where a table ends: before its footnotes, or before a second table under it."""

import re

import numpy as np
from numpy.typing import NDArray

from past_seriation.data.names import listed
from past_seriation.formats.grid import BLANK, WORD, CellGrid
from past_seriation.formats.notes import Notes

_NOTE = re.compile(r"^[*#†(] ?[^\W\d]|^\W{3,}$|\w: |( \S+){5}")
_MOST_GAPS = 200
#: How many lines of titles and headings may open a second table.
_OPENING = 4
_SAMPLE = 200


def without_second_table(
    grid: CellGrid, header: int, rows: NDArray[np.intp], notes: Notes
) -> NDArray[np.intp]:
    """The rows up to a break after which come other headings, or the same names over again."""
    repeats = np.flatnonzero((grid.codes == grid.codes[header]).all(axis=1)[rows])
    gaps = np.flatnonzero(np.diff(rows) > 1) + 1
    any_text = np.ones(len(grid.vocabulary.texts), np.bool_)
    for start in np.union1d(gaps, repeats)[:_MOST_GAPS].tolist():
        if start < 2:
            continue
        above, below = (grid.codes[part[:_SAMPLE]] for part in (rows[:start], rows[start:]))
        heading = _heading_among(grid, above, below[:_OPENING])
        is_own = heading is not None and np.array_equal(below[heading], grid.codes[header])
        if len(below) < (heading or 0) + 3 or (is_own and not _names_recur(above, below, any_text)):
            continue
        if heading is not None or _names_recur(above, below, grid.vocabulary.values == WORD):
            while (
                start > 2
                and np.count_nonzero(grid.codes[rows[start - 1]]) == 1
                and start not in gaps
            ):
                start, heading = start - 1, None if heading is None else heading + 1
            advice = (
                "put it in a file of its own"
                if heading is None
                else f"choose row {rows[start + heading] + 1} as the header"
            )
            notes.doubt(
                f"A second table starts in row {rows[start] + 1}, and was left out. To read that "
                f"one instead, {advice}."
            )
            return rows[:start]
    return rows


def _heading_among(
    grid: CellGrid, above: NDArray[np.uint32], opening: NDArray[np.uint32]
) -> int | None:
    """The last of these rows that has words, and no number, in the columns of finds."""
    is_word = grid.vocabulary.is_word
    finds = is_word[above].sum(axis=0) < (above != BLANK).sum(axis=0) / 2
    heading = None
    for at, row in enumerate(opening[:, finds]):
        words, filled = np.count_nonzero(is_word[row]), np.count_nonzero(row)
        if 2 * words < filled:
            break
        if words >= 2 and words == filled:
            heading = at
    return heading


def _names_recur(
    above: NDArray[np.uint32], below: NDArray[np.uint32], may_be_name: NDArray[np.bool_]
) -> bool:
    """Whether a column that names each row above has the same names below."""
    for at in np.flatnonzero(above.any(axis=0))[:3]:
        names = above[:, at][above[:, at] != BLANK]
        if len(np.unique(names)) == len(names) >= max(3, 0.7 * len(above)):
            again = below[: len(above) + _OPENING, at]
            is_text = may_be_name[names].mean() > 0.5
            return bool(is_text and np.isin(names, again).mean() >= 0.75)
    return False


def _start_of_key(grid: CellGrid, rows: NDArray[np.intp], counts: NDArray[np.intp]) -> int | None:
    """Where, after a gap under a wide table, only lines such as `A, abundant` follow."""
    wide = np.flatnonzero(counts > 2)
    if len(wide) < 2 or (start := int(wide[-1]) + 1) == len(rows) or len(rows) > start + _SAMPLE:
        return None
    lines = [[*filter(None, grid.row(row))] for row in rows[start:]]
    are_glosses = all(len(line[-1]) > 2 and line[-1][:3].isalpha() for line in lines if line[1:])
    is_apart = rows[start] - rows[start - 1] > np.diff(rows[:start]).max()
    return start if are_glosses and is_apart else None


def without_footnotes(grid: CellGrid, rows: NDArray[np.intp], notes: Notes) -> NDArray[np.intp]:
    """A last row with only its first cell is a note, unless it could be a site with no finds."""
    counts = np.count_nonzero(grid.codes, axis=1)[rows]
    fuller = np.flatnonzero(counts > 1)
    if (key := _start_of_key(grid, rows, counts)) is not None:
        fuller = fuller[fuller < key]
    if not len(fuller) or fuller[-1] == len(rows) - 1:
        return rows
    end = int(fuller[-1]) + 1
    texts = [" ".join(filter(None, grid.row(row))) for row in rows[end:]]
    after_gap = np.diff(rows[end - 1 :]) > np.diff(rows[:end]).max(initial=1)
    for at, text in enumerate(texts):
        if after_gap[at] or _NOTE.search(text):
            notes.tell(f"Lines under the table were left out as notes: {listed(texts[at:], 5)}.")
            return rows[: end + at]
    return rows
