"""Where draws crowd together: their b-modes, and the valleys that tell real ones from chance."""

import numpy as np
from numpy.typing import NDArray

from past_seriation.compiled.jit import kernel
from past_seriation.posterior.order.footrule import ThinnedDraws

#: Stray draws are not modes: a neighbourhood must hold this share, and this many draws.
_LEAST_SHARE, _LEAST_DRAWS = 0.005, 5
_MOST_MODES = 14
#: Between two real modes the density falls below this share of the lower peak, and by more than
#: this many standard errors.
_VALLEY, _SURE = 0.4, 2.5


def peaks_of(thinned: ThinnedDraws, bandwidth: float) -> NDArray[np.intp]:
    """The draws that have no fewer neighbours than any of their neighbours; most crowded first.

    One cluster has several of these by chance, so of two with no valley between them the lower
    is dropped.
    """
    height, is_peak = _heights(thinned.distance, np.float32(bandwidth))
    peaks = np.flatnonzero(is_peak)
    peaks = peaks[np.argsort(-height[peaks], kind="stable")]
    crowded = np.count_nonzero(height[peaks] >= max(_LEAST_DRAWS, _LEAST_SHARE * len(height)))
    peaks = peaks[: np.clip(crowded, 1, _MOST_MODES)]
    while len(peaks) > 1 and (needless := _needless(thinned, peaks)) is not None:
        peaks = np.delete(peaks, needless)
    return peaks


@kernel
def _heights(
    distance: NDArray[np.float32], bandwidth: np.float32
) -> tuple[NDArray[np.float64], NDArray[np.bool_]]:
    """Per draw: its number of neighbours, and whether none of them has more."""
    n_draws = len(distance)
    height = np.empty(n_draws)
    for i in range(n_draws):
        count, total = 0, np.float32(0)
        for j in range(n_draws):
            count += distance[i, j] <= bandwidth
            total += min(distance[i, j], bandwidth)
        # The fraction breaks ties in favour of the draw that is nearer to its neighbours.
        height[i] = count + 1 / (2 + np.float64(total))
    is_peak = np.ones(n_draws, np.bool_)
    for i in range(n_draws):
        for j in range(n_draws):
            higher = height[j] > height[i] or (height[j] == height[i] and j < i)
            if higher and distance[i, j] <= bandwidth:
                is_peak[i] = False
                break
    return height, is_peak


def cell_means(
    thinned: ThinnedDraws, peaks: NDArray[np.intp]
) -> tuple[NDArray[np.intp], NDArray[np.float32], NDArray[np.float32]]:
    """Per draw, its nearest peak and the sign that turns it that way; per peak, its draws' mean.

    The means are of `thinned.centred`, in which to reverse an order is to change its sign.
    """
    nearest = thinned.distance[peaks].argmin(axis=0)
    sign = np.ones(len(nearest), np.float32)
    if not thinned.directed:
        agreement = thinned.centred @ thinned.centred[peaks].T
        sign[agreement[np.arange(len(nearest)), nearest] < 0] = -1
    is_in = (nearest == np.arange(len(peaks))[:, None]).astype(np.float32)
    return nearest, sign, (is_in * sign) @ thinned.centred / is_in.sum(axis=1, keepdims=True)


def _needless(thinned: ThinnedDraws, peaks: NDArray[np.intp]) -> int | None:
    """The lower of the closest two neighbouring peaks that have no valley between them."""
    nearest, sign, means = cell_means(thinned, peaks)
    products = means.astype(np.float64) @ means.T
    facing = np.where(thinned.directed | (products >= 0), 1, -1)
    apart = products.diagonal() + products.diagonal()[:, None] - 2 * facing * products
    np.fill_diagonal(apart, np.inf)
    along = thinned.centred @ means.T * sign[:, None]
    # A draw is left out of its own mean; in many dimensions it would pull the line towards itself.
    size = np.bincount(nearest)[nearest]
    own = np.arange(len(nearest)), nearest
    along[own] += (along[own] - np.square(thinned.centred[0]).sum()) / np.maximum(size - 1, 1)
    for one in np.argsort(apart.min(axis=1), kind="stable"):
        other = apart[one].argmin()
        turn = facing[one, other]
        place = (turn * along[:, other] - along[:, one]) / np.sqrt(max(apart[one, other], 1e-6))
        if not _has_valley(place[nearest == one], turn * place[nearest == other]):
            return int(max(one, other))
    return None


def _has_valley(first: NDArray[np.floating], second: NDArray[np.floating]) -> bool:
    """Whether two groups of draws thin out between them, given their places on a line."""
    stops = np.linspace(np.median(first), np.median(second), 13)
    # Ranks are whole numbers, so a window narrower than one place would find false gaps.
    reach = max((stops[-1] - stops[0]) / 6, 1.0)
    counts = (np.abs(np.concatenate([first, second]) - stops[:, None]) <= reach).sum(axis=1)
    peak, valley = min(counts[0], counts[-1]), counts.min()
    return bool(valley < _VALLEY * peak and peak - valley > _SURE * np.sqrt(peak + valley))
