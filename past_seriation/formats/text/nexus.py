"""The data block of the Nexus format. Its taxa are our sites, and its characters our taxa."""

import re
from collections.abc import Iterator, Sequence
from itertools import takewhile
from pathlib import Path

from past_seriation.data.names import quoted
from past_seriation.data.sheet.legend import decoded
from past_seriation.data.sheet.limits import check_size
from past_seriation.data.sheet.sheet import Row, Sheet
from past_seriation.errors import InputError
from past_seriation.formats import export
from past_seriation.formats.disk.atomic import replacing
from past_seriation.formats.grid import TOO_LARGE, GridBuilder, tidied
from past_seriation.formats.layout.body import Body, numbered
from past_seriation.formats.notes import Notes
from past_seriation.formats.progress import ProgressMonitor
from past_seriation.formats.text.textfile import TextFile

_TOKEN = re.compile(
    r"""'(?:[^']|'')*+'|"[^"]*"|\{[^{}]*\}|\([^()]*\)|[\[\];=,/\n]|[^\s\[\];=,/{(]+|\S"""
)
_BRACKET = re.compile(r"[\[\]]")
_PLAIN_NAME = re.compile(r"[A-Za-z][A-Za-z0-9.]*")
_LINE_END = "\n"
_MAX_COMMAND = 500_000


def is_nexus(head: Sequence[str]) -> bool:
    return head[0].lstrip().upper().startswith("#NEXUS")


def read(text: TextFile, notes: Notes, progress: ProgressMonitor) -> Body:
    tokens = _tokens(text.lines(progress.part(0, 0.3)))
    next(token for token in tokens if token != _LINE_END)
    commands: dict[str, list[str]] = {}
    in_data = False
    for token in tokens:
        word = token.lower()
        if word == "matrix" and in_data:
            return _matrix(tokens, commands, text.path.name, notes, progress.part(0.3, 1))
        if word not in (_LINE_END, ";"):
            rest = _command(tokens)
            if word == "begin":
                in_data = [part.lower() for part in rest] in (["data"], ["characters"])
            elif word in ("dimensions", "format", "charlabels", "charstatelabels"):
                commands[word] = rest + commands.get(word, [])[:_MAX_COMMAND]
    raise InputError(f"{text.path.name} has no DATA or CHARACTERS block with a MATRIX.")


def _tokens(lines: Iterator[str]) -> Iterator[str]:
    """Words, punctuation and line ends, without the comments, which may nest."""
    depth = 0
    for line in lines:
        at = 0
        while found := (_BRACKET if depth else _TOKEN).search(line, at):
            at = found.end()
            if found[0] in ("[", "]"):
                depth = max(0, depth + (1 if found[0] == "[" else -1))
            else:
                yield found[0]


def _command(tokens: Iterator[str]) -> list[str]:
    words = (token for token in takewhile(";".__ne__, tokens) if token != _LINE_END)
    return [word for at, word in enumerate(words) if at < _MAX_COMMAND]


def _name(token: str) -> str:
    is_quoted = len(token) > 1 and token[0] == token[-1] and token[0] in "'\""
    return tidied(token[1:-1].replace("''", "'") if is_quoted else token)


def _settings(words: Sequence[str]) -> dict[str, str]:
    """`nchar = 5 interleave` as {nchar: 5, interleave: yes}."""
    settings: dict[str, str] = {}
    for at, word in enumerate(words):
        if word != "=" and (at == 0 or words[at - 1] != "="):
            has_value = words[at + 1 : at + 2] == ["="] and at + 2 < len(words)
            settings.setdefault(word.lower(), _name(words[at + 2]) if has_value else "yes")
    return settings


def _matrix(
    tokens: Iterator[str],
    commands: dict[str, list[str]],
    file_name: str,
    notes: Notes,
    progress: ProgressMonitor,
) -> Body:
    size, form = _settings(commands.get("dimensions", [])), _settings(commands.get("format", []))
    if not all(re.fullmatch("[1-9][0-9]{0,11}", size.get(key, "")) for key in ("ntax", "nchar")):
        raise InputError(f"{file_name} needs DIMENSIONS with NTAX and NCHAR above 0.")
    if form.get("datatype", "standard").lower() not in ("standard", "restriction", "continuous"):
        raise InputError(f"{file_name} holds {form['datatype']} data, not presences and absences.")
    if "transpose" in form or "nolabels" in form:
        raise InputError(f"{file_name} uses TRANSPOSE or NOLABELS. Export it without them.")
    n_rows, n_columns = int(size["ntax"]), int(size["nchar"])
    check_size(n_rows, n_columns, f"{file_name} claims", TOO_LARGE)
    rows = _rows(tokens, n_rows, n_columns, form)
    for name, states in rows:
        if len(states) != n_columns:
            raise InputError(
                f"In {file_name}, {quoted(name)} has {len(states)} states, not {n_columns}."
            )
    if len(rows) != n_rows:
        raise InputError(f"{file_name} promises {n_rows} rows, but its matrix has {len(rows)}.")
    builder = GridBuilder(file_name, progress)
    for _, states in builder.feeding.over(rows, n_rows):
        if (same := form.get("matchchar")) in states:
            pairs = zip(states, rows[0][1], strict=True)
            states = [first if own == same else own for own, first in pairs]
        builder.add(states)
    unknown = ("?", form.get("missing", "?"), form.get("gap", "-"))
    grid = builder.grid(lambda state: "?" if state in unknown or state[:1] in ("{", "(") else state)
    if any(text[:1] in ("{", "(") for _, states in rows for text in set(states)):
        notes.tell("Cells with several states were read as missing.")
    return Body(
        vocabulary=grid.vocabulary,
        codes=grid.codes,
        rows=[Row(name) for name, _ in rows],
        headings=_labels(commands, n_columns),
    )


def _rows(
    tokens: Iterator[str], n_rows: int, n_columns: int, form: dict[str, str]
) -> list[tuple[str, list[str]]]:
    """A row ends with its line if the matrix is interleaved, and otherwise when it is full."""
    interleaved = form.get("interleave", "no").lower() != "no"
    in_words = "tokens" in form or form.get("datatype", "").lower() == "continuous"
    rows: list[tuple[str, list[str]]] = []
    states: list[str] | None = None
    started = 0
    for token in takewhile(";".__ne__, tokens):
        if token == _LINE_END:
            states = None if interleaved else states
        elif states is None or (len(states) == n_columns and not interleaved):
            if started < n_rows or not interleaved:
                rows.append((_name(token), []))
            name, states = rows[started % n_rows if interleaved else -1]
            if name != _name(token):
                raise InputError(f"The matrix has {quoted(_name(token))} in place of “{name}”.")
            started += 1
        else:
            states += [token] if in_words or token[0] in "{(" else token
        if len(rows) > n_rows or len(states or ()) > n_columns:
            break
    return rows


def _labels(commands: dict[str, list[str]], count: int) -> list[str]:
    labels = numbered("Character", count)
    for at, word in enumerate(commands.get("charlabels", [])[:count]):
        labels[at] = _name(word) or labels[at]
    words = [",", *commands.get("charstatelabels", [])]
    for comma, place, word in zip(words, words[1:], words[2:], strict=False):
        is_place = place.isdecimal() and len(place) < 9 and 0 < int(place) <= count
        if comma == "," and is_place and word not in ("/", ","):
            labels[int(place) - 1] = _name(word)
    return labels


def write(path: Path, sheet: Sheet, progress: ProgressMonitor) -> None:
    sheet = decoded(sheet)
    export.require_taxa(sheet, "Nexus")
    taxa = export.taxa_of(sheet)
    names = [_token(row.name) for row in sheet.rows]
    width = max(map(len, names))
    opening = (
        "#NEXUS\n\nBEGIN DATA;\n"
        f"  DIMENSIONS NTAX={len(names)} NCHAR={len(taxa)};\n"
        '  FORMAT DATATYPE=STANDARD SYMBOLS="01" MISSING=?;\n'
        f"  CHARLABELS {' '.join(_token(taxon.name) for taxon in taxa)};\n"
        "  MATRIX\n"
    )
    cells = export.cells_by_row(taxa, len(names), export.presence, progress)
    with replacing(path) as file:
        file.write(opening.encode(errors="replace"))
        for name, states in zip(names, cells, strict=True):
            file.write(f"    {name:{width}}  {''.join(states)}\n".encode(errors="replace"))
        file.write(b"  ;\nEND;\n")


def _token(name: str) -> str:
    return name if _PLAIN_NAME.fullmatch(name) else "'" + tidied(name).replace("'", "''") + "'"


def losses(sheet: Sheet) -> Iterator[str]:
    yield from export.code_losses(sheet)
    sheet = decoded(sheet)
    yield from export.presence_losses(sheet, ())
    yield from export.style_losses(sheet)
