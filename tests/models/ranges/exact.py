"""The posterior of a tiny table by brute force, sharing no code with the samplers."""

from dataclasses import dataclass
from itertools import permutations

import numpy as np

from past_seriation.models.ranges.kernels.state import states_at
from past_seriation.sampling.protocol import Problem

FOUND = np.array(
    [
        [1, 1, 0, 0, 0],
        [1, 0, 0, 0, 0],
        [1, 1, 1, 0, 0],
        [0, -1, 1, 0, 0],
        [0, 1, 1, 1, 0],
        [0, 0, -1, 1, 0],
    ],
    np.int8,
)
#: Sites 1 and 3 share a predecessor and are unordered between themselves.
PRECEDES = np.array([[2, 3], [2, 1], [3, 5]], np.int32)
PROBLEM = Problem(FOUND, PRECEDES)


def finished(work):
    """What a generator returns."""
    try:
        while True:
            next(work)
    except StopIteration as end:
        return end.value


def allowed_ranks(problem):
    rank = np.array(list(permutations(range(len(problem.found)))))
    older, younger = problem.precedes.T
    return rank[(rank[:, older] < rank[:, younger]).all(axis=1)]


def all_ranges(n_sites):
    return np.array([(a, b) for b in range(n_sites + 1) for a in range(b + 1)])


def alive_in(rank, origination, extinction):
    """… × site × taxon."""
    position = rank[..., :, None]
    return (origination[..., None, :] <= position) & (position < extinction[..., None, :])


def log_likelihood(found, chance):
    """Summed over the last two axes of the chances of a find."""
    terms = np.where(found == 1, np.log(chance), np.log1p(-chance))
    return np.where(found == -1, 0, terms).sum(axis=(-2, -1))


def pick(weights, rng):
    """One index along the last axis, in proportion to the weights."""
    cumulative = weights.cumsum(axis=-1)
    return (cumulative < rng.random(weights.shape[:-1])[..., None] * cumulative[..., -1:]).sum(-1)


@dataclass
class Sample:
    """Independent draws; arrays are draw × site or draw × taxon."""

    rank: np.ndarray
    origination: np.ndarray
    extinction: np.ndarray
    c: np.ndarray
    d: np.ndarray
    effort: np.ndarray
    commonness: np.ndarray
    hyperparameters: np.ndarray

    def part(self, index):
        return Sample(*(values[index] for values in vars(self).values()))

    def as_states(self, table):
        states = states_at(np.argsort(self.rank), table)
        n_taxa = self.c.shape[1]
        for part, values in zip(states[2:], list(vars(self).values())[1:], strict=True):
            part[:, : values.shape[1]] = values
        assert not states.extinction[:, n_taxa:].any()
        return states

    @classmethod
    def of_states(cls, states, table):
        n_sites, n_taxa = table.found.shape
        widths = (n_sites, n_taxa, n_taxa, n_taxa, n_taxa, n_sites, n_taxa, 3)
        return cls(
            *(part[:, :width].copy() for part, width in zip(states[1:], widths, strict=True))
        )

    def statistics(self):
        """Draw × statistic: pair order, alive, limits, and the logs of all the rates."""
        older = self.rank[:, :, None] < self.rank[:, None, :]
        alive = alive_in(self.rank, self.origination, self.extinction)
        empty = self.origination == self.extinction
        rates = np.log(
            np.hstack([self.c, self.d, self.effort, self.commonness, self.hyperparameters])
        )
        # Products catch a move that keeps each margin right but breaks their dependence.
        joint = np.log(self.d) * alive.sum(axis=1), np.log(self.effort) * alive.sum(axis=2)
        parts = (older, alive, self.origination, self.extinction, empty, rates, rates**2, *joint)
        return np.hstack([part.reshape(len(part), -1) for part in parts], dtype=float)


class Enumeration:
    """Every order and range, with c and d on a fine grid of their log-uniform priors."""

    def __init__(self, problem, settings, power=1.0, points=24):
        self.found, self.per_taxon = problem.found, settings.per_taxon_rates
        self.rank, self.ranges = allowed_ranks(problem), all_ranges(len(problem.found))
        nodes, widths = np.polynomial.legendre.leggauss(points)
        c, d = (
            np.exp(np.interp(nodes, (-1, 1), np.log(bounds)))
            for bounds in (settings.false_one_bounds, settings.false_zero_bounds)
        )
        self.c, self.d = (grid.ravel() for grid in np.meshgrid(c, d))
        self.prior = np.outer(widths, widths).ravel()
        # Order × site × range.
        self.alive = alive_in(self.rank, *self.ranges.T).astype(float)
        ones, zeros = (self.found == 1).astype(float), (self.found == 0).astype(float)
        counts = np.stack(
            [
                np.einsum("osr,st->otr", state, cells)
                for state in (1 - self.alive, self.alive)
                for cells in (ones, zeros)
            ],
            axis=-1,
        )
        logs = np.log([self.c, 1 - self.c, 1 - self.d, self.d])
        # Order × taxon × range × grid point.
        self.weight = np.exp(power * counts @ logs)
        per_taxon = self.weight.sum(axis=2)
        if self.per_taxon:
            self.grid = per_taxon * self.prior
            self.order = self.grid.sum(axis=2).prod(axis=1)
        else:
            self.grid = (per_taxon.prod(axis=1) * self.prior)[:, None].repeat(ones.shape[1], 1)
            self.order = self.grid[:, 0].sum(axis=1)
        self.order /= self.order.sum()
        self.grid /= self.grid.sum(axis=2, keepdims=True)

    def pair_order(self):
        return np.einsum("o,oij->ij", self.order, self.rank[:, :, None] < self.rank[:, None, :])

    def alive_probability(self):
        ranges = np.einsum("otrg,otg->otr", self.weight, self.grid / self.weight.sum(axis=2))
        return np.einsum("o,otr,osr->st", self.order, ranges, self.alive)

    def mean_rates(self):
        return tuple(np.einsum("o,otg,g->t", self.order, self.grid, v) for v in (self.c, self.d))

    def sample(self, count, rng):
        n_sites, n_taxa = self.found.shape
        order = rng.choice(len(self.order), count, p=self.order)
        point = np.empty((count, n_taxa), int)
        for k in np.unique(order):
            for taxon in range(n_taxa):
                size = (order == k).sum()
                point[order == k, taxon] = rng.choice(len(self.c), size, p=self.grid[k, taxon])
        if not self.per_taxon:
            point[:] = point[:, :1]
        limits = self.ranges[pick(self.weight[order[:, None], range(n_taxa), :, point], rng)]
        return Sample(
            self.rank[order],
            limits[..., 0],
            limits[..., 1],
            self.c[point],
            self.d[point],
            *(np.ones((count, width)) for width in (n_sites, n_taxa, 3)),
        )


def uneven_prior(problem, settings, size, rng):
    """Draws from the uneven model's prior, and their log-likelihoods."""
    n_sites, n_taxa = problem.found.shape
    ranks, ranges = allowed_ranks(problem), all_ranges(n_sites)

    def log_uniform(bounds):
        return np.exp(rng.uniform(*np.log(bounds), (size, 1)))

    hyperparameters = np.hstack(
        [log_uniform(bounds) for bounds in ((0.5, 50), (0.5, 50), (0.02, 5))]
    )
    effort_shape, shape, mean = hyperparameters.T[..., None]
    effort = rng.gamma(effort_shape, 1 / effort_shape, (size, n_sites)).clip(1e-12)
    commonness = rng.gamma(shape, mean / shape, (size, n_taxa)).clip(1e-12)
    c = log_uniform(settings.false_one_bounds).repeat(n_taxa, 1)
    rank = ranks[rng.integers(len(ranks), size=size)]
    first, last = np.moveaxis(ranges[rng.integers(len(ranges), size=(size, n_taxa))], 2, 0)
    chance = chance_of_find(rank, first, last, c, effort, commonness)
    draws = Sample(rank, first, last, c, np.full_like(c, 0.3), effort, commonness, hyperparameters)
    return draws, log_likelihood(problem.found, chance)


def chance_of_find(rank, origination, extinction, c, effort, commonness):
    presence = np.where(alive_in(rank, origination, extinction), 1, c[..., None, :])
    rate = effort[..., :, None].astype(float) * commonness[..., None, :] * presence
    return (-np.expm1(-rate)).clip(max=1 - 1e-16)
