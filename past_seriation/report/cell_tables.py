"""Matrices of a run in its order, and lists of the cells that the model doubts."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from past_seriation.data.occurrences import MISSING
from past_seriation.posterior.fit.taxa import alive, false_one, false_zero, taxon_order
from past_seriation.posterior.order.ranks import pair_order, site_order
from past_seriation.posterior.ordering import Ordering
from past_seriation.report import wording
from past_seriation.report.site_tables import site_names, taxon_names
from past_seriation.report.table import Field, Table, from_matrix

Order = NDArray[np.intp] | None

_MOST_LISTED = 50_000


def pair_order_table(ordering: Ordering) -> Table:
    order = site_order(ordering)
    names = site_names(ordering).reordered(order)
    note = wording.pair_order(ordering)
    values = pair_order(ordering)[np.ix_(order, order)]
    return from_matrix("pair_order", "Pair order", names, names, values, note)


def alive_table(ordering: Ordering) -> Table:
    note = "The probability that the taxon was alive, or the type in use, at the time of the site."
    return _site_by_taxon(ordering, "alive", "Probability alive", alive(ordering), note)


def false_one_matrix(ordering: Ordering) -> Table:
    note = "For each presence, the probability that it lies outside the taxon's range."
    title = "Probability of a false one"
    return _site_by_taxon(ordering, "false_one_matrix", title, false_one(ordering), note)


def data_table(ordering: Ordering, sites: Order = None, taxa: Order = None) -> Table:
    """In the given orders, or else the run's own."""
    note = "1 is present, 0 absent and ? missing."
    found = ordering.data.found
    table = _site_by_taxon(ordering, "reordered", "Reordered data", found, note, sites, taxa)
    return replace(table, fields=(table.fields[0], *map(_mark_missing, table.fields[1:])))


def _mark_missing(field: Field) -> Field:
    found = np.asarray(field.values)
    if MISSING not in found:
        return field
    return replace(field, values=["?" if cell == MISSING else cell for cell in found.tolist()])


def _site_by_taxon(
    ordering: Ordering,
    key: str,
    title: str,
    values: NDArray[np.number],
    note: str,
    sites: Order = None,
    taxa: Order = None,
) -> Table:
    sites = site_order(ordering) if sites is None else sites
    taxa = taxon_order(ordering) if taxa is None else taxa
    rows, columns = site_names(ordering).reordered(sites), taxon_names(ordering).reordered(taxa)
    return from_matrix(key, title, rows, columns, values[np.ix_(sites, taxa)], note)


def false_ones_table(ordering: Ordering) -> Table:
    note = "Presences that may lie outside the taxon's range: misidentified, reworked or intrusive."
    return _doubted(ordering, "false_ones", "Likely false ones", false_one(ordering), 0.01, note)


def false_zeros_table(ordering: Ordering) -> Table:
    note = "Absences where the taxon was probably alive, and was just not found."
    chances = false_zero(ordering)
    return _doubted(ordering, "false_zeros", "Likely false zeros", chances, 0.5, note)


def _doubted(
    ordering: Ordering, key: str, title: str, chance: NDArray[np.float32], least: float, note: str
) -> Table:
    sites, taxa = np.nonzero(chance >= least)
    rank = np.argsort(site_order(ordering))
    listed = np.lexsort((rank[sites], -chance[sites, taxa]))[:_MOST_LISTED]
    note += f" Those with a probability of at least {least} are listed"
    if len(listed) < len(sites):
        note += f", but only the first {len(listed):,} of {len(sites):,}"
    sites, taxa = sites[listed], taxa[listed]
    fields = (
        site_names(ordering).reordered(sites),
        taxon_names(ordering).reordered(taxa),
        Field("probability", "Probability", chance[sites, taxa], 4),
        Field("site_rank", "Site's rank", rank[sites] + 1),
    )
    return Table(key, title, fields, note + ".")
