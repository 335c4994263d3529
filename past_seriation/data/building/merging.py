"""Merging taxa or sites that are one, and respelling names."""

import math
import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from past_seriation.data.building.values import amount, side_by_side
from past_seriation.data.names import listed, quoted, repeated
from past_seriation.data.sheet.cells import number
from past_seriation.data.sheet.edits import take_rows
from past_seriation.data.sheet.separators import unambiguous
from past_seriation.data.sheet.sheet import LABEL_ROLES, RADIOCARBON_ROLES, Column, Role, Sheet
from past_seriation.errors import InputError

_OUTER = {Role.MAX_AGE: max, Role.MIN_AGE: min, Role.AGE_ERROR: max}


class _Finds:
    """It puts several cells of finds into one: counts add up, and of grades the highest stays."""

    def __init__(self, sheet: Sheet) -> None:
        self._legend = dict(sheet.legend)
        texts = {text for c in sheet.columns if c.role is Role.TAXON for text in c.texts}
        self._amounts = {text: amount(self._legend, text) for text in texts}
        # In a table of presences, two species of a genus are not two specimens.
        self._has_counts = any(self._is_count(t) and self._amounts[t] != 1 for t in texts)

    def _is_count(self, text: str) -> bool:
        return (
            text.strip() not in self._legend
            and (self._amounts[text] or 0) > 0
            and bool(number(text))
        )

    def merged(self, cells: Sequence[str], place: str) -> str:
        values = []
        for cell in cells:
            if (value := self._amounts[cell]) is None:
                raise InputError(f"{quoted(cell)} in {place} cannot be used. Correct it first.")
            values.append(value)
        counts = [value for cell, value in zip(cells, values, strict=True) if self._is_count(cell)]
        if len(counts) > 1 and self._has_counts:
            total = f"{math.fsum(counts):.12g}"
            return total + "0" * bool(re.fullmatch(r"[0-9]+\.[0-9]{3}", total))
        # A find outweighs a missing cell, and that an absence.
        ranked = [(not math.isnan(v) and v > 0, np.nan_to_num(v, nan=0.5)) for v in values]
        return cells[ranked.index(max(ranked))]


def merged_taxa(sheet: Sheet, names: Mapping[str, str]) -> Sheet:
    """Each taxon takes the name that `names` gives it, and those of one name become one."""
    sheet, groups = unambiguous(sheet), defaultdict(list)
    others = {column.name for column in sheet.columns if column.role is not Role.TAXON}
    if taken := sorted(others.intersection(names.values())):
        raise InputError(f"{listed(taken)} cannot name a taxon: another column is called so.")
    targets = set(names.values())
    for at, column in enumerate(sheet.columns):
        if column.role is Role.TAXON and (column.name in names or column.name in targets):
            groups[names.get(column.name, column.name)].append(at)
    finds, columns = _Finds(sheet), dict(enumerate(sheet.columns))
    for name, places in groups.items():
        own = [columns.pop(at) for at in places]
        _check_ticks((column.included for column in own), name)
        kinds, rows = np.unique(np.stack([c.codes for c in own]), axis=1, return_inverse=True)
        texts = (
            finds.merged([c.texts[code] for c, code in zip(own, kind, strict=True)], quoted(name))
            for kind in kinds.T.tolist()
        )
        merged = Column.from_cells(name, texts)
        codes = merged.codes[rows.ravel()]
        columns[places[0]] = replace(merged, codes=codes, included=own[0].included)
    return replace(sheet, columns=tuple(columns[at] for at in sorted(columns)))


def _check_ticks(ticks: Iterable[bool], name: str) -> None:
    if len(set(ticks)) > 1:
        raise InputError(
            f"Only some of those that would become {quoted(name)} are ticked. Tick them all, or "
            "remove the others."
        )


def merged_sites(sheet: Sheet, names: Mapping[str, str]) -> Sheet:
    """The same for sites. Their depths, ages and coordinates are averaged."""
    sheet, groups = unambiguous(sheet), defaultdict(list)
    targets = set(names.values())
    for at, row in enumerate(sheet.rows):
        if row.name in names or row.name in targets:
            groups[names.get(row.name, row.name)].append(at)
    finds, rows, columns = _Finds(sheet), list(sheet.rows), []
    for name, places in groups.items():
        _check_ticks((rows[at].included for at in places), name)
        rows[places[0]] = replace(rows[places[0]], name=name)
    dated = [c for c in sheet.columns if c.role in RADIOCARBON_ROLES]
    with_dates = {
        name: [at for at in places if any(c[at].strip() for c in dated)]
        for name, places in groups.items()
    }
    for column in sheet.columns:
        texts, codes = list(column.texts), column.codes.astype(np.uint32)
        for name, places in (with_dates if column.role in RADIOCARBON_ROLES else groups).items():
            cells, place = [column[at] for at in places], f"{quoted(name)}, {quoted(column.name)}"
            is_taxon = column.role is Role.TAXON
            text = finds.merged(cells, place) if is_taxon else _detail(cells, column.role, place)
            texts += [text] * (text not in texts)
            codes[groups[name][0]] = texts.index(text)
        codes = codes.astype(np.min_scalar_type(len(texts)))
        columns.append(replace(column, texts=tuple(texts), codes=codes))
    gone = {at for places in groups.values() for at in places[1:]}
    merged = replace(sheet, rows=tuple(rows), columns=tuple(columns))
    return take_rows(merged, [at for at in range(len(rows)) if at not in gone])


def _detail(cells: Sequence[str], role: Role, place: str) -> str:
    given = list(dict.fromkeys(filter(None, map(str.strip, cells))))
    if role in (Role.TEXT, *RADIOCARBON_ROLES) or len(given) < 2:
        return side_by_side(cells, role)
    values = [value for text in given if (value := number(text)) is not None]
    if role in (*LABEL_ROLES, Role.HARD_ORDER) or len(values) < len(given):
        raise InputError(f"The sites differ at {place}: {listed(given)}. Make them agree first.")
    if role in _OUTER:
        return given[values.index(_OUTER[role](values))]
    return f"{np.mean(values):.4f}"


def resolved(pairs: Iterable[tuple[str, str]]) -> dict[str, str]:
    """Each synonym with the name that it joins in the end, through any others."""
    joins = defaultdict(set)
    for name, target in pairs:
        if name != target:
            joins[name].add(target)
    if twice := [name for name, targets in joins.items() if len(targets) > 1]:
        raise InputError(f"These names are each given several names to join: {listed(twice)}.")
    found = {}
    for name in joins:
        path = [name]
        while path[-1] in joins:
            path.append(min(joins[path[-1]]))
            if path[-1] in path[:-1]:
                raise InputError(f"These synonyms go round in a circle: {listed(path[:-1])}.")
        found[name] = path[-1]
    return found


def replaced(sheet: Sheet, old: str, new: str) -> tuple[Sheet, int]:
    """With this text replaced, whatever its case, in names and cells; and in how many."""
    if not old:
        raise InputError("Give the text to replace.")
    pattern = re.compile(re.escape(old), re.IGNORECASE)

    def respelt(text: str) -> str:
        return pattern.sub(lambda _: new, text)

    rows = tuple(replace(row, name=respelt(row.name)) for row in sheet.rows)
    columns, count = [], sum(a != b for a, b in zip(rows, sheet.rows, strict=True))
    for column in sheet.columns:
        texts = tuple(map(respelt, column.texts))
        changed = np.array([a != b for a, b in zip(texts, column.texts, strict=True)], np.bool_)
        count += int(changed[column.codes].sum()) + (respelt(column.name) != column.name)
        columns.append(replace(column, name=respelt(column.name), texts=texts))
    for before, now in ((sheet.rows, rows), (sheet.columns, columns)):
        known = repeated([one.name for one in before])
        if twice := [name for name in repeated([one.name for one in now]) if name not in known]:
            raise InputError(f"Several would then be called {listed(twice)}. Merge them instead.")
    return replace(sheet, rows=rows, columns=tuple(columns)), count
