"""The colours of a figure on a light or a dark background."""

import functools
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from past_seriation.figures.figure import (
    ACCENT,
    BAR,
    FAINT,
    INK,
    LINE,
    SHADES,
    WARNING,
    ColourScale,
    Mark,
    Numbers,
)

#: As in the sheet.
PICKED = "#e8590c"

#: From light to dark in even steps of CIELAB lightness.
_OWN_MAPS = {
    "blue": "#f5fafa #bce4e0 #85cccd #55b0c2 #3493b7 #2c74a5 #28578e #1f3d72 #132651",
    "grey": "#ffffff #dbdbdb #b9b9b9 #979797 #777777 #585858 #3b3b3b #202020 #000000",
}
#: In greyscale, the palest fill and the palest line or symbol of a series. Paler ones do not print.
_PALEST_FILL, _PALEST_STROKE = 0.2, 0.45
#: More greys than this cannot be told apart by their lightness alone.
_MOST_GREYS = 4
_ON_LIGHT = {ACCENT: "#1f6fb2", WARNING: "#c8401a"}
_ON_DARK = {ACCENT: "#62aeea", WARNING: "#ff8f66"}
#: A colour nearer than this to the background's brightness is moved away from it.
_LEAST_CONTRAST = 0.2


@dataclass(frozen=True)
class Colours:
    map_name: str
    paper: str = "#ffffff"
    ink: str = "#1a1a1a"
    #: The colours of the figure's groups, chains or the like. Greyscale spreads them evenly.
    series: tuple[str, ...] = ()

    def among(self, marks: Iterable[Mark]) -> Self:
        """For a figure with these marks."""
        own = (mark for mark in marks if mark.colour.startswith("#"))
        # Those in the legend come first, so that the greys run in its order.
        in_order = sorted(own, key=lambda mark: not mark.label)
        return replace(self, series=tuple(dict.fromkeys(mark.colour for mark in in_order)))

    @property
    def is_grey(self) -> bool:
        return self.map_name == "grey"

    def is_hatched(self, mark: Mark) -> bool:
        """A warning's fill would be the same grey as the fills beside it."""
        return self.is_grey and mark.colour == WARNING and mark.symbol == BAR

    def is_narrow(self, mark: Mark) -> bool:
        """Of many greys, every second one has a strip of half the width."""
        are_many = self.is_grey and len(self.series) > _MOST_GREYS
        return are_many and mark.colour in self.series[1::2]

    @property
    def is_dark(self) -> bool:
        return brightness(self.paper) < 0.5

    def shade(self, strength: float) -> str:
        """Between the background and the ink."""
        return _mixed(self.paper, self.ink, strength)

    def of(self, mark: Mark) -> str:
        # A tint fades sooner on a dark background.
        strength = mark.strength**0.8 if self.is_dark else mark.strength
        return _mixed(self.paper, self._full(mark), strength)

    def ramp(self, scale: ColourScale) -> list[str]:
        """The scale's shades. High values stand out from the background, whatever the theme."""
        # Readers expect viridis and cividis to rise to yellow, unless that would vanish on white.
        is_customary = self.map_name not in _OWN_MAPS and not scale.shows_zero
        stops = _stops(self.map_name)[:: -1 if self.is_dark or is_customary else 1]
        low = (0.3 if self.is_grey else 0.18) if scale.shows_zero else 0
        high = 0.9 if self.is_dark else 1
        places = np.linspace(low, high, SHADES) * (len(stops) - 1)
        channels = [np.interp(places, np.arange(len(stops)), channel) for channel in stops.T]
        return [_name(colour) for colour in np.column_stack(channels)]

    def _full(self, mark: Mark) -> str:
        colour = mark.colour
        if colour in (INK, FAINT):
            return self.shade(1 if colour == INK else 0.62)
        if self.is_grey:
            if colour in (ACCENT, WARNING):
                return self.shade(0.8 if colour == ACCENT else 1)
            if mark.series and not mark.label and mark.symbol not in (BAR, LINE):
                return self.ink  # A strip gives its group, and grey would vanish on its bar.
            place = self.series.index(colour) if colour in self.series else 0
            palest = _PALEST_FILL if mark.symbol == BAR else _PALEST_STROKE
            return self.shade(1 - (1 - palest) * place / max(1.3, len(self.series) - 1))
        colour = (_ON_DARK if self.is_dark else _ON_LIGHT).get(colour, colour)
        lack = _LEAST_CONTRAST - abs(brightness(colour) - brightness(self.paper))
        return _mixed(colour, self.ink, 1.5 * lack) if lack > 0 else colour


def brightness(colour: str) -> float:
    return float(_channels(colour) @ (0.299, 0.587, 0.114)) / 255


@functools.cache
def _stops(name: str) -> Numbers:
    """Stop × (red, green, blue), from light to dark."""
    if name in _OWN_MAPS:
        return np.array([_channels(colour) for colour in _OWN_MAPS[name].split()])
    from pyqtgraph import colormap  # Slow to import, and the default maps do not need it.

    return colormap.get(name).getColors()[::-1, :3].astype(float)


@functools.lru_cache(maxsize=1000)
def _mixed(first: str, second: str, share: float) -> str:
    return _name(_channels(first) * (1 - share) + _channels(second) * share)


def _channels(colour: str) -> Numbers:
    return np.array(list(bytes.fromhex(colour[1:])), float)


def _name(channels: Numbers) -> str:
    return "#" + bytes(channels.round().astype(np.uint8)).hex()
