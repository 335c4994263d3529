"""Calibrating radiocarbon ages against IntCal20, SHCal20 and Marine20.

The likelihood of a calendar age is Normal(measured − ΔR | the curve at that age, lab error² +
curve error² + ΔR error²). It is evaluated year by year, with the curve joined by straight lines.
"""

import re
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from past_seriation.resources import curve_file

Floats = NDArray[np.float64]

DEFAULT_CURVE, MARINE_CURVE = "IntCal20", "Marine20"
CURVES = (DEFAULT_CURVE, "SHCal20", MARINE_CURVE)
_SPELLINGS = {
    DEFAULT_CURVE: ("intcal", "terrestrial", "atmospheric", "north", "northern"),
    "SHCal20": ("shcal", "south", "southern"),
    MARINE_CURVE: ("marine", "marinecal"),
}
#: The year from which cal BP counts back.
PRESENT_YEAR = 1950
#: The shares of the probability within one and two standard deviations of a normal.
ONE_SIGMA, TWO_SIGMA = 0.6827, 0.9545

#: A date is beyond the curve if it misses it everywhere by this many standard deviations.
_MOST_MISS = 3.0
#: Years less likely than this share of the likeliest are cut off at the two ends.
_NEGLIGIBLE = 1e-6
#: A date runs off the curve if the curve's last year is at least this likely, by the same measure.
_RUNS_OFF = 0.05
#: Ranges with at most this many years between them are given as one.
_CLOSED_GAP = 2


class Measurement(NamedTuple):
    """In radiocarbon years BP, with errors of one standard deviation."""

    age: float
    error: float
    curve: str = DEFAULT_CURVE
    delta_r: float = 0.0
    delta_r_error: float = 0.0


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
        falling = np.sort(self.probability)[::-1]
        least = falling[min(int(np.searchsorted(falling.cumsum(), share)), len(falling) - 1)]
        inside = np.flatnonzero(self.probability >= least)
        runs = np.split(inside, np.flatnonzero(np.diff(inside) > _CLOSED_GAP + 1) + 1)
        return [
            YearRange(
                oldest=int(self.years[run[-1]]),
                youngest=int(self.years[run[0]]),
                probability=float(self.probability[run[0] : run[-1] + 1].sum()),
            )
            for run in reversed(runs)
        ]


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

    def measurement(self, site: int) -> Measurement | None:
        if not self.curves[site]:
            return None
        age, error, *reservoir = (
            float(part[site]) for part in (self.age, self.error, self.delta_r, self.delta_r_error)
        )
        return Measurement(age, error, self.curves[site], *reservoir)

    def taken(self, sites: NDArray[np.intp]) -> "SiteRadiocarbon | None":
        """Those of these sites, or None if they have none."""
        curves = tuple(self.curves[site] for site in sites.tolist())
        arrays = {name: value[sites] for name, value in vars(self).items() if name != "curves"}
        return SiteRadiocarbon(curves=curves, **arrays) if any(curves) else None

    def fits(self, n_sites: int) -> bool:
        """Whether what a project file holds is whole."""
        if any(np.shape(value) != (n_sites,) for value in vars(self).values()):
            return False
        dates = filter(None, map(self.measurement, range(n_sites)))
        return all(date.curve in CURVES and date.error > 0 for date in dates)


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


def calibrate(measured: Measurement) -> Calibrated:
    """The probability of each calendar year, all being as likely beforehand."""
    ages, errors = curve(measured.curve)
    age = measured.age - measured.delta_r
    own_error = float(np.hypot(measured.error, measured.delta_r_error))
    near = np.flatnonzero(np.abs(ages - age) < 6 * (own_error + errors))
    years = np.arange(near[0], near[-1] + 1) if len(near) else np.zeros(1, np.int64)
    sd = np.hypot(own_error, errors[years])
    miss = np.abs(age - ages[years]) / sd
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
