"""Guessing from the names whether a matrix has its taxa in rows."""

from collections.abc import Callable, Sequence

from past_seriation.data.sheet.cells import number
from past_seriation.data.sheet.sheet import Role, role_of_heading
from past_seriation.formats.layout.body import Body
from past_seriation.formats.layout.headings import (
    claimed_role,
    heads_names,
    heads_sites,
    heads_taxa,
    is_site_name,
    is_taxon_name,
    is_undetermined,
)
from past_seriation.formats.notes import Notes

_SAMPLE = 500
_LEVELS = (Role.DEPTH, Role.HEIGHT, Role.AGE)


def taxa_are_in_rows(body: Body, notes: Notes) -> bool:
    """Sites in rows is the custom, so it takes evidence to say otherwise."""
    if body.is_upright:
        return False
    rows = [row.name for row in body.rows]
    turned = _evidence(taxa=rows, sites=body.headings) + heads_taxa(body.corner)
    upright = _evidence(taxa=body.headings, sites=rows) + heads_sites(body.corner)
    upright += 3 * ("Group" in body.types)
    # Numbered samples of named taxa look just like numbered types in named graves.
    samples = [heading for heading in body.headings if not _is_label(heading)] or [""]
    are_numbered = _share(lambda name: number(name) is not None, samples) == 1 and _are_words(rows)
    # No depth is a word, so such a corner heads the numbers beside it.
    turned += 3 * (are_numbered and role_of_heading(body.corner) in _LEVELS)
    ambiguous = are_numbered and upright <= 2 * any(map(claimed_role, body.headings))
    if turned > upright or (ambiguous and not upright and body.leans_transposed):
        example = next(filter(is_taxon_name, rows[:_SAMPLE]), rows[0])
        notes.doubt(
            f"The taxa seem to be in the file's rows (“{example}”) and the sites in its columns "
            f"(“{body.headings[0]}”), so the table was transposed."
        )
        return True
    if ambiguous or 2 * turned > upright:
        notes.doubt(
            f"The rows (“{rows[0]}”) were read as sites and the columns (“{body.headings[-1]}”) "
            "as taxa. If it is the other way round, transpose the table."
        )
    return False


def _evidence(taxa: Sequence[str], sites: Sequence[str]) -> int:
    """How strongly the names speak for being these two things."""
    return (
        2 * any(map(claimed_role, [*taxa[:_SAMPLE], *taxa[-_SAMPLE:]]))
        + 2 * (_share(is_taxon_name, taxa) >= 0.3)
        + any(map(is_undetermined, taxa[:_SAMPLE]))
        + 2 * (_share(is_site_name, sites) >= 0.5)
    )


def _is_label(heading: str) -> bool:
    return heads_names(heading) or claimed_role(heading) is Role.GROUP


def _are_words(names: Sequence[str]) -> bool:
    return _share(lambda name: len(name) > 2 and not any(map(str.isdigit, name)), names) >= 0.8


def _share(test: Callable[[str], bool], names: Sequence[str]) -> float:
    sample = names[:_SAMPLE]
    return sum(map(test, sample)) / len(sample)
