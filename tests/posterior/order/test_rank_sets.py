import numpy as np

from past_seriation.posterior.order.rank_sets import rank_boxes, rank_sets
from tests.posterior.clouds import ranks_of, run_of, scattered


def test_a_site_with_two_places_has_a_gap():
    scores = np.tile(np.arange(50.0), (1000, 1))
    scores[:, 0] = np.repeat([4.5, 5.5, 40.5, 20.5], [300, 300, 370, 30])
    assert rank_sets(run_of(ranks_of(scores)))[0] == ((4, 5), (40, 40))


def test_sets_hold_nine_tenths_and_chance_leaves_no_gaps():
    rank = scattered(np.arange(200), 2000, 12, np.random.default_rng(0))
    sets = rank_sets(run_of(rank))
    for positions, runs in zip(rank.T, sets, strict=True):
        held = sum(np.mean((first <= positions) & (positions <= last)) for first, last in runs)
        assert 0.9 <= held < 0.93
    assert sum(len(runs) > 1 for runs in sets) <= 4


def test_one_draw_gives_one_place():
    assert rank_sets(run_of([[1, 0]])) == (((1, 1),), ((0, 0),))


def test_boxes_give_the_quartiles_within_the_interval():
    rank = (np.arange(101) + np.arange(101)[:, None]) % 101
    np.testing.assert_allclose(rank_boxes(run_of(rank))[:, 7], [5, 25, 50, 75, 95], atol=1)
