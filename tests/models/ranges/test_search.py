"""What the search says of the modes that it passes over."""

import numpy as np
import pytest

from benchmarks.real_data import mammals
from past_seriation.data.prepare import prepare
from past_seriation.models.ranges.method import model_for
from past_seriation.models.ranges.trial import Trial
from past_seriation.sampling.protocol import Problem
from past_seriation.settings import Settings


@pytest.mark.parametrize(
    ("fit", "entropy", "matters"),
    [(-3, 0, True), (-6, 0, False), (-30, 40, True), (-30, 20, False), (2, -50, True)],
)
def test_a_mode_may_matter_if_either_measure_says_so(fit, entropy, matters):
    rank = np.arange(3.0)
    assert Trial(rank, fit - 100, entropy + 7).may_rival(Trial(rank, -100, 7)) is matters


def chain_on_a_ring(n_sites, seed, burn_in):
    """Every cut of a ring fits equally well, so the starts cannot all end in one order."""
    found = ((np.arange(n_sites)[:, None] - np.arange(n_sites)) % n_sites < 8).astype(np.int8)
    problem, settings = Problem(found, np.zeros((0, 2), np.int32)), Settings()
    chain = model_for(settings).chain(problem, settings, np.random.default_rng(seed))
    list(chain.burn_in(burn_in))
    return chain


def test_a_ring_of_sites_has_rivals_that_cut_it_elsewhere():
    apart = []
    for seed in range(4):
        chain = chain_on_a_ring(170, seed, 3000)
        rank = chain.draw().rank
        for rival in chain.rivals:
            assert np.median(np.abs(np.diff(rival))) <= 2
            apart.append(min(np.abs(rival - way).mean() for way in (rank, 169 - rank)))
    assert len(apart) >= 2
    assert max(apart) > 30


def test_a_long_ladder_is_left_to_weigh_the_rivals_itself():
    assert not chain_on_a_ring(60, 0, 400).rivals


def test_a_short_search_seldom_ends_in_a_lesser_mode_of_the_papers_table(shared_data):
    data = prepare(mammals("g10s10", shuffle=1)[0], Settings())
    problem, fits = Problem(data.found, data.precedes), []
    for seed in range(60):
        chain = model_for(Settings()).chain(problem, Settings(), np.random.default_rng(seed))
        list(chain.burn_in(200))
        steps = (step for _ in range(60) for step in chain.advance(1))
        fits.append(np.mean([chain.draw().scalars["log_likelihood"] for _ in steps]))
    # The main mode has −3448, and the next −3470.
    assert np.count_nonzero(np.array(fits) < -3461) <= 4
