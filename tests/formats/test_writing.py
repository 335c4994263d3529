from dataclasses import replace

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from past_seriation.data.finds.simulate import simulate
from past_seriation.data.sheet.sheet import Column, Role, Row, Sheet, role_of_heading
from past_seriation.errors import InputError
from past_seriation.formats.grid import tidied
from past_seriation.formats.layout.headings import describes_sites, is_statistic
from past_seriation.formats.options import ReadOptions
from past_seriation.formats.reading import read_sheet
from past_seriation.formats.writing import FORMATS, format_for, losses, write_sheet
from tests.formats.tables import matrix, taxa

BY_KEY = {format.key: format for format in FORMATS}
AWKWARD = [
    "=1+1",
    "<b>",
    "007",
    "11.10",
    "NA",
    "1-2",
    "'=a",
    'a "b"',
    "a,b;c",
    "[x]",
    "_x0041_",
    "*",
]
NAMES = (
    (st.sampled_from(AWKWARD) | st.text(st.characters(exclude_categories=["Cs", "Cn"]), max_size=6))
    .map(lambda name: tidied(tidied(name)))
    # Headings such as Depth, % or Age are meant to be read as something other than taxa.
    .filter(lambda name: name and not (describes_sites(name) or is_statistic(name)))
    .filter(lambda name: not role_of_heading(name))
)
STYLED = Sheet(
    (Row("A", "#ff0000", "Star"), Row("B", "#1f77b4"), Row("C", included=False)),
    (
        Column.from_cells("Lithology", ["LS", "MS", "MS"], Role.GROUP),
        Column.from_cells("Hard order", ["5", "2", "5"], Role.HARD_ORDER),
        Column.from_cells("Zone", ["1", "2", "3"], Role.TEXT),
        replace(Column.from_cells("a", ["x", "", "3"]), past_type="Binary"),
        Column.from_cells("b", ["0", "?", "1"]),
    ),
)


@st.composite
def sheets(draw, cells=("0", "1", "1", "0", "2", "0.5", "?")):
    sites = draw(st.lists(NAMES, min_size=1, max_size=5, unique=True))

    def column(name, texts, role=Role.TAXON):
        return Column.from_cells(name, [draw(texts) for _ in sites], role)

    described = [
        column("Group", st.sampled_from(["MN 2", "007", "=A"]), Role.GROUP),
        column("Age", st.sampled_from(["21.38", "-300", "4"]), Role.AGE),
    ]
    names = draw(st.lists(NAMES, min_size=1, max_size=5, unique=True))
    found = [column(name, st.sampled_from(cells)) for name in names]
    return Sheet(tuple(map(Row, sites)), (*described[: draw(st.integers(0, 2))], *found))


def saved_and_read(folder, sheet, key, **options):
    path = folder / f"sheet{BY_KEY[key].suffix}"
    write_sheet(path, sheet, BY_KEY[key])
    return read_sheet(path, ReadOptions(**options))


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("sheets")


@pytest.mark.parametrize("key", ["xlsx", "csv", "tsv", "past"])
@given(sheets())
@example(Sheet(tuple(map(Row, AWKWARD)), tuple(Column.from_cells(n, "01" * 6) for n in AWKWARD)))
def test_tables_round_trip(folder, key, sheet):
    assert saved_and_read(folder, sheet, key) == sheet


@given(sheets(cells=("0", "1")))
def test_the_authors_format_round_trips(folder, sheet):
    assert not losses(sheet, BY_KEY["authors"])
    assert saved_and_read(folder, sheet, "authors") == sheet


@given(sheets(cells=("0", "1", "?")))
def test_nexus_round_trips(folder, sheet):
    assert saved_and_read(folder, sheet, "nexus") == replace(sheet, columns=tuple(taxa(sheet)))


@pytest.mark.parametrize("key", ["xlsx", "csv", "past"])
def test_a_simulated_sheet_comes_back_with_its_true_rank_as_text(tmp_path, key):
    sheet = simulate(sites=20, taxa=15, hard_sites=3)
    back = saved_and_read(tmp_path, sheet, key)
    assert back == sheet and not back.warnings


def test_past_keeps_types_colours_and_symbols(tmp_path):
    sheet = saved_and_read(tmp_path, STYLED, "past")
    assert sheet.rows[0] == STYLED.rows[0] and sheet.rows[1].colour == "#4682b4"
    assert sheet.columns[:3] == STYLED.columns[:3]
    assert (sheet.columns[3].past_type, sheet.columns[3].cells()) == ("Binary", ["1", "0", "3"])


def test_the_authors_format_invents_no_order(tmp_path):
    sheet = saved_and_read(tmp_path, STYLED, "authors")
    assert [row.name for row in sheet.rows] == ["B", "A", "C"]
    assert sheet.column_for(Role.HARD_ORDER).cells() == ["1", "2", ""]
    np.testing.assert_array_equal(matrix(sheet)[2], [[0, 0], [1, 0], [1, 1]])


def test_a_role_survives_under_its_own_heading(tmp_path):
    assert saved_and_read(tmp_path, STYLED, "csv").column_for(Role.GROUP).name == "Group"


@pytest.mark.parametrize(
    ("key", "starts"),
    [
        ("past", ["Exact row colours", "Ticks"]),
        ("xlsx", ["Row colours", "PAST's", "The name “Lithology”", "The text role", "Ticks"]),
        ("nexus", ["The columns “Lithology”", "Counts", "Row colours", "PAST's", "Ticks"]),
        (
            "authors",
            [
                "The columns “Zone”",
                "Counts",
                "The name",
                "Row",
                "PAST",
                "Missing",
                "Equal",
                "The order",
                "Ticks",
            ],
        ),
    ],
)
def test_each_format_says_what_it_cannot_hold(key, starts):
    said = losses(STYLED, BY_KEY[key])
    assert all(text.startswith(start) for text, start in zip(said, starts, strict=True))


def test_the_name_chooses_the_format(tmp_path):
    assert [format_for(tmp_path / name).key for name in ("a.XLSX", "a.txt")] == ["xlsx", "tsv"]
    with pytest.raises(InputError, match=r"\.xlsx"):
        format_for(tmp_path / "a.doc")
