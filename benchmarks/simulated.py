"""The 2006 paper's Table 1 and its planted errors, and the uneven model on its own simulations."""

import argparse
from dataclasses import replace

import numpy as np

from benchmarks.real_data import mammals, mean_correlation, print_header, print_row, with_cells
from past_seriation import analysis
from past_seriation.data.finds.prepare import prepare
from past_seriation.data.finds.simulate import simulate
from past_seriation.data.occurrences import ABSENT, PRESENT
from past_seriation.posterior.convergence.unvisited import unvisited
from past_seriation.posterior.fit.taxa import alive
from past_seriation.posterior.order.ranks import rank_interval
from past_seriation.settings import Settings

#: Sites, taxa, c, d, and the paper's correlation.
TABLE_1 = (
    *((100, 100, 0.003, 0.2, 0.9982), (100, 100, 0.003, 0.5, 0.8775)),
    *((100, 100, 0.03, 0.2, 0.9924), (100, 100, 0.03, 0.5, 0.8164)),
    *((500, 100, 0.003, 0.2, 0.9283), (500, 100, 0.003, 0.5, 0.9398)),
    *((500, 100, 0.03, 0.2, 0.9279), (500, 100, 0.03, 0.5, 0.8629)),
    *((300, 200, 0.003, 0.2, 0.9998), (300, 200, 0.003, 0.5, 0.9942)),
    *((300, 200, 0.03, 0.2, 0.9520), (300, 200, 0.03, 0.5, 0.8837)),
)
#: Shorter than the default on the larger tables, to keep the whole to a few minutes.
SHORT = Settings(burn_in=2500, samples=100)


def trial(settings: Settings, seed: int, **table: float) -> tuple[float, ...]:
    """Correlation with the truth, share of true ranks in their intervals, c, d, and any rival."""
    sheet = simulate(seed=seed, **table)
    run = analysis.run(sheet, replace(settings, seed=seed))
    truth = np.array(sheet.columns[0].cells(), float) - 1
    if mean_correlation(run, truth) < 0:
        run = run.flipped()
    low, high = rank_interval(run)
    rates = (np.mean(run.draws.scalars.get(name, np.nan)) for name in "cd")
    covered = np.mean((low <= truth) & (truth <= high))
    return mean_correlation(run, truth), covered, *rates, unvisited(run) is not None


def table_1() -> None:
    measures = "Correlation", "The paper's", "Coverage", "Warned of a rival"
    print_header(["N", "M", "c", "d", "E{c}", "E{d}", *measures])
    for sites, taxa, c, d, papers in TABLE_1:
        settings, count = (Settings(), 5) if sites == 100 else (SHORT, 3)
        table = {"sites": sites, "taxa": taxa, "false_one_rate": c, "false_zero_rate": d}
        trials = [trial(settings, seed, **table) for seed in range(1, count + 1)]
        correlation, coverage, mean_c, mean_d, warned = np.mean(trials, axis=0)
        found = f"{mean_c:.4f}", f"{mean_d:.3f}", f"{correlation:.4f}"
        rivals = f"{warned * count:.0f} of {count}"
        print_row(sites, taxa, c, d, *found, f"{papers:.4f}", f"{coverage:.0%}", rivals)


def planted() -> None:
    sheet, _ = mammals("g10s10", shuffle=1)
    found, rng = prepare(sheet, Settings()).found, np.random.default_rng(1)
    print_header(["Planted", "On the telling side of the median", "Their median P(alive)"])
    for title, old, new in (("False zeros", PRESENT, ABSENT), ("False ones", ABSENT, PRESENT)):
        changed = found.copy()
        cells = rng.choice(np.flatnonzero(found == old), 100, replace=False)
        changed.flat[cells] = new
        chance = alive(analysis.run(with_cells(sheet, changed), Settings()))
        lead = chance.flat[cells] - np.median(chance[changed == new])
        telling = np.sum(lead > 0 if new == ABSENT else lead < 0)
        print_row(title, f"{telling} of 100", f"{np.median(chance.flat[cells]):.3f}")


def uneven() -> None:
    print_header(["Unevenness", "Model", "Correlation", "Coverage"])
    for unevenness in (0.4, 0.8):
        for model in ("ranges", "uneven"):
            settings = Settings(model=model, burn_in=400, samples=200)
            table = {"taxa": 150, "false_one_rate": 0.007, "unevenness": unevenness}
            correlation, coverage, *_ = np.mean([trial(settings, k, **table) for k in range(10)], 0)
            print_row(unevenness, f"`{model}`", f"{correlation:.3f}", f"{coverage:.0%}")


if __name__ == "__main__":
    parts = {"table-1": table_1, "planted": planted, "uneven": uneven}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--parts", nargs="+", default=list(parts), choices=list(parts))
    for part in parser.parse_args().parts:
        parts[part]()
