import pytest

from past_seriation.data.sheet.pivot import pivot
from past_seriation.data.sheet.sheet import Column, Role
from past_seriation.errors import InputError

SITES = Column.from_cells("Site", ["B", "A", "B ", "", "A", "C"])
TAXA = Column.from_cells("Taxon", ["y", "x", "y", "x", "y", "x"])


def cells(sheet):
    return {column.name: column.cells() for column in sheet.columns}


def test_lines_are_counted_in_the_order_of_the_list():
    sheet = pivot(SITES, TAXA)
    assert [row.name for row in sheet.rows] == ["B", "A", "C"]
    assert cells(sheet) == {"y": ["2", "1", "0"], "x": ["0", "1", "1"]}
    assert [warning[-2:] for warning in sheet.warnings] == ["1.", "1."]


def test_counts_add_up_and_a_missing_one_stays_missing():
    counts = Column.from_cells("n", ["2,5", "0", "?", "9", "", "?"])
    assert cells(pivot(SITES, TAXA, counts)) == {"y": ["2.5", "1", "0"], "x": ["0", "0", "?"]}


def test_a_site_takes_its_first_age_and_a_conflict_is_told():
    ages = Column.from_cells("Age", ["", "3", "5", "1", "4", ""], Role.AGE)
    sheet = pivot(SITES, TAXA, carried=[ages])
    assert sheet.column_for(Role.AGE).cells() == ["5", "3", ""]
    assert "“A”" in sheet.warnings[-1]


def test_a_bad_count_is_named():
    with pytest.raises(InputError, match="“-1” for x at C is negative"):
        pivot(SITES, TAXA, Column.from_cells("n", ["1", "1", "1", "1", "1", "-1"]))


def test_a_list_that_would_make_too_large_a_matrix_is_refused():
    names = Column.from_cells("id", map(str, range(10_000)))
    with pytest.raises(InputError, match="would make 10,000 rows × 10,000 columns"):
        pivot(names, names)
