"""PAST, Nexus and the authors' format, as other programs write them."""

import pytest

from past_seriation.data.sheet.sheet import Row
from past_seriation.errors import InputError
from tests.formats.tables import matrix, read, warned

NEXUS = """#nexus [a comment [nested] that's long]
begin taxa; dimensions ntax=3; taxlabels A 'B''s cave' C; end;
begin characters;
  dimensions nchar=4;
  format missing=N gap=- matchchar=. symbols="0 1 2" interleave;
  charstatelabels 1 Bos / absent present, 2 'Sus major', 4 Equus;
  matrix
    A 10
    'B''s cave' .1
    C N{01}

    A 0 2
    'B''s cave' -.
    C 11
  ;
end;
"""


def test_past_types_colours_and_symbols(tmp_path):
    text = (
        ":\t\t\tBinary\t-\tString\tGroup\t-\n\t\t\ta\tb\tZone\tLithology\t\n"
        "Black\tDot\tNorth\t1\t2\t5\tLS\t\nDarkred\tFill square\tWest\t0\t?\t6\tMS\t\n"
        "Black\tDot\t\t\t\t\t\t\n<image 1>shell.png\n"
    )
    sheet = read(tmp_path, text).sheet
    assert sheet.rows == (Row("North"), Row("West", "#8b0000", "Fill square"))
    assert [column.role for column in sheet.columns] == ["taxon", "taxon", "text", "group"]
    assert sheet.columns[0].past_type == "Binary"


def test_old_past_has_colour_prefixes_and_dots_for_missing(tmp_path):
    sheet = read(tmp_path, ". a b\r\n_0_A1 01 .\r\n_1_B2 00 03\r\n").sheet
    assert sheet.rows == (Row("A1"), Row("B2", "#ff0000"))
    assert sheet.columns[1].cells() == ["?", "03"]


def test_interleaved_nexus(tmp_path):
    reading = read(tmp_path, NEXUS)
    sheet = reading.sheet
    assert [row.name for row in sheet.rows] == ["A", "B's cave", "C"]
    assert [column.name for column in sheet.columns] == ["Bos", "Sus major", "Character 3", "Equus"]
    assert ["".join(column.cells()) for column in sheet.columns] == ["11?", "01?", "0?1", "221"]
    assert warned(reading, "several states")


def test_nexus_rows_may_run_over_lines(tmp_path):
    text = "#NEXUS\nBEGIN DATA; DIMENSIONS NTAX=2 NCHAR=3; MATRIX\nA\n10\n1 B 011;END;"
    assert matrix(read(tmp_path, text).sheet)[2] == [[1, 0, 1], [0, 1, 1]]


def test_the_authors_matrix_opens_without_its_side_files(tmp_path):
    reading = read(tmp_path, "3 2\n1 0 *\n1 1\n0 1 *\n")
    assert reading.sheet.columns[0].cells() == ["1", "", "2"]
    assert matrix(reading.sheet)[2] == [[1, 0], [1, 1], [0, 1]]
    assert warned(reading, "table.sites")
    (tmp_path / "table.genus").write_text("Bos\n")
    with pytest.raises(InputError, match=r"table\.genus has 1 names"):
        read(tmp_path, "3 2\n1 0 *\n1 1\n0 1 *\n")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("3 2\n1 0\n1 1\n", "has 2 rows"),
        ("2 2\n1 0\n1\n", "Line 3"),
        (NEXUS.replace("C 11", "C 1"), "“C” has 3 states"),
        (NEXUS.replace("C 11", "D 11"), "“D” in place of “C”"),
        (NEXUS.replace("gap=-", "datatype=dna"), "dna"),
        ("#NEXUS\nbegin trees; end;", "no DATA"),
        (":\t\t\t-\n\t\t\ta\n", "empty"),
    ],
)
def test_what_does_not_add_up_is_refused(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, text)
