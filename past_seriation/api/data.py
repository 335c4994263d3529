"""A table of finds, from a file or from an array."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, cast

from past_seriation.data.building.edits import assignment
from past_seriation.data.finds.prepare import column_names, site_names
from past_seriation.data.names import comma_separated
from past_seriation.data.sheet.sheet import Role, Sheet
from past_seriation.errors import InputError
from past_seriation.formats.arrays import array_sheet
from past_seriation.formats.building import edited
from past_seriation.formats.options import EDITS, ReadOptions
from past_seriation.formats.reading import read_sheet


class Data:
    """A table of sites and taxa. `read` and `from_array` make one."""

    def __init__(
        self, sheet: Sheet, path: Path | None = None, options: ReadOptions | None = None
    ) -> None:
        self._sheet, self._path, self._options = sheet, path, options

    @property
    def sites(self) -> tuple[str, ...]:
        """The names, in the file's order."""
        named = zip(site_names(self._sheet), self._sheet.rows, strict=True)
        return tuple(name for name, row in named if row.included)

    @property
    def taxa(self) -> tuple[str, ...]:
        """The names of the columns that are taxa."""
        named = zip(column_names(self._sheet), self._sheet.columns, strict=True)
        return tuple(name for name, c in named if c.included and c.role is Role.TAXON)

    @property
    def warnings(self) -> tuple[str, ...]:
        """What the reader guessed or left out."""
        return self._sheet.warnings

    def add_rows(
        self,
        *paths: str | os.PathLike[str],
        lacking: str = "absent",
        file_as: str | None = None,
        match: Mapping[str, str] | None = None,
        overwrite: bool = False,
    ) -> "Data":
        """This table with the rows of other files, which are read as it was.

        Args:
            *paths: The files. Their columns are matched by name.
            lacking: What a taxon is where a file lacks it: `"absent"` or `"missing"`.
            file_as: `"section"` or `"group"`, to give each file's rows its name as that.
            match: Names in those files, each with the name here that it stands for.
            overwrite: Whether a row that is here already takes the other file's cells.

        Example:
            >>> import past_seriation as ps
            >>> len(ps.read("fossils.tsv").add_rows("fossils.tsv", file_as="group").sites)
            120
        """
        edits = [*(("add-rows", str(path)) for path in paths), ("lacking", lacking)]
        edits += [("file-as", file_as)] if file_as else []
        return self._edited(*edits, *_how(match, overwrite))

    def join(
        self,
        path: str | os.PathLike[str],
        *,
        lacking: str = "absent",
        match: Mapping[str, str] | None = None,
        overwrite: bool = False,
    ) -> "Data":
        """This table with the columns of another file, such as dates.

        Args:
            path: The file. Its rows are matched by name, and `warnings` names those that are not.
            lacking: What a new taxon is at the sites that the file lacks.
            match: Names in that file, each with the name here that it stands for.
            overwrite: Whether its cells replace those here that differ.

        Example:
            >>> import past_seriation as ps
            >>> len(ps.read("fossils.tsv").join("fossils.tsv").sites)
            60
        """
        missing = [("lacking", lacking)] * (lacking != "absent")
        return self._edited(("join", str(path)), *missing, *_how(match, overwrite))

    def edit(self, flag: str, value: str | os.PathLike[str] | Sequence[str] = "") -> "Data":
        """This table after any other edit of the command line.

        Args:
            flag: Its name, such as `"where"`, `"synonyms"`, `"merge_taxa"` or `"genera"`.
            value: Its condition, path or list of names, if it takes one.

        Example:
            >>> import past_seriation as ps
            >>> len(ps.read("fossils.tsv").edit("where", "True rank<=20").sites)
            20
        """
        if (name := flag.replace("_", "-")) not in EDITS:
            raise InputError(f"There is no edit {flag!r}. There are: {', '.join(EDITS)}.")
        is_text = isinstance(value, str | os.PathLike)
        names = [value] if is_text else cast(Sequence[str], value)
        return self._edited(
            (name, comma_separated(names) if EDITS[name][0] == "A,B" else str(value))
        )

    def _edited(self, *edits: tuple[str, str]) -> "Data":
        options = self._options or ReadOptions()
        options = replace(options, edits=(*options.edits, *edits))
        name = self._path.stem if self._path else "Table"
        return Data(edited(self._sheet, edits, options, name), self._path, options)

    def __repr__(self) -> str:
        source = f" from {self._path.name}" if self._path else ""
        return f"<Data: {len(self.sites)} sites × {len(self.taxa)} taxa{source}>"


def _how(match: Mapping[str, str] | None, overwrite: bool) -> list[tuple[str, str]]:
    matches = [("match", assignment(*pair)) for pair in (match or {}).items()]
    return matches + [("overwrite", "")] * overwrite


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
    group_column: str | None = None,
    codes: Mapping[str, str | int] | None = None,
    roles: Mapping[str, str] | None = None,
    decimal: str | None = None,
) -> Data:
    """Read a table or a list of occurrences. What is left as None is guessed.

    Args:
        path: A text file, a workbook, or any other format that the program opens.
        sheet: The name of a workbook's worksheet.
        transpose: Whether the taxa are in the file's rows.
        ignore_columns: The headings of columns that are not taxa.
        keep_columns: The headings of columns that are taxa, whatever the guess.
        header_row: The row of the headings, from 1; 0 if there is none.
        name_column: The number or heading of the column of names; 0 if there is none.
        layout: `"matrix"`, or `"list"` for one occurrence per line. For measured sections
            also `"events"`, a list of them, and `"event-table"`, PAST's sections × events.
        site_column: The heading of a list's column of sites.
        taxon_column: The heading of its column of taxa.
        count_column: The heading of its column of counts; `""` counts each line as one find.
        taxon_rank: What a list's names are reduced to: `"as-named"`, `"genus"` or `"species"`.
        encoding: Of a text file, such as `"cp1250"`.
        delimiter: Of a text file: `"tab"`, `"semicolon"`, `"comma"`, `"bar"` or `"space"`.
        group_column: The heading of the column that gives each site its group.
        codes: What codes in the taxon cells are taken for: `"present"`, `"absent"`, `"missing"`
            or a grade from 1 up, as in `{"cf.": "present", "E": 4}`.
        roles: The roles of columns by their headings, as in `{"BP": "14C age", "X": "easting"}`.
        decimal: `"point"` or `"comma"`: the decimal mark, where `1,250` could be either.

    Returns:
        The table, for `seriate`. Its `warnings` say what was guessed.

    Raises:
        InputError: If the file cannot be read. The message names the cause and the place.

    Example:
        >>> import past_seriation as ps
        >>> data = ps.read("fossils.tsv", ignore_columns=["True rank"])
        >>> len(data.sites)
        60
    """
    options = ReadOptions(**{name: value for name, value in locals().items() if name != "path"})
    return Data(read_sheet(Path(path), options), Path(path), options)


def from_array(
    values: Any, sites: Sequence[object] | None = None, taxa: Sequence[object] | None = None
) -> Data:
    """Make a table from numbers in memory.

    Args:
        values: Site × taxon, as a NumPy or SciPy array, nested lists or a data frame. A number
            above 0 is a find. NaN, None and a masked cell are missing.
        sites: The names of the rows. By default they are a data frame's index, or its first column
            if that is text and the index only counts the rows, or else `Site 1` and so on.
        taxa: The names of the columns. By default they are a data frame's, or else `Taxon 1` and
            so on. A column named `Group`, `Hard order` or `Age` has that role, as in a file.

    Returns:
        The table, for `seriate`. Its `warnings` name any column of text that was left out.

    Raises:
        InputError: If it is not a table, or the names are too few or too many.

    Example:
        >>> import past_seriation as ps
        >>> ps.from_array([[1, 1, 0], [0, 1, 1]], sites=["A", "B"]).taxa
        ('Taxon 1', 'Taxon 2', 'Taxon 3')
    """
    return Data(array_sheet(values, sites, taxa))
