"""The ages in a sheet, all in one unit."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from past_seriation.data.dates.radiocarbon import SiteRadiocarbon
from past_seriation.data.dates.units import UNCALIBRATED, converted, length_ratio, split_unit
from past_seriation.data.names import counted, listed, quoted
from past_seriation.data.sheet.sheet import AGE_ROLES, Role, Sheet
from past_seriation.data.sheet.values import measures
from past_seriation.errors import InputError

Floats = NDArray[np.float64]

#: Ages that are so many times smaller than the radiocarbon dates are not in years.
_OTHER_UNIT = 100


class SheetAges(NamedTuple):
    """Per row, with NaN where there is none."""

    age: Floats
    max_age: Floats
    min_age: Floats
    error: Floats | None
    #: Empty if nothing says.
    unit: str
    warnings: list[str]


def sheet_ages(
    sheet: Sheet, asked: str, radiocarbon: SiteRadiocarbon | None, sites: Sequence[str]
) -> SheetAges:
    """`asked` is the user's unit, or `auto`. Beside radiocarbon dates, ages become years."""
    columns = [sheet.column_for(role) for role in AGE_ROLES]
    values = [measures(column, len(sites)) for column in columns]
    units = [split_unit(column.name)[1] if column else "" for column in columns]
    if asked != "auto":
        units = [asked] * len(units)
    usual = next(filter(None, units), dict(sheet.defaults).get("age_unit", ""))
    # A column with no unit of its own has that of the others.
    units, warnings = [unit or usual for unit in units], []
    unit = "CE" if usual == "BCE" else usual
    if radiocarbon and not np.isnan(values[:3]).all():
        _check_beside_radiocarbon(np.concatenate(values[:3]), usual, radiocarbon)
        unit = unit if unit in ("", "CE") else "cal BP"
    for at, column in enumerate(columns):
        if column and units[at] != unit and {units[at], unit} != {"BP", "cal BP"}:
            if column.role is Role.AGE_ERROR:
                values[at] = values[at] * length_ratio(units[at], unit)
            else:
                values[at] = converted(values[at], units[at], unit)
            warnings.append(f"{quoted(column.name)} was converted from {units[at]} to {unit}.")
    age, max_age, min_age, error = values
    unusable = (error < 0) | (np.isnan(age) & (error > 0))
    error[unusable] = np.nan
    if names := [sites[site] for site in np.flatnonzero(unusable).tolist()]:
        warnings.append(
            "An Age error is below 0 or has no Age, and is not used, at "
            f"{counted(len(names), 'site')}: {listed(names)}."
        )
    return SheetAges(
        age, max_age, min_age, None if np.isnan(error).all() else error, unit, warnings
    )


def _check_beside_radiocarbon(ages: Floats, unit: str, radiocarbon: SiteRadiocarbon) -> None:
    if unit == UNCALIBRATED:
        raise InputError(
            "The Age column is in radiocarbon years that were not calibrated, so it cannot stand "
            "beside calibrated dates. Leave one of the two out."
        )
    typical = np.nanmedian(np.abs(ages))
    if not unit and np.nansum(ages % 1) and 0 < _OTHER_UNIT * typical < np.nanmin(radiocarbon.age):
        raise InputError(
            f"Ages of about {typical:g} stand beside radiocarbon dates of "
            f"{np.nanmedian(radiocarbon.age):,.0f} years, so they are in another unit. Name it in "
            "the heading, as in Age (ka), or choose it under Age unit."
        )
