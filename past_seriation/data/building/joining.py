"""Adding another table's rows or columns to a sheet, with everything matched by name."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from past_seriation.data.building.matching import NearMiss, matched_columns, near_misses, respelt
from past_seriation.data.building.values import amount_of, side_by_side, with_one_legend
from past_seriation.data.names import counted, listed, quoted, repeated
from past_seriation.data.sheet.edits import take_rows
from past_seriation.data.sheet.limits import check_size
from past_seriation.data.sheet.separators import unambiguous
from past_seriation.data.sheet.sheet import DECIMAL, RADIOCARBON_ROLES, Column, Role, Sheet
from past_seriation.errors import InputError
from past_seriation.words import flag_hint

_MOST_NAMED = 12
_OVERWRITE = flag_hint("--overwrite")


@dataclass(frozen=True, kw_only=True)
class Joining:
    #: Whether the other table's rows may be rows that the sheet has, and rows that it lacks.
    old_rows: bool
    new_rows: bool
    #: Whether a taxon that one table lacks is missing there, and not absent.
    lacking_is_missing: bool = False
    #: Whether its cells replace those that the sheet has.
    overwrite: bool = False
    #: (their name, our name)
    matches: tuple[tuple[str, str], ...] = ()


class Joined(NamedTuple):
    sheet: Sheet
    #: What matched and what did not, in sentences; and those of them that need a look.
    report: list[str]
    doubts: list[str]
    near: list[NearMiss]


def join(
    sheet: Sheet, other: Sheet, how: Joining, report: Callable[[float], None] = lambda _: None
) -> Joined:
    """No cell that says something changes unless `how.overwrite`. InputError lists the clashes."""
    other = unambiguous(respelt(other, dict(how.matches)))
    other = _one_row_each(other) if how.old_rows else other
    _check_names(sheet, other, how)
    place = {row.name: at for at, row in enumerate(sheet.rows)}
    new = [row for row in other.rows if row.name not in place]
    added = new if how.new_rows else []
    place |= {row.name: at for at, row in enumerate(added, len(sheet.rows))}
    used = take_rows(other, [at for at, row in enumerate(other.rows) if row.name in place])
    if not used.rows:
        raise InputError(
            f"None of its rows is named as one of the sheet's. It has {_rows(other)}, and the "
            f"sheet has {_rows(sheet)}."
        )
    where = np.array([place[row.name] for row in used.rows], np.intp)
    own = matched_columns(sheet, used)
    height = len(sheet.rows) + len(added)
    check_size(height, len(sheet.columns) + own.count(None), "The sheet would have", "")
    ours, used = with_one_legend(unambiguous(sheet), used)
    # A table with no taxa, such as one of dated levels, says nothing of what was found.
    lacks = ["?" if how.lacking_is_missing or not _taxa(one) else "" for one in (ours, used)]
    theirs = {at: column for at, column in zip(own, used.columns, strict=True) if at is not None}
    columns, clashes = [], []
    for at, column in enumerate(ours.columns):
        report(at / len(ours.columns))
        column = _padded(column, height, lacks[1] * (column.role is Role.TAXON))
        if at in theirs:
            old = where < len(sheet.rows)
            differ, written = _differences(ours, column, theirs[at], where, old)
            clashes += [(sheet.rows[row].name, column.name) for row in where[differ].tolist()]
            column = _written(column, where, theirs[at], written | (differ & how.overwrite))
        columns.append(column)
    if clashes and not how.overwrite:
        named = listed([f"{site}, {name}" for site, name in clashes], _MOST_NAMED)
        raise InputError(
            f"It would change {counted(len(clashes), 'cell')} that the sheet has: {named}. "
            f"Correct them, or choose to replace the sheet's cells.{_OVERWRITE}"
        )
    fresh = [column for at, column in zip(own, used.columns, strict=True) if at is None]
    placed = [
        _written(_padded(_emptied(c), height, lacks[0] * (c.role is Role.TAXON)), where, c)
        for c in fresh
    ]
    defaults = dict(other.defaults) | dict(sheet.defaults)
    defaults.pop(DECIMAL, None)
    result = replace(
        ours,
        rows=(*sheet.rows, *added),
        columns=_arranged(columns, placed),
        defaults=tuple(defaults.items()),
    )
    told = [*_matched(sheet, other, how, len(new), fresh)]
    told += [f"{counted(len(clashes), 'cell was', 'cells were')} replaced."] * bool(clashes)
    near = near_misses(sheet, other, how.old_rows)
    unused = [] if how.new_rows else [row.name for row in new]
    hidden = [
        c.name for at, c in theirs.items() if c.role is Role.TAXON is not ours.columns[at].role
    ]
    return Joined(result, told, [*_doubts(unused, hidden, near)], near)


def labelled(sheet: Sheet, role: Role, label: str) -> Sheet:
    """With this Section or Group in every row that has none."""
    column = sheet.column_for(role)
    if column is None:
        column = Column.from_cells(role.capitalize(), [label] * len(sheet.rows), role)
        return replace(sheet, columns=(column, *sheet.columns))
    filled = replace(column, texts=tuple(text if text.strip() else label for text in column.texts))
    return replace(sheet, columns=tuple(filled if c is column else c for c in sheet.columns))


def kept_apart(sheet: Sheet, other: Sheet, label: str) -> Sheet:
    """Samples of two sections may share a name, so the other's then begin with its label."""
    if {row.name for row in sheet.rows}.isdisjoint(row.name for row in other.rows):
        return other
    return replace(other, rows=tuple(replace(r, name=f"{label} {r.name}") for r in other.rows))


def _taxa(sheet: Sheet) -> list[str]:
    return [column.name for column in sheet.columns if column.role is Role.TAXON]


def _rows(sheet: Sheet) -> str:
    return listed([row.name for row in sheet.rows], 3) or "no rows"


def _check_names(sheet: Sheet, other: Sheet, how: Joining) -> None:
    for kind, ours, theirs in (
        ("rows", [row.name for row in sheet.rows], [row.name for row in other.rows]),
        ("columns", [c.name for c in sheet.columns], [c.name for c in other.columns]),
    ):
        if twice := [*repeated(theirs), *sorted({*repeated(ours)} & {*theirs})]:
            raise InputError(
                f"Several {kind} have the same name, so they cannot be matched: "
                f"{listed(twice, _MOST_NAMED)}. Rename or merge them first."
            )
    known = {row.name for row in sheet.rows}
    shared = [row.name for row in other.rows if row.name in known]
    if shared and not (how.old_rows or how.overwrite):
        raise InputError(
            f"The sheet already has rows of these names: {listed(shared, _MOST_NAMED)}. If they "
            "are other samples, make each file a Section or a Group. If they are the same, add "
            "the columns instead, or choose to replace the sheet's cells."
            + flag_hint("--file-as section, --join or --overwrite")
        )


def _one_row_each(other: Sheet) -> Sheet:
    """A site that a list of dates names several times gets them all in one row."""
    lines = defaultdict(list)
    for at, row in enumerate(other.rows):
        lines[row.name].append(at)
    if len(lines) == len(other.rows):
        return other
    columns = []
    for column in other.columns:
        cells = [[column[at] for at in own] for own in lines.values()]
        mixed = [name for name, own in zip(lines, cells, strict=True) if len({*own} - {""}) > 1]
        if mixed and column.role not in (*RADIOCARBON_ROLES, Role.TEXT):
            raise InputError(
                f"These names stand on several rows that differ in {quoted(column.name)}: "
                f"{listed(mixed, _MOST_NAMED)}. Only radiocarbon dates and text can be repeated."
            )
        texts = (side_by_side(own, column.role) for own in cells)
        columns.append(Column.from_cells(column.name, texts, column.role))
    rows = tuple(other.rows[own[0]] for own in lines.values())
    return replace(other, rows=rows, columns=tuple(columns))


def _differences(
    sheet: Sheet, ours: Column, theirs: Column, where: NDArray[np.intp], old: NDArray[np.bool_]
) -> tuple[NDArray[np.bool_], NDArray[np.bool_]]:
    """Per row of theirs: whether it clashes, and whether it is free to be written."""
    if not old.any():
        return old, ~old
    meaning: dict[object, int] = {}

    def keys(column: Column) -> NDArray[np.intp]:
        said = (amount_of(sheet, text, ours.role) for text in column.texts)
        return np.array([meaning.setdefault(one, len(meaning)) for one in said])[column.codes]

    first, second = keys(ours)[where], keys(theirs)
    # Among the finds a blank is an absence, and so it says something.
    blank = meaning.get("", -1)
    return old & (first != second) & (first != blank) & (second != blank), ~old | (first == blank)


def _emptied(column: Column) -> Column:
    return replace(column, texts=(), codes=column.codes[:0])


def _padded(column: Column, height: int, text: str) -> Column:
    if len(column) == height:
        return column
    texts = column.texts if text in column.texts else (*column.texts, text)
    codes = np.full(height, texts.index(text), np.min_scalar_type(len(texts)))
    codes[: len(column)] = column.codes
    return replace(column, texts=texts, codes=codes)


def _written(
    column: Column, where: NDArray[np.intp], theirs: Column, which: NDArray[np.bool_] | None = None
) -> Column:
    index = {text: code for code, text in enumerate(column.texts)}
    more = [text for text in dict.fromkeys(theirs.texts) if text not in index]
    index |= {text: code for code, text in enumerate(more, len(column.texts))}
    texts = (*column.texts, *more)
    codes = column.codes.astype(np.min_scalar_type(len(texts)))
    new = np.array([index[text] for text in theirs.texts], codes.dtype)[theirs.codes]
    rows = slice(None) if which is None else which
    codes[where[rows]] = new[rows]
    return replace(column, texts=texts, codes=codes)


def _arranged(old: Sequence[Column], new: Sequence[Column]) -> tuple[Column, ...]:
    """New taxa go last, and other new columns in front of the first taxon."""
    first = next((at for at, c in enumerate(old) if c.role is Role.TAXON), len(old))
    others = [column for column in new if column.role is not Role.TAXON]
    return (*old[:first], *others, *old[first:], *(c for c in new if c.role is Role.TAXON))


def _matched(
    sheet: Sheet, other: Sheet, how: Joining, n_new: int, fresh: Sequence[Column]
) -> Iterator[str]:
    if n_old := len(other.rows) - n_new:
        yield f"{counted(n_old, 'row matches', 'rows match')} by name, of {len(sheet.rows):,}."
    if n_new and how.new_rows:
        yield f"{counted(n_new, 'row is', 'rows are')} new."
    if n_shared := len(other.columns) - len(fresh):
        yield f"{counted(n_shared, 'column matches', 'columns match')}."
    if taxa := [column.name for column in fresh if column.role is Role.TAXON]:
        yield f"{counted(len(taxa), 'taxon is', 'taxa are')} new: {listed(taxa, _MOST_NAMED)}."
    for column in (column for column in fresh if column.role not in (Role.TAXON, Role.TEXT)):
        yield f"{quoted(column.name)} is new, with the role {column.role}."
    if text := [column.name for column in fresh if column.role is Role.TEXT]:
        yield f"New columns of text: {listed(text, _MOST_NAMED)}."
    if how.new_rows and (lacking := sorted({*_taxa(sheet)} - {*_taxa(other)})) and _taxa(other):
        yield f"It lacks {counted(len(lacking), 'taxon', 'taxa')}: {listed(lacking, _MOST_NAMED)}."


def _doubts(
    unused: Sequence[str], hidden: Sequence[str], near: Sequence[NearMiss]
) -> Iterator[str]:
    if unused:
        yield (
            f"{counted(len(unused), 'row matches', 'rows match')} no site, and "
            f"{'were' if unused[1:] else 'was'} not used: {listed(unused, _MOST_NAMED)}."
        )
    if hidden:
        yield f"These are taxa there but not in the sheet, whose roles were kept: {listed(hidden)}."
    if near:
        pairs = "; ".join(f"{quoted(n.theirs)} and {quoted(n.ours)}" for n in near[:_MOST_NAMED])
        flag = flag_hint(f'--match "{near[0].theirs}={near[0].ours}"')
        yield f"These names nearly match, and were kept apart: {pairs}.{flag}"
