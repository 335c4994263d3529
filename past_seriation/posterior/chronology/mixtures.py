"""Whether a site's finds come from two times, or from a long span, and not from one."""

from itertools import combinations
from typing import NamedTuple

import numpy as np
from scipy.special import expit, logsumexp

from past_seriation.posterior.chronology.profiles import Floats, own_fit, profiles
from past_seriation.posterior.ordering import Ordering, derived

PRIOR = 0.02
#: The two times are among so many, and at least this many of them apart: a third of the order.
_TIMES, _APART = 10, 3


class Mixtures(NamedTuple):
    #: Per site; and the ranks from 1 of its two likeliest times.
    probability: Floats
    early: Floats
    late: Floats


@derived
def mixtures(ordering: Ordering) -> Mixtures:
    model, single = profiles(ordering), own_fit(ordering)
    n_sites, n_steps = single.shape
    parts = np.array_split(np.arange(n_steps), min(_TIMES, n_steps))
    averaging = np.stack([np.isin(np.arange(n_steps), part) / len(part) for part in parts], axis=1)
    pairs = [(a, b) for a, b in combinations(range(len(parts)), 2) if b - a >= _APART]
    if not pairs:
        return Mixtures(*np.full((3, n_sites), np.nan))
    times = np.arange(len(parts))
    ends = [np.isin(times, pair) / 2 for pair in pairs]
    spans = [((a <= times) & (times <= b)) / (b - a + 1) for a, b in pairs]
    mixing = averaging @ np.transpose([*ends, *spans])
    left_out = (model.without_itself(sites) for sites in model.blocks())
    mixed = np.concatenate([summing @ np.log(shares @ mixing) for summing, shares in left_out])
    # A sharpness above 1 suits the choice of a place, but would overstate this evidence.
    sharpness = min(model.sharpness, 1)
    one, two = (
        logsumexp(sharpness * fit, axis=1) - np.log(fit.shape[1]) for fit in (single, mixed)
    )
    middles = np.array([(part.mean() + 0.5) * n_sites / n_steps + 0.5 for part in parts])
    early, late = middles[np.array(pairs)[mixed.argmax(axis=1) % len(pairs)]].T
    return Mixtures(expit(two - one + np.log(PRIOR / (1 - PRIOR))), early, late)
