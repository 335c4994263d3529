"""What is done with measured sections besides ordering their events."""

import os
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from past_seriation import analysis
from past_seriation.api.data import Data
from past_seriation.data.sections.level_lists import sections_with_finds
from past_seriation.data.sheet.sheet import Column, Row, Sheet
from past_seriation.formats.strata.section_writing import lost_in, section_format
from past_seriation.formats.writing import write_sheet
from past_seriation.report.section_tables import range_ends_table
from past_seriation.settings import Settings


def range_ends(data: Data | Sequence[float], confidence: float = 0.95) -> dict[str, list[Any]]:
    """Confidence intervals on the ends of each taxon's range in each section.

    Args:
        data: Samples with a Height or a Depth, or the levels at which one taxon was found.
        confidence: Between 0 and 1.

    Returns:
        The columns of `range_ends.tsv`, by name. `one_end`, `both_ends`, `solow_below`,
        `solow_above`, `marshall_least` and `marshall_most` are lengths beyond the finds, or None
        where the finds are too few.

    Raises:
        InputError: If the data do not give the level of every find.

    Example:
        >>> import past_seriation as ps
        >>> ps.range_ends([2.0, 3.5, 4.0, 6.0])["solow_above"]
        [38.0]
    """
    if isinstance(data, Data):
        sheet = data._sheet
    else:
        sheet = Sheet((Row(""),) * len(data), (Column.from_cells("Taxon", map(str, data)),))
    table = range_ends_table(sections_with_finds(sheet), confidence)
    return {field.key: field.cells(range(table.shape[0])) for field in table.fields}


def score_solution(
    data: Data, path: str | os.PathLike[str], *, penalty: str = "auto", coexistence: str = "auto"
) -> dict[str, Any]:
    """CONOP's penalty for an order of your own.

    Args:
        data: The sections.
        path: A soln.dat: each event's number, type and rank.
        penalty: `"interval"` or `"level"`. By default the data's .cfg file decides, or interval.
        coexistence: `"ties"`, `"strict"` or `"off"`. By default that file decides, or ties.

    Returns:
        `penalty`, `broken_constraints` as a count and `broken` in words, and the options used.

    Raises:
        InputError: If the file does not rank every event once.

    Example:
        >>> import past_seriation as ps
        >>> data = ps.read("sections.tsv")
        >>> ps.seriate(data, model="conop", resamples=0).write("composite")
        >>> ps.score_solution(data, "composite/soln.dat")["broken_constraints"]
        0
    """
    settings = Settings(penalty=penalty, coexistence=coexistence)
    return dict(analysis.score(data._sheet, settings, Path(path)).facts)


def save_sections(data: Data, path: str | os.PathLike[str], form: str = "samples") -> None:
    """Save sections in another form. What that form cannot hold is given as a warning.

    Args:
        data: The sections.
        path: The file. Its suffix chooses the format of a table.
        form: `"samples"`, `"groups"`, `"events"`, `"event-table"` or `"conop"`, which writes a
            .cfg, a .dat, an .evt and an .sct file of this name.

    Raises:
        InputError: If the data hold no sections, or the file cannot be written.

    Example:
        >>> import past_seriation as ps
        >>> ps.save_sections(ps.read("sections.tsv"), "sections.xlsx")
    """
    chosen = section_format(form, Path(path))
    for sentence in lost_in(chosen, data._sheet):
        warnings.warn(sentence, stacklevel=2)
    write_sheet(Path(path), data._sheet, chosen)
