"""A replica's state as a draw, and as the arrays that a project file keeps."""

from collections.abc import Sequence

import numpy as np

from past_seriation.errors import DamagedChains
from past_seriation.models.ranges.kernels.state import (
    Doubles,
    ErrorModel,
    Integers,
    RangeState,
    RangeTable,
    copied_replicas,
    states_at,
)
from past_seriation.sampling.parts import Ranges
from past_seriation.sampling.protocol import ChainState, Draw

#: Each saved field's key in a project file. The keys are part of the file format.
_SAVED = {name: name for name in RangeState._fields if name != "rank"}
_SAVED["hyperparameters"] = "spread"


def draw_of(table: RangeTable, states: RangeState, replica: int, log_likelihood: float) -> Draw:
    n_sites, n_taxa = table.found.shape
    c = states.false_one_rate[replica, :n_taxa]
    d = states.false_zero_rate[replica, :n_taxa]
    scalars = {"log_likelihood": float(log_likelihood), "c": float(c[0])}
    site_values, taxon_values = {}, {}
    if table.error_model == ErrorModel.SHARED:
        scalars["d"] = float(d[0])
    elif table.error_model == ErrorModel.PER_TAXON:
        scalars |= {"c": float(c.mean()), "d": float(d.mean())}
        taxon_values = {"c": c.copy(), "d": d.copy()}
    else:
        site_values = {"effort": states.effort[replica].copy()}
        taxon_values = {"commonness": states.commonness[replica, :n_taxa].astype(float)}
    return Draw(
        rank=states.rank[replica, :n_sites].copy(),
        scalars=scalars,
        site_values=site_values,
        parts=(
            Ranges(
                origination=states.origination[replica, :n_taxa].copy(),
                extinction=states.extinction[replica, :n_taxa].copy(),
                values=taxon_values,
            ),
        ),
    )


def saved_form(states: RangeState, powers: Doubles) -> ChainState:
    """The replicas, in the order of their rungs, and the rungs' powers."""
    saved = {key: getattr(states, name).copy() for name, key in _SAVED.items()}
    return saved | {"power": powers.copy()}


def restored(saved: ChainState, table: RangeTable) -> tuple[RangeState, Doubles]:
    """The reverse of `saved_form`. Kernels check no bounds, so what a file held is checked here."""
    n_sites, n_taxa = table.found.shape
    try:
        orders = saved["order"]
        powers = np.asarray(saved["power"], np.float64).reshape(len(orders))
        sound = len(orders) > 0 and bool((np.sort(orders, axis=1) == np.arange(n_sites)).all())
        states = states_at(orders, table)
        for name, key in _SAVED.items():
            getattr(states, name)[:] = saved[key]
    except (KeyError, ValueError, TypeError) as error:
        raise DamagedChains from error
    rates = np.array([states.false_one_rate, states.false_zero_rate])[..., :n_taxa]
    scales = np.hstack([states.effort, states.commonness[:, :n_taxa], states.hyperparameters])
    limits = np.array([states.origination, states.extinction])
    younger = np.repeat(np.arange(n_sites), np.diff(table.constraints.older_start))
    if not (
        sound
        and powers[0] == 1
        and ((powers > 0) & (powers <= 1)).all()
        and (states.rank[:, table.constraints.older] < states.rank[:, younger]).all()
        and (np.diff(limits, axis=0, prepend=0, append=n_sites) >= 0).all()
        and not limits[..., n_taxa:].any()
        and ((rates > 0) & (rates < 1)).all()
        and ((scales > 0) & (scales < 1e9)).all()
    ):
        raise DamagedChains
    return states, powers


def saved_modes(
    modes: Sequence[RangeState],
    powers: Doubles,
    shares: Doubles,
    centres: Doubles,
    slow_sites: Integers,
) -> ChainState:
    """The modes' ladders one after another, their shares and centres, and the slow sites."""
    joined = RangeState(*map(np.vstack, zip(*modes, strict=True)))
    saved = saved_form(joined, np.tile(powers, len(modes)))
    return {**saved, "share": shares.copy(), "centre": centres.copy(), "slow": slow_sites.copy()}


def restored_slow_sites(saved: ChainState, table: RangeTable) -> Integers:
    """Any that are not sites are left out: they change a run's speed, and not its posterior."""
    return np.intersect1d(saved.get("slow", ()), np.arange(len(table.found))).astype(np.int32)


def restored_modes(
    saved: ChainState, table: RangeTable
) -> tuple[list[RangeState], Doubles, Doubles, Doubles]:
    """The reverse of `saved_modes`. A chain without shares has one mode; centres may be missing."""
    states, powers = restored(saved, table)
    try:
        shares = np.asarray(saved.get("share", 1), np.float64).reshape(-1)
        rows = np.arange(len(powers)).reshape(len(shares), -1)
        centres = np.asarray(saved.get("centre", ()), np.float64).reshape(-1, len(table.found))
    except (ValueError, TypeError) as error:
        raise DamagedChains from error
    if not (
        (shares >= 0).all() and np.isclose(shares.sum(), 1) and len(centres) in (0, len(shares))
    ):
        raise DamagedChains
    return [copied_replicas(states, ladder) for ladder in rows], powers[rows[0]], shares, centres
