import numpy as np
import pytest
from arviz_stats.base import array_stats
from scipy import signal

from past_seriation.posterior.convergence.chain_statistics import r_hat_and_ess


@pytest.mark.parametrize(("chains", "draws"), [(4, 500), (2, 101), (3, 20)])
def test_r_hat_and_ess_match_arviz(chains, draws):
    noise = np.random.default_rng(0).standard_normal((chains, draws))
    sticky = signal.lfilter([1], [1, -0.9], noise)
    each = np.arange(chains)[:, None]
    kinds = [noise, sticky, sticky.round(), noise + each, noise * (1 + each), noise.cumsum(axis=1)]
    r_hat, ess = r_hat_and_ess(np.stack(kinds, axis=2))
    axes = {"chain_axis": 0, "draw_axis": 1}
    np.testing.assert_allclose(r_hat, [array_stats.rhat(k, **axes) for k in kinds], rtol=1e-6)
    np.testing.assert_allclose(ess, [array_stats.ess(k, **axes) for k in kinds], rtol=1e-6)


def test_a_fixed_rank_is_settled_and_chains_fixed_apart_are_not():
    values = np.zeros((2, 50, 2))
    values[1, :, 1] = 1
    r_hat, ess = r_hat_and_ess(values)
    assert (r_hat[0], ess[0]) == (1, 100)
    assert r_hat[1] > 100
