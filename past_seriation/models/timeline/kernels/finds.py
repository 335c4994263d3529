"""The table as the kernels read it: its finds and its missing cells, and nothing per absence."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from past_seriation.compiled.references import by_reference
from past_seriation.data.occurrences import MISSING, PRESENT
from past_seriation.models.timeline.kernels.arithmetic import Doubles, Indices

#: A sweep's time grows with the clumps, so counts are scaled down until this share of them is at
#: most this large. The rest are cut off there, or one huge value would flatten all the others.
_UNCUT_SHARE, _LARGEST_COUNT = 0.98, 20_000
#: Each grade stands for up to this many times the counts of the last, and all for up to so many.
_GRADE_RATIO, _GRADED_COUNTS = 3.0, 128


@by_reference
class Finds(NamedTuple):
    #: The finds of site n are those from `start[n]` up to `start[n + 1]`.
    start: Indices
    #: Per find: its site and taxon, and the least and the most that its count can be.
    site: Indices
    taxon: Indices
    least: Indices
    most: Indices
    #: The finds of taxon m are `by_taxon[taxon_start[m]:taxon_start[m + 1]]`.
    taxon_start: Indices
    by_taxon: Indices
    #: False if the finds are mere presences.
    counted: bool
    #: The missing cells, laid out like the finds.
    missing_start: Indices
    missing_site: Indices
    missing_taxon: Indices
    #: Per site, its province if that is known, else −1.
    province: Indices


def finds_of(found: NDArray[np.int8], values: Doubles, kind: str, province: Indices) -> Finds:
    """From site × taxon states, and the value of each presence, row by row."""

    def listed(state: int) -> list[Indices]:
        site, taxon = np.nonzero(found == state)
        start = np.searchsorted(site, np.arange(len(found) + 1))
        return [part.astype(np.int32) for part in (start, site, taxon)]

    start, site, taxon = listed(PRESENT)
    least, most = (bound.astype(np.int32) for bound in _count_bounds(values, site, kind))
    missing_start, missing_site, missing_taxon = listed(MISSING)
    return Finds(
        start=start,
        site=site,
        taxon=taxon,
        least=least,
        most=most,
        taxon_start=np.searchsorted(np.sort(taxon), np.arange(found.shape[1] + 1)).astype(np.int32),
        by_taxon=np.argsort(taxon, kind="stable").astype(np.int32),
        counted=kind != "presences",
        missing_start=missing_start,
        missing_site=missing_site,
        missing_taxon=missing_taxon,
        province=province.astype(np.int32),
    )


def _count_bounds(values: Doubles, site: Indices, kind: str) -> tuple[Doubles, Doubles]:
    if kind == "presences":
        return np.ones(len(values)), np.ones(len(values))
    if kind == "grades":
        levels, grade = np.unique(values, return_inverse=True)
        ratio = min(_GRADE_RATIO, _GRADED_COUNTS ** (1 / len(levels)))
        steps = np.arange(len(levels) + 1)
        cuts = np.maximum(np.round(ratio**steps), steps + 1)
        return cuts[grade], cuts[grade + 1] - 1
    unit = detection_limit(values, site) if kind == "percentages" else 1.0
    unit = max(unit, float(np.quantile(values, _UNCUT_SHARE, method="lower")) / _LARGEST_COUNT)
    counts = np.round(values / unit).clip(1, _LARGEST_COUNT)
    return counts, counts


def detection_limit(values: Doubles, site: Indices) -> float:
    """The percentage that one specimen makes: the smallest value of a typical site."""
    return float(np.median(np.minimum.reduceat(values, np.unique(site, return_index=True)[1])))
