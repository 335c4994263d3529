"""The Cornell formats that CANOCO, DECORANA and TWINSPAN read: condensed, full and free.

A title is followed by a Fortran format, the number of entries to a line, the samples up to one
numbered 0, and then the names of species and of samples, ten of eight characters to a line.
"""

import itertools
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from past_seriation.data.sheet.cells import number
from past_seriation.data.sheet.limits import MAX_COLUMNS
from past_seriation.data.sheet.sheet import Row
from past_seriation.errors import InputError
from past_seriation.formats.grid import GridBuilder, tidied
from past_seriation.formats.layout.body import Body
from past_seriation.formats.notes import Notes
from past_seriation.formats.progress import ProgressMonitor
from past_seriation.formats.text.textfile import TextFile

_FORMAT = re.compile(r"\s*(\(\s*(?:\d*X\s*,\s*)?I\d[\dIFEGX.,/() ]*\))\s*(\d*)\s*", re.IGNORECASE)
_FREE = re.compile(r"\s*\(?FREE\)?\s*", re.IGNORECASE)
_WHOLE_PAIRS = re.compile(r"\d\( *I\d+, *I\d+ *\)", re.IGNORECASE)
_GROUP = re.compile(r"(\d*)\(([^()]*)\)")
_DESCRIPTOR = re.compile(r"(\d*)([IFEGX])(\d*)(?:\.(\d))?|/")
_LONGEST_FORMAT = 20 * MAX_COLUMNS
_NAME_WIDTH, _NAMES_IN_LINE = 8, 10

#: By sample number, the text of each species number's value.
Samples = dict[int, dict[int, str]]


class FortranField(NamedTuple):
    """I is a whole number, X is skipped, / starts a line, and the rest are decimal numbers."""

    kind: str
    width: int
    decimals: int


def is_cornell(head: Sequence[str]) -> bool:
    return any(_FORMAT.fullmatch(line[:400]) or _FREE.fullmatch(line) for line in head[:2])


def read(text: TextFile, notes: Notes, progress: ProgressMonitor) -> Body:
    builder = GridBuilder(text.path.name, progress)
    lines = _NumberedLines(text.lines(builder.feeding))
    try:
        kind, samples, n_species = _samples(lines, builder)
    except InputError:
        raise
    except (ValueError, EOFError) as error:
        fault = f"line {lines.number} does not follow its format"
        fault = "it ends before its samples do" if isinstance(error, EOFError) else fault
        raise InputError(f"{text.path.name} is a CANOCO or Cornell file, but {fault}.") from None
    notes.tell(f"The file was recognised as CANOCO's or Cornell's {kind} format.")
    species = (
        range(1, n_species + 1) if kind != "condensed" else sorted(set().union(*samples.values()))
    )
    if not species or not samples:
        raise InputError(f"{text.path.name} is a CANOCO or Cornell file with no species in it.")
    builder.check(max(samples), species[-1], "numbers")
    # In the full format, the closing sample has as many lines as any other.
    rest = itertools.dropwhile(lambda line: kind == "full" and not line.strip("0. \n"), lines.rest)
    taxa, sites = (_names(rest, count) for count in (species[-1], max(samples)))
    if not any(sites):
        notes.doubt("The file does not name its species and samples, so they go by their numbers.")
    for _, values in sorted(samples.items()):
        builder.add([values.get(one, "") for one in species])
    grid = builder.grid()
    return Body(
        vocabulary=grid.vocabulary,
        codes=grid.codes,
        rows=[Row(sites[sample - 1] or str(sample)) for sample in sorted(samples)],
        is_upright=True,
        headings=[taxa[one - 1] or f"Species {one}" for one in species],
    )


class _NumberedLines:
    def __init__(self, lines: Iterator[str]) -> None:
        self.rest, self.number = lines, 0

    def take(self) -> str:
        self.number += 1
        if not (line := next(self.rest, "")):
            raise EOFError
        return line.rstrip("\n")


def _samples(lines: _NumberedLines, builder: GridBuilder) -> tuple[str, Samples, int]:
    """The kind of file, its samples, and the number of species if the file gives it."""
    while not is_cornell([line := lines.take()]):
        pass
    form = _FORMAT.fullmatch(line[:400])
    if form is None:
        n_species, n_samples = map(int, lines.take().replace(",", " ").split()[:2])
        builder.check(n_samples, n_species, "claims")
        return "free", _free(lines, n_species, n_samples), n_species
    per_record = int(form[2] or "".join(lines.take().split()[:1]))
    builder.check(1, per_record, "claims")
    fields, repeated = _fields(form[1])
    # A condensed line pairs a whole number with each value. A full one may hold whole numbers too.
    kinds = "".join(field.kind for field in fields if field.kind != "X")
    is_condensed = bool(re.match("II[FEG]", kinds) or _WHOLE_PAIRS.search(form[1]))
    samples: Samples = defaultdict(dict)
    while True:
        record = _record(lines, fields, repeated)
        if (sample := int(next(record) or 0)) <= 0:
            return "condensed" if is_condensed else "full", samples, per_record
        cells = list(itertools.islice(record, per_record * (1 + is_condensed)))
        if is_condensed:
            pairs = [(int(a or 0), b) for a, b in zip(cells[::2], cells[1::2], strict=True)]
        else:
            pairs = list(enumerate(cells, 1))
        samples[sample].update(pair for pair in pairs if pair[0] > 0)
        builder.check(len(samples), len(samples[sample]), "has at least")


def _free(lines: _NumberedLines, n_species: int, n_samples: int) -> Samples:
    samples = {}
    for sample in range(1, n_samples + 1):
        cells: list[str] = []
        while len(cells) < n_species:
            cells += lines.take().replace(",", " ").split()
        if len(cells) > n_species or None in map(number, cells):
            raise ValueError
        samples[sample] = dict(enumerate(cells, 1))
    return samples


def _fields(form: str) -> tuple[list[FortranField], list[FortranField]]:
    """A format's fields, and those from its last group on, which further lines use again."""
    inner = form.upper().replace(" ", "")[1:-1]
    depth, last = 0, 0
    for token in re.finditer(r"\d*\(|\)", inner):
        last = token.start() if depth == 0 else last
        depth += -1 if token[0] == ")" else 1
    return _expanded(inner), _expanded(inner[last:])


def _expanded(form: str) -> list[FortranField]:
    while group := _GROUP.search(form):
        times = int(group[1] or 1)
        if len(form) + times * (len(group[2]) + 1) > _LONGEST_FORMAT:
            raise ValueError
        form = f"{form[: group.start()]},{f'{group[2]},' * times}{form[group.end() :]}"
    fields: list[FortranField] = []
    for times, kind, width, decimals in _DESCRIPTOR.findall(form):
        if len(fields) + int(times or 1) > _LONGEST_FORMAT:
            raise ValueError
        size = 1 if kind == "X" else int(width or 0)
        fields += [FortranField(kind or "/", size, int(decimals or 0))] * int(times or 1)
    if not any(field.kind in "IFEG" and field.width for field in fields):
        raise ValueError
    return fields


def _record(
    lines: _NumberedLines, fields: Sequence[FortranField], repeated: Sequence[FortranField]
) -> Iterator[str]:
    """Each number of a record, for as long as they are asked for."""
    further = itertools.cycle([FortranField("/", 0, 0), *repeated])
    line, at = "", 0
    for kind, width, decimals in itertools.chain([FortranField("/", 0, 0)], fields, further):
        if kind == "/":
            line, at = lines.take(), 0
        cell, at = line[at : at + width].strip(), at + width
        if kind == "I" or (kind in "FEG" and not cell):
            yield cell
        elif kind in "FEG":
            yield f"{float(cell) / (1 if '.' in cell else 10**decimals):.15g}"


def _names(lines: Iterator[str], count: int) -> list[str]:
    width = _NAME_WIDTH * _NAMES_IN_LINE
    block = itertools.islice(lines, -(-count // _NAMES_IN_LINE))
    text = "".join(line[:-1][:width].ljust(width) for line in block)
    return [tidied(text[at * _NAME_WIDTH : (at + 1) * _NAME_WIDTH]) for at in range(count)]
