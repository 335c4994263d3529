"""The timeline model written out cell by cell, with none of the kernels' shortcuts."""

import numpy as np
from scipy import stats

from past_seriation.models.timeline.evidence import Evidence
from past_seriation.models.timeline.kernels import state as unknowns
from past_seriation.models.timeline.kernels.finds import finds_of
from past_seriation.models.timeline.sampler import TimelineSampler

CELLS = 64


def state_from_prior(rng, n_sites, n_taxa, n_provinces=1, shared=None, cells=CELLS):
    state = unknowns.new_state(n_sites, n_taxa, n_provinces, 0)
    state.shared[:] = rng.uniform(unknowns.LOWEST, unknowns.HIGHEST) if shared is None else shared
    log, plain = state.shared, np.exp(state.shared)
    state.place[:] = rng.uniform(0, cells, n_sites)
    state.province[:] = rng.integers(n_provinces, size=n_sites)
    shape = plain[unknowns.EFFORT_SHAPE]
    state.effort[:] = rng.gamma(shape, 1 / shape, n_sites)
    state.site_clumping[:] = rng.normal(0, unknowns.SITE_CLUMPING_SD, n_sites)
    state.centre[:] = rng.uniform(-unknowns.OVERHANG, 1 + unknowns.OVERHANG, n_taxa)
    state.log_width[:] = rng.normal(log[unknowns.WIDTH], plain[unknowns.WIDTH_SPREAD], n_taxa)
    state.log_strays[:] = rng.normal(log[unknowns.STRAYS], unknowns.STRAYS_SD, n_taxa)
    state.taxon_clumping[:] = rng.normal(log[unknowns.CLUMPING], unknowns.TAXON_CLUMPING_SD, n_taxa)
    shape, rate = plain[[unknowns.COMMONNESS_SHAPE, unknowns.COMMONNESS_RATE]]
    state.commonness[:] = rng.gamma(shape, 1 / rate, n_taxa)
    if n_provinces > 1:
        shape = plain[unknowns.FACTOR_SHAPE]
        state.factor[:] = rng.gamma(shape, 1 / shape, state.factor.shape)
    return state


def curves(state, cells=CELLS):
    """Cell × taxon: f."""
    power = np.exp(state.shared[unknowns.SQUARENESS])
    distance = np.abs((np.arange(cells)[:, None] + 0.5) / cells - state.centre)
    return np.exp(state.log_strays) + np.exp(
        -((distance / np.exp(state.log_width)) ** power) / power
    )


def rates(state, cells=CELLS):
    """Site × taxon: λ."""
    level = state.commonness * state.factor.T[state.province]
    return state.effort[:, None] * level * curves(state, cells)[state.place.astype(int)]


def clumping(state):
    return np.exp(state.site_clumping[:, None] + state.taxon_clumping)


def counts_from(rng, state, cells=CELLS):
    """Negative binomial, as a Poisson whose mean is Gamma."""
    size = clumping(state)
    mean = rng.gamma(rates(state, cells) / size, np.expm1(size.clip(max=40)))
    return rng.poisson(mean.clip(max=1e9))


def log_probabilities(rate, size, least, most, counted):
    """Of cells whose counts lie from `least` to `most`; a `least` of 0 is an absence."""
    if not counted:
        return np.where(least > 0, np.log(-np.expm1(-rate)), -rate)
    count = stats.nbinom(rate / size, np.exp(-size))
    within = sum(
        count.pmf(least + k) * (least + k <= most) for k in range((most - least).max() + 1)
    )
    return np.log(within)


def bounds(finds, shape):
    """Site × taxon: the least and the most that each count can be."""
    least, most = np.zeros((2, *shape), int)
    least[finds.site, finds.taxon], most[finds.site, finds.taxon] = finds.least, finds.most
    return least, most


def evidence_of(counts, kind, *, missing=(), precedes=(), provinces=1, known=None):
    found = (counts > 0).astype(np.int8)
    for cell in missing:
        found[cell] = -1
    known = np.full(len(counts), -(provinces > 1)) if known is None else np.array(known)
    return Evidence(
        finds=finds_of(found, counts[found == 1].astype(float), kind, known),
        precedes=np.array(precedes, np.int32).reshape(-1, 2),
        n_provinces=provinces,
    )


def sampler_at(state, evidence, rng):
    sampler = TimelineSampler(evidence, rng)
    for name, values in state._asdict().items():
        if name != "clumps":
            getattr(sampler.state, name)[...] = values
    return sampler
