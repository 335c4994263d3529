"""The spreadsheet: text cells, with sites in rows and a role for each column.

A sheet never changes. An edit makes a new one that shares the untouched columns, so undo keeps
old sheets cheaply and a worker thread can read one while the user types.
"""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Self

import numpy as np
from numpy.typing import NDArray


class Role(StrEnum):
    TAXON = "taxon"
    GROUP = "group"
    HARD_ORDER = "hard order"
    AGE = "age"
    MAX_AGE = "max age"
    MIN_AGE = "min age"
    AGE_ERROR = "age error"
    RADIOCARBON_AGE = "14C age"
    RADIOCARBON_ERROR = "14C error"
    CURVE = "curve"
    DELTA_R = "delta R"
    DELTA_R_ERROR = "delta R error"
    SECTION = "section"
    HEIGHT = "height"
    DEPTH = "depth"
    LATITUDE = "latitude"
    LONGITUDE = "longitude"
    EASTING = "easting"
    NORTHING = "northing"
    #: Cells such as `LAD` or `marker`; see `event_cells`.
    EVENT = "event"
    TEXT = "text"

    def capitalize(self) -> str:
        """As a heading. The capitals of `14C age` and `delta R` stay."""
        return self[0].upper() + self[1:]


#: The roles whose cells are labels. Those of every other role but TAXON are numbers.
LABEL_ROLES = (Role.GROUP, Role.CURVE, Role.SECTION, Role.EVENT, Role.TEXT)
#: The roles that say where a sample lies. Such a column may also name the rows.
PLACE_ROLES = (Role.SECTION, Role.HEIGHT, Role.DEPTH)
#: The roles that put a site on a map: each pair is east, then north.
MAP_ROLES = ((Role.LONGITUDE, Role.LATITUDE), (Role.EASTING, Role.NORTHING))
_LENGTH_UNIT = re.compile(
    r"^(depth|height|easting|northing|latitude|longitude)"
    r"[(\[]?([cmk]?m|ft|feet|mbsf|mcd|°[ne]?|deg|dd|wgs84)[)\]]?$"
)

_UNHEADED = {Role.TAXON, Role.EVENT, Role.TEXT}
_HEADED_ROLES = {role.replace(" ", "").lower(): role for role in set(Role) - _UNHEADED}
_HEADED_ROLES |= {"decimallatitude": Role.LATITUDE, "decimallongitude": Role.LONGITUDE}
_HEADED_ROLES |= {"δr": Role.DELTA_R, "δrerror": Role.DELTA_R_ERROR}
_HEADED_ROLES |= {
    carbon + word: role
    for carbon in ("14c", "c14", "¹⁴c", "radiocarbon")
    for role, words in (
        (Role.RADIOCARBON_AGE, ("age", "bp", "agebp", "age(bp)", "date")),
        (Role.RADIOCARBON_ERROR, ("error", "sd", "std")),
    )
    for word in words
}


def role_of_heading(heading: str) -> Role | None:
    """The role that a heading such as `Hard order`, `MAX_AGE` or `Depth (m)` claims, if any."""
    return _HEADED_ROLES.get(_LENGTH_UNIT.sub(r"\1", re.sub(r"[\s_]", "", heading).lower()))


@dataclass(frozen=True, slots=True)
class Row:
    name: str
    #: `#rrggbb`, or empty for none.
    colour: str = ""
    #: One of PAST's symbol names, or empty for none.
    symbol: str = ""
    included: bool = True


@dataclass(frozen=True, eq=False, slots=True)
class Column:
    """Cell i is `texts[codes[i]]`: a column has few distinct texts, so a cell costs one byte."""

    name: str
    texts: tuple[str, ...]
    codes: NDArray[np.unsignedinteger]
    role: Role = Role.TAXON
    included: bool = True
    #: PAST's data type where the role does not imply it, such as `Binary`; kept for saving.
    past_type: str = ""

    @classmethod
    def from_cells(cls, name: str, cells: Iterable[str], role: Role = Role.TAXON) -> Self:
        index: dict[str, int] = {}
        codes = [index.setdefault(cell, len(index)) for cell in cells]
        return cls(name, tuple(index), np.array(codes, np.min_scalar_type(len(index))), role)

    def __len__(self) -> int:
        return len(self.codes)

    def __getitem__(self, row: int) -> str:
        return self.texts[self.codes[row]]

    def cells(self) -> list[str]:
        return np.array(self.texts, dtype=object)[self.codes].tolist()

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Column):
            return NotImplemented
        if self._heading() != other._heading():
            return False
        if self.texts == other.texts:
            return np.array_equal(self.codes, other.codes)
        return self.cells() == other.cells()

    def _heading(self) -> tuple[str, Role, bool, str]:
        return self.name, self.role, self.included, self.past_type


#: Among a sheet's defaults, it says that the file's ages are known to count back from the present.
BEFORE_PRESENT = ("age_scale", "before-present")


@dataclass(frozen=True, slots=True)
class Sheet:
    rows: tuple[Row, ...] = ()
    columns: tuple[Column, ...] = ()
    #: What the reader guessed or left out, for the user to check.
    warnings: tuple[str, ...] = field(default=(), compare=False)
    #: (setting, value) pairs that came with the file. They apply where the user sets none.
    defaults: tuple[tuple[str, str], ...] = field(default=(), compare=False)
    #: What each code in the taxon cells is taken for, as (code, meaning). See `legend.decoded`.
    legend: tuple[tuple[str, str], ...] = ()

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.rows), len(self.columns)

    def column_for(self, role: Role) -> Column | None:
        """The first ticked column with this role."""
        return next((c for c in self.columns if c.role is role and c.included), None)
