"""Each cell's tempered likelihood ratio of alive to dead, in the forms that moves read."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from past_seriation.compiled.jit import inline
from past_seriation.compiled.lanes import WIDTH, Lanes, lanes_of_bits, load, padded, prefetch, where
from past_seriation.compiled.references import by_reference
from past_seriation.models.ranges.kernels.state import (
    ErrorModel,
    Floats,
    Index,
    RangeTable,
    aligned,
)


@by_reference
class Ratios(NamedTuple):
    """Under the paper's rates a taxon has just three ratios, so two bits a cell pick one.

    A large table then stays in the processor's cache. Uneven sampling needs a ratio for each cell.
    """

    #: Block of 16 taxa × site: a bit for each presence, and 16 bits up, for each missing cell.
    marks: NDArray[np.uint32]
    #: Per taxon, the ratios of a presence and an absence.
    present: Floats
    absent: Floats
    #: Block × site × 16 for uneven sampling; otherwise it has no sites.
    dense: Floats
    #: For an absence the log ratio is −site_factor × taxon_factor.
    site_factor: Floats
    taxon_factor: Floats
    #: For the listed cells: log ratio, and log(1 + ratio).
    cell_log: Floats
    cell_log_either: Floats
    #: One number: a bound on the absolute log ratios, and at least 1.
    steepest: Floats


class TaxonBlock(NamedTuple):
    """What `ratios_at_site` needs of 16 taxa."""

    marks: NDArray[np.uint32]
    present: Lanes
    absent: Lanes
    dense: Floats


def empty_ratios(table: RangeTable) -> Ratios:
    n_sites, n_taxa = table.found.shape
    n_blocks, n_cells = padded(n_taxa) // WIDTH, len(table.cell_site)
    marks = np.zeros((n_blocks, n_sites), np.uint32)
    block, bit = np.divmod(table.cell_taxon, WIDTH)
    bit[table.cell_start[0, -1] :] += WIDTH
    np.add.at(marks, (block, table.cell_site), np.uint32(1) << bit.astype(np.uint32))
    return Ratios(
        marks=marks,
        present=aligned((padded(n_taxa),), np.float32),
        absent=aligned((padded(n_taxa),), np.float32),
        dense=aligned(
            (n_blocks, n_sites * (table.error_model == ErrorModel.UNEVEN), WIDTH), np.float32
        ),
        site_factor=np.zeros(n_sites, np.float32),
        taxon_factor=aligned((padded(n_taxa),), np.float32),
        cell_log=aligned((padded(n_cells),), np.float32),
        cell_log_either=aligned((padded(n_cells),), np.float32),
        steepest=np.ones(1, np.float32),
    )


@inline
def taxon_block(ratios: Ratios, block: int) -> TaxonBlock:
    """The ratios of the taxa 16 × block … 16 × block + 15."""
    present, absent = load(ratios.present, WIDTH * block), load(ratios.absent, WIDTH * block)
    return TaxonBlock(ratios.marks[block], present, absent, ratios.dense[block])


@inline
def ratios_at_site(taxa: TaxonBlock, site: int) -> Lanes:
    """The ratio r of each of 16 taxa at one site."""
    if len(taxa.dense):
        return load(taxa.dense, WIDTH * site)
    marks = taxa.marks[np.uint32(site)]
    known = where(lanes_of_bits(marks), taxa.present, taxa.absent)
    if marks >> WIDTH:
        return where(lanes_of_bits(marks >> WIDTH), 1, known)
    return known


@inline
def fetch_next_block(taxa: TaxonBlock, site: int) -> None:
    """Prefetch this site's row in the next block of `Ratios.dense`.

    The rows are read in the sites' order, which the processor cannot predict.
    """
    if len(taxa.dense):
        prefetch(taxa.dense, WIDTH * (len(taxa.dense) + site))


@inline
def ratio_at(ratios: Ratios, site: Index, taxon: Index) -> float:
    """The ratio r of one cell."""
    if ratios.dense.shape[1]:
        return ratios.dense[taxon >> 4, site, taxon & 15]
    marks = ratios.marks[taxon >> 4, site] >> (taxon & 15)
    known = ratios.present[taxon] if marks & 1 else ratios.absent[taxon]
    return 1.0 if marks >> WIDTH & 1 else known
