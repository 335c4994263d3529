"""Columns and rows that are told apart by their cells, under headings that say nothing."""

import numpy as np
import pytest

from tests.formats.tables import ROWS, SITES, TAXA, assert_is_the_table, matrix, read, warned

RANDOM = np.random.default_rng(1)
FINDS = RANDOM.poisson(30, (14, 8)) * (RANDOM.random((14, 8)) < 0.5)
NAMES = [f"t{at}" for at in range(8)]


def table(finds=FINDS, **others):
    """Each further column is given as (its place among the taxa, its values)."""
    rows = [["Site", *NAMES], *([f"s{at}", *row] for at, row in enumerate(finds.tolist()))]
    for name, (place, values) in others.items():
        for row, value in zip(rows, [name, *values], strict=True):
            row.insert(place + 1, value)
    return rows


@pytest.mark.parametrize(
    ("place", "values"),
    [
        (3, FINDS[:, :3].sum(axis=1)),
        (0, FINDS[:, [1, 4, 6]].sum(axis=1)),
        (8, np.count_nonzero(FINDS, axis=1)),
        (8, np.round(RANDOM.normal(5, 1, 14), 2)),
        (0, np.arange(14) * 50 + 1),
        (0, RANDOM.integers(400_000, 410_000, 14)),
    ],
    ids=["subtotal", "scattered sum", "richness", "score", "years", "coordinate"],
)
def test_a_column_is_left_out_on_its_cells(tmp_path, place, values):
    reading = read(tmp_path, table(Muu=(place, values)))
    assert matrix(reading.sheet)[1] == NAMES and warned(reading, "not read as taxa", "Muu")
    kept = read(tmp_path, table(Muu=(place, values)), keep_columns=["Muu"])
    assert "Muu" in matrix(kept.sheet)[1]


def test_nested_sums_of_rounded_percentages(tmp_path):
    shares = 100 * (FINDS + 3) / (FINDS + 3).sum(axis=1, keepdims=True)
    sums = {"Puut": shares[:, :3], "Ruohot": shares[:, 3:], "Kaikki": shares}
    rows = table(shares.round(1), **{k: (8, v.sum(axis=1).round(1)) for k, v in sums.items()})
    assert matrix(read(tmp_path, rows).sheet)[1] == NAMES


def test_columns_beyond_the_block_of_taxa(tmp_path):
    rows = table(Tyhjä=(8, [""] * 14), Muu=(8, RANDOM.integers(1, 9, 14)), Notes=(8, ["a b"] * 14))
    assert matrix(read(tmp_path, rows).sheet)[1] == NAMES


@pytest.mark.parametrize("seed", range(12))
def test_common_and_declining_types_are_kept_without_a_word(tmp_path, seed):
    random = np.random.default_rng(seed)
    distance = np.linspace(0, 1, 14)[:, None] - np.linspace(0, 1, 8)
    finds = random.poisson(200 * random.lognormal(0, 1, 8) * np.exp(-(distance**2) / 0.2))
    shares = (100 * finds / finds.sum(axis=1, keepdims=True)).round(1)
    assert not read(tmp_path, table(shares if seed % 2 else finds)).sheet.warnings


def test_a_word_that_every_heading_has_marks_none(tmp_path):
    rows = [["Site", *(f"{name} count" for name in NAMES)], *table(FINDS + 1)[1:]]
    assert len(matrix(read(tmp_path, rows).sheet)[1]) == 8


@pytest.mark.parametrize(
    ("headings", "names"),
    [
        (",Alphus,,Betus,\nSite,major,minor,rex,sp.", ["Alphus major", "Alphus minor"]),
        ("Site,Red,Red,Grey,Grey\n,bowl,jar,bowl,jar", ["Red bowl", "Red jar"]),
        (",Pottery,,Metal,\nSite,bowl,jar,pin,ring", ["bowl", "jar"]),
        ("Site,w,x1,y1,z1\nUnit,count,count,count,count", ["w", "x1"]),
    ],
)
def test_headings_in_two_rows(tmp_path, headings, names):
    sheet = read(tmp_path, [[headings], *ROWS[1:]]).sheet
    assert (matrix(sheet)[0], matrix(sheet)[1][:2]) == (SITES, names)


@pytest.mark.parametrize(
    "below",
    [
        [[], ["Percent"], *ROWS],
        ROWS,
        [[], ["Trench", "Colour", "Soil", "Year", "Digger"], ["T", 1, 2, 3, 4], ["U", 1, 2, 3, 4]],
    ],
    ids=["titled", "no gap", "other headings"],
)
def test_a_second_table_is_left_out(tmp_path, below):
    reading = read(tmp_path, [*ROWS, *below])
    assert_is_the_table(reading)
    assert warned(reading, "second table")


def test_a_table_that_goes_on_after_a_break_is_read_whole(tmp_path):
    assert_is_the_table(read(tmp_path, [*ROWS[:4], [], ROWS[0], *ROWS[4:]]))


@pytest.mark.parametrize(
    ("header", "name"),
    [("Hauta,a,b,c", "Hauta "), ("Hauta,T1,T2,T3,", "H"), ("Period,a,b,c,", "H")],
)
def test_a_last_column_with_no_heading_shifts_none(tmp_path, header, name):
    rows = [[header], *([f"{name}{at}", *row[1:]] for at, row in enumerate(ROWS[1:]))]
    sheet = read(tmp_path, rows).sheet
    assert sheet.columns[0].name == header.split(",")[1] and len(sheet.columns) == len(TAXA)
