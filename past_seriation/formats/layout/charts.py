"""Cutting out the body of a matrix whose profile says what its columns and rows are."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from past_seriation.data.names import listed
from past_seriation.data.sheet.cells import number, problem
from past_seriation.data.sheet.sheet import AGE_ROLES, Column, Role, Row
from past_seriation.errors import InputError
from past_seriation.formats.layout.age_types import before_present, unit_of
from past_seriation.formats.layout.body import Body
from past_seriation.formats.layout.header import HeadedCells
from past_seriation.formats.layout.headings import heading_key, is_taxon_name, words
from past_seriation.formats.layout.names import name_column, named_body
from past_seriation.formats.layout.profiles import PC_ORD, TILIA, Profile
from past_seriation.formats.layout.templates import filled_in, not_taxa, suits
from past_seriation.formats.notes import Notes
from past_seriation.formats.options import ReadOptions

#: Neotoma's older limit, age and younger limit.
_THREE_AGES = re.compile(r"([^/]*)/([^/]*)/([^/]*)")
_DISTINCT = 0.9


def chart_body(
    table: HeadedCells, profile: Profile, options: ReadOptions, notes: Notes
) -> tuple[Body, ReadOptions]:
    """The body, and the options with its names and orientation filled in."""
    if profile.taxon_details:
        return _taxa_in_rows(table, profile, options, notes)
    names, place = (None, None) if options.name_column is not None else _names(table, profile)
    if names is not None and place is None:
        body = replace(named_body(table, 0, notes), rows=[Row(name) for name in names.cells()])
    else:
        place = name_column(table, options, notes) - 1 if place is None else place
        body = named_body(table, place + 1, notes)
        options = replace(options, name_column=place + 1)
    places = [at for at in table.used_columns() if at != place]
    roles = {at: Role.TEXT for at in places if _describes(table, at, profile)}
    added: dict[Role, Sequence[str]] = {}
    for role, templates in profile.roles.items():
        for column, at in filled_in(table, templates):
            if any(column.texts) and suits(column, role):
                if at is not None and at != place:
                    roles[at] = role
                else:
                    added[role] = column.cells()
                break
    if profile.section_in_name and Role.SECTION not in added:
        found = [re.search(profile.section_in_name, row.name) for row in body.rows]
        if any(found):
            added[Role.SECTION] = [match[1] if match else "" for match in found]
    body = replace(body, roles=[roles.get(at) for at in places]).with_details(added)
    return replace(body, is_upright=profile is not PC_ORD), options


def _names(table: HeadedCells, profile: Profile) -> tuple[Column | None, int | None]:
    """The first of the profile's names that tells the rows apart, or else the best of them."""
    return max(
        (pair for pair in filled_in(table, profile.sites) if any(pair[0].texts)),
        key=lambda pair: min(_DISTINCT, len(set(pair[0].texts) - {""}) / len(table.codes)),
        default=(None, None),
    )


def _describes(table: HeadedCells, at: int, profile: Profile) -> bool:
    if profile is PC_ORD:
        return table.above[at].upper() == "C"
    heading, telling = table.headings[at], set(profile.described_with.split("|"))
    if heading_key(heading) in profile.described_by.split("|"):
        return True
    own = words(heading)
    return not telling.isdisjoint(own[:1] if is_taxon_name(heading) else own)


def _taxa_in_rows(
    table: HeadedCells, profile: Profile, options: ReadOptions, notes: Notes
) -> tuple[Body, ReadOptions]:
    details = [table.keys[key] for key in profile.taxon_details.split("|") if key in table.keys]
    samples = [at for at in table.used_columns() if at not in details]
    is_word, others = table.vocabulary.is_word, not_taxa(table, profile)
    if others.all():  # Without units, Neotoma's rows cannot be told apart by them.
        others[:] = False
    cells_of_taxa = table.codes[~others]
    mostly_words = 2 * is_word[cells_of_taxa].sum(axis=0) > np.maximum(
        2, (cells_of_taxa > 0).sum(axis=0)
    )
    if text := [at for at in samples if mostly_words[at]]:
        named = listed([table.label(at) for at in text])
        notes.tell(f"These columns hold text, and were not read as samples: {named}.")
        samples = [at for at in samples if at not in text]
    if not samples:
        raise InputError(f"The file is {profile.name}, but has no column for any sample.")
    spell = table.vocabulary.spell
    labels = spell(table.codes[:, table.keys.get("code", details[0])])
    names = [
        name or code for name, code in zip(spell(table.codes[:, details[0]]), labels, strict=True)
    ]
    codes = table.codes[:, samples]
    roles: list[Role | None] = [Role.TEXT if other else None for other in others]
    added: dict[Role, Sequence[str]] = {}
    depths = [table.above[at] for at in samples]
    if profile is TILIA and any(depths) and not any(problem(d, Role.DEPTH) for d in depths):
        added[Role.DEPTH] = depths
    age_type = ""
    claims = {templates.strip("{}"): role for role, templates in profile.roles.items()}
    for row in np.flatnonzero(others).tolist():
        cells, role = spell(codes[row]), claims.get(heading_key(labels[row]))
        ages = {role: cells} if role in AGE_ROLES else {} if role else _three_ages(cells)
        if ages and not ages.keys() & {*added, *roles}:
            age_type = age_type or " ".join(spell(table.codes[row, details]))
            ages = {
                own: [before_present(c, age_type) for c in given] for own, given in ages.items()
            }
            added |= {own: given for own, given in ages.items() if given != cells}
        if role and role not in added:
            roles[row] = role
    headings = [table.headings[at] or table.above[at] or table.label(at) for at in samples]
    body = Body(
        vocabulary=table.vocabulary,
        codes=codes.T,
        rows=[Row(heading) for heading in headings],
        headings=[name or f"Row {at}" for name, at in zip(names, table.row_numbers, strict=True)],
        roles=roles,
    )
    options = replace(options, transpose=True, name_column=details[0] + 1)
    turned = body.with_details(added).transposed()
    return replace(turned, defaults=unit_of([age_type], notes)), options


def _three_ages(cells: Sequence[str]) -> dict[Role, Sequence[str]]:
    parts = [_THREE_AGES.fullmatch(cell or "//") for cell in cells]
    if not all(parts):
        return {}
    ages = {
        role: [part[at] if part and number(part[at]) is not None else "" for part in parts]
        for role, at in ((Role.AGE, 2), (Role.MAX_AGE, 1), (Role.MIN_AGE, 3))
    }
    return {role: given for role, given in ages.items() if any(given)}
