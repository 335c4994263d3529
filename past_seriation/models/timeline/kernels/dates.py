"""Dates as the kernels read them: each one's likelihood, tabulated along a standardised time.

A site's time is the line's at its place, plus a Laplace scatter. Each date's likelihood is blurred
beforehand by each of a ladder of scatters, so that the kernels never need the site's own time.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from past_seriation.compiled.references import by_reference
from past_seriation.data.dates.site_dates import SiteDate
from past_seriation.models.timeline.kernels.arithmetic import Doubles, Indices, Singles

#: The line from the axis to the calendar has this many straight pieces.
PIECES = 16
#: The scatters' standard deviations, as shares of the dates' span. All are as likely.
SCATTERS = np.geomspace(0.002, 0.4, 16)
#: The prior probability that a date has nothing to do with its site's place.
OUTLIER_SHARE = 0.05
#: Such a date falls anywhere in this many times the span of the dates.
OUTLIER_SPAN = 2.0
_POINTS, _PADDED, _TAIL = 160, 192, 7.0


@by_reference
class DateTables(NamedTuple):
    #: Per site, its number among the D dated sites, or −1; and per dated site, the site.
    date: Indices
    site: Indices
    #: Per dated site, which of the K distinct likelihoods it has.
    kind: Indices
    #: Per dated site, whether its age stays within its date even if that conflicts with its place.
    is_firm: NDArray[np.bool_]
    #: K × (1 + scatters) × points: the integral of the likelihood up to evenly spaced times. The
    #: last of the second axis has no scatter.
    integral: Singles
    #: K × (1 + scatters): the first of those times, and the points per unit of time.
    origin: Doubles
    density: Doubles


class TimeScale(NamedTuple):
    """Standardised time rises towards the young, and most dates lie between −0.5 and 0.5."""

    middle: float
    #: Negative where larger ages are older.
    span: float

    def age(self, time: Doubles) -> Doubles:
        return self.middle + self.span * time

    def time(self, age: float) -> float:
        return (age - self.middle) / self.span


def time_scale(dates: Sequence[SiteDate], larger_is_older: bool) -> TimeScale:
    means = np.array([date.mean for date in dates])
    # With many dates, a few wild ones must not set the scale.
    low, high = np.quantile(means, [0.1, 0.9], method="nearest")
    if low == high:
        low, high = means.min(), means.max()
    span = max(high - low, 2 * float(np.median([date.sd for date in dates]))) or 1.0
    return TimeScale((low + high) / 2, -span if larger_is_older else span)


def date_tables(dates: Sequence[SiteDate | None], scale: TimeScale | None) -> DateTables:
    """From each site's date, or None."""
    dated = {site: date for site, date in enumerate(dates) if date is not None}
    kinds: dict[tuple[float, float, bytes], int] = {}
    kind = [kinds.setdefault((d.low, d.high, d.mass.tobytes()), len(kinds)) for d in dated.values()]
    integral = np.zeros((len(kinds), len(SCATTERS) + 1, _POINTS), np.float32)
    origin, density = np.zeros((2, *integral.shape[:2]))
    for k, date in dict(zip(kind, dated.values(), strict=True)).items():
        assert scale is not None
        first, last = sorted((scale.time(date.low), scale.time(date.high)))
        mass = date.mass if scale.span > 0 else date.mass[::-1]
        integral[k], origin[k], density[k] = _blurred(first, max(last, first + 1e-9), mass)
    number = np.full(len(dates), -1, np.int32)
    number[list(dated)] = np.arange(len(dated))
    return DateTables(
        date=number,
        site=np.array(list(dated), np.int32),
        kind=np.array(kind, np.int32),
        is_firm=np.array([date.is_firm for date in dated.values()], np.bool_),
        integral=integral,
        origin=origin,
        density=density,
    )


def _blurred(first: float, last: float, mass: Doubles) -> tuple[Doubles, Doubles, Doubles]:
    """The histogram's integral under each scatter and under none, with each one's axis."""
    edges, own = np.linspace(first, last, len(mass) + 1), np.append(0, mass.cumsum())
    scatter = np.append(SCATTERS, 0)[:, None]
    origin = first - _TAIL * scatter
    step = (last - first + 2 * _TAIL * scatter) / (_POINTS - 1)
    times = origin + step * np.arange(_POINTS)
    # Each point is a mean over its step, so that a date narrower than a step keeps its place.
    around = times + (step * (scatter > 0)) * np.linspace(-3 / 8, 3 / 8, 4)[:, None, None]
    bins = np.diff(np.interp(around, edges, own).mean(axis=0), prepend=0, append=1)
    damping = 1 / (1 + 2 * (np.pi * np.fft.rfftfreq(_PADDED) * scatter / step) ** 2)
    bins = np.fft.irfft(np.fft.rfft(bins, _PADDED) * damping)[:, :_POINTS].clip(min=0)
    integral = bins.cumsum(axis=1) - bins[:, :1]
    return integral / integral[:, -1:], origin[:, 0], 1 / step[:, 0]
