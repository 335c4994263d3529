"""Long lists with one occurrence per line, such as Paleobiology Database and NOW exports."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from past_seriation.data.cells import problem
from past_seriation.data.names import listed, quoted
from past_seriation.data.pivot import pivot
from past_seriation.data.sheet import LABEL_ROLES, PLACE_ROLES, Column, Role, Sheet, role_of_heading
from past_seriation.errors import InputError
from past_seriation.formats.layout.header import HeadedCells
from past_seriation.formats.layout.headings import (
    claimed_role,
    describes_sites,
    heads_counts,
    heads_sites,
    heads_taxa,
)
from past_seriation.formats.layout.identifications import taxon_names
from past_seriation.formats.layout.matrix import check_thousands
from past_seriation.formats.notes import Notes
from past_seriation.formats.options import ReadOptions

_PBDB_TAXA = ("accepted_name", "identified_name", "genus")
_PBDB_AGES = {"max_ma": Role.MAX_AGE, "min_ma": Role.MIN_AGE}
_NOT_GIVEN = ("\\N", "NULL")


def is_list(table: HeadedCells, options: ReadOptions) -> bool:
    if options.site_column or options.taxon_column or _database_columns(table):
        return True
    if options.transpose is not None or options.name_column is not None:
        return False
    columns = table.used_columns()
    site, taxon = _headed(table, heads_sites), _headed(table, heads_taxa)
    if site is None or taxon is None:
        unheaded = len(columns) in (2, 3) and not any(map(claimed_role, table.headings))
        return unheaded and all(_repeats(table, at) and table.holds_words(at) for at in columns[:2])
    # A matrix may have columns headed Site and Type too, but then it has taxa beside them.
    counts = [
        at
        for at in columns
        if at not in (site, taxon)
        and not table.holds_words(at)
        and not describes_sites(table.headings[at])
        and not claimed_role(table.headings[at])
        and table.codes[:, at].any()
    ]
    unexplained = [at for at in counts if not heads_counts(table.headings[at])]
    return not unexplained or (
        len(unexplained) <= max(2, len(columns) / 3) and _repeats(table, site)
    )


def _repeats(table: HeadedCells, at: int) -> bool:
    return table.variety(at) <= 0.75


def _headed(table: HeadedCells, test: Callable[[str], bool]) -> int | None:
    return next((at for at, heading in enumerate(table.headings) if test(heading)), None)


def _database_columns(table: HeadedCells) -> tuple[int, int] | None:
    """The site and taxon columns of a database export that is known."""
    at = {heading.lower(): index for index, heading in enumerate(table.headings)}
    taxon = next((at[heading] for heading in _PBDB_TAXA if heading in at), None)
    if "collection_no" in at and taxon is not None:
        return at["collection_no"], taxon
    if "lidnum" in at and "genus" in at:
        named = "name" in at and _one_to_one(table, at["name"], at["lidnum"])
        return at["name" if named else "lidnum"], at["genus"]
    return None


def _one_to_one(table: HeadedCells, first: int, second: int) -> bool:
    one, other = table.codes[:, first].astype(np.int64), table.codes[:, second]
    return len(np.unique(one << 32 | other)) == len(np.unique(one)) == len(np.unique(other))


def list_sheet(table: HeadedCells, options: ReadOptions, notes: Notes) -> tuple[Sheet, ReadOptions]:
    """The matrix, and the options with every guess filled in."""
    ignored = {table.find(heading) for heading in options.ignore_columns}
    site, taxon = _site_and_taxon(table, options, notes)
    count = _count_column(table, options, {site, taxon, *ignored}, notes)
    taxa, rank = taxon_names(table, taxon, options, notes)
    sites = _given(table.column(site))
    counts = None if count is None else table.column(count)
    carried = _carried(table, {site, taxon, count, *ignored}, notes)
    sheet = _pivot_identified(sites, taxa, counts, carried, notes)
    check_thousands(sheet.columns[: len(carried)], notes)
    return sheet, replace(
        options,
        site_column=table.label(site),
        taxon_column=table.label(taxon),
        count_column="" if count is None else table.label(count),
        taxon_rank=rank,
    )


def _site_and_taxon(table: HeadedCells, options: ReadOptions, notes: Notes) -> tuple[int, int]:
    known = _database_columns(table)
    site, taxon = known or (_headed(table, heads_sites), _headed(table, heads_taxa))
    site = table.find(options.site_column) if options.site_column else site
    taxon = table.find(options.taxon_column) if options.taxon_column else taxon
    is_guess = site is None or taxon is None or _has_rival(table, options, bool(known))
    spare = (at for at in table.used_columns() if at not in (site, taxon))
    site = next(spare, None) if site is None else site
    taxon = next(spare, None) if taxon is None else taxon
    if site is None or taxon is None or site == taxon:
        raise InputError(
            "A list needs one column for the sites and another for the taxa. The columns are "
            f"{listed(table.labels(), 40)}."
        )
    if not (options.site_column and options.taxon_column):
        (notes.doubt if is_guess else notes.tell)(
            f"The file was read as a list of occurrences, with the sites in "
            f"{quoted(table.label(site))} and the taxa in {quoted(table.label(taxon))}."
        )
    return site, taxon


def _has_rival(table: HeadedCells, options: ReadOptions, is_known: bool) -> bool:
    """Whether another column has as good a claim, as Grave has beside Site."""
    sites = not options.site_column and sum(map(heads_sites, table.headings)) > 1
    taxa = not options.taxon_column and sum(map(heads_taxa, table.headings)) > 1
    return not is_known and (sites or taxa)


def _count_column(
    table: HeadedCells, options: ReadOptions, taken: set[int], notes: Notes
) -> int | None:
    if options.count_column is not None:
        return table.find(options.count_column) if options.count_column else None
    if _database_columns(table):
        return None
    spare = [at for at in table.used_columns() if at not in taken and not table.holds_words(at)]
    headed = [at for at in spare if heads_counts(table.headings[at])]
    unexplained = [
        at
        for at in spare
        if not describes_sites(table.headings[at]) and not claimed_role(table.headings[at])
    ]
    if not headed and len(unexplained) != 1:
        return None
    count = (headed or unexplained)[0]
    (notes.tell if headed else notes.doubt)(
        f"The column {quoted(table.label(count))} was read as the number of finds."
    )
    return count


def _given(column: Column) -> Column:
    return replace(column, texts=tuple("" if text in _NOT_GIVEN else text for text in column.texts))


def _carried(table: HeadedCells, taken: set[int | None], notes: Notes) -> list[Column]:
    """The columns that say something about a site: its ages, group and hard order."""
    carried: dict[Role, Column] = {}
    for at, heading in enumerate(table.headings):
        role = role_of_heading(heading) or _PBDB_AGES.get(heading.lower())
        if role is None or at in taken or role in carried:
            continue
        if role in PLACE_ROLES and any(problem(t, role) for t in table.column(at).texts):
            continue
        if role not in LABEL_ROLES and table.holds_words(at):
            notes.tell(f"The column {quoted(heading)} holds words, and was left out.")
            continue
        carried[role] = replace(_given(table.column(at, role)), name=role.capitalize())
    return list(carried.values())


def _pivot_identified(
    sites: Column, taxa: Column, counts: Column | None, carried: Sequence[Column], notes: Notes
) -> Sheet:
    identified = np.array([bool(text) for text in taxa.texts])[taxa.codes]
    if not identified.any():
        raise InputError(f"No line has a name in {quoted(taxa.name)} at the rank that was chosen.")
    if not identified.all():
        lost = len(np.unique(sites.codes)) - len(np.unique(sites.codes[identified]))
        notes.tell(
            f"Occurrences left out as indeterminate: {np.count_nonzero(~identified):,}."
            + (f" Sites that had no others: {lost:,}." if lost else "")
        )

    def kept(column: Column) -> Column:
        return replace(column, codes=column.codes[identified])

    sheet = pivot(
        kept(sites), kept(taxa), None if counts is None else kept(counts), [*map(kept, carried)]
    )
    notes.warnings += sheet.warnings
    notes.is_clear &= all(sites.texts)  # The lines with no site may mean "as above".
    return sheet
