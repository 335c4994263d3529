"""Tables on which every order has a twin that fits exactly as well."""

import numpy as np
from numpy.typing import NDArray

from past_seriation.data.finds.simulate import simulate
from past_seriation.data.sheet.sheet import Column, Role, Sheet


def twin_table(n_sites: int, n_taxa: int, seed: int = 1) -> tuple[Sheet, NDArray[np.intp]]:
    """The sheet, and each site's partner.

    The sites are paired at random. Each taxon has a copy that is found at the partners of its
    sites. So to swap all partners leaves the table as it is, and turns any order into its twin.
    A tenth of the sites at each end are their own partners, or a twin could be a mere reverse.
    """
    half = simulate(sites=n_sites, taxa=n_taxa // 2, false_zero_rate=0.3, seed=seed)
    middle = np.array(half.columns[0].cells(), int).argsort()[n_sites // 10 : -(n_sites // 10)]
    pairs = np.random.default_rng(seed + 1).permutation(middle).reshape(-1, 2)
    partner = np.arange(n_sites)
    partner[pairs] = pairs[:, ::-1]
    taxa = [column for column in half.columns if column.role is Role.TAXON]
    copies = [Column(f"{taxon.name} copy", ("0", "1"), taxon.codes[partner]) for taxon in taxa]
    return Sheet(half.rows, (*taxa, *copies)), partner


def twins_in(rank: NDArray[np.integer], partner: NDArray[np.intp]) -> tuple[float, float]:
    """The share of the draws nearer to the first than to its twin, and those two's correlation."""
    centred = rank.reshape(-1, len(partner)) - (len(partner) - 1) / 2
    own, twin = np.abs([centred[0], centred[0, partner]] @ centred.T) / (centred[0] @ centred[0])
    return float(np.mean(own > twin)), float(twin[0])
