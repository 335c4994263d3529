"""CONOP's files: the load file, its event and section names, its .cfg, and soln.dat."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from past_seriation.data.names import counted, distinct, listed, quoted
from past_seriation.data.sections.event_cells import USUAL_NOTES
from past_seriation.data.sections.sections import EventKind, Sections, Shift
from past_seriation.data.sections.sightings import Sighting, sheet_of
from past_seriation.data.sheet.cells import number
from past_seriation.data.sheet.sheet import Sheet
from past_seriation.errors import InputError
from past_seriation.formats.grid import tidied
from past_seriation.formats.text.textfile import encoding_of

_SETTING = re.compile(r"""(\w+)\s*=\s*('[^'\n]*'|"[^"\n]*"|[^\s,/]+)""")
#: A number, a quoted code, a number in a section file, and a quoted name that may hold quotes.
_NAME_LINE = re.compile(r"""\s*(\d+)[\s,]+(['"]).*?\2[\s,]+(?:\S+[\s,]+)??(['"])(.*)\3""")
_PENALTIES = {"interval": "interval", "level": "level"}
_COEXISTENCES = {"sl": "ties", "on": "ties", "ss": "strict", "off": "off"}
_SIDE_TERMS = ("smoother", "squeezer", "shrinker", "teaser")
#: The keys that are used, or that say nothing of the problem: sizes, files and output.
_KNOWN = re.compile(
    r"project|sections|taxa|events|max_\w+|\w+file|\w+tags|\w+_out|unload\w+|penalty|forcecoex|weighting"
    r"|letcontract|" + "|".join(_SIDE_TERMS)
)
_HEAD_BYTES, _LARGEST_CFG = 20_000, 100_000


def recognises(path: Path) -> bool:
    """Whether it is a .cfg file or a load file."""
    head = [line for line in _lines(path, _HEAD_BYTES)[:100] if line.strip()]
    fitting = [fields for line in head if (fields := _fields(line))]
    is_load_file = len(fitting) > 0.8 * len(head) and _fields(head[0]) is not None
    has_points = any("." in line and "," not in line for line in head)
    return _is_configuration(head) or (is_load_file and (has_points or _are_observations(fitting)))


def _are_observations(lines: Sequence[Sequence[float]]) -> bool:
    """Whether most move as their type usually does, which eight small counts would not."""
    usual = sum(
        USUAL_NOTES[EventKind(int(f[1]))].shift == f[5] and min(f[2], f[4]) > 0 for f in lines
    )
    return 2 * usual > len(lines) and len({tuple(f[:3]) for f in lines}) > 0.8 * len(lines)


def _is_configuration(head: Sequence[str]) -> bool:
    return any(line.strip().lower().startswith("&getinn") for line in head[:20])


def read(path: Path) -> Sheet:
    """The sheet for a .cfg file or a load file, with the names and settings found beside it."""
    notes: list[str] = []
    if _is_configuration(_lines(path, _HEAD_BYTES)):
        configuration, settings = path, _settings(path)
        if (load := _beside(path, settings.get("loadfile", ""))) is None:
            raise InputError(
                f"{path.name} names the load file {quoted(settings.get('loadfile', ''))}, which "
                "is not in its folder."
            )
    else:
        load, (configuration, settings) = path, _configuration_of(path)
    lines = list(_observations(load))
    if settings.get("weighting", "on").lower() == "off":
        lines = [f if f[1] == EventKind.DATE else [*f[:6], 1, 1] for f in lines]
        notes.append(f"{configuration.name} sets WEIGHTING=OFF, so every weight is 1.")
    taxa = _names(load, settings.get("eventfile"), ".evt", "Event", {f[0] for f in lines}, notes)
    if list(taxa) != list(range(1, len(taxa) + 1)):
        taxa = {key: f"{name} #{key}" for key, name in taxa.items()}
    sections = _names(
        load, settings.get("sectfile"), ".sct", "Section", {f[2] for f in lines}, notes
    )
    lines.sort(key=lambda fields: fields[2])
    sheet = sheet_of((_sighting(f, taxa, sections) for f in lines), False, list(taxa.values()))
    notes += _odd_levels(lines, sections)
    defaults = _defaults(configuration.name, settings, notes)
    return replace(sheet, warnings=tuple(notes), defaults=defaults)


def _lines(path: Path, most_bytes: int = -1) -> list[str]:
    try:
        with path.open("rb") as file:
            content = file.read(most_bytes)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror or error}.") from error
    return (
        content.decode(encoding_of(content), "replace")
        .lstrip("\ufeff")
        .replace("\x1a", "")
        .splitlines()
    )


def _settings(path: Path) -> dict[str, str]:
    found = _SETTING.findall("\n".join(_lines(path)))
    return {key.lower(): value.strip("'\"").strip() for key, value in found}


def _beside(path: Path, name: str) -> Path | None:
    """The file of that name in the same folder, in any letter case, as on Windows."""
    wanted = re.split(r"[\\/]", name)[-1].casefold()
    files = sorted(other for other in path.parent.iterdir() if other.name.casefold() == wanted)
    return next((other for other in files if other.is_file()), None)


def _configuration_of(load: Path) -> tuple[Path, dict[str, str]]:
    for path in sorted(load.parent.iterdir()):
        if path.suffix.lower() == ".cfg" and path.is_file() and path.stat().st_size < _LARGEST_CFG:
            settings = _settings(path)
            if _beside(path, settings.get("loadfile", "")) == load.parent / load.name:
                return path, settings
    return load, {}


def _fields(line: str) -> list[float] | None:
    """The eight numbers of a load file's line; None if it is no such line."""
    words = line.split() if len(line.split()) == 8 else line.replace(",", " ").split()
    values = [value for word in words[:8] if (value := number(word.rstrip(","))) is not None]
    if not len(values) == len(words) == 8:
        return None
    whole = all(values[at].is_integer() and 0 <= values[at] < 1e9 for at in (0, 1, 2, 4, 5))
    return values if whole and 1 <= values[1] <= 5 and values[5] <= 3 else None


def _observations(load: Path) -> Iterator[list[float]]:
    for at, line in enumerate(_lines(load), 1):
        if not line.strip():
            continue
        if (fields := _fields(line)) is None:
            raise InputError(
                f"Line {at} of {load.name} is {quoted(line.strip()[:80])}. It should hold eight "
                "numbers: event, type (1 to 5), section, height, level, move (0 to 3) and two "
                "weights."
            )
        if fields[1] != EventKind.DATE and min(fields[6:]) < 0:
            raise InputError(f"Line {at} of {load.name} has a negative weight.")
        yield fields


def _names(
    load: Path, named: str | None, suffix: str, kind: str, used: set[float], notes: list[str]
) -> dict[int, str]:
    """A distinct name for each number that the load file uses or the file of names lists."""
    path = _beside(load, named or load.stem + suffix)
    if path is None and not named:
        candidates = [other for other in load.parent.iterdir() if other.suffix.lower() == suffix]
        path = candidates[0] if len(candidates) == 1 else None
    found = (_NAME_LINE.match(line) for line in (_lines(path) if path else ()))
    names = {int(f[1]): " ".join(tidied(f[4]).replace("''", "'").split()) for f in found if f}
    unnamed = sorted(int(key) for key in used if not names.get(int(key)))
    if path is None:
        notes.append(
            f"No {kind.lower()} file was found beside it, so {kind.lower()}s are numbered."
        )
    elif unnamed:
        notes.append(f"{path.name} has no name for {counted(len(unnamed), kind.lower())}.")
    names |= {key: f"{kind} {key}" for key in unnamed}
    keys = sorted(names)
    return dict(zip(keys, distinct([names[key] for key in keys], kind), strict=True))


def _sighting(fields: Sequence[float], taxa: dict[int, str], sections: dict[int, str]) -> Sighting:
    taxon, kind, section, height, _, shift, up, down = fields
    note = USUAL_NOTES[EventKind(int(kind))]._replace(shift=Shift(int(shift)))
    if note.kind is EventKind.DATE:
        note = note._replace(ages=(min(up, down), max(up, down)))
    else:
        note = note._replace(weights=(up, down))
    return Sighting(sections[int(section)], taxa[int(taxon)], note, height)


def _odd_levels(lines: Sequence[Sequence[float]], sections: dict[int, str]) -> Iterator[str]:
    levels: dict[float, set[tuple[float, float]]] = {}
    for fields in lines:
        levels.setdefault(fields[2], set()).add((fields[3], fields[4]))
    odd = [
        sections[int(section)]
        for section, own in levels.items()
        if [level for _, level in sorted(own)] != list(range(1, len({h for h, _ in own}) + 1))
    ]
    if odd:
        yield (
            f"In {listed(odd)}, the level numbers do not count the heights that carry an event. "
            "Levels were counted afresh from the heights."
        )


def _defaults(name: str, settings: dict[str, str], notes: list[str]) -> tuple[tuple[str, str], ...]:
    defaults = []
    for key, option, known in (
        ("penalty", "penalty", _PENALTIES),
        ("forcecoex", "coexistence", _COEXISTENCES),
    ):
        if (value := settings.get(key, "").lower()) in known:
            defaults.append((option, known[value]))
        elif value:
            notes.append(f"{name} asks for {key.upper()}={quoted(value)}, which is not offered.")
    if side := [key.upper() for key in _SIDE_TERMS if number(settings.get(key, "0"))]:
        notes.append(f"{name} sets {listed(side)}. Such side terms are not added to the penalty.")
    if settings.get("letcontract", "off").lower() != "off":
        notes.append(f"{name} sets LETCONTRACT, but only the load file says how events may move.")
    unused = [key.upper() for key in settings if not _KNOWN.fullmatch(key)]
    if unused := [
        key for key in unused if (key, settings[key.lower()].lower()) != ("FORCEFB4L", "on")
    ]:
        notes.append(f"These settings of {name} are not used: {', '.join(unused)}.")
    return tuple(defaults)


def files(data: Sections, stem: str, penalty: str, coexistence: str) -> dict[str, str]:
    """The text of the load, event, section and .cfg files, by suffix.

    CONOP wants its events numbered from 1 without gaps, so they are numbered afresh.
    """
    limits = np.where((data.kind == EventKind.DATE)[:, None], data.event_ages[data.event], 0)
    last = np.where((data.kind == EventKind.DATE)[:, None], limits, data.weights)
    load = [
        f"{data.event_taxon[event] + 1:6d} {data.kind[at]:2d} {data.section[at] + 1:5d} "
        f"{_real(data.height[at]):>12} {data.level[at] + 1:5d} {data.shift[at]:2d} "
        f"{_real(last[at, 0]):>9} {_real(last[at, 1]):>9}"
        for at, event in enumerate(data.event.tolist())
    ]
    events = [f"{at:6d} '{at:04d}' {_string(name)}" for at, name in enumerate(data.taxa, 1)]
    sections = [f"{at:6d} 'S{at}' {at:6d} {_string(s)} 1" for at, s in enumerate(data.names, 1)]
    code = next(code for code, word in _COEXISTENCES.items() if word == coexistence)
    configuration = [
        "&getinn",
        f"PROJECT={_string(stem)}",
        f"SECTIONS={len(data.names)}",
        f"TAXA={len(data.pairs)}",
        f"EVENTS={len(data.events) - 2 * len(data.pairs)}",
        f"MAX_LEVELS={max(map(len, data.levels))}",
        f"LOADFILE={_string(stem + '.dat')}",
        f"SECTFILE={_string(stem + '.sct')}",
        f"EVENTFILE={_string(stem + '.evt')}",
        "/",
        "&getans",
        f"PENALTY='{penalty.upper()}'",
        f"FORCECOEX='{code.upper()}'",
        "FORCEFb4L='ON'",
        "/",
    ]
    texts = {".dat": load, ".evt": events, ".sct": sections, ".cfg": configuration}
    return {suffix: "".join(f"{line}\n" for line in lines) for suffix, lines in texts.items()}


def _real(value: float) -> str:
    return np.format_float_positional(value + 0, 10, trim="0")


def _string(text: str) -> str:
    return "'" + " ".join(text.replace("'", "''").split()) + "'"


def solution_text(data: Sections, rank: NDArray[np.integer]) -> str:
    """soln.dat for an order in which each event has this rank, 0 being the oldest."""
    return "".join(
        f"{data.numbers[data.event_taxon[event]]:8d} {data.event_kind[event]:8d} {place:8d}\n"
        for place, event in enumerate(np.argsort(rank).tolist(), 1)
    )


def read_solution(path: Path, data: Sections) -> NDArray[np.intp]:
    """Each event's rank in a soln.dat, from 0. Lines for events not in the data are skipped."""
    given: dict[tuple[int, int], int] = {}
    for at, line in enumerate(_lines(path), 1):
        if not (words := line.split()):
            continue
        if len(words) != 3 or not all(w.isascii() and w.isdecimal() and len(w) < 10 for w in words):
            raise InputError(
                f"Line {at} of {path.name} is {quoted(line.strip()[:80])}. It should hold three "
                "whole numbers: event, type and rank."
            )
        key, kind, place = map(int, words)
        if given.setdefault((key, kind), place) != place:
            raise InputError(f"{path.name} ranks event {key} of type {kind} twice (line {at}).")
    keys = list(zip(data.numbers[data.event_taxon].tolist(), data.event_kind.tolist(), strict=True))
    if missing := [name for name, key in zip(data.events, keys, strict=True) if key not in given]:
        raise InputError(f"{path.name} has no rank for {listed(missing)}.")
    places, rank, times = np.unique([given[key] for key in keys], False, True, True)
    if times.max() > 1:
        tied = [data.events[event] for event in np.flatnonzero(rank == times.argmax())]
        raise InputError(f"{path.name} gives {listed(tied)} one rank, {places[times.argmax()]}.")
    return rank
