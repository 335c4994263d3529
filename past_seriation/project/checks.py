"""Whether what a project file holds fits together. Later code indexes by it without looking."""

import re
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from past_seriation.data.occurrences import MISSING, PRESENT, Occurrences
from past_seriation.data.sheet.sheet import Sheet
from past_seriation.posterior.ordering import Items, Ordering
from past_seriation.sampling.draws import Draws

_COLOUR = re.compile(r"(#[0-9a-fA-F]{6})?")


def check_sheet(sheet: Sheet) -> None:
    _check_colours(row.colour for row in sheet.rows)
    for column in sheet.columns:
        fits = len(column) == len(sheet.rows) and _within(column.codes, 0, len(column.texts) - 1)
        _require(fits, f"the cells of the column “{column.name}”")


def check_ordering(ordering: Ordering) -> None:
    method, kinds = ordering.method, [type(part) for part in ordering.all_parts()]
    _require(
        len(set(kinds)) == len(kinds)
        and {method.takes.part, *method.parts} <= set(kinds) <= set(method.all_parts),
        "a run's parts and its model",
    )
    _check_items(ordering.items)
    _require(
        all(len(cells) == len(ordering.items) for cells in ordering.details.values()),
        "a run's other columns",
    )
    _check_draws(ordering.draws, len(ordering.items))
    if ordering.estimate is not None:
        places = np.arange(len(ordering.items))
        _require(np.array_equal(np.sort(ordering.estimate), places), "a run's ranks")
    if data := ordering.get(Occurrences):
        _require(data.sites == ordering.items.names, "a run's sites")
        _check_data(data, len(data.sites), len(data.taxa))
    if new := ordering.new_sites:
        shape = len(new.names), len(data.taxa) if data else -1
        _require(_shaped([new.amounts], *shape) and _shaped([new.unknown], shape[0]), "new sites")
    for part in ordering.all_parts():
        _require(part.fits(ordering), f"the sizes or values of a run's {part.key}")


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
        and _shaped([data.age, data.max_age, data.min_age], n_sites)
        and (data.age_error is None or _shaped([data.age_error], n_sites))
        and (data.radiocarbon is None or data.radiocarbon.fits(n_sites)),
        "a run's groups and ages",
    )
    _check_colours(data.colours)


def _check_items(items: Items) -> None:
    _require(
        all(len(labels) == len(items) for labels in (items.groups, items.colours, items.symbols))
        and items.precedes.shape[1:] == (2,)
        and _within(items.precedes, 0, len(items) - 1)
        # The noun names a file of the results.
        and items.noun.isalpha(),
        "a run's items",
    )
    _check_colours(items.colours)


def _check_draws(draws: Draws, n_items: int) -> None:
    kept = draws.rank.shape[:2]
    _require(
        draws.rank.size > 0
        and draws.rank.ndim == 3
        and _shaped([draws.rank, *draws.site_values.values()], *kept, n_items)
        and _shaped(draws.scalars.values(), *kept),
        "the sizes of a run's draws",
    )
    _require(
        all((np.sort(chain, axis=1) == np.arange(n_items)).all() for chain in draws.rank),
        "a run's ranks",
    )
