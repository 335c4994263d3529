"""The radiocarbon dates of a sheet."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from past_seriation.data.dates import radiocarbon
from past_seriation.data.dates.radiocarbon import (
    ARRAYS,
    CURVES,
    DEFAULT_CURVE,
    MARINE_CURVE,
    MEAN_LIFE,
    BeyondCurve,
    Calibrated,
    Determination,
    Measurement,
    SiteRadiocarbon,
)
from past_seriation.data.names import counted, listed, quoted
from past_seriation.data.sheet.cells import Reading, readings
from past_seriation.data.sheet.sheet import MEASURED_ROLES, Column, Role, Sheet

#: No laboratory quotes an error as large, so it stands for "not known".
_PLACEHOLDER_ERROR = 9999
#: In a Curve column, these say that the age is in calendar years already.
_NO_CURVE = ("0", "normal", "none")
#: It stands for a cell that holds no number, where NaN is a blank.
_UNUSABLE = math.inf


class DatedRow(NamedTuple):
    row: int
    measured: Measurement
    calibrated: Calibrated | None
    #: Why it could not be calibrated, or what to beware of. It is worded to follow "The date".
    note: str


def dated_row(row: int, measured: Measurement) -> DatedRow:
    """Calibrate a date if that can be done. A fault in it is noted, never raised."""
    if measured.curve.lower() in _NO_CURVE:
        note = "is marked as a calendar age, which needs no curve"
    elif measured.curve not in CURVES:
        note = f"names the curve {quoted(measured.curve)}, which is none of {', '.join(CURVES)}"
    elif not math.isfinite(measured.age):
        note = "is not a number"
    elif measured.age < 0:
        note = "is post-bomb: it has more 14C than 1950 had, and needs a bomb curve"
    elif not 0 < measured.error < _UNUSABLE:
        note = "has no error above 0"
    elif measured.error >= _PLACEHOLDER_ERROR:
        note = f"has an error of {measured.error:.0f}, which was taken for a placeholder"
    elif not (0 <= measured.delta_r_error < _UNUSABLE and math.isfinite(measured.delta_r)):
        note = "has a ΔR that is not a number, or a ΔR error below 0"
    else:
        try:
            calibrated = radiocarbon.calibrate(measured)
        except BeyondCurve as beyond:
            return DatedRow(row, measured, None, str(beyond))
        return DatedRow(row, measured, calibrated, _caution(measured, calibrated))
    return DatedRow(row, measured, None, note)


def _caution(measured: Measurement, calibrated: Calibrated) -> str:
    if calibrated.runs_off:
        last = len(radiocarbon.curve(measured.curve)[0]) - 1
        return f"may run past an end of {measured.curve}, which covers 0 to {last:,} cal BP"
    if measured.delta_r and measured.curve != MARINE_CURVE:
        return f"has a ΔR, which was subtracted although its curve is {measured.curve}"
    return ""


def measurements(
    sheet: Sheet, otherwise: Measurement | None = None
) -> list[tuple[int, Measurement]]:
    """Each ticked row's dates. `otherwise` gives the curve and ΔR of blanks.

    Its ΔR serves only dates on its own curve. A row may have several dates, in one cell or in
    several columns. The second column of ages then goes with the second of errors, and so on.
    """
    otherwise, found = otherwise or Measurement(0, 0, DEFAULT_CURVE), []
    columns = [column for column in sheet.columns if column.included]
    measured = [column for column in columns if column.role in MEASURED_ROLES]
    for number, column in enumerate(measured):
        beside = {}
        for role in (
            Role.RADIOCARBON_ERROR,
            Role.CURVE,
            Role.DELTA_R,
            Role.DELTA_R_ERROR,
            Role.LAB_CODE,
        ):
            # One column of curves or of ΔR serves all the dates of a row.
            own = [one for one in columns if one.role is role]
            is_shared = len(own) == 1 and role not in (Role.RADIOCARBON_ERROR, Role.LAB_CODE)
            beside[role] = own[0] if is_shared else own[number] if number < len(own) else None
        for row in (row for row, one in enumerate(sheet.rows) if one.included):
            cells = {role: one[row] if one else "" for role, one in beside.items()}
            found += [(row, date) for date in _in_cell(column, column[row], cells, otherwise)]
    return sorted(found, key=lambda pair: pair[0])


def _in_cell(
    column: Column, text: str, beside: dict[Role, str], otherwise: Measurement
) -> Iterator[Measurement]:
    in_years, parts = column.role is Role.RADIOCARBON_AGE, text.split(";")
    for at, part in enumerate(parts):
        age, error, lab_code = _reading(part, in_years)
        if math.isnan(age):
            continue
        own = {role: _part(cell, at, len(parts)) for role, cell in beside.items()}
        if math.isnan(error):
            error = _reading(own[Role.RADIOCARBON_ERROR], in_years).value
        if not in_years:
            modern = 100 if column.role is Role.PMC else 1
            is_usable = 0 < age < _UNUSABLE
            error = round(MEAN_LIFE * error / age, 1) if is_usable else error
            age = round(-MEAN_LIFE * math.log(age / modern), 1) if is_usable else _UNUSABLE
        delta_r, delta_r_error, _ = _reading(own[Role.DELTA_R], True)
        if math.isnan(delta_r_error):
            delta_r_error = _reading(own[Role.DELTA_R_ERROR], True).value
        is_marine = abs(delta_r) > 0 or delta_r_error > 0
        curve = radiocarbon.curve_named(own[Role.CURVE]) or own[Role.CURVE]
        curve = curve or (MARINE_CURVE if is_marine else otherwise.curve)
        usual = otherwise[3:5] if curve == otherwise.curve and math.isnan(delta_r) else (0, 0)
        delta_r, delta_r_error = (
            blank if math.isnan(value) else value
            for value, blank in zip((delta_r, delta_r_error), usual, strict=True)
        )
        yield Measurement(age, error, curve, delta_r, delta_r_error, lab_code or own[Role.LAB_CODE])


def _part(cell: str, at: int, count: int) -> str:
    """What a neighbouring cell says of one of so many dates."""
    parts = cell.split(";")
    return (parts[at] if len(parts) == count else cell).strip()


def _reading(text: str, in_years: bool) -> Reading:
    try:
        found = readings(text, in_years)
    except ValueError:
        return Reading(_UNUSABLE)
    return found[0] if len(found) == 1 else Reading(_UNUSABLE)


def site_radiocarbon(
    sheet: Sheet, sites: Sequence[str]
) -> tuple[SiteRadiocarbon | None, list[str]]:
    """The dates of all rows, and warnings about those that are left out or doubtful."""
    rows = [dated_row(row, measured) for row, measured in measurements(sheet)]
    by_row: dict[int, list[Measurement]] = {}
    for dated in rows:
        if dated.calibrated:
            by_row.setdefault(dated.row, []).append(dated.measured)
    numbers, curves, torn = np.full((len(ARRAYS), len(sites)), np.nan), [""] * len(sites), []
    for row, own in by_row.items():
        calibrated, agree = radiocarbon.combined(own)
        numbers[:, row] = *own[0][:2], *own[0][3:5], calibrated.median, calibrated.sd
        curves[row] = own[0].curve
        torn += [] if agree else [sites[row]]
    every = tuple(Determination(row, *one) for row, own in by_row.items() for one in own)
    arrays = dict(zip(ARRAYS, numbers, strict=True))
    dates = SiteRadiocarbon(curves=tuple(curves), determinations=every, **arrays)
    warnings = list(_warnings(rows, sites))
    if torn:
        warnings.append(
            f"The radiocarbon dates of one site disagree at {listed(torn)}. They were not "
            "combined: any one of them is taken to be as likely to be the site's."
        )
    return dates if by_row else None, warnings


def _warnings(rows: Sequence[DatedRow], sites: Sequence[str]) -> Iterator[str]:
    alike: dict[tuple[str, bool], list[str]] = {}
    for dated in rows:
        if dated.note:
            alike.setdefault((dated.note, not dated.calibrated), []).append(sites[dated.row])
    for (note, is_left_out), names in alike.items():
        where = listed(names) if len(names) == 1 else f"each of {counted(len(names), 'site')}"
        which = "" if len(names) == 1 else f": {listed(names)}"
        outcome = " The site is treated as if it had no such date." if is_left_out else ""
        yield f"The radiocarbon date of {where} {note}{which}.{outcome}"
