"""The table of calibrated radiocarbon dates, as PAST's Radiocarbon calibration gives them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from past_seriation.data.dates.radiocarbon import (
    ONE_SIGMA,
    PRESENT_YEAR,
    TWO_SIGMA,
    Calibrated,
    Measurement,
)
from past_seriation.data.dates.radiocarbon_columns import DatedRow, dated_row, measurements
from past_seriation.data.dates.units import split_unit
from past_seriation.data.finds.prepare import site_names
from past_seriation.data.names import distinct, quoted
from past_seriation.data.sheet import cells
from past_seriation.data.sheet.sheet import MEASURED_ROLES, Role, Sheet
from past_seriation.errors import InputError
from past_seriation.methods.citations import OF_CURVES
from past_seriation.report.table import Cell, Field, Table
from past_seriation.words import flag_hint

Years = TypeVar("Years", int, NDArray[np.int64])


class YearScale(NamedTuple):
    label: str
    #: A year is `origin + sign × cal BP`.
    origin: int
    sign: int
    meaning: str

    def of(self, cal_bp: Years) -> Years:
        return self.origin + self.sign * cal_bp


YEAR_SCALES = {
    "bp": YearScale("cal BP", 0, 1, "years before 1950"),
    "b2k": YearScale("b2k", 2000 - PRESENT_YEAR, 1, "years before 2000"),
    "ce": YearScale("CE", PRESENT_YEAR, -1, "years of the Common Era, where 0 is 1 BCE"),
}


@dataclass(frozen=True, eq=False)
class Calibration:
    names: Sequence[str]
    dates: Sequence[DatedRow]
    scale: YearScale
    #: Which columns were guessed, and the notes on single dates.
    warnings: Sequence[str]

    @property
    def references(self) -> list[str]:
        used = {date.measured.curve for date in self.dates if date.calibrated}
        return [cited.reference for curve, cited in OF_CURVES.items() if curve in used]


def calibration(sheet: Sheet, otherwise: Measurement, scale: YearScale) -> Calibration:
    """Of every ticked row with a date. `otherwise` gives the curve and ΔR where cells are blank."""
    sheet, warnings = _with_roles(sheet)
    dates = [dated_row(row, date) for row, date in measurements(sheet, otherwise)]
    if not dates:
        raise InputError("The 14C age column is empty in every ticked row.")
    all_names = site_names(sheet)
    names = distinct([all_names[date.row] for date in dates], "Date")
    for name, date in zip(names, dates, strict=True):
        warnings += [f"The date {quoted(name)} {date.note}."] if date.note else []
    return Calibration(names, dates, scale, warnings)


def _with_roles(sheet: Sheet) -> tuple[Sheet, list[str]]:
    """Here any date is radiocarbon: an Age with its error serves, or the only two columns."""
    if any(map(sheet.column_for, MEASURED_ROLES)):
        return sheet, []
    numeric = [c for c in sheet.columns if c.included and any(map(cells.number, c.texts))]
    age, error = sheet.column_for(Role.AGE), sheet.column_for(Role.AGE_ERROR)
    if not (age and error) and len(numeric) == 2:
        age, error = numeric
    if not (age and error) or split_unit(age.name)[1] not in ("", "BP"):
        raise InputError(
            "There are no radiocarbon dates to calibrate. Give one column the role 14C age, and "
            "another the role 14C error." + flag_hint('--roles "COLUMN=14C age,COLUMN=14C error"')
        )
    roles = {id(age): Role.RADIOCARBON_AGE, id(error): Role.RADIOCARBON_ERROR}
    columns = tuple(
        replace(column, role=roles.get(id(column), column.role)) for column in sheet.columns
    )
    guess = f"{quoted(age.name)} was taken for the 14C age, and {quoted(error.name)} for its error."
    return replace(sheet, columns=columns), [guess]


def spelled_ranges(calibrated: Calibrated, share: float, scale: YearScale) -> str:
    return "; ".join(
        f"{scale.of(one.oldest)} to {scale.of(one.youngest)} ({one.probability:.1%})"
        for one in calibrated.ranges(share)
    )


def calibration_table(found: Calibration) -> Table:
    scale = found.scale

    def given(key: str, heading: str, name: str) -> Field:
        values = (getattr(date.measured, name) for date in found.dates)
        return Field(key, heading, [None if value == np.inf else value for value in values])

    def result(key: str, heading: str, of: Callable[[Calibrated], Cell], meaning: str) -> Field:
        values = [of(date.calibrated) if date.calibrated else None for date in found.dates]
        return Field(key, heading, values, meaning=meaning)

    fields: tuple[Field, ...] = (
        Field("name", "Name", found.names, names="site"),
        given("c14_age", "14C age", "age"),
        given("c14_error", "14C error", "error"),
        result("median", "Median", lambda c: scale.of(c.median), "Report the ranges with it."),
        result("mode", "Mode", lambda c: scale.of(c.mode), "The likeliest year."),
        result("from", "From", lambda c: scale.of(c.ranges()[0].oldest), "The oldest of 95.4%."),
        result("to", "To", lambda c: scale.of(c.ranges()[-1].youngest), "The youngest of 95.4%."),
        result(
            "ranges_95.4",
            "95.4% ranges",
            lambda c: spelled_ranges(c, TWO_SIGMA, scale),
            "The likeliest years that hold 95.4% of the probability.",
        ),
        result(
            "ranges_68.3",
            "68.3% ranges",
            lambda c: spelled_ranges(c, ONE_SIGMA, scale),
            "The likeliest years that hold 68.3% of the probability.",
        ),
        Field("unit", "Unit", [scale.label] * len(found.dates), meaning=f"In {scale.meaning}."),
        given("curve", "Curve", "curve"),
        given("delta_r", "ΔR", "delta_r"),
        given("delta_r_error", "ΔR error", "delta_r_error"),
        Field("note", "Note", [date.note and f"It {date.note}." for date in found.dates]),
    )
    if any(date.measured.lab_code for date in found.dates):
        fields += (given("lab_code", "Lab code", "lab_code"),)
    note = " ".join([f"Ages are {scale.meaning}. Cite:", *found.references])
    return Table("calibrated", "Calibrated dates", fields, note)
