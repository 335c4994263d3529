"""Time per sweep as tables grow, where it goes, and a whole default run of the largest table."""

import argparse
import resource
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np

from benchmarks.real_data import mean_correlation, print_header, print_row
from past_seriation import analysis
from past_seriation.data.finds.prepare import prepare
from past_seriation.data.finds.simulate import simulate
from past_seriation.models.ranges.kernels.state import states_at, table_of
from past_seriation.models.ranges.sweeper import Sweeper
from past_seriation.posterior.convergence.checks import convergence
from past_seriation.report.writing import write_folder
from past_seriation.sampling.protocol import Problem
from past_seriation.sampling.tempering import ladder
from past_seriation.settings import Settings

SIZES = ((500, 300), (1000, 600), (2000, 1200), (5000, 3000))
ROUNDS = 7


def timer(sites: int, taxa: int, settings: Settings) -> Callable[[int], float]:
    """Gives the seconds of a sweep with so many block moves."""
    sheet = simulate(sites=sites, taxa=taxa)
    data = prepare(sheet, settings)
    table = table_of(Problem(data.found, data.precedes), settings)
    states = states_at(np.argsort(np.array(sheet.columns[0].cells(), int))[None], table)
    sweeper, count = Sweeper(table, np.random.default_rng(1)), 10**8 // data.found.size

    def seconds(block_moves: int) -> float:
        began = time.perf_counter()
        list(sweeper.batches(states, ladder(np.ones(1)), count, block_moves))
        return (time.perf_counter() - began) / count

    return seconds


def sweeps(settings: Settings) -> None:
    timers = [timer(*size, settings) for size in SIZES]
    # The sizes take turns, so that a machine that slows down does not pass for a trend.
    rounds = [[(seconds(0), seconds(2)) for seconds in timers] for _ in range(ROUNDS)]
    without, whole = np.median(rounds, axis=0).T
    per_cell = 1e9 * whole / np.prod(SIZES, axis=1)
    print_header(["Table", "ms a sweep", "of it block moves", "ns a cell", "Ratio to the first"])
    for at, (sites, taxa) in enumerate(SIZES):
        shares = f"{1 - without[at] / whole[at]:.0%}", f"{per_cell[at]:.2f}"
        ratio = f"{per_cell[at] / per_cell[0]:.2f}"
        print_row(f"{sites:,} × {taxa:,}", f"{1e3 * whole[at]:.1f}", *shares, ratio)


def largest(settings: Settings) -> None:
    sheet = simulate(sites=SIZES[-1][0], taxa=SIZES[-1][1])
    run = analysis.run(sheet, settings)
    truth = np.array(sheet.columns[0].cells(), float)
    with tempfile.TemporaryDirectory() as folder:
        write_folder(Path(folder), run)
    outcome = "converged" if convergence(run).converged else "not converged"
    print(
        f"\nThe largest: {run.record.sampling_seconds:.0f} s of sampling, correlation "
        f"{abs(mean_correlation(run, truth)):.5f}, {outcome}; with its "
        f"results written, {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:.0f} MB."
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sweeps-only", action="store_true")
    parser.add_argument("--model", default="ranges", choices=("ranges", "uneven"))
    given = parser.parse_args()
    sweeps(Settings(model=given.model))
    if not given.sweeps_only:
        largest(Settings(model=given.model))
