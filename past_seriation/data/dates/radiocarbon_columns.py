"""The radiocarbon dates of a sheet."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from past_seriation.data.dates import radiocarbon
from past_seriation.data.dates.radiocarbon import (
    CURVES,
    DEFAULT_CURVE,
    MARINE_CURVE,
    BeyondCurve,
    Calibrated,
    Measurement,
    SiteRadiocarbon,
)
from past_seriation.data.names import counted, listed, quoted
from past_seriation.data.sheet.cells import problem
from past_seriation.data.sheet.sheet import Column, Role, Sheet
from past_seriation.data.sheet.values import measures

_NUMBERS = (Role.RADIOCARBON_AGE, Role.RADIOCARBON_ERROR, Role.DELTA_R, Role.DELTA_R_ERROR)


class DatedRow(NamedTuple):
    row: int
    measured: Measurement
    calibrated: Calibrated | None
    #: Why it could not be calibrated, or what to beware of. It is worded to follow "The date".
    note: str


def dated_row(row: int, measured: Measurement) -> DatedRow:
    """Calibrate a date if that can be done. A fault in it is noted, never raised."""
    if measured.curve not in CURVES:
        note = f"names the curve {quoted(measured.curve)}, which is none of {', '.join(CURVES)}"
    elif not math.isfinite(measured.age):
        note = "is not a number"
    elif not measured.error > 0:
        note = "has no error above 0"
    elif not (measured.delta_r_error >= 0 and math.isfinite(measured.delta_r)):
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


def measurements(sheet: Sheet, otherwise: Measurement | None = None) -> dict[int, Measurement]:
    """By row, for the ticked rows with a 14C age. `otherwise` gives the curve and ΔR of blanks.

    Its ΔR serves only dates on its own curve.
    """
    otherwise, n_rows = otherwise or Measurement(0, 0, DEFAULT_CURVE), len(sheet.rows)
    ages, curves = sheet.column_for(Role.RADIOCARBON_AGE), sheet.column_for(Role.CURVE)
    if ages is None:
        return {}
    numbers = np.column_stack([measures(sheet.column_for(role), n_rows) for role in _NUMBERS])
    unusable = [_unusable_rows(sheet.column_for(role), n_rows) for role in _NUMBERS]
    found = {}
    for row, (age, error, *reservoir) in enumerate(numbers.tolist()):
        if not sheet.rows[row].included or (math.isnan(age) and not unusable[0][row]):
            continue
        text = curves[row].strip() if curves else ""
        curve = radiocarbon.curve_named(text) or text or otherwise.curve
        usual = otherwise[3:] if curve == otherwise.curve and math.isnan(reservoir[0]) else (0, 0)
        delta_r, delta_r_error = (
            blank if math.isnan(value) and not bad[row] else value
            for value, blank, bad in zip(reservoir, usual, unusable[2:], strict=True)
        )
        found[row] = Measurement(age, error, curve, delta_r, delta_r_error)
    return found


def _unusable_rows(column: Column | None, n_rows: int) -> NDArray[np.bool_]:
    """Per row, whether a column of numbers holds text that is neither a number nor a blank."""
    if column is None:
        return np.zeros(n_rows, np.bool_)
    return np.array([bool(problem(text, column.role)) for text in column.texts])[column.codes]


def site_radiocarbon(
    sheet: Sheet, sites: Sequence[str]
) -> tuple[SiteRadiocarbon | None, list[str]]:
    """The dates of all rows, and warnings about those that are left out or doubtful."""
    rows = [dated_row(row, measured) for row, measured in measurements(sheet).items()]
    numbers, curves = np.full((6, len(sites)), np.nan), [""] * len(sites)
    for row, (age, error, curve, *reservoir), calibrated, _ in rows:
        if calibrated:
            numbers[:, row] = age, error, *reservoir, calibrated.median, calibrated.sd
            curves[row] = curve
    names = ("age", "error", "delta_r", "delta_r_error", "median", "sd")
    dates = SiteRadiocarbon(curves=tuple(curves), **dict(zip(names, numbers, strict=True)))
    return dates if any(curves) else None, list(_warnings(rows, sites))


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
