"""g10s10: how soon the default sampler is right beside the paper's protocol; what cores add."""

import numpy as np

from benchmarks.real_data import (
    mammals,
    mean_correlation,
    print_header,
    print_row,
    reference_pair_order,
)
from past_seriation import analysis
from past_seriation.posterior.ordering import Ordering
from past_seriation.posterior.pairs import hellinger
from past_seriation.posterior.ranks import pair_order
from past_seriation.settings import Settings

SEEDS = range(1, 6)
TARGET = 0.001
#: Burn-in and kept draws, shortest first.
LENGTHS = ((30, 10), (50, 15), (70, 20), (100, 30), (150, 40), (200, 60), (300, 100), (500, 200))


def runs(**settings: object) -> list[Ordering]:
    return [analysis.run(mammals("g10s10", s)[0], Settings(seed=s, **settings)) for s in SEEDS]


def distance(run: Ordering) -> float:
    return hellinger(pair_order(run), reference_pair_order(run))


def seconds(some: list[Ordering]) -> float:
    return float(np.median([run.record.sampling_seconds for run in some]))


def report(title: str, some: list[Ordering], baseline: float) -> None:
    def span(values: list[float], digits: int) -> str:
        return "–".join(dict.fromkeys(f"{v:.{digits}f}" for v in (min(values), max(values))))

    print_row(
        title,
        f"{seconds(some):.2f}",
        f"{baseline / seconds(some):.0f}",
        span([distance(run) for run in some], 5),
        span([run.draws.scalars["c"].mean() for run in some], 4),
        span([run.draws.scalars["d"].mean() for run in some], 3),
        span([mean_correlation(run, mammals("g10s10", run.settings.seed)[1]) for run in some], 3),
    )


def main() -> None:
    paper = analysis.run(mammals("g10s10", 1)[0], Settings(sampler="paper"))
    baseline = paper.record.sampling_seconds
    print_header(["Run", "Seconds", "Times sooner", "Hellinger", "E{c}", "E{d}", "Corr. with MN"])
    report(f"Paper's protocol, {len(paper.record.kept_chains)} of 100 kept", [paper], baseline)
    default = runs()
    report("Default, five seeds", default, baseline)
    for burn_in, samples in LENGTHS:
        short = runs(burn_in=burn_in, samples=samples)
        if max(map(distance, short)) <= TARGET:
            report(f"Shortest right on all five: {burn_in} + {samples} draws", short, baseline)
            break
    print(f"\nTwo cores are {seconds(runs(threads=1)) / seconds(runs(threads=2)):.2f} times one.")


if __name__ == "__main__":
    main()
