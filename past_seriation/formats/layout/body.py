"""A table cut out of its file: cells with a name for each row and column."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import compress

import numpy as np
from numpy.typing import NDArray

from past_seriation.data.names import distinct, listed, repeated
from past_seriation.data.sheet.sheet import Column, Role, Row
from past_seriation.formats.grid import Vocabulary
from past_seriation.formats.notes import Notes


@dataclass(frozen=True, eq=False, kw_only=True)
class Body:
    vocabulary: Vocabulary
    codes: NDArray[np.uint32]
    rows: Sequence[Row]
    headings: Sequence[str]
    #: The heading over the row names.
    corner: str = ""
    #: PAST's data type for each column, if the file gives them.
    types: Sequence[str] = ()
    #: The role of each column and of each row, where a profile declares it.
    roles: Sequence[Role | None] = ()
    row_roles: Sequence[Role | None] = ()
    #: Whether the format's users tend to put taxa in rows.
    leans_transposed: bool = False
    #: Whether the format always has its sites in rows.
    is_upright: bool = False
    #: The sheet's `defaults`, where the format implies any.
    defaults: tuple[tuple[str, str], ...] = ()

    def column(self, at: int, role: Role = Role.TAXON) -> Column:
        return self.vocabulary.column(self.headings[at], self.codes[:, at], role)

    def respelt(self, columns: Mapping[int, Column]) -> "Body":
        """With the cells of these columns in place of its own."""
        vocabulary, codes = self.vocabulary, self.codes.copy(order="K") if columns else self.codes
        vocabulary, new = vocabulary.extended([t for c in columns.values() for t in c.texts])
        for at, column in columns.items():
            codes[:, at], new = new[column.codes], new[len(column.texts) :]
        return replace(self, vocabulary=vocabulary, codes=codes) if columns else self

    def transposed(self) -> "Body":
        return Body(
            vocabulary=self.vocabulary,
            codes=self.codes.T,
            rows=[Row(heading) for heading in self.headings],
            headings=[row.name for row in self.rows],
            roles=self.row_roles,
            row_roles=self.roles,
            defaults=self.defaults,
        )

    def with_details(self, details: Mapping[Role, Sequence[str]]) -> "Body":
        """With a column in front for each of these roles."""
        if not details:
            return self
        vocabulary, lines = self.vocabulary, []
        for cells in details.values():
            vocabulary, codes = vocabulary.extended(cells)
            lines.append(codes)
        # The file may use the role's own name for something else, as drill charts do Section.
        taken = set(self.headings)
        names = [
            r.capitalize() if r.capitalize() not in taken else f"Sample's {r}" for r in details
        ]
        return replace(
            self,
            vocabulary=vocabulary,
            codes=np.column_stack([*lines, self.codes]),
            headings=[*names, *self.headings],
            roles=[*details, *self.roles],
        )

    def with_columns(self, kept: Sequence[bool]) -> "Body":
        if all(kept):
            return self
        return replace(
            self,
            codes=self.codes[:, np.array(kept)],
            headings=list(compress(self.headings, kept)),
            types=list(compress(self.types, kept)),
            roles=list(compress(self.roles, kept)),
        )


def numbered(kind: str, count: int) -> list[str]:
    return [f"{kind} {number}" for number in range(1, count + 1)]


def kept_apart(names: Sequence[str], kind: str, notes: Notes) -> list[str]:
    """The names with a number after each repeat: Bos, Bos (2)."""
    if repeats := repeated(names):
        notes.tell(f"Repeated {kind} names were numbered and kept apart: {listed(repeats, 20)}.")
    return distinct(names, kind.capitalize())
