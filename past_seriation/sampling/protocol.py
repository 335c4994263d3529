"""What a model must offer for the runner, summaries, tables and panels to serve it."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import InitVar, dataclass, field
from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from past_seriation.sampling.parts import DrawnPart, HasDrawnParts, Ranges
from past_seriation.settings import Settings

#: A chain between two iterations, as plain arrays that a project file can hold.
ChainState = Mapping[str, NDArray[Any]]


class Problem(NamedTuple):
    """All that a sampler may know: no names or ages, and the sites and taxa shuffled."""

    #: Site × taxon: 1 present, 0 absent, -1 missing.
    found: NDArray[np.int8]
    #: (older, younger) site indices, k × 2.
    precedes: NDArray[np.int32]
    #: What a model with `evidence` takes besides, such as counts and dates.
    evidence: Any = None


@dataclass(frozen=True, kw_only=True)
class Plan:
    """How long a run is."""

    chains: int
    #: Iterations before the first kept draw.
    burn_in: int
    #: Kept draws per chain.
    samples: int
    #: Iterations from one kept draw to the next.
    thin: int
    #: A run that has not converged is lengthened, to at most this many times its first length.
    budget: float = 1
    #: Keep only the chains within one standard deviation of the best, as the 2006 paper does.
    one_sigma_rule: bool = False


@dataclass(frozen=True, kw_only=True)
class Draw(HasDrawnParts):
    """One state of a chain, in arrays of its own. Positions count from 0, the oldest."""

    #: Per site, its position.
    rank: NDArray[np.integer]
    #: `log_likelihood`, and the model's own, such as `c` and `d`. Each gets a trace.
    scalars: Mapping[str, float]
    #: Such as `effort` or `richness`. They must not depend on the direction of time.
    site_values: Mapping[str, NDArray[np.floating]] = field(default_factory=dict)
    parts: tuple[DrawnPart, ...] = ()
    #: Short for a `Ranges` part that has just these.
    origination: InitVar[NDArray[np.integer] | None] = None
    extinction: InitVar[NDArray[np.integer] | None] = None

    def __post_init__(self, origination: Any, extinction: Any) -> None:
        if origination is not None:
            ranges = Ranges(origination=origination, extinction=extinction)
            object.__setattr__(self, "parts", (ranges, *self.parts))


class Pooled(NamedTuple):
    """What the chains made of the modes that their searches found."""

    #: False if some chain found none of the modes that matter, or if no search confirmed them.
    is_agreed: bool = True
    #: If the draws are shared out among modes: each one's share, and the 90% interval of that.
    shares: tuple[tuple[float, float, float], ...] = ()


class Chain(Protocol):
    """One Markov chain. Its generators yield at least ten times a second, so that it can stop."""

    @property
    def rivals(self) -> Sequence[NDArray[np.floating]]:
        """The sites' positions in orders that burn-in passed over, but that may matter."""

    def burn_in(self, iterations: int) -> Iterator[float]:
        """Find the posterior's bulk by any means, yielding the share of the work done.

        It is called again if the chains turn out to be stuck in different orders.
        """

    def advance(self, iterations: int) -> Iterator[None]:
        """Take iterations that leave the posterior invariant."""

    def draw(self) -> Draw:
        """The present state. It uses no random numbers, and is valid at every yield."""

    def save(self) -> ChainState:
        """What `Model.chain` needs to go on from here."""


class Model(Protocol):
    """A module with these two functions is a model.

    One that takes more than the presences also has `evidence(problem, data, settings, sites,
    taxa)`, where the last two say which of the data's sites and taxa the problem's are.

    One that weighs modes also has the generator `pool(chains, spare)`, which follows burn-in. It
    yields rounds of jobs, one for each chain, which yield the iterations that they take. It may
    take `spare` iterations if that is worth it, and it returns `Pooled`.
    """

    def plan(self, problem: Problem, settings: Settings) -> Plan:
        """The default length of a run. The runner overrides what the settings give."""

    def chain(
        self,
        problem: Problem,
        settings: Settings,
        rng: np.random.Generator,
        saved: ChainState | None = None,
    ) -> Chain:
        """A chain at a random start of its own, or where a saved one left off."""
