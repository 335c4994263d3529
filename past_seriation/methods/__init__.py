"""The list of methods. The window, the flags, the report and the project file all follow it."""

from functools import cache
from importlib import import_module

from past_seriation.methods.options import Option
from past_seriation.methods.record import Method

#: Each method's record, as `module:name` within `models`, in the order that the window lists them.
#: The window chooses the first for a new table.
RECORDS = [
    "timeline.method:TIMELINE",
    "ranges.method:RANGES",
    "ranges.method:UNEVEN",
    "unimodal.method:UNIMODAL",
    "classic.method:CORRESPONDENCE",
    "dca.method:DETRENDED",
    "classic.method:SPECTRAL",
    "classic.method:BROWER_KILE",
    "conop.method:CONOP",
    "rasc.method:RASC",
    "ua.method:UNITARY_ASSOCIATIONS",
]


@cache
def methods() -> dict[str, Method]:
    """By name. Records are loaded on first use, since they import layers that lie above this."""
    places = (place.split(":") for place in RECORDS)
    loaded = (getattr(import_module(f"past_seriation.models.{m}"), name) for m, name in places)
    return {method.name: method for method in loaded}


@cache
def options() -> dict[str, Option]:
    """The options of all methods, by name. Methods that share a name share the option."""
    return {option.name: option for method in methods().values() for option in method.all_options}
