"""From a table's body to a sheet with sites in rows and a role for each column."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate

import numpy as np
from numpy.typing import NDArray

from past_seriation.data.dates.units import split_unit
from past_seriation.data.names import listed, quoted, repeated
from past_seriation.data.sheet.cells import number
from past_seriation.data.sheet.codes import code_of
from past_seriation.data.sheet.legend import SPELLINGS
from past_seriation.data.sheet.limits import check_size
from past_seriation.data.sheet.separators import without_thousands_marks
from past_seriation.data.sheet.sheet import Column, Role, Sheet, role_of_heading
from past_seriation.errors import InputError
from past_seriation.formats.grid import tidied
from past_seriation.formats.layout.block_rules import Block, restated
from past_seriation.formats.layout.body import Body, kept_apart
from past_seriation.formats.layout.columns import column_facts, is_described
from past_seriation.formats.layout.findings import report, role_of
from past_seriation.formats.layout.headings import claimed_role, is_statistic, is_total, place_role
from past_seriation.formats.layout.roles import find_roles
from past_seriation.formats.layout.sums import totals_among
from past_seriation.formats.notes import Notes
from past_seriation.formats.options import ReadOptions
from past_seriation.formats.progress import ProgressMonitor

#: PAST's types that no role stands for.
_KEPT_TYPES = ("Ordinal", "Nominal", "Binary")
_FULL_SHARE, _FEWEST_SUMMARISED = 0.8, 3
_TOO_WIDE = "Check that the taxa really are in rows."


def matrix_sheet(
    body: Body,
    in_file: Sequence[str],
    options: ReadOptions,
    notes: Notes,
    progress: ProgressMonitor,
) -> Sheet:
    """`options.transpose` is settled by now. `in_file` are all the headings that the file has."""
    known = {body.corner, *body.headings, *in_file}
    corner, level = body.corner, place_role(body.corner) or claimed_role(body.corner)
    if options.transpose:
        body = _sites_only(body, options, notes).transposed()
        check_size(len(body.rows), len(body.headings), "Transposed, the table has", _TOO_WIDE)
    body = _with_levels(body, level, corner)
    body = replace(body, codes=np.asfortranarray(body.codes))
    headings = kept_apart(body.headings, "column", notes)
    names = kept_apart([row.name for row in body.rows], "site", notes)
    chosen = _chosen_roles(body, headings, options, known)
    if Role.GROUP in chosen.values():  # The user's choice outranks a column headed Group.
        chosen = {
            at: Role.TEXT for at, h in enumerate(headings) if claimed_role(h) is Role.GROUP
        } | chosen
    sites = np.array([not is_total(name) for name in names])
    sites &= ~_subheadings(body, names)
    sites &= ~_statistics(body, sites, names, notes)
    typed = [
        body.column(at) for at in progress.part(0, 0.5).over(range(len(headings)), len(headings))
    ]
    plain = _as_read(body, typed, options)
    findings = find_roles(plain, chosen, sites, progress.part(0.5, 1))
    report(findings, headings, notes)
    roles = [role_of(findings.get(at)) for at in range(len(headings))]
    sites = _without_totals(plain, roles, sites, names, notes)
    rows = tuple(
        replace(row, name=name, included=bool(is_site))
        for row, name, is_site in zip(body.rows, names, sites, strict=True)
    )
    types = [kind if kind in _KEPT_TYPES else "" for kind in body.types] or [""] * len(typed)
    columns = [
        replace(column, name=heading, role=role, past_type=kind)
        for column, heading, role, kind in zip(typed, headings, roles, types, strict=True)
    ]
    columns = [_filled_down(c, notes) if c.role is Role.SECTION else c for c in columns]
    return Sheet(rows, tuple(columns))


def _as_read(body: Body, typed: Sequence[Column], options: ReadOptions) -> Body:
    """With its numbers and the user's codes as a run will read them, for the rules to judge."""
    claimed = [replace(c, role=role_of_heading(c.name) or Role.TAXON) for c in typed]
    columns = without_thousands_marks(claimed, options.decimal or "")
    changed = {at: column for at, column in enumerate(columns) if column is not claimed[at]}
    codes = {code: SPELLINGS.get(meaning, meaning) for code, meaning in options.codes}
    # Other codes tell the rules that a column is graded, and so they stay.
    codes = {code: text for code, text in codes.items() if not code_of(code)}
    for at, column in enumerate(columns if codes else ()):
        if not codes.keys().isdisjoint(column.texts):
            changed[at] = replace(column, texts=tuple(codes.get(t, t) for t in column.texts))
    return body.respelt(changed)


def _filled_down(column: Column, notes: Notes) -> Column:
    """A section's name that stands only at its first sample holds down to the next."""
    cells = column.cells()
    if (
        not cells[0]
        or 2 * sum(map(bool, cells)) > len(cells)
        or len(repeated([*filter(None, cells)]))
    ):
        return column
    notes.doubt(f"Each name in {quoted(column.name)} was taken to hold down to the next.")
    return Column.from_cells(column.name, accumulate(cells, lambda a, b: b or a), column.role)


def _with_levels(body: Body, role: Role | None, corner: str) -> Body:
    """Samples that are named by their depths, heights or ages get a column of them too."""
    if (
        not (role in (Role.DEPTH, Role.HEIGHT) or (role is Role.AGE and split_unit(corner)[1]))
        or body.types
        or role in map(role_of_heading, body.headings)
    ):
        return body
    levels = [row.name if number(row.name) is not None else "" for row in body.rows]
    is_level = role not in body.roles and sum(map(bool, levels)) > _FULL_SHARE * len(levels)
    if not (is_level and role):
        return body
    body = body.with_details({role: levels})
    # An age keeps the heading that gives its unit.
    return replace(body, headings=[corner, *body.headings[1:]]) if role is Role.AGE else body


def _sites_only(body: Body, options: ReadOptions, notes: Notes) -> Body:
    """With taxa in rows, a column such as Family describes the taxa and has no place in a sheet."""
    taxa = np.array([claimed_role(row.name) is None for row in body.rows])
    lettered = sum(len(heading) == 1 for heading in body.headings) > 3
    facts = column_facts(body, taxa)
    repeats = {one.column for one in restated(Block(body, facts, taxa, [*range(len(facts))]))}
    guessed = [
        column.heading not in (*options.keep_columns, *options.ignore_columns)
        and not (body.row_roles or is_total(column.heading))
        and (
            at in repeats
            or column.is_text
            or is_described(column, lettered)
            or claimed_role(column.heading)
        )
        for at, column in enumerate(facts)
    ]
    if dropped := [heading for heading, drop in zip(body.headings, guessed, strict=True) if drop]:
        notes.questioned += dropped
        notes.doubt(f"These columns of the file seem not to be sites: {listed(dropped, 200)}.")
    # A name that is both a row's and a column's means the taxon.
    ignored = set(options.ignore_columns) - {row.name for row in body.rows}
    kept = [not (drop or h in ignored) for h, drop in zip(body.headings, guessed, strict=True)]
    if not any(kept):
        raise InputError("With the taxa in rows, no column of the file holds a site's finds.")
    return body.with_columns(kept)


def _chosen_roles(
    body: Body, headings: Sequence[str], options: ReadOptions, elsewhere: set[str]
) -> dict[int, Role]:
    """`elsewhere` holds headings of the file that are rightly named but are no sheet column."""
    chosen: dict[int, Role] = {}
    for names, role in (
        (options.keep_columns, Role.TAXON),
        (options.ignore_columns, Role.TEXT),
        ((options.group_column,) if options.group_column else (), Role.GROUP),
        *(((name,), Role(role)) for name, role in options.roles),
    ):
        for name in map(tidied, names):
            found = [at for at, heading in enumerate(headings) if heading == name]
            elsewhere = elsewhere if role in (Role.TAXON, Role.TEXT) else set()
            if not found and name not in elsewhere:
                folded = name.casefold()
                found = [at for at, heading in enumerate(headings) if heading.casefold() == folded]
                if not found and folded not in map(str.casefold, elsewhere):
                    raise InputError(
                        f"There is no column {quoted(name)}. The columns are "
                        f"{listed(body.headings, 40)}."
                    )
            chosen |= dict.fromkeys(found, role)
    return chosen


def _subheadings(body: Body, names: Sequence[str]) -> NDArray[np.bool_]:
    """Rows such as `189-1168A-` that hold nothing, and only begin the names under them."""
    return np.array(
        [name.endswith(("-", ":")) and not body.codes[at].any() for at, name in enumerate(names)]
    )


def _statistics(
    body: Body, sites: NDArray[np.bool_], names: Sequence[str], notes: Notes
) -> NDArray[np.bool_]:
    """The rows named like `Mean` that, unlike a site, have a value for nearly every taxon."""
    named = sites & np.array([is_statistic(name) for name in names])
    if not named.any():
        return named
    values = body.vocabulary.values
    positive = (values > 0)[body.codes]
    others = positive[sites & ~named]
    found = others.any(axis=0)
    is_full = positive[:, found].sum(axis=1) >= _FULL_SHARE * found.sum()
    beyond_presence = ((values > 0) & (values != 1))[body.codes[:, found]].any(axis=1)
    is_large_enough = min(len(others), int(found.sum())) >= _FEWEST_SUMMARISED
    statistics = named & is_full & beyond_presence & is_large_enough
    if kept := [names[at] for at in np.flatnonzero(named & ~statistics).tolist()]:
        notes.doubt(
            f"These rows were read as sites, but are named like statistics: {listed(kept)}."
        )
    return statistics


def _without_totals(
    body: Body, roles: Sequence[Role], sites: NDArray[np.bool_], names: Sequence[str], notes: Notes
) -> NDArray[np.bool_]:
    """The rows that are sites, given those whose names do not say `Total` or `Mean`."""
    sites = sites.copy()
    candidates = np.flatnonzero(sites)
    taxa = np.array([role is Role.TAXON for role in roles])
    if len(candidates) >= 4:
        lines = np.ascontiguousarray(body.codes[:, taxa][candidates])
        sites[candidates[totals_among(lines, body.vocabulary.values)]] = False
    if not sites.all():
        totals = [names[at] for at in np.flatnonzero(~sites).tolist()]
        notes.tell(
            "These rows look like totals, statistics or headings, and are not used as sites: "
            f"{listed(totals)}."
        )
    return sites
