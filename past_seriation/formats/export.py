"""What the writers of a sheet share: its cells by row, and what a format may lose."""

from collections.abc import Callable, Iterator, Sequence
from typing import TypeVar

import numpy as np

from past_seriation.data.names import listed
from past_seriation.data.sheet.cells import abundance, problem
from past_seriation.data.sheet.sheet import Column, Role, Sheet, role_of_heading
from past_seriation.errors import InputError
from past_seriation.formats.grid import tidied
from past_seriation.formats.progress import ProgressMonitor

T = TypeVar("T")

_BLOCK_CELLS = 500_000


def cells_by_row(
    columns: Sequence[Column],
    n_rows: int,
    spell: Callable[[str, Role], T],
    progress: ProgressMonitor,
) -> Iterator[list[T]]:
    """Each row's cells. `spell` is called once per distinct text of a column."""
    spelt = [np.array([spell(text, c.role) for text in c.texts], dtype=object) for c in columns]
    step = max(1, _BLOCK_CELLS // max(1, len(columns)))

    def rows() -> Iterator[list[T]]:
        for start in range(0, n_rows, step):
            block = np.empty((min(step, n_rows - start), len(columns)), dtype=object)
            for at, column in enumerate(columns):
                block[:, at] = spelt[at][column.codes[start : start + step]]
            yield from block.tolist()

    return progress.over(rows(), n_rows)


def names_in(sheet: Sheet) -> list[str]:
    return [row.name for row in sheet.rows] + [column.name for column in sheet.columns]


def taxa_of(sheet: Sheet) -> list[Column]:
    return [column for column in sheet.columns if column.role is Role.TAXON]


def presence(text: str, _: Role) -> str:
    """A taxon cell as 1, 0 or ?. A cell that cannot be used is spelt ? too."""
    if problem(text, Role.TAXON):
        return "?"
    value = abundance(text)
    return "1" if value > 0 else "0" if value == 0 else "?"


def used_texts(columns: Sequence[Column]) -> set[str]:
    return {c.texts[code] for c in columns for code in np.flatnonzero(np.bincount(c.codes))}


def role_heading(column: Column) -> str:
    """The column's name, unless only another heading would bring its role back."""
    has_heading = column.role not in (Role.TAXON, Role.EVENT, Role.TEXT)
    if has_heading and role_of_heading(column.name) is not column.role:
        return column.role.capitalize()
    return column.name


def require_taxa(sheet: Sheet, label: str) -> None:
    if not sheet.rows or not taxa_of(sheet):
        raise InputError(f"{label} needs at least one site and one taxon.")


def renamed_losses(columns: Sequence[Column]) -> Iterator[str]:
    for column in columns:
        if role_heading(column) != column.name:
            yield f"The name “{column.name}”: it becomes “{role_heading(column)}” to keep its role."


def common_losses(sheet: Sheet) -> Iterator[str]:
    """What only a project file holds."""
    if not all(row.included for row in sheet.rows) or not all(c.included for c in sheet.columns):
        yield "Ticks: unticked sites and columns are saved like the others."
    if untidy := [tidied(name) for name in names_in(sheet) if tidied(name) != name]:
        yield f"Line breaks, tabs and outer spaces in names: {listed(untidy, 5)}."


def code_losses(sheet: Sheet) -> Iterator[str]:
    if sheet.legend:
        yield f"The codes {listed([code for code, _ in sheet.legend])}: each becomes a number or ?."


def style_losses(sheet: Sheet) -> Iterator[str]:
    if any(row.colour or row.symbol for row in sheet.rows):
        yield "Row colours and symbols."
    if any(column.past_type for column in sheet.columns):
        yield "PAST's column types."


def presence_losses(sheet: Sheet, kept: Sequence[Column]) -> Iterator[str]:
    """For a format that holds presences, and besides them only the `kept` columns."""
    held = set(map(id, kept))
    if lost := [c.name for c in sheet.columns if c.role is not Role.TAXON and id(c) not in held]:
        yield f"The columns {listed(lost)}."
    texts = used_texts(taxa_of(sheet))
    if any(presence(text, Role.TAXON) == "1" and abundance(text) != 1 for text in texts):
        yield "Counts: every presence is saved as 1."
    if unusable := sorted(text for text in texts if problem(text, Role.TAXON)):
        yield f"Cells that are not counts: {listed(unusable, 5)}."
