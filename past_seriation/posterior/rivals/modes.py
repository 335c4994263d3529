"""Competing orders: the b-modes of the draws and their masses (Halekoh & Vach, 3.2)."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from past_seriation.posterior.order.footrule import footrule, is_directed, thinned, turned_towards
from past_seriation.posterior.ordering import Ordering, derived
from past_seriation.posterior.rivals.peaks import cell_means, peaks_of
from past_seriation.sampling.parts import Restarts

#: The mass from which a mode counts as a serious rival.
MAIN_MASS = 0.1
#: The bandwidths tried for the default, as quantiles of the distances between draws.
_QUANTILES = (0.002, 0.003, 0.005, 0.008, 0.013, 0.02, 0.04, 0.08, 0.16)
#: At how many of them a main mode must show.
_LASTING = 3
#: Modes are different orders, and not variants of one, if their mean ranks are apart by this share
#: of the number of sites or by this many places.
_MATERIAL_SHARE, _MATERIAL_PLACES = 0.03, 5.0
#: Draws further apart than this share of the distance between random orders show no order.
_VAGUE = 0.7


@dataclass(frozen=True, eq=False, kw_only=True)
class Mode:
    #: Per site, its position from 0. It is one of the draws, in the first mode's direction.
    rank: NDArray[np.integer]
    #: Per site, its mean position in the mode's draws, which varies less from run to run.
    mean_rank: NDArray[np.float64]
    #: The share of the draws that are nearer to it than to any other mode.
    mass: float
    #: The share of the draws within the bandwidth of it.
    neighbourhood: float
    #: Its footrule distance from the first mode.
    distance: float

    @property
    def order(self) -> NDArray[np.intp]:
        """Site indices, oldest first."""
        return np.argsort(self.rank)


@dataclass(frozen=True, eq=False, kw_only=True)
class Modes:
    #: The radius b of a neighbourhood, in places per site.
    bandwidth: float
    #: Largest mass first; the masses add up to 1.
    modes: tuple[Mode, ...]
    #: Chain × draw: the index of the nearest mode, for every `step`-th draw.
    membership: NDArray[np.intp]
    step: int

    @property
    def main(self) -> tuple[Mode, ...]:
        """The first mode and its serious rivals."""
        return self.modes[:1] + tuple(mode for mode in self.modes[1:] if mode.mass >= MAIN_MASS)

    @property
    def jumps(self) -> int:
        """How often a chain went from one mode to another between two draws."""
        return int(np.count_nonzero(np.diff(self.membership)))

    @property
    def chain_masses(self) -> NDArray[np.float64]:
        """Chain × mode. Chains that mix well have like rows."""
        return (self.membership[..., None] == np.arange(len(self.modes))).mean(axis=1)


@derived
def modes(ordering: Ordering) -> Modes:
    """The modes at the smallest bandwidth that shows as many main ones as several others do.

    A mode that shows at only one or two bandwidths may not show again with another seed.
    """
    tried = _candidates(ordering)
    at = {bandwidth: modes_at(ordering, bandwidth) for bandwidth in tried}
    n_main = sorted(len(at[bandwidth].main) for bandwidth in tried)[-_LASTING]
    lasting = (found for found in at.values() if len(found.main) == n_main)
    return max(lasting, key=lambda found: len(found.modes))


def modes_at(ordering: Ordering, bandwidth: float) -> Modes:
    """The modes at any bandwidth; quick enough to follow a slider."""
    spread = thinned(ordering)
    peaks = peaks_of(spread, bandwidth)
    nearest, _, means = cell_means(spread, peaks)
    masses = np.bincount(nearest) / len(nearest)
    by_mass = np.argsort(-masses, kind="stable")
    first = spread.rank[peaks[by_mass[0]]]

    def mode(index: int) -> Mode:
        drawn = spread.rank[peaks[index]]
        rank = drawn if spread.directed else turned_towards(drawn, first)
        turn = 1 if (rank == drawn).all() else -1
        return Mode(
            rank=rank,
            mean_rank=(len(rank) - 1) / 2 + turn * means[index].astype(np.float64),
            mass=float(masses[index]),
            neighbourhood=float(np.mean(spread.distance[peaks[index]] <= np.float32(bandwidth))),
            distance=float(footrule(rank, first, directed=True)),
        )

    return Modes(
        bandwidth=bandwidth,
        modes=tuple(map(mode, by_mass)),
        membership=np.argsort(by_mass)[nearest].reshape(len(ordering.draws.rank), -1),
        step=spread.step,
    )


@derived
def bandwidth_range(ordering: Ordering) -> tuple[float, float]:
    """Ends for a slider: from below the default to where a single mode is left."""
    default = modes(ordering).bandwidth
    return 0.85 * default, max(float(np.quantile(_some_distances(ordering), 0.9)), 1.2 * default)


def weight(ordering: Ordering) -> str:
    """What a mode has a share of. Draws from fresh starts only show where the starts lead."""
    return "draws" if ordering.has(Restarts) else "probability"


@derived
def no_single_order(ordering: Ordering) -> str | None:
    """Why no single order is justified, in plain words; None if one is."""
    if not ordering.has_posterior:
        return None
    first, *rivals = modes(ordering).main
    material = min(_MATERIAL_SHARE * len(first.rank), _MATERIAL_PLACES)
    shifts = [np.abs(rival.mean_rank - first.mean_rank) for rival in rivals]
    if any(shift.mean() >= material for shift in shifts):
        shares = [f"{mode.mass:.0%}" for mode in (first, *rivals)]
        return (
            f"No single order is justified: {len(shares)} clearly different orders fit the data, "
            f"with about {', '.join(shares[:-1])} and {shares[-1]} of the {weight(ordering)}."
        )
    if is_vague(ordering):
        return (
            "No single order is justified: the orders that fit the data differ from each other "
            "nearly as much as random orders do."
        )
    return None


@derived
def is_vague(ordering: Ordering) -> bool:
    """Whether the draws differ from each other nearly as much as random orders do."""
    return bool(_some_distances(ordering).mean() > _VAGUE * _chance_distance(ordering))


def _some_distances(ordering: Ordering) -> NDArray[np.float32]:
    """The distances between up to 600 evenly spread draws."""
    distance = thinned(ordering).distance
    step = -(-len(distance) // 600)
    some = distance[::step, ::step]
    return some[np.triu_indices_from(some, min(1, len(some) - 1))]


def _chance_distance(ordering: Ordering) -> float:
    """The mean distance between random orders."""
    in_order = np.arange(len(ordering.items))
    shuffled = np.random.default_rng(0).permuted(np.tile(in_order, (200, 1)), axis=1)
    return float(footrule(shuffled, in_order, directed=is_directed(ordering)).mean())


def _candidates(ordering: Ordering) -> list[float]:
    """Bandwidths, ascending, in round figures. None tells apart orders that all but agree."""
    n_sites = len(ordering.items)
    least = max(2 / n_sites, min(1.0, n_sites / 20))
    tried = np.maximum(np.quantile(_some_distances(ordering), _QUANTILES), least)
    return (np.ceil(tried.astype(np.float64) * 100) / 100).tolist()
