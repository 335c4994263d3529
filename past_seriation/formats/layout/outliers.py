"""The columns that stand outside the block of taxa, or are of another type or scale than it."""

from collections.abc import Collection, Sequence
from itertools import groupby, takewhile
from statistics import median
from typing import NamedTuple

from past_seriation.formats.layout.columns import ENOUGH_ROWS, ColumnFacts

#: How many times the largest count a column's least value must be to raise doubt, and to settle it.
_LARGE, _HUGE = 5, 100
_MANY = 10
_FEWEST_TAXA = 3


def fenced_off(
    columns: Sequence[ColumnFacts], taxa: Collection[int], fences: Collection[int]
) -> set[int]:
    """The runs of columns that other columns part from the main block, and that are unlike it."""
    places = groupby(sorted({*taxa, *fences}), key=lambda at: at in taxa)
    runs = [list(run) for are_taxa, run in places if are_taxa]
    if len(runs) < 2:
        return set()
    main = max(runs, key=lambda run: sum(_weight(columns[at]) for at in run))
    block = [columns[at] for at in main]
    if len(block) < _FEWEST_TAXA:
        return set()
    are_species = sum(column.is_scientific for column in block) >= 0.4 * len(block)
    are_sparse = sum(column.is_measured for column in block) <= 0.25 * len(block)
    are_whole = all(column.is_whole for column in block)

    def is_foreign(column: ColumnFacts) -> bool:
        has_other_type = column.has_negatives or column.words or (are_whole and not column.is_whole)
        return bool(column.is_empty or has_other_type or (are_sparse and column.is_measured))

    outside = set()
    for run in runs:
        own = [columns[at] for at in run]
        if run is not main and not any(column.is_scientific for column in own):
            is_small = 2 * sum(not column.is_empty for column in own) <= len(block)
            if is_small and (are_species or all(map(is_foreign, own))):
                outside.update(run)
    return outside


def _weight(column: ColumnFacts) -> float:
    return 2.0 if column.is_scientific else 0.1 if column.is_empty else 1.0


def out_of_keeping(
    columns: Sequence[ColumnFacts], taxa: Sequence[int]
) -> tuple[set[int], set[int]]:
    """The columns at either end that are surely no taxa, and those anywhere that may be none."""
    odd = {at for at in taxa if _may_be_odd(columns[at])}
    ends = {*takewhile(odd.__contains__, taxa), *takewhile(odd.__contains__, reversed(taxa))}
    plain = [columns[at] for at in taxa if at not in odd and columns[at].finds]
    if len(plain) < _FEWEST_TAXA:  # Where every taxon is common, the middle ones are the norm.
        plain += [columns[at] for at in taxa[len(taxa) // 4 : len(taxa) - len(taxa) // 4]]
    if not odd or not plain:
        return set(), set()
    norm = _norm(plain, [columns[at] for at in odd - ends], [columns[at] for at in odd])
    can_tell = len(plain) >= _FEWEST_TAXA and len(ends) <= max(2, len(taxa) - len(ends))
    sure = {at for at in ends if _is_foreign(columns[at], norm, can_tell)}
    doubtful = {at for at in odd if _is_unusual(columns[at], norm)}
    if len(odd) <= max(2, 0.1 * len(taxa)) and len(plain) >= _MANY:
        doubtful |= {at for at in ends if _stands_alone(columns[at], plain)}
    return sure, doubtful - sure


class _Norm(NamedTuple):
    """What the taxa of a table are like."""

    are_whole: bool
    are_presences: bool
    peak: float


def _norm(
    plain: Sequence[ColumnFacts], inner: Sequence[ColumnFacts], odd: Sequence[ColumnFacts]
) -> _Norm:
    """A common taxon is large and found everywhere, so the peak takes in all that it reaches."""
    peak = max(1.0, *(column.greatest for column in plain))
    block = [*plain, *inner]
    are_presences = peak == 1 and len(inner) <= 0.1 * len(block)
    for column in sorted(odd, key=lambda column: column.least):
        if column.least <= _LARGE * peak and not column.is_monotone:
            peak = max(peak, column.greatest)
    return _Norm(sum(c.is_whole for c in block) >= 0.9 * len(block), are_presences, peak)


def _may_be_odd(column: ColumnFacts) -> bool:
    """Filled throughout, fractional, or within a narrow range far from zero, as dates are."""
    is_narrow = column.finds >= _MANY and _MANY**2 < column.greatest < _MANY * column.least
    is_odd = column.is_measured or not column.is_whole or is_narrow
    return is_odd and not column.is_scientific and not column.letters


def _is_foreign(column: ColumnFacts, norm: _Norm, can_tell_types: bool) -> bool:
    is_long = column.filled >= _MANY
    has_other_type = (norm.are_whole and not column.is_whole) or (
        norm.are_presences and column.greatest > 1 and is_long
    )
    is_axis = (
        column.is_monotone and column.greatest > _LARGE * norm.peak and (column.step or is_long)
    )
    return bool(is_axis or column.least > _HUGE * norm.peak or (has_other_type and can_tell_types))


def _is_unusual(column: ColumnFacts, norm: _Norm) -> bool:
    return (
        (norm.are_whole and not column.is_whole and column.is_measured)
        or (norm.are_presences and column.greatest > 1 and column.filled >= ENOUGH_ROWS)
        or (column.greatest if column.is_monotone else column.least) > _LARGE * norm.peak
    )


def _stands_alone(column: ColumnFacts, plain: Sequence[ColumnFacts]) -> bool:
    """For a column at the end of a table whose other columns are all sparse."""
    usual_peak = median(other.greatest for other in plain)
    has_only_halves = column.has_halves and not any(other.has_halves for other in plain)
    return column.least > _LARGE * usual_peak or column.is_monotone or has_only_halves
