"""Detrending by segments and non-linear rescaling, after Hill & Gauch (1980)."""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.linalg import LinearOperator, eigsh

from past_seriation.models.classic.correspondence import Correspondence

Floats = NDArray[np.float64]

AXES, SEGMENTS, RESCALINGS = 4, 26, 4
_MOST_DENSE_TAXA = 300
#: An axis with a smaller eigenvalue is noise, and one with a larger parts unconnected groups.
_LEAST_EIGENVALUE, _MOST_EIGENVALUE = 1e-8, 0.999


def detrended(table: sparse.csr_array, segments: int = SEGMENTS) -> Correspondence:
    """The first axes of a connected table that has no empty row or column.

    The eigenvalues are those that DECORANA and PAST report, from before rescaling. They are not
    shares of the inertia. Scores are in standard deviations of species turnover.
    """
    table = sparse.csr_array(table / table.max())
    means = sparse.csr_array(sparse.diags_array(1 / table.sum(axis=1)) @ table)
    eigenvalues, axes, cuts = [], [], list[NDArray[np.intp]]()
    for _ in range(min(AXES, min(table.shape) - 1)):
        eigenvalue, taxa = _leading_axis(table, means, cuts, segments)
        if eigenvalue < _LEAST_EIGENVALUE:
            break
        taxa = taxa if taxa.max() >= -taxa.min() else -taxa
        for _ in range(RESCALINGS if eigenvalue < _MOST_EIGENVALUE else 0):
            taxa = _standardised(means, _stretched(means, _standardised(means, taxa)))
        eigenvalues.append(eigenvalue)
        axes.append(taxa - (means @ taxa).min())
        cuts.append(_segment(means @ taxa, segments))
    scores = np.array(axes).reshape(-1, table.shape[1]).T
    return Correspondence(np.array(eigenvalues), means @ scores, scores, None)


def _segment(scores: Floats, count: int) -> NDArray[np.intp]:
    share = (scores - scores.min()) / np.ptp(scores)
    return np.minimum((share * count).astype(np.intp), count - 1)


def _leading_axis(
    table: sparse.csr_array, means: sparse.csr_array, cuts: list[NDArray[np.intp]], segments: int
) -> tuple[float, Floats]:
    """The leading eigenvector of reciprocal averaging with the earlier axes' trends removed."""
    site_totals, root = table.sum(axis=1), np.sqrt(table.sum(axis=0))

    def averaged(scaled: Floats) -> Floats:
        sites = means @ (scaled.ravel() / root)
        sites -= np.average(sites, weights=site_totals)
        # Going through the axes there and back keeps the operator symmetric.
        for cut in cuts + cuts[-2::-1]:
            sites -= _trend(sites, site_totals, cut, segments)
        return table.T @ sites / root

    if len(root) <= _MOST_DENSE_TAXA:
        values, vectors = np.linalg.eigh([averaged(unit) for unit in np.eye(len(root))])
    else:
        operator = LinearOperator((len(root), len(root)), averaged, dtype=float)
        start = np.random.default_rng(0).random(len(root))
        values, vectors = eigsh(operator, 1, which="LA", v0=start)
    return float(values[-1]), vectors[:, -1] / root


def _trend(scores: Floats, weights: Floats, cut: NDArray[np.intp], segments: int) -> Floats:
    """Per site, the mean of the means of the three blocks of three segments that hold it."""
    sums, totals = (
        np.convolve(np.bincount(cut, values, segments), np.ones(3))
        for values in (weights * scores, weights)
    )
    return np.convolve(sums / np.maximum(totals, 1e-300), np.ones(3) / 3, "valid")[cut]


def _spread(means: sparse.csr_array, taxa: Floats, count: int) -> Floats:
    """Per segment of the axis, the smoothed variance of the taxa's scores within a site."""
    sites = means @ taxa
    variance = means @ taxa**2 - sites**2
    freedom = 1 - np.minimum((means * means).sum(axis=1), 0.9999)
    cut = _segment(sites, count)
    variance[variance < 1e-12] = 0
    return _smoothed(np.bincount(cut, variance, count)) / _smoothed(
        np.bincount(cut, freedom, count)
    )


def _smoothed(values: NDArray[Any]) -> Floats:
    """Running 1-2-1 means: three passes more than it takes to fill the empty segments."""
    left = 3
    for _ in range(50):
        left = 3 if (values[1:] <= 0).any() else left - 1
        values = np.convolve(np.pad(values, 1, "edge"), [0.25, 0.5, 0.25], "valid")
        if left == 0:
            break
    return values


def _standardised(means: sparse.csr_array, taxa: Floats) -> Floats:
    """Scores with the lowest site at 0, and a mean variance of 1 within sites."""
    taxa = taxa - (means @ taxa).min()
    return taxa / np.sqrt(_spread(means, taxa, 20).mean())


def _stretched(means: sparse.csr_array, taxa: Floats) -> Floats:
    """Scores with each segment widened in inverse proportion to its spread."""
    length = (means @ taxa).max()
    count = int(np.clip(int(5 * length) + 1, 10, 45))
    widths = 1 / np.sqrt(0.2 / length + _spread(means, taxa, count))
    widths *= length / widths.sum()
    place = taxa * count / length
    segment = np.clip(place.astype(np.intp), 0, count - 1)
    return (np.cumsum(widths) - widths)[segment] + widths[segment] * (place - segment)
