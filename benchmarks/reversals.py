"""How well each composite of the Southern Ocean diatoms predicts the ages of magnetic reversals.

No method is given a reversal. Each reversal gets a place in the composite from its depth, and its
age is predicted by a monotone fit of age to place over the reversals of the other cores.
"""

import csv
import time

import numpy as np
from scipy import stats
from scipy.optimize import isotonic_regression

from benchmarks.real_data import DATA, Floats, print_header, print_row
from past_seriation import analysis
from past_seriation.data.sections.prepare import sections_of
from past_seriation.formats.reading import read_sheet
from past_seriation.posterior.composite import Composite
from past_seriation.posterior.order.ranks import mean_rank
from past_seriation.posterior.ordering import Ordering
from past_seriation.report.verdict import verdict
from past_seriation.settings import Settings

FOLDER = DATA / "sections" / "southern-ocean"
RUNS = {
    "CONOP, interval": Settings(model="conop", bound_seconds=0),
    "CONOP, level": Settings(model="conop", penalty="level", bound_seconds=0),
    "RASC": Settings(model="rasc"),
    "Unitary Associations": Settings(model="ua"),
    "`ranges --section-order`": Settings(model="ranges", section_order=True),
    "`timeline --section-order`": Settings(model="timeline", section_order=True),
}


def predicted(place: Floats, age: Floats, core: np.ndarray) -> Floats:
    result = np.empty(len(age))
    for left_out in np.unique(core):
        known, group = np.unique(place[core != left_out], return_inverse=True)
        counts = np.bincount(group)
        fitted = isotonic_regression(
            np.bincount(group, age[core != left_out]) / counts, weights=counts, increasing=False
        )
        result[core == left_out] = np.interp(place[core == left_out], known, fitted.x)
    return result


def main() -> None:
    sheet = read_sheet(FOLDER / "events.csv")
    data = sections_of(sheet)
    with (FOLDER / "reversals.csv").open(encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file) if row["age_ma_gts2012"]]
    core = np.array([data.names.index(row["hole"]) for row in rows])
    depth, age = (
        np.array([float(row[key]) for row in rows]) for key in ("depth_m", "age_ma_gts2012")
    )

    def place_of(run: Ordering, section: int, height: float) -> float:
        if scale := run.get(Composite):
            return scale.positions_at(section, np.array([height]))[0]
        samples = np.flatnonzero(data.sample_section == section)
        ranks = mean_rank(run)[[run.items.names.index(data.samples[at]) for at in samples]]
        return np.interp(height, data.sample_height[samples], ranks, np.nan, np.nan)

    places, verdicts = {"Depth alone": -depth}, {}
    for name, settings in RUNS.items():
        began = time.process_time()
        run = analysis.run(sheet, settings)
        print(f"{name} took {time.process_time() - began:.0f} s of processor time.", flush=True)
        places[name] = np.array([place_of(run, *at) for at in zip(core, -depth, strict=True)])
        verdicts[name] = verdict(run)
    used = np.isfinite(list(places.values())).all(axis=0)
    print(f"{used.sum()} of {len(age)} dated reversals, in {len(set(core[used]))} cores,", end=" ")
    print(f"from {age[used].min()} to {age[used].max()} Ma, lie within every composite.")
    print_header(["Composite", "Spearman", "Median error", "90% within", "Verdict"])
    for name, place in places.items():
        error = np.abs(predicted(place[used], age[used], core[used]) - age[used])
        errors = (f"{value:.2f} Myr" for value in np.quantile(error, [0.5, 0.9]))
        agreement = stats.spearmanr(place[used], -age[used]).statistic
        print_row(name, f"{agreement:.3f}", *errors, verdicts.get(name, ""))


if __name__ == "__main__":
    main()
