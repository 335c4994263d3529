import numpy as np
import pytest

from past_seriation.errors import InputError
from past_seriation.models.unimodal import budget, heating, replicas
from past_seriation.models.unimodal import sampler as unimodal
from past_seriation.models.unimodal.cycle import evaluate
from past_seriation.models.unimodal.state import table_of
from past_seriation.sampling.parts import Curves
from past_seriation.sampling.protocol import Problem
from past_seriation.settings import Settings
from tests.models.unimodal import literal

FREE = np.zeros((0, 2), np.int32)
TINY = np.array([[1, 0, 0], [1, 1, 0], [0, 1, 1], [0, 0, 1]], np.int8)
WITH_GAPS = np.array([[1, 0, -1], [1, 1, 0], [-1, 1, 1], [0, 0, 1]], np.int8)


def banded(n_sites, n_taxa, width=0.15):
    apart = np.abs(np.linspace(0, 1, n_sites)[:, None] - np.linspace(0, 1, n_taxa))
    return (apart < width).astype(np.int8)


def started(problem, settings=None, burn_in=40):
    chain = unimodal.chain(problem, settings or Settings(), np.random.default_rng(3))
    shares = list(chain.burn_in(burn_in))
    assert shares == sorted(shares)
    assert shares[-1:] == [1] * (burn_in > 0)
    return chain


def draws_of(chain, count, thin=1):
    draws = []
    for _ in range(count):
        list(chain.advance(thin))
        draws.append(chain.draw())
    return draws


def summaries(rank, richness, origination, extinction, incidence, centre, log_likelihood):
    apart = np.abs(rank[:, :, None] - rank[:, None])
    parts = [rank, apart, richness, origination, extinction, incidence, centre, log_likelihood]
    return np.hstack([np.reshape(part, (len(rank), -1)) for part in parts])


def centres_of(sample):
    n_sites = sample.rank.shape[1]
    position = np.arange(-n_sites - 1, 2 * n_sites + 1)
    in_use = (sample.limits[..., :1] <= position) & (position <= sample.limits[..., 2:])
    return (sample.curves * in_use) @ position / (sample.curves * in_use).sum(axis=2)


def importance_sampled(problem, settings):
    """Posterior means and their standard errors."""
    sample = literal.from_prior(problem, settings, 300_000, np.random.default_rng(4))
    fit = literal.log_likelihood(sample, problem.found)
    first, last = sample.limits[..., 0].clip(0, 4), (sample.limits[..., 2] + 1).clip(0, 4)
    curves = sample.curves[..., 5:9]
    values = summaries(sample.rank, sample.richness, first, last, curves, centres_of(sample), fit)
    weight = np.exp(fit) / np.exp(fit).sum()
    mean = weight @ values
    return mean, np.sqrt(weight**2 @ (values - mean) ** 2)


@pytest.mark.parametrize(
    ("found", "precedes", "settings"),
    [
        (TINY, FREE, Settings()),
        (WITH_GAPS, [[0, 1], [3, 2]], Settings(span_decay=0.6, peak_power=3)),
        (TINY, [[0, 2], [1, 2]], Settings(sampler="paper", peak_prior="triangular", peak_power=1)),
    ],
    ids=["standard", "constraints and missing cells", "the paper's ladder"],
)
def test_the_posterior_matches_importance_sampling(found, precedes, settings):
    problem = Problem(found, np.array(precedes, np.int32))
    draws = draws_of(started(problem, settings, 200), 5000, thin=2)
    values = summaries(
        np.array([draw.rank for draw in draws]),
        [draw.site_values["richness"] for draw in draws],
        [draw.ranges.origination for draw in draws],
        [draw.ranges.extinction for draw in draws],
        [draw.part(Curves).incidence for draw in draws],
        [draw.ranges.positions["centre"] for draw in draws],
        [draw.scalars["log_likelihood"] for draw in draws],
    )
    batches = values.reshape(50, 100, -1).mean(axis=1)
    expected, error = importance_sampled(problem, settings)
    error = np.hypot(error, batches.std(axis=0, ddof=1) / np.sqrt(50)) + 1e-9
    assert np.abs((values.mean(axis=0) - expected) / error).max() < 4.5


@pytest.mark.parametrize("shape", [(2, 1), (16, 16), (17, 5), (150, 70)])
def test_the_likelihood_and_centres_match_the_formulas(shape):
    found = banded(*shape)
    found[np.random.default_rng(0).random(shape) < 0.1] = -1
    chain = started(Problem(found, FREE), burn_in=6)
    saved, draw = chain.save(), chain.draw()
    cold = literal.as_sample(replicas.unpacked(saved, Problem(found, FREE))[0]).take(
        saved["replica"][:1]
    )
    expected = literal.log_likelihood(cold, found)[0]
    assert draw.scalars["log_likelihood"] == pytest.approx(expected, rel=1e-5, abs=1e-4)
    np.testing.assert_allclose(draw.ranges.positions["centre"], centres_of(cold)[0], atol=1e-3)


def test_a_clear_order_is_found_and_a_constraint_directs_it():
    shuffled = np.random.default_rng(0).permutation(30)
    precedes = np.argsort(shuffled)[[[8, 20]]].reshape(1, 2).astype(np.int32)
    chain = started(Problem(banded(30, 30)[shuffled], precedes), burn_in=400)
    rank = np.array([draw.rank for draw in draws_of(chain, 50, thin=3)])
    assert np.corrcoef(rank.mean(axis=0), shuffled)[0, 1] > 0.97


def test_a_constraint_between_like_sites_leaves_both_directions():
    found = banded(30, 30)
    found[15] = found[14]
    chain = started(Problem(found, np.array([[14, 15]], np.int32)), burn_in=200)
    rank = np.array([draw.rank for draw in draws_of(chain, 300)])
    assert (rank[:, 14] < rank[:, 15]).all()
    assert 0.3 < np.mean(rank[:, 0] < rank[:, 29]) < 0.7


def test_a_mirrored_replica_fits_as_well():
    problem = Problem(banded(21, 9), FREE)
    states, table = replicas.unpacked(started(problem).save(), problem)[0], table_of(problem)
    before, rank = evaluate(states, 0, table), states.rank[0].copy()
    replicas.mirror(states, 0)
    assert evaluate(states, 0, table) == pytest.approx(before, abs=1e-3)
    assert (states.rank[0] == 20 - rank).all()


def test_a_saved_chain_goes_on_as_the_original_does():
    problem, rng = Problem(banded(12, 9), np.array([[0, 5]], np.int32)), np.random.default_rng(5)
    chain = unimodal.chain(problem, Settings(), rng)
    list(chain.burn_in(30))
    twin_rng = np.random.default_rng()
    twin_rng.bit_generator.state = rng.bit_generator.state
    twin = unimodal.chain(problem, Settings(), twin_rng, chain.save())
    for draw, twin_draw in zip(draws_of(chain, 10), draws_of(twin, 10), strict=True):
        assert draw.scalars == twin_draw.scalars


@pytest.mark.parametrize(
    "name", ["order", "richness", "limits", "height", "floor", "ramps", "drawn", "power", "replica"]
)
@pytest.mark.parametrize("damage", [lambda part: part[1:], lambda part: part - 1000, None])
def test_a_damaged_saved_chain_is_refused(name, damage):
    problem = Problem(banded(12, 9), FREE)
    saved = dict(started(problem, burn_in=4).save())
    part = saved.pop(name)
    if damage:
        saved[name] = damage(part)
    with pytest.raises(InputError, match="damaged"):
        unimodal.chain(problem, Settings(), np.random.default_rng(0), saved)


@pytest.mark.parametrize("burn_in", [0, 1, 2, 7, 300])
def test_the_papers_ladder_reaches_the_prior_after_any_burn_in(burn_in):
    power = started(Problem(banded(10, 10), FREE), Settings(sampler="paper"), burn_in).save()[
        "power"
    ]
    assert (len(power), power[0], power[-1]) == (31, 1, 0)
    assert (np.diff(power) < 0).all()


def test_the_papers_plan_has_its_cycles():
    plan = unimodal.plan(Problem(TINY, FREE), Settings(sampler="paper"))
    assert (plan.chains, plan.burn_in, plan.samples * plan.thin) == (1, 2500, 10_000)


def test_the_ladder_stops_where_the_order_melts_or_where_the_rungs_run_out():
    powers = heating.cooling_powers(40)
    stages = [heating.CoolingStage(power, 400 * power, float(power < 0.5)) for power in powers]
    ladder = heating.powers_until_melted(stages, 16)
    assert ladder[0] == 1
    assert ladder[-1] == pytest.approx(0.5, abs=0.07)
    np.testing.assert_allclose(heating.powers_until_melted(stages, 3), ladder[:3])


@pytest.mark.parametrize("shape", [(2, 2), (59, 70), (526, 296), (5000, 3000)])
def test_the_default_plan_is_bounded_in_time_and_memory(shape):
    problem = Problem(np.zeros(shape, np.int8), FREE)
    plan = unimodal.plan(problem, Settings())
    cycles = plan.chains * (plan.burn_in + plan.samples * plan.thin * plan.budget)
    assert cycles * budget.most_rungs(problem) * budget.cycle_seconds(problem) < 900
    assert 2 * plan.chains * plan.samples * shape[1] * budget.grid_size(problem, Settings()) < 1e8
