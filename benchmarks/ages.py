"""Ages of undated sites when a random fifth of the sites is dated.

Each table is seriated once per method, without its ages, and that run serves every random fifth.
"""

import argparse
import time
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from past_seriation import analysis
from past_seriation.data.finds.simulate import TRUE_RANK, simulate
from past_seriation.data.sheet.edits import take_columns, take_rows
from past_seriation.data.sheet.sheet import Role, Sheet
from past_seriation.data.sheet.values import measures
from past_seriation.formats.reading import read_sheet
from past_seriation.posterior.ages.estimates import ages
from past_seriation.posterior.ordering import Ordering
from past_seriation.settings import Settings

G5S5 = Path(__file__).resolve().parents[2] / "shared" / "data" / "now2003" / "g5s5.txt"
FIFTHS = 20
HEADER = (
    "| Data | Method | Median error | Inside 90% intervals | Least–most over fifths "
    "| Reported error | Reported coverage | Dates flagged | CPU s per fit |\n"
    "| --- | --- | --- | --- | --- | --- | --- | --- | --- |"
)

Floats = NDArray[np.float64]


def trial(
    ordering: Ordering, truth: Floats, width: float, rng: np.random.Generator
) -> tuple[float, ...]:
    """Date a fifth of the sites, each with a range of this width that holds its true age."""
    dated = rng.permutation(len(truth)) < len(truth) // 5
    low = np.where(dated, truth - width * rng.random(len(truth)), np.nan)
    data = replace(ordering.data, min_age=low, max_age=low + width, larger_is_older=True)
    began = time.process_time()
    found = ages(ordering.with_part(data))
    seconds = time.process_time() - began
    assert found is not None and found.validation is not None
    inside = (found.sites.low <= truth) & (truth <= found.sites.high)
    return (
        np.median(np.abs(found.sites.age - truth)[~dated]),
        inside[~dated].mean(),
        found.validation.median_error,
        found.validation.coverage,
        found.conflict[dated].mean(),
        seconds,
    )


def row(title: str, method: str, trials: list[tuple[float, ...]]) -> str:
    error, inside, reported_error, reported_inside, flagged, seconds = np.array(trials).T
    return (
        f"| {title} | {method} | {error.mean():.2f} | {inside.mean():.1%} "
        f"| {inside.min():.0%}–{inside.max():.0%} | {reported_error.mean():.2f} "
        f"| {reported_inside.mean():.1%} | {flagged.mean():.1%} | {seconds.mean():.2f} |"
    )


def simulated_rows(rng: np.random.Generator) -> Iterator[str]:
    """Twenty million years, with the sites spread evenly or crowded towards the young end."""
    runs = []
    for seed in range(1, 6):
        sheet = simulate(sites=150, taxa=100, hard_sites=4, seed=seed)
        column = next(column for column in sheet.columns if column.name == TRUE_RANK)
        youth = 1 - (np.array(column.cells(), float) - 1) / len(sheet.rows)
        runs.append((analysis.run(sheet, Settings(seed=seed)), youth))
    for title, power, scatter, width in (
        ("Even, exact dates", 1, 0, 0),
        ("Crowded, exact dates", 3, 0, 0),
        ("Crowded, scatter 0.7", 3, 0.7, 0),
        ("Crowded, scatter 0.3, ranges 2 wide", 3, 0.3, 2),
    ):
        trials = [
            trial(run, 5 + 20 * youth**power + rng.normal(0, scatter, len(youth)), width, rng)
            for run, youth in runs
            for _ in range(FIFTHS // len(runs))
        ]
        yield row(title, "ranges", trials)


def real_rows(sheet: Sheet, methods: list[str], rng: np.random.Generator) -> Iterator[str]:
    sheet = take_rows(sheet, rng.permutation(len(sheet.rows)).tolist())
    truth = measures(sheet.column_for(Role.AGE), len(sheet.rows))
    kept = [at for at, column in enumerate(sheet.columns) if column.role is not Role.AGE]
    sheet = take_columns(sheet, rng.permutation(kept).tolist())
    for method in methods:
        run = analysis.run(sheet, Settings(model=method))
        yield row("g5s5", method, [trial(run, truth, 0, rng) for _ in range(FIFTHS)])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--methods", nargs="*", default=["ranges", "uneven", "ca"])
    methods = parser.parse_args().methods
    print(HEADER)
    for line in simulated_rows(np.random.default_rng(1)):
        print(line, flush=True)
    if not G5S5.exists():
        print(f"\ng5s5 is left out: {G5S5} is absent.")
        return
    for line in real_rows(read_sheet(G5S5), methods, np.random.default_rng(2)):
        print(line, flush=True)


if __name__ == "__main__":
    main()
