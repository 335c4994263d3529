"""The real tables in ../shared/data, shuffled, with the orders that results are compared with."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from past_seriation.data.sheet.edits import take_columns, take_rows
from past_seriation.data.sheet.sheet import Column, Role, Sheet
from past_seriation.formats.reading import read_sheet
from past_seriation.posterior.ordering import Ordering
from past_seriation.sampling.draws import pooled

DATA = Path(__file__).resolve().parents[2] / "shared" / "data"
MAMMAL_SETS = ("g10s10", "g5s5", "g10s2", "g2s2")

Floats = NDArray[np.float64]


def shuffled(sheet: Sheet, seed: int) -> tuple[Sheet, NDArray[np.intp]]:
    """The sheet with rows and columns in random order, and each row's old place."""
    rng = np.random.default_rng([seed, 1])
    rows, columns = (rng.permutation(count) for count in sheet.shape)
    return take_columns(take_rows(sheet, rows), columns), rows


def mammals(name: str, shuffle: int | None) -> tuple[Sheet, Floats]:
    """One of the 2006 paper's sets, and its sites' MN units."""
    sheet = read_sheet(DATA / "now2003" / f"{name}.txt")
    if shuffle is not None:
        sheet, _ = shuffled(sheet, shuffle)
    units = sheet.column_for(Role.GROUP).cells()
    return sheet, np.array([unit.removeprefix("MN") for unit in units], float)


def undated(sheet: Sheet) -> Sheet:
    """Without its ages, which a model that takes dates would otherwise be told."""
    return take_columns(sheet, [at for at, c in enumerate(sheet.columns) if c.role is not Role.AGE])


def reference_pair_order(run: Ordering) -> Floats:
    """That of g10s10, indexed like the run."""
    names = [row.name for row in mammals("g10s10", None)[0].rows]
    places = [names.index(site) for site in run.data.sites]
    return np.loadtxt(DATA / "now2003" / "g10s10.pair_order.tsv")[np.ix_(places, places)]


def mean_correlation(run: Ordering, truth: Floats) -> float:
    """Pearson's correlation of rank with the truth, as a mean over draws."""
    rank = pooled(run.draws.rank) - (len(truth) - 1) / 2
    return float(
        np.mean(rank @ (truth - truth.mean())) / (len(truth) * rank[0].std() * truth.std())
    )


def print_row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def print_header(names: Sequence[str]) -> None:
    print()
    print_row(*names)
    print_row(*["---"] * len(names))


def with_cells(sheet: Sheet, found: NDArray[np.int8]) -> Sheet:
    """The sheet with its taxon cells replaced by these: 0, 1, or −1 for missing."""
    cells = iter((found.T % 3).astype(np.uint8))
    columns = (
        Column(column.name, ("0", "1", "?"), next(cells)) if column.role is Role.TAXON else column
        for column in sheet.columns
    )
    return Sheet(sheet.rows, tuple(columns))
