"""A Gaussian process from the sites' finds to their places in time, fitted to the dated sites.

A site's place z is its quantile in time, scaled to a variance of 1:

    z = ρ · r + √(1 − ρ²) · (√(1 − λ) · h + √λ · ε)

r is its rank in a draw of the order that the finds gave by themselves, h a random field in which
sites with like finds have like values, and ε noise. With ρ = 1 that order is time, and with ρ = 0
it is no guide. Each choice of ρ, λ and the field is weighted by how well it predicts the dates.
"""

from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import cho_factor, cho_solve, cholesky, solve_triangular

from past_seriation.posterior.ages.likeness import Covariance, Floats

#: The values of λ. Each field is a mixture of the three `covariances`.
_NOISES = (0.03, 0.12, 0.3, 0.6)
_FIELDS = ((1, 0, 0), (0, 1, 0), (0, 0, 1), (0.5, 0.5, 0), (0.5, 0, 0.5))
#: The values of ρ at which the finds' own order is time, with their shares of that case's prior.
_CORRELATIONS = {1.0: 0.8, 0.99: 0.2}
#: With so many dates, that case is as likely beforehand as ρ = 0. Fewer cannot easily overrule the
#: finds, and with more it must earn its place, at odds that fall to the least here.
_EVEN_AT, _LEAST_ODDS = 7, 0.1
#: A vague order fits any dates tolerably, so its odds shrink with this power of its clarity.
_CLARITY_POWER = 3
#: The cost grows with the cube of the dates, so only so many are fitted, and so many weigh models.
MOST_FITTED, _MOST_WEIGHING = 500, 100
_NUGGET = 1e-4


def _models() -> tuple[Floats, Floats]:
    """Model × the shares of the variance of r, of each covariance and of ε; and its prior.

    The priors of the models with ρ = 0 sum to 1, and so do those of the others.
    """
    shares: list[tuple[float, ...]] = [(1, 0, 0, 0, 0)]
    prior, rest = [_CORRELATIONS[1]], [*product(_NOISES, _FIELDS)]
    for (rho, chance), (noise, field) in product((_CORRELATIONS | {0: 1}).items(), rest):
        if left := 1 - rho**2:
            shares.append((rho**2, *left * (1 - noise) * np.array(field), left * noise))
            prior.append(chance / len(rest))
    return np.array(shares), np.array(prior)


SHARES, _PRIOR = _models()


def log_prior(n_dates: int, clarity: float) -> Floats:
    """`clarity` is the share of the variance of the drawn ranks that lies between the sites."""
    odds = max((_EVEN_AT / n_dates) ** 3, _LEAST_ODDS) * (clarity + 1e-6) ** _CLARITY_POWER
    return np.log(_PRIOR * np.where(SHARES[:, 0] > 0, odds, 1))


class Fit(NamedTuple):
    #: Draw × site. Each draw goes with the same draw of the finds' own order.
    place: Floats
    #: The posterior mean of ρ²: the share of the variance in time that is the finds' own order.
    own_share: float


class Observed(NamedTuple):
    """The dates as measurements of z."""

    value: Floats
    covariance: Floats


def observed(points: Floats, share_dated: float) -> Observed:
    """From date × evenly spaced quantiles of its time.

    A date tells its quantile among the dates. That differs from its quantile among all sites as
    uniform order statistics do from their means, by a Brownian bridge. Ranks are used because a
    regression on ages would be ruled by the few oldest sites.
    """
    count, per_date = points.shape
    # Equal dates are interleaved, so that each is spread over all the places that they share.
    ranks = np.argsort(np.argsort(points.T.ravel(), kind="stable")).reshape(per_date, count)
    quantile = (ranks + 0.5 * (1 + per_date)) / (per_date * (count + 1))
    mean, variance = quantile.mean(axis=0), 12 * (ranks / ranks.size).var(axis=0)
    # That is a posterior, whose prior of variance 1 must be taken out to leave the likelihood.
    told = np.maximum(1 - variance, 0.02)
    bridge = 12 * (np.minimum.outer(mean, mean) - np.outer(mean, mean)) / (count + 2)
    # The added 1 is a shift of all the dates, since they need not centre on the middle site.
    covariance = bridge * (1 - share_dated) + np.diag(variance / told + _NUGGET) + 1
    return Observed((mean - 0.5) * np.sqrt(12) / told, covariance)


class TimeRegression:
    """It is prepared once, and then fitted to any part of its dates."""

    def __init__(
        self,
        rank: NDArray[np.integer],
        fields: Sequence[Covariance],
        sites: NDArray[np.intp],
        points: Floats,
        rng: np.random.Generator,
    ) -> None:
        """`rank` is draw × site, all in one direction. `points` are the dated sites' quantiles."""
        self._rng, self.n_draws = rng, len(rank)
        self._fitted = rng.permutation(len(sites))[:MOST_FITTED]
        self._sites, self._points = sites[self._fitted], points[self._fitted]
        self._mean = rank.mean(axis=0)
        self._clarity = float(self._mean.var() / rank.var())
        spread, (n_draws, n_sites) = rank - self._mean, rank.shape
        alone = np.zeros((n_sites, len(self._sites)))
        alone[self._sites, np.arange(len(self._sites))] = 1
        #: Term × site × dated site.
        self._columns = np.stack(
            [
                spread.T @ spread[:, self._sites] / n_draws,
                *(field.columns(self._sites) for field in fields),
                alone,
            ]
        )
        halves = [field.drawn((n_draws + 1) // 2, rng) for field in fields]
        halves.append(rng.standard_normal(halves[0].shape))
        #: Term × draw × site, from the prior.
        self._drawn = np.stack([spread, *(_mirrored(half)[:n_draws] for half in halves)])

    def fit(self, used: NDArray[np.bool_], n_draws: int) -> Fit:
        """Given the dates that `used` marks, for so many evenly spread draws."""
        at, n_sites = np.flatnonzero(used[self._fitted]), len(self._mean)
        sites, rng = self._sites[at], self._rng
        drawn = self._drawn[:, np.arange(n_draws) * self.n_draws // n_draws]
        value, noise = observed(self._points[at], min(1, used.sum() / n_sites))
        among = self._columns[:, sites][:, :, at]
        # The order is put on the dates' own scale, for they may cover only a part of it.
        trend = self._mean - self._mean[sites].mean()
        scale = np.sqrt(trend[sites].var() + np.diag(among[0]).mean() + 1e-9)
        scale *= -1 if trend[sites] @ (value / np.diag(noise - 1)) < 0 else 1
        sizes = np.sqrt(SHARES) / np.array([scale, 1, 1, 1, 1])

        some = slice(_MOST_WEIGHING)
        covariances = np.tensordot(sizes**2, among[:, some, some], 1) + noise[some, some]
        misses = value[some] - sizes[:, :1] * trend[sites[some]]
        weight = log_prior(len(at), self._clarity) + _log_densities(misses, covariances)
        weight = np.exp(weight - weight.max())
        weight /= weight.sum()
        # Two draws that mirror each other's noise share a model.
        pairs = (n_draws + 1) // 2
        shares = (rng.permutation(pairs) + 0.5) / pairs
        model = np.searchsorted(weight.cumsum(), shares).repeat(2)[:n_draws]

        # Matheron's rule: a draw from the prior, corrected by what it misses of the dates.
        prior = sizes[model, :1] * trend + np.einsum("dt,tds->ds", sizes[model], drawn)
        errors = rng.standard_normal((pairs, len(at))) @ cholesky(noise)
        pull = value - prior[:, sites] - _mirrored(errors)[:n_draws]
        for one in np.unique(model):
            factor = cho_factor(np.tensordot(sizes[one] ** 2, among, 1) + noise)
            pull[model == one] = cho_solve(factor, pull[model == one].T).T
        pulls = np.zeros((n_draws, len(self._sites)))
        pulls[:, at] = pull
        for term, columns in enumerate(self._columns):
            prior += (sizes[model, term, None] ** 2 * pulls) @ columns.T
        return Fit(prior, float(weight @ SHARES[:, 0]))


def _mirrored(noise: Floats) -> Floats:
    """Each row and then its negative, so that the noise leaves no error in a mean."""
    return np.stack([noise, -noise], axis=1).reshape(-1, noise.shape[1])


def _log_densities(values: Floats, covariances: Floats) -> Floats:
    """Of each row under its own zero-mean normal, up to a constant."""
    densities = []
    for value, factor in zip(values, np.linalg.cholesky(covariances), strict=True):
        whitened = solve_triangular(factor, value, lower=True, check_finite=False)
        densities.append(-whitened @ whitened / 2 - np.log(np.diag(factor)).sum())
    return np.array(densities)
