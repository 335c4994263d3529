import datetime
import struct
import zipfile

import pytest
import xlwt

from past_seriation.errors import InputError
from past_seriation.formats.reading import Source, read_sheet
from tests.formats.tables import (
    ROWS,
    assert_is_the_table,
    read_book,
    rewrite_member,
    warned,
    with_column,
    workbook,
)

WORKSHEET = "xl/worksheets/sheet1.xml"


def legacy_workbook(rows):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Finds", cell_overwrite_ok=True)
    for row, values in enumerate(rows):
        for column, value in enumerate(values):
            sheet.write(row, column, value)
    return book, sheet


def test_both_formats_are_told_by_content(tmp_path):
    for book in (workbook(), legacy_workbook(ROWS)[0]):
        reading = read_book(tmp_path, book)
        assert_is_the_table(reading)
        assert reading.is_clear and not reading.sheet.warnings


def test_numbers_are_read_as_shown_but_never_rounded(tmp_path):
    book = workbook()
    for place, value, shown in (("A3", 7, "000"), ("A4", 11.1, "0.00"), ("C2", 0.4, "0")):
        book.active[place] = value
        book.active[place].number_format = shown
    book.active["A6"] = datetime.date(2024, 1, 2)
    reading = read_book(tmp_path, book)
    assert [row.name for row in reading.sheet.rows[1:5]] == ["007", "11.10", "NA", "2024-01-02"]
    assert reading.sheet.columns[1][0] == "0.4"
    assert warned(reading, "A6", "date")


def test_merged_cells(tmp_path):
    rows = with_column("Group", ["A", None, None, "B", None, None])
    book = workbook([["Finds of 1998"], ["Site", None, "Carnivores", None, "Others"], *rows])
    book.active["A3"] = None
    for cells in ("A1:F1", "A2:A3", "C2:D2", "E2:F2", "B4:B6", "B7:B9"):
        book.active.merge_cells(cells)
    reading = read_book(tmp_path, book)
    assert_is_the_table(reading)
    assert reading.sheet.columns[0].cells() == [*"AAABBB"]


def test_legacy_merged_error_and_true_cells(tmp_path):
    book, sheet = legacy_workbook(with_column("Group", "A  B  "))
    sheet.write_merge(1, 3, 1, 1, "A")
    sheet.row(1).set_cell_error(2, "#N/A!")
    sheet.write(2, 2, True)
    columns = read_book(tmp_path, book).sheet.columns
    assert columns[0].cells()[:4] == [*"AAAB"]
    assert columns[1].cells()[:2] == ["#N/A", "TRUE"]


def test_a_formula_gives_its_result_and_without_one_is_no_absence(tmp_path):
    book = workbook()
    book.active["B3"] = "=1+1"
    reading = read_book(tmp_path, book)
    assert reading.sheet.columns[0][1] == "#NOT CALCULATED" and warned(reading, "B3", "formula")
    path = tmp_path / "book"
    rewrite_member(path, WORKSHEET, lambda xml: xml.replace(b"</f><v />", b"</f><v>2</v>"))
    assert_is_the_table(Source(path).read())


def test_worksheets_of_notes_and_empty_ones_are_passed_over(tmp_path):
    book = workbook()
    book.create_sheet("Empty")
    assert read_book(tmp_path, book).is_clear
    book.create_sheet("Read me", 0).append(["Collected in 1998"])
    reading = read_book(tmp_path, book)
    assert_is_the_table(reading)
    assert warned(reading, "“Sheet” was read", "Read me") and not reading.is_clear
    with pytest.raises(InputError, match=r"no worksheet “U1”.*Read me"):
        read_book(tmp_path, book, sheet="U1")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (
            b"</sheetData>",
            b'<row r="1048576"><c r="XFD1048576"><v>1</v></c></row></sheetData>',
            "at least 1,048,576 rows",
        ),
        (b"</sheetData>", b"<row/>" * 2_000_000 + b"</sheetData>", "unpacks to 12 MB"),
        (b"<worksheet", b'<!DOCTYPE a [<!ENTITY b "c">]><worksheet', "damaged"),
    ],
    ids=["far cell", "packing", "entities"],
)
def test_hostile_workbooks_are_refused(tmp_path, old, new, message):
    path = tmp_path / "book.xlsx"
    workbook().save(path)
    rewrite_member(path, WORKSHEET, lambda xml: xml.replace(old, new))
    with pytest.raises(InputError, match=message):
        read_sheet(path)


def test_a_workbook_that_declares_gigabytes_is_not_unpacked(tmp_path):
    path = tmp_path / "book.xlsx"
    workbook().save(path)
    with zipfile.ZipFile(path, "a") as archive:
        archive.writestr("xl/padding.xml", "")
        archive.getinfo("xl/padding.xml").file_size = 2_000_000_000
    with pytest.raises(InputError, match=r"unpacks to 2\.0 GB"):
        read_sheet(path)


def test_a_loop_of_sectors_is_damage(tmp_path):
    path = tmp_path / "book.xls"
    legacy_workbook(ROWS)[0].save(path)
    content = bytearray(path.read_bytes())
    # Count the workbook as a small stream, whose table is a new sector of zeros: 0 leads to 0.
    new, (table,) = len(content) // 512 - 1, struct.unpack_from("<i", content, 76)
    struct.pack_into("<3i", content, 56, 1 << 20, new, 1)
    struct.pack_into("<i", content, 512 * (table + 1) + 4 * new, -2)
    struct.pack_into("<2i", content, content.index("Root Entry".encode("utf-16-le")) + 116, 0, 4096)
    path.write_bytes(content + bytes(512))
    with pytest.raises(InputError, match="damaged") as refusal:
        read_sheet(path)
    assert "loop" in str(refusal.value.__cause__)


def test_hidden_rows_and_columns_are_read_and_named_unless_empty(tmp_path):
    book, (legacy, sheet) = workbook(), legacy_workbook(ROWS)
    for row in (3, 20):
        book.active.row_dimensions[row].hidden = sheet.row(row - 1).hidden = True
    book.active.column_dimensions.group("D", "H", hidden=True)
    for column in range(3, 8):
        sheet.col(column).hidden = True
    for saved in (book, legacy):
        reading = read_book(tmp_path, saved)
        assert_is_the_table(reading)
        assert warned(reading, "Hidden", ": row 3, column D, column E.")


def test_a_formatted_empty_cell_in_the_last_row_blocks_nothing(tmp_path):
    book, (legacy, sheet) = workbook(), legacy_workbook(ROWS)
    book.active["XFD1048576"].number_format = "0.00"
    assert_is_the_table(read_book(tmp_path, book))
    sheet.write(65_535, 255, None)
    assert_is_the_table(read_book(tmp_path, legacy))
