"""Pair order, alive, direction, the verdict and the cautions, on draws made up for the purpose."""

from dataclasses import replace

import numpy as np
import pytest

from past_seriation import analysis
from past_seriation.data.finds.prepare import prepare
from past_seriation.data.finds.simulate import simulate
from past_seriation.models.ranges.predictive import uneven_richness
from past_seriation.posterior.convergence.checks import chains_stuck, convergence
from past_seriation.posterior.fit import taxa
from past_seriation.posterior.order import pairs, ranks
from past_seriation.posterior.order.direction import Direction, aligned, by_ages, mirrored
from past_seriation.posterior.ordering import Items, Ordering
from past_seriation.report.summary import summary
from past_seriation.sampling.draws import Draws, RunRecord, combined, pooled
from past_seriation.sampling.parts import Ranges
from past_seriation.sampling.protocol import Plan
from past_seriation.settings import Settings

SITES, TAXA = 20, 12


def made_up(chains=4, count=300):
    rng = np.random.default_rng(0)
    shape = (chains, count)
    rank = (np.arange(SITES) + rng.normal(0, 1.5, (*shape, SITES))).argsort().argsort()
    limits = np.sort(rng.integers(0, SITES + 1, (2, *shape, TAXA)), axis=0)
    scalars = {
        "log_likelihood": rng.normal(-100, 5, shape),
        "c": rng.normal(0.01, 0.001, shape),
        "d": rng.normal(0.5, 0.02, shape),
    }
    plan = Plan(chains=chains, burn_in=0, samples=count, thin=1)
    data = replace(prepare(simulate(sites=SITES, taxa=TAXA), Settings()), warnings=())
    ranges = Ranges(origination=limits[0], extinction=limits[1])
    return Ordering(
        items=Items.sites_of(data),
        settings=Settings(),
        draws=Draws(rank=rank, scalars=scalars, parts=(ranges,)),
        direction=Direction.ARBITRARY,
        parts=(
            data,
            RunRecord(plan=plan, sampling_seconds=1, traces=(), kept_chains=(*range(chains),)),
        ),
    )


def test_pair_order_alive_and_between_match_their_definitions():
    run = made_up()
    rank, first, last = map(
        pooled, (run.draws.rank, run.draws.ranges.origination, run.draws.ranges.extinction)
    )
    older = (rank[:, :, None] < rank[:, None]).mean(axis=0)
    np.testing.assert_allclose(ranks.pair_order(run), older, atol=1e-6)
    alive = ((first[:, None] <= rank[..., None]) & (rank[..., None] < last[:, None])).mean(axis=0)
    np.testing.assert_allclose(taxa.alive(run), alive, atol=1e-6)
    inside = np.median(rank[:, [4, 5, 7]], axis=1) == rank[:, 5]
    assert ranks.between(run, 4, 5, 7) == ranks.between(run, 7, 5, 4) == inside.mean()


def test_hellinger_distance_follows_equation_14():
    forward = np.triu(np.ones((4, 4)), 1)
    assert pairs.hellinger(forward, forward.T) == pytest.approx(1)
    assert pairs.hellinger(forward, (forward + forward.T) / 2) == pytest.approx(1 - 0.5**0.5)


def test_a_flip_reverses_the_order_and_keeps_who_was_alive():
    run = made_up()
    np.testing.assert_allclose(ranks.pair_order(run.flipped()), ranks.pair_order(run).T)
    np.testing.assert_allclose(taxa.alive(run.flipped()), taxa.alive(run))


def test_draws_in_both_directions_are_aligned():
    draws = made_up().draws
    mixed = mirrored(draws, np.random.default_rng(1).random((4, 300)) < 0.5)
    rank = aligned(mixed).rank
    assert np.array_equal(rank, draws.rank) or np.array_equal(rank, SITES - 1 - draws.rank)


@pytest.mark.parametrize("larger_is_older", [True, False])
def test_ages_give_the_direction(larger_is_older):
    run, age = made_up(), np.full(SITES, np.nan)
    age[[2, 9, 17]] = 100, 200, 300
    draws, direction = by_ages(
        run.draws, replace(run.data, age=age, larger_is_older=larger_is_older)
    )
    assert direction is Direction.AGES
    assert (draws.rank[..., 17].mean() < draws.rank[..., 2].mean()) == larger_is_older


def test_independent_draws_converge():
    assert convergence(made_up()).converged
    assert not [warning for warning in summary(made_up()).warnings if "converged" in warning]


def test_a_folded_chain_is_named_and_counts_as_stuck():
    run = made_up()
    run.draws.rank[2, :, :8] = run.draws.rank[2, :, 7::-1].copy()
    report = convergence(run)
    assert (report.converged, report.is_at_odds) == (False, True)
    assert "3" in report.reasons[0].split(":")[0]
    assert chains_stuck(run)


@pytest.mark.parametrize(
    ("run", "reason"),
    [
        (made_up(chains=1), "only one chain"),
        (made_up(count=5), "too few"),
        (
            replace(made_up(), draws=combined(lambda v: v.repeat(40, 1), made_up(count=12).draws)),
            "independent ones",
        ),
    ],
)
def test_too_little_evidence_is_not_convergence(run, reason):
    assert not convergence(run).converged
    assert reason in " ".join(convergence(run).reasons)
    assert not chains_stuck(made_up(count=5))


def test_a_rate_against_its_bound_is_a_caution():
    run = made_up()
    run.draws.scalars["d"][:] = 0.8 - np.random.default_rng(0).exponential(0.004, (4, 300))
    (caution,) = (warning for warning in summary(run).warnings if "piles up" in warning)
    assert "false-zero rate d piles up against its upper bound of 0.8" in caution


def test_constraints_that_allow_both_directions_are_a_caution():
    run = made_up()
    mixed = mirrored(run.draws, np.arange(300) % 3 == 0)
    found = summary(replace(run, draws=mixed, direction=Direction.CONSTRAINTS)).warnings
    assert any("33% of the draws run the other way" in caution for caution in found)


@pytest.mark.parametrize("unevenness", [0, 1])
def test_the_richness_check_tells_even_from_uneven_sampling(unevenness):
    sheet = simulate(sites=60, taxa=200, unevenness=unevenness)
    run = analysis.run(sheet, Settings(chains=2, burn_in=200, samples=50))
    assert (uneven_richness(run) is not None) == bool(unevenness)
