"""The timeline model: coverage on its own simulations, the mammals, dates, and large tables."""

import argparse
import resource
import time
from dataclasses import replace

import numpy as np

from benchmarks.real_data import MAMMAL_SETS, Floats, mammals, print_header, print_row, undated
from past_seriation import analysis
from past_seriation.data.finds.simulate import simulate
from past_seriation.data.sheet.sheet import Column, Role, Row, Sheet
from past_seriation.data.sheet.values import measures
from past_seriation.models.timeline.dating.leaving_out import OUTLIER_SHARE
from past_seriation.posterior.ages.estimates import ages
from past_seriation.posterior.convergence.checks import convergence
from past_seriation.posterior.order.ranks import mean_rank, rank_interval, site_order
from past_seriation.posterior.ordering import Ordering
from past_seriation.settings import Settings
from tests.models.timeline import literal

#: Strays, squareness, clumping, width and its spread, and the shapes and rate of the Gammas.
SHARED = np.log([0.005, 2.5, 1, 0.12, 0.4, 3, 2, 1, 2])
SITES, TAXA, DATED = 50, 30, 15
SPAN, SCATTER, DATE_ERROR = 1000, 0.02, 0.03


def timed(sheet: Sheet, settings: Settings) -> tuple[Ordering, float]:
    began = time.process_time()
    return analysis.run(sheet, settings), time.process_time() - began


def numbers(name: str, values: Floats, role: Role = Role.TAXON) -> Column:
    return Column.from_cells(name, ("" if np.isnan(v) else f"{v:.9g}" for v in values), role)


def simulated(seed: int, is_counted: bool) -> tuple[Sheet, Floats, Floats]:
    """A table from the model, and its sites' true ranks and ages."""
    rng = np.random.default_rng(seed)
    state = literal.state_from_prior(rng, SITES, TAXA, shared=SHARED)
    counts = literal.counts_from(rng, state)
    # The pace of time wanders along the axis.
    knots = np.append(0, np.exp(rng.normal(0, 0.9, 16).cumsum()).cumsum())
    time = np.interp(state.place, np.linspace(0, literal.CELLS, len(knots)), knots / knots[-1])
    time += rng.laplace(0, SCATTER / 2**0.5, SITES)
    measured = time + rng.normal(0, DATE_ERROR, SITES)
    measured = np.where(rng.random(SITES) < OUTLIER_SHARE, rng.uniform(-0.5, 1.5, SITES), measured)
    measured[DATED:] = np.nan
    columns = [numbers(f"t{k}", c if is_counted else c.clip(max=1)) for k, c in enumerate(counts.T)]
    columns.append(numbers("Age", SPAN * (3 - measured), Role.AGE))
    columns.append(numbers("Age error", 0 * measured + SPAN * DATE_ERROR, Role.AGE_ERROR))
    sheet = Sheet(tuple(Row(f"s{k}") for k in range(SITES)), tuple(columns))
    return sheet, state.place.argsort().argsort(), SPAN * (3 - time)


def coverage(settings: Settings, repeats: int) -> None:
    """Half the tables hold counts, and half presences."""
    print_header(["Intervals", "Ranks", "Ages of undated sites", "Ages of dated sites"])
    for intervals in ("plain", "resampled"):
        shares = []
        for seed in range(repeats):
            sheet, rank, age = simulated(seed, is_counted=seed % 2 == 0)
            run = analysis.run(sheet, replace(settings, intervals=intervals, chains=1, samples=200))
            (low, high), found = rank_interval(run), ages(run).sites
            inside = (found.low <= age) & (age <= found.high)
            ranks = (low <= rank) & (rank <= high)
            shares.append((ranks.mean(), inside[DATED:].mean(), inside[:DATED].mean()))
        errors = np.std(shares, axis=0) / repeats**0.5
        both = zip(np.mean(shares, axis=0), errors, strict=True)
        print_row(intervals, *(f"{share:.1%} ± {error:.1%}" for share, error in both))


def mammal_sets(settings: Settings, repeats: int) -> None:
    """Their ages are withheld. For the times of `ranges`, give --model ranges."""
    print_header(["Set", "Order with MN", "Converged", "CPU s"])
    for name in MAMMAL_SETS:
        cells = []
        for seed in range(1, repeats + 1):
            sheet, mn = mammals(name, shuffle=seed)
            run, seconds = timed(undated(sheet), replace(settings, seed=seed))
            agreement = np.corrcoef(site_order(run).argsort(), mn)[0, 1]
            is_converged = "yes" if convergence(run).converged else "no"
            cells.append((f"{agreement:.3f}", is_converged, f"{seconds:.0f}"))
        print_row(name, *map(", ".join, zip(*cells, strict=True)))


def fifth_dated(settings: Settings, repeats: int) -> None:
    """The ages of g5s5's other sites; last with 20 dates in its younger half, for the older."""
    sheet, _ = mammals("g5s5", shuffle=1)
    truth = measures(sheet.column_for(Role.AGE), len(sheet.rows))
    print_header(["Dates", "Median error, Myr", "Coverage", "Converged", "CPU s"])
    for seed in range(1, repeats + 2):
        rng = np.random.default_rng(seed)
        is_dated = rng.permutation(len(truth)) < len(truth) // 5
        judged, title = ~is_dated, f"A fifth, seed {seed}"
        if seed > repeats:
            judged, title = truth > np.median(truth), "Younger half only"
            is_dated = np.isin(np.arange(len(truth)), rng.permutation(np.flatnonzero(~judged))[:20])
        dates = numbers("Age", np.where(is_dated, truth, np.nan), Role.AGE)
        dated = replace(sheet, columns=(*undated(sheet).columns, dates))
        run, seconds = timed(dated, replace(settings, seed=seed))
        found = ages(run).sites
        error = np.median(np.abs(found.age - truth)[judged])
        inside = ((found.low <= truth) & (truth <= found.high))[judged].mean()
        is_converged = "yes" if convergence(run).converged else "no"
        print_row(title, f"{error:.2f}", f"{inside:.1%}", is_converged, f"{seconds:.0f}")


def sparse_table(sites: int, taxa: int, finds_per_site: float) -> Sheet:
    found = finds_per_site / (0.165 * taxa)
    return simulate(sites=sites, taxa=taxa, false_zero_rate=1 - found, false_one_rate=found / 1000)


def growth(settings: Settings, _: int) -> None:
    """A run of fixed length as the cells grow a hundredfold, and the finds tenfold."""
    print_header(["Table", "Finds", "CPU s", "Microseconds a find and sweep"])
    short = replace(settings, chains=1, burn_in=0, samples=25)
    timed(sparse_table(50, 100, 10), short)
    for sites, taxa in ((500, 300), (1500, 900), (5000, 3000)):
        run, seconds = timed(sparse_table(sites, taxa, 10), short)
        finds = len(run.data.counts)
        each = 1e6 * seconds / (finds * 25 * 16)
        print_row(f"{sites:,} × {taxa:,}", f"{finds:,}", f"{seconds:.1f}", f"{each:.2f}")


def largest(settings: Settings, _: int) -> None:
    sheet = sparse_table(5000, 3000, 10)
    run, seconds = timed(sheet, settings)
    agreement = np.corrcoef(mean_rank(run), np.array(sheet.columns[0].cells(), float))[0, 1]
    print(
        f"5,000 × 3,000 with {len(run.data.counts):,} finds: {seconds:.0f} s of CPU, correlation "
        f"{abs(agreement):.4f}, converged: {convergence(run).converged}, "
        f"{resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:.0f} MB."
    )


PARTS = {
    "coverage": (coverage, 40),
    "mammals": (mammal_sets, 1),
    "dates": (fifth_dated, 4),
    "growth": (growth, 1),
    "largest": (largest, 1),
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=PARTS)
    parser.add_argument("--model", default="timeline")
    parser.add_argument("--repeats", type=int)
    parser.add_argument("--threads", type=int)
    given = parser.parse_args()
    part, repeats = PARTS[given.part]
    settings = Settings(model=given.model, threads=given.threads, age_scale="before-present")
    # Loading or compiling the kernels is not to be timed.
    analysis.run(simulate(sites=12, taxa=12), replace(settings, burn_in=20, samples=10))
    part(settings, given.repeats or repeats)


if __name__ == "__main__":
    main()
