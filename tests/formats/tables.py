"""Small tables for the tests of the readers, and ways to look at what was read."""

import zipfile

import openpyxl

from past_seriation.data.sheet.cells import abundance
from past_seriation.data.sheet.sheet import Role
from past_seriation.formats.options import ReadOptions
from past_seriation.formats.reading import Source

SITES = ["Bækkegård", "007", "11.10", "NA", "1-2", "Grès"]
TAXA = ["Ursavus", "Hémicyon", "Bos", "Sus"]
COUNTS = [[1, 0, 0, 0], [2, 1, 0, 0], [0, 3, 1, 0], [0, 1, 1, 0], [0, 0, 5, 1], [1, 0, 0, 2]]
ROWS = [["Site", *TAXA], *([site, *counts] for site, counts in zip(SITES, COUNTS, strict=True))]


def text_of(rows, delimiter=",", line_end="\n"):
    return "".join(delimiter.join(map(str, row)) + line_end for row in rows)


def with_column(heading, values, at=1, rows=ROWS):
    return [[*row[:at], new, *row[at:]] for row, new in zip(rows, [heading, *values], strict=True)]


def read(folder, content, **options):
    """The reading of a file that holds these rows, this text or these bytes."""
    if isinstance(content, list):
        content = text_of(content)
    path = folder / "table.txt"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return Source(path).read(ReadOptions(**options))


def workbook(rows=ROWS):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    return book


def read_book(folder, book, **options):
    book.save(folder / "book")
    return Source(folder / "book").read(ReadOptions(**options))


def rewrite_member(path, name, change):
    with zipfile.ZipFile(path) as archive:
        members = {member: archive.read(member) for member in archive.namelist()}
    members[name] = change(members.get(name))
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for member, content in members.items():
            archive.writestr(member, content)


def taxa(sheet):
    return [column for column in sheet.columns if column.role is Role.TAXON]


def matrix(sheet):
    """Site names, taxon names and counts, of the ticked rows."""
    rows = [at for at, row in enumerate(sheet.rows) if row.included]
    counts = [[abundance(column[at]) for column in taxa(sheet)] for at in rows]
    return [sheet.rows[at].name for at in rows], [column.name for column in taxa(sheet)], counts


def assert_is_the_table(reading):
    assert matrix(reading.sheet) == (SITES, TAXA, COUNTS)


def warned(reading, *words):
    return any(all(word in warning for word in words) for warning in reading.sheet.warnings)
