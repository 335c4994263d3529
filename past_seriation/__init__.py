"""Put fossil sites or graves in time order, and say how sure that order is.

The names in `__all__` are the whole public API. Everything in the submodules may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from past_seriation.errors import InputError
from past_seriation.settings import Settings
from past_seriation.version import VERSION as __version__

if TYPE_CHECKING:
    from past_seriation.api import (
        Data,
        Result,
        SavedProject,
        from_array,
        open_project,
        range_ends,
        read,
        save_sections,
        score_solution,
        seriate,
    )

__all__ = [
    "Data",
    "InputError",
    "Result",
    "SavedProject",
    "Settings",
    "__version__",
    "from_array",
    "open_project",
    "range_ends",
    "read",
    "save_sections",
    "score_solution",
    "seriate",
]

if not TYPE_CHECKING:
    # The rest needs numpy and numba, which the window and `--help` must not wait for.
    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module("past_seriation.api"), name)

    def __dir__() -> list[str]:
        return __all__
