from itertools import permutations

import numpy as np
import pytest

from past_seriation.posterior.order.bayes_order import bayes_order
from past_seriation.posterior.order.footrule import footrule
from tests.posterior.clouds import run_of, scattered

ALL = np.array(list(permutations(range(6))))


@pytest.mark.parametrize("seed", range(8))
def test_it_is_the_best_of_all_orders(seed):
    rank = scattered(np.arange(6), 41, 1.5, np.random.default_rng(seed))
    rank[::3] = 5 - rank[::3]
    least = footrule(rank, ALL[:, None]).mean(axis=1).min()
    found = bayes_order(run_of(rank))
    assert found.expected_loss == pytest.approx(least)
    assert footrule(rank, found.rank).mean() == pytest.approx(least)


@pytest.mark.parametrize("seed", range(30))
def test_it_meets_the_constraints_at_no_cost(seed):
    precedes = np.array([(3, 1), (1, 4), (5, 0)])
    allowed = ALL[(ALL[:, precedes[:, 0]] < ALL[:, precedes[:, 1]]).all(axis=1)]
    rank = np.random.default_rng(seed).choice(allowed, 4)
    found = bayes_order(run_of(rank, precedes=precedes))
    assert found.rank.tolist() in allowed.tolist()
    least = footrule(rank, ALL[:, None], directed=True).mean(axis=1).min()
    assert found.expected_loss == pytest.approx(least)


def test_a_long_order_follows_the_medians_and_not_the_means():
    rank = np.tile(np.arange(1400), (10, 1))
    for site in (100, 700, 1200):
        rank[:3, [site, site + 90]] = site + 90, site
    found = bayes_order(run_of(rank))
    assert (found.order == np.arange(1400)).all()
    assert found.expected_loss < found.mean_rank_loss
