"""Reading the tables in which biostratigraphers keep sections, other than samples × taxa."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from past_seriation.data.names import distinct, listed, quoted
from past_seriation.data.sections.event_cells import USUAL_NOTES, EventNote, events_in
from past_seriation.data.sections.event_table import in_pairs, named_event, samples_from_events
from past_seriation.data.sections.sections import EventKind
from past_seriation.data.sections.sightings import Sighting, sheet_of
from past_seriation.data.sheet import cells, values
from past_seriation.data.sheet.separators import without_thousands_marks
from past_seriation.data.sheet.sheet import Column, Role, Row, Sheet, role_of_heading
from past_seriation.errors import InputError
from past_seriation.formats.grid import NEGATIVE, CellGrid
from past_seriation.formats.layout.body import Body
from past_seriation.formats.layout.headings import stem
from past_seriation.formats.options import ReadOptions

_HEADINGS = {
    **dict.fromkeys(("section", "sectionname", "well", "hole", "core"), "section"),
    **dict.fromkeys(("taxon", "species", "name"), "taxon"),
    **dict.fromkeys(("event", "eventtype", "datum"), "event"),
    "level": "height",
    **{word: word for word in ("fad", "lad", "score", "horizon")},
}
#: A table with more sections or events than this is not guessed to be one of events.
_MOST_GUESSED = 2000


def read(table: CellGrid | Body, options: ReadOptions) -> tuple[Sheet, str] | None:
    """The sheet of samples and the layout that gave it; None if the table is of no such kind."""
    asked = options.layout in ("events", "event-table")
    if not asked and (options.layout == "list" or options.transpose or options.site_column):
        return None
    if isinstance(table, CellGrid) and table.codes.shape[1] == 1 and (sheet := _one_taxon(table)):
        return sheet, "matrix"
    headings, first = _headings(table, options)
    found: dict[str, int] = {}
    for at, heading in enumerate(headings):
        role, word = role_of_heading(heading), re.sub(r"[\s_]", "", heading).lower()
        found.setdefault(role if role in (Role.HEIGHT, Role.DEPTH) else _HEADINGS.get(word, ""), at)
    placed = "section" in found and not found.keys().isdisjoint(("height", "depth"))
    if placed and found.keys() >= {"score", "horizon"} and not asked:
        sheet = _horizons(_columns(table, headings, first), found)
        return (sheet, "matrix") if sheet else None
    if options.layout == "matrix":
        return None
    listing = found.keys() >= {"section", "taxon", "fad", "lad"} or (placed and "event" in found)
    if listing and options.layout != "event-table" and len(headings) < 30:
        columns = _with_levels(_columns(table, headings, first), found, options)
        if asked or "event" not in found or _names_events(columns[found["event"]], found):
            return _event_list({key: columns[at] for key, at in found.items()}, first + 1), "events"
    if options.layout == "events":
        raise InputError(
            "A list of events needs the columns Section, Taxon, Event and Height or Depth; or "
            "Section, Taxon, FAD and LAD."
        )
    if asked or (not placed and _is_event_table(table, headings, first)):
        names, *columns = _columns(table, headings, first)
        filled = [c for c in columns if c.name or any(c.texts)]
        rows = (Row(name, included=bool(name)) for name in names.cells())
        return samples_from_events(Sheet(tuple(rows), tuple(filled))), "event-table"
    return None


def _headings(table: CellGrid | Body, options: ReadOptions) -> tuple[list[str], int]:
    """The headings, that of the names first, and the place of the first row of data."""
    if isinstance(table, Body):
        return [table.corner, *table.headings], 0
    wide = np.count_nonzero(table.codes[:50], axis=1) > 2
    header = options.header_row - 1 if options.header_row else int(np.append(wide, True).argmax())
    return (table.row(header), header + 1) if header < len(table.codes) - 1 else ([], 0)


def _columns(table: CellGrid | Body, headings: Sequence[str], first: int) -> list[Column]:
    own = headings[1:] if isinstance(table, Body) else headings
    columns = [
        table.vocabulary.column(heading, table.codes[first:, at], Role.TEXT)
        for at, heading in enumerate(own)
    ]
    if isinstance(table, Body):
        columns.insert(0, Column.from_cells(headings[0], (row.name for row in table.rows)))
    if not columns:
        raise InputError("The table is empty.")
    return columns


def _with_levels(
    columns: list[Column], found: dict[str, int], options: ReadOptions
) -> list[Column]:
    """With the levels' thousands marks taken out."""
    levels = {found.get(key) for key in ("height", "depth", "fad", "lad")}
    given = [replace(c, role=Role.HEIGHT) if at in levels else c for at, c in enumerate(columns)]
    return list(without_thousands_marks(given, options.decimal or ""))


def _is_event_table(table: CellGrid | Body, headings: Sequence[str], first: int) -> bool:
    if not 3 < len(headings) < _MOST_GUESSED or len(table.codes) > _MOST_GUESSED:
        return False
    ends = [event for event in map(named_event, headings) if event and event[1] <= EventKind.LAD]
    if 2 * len(ends) >= len(headings):
        return True
    codes, values = table.codes[first:, -len(headings) + 1 :], table.vocabulary.values
    is_negative = values == NEGATIVE
    # PAST wants levels that rise upward, so its users give depths as negative numbers.
    if is_negative.any() and is_negative[codes].sum() > 20 * (values > 0)[codes].sum() + len(codes):
        return not table.vocabulary.is_word[codes].any()
    if len(headings) % 2 == 0 or len(headings) < 7:
        return False
    used, places = np.unique(codes, return_inverse=True)
    if table.vocabulary.is_word[used].any() or _are_measures(headings[1:]):
        return False
    levels = np.array([cells.number(text) or np.nan for text in table.vocabulary.spell(used)])
    levels = levels[places].reshape(codes.shape)
    return bool(0.05 < np.isnan(levels).mean() < 0.9) and in_pairs(levels)


def _are_measures(headings: Sequence[str]) -> bool:
    """Whether the pairs of columns are such as `Bos n` and `Bos %`."""
    pairs = zip(headings[::2], headings[1::2], strict=True)
    return all(one != other and stem(one) == stem(other) for one, other in pairs)


def _notes(text: str) -> tuple[EventNote, ...]:
    try:
        return events_in(text)
    except ValueError:
        return ()


def _names_events(column: Column, found: dict[str, int]) -> bool:
    """Whether an Event column holds kinds of event, and not, say, the names of sampling events."""
    reads = _notes if "taxon" in found else named_event
    return 2 * sum(bool(reads(text)) for text in column.cells()) > len(column)


def _event_list(columns: dict[str, Column], first_line: int) -> Sheet:
    skipped: list[str] = []
    sightings = list(_listed(columns, first_line, skipped))
    if not sightings:
        raise InputError("The list of events is empty.")
    if "event" in columns and ("height" in columns or "depth" in columns):
        is_depth = "height" not in columns
    else:
        fad, lad = (values.measures(columns[end], len(columns[end])) for end in ("fad", "lad"))
        is_depth = bool(np.count_nonzero(lad < fad) > np.count_nonzero(lad > fad))
    if is_depth:
        sightings = [one._replace(height=-one.height) for one in sightings]
    note = (
        "The list of events was made a table with a row for each level, measured as "
        f"{'depth' if is_depth else 'height'}. A ? marks the levels between a FAD and its LAD."
    )
    left_out = [f"Lines with no level were left out: {listed(skipped)}."] if skipped else []
    return replace(sheet_of(sightings, is_depth), warnings=(note, *left_out))


def _listed(columns: dict[str, Column], first_line: int, skipped: list[str]) -> Iterator[Sighting]:
    level = next((key for key in ("height", "depth") if key in columns), None)
    for row in range(len(columns["section"])):
        text = {key: column[row] for key, column in columns.items() if key}
        if not any(text.values()):
            continue
        if level is None or "event" not in text:
            taxon, named = text["taxon"], [("FAD", text["fad"]), ("LAD", text["lad"])]
        elif "taxon" in text:
            taxon, named = text["taxon"], [(text["event"], text[level])]
        else:
            taxon, kind = named_event(text["event"]) or (text["event"], EventKind.UNPAIRED)
            named = [(str(USUAL_NOTES[kind]), text[level])]
        place = f"Row {first_line + row} (section {quoted(text['section'])}, {quoted(taxon)})"
        has_level = any(cells.number(given) is not None for _, given in named)
        if not (has_level or taxon) or all(_is_missing(given) for _, given in named):
            skipped.append(" ".join(filter(None, text.values())))
            continue
        if not (taxon and text["section"]):
            raise InputError(f"{place} lacks a name. Fill it in, or delete the row.")
        for event, given in named:
            try:
                height = cells.measure(given)
            except ValueError as error:
                raise InputError(f"{place}: the level {quoted(given)} {error}.") from None
            try:
                notes = events_in(event or "event")
            except ValueError as error:
                raise InputError(f"{place}: {quoted(event)} {error}.") from None
            if not np.isnan(height):
                yield from (Sighting(text["section"], taxon, note, height) for note in notes)


def _is_missing(level: str) -> bool:
    return not cells.problem(level, Role.HEIGHT) and bool(np.isnan(cells.measure(level)))


def _one_taxon(grid: CellGrid) -> Sheet | None:
    """A lone column of the levels at which a taxon was found."""
    heading, *levels = [text for text in grid.vocabulary.spell(grid.codes[:, 0]) if text] or [""]
    if len(levels) < 2 or cells.number(heading) is not None or None in map(cells.number, levels):
        return None
    role = Role.DEPTH if role_of_heading(heading) is Role.DEPTH else Role.HEIGHT
    is_taxon = role_of_heading(heading) is None and heading.lower() not in _HEADINGS
    return Sheet(
        tuple(map(Row, distinct(levels, "Row"))),
        (
            Column.from_cells(role.capitalize(), levels, role),
            Column.from_cells(heading if is_taxon else "Taxon", "1" * len(levels)),
        ),
        ("The file's one column was read as the levels at which a taxon was found.",),
    )


def _horizons(columns: Sequence[Column], found: dict[str, int]) -> Sheet | None:
    """Horizon annealing's table, in which only 1 is a find."""
    level = found.get("height", found.get("depth", 0))
    taxa = columns[1 + max(found["score"], found["horizon"], level) :]
    taxa = [
        column for column in taxa if not set(column.texts) <= {"*", ""} or column.texts == ("",)
    ]
    texts = {text for column in taxa for text in column.texts}
    if "-1" not in texts or not texts <= {"-1", "0", "1", "2", ""}:
        return None
    section, horizon = columns[found["section"]], columns[found["horizon"]]
    names = (f"{a} {b}" for a, b in zip(section.cells(), horizon.cells(), strict=True))
    return Sheet(
        tuple(map(Row, distinct(list(names), "Row"))),
        (
            replace(section, name="Section", role=Role.SECTION),
            replace(columns[level], role=Role.HEIGHT if "height" in found else Role.DEPTH),
            *(Column.from_cells(c.name, (str(int(t == "1")) for t in c.cells())) for c in taxa),
        ),
        ("The file was read as a table for horizon annealing: 1 is a find; 0, 2 and −1 are not.",),
    )
