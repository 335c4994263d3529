"""A state of the timeline model as a draw that the summaries can read."""

import numpy as np

from past_seriation.models.timeline.kernels.state import SQUARENESS
from past_seriation.models.timeline.parts import Provinces, TimeAxis
from past_seriation.models.timeline.sampler import TimelineSampler
from past_seriation.sampling.parts import DrawnPart, Ranges
from past_seriation.sampling.protocol import Draw


def draw_of(sampler: TimelineSampler, *more: DrawnPart) -> Draw:
    state, given = sampler.state, sampler.evidence
    time = state.place / given.n_cells
    order = np.argsort(time, kind="stable")
    rank, positions = np.empty(len(time), np.intp), np.arange(len(time))
    rank[order] = positions
    shares = np.bincount(state.province, minlength=given.n_provinces) / len(time)
    commonness = state.commonness * (state.factor * shares).sum(axis=1)
    # These stand only for a taxon with no finds; `limits` draws the others once the run ends.
    limits = state.centre + 2 * np.exp(state.log_width) * np.array([[-1], [1]])
    origination, extinction = np.searchsorted(time[order], limits)
    clumping = np.exp(state.taxon_clumping).clip(max=30)
    specimens = np.expm1(clumping) / clumping
    values = {"commonness": commonness}
    parts: list[DrawnPart] = [
        Ranges(
            origination=origination,
            extinction=extinction,
            values=values | {"clump_size": specimens} if given.finds.counted else values,
            positions={"centre": np.interp(state.centre, time[order], positions)},
        ),
        TimeAxis(
            time=time,
            centre=state.centre.copy(),
            width=np.exp(state.log_width),
            strays=np.exp(state.log_strays),
            peak=commonness * specimens if given.finds.counted else commonness,
            squareness=np.exp(state.shared[SQUARENESS]),
        ),
    ]
    if given.n_provinces > 1:
        parts.append(Provinces(province=state.province.copy()))
    scalars = {"log_likelihood": sampler.log_likelihood}
    site_values = {"effort": state.effort.copy()}
    return Draw(rank=rank, scalars=scalars, site_values=site_values, parts=(*parts, *more))
