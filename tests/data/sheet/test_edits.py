import pytest

from past_seriation.data.sheet import edits
from past_seriation.data.sheet.marks import marked_by_group
from past_seriation.data.sheet.rearranging import (
    Uninformative,
    arranged,
    sort_order,
    transposed,
    uninformative,
)
from past_seriation.data.sheet.searching import NAME, next_place, places_of_text, unusable_places
from past_seriation.data.sheet.sheet import Role, Sheet
from past_seriation.errors import InputError


def sheet_of(text):
    return edits.with_named_block(Sheet(), 0, 0, [line.split(",") for line in text.split()])


def text_of(sheet):
    lines = [["", *(column.name for column in sheet.columns)]]
    lines += [[row.name, *(c[at] for c in sheet.columns)] for at, row in enumerate(sheet.rows)]
    return " ".join(",".join(line) for line in lines)


def test_a_ragged_block_grows_the_sheet_and_leaves_the_old_one_alone():
    old = sheet_of(",a,b s,1,2")
    new = edits.with_block(old, 1, 1, [["x", "y"], ["z"]])
    assert text_of(new) == ",a,b,C s,1,2, 2,,x,y 3,,z,"
    assert text_of(old) == ",a,b s,1,2"


def test_a_column_holds_more_texts_than_a_byte_can_count():
    cells = [str(number) for number in range(256)]
    sheet = edits.with_block(Sheet(), 0, 0, [[cell] for cell in cells])
    assert edits.insert_rows(sheet, 0, 1).columns[0].cells() == ["", *cells]


def test_new_rows_and_columns_get_names_that_are_free():
    sheet = edits.insert_columns(edits.insert_rows(sheet_of(",B 2,1"), 0, 1), 0, 1)
    assert text_of(sheet) == ",C,B 3,, 2,,1"


def test_growing_past_the_limits_is_refused():
    with pytest.raises(InputError, match="limits"):
        edits.grown(Sheet(), 100_000, 10_000)


@pytest.mark.parametrize(
    ("these", "before", "order"),
    [([0], 3, [1, 2, 0, 3]), ([1, 3], 0, [1, 3, 0, 2]), ([0], -1, [0, 1, 2, 3])],
)
def test_moving(these, before, order):
    assert edits.moved(4, these, before) == order


def test_a_heading_brings_its_role():
    assert edits.rename_column(sheet_of(",a s,1"), 0, "hard_order").columns[0].role == "hard order"


def test_ticking_a_selection_keeps_the_groups():
    sheet = edits.only_ticked(sheet_of(",Group,a,b s,g,1,0 t,g,0,1"), [1], [2])
    assert [row.included for row in sheet.rows] == [False, True]
    assert [column.included for column in sheet.columns] == [True, False, True]


def test_sorting_puts_numbers_by_value_and_blanks_last():
    texts = ["G10", "", "10", "g2", "9,5"]
    assert sort_order(texts) == [4, 2, 3, 0, 1]
    assert sort_order(texts, descending=True) == [0, 3, 2, 4, 1]


def test_transposing_twice_gives_back_cells_and_roles():
    sheet = sheet_of(",Group,a,b s,north,1,? t,south,0,007")
    turned = transposed(sheet)
    assert text_of(turned) == ",s,t Group,north,south a,1,0 b,?,007"
    assert [row.included for row in turned.rows] == [False, True, True]
    assert transposed(turned) == sheet


def test_arranging_keeps_repeated_names_matched_to_the_result():
    sheet = sheet_of(",Group,a,b s,g,1,2 s,g,3,4 out,g,5,6")
    assert text_of(arranged(sheet, ["s (2)", "s"], ["b"])) == (
        ",Group,b,a s (2),g,4,3 s,g,2,1 out,g,6,5"
    )


def test_uninformative_lines_are_found_but_never_one_with_a_bad_cell():
    found = uninformative(
        sheet_of(",Age,zero,gap,one,same,bad s,1,0,?,0,2,oops t,2,,?,3,2,0 u,3,0,?,0,2,0")
    )
    assert found == {
        Uninformative.ZEROS: ([], [1]),
        Uninformative.MISSING: ([], [2]),
        Uninformative.SINGLETON: ([2], [3]),
        Uninformative.CONSTANT: ([], [1, 4]),
    }


def test_finding_goes_through_names_and_cells_and_round_the_end():
    places = places_of_text(sheet_of(",Ursus,b urn,1,0 t,0,fur"), "UR")
    assert places.tolist() == [[NAME, 0], [0, NAME], [1, 1]]
    assert [next_place(places, *at) for at in ((NAME, NAME), (NAME, 0), (1, 1))] == [0, 1, 0]
    assert next_place(places, NAME, 0, backwards=True) == 2


def test_unusable_cells_are_those_ticked_in():
    sheet = sheet_of(",a,Age,Group s,-1,old,any t,oops,1,any")
    assert unusable_places(sheet).tolist() == [[0, 0], [0, 1], [1, 0]]
    sheet = edits.change_columns(edits.change_rows(sheet, [1], included=False), [1], role=Role.TEXT)
    assert unusable_places(sheet).tolist() == [[0, 0]]


def test_each_group_gets_its_own_colour_and_symbol():
    first, second, third, none = marked_by_group(sheet_of(",Group s,a t,b u,a v,")).rows
    assert (first.colour, first.symbol) == (third.colour, third.symbol)
    assert first.colour != second.colour and first.symbol != second.symbol
    assert (none.colour, none.symbol) == ("", "")
    with pytest.raises(InputError, match="no group column"):
        marked_by_group(sheet_of(",a s,1"))
