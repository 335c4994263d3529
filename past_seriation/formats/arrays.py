"""A sheet from an array or a data frame. No library of data frames is imported."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from past_seriation.data.names import listed
from past_seriation.data.sheet import cells
from past_seriation.data.sheet.limits import check_size
from past_seriation.data.sheet.sheet import DECIMAL, Column, Role, Row, Sheet, role_of_heading
from past_seriation.errors import InputError

Names = Sequence[object] | None

#: How None, NaN and pandas's own missing values print.
_UNKNOWN = frozenset({"None", "nan", "<NA>", "NaT"})


def array_sheet(values: Any, sites: Names, taxa: Names) -> Sheet:
    if hasattr(values, "columns") and hasattr(values, "to_numpy"):
        table, sites, taxa = _of_frame(values, sites, taxa)
    else:
        table = _as_table(values)
    rows = tuple(map(Row, _names(sites, table.shape[0], "Site", "sites")))
    names = _names(taxa, table.shape[1], "Taxon", "taxa")
    columns = tuple(_column(name, table[:, at]) for at, name in enumerate(names))
    texts = [column.name for column in columns if column.role is Role.TEXT]
    warning = f"These columns hold text, so they are not taken for taxa: {listed(texts)}."
    return Sheet(rows, columns, (warning,) if texts else (), ((DECIMAL, "point"),))


def _of_frame(frame: Any, sites: Names, taxa: Names) -> tuple[NDArray[Any], Names, Names]:
    table, headings = _as_table(frame.to_numpy()), list(frame.columns)
    index = getattr(frame, "index", None)
    # Rows that were sorted or filtered keep the numbers that pandas first gave them.
    only_counts = index is None or (index.name is None and index.dtype.kind in "iu")
    if sites is None and only_counts and _column(str(headings[0]), table[:, 0]).role is Role.TEXT:
        sites, table, headings = table[:, 0].tolist(), table[:, 1:], headings[1:]
    elif sites is None and index is not None:
        sites = list(index)
    return table, sites, headings if taxa is None else taxa


def _as_table(values: Any) -> NDArray[Any]:
    advice = "Leave out some sites or taxa."
    if hasattr(values, "toarray"):
        check_size(values.shape[0], values.shape[-1], "The array has", advice)
        values = values.toarray()
    if np.ma.isMaskedArray(values):
        values = np.where(np.ma.getmaskarray(values), np.array(None), values.data)
    try:
        table = np.asarray(values)
    except ValueError:
        raise InputError("The rows of the table are not all of one length.") from None
    if table.ndim != 2 or not table.size:
        raise InputError(
            f"The values must be a table of sites × taxa, but their shape is {table.shape}."
        )
    check_size(table.shape[0], table.shape[1], "The array has", advice)
    return table


def _names(given: Names, count: int, noun: str, argument: str) -> list[str]:
    if given is None:
        return [f"{noun} {number}" for number in range(1, count + 1)]
    names = [_label(name) for name in given]
    if isinstance(given, str) or len(names) != count:
        found = 1 if isinstance(given, str) else len(names)
        raise InputError(f"The table has {count:,} {argument}, but {found:,} names are given.")
    return names


def _label(name: object) -> str:
    """The levels of a frame's index or headings are joined, as a genus and its species are."""
    return " ".join(map(str, name)) if isinstance(name, tuple) else str(name)


def _column(name: str, values: NDArray[Any]) -> Column:
    role = role_of_heading(name) or Role.TAXON
    unknown = "?" if role is Role.TAXON else ""
    if values.dtype.kind in "biuf":
        distinct, codes = np.unique(values, return_inverse=True)
        texts = tuple(_text(value, unknown) for value in distinct)
        return Column(name, texts, codes.astype(np.min_scalar_type(len(texts))), role)
    column = Column.from_cells(name, (_text(value, unknown) for value in values), role)
    given = [text for text in column.cells() if text not in ("", unknown)]
    words = sum(
        cells.problem(text, role) is not None and cells.number(text) is None for text in given
    )
    if role is Role.TAXON and 2 * words > len(given):
        return replace(column, role=Role.TEXT)
    return column


def _text(value: Any, unknown: str) -> str:
    if isinstance(value, bool | np.bool_):
        return str(int(value))
    if isinstance(value, str):
        return value
    text = str(value)
    return unknown if text in _UNKNOWN else text.removesuffix(".0")
