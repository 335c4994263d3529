import numpy as np
import pytest

from past_seriation.errors import InputError
from past_seriation.posterior.order.compare import compare_runs, compare_with_column
from past_seriation.posterior.order.direction import Direction
from tests.small_sheets import band, run_with, sheet_of

IN_ORDER = run_with(sheet_of(band(5)), [0, 1, 2, 3, 4])


def with_column(**column):
    sheet = sheet_of(band(5), **column)
    return compare_with_column(IN_ORDER, "run", sheet, sheet.columns[-1])


def test_measures_and_the_sites_that_disagree_most():
    found = compare_runs(IN_ORDER, run_with(sheet_of(band(5)), [0, 4, 1, 2, 3]), "one", "two")
    assert (found.spearman, found.kendall, found.footrule) == pytest.approx((0.4, 0.4, 1.2))
    assert found.sites[found.by_disagreement[0]] == "B"
    assert found.shift.tolist() == [0, 3, -1, -1, -1]


def test_sites_are_matched_by_name():
    other = run_with(sheet_of(band(4), sites="EXAC"), [3, 1, 0, 2])
    found = compare_runs(IN_ORDER, other, "one", "two")
    assert (found.sites, found.second.tolist()) == (("A", "C", "E"), [1, 2, 3])
    assert "Left out: 3 sites" in found.notes[0]


@pytest.mark.parametrize(("direction", "rho"), [(Direction.ARBITRARY, 1), (Direction.AGES, -1)])
def test_only_an_arbitrary_direction_is_turned(direction, rho):
    backwards = run_with(sheet_of(band(5)), [4, 3, 2, 1, 0], direction)
    found = compare_runs(IN_ORDER, backwards, "one", "two")
    assert found.spearman == pytest.approx(rho)
    assert bool(found.notes) == (rho == 1)


def test_ages_run_from_old_to_young_and_ties_are_no_disagreement():
    found = with_column(age=[9, 9, "", 4, 2])
    assert found.second.tolist() == [1.5, 1.5, 3, 4]
    assert (found.footrule, found.kendall) == pytest.approx((0, 5 / np.sqrt(30)))


@pytest.mark.parametrize("labels", [["MN 2", "MN 9", "MN 10"], ["1b", "2", "10a"]])
def test_labels_are_taken_in_natural_order(labels):
    found = with_column(period=[*labels, "", "?"])
    assert found.second.tolist() == [1, 2, 3]
    assert "holds text" in found.notes[0]


def test_against_the_order_of_the_rows():
    assert compare_with_column(IN_ORDER, "run", sheet_of(band(5)), None).footrule == 0


@pytest.mark.parametrize(
    ("cells", "message"), [([1, 2, "", "", ""], "2 sites in common"), ([1] * 5, "the same")]
)
def test_a_column_without_an_order_is_refused(cells, message):
    with pytest.raises(InputError, match=message):
        with_column(depth=cells)
