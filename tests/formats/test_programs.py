"""OpenDocument, Tilia and Cornell files."""

import zipfile

import pytest

from past_seriation.data.sheet.sheet import Role
from past_seriation.errors import InputError
from past_seriation.formats.reading import read_sheet
from tests.formats.tables import matrix, read, warned

TABLE = (["P1", "P2"], ["Alp", "Bet", "Gam"], [[2, 0, 1.5], [0, 3, 0]])
NAMES = "Alp     Bet     Gam\nP1      P2\n"
CORNELL = {
    "condensed": "A title\n(I3,1X,2(I3,F4.1))\n2\n  1   1  20  3 1.5\n  2   2  30\n  0\n" + NAMES,
    "decorana": "A title\n"
    + "(I2,(I2,F4.0))".ljust(68)
    + " 1\n 1 1   2\n 1 3 1.5\n 2 2   3\n 0\n"
    + NAMES,
    "full": "A title\n(I2,2F4.0/(2X,2F4.0))\n 3\n 1   2   0\n   1.5\n 2   0   3\n     0\n 0\n\n"
    + NAMES,
    "free": "A title\nFREE\n3 2\n2 0\n1.5\n0 3 0\n" + NAMES,
}


def _tilia_column(number, cells):
    inner = "".join(f'<cell row="{row}"><text>{text}</text></cell>' for row, text in cells.items())
    return f'<Col ID="{number}">{inner}</Col>\n'


TILIA = (
    '<?xml version="1.0"?>\n<TiliaFile>\n<SpreadSheetBook><SpreadSheet page="0" name="Data">'
    + _tilia_column(1, {3: "#Chron1", 4: "A", 5: "B", 6: "G", 7: "Spike"})
    + _tilia_column(2, {3: "Age", 4: "Alp", 5: "Bet", 6: "Gam", 7: "Marker"})
    + _tilia_column(7, {7: "LABO"})
    + _tilia_column(8, {1: 10, 2: "P1", 3: 90, 4: 2, 6: 1.5, 7: 1})
    + _tilia_column(9, {1: 20, 2: "P2", 3: 400, 5: 3})
    + '</SpreadSheet><SpreadSheet page="1">'
    + _tilia_column(8, {4: 57})
    + "</SpreadSheet></SpreadSheetBook></TiliaFile>"
)


def _cell(value, more=""):
    kind = '"string"' if isinstance(value, str) else f'"float" office:value="{value}"'
    note = "<office:annotation><text:p>a comment</text:p></office:annotation>"
    inner = f"{note}<text:p>{value}</text:p>"
    return f"<table:table-cell office:value-type={kind} {more}>{inner}</table:table-cell>"


def ods(path, last_rows=""):
    gap = '<table:table-cell table:number-columns-repeated="{}"/>'.format
    rows = [
        "".join(map(_cell, ["Site", *TABLE[1]])),
        _cell("P1") + _cell(2) + gap(1) + _cell(1.5) + gap(16_000),
        _cell("P2") + gap(1) + _cell(3),
    ]
    body = "".join(f"<table:table-row>{row}</table:table-row>" for row in rows) + last_rows
    with zipfile.ZipFile(path, "w") as archive:
        empty = '<table:table table:name="Empty"/>'
        content = f'<d>{empty}<table:table table:name="Finds">{body}</table:table></d>'
        archive.writestr("content.xml", content)
    return path


@pytest.mark.parametrize("kind", CORNELL)
def test_cornell_formats(tmp_path, kind):
    reading = read(tmp_path, CORNELL[kind])
    assert matrix(reading.sheet) == TABLE and warned(reading, "Cornell")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("  2   2  30", "  2   x  30", "line 5 does not follow"),
        ("  0\n" + NAMES, "", "ends before"),
        ("2(I3", "99999999(I3", "does not follow its format"),
    ],
)
def test_a_broken_cornell_file_is_named(tmp_path, old, new, message):
    with pytest.raises(InputError, match=f"Cornell file, but .*{message}"):
        read(tmp_path, CORNELL["condensed"].replace(old, new))


def test_tilia_gives_its_counts_depths_and_ages(tmp_path):
    sheet = read(tmp_path, TILIA).sheet
    assert matrix(sheet) == TABLE
    assert sheet.column_for(Role.DEPTH).cells() == ["10", "20"]
    assert sheet.column_for(Role.AGE).cells() == ["90", "400"]


def test_opendocument_repeats_cost_nothing_when_empty_and_are_limited_when_not(tmp_path):
    repeated = '<table:table-row table:number-rows-repeated="1048570">{}</table:table-row>'.format
    assert matrix(read_sheet(ods(tmp_path / "a", repeated("<table:table-cell/>")))) == TABLE
    with pytest.raises(InputError, match="at least 1,048,573 rows × 900 columns"):
        read_sheet(ods(tmp_path / "b", repeated(_cell(1, 'table:number-columns-repeated="900"'))))
