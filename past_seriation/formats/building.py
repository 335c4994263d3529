"""A sheet built from several files and a list of edits, as flags give them."""

import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from past_seriation.data.building import edits
from past_seriation.data.building.edits import Edits
from past_seriation.data.building.joining import Joining
from past_seriation.data.names import from_comma_separated, quoted
from past_seriation.data.sheet.sheet import Role, Sheet
from past_seriation.errors import InputError
from past_seriation.formats.choices import fitting, unknown_columns
from past_seriation.formats.grid import CellGrid
from past_seriation.formats.layout.identifications import at_rank
from past_seriation.formats.options import EDITS, OF_JOINS, ReadOptions
from past_seriation.formats.progress import NO_PROGRESS, ProgressMonitor
from past_seriation.formats.reading import Source, read_sheet

_ASSIGNMENT = re.compile(r"((?:[^\\=]|\\.?)+)=(.*)", re.DOTALL)


def built_sheet(path: Path, options: ReadOptions, progress: ProgressMonitor = NO_PROGRESS) -> Sheet:
    """The file as `options` reads it, after their edits."""
    plain = replace(options, edits=())
    others = [(flag, Path(value)) for flag, value in options.edits if flag in ("add-rows", "join")]
    if not others:
        return edited(read_sheet(path, plain), options.edits, plain, path.stem, progress)
    source, more = Source(path), [(Source(one), shared(plain, flag)) for flag, one in others]
    if lacking := unknown_columns(plain, source):
        lacking = lacking.intersection(*(unknown_columns(own, one) for one, own in more))
    if lacking:
        raise InputError(f"None of the files has a column {quoted(min(lacking))}.")
    sheet = source.read(fitting(plain, source)).sheet
    return edited(sheet, options.edits, plain, path.stem, progress)


def shared(options: ReadOptions, flag: str) -> ReadOptions:
    """More rows are read as the first file is. More columns share only its names and codes."""
    if flag == "add-rows":
        return replace(options, edits=())
    names = ("ignore_columns", "keep_columns", "roles", "codes", "decimal")
    own = {name: getattr(options, name) for name in names}
    return ReadOptions(layout="matrix", transpose=False, **own)


def addition(path: Path, options: ReadOptions, flag: str) -> edits.Addition:
    source = Source(path)
    sheet = source.read(fitting(shared(options, flag), source)).sheet
    return path.name, with_repeated_names(sheet) if flag == "join" else sheet, str(path)


def with_repeated_names(sheet: Sheet) -> Sheet:
    """The reader numbers a name that comes again, but a list of dates means the same site."""
    notes = tuple(note for note in sheet.warnings if not note.startswith("Repeated site names"))
    if notes == sheet.warnings:
        return sheet
    names = {row.name for row in sheet.rows}
    bare = (re.sub(r" \([0-9]+\)$", "", row.name) for row in sheet.rows)
    pairs = zip(sheet.rows, bare, strict=True)
    rows = tuple(replace(row, name=name) if name in names else row for row, name in pairs)
    return replace(sheet, rows=rows, warnings=notes)


def edited(
    sheet: Sheet,
    wanted: Edits,
    options: ReadOptions,
    name: str,
    progress: ProgressMonitor = NO_PROGRESS,
) -> Sheet:
    """`options` serve the files that the edits add, and `name` labels the sheet's own rows."""
    for group in _grouped(wanted):
        flag, value = group[0]
        if flag in ("add-rows", "join"):
            sheet = _with_files(sheet, group, options, name, progress)
        elif flag == "synonyms":
            sheet = with_synonyms(sheet, Path(value))
        elif flag in ("merge-sites", "merge-taxa"):
            sheet = edits.merge(sheet, from_comma_separated(value), flag == "merge-sites")
        elif flag in ("leave-out", "leave-out-taxa"):
            sheet = edits.leave_out(sheet, from_comma_separated(value), flag == "leave-out")
        elif flag in ("heights-from", "depths-from"):
            sheet = edits.levels_from(sheet, value, Role(flag.removesuffix("s-from")))
        elif flag == "merge-alike":
            sheet = edits.merge_alike(sheet)
        elif flag == "genera":
            sheet = as_genera(sheet)
        elif flag == "replace":
            sheet = edits.replace_text(sheet, *_assigned(value))
        else:
            sheet = edits.where(sheet, value)
    return sheet


def as_genera(sheet: Sheet) -> Sheet:
    return edits.genera(sheet, lambda name: at_rank(name, "", "genus"))


def with_synonyms(sheet: Sheet, path: Path) -> Sheet:
    """A first row that names nothing in the sheet is the headings."""
    source = Source(path)
    source.open()
    grid = source.load().cells
    rows = [grid.row(at) for at in range(len(grid.codes))] if isinstance(grid, CellGrid) else []
    lines = [(at, row) for at, row in enumerate(rows, 1) if any(row)]
    known = {row.name for row in sheet.rows} | {column.name for column in sheet.columns}
    lines = lines[1:] if lines and known.isdisjoint(lines[0][1][:2]) and lines[1:] else lines
    for at, row in lines or [(1, [])]:
        if len(row) < 2 or not all(row[:2]):
            raise InputError(
                f"Row {at} of {path.name} should hold a name, and then the name that it joins."
            )
    pairs = [(row[0], row[1]) for _, row in lines]
    return edits.synonyms(sheet, pairs, path.name, (("synonyms", str(path)),))


def _grouped(wanted: Edits) -> Iterator[Edits]:
    """Each edit, a run of added files being one, with the flags that say how to add them."""
    groups: list[list[tuple[str, str]]] = []
    early: list[tuple[str, str]] = []
    for edit in wanted:
        joins = [group for group in groups if group[0][0] in ("add-rows", "join")]
        if edit[0] in OF_JOINS:
            (joins[-1] if joins else early).append(edit)
        elif edit[0] == "add-rows" and groups and groups[-1][-1][0] == "add-rows":
            groups[-1].append(edit)
        else:
            groups.append([edit])
    joins = [group for group in groups if group[0][0] in ("add-rows", "join")]
    if early and not joins:
        raise InputError(f"--{early[0][0]} ({EDITS[early[0][0]][1]}) needs a second file.")
    for group in joins[:1]:
        group += early
    return map(tuple, groups)


def _with_files(
    sheet: Sheet, group: Edits, options: ReadOptions, name: str, progress: ProgressMonitor
) -> Sheet:
    kind, given = group[0][0], dict(group)
    tables = [addition(Path(value), options, kind) for flag, value in group if flag == kind]
    how = Joining(
        old_rows=kind == "join",
        new_rows=kind == "add-rows",
        lacking_is_missing=given.get("lacking") == "missing",
        overwrite="overwrite" in given,
        matches=tuple(_assigned(value) for flag, value in group if flag == "match"),
    )
    file_as = (Role(given["file-as"]), name) if "file-as" in given and how.new_rows else None
    return edits.added(sheet, tables, how, file_as, progress.report).sheet


def _assigned(text: str) -> tuple[str, str]:
    if not (parts := _ASSIGNMENT.fullmatch(text)):
        raise InputError(f"{quoted(text)} is not like OLD=NEW.")
    return re.sub(r"\\([\\=])", r"\1", parts[1]), parts[2]
