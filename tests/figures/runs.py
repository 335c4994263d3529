"""Small real runs that between them have every figure, and ways to look into a page."""

import functools
from dataclasses import replace

import numpy as np

from past_seriation import analysis
from past_seriation.data.finds.simulate import TRUE_RANK, simulate
from past_seriation.data.sheet.sheet import Column, Role, Row, Sheet
from past_seriation.figures import catalogue
from past_seriation.figures.drawing.shapes import Clipped, Text
from past_seriation.settings import Settings

AWKWARD = ("<b>", "R&D", "=1+1", "007", "Münsingen-Rain, the grave by the northern wall (1906)")
WRONGLY_DATED = "=1+1"


def sheet_of(rows):
    """From a string of cells for each site."""
    columns = (
        Column.from_cells(f"t{at}", cells) for at, cells in enumerate(zip(*rows, strict=True))
    )
    return Sheet(tuple(Row(f"s{at}") for at in range(len(rows))), tuple(columns))


def awkward_sheet():
    """40 × 26, with groups, hard sites, dates, a wrong date, missing cells and awkward names."""
    sheet = simulate(sites=40, taxa=26, false_zero_rate=0.2, hard_sites=4, seed=3)
    rank = np.array(next(c for c in sheet.columns if c.name == TRUE_RANK).cells(), int)
    rows = [Row(AWKWARD[at - 4] if 4 <= at < 9 else f"Site {at}") for at in rank]
    rows[0] = replace(rows[0], colour="#ff00ff", symbol="Star")
    taxa = [column for column in sheet.columns if column.role is Role.TAXON]
    taxa[: len(AWKWARD)] = (replace(t, name=f"{n}!") for t, n in zip(taxa, AWKWARD, strict=False))
    taxa[-1] = Column.from_cells("Unsure", ["?", "?", *taxa[-1].cells()[2:]])
    ages = [
        "1" if row.name == WRONGLY_DATED else str(50 - at) if at % 2 and 3 < at < 36 else ""
        for row, at in zip(rows, rank, strict=True)
    ]
    others = (
        Column.from_cells("Group", ["<i>" if at < 20 else "B" for at in rank], Role.GROUP),
        Column.from_cells("Age", ages, Role.AGE),
        sheet.column_for(Role.HARD_ORDER),
        Column.from_cells("Never found", ["0"] * len(rows)),
    )
    return Sheet(tuple(rows), (*others, *taxa))


def seriated(sheet, model="ranges", **settings):
    usual = {"samples": 60, "burn_in": 60, "chains": 2, "threads": 1}
    return analysis.run(sheet, Settings(model=model, **usual | settings))


@functools.cache
def run_of(model):
    return seriated(awkward_sheet(), model)


@functools.cache
def two_modes():
    """One chain has the first third of the order reversed."""
    run = run_of("ranges")
    rank = np.tile(run.draws.rank[0, 0], (*run.draws.rank.shape[:2], 1))
    rank[1] = np.where(rank[1] < 14, 13 - rank[1], rank[1])
    return replace(run, draws=replace(run.draws, rank=rank))


def figure_of(run, key):
    return next(entry for entry in catalogue.entries(run) if entry.key == key).build()


@functools.cache
def one_of_each():
    """A figure of each family."""
    runs = (two_modes(), run_of("ca"), run_of("unimodal"), run_of("uneven"), run_of("ranges"))
    entries = {entry.family: entry for run in runs for entry in catalogue.entries(run)}
    return {family: entry.build() for family, entry in entries.items()}


def shapes_of(page, kind):
    inner = (one for shape in page.shapes if isinstance(shape, Clipped) for one in shape.shapes)
    return [shape for shape in (*page.shapes, *inner) if isinstance(shape, kind)]


def words_of(page):
    return [text.text for text in shapes_of(page, Text)]


def overprinted(words, boxes, slack=0.01):
    """The pairs of words whose boxes (left, top, right, bottom) overlap."""
    left, top, right, bottom = np.array(boxes).reshape(-1, 4).T
    before, above = left[:, None] < right - slack, top[:, None] < bottom - slack
    overlap = np.triu(before & before.T & above & above.T, 1)
    return [(words[first], words[second]) for first, second in zip(*overlap.nonzero(), strict=True)]
