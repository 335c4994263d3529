"""One sweep over all unknowns. It costs (finds + missing cells + sites + taxa) × cells."""

import numpy as np

from past_seriation.compiled.jit import lean_kernel
from past_seriation.compiled.order import PrecedenceLists
from past_seriation.models.timeline.kernels import clumping, clumps, sites, taxa
from past_seriation.models.timeline.kernels.finds import Finds
from past_seriation.models.timeline.kernels.hyperparameters import move_priors
from past_seriation.models.timeline.kernels.state import (
    SQUARENESS,
    STRAYS,
    CurveWorkspace,
    TimelineState,
)

#: The moves, as bits. EFFORTS is part of PLACES. A move that sums unknowns out needs the move that
#: draws them again: CLUMPING needs CLUMPS, and SHAPE needs CURVES.
CLUMPS, CLUMPING, PLACES, EFFORTS, CURVES, SHAPE, FACTORS, PRIORS = (1 << k for k in range(8))
EVERY_MOVE = (1 << 8) - 1
SITES_HELD = EVERY_MOVE & ~PLACES
#: The costly moves of few unknowns come once in this many sweeps.
ROUND = 4


@lean_kernel
def sweep(
    finds: Finds,
    constraints: PrecedenceLists,
    state: TimelineState,
    work: CurveWorkspace,
    rng: np.random.Generator,
    count: int,
    moves: int,
) -> float:
    """Make `count` sweeps of these moves, and return the table's log likelihood."""
    taxa.trace_curves(state, work)
    clumps.clumping_of_finds(finds, state, work)
    for done in range(count):
        turn = done % ROUND
        clumps.rates_of_finds(finds, state, work)
        if moves & CLUMPING and finds.counted and turn == 1:
            taxa.tally(finds, state, work)
            clumping.move_taxon_clumping(finds, state, work, rng)
        sites.sum_curves(state, work)
        if moves & CLUMPING and finds.counted and turn == 3:
            clumping.move_site_clumping(finds, state, work, rng)
        if moves & CLUMPS:
            clumps.draw_clumps(finds, state, work, rng)
        if moves & (PLACES | EFFORTS):
            sites.draw_sites(finds, constraints, state, work, rng, not moves & PLACES)
        taxa.tally(finds, state, work)
        if moves & SHAPE and turn % 2 == 0:
            taxa.move_all_curves(state, work, rng, STRAYS if turn else SQUARENESS)
        if moves & CURVES:
            taxa.move_curves(state, work, rng, turn)
        if moves & FACTORS and state.factor.shape[1] > 1:
            taxa.draw_factors(finds, state, work, rng)
        if moves & PRIORS:
            move_priors(state, work, rng)
    taxa.tally(finds, state, work)
    return clumps.log_likelihood(finds, state, work)
