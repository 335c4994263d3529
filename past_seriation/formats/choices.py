"""The choices that a user made in reading a file, saved for the next file of that shape."""

import json
from dataclasses import asdict, replace
from pathlib import Path

from past_seriation.errors import InputError
from past_seriation.formats.disk.atomic import write_bytes
from past_seriation.formats.options import ReadOptions
from past_seriation.formats.reading import Source

_FORMAT = "past-seriation reading choices"


def save_choices(path: Path, options: ReadOptions) -> None:
    usual = asdict(ReadOptions())
    made = {name: value for name, value in asdict(options).items() if value != usual[name]}
    write_bytes(path, json.dumps({"format": _FORMAT} | made, indent=2, ensure_ascii=False).encode())


def load_choices(path: Path, source: Source) -> ReadOptions:
    try:
        saved = json.loads(path.read_bytes())
        if saved.pop("format") != _FORMAT:
            raise ValueError
        options = ReadOptions(**saved)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror or error}.") from error
    except (AttributeError, KeyError, TypeError, ValueError):
        raise InputError(f"{path.name} does not hold choices that the preview saved.") from None
    return fitting(replace(options, edits=()), source)


def fitting(options: ReadOptions, source: Source) -> ReadOptions:
    """Without what they say of columns or a worksheet that this file lacks."""
    lacking = unknown_columns(options, source)
    return replace(
        _of_its_sheets(options, source),
        ignore_columns=tuple(name for name in options.ignore_columns if name not in lacking),
        keep_columns=tuple(name for name in options.keep_columns if name not in lacking),
        roles=tuple(pair for pair in options.roles if pair[0] not in lacking),
    )


def unknown_columns(options: ReadOptions, source: Source) -> set[str]:
    named = {*options.ignore_columns, *options.keep_columns, *dict(options.roles)}
    if not named:
        return named
    plain = replace(_of_its_sheets(options, source), ignore_columns=(), keep_columns=(), roles=())
    reading = source.read(plain)
    known = {
        name.casefold() for name in (*reading.headings, *(c.name for c in reading.sheet.columns))
    }
    return {name for name in named if name.casefold() not in known}


def _of_its_sheets(options: ReadOptions, source: Source) -> ReadOptions:
    source.open()
    names = [name.casefold() for name in source.sheet_names]
    return options if (options.sheet or "").casefold() in names else replace(options, sheet=None)
