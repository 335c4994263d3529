"""What the tables and figures of the timeline model are made from."""

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import linear_sum_assignment

from past_seriation.models.timeline.parts import Provinces, TimeAxis
from past_seriation.models.timeline.reading import kind_of_finds, province_names
from past_seriation.posterior.ordering import Ordering, derived
from past_seriation.sampling.draws import pooled

_CURVE_POINTS, _CURVE_DRAWS = 100, 100


@derived
def fitted_curves(run: Ordering) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """Some positions from 0, and taxon × position: what the model expects there.

    For presences that is the chance of a find at an average site, in per cent. Otherwise it is the
    taxon's percentage of the specimens.
    """
    axis, n_sites = run.part(TimeAxis), len(run.items)
    positions = np.linspace(0, n_sites - 1, min(n_sites, _CURVE_POINTS))
    time, power = pooled(axis.time), pooled(axis.squareness)
    taxa = [pooled(part)[..., None] for part in (axis.centre, axis.width, axis.strays, axis.peak)]
    is_counted = kind_of_finds(run.data, run.settings) != "presences"
    chosen = np.unique(np.linspace(0, len(time) - 1, _CURVE_DRAWS).astype(int))
    total = np.zeros((len(run.data.taxa), len(positions)))
    for draw in chosen:
        centre, width, strays, peak = (part[draw] for part in taxa)
        distance = np.abs(np.interp(positions, np.arange(n_sites), np.sort(time[draw])) - centre)
        rate = peak * (strays + np.exp(-((distance / width) ** power[draw]) / power[draw]))
        total += rate / rate.sum(axis=0) if is_counted else -np.expm1(-rate)
    return positions, 100 * total / len(chosen)


@derived
def province_chances(run: Ordering) -> NDArray[np.float64]:
    """Site × province. Found provinces are matched from draw to draw by the sites they share."""
    count = len(province_names(run.data, run.settings))
    drawn = pooled(run.part(Provinces).province).clip(max=count - 1)
    sites, total = np.arange(drawn.shape[1]), np.zeros((drawn.shape[1], count))
    for province in drawn:
        label = np.arange(count)
        if run.settings.value("provinces") == "found":
            shared = np.stack([total[province == own].sum(axis=0) for own in label])
            label = linear_sum_assignment(shared, maximize=True)[1]
        total[sites, label[province]] += 1
    return total / len(drawn)
