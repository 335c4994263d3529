"""Saving a sheet of sections in the forms that other stratigraphic programs take."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from past_seriation.data.names import listed
from past_seriation.data.sections.event_table import events_from_samples
from past_seriation.data.sections.prepare import sections_of
from past_seriation.data.sections.sections import USUAL_SHIFT, EventKind
from past_seriation.data.sections.sightings import sightings_of
from past_seriation.data.sheet.sheet import Column, Role, Row, Sheet
from past_seriation.errors import InputError
from past_seriation.formats.disk.atomic import write_bytes
from past_seriation.formats.progress import ProgressMonitor
from past_seriation.formats.rows import write_delimited, write_workbook
from past_seriation.formats.strata import conop
from past_seriation.formats.writing import Format, format_for, losses


def _write_conop(path: Path, sheet: Sheet, progress: ProgressMonitor) -> None:
    chosen = {"penalty": "interval", "coexistence": "ties"} | dict(sheet.defaults)
    texts = conop.files(sections_of(sheet), path.stem, chosen["penalty"], chosen["coexistence"])
    taken = [other.name for suffix in texts if (other := path.with_suffix(suffix)).exists()]
    if taken and not (path.suffix in texts and path.exists() and path.with_suffix(".cfg").exists()):
        raise InputError(f"CONOP's files would replace {listed(taken)}. Choose another name.")
    for suffix, text in texts.items():
        write_bytes(path.with_suffix(suffix), text.encode())


def _write_list(path: Path, sheet: Sheet, progress: ProgressMonitor) -> None:
    data = sections_of(sheet)
    sightings, sign = sightings_of(data), -1 if data.is_depth else 1
    rows = (
        [one.section, one.taxon, str(one.note), f"{sign * one.height + 0:.12g}"]
        for one in (sightings[at] for at in np.lexsort((data.height, data.section)))
    )
    header = ["Section", "Taxon", "Event", "Depth" if data.is_depth else "Height"]
    if path.suffix.lower() == ".xlsx":
        write_workbook(path, [("Events", [header, *rows])])
    else:
        delimiter = "," if path.suffix.lower() == ".csv" else "\t"
        write_delimited(path, [header, *rows], delimiter, for_excel=True)


def _write_event_table(path: Path, sheet: Sheet, progress: ProgressMonitor) -> None:
    table = events_from_samples(sections_of(sheet))
    format_for(path).write(path, table, progress)


def _write_groups(path: Path, sheet: Sheet, progress: ProgressMonitor) -> None:
    """PAST's form for Unitary Associations: a group for each section, with its top sample first."""
    data = sections_of(sheet)
    order = np.lexsort((-data.sample_height, data.sample_section))
    found = np.zeros((len(data.taxa), len(order)), np.uint8)
    found[data.finds[:, 1], np.argsort(order)[data.finds[:, 0]]] = 1
    names = (data.names[section] for section in data.sample_section[order])
    columns = [Column.from_cells("Group", names, Role.GROUP)]
    columns += [Column(n, ("0", "1"), f) for n, f in zip(data.taxa, found, strict=True) if f.any()]
    table = Sheet(tuple(Row(data.samples[sample]) for sample in order), tuple(columns))
    format_for(path).write(path, table, progress)


def _finds_lost(sheet: Sheet) -> Iterator[str]:
    if not sections_of(sheet).ends_only:
        yield "The finds between each taxon's first and last, and samples without an event."


def _details_lost(sheet: Sheet) -> Iterator[str]:
    yield from _finds_lost(sheet)
    data = sections_of(sheet)
    usual = np.array([0, *(USUAL_SHIFT[kind] for kind in EventKind)])[data.kind]
    special = (
        (data.shift != usual) | (data.weights != 1).any(axis=1) | (data.kind == EventKind.DATE)
    )
    if names := [data.events[event] for event in np.unique(data.event[special])]:
        yield f"The weights, ages or allowed moves of {listed(names)}."
    if lifted := [n for n, own in zip(data.names, data.levels, strict=True) if (own == 0).any()]:
        yield f"The origin of {listed(lifted)}: 0 means not seen, so the lowest level becomes 1."


def _heights_lost(sheet: Sheet) -> Iterator[str]:
    data = sections_of(sheet)
    if data.is_measured:
        yield "The heights: only the order of the samples is kept."
    if others := [data.taxa[t] for t in np.setdiff1d(data.event_taxon, data.finds[:, 1])]:
        yield f"The events that are not taxa: {listed(others)}."


SECTION_FORMATS = (
    Format("conop", "CONOP files", ".cfg", _write_conop, _finds_lost),
    Format("events", "List of events", ".csv", _write_list, _finds_lost),
    Format("event-table", "PAST sections × events", ".dat", _write_event_table, _details_lost),
    Format("groups", "PAST samples in groups", ".dat", _write_groups, _heights_lost),
)


def section_format(form: str, path: Path) -> Format:
    """One of SECTION_FORMATS by its key, or for `samples` the format that the name asks for."""
    by_key = {one.key: one for one in SECTION_FORMATS}
    if form != "samples" and form not in by_key:
        raise InputError(f"The form is {form!r}; it must be one of samples, {', '.join(by_key)}.")
    return by_key.get(form) or format_for(path)


def lost_in(form: Format, sheet: Sheet) -> list[str]:
    lost = form.losses(sheet) if form in SECTION_FORMATS else losses(sheet, form)
    return [f"Not saved: {sentence[0].lower()}{sentence[1:]}" for sentence in lost]
