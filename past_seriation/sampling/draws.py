"""The kept draws of all chains, and the record of the run that made them."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields
from typing import Any

import numpy as np
from numpy.typing import NDArray

from past_seriation.sampling.progress import Trace
from past_seriation.sampling.protocol import ChainState, Plan


@dataclass(frozen=True, eq=False, kw_only=True)
class Draws:
    """The fields of `Draw`, each with two leading axes: chain × draw."""

    rank: NDArray[np.integer]
    origination: NDArray[np.integer]
    extinction: NDArray[np.integer]
    scalars: Mapping[str, NDArray[np.floating]] = field(default_factory=dict)
    site_values: Mapping[str, NDArray[np.floating]] = field(default_factory=dict)
    taxon_values: Mapping[str, NDArray[np.floating]] = field(default_factory=dict)
    taxon_positions: Mapping[str, NDArray[np.floating]] = field(default_factory=dict)
    incidence: NDArray[np.floating] | None = None


@dataclass(frozen=True, eq=False, kw_only=True)
class RunRecord:
    #: As carried out: `thin` grows when a run is lengthened.
    plan: Plan
    #: Wall time, burn-in included, compiling not.
    sampling_seconds: float
    #: Of every chain that was started.
    traces: tuple[Trace, ...]
    #: Which of those the draws come from: all, except under the paper's one-sigma rule.
    kept_chains: tuple[int, ...]
    #: Whether the user stopped it.
    stopped: bool = False
    #: How many times Continue extended it.
    continued: int = 0
    #: Where each kept chain left off, for Continue.
    states: tuple[ChainState, ...] = ()
    #: `Chain.rivals` of all chains, indexed like the data. Only constraints give them a direction.
    rivals: tuple[NDArray[np.floating], ...] = ()


def pooled(values: NDArray[np.generic]) -> NDArray:
    """Chain × draw × … as draw × …"""
    return values.reshape(-1, *values.shape[2:])


def combined(operation: Callable[..., NDArray[Any]], first: Draws, *others: Draws) -> Draws:
    """Draws whose every array is `operation` of the matching arrays of the given draws."""
    changed: dict[str, Any] = {}
    for part in fields(Draws):
        values = [getattr(draws, part.name) for draws in (first, *others)]
        if isinstance(values[0], Mapping):
            changed[part.name] = {
                name: operation(*(named[name] for named in values)) for name in values[0]
            }
        elif values[0] is not None:
            changed[part.name] = operation(*values)
    return Draws(**changed)


def within_one_sigma(log_likelihood: NDArray[np.floating]) -> tuple[int, ...]:
    """The chains whose mean is within the best chain's standard deviation of its mean."""
    means = log_likelihood.mean(axis=1)
    least = means.max() - log_likelihood[means.argmax()].std()
    return tuple(np.flatnonzero(means >= least).tolist())
