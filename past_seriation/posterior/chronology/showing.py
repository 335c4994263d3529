"""A finished run with other phases, years or words. Its draws stay as they are."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from past_seriation.data.dates.units import converted, length_ratio
from past_seriation.data.dates.years import in_years, unit_of
from past_seriation.data.occurrences import Occurrences
from past_seriation.methods.common_options import YEARS
from past_seriation.posterior.ages.left_out import DatesLeftOut
from past_seriation.posterior.ordering import Ordering
from past_seriation.sampling.parts import DrawnAges


def shown_with(ordering: Ordering, changes: Mapping[str, Any]) -> Ordering:
    if all(ordering.settings.value(name) == value for name, value in changes.items()):
        return ordering
    shown = replace(ordering, settings=replace(ordering.settings, **changes))
    old = ordering.get(Occurrences)
    if old is None or (data := in_years(old, shown.settings.value(YEARS.name))) is old:
        return shown
    units, shown = (unit_of(old), data.age_unit), shown.with_part(data)
    ratio = length_ratio(*units)
    if left_out := ordering.get(DatesLeftOut):
        check = left_out.validation and replace(
            left_out.validation,
            median_error=ratio * left_out.validation.median_error,
            baseline_error=ratio * left_out.validation.baseline_error,
        )
        predicted = converted(left_out.predicted, *units)
        shown = shown.with_part(replace(left_out, predicted=predicted, validation=check))
    if drawn := ordering.get(DrawnAges):
        ages = {
            name: converted(one, *units) for name, one in vars(drawn).items() if name != "outlier"
        }
        parts = tuple(replace(drawn, **ages) if one is drawn else one for one in shown.draws.parts)
        scalars = {k: ratio * v if k == "scatter" else v for k, v in shown.draws.scalars.items()}
        shown = replace(shown, draws=replace(shown.draws, parts=parts, scalars=scalars))
    return shown
