import math

import numpy as np
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from past_seriation.errors import InputError
from past_seriation.formats.rows import guarded, unguarded, write_delimited, write_workbook

ROW = ["=1+1", "<b>", "007", "#N/A", "-2", np.float64(0.5), np.int32(3), None, math.nan]


def test_text_stays_text_in_a_workbook(tmp_path):
    write_workbook(tmp_path / "a.xlsx", [("a/b", [ROW]), ("A b", [["bell\x07"]])])
    book = openpyxl.load_workbook(tmp_path / "a.xlsx")
    assert book.sheetnames == ["a b", "A b (2)"]
    cells = [(cell.value, cell.data_type) for cell in book["a b"][1]]
    assert cells[:7] == [*((text, "s") for text in ROW[:5]), (0.5, "n"), (3, "n")]
    assert not any(value for value, _ in cells[7:])


def test_a_workbook_keeps_each_cells_place_and_has_a_bold_frozen_header(tmp_path):
    rows = [[" a & b ", "", "Höhle"], [None] * 702 + [1e-300, 2**40, 1 / 3]]
    write_workbook(tmp_path / "a.xlsx", [('"R" & <D>\ud800', rows)])
    sheet = openpyxl.load_workbook(tmp_path / "a.xlsx")['"R" & <D>']
    assert [cell.value for cell in sheet[1][:3]] == [" a & b ", None, "Höhle"]
    assert [sheet[f"AA{letter}2"].value for letter in "ABC"] == rows[1][-3:]
    assert (sheet["A1"].font.b, sheet["AAA2"].font.b, sheet.freeze_panes) == (True, False, "B2")


def test_a_table_too_wide_for_excel_is_refused(tmp_path):
    with pytest.raises(InputError, match="does not fit"):
        write_workbook(tmp_path / "a.xlsx", [("Wide", [[1], [0] * 16_385])])
    assert not list(tmp_path.iterdir())


def test_formulas_are_guarded_only_for_excel(tmp_path):
    path = tmp_path / "a.csv"
    write_delimited(path, [ROW], ",", for_excel=True)
    assert path.read_bytes() == b"\xef\xbb\xbf'=1+1,<b>,007,#N/A,-2,0.5,3,,\r\n"
    write_delimited(path, [["=1+1", "a\tb", "c\rd"]])
    assert path.read_bytes() == b'=1+1\t"a\tb"\t"c\rd"\n'


@given(st.text("'=+-@ 1a"))
def test_guarding_is_undone_exactly(text):
    assert unguarded(guarded(text)) == text
