import numpy as np
import pytest

from past_seriation.posterior.convergence.checks import chain_distances, convergence
from tests.posterior.clouds import run_of, scattered


@pytest.mark.parametrize(("swapped", "converged"), [(0, True), (1, False)])
def test_chains_that_differ_on_two_pairs_in_a_hundred_have_not_converged(swapped, converged):
    rng, centre = np.random.default_rng(1), np.arange(60.0)
    other = centre.copy()
    other[:10] = centre[:10][:: -1 if swapped else 1]
    run = run_of([*scattered(centre, 400, 1, rng), *scattered(other, 400, 1, rng)], chains=2)
    assert chain_distances(run).max() < 0.03
    assert any("disagree on the order" in why for why in convergence(run).reasons) != converged
