"""What a list says of each site besides its finds, and what its lines would hide if added up."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from past_seriation.data.names import joined, listed, quoted
from past_seriation.data.sheet.sheet import (
    AGE_ROLES,
    RADIOCARBON_ROLES,
    Column,
    Role,
    role_of_heading,
)
from past_seriation.formats.layout import date_rules
from past_seriation.formats.layout.age_types import before_present, unit_of
from past_seriation.formats.layout.findings import Finding, Strength, decided, report
from past_seriation.formats.layout.header import HeadedCells
from past_seriation.formats.layout.headings import WORDS, words
from past_seriation.formats.layout.profiles import Profile
from past_seriation.formats.layout.templates import NOT_GIVEN, filled_in, is_given, suits
from past_seriation.formats.notes import Notes
from past_seriation.formats.options import ReadOptions
from past_seriation.words import flag_hint

_MEASURE_KEYS = ("units", "unit", "measure")


def given(column: Column) -> Column:
    return replace(column, texts=tuple("" if text in NOT_GIVEN else text for text in column.texts))


def list_details(
    table: HeadedCells,
    profile: Profile,
    options: ReadOptions,
    sites: Column,
    taken: Collection[int | None],
    notes: Notes,
) -> tuple[list[Column], tuple[tuple[str, str], ...]]:
    """The columns to carry along, a cell to each line; and the sheet's defaults."""
    chosen = [*((name, Role.TEXT) for name in options.ignore_columns), *options.roles]
    chosen += [(options.group_column, Role.GROUP)] if options.group_column else []
    found = [Finding(table.find(name), Role(role), Strength.CHOSEN) for name, role in chosen[::-1]]
    made: dict[Role, Column] = {}
    for role, templates in profile.roles.items():
        column, at = next(
            (p for p in filled_in(table, templates) if suits(p[0], role)), (None, None)
        )
        if column is not None and (at is None or at in taken):
            made[role] = replace(column, name=role.capitalize(), role=role)
        elif at is not None:
            found.append(Finding(at, role, Strength.DECLARED))
    found += date_rules.dates(table.headings, table.column, sites.name)
    for at, heading in enumerate(table.headings):
        if (own := role_of_heading(heading)) and own not in RADIOCARBON_ROLES:
            is_fit = suits(table.column(at), own)
            found.append(Finding(at, own if is_fit else Role.TEXT, Strength.HEADING))
    best = {
        at: one for at, one in decided(found).items() if at not in taken or one.role is Role.GROUP
    }
    report(
        {at: one for at, one in best.items() if one.role is not Role.TEXT}, table.labels(), notes
    )
    details, texts = list(made.values()), []
    for at in sorted(best, key=lambda at: -best[at].strength):
        role = best[at].role
        is_second = role not in RADIOCARBON_ROLES and any(one.role is role for one in details)
        if role in (Role.TEXT, Role.TAXON) or is_second:
            del best[at]
        else:
            # A heading stays if it names a unit, or one of several dates.
            is_kept = (
                role in AGE_ROLES and role_of_heading(table.headings[at]) and not profile.age_unit
            )
            name = (
                table.label(at)
                if is_kept or any(one.role is role for one in details)
                else role.capitalize()
            )
            details.append(replace(table.column(at, role), name=name))
    for at in table.used_columns():
        if at not in best and at not in taken and _is_of_sites(given(table.column(at)), sites):
            texts.append(table.column(at))
    details, defaults = _in_one_unit(table, [*map(given, details)], notes)
    return [*_every_date(details, sites), *map(given, texts)], defaults


def _pairs(first: NDArray[np.integer], second: NDArray[np.integer]) -> NDArray[np.int64]:
    return np.unique(first.astype(np.int64) << 32 | second.astype(np.int64), return_inverse=True)[1]


def _is_of_sites(column: Column, sites: Column) -> bool:
    """Whether it holds anything, and the same on all the lines of a site that give it."""
    lines = is_given(column)
    value, site = np.zeros(len(sites.texts), np.int64), sites.codes[lines]
    value[site] = column.codes[lines]
    return bool(
        2 * lines.sum() > np.isin(sites.codes, site).sum()
        and (value[site] == column.codes[lines]).all()
    )


def _in_one_unit(
    table: HeadedCells, details: list[Column], notes: Notes
) -> tuple[list[Column], tuple[tuple[str, str], ...]]:
    """Neotoma gives each line the type of its age."""
    if "agetype" not in table.keys or not any(one.role in AGE_ROLES for one in details):
        return details, ()
    types = table.column(table.keys["agetype"])

    def converted(column: Column) -> Column:
        cells = map(before_present, column.cells(), types.cells())
        return Column.from_cells(column.name, cells, column.role)

    return [converted(c) if c.role in AGE_ROLES else c for c in details], unit_of(
        types.texts, notes
    )


def _every_date(details: list[Column], sites: Column) -> list[Column]:
    """A site whose lines give several radiocarbon dates gets them all, between semicolons."""
    dated = [column for column in details if column.role in RADIOCARBON_ROLES]
    by_site: dict[int, dict[tuple[str, ...], None]] = {}
    for site, *cells in (
        zip(sites.codes.tolist(), *(c.cells() for c in dated), strict=True) if dated else ()
    ):
        if any(cells):
            by_site.setdefault(site, {})[tuple(cells)] = None
    for at, column in enumerate(dated):
        own = ([date[at] for date in by_site.get(site, ())] for site in range(len(sites.texts)))
        texts = tuple("; ".join(parts) if any(parts) else "" for parts in own)
        details = [
            replace(column, texts=texts, codes=sites.codes) if c is column else c for c in details
        ]
    return details


def one_measure(
    table: HeadedCells, sites: Column, taxon: int, lines: NDArray[np.bool_], notes: Notes
) -> NDArray[np.bool_]:
    """The lines to keep where a find is given in two measures, such as NISP and MNI."""
    at = next((table.keys[key] for key in _MEASURE_KEYS if key in table.keys), None)
    if at is None or sites.name == table.label(at):
        return lines
    measure, cell = table.column(at), _pairs(sites.codes, table.codes[:, taxon])
    if not any((WORDS["count"] | WORDS["measure"]).intersection(words(t)) for t in measure.texts):
        return lines
    # Each cell keeps the commonest of its measures.
    by_use = np.argsort(
        -np.bincount(measure.codes[lines], minlength=len(measure.texts)), kind="stable"
    )
    place = np.where(lines, np.argsort(by_use)[measure.codes], len(by_use))
    best = np.full(cell.max() + 1, len(by_use))
    np.minimum.at(best, cell, place)
    kept = place == best[cell]
    if len(used := np.unique(measure.codes[lines])) > 1:
        names = joined([quoted(measure.texts[code]) for code in by_use if code in used])
        notes.doubt(
            f"The finds are in several measures: {names}. Where one is given in two, the first of "
            f"these was used, and {np.count_nonzero(lines & ~kept):,} lines were left out."
        )
    return kept


def report_pooling(
    table: HeadedCells,
    sites: Column,
    taxa: Column,
    taken: Collection[int | None],
    options: ReadOptions,
    notes: Notes,
) -> None:
    """Name the columns, such as a phase, that divide a site and tell its repeated taxa apart."""
    cell = _pairs(sites.codes, taxa.codes)
    if cell.max() + 1 == len(cell):
        return
    dividing = [
        table.label(at)
        for at in table.used_columns()
        if at not in taken
        and WORDS["division"].intersection(words(table.headings[at]))
        and _pairs(cell, table.codes[:, at]).max() > cell.max()
    ]
    if dividing:
        (notes.tell if options.site_column else notes.doubt)(
            f"Finds that differ in {listed(dividing)} were pooled within each "
            f"{quoted(sites.name)}. To keep them apart, take the sites from that column."
            + flag_hint(f'--site-column "{dividing[0]}"')
        )
