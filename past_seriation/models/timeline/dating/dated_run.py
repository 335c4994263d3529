"""A run of the finds alone, made into one that the dates lead; and back, to continue it."""

import threading
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from past_seriation.models.timeline.dating.times import Times, times_of
from past_seriation.models.timeline.given import evidence_of
from past_seriation.models.timeline.kernels.sweep import ROUND, SITES_HELD
from past_seriation.models.timeline.limits import with_limits
from past_seriation.models.timeline.parts import Provinces
from past_seriation.models.timeline.readout import draw_of
from past_seriation.models.timeline.sampler import TimelineSampler
from past_seriation.posterior.ages.left_out import DatesLeftOut
from past_seriation.posterior.ordering import Ordering
from past_seriation.sampling.blinding import Blinding
from past_seriation.sampling.draws import Draws, combined, pooled
from past_seriation.sampling.parts import DrawnAges, FindsOrder, Restarts
from past_seriation.sampling.recording import DrawLog, gathered
from past_seriation.sampling.threads import available_cores, run_in_turns

#: The sweeps in which the taxa's curves answer to a chain's first order, and to each later one.
_FIRST_SWEEPS, _SWEEPS = 30 * ROUND, ROUND
#: The ages along the order are kept at so many positions.
_LINE_POINTS = 33


def led_by_dates(run: Ordering, stop: threading.Event) -> Ordering:
    """The log-likelihood stays that of the chains, whose traces show it."""
    blind, shape = run.draws, run.draws.rank.shape
    times = times_of(run.data, run.settings, pooled(blind.rank))
    run = with_limits(replace(run, draws=_with_curves(run, times.rank.reshape(shape), stop)))
    draws = run.draws
    ages = _ages(times, draws, -1 if run.data.larger_is_older else 1)
    away = ages.by_finds - np.median(ages.by_finds, axis=(0, 1))
    scalars = {**blind.scalars, "scatter": np.sqrt(np.square(away, dtype=float).mean(axis=2))}
    kept = (part for part in blind.parts if isinstance(part, Restarts))
    parts = (*draws.parts, *kept, ages, FindsOrder(rank=blind.rank))
    return replace(
        run.with_part(times.left_out), draws=replace(draws, scalars=scalars, parts=parts)
    )


def without_dates(run: Ordering) -> Ordering:
    """With the chains' own ranks. The curves stay, since `led_by_dates` fits them anew."""
    draws = replace(
        run.draws,
        rank=run.part(FindsOrder).rank,
        scalars={name: one for name, one in run.draws.scalars.items() if name != "scatter"},
        parts=tuple(one for one in run.draws.parts if not isinstance(one, DrawnAges | FindsOrder)),
    )
    parts = tuple(part for part in run.parts if not isinstance(part, DatesLeftOut))
    return replace(run, draws=draws, parts=parts)


def _with_curves(run: Ordering, rank: NDArray[np.intp], stop: threading.Event) -> Draws:
    """The taxa's curves and the sites' efforts, drawn with the sites held at these ranks."""
    blinding, settings = Blinding(run.data, run.settings.seed), run.settings
    given = evidence_of(blinding.problem, run.data, settings, blinding.sites, blinding.taxa)
    provinces = run.get(Provinces)
    province = provinces.province if provinces else np.zeros_like(rank)

    def fit(chain: int, log: DrawLog) -> Iterator[None]:
        sampler = TimelineSampler(given, np.random.default_rng([settings.seed, 2, chain]))
        held = zip(rank[chain][:, blinding.sites], province[chain][:, blinding.sites], strict=True)
        for own_rank, own_province in held:
            if not log.count:
                sampler.start_from(own_rank, own_province)
            sampler.state.place[:] = (own_rank + 0.5) * given.n_cells / given.n_sites
            sampler.state.province[:] = own_province
            sweeps = _SWEEPS if log.count else _FIRST_SWEEPS
            # After Stop the draws must still be whole, but need not be as good.
            sampler.sweep(1 if stop.is_set() and log.count else sweeps, SITES_HELD)
            log.add(draw_of(sampler))
            yield

    logs = [DrawLog(rank.shape[1]) for _ in rank]
    jobs = [fit(chain, log) for chain, log in enumerate(logs)]
    run_in_turns(jobs, settings.threads or available_cores(), threading.Event(), lambda: None)
    draws = gathered(logs)
    assert draws is not None
    return blinding.revealed(draws)


def _ages(times: Times, draws: Draws, sign: int) -> DrawnAges:
    curves, (n_draws, n_sites) = times.curves, times.rank.shape
    # A limit lies between two positions.
    origination, extinction = (
        sign * (curves.at(pooled(limit) - 0.5) + times.noise[:, None])
        for limit in (draws.ranges.origination, draws.ranges.extinction)
    )
    ages = DrawnAges(
        age=sign * times.time,
        by_finds=sign * times.by_finds,
        outlier=np.tile(times.outlier, (n_draws, 1)),
        origination=origination,
        extinction=extinction,
        line=sign * curves.at(np.tile(np.linspace(0, n_sites - 1, _LINE_POINTS), (n_draws, 1))),
    )
    return combined(lambda one: one.reshape(*draws.rank.shape[:2], -1).astype(np.float32), ages)
