"""The name that each line of a list gives at the chosen rank: genus, species, or as it stands."""

import re

import numpy as np
from numpy.typing import NDArray

from past_seriation.data.names import listed
from past_seriation.data.sheet import Column
from past_seriation.formats.layout.header import HeadedCells
from past_seriation.formats.notes import Notes
from past_seriation.formats.options import ReadOptions

_INDETERMINATE = re.compile(
    r"(^|[ _])(indet|indeterminate|unidentified|incertae[ _]sedis)\b|^(gen|spp?|fam)(\.?$|\. )"
    r"|^(\\N|NULL|\?|NO_GENUS_SPECIFIED)?$",
    re.IGNORECASE,
)
#: Marks of doubt or novelty, and subgenera: none is part of a genus's or species's name.
_QUALIFIER = re.compile(r"\b(n\. (gen|sp)|cf|aff|ex gr)\.|\([^)]*\)|[?\"]")
_NO_EPITHET = re.compile(r"(spp?|indet|nov|gen)\b|\\N|[^a-z]")
_ABOVE_GENUS = re.compile(r"(idae|inae|oidea|aceae)$")
_GENUS_OR_BELOW = ("", "genus", "subgenus", "species", "subspecies")


def taxon_names(
    table: HeadedCells, at: int, options: ReadOptions, notes: Notes
) -> tuple[Column, str]:
    """Each line's taxon, empty where it is indeterminate, and the rank that was used."""
    columns = {heading.lower(): index for index, heading in enumerate(table.headings)}
    heading = table.headings[at].lower()
    if {"genus", "species"} <= columns.keys() and heading in ("genus", "species"):
        rank = options.taxon_rank or heading
        if not options.taxon_rank and not options.taxon_column:
            notes.doubt(f"The list names genera and species, and the {rank} was used.")
        lines, pairs = _combinations(table, columns["genus"], columns["species"])
        names = [_from_parts(genus, species, rank) for genus, species in pairs]
    elif heading == "genus":
        rank = "genus"
        lines, pairs = _combinations(table, at, at)
        names = [_from_parts(genus, "", rank) for genus, _ in pairs]
    else:
        rank = options.taxon_rank or "as-named"
        ranks = columns.get(heading.replace("_name", "_rank"), at)
        lines, pairs = _combinations(table, at, ranks)
        pairs = [(name, "" if ranks == at else level.lower()) for name, level in pairs]
        names = [_at_rank(name, level, rank) for name, level in pairs]
        if not options.taxon_rank and len(mixed := sorted({p[1] for p in pairs} - {""})) > 1:
            notes.doubt(
                f"The names are of mixed ranks ({listed(mixed)}), and each was read as a taxon "
                "of its own. Choose genus or species to use one rank."
            )
    return Column(table.label(at), tuple(names), lines), rank


def _combinations(
    table: HeadedCells, first: int, second: int
) -> tuple[NDArray[np.uint32], list[tuple[str, str]]]:
    """Which pair of texts each line has in two columns, and the distinct pairs."""
    keys = table.codes[:, first].astype(np.int64) << 32 | table.codes[:, second]
    _, samples, lines = np.unique(keys, return_index=True, return_inverse=True)
    texts = (table.vocabulary.spell(table.codes[samples, at]) for at in (first, second))
    return lines.astype(np.uint32), list(zip(*texts, strict=True))


def _from_parts(genus: str, species: str, rank: str) -> str:
    """Names in columns of their own are taken whole, so that Genus A and Genus B stay apart."""
    if _INDETERMINATE.search(genus):
        return ""
    genus = " ".join(_QUALIFIER.sub(" ", genus).split())
    epithet = " ".join(_QUALIFIER.sub(" ", species).split()).removeprefix(genus + " ")
    if rank == "genus":
        return genus
    if _INDETERMINATE.search(epithet):
        return "" if rank == "species" else genus
    return f"{genus} {epithet}"


def _at_rank(name: str, level: str, rank: str) -> str:
    if rank == "as-named":
        return "" if _INDETERMINATE.search(name) else name
    genus, epithet, *_ = [*_QUALIFIER.sub(" ", name).split(), "", ""]
    if level not in _GENUS_OR_BELOW or _INDETERMINATE.search(genus) or _ABOVE_GENUS.search(genus):
        return ""
    if rank == "genus":
        return genus
    return f"{genus} {epithet}" if epithet and not _NO_EPITHET.match(epithet) else ""
