"""A state of the timeline model as a draw that the summaries can read."""

import numpy as np

from past_seriation.models.timeline.kernels.arithmetic import Doubles
from past_seriation.models.timeline.kernels.state import SQUARENESS, TimelineState
from past_seriation.models.timeline.parts import Provinces, TimeAxis
from past_seriation.models.timeline.sampler import TimelineSampler
from past_seriation.sampling.parts import DrawnPart, Ranges
from past_seriation.sampling.protocol import Draw

#: A taxon has died out where its curve is below both this share of its peak and this many finds
#: at an average site, or where strays outnumber it.
FAINTEST = 0.05


def draw_of(sampler: TimelineSampler, *more: DrawnPart) -> Draw:
    state, given = sampler.state, sampler.evidence
    time = state.place / given.n_cells
    order = np.argsort(time, kind="stable")
    rank, positions = np.empty(len(time), np.intp), np.arange(len(time))
    rank[order] = positions
    shares = np.bincount(state.province, minlength=given.n_provinces) / len(time)
    commonness = state.commonness * (state.factor * shares).sum(axis=1)
    limits = state.centre + _reach(state, commonness) * np.array([[-1], [1]])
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


def _reach(state: TimelineState, commonness: Doubles) -> Doubles:
    """How far each taxon's range reaches to either side of its centre."""
    power = np.exp(state.shared[SQUARENESS])
    faintest = np.maximum(np.exp(state.log_strays), FAINTEST / np.maximum(commonness, 1))
    return np.exp(state.log_width) * (-power * np.log(faintest.clip(max=0.5))) ** (1 / power)
