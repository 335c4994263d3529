import numpy as np
import pytest

from past_seriation.data.finds.prepare import prepare
from past_seriation.data.finds.simulate import simulate
from past_seriation.errors import InputError
from past_seriation.settings import Settings


def in_true_order(**options):
    sheet = simulate(**options)
    order = np.argsort([int(cell) for cell in sheet.columns[0].cells()])
    return prepare(sheet, Settings()).found[order], order, sheet


def test_without_errors_every_taxon_is_one_run_of_the_papers_length():
    found, order, _ = in_true_order(sites=200, taxa=600, false_one_rate=0, false_zero_rate=0)
    assert (np.abs(np.diff(found, axis=0, prepend=0, append=0)).sum(axis=0) == 2).all()
    assert found.sum(axis=0).max() <= 72
    assert 0.14 < np.median(found.sum(axis=0)) / 200 < 0.19
    assert abs(np.corrcoef(order, np.arange(200))[0, 1]) < 0.25, "the rows must come shuffled"


def test_errors_come_at_their_rates():
    alive = in_true_order(taxa=900, false_one_rate=0, false_zero_rate=0)[0] == 1
    found = in_true_order(taxa=900, false_one_rate=0.03, false_zero_rate=0.4)[0]
    assert found[~alive].mean() == pytest.approx(0.03, abs=0.003)
    assert found[alive].mean() == pytest.approx(0.6, abs=0.02)


def test_hard_order_follows_the_true_order():
    _, order, sheet = in_true_order(hard_sites=4)
    assert [cell for row in order if (cell := sheet.columns[1][row])] == ["1", "2", "3", "4"]


@pytest.mark.parametrize(
    "options", [{"sites": 1}, {"false_zero_rate": 1.5}, {"hard_sites": 101}, {"taxa": 10**7}]
)
def test_impossible_requests_are_refused(options):
    with pytest.raises(InputError, match="A simulation needs"):
        simulate(**options)
