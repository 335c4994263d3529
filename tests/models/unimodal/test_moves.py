"""Each move, alone, must leave the prior and the posterior as they are."""

import functools

import numpy as np
import pytest

from past_seriation.models.unimodal import curve_moves
from past_seriation.models.unimodal.cycle import Schedule, run_cycles
from past_seriation.models.unimodal.state import prior_of, table_of
from past_seriation.sampling.protocol import Problem
from past_seriation.sampling.tempering import ladder
from past_seriation.settings import Settings
from tests.models.unimodal import literal

PROBLEM = Problem(
    np.array([[1, 0], [1, 1], [0, -1], [0, 1]], np.int8), np.array([[0, 2]], np.int32)
)
PRIORS = {
    "standard": Settings(),
    "selected": Settings(span_decay=0.8, peak_power=2, peak_prior="triangular"),
}
REPLICAS = 6000


def only(curves=(), richness=0, exchanges=()):
    return Schedule(np.array(curves, np.intp), richness, np.array(exchanges, np.intp))


MOVES = {
    name.lower(): only(curves=[getattr(curve_moves, name)])
    for name in ("FIRST", "LAST", "PEAK", "HEIGHT", "SHIFT", "INDEPENDENT", "SIDE")
} | {"richness": only(richness=1), "near": only(exchanges=[1]), "far": only(exchanges=[3])}
MOVES["in turns"] = only([curve_moves.INDEPENDENT, curve_moves.SIDE], 0, [3])._replace(chance=0.5)


@functools.cache
def exact_draws(prior, power):
    """Independent draws, by rejection from the prior."""
    rng, kept = np.random.default_rng(1), []
    while sum(len(part.rank) for part in kept) < REPLICAS:
        sample = literal.from_prior(PROBLEM, PRIORS[prior], 100_000 if power else REPLICAS, rng)
        chance = np.exp(power * literal.log_likelihood(sample, PROBLEM.found))
        kept.append(sample.take(rng.random(len(chance)) < chance))
    return literal.Sample(*(np.concatenate(parts)[:REPLICAS] for parts in zip(*kept, strict=True)))


def features(sample):
    sides = np.diff(sample.limits)
    parts = [
        sample.rank[:, :, None] == np.arange(4),
        sample.richness,
        sample.limits,
        np.abs(sample.limits - 1.5),
        np.abs(np.diff(sides)),
        sides,
        sides == 0,
        sample.curves,
        sample.curves.max(axis=2),
        literal.log_likelihood(sample, PROBLEM.found),
    ]
    return np.hstack([part.reshape(REPLICAS, -1) for part in parts])


def drift(prior, power, move, sampled_prior=None):
    """The largest change in a feature's mean, in standard errors, and the share of draws moved."""
    rng = np.random.default_rng(2)
    states = literal.as_states(exact_draws(prior, power), rng)
    before = features(literal.as_sample(states))
    np.testing.assert_allclose(before, features(exact_draws(prior, power)), atol=1e-3)
    rungs = ladder(np.full(REPLICAS, power))
    model = table_of(PROBLEM), prior_of(PROBLEM, sampled_prior or PRIORS[prior])
    run_cycles(states, rungs, np.empty(len(rungs.power)), *model, MOVES[move], 15, rng)
    assert (states.rank[:, 0] < states.rank[:, 2]).all()
    change = features(literal.as_sample(states)) - before
    error = (change.std(axis=0) + 1e-6) / np.sqrt(REPLICAS)
    return np.abs(change.mean(axis=0) / error).max(), np.mean(np.abs(change).max(axis=1) > 1e-3)


@pytest.mark.parametrize("move", MOVES)
@pytest.mark.parametrize("power", [0.0, 0.6], ids=["prior", "tempered posterior"])
@pytest.mark.parametrize("prior", PRIORS)
def test_a_move_keeps_its_target(prior, power, move):
    largest, moved = drift(prior, power, move)
    assert largest < 4.5
    assert moved > 0.5


@pytest.mark.parametrize(
    ("move", "wrong"),
    [
        ("first", Settings(span_decay=0.95)),
        ("peak", Settings(peak_prior="triangular")),
        ("height", Settings(peak_power=0.15)),
    ],
)
def test_the_check_sees_a_slightly_wrong_prior(move, wrong):
    assert drift("standard", 0.0, move, wrong)[0] > 4.5
