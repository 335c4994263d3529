"""Finding modes, measuring their masses, and sharing out the draws among them."""

import numpy as np
import pytest
from scipy.special import logsumexp, softmax

from benchmarks.real_data import mammals
from benchmarks.twins import twin_table, twins_in
from past_seriation import analysis
from past_seriation.concerns import Verdict
from past_seriation.data.finds.prepare import prepare
from past_seriation.models.ranges import mass, model, modes, weighing
from past_seriation.models.ranges.kernels.state import states_at, table_of
from past_seriation.models.ranges.method import model_for
from past_seriation.models.ranges.search import Candidate
from past_seriation.models.ranges.sweeper import Sweeper
from past_seriation.project.file import load_project, save_project
from past_seriation.project.model import Project, Run
from past_seriation.report.methods_text import methods_text
from past_seriation.report.verdict import concerns
from past_seriation.sampling.protocol import Problem
from past_seriation.settings import Settings
from tests.models.ranges import exact
from tests.models.ranges.exact import PROBLEM, finished


@pytest.mark.parametrize(
    "settings", [Settings(), Settings(per_taxon_rates=True), Settings(model="uneven")]
)
def test_the_estimated_mass_is_the_sum_over_every_order_and_range(settings, monkeypatch):
    """On a tiny table there is one mode, which holds all orders. The rates are held throughout."""
    (n_sites, n_taxa), table = PROBLEM.found.shape, table_of(PROBLEM, settings)
    ranks, ranges = exact.allowed_ranks(PROBLEM), exact.all_ranges(n_sites)
    candidate = Candidate(states_at(np.argsort(ranks[:1]), table))
    sweeper = Sweeper(table, np.random.default_rng(1))
    held = finished(mass._at_mean_rates(sweeper, candidate, 1000))

    rates = exact.Sample.of_states(held, table)
    # Order × range × site × 1.
    alive = np.moveaxis(exact.alive_in(ranks, *ranges.T), 2, 1)[..., None]
    chance = np.where(alive, 1 - rates.d, rates.c)
    if settings.model == "uneven":
        chance = -np.expm1(-rates.effort.T * rates.commonness * np.where(alive, 1, rates.c))
    cells = np.select([PROBLEM.found == 1, PROBLEM.found == 0], [chance, 1 - chance], 1)
    weights = np.log(cells.prod(axis=2).sum(axis=1)).sum(axis=1)

    def at_those_rates(*_):
        candidate.ranks += list(sweeper.rng.choice(ranks, 20_000, p=softmax(weights)))
        yield 0
        return held

    monkeypatch.setattr(mass, "_at_mean_rates", at_those_rates)
    monkeypatch.setattr(mass, "_log_prior_of_effort", lambda _: 0.0)
    estimate = finished(mass.log_mass(sweeper, candidate, 20_000))
    padding = -n_taxa % 16 * np.log(len(ranges))
    assert estimate - padding == pytest.approx(logsumexp(weights), abs=0.1)


def weighed(found_by_each, log_masses, monkeypatch, found_later=()):
    """Chains whose finalists are these made-up modes, with noisy estimates of these masses."""
    problem = Problem(np.eye(40, dtype=np.int8), np.array([[0, 1]], np.int32))
    table = table_of(problem, Settings())
    orders = [np.random.default_rng(mode).permutation(40) for mode in range(len(log_masses))]

    def estimate(sweeper, candidate, sweeps):
        yield sweeps
        mode = [list(order) for order in orders].index(list(candidate.states.order[0]))
        candidate.ranks.append(np.argsort(orders[mode]))
        return log_masses[mode] + sweeper.rng.standard_normal() * 10 / np.sqrt(sweeps)

    def finalists_in(modes):
        ranks = [np.argsort(order) for order in orders]
        return [Candidate(states_at(orders[m][None], table), [-m], [ranks[m]]) for m in modes]

    def search(_problem, _sweeper, sweeps):
        yield sweeps
        return finalists_in(found_later)

    monkeypatch.setattr(weighing, "log_mass", estimate)
    monkeypatch.setattr(weighing, "search", search)
    finalists = [finalists_in(own) for own in found_by_each]
    sweepers = [Sweeper(table, np.random.default_rng(k)) for k in range(len(finalists))]

    def rounds():
        work = weighing.weigh(problem, sweepers, finalists, 1000, 20_000)
        while True:
            try:
                jobs = next(work)
            except StopIteration as end:
                return end.value
            for job in jobs:
                yield from job

    return finished(rounds())


def test_modes_get_their_shares_and_a_slight_one_is_dropped(monkeypatch):
    result = weighed([[0, 1], [1], [0, 2], [0]], np.log([0.25, 0.75, 1e-5]), monkeypatch)
    share, low, high = result.shares.T
    assert share == pytest.approx([0.25, 0.75], abs=0.08)
    assert (low < share).all() and (share < high).all() and (high - low < 0.2).all()
    assert [len(own) for own in result.replicas] == [2] * 4


@pytest.mark.parametrize(
    ("masses", "shares"), [([1, 1, 2], [0.25, 0.25, 0.5]), ([1, 0.04, 2], [0.96, 0.04])]
)
def test_the_chains_search_on_unless_one_mode_stands_out(masses, shares, monkeypatch):
    result = weighed([[0, 1]] * 4, np.log(masses), monkeypatch, found_later=[2])
    assert result.shares[:, 0] == pytest.approx(shares, abs=0.1)


@pytest.mark.parametrize(("rounds", "strays", "left"), [(1, 0, 2), (1, 1, 1), (2, 1, 2), (2, 2, 1)])
def test_modes_merge_if_a_replica_soon_crosses_or_later_if_two_cross_both_ways(
    rounds, strays, left
):
    table = table_of(Problem(np.eye(40, dtype=np.int8), np.array([[0, 1]], np.int32)), Settings())
    ranks, both = [np.random.default_rng(k).permutation(40) for k in range(2)], []
    for k in range(2):
        visited = [ranks[k]] * 9 + [ranks[1 - k]] * (k < strays)
        one = Candidate(states_at(np.argsort(ranks[k])[None], table), [0], visited)
        both.append(modes.Mode({k}, {k: one}, [one], [100] * rounds))
    assert len(modes.merged(both, table)) == left


def test_a_confined_replica_samples_the_posterior_within_its_mode(monkeypatch):
    """The tiny table's orders are cut in two, and the halves get shares that are not their own."""
    monkeypatch.setattr(model, "ladder_powers", lambda _: np.ones(1))
    ranks = exact.allowed_ranks(PROBLEM)
    centres, table = ranks[[0, -1]].astype(float), table_of(PROBLEM, Settings())

    def draws(chain):
        drawn = np.array([(list(chain.advance(1)), chain.draw().rank)[1] for _ in range(15_000)])
        return drawn, np.square(drawn[:, None] - centres).sum(axis=2).argmin(axis=1)

    free, held = (model.chain(PROBLEM, Settings(), np.random.default_rng(k)) for k in range(2))
    held.go_on_from(
        [states_at(np.argsort(centre)[None], table) for centre in centres],
        np.array([0.2, 0.8]),
        centres,
    )
    held = model.chain(PROBLEM, Settings(), np.random.default_rng(2), held.save())
    (expected, side), (got, own_side) = draws(free), draws(held)
    assert abs(side.mean() - 0.8) > 0.1 and own_side.mean() == pytest.approx(0.8, abs=0.02)
    for k in range(2):
        means = expected[side == k].mean(axis=0)
        assert got[own_side == k].mean(axis=0) == pytest.approx(means, abs=0.1)


def test_a_replica_that_crosses_for_good_is_put_back():
    ranks, table = exact.allowed_ranks(PROBLEM), table_of(PROBLEM, Settings())
    centres, states = ranks[[0, -1]].astype(float), states_at(np.argsort(ranks[:1]), table)

    def cross():
        states.order[0] = np.argsort(ranks[-1])
        yield 1

    place = states, 0, centres, table
    assert finished(modes.confined(modes.until_back(cross, *place), *place))[1]
    assert np.array_equal(states.order[0], np.argsort(ranks[0]))


@pytest.mark.parametrize(
    ("found_by_each", "masses"),
    [([[0], [0], [0], [1]], [1, 1e-5]), ([[0, 1], [0], [0], [0]], [0.1, 0.9])],
    ids=["a chain missed every mode that matters", "only one chain found the main mode"],
)
def test_modes_are_not_pooled_unless_the_searches_agree(found_by_each, masses, monkeypatch):
    result = weighed(found_by_each, np.log(masses), monkeypatch)
    assert not result.replicas
    assert len(result.ranks) == np.count_nonzero(np.array(masses) > 0.01)


def test_a_chain_keeps_only_its_own_finds_that_may_hold_mass(monkeypatch):
    result = weighed([[0, 1], [0, 2], [0], [2]], np.log([0.1, 0.9, 1e-6]), monkeypatch)
    assert [[one.fit for one in own] for own in result.own] == [[0, -1], [0], [0], []]


def test_a_kept_find_outlasts_the_next_search_however_badly_it_fits():
    chain = model_for(Settings()).chain(PROBLEM, Settings(), np.random.default_rng(0))
    list(chain.burn_in(50))
    poor = Candidate(chain.finalists[0].states, [-1e9], chain.finalists[0].ranks)
    chain.kept = [poor]
    list(chain.burn_in(50))
    assert chain.finalists[-1] is poor and chain.finalists[0].fit > poor.fit


def test_twin_orders_share_the_draws_and_go_on_doing_so_in_a_saved_run(tmp_path):
    sheet, partner = twin_table(60, 140, 1)
    run = analysis.run(sheet, Settings(budget=3))
    share, likeness = twins_in(run.draws.rank, partner)
    assert likeness < 0.9 and 0.15 < share < 0.85
    told = next(one for one in concerns(run) if "shared out" in one.text)
    is_rough = any(high - low > 0.2 for _, low, high in run.record.shares)
    assert told.verdict is (Verdict.CAUTION if is_rough else Verdict.GOOD)
    assert "thermodynamic integration" in methods_text(run)

    save_project(path := tmp_path / "twins.seriation", Project(sheet, runs=(Run("A", sheet, run),)))
    longer = analysis.extend(load_project(path).runs[0].ordering)
    assert longer.record.shares == run.record.shares
    assert 0.15 < twins_in(longer.draws.rank[:, -200:], partner)[0] < 0.85


def test_a_short_search_seldom_ends_in_a_lesser_mode_of_the_papers_table(shared_data):
    data = prepare(mammals("g10s10", shuffle=1)[0], Settings())
    problem, fits = Problem(data.found, data.precedes), []
    for seed in range(60):
        chain = model_for(Settings()).chain(problem, Settings(), np.random.default_rng(seed))
        list(chain.burn_in(200))
        steps = (step for _ in range(60) for step in chain.advance(1))
        fits.append(np.mean([chain.draw().scalars["log_likelihood"] for _ in steps]))
    # The main mode has −3448, and the next −3470.
    assert np.count_nonzero(np.array(fits) < -3461) <= 4
