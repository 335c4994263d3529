"""Calibrating radiocarbon ages against IntCal20, SHCal20 and Marine20.

The likelihood of a calendar age is normal in F14C, the fraction of modern carbon, where the errors
of old dates are symmetric as they are not in years (Bronk Ramsey 2008). Its variance adds those of
the laboratory, the curve and ΔR. It is evaluated year by year, with the curve joined by straight
lines.
"""

import re
from bisect import bisect_left
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import astuple, dataclass, replace
from functools import cache, cached_property, lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from past_seriation.resources import curve_file

Floats = NDArray[np.float64]

DEFAULT_CURVE, MARINE_CURVE = "IntCal20", "Marine20"
CURVES = (DEFAULT_CURVE, "SHCal20", MARINE_CURVE)
_SPELLINGS = {
    # The numbers are those of Bacon and clam.
    DEFAULT_CURVE: ("1", "intcal", "terrestrial", "atmospheric", "north", "northern"),
    "SHCal20": ("3", "shcal", "south", "southern"),
    MARINE_CURVE: ("2", "marine", "marinecal"),
}
#: The year from which cal BP counts back.
PRESENT_YEAR = 1950
#: Libby's mean life, by which conventional ages are reckoned.
MEAN_LIFE = 8033
#: The shares of the probability within one and two standard deviations of a normal.
ONE_SIGMA, TWO_SIGMA = 0.6827, 0.9545

#: A date is beyond the curve if it misses it everywhere by this many standard deviations.
_MOST_MISS = 3.0
#: Years less likely than this share of the likeliest are cut off at the two ends.
_NEGLIGIBLE = 1e-6
#: A date runs off the curve if the curve's last year is at least this likely, by the same measure.
_RUNS_OFF = 0.05
#: Ranges with at most this many years between them are given as one, as on OxCal's 5-year grid.
_CLOSED_GAP = 3
#: How much more than their share the ranges may come to hold by that.
_EXCESS = 0.005
#: Two dates of one site disagree if they overlap less than two normal ones 3.3 deviations apart.
_LEAST_OVERLAP = 0.07


class Measurement(NamedTuple):
    """In radiocarbon years BP, with errors of one standard deviation."""

    age: float
    error: float
    curve: str = DEFAULT_CURVE
    delta_r: float = 0.0
    delta_r_error: float = 0.0
    lab_code: str = ""


class YearRange(NamedTuple):
    #: In cal BP, both included.
    oldest: int
    youngest: int
    probability: float


class BeyondCurve(ValueError):
    """The message follows the date's name, and gives the curve's limits."""


@dataclass(frozen=True, eq=False)
class Calibrated:
    #: Consecutive years cal BP, the youngest first, and the probability of each.
    years: NDArray[np.int64]
    probability: Floats
    #: Whether a fair part of its probability would lie past an end of the curve.
    runs_off: bool

    @property
    def median(self) -> int:
        return int(self.years[np.searchsorted(self.probability.cumsum(), 0.5)])

    @property
    def mode(self) -> int:
        return int(self.years[self.probability.argmax()])

    @property
    def sd(self) -> float:
        mean = (self.probability * self.years).sum()
        return float(np.sqrt((self.probability * (self.years - mean) ** 2).sum()))

    def ranges(self, share: float = TWO_SIGMA) -> list[YearRange]:
        """The likeliest years that together hold this share, as ranges from the oldest on."""
        likeliest, below = np.argsort(-self.probability, kind="stable"), self.probability.cumsum()

        def of(count: int) -> list[YearRange]:
            inside = np.sort(likeliest[:count])
            breaks = np.flatnonzero(np.diff(inside) > _CLOSED_GAP + 1)
            first, last = inside[np.append(0, breaks + 1)], inside[np.append(breaks, count - 1)]
            held = below[last] - below[first] + self.probability[first]
            ends = self.years[last].tolist(), self.years[first].tolist(), held.tolist()
            return list(map(YearRange, *ends))[::-1]

        # Closing small gaps takes in more years. Where that is many, fewer are taken to begin with.
        counts = range(1, 1 + int(self.probability[likeliest].cumsum()[:-1].searchsorted(share)))
        most = share + _EXCESS
        return of(1 + bisect_left(counts, most, key=lambda n: sum(r.probability for r in of(n))))


@dataclass(frozen=True)
class Determination:
    """A site's measurement, as a project saves it."""

    site: int
    age: float
    error: float
    curve: str
    delta_r: float
    delta_r_error: float
    lab_code: str


@dataclass(frozen=True, eq=False, kw_only=True)
class SiteRadiocarbon:
    """The dates that could be calibrated. Every array is per site, with NaN where there is none."""

    age: Floats
    error: Floats
    delta_r: Floats
    delta_r_error: Floats
    #: Empty text where there is no date.
    curves: tuple[str, ...]
    #: Of the calibrated date, in cal BP.
    median: Floats
    sd: Floats
    #: Every date. The arrays above hold each site's first, and a project of 1.1.0 only those.
    determinations: tuple[Determination, ...] = ()

    @cached_property
    def _by_site(self) -> dict[int, list[Measurement]]:
        found: dict[int, list[Measurement]] = {}
        for site, *measured in map(astuple, self.determinations):
            found.setdefault(site, []).append(Measurement(*measured))
        return found

    def measurements(self, site: int) -> list[Measurement]:
        if self.determinations or not self.curves[site]:
            return self._by_site.get(site, [])
        age, error, delta_r, delta_r_error = (
            float(getattr(self, name)[site]) for name in ARRAYS[:4]
        )
        return [Measurement(age, error, self.curves[site], delta_r, delta_r_error)]

    def taken(self, sites: NDArray[np.intp]) -> "SiteRadiocarbon | None":
        """Those of these sites, or None if they have none."""
        place = {site: at for at, site in enumerate(sites.tolist())}
        curves = tuple(self.curves[site] for site in place)
        kept = (
            replace(one, site=place[one.site]) for one in self.determinations if one.site in place
        )
        arrays = {name: getattr(self, name)[sites] for name in ARRAYS}
        taken = SiteRadiocarbon(curves=curves, determinations=tuple(kept), **arrays)
        return taken if any(curves) else None

    def fits(self, n_sites: int) -> bool:
        """Whether what a project file holds is whole."""
        if any(np.shape(getattr(self, name)) != (n_sites,) for name in (*ARRAYS, "curves")):
            return False
        dates = (date for site in range(n_sites) for date in self.measurements(site))
        return all(date.curve in CURVES and date.error > 0 for date in dates)


ARRAYS = ("age", "error", "delta_r", "delta_r_error", "median", "sd")


def curve_named(text: str) -> str | None:
    """The curve that a text such as `intcal20` or `Marine` means, if any."""
    word = re.sub(r"[\s_-]", "", text).lower().removesuffix("20")
    return next((name for name, words in _SPELLINGS.items() if word in words), None)


@cache
def curve(name: str) -> tuple[Floats, Floats]:
    """The radiocarbon age and its error for each year cal BP, from 0."""
    lines = curve_file(name).read_text(encoding="utf-8").splitlines()
    year, age, error = np.loadtxt(lines, delimiter=",", usecols=(0, 1, 2))[::-1].T
    years = np.arange(year[-1] + 1)
    return np.interp(years, year, age), np.interp(years, year, error)


@lru_cache(maxsize=1024)
def calibrate(measured: Measurement) -> Calibrated:
    """The probability of each calendar year, all being as likely beforehand."""
    ages, errors = curve(measured.curve)
    age = measured.age - measured.delta_r
    # In F14C a large error reaches much further towards the old.
    reach = 6 * (measured.error + measured.delta_r_error + errors) / MEAN_LIFE
    older_by = (ages - age) / MEAN_LIFE
    near = np.flatnonzero((older_by > -reach) & (older_by * (1 - reach) < reach))
    years = np.arange(near[0], near[-1] + 1) if len(near) else np.zeros(1, np.int64)
    # The curve's F14C as a multiple of the measured one.
    ratio = np.exp(-older_by[years].clip(-50, 50))
    sd = (
        np.hypot(measured.error, ratio * np.hypot(errors[years], measured.delta_r_error))
        / MEAN_LIFE
    )
    miss = np.abs(1 - ratio) / sd
    if age > ages.max() or miss.min() > _MOST_MISS:
        raise BeyondCurve(
            f"is {'older' if age > ages.min() else 'younger'} than {measured.curve}, which covers "
            f"{ages.min():,.0f} to {ages.max():,.0f} radiocarbon years BP "
            f"(0 to {len(ages) - 1:,} cal BP)"
        )
    likelihood = np.exp(-(miss**2) / 2) / sd
    likelihood /= likelihood.max()
    first, last = np.flatnonzero(likelihood > _NEGLIGIBLE)[[0, -1]]
    years, likelihood = years[first : last + 1], likelihood[first : last + 1]
    at_ends = likelihood[(years == 0) | (years == len(ages) - 1)]
    return Calibrated(years, likelihood / likelihood.sum(), bool((at_ends > _RUNS_OFF).any()))


def combined(dates: Sequence[Measurement]) -> tuple[Calibrated, bool]:
    """Several dates of one site as one, and whether they agree.

    Dates that agree are taken to be of one event: those on one curve are averaged before they are
    calibrated, and the rest multiplied. Otherwise any one of them may be the site's.
    """
    singly = [calibrate(date) for date in dates]
    if len(singly) == 1:
        return singly[0], True
    years = np.arange(min(one.years[0] for one in singly), max(one.years[-1] for one in singly) + 1)

    def spread(found: Sequence[Calibrated]) -> Floats:
        return np.array([np.interp(years, c.years, c.probability, left=0, right=0) for c in found])

    each = spread(singly)
    unit = each / np.linalg.norm(each, axis=1, keepdims=True)
    probability, agree = each.sum(axis=0), bool((unit @ unit.T).min() >= _LEAST_OVERLAP)
    if agree:
        groups = (
            [one for one in dates if one[2:5] == key]
            for key in dict.fromkeys(d[2:5] for d in dates)
        )
        with suppress(BeyondCurve):
            probability = spread([calibrate(_mean(group)) for group in groups]).prod(axis=0)
    first, last = np.flatnonzero(probability > _NEGLIGIBLE * probability.max())[[0, -1]]
    years, probability = years[first : last + 1], probability[first : last + 1]
    return Calibrated(
        years, probability / probability.sum(), any(c.runs_off for c in singly)
    ), agree


def _mean(dates: Sequence[Measurement]) -> Measurement:
    ages, weights = np.array([(date.age, date.error**-2) for date in dates]).T
    return dates[0]._replace(age=np.average(ages, weights=weights), error=weights.sum() ** -0.5)
