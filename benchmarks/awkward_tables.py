"""Simulated tables that break the timeline model's assumptions in the ways that real ones do."""

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import gaussian_filter1d

from benchmarks.real_data import Floats

KINDS = ("graves", "faunas", "pottery", "cores")
#: Sites, taxa, the median width of a curve, finds per site, and the pull of a second gradient.
_SHAPES = {
    "graves": (75, 65, 0.09, 5, 1.0),
    "faunas": (150, 100, 0.09, 8, 1.2),
    "pottery": (60, 30, 0.16, 60, 1.0),
    "cores": (50, 40, 0.3, 300, 0.3),
}


def awkward_table(kind: str, seed: int) -> tuple[NDArray[np.int64], Floats]:
    """Site × taxon finds, and the sites' true times.

    Sites crowd into phases and differ in effort. Curves are lopsided, and some taxa last
    throughout. Region or sex is a second gradient, and in cores the taxa also fluctuate together.
    """
    rng = np.random.default_rng([KINDS.index(kind), seed])
    n_sites, n_taxa, width, finds, pull = _SHAPES[kind]
    phase = rng.choice(8, n_sites, p=rng.dirichlet(np.full(8, 3.0)))
    time = np.sort(phase + rng.random(n_sites)) / 8
    away = time[:, None] - rng.uniform(-0.1, 1.1, n_taxa)
    flanks = width * np.exp(rng.normal(0, 0.6, n_taxa) + rng.normal(0, 0.3, (2, n_taxa)))
    flanks[:, rng.random(n_taxa) < 0.08] = 2
    curve = 0.003 + np.exp(-(np.abs(away / np.where(away < 0, *flanks)) ** 3) / 3)
    region = rng.choice([-1.0, 1.0], n_sites) if kind == "graves" else rng.normal(size=n_sites)
    other = np.outer(region, rng.normal(0, pull * rng.uniform(0.3, 1.2), n_taxa))
    if kind == "cores":
        swings = gaussian_filter1d(rng.normal(size=(n_sites, 3)), 2.5, axis=0)
        other += swings / swings.std(axis=0) @ rng.normal(0, 0.45, (3, n_taxa))
    rate = curve * np.exp(other + rng.normal(0, 0.8 if finds < 20 else 1.3, n_taxa))
    rate *= finds * np.exp(rng.normal(0, 0.6, (n_sites, 1))) / rate.sum(axis=1, keepdims=True)
    counts = rng.poisson(rate * rng.gamma(3, 1 / 3, rate.shape) * (1.5 if finds < 20 else 1))
    counts = counts.clip(max=1) if finds < 20 else counts
    kept = (counts > 0).sum(axis=1) >= 2
    return counts[kept][:, (counts[kept] > 0).sum(axis=0) >= 2], time[kept]
