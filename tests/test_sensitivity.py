import threading

import numpy as np
import pytest

from past_seriation import analysis, sensitivity
from past_seriation.data.finds.simulate import simulate
from past_seriation.errors import Cancelled, InputError
from past_seriation.posterior.order.footrule import footrule
from past_seriation.settings import Settings
from tests.posterior.clouds import run_of
from tests.posterior.rivals.test_modes import FOLDED, STRAIGHT, SWAPPED, mixture

SHEET = simulate(sites=12, taxa=20)
QUICK = Settings(chains=2, burn_in=60, samples=40, threads=1)


def test_each_value_gets_a_row_of_masses_that_add_up():
    fractions = []
    table = sensitivity.run(
        SHEET, QUICK, "span_decay", [1, 0.5], lambda progress: fractions.append(progress.fraction)
    )
    assert [row.value for row in table.rows] == [1, 0.5]
    assert table.settings.model == "unimodal"
    for row in table.rows:
        assert len(row.masses) == len(table.orders)
        assert sum(row.masses) + row.other == pytest.approx(1)
    assert fractions == sorted(fractions)
    assert fractions[-1] == pytest.approx(1)


def test_modes_are_matched_between_runs_in_either_direction(monkeypatch):
    runs = {
        0: mixture([STRAIGHT, FOLDED], [350, 150]),
        2: 59 - mixture([STRAIGHT, FOLDED, SWAPPED], [100, 250, 150], seed=1),
    }
    monkeypatch.setattr(analysis, "run", lambda _, given, *__: run_of(runs[given.peak_power]))
    table = sensitivity.run(SHEET, QUICK, "peak_power", [0, 2])
    masses = [row.masses for row in table.rows]
    np.testing.assert_allclose(masses, [[0.7, 0.3, 0], [0.2, 0.5, 0.3]], atol=0.02)
    for order, centre in zip(table.orders, [STRAIGHT, FOLDED, SWAPPED], strict=True):
        assert footrule(order, centre) < 0.5


def test_stop_keeps_the_finished_rows():
    stop = threading.Event()

    def stop_after_one(progress):
        if progress.fraction >= 1 / 3 and progress.stage == "compiling":
            stop.set()

    table = sensitivity.run(SHEET, QUICK, "peak_power", [0, 2, 10], stop_after_one, stop)
    assert [row.value for row in table.rows] == [0]
    with pytest.raises(Cancelled):
        sensitivity.run(SHEET, QUICK, "peak_power", [0], stop=stop)


@pytest.mark.parametrize(
    ("name", "values", "message"),
    [
        ("seed", [1], "can vary"),
        ("span_decay", [], "one value"),
        ("span_decay", [1, 2], "at most 1"),
    ],
)
def test_bad_values_are_refused_before_any_run(name, values, message):
    with pytest.raises(InputError, match=message):
        sensitivity.run(SHEET, QUICK, name, values, lambda _: pytest.fail("a run started"))
