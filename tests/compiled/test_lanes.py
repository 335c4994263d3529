import numba
import numpy as np

from past_seriation.compiled.lane_math import exp, log, one_minus_exp, running_sum
from past_seriation.compiled.lanes import WIDTH, doubles, load, rough_log, store, trailing_zeros


@numba.njit
def all_of(values, results, rough):
    for at in range(0, len(values), WIDTH):
        lanes = load(values, at)
        store(results[0], at, exp(0 - lanes))
        store(results[1], at, log(lanes))
        store(results[2], at, one_minus_exp(lanes))
        store(results[3], at, running_sum(lanes))
        store(rough, at, rough_log(doubles(lanes)))


def test_vector_functions_match_numpy():
    values = np.geomspace(1e-20, 59, 400 * WIDTH).astype(np.float32)
    results, rough = np.empty((4, len(values)), np.float32), np.empty(len(values), np.int32)
    all_of(values, results, rough)
    exact = values.astype(float)
    np.testing.assert_allclose(results[0], np.exp(-exact), rtol=5e-6)
    np.testing.assert_allclose(results[1], np.log(exact), rtol=5e-7, atol=2e-7)
    np.testing.assert_allclose(results[2], -np.expm1(-exact), rtol=2e-6)
    np.testing.assert_allclose(results[3], exact.reshape(-1, WIDTH).cumsum(1).ravel(), rtol=1e-6)
    assert np.ptp(rough - 256 * np.log2(exact)) < 23.1


def test_trailing_zeros_finds_the_lowest_set_bit():
    lowest = numba.njit(lambda bits: trailing_zeros(bits))
    assert [lowest(bits) for bits in (1, 0b101000, 1 << 15)] == [0, 3, 15]


def test_the_operators_still_serve_plain_numbers():
    plain = numba.njit(lambda a, b: (min(a, b, 0), max((a, b)), max(a, 2.5), a / b, a << b))
    assert plain(1, 2) == (0, 2, 2.5, 0.5, 4)
