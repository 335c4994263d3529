"""Running a sampled model: how long its chains go on, and which draws make the result."""

import threading
from dataclasses import replace

import numpy as np

from past_seriation.data.occurrences import Occurrences
from past_seriation.errors import Cancelled
from past_seriation.posterior.convergence.checks import chains_disagree, chains_stuck, convergence
from past_seriation.posterior.convergence.restarts import settling
from past_seriation.posterior.order.direction import Direction, aligned, directed
from past_seriation.posterior.order.ranks import mean_rank
from past_seriation.posterior.ordering import Items, Ordering
from past_seriation.sampling.blinding import Blinding
from past_seriation.sampling.draws import RunRecord, combined, within_one_sigma
from past_seriation.sampling.parts import Restarts
from past_seriation.sampling.progress import OnProgress, Stage
from past_seriation.sampling.protocol import Model
from past_seriation.sampling.runner import Runner, plan_for, warm_up
from past_seriation.settings import Settings

#: The most of the spare budget that weighing modes may take.
_WEIGHING_SHARE = 0.75


class ChainRun:
    def __init__(
        self,
        model: Model,
        data: Occurrences,
        settings: Settings,
        on_progress: OnProgress,
        stop: threading.Event,
        resumed: Ordering | None = None,
    ) -> None:
        earlier = resumed.record if resumed else None
        self._data, self._settings, self._earlier, self._stop = data, settings, earlier, stop
        self._searches = earlier.searches if earlier else 0
        self._continued = resumed.continued + 1 if resumed else 0
        self._blinding = Blinding(data, settings.seed)
        problem, sites, taxa = self._blinding.problem, self._blinding.sites, self._blinding.taxa
        if evidence := getattr(model, "evidence", None):
            problem = problem._replace(evidence=evidence(problem, data, settings, sites, taxa))
        warm_up(model, settings)
        self._first = plan_for(model, problem, settings)
        self._plan = earlier.plan if earlier else self._first
        self._runner = Runner(
            model, problem, settings, self._plan, on_progress, self._stop, earlier, self._continued
        )

    def until_converged(self) -> Ordering:
        end = round((self._first.burn_in + self._length) * self._first.budget)
        result = self._attempt(Stage.BURN_IN, end)
        if result is None:
            raise Cancelled("The run was stopped during burn-in, before it had any draws to keep.")
        while not self._stop.is_set():
            left = end - round(self._runner.iteration)
            if left < self._length or _settled(result):
                break
            result = self._lengthened(result, left)
        return self._closed(result)

    def continued(self, result: Ordering) -> Ordering:
        """For as long again, or from a new burn-in if the chains are stuck in other modes."""
        return self._closed(self._lengthened(result, None))

    @property
    def _length(self) -> int:
        """The iterations behind a full set of draws."""
        return self._plan.samples * self._plan.thin

    def _lengthened(self, result: Ordering, left: int | None) -> Ordering:
        """More draws, or a new burn-in where draws will not help and the budget has room."""
        affordable = left is None or left >= self._first.burn_in + self._length
        # Chains that share all their modes can differ only by mixing slowly within them.
        is_pooled = bool(result.record and result.record.shares)
        is_stuck = not (self._plan.one_sigma_rule or is_pooled) and _is_stuck(result)
        if affordable and is_stuck:
            before = self._plan
            # Fresh starts that have not settled need longer, and not more of them.
            if result.has(Restarts) and settling(result).is_drifting:
                self._plan = replace(before, thin=2 * before.thin)
            if (again := self._attempt(Stage.EXTENDING, left)) is None:
                self._plan = before
                return result
            return again.flipped() if result.is_flipped else again
        self._runner.expect(self._length, left)
        return self._with_more_draws(result)

    def _attempt(self, stage: Stage, left: int | None) -> Ordering | None:
        """Burn in and draw. All that the chains did before counts as burn-in too."""
        plan, search, runner = self._plan, self._first.burn_in, self._runner
        end = runner.iteration + (left or 0)
        while True:
            runner.expect(search + self._length, left and round(end - runner.iteration))
            runner.burn_in(search, stage)
            self._searches += 1
            # Weighing leaves room for the draws, and for doubling them once.
            spare = end - runner.iteration - 2 * self._length
            found = runner.pool(max(0, int(_WEIGHING_SHARE * spare)), stage)
            # Draws from chains that are known to sit in different modes would be wasted.
            is_spent = runner.iteration + search + 2 * self._length > end
            if found.is_agreed or is_spent or self._stop.is_set():
                break
        burn_in = round(runner.iteration)
        sampling = Stage.SAMPLING if stage is Stage.BURN_IN else stage
        draws = runner.collect(plan.samples, plan.thin, sampling)
        if draws is None:
            return None
        kept = tuple(range(plan.chains))
        if plan.one_sigma_rule:
            kept = within_one_sigma(draws.scalars["log_likelihood"])
            draws = combined(lambda values: values[list(kept)], draws)
        draws, direction = directed(self._blinding.revealed(draws), self._data)
        record = RunRecord(
            plan=replace(plan, burn_in=burn_in),
            sampling_seconds=0.0,
            traces=(),
            kept_chains=kept,
            shares=found.shares,
        )
        return Ordering(
            items=Items.sites_of(self._data),
            settings=self._settings,
            draws=draws,
            direction=direction,
            parts=(self._data, record),
        )

    def _with_more_draws(self, result: Ordering) -> Ordering:
        """The run with its draws made up; if it has them all, with twice the iterations behind."""
        plan, old = self._plan, result.draws
        if old.rank.shape[1] >= plan.samples and old.has(Restarts):
            plan = replace(plan, samples=2 * plan.samples)
        elif old.rank.shape[1] >= plan.samples:
            plan = replace(plan, thin=2 * plan.thin)
            old = combined(lambda values: values[:, 1::2], old)
        new = self._runner.collect(plan.samples - old.rank.shape[1], plan.thin, Stage.EXTENDING)
        if new is None:
            return result
        self._plan = plan
        new = self._blinding.revealed(new)
        if result.direction is not Direction.CONSTRAINTS:
            new = aligned(new, mean_rank(result))
        return replace(result, draws=combined(lambda *both: np.hstack(both), old, new))

    def _closed(self, result: Ordering) -> Ordering:
        assert result.record is not None
        record, runner, earlier = result.record, self._runner, self._earlier
        traces, states = runner.traces(), runner.states()
        rivals = tuple(map(self._blinding.revealed_sites, runner.rivals()))
        if earlier:
            rivals = earlier.rivals + rivals
            resumed = dict(zip(earlier.kept_chains, traces, strict=True))
            traces = tuple(resumed.get(k, trace) for k, trace in enumerate(earlier.traces))
        else:
            states = tuple(states[k] for k in record.kept_chains)
        record = replace(
            record,
            plan=replace(record.plan, samples=self._plan.samples, thin=self._plan.thin),
            sampling_seconds=runner.seconds + (earlier.sampling_seconds if earlier else 0),
            traces=traces,
            states=states,
            rivals=rivals,
            searches=self._searches,
        )
        runner.publish(Stage.SUMMARISING)
        return replace(
            result.with_part(record), stopped=self._stop.is_set(), continued=self._continued
        )


def _settled(result: Ordering) -> bool:
    return (result.has(Restarts) or not chains_disagree(result)) and convergence(result).converged


def _is_stuck(result: Ordering) -> bool:
    if not result.has(Restarts):
        return chains_stuck(result)
    return len(result.draws.rank) > 1 and convergence(result).is_at_odds
