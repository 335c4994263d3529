"""Every move must leave the exact posterior as it is.

Many independent exact draws each take one kind of move a few times. Any statistic's mean may then
differ from before only by chance, and the move must have changed something.
"""

import functools
from itertools import permutations

import numba
import numpy as np
import pytest
from scipy.special import logsumexp, softmax

from past_seriation.models.ranges.kernels import paper_order, paper_sweep, sweep
from past_seriation.models.ranges.kernels.blocks import move_block, move_end, reverse_order
from past_seriation.models.ranges.kernels.commonness import leap_commonness
from past_seriation.models.ranges.kernels.effort import draw_effort, effort_workspace
from past_seriation.models.ranges.kernels.filling import fill_ratios
from past_seriation.models.ranges.kernels.limits import draw_ranges
from past_seriation.models.ranges.kernels.rates import draw_rates
from past_seriation.models.ranges.kernels.sites import move_sites
from past_seriation.models.ranges.kernels.state import replica_of, states_at, table_of
from past_seriation.sampling.protocol import Problem
from past_seriation.settings import Settings
from tests.models.ranges.exact import PROBLEM, Enumeration, Sample, uneven_prior

# One worker compiles the drivers once for all of these.
pytestmark = pytest.mark.xdist_group("range moves")

# Not cached, since a cache here would not notice a changed move.
driver = numba.njit(_nrt=False, error_model="numpy")

DRAWS, REPEATS, MOST_Z = 40_000, 6, 4.5
MOVES = ("ranges", "sites", "blocks", "turn", "rates", "effort", "ends", "leap")
PAPER_MOVES = ("rates", "limits", "one site", "reverse", "reverse soft", "neighbours")
FREE = Problem(PROBLEM.found[1:], PROBLEM.precedes[:0])
SMALL = Problem(
    np.array([[1, 0, 0], [1, -1, 0], [0, 1, 0], [0, 1, 1]], np.int8), np.array([[0, 2]], np.int32)
)
CASES = {
    "shared": (PROBLEM, Settings(), 1.0),
    "free": (FREE, Settings(), 1.0),
    "per taxon": (PROBLEM, Settings(per_taxon_rates=True), 1.0),
    "tempered": (PROBLEM, Settings(false_zero_bounds=(0.02, 0.97)), 0.4),
    "uneven": (SMALL, Settings(model="uneven"), 0.35),
}


@functools.cache
def exact_sample(case):
    problem, settings, power = CASES[case]
    rng = np.random.default_rng(1)
    if settings.model == "uneven":
        draws, fit = uneven_prior(problem, settings, 1_200_000, rng)
        return draws.part(rng.random(len(fit)) < np.exp(power * fit))
    return Enumeration(problem, settings, power).sample(DRAWS, rng)


def apply_move(move, table, states, power, work, rng):
    _apply_move(move, table, states, power, work, effort_workspace(table), rng)


@driver
def _apply_move(move, table, states, power, work, effort, rng):
    for replica in range(len(states.order)):
        state = replica_of(states, replica)
        fill_ratios(table, state, power, work.ratios, effort)
        weight = 0.0
        if move in (0, 2, 3, 6):
            weight = draw_ranges(table, work.ratios, state, work.endings, rng)
        for _ in range(REPEATS):
            if move == 1:
                move_sites(
                    table, work.ratios, state, work.every_site, work.sites, work.tether, 0.0, rng
                )
            elif move == 2:
                weight = move_block(
                    table, work.ratios, state, weight, work.blocks, work.endings, rng
                )
            elif move == 3:
                weight = reverse_order(
                    table, work.ratios, state, weight, work.blocks, work.endings, rng
                )
            elif move == 4:
                draw_rates(table, state, power, work.alive_cells, rng)
            elif move == 6:
                weight = move_end(table, work.ratios, state, weight, work.blocks, work.endings, rng)
            elif effort is not None:
                if move == 5:
                    draw_effort(table, state, power, effort, rng)
                elif move == 7:
                    leap_commonness(table, state, power, work.ratios, work.endings, effort, rng)
                    fill_ratios(table, state, power, work.ratios, effort)
                    draw_ranges(table, work.ratios, state, work.endings, rng)


@driver
def apply_paper_move(move, table, states, work, rng):
    n_sites = len(table.found)
    for replica in range(len(states.order)):
        state = replica_of(states, replica)
        paper_sweep.fill_cells(table, state, work.cells)
        for _ in range(3 * REPEATS):
            if move == 0:
                paper_sweep.step_rates(table, state, work, rng)
            elif move == 1:
                paper_sweep.step_limits(table, state, work, rng)
            elif move == 2:
                paper_order.move_one_site(table, work.cells, state, work.proposal, rng)
            else:
                start, stop = paper_sweep.random_stretch(n_sites, rng)
                stop = start + 2 if move == 5 else stop
                paper_order.reverse_sites(
                    table, work.cells, state, work.proposal, start, stop, move == 4, rng
                )


def largest_z(before, after):
    change = after.statistics() - before.statistics()
    # Single-precision copies of the rates differ from the originals by rounding alone.
    moved = np.abs(change) > 1e-4
    assert moved.any(axis=1).mean() > 0.02, "the move hardly ever changed anything"
    change = change[:, moved.any(axis=0)]
    return np.abs(change.sum(axis=0) / np.sqrt(np.square(change).sum(axis=0))).max()


def after_move(case, apply):
    problem, settings, _ = CASES[case]
    table = table_of(problem, settings)
    states = exact_sample(case).as_states(table)
    apply(table, states)
    after = Sample.of_states(states, table)
    assert (np.argsort(states.order) == after.rank).all()
    older, younger = problem.precedes.T
    assert (after.rank[:, older] < after.rank[:, younger]).all()
    return after


@pytest.mark.parametrize(
    ("case", "move"),
    [
        (case, move)
        for case in CASES
        for move in MOVES
        if move not in (("rates",) if case == "uneven" else ("effort", "leap"))
    ],
)
def test_move_keeps_the_posterior(case, move):
    def apply(table, states):
        work, rng = sweep.sweep_workspace(table), np.random.default_rng(2)
        apply_move(MOVES.index(move), table, states, CASES[case][2], work, rng)

    assert largest_z(exact_sample(case), after_move(case, apply)) < MOST_Z


@pytest.mark.parametrize("window", [2, 3])
@pytest.mark.parametrize("case", ["shared", "free"])
def test_block_moves_within_a_window_keep_the_posterior(case, window):
    def apply(table, states):
        work = sweep.sweep_workspace(table)
        work = work._replace(blocks=work.blocks._replace(window=window))
        apply_move(MOVES.index("blocks"), table, states, 1.0, work, np.random.default_rng(2))

    assert largest_z(exact_sample(case), after_move(case, apply)) < MOST_Z


def test_block_moves_stay_exact_when_a_taxon_overflows_and_their_proposals_leave_it_out():
    n_fixed, c, d, rng = 130, 0.001, 0.3, np.random.default_rng(4)
    free = np.array([[1, 0, 1], [0, 1, 1], [0, 1, 0], [1, 1, 0]], np.int8)
    found = np.vstack([np.tile(np.int8([1, 0, 0]), (n_fixed, 1)), free])
    precedes = [(min(site, n_fixed) - 1, site) for site in range(1, len(found))]
    ratio = np.where(found, (1 - d) / c, d / (1 - c))
    assert np.log10(ratio[:n_fixed, 0]).sum() > 308
    orders = np.array([[*range(n_fixed), *end] for end in permutations(range(n_fixed, len(found)))])
    # Order × taxon: the log of the sum, over all ranges, of the product of the ratios.
    sums = np.pad(np.log(ratio)[orders].cumsum(axis=1), ((0, 0), (1, 0), (0, 0)))
    first, last = np.triu_indices(len(found) + 1)
    weights = logsumexp(sums[:, last] - sums[:, first], axis=1)
    exact, without = softmax(weights.sum(axis=1)), softmax(weights[:, 1:].sum(axis=1))
    assert np.abs(exact - without).sum() > 0.5

    table = table_of(Problem(found, np.array(precedes, np.int32)), Settings())
    before = rng.choice(len(orders), 4000, p=exact)
    states = states_at(orders[before], table)
    states.false_one_rate[:, :3], states.false_zero_rate[:, :3] = c, d
    work = sweep.sweep_workspace(table)
    for _ in range(5):
        apply_move(MOVES.index("blocks"), table, states, 1.0, work, rng)
    after = (states.order[:, None] == orders).all(axis=2).argmax(axis=1)
    assert np.mean(after != before) > 0.3
    assert np.bincount(after, minlength=len(exact)) / len(after) == pytest.approx(exact, abs=0.025)


@pytest.mark.parametrize("move", PAPER_MOVES)
@pytest.mark.parametrize("case", ["shared", "free", "per taxon"])
def test_paper_move_keeps_the_posterior(case, move):
    def apply(table, states):
        work, rng = paper_sweep.paper_workspace(table), np.random.default_rng(2)
        apply_paper_move(PAPER_MOVES.index(move), table, states, work, rng)

    assert largest_z(exact_sample(case), after_move(case, apply)) < MOST_Z


def test_the_check_catches_a_slightly_wrong_move():
    def apply(table, states):
        apply_move(1, table, states, 0.95, sweep.sweep_workspace(table), np.random.default_rng(2))

    assert largest_z(exact_sample("shared"), after_move("shared", apply)) > MOST_Z


@pytest.mark.parametrize("settings", [Settings(), Settings(model="uneven")])
@pytest.mark.parametrize("move", ["ranges", "sites", "blocks"])
def test_moves_keep_the_joint_distribution_on_tables_wider_than_a_vector(settings, move):
    """Parameters from the prior, with data made from them, are a draw from their posterior."""
    rng, (n_sites, n_taxa), count = np.random.default_rng(3), (37, 21), 3000
    ranges = np.array([(a, b) for b in range(n_sites + 1) for a in range(b + 1)])
    limits = ranges[rng.integers(len(ranges), size=(count, n_taxa))]
    before = Sample(
        rng.random((count, n_sites)).argsort(),
        limits[..., 0],
        limits[..., 1],
        *(np.full((count, n_taxa), rate) for rate in (0.08, 0.6)),
        *(rng.gamma(2, 0.4, (count, width)) for width in (n_sites, n_taxa, 3)),
    )
    alive = (limits[:, None, :, 0] <= before.rank[..., None]) & (
        before.rank[..., None] < limits[:, None, :, 1]
    )
    chance = np.where(alive, 0.4, 0.08)
    if settings.model == "uneven":
        rate = before.effort[..., None] * before.commonness[:, None] * np.where(alive, 1, 0.08)
        chance = -np.expm1(-rate)
    found = np.where(rng.random(chance.shape) < 0.05, -1, rng.random(chance.shape) < chance)
    changes = []
    for k in range(count):
        table = table_of(Problem(found[k].astype(np.int8), FREE.precedes), settings)
        one = before.part([k])
        states = one.as_states(table)
        apply_move(MOVES.index(move), table, states, 1.0, sweep.sweep_workspace(table), rng)
        changes.append(_fit(Sample.of_states(states, table), found[k]) - _fit(one, found[k]))
    change = np.array(changes)[:, np.any(changes, axis=0)]
    assert np.abs(change.sum(axis=0) / np.sqrt(np.square(change).sum(axis=0))).max() < 4


def _fit(sample, found):
    rank, first, last = sample.rank[0], sample.origination[0], sample.extinction[0]
    alive = (first <= rank[:, None]) & (rank[:, None] < last)
    richness = (found == 1).sum(axis=1)
    return np.array(
        [
            *((alive & (found == kind)).sum() for kind in (1, 0, -1)),
            (alive * sample.effort[0, :, None] * sample.commonness[0]).sum(),
            len(np.unique([first, last])),
            first.sum(),
            richness @ np.abs(rank - len(rank) / 2),
            richness @ (rank % 16 == 0),
        ]
    )
