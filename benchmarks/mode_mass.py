"""The relative mass of the two main modes of `ranges` on g10s2 or g2s2, which no chain crosses.

This is a check on the sampler's own estimate, by another path.

In the plain mode, poor sites gather at the old end. In the better-fitting one the earliest hard
site precedes them. "That site precedes these poor sites" is a set of order constraints, so the
sampler can be held to it. At power 0.5, where the modes connect, its probability is a product of
steps that each add a few constraints. The difference in mean log-likelihood, integrated over the
power, carries that to power 1. Each mode is warmed from power 1 and then cooled again. A state that
outlives its due biases the two integrals opposite ways. Errors are of the integrals alone.
"""

import argparse

import numpy as np

from benchmarks.real_data import mammals, print_header, print_row
from past_seriation.data.finds.prepare import prepare
from past_seriation.models.ranges.kernels.state import RangeState, states_at, table_of
from past_seriation.models.ranges.search import search
from past_seriation.models.ranges.sweeper import Sweeper
from past_seriation.sampling.protocol import Problem
from past_seriation.sampling.starts import within_constraints
from past_seriation.sampling.tempering import ladder
from past_seriation.settings import Settings
from tests.models.ranges.exact import finished

WARM, POWERS, LEAST_STEP, LEAST_LEAD = 0.5, 11, 0.12, 22
MOST_QUENCHES = 200


class Study:
    def __init__(self, name: str, seed: int, sweeps: int) -> None:
        self.sweeps = sweeps
        sheet, self.mn = mammals(name, shuffle=seed)
        self.data, self.rng = prepare(sheet, Settings()), np.random.default_rng(seed)
        self.anchor = int(np.setdiff1d(*self.data.precedes.T)[0])
        self.hold([])

    def hold(self, later: list[int]) -> None:
        """From now on the earliest hard site precedes these."""
        extra = np.array([(self.anchor, site) for site in later], np.int32).reshape(-1, 2)
        self.precedes = np.vstack([self.data.precedes, extra])
        self.table = table_of(Problem(self.data.found, self.precedes), Settings())
        self.sweeper = Sweeper(self.table, self.rng)

    def at(self, key: np.ndarray) -> RangeState:
        return states_at(within_constraints(key, self.precedes)[None], self.table)

    def sample(
        self, states: RangeState, power: float, sweeps: int
    ) -> tuple[np.ndarray, np.ndarray]:
        """Ranks and log-likelihoods, without the first tenth."""
        ranks, fits = [], []
        for _ in range(0, sweeps, 3):
            list(self.sweeper.batches(states, ladder([power]), 3, 1))
            ranks.append(states.rank[0, : len(self.mn)].copy())
            fits.append(self.sweeper.latest[2])
        return np.array(ranks[len(ranks) // 10 :]), np.array(fits[len(fits) // 10 :])

    def cooled(self, states: RangeState) -> RangeState:
        for power in np.linspace(WARM, 1, POWERS):
            self.sample(states, power, 300)
        return states

    def better_than(self, fit: float) -> np.ndarray:
        """Ranks in the first mode with a higher mean log-likelihood that a quench falls into."""
        problem = Problem(self.data.found, self.precedes)
        for _ in range(MOST_QUENCHES):
            winner = finished(search(problem, self.sweeper, 900))[0].states
            ranks, _ = self.sample(winner, 0.7, 300)
            if ranks[:, self.anchor].mean() < len(self.mn) / 10:
                ranks, fits = self.sample(winner, 1, 4000)
                if fits.mean() > fit:
                    return ranks
        raise SystemExit(f"None of {MOST_QUENCHES} quenches found a better-fitting mode.")

    def markers(self) -> tuple[list[int], float]:
        """The sites that tell the modes apart, and how much of the better mode they cover."""
        plain = self.at(self.mn + self.rng.random(len(self.mn)))
        self.sample(plain, 0.45, 1500)
        in_plain, plain_fits = self.sample(self.cooled(plain), 1, 2000)
        later_in_plain = (in_plain > in_plain[:, [self.anchor]]).mean(axis=0)
        in_better = self.better_than(plain_fits.mean() + LEAST_LEAD)
        later = in_better > in_better[:, [self.anchor]]
        sites = np.flatnonzero((later.mean(axis=0) > 0.985) & (later_in_plain < 0.5))
        covered = later[:, sites].all(axis=1)
        self.plain, self.better = plain, self.at(in_better[covered][-1])
        return sorted(sites, key=lambda s: -later_in_plain[s]), covered.mean()

    def bridge(self, markers: list[int]) -> float:
        """The log probability of all the constraints while warm. They are then held."""
        states, held, log_chance = self.at(self.plain.rank[0, : len(self.mn)]), 0, 0.0
        while held < len(markers):
            ranks, _ = self.sample(states, WARM, self.sweeps)
            met = np.minimum.accumulate(ranks[:, markers[held:]] > ranks[:, [self.anchor]], axis=1)
            step = max(1, int((met.mean(axis=0) > LEAST_STEP).sum()))
            log_chance += np.log(met[:, step - 1].mean())
            held += step
            self.hold(markers[:held])
            states = self.at(ranks[met[:, step - 1]][-1])
        return log_chance

    def fits(self, states: RangeState) -> tuple[np.ndarray, np.ndarray]:
        """Warming or cooling × power: the mean log-likelihood, and its variance by batch means."""
        falling = np.linspace(1, WARM, POWERS)
        runs = [self.sample(states, p, self.sweeps)[1] for p in (*falling, *falling[::-1])]
        batches = np.array([[part.mean() for part in np.array_split(run, 8)] for run in runs])
        batches = batches.reshape(2, POWERS, -1)
        return batches.mean(axis=2), batches.var(axis=2, ddof=1) / 8


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sets", nargs="+", default=("g10s2", "g2s2"))
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--sweeps", type=int, default=20_000, help="at each power and step")
    given = parser.parse_args()
    print_header(["Set", "Plain mode", "Better-fitting mode", "Log mass ratio: warming", "cooling"])
    for name in given.sets:
        study = Study(name, given.seed, given.sweeps)
        markers, covered = study.markers()
        log_chance = study.bridge(markers)
        better, better_variance = study.fits(study.better)
        study.hold([])
        plain, plain_variance = study.fits(study.plain)
        step = (1 - WARM) / (POWERS - 1)
        log_ratio = log_chance + np.trapezoid(better - plain, dx=step) - np.log(covered)
        error = step * np.sqrt(np.sum(better_variance + plain_variance, axis=1))
        ratios = (f"{value:.1f} ± {off:.1f}" for value, off in zip(log_ratio, error, strict=True))
        print_row(name, f"{plain[0, 0]:.0f}", f"{better[0, 0]:.0f}", *ratios)


if __name__ == "__main__":
    main()
