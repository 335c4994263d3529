import numba
import numpy as np
import pytest
from scipy import special, stats

from past_seriation.models.ranges.kernels.gaps import NEVER, draw_gap, gaps_for


@numba.njit
def count_draws(gaps, steps, first, last, is_bounded, counts, rng):
    for _ in range(1_000_000):
        for gap in range(len(steps)):
            gaps.steps[gaps.slot[gap]] = steps[gap]
        counts[draw_gap(gaps, 0.7, 0.9, first, last, is_bounded, rng)] += 1


@pytest.mark.parametrize(("n_sites", "first", "last"), [(5, 0, 5), (46, 0, 46), (47, 10, 38)])
def test_a_gap_is_drawn_by_its_weight_and_not_by_the_envelope(n_sites, first, last):
    rng, gaps = np.random.default_rng(1), gaps_for(n_sites)
    steps, limits = rng.normal(0, 0.4, n_sites + 1), rng.poisson(1, n_sites + 1)
    living = np.pad(rng.random(n_sites) * 2, 1)
    gaps.limits[:] = NEVER
    gaps.limits[gaps.slot[: n_sites + 1]], gaps.living[gaps.slot[: n_sites + 2]] = limits, living
    counts = np.zeros(len(gaps.slot), int)
    count_draws(gaps, steps, first, last, first > 0, counts, rng)

    log_weight = steps.cumsum() + 0.9 * limits - 0.7 * (living[:-1] + living[1:]) / 2
    expected = counts.sum() * special.softmax(log_weight[first : last + 1])
    assert stats.chisquare(counts[first : last + 1], expected).pvalue > 0.001
    assert not gaps.steps.any()
