"""The catalogue of a run's tables. Listing them is instant; each is built when it is asked for."""

from collections.abc import Callable
from dataclasses import dataclass

from past_seriation.posterior.ages import has_dates
from past_seriation.posterior.ordering import Ordering
from past_seriation.posterior.unvisited import unvisited
from past_seriation.report import cell_tables, run_tables, site_tables
from past_seriation.report.table import Table


def _always(_: Ordering) -> bool:
    return True


def _sampled(ordering: Ordering) -> bool:
    return ordering.has_uncertainty


def _has_axes(ordering: Ordering) -> bool:
    return ordering.classic is not None and ordering.classic.eigenvalues is not None


def _has_rival(ordering: Ordering) -> bool:
    return unvisited(ordering) is not None


def _dated(ordering: Ordering) -> bool:
    return has_dates(ordering.data)


def _filtered(ordering: Ordering) -> bool:
    return bool(ordering.data.dropped_sites or ordering.data.dropped_taxa)


def _has_pairs(ordering: Ordering) -> bool:
    return bool(ordering.settings.constraints)


@dataclass(frozen=True)
class TableEntry:
    key: str
    title: str
    build: Callable[[Ordering], Table]
    applies: Callable[[Ordering], bool] = _always
    is_matrix: bool = False


CATALOGUE = (
    TableEntry("summary", "Summary", run_tables.summary_table),
    TableEntry("sites", "Sites", site_tables.sites_table),
    TableEntry("taxa", "Taxa", site_tables.taxa_table),
    TableEntry("false_ones", "Likely false ones", cell_tables.false_ones_table, _sampled),
    TableEntry("false_zeros", "Likely false zeros", cell_tables.false_zeros_table, _sampled),
    TableEntry("ages", "Ages", site_tables.ages_table, _dated),
    TableEntry("site_misfit", "Worst-fitting sites", site_tables.site_misfit_table),
    TableEntry("taxon_misfit", "Worst-fitting taxa", site_tables.taxon_misfit_table),
    TableEntry("eigenvalues", "Eigenvalues", run_tables.eigenvalues_table, _has_axes),
    TableEntry("modes", "Modes", run_tables.modes_table, _sampled),
    TableEntry("mode_ranks", "Ranks in each mode", run_tables.mode_ranks_table, _sampled),
    TableEntry("unvisited", "Unvisited rival", site_tables.unvisited_table, _has_rival),
    TableEntry("convergence", "Convergence", run_tables.convergence_table, _sampled),
    TableEntry("chains", "Chains", run_tables.chains_table, _sampled),
    TableEntry("pair_order", "Pair order", cell_tables.pair_order_table, _sampled, True),
    TableEntry("reordered", "Reordered data", cell_tables.data_table, _always, True),
    TableEntry("alive", "Probability alive", cell_tables.alive_table, _sampled, True),
    TableEntry(
        "false_one_matrix",
        "Probability of a false one",
        cell_tables.false_one_matrix,
        _sampled,
        True,
    ),
    TableEntry("dropped", "Dropped by the filters", run_tables.dropped_table, _filtered),
    TableEntry("pairs", "Older-younger pairs", run_tables.pairs_table, _has_pairs),
    TableEntry("settings", "Settings", run_tables.settings_table),
)


def available(ordering: Ordering) -> tuple[TableEntry, ...]:
    return tuple(entry for entry in CATALOGUE if entry.applies(ordering))


def build(ordering: Ordering, key: str) -> Table:
    return {entry.key: entry for entry in CATALOGUE}[key].build(ordering)
