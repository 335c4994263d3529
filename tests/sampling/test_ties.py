import numpy as np
import pytest
from scipy.stats import rankdata

from past_seriation.sampling.ties import mid_ranks


@pytest.mark.parametrize("shape", [(1,), (9,), (4, 1), (5, 30), (2, 3, 7)])
@pytest.mark.parametrize("distinct", [1, 3, 1000])
@pytest.mark.parametrize("scale", [0.25, 1, -3])
def test_ranks_are_those_of_scipy(shape, distinct, scale):
    values = np.random.default_rng(1).integers(distinct, size=shape) * scale
    assert np.array_equal(mid_ranks(values), rankdata(values, axis=-1))
