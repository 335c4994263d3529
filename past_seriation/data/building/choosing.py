"""Choosing rows by their values, and turning the thicknesses of beds into levels."""

import operator
import re
from collections import defaultdict
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from past_seriation.data.building.values import amount
from past_seriation.data.names import distinct, from_comma_separated, listed, quoted
from past_seriation.data.sheet.cells import is_placeholder, number
from past_seriation.data.sheet.separators import with_plain_numbers
from past_seriation.data.sheet.sheet import Column, Role, Sheet
from past_seriation.errors import InputError

#: It stands for each row's sum of finds, unless a column has that name.
SPECIMENS = "specimens"
_ORDERS = {">=": operator.ge, "<=": operator.le, ">": operator.gt, "<": operator.lt}
_SIGN = re.compile(r">=|<=|!=|=|>|<")


def column_named(sheet: Sheet, name: str) -> Column | None:
    """By its name, whatever the case, or else by its role."""
    key = name.strip().casefold()
    found = [c for c in sheet.columns if c.name == name]
    found += [c for c in sheet.columns if c.name.casefold() == key]
    found += [c for c in sheet.columns if c.role.casefold() == key and c.role is not Role.TAXON]
    return found[0] if found else None


def rows_where(sheet: Sheet, condition: str) -> tuple[NDArray[np.bool_], list[str]]:
    """The rows that meet a condition such as `Country=PL,CZ` or `Age>=5`, and any warnings."""
    sheet = with_plain_numbers(sheet)
    column, sign, wanted = _parts(sheet, condition)
    values = [None if is_placeholder(t, column.role) else number(t) for t in column.texts]
    if column.role is Role.TAXON:
        values = [amount(dict(sheet.legend), text) for text in column.texts]
    if sign in _ORDERS:
        if (limit := number(wanted)) is None:
            raise InputError(f"{quoted(wanted)} in {quoted(condition)} is not a number.")
        passes = [value is not None and _ORDERS[sign](value, limit) for value in values]
        used = np.unique(column.codes).tolist()
        words = [column.texts[at] for at in used if values[at] is None and column.texts[at].strip()]
        note = f"Rows whose {quoted(column.name)} is no number were left out: {listed(words)}."
        return np.array(passes)[column.codes], [note] * bool(words)
    pairs = list(zip(column.texts, values, strict=True))
    hits = {
        one: [_is(text, value, one) for text, value in pairs]
        for one in from_comma_separated(wanted) or [""]
    }
    idle = [one for one, hit in hits.items() if not np.array(hit)[column.codes].any()]
    note = f"No row has {listed(idle)} in {quoted(column.name)}."
    return np.any([*hits.values()], axis=0)[column.codes] == (sign == "="), [note] * bool(idle)


def _is(text: str, value: float | None, wanted: str) -> bool:
    is_same = text.strip().casefold() == wanted.strip().casefold()
    return is_same or (value is not None and value == number(wanted))


def _parts(sheet: Sheet, condition: str) -> tuple[Column, str, str]:
    """A heading may itself hold a sign, so each place is tried."""
    signs = list(_SIGN.finditer(condition))
    for sign in signs:
        name = condition[: sign.start()]
        column = column_named(sheet, name)
        if column is None and name.strip().casefold() == SPECIMENS:
            column = _specimens(sheet)
        if column is not None:
            return column, sign[0], condition[sign.end() :]
    if not signs:
        raise InputError(f"{quoted(condition)} is not like Country=PL,CZ or Age>=5.")
    raise _no_column(sheet, condition[: signs[0].start()])


def _no_column(sheet: Sheet, name: str) -> InputError:
    others = [column.name for column in sheet.columns if column.role is not Role.TAXON]
    hint = f" Besides the taxa it has {listed(others, 30)}." if others else ""
    return InputError(f"The sheet has no column {quoted(name)}.{hint}")


def _specimens(sheet: Sheet) -> Column:
    """A grade counts as one."""
    legend = {code: "present" if m.isdecimal() else m for code, m in sheet.legend}
    total = np.zeros(len(sheet.rows))
    for column in (c for c in sheet.columns if c.role is Role.TAXON and c.included):
        values = np.nan_to_num([amount(legend, text) or 0 for text in column.texts])
        total += values[column.codes]
    return Column.from_cells(SPECIMENS, (f"{one:.12g}" for one in total), Role.TEXT)


def with_levels(sheet: Sheet, thickness: str, role: Role) -> Sheet:
    """With the Height or Depth of the middle of each bed, summed down the rows of each section."""
    column = column_named(with_plain_numbers(sheet), thickness)
    if column is None:
        raise _no_column(sheet, thickness)
    sections, reached, cells = sheet.column_for(Role.SECTION), defaultdict[str, float](float), []
    for at, row in enumerate(sheet.rows):
        size, section = number(column[at]), sections[at].strip() if sections else ""
        if size is None or size < 0:
            raise InputError(
                f"{quoted(row.name)} has {quoted(column[at])} in {quoted(column.name)}, which is "
                "no thickness. Every bed needs one."
            )
        cells.append(f"{reached[section] + size / 2:.4f}")
        reached[section] += size
    name = distinct([*(one.name for one in sheet.columns), role.capitalize()], "Column")[-1]
    columns = []
    for one in sheet.columns:
        is_replaced = one.name == column.name or one.role in (Role.HEIGHT, Role.DEPTH)
        columns.append(replace(one, role=Role.TEXT) if is_replaced else one)
        columns += [Column.from_cells(name, cells, role)] * (one.name == column.name)
    return replace(sheet, columns=tuple(columns))
