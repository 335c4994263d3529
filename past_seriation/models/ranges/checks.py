"""Signs that a range model's priors or assumptions do not suit the table."""

from collections.abc import Iterator

import numpy as np

from past_seriation.concerns import Concern, Verdict
from past_seriation.posterior.ordering import Ordering
from past_seriation.sampling.draws import pooled

#: Draws pile up if a bound is less than this many standard deviations from their mean, in logs.
_NEAR_BOUND = 1.5
#: Draws that fill this much of the prior's width say that the data are weak, not the bound wrong.
_DIFFUSE = 0.24


def piled_up(ordering: Ordering) -> Iterator[Concern]:
    """A table with more errors than the prior allows."""
    for rate, bound in _at_bound(ordering, 1):
        yield Concern(
            f"The {rate} piles up against its upper bound of {bound:g}, so the bound decides it "
            "more than the data do. Widen it to see if the order changes.",
            Verdict.GOOD,
        )


def cleaner_than_prior(ordering: Ordering) -> Iterator[str]:
    for rate, bound in _at_bound(ordering, 0):
        yield (
            f"The {rate} lies at its lower bound of {bound:g}: the table is cleaner than the prior "
            "expects, so the intervals err on the wide side."
        )


def _at_bound(ordering: Ordering, side: int) -> Iterator[tuple[str, float]]:
    """The rates whose draws pile up against the lower (0) or the upper (1) bound."""
    from past_seriation.posterior.fit.contradictions import contradictions

    # A wrong constraint distorts the rates, and the prior is then not to blame.
    if contradictions(ordering):
        return
    settings, draws = ordering.settings, ordering.draws
    rates = {
        "c": ("false-one rate c", settings.false_one_bounds),
        "d": ("false-zero rate d", settings.false_zero_bounds),
    }
    for name in sorted(rates.keys() & draws.scalars.keys()):
        title, bounds = rates[name]
        values = np.log(pooled(draws.ranges.values.get(name, draws.scalars[name][..., None])))
        spread = values.std(axis=0)
        informed = spread < _DIFFUSE * np.log(bounds[1] / bounds[0])
        near = np.abs(values.mean(axis=0) - np.log(bounds[side])) < _NEAR_BOUND * spread
        near &= informed
        if near.mean() > 0.1:
            yield title + (f" of {near.sum()} taxa" if len(near) > 1 else ""), bounds[side]
