"""Graph settings: how the user wants a figure to look. A project keeps them as plain JSON."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import Any, Self

#: The key of the settings that a figure has unless it has its own.
EVERY_FIGURE = "all"
WORDS = ("title_text", "x_text", "y_text")
COLOUR_MAPS = ("blue", "viridis", "cividis", "grey")
#: The least and the most of each number.
BOUNDS = {"width": (50, 3000), "height": (40, 3000), "font_size": (5, 24), "dpi": (72, 1200)}


@dataclass(frozen=True, kw_only=True)
class GraphSettings:
    #: Of the page, in mm. None makes it large enough for every name.
    width: float | None = None
    height: float | None = None
    #: Empty for the default.
    font: str = ""
    #: On the page, in points.
    font_size: float = 8
    #: Of a PNG.
    dpi: float = 300
    #: `grey` also turns every other colour grey.
    colours: str = "blue"
    title: bool = True
    notes: bool = True
    legend: bool = True
    axis_labels: bool = True
    site_names: bool = True
    taxon_names: bool = True
    #: The user's own words for the title and the axes; empty keeps the figure's.
    title_text: str = ""
    x_text: str = ""
    y_text: str = ""

    @classmethod
    def of(cls, family: str, stored: Mapping[str, Any]) -> Self:
        """What a damaged or newer project holds that cannot be used gives way to the default."""
        plain = stored.get(family, stored.get(EVERY_FIGURE))
        given = plain if isinstance(plain, Mapping) else {}
        return cls(**{name: value for name, value in given.items() if _is_usable(name, value)})

    def plain(self) -> dict[str, Any]:
        """The settings that differ from the defaults."""
        return {name: value for name, value in asdict(self).items() if value != _DEFAULTS[name]}


_DEFAULTS = asdict(GraphSettings())


def _is_usable(name: str, value: Any) -> bool:
    if name in BOUNDS:
        return type(value) in (int, float) and BOUNDS[name][0] <= value <= BOUNDS[name][1]
    if name == "colours":
        return value in COLOUR_MAPS
    return name in _DEFAULTS and type(value) is type(_DEFAULTS[name])
