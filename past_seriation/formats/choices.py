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
    """Without those about columns or a worksheet that this file lacks."""
    try:
        saved = json.loads(path.read_bytes())
        if saved.pop("format") != _FORMAT:
            raise ValueError
        options = ReadOptions(**saved)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror or error}.") from error
    except (AttributeError, KeyError, TypeError, ValueError):
        raise InputError(f"{path.name} does not hold choices that the preview saved.") from None
    source.open()
    options = options if options.sheet in source.sheet_names else replace(options, sheet=None)
    reading = source.read(replace(options, ignore_columns=(), keep_columns=(), roles=()))
    names = {*reading.headings, *(column.name for column in reading.sheet.columns)}
    return replace(
        options,
        ignore_columns=tuple(name for name in options.ignore_columns if name in names),
        keep_columns=tuple(name for name in options.keep_columns if name in names),
        roles=tuple(pair for pair in options.roles if pair[0] in names),
    )
