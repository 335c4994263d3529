"""What each column of a matrix holds, as evidence of whether it is a taxon."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from past_seriation.formats.grid import BLANK, NEGATIVE, Vocabulary
from past_seriation.formats.layout.body import Body
from past_seriation.formats.layout.headings import (
    WORDS,
    describes_sites,
    is_statistic,
    is_taxon_name,
    is_telling,
    is_total,
    words,
)
from past_seriation.formats.progress import NO_PROGRESS, ProgressMonitor

#: With fewer rows, any pattern in a column may be chance.
ENOUGH_ROWS = 5
_TWO_WORDS = re.compile(r"[A-Z][a-z]+ +[a-z(]")


@dataclass(frozen=True)
class ColumnFacts:
    heading: str
    is_scientific: bool
    #: Cells that hold anything but a mark for missing, and among them words and letter grades.
    filled: int
    words: int
    letters: int
    finds: int
    has_negatives: bool
    #: Nearly every site has a value, and not just a 1.
    is_measured: bool
    #: Halves count as whole, since pollen analysts count half grains.
    is_whole: bool
    is_monotone: bool
    #: The step between most rows of a monotone column, or 0 if the steps vary.
    step: float
    #: Every site has the same value; and a fair share of the sites have a 0.
    is_constant: bool
    has_zeros: bool
    least: float
    greatest: float

    @property
    def is_text(self) -> bool:
        """One stray word is a mistake in a taxon column, and must be reported as one."""
        return self.words > 1 and 2 * self.words > self.filled

    @property
    def is_empty(self) -> bool:
        return not (self.words or self.greatest or self.has_negatives)

    @property
    def is_like_finds(self) -> bool:
        is_other = self.is_measured or self.words or self.has_negatives
        return not is_other and (self.least <= 2 or (self.has_zeros and not self.is_empty))


def column_facts(
    body: Body, sites: NDArray[np.bool_], progress: ProgressMonitor = NO_PROGRESS
) -> list[ColumnFacts]:
    """Of each column, over the rows that `sites` marks."""
    columns = [
        _facts(heading, body.codes[:, at][sites], body.vocabulary)
        for at, heading in enumerate(progress.over(body.headings, len(body.headings)))
    ]
    # F and M could be sexes, so letters are grades only among species or where most finds are so.
    declared = {at for at, role in enumerate(body.roles) if role}
    filled = [c for at, c in enumerate(columns) if c.finds and at not in declared]
    filled = [c for c in filled if not describes_sites(c.heading)]
    fewest = 1 if body.is_upright and declared else 2
    is_graded = any(
        _are_lettered(some, fewest) for some in (filled, [c for c in filled if not c.is_measured])
    )
    species = _species(columns)

    def settled(at: int, column: ColumnFacts) -> ColumnFacts:
        if at in species:
            return replace(column, words=0) if is_graded else column
        return (
            column if is_graded else replace(column, words=column.words + column.letters, letters=0)
        )

    return [settled(at, column) for at, column in enumerate(columns)]


def _are_lettered(columns: Sequence[ColumnFacts], fewest: int) -> bool:
    lettered = sum(c.letters > c.words and 2 * c.letters >= c.filled for c in columns)
    return lettered >= fewest and 2 * lettered > len(columns)


def _species(columns: Sequence[ColumnFacts]) -> set[int]:
    """The columns that are surely species, and their neighbours with names of the same shape."""
    found = {at for at, column in enumerate(columns) if column.is_scientific}
    if len(found) >= 2:
        for order in (range(len(columns)), reversed(range(len(columns)))):
            for at in order:
                heading = columns[at].heading
                is_alike = _TWO_WORDS.match(heading) and not describes_sites(heading)
                if is_alike and (at - 1 in found or at + 1 in found):
                    found.add(at)
    return found


def _facts(heading: str, codes: NDArray[np.uint32], vocabulary: Vocabulary) -> ColumnFacts:
    n_rows, filled = len(codes), codes[codes != BLANK]
    values = vocabulary.amounts[filled]
    numbers = values[np.isfinite(values)]
    positive = numbers[numbers > 0]
    nonzero = np.count_nonzero(numbers)
    letters = int(np.count_nonzero(vocabulary.is_letter[filled]))
    has_negatives = bool((numbers == NEGATIVE).any())
    gaps = n_rows - nonzero if letters else len(numbers) - nonzero
    dense = nonzero >= 0.6 * n_rows and gaps <= (0 if letters else max(1, n_rows // 20))
    with np.errstate(over="ignore", invalid="ignore"):
        steps = np.diff(numbers) if dense and n_rows >= ENOUGH_ROWS else np.zeros(1)
        is_monotone = bool((steps > 0).all() or (steps < 0).all())
        step = float(np.median(steps)) if is_monotone else 0.0
        is_regular = is_monotone and np.isclose(steps, step).mean() >= 0.8
    return ColumnFacts(
        heading=heading,
        is_scientific=is_taxon_name(heading)
        and not (is_telling(heading) or _ends_in_hint(heading)),
        filled=int(np.count_nonzero(~np.isnan(values))),
        words=int(np.count_nonzero(vocabulary.is_word[filled])),
        letters=letters,
        finds=len(positive),
        has_negatives=has_negatives,
        is_measured=bool(dense and (letters or has_negatives or (positive != 1).any())),
        is_whole=bool((positive % 0.5 == 0).all()),
        is_monotone=is_monotone,
        step=step if is_regular else 0.0,
        is_constant=len(positive) == n_rows >= ENOUGH_ROWS and not np.ptp(positive),
        has_zeros=bool(4 * (len(numbers) - nonzero) >= n_rows),
        least=float(positive.min(initial=np.inf)),
        greatest=float(positive.max(initial=0)),
    )


def _ends_in_hint(heading: str) -> bool:
    """`Burial_axis` has the shape of a Latin name; `Axis axis` is one."""
    own = words(heading)
    return len(own) == 2 and own[0] != own[1] and own[1] in WORDS["hint"]


def is_described(column: ColumnFacts, lettered: bool = False) -> bool:
    """Whether its heading and cells say that it is no taxon. `lettered`: types are A, B, C…"""
    heading = column.heading
    is_letter = lettered and len(heading) == 1 and heading.isalpha()
    if is_letter or not (describes_sites(heading) or is_statistic(heading)):
        return False
    if is_total(heading) and column.has_negatives:
        return False
    # X, Weight or Reworked flake could name a type, so the values must agree.
    is_find = column.is_like_finds and not column.letters
    return not is_find and (is_telling(heading) or not column.is_empty)
