"""Where new sites fall in a finished order. Nothing in that order moves."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.special import ndtri, softmax

from past_seriation.posterior.chronology.profiles import (
    Floats,
    amounts_of,
    own_fit,
    profiles,
    some_ranks,
    weighted,
)
from past_seriation.posterior.fit.classic_fit import ClassicFit
from past_seriation.posterior.ordering import Ordering, derived

DRAWS = 200
_FEW_TAXA = 3
#: A site fits nowhere if it fits worse than all but this share of the run's own.
_WORST_SHARE = 0.01
#: It may lie beyond an end if it is in this outermost share of the order, more likely than not.
_END_SHARE = 0.03


class Placed(NamedTuple):
    #: Draw × site: a position from 0 among the run's sites. NaN if it has none of the run's taxa.
    position: Floats
    #: Per site: the mean of that; how many of its taxa the run knows; and what to beware of.
    mean: Floats
    known: NDArray[np.intp]
    notes: list[str]
    #: Under correspondence analysis, site × axis: its scores as a supplementary row.
    scores: Floats | None


@derived
def placed(ordering: Ordering) -> Placed:
    new, model, n_sites = ordering.new_sites, profiles(ordering), len(ordering.items)
    assert new is not None
    is_missing, was_found = np.isnan(new.amounts), model.finds.sum(axis=0) > 0
    amounts = sparse.csr_array(np.nan_to_num(new.amounts) * was_found, dtype=np.float64)
    if not np.ptp(amounts_of(ordering).data):
        amounts.data[:] = 1
    finds, known = weighted(amounts, model.power), np.diff(amounts.indptr)
    # The taxa that were not looked for take no share of a site's finds.
    looked_for = (1 - sparse.csr_array(is_missing) @ model.shares).clip(min=1e-12)
    fit = finds @ np.log(model.shares) - known[:, None] * np.log(looked_for)
    chance = softmax(model.sharpness * fit, axis=1)
    position = _drawn(chance, some_ranks(ordering))
    position[:, known == 0] = np.nan
    own_count = np.diff(model.finds.indptr)
    usual = (own_fit(ordering).max(axis=1) / np.maximum(own_count, 1))[own_count > 0]
    best = fit.max(axis=1) / np.maximum(known, 1)
    gain = (fit.max(axis=1) - finds @ np.log(model.shares.mean(axis=1))) / np.maximum(known, 1)
    fits_nowhere = (best < np.quantile(usual, _WORST_SHARE)) & (gain < np.log(2))
    end = max(1, round(_END_SHARE * chance.shape[1]))
    is_at_end = np.maximum(chance[:, :end].sum(axis=1), chance[:, -end:].sum(axis=1)) > 0.5
    remarks = (
        (known == 0, "none of its taxa is known to the run"),
        (
            (known > 0) & ((known < _FEW_TAXA) | (known < new.unknown)),
            "the run knows few of its taxa",
        ),
        ((known > 0) & fits_nowhere, "it fits nowhere"),
        ((known > 0) & is_at_end, "it may lie beyond an end"),
    )
    notes = ["; ".join(text for which, text in remarks if which[at]) for at in range(len(known))]
    mean = np.where(known > 0, (chance @ (np.arange(fit.shape[1]) + 0.5)), np.nan)
    mean = (mean * n_sites / fit.shape[1] - 0.5).clip(0, n_sites - 1)
    return Placed(position, mean, known, notes, _supplementary(ordering, amounts))


def _drawn(chance: Floats, rank: NDArray[np.intp]) -> Floats:
    """The averages hide how far a whole stretch of the order may shift, so that is added."""
    rng, n_sites, (count, n_steps) = np.random.default_rng(0), rank.shape[1], chance.shape
    shares = (rng.permutation(DRAWS) + 0.5) / DRAWS
    edges = np.linspace(-0.5, n_sites - 0.5, n_steps + 1)
    below = np.column_stack([np.zeros(count), chance.cumsum(axis=1)])
    position = np.transpose([np.interp(shares, own, edges) for own in below])
    order = rank.mean(axis=0).argsort()
    spread = np.interp(position, np.arange(n_sites), rank.std(axis=0)[order])
    noise = ndtri((rng.permutation(DRAWS) + 0.5) / DRAWS)[:, None]
    return rng.permuted(position + 0.5 * spread * noise, axis=0).clip(0, n_sites - 1)


def _supplementary(ordering: Ordering, amounts: sparse.csr_array) -> Floats | None:
    """The transition formula: the mean of its taxa's standard coordinates."""
    fit = ordering.get(ClassicFit)
    if not fit or fit.taxon_scores is None or "total_inertia" not in fit.statistics:
        return None
    assert fit.eigenvalues is not None
    total = amounts @ np.isfinite(fit.taxon_scores[:, 0])
    sums = amounts @ np.nan_to_num(fit.taxon_scores) / np.sqrt(fit.eigenvalues)
    return np.asarray(sums / np.where(total > 0, total, np.nan)[:, None])


@derived
def own_positions(ordering: Ordering) -> Floats:
    """Draw × site. For a method with no doubt, each site as the others would place it."""
    rank = some_ranks(ordering)
    if ordering.has_uncertainty:
        return rank.astype(np.float64)
    return _drawn(softmax(profiles(ordering).sharpness * own_fit(ordering), axis=1), rank)
