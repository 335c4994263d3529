"""Finding the header of a table whose first lines show which program wrote it."""

import re

import numpy as np

from past_seriation.formats.grid import CellGrid
from past_seriation.formats.layout.profiles import PANGAEA, PC_ORD, Profile, recognised

_SEARCHED_ROWS = 3
_PC_ORD_SIZE = re.compile(r"[0-9]+( ?[^\W\d].*)?")


def declared_header(grid: CellGrid) -> tuple[int, Profile] | None:
    """The header's row, from 1, and the profile that it belongs to."""
    filled = np.flatnonzero(grid.codes.any(axis=1))
    first = [grid.row(at) for at in filled[:_SEARCHED_ROWS]]
    if first and first[0][0].startswith("/*"):
        for at, row in enumerate(filled[:-1]):
            if grid.vocabulary.texts[grid.codes[row, 0]] == "*/":
                return int(filled[at + 1]) + 1, PANGAEA
    if len(filled) > _SEARCHED_ROWS:
        sizes = all(_PC_ORD_SIZE.fullmatch(" ".join(row).strip()) for row in first[:2])
        if sizes and set(map(str.upper, first[2])) <= {"", "Q", "C", "M"}:
            return int(filled[_SEARCHED_ROWS]) + 1, PC_ORD
    for row, cells in zip(filled, first, strict=False):
        if profile := recognised(cells):
            return int(row) + 1, profile
    return None
