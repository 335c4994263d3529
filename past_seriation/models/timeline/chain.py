"""The timeline model as the runner sees it.

By default each iteration gives the taxa new random weights and sweeps until the order has answered
to them. The draws then pool the posteriors of many resamplings of the taxa, as bagging does. Since
every draw has a resampling of its own, all chains draw from the same pooled distribution, and the
usual checks of convergence apply to them.
"""

from collections.abc import Iterator

import numpy as np

from past_seriation.data.occurrences import PRESENT
from past_seriation.errors import InputError
from past_seriation.models.timeline import search
from past_seriation.models.timeline.evidence import Evidence
from past_seriation.models.timeline.given import evidence_of, presences_of
from past_seriation.models.timeline.kernels.arithmetic import Doubles
from past_seriation.models.timeline.kernels.dates import SCATTERS
from past_seriation.models.timeline.kernels.state import TimelineState
from past_seriation.models.timeline.readout import draw_of
from past_seriation.models.timeline.sampler import TimelineSampler
from past_seriation.models.timeline.starts import by_presences
from past_seriation.sampling.protocol import ChainState, Draw, Plan, Problem
from past_seriation.settings import Settings

SWEEPS_PER_ITERATION = 24
#: The share of burn-in that goes to the search. The rest settles the chosen order.
_SEARCH_SHARE = 0.8
#: Mammen's weights have the mean, variance and skewness of a bootstrap's. Unlike those they are
#: never 0, which would cut a sparse table into pieces.
_LIGHT, _HEAVY = (3 - 5**0.5) / 2, (3 + 5**0.5) / 2
_HEAVY_SHARE = (1 - _LIGHT) / (_HEAVY - _LIGHT)
#: For tables of up to so many finds: burn-in, draws per chain, and budget.
_LENGTHS = ((500, 150, 500, 8), (2500, 100, 250, 8), (20_000, 100, 150, 4), (np.inf, 50, 100, 2))


evidence = evidence_of


def plan(problem: Problem, settings: Settings) -> Plan:
    n_finds = np.count_nonzero(problem.found == PRESENT)
    _, burn_in, samples, budget = next(row for row in _LENGTHS if n_finds <= row[0])
    return Plan(chains=4, burn_in=burn_in, samples=samples, thin=1, budget=budget)


def resampling_weights(n_taxa: int, rng: np.random.Generator) -> Doubles:
    weights = np.where(rng.random(n_taxa) < _HEAVY_SHARE, _HEAVY, _LIGHT)
    return weights / weights.mean()


class TimelineChain:
    def __init__(
        self,
        evidence: Evidence,
        is_resampled: bool,
        rng: np.random.Generator,
        saved: ChainState | None = None,
    ) -> None:
        self._sampler, self._is_resampled = TimelineSampler(evidence, rng), is_resampled
        self._has_searched = saved is not None
        self.rivals: list[Doubles] = []
        if saved is None:
            self._sampler.start_from(search.oriented(by_presences(evidence.table, rng), evidence))
        else:
            self._sampler.state = _restored(saved, self._sampler.state, evidence)
            self._sampler.sweep(0)

    def burn_in(self, iterations: int) -> Iterator[float]:
        searching = round(_SEARCH_SHARE * iterations)
        if searching:
            sweeps = searching * SWEEPS_PER_ITERATION
            tried: list[search.Trial] = []
            for share in search.trials(self._sampler, sweeps, self._has_searched, tried):
                yield share * searching / iterations
            chosen, rivals = search.choose(tried)
            self._sampler.state, self._has_searched = chosen.state, True
            self._sampler.sweep(0)
            self.rivals += [rival.rank for rival in rivals]
        for done in range(searching, iterations):
            for _ in self.advance(1):
                yield done / iterations

    def advance(self, iterations: int) -> Iterator[None]:
        sampler = self._sampler
        for _ in range(iterations):
            if self._is_resampled:
                sampler.state.weight[:] = resampling_weights(sampler.evidence.n_taxa, sampler.rng)
            for _ in sampler.sweeping(SWEEPS_PER_ITERATION):
                yield

    def draw(self) -> Draw:
        return draw_of(self._sampler)

    def save(self) -> ChainState:
        return {name: values.copy() for name, values in self._sampler.state._asdict().items()}


def chain(
    problem: Problem, settings: Settings, rng: np.random.Generator, saved: ChainState | None = None
) -> TimelineChain:
    given = problem.evidence or presences_of(problem)
    return TimelineChain(given, settings.value("intervals") == "resampled", rng, saved)


def _restored(saved: ChainState, like: TimelineState, evidence: Evidence) -> TimelineState:
    """Kernels check no bounds, so what a file gave is checked here."""
    damaged = InputError("The saved state of this run is damaged, so it cannot be continued.")
    arrays = {}
    for name, blank in like._asdict().items():
        if name not in saved or saved[name].shape != blank.shape:
            raise damaged
        arrays[name] = saved[name].astype(blank.dtype)
    state = TimelineState(**arrays)
    indices = (
        (state.place, evidence.n_cells),
        (state.province, evidence.n_provinces),
        (state.scatter, len(SCATTERS)),
    )
    positive = (state.effort, state.commonness, state.factor, state.weight, np.diff(state.knots))
    if not (
        all(np.isfinite(values).all() for values in state)
        and all(values.min() >= 0 and values.max() < stop for values, stop in indices)
        and all(values.min() > 0 for values in positive)
    ):
        raise damaged
    return state
