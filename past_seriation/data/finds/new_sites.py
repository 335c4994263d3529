"""Sites that a run did not order, with their finds among that run's taxa."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import NDArray

from past_seriation.data.finds.prepare import column_names, site_names
from past_seriation.data.names import distinct, listed
from past_seriation.data.occurrences import MISSING, PRESENT
from past_seriation.data.sheet import values
from past_seriation.data.sheet.legend import on_one_scale
from past_seriation.data.sheet.sheet import Role, Sheet
from past_seriation.errors import InputError


@dataclass(frozen=True, eq=False)
class NewSites:
    names: tuple[str, ...]
    #: Site × the run's taxon: 0 for an absence, and NaN for a missing cell.
    amounts: NDArray[np.float32]
    #: Per site, its finds of taxa that the run does not know.
    unknown: NDArray[np.int32]

    def followed_by(self, more: Self) -> Self:
        return replace(
            self,
            names=tuple(distinct([*self.names, *more.names], "Row")),
            amounts=np.concatenate([self.amounts, more.amounts]),
            unknown=np.concatenate([self.unknown, more.unknown]),
        )

    def first(self, count: int) -> Self:
        names, amounts, unknown = self.names[:count], self.amounts[:count], self.unknown[:count]
        return replace(self, names=names, amounts=amounts, unknown=unknown)


def new_sites(sheet: Sheet, taxa: Sequence[str], only: Collection[str] | None = None) -> NewSites:
    """The ticked rows, or those of them that `only` names."""
    if fault := values.cell_fault(sheet):
        raise InputError(fault)
    sheet, names = on_one_scale(sheet)[0], site_names(sheet)
    ticked = zip(names, sheet.rows, strict=True)
    rows = np.flatnonzero([row.included and (only is None or n in only) for n, row in ticked])
    named = zip(column_names(sheet), sheet.columns, strict=True)
    columns = {name: c for name, c in named if c.included and c.role is Role.TAXON}
    place = {name: at for at, name in enumerate(taxa)}
    if not len(rows) or place.keys().isdisjoint(columns):
        raise InputError(
            f"That table has no site with any of the run's taxa. It has "
            f"{listed([*columns], 4) or 'none'}, and the run has {listed(taxa, 4)}."
        )
    found = values.found_in([*columns.values()], rows)
    own = np.where(found == MISSING, np.float32("nan"), np.float32(0))
    own[found == PRESENT] = values.counts_in([*columns.values()], rows, found == PRESENT)
    is_known = np.array([name in place for name in columns])
    amounts = np.zeros((len(rows), len(taxa)), np.float32)
    amounts[:, [place[name] for name in columns if name in place]] = own[:, is_known]
    unknown = (found[:, ~is_known] == PRESENT).sum(axis=1, dtype=np.int32)
    return NewSites(tuple(names[row] for row in rows), amounts, unknown)
