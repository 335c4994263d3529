"""Reading the Data page of a Tilia file, as the grid that Tilia shows."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from xml.parsers.expat import ExpatError

from past_seriation.errors import InputError
from past_seriation.formats.grid import CellGrid, GridBuilder
from past_seriation.formats.progress import ProgressMonitor
from past_seriation.formats.workbooks.xml_stream import XmlStream

#: Tilia shows these in the second row, and does not store them.
_HEADINGS = ("Code", "Name", "Element", "Units", "Context", "Taphonomy", "Group")


def is_tilia(head: Sequence[str]) -> bool:
    return head[0].lstrip().startswith("<") and any("<TiliaFile" in line for line in head[:5])


def read_grid(path: Path, progress: ProgressMonitor) -> CellGrid:
    builder = GridBuilder(path.name, progress)
    page = _FirstPage(builder)
    try:
        with path.open("rb") as file:
            page.parse(file, path.stat().st_size, builder.feeding)
    except InputError:
        raise
    except (ExpatError, LookupError, ValueError) as error:
        raise InputError(
            f"{path.name} is a Tilia file, but is damaged. If Tilia opens it, save it again."
        ) from error
    page.rows[1] |= dict(enumerate(_HEADINGS))
    for row, cells in sorted(page.rows.items()):
        if cells.get(0) == "#Chron1" and page.age_units:
            cells.setdefault(_HEADINGS.index("Units"), page.age_units[0])
        builder.add([cells.get(at, "") for at in range(max(cells) + 1)], row)
    return replace(builder.grid(), lengths=None)


class _FirstPage(XmlStream):
    """The file stores it column by column."""

    def __init__(self, builder: GridBuilder) -> None:
        super().__init__()
        self.rows: dict[int, dict[int, str]] = defaultdict(dict)
        self._builder = builder
        self._pages, self._is_inside = 0, False
        self._row = self._column = 0
        #: Of each age model. The dates that it rests on have their own.
        self.age_units: list[str] = []
        self._model_depth = -1

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        self._depth += 1
        if tag == "SpreadSheet":
            self._pages += 1
            self._is_inside = self._pages == 1
        elif self._is_inside and tag == "Col":
            self._column = max(0, int(attributes["ID"]) - 1)
        elif self._is_inside and tag == "cell":
            self._row, self._text = max(0, int(attributes["row"]) - 1), ""
            self._builder.check(self._row + 1, self._column + 1, "has at least")
        self._model_depth = self._depth if tag == "AgeModel" else self._model_depth
        self._gathering = self._is_inside and tag in ("text", "value")
        if tag == "AgeUnits" and self._depth == self._model_depth + 1:
            self._gathering, self._text = True, ""

    def _end(self, tag: str) -> None:
        self._depth -= 1
        if tag == "AgeUnits" and self._gathering:
            self.age_units.append(self._text)
        self._gathering = False
        self._model_depth = -1 if tag == "AgeModel" else self._model_depth
        if tag == "SpreadSheet":
            self._is_inside = False
        elif self._is_inside and tag == "cell" and self._text:
            self.rows[self._row][self._column] = self._text
