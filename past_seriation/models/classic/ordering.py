"""A classic method's order, in the form that the summaries of draws can serve."""

import threading
from collections.abc import Callable
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from past_seriation.data.finds.connected import connected_groups
from past_seriation.data.names import counted
from past_seriation.data.occurrences import MISSING, PRESENT, Occurrences
from past_seriation.errors import InputError
from past_seriation.models.classic import brower_kile
from past_seriation.models.classic.correspondence import Correspondence, correspondence
from past_seriation.models.classic.spectral import fiedler
from past_seriation.models.single_order import single_order
from past_seriation.posterior.fit.classic_fit import ClassicFit
from past_seriation.posterior.ordering import Ordering
from past_seriation.settings import Settings

Ordination = Callable[[sparse.csr_array], Correspondence]


def order(
    data: Occurrences,
    settings: Settings,
    stop: threading.Event | None = None,
    ordination: Ordination | None = None,
) -> Ordering:
    """The order along an axis of the ordination, or else by the method that the settings name.

    Each connected group of sites is ordered by itself. Scores are NaN outside the largest group.
    """
    rng = np.random.default_rng(settings.seed)
    ordination = correspondence if settings.model == "ca" else ordination
    present = data.found == PRESENT
    table = sparse.csr_array(present).astype(np.float64)
    if settings.method.uses_counts(settings):
        table.data = data.counts.copy()
    constrained = settings.model == "brower-kile" and settings.keep_site_order
    groups = [] if constrained else connected_groups(present)
    # Ties go by lot, since the sheet's order may be the very one under test.
    groups = [rng.permutation(group) for group in groups]
    fits = [_fit_group(table, group, settings, ordination, rng) for group in groups]
    if (
        fits
        and (values := fits[0][1].eigenvalues) is not None
        and settings.value("axis") > len(values)
    ):
        raise InputError(f"This table has only {counted(len(values), 'axis', 'axes')} to order by.")
    placed = [
        group[np.argsort(key, kind="stable")] for group, (key, _) in zip(groups, fits, strict=True)
    ]
    empty = rng.permutation(np.flatnonzero(~present.any(axis=1)))
    rank = np.arange(len(present)) if constrained else np.argsort(np.concatenate([*placed, empty]))

    fit = fits[0][1] if fits else ClassicFit()
    by_taxon = table.T.tocsr()
    if settings.model == "brower-kile":
        tested = by_taxon[present.any(axis=0)]
        sites = np.arange(len(rank)) if constrained else np.flatnonzero(present.any(axis=1))
        test = brower_kile.monte_carlo(tested[:, sites], rank[sites], constrained, rng, stop)
        fit = ClassicFit(statistics=test)
    warnings = _warnings(data, len(groups), 0 if constrained else len(empty))
    if len(data.precedes):
        warnings += (_ignored_constraints(data, rank, constrained),)
    fit = replace(fit, warnings=fit.warnings + warnings)
    return single_order(data, settings, rank, fit, keeps_sheet_order=constrained)


def _fit_group(
    table: sparse.csr_array,
    sites: NDArray[np.intp],
    settings: Settings,
    ordination: Ordination | None,
    rng: np.random.Generator,
) -> tuple[NDArray[np.number], ClassicFit]:
    """A key to sort the group's sites by, and what else the method reports."""
    part, method = table[sites], settings.model
    taxa = rng.permutation(np.unique(part.indices))
    part = part[:, taxa]
    if method == "brower-kile":
        return brower_kile.seriate(part.T.tocsr(), rng), ClassicFit()
    if ordination and len((found := ordination(part)).eigenvalues):
        axis, inertia = min(settings.value("axis"), len(found.eigenvalues)), found.total_inertia
        fit = ClassicFit(
            statistics={} if inertia is None else {"total_inertia": inertia},
            axis=axis,
            eigenvalues=found.eigenvalues,
            site_scores=_spread(found.site_scores, sites, table.shape[0]),
            taxon_scores=_spread(found.taxon_scores, taxa, table.shape[1]),
        )
        return found.site_scores[:, axis - 1].round(10), fit
    if method == "spectral" and part.nnz < np.prod(part.shape):
        value, vector = fiedler(part)
        scores = _spread(vector[:, None], sites, table.shape[0])
        return vector.round(12), ClassicFit(statistics={"fiedler_value": value}, site_scores=scores)
    alike = "The largest group of sites has no differences to order it by; its order is by lot."
    return np.zeros(len(sites)), ClassicFit(warnings=(alike,))


def _spread(scores: NDArray[np.float64], rows: NDArray[np.intp], size: int) -> NDArray[np.float64]:
    whole = np.full((size, scores.shape[1]), np.nan)
    whole[rows] = scores
    return whole


def _warnings(data: Occurrences, n_groups: int, n_empty: int) -> tuple[str, ...]:
    warnings = []
    if n_groups > 1:
        warnings.append(
            "Each unconnected group of sites is ordered by itself, and the groups are listed one "
            "after another by size: that sequence, and each group's direction, mean nothing. Any "
            "scores and eigenvalues are those of the largest group."
        )
    if n_empty:
        warnings.append("Sites with no finds are put at one end, which says nothing of their age.")
    if missing := np.count_nonzero(data.found == MISSING):
        warnings.append(f"This method takes {counted(int(missing), 'missing cell')} as absent.")
    return tuple(warnings)


def _ignored_constraints(data: Occurrences, rank: NDArray[np.intp], kept: bool) -> str:
    forwards = np.count_nonzero(rank[data.precedes[:, 0]] < rank[data.precedes[:, 1]])
    backwards = len(data.precedes) - forwards
    if kept:
        use, broken = "does not use the order constraints", backwards
    else:
        use = "uses the order constraints only to choose the direction of time"
        broken = min(forwards, backwards)
    if len(data.precedes) == 1:
        return f"This method {use}. Its order {'breaks' if broken else 'meets'} the one constraint."
    return (
        f"This method {use}. Its order breaks {broken or 'none'} of the "
        f"{len(data.precedes):,} direct constraints."
    )
