"""Long lists with one occurrence per line, such as Paleobiology Database and NOW exports."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from past_seriation.data.names import listed, quoted
from past_seriation.data.sheet.cells import number, problem
from past_seriation.data.sheet.codes import code_of
from past_seriation.data.sheet.pivot import pivot
from past_seriation.data.sheet.separators import without_thousands_marks
from past_seriation.data.sheet.sheet import (
    DECIMAL,
    LABEL_ROLES,
    RADIOCARBON_ROLES,
    Column,
    Role,
    Sheet,
)
from past_seriation.data.sheet.values import separator_doubts
from past_seriation.errors import InputError
from past_seriation.formats.layout.header import HeadedCells
from past_seriation.formats.layout.headings import (
    claimed_role,
    describes_sites,
    heading_key,
    heads_counts,
    heads_sites,
    heads_taxa,
    is_taxon_name,
    place_role,
    words,
)
from past_seriation.formats.layout.identifications import taxon_names
from past_seriation.formats.layout.list_details import (
    given,
    list_details,
    one_measure,
    report_pooling,
)
from past_seriation.formats.layout.profiles import Profile
from past_seriation.formats.layout.templates import filled_in, is_given, not_taxa
from past_seriation.formats.notes import Notes
from past_seriation.formats.options import ReadOptions
from past_seriation.words import flag_hint

_ANY_LIST = Profile(name="", signature="")
_MOSTLY = 0.9


def is_list(table: HeadedCells, options: ReadOptions) -> bool:
    if options.site_column or options.taxon_column:
        return True
    if options.transpose is not None or options.name_column is not None:
        return False
    columns = table.used_columns()
    site, taxon = _headed(table, heads_sites), _taxon_column(table)
    if site is None and taxon is not None and table.holds_words(taxon) and _repeats(table, taxon):
        site = table.places[1] if table.places[1] is not None else _likely_site(table, taxon)
    if site is None or taxon is None:
        unheaded = len(columns) in (2, 3) and not any(map(claimed_role, table.headings))
        return unheaded and all(_repeats(table, at) and table.holds_words(at) for at in columns[:2])
    # A matrix may have columns headed Site and Type too, but then it has taxa beside them.
    counts = [
        at
        for at in columns
        if at not in (site, taxon, *table.places)
        and (not table.holds_words(at) or is_taxon_name(table.headings[at]))
        and not describes_sites(table.headings[at])
        and not claimed_role(table.headings[at])
        and table.codes[:, at].any()
    ]
    unexplained = [at for at in counts if not heads_counts(table.headings[at])]
    return not unexplained or (
        len(unexplained) <= max(2, len(columns) / 3) and _repeats(table, site)
    )


def _likely_site(table: HeadedCells, taxon: int) -> int | None:
    """Where taxa repeat beside a column of counts: the column that best tells them apart."""
    free = [
        at for at in table.used_columns() if at != taxon and not heads_counts(table.headings[at])
    ]
    if len(free) + 1 == len(table.used_columns()):
        return None
    return max(
        free,
        key=lambda at: len(table.combinations([at, taxon])[1]) * _repeats(table, at),
        default=None,
    )


def _repeats(table: HeadedCells, at: int) -> bool:
    return table.variety(at) <= 0.75


def _headed(table: HeadedCells, test: Callable[[str], bool]) -> int | None:
    return next((at for at, heading in enumerate(table.headings) if test(heading)), None)


def _taxon_column(table: HeadedCells) -> int | None:
    """A database may give a taxon's number before its name."""
    headed = [at for at, heading in enumerate(table.headings) if heads_taxa(heading)]
    is_number = (words(table.headings[at])[-1] in ("id", "no") for at in headed)
    named = [at for at, numbered in zip(headed, is_number, strict=True) if not numbered]
    return next(iter(named or headed), None)


def _by_level(table: HeadedCells) -> Profile:
    """In a list with no column of sites, each level of each section is one."""
    section, level = table.places
    if level is None or _headed(table, heads_sites) is not None:
        return _ANY_LIST
    fields = {
        at: f"{{{heading_key(table.headings[at])}}}" for at in (section, level) if at is not None
    }
    roles = {} if section is None else {Role.SECTION: fields[section]}
    roles[place_role(table.headings[level]) or Role.DEPTH] = fields[level]
    return replace(_ANY_LIST, sites=" ".join(fields.values()), roles=roles)


def list_sheet(
    table: HeadedCells, profile: Profile | None, options: ReadOptions, notes: Notes
) -> tuple[Sheet, ReadOptions]:
    """The matrix, and the options with every guess filled in."""
    profile = profile or (_ANY_LIST if options.site_column else _by_level(table))
    ignored = {table.find(name) for name in (*options.ignore_columns, *dict(options.roles))}
    sites, site, taxon = _site_and_taxon(table, profile, options, notes)
    kept = _taxon_lines(table, profile, taxon, notes)
    kept &= one_measure(table, sites, taxon, kept, notes)
    table, sites = table.with_lines(kept), replace(sites, codes=sites.codes[kept])
    group = table.find(options.group_column) if options.group_column else None
    count = _count_column(
        table, profile, options, {site, taxon, group, *ignored, *table.places}, notes
    )
    taxa, rank = taxon_names(table, taxon, options, notes)
    counts = _with_absences(table, None if count is None else table.column(count), notes)
    if counts is not None:
        counts = _in_plain_numbers(table, [replace(counts, role=Role.TAXON)], options, notes)[0]
    details, defaults = list_details(table, profile, options, sites, {site, taxon, count}, notes)
    details = _in_plain_numbers(table, details, options, notes)
    sites = given(sites)
    report_pooling(table, sites, taxa, {site, taxon, count, *ignored}, options, notes)
    # A database's lines, and species that became one genus, are records and not specimens.
    are_records = count is None and (bool(profile.taxa) or rank != "as-named")
    sheet = _pivot_identified(sites, taxa, counts, details, are_records, notes)
    sheet = replace(sheet, defaults=(*defaults, (DECIMAL, "point")))
    return sheet, replace(
        options,
        site_column=None if site is None else table.label(site),
        taxon_column=table.label(taxon),
        count_column="" if count is None else table.label(count),
        taxon_rank=rank,
    )


def _site_and_taxon(
    table: HeadedCells, profile: Profile, options: ReadOptions, notes: Notes
) -> tuple[Column, int | None, int]:
    """Each line's site, its column unless several make it up, and the column of the taxa."""
    sites, site = None, None
    if options.site_column:
        site = table.find(options.site_column)
    elif profile.sites:
        sites, site = _declared_sites(table, profile, notes)
    else:
        site = _headed(table, heads_sites)
    taxon = _first_of(table, profile.taxa) if profile.taxa else _taxon_column(table)
    taxon = table.find(options.taxon_column) if options.taxon_column else taxon
    is_guess = not profile.taxa and (
        taxon is None or (site is None and sites is None) or _has_rival(table, options)
    )
    if site is None and sites is None and taxon is not None:
        site = _likely_site(table, taxon)
    spare = (at for at in table.used_columns() if at not in (site, taxon))
    site = next(spare, None) if site is None and sites is None else site
    taxon = next(spare, None) if taxon is None else taxon
    sites = sites if site is None else table.column(site)
    if sites is None or taxon is None or site == taxon:
        raise InputError(
            "A list needs one column for the sites and another for the taxa. The columns are "
            f"{listed(table.labels(), 40)}."
        )
    if not (options.site_column and options.taxon_column):
        (notes.doubt if is_guess else notes.tell)(
            f"The file was read as a list of occurrences, with the sites in "
            f"{quoted(sites.name)} and the taxa in {quoted(table.label(taxon))}."
            + flag_hint("--site-column and --taxon-column choose others")
            * is_guess
        )
    return sites, site, taxon


def _first_of(table: HeadedCells, keys: str) -> int | None:
    """The first of these columns that holds anything, or else the first that is there."""
    places = [table.keys[key] for key in keys.split("|") if key in table.keys]
    return max(places, key=lambda at: bool(table.codes[:, at].any()), default=None)


def _declared_sites(
    table: HeadedCells, profile: Profile, notes: Notes
) -> tuple[Column, int | None]:
    choices = [pair for pair in filled_in(table, profile.sites) if is_given(pair[0]).any()]
    if identity := next(filled_in(table, profile.identity), None):
        choices = [pair for pair in choices if _one_to_one(pair[0], identity[0])] or [identity]
    if not choices and (headed := _headed(table, heads_sites)) is not None:
        choices = [(table.column(headed), headed)]
    if not choices:
        raise InputError(f"The file is {profile.name}, but names no sites. {profile.advice}")
    sites, site = max(choices, key=lambda pair: min(_MOSTLY, is_given(pair[0]).mean()))
    rivals = [c.name for c, at in choices if at not in (None, site) and not _one_to_one(c, sites)]
    if rivals:
        notes.doubt(f"The sites could also be those of {listed(rivals)}, which differ from these.")
    return sites, site


def _one_to_one(first: Column, second: Column) -> bool:
    one, other = first.codes.astype(np.int64), second.codes
    return len(np.unique(one << 32 | other)) == len(np.unique(one)) == len(np.unique(other))


def _has_rival(table: HeadedCells, options: ReadOptions) -> bool:
    """Whether another column has as good a claim, as Grave has beside Site."""
    sites = not options.site_column and sum(map(heads_sites, table.headings)) > 1
    return sites or (not options.taxon_column and sum(map(heads_taxa, table.headings)) > 1)


def _taxon_lines(
    table: HeadedCells, profile: Profile, taxon: int, notes: Notes
) -> NDArray[np.bool_]:
    others = not_taxa(table, profile)
    if others.all():
        raise InputError(f"The file is {profile.name}, but of measurements, not of taxa.")
    if others.any():
        names = table.vocabulary.spell(np.unique(table.codes[others, taxon]))
        notes.tell(
            f"These are laboratory measurements, and were not read as taxa: {listed(names)}."
        )
    return ~others


def _count_column(
    table: HeadedCells, profile: Profile, options: ReadOptions, taken: set[int | None], notes: Notes
) -> int | None:
    if options.count_column is not None:
        return table.find(options.count_column) if options.count_column else None
    if profile.taxa:
        count = _first_of(table, profile.counts)
        if count is None or count in taken or not table.codes[:, count].any():
            return None
        texts = table.column(count).texts
        odd = [text for text in texts if problem(text, Role.TAXON) and not code_of(text)]
        if odd and not table.holds_grades(count):
            notes.doubt(
                f"The column {quoted(table.label(count))} holds {listed(odd, 3)}, so each line was "
                "read as one find."
            )
            return None
        notes.tell(f"The column {quoted(table.label(count))} was read as the number of finds.")
        return count
    free = [at for at in table.used_columns() if at not in taken]
    spare = [at for at in free if not table.holds_words(at)]
    graded = [at for at in free if heads_counts(table.headings[at]) and table.holds_grades(at)]
    headed = [at for at in spare if heads_counts(table.headings[at])] or graded
    unexplained = [
        at
        for at in spare
        if not any(test(table.headings[at]) for test in (describes_sites, claimed_role, heads_taxa))
    ]
    if not headed and len(unexplained) != 1:
        return None
    count = (headed or unexplained)[0]
    (notes.tell if headed else notes.doubt)(
        f"The column {quoted(table.label(count))} was read as the number of finds."
    )
    return count


def _with_absences(table: HeadedCells, counts: Column | None, notes: Notes) -> Column | None:
    """Darwin Core lists what was looked for and not found too, and marks it ABSENT."""
    if "occurrencestatus" not in table.keys:
        return counts
    status = table.column(table.keys["occurrencestatus"])
    absent = np.array([text.lower().endswith("absent") for text in status.texts])[status.codes]
    if not absent.any():
        return counts
    notes.tell(f"Lines marked as absent, which are no finds: {np.count_nonzero(absent):,}.")
    counts = counts or Column(status.name, ("",), np.zeros(len(absent), np.uint8))
    codes = np.where(absent, len(counts.texts), counts.codes.astype(np.uint32))
    return replace(counts, texts=(*counts.texts, "0"), codes=codes)


def _in_plain_numbers(
    table: HeadedCells, columns: Sequence[Column], options: ReadOptions, notes: Notes
) -> list[Column]:
    """With a decimal point, since the pivot writes its sums so."""
    if not any(
        "," in text or "." in text for c in columns if c.role not in LABEL_ROLES for text in c.texts
    ):
        return list(columns)
    # The list's other numbers may show which mark is the decimal one.
    names = {column.name for column in columns}
    others = (at for at in table.used_columns() if table.label(at) not in names)
    every = [
        *columns,
        *(table.column(at, Role.HEIGHT) for at in others if not table.holds_words(at)),
    ]
    for doubt in separator_doubts(every, options.decimal or "", len(columns)):
        notes.doubt(doubt)
    plain = without_thousands_marks(every, options.decimal or "")[: len(columns)]
    return [
        one
        if one.role in (*LABEL_ROLES, *RADIOCARBON_ROLES)
        else replace(
            one,
            texts=tuple(
                t if "," not in t or number(t) is None else f"{number(t):.15g}" for t in one.texts
            ),
        )
        for one in plain
    ]


def _pivot_identified(
    sites: Column,
    taxa: Column,
    counts: Column | None,
    carried: Sequence[Column],
    are_records: bool,
    notes: Notes,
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
        kept(sites),
        kept(taxa),
        None if counts is None else kept(counts),
        [*map(kept, carried)],
        are_records,
    )
    notes.warnings += sheet.warnings
    notes.is_clear &= all(sites.texts)  # The lines with no site may mean "as above".
    return sheet
