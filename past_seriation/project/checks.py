"""Whether what a project file holds fits together. Later code indexes by it without looking."""

import re
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from past_seriation.data.occurrences import MISSING, PRESENT, Occurrences
from past_seriation.data.sheet import Sheet
from past_seriation.models.classic.fit import ClassicFit
from past_seriation.posterior.ordering import Ordering
from past_seriation.sampling.draws import Draws, RunRecord
from past_seriation.settings import CLASSIC_METHODS

_COLOUR = re.compile(r"(#[0-9a-fA-F]{6})?")


def check_sheet(sheet: Sheet) -> None:
    _check_colours(row.colour for row in sheet.rows)
    for column in sheet.columns:
        fits = len(column) == len(sheet.rows) and _within(column.codes, 0, len(column.texts) - 1)
        _require(fits, f"the cells of the column “{column.name}”")


def check_ordering(ordering: Ordering) -> None:
    n_sites, n_taxa = len(ordering.data.sites), len(ordering.data.taxa)
    _check_data(ordering.data, n_sites, n_taxa)
    _check_draws(ordering.draws, n_sites, n_taxa)
    is_classic = ordering.settings.model in CLASSIC_METHODS
    has_own = (ordering.classic if is_classic else ordering.record) is not None
    has_both = ordering.classic is not None and ordering.record is not None
    _require(has_own and not has_both, "a run's record and its model")
    if ordering.record is not None:
        _check_record(ordering.record, ordering.draws)
    if ordering.classic is not None:
        _check_fit(ordering.classic, n_sites, n_taxa)


def _require(holds: bool, what: str) -> None:
    if not holds:
        raise ValueError(f"{what} do not fit the rest")


def _within(values: NDArray[Any], least: int, most: int) -> bool:
    return not values.size or bool(least <= values.min() and values.max() <= most)


def _shaped(arrays: Iterable[NDArray[Any]], *shape: int) -> bool:
    return all(array.shape == shape for array in arrays)


def _check_colours(colours: Iterable[str]) -> None:
    _require(all(map(_COLOUR.fullmatch, set(colours))), "the row colours")


def _check_data(data: Occurrences, n_sites: int, n_taxa: int) -> None:
    found = data.found
    _require(
        found.size > 0
        and _shaped([found], n_sites, n_taxa)
        and _within(found, MISSING, PRESENT)
        and _shaped([data.counts], int(np.count_nonzero(found == PRESENT))),
        "a run's occurrences",
    )
    _require(
        data.precedes.shape[1:] == (2,) and _within(data.precedes, 0, n_sites - 1),
        "a run's order constraints",
    )
    _require(
        all(len(labels) == n_sites for labels in (data.groups, data.colours, data.symbols))
        and _shaped([data.age, data.max_age, data.min_age], n_sites),
        "a run's groups and ages",
    )
    _check_colours(data.colours)


def _check_draws(draws: Draws, n_sites: int, n_taxa: int) -> None:
    kept = draws.rank.shape[:2]
    per_taxon = [*draws.taxon_values.values(), *draws.taxon_positions.values()]
    curves = draws.incidence
    _require(
        draws.rank.size > 0
        and draws.rank.ndim == 3
        and _shaped([draws.rank, *draws.site_values.values()], *kept, n_sites)
        and _shaped([draws.origination, draws.extinction, *per_taxon], *kept, n_taxa)
        and _shaped(draws.scalars.values(), *kept)
        and (curves is None or curves.shape[:-1] == (*kept, n_taxa)),
        "the sizes of a run's draws",
    )
    _require(
        all((np.sort(chain, axis=1) == np.arange(n_sites)).all() for chain in draws.rank)
        and _within(draws.origination, 0, n_sites)
        and _within(draws.extinction, 0, n_sites),
        "a run's ranks and ranges",
    )


def _check_record(record: RunRecord, draws: Draws) -> None:
    _require(
        len(record.kept_chains) == len(draws.rank)
        and all(0 <= chain < len(record.traces) for chain in record.kept_chains)
        and len(record.states) in (0, len(record.kept_chains))
        and min(record.plan.chains, record.plan.samples, record.plan.thin) > 0
        and "log_likelihood" in draws.scalars,
        "a run's chains",
    )
    n_sites = draws.rank.shape[2]
    _require(
        _shaped(record.rivals, n_sites) and all(_within(r, 0, n_sites - 1) for r in record.rivals),
        "a run's rival orders",
    )
    for trace in record.traces:
        arrays = [trace.iteration, *trace.values.values()]
        _require(_shaped(arrays, trace.iteration.size), "a run's traces")


def _check_fit(fit: ClassicFit, n_sites: int, n_taxa: int) -> None:
    for scores, count in ((fit.site_scores, n_sites), (fit.taxon_scores, n_taxa)):
        _require(scores is None or scores.shape[:-1] == (count,), "a run's scores")
    _require(fit.eigenvalues is None or fit.eigenvalues.ndim == 1, "a run's eigenvalues")
