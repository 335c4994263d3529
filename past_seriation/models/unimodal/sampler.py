"""A ladder of Metropolis-coupled replicas, as one chain for the runner (section 5)."""

import math
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from past_seriation.models.unimodal import budget, heating, replicas
from past_seriation.models.unimodal.cycle import centres, evaluate, run_cycles, schedule_for
from past_seriation.models.unimodal.state import prior_of, table_of
from past_seriation.sampling import tempering
from past_seriation.sampling.parts import Curves, Ranges
from past_seriation.sampling.protocol import ChainState, Draw, Problem
from past_seriation.sampling.starts import random_order
from past_seriation.settings import Settings

_COOLING_STAGES = 40
#: Each stage's mean log-likelihood comes from this many readings.
_READINGS = 5
_ADAPTATIONS = 4
_SECONDS_BETWEEN_YIELDS = 0.02


class LadderChain:
    rivals = ()

    def __init__(
        self,
        problem: Problem,
        settings: Settings,
        rng: np.random.Generator,
        saved: ChainState | None = None,
    ) -> None:
        n_sites, n_taxa = problem.found.shape
        self._problem, self._rng = problem, rng
        self._is_paper = settings.sampler == "paper"
        self._most_rungs = budget.PAPER_RUNGS if self._is_paper else budget.most_rungs(problem)
        self._table, self._prior = table_of(problem), prior_of(problem, settings)
        self._schedule = schedule_for(self._prior, self._is_paper)
        self._grid = np.linspace(0, n_sites - 1, budget.grid_size(problem, settings))
        self._components = _components(problem)
        self._is_new = saved is None
        if saved is None:
            self._states = replicas.first_state(random_order(problem, rng), n_taxa)
            self._rungs = tempering.ladder(np.ones(1))
            if self._is_paper:
                self._start_ladder(np.linspace(1, 0, self._most_rungs))
        else:
            self._states, self._rungs = replicas.unpacked(saved, problem)

    def burn_in(self, iterations: int) -> Iterator[float]:
        """Cool one replica, raise a ladder from it, and then even out the ladder's rungs."""
        cooling = iterations // 2 if self._is_new else 0
        self._is_new = False
        if cooling:
            for share in self._cool(cooling * self._most_rungs):
                yield share * cooling / iterations
        done = cooling
        for end in np.linspace(cooling, iterations, _ADAPTATIONS + 1, dtype=int)[1:]:
            for count in self._run(int(end) - done):
                done += count
                yield done / iterations
            tempering.adapt(self._rungs)

    def advance(self, iterations: int) -> Iterator[None]:
        for _ in self._run(iterations):
            yield
        self._offer_mirror()

    def draw(self) -> Draw:
        states, n_sites = self._states, self._prior.n_sites
        log_likelihood = evaluate(states, self._cold, self._table)
        limits = states.limits[self._cold]
        return Draw(
            rank=states.rank[self._cold].copy(),
            scalars={"log_likelihood": log_likelihood},
            site_values={"richness": states.richness[self._cold].copy()},
            parts=(
                Ranges(
                    origination=limits[:, 0].clip(0, n_sites),
                    extinction=(limits[:, 2] + 1).clip(0, n_sites),
                    positions={"centre": centres(limits, states.ramps[self._cold])},
                ),
                Curves(
                    incidence=_interpolated(self._table.incidence[:, : len(limits)], self._grid)
                ),
            ),
        )

    def save(self) -> ChainState:
        return replicas.packed(self._states, self._rungs)

    @property
    def _cold(self) -> int:
        return int(self._rungs.replica[0])

    def _run(self, cycles: int) -> Iterator[int]:
        """Take cycles of the whole ladder, a few at a time, and yield how many."""
        cost = len(self._rungs.power) * budget.cycle_seconds(self._problem)
        batch = max(1, int(_SECONDS_BETWEEN_YIELDS / cost))
        model, fits = (self._table, self._prior, self._schedule), np.empty(len(self._rungs.power))
        for done in range(0, cycles, batch):
            count = min(batch, cycles - done)
            run_cycles(self._states, self._rungs, fits, *model, count, self._rng)
            yield count

    def _cool(self, cycles: int) -> Iterator[float]:
        """Anneal one replica from near the prior, which shows where the rungs belong."""
        powers = heating.cooling_powers(int(np.clip(cycles // _READINGS, 2, _COOLING_STAGES)))
        between_readings = max(1, cycles // (len(powers) * _READINGS))
        done, stages = 0, []
        for power in powers:
            self._start_ladder(np.array([power]))
            ranks, fits = [self._states.rank[0].copy()], []
            for _ in range(_READINGS):
                for count in self._run(between_readings):
                    done += count
                    yield done / (len(powers) * _READINGS * between_readings)
                ranks.append(self._states.rank[0].copy())
                fits.append(evaluate(self._states, 0, self._table))
            stages.append(
                heating.CoolingStage(power, float(np.mean(fits[1:])), heating.mobility(ranks))
            )
            self._offer_mirror()
        choose = heating.powers_until_prior if self._is_paper else heating.powers_until_melted
        self._start_ladder(choose(stages, self._most_rungs))

    def _start_ladder(self, powers: NDArray[np.float64]) -> None:
        """Start a new ladder, with the coldest replica on every rung."""
        if len(powers) > 1 or len(self._rungs.power) > 1:
            self._states = replicas.copies(self._states, self._cold, len(powers))
        self._rungs = tempering.ladder(powers)

    def _offer_mirror(self) -> None:
        """Propose to reverse time, except that sites linked by constraints keep their sequence.

        No small step does this, and weak constraints leave mass on both directions.
        """
        if not len(self._problem.precedes) or self._rng.random() < 0.5:
            return
        states, index = self._states, self._cold
        order = states.order[index].copy()
        before = evaluate(states, index, self._table)
        replicas.set_order(states, index, _reversed_within(order, self._components))
        log_odds = self._rungs.power[0] * (evaluate(states, index, self._table) - before)
        if self._rng.random() < math.exp(min(0.0, log_odds)):
            replicas.mirror(states, index)
        else:
            replicas.set_order(states, index, order)


#: With these two, this module is a `Model`.
plan, chain = budget.plan, LadderChain


def _components(problem: Problem) -> NDArray[np.int32]:
    """Per site, a label that it shares with the sites that constraints link it to."""
    n_sites = len(problem.found)
    older, younger = problem.precedes.reshape(-1, 2).T
    links = coo_array((np.ones(len(older)), (older, younger)), shape=(n_sites, n_sites))
    return connected_components(links, directed=False)[1]


def _reversed_within(order: NDArray[np.int32], components: NDArray[np.int32]) -> NDArray[np.int32]:
    """The order with each connected component reversed among the positions that it holds."""
    position, component = np.arange(len(order)), components[order]
    result = np.empty_like(order)
    result[np.lexsort((position, component))] = order[np.lexsort((-position, component))]
    return result


def _interpolated(incidence: NDArray[np.float32], grid: NDArray[np.float64]) -> NDArray[np.float16]:
    """Position × taxon as taxon × grid."""
    below, above = incidence[np.floor(grid).astype(int)], incidence[np.ceil(grid).astype(int)]
    return (below + (above - below) * (grid % 1)[:, None]).T.astype(np.float16)
