"""The name that each line of a list gives at the chosen rank: genus, species, or as it stands."""

import re
from collections.abc import Sequence

import numpy as np

from past_seriation.data.finds.spellings import QUALIFIER
from past_seriation.data.names import listed, quoted
from past_seriation.data.sheet.sheet import Column
from past_seriation.formats.layout.header import HeadedCells
from past_seriation.formats.layout.headings import heading_key, heads_taxa
from past_seriation.formats.notes import Notes
from past_seriation.formats.options import ReadOptions

_INDETERMINATE = re.compile(
    r"(^|[ _])(indet|indeterminate|unidentified|incertae[ _]sedis)\b|^(gen|spp?|fam)(\.?$|\. )"
    r"|^(\\N|NULL|\?|NO_GENUS_SPECIFIED)?$",
    re.IGNORECASE,
)
#: A subgenus, or an author in brackets.
_BRACKETED = re.compile(r"\([^)]*\)")
_DOUBT = re.compile(r"(?<![^\W_])(cf|aff|ex gr)(?![^\W_])|[?\"]")
_UNPLACED = re.compile(r"incertae[ _]sedis|^(unknown|undetermined)\b", re.IGNORECASE)
_NO_EPITHET = re.compile(r"(spp?|indet|nov|gen)\b|\\N|[^a-z]")
_ABOVE_GENUS = re.compile(r"(idae|inae|oidea|aceae|iformes|morpha)$")
_GENUS_OR_BELOW = ("", "genus", "subgenus", "species", "subspecies", "variety", "form")
#: The Paleobiology Database's compact vocabulary numbers its ranks.
_NUMBERED_RANKS = {"2": "subspecies", "3": "species", "4": "subgenus", "5": "genus"}
_RANK_COLUMNS = {"tna": "rnk", "idn": "idr", "scientificname": "taxonrank"}
#: The keys of the headings of genera, each with that of the species beside it.
_PARTS = {
    f"{prefix}genus{suffix}": f"{prefix}species{suffix}"
    for prefix, suffix in (("", ""), ("", "name"), ("occurrence", "name"), ("occurrences", "name"))
}


def taxon_names(
    table: HeadedCells, at: int, options: ReadOptions, notes: Notes
) -> tuple[Column, str]:
    """Each line's taxon, empty where it is indeterminate, and the rank that was used."""
    keys, key = table.keys, heading_key(table.headings[at])
    parts = next((p for p in _PARTS.items() if key in p and keys.keys() >= set(p)), None)
    if not parts and key in _PARTS and options.taxon_rank == "species":
        at = _fuller_names(table, at, notes)
        key = heading_key(table.headings[at])
    if parts:
        rank = options.taxon_rank or ("genus" if key == parts[0] else "species")
        if not options.taxon_rank and not options.taxon_column:
            notes.doubt(f"The list names genera and species, and the {rank} was used.")
        lines, pairs = table.combinations([keys[part] for part in parts])
        names = [_from_parts(genus, species, rank) for genus, species in pairs]
        typed = [pair[0] if rank == "genus" else " ".join(pair) for pair in pairs]
    elif key in _PARTS:
        rank = "genus"
        lines, pairs = table.combinations([at])
        typed = [genus for (genus,) in pairs]
        names = [_from_parts(genus, "", rank) for genus in typed]
    else:
        rank = options.taxon_rank or "as-named"
        ranks = keys.get(_RANK_COLUMNS.get(key) or re.sub("name$", "rank", key), at)
        lines, pairs = table.combinations([at, ranks])
        typed = [name for name, _ in pairs]
        levels = ["" if ranks == at else _NUMBERED_RANKS.get(r, r.lower()) for _, r in pairs]
        names = [at_rank(name, level, rank) for name, level in zip(typed, levels, strict=True)]
        if not options.taxon_rank and len(mixed := sorted(set(levels) - {""})) > 1:
            notes.doubt(
                f"The names are of mixed ranks ({listed(mixed)}), and each was read as a taxon "
                "of its own. Choose genus or species to use one rank."
            )
        if rank != "as-named" and names == typed:
            notes.tell(f"No name in {quoted(table.label(at))} was changed by the rank {rank}.")
    _report_merges(table, typed, names, notes)
    return Column(table.label(at), tuple(names), lines), rank


def _fuller_names(table: HeadedCells, genera: int, notes: Notes) -> int:
    """Another column of taxa that names species, where the chosen one names only genera."""
    for at, heading in enumerate(table.headings):
        names = table.column(at).texts if at != genera and heads_taxa(heading) else ()
        if any(at_rank(name, "", "species") for name in names):
            notes.tell(f"The species were taken from the column {quoted(heading)}.")
            return at
    notes.doubt("The rank species was not applied: the list names only genera.")
    return genera


def _report_merges(
    table: HeadedCells, typed: Sequence[str], names: Sequence[str], notes: Notes
) -> None:
    pairs = zip(typed, names, strict=True)
    merged = sorted({old for old, new in pairs if new and old != new and _DOUBT.search(old)})
    if merged:
        notes.tell(
            f"Doubtful names were counted with the names that they qualify: {listed(merged)}."
        )
    if "identificationqualifier" in table.keys:
        qualified = np.count_nonzero(table.codes[:, table.keys["identificationqualifier"]])
        if qualified:
            notes.tell(
                f"Lines with a qualifier such as cf. that count as sure finds: {qualified:,}."
            )


def _bare(name: str) -> list[str]:
    return _BRACKETED.sub(" ", QUALIFIER.sub(" ", name)).split()


def _from_parts(genus: str, species: str, rank: str) -> str:
    """Names in columns of their own are taken whole, so that Genus A and Genus B stay apart."""
    if _INDETERMINATE.search(genus):
        return ""
    genus = " ".join(_bare(genus))
    epithet = " ".join(_bare(species)).removeprefix(genus + " ")
    if rank == "genus":
        return genus
    if _INDETERMINATE.search(epithet):
        return "" if rank == "species" else genus
    return f"{genus} {epithet}"


def at_rank(name: str, level: str, rank: str) -> str:
    if rank == "as-named":
        return "" if _INDETERMINATE.search(name) else name
    if _UNPLACED.search(name):
        return ""
    genus, epithet, *_ = [*_bare(name.replace("_", " ")), "", ""]
    if level not in _GENUS_OR_BELOW or _INDETERMINATE.search(genus) or _ABOVE_GENUS.search(genus):
        return ""
    if rank == "genus":
        return genus
    return f"{genus} {epithet}" if epithet and not _NO_EPITHET.match(epithet) else ""
