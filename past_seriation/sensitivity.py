"""How the competing orders depend on a model's prior (Halekoh & Vach, Table 2)."""

import math
import threading
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from past_seriation import analysis
from past_seriation.data.sheet.sheet import Sheet
from past_seriation.errors import Cancelled, InputError
from past_seriation.methods import methods
from past_seriation.methods.options import Option, Sweep
from past_seriation.methods.record import Method
from past_seriation.posterior.convergence.checks import convergence
from past_seriation.posterior.order.bayes_order import bayes_order
from past_seriation.posterior.order.footrule import footrule, is_directed, turned_towards
from past_seriation.posterior.ordering import Ordering
from past_seriation.posterior.rivals.modes import modes
from past_seriation.sampling.progress import OnProgress, Progress
from past_seriation.settings import Settings

#: A mode with less mass is listed only if it matches a column that is already there.
_LEAST_MASS = 0.05
#: Two runs' modes are the same if their mean ranks are within this share of the bandwidth.
_SAME = 0.6


@dataclass(frozen=True, kw_only=True)
class SensitivityRow:
    value: float
    bandwidth: float
    expected_loss: float
    converged: bool
    #: Per order of the table, its mass in this run; 0 where it is not a mode.
    masses: tuple[float, ...]
    #: The mass of the small modes that match no order of the table.
    other: float


@dataclass(frozen=True, eq=False, kw_only=True)
class Sensitivity:
    #: The option that was varied, its letter, and the settings that the runs share otherwise.
    name: str
    symbol: str
    settings: Settings
    sites: tuple[str, ...]
    #: The table's columns as they first appeared: per site, its position from 0.
    orders: tuple[NDArray[np.intp], ...]
    #: One for each value; after Stop, for those that were finished.
    rows: tuple[SensitivityRow, ...]


def sweeps() -> dict[str, tuple[Method, Option, Sweep]]:
    """The options that can be varied, by name, each with the method that it belongs to."""
    owned = ((method, option) for method in methods().values() for option in method.options)
    return {one.name: (method, one, one.sweep) for method, one in owned if one.sweep}


def run(
    sheet: Sheet,
    settings: Settings,
    name: str,
    values: Sequence[float],
    on_progress: OnProgress | None = None,
    stop: threading.Event | None = None,
) -> Sensitivity:
    """Run the option's method once for each value. Raises Cancelled if no run was finished."""
    variants = _variants(settings, name, values)
    columns: list[NDArray[np.float64]] = []
    rows: list[SensitivityRow] = []
    for index, variant in enumerate(variants):
        report = _overall(on_progress, index, len(variants)) if on_progress else None
        try:
            ordering = analysis.run(sheet, variant, report, stop)
        except Cancelled:
            break
        if ordering.stopped:
            break
        sites = ordering.items.names
        rows.append(_row(ordering, variant.value(name), columns))
    if not rows:
        raise Cancelled
    return Sensitivity(
        name=name,
        symbol=sweeps()[name][2].symbol,
        settings=variants[0],
        sites=sites,
        orders=tuple(np.argsort(np.argsort(column)) for column in columns),
        rows=tuple(
            replace(row, masses=row.masses + (0.0,) * (len(columns) - len(row.masses)))
            for row in rows
        ),
    )


def _variants(settings: Settings, name: str, values: Sequence[float]) -> list[Settings]:
    """Every run's settings, so that a bad value is refused before any run starts."""
    if name not in sweeps():
        raise InputError(f"A sensitivity run can vary {' or '.join(sweeps())}, not {name!r}.")
    method, _, sweep = sweeps()[name]
    if not len(values):
        raise InputError(f"A sensitivity run needs at least one value of {sweep.symbol}.")
    changes: list[dict[str, Any]] = [{name: float(value)} for value in values]
    return [replace(settings, model=method.name, **change) for change in changes]


def _overall(on_progress: OnProgress, index: int, count: int) -> Callable[[Progress], None]:
    """Report one run's progress as a share of all of them."""

    def report(progress: Progress) -> None:
        fraction = (index + progress.fraction) / count
        left = progress.seconds_left
        if left is not None and progress.fraction < 1:
            left += (count - index - 1) * left / (1 - progress.fraction)
        on_progress(replace(progress, fraction=fraction, seconds_left=left, most_seconds_left=None))

    return report


def _row(ordering: Ordering, value: float, columns: list[NDArray[np.float64]]) -> SensitivityRow:
    """Match the run's modes to the columns, and add a column for each large mode that is new."""
    found, directed = modes(ordering), is_directed(ordering)
    masses, other = [0.0] * len(columns), 0.0
    for mode in found.modes:
        centre = mode.mean_rank
        apart = [float(footrule(centre, column, directed=directed)) for column in columns]
        if min(apart, default=math.inf) <= _SAME * found.bandwidth:
            masses[int(np.argmin(apart))] += mode.mass
        elif mode.mass >= _LEAST_MASS:
            columns.append(
                turned_towards(centre, columns[0]) if columns and not directed else centre
            )
            masses.append(mode.mass)
        else:
            other += mode.mass
    return SensitivityRow(
        value=value,
        bandwidth=found.bandwidth,
        expected_loss=bayes_order(ordering).expected_loss,
        converged=convergence(ordering).converged,
        masses=tuple(masses),
        other=other,
    )
