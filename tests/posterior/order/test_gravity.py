import numpy as np

from past_seriation.posterior.order.gravity import centres_given, taxon_order_given
from tests.posterior.clouds import run_of


def test_centres_follow_the_given_order_and_discount_strays():
    found = [[0, 0, 1], [0, 0, 1], [0, 1, 0], [0, 1, -1], [0, 1, 1]]
    run = run_of([range(5)], found=found, ranges=[(0, 0), (2, 5), (0, 2)])
    np.testing.assert_allclose(centres_given(run, np.arange(5)), [np.nan, 3, 0.5], atol=0.01)
    assert taxon_order_given(run, np.arange(5)).tolist() == [2, 1, 0]
    assert taxon_order_given(run, np.array([3, 4, 0, 1, 2])).tolist() == [1, 2, 0]
