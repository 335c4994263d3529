"""From a file's cells to a sheet: by a known profile, as a list, or as a matrix."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from past_seriation.data.finds.spellings import alike_names
from past_seriation.data.sheet.legend import with_guessed_legend
from past_seriation.data.sheet.sheet import BEFORE_PRESENT, DECIMAL, Role, Sheet
from past_seriation.data.sheet.values import remarks
from past_seriation.errors import InputError
from past_seriation.formats.grid import CellGrid
from past_seriation.formats.layout.body import Body
from past_seriation.formats.layout.charts import chart_body
from past_seriation.formats.layout.header import find_table
from past_seriation.formats.layout.matrix import matrix_sheet
from past_seriation.formats.layout.names import name_column, named_body
from past_seriation.formats.layout.occurrence_list import is_list, list_sheet
from past_seriation.formats.layout.openings import declared_header
from past_seriation.formats.layout.orientation import taxa_are_in_rows
from past_seriation.formats.layout.profiles import PANGAEA, PC_ORD, Profile, recognised
from past_seriation.formats.notes import Notes
from past_seriation.formats.options import ReadOptions
from past_seriation.formats.progress import ProgressMonitor
from past_seriation.formats.strata.harris import NOT_FINDS
from past_seriation.formats.strata.relation_tables import is_relation_table


@dataclass(frozen=True)
class ReadResult:
    sheet: Sheet
    #: With every guess filled in. The column lists are as given: they add to the guessed roles.
    options: ReadOptions
    #: Whether no guess could have changed the result.
    is_clear: bool
    #: The file's own column headings.
    headings: tuple[str, ...]
    #: The columns that were kept in doubt, or taken for no site.
    questioned: tuple[str, ...] = ()
    #: Per column of the sheet that is not plainly what it was read as, the reason.
    reasons: Mapping[str, str] = field(default_factory=dict)


def read_grid(
    grid: CellGrid, options: ReadOptions, notes: Notes, progress: ProgressMonitor
) -> ReadResult:
    row, profile = declared_header(grid) or (None, None)
    if options.header_row not in (None, row):
        row, profile = options.header_row, None
    table = find_table(grid, row, notes, is_declared=profile is not None)
    progress.report(0)
    profile = _unless_overruled(profile or recognised(table.headings), options)
    if not profile and options.layout is None and is_relation_table(table):
        raise InputError(NOT_FINDS.format("The file"))
    if profile:
        notes.tell(f"The file was recognised as {profile.name}.")
    if profile is PANGAEA and options.layout is None and is_list(table, options):
        profile = None
    listing = bool(profile.taxa) if profile else is_list(table, options)
    layout = options.layout or ("list" if listing else "matrix")
    options = replace(options, header_row=table.header_row, layout=layout)
    headings = tuple(table.labels())
    if layout == "list":
        result = _reading(*list_sheet(table, profile, options, notes), headings, notes)
        return _with_age_scale(result, profile)
    if profile:
        body, options = chart_body(table, profile, options, notes)
    else:
        names = name_column(table, options, notes)
        body, options = named_body(table, names, notes), replace(options, name_column=names)
    result = read_body(body, headings, options, notes, progress)
    return _with_age_scale(result, profile)


def _with_age_scale(result: ReadResult, profile: Profile | None) -> ReadResult:
    """Databases count back from the present, though ages after 1950 are then negative."""
    if profile is None:
        return result
    defaults = [BEFORE_PRESENT] if Role.AGE in profile.roles or profile.taxon_details else []
    defaults += [("age_unit", profile.age_unit)] if profile.age_unit else []
    merged = dict(defaults) | dict(result.sheet.defaults)
    return replace(result, sheet=replace(result.sheet, defaults=tuple(merged.items())))


def _unless_overruled(profile: Profile | None, options: ReadOptions) -> Profile | None:
    """A profile has no say in a table that the user has laid out another way."""
    if profile is None:
        return None
    as_list = options.layout == "list" or (
        not options.layout and bool(options.site_column or options.taxon_column)
    )
    if profile.taxa:
        return None if options.layout == "matrix" else profile
    is_turned = options.transpose not in (None, bool(profile.taxon_details))
    is_renamed = bool(profile.taxon_details) and options.name_column is not None
    return None if as_list or is_renamed or (is_turned and profile is not PC_ORD) else profile


def read_body(
    body: Body,
    headings: tuple[str, ...],
    options: ReadOptions,
    notes: Notes,
    progress: ProgressMonitor,
) -> ReadResult:
    transpose = taxa_are_in_rows(body, notes) if options.transpose is None else options.transpose
    options = replace(options, transpose=transpose, layout="matrix")
    if options.taxon_rank not in (None, "as-named"):
        notes.doubt(
            f"The rank {options.taxon_rank} was not applied: only a list's names can be brought to "
            "one rank, and this file was read as a matrix."
        )
    sheet = replace(matrix_sheet(body, headings, options, notes, progress), defaults=body.defaults)
    return _reading(sheet, options, headings, notes)


def _reading(
    sheet: Sheet, options: ReadOptions, headings: tuple[str, ...], notes: Notes
) -> ReadResult:
    if not any(column.role is Role.TAXON for column in sheet.columns):
        notes.doubt("No column was read as a taxon.")
    if options.decimal and DECIMAL not in dict(sheet.defaults):
        sheet = replace(sheet, defaults=(*sheet.defaults, (DECIMAL, options.decimal)))
    sheet, about_codes = with_guessed_legend(sheet, dict(options.codes))
    for sentence in (*about_codes, *remarks(sheet)):
        notes.doubt(sentence)
    warnings = (*dict.fromkeys(notes.warnings), *alike_names(sheet))
    return ReadResult(
        replace(sheet, warnings=warnings),
        options,
        notes.is_clear,
        headings,
        tuple(notes.questioned),
        notes.reasons,
    )
