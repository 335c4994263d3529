import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse

from past_seriation.sampling.gradients import by_mean_ranks, by_neighbours
from past_seriation.sampling.starts import within_constraints
from past_seriation.sampling.tempering import adapt, ladder


@given(st.permutations(range(9)), st.sets(st.tuples(st.integers(0, 8), st.integers(0, 8))))
def test_a_start_meets_the_constraints_and_moves_only_constrained_sites(key, pairs):
    precedes = np.array([pair for pair in pairs if pair[0] < pair[1]], np.int32).reshape(-1, 2)
    rank = np.argsort(within_constraints(np.array(key, float), precedes))
    assert sorted(rank) == list(range(9))
    assert (rank[precedes[:, 0]] < rank[precedes[:, 1]]).all()
    free = np.setdiff1d(range(9), precedes)
    assert (rank[free] == np.array(key)[free]).all()


@pytest.mark.parametrize("start", [by_mean_ranks, by_neighbours])
def test_gradient_starts_follow_the_gradient_but_differ(start):
    position = np.random.default_rng(0).permutation(80)
    found = (abs(position[:, None] - np.arange(0, 80, 2)) < 12).astype(np.int8)
    table = sparse.csr_array(found, dtype=float)
    first, second = (start(table, np.random.default_rng(k)) for k in (1, 2))
    assert abs(np.corrcoef(first, position)[0, 1]) > 0.95
    assert list(np.argsort(first)) not in (list(np.argsort(second)), list(np.argsort(-second)))


def test_rungs_crowd_where_swaps_fail():
    rungs = ladder(np.array([1, 0.75, 0.5, 0.25]))
    rungs.acceptance[:], rungs.rounds[0] = [10, 80, 80], 100
    adapt(rungs)
    np.testing.assert_allclose(rungs.power, [1, 1 - 0.25 * 13 / 27, 1 - 0.25 * 26 / 27, 0.25])
