"""A region in which habitat is a stronger gradient than time."""

import numpy as np

from tests.small_sheets import sheet_of

SITES = 90
_rng = np.random.default_rng(5)
TIME, EAST, NORTH = np.linspace(0, 1, SITES), _rng.random(SITES), _rng.random(SITES)
AGE = (9000 - 4000 * TIME).round()


def _along(gradient, n_taxa, width):
    return np.exp(-(((gradient[:, None] - np.linspace(0, 1, n_taxa)) / width) ** 2) / 2)


FINDS = (
    _rng.random((SITES, 70)) < 0.9 * np.hstack([_along(EAST, 42, 0.12), _along(TIME, 28, 0.15)])
).astype(int)
BY_TIME = FINDS[:, 42:]


def region(every=0, finds=FINDS, age=AGE, **others):
    """With one site in `every` dated."""
    if every:
        others["age"] = [age[site] if site % every == 0 else "" for site in range(SITES)]
    return sheet_of(finds, **others)
