"""What the summary and the methods paragraph say of a run of the timeline model."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from past_seriation.concerns import Concern, Remedy, Verdict
from past_seriation.data.names import counted, joined
from past_seriation.methods.citations import Citation
from past_seriation.models.timeline.parts import TimeAxis
from past_seriation.models.timeline.reading import (
    dated_sites,
    is_mostly_whole,
    kind_of_finds,
    province_names,
)
from past_seriation.posterior.ages.left_out import DatesLeftOut
from past_seriation.posterior.ordering import Ordering
from past_seriation.sampling.parts import DrawnAges

CITATIONS = (
    Citation(
        "Mammen",
        "Mammen, E. (1993). Bootstrap and wild bootstrap for high dimensional linear models. "
        "The Annals of Statistics 21(1): 255–285.",
    ),
)
#: The finds' own order is called time from this share of the variance, and no guide below this.
_MOSTLY_TIME, _HARDLY_TIME = 0.85, 0.3
_LIKELIHOODS = {
    "presences": "A taxon was present if at least one such clump arrived.",
    "counts": "Counts were sums of logarithmic clumps, and so negative binomial, with a clump size "
    "learnt for each taxon and site.",
    "percentages": "Percentages, in units of a typical site's smallest value, were negative "
    "binomial, with a dispersion learnt for each taxon and site.",
    "grades": "Grades were geometric classes of an unobserved negative binomial count.",
}
_TAKEN_FOR = {
    "presences": "presences and absences",
    "counts": "counts",
    "percentages": "percentages, or other amounts with no sample size",
    "grades": "ordered grades of abundance",
}


def describe(run: Ordering) -> Iterator[str]:
    data, settings = run.data, run.settings
    yield (
        "In the timeline model each site has a place on a continuous time axis and a sampling "
        "effort, and each taxon a single-peaked curve, between a bell and a box in shape, above a "
        "floor of stray finds; finds arrive in Poisson clumps at a rate of effort times curve."
    )
    yield _LIKELIHOODS[kind_of_finds(data, settings)]
    if names := province_names(data, settings):
        source = (
            "given beforehand"
            if settings.value("provinces") == "groups"
            else "inferred with the order"
        )
        yield f"Each taxon's rate had a factor for each of {len(names)} provinces, {source}."
    if run.has(DrawnAges) and not run.has(DatesLeftOut):
        yield (
            f"The dates of {counted(int(dated_sites(data, settings).sum()), 'site')} entered the "
            "likelihood through a monotone broken line from the axis to age, with a learnt Laplace "
            "scatter and a prior probability of 0.05 that a date is an outlier."
        )


def describe_search(run: Ordering) -> Iterator[str]:
    yield (
        "The model was sampled by Gibbs and Metropolis updates, each chain going on from the best "
        "supported of several starting orders of its own."
    )
    if run.settings.value("intervals") == "plain":
        yield "Intervals are those of the plain posterior, which takes the model to be right."
    else:
        yield (
            "To allow for the model being wrong, the posterior was bagged: for each draw the taxa "
            "were given new random weights (Mammen 1993) in the sites' likelihood."
        )
    if left_out := run.get(DatesLeftOut):
        yield (
            f"The dates of {counted(int(dated_sites(run.data, run.settings).sum()), 'site')} then "
            "led the order, by a Gaussian process regression of their ranks on the model's order "
            "and on the likeness of the sites' finds, averaged over kernels by marginal "
            f"likelihood; the model's order accounted for {left_out.own_share:.0%} of the "
            "variance. Dates that the others failed to predict were set aside as outliers (prior "
            "probability 0.05), and ages came from a monotone broken line of age on rank."
        )


def remarks(run: Ordering) -> Iterator[str]:
    data, settings = run.data, run.settings
    kind = kind_of_finds(data, settings)
    text = f"The cells were taken for {_TAKEN_FOR[kind]}"
    if settings.value("finds") == "auto":
        text += "; if that is wrong, choose under “Cells are”."
    else:
        text += ", as you asked."
    if kind == "counts":
        size = np.median(run.draws.ranges.values["clump_size"].mean(axis=(0, 1)))
        text += f" For a typical taxon, {size:.1f} specimens count as one independent find."
    if settings.value("intervals") == "resampled":
        text += " The intervals allow for the model being wrong, by resampling the taxa."
    yield text
    if left_out := run.get(DatesLeftOut):
        yield _who_led(left_out.own_share)
    if names := province_names(data, settings):
        which = f"{len(names)} provinces that it found itself"
        which = (
            f"the provinces {joined(names)}" if settings.value("provinces") == "groups" else which
        )
        yield f"The model allowed for {which}."


def _who_led(own_share: float) -> str:
    if own_share >= _MOSTLY_TIME:
        return "The dates agree with the order that the finds give by themselves."
    how = "only partly" if own_share >= _HARDLY_TIME else "not"
    return (
        f"The strongest gradient in the finds is {how} time, so the dates led the order: each site "
        "stands near the dated ones whose finds are like its own."
    )


def concerns(run: Ordering) -> Iterator[Concern]:
    data, settings = run.data, run.settings
    if settings.value("finds") == "counts" and not is_mostly_whole(data):
        yield Concern(
            "Many cells are not whole numbers, and as counts they were rounded, to 1 at least.",
            Verdict.CAUTION,
            "fractions were rounded to counts",
            Remedy("Take them for percentages", {"finds": "percentages"}),
        )
    if settings.value("intervals") == "plain":
        yield Concern(
            "The plain posterior takes the model to be exactly right. On real tables its intervals "
            "are too narrow.",
            Verdict.GOOD,
            "the intervals take the model to be right",
            Remedy("Allow for a wrong model", {"intervals": "resampled"}),
        )
    if settings.value("provinces") == "found":
        yield Concern(
            "A province that the model finds can soak up a period. Check in the table of "
            "provinces that each one spans much of the order, and compare with a run without them.",
            Verdict.GOOD,
            "provinces may hide periods",
        )


def facts(run: Ordering) -> dict[str, Any]:
    data, settings = run.data, run.settings
    return {
        "finds": kind_of_finds(data, settings),
        "dates_in_model": int(dated_sites(data, settings).sum()) * run.has(DrawnAges),
        "provinces": province_names(data, settings),
        "squareness": float(run.part(TimeAxis).squareness.mean()),
    }
