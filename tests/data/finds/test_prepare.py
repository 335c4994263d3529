from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.sparse.csgraph import connected_components

from past_seriation.data.finds.connected import connected_groups
from past_seriation.data.finds.prepare import prepare
from past_seriation.data.names import distinct
from past_seriation.data.sheet.edits import change_columns, change_rows
from past_seriation.data.sheet.sheet import Sheet
from past_seriation.errors import InputError
from past_seriation.formats.reading import read_sheet
from past_seriation.settings import Settings
from tests.small_sheets import band, sheet_of


def warned(data, *words):
    return any(all(word in warning for word in words) for warning in data.warnings)


def test_cells_become_presences_absences_and_missing_with_their_counts():
    data = prepare(sheet_of([["2,5", "", "x"], ["?", "7", "1"], ["0", "3", "0"]]), Settings())
    assert data.found.tolist() == [[1, 0, 1], [-1, 1, 1], [0, 1, 0]]
    assert data.counts.tolist() == [2.5, 1, 7, 1, 3]
    assert data.warnings == ()


@pytest.mark.parametrize(("text", "cause"), [("many", "is text"), ("-2", "is negative")])
def test_a_bad_cell_is_named_by_site_column_and_value(text, cause):
    with pytest.raises(InputError) as refusal:
        prepare(sheet_of([[1, 0], [0, text], ["bad", 1]]), Settings())
    assert f"Site “B” (row 2), column “t1”: “{text}” {cause}" in str(refusal.value)
    assert "1 other cell" in str(refusal.value)


def test_a_bad_age_is_named():
    with pytest.raises(InputError, match=r"“C”.*“age”: “old” is not a number"):
        prepare(sheet_of(band(3), age=[1, "", "old"]), Settings())


def test_unticked_rows_and_columns_are_left_out_with_their_bad_cells():
    sheet = sheet_of([[1, 0, "a"], ["b", 1, 1], [1, 4, 0]], age=[1, "c", ""])
    sheet = change_columns(change_rows(sheet, [1], included=False), [2], included=False)
    data = prepare(sheet, Settings())
    assert (data.sites, data.taxa) == (("A", "C"), ("t0", "t1"))
    assert data.counts.tolist() == [1, 1, 4]
    assert data.dropped_sites == ()


def test_taxa_are_filtered_first_and_each_filter_once():
    matrix = [[1, 1, 0, 0], [2, 3, 0, 0], [0, 1, 1, 0], [0, 0, 1, 1]]
    data = prepare(sheet_of(matrix), Settings(min_occurrences=2, min_taxa=2))
    assert (data.dropped_taxa, data.dropped_sites) == (("t3",), ("D",))
    assert data.taxa == ("t0", "t1", "t2")
    assert data.counts.tolist() == [1, 1, 2, 3, 1, 1]


def test_repeated_names_are_reported_and_kept_apart():
    data = prepare(sheet_of(band(4), sites=["x", "x", "x (2)", ""]), Settings())
    assert data.sites == ("x", "x (3)", "x (2)", "Row 4")
    assert warned(data, "Repeated site", "“x”")


@given(st.lists(st.sampled_from(["a", "a (2)", "a (3)", "", " ", "Row 1", "Row 2", "A"])))
def test_distinct_names_keep_each_first_spelling(names):
    result = distinct(names, "Row")
    assert len(set(result)) == len(names)
    assert all(result[names.index(name)] == name for name in names if name.strip())


def test_an_excluded_absence_is_missing_and_an_excluded_presence_refused():
    sheet = sheet_of(band(3, 2), group=["f", "m", "m "])
    data = prepare(sheet, Settings(exclusions=[("t0", "m"), ("sword", "child")]))
    assert data.found[:, 0].tolist() == [1, -1, -1]
    assert warned(data, "no taxon", "“sword”") and warned(data, "no group", "“child”")
    with pytest.raises(InputError, match=r"“t1” is excluded from the group “m”.*“B”"):
        prepare(sheet, Settings(exclusions=[("t1", "m")]))


@pytest.mark.parametrize(
    ("sheet", "settings", "message"),
    [
        (Sheet(), {}, "empty"),
        (sheet_of([[], []], age=[1, 2]), {}, "no taxon columns"),
        (sheet_of([[1, 0]]), {}, "only one site"),
        (sheet_of([[1], [0]]), {}, "only one taxon"),
        (sheet_of([[0, ""], [0, "?"]]), {}, "no presences"),
        (sheet_of([[1, 1], [1, 2]]), {}, "only presences"),
        (change_rows(sheet_of(band(2)), [0, 1], included=False), {}, "No site is ticked"),
        (sheet_of(band(4)), {"min_occurrences": 9}, "commonest has 3"),
        (sheet_of(band(4)), {"min_taxa": 9}, "richest has 3"),
        (sheet_of([[1, 1], [1, 0]]), {"min_taxa": 2}, "After the filters.*one site"),
    ],
)
def test_tables_with_nothing_to_order_get_a_clear_message(sheet, settings, message):
    with pytest.raises(InputError, match=message):
        prepare(sheet, Settings(**settings))


def test_counts_alone_are_enough_for_correspondence_analysis():
    data = prepare(sheet_of([[1, 5], [4, 2]]), Settings(model="ca", use_counts=True))
    assert data.counts.tolist() == [1, 5, 4, 2]


def test_empty_sites_unconnected_groups_and_the_readers_guesses_are_warned_of():
    sheet = sheet_of([[1, 0], [0, 0], [0, 1], [0, 1]])
    data = prepare(replace(sheet, warnings=("Guessed.",)), Settings())
    assert data.warnings[0] == "Guessed."
    assert warned(data, "1 site has no finds", "“B”")
    assert warned(data, "2 unconnected groups", "2 sites (“C” and “D”) and 1 site (“A”)")


@given(st.integers(0, 1000))
def test_connected_groups_match_scipy(seed):
    present = np.random.default_rng(seed).random((14, 12)) < 0.1
    _, labels = connected_components(present @ present.T)
    expected = {tuple(np.flatnonzero(labels == label)) for label in labels[present.any(axis=1)]}
    assert {tuple(group) for group in connected_groups(present)} == expected


def test_the_papers_table_has_its_hard_sites_and_ages_in_ma(shared_data):
    data = prepare(read_sheet(shared_data / "now2003" / "g10s10.txt"), Settings())
    assert (data.found.shape, len(data.counts)) == ((124, 139), 1978)
    assert (data.constrained.sum(), len(data.precedes), data.larger_is_older) == (11, 10, True)
