"""The scorer, the search, the bound and the ranges, against enumeration."""

import threading
from functools import cache
from itertools import permutations

import numpy as np
import pytest

from past_seriation.data.sections.prepare import sections_of
from past_seriation.data.sections.simulate import simulate_sections
from past_seriation.errors import InputError
from past_seriation.models.conop import annealing
from past_seriation.models.conop.bound import rising_bounds
from past_seriation.models.conop.fit import ConopFit
from past_seriation.models.conop.running import ConopRun
from past_seriation.models.conop.score import score
from past_seriation.models.conop.search import Correlation
from past_seriation.models.conop.window import window_of
from past_seriation.settings import Settings
from tests.models.conop.exhaustive import feasible_orders, random_sections


@cache
def problem(seed):
    rng = np.random.default_rng(seed)
    rules = ("interval", "level")[seed // 3 % 2], ("ties", "strict", "off")[seed % 3]
    data = random_sections(rng, is_plain=seed % 4 == 0)
    return data, rules, feasible_orders(data, *rules)


@pytest.mark.parametrize("seed", range(24))
def test_a_run_finds_the_best_order_or_says_that_there_is_none(seed):
    data, rules, orders = problem(seed)
    settings = Settings(
        model="conop", penalty=rules[0], coexistence=rules[1], searches=2, resamples=3, threads=1
    )
    running = ConopRun(data, settings, lambda _: None, threading.Event())
    if not orders:
        with pytest.raises(InputError, match="contradict each other"):
            running.afresh()
        return
    run, least = running.afresh(), min(orders.values())
    fit = run.part(ConopFit)
    assert orders[tuple(run.estimate)] == fit.penalty == least
    assert fit.broken == 0
    best = np.array([rank for rank, penalty in orders.items() if penalty == least])
    assert (best.min(axis=0) <= fit.least_rank).all() and (fit.most_rank <= best.max(axis=0)).all()
    if seed % 4 == 0:
        assert np.array_equal([fit.least_rank, fit.most_rank], [best.min(axis=0), best.max(axis=0)])


@pytest.mark.parametrize("seed", range(24))
def test_the_bound_is_never_above_the_best_penalty_even_from_a_bad_order(seed):
    data, rules, orders = problem(seed)
    if orders:
        task = Correlation(data, *rules)
        start = task.random_order(np.random.default_rng(seed))
        bounds = [0, *rising_bounds(task.terms, task.rules, start)]
        assert bounds == sorted(bounds)
        assert bounds[-1] == min(orders.values())


@pytest.mark.parametrize("seed", range(6))
def test_the_scorer_gives_each_order_its_penalty_or_a_broken_constraint(seed):
    data, rules, orders = problem(seed)
    for rank in {*list(orders)[:20], *list(permutations(range(len(data.events))))[::17]}:
        scored = score(data, np.array(rank), *rules)
        assert (None if scored.broken else scored.penalty) == orders.get(rank)


def test_a_stretch_changes_its_own_penalty_as_it_does_the_whole():
    task = Correlation(sections_of(simulate_sections(5, 15, 12).sheet), "interval", "ties")
    rng = np.random.default_rng(1)
    for start in range(0, 40, 4):
        first, donor = task.random_order(rng), task.random_order(rng)
        nodes, terms, _ = window_of(task.terms, task.rules, first, start, start + 25)
        second = first.copy()
        second[nodes[np.argsort(donor[nodes])]] = np.sort(first[nodes])
        before, after = (annealing.penalty(terms, rank[nodes] * 1.0) for rank in (first, second))
        assert after - before == pytest.approx(task.penalty(second) - task.penalty(first))
        assert after != before
