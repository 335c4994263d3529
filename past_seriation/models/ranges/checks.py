"""Signs that a range model's priors or assumptions do not suit the table."""

from collections.abc import Iterator

import numpy as np

from past_seriation.concerns import Concern
from past_seriation.posterior.ordering import Ordering
from past_seriation.sampling.draws import pooled

#: Draws pile up if a bound is less than this many standard deviations from their mean, in logs.
_NEAR_BOUND = 1.5
#: Draws that fill this much of the prior's width say that the data are weak, not the bound wrong.
_DIFFUSE = 0.24


def piled_up(ordering: Ordering) -> Iterator[Concern]:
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
        for side, bound in zip(("lower", "upper"), bounds, strict=True):
            near = informed & (np.abs(values.mean(axis=0) - np.log(bound)) < _NEAR_BOUND * spread)
            if near.mean() > 0.1:
                whose = f" of {near.sum()} taxa" if len(near) > 1 else ""
                yield Concern(
                    f"The {title}{whose} piles up against its {side} bound of {bound:g}, so the "
                    "bound decides it more than the data do. Widen it to see if the order changes."
                )
