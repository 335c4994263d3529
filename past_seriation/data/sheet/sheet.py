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

from past_seriation.data.dates.units import split_unit


class Role(StrEnum):
    TAXON = "taxon"
    GROUP = "group"
    HARD_ORDER = "hard order"
    AGE = "age"
    MAX_AGE = "max age"
    MIN_AGE = "min age"
    AGE_ERROR = "age error"
    RADIOCARBON_AGE = "14C age"
    #: The same measurement as a fraction, or a percentage, of modern carbon.
    F14C = "F14C"
    PMC = "pMC"
    #: In the unit of the column that it goes with.
    RADIOCARBON_ERROR = "14C error"
    CURVE = "curve"
    DELTA_R = "delta R"
    DELTA_R_ERROR = "delta R error"
    LAB_CODE = "lab code"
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
        return str(self) if self is Role.PMC else self[0].upper() + self[1:]


#: The roles whose cells are labels. Those of every other role but TAXON are numbers.
LABEL_ROLES = (Role.GROUP, Role.CURVE, Role.LAB_CODE, Role.SECTION, Role.EVENT, Role.TEXT)
AGE_ROLES = (Role.AGE, Role.MAX_AGE, Role.MIN_AGE, Role.AGE_ERROR)
#: The roles that hold a radiocarbon measurement, and all that belong to one.
MEASURED_ROLES = (Role.RADIOCARBON_AGE, Role.F14C, Role.PMC)
RADIOCARBON_ROLES = (
    *MEASURED_ROLES,
    *(Role.RADIOCARBON_ERROR, Role.CURVE, Role.DELTA_R, Role.DELTA_R_ERROR, Role.LAB_CODE),
)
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
#: The words that may stand beside a unit of time, in alphabetical order.
_WITH_UNIT = {
    "".join(sorted(words.split("_"))): role
    for role, ways in (
        (Role.AGE, "age date year age_mid age_mean age_median"),
        (Role.MAX_AGE, "max max_age age_maximum age_older"),
        (Role.MIN_AGE, "min min_age age_minimum age_younger"),
        (Role.AGE_ERROR, "age_error age_sd"),
    )
    for words in ways.split()
}
_TIME_SCALE = re.compile(r"gp?ts[0-9]*|ck9[25]|(19|20)[0-9]{2}")


def role_of_heading(heading: str) -> Role | None:
    """The role that a heading such as `Hard order`, `MAX_AGE` or `Age (ka)` claims, if any."""
    role = _HEADED_ROLES.get(_LENGTH_UNIT.sub(r"\1", re.sub(r"[\s_]", "", heading).lower()))
    if role is None and (found := split_unit(heading))[1]:
        return _WITH_UNIT.get("".join(sorted(w for w in found[0] if not _TIME_SCALE.fullmatch(w))))
    return role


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


#: The key, among a sheet's defaults, of the decimal mark that the user or the file gave.
DECIMAL = "decimal"
#: Among a sheet's defaults, it says that the file's ages are known to count back from the present.
BEFORE_PRESENT = ("age_scale", "before-present")


@dataclass(frozen=True, slots=True)
class Step:
    """Something that was done to a sheet after it was read."""

    #: A sentence for the methods text. Empty if it cannot matter to a result.
    text: str = ""
    #: The (flag, value) pairs that do it again. Empty if none can.
    edits: tuple[tuple[str, str], ...] = ()
    #: What it took out of the analysis, as (name, `site` or `taxon`, reason).
    left_out: tuple[tuple[str, str, str], ...] = ()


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
    steps: tuple[Step, ...] = field(default=(), compare=False)

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.rows), len(self.columns)

    def column_for(self, role: Role) -> Column | None:
        """The first ticked column with this role."""
        return next((c for c in self.columns if c.role is role and c.included), None)
