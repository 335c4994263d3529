"""Reading a table of older/younger pairs, such as a Harris matrix."""

from pathlib import Path

from past_seriation.errors import InputError
from past_seriation.formats.grid import CellGrid
from past_seriation.formats.layout.headings import words
from past_seriation.formats.options import ReadOptions
from past_seriation.formats.reading import Source

_SEARCHED_ROWS = 200


def read_constraints(path: Path) -> tuple[tuple[str, str], ...]:
    """The distinct (older, younger) pairs under those two headings, in text or on any worksheet."""
    source = Source(path)
    source.open()
    for sheet in source.sheet_names or (None,):
        grid = source.load(ReadOptions(sheet=sheet)).cells
        if not isinstance(grid, CellGrid):
            continue
        for header in range(min(len(grid.codes), _SEARCHED_ROWS)):
            headings = [" ".join(words(heading)) for heading in grid.row(header)]
            if "older" in headings and "younger" in headings:
                columns = headings.index("older"), headings.index("younger")
                return _pairs(grid.unmerged(header), header, columns, source.path.name)
    raise InputError(f"{source.path.name} needs two columns headed “older” and “younger”.")


def _pairs(
    grid: CellGrid, header: int, columns: tuple[int, int], file_name: str
) -> tuple[tuple[str, str], ...]:
    older, younger = (grid.vocabulary.spell(grid.codes[header + 1 :, at]) for at in columns)
    pairs = {}
    for row, pair in enumerate(zip(older, younger, strict=True), header + 2):
        if all(pair):
            pairs[pair] = row
        elif any(pair):
            lacking = "younger" if pair[0] else "older"
            raise InputError(
                f"Row {row} of {file_name} names “{pair[0] or pair[1]}” but has nothing under "
                f"“{lacking}”."
            )
    return tuple(pairs)
