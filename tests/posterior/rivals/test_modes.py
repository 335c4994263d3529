import numpy as np
import pytest

from past_seriation.posterior.order.footrule import footrule, thinned
from past_seriation.posterior.rivals.ambiguity import ambiguity, directing_warning
from past_seriation.posterior.rivals.modes import bandwidth_range, modes, modes_at, no_single_order
from tests.posterior.clouds import ranks_of, run_of, scattered

STRAIGHT = np.arange(60)
FOLDED = np.r_[np.arange(24)[::-1], 24:60]
SWAPPED = np.r_[0:20, 40:60, 20:40]


def mixture(centres, counts, seed=0):
    rng = np.random.default_rng(seed)
    return np.vstack([scattered(c, n, 3, rng) for c, n in zip(centres, counts, strict=True)])


def test_the_footrule_ignores_direction_unless_told():
    first, second = np.array([0, 1, 2, 3]), np.array([3, 2, 0, 1])
    assert footrule(first, second) == 0.5
    assert footrule(first, second, directed=True) == 2


@pytest.mark.parametrize("precedes", [(), [(0, 1)]])
def test_the_distances_between_draws_match_the_formula(precedes):
    rank = scattered(np.zeros(37), 20, 1, np.random.default_rng(0))
    expected = [footrule(rank, one, directed=bool(precedes)) for one in rank]
    np.testing.assert_allclose(thinned(run_of(rank, precedes=precedes)).distance, expected, 1e-6)


def test_a_large_run_is_thinned_evenly_over_its_chains():
    spread = thinned(run_of(np.tile(np.arange(5000, dtype=np.int16), (1600, 1)), chains=4))
    assert 400 < len(spread.rank) < 700
    assert len(spread.rank) == 4 * len(range(0, 400, spread.step))


def test_three_orders_are_found_with_their_masses_in_either_direction():
    rank = mixture([STRAIGHT, FOLDED, SWAPPED], [500, 300, 200])
    rank[::2] = 59 - rank[::2]
    run = run_of(rank)
    found = modes(run)
    assert [mode.mass for mode in found.modes] == pytest.approx([0.5, 0.3, 0.2], abs=0.02)
    for mode, centre in zip(found.modes, [STRAIGHT, FOLDED, SWAPPED], strict=True):
        assert footrule(mode.rank, centre) < 2.5
        assert mode.distance == pytest.approx(footrule(mode.rank, found.modes[0].rank))
    assert "3 clearly different orders" in no_single_order(run)
    low, high = bandwidth_range(run)
    assert low < found.bandwidth < high
    assert len(modes_at(run, high).modes) == 1


def test_a_mode_has_the_most_neighbours_in_its_neighbourhood():
    rank = mixture([STRAIGHT, FOLDED], [120, 80])
    near = np.array([footrule(rank, one) <= 2.71 for one in rank])
    for mode in modes_at(run_of(rank), 2.71).modes:
        inside = footrule(rank, mode.rank) <= 2.71
        assert mode.neighbourhood == inside.mean() == near[inside].mean(axis=1).max()


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    ("n_sites", "count", "noise"), [(6, 500, 0.6), (15, 1000, 1.5), (60, 100, 4), (124, 2000, 5)]
)
def test_one_cloud_is_one_mode(n_sites, count, noise, seed):
    run = run_of(scattered(np.arange(n_sites), count, noise, np.random.default_rng(seed)))
    assert len(modes(run).modes) == 1
    assert no_single_order(run) is None
    assert directing_warning(run) is None


@pytest.mark.parametrize("seed", range(3))
def test_a_long_thin_cloud_is_not_cut_up(seed):
    rng = np.random.default_rng(seed)
    sliding = np.where(STRAIGHT % 3 == 0, rng.normal(0, 8, (1000, 1)), 0)
    assert len(modes(run_of(ranks_of(STRAIGHT + sliding + rng.normal(size=(1000, 60))))).modes) == 1


def test_two_neighbours_that_tie_are_not_competing_orders():
    assert no_single_order(run_of([[0, 1, 2, 3, 4, 5], [0, 1, 3, 2, 4, 5]] * 100)) is None


def test_modes_that_differ_in_a_short_stretch_do_not_deny_a_single_order():
    rng, straight = np.random.default_rng(0), np.arange(200)
    folded = np.r_[np.arange(30)[::-1], 30:200]
    run = run_of(np.vstack([scattered(centre, 300, 1, rng) for centre in (straight, folded)]))
    assert len(modes(run).main) == 2
    assert no_single_order(run) is None


def test_random_orders_justify_no_order_and_no_direction():
    run = run_of(scattered(np.zeros(40), 1000, 1, np.random.default_rng(0)))
    assert "random orders" in no_single_order(run)
    assert "may mislead" in directing_warning(run)


def test_the_ambiguity_is_the_share_of_draws_that_fit_both_ways():
    # Swapping the halves of 0 … 7 puts an order 4 places from it, and 2 from its reverse.
    check = ambiguity(run_of([range(8)] * 7 + [[4, 5, 6, 7, 0, 1, 2, 3]] * 3))
    assert [check.share(gamma) for gamma in (1.9, 2, 4)] == [0, 0.3, 1]
    assert not check.misleads


def test_under_constraints_a_reversed_order_is_another_mode():
    run = run_of(mixture([STRAIGHT, STRAIGHT[::-1]], [300, 200]), precedes=[(30, 31)])
    assert [mode.mass for mode in modes(run).modes] == [0.6, 0.4]
    assert ambiguity(run) is None


def test_jumps_are_counted_within_chains():
    rank = mixture([STRAIGHT, FOLDED, STRAIGHT, FOLDED], [100, 40, 110, 250])
    found = modes(run_of(rank, chains=2))
    assert found.jumps == 2
    np.testing.assert_allclose(found.chain_masses, [[0.16, 0.84], [1, 0]])


@pytest.mark.parametrize("rank", [[[0, 1]], [[2, 0, 1]] * 5, [[0, 1], [1, 0]]])
def test_a_run_with_one_order_has_one_mode(rank):
    run = run_of(rank)
    assert [mode.mass for mode in modes(run).modes] == [1]
    assert 0 < bandwidth_range(run)[0] < bandwidth_range(run)[1]
