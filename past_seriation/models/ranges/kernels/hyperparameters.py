"""Uneven sampling: updating the parameters of the Gamma priors of effort and commonness."""

import math

import numpy as np

from past_seriation.compiled.jit import inline, inner
from past_seriation.models.ranges.kernels.state import Doubles, Floats

#: Indices into `RangeState.hyperparameters`.
EFFORT_SHAPE, COMMONNESS_SHAPE, MEAN_COMMONNESS = range(3)


@inline
def _log_gamma_prior(shape: float, mean: float, count: int, sum_: float, log_sum: float) -> float:
    """The log density of the logs of `count` Gamma values, from their sum and sum of logs."""
    rate = shape / mean
    return count * (shape * math.log(rate) - math.lgamma(shape)) + shape * log_sum - rate * sum_


@inner
def _draw_shape(
    values: Floats, shape: float, mean: float, bounds: Doubles, rng: np.random.Generator
) -> float:
    """A random-walk Metropolis step on the log of the shape of the Gamma prior of `values`."""
    sum_, log_sum, product = 0.0, 0.0, 1.0
    for k in range(len(values)):
        sum_ += values[k]
        product *= values[k]
        if k % 16 == 15:
            log_sum, product = log_sum + math.log(product), 1.0
    log_sum += math.log(product)
    proposed = shape * math.exp(rng.standard_normal() * 3 / math.sqrt(len(values)))
    log_odds = _log_gamma_prior(proposed, mean, len(values), sum_, log_sum)
    log_odds -= _log_gamma_prior(shape, mean, len(values), sum_, log_sum)
    allowed = bounds[0] <= proposed <= bounds[1]
    return proposed if allowed and log_odds > -rng.standard_exponential() else shape


@inner
def draw_hyperparameters(
    effort: Floats,
    commonness: Floats,
    hyperparameters: Doubles,
    bounds: Doubles,
    rng: np.random.Generator,
) -> None:
    """Update the two shapes and the mean commonness, then the scale that both sides share.

    The mean's conditional is inverse Gamma. A draw of it, or of the scale, is refused if it would
    leave `bounds`, which holds each hyperparameter's least and most.
    """
    hyperparameters[EFFORT_SHAPE] = _draw_shape(
        effort, hyperparameters[EFFORT_SHAPE], 1.0, bounds[EFFORT_SHAPE], rng
    )
    shape, mean = hyperparameters[COMMONNESS_SHAPE], hyperparameters[MEAN_COMMONNESS]
    shape = _draw_shape(commonness, shape, mean, bounds[COMMONNESS_SHAPE], rng)
    least, most = bounds[MEAN_COMMONNESS, 0], bounds[MEAN_COMMONNESS, 1]
    hyperparameters[COMMONNESS_SHAPE] = shape
    mean = shape * commonness.sum() / rng.standard_gamma(shape * len(commonness))
    if least <= mean <= most:
        hyperparameters[MEAN_COMMONNESS] = mean
    # The likelihood sees only the products, so the two scales can trade freely along their ridge.
    shape = hyperparameters[EFFORT_SHAPE]
    factor = rng.standard_gamma(shape * len(effort)) / (shape * effort.sum())
    if least <= hyperparameters[MEAN_COMMONNESS] / factor <= most:
        hyperparameters[MEAN_COMMONNESS] /= factor
        for site in range(len(effort)):
            effort[site] *= factor
        for taxon in range(len(commonness)):
            commonness[taxon] /= factor
