"""The rules that hold a column against the block of taxa. Each sees the same block."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import dropwhile, groupby, takewhile
from statistics import median

import numpy as np
from numpy.typing import NDArray

from past_seriation.data.sheet.sheet import Role
from past_seriation.formats.layout.body import Body
from past_seriation.formats.layout.columns import ENOUGH_ROWS, ColumnFacts
from past_seriation.formats.layout.findings import Finding, Strength
from past_seriation.formats.layout.headings import hints, is_telling, is_total, names_a_sum, stem
from past_seriation.formats.layout.sums import (
    lines_in_total,
    lines_of_shares,
    subtotals,
    totals_among,
)

#: How many times the largest count a column's least value must be to raise doubt, and to settle it.
_LARGE, _HUGE = 5, 100
_MANY, _FEWEST_TAXA = 10, 3
#: The block is of whole numbers, and a run is foreign, if this share of its columns is.
_MOSTLY = 0.6
SUMS = "they are sums of others"


@dataclass(frozen=True, eq=False)
class Block:
    body: Body
    columns: Sequence[ColumnFacts]
    sites: NDArray[np.bool_]
    #: The columns that are taxa so far.
    taxa: list[int]

    def lines(self, columns: Sequence[int]) -> NDArray[np.uint32]:
        return self.body.codes.T[list(columns)].compress(self.sites, axis=1)

    @cached_property
    def named_sums(self) -> list[int]:
        named = (names_a_sum(c.heading) or is_total(c.heading) for c in self.columns)
        return [at for at, is_named in enumerate(named) if is_named and self.columns[at].greatest]


def _left_out(at: int, reason: str) -> Finding:
    return Finding(at, Role.TEXT, Strength.GUESS, reason)


def _asked(at: int, reason: str) -> Finding:
    return Finding(at, Role.TEXT, Strength.HINT, reason)


def restated(block: Block) -> Iterator[Finding]:
    """Where most columns have a second one, of the same name and the same finds: the latter."""
    first: dict[str, int] = {}
    names = {at: stem(block.columns[at].heading) for at in block.taxa}
    pairs = [(first.setdefault(name, at), at) for at, name in names.items() if name]
    pairs = [(one, other) for one, other in pairs if one != other]
    # A rare taxon's percentage may be rounded to 0.
    found = (block.body.vocabulary.amounts[block.lines(pair)] > 0 for pair in pairs)
    alike = sum(bool(np.count_nonzero(one != other) <= 0.1 * one.sum()) for one, other in found)
    if alike >= max(3, len(first) / 2):
        reason = "they give earlier ones again in another measure, such as percentages"
        yield from (_left_out(at, reason) for _, at in pairs)


def sums(block: Block) -> Iterator[Finding]:
    """Subtotals anywhere, and at either end the sum or the number of all the finds."""
    values, places = block.body.vocabulary.values, sorted({*block.taxa, *block.named_sums})
    if len(places) >= 3:
        named = [places.index(at) for at in block.named_sums]
        for line, parts in subtotals(block.lines(places), values, named).items():
            yield _left_out(places[line], SUMS)
            # What a sum counts is surely a taxon.
            yield from (Finding(places[part], Role.TAXON, Strength.GUESS) for part in parts)
    if len(block.taxa) >= 4:
        for end in totals_among(block.lines(block.taxa), values):
            yield _left_out(block.taxa[end], SUMS)


def uncounted(block: Block) -> Iterator[Finding]:
    """The table's own total, or its 100%, shows where its author's block of taxa ends."""
    lines, values = block.lines(block.taxa), block.body.vocabulary.values
    totals = [at for at in block.named_sums if at not in block.taxa][-5:]
    reach = {
        f"“{block.columns[at].heading}” does not count them": lines_in_total(lines, total, values)
        for at, total in zip(totals, block.lines(totals), strict=True)
    }
    if block.sites.sum() >= ENOUGH_ROWS:
        reach["the others make 100% without them"] = lines_of_shares(lines, values)
    reason = max(reach, key=reach.__getitem__, default="")
    if reason and 2 * reach[reason] > len(block.taxa):
        yield from (Finding(at, Role.TAXON, Strength.GUESS) for at in block.taxa[: reach[reason]])
        yield from (
            _asked(at, reason) for at in block.taxa[reach[reason] :] if block.columns[at].finds
        )


def fenced_off(block: Block) -> Iterator[Finding]:
    """The small runs that other columns part from the main block."""
    columns, taxa = block.columns, set(block.taxa)
    # A subtotal of species parts no taxa from each other.
    places = (
        at
        for at in range(len(columns))
        if at in taxa or at not in block.named_sums or not columns[at].is_scientific
    )
    runs = [list(run) for are_taxa, run in groupby(places, taxa.__contains__) if are_taxa]
    main = max(runs, key=lambda run: sum(_weight(columns[at]) for at in run))
    usual = [columns[at] for at in main]
    are_species = sum(column.is_scientific for column in usual) >= 0.4 * len(usual)
    are_sparse = sum(column.is_measured for column in usual) <= 0.25 * len(usual)
    are_whole = all(column.is_whole for column in usual)

    def is_foreign(column: ColumnFacts) -> bool:
        has_other_type = column.has_negatives or column.words or (are_whole and not column.is_whole)
        return bool(column.is_empty or has_other_type or (are_sparse and column.is_measured))

    for run in runs if len(usual) >= _FEWEST_TAXA else ():
        own = [columns[at] for at in run]
        if (
            run is main
            or any(c.is_scientific for c in own)
            or 2 * sum(not c.is_empty for c in own) > len(usual)
        ):
            continue
        side = range(main[0]) if run[0] < main[0] else range(main[-1] + 1, len(columns))
        others = sum(at not in taxa and at not in block.named_sums for at in side)
        is_among_others = 2 * others >= max(_MANY, len(side))
        if are_species or is_among_others or all(map(is_foreign, own)):
            yield from (_left_out(at, "other columns part them from the taxa") for at in run)


def beyond_the_species(block: Block) -> Iterator[Finding]:
    """After the last of many scientific names: all from the first heading that describes sites."""
    named = [at for at in block.taxa if block.columns[at].is_scientific]
    if len(named) >= _MANY and 2 * len(named) > block.taxa.index(named[-1]):
        rest = [at for at in block.taxa if at > named[-1]]
        for at in dropwhile(lambda at: not is_telling(block.columns[at].heading), rest):
            yield _left_out(at, "they follow the last of the species, and are not named like them")


def _weight(column: ColumnFacts) -> float:
    return 2.0 if column.is_scientific else 0.1 if column.is_empty else 1.0


def out_of_keeping(block: Block) -> Iterator[Finding]:
    """Columns of another type or scale. At either end they are left out, if that is sure."""
    columns, taxa = block.columns, block.taxa
    odd = {at for at in taxa if _may_be_odd(columns[at])}
    ends = {*takewhile(odd.__contains__, taxa), *takewhile(odd.__contains__, reversed(taxa))}
    plain = [columns[at] for at in taxa if at not in odd and columns[at].finds]
    if len(plain) < _FEWEST_TAXA:  # Where every taxon is common, the middle ones are the norm.
        plain += [columns[at] for at in taxa[len(taxa) // 4 : len(taxa) - len(taxa) // 4]]
    if not (odd and plain) or lines_of_shares(
        block.lines(taxa), block.body.vocabulary.values
    ) == len(taxa):
        return
    inner = [*plain, *(columns[at] for at in odd - ends)]
    peak = max(1.0, *(column.greatest for column in plain))
    are_presences = peak == 1 and len(odd - ends) <= 0.1 * len(inner)
    are_whole = sum(column.is_whole for column in inner) >= _MOSTLY * len(inner)
    # A common taxon is large and found everywhere, so the peak takes in all that it reaches.
    for column in sorted((columns[at] for at in odd), key=lambda column: column.least):
        if column.least <= _LARGE * peak and not column.is_monotone:
            peak = max(peak, column.greatest)
    can_tell = len(plain) >= _FEWEST_TAXA and len(ends) <= max(2, len(taxa) - len(ends))
    are_sparse = 2 * median(columns[at].finds for at in taxa) < block.sites.sum() >= _MANY
    doubted = set()
    for at in sorted(odd):
        one, is_long = columns[at], columns[at].filled >= _MANY
        if are_whole and not one.is_whole:
            reason, is_sure = "fractions among counts", can_tell
        elif are_presences and one.greatest > 1 and one.filled >= ENOUGH_ROWS:
            reason, is_sure = "counts among presences", can_tell and is_long
        elif one.is_monotone and (one.greatest > _LARGE * peak or one.step):
            is_sure = one.step == 1 or (one.greatest > _LARGE * peak and bool(one.step or is_long))
            reason = "they run steadily up or down"
        elif one.least > _LARGE * peak:
            reason, is_sure = "far larger than the rest", one.least > _HUGE * peak
        elif (
            at in ends
            and is_long
            and one.is_measured
            and (are_sparse or one.greatest < 1.5 * one.least)
        ):
            reason, is_sure = "full among sparse ones", False
        else:
            continue
        doubted.add(at)
        yield (_left_out if is_sure and (at in ends or hints(one.heading)) else _asked)(at, reason)
    for side in (taxa, taxa[::-1]):
        counts = np.cumsum([at in doubted for at in side[: len(side) // 2]])
        run = np.flatnonzero(
            (counts >= _MOSTLY * np.arange(1, len(counts) + 1)) & (np.diff(counts, prepend=0) > 0)
        )
        reason = "in a run of doubtful ones at the end"
        yield from (_asked(at, reason) for at in side[: run.max(initial=0)] if at not in doubted)


def _may_be_odd(column: ColumnFacts) -> bool:
    """Filled throughout, fractional, or within a narrow range far from zero, as dates are."""
    is_narrow = column.finds >= _MANY and _MANY**2 < column.greatest < _MANY * column.least
    is_odd = column.is_measured or not column.is_whole or is_narrow
    return is_odd and not column.is_scientific and not column.letters


RULES = (restated, sums, fenced_off, beyond_the_species, out_of_keeping, uncounted)
