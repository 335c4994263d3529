"""Reading text whose cells are separated by tabs, commas, semicolons, bars or spaces."""

import csv
import re
from collections import Counter, deque
from collections.abc import Iterator, Sequence
from statistics import median_low

from past_seriation.data.sheet.cells import number
from past_seriation.data.sheet.limits import check_size
from past_seriation.formats.grid import TOO_LARGE, CellGrid, GridBuilder
from past_seriation.formats.notes import Notes
from past_seriation.formats.options import DELIMITERS
from past_seriation.formats.progress import ProgressMonitor
from past_seriation.formats.rows import unguarded
from past_seriation.formats.text.textfile import MAX_LINE, TextFile

_DECLARATION = re.compile(r'"?sep=([\t;,| ])"?\s*', re.IGNORECASE)
_TEXT_FORMULA = re.compile(r'="([^"]*)"')
_QUOTED = re.compile(r'"[^"]*"')
_SEPARATING_COMMA = re.compile(r"(?<![0-9]),|,(?![0-9])")
_SAMPLE_CHARACTERS = 2000


def guess_delimiter(head: Sequence[str]) -> str:
    """The key of DELIMITERS that splits these first lines into a table."""
    if declared := _DECLARATION.fullmatch(head[0]):
        return next(name for name, mark in DELIMITERS.items() if mark == declared[1])
    lines = [_QUOTED.sub("q", line)[:_SAMPLE_CHARACTERS] for line in head]
    reach = {name: sum(mark in line for line in lines) for name, mark in DELIMITERS.items()}
    spaced = sum(" " in line.strip() for line in lines)
    if spaced == len(lines) and not any(map(_SEPARATING_COMMA.search, lines)):
        reach["comma"] = 0  # They are all decimal commas.
    del reach["space"]
    least = max(max(reach.values()) / 2, len(lines) * 0.3)
    candidates = [name for name in reach if reach[name] >= least]
    if not candidates:
        return "space" if spaced > len(lines) / 2 else "tab"
    if "tab" in candidates:
        return "tab"
    return max(candidates, key=lambda name: _fit(lines, DELIMITERS[name]))


def _fit(lines: Sequence[str], mark: str) -> tuple[int, int]:
    """How many lines agree on their number of cells, then how many cells are numbers."""
    rows = [line.split(mark) for line in lines if mark in line]
    agreeing = Counter(map(len, rows)).most_common(1)[0][1]
    numbers = sum(number(cell) is not None for row in rows for cell in row)
    # Title lines and R's short header disagree whatever the mark, so a near tie is a tie.
    return round(2 * agreeing / len(lines)), numbers


def read_grid(text: TextFile, delimiter: str, notes: Notes, progress: ProgressMonitor) -> CellGrid:
    mark = DELIMITERS[delimiter]
    width = median_low(
        len(line.split() if mark == " " else _QUOTED.sub("", line).split(mark))
        for line in text.head
    )
    check_size(text.line_count - 1, width, f"{text.path.name} has about", TOO_LARGE)
    builder = GridBuilder(text.path.name, progress)
    lines = text.lines(builder.feeding)
    if declared := _DECLARATION.fullmatch(text.head[0]):
        lines = ("\n" if line.rstrip("\n") == declared[0] else line for line in lines)
    if mark == " ":
        lines = (line.replace("\t", " ").strip() + "\n" for line in lines)
    for cells in _records(lines, mark, notes):
        builder.add(cells)
    return builder.grid(_plain)


def _plain(text: str) -> str:
    """A cell without either of the tricks that keep it text in Excel."""
    formula = _TEXT_FORMULA.fullmatch(text)
    return formula[1].strip() if formula else unguarded(text)


def _records(lines: Iterator[str], mark: str, notes: Notes) -> Iterator[list[str]]:
    """The cells of each record. A stray quotation mark must not swallow the lines after it."""
    waiting: deque[str] = deque()
    taken: list[str] = []

    def feed() -> Iterator[str]:
        size = 0
        while size < MAX_LINE and (line := waiting.popleft() if waiting else next(lines, "")):
            size += len(line)
            taken.append(line)
            yield line

    stray = []
    row = width = 0
    while line := waiting.popleft() if waiting else next(lines, ""):
        row += 1
        if '"' not in line:
            cells = line.split() if mark == " " else line[:-1].split(mark)
        else:
            waiting.appendleft(line)
            taken.clear()
            try:
                cells = next(csv.reader(feed(), delimiter=mark, skipinitialspace=True, strict=True))
                # Lines that are each a whole row were never one cell.
                is_stray = (
                    len(taken) > 1 and width > 1 and all(t.count(mark) == width - 1 for t in taken)
                )
            except csv.Error:
                is_stray = True
            if is_stray:
                waiting.extendleft(reversed(taken[1:]))
                stray.append(row)
                cells = _split_leniently(line[:-1], mark)
        width = len(cells)
        yield cells
    if stray:
        notes.doubt(
            f"Rows with a stray quotation mark, which was read as part of its cell: {len(stray):,}"
            f", starting with row {stray[0]}."
        )


def _split_leniently(line: str, mark: str) -> list[str]:
    sep = re.escape(mark)
    cells = re.findall(rf' *(?:"((?:[^"]|"")*)" *|([^{sep}]*)){sep}', line + mark)
    return [inside.replace('""', '"') or bare for inside, bare in cells]
