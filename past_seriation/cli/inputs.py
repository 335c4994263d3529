"""From parsed arguments to a sheet and settings."""

from argparse import Namespace
from collections.abc import Callable, Iterable
from dataclasses import fields, replace
from pathlib import Path
from typing import Any, NamedTuple

from past_seriation import methods
from past_seriation.data.finds.new_sites import new_sites
from past_seriation.data.names import counted
from past_seriation.data.occurrences import Occurrences
from past_seriation.data.sheet.sheet import Sheet
from past_seriation.errors import InputError
from past_seriation.formats.building import addition, built_sheet, edited
from past_seriation.formats.choices import load_choices
from past_seriation.formats.options import EDITS, ReadOptions
from past_seriation.formats.reading import Source
from past_seriation.formats.strata.constraints import read_constraints
from past_seriation.methods.common_options import OF_CHRONOLOGY, WORDS
from past_seriation.posterior.chronology.showing import shown_with
from past_seriation.project.file import is_project, load_project
from past_seriation.project.model import Run
from past_seriation.settings import Settings


class Inputs(NamedTuple):
    sheet: Sheet
    settings: Settings
    options: ReadOptions


def load(arguments: Namespace) -> Inputs:
    """Flags change a project's saved settings, or else the defaults."""
    given = vars(arguments)
    options = ReadOptions()
    if "choices" in given and not is_project(arguments.file):
        options = load_choices(arguments.choices, Source(arguments.file))
    options = replace(options, **_chosen(ReadOptions, given))
    more = tuple(("add-rows", str(path)) for path in given.get("more", ()))
    options = replace(options, edits=(*more, *options.edits))
    changes = _chosen(Settings, given) | {k: v for k, v in given.items() if k in methods.options()}
    settings = Settings(**changes)
    if not is_project(arguments.file):
        sheet = built_sheet(arguments.file, options)
    elif replace(options, edits=()) != ReadOptions():
        raise InputError(f"{arguments.file} is a project, so the reading flags do not apply to it.")
    else:
        project = load_project(arguments.file)
        sheet = edited(project.sheet, options.edits, ReadOptions(), arguments.file.stem)
        if "fresh_settings" not in given:
            settings = replace(project.settings, **changes)
    pairs: list[tuple[str, str]] = []
    for path in given.get("pair_files", ()):
        found = read_constraints(path, given.get("reverse_above", False))
        pairs += found.pairs
        sheet = replace(sheet, warnings=(*sheet.warnings, *found.warnings))
    constraints = (*settings.constraints, *pairs, *given.get("older", ()))
    return Inputs(sheet, replace(settings, constraints=constraints), options)


def _chosen(kind: type, given: dict[str, Any]) -> dict[str, Any]:
    return {field.name: given[field.name] for field in fields(kind) if field.name in given}


def files(arguments: Namespace) -> list[Path]:
    given = vars(arguments)
    named = [Path(value) for flag, value in given.get("edits", ()) if EDITS[flag][0] == "FILE"]
    named += filter(None, [given.get("place")])
    return [arguments.file, *given.get("more", ()), *named, *given.get("pair_files", ())]


def check_not_among(out: Path, arguments: Namespace) -> None:
    for path in files(arguments):
        if out.exists() and path.exists() and out.samefile(path):
            raise InputError(f"That would overwrite {path}. Choose another name.")


def saved_run(arguments: Namespace) -> Run | None:
    """Flags may change how it is shown, and nothing else."""
    if arguments.saved_run is None:
        return None
    runs = load_project(arguments.file).runs if is_project(arguments.file) else ()
    if not 1 <= arguments.saved_run <= len(runs):
        raise InputError(
            f"{arguments.file} has {counted(len(runs), 'saved run')}. Give the number of one."
        )
    given, run = vars(arguments), runs[arguments.saved_run - 1]
    shown = {one.name: given[one.name] for one in (*OF_CHRONOLOGY, WORDS) if one.name in given}
    if others := sorted(given.keys() & {*methods.options(), "model", "edits"} - shown.keys()):
        raise InputError(
            f"A saved run is not run again, so these cannot change: {', '.join(others)}."
        )
    return replace(run, ordering=shown_with(run.ordering, shown))


def sites_to_place(
    path: Path, options: ReadOptions, data: object, warn: Callable[[Iterable[str]], None]
) -> Sheet:
    """A table that the run could not place is refused before the run."""
    sheet = addition(path, options, "add-rows")[1]
    warn(f"{path.name}: {note}" for note in sheet.warnings)
    new_sites(sheet, data.taxa if isinstance(data, Occurrences) else ())
    return sheet
