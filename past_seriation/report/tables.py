"""The catalogue of a run's tables. Listing them is instant; each is built when it is asked for."""

from collections.abc import Callable
from dataclasses import dataclass

from past_seriation.posterior.ages import has_dates
from past_seriation.posterior.seriation import Seriation
from past_seriation.posterior.unvisited import unvisited
from past_seriation.report import cell_tables, run_tables, site_tables
from past_seriation.report.table import Table


def _always(_: Seriation) -> bool:
    return True


def _sampled(seriation: Seriation) -> bool:
    return seriation.has_uncertainty


def _has_axes(seriation: Seriation) -> bool:
    return seriation.classic is not None and seriation.classic.eigenvalues is not None


def _has_rival(seriation: Seriation) -> bool:
    return unvisited(seriation) is not None


def _dated(seriation: Seriation) -> bool:
    return has_dates(seriation.data)


def _filtered(seriation: Seriation) -> bool:
    return bool(seriation.data.dropped_sites or seriation.data.dropped_taxa)


def _has_pairs(seriation: Seriation) -> bool:
    return bool(seriation.settings.constraints)


@dataclass(frozen=True)
class Entry:
    key: str
    title: str
    build: Callable[[Seriation], Table]
    applies: Callable[[Seriation], bool] = _always
    is_matrix: bool = False


CATALOGUE = (
    Entry("summary", "Summary", run_tables.summary_table),
    Entry("sites", "Sites", site_tables.sites_table),
    Entry("taxa", "Taxa", site_tables.taxa_table),
    Entry("false_ones", "Likely false ones", cell_tables.false_ones_table, _sampled),
    Entry("false_zeros", "Likely false zeros", cell_tables.false_zeros_table, _sampled),
    Entry("ages", "Ages", site_tables.ages_table, _dated),
    Entry("site_misfit", "Worst-fitting sites", site_tables.site_misfit_table),
    Entry("taxon_misfit", "Worst-fitting taxa", site_tables.taxon_misfit_table),
    Entry("eigenvalues", "Eigenvalues", run_tables.eigenvalues_table, _has_axes),
    Entry("modes", "Modes", run_tables.modes_table, _sampled),
    Entry("mode_ranks", "Ranks in each mode", run_tables.mode_ranks_table, _sampled),
    Entry("unvisited", "Unvisited rival", site_tables.unvisited_table, _has_rival),
    Entry("convergence", "Convergence", run_tables.convergence_table, _sampled),
    Entry("chains", "Chains", run_tables.chains_table, _sampled),
    Entry("pair_order", "Pair order", cell_tables.pair_order_table, _sampled, True),
    Entry("reordered", "Reordered data", cell_tables.data_table, _always, True),
    Entry("alive", "Probability alive", cell_tables.alive_table, _sampled, True),
    Entry(
        "false_one_matrix",
        "Probability of a false one",
        cell_tables.false_one_matrix,
        _sampled,
        True,
    ),
    Entry("dropped", "Dropped by the filters", run_tables.dropped_table, _filtered),
    Entry("pairs", "Older-younger pairs", run_tables.pairs_table, _has_pairs),
    Entry("settings", "Settings", run_tables.settings_table),
)


def available(seriation: Seriation) -> tuple[Entry, ...]:
    return tuple(entry for entry in CATALOGUE if entry.applies(seriation))


def build(seriation: Seriation, key: str) -> Table:
    return {entry.key: entry for entry in CATALOGUE}[key].build(seriation)
