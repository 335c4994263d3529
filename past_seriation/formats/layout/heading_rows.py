"""A table's headings, where they take two rows or stand one column to the left."""

import itertools
import re
from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray

from past_seriation.data.names import quoted
from past_seriation.data.sheet.sheet import role_of_heading
from past_seriation.formats.grid import BLANK, WORD, CellGrid
from past_seriation.formats.layout.headings import (
    describes_sites,
    heads_names,
    is_taxon_name,
    is_telling,
    words,
)
from past_seriation.formats.notes import Notes

_SAMPLE = 200
_GENUS = re.compile(r"[A-Z]([a-z]+|\.)")
_UNIT = re.compile(r"[(\[].*|.{0,2}|counts?|percent|nisp|mni|grams?|number|\W*", re.IGNORECASE)


def headings_of(
    grid: CellGrid, header: int, rows: NDArray[np.intp], notes: Notes
) -> tuple[list[str], NDArray[np.intp]]:
    """The headings, and the rows that are left once a second row of headings is taken off."""
    own = grid.row(header)
    is_second = len(rows) > 2 and _is_second_heading(grid, header, rows)
    if is_second and (both := _joined(own, grid.row(rows[0]), surely=True)):
        first, second, rows = header, int(rows[0]), rows[1:]
    elif header and (both := _joined(grid.row(header - 1), own, surely=False)):
        first, second = header - 1, header
    else:
        if is_second or _holds_units(grid, rows):
            notes.doubt(
                f"Row {rows[0] + 1} seems to hold units or more headings, and was left out."
            )
            rows = rows[1:]
        return _aligned(grid, header, rows, notes), rows
    notes.doubt(
        f"The headings in rows {first + 1} and {second + 1} were joined, as in "
        f"{quoted(next(filter(None, reversed(both))))}."
    )
    return both, rows


def _is_second_heading(grid: CellGrid, header: int, rows: NDArray[np.intp]) -> bool:
    """Whether the first row has words, and nothing else, over columns of finds."""
    is_word = grid.vocabulary.is_word
    first, below = grid.codes[rows[0]], grid.codes[rows[1:_SAMPLE]]
    finds = below.any(axis=0) & ~is_word[below].any(axis=0)
    if not first[finds].any():
        # Then it may give the headings that the row above leaves open, as over a column of names.
        fills_gaps = not grid.codes[header][first != BLANK].any()
        return bool(finds.any() and fills_gaps and any(map(heads_names, grid.row(rows[0]))))
    over = first[finds][first[finds] != BLANK]
    is_text = grid.vocabulary.values[over] == WORD
    return bool(2 * is_word[over].sum() > len(over) > 1 and is_text.mean() >= 0.8)


def _holds_units(grid: CellGrid, rows: NDArray[np.intp]) -> bool:
    """A first row with no name and no find, over named rows, is part of the header."""
    if len(rows) < 3:
        return False
    first, below = grid.codes[rows[0]], grid.codes[rows[1:_SAMPLE]]
    names = below.any(axis=0).argmax()
    has_finds = (grid.vocabulary.amounts[first] > 0).any() and (
        (grid.vocabulary.values[first] > 0).any()
        or grid.vocabulary.is_letter[below[:, names + 1 :]].any()
    )
    return bool(first[names] == BLANK and below[:, names].all() and not has_finds)


def _joined(upper: Sequence[str], lower: Sequence[str], surely: bool) -> list[str] | None:
    """Genus over species, or ware over form. `surely`: both rows are known to hold headings."""
    if surely and not any(high and low for high, low in zip(upper, lower, strict=True)):
        return [high or low for high, low in zip(upper, lower, strict=True)]
    spread = list(itertools.accumulate(upper, _or_last))
    pairs = [(high, low) for high, low in zip(spread, lower, strict=True) if high and low]
    pairs = [pair for pair in pairs if not (heads_names(pair[1]) or describes_sites(pair[1]))]
    highs, lows = [high for high, _ in pairs], [low for _, low in pairs]
    if len(pairs) < 2 or len(set(highs)) < (1 if surely else 2) or _most(lows, is_taxon_name, 0.15):
        return None
    species = [f"{high} {low}" for high, low in pairs if _GENUS.fullmatch(high)]
    are_species = sum(map(is_taxon_name, species)) >= 0.4 * len(pairs)
    # Joining is needed where the row that would serve alone repeats itself, and the pairs do not.
    alone = highs if surely else lows
    are_told_apart = len(set(alone)) <= 0.8 * len(pairs) and len(set(pairs)) == len(pairs)
    epithets = {low for low in lows if low.islower() and not _UNIT.fullmatch(low)}
    are_epithets = surely and len(species) == len(pairs) < 2 * len(epithets)
    if not (are_species or are_told_apart or are_epithets):
        return None
    joined = set(pairs)
    return [
        f"{high} {low}" if (high, low) in joined and high != low else low or own
        for high, low, own in zip(spread, lower, upper, strict=True)
    ]


def _or_last(last: str, cell: str) -> str:
    return cell or last


def _most(texts: Sequence[str], test: Callable[[str], bool], share: float) -> bool:
    return sum(map(test, texts)) >= share * len(texts)


def _aligned(grid: CellGrid, header: int, rows: NDArray[np.intp], notes: Notes) -> list[str]:
    """The header's cells, moved right if it has none for the row names, as R writes it."""
    headings = grid.row(header)
    sample = grid.codes[rows[:_SAMPLE]]
    used = np.flatnonzero(sample.any(axis=0))
    first, last = int(used[0]), int(used[-1])
    if first == last or any(headings[last:]) or not all(headings[first:last]):
        return headings
    is_short = (
        grid.lengths is not None and grid.lengths[header] == np.median(grid.lengths[rows]) - 1
    )
    names = grid.vocabulary.spell(sample[:, first])
    are_words = (grid.vocabulary.values[sample[:, first]] == WORD).mean() > 0.5
    if _stands_over(headings[first:last], names, are_words, is_short):
        return headings
    if not is_short:
        # Over text, a first heading is that of the names, unless it is plainly a taxon's.
        if are_words and not _is_like_the_rest(headings[first:last]):
            return headings
        if not sample[:, last].all() or (grid.vocabulary.values[sample[:, last]] == WORD).any():
            return headings
        notes.doubt(
            "The last column has no heading, so the headings were moved one column to the right. "
            f"If “{headings[first]}” belongs over the row names, give the last column a heading."
        )
    return [*headings[:first], "", *headings[first:-1]]


def _is_like_the_rest(headings: Sequence[str]) -> bool:
    shapes = [re.sub(r"[0-9]+", "0", heading) for heading in headings]
    is_numbered = "0" in shapes[0] and shapes.count(shapes[0]) > 1
    return is_numbered or (is_taxon_name(headings[0]) and not heads_names(headings[0]))


def _stands_over(
    headings: Sequence[str], names: Sequence[str], are_words: bool, is_short: bool
) -> bool:
    """Whether the first heading is plainly that of the names. A short header needs more."""
    corner, *others = headings
    own = "".join(words(corner))
    if heads_names(corner) or (
        own.isalpha()
        and _most(names, lambda name: name.lower().startswith(own) and len(own) > 2, 0.8)
    ):
        return True
    if is_short or (are_words and (is_telling(corner) or role_of_heading(corner))):
        return False
    # It is unlike all the others, which are alike in being species, or in being numbered.
    unlike = (
        len(others) > 1 and not test(corner) and _most(others, test, 0.8)
        for test in (is_taxon_name, lambda heading: any(map(str.isdigit, heading)))
    )
    return describes_sites(corner) or any(unlike)
