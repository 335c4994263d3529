"""Reading older/younger pairs from a Harris matrix, in any of the forms in which one is kept."""

import itertools
from collections import defaultdict
from collections.abc import Iterator, Mapping
from functools import partial
from graphlib import CycleError, TopologicalSorter
from pathlib import Path
from typing import NamedTuple

from past_seriation.data.names import counted, listed, quoted
from past_seriation.errors import InputError
from past_seriation.formats.disk.archive import members_of
from past_seriation.formats.grid import CellGrid
from past_seriation.formats.notes import Notes
from past_seriation.formats.options import ReadOptions
from past_seriation.formats.reading import Source
from past_seriation.formats.source import checked_path, is_workbook
from past_seriation.formats.strata import harris
from past_seriation.formats.strata.harris import Pair, Relations
from past_seriation.formats.strata.relation_tables import older_younger_pairs, relations_in
from past_seriation.formats.text.textfile import open_text


class Constraints(NamedTuple):
    #: Distinct (older, younger) names. Equal units have each other's relations.
    pairs: tuple[Pair, ...]
    #: How the file was read, and what is wrong in it.
    warnings: tuple[str, ...]


def read_constraints(path: Path, reverse_above: bool = False) -> Constraints:
    found = read_relations(path, reverse_above)
    classes = _classes(found)
    if sum(len(classes[a]) * len(classes[b]) for a, b in found.pairs) > harris.MAX_PAIRS:
        raise InputError(
            f"With its equal units, {path.name} makes more than {harris.MAX_PAIRS:,} pairs, which "
            "is the limit."
        )
    shared = (itertools.product(classes[older], classes[younger]) for older, younger in found.pairs)
    pairs = dict.fromkeys(itertools.chain(found.pairs, *shared))
    return Constraints(tuple(pairs), tuple(_described(path.name, found, classes)))


def read_relations(path: Path, reverse_above: bool = False) -> Relations:
    """The units and relations as the file states them. A table may be on any worksheet."""
    try:
        if found := _in_own_format(checked_path(path)):
            return found
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror or error}.") from error
    source = Source(path)
    source.open()
    # Plain pairs on any worksheet go first, since a table of finds may have a type called Covers.
    for find in (older_younger_pairs, partial(relations_in, is_reversed=reverse_above)):
        for sheet in source.sheet_names or (None,):
            grid = source.load(ReadOptions(sheet=sheet)).cells
            if isinstance(grid, CellGrid) and (found := find(grid, path.name)):
                return found
    raise InputError(
        f"{path.name} needs two columns headed “older” and “younger”, or a column of units with "
        "others headed “above” and “below”. Files from Stratify, ArchEd, Harris Matrix Composer "
        "and ARK are read too."
    )


def _in_own_format(path: Path) -> Relations | None:
    if "matrix.xml" in members_of(path):
        return harris.read_graph(path, is_packed=True)
    if is_workbook(path):
        return None
    text = open_text(path, None, Notes())
    if text.head and harris.is_graph(text.head):
        return harris.read_graph(path, is_packed=False)
    return harris.read_lst(text.lines()) if harris.is_lst(text.head) else None


def _classes(found: Relations) -> dict[str, list[str]]:
    """For each unit, all that are equal to it, directly or through others, and itself."""
    classes = {unit: [unit] for unit in found.units}
    for pair in found.equal:
        smaller, larger = sorted((classes[unit] for unit in pair), key=len)
        if smaller is not larger:
            larger += smaller
            classes |= dict.fromkeys(smaller, larger)
    return classes


def _described(name: str, found: Relations, classes: Mapping[str, list[str]]) -> Iterator[str]:
    if not found.pairs:
        yield f"{name} holds no older/younger pairs."
    if not found.reading:
        return
    yield (
        f"{name} was read as {found.reading}. It has {counted(len(found.units), 'unit')} and "
        f"{counted(len(found.pairs), 'relation')}."
    )
    if found.unlisted:
        yield f"These units are named as neighbours, but have no row: {listed(found.unlisted)}."
    if found.unused:
        yield f"These lines give no order, and were not used: {listed(found.unused)}."
    if found.equal:
        yield f"Pairs of equal units, which share their relations: {len(found.equal):,}."
    if found.contemporary:
        yield f"Pairs of contemporary units, which were not used: {len(found.contemporary):,}."
    if loops := [older for older, younger in found.pairs if older == younger]:
        yield f"In {name}, these units lie above themselves: {listed(loops)}."
    if cycle := _cycle_through_equals(found, classes):
        yield (
            f"In {name}, the equal units make a cycle: {' lies above '.join(cycle)}. Correct one "
            "of these relations or equalities."
        )


def _cycle_through_equals(found: Relations, classes: Mapping[str, list[str]]) -> list[str]:
    """A cycle that a run would report without saying that equal units are its cause."""
    above = defaultdict(list)
    for older, younger in found.pairs:
        if older != younger:
            above[classes[older][0]].append(classes[younger][0])
    try:
        TopologicalSorter(above).prepare()
    except CycleError as error:
        steps = [classes[unit] for unit in error.args[1]]
        if any(len(step) > 1 for step in steps):
            return [" = ".join(map(quoted, step)) for step in steps]
    return []
