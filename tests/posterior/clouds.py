"""Runs made up from given draws, for the analysis of the order."""

import numpy as np

from past_seriation.data.occurrences import Occurrences
from past_seriation.posterior.order.direction import Direction
from past_seriation.posterior.ordering import Items, Ordering
from past_seriation.sampling.draws import Draws, RunRecord
from past_seriation.sampling.parts import Ranges
from past_seriation.sampling.protocol import Plan
from past_seriation.settings import Settings


def ranks_of(scores):
    return np.argsort(np.argsort(scores, axis=-1), axis=-1).astype(np.int16)


def scattered(centre, count, noise, rng):
    """Orders around a centre."""
    return ranks_of(centre + noise * rng.standard_normal((count, len(centre))))


def run_of(rank, *, chains=1, precedes=(), found=None, ranges=None):
    """A run with these draws (draw × site); `ranges` is taxon × (origination, extinction)."""
    rank = np.asarray(rank, np.int16)
    n_sites = rank.shape[1]
    rank = rank.reshape(chains, -1, n_sites)
    found = np.ones((n_sites, 1), np.int8) if found is None else np.asarray(found, np.int8)
    ranges = np.asarray(ranges or [(0, n_sites)] * found.shape[1], np.int16)
    blank, no_age = ("",) * n_sites, np.full(n_sites, np.nan)
    data = Occurrences(
        sites=tuple(f"site {i}" for i in range(n_sites)),
        taxa=tuple(f"taxon {j}" for j in range(found.shape[1])),
        found=found,
        counts=np.ones((found == 1).sum()),
        precedes=np.asarray(precedes, np.int32).reshape(-1, 2),
        groups=blank,
        colours=blank,
        symbols=blank,
        age=no_age,
        max_age=no_age,
        min_age=no_age,
    )
    origination, extinction = (np.tile(limit, (*rank.shape[:2], 1)) for limit in ranges.T)
    scalars = {"log_likelihood": np.zeros(rank.shape[:2])}
    plan = Plan(chains=chains, burn_in=0, samples=rank.shape[1], thin=1)
    return Ordering(
        items=Items.sites_of(data),
        settings=Settings(),
        draws=Draws(
            rank=rank,
            scalars=scalars,
            parts=(Ranges(origination=origination, extinction=extinction),),
        ),
        direction=Direction.CONSTRAINTS if len(precedes) else Direction.ARBITRARY,
        parts=(
            data,
            RunRecord(plan=plan, sampling_seconds=0, traces=(), kept_chains=tuple(range(chains))),
        ),
    )
