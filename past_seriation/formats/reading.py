"""Reading any file as a sheet, with every guess either safe or reported."""

import threading
from dataclasses import fields, replace
from pathlib import Path

from past_seriation.data.finds.spellings import alike_names
from past_seriation.data.names import listed, quoted
from past_seriation.data.sheet.cells import number
from past_seriation.data.sheet.legend import tally
from past_seriation.data.sheet.sheet import Role, Sheet
from past_seriation.errors import InputError
from past_seriation.formats.grid import CellGrid
from past_seriation.formats.layout.body import Body
from past_seriation.formats.layout.interpreting import ReadResult, read_body, read_grid
from past_seriation.formats.notes import Notes
from past_seriation.formats.options import ReadOptions
from past_seriation.formats.progress import NO_PROGRESS, OnFraction, ProgressMonitor
from past_seriation.formats.source import Loaded, checked_path, load_text, open_workbook
from past_seriation.formats.strata import conop, section_tables
from past_seriation.formats.workbooks.workbook import Workbook

#: For an Open dialog. The format itself is told by content.
SUFFIXES = (
    ".xlsx",
    ".xlsm",
    ".xls",
    ".csv",
    ".tsv",
    ".tab",
    ".txt",
    ".dat",
    ".cfg",
    ".ods",
    ".tlx",
    ".cep",
    ".spe",
    ".nex",
    ".nexus",
)

_GUESS = ReadOptions()
_ALL_CHOICES = frozenset(field.name for field in fields(ReadOptions))
_FIXED_FORMAT_CHOICES = frozenset(
    {"encoding", "transpose", "ignore_columns", "keep_columns", "codes", "roles", "decimal"}
)
_LOADING_SHARE = 0.8


class Source:
    """A file that is loaded once and then read with any options, by one thread at a time."""

    def __init__(self, path: Path) -> None:
        self.path = Path(path)
        #: These two are known once a reading has been tried.
        self.sheet_names: tuple[str, ...] = ()
        self.choices = _ALL_CHOICES - {"sheet"}
        self._workbook: Workbook | None = None
        self._loaded: dict[tuple[str | None, ...], Loaded] = {}

    def read(
        self,
        options: ReadOptions = _GUESS,
        on_progress: OnFraction | None = None,
        stop: threading.Event | None = None,
    ) -> ReadResult:
        progress = ProgressMonitor(on_progress, stop)
        self.open(progress.part(0, 0))
        if not (self._workbook or options.layout) and conop.recognises(self.path):
            self.choices = frozenset()
            reading = ReadResult(conop.read(self.path), options, True, ())
        elif self.sheet_names and options.sheet is None:
            reading = self._read_first_table(options, progress)
        else:
            reading = self._read(options, progress)
        progress.report(1)
        return reading

    def open(self, progress: ProgressMonitor = NO_PROGRESS) -> None:
        """Find out whether it is a workbook, and which worksheets it has."""
        if self._workbook or self._loaded:
            return
        try:
            self.path = checked_path(self.path)
            self._workbook = open_workbook(self.path, progress)
        except OSError as error:
            raise self._unreadable(error) from error
        if self._workbook:
            self.sheet_names = tuple(self._workbook.sheet_names)
            self.choices = _ALL_CHOICES - {"encoding", "delimiter"}
            if not self.sheet_names:
                raise InputError(f"{self.path.name} is empty: no worksheet holds anything.")

    def load(
        self, options: ReadOptions = _GUESS, progress: ProgressMonitor = NO_PROGRESS
    ) -> Loaded:
        """The cells of the opened file, or of the worksheet that the options name."""
        key = options.sheet, options.encoding, options.delimiter
        if key not in self._loaded:
            loaded = self._load(options, progress)
            self._loaded = {key: loaded, (options.sheet, loaded.encoding, loaded.delimiter): loaded}
        return self._loaded[key]

    def _load(self, options: ReadOptions, progress: ProgressMonitor) -> Loaded:
        if self._workbook:
            notes = Notes()
            return Loaded(
                self._workbook.grid(self._worksheet(options.sheet), notes, progress), notes
            )
        if options.sheet is not None:
            raise InputError(f"{self.path.name} is text, and has no worksheet “{options.sheet}”.")
        try:
            loaded = load_text(self.path, options, progress)
        except OSError as error:
            raise self._unreadable(error) from error
        if isinstance(loaded.cells, Body):
            self.choices = _FIXED_FORMAT_CHOICES
        return loaded

    def _unreadable(self, error: OSError) -> InputError:
        return InputError(f"Cannot read {self.path}: {error.strerror or error}.")

    def _worksheet(self, wanted: str | None) -> str:
        for name in self.sheet_names:
            if wanted is None or name.strip().casefold() == wanted.strip().casefold():
                return name
        raise InputError(
            f"{self.path.name} has no worksheet “{wanted}” with anything in it. "
            f"It has {listed(self.sheet_names, 40)}."
        )

    def _read_first_table(self, options: ReadOptions, progress: ProgressMonitor) -> ReadResult:
        """Pass over worksheets of notes or measurements, unless none is any better."""
        outcomes: list[ReadResult | InputError] = []
        for name in self.sheet_names:
            try:
                reading = self._read(replace(options, sheet=name), progress)
            except InputError as error:
                outcomes.append(error)
                continue
            is_only = len(self.sheet_names) == 1
            if is_only or (_is_table(reading.sheet) and not _holds_measurements(reading.sheet)):
                return self._naming_others(reading)
            outcomes.append(reading)
        outcomes.sort(key=lambda one: not (isinstance(one, ReadResult) and _is_table(one.sheet)))
        if isinstance(outcomes[0], InputError):
            raise outcomes[0]
        return self._naming_others(outcomes[0])

    def _naming_others(self, reading: ReadResult) -> ReadResult:
        chosen = reading.options.sheet or ""
        others = [name for name in self.sheet_names if name != chosen]
        if not others:
            return reading
        warning = f"The worksheet {quoted(chosen)} was read. The file also has {listed(others)}."
        sheet = replace(reading.sheet, warnings=(warning, *reading.sheet.warnings))
        return replace(reading, sheet=sheet, is_clear=False)

    def _read(self, options: ReadOptions, progress: ProgressMonitor) -> ReadResult:
        loaded = self.load(options, progress.part(0, _LOADING_SHARE))
        notes = Notes()
        notes.include(loaded.notes)
        options, progress = loaded.settling(options), progress.part(_LOADING_SHARE, 1)
        if self._workbook and not options.decimal and _has_no_commas(loaded.cells):
            options = replace(options, decimal="point")
        if sections := section_tables.read(loaded.cells, options):
            sheet, layout = sections
            sheet = replace(sheet, warnings=(*notes.warnings, *sheet.warnings, *alike_names(sheet)))
            return ReadResult(sheet, replace(options, layout=layout), notes.is_clear, ())
        if isinstance(loaded.cells, CellGrid):
            return read_grid(loaded.cells, options, notes, progress)
        if options.site_column or options.taxon_column or options.layout == "list":
            raise InputError(f"{self.path.name} is a matrix: it has no site or taxon column.")
        if options.header_row is not None or options.name_column is not None:
            raise InputError(f"The format of {self.path.name} fixes where its names are.")
        return read_body(loaded.cells, tuple(loaded.cells.headings), options, notes, progress)


def read_sheet(
    path: Path,
    options: ReadOptions = _GUESS,
    on_progress: OnFraction | None = None,
    stop: threading.Event | None = None,
) -> Sheet:
    """The file as a sheet. Its warnings say what was guessed or left out."""
    return Source(path).read(options, on_progress, stop).sheet


def _has_no_commas(cells: CellGrid | Body) -> bool:
    """A workbook's numbers are spelt with a point. Only one that was saved as text may differ."""
    return not any("," in text and number(text) for text in cells.vocabulary.texts)


def _is_table(sheet: Sheet) -> bool:
    return len(sheet.rows) > 1 and sum(c.role is Role.TAXON for c in sheet.columns) > 1


def _holds_measurements(sheet: Sheet) -> bool:
    """Finds leave gaps. Fractions with hardly a gap among them are weights or the like."""
    cells = tally(sheet)
    values = {text: value for text in cells if (value := number(text))}
    size = sum(r.included for r in sheet.rows) * sum(c.role is Role.TAXON for c in sheet.columns)
    is_full = sum(cells[text] for text in values) >= 0.98 * size
    return is_full and any(value % 1 for value in values.values())
