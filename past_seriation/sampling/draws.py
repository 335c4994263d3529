"""The kept draws of all chains, and the record of the run that made them."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from past_seriation.parts import Part
from past_seriation.sampling.parts import DrawnPart, HasDrawnParts
from past_seriation.sampling.progress import Trace
from past_seriation.sampling.protocol import ChainState, Plan

if TYPE_CHECKING:
    from past_seriation.posterior.ordering import Ordering

T = TypeVar("T")


@dataclass(frozen=True, eq=False, kw_only=True)
class Draws(HasDrawnParts):
    """The fields of `Draw`, each with two leading axes: chain × draw."""

    rank: NDArray[np.integer]
    scalars: Mapping[str, NDArray[np.floating]] = field(default_factory=dict)
    site_values: Mapping[str, NDArray[np.floating]] = field(default_factory=dict)
    parts: tuple[DrawnPart, ...] = ()


@dataclass(frozen=True, eq=False, kw_only=True)
class RunRecord(Part):
    """How Markov chains made the draws. Only a run with a record is checked for convergence."""

    key = "chains"

    #: As carried out: `thin` grows when a run is lengthened.
    plan: Plan
    #: Wall time, burn-in included, compiling not.
    sampling_seconds: float
    #: Of every chain that was started.
    traces: tuple[Trace, ...]
    #: Which of those the draws come from: all, except under the paper's one-sigma rule.
    kept_chains: tuple[int, ...]
    #: How often the chains searched from new starts: again if they were stuck in different orders.
    searches: int = 1
    #: Where each kept chain left off, for Continue.
    states: tuple[ChainState, ...] = ()
    #: `Chain.rivals` of all chains, indexed like the data. Only constraints give them a direction.
    rivals: tuple[NDArray[np.floating], ...] = ()
    #: If the draws are shared out among modes: each one's share, and the 90% interval of that.
    shares: tuple[tuple[float, float, float], ...] = ()

    def fits(self, ordering: "Ordering") -> bool:
        n_chains, _, n_items = ordering.draws.rank.shape
        return (
            len(self.kept_chains) == n_chains
            and all(0 <= chain < len(self.traces) for chain in self.kept_chains)
            and len(self.states) in (0, n_chains)
            and min(self.plan.chains, self.plan.samples, self.plan.thin) > 0
            and all(0 <= value <= 1 for mode in self.shares for value in mode)
            and "log_likelihood" in ordering.draws.scalars
            and all(
                rival.shape == (n_items,) and rival.min() >= 0 and rival.max() < n_items
                for rival in self.rivals
            )
            and all(
                values.shape == (trace.iteration.size,)
                for trace in self.traces
                for values in (trace.iteration, *trace.values.values())
            )
        )


def pooled(values: NDArray[np.generic]) -> NDArray:
    """Chain × draw × … as draw × …"""
    return values.reshape(-1, *values.shape[2:])


def combined(operation: Callable[..., Any], first: T, *others: T) -> T:
    """Draws, or a piece of them, whose every array is `operation` of the matching arrays."""
    one: Any = first
    rest: tuple[Any, ...] = others
    if isinstance(one, Mapping):
        one = {name: combined(operation, one[name], *(o[name] for o in rest)) for name in one}
    elif isinstance(one, tuple):
        one = tuple(combined(operation, *pieces) for pieces in zip(one, *rest, strict=True))
    elif isinstance(one, HasDrawnParts | DrawnPart):
        one = type(one)(**combined(operation, vars(one), *map(vars, rest)))
    elif one is not None:
        one = operation(one, *rest)
    return one


def within_one_sigma(log_likelihood: NDArray[np.floating]) -> tuple[int, ...]:
    """The chains whose mean is within the best chain's standard deviation of its mean."""
    means = log_likelihood.mean(axis=1)
    least = means.max() - log_likelihood[means.argmax()].std()
    return tuple(np.flatnonzero(means >= least).tolist())
