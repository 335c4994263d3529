import threading

import pytest

from past_seriation.errors import Cancelled, InputError
from past_seriation.formats.reading import read_sheet
from tests.formats.tables import ROWS, TAXA, assert_is_the_table, matrix, read, text_of, warned


@pytest.mark.parametrize("delimiter", ["\t", ",", ";", "|", " ", "   ", ", "])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_any_separator_and_line_end(tmp_path, delimiter, line_end):
    reading = read(tmp_path, text_of(ROWS, delimiter, line_end))
    assert_is_the_table(reading)
    assert reading.is_clear and not reading.sheet.warnings


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_unicode_is_clear(tmp_path, encoding):
    reading = read(tmp_path, text_of(ROWS).encode(encoding))
    assert_is_the_table(reading)
    assert reading.is_clear


@pytest.mark.parametrize(
    ("encoding", "name"),
    [("cp1252", "São João"), ("cp1250", "Łódź Węże"), ("cp1251", "Костёнки Сунгирь")],
)
def test_a_code_page_is_guessed_and_shown(tmp_path, encoding, name):
    reading = read(tmp_path, f"Site,a,b\n{name},1,0\nB,0,1\n".encode(encoding))
    assert reading.sheet.rows[0].name == name
    assert warned(reading, name) and not reading.is_clear


def test_a_chosen_encoding_is_obeyed(tmp_path):
    reading = read(tmp_path, text_of(ROWS).encode("mac_roman"), encoding="mac_roman")
    assert_is_the_table(reading)
    assert reading.is_clear


@pytest.mark.parametrize("delimiter", [";", "\t", " "])
def test_decimal_commas(tmp_path, delimiter):
    rows = [["Site", "a", "b"], ["A", "0,5", "1,5"], ["B", "0", "2,25"], ["C", "1,5", "0"]]
    counts = matrix(read(tmp_path, text_of(rows, delimiter)).sheet)[2]
    assert counts == [[0.5, 1.5], [0, 2.25], [1.5, 0]]


def test_a_separator_that_could_mark_thousands_is_reported(tmp_path):
    assert warned(read(tmp_path, "Site;Age;a;b\nA;12,500;1;0\nB;900;0;1\n"), "12,500", "Age")


def test_excels_tricks_are_undone(tmp_path):
    sheet = read(tmp_path, 'sep=;\nSite;a,1;b,2\n="007";1;0\n\'=1+1;0;1\n').sheet
    assert matrix(sheet) == (["007", "=1+1"], ["a,1", "b,2"], [[1, 0], [0, 1]])


def test_quoted_cells_hold_separators_and_line_breaks(tmp_path):
    sheet = read(tmp_path, 'Site,a,b\n"A, ""upper""\nbed",1,0\nB,0,1\n').sheet
    assert matrix(sheet)[0] == ['A, "upper" bed', "B"]


def test_a_stray_quotation_mark_swallows_nothing(tmp_path):
    reading = read(tmp_path, 'Site,a,b\n"Big cave,1,0\nB,0,1\n"C",1,1\n')
    assert matrix(reading.sheet)[::2] == (['"Big cave', "B", "C"], [[1, 0], [0, 1], [1, 1]])
    assert warned(reading, "quotation mark", "row 2")


def test_a_line_cut_short_is_reported(tmp_path):
    reading = read(tmp_path, text_of(ROWS)[:-5])
    assert warned(reading, "Row 7 has 3 cells") and not reading.is_clear


def test_a_header_one_cell_short_is_moved_over_the_counts(tmp_path):
    reading = read(tmp_path, [TAXA, *ROWS[1:]])
    assert_is_the_table(reading)
    assert reading.is_clear
    resaved = read(tmp_path, [[*TAXA, ""], *ROWS[1:]])
    assert_is_the_table(resaved)
    assert not resaved.is_clear


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        (b"", {}, "is empty"),
        (b" \n\n", {}, "is empty"),
        (b"Site,a,b\n", {}, "no rows under row 1"),
        (b"A\nB\nC\n", {}, "only one column"),
        (b"Site,a,b\nA,1,0\nB\0,1,1\n", {}, "not text from line 3"),
        (b"<html><table>", {}, "web page"),
        (b"Site,a\n\xe9,1\n", {"encoding": "utf-8"}, "not valid utf-8"),
        (b"Site,a\nA,1\n", {"encoding": "klingon"}, "no text encoding"),
        (b"Site,a\nA,1\n", {"sheet": "U1"}, "no worksheet"),
        (b"Site,a\nA,1\n", {"header_row": 9}, "Row 9 is empty"),
        (b"Site,a\nA,1\n", {"name_column": 9}, "no column 9"),
        (b". a b\nA 1 0\n", {"name_column": 2}, "fixes where its names are"),
    ],
)
def test_what_cannot_be_read_is_explained(tmp_path, content, options, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, content, **options)


def test_a_missing_file_and_a_folder(tmp_path):
    with pytest.raises(InputError, match="no file"):
        read_sheet(tmp_path / "none.csv")
    with pytest.raises(InputError, match="not a file"):
        read_sheet(tmp_path)


@pytest.mark.parametrize(
    "make",
    [
        lambda: "a,b\n" * 1_100_000,
        lambda: ("a," * 20_001 + "\n") * 2,
        lambda: "a," * 2_100_000,
        lambda: "a,b\n" * 3000 + "a," * 19_000,
        lambda: "1000000 16000\n0 1\n",
        lambda: "#NEXUS\nbegin data; dimensions ntax=1000000 nchar=16000; matrix a 1;",
    ],
)
def test_sizes_past_the_limits_are_refused(tmp_path, make):
    with pytest.raises(InputError, match="limit"):
        read(tmp_path, make())


def test_progress_rises_to_one_and_stop_cancels(tmp_path):
    path = tmp_path / "long.csv"
    path.write_text("Site,a,b\n" + "".join(f"S{at},{at % 2},1\n" for at in range(1000)))
    seen = []
    read_sheet(path, on_progress=seen.append)
    assert len(seen) > 100 and seen[-1] == 1
    assert seen == pytest.approx(sorted(seen))
    stop = threading.Event()
    with pytest.raises(Cancelled):
        read_sheet(path, on_progress=lambda done: done > 0.3 and stop.set(), stop=stop)


@pytest.mark.parametrize(
    ("names", "encoding"),
    [
        (["Dolní Věstonice", "Březno"], "cp1250"),
        (["Łódź", "Kraków"], "cp1250"),
        (["Çatalhöyük", "Aşıklı"], "cp1254"),
        (["Grotte des Fées", "Münsingen"], "cp1252"),
        (["1σ", "×✓", "é"], "utf-8"),
        (["Þórsmörk", "Hofstaðir"], "cp1252"),
    ],
)
def test_the_code_page_is_told_from_the_letters_in_the_names(tmp_path, names, encoding):
    text = "Site,a,b\n" + "".join(f"{name},1,0\n" for name in names)
    assert [row.name for row in read(tmp_path, text.encode(encoding)).sheet.rows] == names
