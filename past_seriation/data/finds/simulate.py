"""Tables with a known order, made as for Table 1 of Puolamäki, Fortelius & Mannila (2006)."""

import numpy as np

from past_seriation.data.sheet.sheet import Column, Role, Row, Sheet
from past_seriation.errors import InputError

TRUE_RANK = "True rank"
#: Lifespans are uniform up to this share of the sites, which gives the paper's median of 0.18.
_LONGEST_LIFE = 0.36
_MOST_CELLS = 15_000_000


def simulate(
    *,
    sites: int = 100,
    taxa: int = 100,
    false_one_rate: float = 0.003,
    false_zero_rate: float = 0.5,
    hard_sites: int = 0,
    unevenness: float = 0.0,
    seed: int = 1,
) -> Sheet:
    """A sheet in random order, with each site's place in a text column `True rank`.

    `hard_sites` evenly spaced sites get a Hard order. `unevenness` is the coefficient of variation
    of the sites' effort and the taxa's commonness; the two rates then hold for average ones.
    """
    _check(sites, taxa, false_one_rate, false_zero_rate, hard_sites, unevenness, seed)
    rng = np.random.default_rng(seed)
    rank = rng.permutation(sites)
    life = rng.integers(1, max(1, round(_LONGEST_LIFE * sites)), taxa, endpoint=True)
    origination = rng.integers(0, sites, taxa) - life // 2
    effort, commonness = (
        rng.gamma(unevenness**-2, unevenness**2, count) if unevenness else np.ones(count)
        for count in (sites, taxa)
    )
    columns = [Column.from_cells(TRUE_RANK, map(str, rank + 1), Role.TEXT)]
    if hard_sites:
        places = ((np.arange(hard_sites) + 0.5) * sites / hard_sites).astype(int)
        numbers = {place: str(k + 1) for k, place in enumerate(places)}
        cells = (numbers.get(place, "") for place in rank)
        columns.append(Column.from_cells("Hard order", cells, Role.HARD_ORDER))
    for taxon in range(taxa):
        alive = (origination[taxon] <= rank) & (rank < origination[taxon] + life[taxon])
        missed = np.where(alive, false_zero_rate, 1 - false_one_rate) ** (
            effort * commonness[taxon]
        )
        found = rng.random(sites) >= missed
        columns.append(Column(_name("Taxon", taxon, taxa), ("0", "1"), found.astype(np.uint8)))
    return Sheet(tuple(Row(_name("Site", k, sites)) for k in range(sites)), tuple(columns))


def _name(kind: str, index: int, count: int) -> str:
    return f"{kind} {index + 1:0{len(str(count))}}"


def _check(
    sites: int, taxa: int, c: float, d: float, hard_sites: int, unevenness: float, seed: int
) -> None:
    rules = (
        (sites >= 2 and taxa >= 2, f"at least 2 sites and 2 taxa, not {sites} and {taxa}"),
        (sites * taxa <= _MOST_CELLS, f"at most {_MOST_CELLS:,} cells, not {sites * taxa:,}"),
        (0 <= c <= 1, f"a false-one rate from 0 to 1, not {c}"),
        (0 <= d <= 1, f"a false-zero rate from 0 to 1, not {d}"),
        (0 <= hard_sites <= sites, f"from 0 to {sites} hard sites, not {hard_sites}"),
        (
            unevenness == 0 or 0.01 <= unevenness <= 10,
            f"an unevenness of 0, or from 0.01 to 10, not {unevenness}",
        ),
        (seed >= 0, f"a seed of 0 or more, not {seed}"),
    )
    for holds, need in rules:
        if not holds:
            raise InputError(f"A simulation needs {need}.")
