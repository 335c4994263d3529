import pytest

from past_seriation import Settings
from past_seriation.data.finds.prepare import occurrences_of, prepare
from past_seriation.data.sheet.sheet import Role
from past_seriation.errors import InputError
from past_seriation.formats.reading import read_sheet
from tests.formats.tables import (
    COUNTS,
    ROWS,
    SITES,
    TAXA,
    assert_is_the_table,
    matrix,
    read,
    warned,
    with_column,
)


def turned(rows):
    return [list(column) for column in zip(*rows, strict=True)]


def test_titles_empty_lines_totals_and_notes_are_passed_over(tmp_path):
    table = with_column("Total", map(sum, COUNTS), at=5)
    table = [*table[:3], [], *table[3:], ["Total", 4, 5, 7, 3, 19]]
    rows = [["Finds of 1998", "draft"], [], *table, [], [], ["Source: our notes"]]
    reading = read(tmp_path, [["", *row, ""] for row in rows])
    assert_is_the_table(reading)
    assert (reading.options.header_row, reading.options.name_column) == (3, 2)
    assert warned(reading, "rows look like totals") and warned(reading, "Source: our notes")


def test_totals_are_known_by_their_sums_whatever_their_name(tmp_path):
    reading = read(
        tmp_path, [*with_column("Yht.", map(sum, COUNTS), 5), ["Kaikki", 4, 5, 7, 3, 19]]
    )
    assert_is_the_table(reading)
    assert warned(reading, "Yht.") and warned(reading, "Kaikki")


@pytest.mark.parametrize("unit", ["(count)", "-"])
def test_a_row_of_units_is_part_of_the_header(tmp_path, unit):
    assert_is_the_table(read(tmp_path, [ROWS[0], ["", unit, unit, "", unit], *ROWS[1:]]))


@pytest.mark.parametrize("mark", ["x", "X", "+", "yes"])
def test_marks_for_present_and_blanks_for_absent(tmp_path, mark):
    rows = [["", "a", "b"], ["A", mark, ""], ["B", "", mark], ["No finds", "", ""]]
    assert matrix(read(tmp_path, rows).sheet)[2] == [[1, 0], [0, 1], [0, 0]]


def test_a_bare_matrix_loses_no_row_or_column(tmp_path):
    reading = read(tmp_path, [[min(count, 1) for count in row] for row in COUNTS])
    assert reading.sheet.shape == (6, 4) and not reading.is_clear


def test_a_header_that_may_be_data_is_reported(tmp_path):
    assert warned(read(tmp_path, "A,12,5,0,3\nB,1,0,2,2\nC,0,4,1,0\n"), "Row 1", "holds numbers")


@pytest.mark.parametrize(
    ("heading", "values"),
    [
        ("ID", [17, 4, 9, 23, 5, 6]),
        ("Top depth (m)", [0, 1.5, 2, 2, 3, ""]),
        ("Itä", [2.5, 2.7, 2.1, 2.2, 2.9, 2.4]),
        ("Lat", [-45.2, -44.1, -40, -41, -42, -43]),
        ("X", [5021, 5400, 4800, 4900, 5100, 5200]),
        ("catalogue_nr", [1, 1, 2, 2, 3, 3]),
    ],
)
def test_a_column_that_describes_the_sites_is_left_out_by_name(tmp_path, heading, values):
    rows = with_column(heading, values)
    reading = read(tmp_path, rows)
    assert_is_the_table(reading)
    assert warned(reading, heading, "not read as taxa") and not reading.is_clear
    assert read(tmp_path, rows, ignore_columns=[heading]).is_clear
    assert read(tmp_path, rows, keep_columns=[heading]).sheet.columns[0].role is Role.TAXON


@pytest.mark.parametrize(
    ("heading", "values"),
    [
        ("Syvyys", [120, 135, 90, 180, 140, 150]),
        ("Weight", [0, 1, 0, 2, 0, 0]),
    ],
)
def test_a_doubtful_column_is_kept_and_named(tmp_path, heading, values):
    reading = read(tmp_path, with_column(heading, values))
    assert reading.sheet.columns[0].role is Role.TAXON
    assert warned(reading, heading, "were read as taxa") and not reading.is_clear


@pytest.mark.parametrize(
    ("heading", "values"),
    [
        ("Sowerbyella", [306, 0, 2880, 115, 0, 190]),
        ("Long bone", [3, 1, 2, 2, 4, 1]),
        ("X", [0, 1, 0, 2, 0, 0]),
        ("12", [1, 1, 1, 1, 1, 1]),
    ],
)
def test_ordinary_taxa_are_kept_without_fuss(tmp_path, heading, values):
    reading = read(tmp_path, with_column(heading, values))
    assert matrix(reading.sheet)[1] == [heading, *TAXA]
    assert not reading.sheet.warnings


@pytest.mark.parametrize("stray", ["many", "-2", "#REF!"])
@pytest.mark.parametrize("others", [[0, 1, 0, 2, 0], ["", "", "", "", ""]])
def test_a_stray_cell_is_an_error_not_a_dropped_taxon(tmp_path, stray, others):
    sheet = read(tmp_path, with_column("Equus", [*others, stray], at=5)).sheet
    with pytest.raises(InputError, match=f"Grès.*Equus.*{stray}"):
        prepare(sheet, Settings())


@pytest.mark.parametrize("transposed", [False, True])
def test_headings_give_roles_either_way_round(tmp_path, transposed):
    rows = with_column("True rank", [3, 1, 2, 6, 5, 4])
    for heading in ("min_age", "MAX AGE", "Age", "Hard order"):
        rows = with_column(heading, [9, "", 7, "", "", 1], rows=rows)
    rows = with_column("group", "AABBCC", rows=rows)
    reading = read(tmp_path, turned(rows) if transposed else rows)
    assert_is_the_table(reading)
    roles = [column.role for column in reading.sheet.columns[:6]]
    assert roles == ["group", "hard order", "age", "max age", "min age", "text"]
    assert (reading.options.transpose, reading.is_clear) == (transposed, not transposed)


def test_an_age_in_words_is_text(tmp_path):
    reading = read(tmp_path, with_column("Age", ["adult", "child"] * 3))
    assert reading.sheet.columns[0].role is Role.TEXT and warned(reading, "Age")


def test_transpose_always_means_that_taxa_are_in_rows(tmp_path):
    rows = turned([["Species", *TAXA], *ROWS[1:]])
    for choice in (None, True):
        assert_is_the_table(read(tmp_path, rows, transpose=choice))
    assert matrix(read(tmp_path, rows, transpose=False).sheet)[:2] == (TAXA, SITES)


def test_numbered_types_stay_columns_but_the_doubt_is_told(tmp_path):
    reading = read(tmp_path, ",1,2,3\nSansan,1,0,0\nBunol,1,1,0\nLaugnac,0,1,1\n")
    assert matrix(reading.sheet)[1] == ["1", "2", "3"]
    assert warned(reading, "other way round") and not reading.is_clear


def test_with_taxa_in_rows_a_column_about_taxa_is_no_site(tmp_path):
    rows = with_column("Family", ["Ursidae", "Ursidae", "Bovidae", "Suidae"], rows=turned(ROWS))
    reading = read(tmp_path, rows, transpose=True)
    assert_is_the_table(reading)
    assert warned(reading, "Family")
    chosen = read(tmp_path, rows, transpose=True, ignore_columns=["Family", "Bos"])
    assert matrix(chosen.sheet)[:2] == (SITES, ["Ursavus", "Hémicyon", "Sus"])


def test_ignoring_an_unknown_column_is_an_error(tmp_path):
    with pytest.raises(InputError, match=r"no column “Depth”.*Ursavus"):
        read(tmp_path, ROWS, ignore_columns=["Depth"])
    assert_is_the_table(read(tmp_path, ROWS, ignore_columns=["Site"]))


def test_names_are_found_after_a_row_number_or_as_chosen(tmp_path):
    rows = with_column("", range(6), at=0)
    rows = [[*row[:1], f"at {row[1]}" if at else row[1], *row[2:]] for at, row in enumerate(rows)]
    assert read(tmp_path, rows).sheet.rows[1].name == "at 007"
    assert read(tmp_path, rows, name_column="1").sheet.rows[1].name == "1"
    assert read(tmp_path, rows, name_column="site").options.name_column == 2


def test_repeated_names_are_reported_and_kept_apart(tmp_path):
    reading = read(tmp_path, "Site,a,a,a (2)\nA,1,0,0\nA,0,1,0\nB,0,0,1\n")
    assert matrix(reading.sheet)[:2] == (["A", "A (2)", "B"], ["a", "a (3)", "a (2)"])
    assert warned(reading, "Repeated site", "“A”") and warned(reading, "Repeated column", "“a”")


@pytest.mark.parametrize("name", ["Mean", "%", "Frequency", "Relative abundance (%)", "Diversity"])
@pytest.mark.parametrize("transpose", [False, True])
def test_a_line_of_statistics_is_neither_site_nor_taxon(tmp_path, name, transpose):
    for rows in ([*ROWS, [name, 3, 3, 3, 2]], with_column(name, [3, 4, 2, 2, 3, 2], 5)):
        reading = read(tmp_path, turned(rows) if transpose else rows, transpose=transpose)
        assert_is_the_table(reading)
        assert warned(reading, f"“{name}”")


def test_names_that_only_resemble_statistics_are_kept(tmp_path):
    names = ["Shannon", "Simpson", "Mean Creek", "M %"]
    reading = read(tmp_path, [["Site", *names], *([name, 2, 0, 1, 0] for name in names)])
    assert matrix(reading.sheet)[:2] == (names, names)


@pytest.mark.parametrize(("heading", "unit"), [("Age (Ma)", "Ma"), ("Age [ka BP]", "ka")])
def test_a_unit_in_the_heading_of_ages_is_honoured(tmp_path, heading, unit):
    sheet = read(tmp_path, with_column(heading, [12, 11, 9, 8, 5, 3])).sheet
    data = occurrences_of(sheet, Settings())
    assert (data.age[0], data.age_unit) == (12, unit)


@pytest.mark.parametrize(
    "option", [{"header_row": "1"}, {"name_column": 1.5}, {"transpose": "no"}, {"site_column": 1}]
)
def test_an_option_of_the_wrong_kind_is_refused(tmp_path, option):
    with pytest.raises(InputError, match=f"option {next(iter(option))} is"):
        read(tmp_path, ROWS, **option)


def test_a_sparse_row_named_like_a_statistic_stays_a_site_with_a_warning(tmp_path):
    reading = read(tmp_path, [*ROWS, ["Median", 0, 1, 0, 0]])
    assert matrix(reading.sheet)[0] == [*SITES, "Median"]
    assert warned(reading, "named like statistics", "Median") and not reading.is_clear


def test_sections_and_depths_get_their_roles_and_may_still_name_the_rows(tmp_path):
    path = tmp_path / "core.csv"
    path.write_text("Sample,Section,Depth (m),Height,A,B\ns1,N,1.5,4-5,1,0\ns2,S,3,6,0,1\n")
    roles = [column.role for column in read_sheet(path).columns]
    assert roles == [Role.SECTION, Role.DEPTH, Role.HEIGHT, Role.TAXON, Role.TAXON]
    path.write_text("Depth,A,B\n10,1,0\n20,1,1\n30,0,1\n")
    assert [row.name for row in read_sheet(path).rows] == ["10", "20", "30"]
