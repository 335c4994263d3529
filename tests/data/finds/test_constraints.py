from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from past_seriation.data.finds.constraints import Precedence
from past_seriation.data.finds.prepare import prepare
from past_seriation.data.sheet.edits import change_rows
from past_seriation.errors import InputError
from past_seriation.formats.strata.constraints import read_constraints
from past_seriation.settings import Settings
from tests.data.finds.test_prepare import warned
from tests.small_sheets import band, sheet_of


def pairs(sheet, **settings):
    data = prepare(sheet, Settings(**settings))
    return {data.sites[older] + data.sites[younger] for older, younger in data.precedes}


def test_smaller_hard_order_is_older_blank_is_free_and_ties_are_unordered():
    assert pairs(sheet_of(band(5), hard_order=[10, 2, 2, "", -1.5])) == {"EB", "EC", "BA", "CA"}


def test_hard_order_within_groups():
    sheet = sheet_of(band(5), hard_order=[1, 2, 4, 3, 5], group=["x", "x", "y", "y", ""])
    assert pairs(sheet, hard_order_within_groups=True) == {"AB", "DC"}
    assert warned(prepare(sheet, Settings(hard_order_within_groups=True)), "no group")


def test_constraints_carry_through_filtered_unticked_and_findless_contexts():
    matrix = band(5)
    matrix[1] = 0
    sheet = change_rows(sheet_of(matrix, hard_order=["", "", 1, 2, ""]), [2], included=False)
    chain = [("A", "B"), ("B", "floor"), ("floor", "C"), ("D", "E"), ("A", "E")]
    assert pairs(sheet, constraints=chain, min_taxa=1) == {"AD", "DE"}


def test_age_ranges_order_sites_only_when_asked_and_only_without_overlap():
    sheet = sheet_of(band(5), max_age=[10, 8, 9, 6, 3], min_age=[8, 6, 7, 6, ""])
    assert pairs(sheet) == set()
    assert pairs(sheet, age_constraints=True) == {"AB", "AD", "CD"}
    assert pairs(sheet, age_constraints=True, age_scale="calendar") == {"BA", "DA", "DC"}


def test_a_contradiction_is_spelled_out_with_its_sources():
    sheet = sheet_of(band(5), hard_order=[1, 2, 3, 4, 5])
    with pytest.raises(InputError) as refusal:
        prepare(sheet, Settings(constraints=[("E", "pit"), ("pit", "B")]))
    assert (
        "“B” is older than “E” (Hard order); “E” is older than “pit” (older/younger pairs); "
        "“pit” is older than “B” (older/younger pairs)."
    ) in str(refusal.value)


@pytest.mark.parametrize(
    ("pair", "message"),
    [(("B", "B"), "“B” is older than “B”"), (("A", "B"), "more than one"), (("B", ""), "blank")],
)
def test_unusable_pairs_are_refused(pair, message):
    with pytest.raises(InputError, match=message):
        prepare(sheet_of(band(3), sites="AAB"), Settings(constraints=[pair]))


def test_names_that_match_nothing_are_reported_and_leave_the_direction_open():
    data = prepare(sheet_of(band(3)), Settings(constraints=[("a", "B")]))
    assert len(data.precedes) == 0
    assert warned(data, "matched no site", "Did “a” mean “A”?")
    assert warned(data, "direction of time open")


def test_an_unconnected_group_without_constraints_has_an_open_direction():
    sheet = sheet_of([[1, 0], [1, 0], [0, 1], [0, 1]], hard_order=[1, 2, "", ""])
    assert warned(prepare(sheet, Settings()), "direction of time open", "“C”")


@pytest.mark.parametrize(
    ("columns", "scale", "larger_is_older", "warning"),
    [
        ({"age": [9, 5, 1]}, "auto", True, "nothing says otherwise"),
        ({"max_age": [3, 5, 7], "min_age": [4, 6, 8]}, "auto", True, "nothing says otherwise"),
        ({"age": [-300, 5, 100]}, "auto", False, "negative"),
        ({"age": [1, 5, 9], "hard_order": [1, 2, 3]}, "auto", False, "constraints suggest"),
        ({"age": [9, 5, -1], "hard_order": [1, 2, 3]}, "auto", True, None),
        ({"age": [9, 5, 1]}, "calendar", False, None),
        ({"age": [9, 5, 1], "hard_order": [1, 2, 3]}, "calendar", False, "the opposite"),
    ],
)
def test_which_way_ages_run(columns, scale, larger_is_older, warning):
    data = prepare(sheet_of(band(3), **columns), Settings(age_scale=scale))
    assert data.larger_is_older == larger_is_older
    assert warned(data, warning) if warning else not data.warnings


def test_odd_ages_are_warned_of():
    sheet = sheet_of(band(4), age=[20, "", "", ""], max_age=[9, 7, 4, 2], min_age=[8, 6, 5, ""])
    data = prepare(sheet, Settings())
    assert warned(data, "outside", "“A”") and warned(data, "other way round", "“C”")
    assert warned(data, "Only one", "“D”")


def closure(older):
    for middle in range(len(older)):
        older = older | (older[:, [middle]] & older[middle])
    return older


@given(st.integers(0, 10_000))
def test_any_mix_gives_the_transitive_reduction_or_a_refusal(seed):
    rng, size = np.random.default_rng(seed), 9
    start = rng.integers(0, 6, size).astype(float)
    end = start + rng.integers(0, 3, size)
    spanned, edges = np.flatnonzero(rng.random(size) < 0.6), rng.integers(0, size, (3, 2))
    known = np.zeros((size, size), bool)
    known[tuple(edges.T)] = True
    for a, b in product(spanned, repeat=2):
        touching = end[a] == start[b] and start[a] < end[a] and start[b] < end[b]
        known[a, b] |= end[a] < start[b] or touching
    graph = Precedence([str(site) for site in range(size)])
    graph.add_spans([(site, start[site], end[site]) for site in spanned.tolist()], "spans")
    graph.add_pairs([(str(a), str(b)) for a, b in edges], "pairs")
    kept = rng.permutation(size)[:6]
    if closure(known).diagonal().any():
        with pytest.raises(InputError, match="cycle"):
            graph.direct_pairs(kept)
        return
    older = closure(known)[np.ix_(kept, kept)]
    assert np.array_equal(graph.older_than(kept), older)
    assert np.array_equal(graph.direct_pairs(kept), np.argwhere(older & ~(older @ older)))


def test_a_real_harris_matrix_keeps_its_order_among_a_few_contexts(shared_data):
    harris = read_constraints(shared_data / "stratigraphy" / "bldg-1-5-observations.csv").pairs
    names = sorted({name for pair in harris for name in pair})
    known = np.zeros((len(names),) * 2, bool)
    for older, younger in harris:
        known[names.index(older), names.index(younger)] = True
    data = prepare(sheet_of(band(69), sites=names[::10]), Settings(constraints=harris))
    found = np.zeros((69, 69), bool)
    found[tuple(data.precedes.T)] = True
    assert np.array_equal(closure(found), closure(known)[::10, ::10])
    assert warned(data, "621 names")
