"""Phases, the ages of their boundaries, new sites, mixed sites, range ends and diversity."""

import argparse
import time
from dataclasses import replace

import numpy as np
from scipy.stats import spearmanr

from benchmarks.ages_beyond import simulated
from benchmarks.known_order import KNOWN_ORDER, known_order
from benchmarks.real_data import Floats, mammals, print_header, print_row
from benchmarks.timeline import numbers
from past_seriation import analysis
from past_seriation.data.sheet.edits import take_rows
from past_seriation.data.sheet.sheet import Role, Row, Sheet
from past_seriation.data.sheet.values import measures
from past_seriation.posterior.chronology.diversity import diversity
from past_seriation.posterior.chronology.mixtures import mixtures
from past_seriation.posterior.chronology.phases import phases, pulses
from past_seriation.posterior.chronology.placing import placed
from past_seriation.posterior.chronology.spans import edge_ages, summarised
from past_seriation.posterior.order.ranks import interval, mean_rank, site_order
from past_seriation.sampling.draws import pooled
from past_seriation.settings import Settings

COUNTED = ("michelsberg", "pollen_dallican", "abernethy_percent", "odp754a_benthic", "tours_coins")


def sheet_of(table: Floats) -> Sheet:
    columns = (numbers(f"t{m}", cells) for m, cells in enumerate(table.T.astype(float)))
    return Sheet(tuple(Row(f"s{n}") for n in range(len(table))), tuple(columns))


def pulsed(count: int, seed: int, sites: int = 80, taxa: int = 80) -> tuple[Sheet, Floats]:
    """Each taxon lives through one or two phases."""
    rng = np.random.default_rng(seed)
    phase, first = rng.permutation(sites) * count // sites, rng.integers(-1, count, taxa)
    last = np.maximum(first + rng.integers(2, size=taxa), 0)
    alive = (first <= phase[:, None]) & (phase[:, None] <= last)
    return sheet_of(rng.random(alive.shape) < np.where(alive, 0.5, 0.005)), phase


def phase_counts(settings: Settings, _: int) -> None:
    print_header(["Table", "Phases", "Sites right", "Boundaries", "P(pulse)"])
    rng = np.random.default_rng(1)
    cases = {f"{count} pulses": pulsed(count, count) for count in (2, 3, 4, 6)}
    cases |= {f"Noise {n}": (sheet_of(rng.random((60, 50)) < 0.2), None) for n in (1, 2)}
    cases |= {"Gradual": (simulated(1, 0)[0], None), "g10s10": (mammals("g10s10", 1)[0], None)}
    for title, (sheet, truth) in cases.items():
        run = analysis.run(sheet, replace(settings, ignore_dates=True))
        found, right = phases(run), ""
        if truth is not None:
            right = (
                f"{max(np.mean(found.of_site == one) for one in (truth, truth.max() - truth)):.0%}"
            )
        print_row(title, len(found), right, found.edges[1:-1], pulses(run).round(2))


def boundaries(settings: Settings, repeats: int) -> None:
    """Graves of 425 years, a third of them dated to within 40 years."""
    held, spans = [], []
    for seed in range(repeats):
        rng = np.random.default_rng(seed)
        age, centre = rng.uniform(3000, 3425, 54), rng.uniform(2950, 3475, 40)
        table = rng.poisson(
            2 * np.exp(-(((age[:, None] - centre) / rng.uniform(30, 70, 40)) ** 2) / 2)
        )
        given = np.where(np.arange(54) < 18, age + 40 * rng.standard_normal(54), np.nan)
        dates = numbers("Age", given, Role.AGE), numbers("Error", 0 * given + 40, Role.AGE_ERROR)
        sheet = sheet_of(table)
        run = analysis.run(replace(sheet, columns=(*sheet.columns, *dates)), settings)
        if (drawn := edge_ages(run)) is None:
            continue
        age, inner = np.sort(age)[::-1], phases(run).edges[1:-1]
        _, low, high = summarised(drawn[:, 1:-1])
        truth = (age[inner - 1] + age[inner]) / 2
        held += [*((low <= truth) & (truth <= high))]
        middle, low, high = summarised(drawn[:, 0] - drawn[:, -1])
        spans.append((low <= np.ptp(age) <= high, middle / np.ptp(age)))
    print(f"Of {len(held)} boundaries, {np.mean(held):.0%} are inside their intervals.")
    inside, ratio = np.mean(spans, axis=0)
    print(f"Of {len(spans)} spans, {inside:.0%} are; the estimate is {ratio:.2f} times the truth.")


def placing(settings: Settings, _: int) -> None:
    """Each site is scored by where it falls among the sites of the run, in a random fifth."""
    print_header(["Table", "Joint run", "Placed", "Coverage", "Seconds for 100"])
    rows = []
    for name in KNOWN_ORDER:
        sheet, truth = known_order(name, 1)
        is_new = np.arange(len(truth)) % 5 == 0
        old, new = (take_rows(sheet, np.flatnonzero(which).tolist()) for which in (~is_new, is_new))
        joint, run = mean_rank(analysis.run(sheet, settings)), analysis.run(old, settings)
        signs = [
            np.sign(spearmanr(r, t, nan_policy="omit")[0])
            for r, t in ((joint, truth), (mean_rank(run), truth[~is_new]))
        ]
        run = run if signs[1] > 0 else run.flipped()
        found, own, others = placed(analysis.placing(run, new)), truth[is_new], truth[~is_new]
        low, high = interval(found.position)
        scale = len(others) / np.isfinite(others).sum()
        before, up_to = (
            scale * test(others, own[:, None]).sum(axis=1) for test in (np.less, np.less_equal)
        )
        inside = ((low <= up_to + 0.5) & (before - 1.5 <= high))[np.isfinite(own)].mean()
        inside = inside if np.isfinite(truth).mean() > 0.5 else np.nan
        hundred, began = take_rows(new, [n % len(own) for n in range(100)]), time.process_time()
        placed(analysis.placing(run, hundred))
        scores = (
            spearmanr(r, own, nan_policy="omit")[0] for r in (signs[0] * joint[is_new], found.mean)
        )
        rows.append([*scores, inside, time.process_time() - began])
        print_row(name, *(f"{value:.3f}" for value in rows[-1]))
    print_row("**mean**", *(f"{value:.3f}" for value in np.nanmean(rows, axis=0)))


def mixed(settings: Settings, _: int) -> None:
    """Two new rows, each an early and a late site at equal weight."""
    print_header(
        ["Table", "Places of the planted", "Their probability", "Others flagged", "At the ends"]
    )
    for name in COUNTED:
        sheet, truth = known_order(name, 1)
        taxa = (column for column in sheet.columns if column.role is Role.TAXON)
        table = np.nan_to_num(np.transpose([measures(column, len(truth)) for column in taxa]))
        total = table.sum(axis=1)
        rich = np.flatnonzero(np.isfinite(truth) & (total >= np.median(total) / 2))
        rich = rich[np.argsort(truth[rich])]
        pairs = rich[(np.array([[0.1, 0.9], [0.25, 0.8]]) * len(rich)).astype(int)]
        planted = (table[pairs] / total[pairs][..., None]).sum(axis=1) * total[pairs].min(axis=1)[
            :, None
        ]
        run = analysis.run(
            sheet_of(np.vstack([table, planted if name.endswith("percent") else np.ceil(planted)])),
            settings,
        )
        chance, order = mixtures(run).probability, site_order(run)
        is_flagged = (chance > 0.5) & (np.arange(len(chance)) < len(table))
        ends = np.append(order[: len(order) // 10], order[-(len(order) // 10) :])
        places = np.argsort(np.argsort(-chance))[-2:] + 1
        print_row(
            name,
            places,
            chance[-2:].round(2),
            f"{is_flagged.sum()} of {len(table)}",
            is_flagged[ends].sum(),
        )


def range_ends(settings: Settings, repeats: int) -> None:
    """Taxa that begin and end abruptly, and are found at half the sites in their ranges."""
    print_header(["Originations", "Extinctions", "Diversity"])
    rows = []
    for seed in range(repeats):
        sheet, age, ends = simulated(1, seed)
        run = analysis.run(sheet, settings)
        run = run if np.cov(mean_rank(run), age)[0, 1] < 0 else run.flipped()
        first, last = (age > ends[..., None]).sum(axis=2)
        steps = np.arange(len(age))[:, None]
        truths = first, last, ((first <= steps) & (steps < last)).sum(axis=1)
        drawn = (
            pooled(run.draws.ranges.origination),
            pooled(run.draws.ranges.extinction),
            diversity(run).alive,
        )
        bounds = map(interval, drawn)
        rows.append(
            [
                np.mean((low <= t) & (t <= high))
                for (low, high), t in zip(bounds, truths, strict=True)
            ]
        )
    print_row(*(f"{value:.0%}" for value in np.mean(rows, axis=0)))


PARTS = {
    "phases": (phase_counts, 1),
    "boundaries": (boundaries, 20),
    "placing": (placing, 1),
    "mixed": (mixed, 1),
    "ranges": (range_ends, 3),
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=PARTS)
    parser.add_argument("--model", default="timeline")
    parser.add_argument("--repeats", type=int)
    given = parser.parse_args()
    part, repeats = PARTS[given.part]
    part(Settings(model=given.model, age_scale="before-present"), given.repeats or repeats)


if __name__ == "__main__":
    main()
