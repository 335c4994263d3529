"""Where the sites are, and a flat map of them."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from past_seriation.data.names import counted, listed
from past_seriation.data.occurrences import Occurrences
from past_seriation.data.sheet.sheet import MAP_ROLES, Role, Sheet
from past_seriation.data.sheet.values import measures

Floats = NDArray[np.float64]


class Coordinates(NamedTuple):
    #: Row × (east, north), or None.
    places: Floats | None = None
    in_degrees: bool = False
    warnings: tuple[str, ...] = ()


def coordinates_of(sheet: Sheet, sites: Sequence[str]) -> Coordinates:
    """From the first pair of columns that places any row."""
    warnings: tuple[str, ...] = ()
    for roles in MAP_ROLES:
        places = np.column_stack([measures(sheet.column_for(role), len(sites)) for role in roles])
        in_degrees = Role.LATITUDE in roles
        is_off = in_degrees & (np.abs(places) > (360, 90)).any(axis=1)
        if off := [sites[row] for row in np.flatnonzero(is_off).tolist()]:
            warnings = (
                f"The Latitude or Longitude is not on the globe at {counted(len(off), 'site')}, "
                f"and is not used: {listed(off)}. Check that the two are not swapped.",
            )
        # Databases write 0, 0 for a place that is not known. It lies in the open sea.
        is_unknown = in_degrees & (places == 0).all(axis=1)
        if unknown := [sites[row] for row in np.flatnonzero(is_unknown).tolist()]:
            warnings += (
                f"A Latitude and Longitude of 0 were taken as not known: {listed(unknown)}.",
            )
        places[is_unknown | is_off | np.isnan(places).any(axis=1)] = np.nan
        if not np.isnan(places).all():
            return Coordinates(places, in_degrees, warnings)
    return Coordinates(warnings=warnings)


def has_map(data: Occurrences) -> bool:
    """Whether the sites lie in at least two places."""
    if data.coordinates is None:
        return False
    return len(np.unique(data.coordinates[~np.isnan(data.coordinates[:, 0])], axis=0)) > 1


def on_map(data: Occurrences) -> tuple[Floats, float]:
    """The coordinates, and the length of a unit eastwards in units northwards.

    Longitudes go on past 180°, if that keeps a region in one piece.
    """
    assert data.coordinates is not None
    places = data.coordinates.copy()
    if not data.in_degrees:
        return places, 1.0
    ways = (places[:, 0] + 180) % 360 - 180, places[:, 0] % 360
    widths = [np.nanmax(east) - np.nanmin(east) for east in ways]
    places[:, 0] = ways[bool(widths[1] < 0.7 * widths[0])]
    middle = (np.nanmin(places[:, 1]) + np.nanmax(places[:, 1])) / 2
    return places, max(0.1, float(np.cos(np.radians(middle))))
