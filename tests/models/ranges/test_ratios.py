"""The packed ratios, and the weights of a block's places, against plain sums."""

import numba
import numpy as np
import pytest

from past_seriation.compiled.lanes import WIDTH, store
from past_seriation.models.ranges.kernels.effort import effort_workspace
from past_seriation.models.ranges.kernels.filling import fill_ratios
from past_seriation.models.ranges.kernels.placements import (
    placement_workspace,
    weigh_end_moves,
    weigh_placements,
)
from past_seriation.models.ranges.kernels.ratios import (
    empty_ratios,
    ratio_at,
    ratios_at_site,
    taxon_block,
)
from past_seriation.models.ranges.kernels.state import replica_of, states_at, table_of
from past_seriation.sampling.protocol import Problem
from past_seriation.settings import Settings

pytestmark = pytest.mark.xdist_group("range ratios")

SITES, TAXA, POWER = 14, 35, 0.8
SETTINGS = [Settings(per_taxon_rates=True), Settings(model="uneven")]


@numba.njit(_nrt=False)
def read_ratios(table, states, ratios, effort, singly, by_block):
    fill_ratios(table, replica_of(states, 0), POWER, ratios, effort)
    for site in range(SITES):
        for taxon in range(singly.shape[1]):
            singly[site, taxon] = ratio_at(ratios, site, taxon)
        for block in range(len(ratios.marks)):
            store(by_block[site], WIDTH * block, ratios_at_site(taxon_block(ratios, block), site))


@numba.njit(_nrt=False)
def weigh(ratios, block, turned, rest, first, last, work):
    weigh_placements(ratios, block, turned, rest, first, last, work)


@numba.njit(_nrt=False)
def weigh_ends(ratios, order, most, work):
    weigh_end_moves(ratios, order, most, work)


def filled(settings):
    """A table, its ratios, both readings of them, and what they should be."""
    rng = np.random.default_rng(4)
    found = rng.choice(np.int8([0, 1, -1]), (SITES, TAXA), p=[0.6, 0.3, 0.1])
    table = table_of(Problem(found, np.zeros((0, 2), np.int32)), settings)
    states = states_at(np.arange(SITES)[None], table)
    if settings.model == "uneven":
        states.effort[0] = rng.uniform(0.2, 2, SITES)
        states.commonness[0, :TAXA] = rng.uniform(0.2, 2, TAXA)
        rate = states.effort[0, :, None] * states.commonness[0, :TAXA]
        alive, dead = -np.expm1(-rate), -np.expm1(-rate * states.false_one_rate[0, 0])
    else:
        states.false_one_rate[0, :TAXA] = dead = rng.uniform(0.001, 0.1, TAXA)
        states.false_zero_rate[0, :TAXA] = rng.uniform(0.1, 0.8, TAXA)
        alive = 1 - states.false_zero_rate[0, :TAXA]
    expected = np.select([found == 1, found == 0], [alive / dead, (1 - alive) / (1 - dead)], 1)
    ratios, readings = empty_ratios(table), np.zeros((2, SITES, 3 * WIDTH), np.float32)
    # Twice, since a sweep fills what the one before it left.
    for _ in range(2):
        read_ratios(table, states, ratios, effort_workspace(table), *readings)
    return table, ratios, readings, expected**POWER


@pytest.mark.parametrize("settings", SETTINGS)
def test_each_cell_has_its_ratio_and_the_padding_has_none(settings):
    _, _, readings, expected = filled(settings)
    for reading in readings:
        np.testing.assert_allclose(reading[:, :TAXA], expected, rtol=1e-4)
        np.testing.assert_array_equal(reading[:, TAXA:], 1)


def test_a_taxon_whose_weights_overflow_is_left_out_of_a_blocks_places():
    found = (np.random.default_rng(6).random((200, 4)) < [1, 0.05, 0.05, 0.05]).astype(np.int8)
    block, rest = np.split(np.arange(200, dtype=np.int32), [9])
    weights = []
    for columns in (found, found[:, 1:]):
        table = table_of(Problem(columns, np.zeros((0, 2), np.int32)), Settings())
        states, ratios = states_at(np.arange(200)[None], table), empty_ratios(table)
        states.false_one_rate[0, :4] = 0.001
        read_ratios(
            table, states, ratios, effort_workspace(table), *np.zeros((2, SITES, WIDTH), np.float32)
        )
        weigh(ratios, block, block[:0], rest, 0, len(rest), work := placement_workspace(table))
        offered = work.log_weight[: 2 * len(rest) + 2]
        weights.append(offered - offered.mean())
    assert np.ptp(weights[1]) > 2
    np.testing.assert_allclose(*weights, atol=0.1)


def log_weight(ratio):
    ranges = [(a, b) for b in range(len(ratio) + 1) for a in range(b + 1)]
    return np.log(sum(ratio[a:b].prod(axis=0) for a, b in ranges)).sum()


@pytest.mark.parametrize(("first", "last"), [(0, 11), (0, 4), (3, 8), (7, 11), (5, 5)])
@pytest.mark.parametrize("settings", SETTINGS)
@pytest.mark.parametrize("turn", [[], [2, 0, 1]])
def test_a_blocks_places_are_weighed_by_the_sum_over_all_ranges(settings, first, last, turn):
    table, ratios, _, ratio = filled(settings)
    block, rest = np.split(np.random.default_rng(5).permutation(SITES).astype(np.int32), [3])
    work = placement_workspace(table)
    weigh(ratios, block, block[turn], rest, first, last, work)
    expected = [
        log_weight(ratio[np.insert(rest, gap, way)])
        for gap in range(first, last + 1)
        for way in (block, block[turn or [2, 1, 0]])
    ]
    # Each taxon's rough logarithm is off by up to 0.06, and the errors mostly cancel.
    assert np.ptp(work.log_weight[: len(expected)] - expected) < 0.7 < np.ptp(expected)


@pytest.mark.parametrize("settings", SETTINGS)
def test_moves_from_end_to_end_are_weighed_by_the_sum_over_all_ranges(settings):
    table, ratios, _, ratio = filled(settings)
    order = np.random.default_rng(5).permutation(SITES).astype(np.int32)
    weigh_ends(ratios, order, 6, work := placement_workspace(table))
    expected = [log_weight(ratio[np.append(order[k:], order[:k][::-1])]) for k in range(7)]
    assert np.ptp(work.log_weight[:7] - expected) < 0.7 < np.ptp(expected)
