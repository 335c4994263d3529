"""Coverage of ages beyond the dated sites, and of the ages of originations and extinctions."""

import argparse
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from benchmarks.real_data import Floats, mammals, print_header, print_row
from past_seriation import analysis
from past_seriation.data.sheet.sheet import Column, Role, Row, Sheet
from past_seriation.data.sheet.values import measures
from past_seriation.posterior.ages.estimates import Ages, Estimate, ages
from past_seriation.sampling.parts import DrawnAges
from past_seriation.settings import Settings

DATES, SITES, TAXA = 20, 150, 100


def fits(sheet: Sheet, model: str, datings: list[Floats]) -> Iterator[Ages]:
    """A model that takes the dates runs for each set of them; any other runs once."""
    settings = Settings(model=model, age_scale="before-present")
    others, run = [column for column in sheet.columns if column.role is not Role.AGE], None
    for age in datings:
        if run is None or run.has(DrawnAges):
            column = Column.from_cells("Age", map(str, age), Role.AGE)
            run = analysis.run(replace(sheet, columns=(*others, column)), settings)
        yield ages(run.with_part(replace(run.data, age=age)))


def dated(truth: Floats, among: np.ndarray, count: int, rng: np.random.Generator) -> Floats:
    return np.where(np.isin(np.arange(len(truth)), rng.choice(among, count, False)), truth, np.nan)


def inside(estimate: Estimate, truth: Floats) -> Floats:
    """NaN where no age is given."""
    held = (estimate.low <= truth) & (truth <= estimate.high)
    return np.where(np.isnan(estimate.age), np.nan, held)


def simulated(power: int, seed: int) -> tuple[Sheet, Floats, Floats]:
    """A sheet of 20 Myr, its sites' ages, and each taxon's first and last age among them."""
    rng = np.random.default_rng(seed)
    rank = rng.permutation(SITES)
    length = rng.integers(8, 55, TAXA)
    first = rng.integers(0, SITES - length + 1)
    alive = (first <= rank[:, None]) & (rank[:, None] < first + length)
    found = rng.random(alive.shape) < np.where(alive, 0.5, 0.003)
    columns = (Column.from_cells(f"t{m}", map(str, cells * 1)) for m, cells in enumerate(found.T))

    def age(position: np.ndarray) -> Floats:
        return 5 + 20 * (1 - position.clip(0, SITES - 1) / SITES) ** power

    sheet = Sheet(tuple(Row(f"s{n}") for n in range(SITES)), tuple(columns))
    return sheet, age(rank), age(np.stack([first, first + length]) - 0.5)


def beyond(title: str, sheet: Sheet, truth: Floats, model: str, trials: int) -> None:
    rng, halves = np.random.default_rng(1), np.array_split(np.argsort(truth, kind="stable"), 2)
    datings = [dated(truth, half, DATES, rng) for half in halves for _ in range(trials)]
    found, cells = list(fits(sheet, model, datings)), []
    for some, far in ((found[:trials], halves[1]), (found[trials:], halves[0])):
        held = np.array([inside(one.sites, truth)[far] for one in some])
        width = np.nanmedian([(one.sites.high - one.sites.low)[far] for one in some])
        cells += [f"{np.nanmean(held):.0%}", f"{width:.1f}", f"{np.isnan(held).mean():.0%}"]
    print_row(title, model, *cells)


def limits(title: str, power: int, model: str, trials: int) -> None:
    held = []
    for seed in range(trials):
        sheet, truth, ends = simulated(power, seed)
        dating = dated(truth, np.arange(SITES), SITES // 5, np.random.default_rng(seed))
        (found,) = fits(sheet, model, [dating])
        held.append([inside(found.origination, ends[0]), inside(found.extinction, ends[1])])
    print_row(title, model, *(f"{share:.0%}" for share in np.nanmean(held, axis=(0, 2))))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--models", nargs="+", default=["ranges", "timeline", "ca"])
    parser.add_argument("--trials", type=int, default=5)
    given = parser.parse_args()
    sheet, _ = mammals("g10s10", shuffle=1)
    tables = {"g10s10": (sheet, measures(sheet.column_for(Role.AGE), len(sheet.rows)))}
    tables |= {"Even": simulated(1, 0)[:2], "Crowded": simulated(3, 0)[:2]}
    halves = (
        f"{half} half: {what}"
        for half in ("Older", "Younger")
        for what in ("inside", "width", "withheld")
    )
    print_header(["Data", "Model", *halves])
    for title, table in tables.items():
        for model in given.models:
            beyond(title, *table, model, given.trials)
    print_header(["Data", "Model", "Originations inside", "Extinctions inside"])
    for title, power in (("Even", 1), ("Crowded", 3)):
        for model in given.models:
            limits(title, power, model, given.trials)


if __name__ == "__main__":
    main()
