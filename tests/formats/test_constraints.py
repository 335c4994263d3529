import pytest

from past_seriation.errors import InputError
from past_seriation.formats.constraints import read_constraints
from tests.formats.tables import workbook


def test_columns_are_found_by_heading(tmp_path):
    path = tmp_path / "pairs.csv"
    path.write_text("Harris matrix\nnote;Younger;OLDER\n;007;11.10\n\nagain;007;11.10\n;B;007\n")
    assert read_constraints(path).pairs == (("11.10", "007"), ("007", "B"))


def test_pairs_may_be_on_any_worksheet(tmp_path):
    book = workbook()
    pairs = book.create_sheet("Pairs")
    for row in (["older", "younger"], [1, "B"]):
        pairs.append(row)
    book.save(tmp_path / "book.xlsx")
    assert read_constraints(tmp_path / "book.xlsx").pairs == (("1", "B"),)


@pytest.mark.parametrize(
    ("text", "message"),
    [("a,b\n1,2\n", "headed “older” and “younger”"), ("older,younger\nA,B\nC,\n", "Row 3.*“C”")],
)
def test_faults_are_named(tmp_path, text, message):
    (tmp_path / "pairs.csv").write_text(text)
    with pytest.raises(InputError, match=message):
        read_constraints(tmp_path / "pairs.csv")
