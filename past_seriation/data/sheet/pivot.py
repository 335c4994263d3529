"""From a long list, one occurrence per line, to a matrix of sites and taxa."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from past_seriation.data.sheet.cells import abundance, number, problem
from past_seriation.data.sheet.codes import CodeKind, code_of
from past_seriation.data.sheet.limits import check_size
from past_seriation.data.sheet.sheet import Column, Role, Row, Sheet
from past_seriation.errors import InputError

_NO_NAME = -1


def pivot(
    sites: Column,
    taxa: Column,
    counts: Column | None = None,
    carried: Sequence[Column] = (),
    are_records: bool = False,
) -> Sheet:
    """A row per site and a column per taxon, in the order in which the list first names them.

    Lines with the same site and taxon are added up, and of codes the highest is kept. Each
    carried column, such as an age, gives a site the first value on its lines. If the lines
    `are_records` and not specimens, any number of them is one presence.
    """
    named = _filled(sites) & _filled(taxa)
    lines = np.flatnonzero(named)
    if not len(lines):
        raise InputError(f"No line has both a site in “{sites.name}” and a taxon in “{taxa.name}”.")
    site_names, site = _numbered(sites, lines)
    taxon_names, taxon = _numbered(taxa, lines)
    check_size(
        len(site_names),
        len(taxon_names),
        f"With sites from “{sites.name}” and taxa from “{taxa.name}”, the list would make",
        "Check that these are the right columns, use genera, or take a smaller region or period.",
    )
    amounts = np.ones(len(lines)) if counts is None else _amounts(counts, sites, taxa, lines)
    pairs, pair = np.unique(taxon * len(site_names) + site, return_inverse=True)
    totals = _totals(pair, amounts).clip(max=1 if are_records else np.inf)
    values, cells = np.unique(totals, return_inverse=True)
    texts = ["?" if np.isnan(value) else f"{value:.15g}" for value in values]
    if counts is not None and any(problem(text, Role.TAXON) for text in counts.texts):
        typed, line = _strongest_codes(counts, lines, pair)
        is_coded = (line != _NO_NAME) & ~(totals > 0)
        cells[is_coded] = len(texts) + line[is_coded]
        texts += typed
    columns = _taxon_columns(taxon_names, len(site_names), pairs, cells, texts)

    warnings = []
    if unnamed := len(named) - len(lines):
        warnings.append(f"Lines left out for naming no site or no taxon: {unnamed:,}.")
    if repeats := len(lines) - len(pairs):
        outcome = "count as one presence" if are_records else "were added up"
        warnings.append(f"Lines that repeat a site and taxon, and {outcome}: {repeats:,}.")
    per_site = [_per_site(column, lines, site, site_names, warnings) for column in carried]
    return Sheet(tuple(map(Row, site_names)), (*per_site, *columns), tuple(warnings))


def _filled(column: Column) -> NDArray[np.bool_]:
    return np.array([bool(text.strip()) for text in column.texts], dtype=bool)[column.codes]


def _numbered(column: Column, lines: NDArray[np.intp]) -> tuple[list[str], NDArray[np.int64]]:
    """The distinct names on these lines in order of appearance, and which one each line has."""
    codes = column.codes[lines]
    used, first = np.unique(codes, return_index=True)
    names: dict[str, int] = {}
    numbers = np.full(len(column.texts), _NO_NAME, np.int64)
    for code in used[np.argsort(first)]:
        numbers[code] = names.setdefault(column.texts[code].strip(), len(names))
    return list(names), numbers[codes]


def _amounts(
    counts: Column, sites: Column, taxa: Column, lines: NDArray[np.intp]
) -> NDArray[np.float64]:
    """Per line, what it adds to its cell. A code adds nothing, since codes cannot be added up."""
    codes = counts.codes[lines]
    values = np.ones(len(counts.texts))
    is_graded = np.array([code_of(text) is not None for text in counts.texts])[codes].mean() > 0.5
    for code in np.unique(codes):
        text = counts.texts[code]
        if not (why := problem(text, Role.TAXON)):
            # A find that is listed but was not counted is still a find.
            values[code] = abundance(text) if text.strip() else 1.0
        elif code_of(text) or (is_graded and number(text) is None):
            values[code] = 0.0
        else:
            line = int(lines[np.argmax(codes == code)])
            raise InputError(
                f"In the column “{counts.name}”, “{text}” for {taxa[line]} at {sites[line]} {why}."
            )
    return values[codes]


def _strongest_codes(
    counts: Column, lines: NDArray[np.intp], pair: NDArray[np.intp]
) -> tuple[list[str], NDArray[np.int64]]:
    """The codes from weakest to strongest, and per pair the strongest on its lines, if any."""

    def strength(text: str) -> tuple[bool, bool, float]:
        kind, level = code_of(text) or (CodeKind.UNKNOWN, 0.0)
        return (
            kind is not CodeKind.ABSENT,
            kind not in (CodeKind.DOUBTFUL, CodeKind.REWORKED),
            level,
        )

    typed = sorted((text for text in counts.texts if problem(text, Role.TAXON)), key=strength)
    places = {text: at for at, text in enumerate(typed)}
    own = np.array([places.get(text, _NO_NAME) for text in counts.texts])[counts.codes[lines]]
    strongest = np.full(pair.max() + 1, _NO_NAME)
    np.maximum.at(strongest, pair, own)
    return typed, strongest


def _totals(pair: NDArray[np.intp], amounts: NDArray[np.float64]) -> NDArray[np.float64]:
    """Per pair: the sum of its amounts, or NaN if one is missing and none is a presence."""
    totals = np.bincount(pair, np.nan_to_num(amounts))
    return np.where((totals == 0) & (np.bincount(pair, np.isnan(amounts)) > 0), np.nan, totals)


def _taxon_columns(
    names: Sequence[str],
    n_sites: int,
    pairs: NDArray[np.int64],
    cells: NDArray[np.intp],
    texts: Sequence[str],
) -> list[Column]:
    """`pairs` is sorted, and holds taxon × n_sites + site. `cells` gives each one's text."""
    starts = np.searchsorted(pairs, np.arange(len(names) + 1) * n_sites)
    columns = []
    for taxon, name in enumerate(names):
        own = slice(starts[taxon], starts[taxon + 1])
        used, which = np.unique(cells[own], return_inverse=True)
        codes = np.zeros(n_sites, np.min_scalar_type(len(used) + 1))
        codes[pairs[own] % n_sites] = which + 1
        columns.append(Column(name, ("0", *(texts[at] for at in used.tolist())), codes))
    return columns


def _per_site(
    column: Column,
    lines: NDArray[np.intp],
    site: NDArray[np.int64],
    site_names: Sequence[str],
    warnings: list[str],
) -> Column:
    given = _filled(column)[lines]
    texts, text = _numbered(column, lines[given])
    having, first = np.unique(site[given], return_index=True)
    chosen = np.full(len(site_names), _NO_NAME)
    chosen[having] = text[first]
    torn = np.unique(site[given][text != chosen[site[given]]])
    if len(torn):
        warnings.append(
            f"Sites with more than one “{column.name}”, of which the first was kept: "
            f"{len(torn):,}, such as “{site_names[torn[0]]}”."
        )
    cells = ("" if code == _NO_NAME else texts[code] for code in chosen)
    return replace(Column.from_cells(column.name, cells, column.role), included=column.included)
