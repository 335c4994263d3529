"""The format of Puolamäki, Fortelius & Mannila (2006): a 0/1 matrix with its names beside it."""

import math
import re
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path

from past_seriation.data.sheet.cells import measure, problem
from past_seriation.data.sheet.legend import decoded
from past_seriation.data.sheet.limits import check_size
from past_seriation.data.sheet.sheet import Column, Role, Row, Sheet
from past_seriation.errors import InputError
from past_seriation.formats import export
from past_seriation.formats.disk.atomic import replacing
from past_seriation.formats.grid import TOO_LARGE, GridBuilder, tidied
from past_seriation.formats.layout.body import Body, numbered
from past_seriation.formats.notes import Notes
from past_seriation.formats.progress import ProgressMonitor
from past_seriation.formats.text.textfile import TextFile, encoding_of, open_text

SITES_SUFFIX, TAXA_SUFFIX = ".sites", ".genus"

_SIZE = re.compile(r"\s*([0-9]{1,12})[ \t]+([0-9]{1,12})\s*")
_ROW = re.compile(r"[01?*\s]+")
_SITE = re.compile(r"(?P<name>.*)\[(?P<group>[^\[\]]*),(?P<age>[^\[\],]*)\]\s*\*?")
_HELD_ROLES = (Role.GROUP, Role.HARD_ORDER, Role.AGE)


def is_authors(head: Sequence[str]) -> bool:
    size = _SIZE.fullmatch(head[0])
    # `0 1` is the first row of a bare matrix, not a size.
    return bool(size and int(size[1]) and len(head) > 1 and _ROW.fullmatch(head[1]))


def read(text: TextFile, notes: Notes, progress: ProgressMonitor) -> Body:
    n_sites, n_taxa = map(int, text.head[0].split())
    check_size(n_sites, n_taxa, f"{text.path.name} claims", TOO_LARGE)
    sites = _side_file(text.path, SITES_SUFFIX, n_sites, notes) or numbered("Site", n_sites)
    taxa = _side_file(text.path, TAXA_SUFFIX, n_taxa, notes) or numbered("Taxon", n_taxa)
    builder = GridBuilder(text.path.name, progress)
    rows, hard_sites = [], 0
    lines = _rows(text, n_sites, n_taxa, builder.feeding)
    for site, (cells, is_hard) in zip(sites, lines, strict=True):
        parts = _SITE.fullmatch(site)
        name, group, age = parts.groups() if parts else (site.removesuffix("*"), "", "")
        hard_sites += is_hard
        rows.append(Row(tidied(name)))
        builder.add([group, str(hard_sites) if is_hard else "", age, *cells])
    grid = builder.grid()
    headings = [*(role.capitalize() for role in _HELD_ROLES), *taxa]
    body = Body(vocabulary=grid.vocabulary, codes=grid.codes, rows=rows, headings=headings)
    given = [bool(grid.codes[:, at].any()) for at in range(len(_HELD_ROLES))]
    # Other tables are saved in this format too, so only the mammal units vouch for the unit.
    defaults = (("age_unit", "Ma"),) if any("[MN" in site for site in sites) else ()
    return replace(body.with_columns(given + [True] * n_taxa), defaults=defaults)


def _rows(
    text: TextFile, n_sites: int, n_taxa: int, progress: ProgressMonitor
) -> Iterator[tuple[list[str], bool]]:
    """Each site's cells, and whether it is a hard site."""
    lines = ((at, line.strip()) for at, line in enumerate(text.lines(progress), 1) if line.strip())
    next(lines)
    count = 0
    for at, line in lines:
        cells = line.removesuffix("*").split()
        if len(cells) != n_taxa:
            raise InputError(
                f"Line {at} of {text.path.name} has {len(cells)} values, but its first line "
                f"promises {n_taxa} taxa."
            )
        count += 1
        if count <= n_sites:
            yield cells, line.endswith("*")
    if count != n_sites:
        raise InputError(
            f"{text.path.name} has {count} rows, but its first line promises {n_sites} sites."
        )


def _side_file(matrix: Path, suffix: str, count: int, notes: Notes) -> list[str]:
    path = matrix.with_suffix(suffix)
    if not path.is_file():
        notes.tell(f"There is no {path.name} beside {matrix.name}, so numbers stand in for names.")
        return []
    text = open_text(path, _side_encoding(path), notes)
    check_size(text.line_count - 1, 1, f"{path.name} has", "It should hold one name per line.")
    names = [name for name in map(tidied, text.lines()) if name]
    if len(names) != count:
        raise InputError(f"{path.name} has {len(names)} names, but {matrix.name} needs {count}.")
    return names


def _side_encoding(path: Path) -> str:
    """The published files are in Latin-1, which is no guess to warn of."""
    encoding = encoding_of(path.read_bytes())
    return encoding if encoding.startswith("utf") else "latin-1"


def write(path: Path, sheet: Sheet, progress: ProgressMonitor) -> None:
    sheet = decoded(sheet)
    export.require_taxa(sheet, "The authors' format")
    if path.suffix.lower() in (SITES_SUFFIX, TAXA_SUFFIX):
        raise InputError(f"{path.name} is the name of a side file. Save the matrix as .txt.")
    taxa = export.taxa_of(sheet)
    order, hard = _hard_sites_in_order(sheet)
    cells = export.cells_by_row(taxa, len(sheet.rows), export.presence, progress)
    rows = [" ".join(row).replace("?", "0") for row in cells]
    groups, ages = _cells(sheet, Role.GROUP), _cells(sheet, Role.AGE)
    stars = [" *" if at in hard else "" for at in range(len(sheet.rows))]
    contents = {
        path: [f"{len(rows)} {len(taxa)}", *(rows[at] + stars[at] for at in order)],
        path.with_suffix(TAXA_SUFFIX): [tidied(taxon.name) or "Unnamed" for taxon in taxa],
        path.with_suffix(SITES_SUFFIX): [
            f"{tidied(sheet.rows[at].name)} [{groups[at]},{ages[at].replace(',', '.')}]{stars[at]}"
            for at in order
        ],
    }
    # All three are written out before any takes its place, so a full disk leaves the old set.
    with ExitStack() as stack:
        for target, lines in contents.items():
            file = stack.enter_context(replacing(target))
            file.write("".join(line + "\n" for line in lines).encode(errors="replace"))
            file.flush()


def _cells(sheet: Sheet, role: Role) -> list[str]:
    column = sheet.column_for(role)
    cells = [""] * len(sheet.rows) if column is None else column.cells()
    return [tidied(cell).replace("[", "(").replace("]", ")") for cell in cells]


def _hard_numbers(sheet: Sheet) -> dict[int, float]:
    cells = enumerate(_cells(sheet, Role.HARD_ORDER))
    numbers = {at: measure(cell) for at, cell in cells if not problem(cell, Role.HARD_ORDER)}
    return {at: value for at, value in numbers.items() if not math.isnan(value)}


def _hard_sites_in_order(sheet: Sheet) -> tuple[list[int], set[int]]:
    """An order of rows that has the hard sites oldest first, and those sites.

    Stars order every site that has one, so of sites with equal numbers only the first gets one.
    """
    by_number = {value: at for at, value in reversed(_hard_numbers(sheet).items())}
    oldest_first = (by_number[value] for value in sorted(by_number))
    hard = set(by_number.values())
    return [next(oldest_first) if at in hard else at for at in range(len(sheet.rows))], hard


def losses(sheet: Sheet) -> Iterator[str]:
    yield from export.code_losses(sheet)
    sheet = decoded(sheet)
    held: list[Column] = [c for c in map(sheet.column_for, _HELD_ROLES) if c is not None]
    yield from export.presence_losses(sheet, held)
    yield from export.renamed_losses(held)
    yield from export.style_losses(sheet)
    texts = export.used_texts(export.taxa_of(sheet))
    if any(export.presence(text, Role.TAXON) == "?" for text in texts):
        yield "Missing data: those cells are saved as absences."
    order, hard = _hard_sites_in_order(sheet)
    if len(hard) < len(_hard_numbers(sheet)):
        yield "Equal Hard order numbers: only the first site with each number stays a hard site."
    if order != sorted(order):
        yield "The order of the rows: hard sites change places so that they run oldest first."
