"""Burn-in: try several rough orders, and go on from one that no other clearly beats.

The best fit is not always time: a folded order, or one that follows region, can fit a little
better. So a start of a less trusted kind wins only by far more than the taxa's disagreement.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from past_seriation.models.timeline.evidence import Evidence
from past_seriation.models.timeline.kernels.arithmetic import Doubles
from past_seriation.models.timeline.kernels.state import TimelineState
from past_seriation.models.timeline.kernels.sweep import EVERY_MOVE, ROUND, SITES_HELD
from past_seriation.models.timeline.sampler import TimelineSampler
from past_seriation.models.timeline.starts import (
    PROVINCES_FIRST,
    TRUSTED,
    kinds_of_start,
    rough_start,
)
from past_seriation.sampling.ties import mid_ranks

#: The sweeps of one trial: with the sites held, free, and then with the fit measured.
HELD, _FREE, _MEASURED = 20, 140, 80
TRIAL_SWEEPS = HELD + _FREE + _MEASURED
_READINGS = 10
#: In standard errors of the difference in fit: an order within the first of the best may be chosen
#: (a folded order often leads by 1 or 2), and a fresh start within the second is kept.
_AS_GOOD, RIVAL = 3.0, 2.0
#: Orders are alike from this correlation, and then equally good within this many standard errors.
_ALIKE, _DETAIL = 0.75, 4.0
#: In standard errors: weaker evidence of the direction of time has both directions tried.
_CLEAR_DIRECTION = 3.0


class StartTrial(NamedTuple):
    state: TimelineState
    #: The mean log likelihood of each taxon.
    fit: Doubles
    #: Each site's mean position.
    rank: Doubles
    #: The kind of start that it came from.
    start: int


def trials(sampler: TimelineSampler, sweeps: int, done: list[StartTrial]) -> Iterator[float]:
    """Add trials of about so many sweeps in all to `done`, yielding the share of the work."""
    count, share = max(1, round(sweeps / TRIAL_SWEEPS)), min(1.0, sweeps / TRIAL_SWEEPS)
    for number in range(count):
        lap, start = divmod(number, kinds_of_start(sampler.evidence))
        score, province = rough_start(start, sampler.evidence, sampler.rng)
        sampler.start_from(oriented(score, sampler.evidence, against=lap % 2 == 1), province)
        yield number / count
        fit: list[Doubles] = []
        rank: list[Doubles] = []
        for swept in _trial(sampler, share, fit, rank):
            yield (number + swept) / count
        done.append(StartTrial(sampler.state, np.mean(fit, axis=0), np.mean(rank, axis=0), start))


def _trial(
    sampler: TimelineSampler, share: float, fit: list[Doubles], rank: list[Doubles]
) -> Iterator[float]:
    """Settle the present state, and add readings of its fit and order to the lists."""
    held, free, between = (
        ROUND * max(1, round(share * sweeps / ROUND))
        for sweeps in (HELD, _FREE, _MEASURED / _READINGS)
    )
    stages = [(held, SITES_HELD), (free, EVERY_MOVE)]
    stages += [(between, EVERY_MOVE)] * _READINGS
    swept, total = 0, sum(count for count, _ in stages)
    for stage, (count, moves) in enumerate(stages):
        for batch in sampler.sweeping(count, moves):
            swept += batch
            yield swept / total
        if stage >= len(stages) - _READINGS:
            fit.append(sampler.fit)
            rank.append(sampler.state.place.argsort().argsort().astype(np.float64))


def oriented(score: Doubles, evidence: Evidence, against: bool = False) -> Doubles:
    """The score or its negative, whichever suits the constraints.

    `against` asks for the other one, unless they leave no doubt.
    """
    rank = mid_ranks(score) / len(score)
    older, younger = evidence.precedes.T
    rises = rank[younger] - rank[older]
    lead = rises.sum() / max(np.sqrt((rises**2).sum()), 1e-9)
    is_doubted = against and abs(lead) < _CLEAR_DIRECTION
    return score if (lead >= 0) != is_doubted else -score


def shortfall(fit: Doubles, best: Doubles) -> float:
    """How much worse a fit is, in standard errors from the spread over taxa."""
    gaps = best - fit
    return float(gaps.sum() / max(gaps.std() * np.sqrt(len(gaps)), 1e-9))


def is_alike(rank: Doubles, other: Doubles) -> bool:
    """Whether two orders, in the same direction, differ only in detail."""
    return bool(rank.std() * other.std() > 0 and np.corrcoef(rank, other)[0, 1] >= _ALIKE)


def starts_towards(chosen: StartTrial, tried: Sequence[StartTrial]) -> list[int]:
    """The kinds of start that lead to the chosen order: the trusted ones, unless they fail to."""
    for trial in tried:
        is_near = is_alike(trial.rank, chosen.rank) or is_alike(-trial.rank, chosen.rank)
        if trial.start < TRUSTED and is_near and shortfall(trial.fit, chosen.fit) <= _DETAIL:
            return list(range(TRUSTED))
    return [chosen.start]


def _distrust(start: int) -> int:
    """Whoever asks for provinces to be found expects that they may be the strongest gradient."""
    return 0 if start < TRUSTED or start == PROVINCES_FIRST else start


def choose(tried: Sequence[StartTrial]) -> StartTrial:
    """The trial to go on from."""
    best = max(tried, key=lambda trial: trial.fit.sum())
    good = [trial for trial in tried if shortfall(trial.fit, best.fit) <= _AS_GOOD]
    return min(good, key=lambda trial: (_distrust(trial.start), -trial.fit.sum()))
