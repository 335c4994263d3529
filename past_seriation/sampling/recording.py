"""Writing down a chain's draws and trace as they come."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from past_seriation.sampling.draws import Draws
from past_seriation.sampling.progress import Trace
from past_seriation.sampling.protocol import Draw

_POSITIONS = ("rank", "origination", "extinction")
_NAMED = ("scalars", "site_values", "taxon_values", "taxon_positions")


class TraceLog:
    """A trace that one thread extends while another reads it."""

    def __init__(self, earlier: Trace | None = None) -> None:
        self._names: list[str] = list(earlier.values) if earlier else []
        columns = [earlier.iteration, *earlier.values.values()] if earlier else [np.empty(0)]
        self._rows = np.column_stack(columns)
        self._count = len(self._rows)

    def add(self, iteration: float, draw: Draw) -> None:
        self._names = self._names or list(draw.scalars)
        if self._count == len(self._rows):
            self._rows = np.resize(self._rows, (2 * self._count + 64, 1 + len(self._names)))
        self._rows[self._count] = iteration, *(draw.scalars[name] for name in self._names)
        self._count += 1

    def trace(self) -> Trace:
        count = self._count
        rows = self._rows[:count]
        names = self._names if count else []
        return Trace(rows[:, 0], {name: rows[:, 1 + k] for k, name in enumerate(names)})


class DrawLog:
    """A buffer for one chain's draws, in the smallest types that hold them."""

    def __init__(self, capacity: int) -> None:
        self._capacity = capacity
        self.arrays: dict[tuple[str, str], NDArray[Any]] = {}
        self.count = 0

    def add(self, draw: Draw) -> None:
        position_type = np.int16 if len(draw.rank) < 2**14 else np.int32
        for field in _POSITIONS:
            self._put((field, ""), getattr(draw, field), position_type)
        for field in _NAMED:
            for name, value in getattr(draw, field).items():
                self._put((field, name), value, np.float64 if field == "scalars" else np.float32)
        if draw.incidence is not None:
            self._put(("incidence", ""), draw.incidence, draw.incidence.dtype)
        self.count += 1

    def _put(self, key: tuple[str, str], value: Any, kind: Any) -> None:
        if key not in self.arrays:
            self.arrays[key] = np.empty((self._capacity, *np.shape(value)), kind)
        self.arrays[key][self.count] = value


def gathered(logs: Sequence[DrawLog]) -> Draws | None:
    """As many draws from each chain as the slowest has; None if that is none."""
    count = min(log.count for log in logs)
    if count == 0:
        return None
    fields: dict[str, Any] = {}
    for field, name in logs[0].arrays:
        values = np.stack([log.arrays[field, name][:count] for log in logs])
        fields[field] = fields.get(field, {}) | {name: values} if field in _NAMED else values
    return Draws(**fields)
