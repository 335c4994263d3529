"""The public API, which `past_seriation` exports. Whatever is released here must keep working."""

import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from past_seriation import analysis
from past_seriation.data.names import places_of, quoted
from past_seriation.data.prepare import column_names, site_names
from past_seriation.data.sheet import Role, Sheet
from past_seriation.errors import InputError
from past_seriation.formats.options import ReadOptions
from past_seriation.formats.reading import read_sheet
from past_seriation.posterior import ranks
from past_seriation.posterior.convergence import convergence
from past_seriation.posterior.ordering import Ordering
from past_seriation.report import tables, writing
from past_seriation.report.summary import summary
from past_seriation.settings import Settings


class Data:
    """A table of sites and taxa. Only `read` makes one."""

    def __init__(self, sheet: Sheet, path: Path, options: ReadOptions) -> None:
        self._sheet, self._path, self._options = sheet, path, options

    @property
    def sites(self) -> tuple[str, ...]:
        """The names, in the file's order."""
        named = zip(site_names(self._sheet), self._sheet.rows, strict=True)
        return tuple(name for name, row in named if row.included)

    @property
    def taxa(self) -> tuple[str, ...]:
        named = zip(column_names(self._sheet), self._sheet.columns, strict=True)
        return tuple(name for name, c in named if c.included and c.role is Role.TAXON)

    @property
    def warnings(self) -> tuple[str, ...]:
        """What the reader guessed or left out."""
        return self._sheet.warnings

    def __repr__(self) -> str:
        return f"<Data: {len(self.sites)} sites × {len(self.taxa)} taxa from {self._path.name}>"


class Result:
    """A finished seriation. Only `seriate` makes one."""

    def __init__(self, ordering: Ordering, data: Data) -> None:
        self._ordering, self._data = ordering, data

    @property
    def settings(self) -> Settings:
        return self._ordering.settings

    @property
    def order(self) -> tuple[str, ...]:
        """The sites' names, oldest first."""
        return tuple(self._ordering.items.names[s] for s in ranks.site_order(self._ordering))

    @property
    def ranks(self) -> NDArray[np.int32]:
        """Chain × draw × site, with the sites as in `order`. Rank 1 is the oldest."""
        order = ranks.site_order(self._ordering)
        return self._ordering.draws.rank[..., order].astype(np.int32) + 1

    @property
    def pair_order(self) -> NDArray[np.float32]:
        """The probability that the row's site is older than the column's, both as in `order`."""
        order = ranks.site_order(self._ordering)
        return ranks.pair_order(self._ordering)[np.ix_(order, order)]

    def between(self, first: str, middle: str, last: str) -> float:
        """The probability that `middle` lies between the other two, whichever way time runs."""
        sites = places_of((first, middle, last), self._ordering.items.names)
        return ranks.between(self._ordering, *sites)

    @property
    def converged(self) -> bool | None:
        """None for a classic method, which has no chains."""
        return convergence(self._ordering).converged if self._ordering.record else None

    @property
    def warnings(self) -> tuple[str, ...]:
        return summary(self._ordering).warnings

    @property
    def summary(self) -> str:
        """What was found and whether to trust it, in plain words, with the warnings."""
        return summary(self._ordering).text()

    @property
    def tables(self) -> tuple[str, ...]:
        """The names that `table` takes for this result."""
        return tuple(entry.key for entry in tables.available(self._ordering) if not entry.is_matrix)

    def table(self, name: str) -> dict[str, list[Any]]:
        """A table's columns by name, as `pandas.DataFrame` takes them. None is an empty cell."""
        if name not in self.tables:
            known = ", ".join(self.tables)
            raise InputError(f"This result has no table {quoted(name)}. It has: {known}.")
        table = tables.build(self._ordering, name)
        return {field.key: field.cells(np.arange(table.shape[0])) for field in table.fields}

    def flipped(self) -> "Result":
        """The same result with time reversed. Refused unless its direction is arbitrary."""
        if not self._ordering.can_flip:
            raise InputError(
                f"This result cannot be flipped: its direction is set by the "
                f"{self._ordering.direction}."
            )
        return Result(self._ordering.flipped(), self._data)

    def write(self, folder: str | os.PathLike[str]) -> None:
        """Write the files that `past-seriation run` writes."""
        extras = writing.Extras(self._data._path, self._data._options)
        writing.write_folder(Path(folder), self._ordering, extras=extras)

    def __repr__(self) -> str:
        return f"<Result: {self.settings.model}, {len(self.order)} sites>"


def read(
    path: str | os.PathLike[str],
    *,
    sheet: str | None = None,
    transpose: bool | None = None,
    ignore_columns: Sequence[str] = (),
    keep_columns: Sequence[str] = (),
    header_row: int | None = None,
    name_column: int | str | None = None,
    layout: str | None = None,
    site_column: str | None = None,
    taxon_column: str | None = None,
    count_column: str | None = None,
    taxon_rank: str | None = None,
    encoding: str | None = None,
    delimiter: str | None = None,
) -> Data:
    """Read a table or a list of occurrences. The options are the command line's; None guesses."""
    options = ReadOptions(**{name: value for name, value in locals().items() if name != "path"})
    return Data(read_sheet(Path(path), options), Path(path), options)


def seriate(
    data: Data | str | os.PathLike[str], settings: Settings | None = None, **changes: Any
) -> Result:
    """Seriate what `read` gave, or a file. Keywords change the settings: `model="uneven"`."""
    settings = replace(settings or Settings(), **changes)
    if not isinstance(data, Data):
        data = read(data)
    return Result(analysis.run(data._sheet, settings), data)
