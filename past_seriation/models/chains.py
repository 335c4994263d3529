"""Running a sampled model: how long its chains go on, and which draws make the result."""

import threading
from dataclasses import replace

import numpy as np

from past_seriation.data.occurrences import Occurrences
from past_seriation.errors import Cancelled
from past_seriation.posterior.chain_statistics import LEAST_DRAWS, r_hat_and_ess
from past_seriation.posterior.convergence import chains_disagree, chains_stuck, convergence
from past_seriation.posterior.direction import Direction, aligned, directed
from past_seriation.posterior.ordering import Items, Ordering
from past_seriation.posterior.pairs import hellinger_between_chains
from past_seriation.posterior.ranks import mean_rank
from past_seriation.sampling.blinding import Blinding
from past_seriation.sampling.draws import RunRecord, combined, within_one_sigma
from past_seriation.sampling.parts import DrawnAges
from past_seriation.sampling.progress import OnProgress, Stage
from past_seriation.sampling.protocol import Model
from past_seriation.sampling.runner import Runner, plan_for, warm_up
from past_seriation.settings import Settings

#: On a tight budget: the share of the draws that shows whether the chains are stuck, and the least
#: share of a burn-in that is worth a second search.
_PILOT_SHARE, _LEAST_SEARCH = 0.2, 1 / 3
#: Halves of so few draws differ much by chance, which would hide stuck chains at the usual ratio.
_PILOT_STUCK_RATIO = 1.5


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
        _warm_up_checks()
        self._first = plan_for(model, problem, settings)
        self._plan = earlier.plan if earlier else self._first
        self._runner = Runner(
            model, problem, settings, self._plan, on_progress, self._stop, earlier, self._continued
        )

    def until_converged(self) -> Ordering:
        end = round((self._first.burn_in + self._length) * self._first.budget)
        result = self._first_pass(end)
        if result is None:
            raise Cancelled("The run was stopped during burn-in, before it had any draws to keep.")
        while not self._stop.is_set():
            left = end - round(self._runner.iteration)
            if left < self._length or _settled(result):
                break
            result = self._lengthened(result, left)
        return self._closed(result)

    def continued(self, result: Ordering) -> Ordering:
        """For as long again, or from a new burn-in if the chains are stuck apart."""
        return self._closed(self._lengthened(result, None))

    @property
    def _length(self) -> int:
        """The iterations behind a full set of draws."""
        return self._plan.samples * self._plan.thin

    def _first_pass(self, end: int) -> Ordering | None:
        """Where the budget cannot pay for a whole second pass, look early for stuck chains."""
        plan = self._plan
        pilot = round(_PILOT_SHARE * plan.samples)
        spare = end - plan.burn_in - pilot * plan.thin - self._length
        is_tight = end < 2 * (plan.burn_in + self._length) and not plan.one_sigma_rule
        if not (is_tight and pilot and spare > _LEAST_SEARCH * plan.burn_in):
            return self._attempt(Stage.BURN_IN, end, plan.burn_in, plan.samples)
        result = self._attempt(Stage.BURN_IN, end, plan.burn_in, pilot)
        if result is None or self._stop.is_set():
            return result
        if not chains_stuck(result, _PILOT_STUCK_RATIO):
            return self._with_more_draws(result, Stage.SAMPLING)
        search = min(spare, plan.burn_in)
        return self._attempt(Stage.EXTENDING, spare + self._length, search, plan.samples) or result

    def _lengthened(self, result: Ordering, left: int | None) -> Ordering:
        """More draws, or a new burn-in where draws will not help and the budget has room."""
        affordable = left is None or left >= self._first.burn_in + self._length
        if affordable and not self._plan.one_sigma_rule and chains_stuck(result):
            again = self._attempt(Stage.EXTENDING, left, self._first.burn_in, self._plan.samples)
            return result if again is None else again.flipped() if result.is_flipped else again
        self._runner.expect(self._length, left)
        return self._with_more_draws(result, Stage.EXTENDING)

    def _attempt(
        self, stage: Stage, left: int | None, search: int, samples: int
    ) -> Ordering | None:
        """Burn in and draw. All that the chains did before counts as burn-in too."""
        plan = self._plan
        self._runner.expect(search + self._length, left)
        burn_in = round(self._runner.iteration) + search
        self._runner.burn_in(search, stage)
        sampling = Stage.SAMPLING if stage is Stage.BURN_IN else stage
        draws = self._runner.collect(samples, plan.thin, sampling)
        if draws is None:
            return None
        self._searches += 1
        kept = tuple(range(plan.chains))
        if plan.one_sigma_rule:
            kept = within_one_sigma(draws.scalars["log_likelihood"])
            draws = combined(lambda values: values[list(kept)], draws)
        draws, direction = directed(self._blinding.revealed(draws), self._data)
        record = RunRecord(
            plan=replace(plan, burn_in=burn_in), sampling_seconds=0.0, traces=(), kept_chains=kept
        )
        return Ordering(
            items=Items.sites_of(self._data),
            settings=self._settings,
            draws=draws,
            direction=direction,
            parts=(self._data, record),
        )

    def _with_more_draws(self, result: Ordering, stage: Stage) -> Ordering:
        """The run with its draws made up; if it has them all, with twice the iterations behind."""
        plan, old = self._plan, result.draws
        if old.rank.shape[1] >= plan.samples:
            plan = replace(plan, thin=2 * plan.thin)
            old = combined(lambda values: values[:, 1::2], old)
        new = self._runner.collect(plan.samples - old.rank.shape[1], plan.thin, stage)
        if new is None:
            return result
        self._plan = plan
        new = self._blinding.revealed(new)
        if result.direction is not Direction.CONSTRAINTS and not new.has(DrawnAges):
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
            plan=replace(record.plan, thin=self._plan.thin),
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
    return not chains_disagree(result) and convergence(result).converged


def _warm_up_checks() -> None:
    """Compile the checks now, so that it does not count as sampling time."""
    rank = np.random.default_rng(0).random((2, LEAST_DRAWS, 3)).argsort()
    hellinger_between_chains(rank)
    r_hat_and_ess(rank)
