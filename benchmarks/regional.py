"""Timeline on sites that lie across a region, with none, a tenth or all of them dated.

The chains never see a date, so each table's are run once, and the dates then lead that run as they
do in a default one. The peer is a plain Gaussian process regression on the same dates.
"""

import argparse
import pickle
import threading
import time
from collections.abc import Iterator
from dataclasses import replace
from itertools import product
from pathlib import Path

import numpy as np
from scipy.stats import rankdata, spearmanr

from benchmarks.known_order import KNOWN_ORDER, known_order, score
from benchmarks.real_data import DATA, Floats, print_header, print_row
from benchmarks.timeline import numbers
from past_seriation import analysis
from past_seriation.data.occurrences import PRESENT, Occurrences
from past_seriation.data.sheet.sheet import MAP_ROLES, Column, Role, Sheet, role_of_heading
from past_seriation.models.timeline.dating.dated_run import led_by_dates
from past_seriation.posterior.ages.estimates import ages
from past_seriation.posterior.ages.time_check import Status, share_of_map, time_check
from past_seriation.posterior.ages.to_date import to_date
from past_seriation.posterior.convergence.checks import convergence
from past_seriation.posterior.order.direction import Direction
from past_seriation.posterior.order.ranks import mean_rank
from past_seriation.posterior.ordering import Ordering
from past_seriation.report.verdict import verdict
from past_seriation.settings import Settings

SETTINGS = Settings(model="timeline", age_scale="before-present")
LARGER, PLANTED = 80, 3
DATES = (Role.AGE, Role.AGE_ERROR, Role.MAX_AGE, Role.MIN_AGE)
DATES += (Role.RADIOCARBON_AGE, Role.RADIOCARBON_ERROR)


def regional_names() -> list[str]:
    rows = [line.split("\t") for line in (DATA / "regional/index.tsv").read_text().splitlines()[1:]]
    return [name for name, sites, *_ in rows if int(sites) >= LARGER]


class Case:
    """A table, and a default run of its finds and coordinates."""

    def __init__(self, name: str, kept: Path | None) -> None:
        self.name, is_regional = name, name not in KNOWN_ORDER
        self.sheet, self.truth = known_order(f"../regional/{name}" if is_regional else name, 1)
        if is_regional:
            self.sheet = self.with_columns(*self.filed([r for pair in MAP_ROLES for r in pair]))
        path = kept and kept / f"{name}.pickle"
        if path and path.exists():
            self.run, self.seconds = pickle.loads(path.read_bytes())
            return
        began = time.process_time()
        self.run = replace(analysis.run(self.sheet, SETTINGS))
        self.seconds = time.process_time() - began
        if path:
            path.write_bytes(pickle.dumps((self.run, self.seconds)))

    def filed(self, roles: list[Role] | tuple[Role, ...]) -> Iterator[Column]:
        """The columns of the table's .meta.tsv that have these roles."""
        lines = (DATA / "regional" / f"{self.name}.meta.tsv").read_text().splitlines()
        headings, *rows = (line.split("\t") for line in lines)
        by_site = {row[0]: row for row in rows}
        for at, heading in enumerate(headings):
            if (role := role_of_heading(heading)) in roles:
                cells = (by_site[row.name][at] for row in self.sheet.rows)
                yield Column.from_cells(heading, cells, role)

    def with_columns(self, *columns: Column) -> Sheet:
        return replace(self.sheet, columns=(*self.sheet.columns, *columns))

    def dated(self, *columns: Column) -> tuple[Ordering, float]:
        """The run with these dates, and its time as a multiple of that without them."""
        began, data = time.process_time(), analysis.prepared(self.with_columns(*columns), SETTINGS)
        run = replace(self.run.with_part(data), direction=Direction.AGES)
        run = led_by_dates(run, threading.Event())
        return run, 1 + (time.process_time() - began) / self.seconds

    def dated_at(self, sites: Floats) -> tuple[Ordering, float, Floats]:
        """The same with these sites at their true ages; and the truth of the others."""
        is_dated = np.isin(np.arange(len(self.truth)), sites)
        age = np.where(is_dated, np.nanmax(self.truth) - self.truth, np.nan)
        return *self.dated(numbers("Age", age, Role.AGE)), np.where(is_dated, np.nan, self.truth)

    def drawn(self, count: int, seed: int) -> Floats:
        return np.random.default_rng(seed).permutation(np.flatnonzero(~np.isnan(self.truth)))[
            :count
        ]


def regression(data: Occurrences, dated: Floats, times: Floats) -> Floats:
    """Each site's predicted rank in time, by dense matrices and no part of the program."""
    table = np.zeros(data.found.shape)
    table[data.found == PRESENT] = np.sqrt(data.counts)
    table /= np.maximum((table > 0).sum(axis=0), 1) ** 0.25
    table /= np.linalg.norm(table, axis=1, keepdims=True) + 1e-12
    cosine, identity = table @ table.T, np.eye(len(table))
    is_near = (2 * identity - cosine).argsort(axis=1).argsort(axis=1) < 10
    graph = (is_near | is_near.T) * cosine**2
    root = np.sqrt(graph.sum(axis=1)) + 1e-9
    values, vectors = np.linalg.eigh(identity - graph / np.outer(root, root))
    kernels = [cosine]
    for damping in (0.02, 0.1):
        walk = vectors[:, 1:] / (values[1:] + damping)
        walk /= np.linalg.norm(walk, axis=1, keepdims=True)
        kernels += [walk @ walk.T, (walk @ walk.T + cosine) / 2]
    target, fits, predictions = rankdata(times) - (len(times) + 1) / 2, [], []
    for kernel, noise in product(kernels, np.geomspace(0.02, 3, 5)):
        among = kernel[np.ix_(dated, dated)] + 1 + noise * np.eye(len(dated))
        pull = np.linalg.solve(among, target)
        fits.append(-(len(dated) * np.log(target @ pull) + np.linalg.slogdet(among)[1]) / 2)
        predictions.append((kernel[:, dated] + 1) @ pull)
    return np.exp(fits - np.max(fits)) @ np.array(predictions)


def agreement(place: Floats, truth: Floats) -> float:
    return spearmanr(place, truth, nan_policy="omit")[0]


def print_means(rows: list[list[float]], *more: str) -> None:
    print_row("**mean**", *(f"{value:.3f}" for value in np.mean(rows, axis=0)), *more)


def undated(cases: list[Case]) -> None:
    print_header(["Table", "Spearman", "Coverage", "Width", "CPU s", "Map", "Converged", "Verdict"])
    rows = [[*score(case.run, case.truth), case.seconds] for case in cases]
    for case, row in zip(cases, rows, strict=True):
        share, is_converged = share_of_map(case.run), convergence(case.run).converged
        shown = (f"{value:.3f}" for value in row)
        print_row(
            case.name, *shown, f"{share:.2f}" if share else "", is_converged, verdict(case.run)
        )
    print_means(rows, "", "", "")


def tenth(cases: list[Case]) -> None:
    """Three random tenths. The other sites are scored, with their sign."""
    names = ["Table", "No dates", "A tenth", "Regression", "Coverage", "Width", "Time ratio"]
    print_header([*names, "Tests of time"])
    rows, runs = [], []
    for case in cases:
        own = []
        for seed in (1, 2, 3):
            sites = case.drawn(max(3, round(np.isfinite(case.truth).sum() / 10)), seed)
            run, ratio, truth = case.dated_at(sites)
            peer = regression(run.data, sites, case.truth[sites])
            blind, found = (
                abs(agreement(mean_rank(case.run), truth)),
                agreement(mean_rank(run), truth),
            )
            own.append([blind, found, agreement(peer, truth), *score(run, truth)[1:], ratio])
            runs.append((found, time_check(run).status, verdict(run)))
        rows.append(np.mean(own, axis=0))
        tests = ", ".join(status for _, status, _ in runs[-3:])
        print_row(case.name, *(f"{value:.2f}" for value in rows[-1]), tests)
    print_means(rows, "")
    low = [s is Status.CONFIRMED or v == "good" for found, s, v in runs if found < 0.5]
    high = [s is Status.CONFIRMED for found, s, _ in runs if found > 0.85]
    print(f"\nOf {len(low)} runs below 0.5, {sum(low)} are good or confirmed.")
    print(f"Of {len(high)} runs above 0.85, {sum(high)} are confirmed.")


def all_dated(cases: list[Case]) -> None:
    """With the dates as filed; then with exact ages, three of them moved to the other end."""
    names = ["Table", "Spearman", "Time ratio", "Left-out correlation", "Planted and named"]
    print_header([*names, "Others named", "Spearman of the others"])
    for case in cases:
        age = np.nanmax(case.truth) - case.truth
        filed = [] if case.name in KNOWN_ORDER else list(case.filed(DATES))
        run, ratio = case.dated(*filed or [numbers("Age", age, Role.AGE)])
        share = rankdata(age, nan_policy="omit") / np.isfinite(age).sum()
        wrong = [s for s in case.drawn(len(age), 1) if abs(share[s] - 0.5) > 0.3][:PLANTED]
        age[wrong] = np.nanquantile(age, (share[wrong] - 0.5 < 0) * 0.9 + 0.05)
        planted, _ = case.dated(numbers("Age", age, Role.AGE))
        named, truth = ages(planted).conflict, case.truth.copy()
        truth[wrong] = np.nan
        print_row(
            case.name,
            f"{agreement(mean_rank(run), case.truth):.3f}",
            f"{ratio:.2f}",
            f"{time_check(run).correlation:.2f}",
            f"{named[wrong].sum()} of {len(wrong)}",
            named.sum() - named[wrong].sum(),
            f"{agreement(mean_rank(planted), truth):.3f}",
        )


def advice(cases: list[Case]) -> None:
    print_header(["Table", "Ten advised dates", "Ten random", "Twenty random"])
    rows = []
    for case in cases:
        advised = [s for s in to_date(case.run).sites if np.isfinite(case.truth[s])][:10]
        choices = [advised, *(case.drawn(n, seed) for n in (10, 20) for seed in (1, 2))]
        found = [agreement(mean_rank(run), t) for run, _, t in map(case.dated_at, choices)]
        rows.append([found[0], np.mean(found[1:3]), np.mean(found[3:])])
        print_row(case.name, *(f"{value:.2f}" for value in rows[-1]))
    print_means(rows)


PARTS = {part.__name__: part for part in (undated, tenth, all_dated, advice)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="+", choices=PARTS)
    parser.add_argument("--sets", nargs="+", default=regional_names())
    parser.add_argument("--known-order", dest="sets", action="store_const", const=KNOWN_ORDER)
    parser.add_argument("--keep", type=Path, help="a folder that keeps the chains for next time")
    given = parser.parse_args()
    # Loading or compiling the kernels is not to be timed.
    analysis.run(SETTINGS.method.takes.example(), replace(SETTINGS, burn_in=20, samples=10))
    cases = [Case(name, given.keep) for name in given.sets]
    for part in given.parts:
        PARTS[part](cases)


if __name__ == "__main__":
    main()
