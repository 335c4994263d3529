"""Small sheets and runs for tests to build on."""

import numpy as np

from past_seriation.data.finds.prepare import prepare
from past_seriation.data.sheet.sheet import Column, Role, Row, Sheet, role_of_heading
from past_seriation.methods import methods
from past_seriation.models.finds import FINDS
from past_seriation.posterior.order.direction import Direction
from past_seriation.posterior.ordering import Items, Ordering
from past_seriation.sampling.draws import Draws
from past_seriation.sampling.parts import Ranges
from past_seriation.settings import Settings

OF_FINDS = [name for name, method in methods().items() if method.takes is FINDS]


def sheet_of(matrix, sites=None, taxa=None, **others):
    """Sites A, B, … (or s0, s1, …) and taxa t0, t1, …; keywords such as `age` add columns."""
    if sites is None:
        n_sites = len(matrix)
        sites = [chr(65 + i) if n_sites <= 26 else f"s{i}" for i in range(n_sites)]
    taxa = taxa or [f"t{j}" for j in range(len(matrix[0]))]
    columns = [
        Column.from_cells(name, (str(row[j]) for row in matrix)) for j, name in enumerate(taxa)
    ]
    for name, cells in others.items():
        role = role_of_heading(name) or Role.TEXT
        columns.append(Column.from_cells(name, map(str, cells), role))
    return Sheet(tuple(map(Row, sites)), tuple(columns))


def band(n_sites, width=3):
    """A table with one perfect order: site i has taxa i … i + width − 1."""
    offset = np.arange(n_sites + width - 1) - np.arange(n_sites)[:, None]
    return ((offset >= 0) & (offset < width)).astype(int)


def run_with(sheet, rank, direction=Direction.CONSTRAINTS, **settings):
    """A run whose draws (draw × site) are given. Each range spans the taxon's finds."""
    data, rank = prepare(sheet, Settings(**settings)), np.atleast_2d(rank)
    places = np.ma.masked_less(np.where(data.found == 1, rank[..., None], -1), 0)
    ranges = Ranges(
        origination=places.min(axis=1).filled(0)[None],
        extinction=(places.max(axis=1) + 1).filled(0)[None],
    )
    return Ordering(
        items=Items.sites_of(data),
        settings=Settings(**settings),
        draws=Draws(rank=rank[None], parts=(ranges,)),
        direction=direction,
        parts=(data,),
    )
