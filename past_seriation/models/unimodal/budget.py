"""A run's default budget of chains, rungs and cycles. It depends on size, never on the clock."""

import math

import numpy as np

from past_seriation.sampling.protocol import Plan, Problem
from past_seriation.settings import Settings

PAPER_RUNGS = 31
_PAPER_PLAN = Plan(chains=1, burn_in=2500, samples=2500, thin=4)

#: The estimated seconds of one chain before any extension, if it uses its most rungs.
_SECONDS = 28.0
#: A ladder is of use only with this many cycles, so a large table has fewer rungs.
_LADDER_CYCLES = 6000
_FEWEST_CYCLES, _CYCLES_PER_SITE = 400, 230
#: Above this many cells, memory and time allow two chains and not four.
_LARGE = 1_000_000
_INCIDENCE_BYTES = 80e6


def cycle_seconds(problem: Problem) -> float:
    """The nominal time for one cycle of one replica."""
    n_sites, n_taxa = problem.found.shape
    # A cell costs more as the table outgrows the processor's cache.
    per_cell = min(0.02, 0.007 + 1e-8 * problem.found.size)
    return 1e-6 * (2 + 0.35 * (n_sites + n_taxa) + per_cell * problem.found.size)


def most_rungs(problem: Problem) -> int:
    affordable = int(_SECONDS / (_LADDER_CYCLES * cycle_seconds(problem)))
    return max(1, min(affordable, _useful_rungs(problem)))


def _useful_rungs(problem: Problem) -> int:
    """The log-likelihood's spread, and so the need for rungs, grows as the root of the size."""
    return math.isqrt(sum(problem.found.shape)) + 1


def plan(problem: Problem, settings: Settings) -> Plan:
    if settings.sampler == "paper":
        return _PAPER_PLAN
    rungs = most_rungs(problem)
    affordable = int(_SECONDS / (rungs * cycle_seconds(problem)))
    cycles = max(_FEWEST_CYCLES, min(affordable, _CYCLES_PER_SITE * len(problem.found)))
    samples = min(500, cycles // 2)
    # A longer run seldom helps if the hottest rung is too cold to randomise the order.
    budget = 4 if rungs == _useful_rungs(problem) else 2 if affordable > _FEWEST_CYCLES else 1
    return Plan(
        chains=2 if problem.found.size > _LARGE else 4,
        burn_in=min(cycles // 2, max(2000, cycles // 8)),
        samples=samples,
        thin=max(1, int(0.9 * cycles / samples)),
        budget=budget,
    )


def grid_size(problem: Problem, settings: Settings) -> int:
    """At how many positions a draw records each curve."""
    n_sites, n_taxa = problem.found.shape
    default = plan(problem, settings)
    n_draws = (settings.chains or default.chains) * (settings.samples or default.samples)
    return min(n_sites, int(np.clip(_INCIDENCE_BYTES / (2 * n_draws * n_taxa), 16, 128)))
