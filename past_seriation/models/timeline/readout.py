"""A state of the timeline model as a draw that the summaries can read."""

import numpy as np

from past_seriation.models.timeline.kernels.arithmetic import Doubles
from past_seriation.models.timeline.kernels.dates import SCATTERS, TimeScale
from past_seriation.models.timeline.kernels.state import SQUARENESS, TimelineState
from past_seriation.models.timeline.parts import Provinces, TimeAxis
from past_seriation.models.timeline.sampler import TimelineSampler
from past_seriation.sampling.parts import DrawnAges, DrawnPart, Ranges
from past_seriation.sampling.protocol import Draw

#: A taxon has died out where its curve is below both this share of its peak and this many finds
#: at an average site, or where strays outnumber it.
FAINTEST = 0.05
#: The ages of the line are kept at so many positions.
_LINE_POINTS = 33


def draw_of(sampler: TimelineSampler) -> Draw:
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
    if given.scale:
        parts.append(_ages(sampler, given.scale, time[order], limits))
        scalars["scatter"] = float(SCATTERS[state.scatter[0]] * abs(given.scale.span))
    site_values = {"effort": state.effort.copy()}
    return Draw(rank=rank, scalars=scalars, site_values=site_values, parts=tuple(parts))


def _reach(state: TimelineState, commonness: Doubles) -> Doubles:
    """How far each taxon's range reaches to either side of its centre."""
    power = np.exp(state.shared[SQUARENESS])
    faintest = np.maximum(np.exp(state.log_strays), FAINTEST / np.maximum(commonness, 1))
    return np.exp(state.log_width) * (-power * np.log(faintest.clip(max=0.5))) ** (1 / power)


def _ages(sampler: TimelineSampler, scale: TimeScale, times: Doubles, limits: Doubles) -> DrawnAges:
    """`times` are the sites' on the axis, in order, and `limits` those of the taxa's ranges."""
    knots = sampler.state.knots

    def on_line(time: Doubles) -> Doubles:
        return scale.age(np.interp(time, np.linspace(0, 1, len(knots)), knots))

    origination, extinction = on_line(limits.clip(times[0], times[-1]))
    return DrawnAges(
        age=scale.age(sampler.times.time),
        by_finds=scale.age(sampler.times.by_finds),
        outlier=sampler.times.outlier.copy(),
        origination=origination,
        extinction=extinction,
        line=on_line(np.quantile(times, np.linspace(0, 1, _LINE_POINTS))),
    )
