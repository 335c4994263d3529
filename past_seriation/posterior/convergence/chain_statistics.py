"""Rank-normalised split R-hat and bulk effective sample size (Vehtari and others, 2021).

Each function takes chain × draw × quantity and treats all quantities at once, since there is one
per site. Tests hold them to ArviZ's values.
"""

import numpy as np
from numpy.typing import NDArray
from scipy import fft, special

from past_seriation.sampling.ties import doubled_ranks

#: With fewer draws per chain, a half chain has no variance to speak of.
LEAST_DRAWS = 8
_QUANTITIES_AT_ONCE = 256


def r_hat_and_ess(values: NDArray[np.number]) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """Both are NaN if the chains are too short. A constant has R-hat 1 and the full sample size."""
    n_chains, n_draws, n_quantities = values.shape
    r_hat, ess = np.full((2, n_quantities), np.nan)
    if n_draws < LEAST_DRAWS:
        return r_hat, ess
    half = n_draws // 2
    for first in range(0, n_quantities, _QUANTITIES_AT_ONCE):
        some = slice(first, first + _QUANTITIES_AT_ONCE)
        halves = np.concatenate([values[:, :half, some], values[:, -half:, some]])
        kind: type = np.int32 if np.can_cast(values.dtype, np.int32) else np.float64
        halves = np.moveaxis(halves, 2, 0).reshape(-1, 2 * n_chains * half).astype(kind, order="C")
        # Doubling keeps integers whole, and they are quicker to rank.
        folded = np.abs(2 * halves - (2 * np.median(halves, axis=1, keepdims=True)).astype(kind))
        bulk, tail = (_normal_scores(v).reshape(len(v), -1, half) for v in (halves, folded))
        r_hat[some], ess[some] = np.maximum(_r_hat(bulk), _r_hat(tail)), _ess(bulk)
    return r_hat, ess


def _normal_scores(values: NDArray[np.number]) -> NDArray[np.float64]:
    count = values.shape[1]
    score_of_double_rank = special.ndtri(
        (np.arange(2, 2 * count + 1) / 2 - 3 / 8) / (count + 1 / 4)
    )
    return score_of_double_rank.take(doubled_ranks(values))


def _variances(scores: NDArray[np.float64]) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """Within the half chains, and over all of them."""
    length = scores.shape[2]
    within = scores.var(axis=2, ddof=1).mean(axis=1)
    return within, within * (length - 1) / length + scores.mean(axis=2).var(axis=1, ddof=1)


def _r_hat(scores: NDArray[np.float64]) -> NDArray[np.float64]:
    within, overall = _variances(scores)
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(overall > 1e-12, np.sqrt(overall / within), 1.0)


def _ess(scores: NDArray[np.float64]) -> NDArray[np.float64]:
    _, n_halves, length = scores.shape
    size = fft.next_fast_len(2 * length, real=True)
    spectrum = fft.rfft(scores - scores.mean(axis=2, keepdims=True), size)
    covariance = (
        fft.irfft((spectrum * spectrum.conj()).real.mean(axis=1), size)[:, :length] / length
    )
    within, overall = _variances(scores)
    varies = overall > 1e-12
    correlation = 1 - (within[:, None] - covariance) / np.where(varies, overall, 1)[:, None]
    correlation[:, 0] = 1
    # Geyer's rule: sum pairs of lags while they stay positive, and never let them rise.
    n_pairs = (length - 1) // 2
    even = correlation[:, 0 : 2 * n_pairs : 2]
    pairs = even + correlation[:, 1 : 2 * n_pairs : 2]
    used = np.minimum(np.cumprod(pairs > 0, axis=1).sum(axis=1), n_pairs - 1)
    falling = np.minimum.accumulate(pairs, axis=1) * (np.arange(n_pairs) < used[:, None])
    time = 2 * falling.sum(axis=1) - 1 + np.maximum(even[np.arange(len(even)), used], 0)
    count = n_halves * length
    return np.where(varies, count / np.maximum(time, 1 / np.log10(count)), count)
