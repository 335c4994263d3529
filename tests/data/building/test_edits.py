from dataclasses import replace

import pytest

from past_seriation.data.building import edits, merging
from past_seriation.data.building.steps import edits_of, left_out_of, remembered
from past_seriation.data.finds.prepare import occurrences_of
from past_seriation.data.sheet.edits import change_rows, take_rows, with_block
from past_seriation.data.sheet.sheet import Role
from past_seriation.errors import InputError
from past_seriation.formats.building import as_genera
from past_seriation.settings import Settings
from tests.data.building.test_joining import cells, sheet


@pytest.mark.parametrize(
    ("lines", "merged"),
    [
        (("A|2|3", "B||?", "C|?|1", "D|0|"), ["5", "?", "1", "0"]),
        (("A|1|1", "B|x|0"), ["1", "x"]),
        (("A|R|C", "B|A|F"), ["C", "A"]),
    ],
)
def test_counts_add_up_and_presences_and_grades_do_not(lines, merged):
    (column,) = edits.merge(sheet("|a|b", *lines), ["c", "a", "b"], of_sites=False).columns
    assert (column.name, column.cells()) == ("c", merged)


def test_merged_sites_keep_all_their_dates():
    table = sheet("|Depth|14C age|14C error|a", "A|1|3000|30|2", "B|9|||1", "C|2|3050|40|5")
    merged = edits.merge(table, ["A", "C"], of_sites=True)
    assert [c[0] for c in merged.columns] == ["1.5000", "3000; 3050", "30; 40", "7"]
    with pytest.raises(InputError, match="differ at “A”, “Group”"):
        edits.merge(sheet("|Group|a", "A|x|1", "B|y|1"), ["A", "B"], of_sites=True)


def test_synonyms_follow_chains_and_refuse_conflicts():
    assert merging.resolved([("a", "b"), ("b", "c")]) == {"a": "c", "b": "c"}
    for pairs, message in (
        ([("a", "b"), ("a", "c")], "several"),
        ([("a", "b"), ("b", "a")], "circle"),
    ):
        with pytest.raises(InputError, match=message):
            merging.resolved(pairs)


def test_genera_and_names_that_look_alike():
    table = sheet("|Bos taurus|Bos cf. taurus|Bos sp.|Bovidae indet.", "A|1|2|3|4")
    assert cells(edits.merge_alike(table))["A", "Bos taurus"] == "3"
    genera = as_genera(table)
    assert [(c.name, c[0]) for c in genera.columns if c.included] == [("Bos", "6")]
    assert left_out_of(genera) == (("Bovidae indet.", "taxon", "names no genus"),)


def test_replacing_never_makes_two_names_one():
    table = sheet("|T. fraga|T. nativa", "A|1|1")
    assert (
        edits.replace_text(table, "t. ", "Thalassiosira ").columns[0].name == "Thalassiosira fraga"
    )
    with pytest.raises(InputError, match="Merge them instead"):
        edits.replace_text(table, "nativa", "fraga")


@pytest.mark.parametrize(
    ("condition", "kept"),
    [
        ("Group=pl,CZ", "AC"),
        ("Group!=PL", "BC"),
        ("Age>=20", "B"),
        ("specimens>3", "BC"),
        ("a=0", "A"),
    ],
)
def test_rows_are_chosen_by_any_column(condition, kept):
    table = sheet("|Group|Age|a|b", "A|PL|10||3", "B|DE|20|2|2", "C|CZ|-9999|9|")
    assert "".join(row.name for row in edits.where(table, condition).rows if row.included) == kept


def test_thicknesses_become_heights_within_each_section():
    table = sheet("|Section|Bed|a", "A|N|2|1", "B|S|1|1", "C|N|3|1")
    heights = edits.levels_from(table, "Bed", Role.HEIGHT).column_for(Role.HEIGHT)
    assert [*map(float, heights.cells())] == [1, 0.5, 3.5]


def test_the_filters_can_be_repeated_until_both_hold():
    table = sheet("|a|b|c|d", "A|1|1||", "B|1|1|1|", "C|||1|1", "D|1|1||")
    once = Settings(min_occurrences=2, min_taxa=2)
    assert occurrences_of(table, once).taxa == ("a", "b", "c")
    assert occurrences_of(table, replace(once, repeat_filters=True)).taxa == ("a", "b")


def test_work_by_hand_is_remembered():
    table = sheet("|a|b", "A|1|", "B|1|1", "C||1")
    one = remembered(table, change_rows(table, [0], included=False))
    two = remembered(one, change_rows(one, [2], included=False))
    assert edits_of(two.steps) == (("leave-out", "A,C"),)
    assert remembered(two, change_rows(two, [0, 2], included=True)).steps == ()
    fewer = remembered(one, take_rows(one, [0, 2]))
    assert [reason for *_, reason in left_out_of(fewer)] == ["left out by hand", "deleted by hand"]
    typed = remembered(table, with_block(table, 0, 0, [["5"]]))
    assert edits_of(typed.steps) is None and "edited by hand" in typed.steps[0].text
    assert not remembered(table, take_rows(table, [2, 1, 0])).steps[0].text
