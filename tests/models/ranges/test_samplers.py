"""Whole chains, burn-in and tempering included, against brute force."""

import numpy as np
import pytest
from scipy import integrate

from past_seriation.errors import InputError
from past_seriation.models.ranges.costs import default_plan
from past_seriation.models.ranges.kernels.state import states_at, table_of
from past_seriation.models.ranges.method import model_for
from past_seriation.models.ranges.sweeper import Sweeper
from past_seriation.sampling.protocol import Problem
from past_seriation.sampling.tempering import ladder
from past_seriation.settings import Settings
from tests.models.ranges import exact
from tests.models.ranges.exact import PROBLEM, Enumeration, finished

SEVEN_SITES = Problem(
    np.vstack([PROBLEM.found[:, 1:], [[0, 0, 1, 1]]]).astype(np.int8),
    np.array([[0, 2], [2, 4], [2, 3], [3, 6]], np.int32),
)
SAMPLERS = {
    "gibbs": Settings(),
    "per taxon": Settings(per_taxon_rates=True),
    "paper": Settings(sampler="paper"),
    "uneven": Settings(model="uneven"),
}


def draws_of(problem, settings, count, thin):
    chain = model_for(settings).chain(problem, settings, np.random.default_rng(5))
    shares = list(chain.burn_in(200))
    assert shares == sorted(shares)
    draws = []
    for _ in range(count):
        list(chain.advance(thin))
        draws.append(chain.draw())
    return draws


def stacked(draws):
    each = ((draw.rank, draw.ranges.origination, draw.ranges.extinction) for draw in draws)
    return [np.array(values) for values in zip(*each, strict=True)]


def pair_order(rank):
    return (rank[:, :, None] < rank[:, None, :]).mean(axis=0)


@pytest.mark.parametrize(
    ("problem", "name"),
    [(PROBLEM, "gibbs"), (PROBLEM, "per taxon"), (PROBLEM, "paper"), (SEVEN_SITES, "gibbs")],
)
def test_chain_matches_enumeration(problem, name):
    settings = SAMPLERS[name]
    truth = Enumeration(problem, settings)
    draws = draws_of(problem, settings, 12_000, 40 if name == "paper" else 2)
    rank, origination, extinction = stacked(draws)
    np.testing.assert_allclose(pair_order(rank), truth.pair_order(), atol=0.02)
    alive = exact.alive_in(rank, origination, extinction).mean(axis=0)
    np.testing.assert_allclose(alive, truth.alive_probability(), atol=0.02)
    for rate, mean in zip("cd", truth.mean_rates(), strict=True):
        values = [draw.ranges.values.get(rate, draw.scalars[rate]) for draw in draws]
        np.testing.assert_allclose(np.mean(values, axis=0), mean, rtol=0.05)


def test_uneven_chain_matches_importance_sampling_from_the_prior():
    found = np.array([[1, 0], [1, 1], [0, 1], [0, -1]], np.int8)
    problem, settings = Problem(found, np.array([[0, 2]], np.int32)), SAMPLERS["uneven"]
    rng = np.random.default_rng(1)
    prior, fit = exact.uneven_prior(problem, settings, 1_000_000, rng)
    truth = prior.part(rng.choice(len(fit), 100_000, p=np.exp(fit) / np.exp(fit).sum()))
    draws = draws_of(problem, settings, 10_000, 4)
    rank, origination, extinction = stacked(draws)
    np.testing.assert_allclose(pair_order(rank), pair_order(truth.rank), atol=0.025)
    np.testing.assert_allclose(
        exact.alive_in(rank, origination, extinction).mean(axis=0),
        exact.alive_in(truth.rank, truth.origination, truth.extinction).mean(axis=0),
        atol=0.025,
    )
    for values, expected in (
        ([draw.site_values["effort"] for draw in draws], truth.effort),
        ([draw.ranges.values["commonness"] for draw in draws], truth.commonness),
        ([draw.scalars["c"] for draw in draws], truth.c[:, 0]),
    ):
        np.testing.assert_allclose(np.log(values).mean(0), np.log(expected).mean(0), atol=0.07)


@pytest.mark.parametrize("name", SAMPLERS)
def test_reported_log_likelihood_is_that_of_the_draw(name):
    found = np.random.default_rng(0).choice(np.int8([0, 1, -1]), (40, 19), p=[0.7, 0.2, 0.1])
    for draw in draws_of(Problem(found, PROBLEM.precedes), SAMPLERS[name], 20, 1):
        ranges = draw.rank, draw.ranges.origination, draw.ranges.extinction
        c, d = (draw.ranges.values.get(k, np.full(19, draw.scalars.get(k))) for k in "cd")
        if name == "uneven":
            scales = draw.site_values["effort"], draw.ranges.values["commonness"]
            chance = exact.chance_of_find(*ranges, c, *scales)
        else:
            chance = np.where(exact.alive_in(*ranges), 1 - d, c)
        expected = exact.log_likelihood(found, chance)
        assert draw.scalars["log_likelihood"] == pytest.approx(expected, abs=0.01)


def sweeps_from_the_sheets_order(found, settings, count):
    n_sites = len(found)
    pairs = np.column_stack([np.arange(n_sites - 1), np.arange(1, n_sites)]).astype(np.int32)
    table = table_of(Problem(found, pairs), settings)
    states, sweeper = (
        states_at(np.arange(n_sites)[None], table),
        Sweeper(table, np.random.default_rng(0)),
    )
    for _ in range(count):
        list(sweeper.batches(states, ladder(np.ones(1)), 1, 2))
        yield states


def test_long_dense_ranges_do_not_overflow():
    found = np.zeros((5000, 3), np.int8)
    found[100:4900, 0] = 1
    # Two dense runs too far apart to join: the later one is the longer, and must win.
    found[:300, 1] = found[4600:, 1] = 1
    found[2000:2001, 2] = 1
    settings = Settings(false_one_bounds=(0.001, 0.002), false_zero_bounds=(0.1, 0.11))
    *_, states = sweeps_from_the_sheets_order(found, settings, 3)
    np.testing.assert_allclose(states.origination[0, :2], [100, 4600], atol=3)
    np.testing.assert_allclose(states.extinction[0, :2], [4900, 5000], atol=3)


def test_a_rate_whose_beta_lies_far_outside_its_bounds():
    """All ones leave no false zeros, so d is pressed hard against its lower bound."""
    found = np.ones((60, 40), np.int8)
    d = [s.false_zero_rate[0, 0] for s in sweeps_from_the_sheets_order(found, Settings(), 3000)]

    def moment(power):
        return integrate.quad(
            lambda x: (x - 0.1) ** power / x * ((1 - x) / 0.9) ** 2400, 0.1, 0.12
        )[0]

    assert np.mean(d[10:]) - 0.1 == pytest.approx(moment(1) / moment(0), rel=0.06)


@pytest.mark.parametrize("name", SAMPLERS)
def test_a_saved_chain_goes_on_and_a_damaged_one_is_refused(name):
    settings, rng = SAMPLERS[name], np.random.default_rng(0)
    model = model_for(settings)
    chain = model.chain(PROBLEM, settings, rng)
    list(chain.burn_in(20))
    saved = dict(chain.save())
    again = model.chain(PROBLEM, settings, rng, saved).save()
    assert all(np.array_equal(saved[key], again[key]) for key in saved)
    for damage in (
        {"order": saved["order"] + 1},
        {"order": saved["order"][:, ::-1]},
        {"order": saved["order"][:, :3]},
        {"extinction": saved["extinction"] + 100},
        {"false_one_rate": saved["false_one_rate"] * np.nan},
        {"power": np.zeros(50)},
        *[{"share": np.array([0.5, 0.7])}] * (name != "paper"),
    ):
        with pytest.raises(InputError, match="damaged"):
            model.chain(PROBLEM, settings, rng, saved | damage)


@pytest.mark.parametrize("shape", [(2, 2), (59, 70), (526, 296), (5000, 3000)])
def test_every_size_gets_a_usable_plan(shape):
    plan = default_plan(np.zeros(shape, np.int8))
    assert min(plan.thin, plan.budget, plan.chains - 1) >= 1
    assert min(plan.burn_in, plan.samples) >= 200


def test_starts_are_judged_by_their_likelihood_summed_over_every_range():
    found, power = PROBLEM.found, 0.7
    table = table_of(PROBLEM, Settings(per_taxon_rates=True))
    states = states_at(np.arange(len(found))[None], table)
    sweeper = Sweeper(table, np.random.default_rng(0))
    readings, sums = [], []
    for _ in range(5):
        list(sweeper.batches(states, ladder([power]), 1, 2))
        rank, expected = states.rank[0, : len(found)], 0.0
        for taxon, cells in enumerate(found.T):
            c, d = states.false_one_rate[0, taxon], states.false_zero_rate[0, taxon]
            chances = [
                np.where((a <= rank) & (rank < b), 1 - d, c)
                for b in range(len(found) + 1)
                for a in range(b + 1)
            ]
            fits = np.where(cells == 1, chances, np.where(cells == 0, 1 - np.array(chances), 1))
            expected += np.log(np.sum(fits.prod(axis=1) ** power))
        sums.append(expected)
        readings.append(finished(sweeper.summed_fit(states, power)))
    padding = -found.shape[1] % 16 * np.log(len(chances))
    assert np.array(readings) - padding == pytest.approx(sums, abs=1e-3)
