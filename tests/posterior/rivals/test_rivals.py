"""Competing orders in words, and trying a move by hand."""

from types import SimpleNamespace

import numpy as np

import past_seriation as ps
from past_seriation.posterior.fit.trial import TrialOrder
from past_seriation.posterior.rivals.blocks import blocks, deciding_pair
from past_seriation.posterior.rivals.modes import modes
from past_seriation.report.rivals import block_name, decider, differences
from tests.figures.runs import two_modes


def found_in(*orders):
    ranks = [np.argsort(order) for order in orders]
    return SimpleNamespace(
        main=[SimpleNamespace(rank=rank, mean_rank=rank, mass=1 / len(ranks)) for rank in ranks]
    )


def numbered(count):
    names = [str(number + 1) for number in range(count)]
    return SimpleNamespace(items=SimpleNamespace(names=names, plural="graves"))


def test_a_block_that_moves_and_one_that_reverses_are_told():
    a, b, c = np.split(np.arange(59), [21, 50])
    found = found_in(np.r_[a, b, c], np.r_[a, c, b], np.r_[a[::-1], b, c])
    assert differences(numbered(59), found) == (
        "In order 2 (33%), graves 51–59 come before graves 22–50, as a block. "
        "In order 3 (33%), graves 1–21 run backwards."
    )


def test_scattered_changes_are_not_told_as_blocks():
    order = np.arange(40)
    other = order.reshape(-1, 4)[:, [2, 3, 0, 1]].ravel()
    assert not blocks(found_in(order, other)).arrangements[0].is_apt
    assert "scattered graves move" in differences(numbered(40), found_in(order, other))


def test_a_long_block_of_names_is_told_by_its_ends():
    items = SimpleNamespace(names=list("abcdef"), plural="sites")
    assert block_name(items, np.arange(5)) == "the 5 sites from “a” to “e”"


def test_the_deciding_pair_is_in_opposite_orders_in_the_two_modes():
    run = two_modes()
    pair = deciding_pair(run, modes(run))
    assert pair.shares[0] > 0.95 and pair.shares[1] < 0.05
    assert decider(run, modes(run)).endswith("yes favours order 1, and no favours order 2.")


def test_with_counts_a_move_is_judged_by_the_spread_of_the_taxa():
    counts = np.array([[9, 1], [5, 5], [1, 9]])
    run = ps.seriate(counts, model="ca", use_counts=True)._ordering

    def spread(order):
        weight = np.sqrt(counts[order] / 10)
        rank = np.arange(3)[:, None]
        centre = (weight * rank).sum(axis=0) / weight.sum(axis=0)
        return np.sqrt((weight * (rank - centre) ** 2).sum() / weight.sum())

    trial = TrialOrder.of(run).with_move(0, 1)
    before, now = spread([0, 1, 2]), spread([1, 0, 2])
    assert trial.fit().endswith(f"from {before:.3f} to {now:.3f} ranks (worse).")
    assert not trial.with_move(1, 0).moved
