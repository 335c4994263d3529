"""Groups of sites that shared taxa link together."""

import numpy as np
from numpy.typing import NDArray


def connected_groups(present: NDArray[np.bool_]) -> list[NDArray[np.intp]]:
    """The site indices of each group, largest first. Sites with no finds are in none."""
    by_taxon = np.ascontiguousarray(present.T)
    site_left, taxon_left = np.asarray(present.any(axis=1)), np.ones(present.shape[1], np.bool_)
    groups = []
    while site_left.any():
        rings = [np.flatnonzero(site_left)[:1]]
        while len(rings[-1]):
            site_left[rings[-1]] = False
            taxa = present[rings[-1]].any(axis=0) & taxon_left
            taxon_left[taxa] = False
            rings.append(np.flatnonzero(by_taxon[taxa].any(axis=0) & site_left))
        groups.append(np.sort(np.concatenate(rings)))
    return sorted(groups, key=len, reverse=True)
