"""Running a method, and what it found."""

import base64
import html
import os
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from types import ModuleType
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from past_seriation import analysis
from past_seriation.api.data import Data, from_array, read
from past_seriation.data.names import places_of, quoted
from past_seriation.errors import InputError
from past_seriation.figures import catalogue
from past_seriation.figures.settings import changes_for, checked, with_changes
from past_seriation.formats.disk.atomic import write_bytes
from past_seriation.methods.common_options import OF_CHRONOLOGY, WORDS
from past_seriation.posterior.chronology.showing import shown_with
from past_seriation.posterior.convergence.checks import convergence
from past_seriation.posterior.order import ranks
from past_seriation.posterior.ordering import MOST_PAIRED, Ordering
from past_seriation.report import tables, writing
from past_seriation.report.handover import EXPORTS
from past_seriation.report.summary import summary
from past_seriation.settings import Settings

if TYPE_CHECKING:
    from past_seriation.figures.drawing.layout import Page

#: Twice a screen's usual resolution, so that it is sharp on a dense one.
_NOTEBOOK_DPI = 192


class Result:
    """A finished seriation. `seriate` and `open_project` make one.

    In a notebook it shows its summary and its main figure.
    """

    def __init__(
        self, ordering: Ordering, data: Data, graph_settings: Mapping[str, Any] | None = None
    ) -> None:
        self._ordering, self._data, self._graph_settings = ordering, data, graph_settings or {}

    @property
    def settings(self) -> Settings:
        """Those that the run had."""
        return self._ordering.settings

    @property
    def order(self) -> tuple[str, ...]:
        """The sites' names, oldest first."""
        return tuple(self._ordering.items.names[s] for s in ranks.site_order(self._ordering))

    @property
    def ranks(self) -> NDArray[np.int32]:
        """Chain × draw × site, with the sites as in `order`. Rank 1 is the oldest."""
        order = ranks.site_order(self._ordering)
        return self._ordering.draws.rank[..., order].astype(np.int32) + 1

    @property
    def pair_order(self) -> NDArray[np.float32]:
        """The probability that the row's site is older than the column's, both as in `order`."""
        if not self._ordering.has_pairs:
            raise InputError(f"The pair order is made for at most {MOST_PAIRED:,} sites.")
        order = ranks.site_order(self._ordering)
        return ranks.pair_order(self._ordering)[np.ix_(order, order)]

    def between(self, first: str, middle: str, last: str) -> float:
        """The probability that `middle` lies between the other two, whichever way time runs.

        Args:
            first: The name of a site.
            middle: The name of the site in question.
            last: The name of a third site.

        Example:
            >>> import past_seriation as ps
            >>> result = ps.seriate("fossils.tsv", model="ca")
            >>> result.between(*result.order[:3])
            1.0
        """
        sites = places_of((first, middle, last), self._ordering.items.names)
        return ranks.between(self._ordering, *sites)

    @property
    def converged(self) -> bool | None:
        """None for a classic method, which has no chains."""
        return convergence(self._ordering).converged if self._ordering.record else None

    @property
    def verdict(self) -> str:
        """`"good"`, `"caution"` or `"poor"`. The warnings give the reasons."""
        return str(summary(self._ordering).verdict)

    @property
    def import_notes(self) -> tuple[str, ...]:
        """What the reader of the file guessed or left out."""
        return self._ordering.import_notes

    @property
    def warnings(self) -> tuple[str, ...]:
        """What to know before trusting it, the gravest first."""
        return summary(self._ordering).warnings

    @property
    def summary(self) -> str:
        """What was found and whether to trust it, in plain words, with the warnings."""
        return summary(self._ordering).text()

    @property
    def tables(self) -> tuple[str, ...]:
        """The names that `table` takes for this result."""
        return tuple(entry.key for entry in tables.available(self._ordering) if not entry.is_matrix)

    def table(self, name: str) -> dict[str, list[Any]]:
        """A table's columns by name, as `pandas.DataFrame` takes them. None is an empty cell.

        Args:
            name: One of `tables`.

        Example:
            >>> import past_seriation as ps
            >>> result = ps.seriate("fossils.tsv", model="ca")
            >>> result.table("sites")["rank"][:3]
            [1, 2, 3]
        """
        if name not in self.tables:
            known = ", ".join(self.tables)
            raise InputError(f"This result has no table {quoted(name)}. It has: {known}.")
        table = tables.build(self._ordering, name)
        return {field.key: field.cells(np.arange(table.shape[0])) for field in table.fields}

    def flipped(self) -> "Result":
        """The same result with time reversed. Refused unless its direction is arbitrary."""
        if not (ordering := self._ordering.for_flipping()).can_flip:
            raise InputError(
                f"This result cannot be flipped: its direction is set by the "
                f"{self._ordering.direction}."
            )
        return Result(ordering.flipped(), self._data, self._graph_settings)

    def place(self, data: Any) -> "Result":
        """This result with new sites placed in it, in the table `placed`. Nothing else moves.

        Args:
            data: Their finds, in any form that `seriate` takes. Taxa are matched by name.

        Example:
            >>> import past_seriation as ps
            >>> result = ps.seriate("fossils.tsv", model="ca")
            >>> len(result.place("fossils.tsv").table("placed")["rank"])
            60
        """
        placed = analysis.placing(self._ordering, _as_data(data)._sheet)
        return Result(placed, self._data, self._graph_settings)

    def shown_with(self, **changes: Any) -> "Result":
        """This result with other phases, years or words. It is not run again.

        Args:
            **changes: Any of `phases`, `phase_starts`, `phase_names`, `years` and `words`.

        Example:
            >>> import past_seriation as ps
            >>> result = ps.seriate("fossils.tsv", model="ca")
            >>> result.shown_with(phases=2, phase_names=["I", "II"]).table("phases")["name"]
            ['I', 'II']
        """
        if others := sorted(changes.keys() - {one.name for one in (*OF_CHRONOLOGY, WORDS)}):
            raise InputError(f"These cannot change without a new run: {', '.join(others)}.")
        return Result(shown_with(self._ordering, changes), self._data, self._graph_settings)

    def export(self, path: str | os.PathLike[str]) -> None:
        """Save an OxCal model of the phases, or the sites as GeoJSON.

        Args:
            path: Its suffix chooses which: `.oxcal` or `.geojson`.

        Example:
            >>> import past_seriation as ps
            >>> cells = [[50, 4, 1, 1, 0], [51, 5, 0, 1, 1], [52, 6, 0, 0, 1]]
            >>> data = ps.from_array(cells, taxa=["Latitude", "Longitude", "a", "b", "c"])
            >>> ps.seriate(data, model="ca").export("sites.geojson")
        """
        if (name := Path(path).suffix.lower().removeprefix(".")) not in EXPORTS:
            raise InputError(f"{Path(path).name} should end in .oxcal or .geojson.")
        write_bytes(Path(path), EXPORTS[name][1](self._ordering).encode())

    def write(self, folder: str | os.PathLike[str]) -> None:
        """Write the files that `past-seriation run` writes.

        Args:
            folder: It is made if need be. The results of an earlier run in it are replaced.

        Example:
            >>> import past_seriation as ps
            >>> result = ps.seriate("fossils.tsv", model="ca")
            >>> result.write("results")
        """
        extras = writing.Extras(self._data._path, self._data._options)
        writing.write_folder(Path(folder), self._ordering, extras=extras)

    @property
    def figures(self) -> tuple[str, ...]:
        """The names that `save_figure` takes for this result. The main figure is first."""
        return tuple(entry.key for entry in catalogue.entries(self._ordering))

    def save_figure(
        self, name: str, path: str | os.PathLike[str], page: str | None = None, **style: Any
    ) -> None:
        """Save one figure. It needs no display.

        Args:
            name: One of `figures`. They are the names of the files that `--figures` writes.
            path: Its suffix chooses the format: `.svg`, `.pdf` or `.png`. Further pages of an SVG
                or PNG go beside it, as in `matrix.page2.svg`.
            page: A journal's page, as for `--page`: `single`, `double`, `full`, or a size in mm
                such as `170x225`. By default the page is as large as the names need.
            **style: Graph settings, such as `colours="grey"` or `oldest_at_bottom=True`.

        Example:
            >>> import past_seriation as ps
            >>> result = ps.seriate("fossils.tsv", model="ca")
            >>> result.save_figure("reordered_data", "matrix.pdf", page="double")
        """
        _export().write_page(Path(path), self._page(name, page, style))

    def caption(self, name: str, page: str | None = None, **style: Any) -> str:
        """The text to print under a figure: its title, how to read it, and any warnings.

        Args:
            name: One of `figures`.
            page: As for `save_figure`, since the caption says how the names were fitted.
            **style: Likewise.

        Example:
            >>> import past_seriation as ps
            >>> ps.seriate("fossils.tsv", model="ca").caption("reordered_data")[:15]
            'Reordered data.'
        """
        return self._page(name, page, style).caption

    def _page(self, name: str, page: str | None, style: Mapping[str, Any]) -> "Page":
        entries = {entry.key: entry for entry in catalogue.entries(self._ordering)}
        if name not in entries:
            known = ", ".join(entries)
            raise InputError(f"This result has no figure {quoted(name)}. It has: {known}.")
        look = with_changes(self._graph_settings, changes_for(page, style))
        first: Page = _export().page_of(entries[name], look)
        return first

    def save_report(self, path: str | os.PathLike[str], **style: Any) -> None:
        """Save one report with the verdict, the data, the main figures, the order and the methods.

        Args:
            path: Its suffix chooses the format: `.pdf` or `.html`.
            **style: Graph settings, such as `colours="grey"`. The report chooses the page.

        Example:
            >>> import past_seriation as ps
            >>> ps.seriate("fossils.tsv", model="ca").save_report("report.html")
        """
        _export()
        from past_seriation.figures.document.content import Provenance
        from past_seriation.figures.document.saving import for_report, write_reports

        data = self._data
        source = Provenance(data._sheet, file=data._path, options=data._options)
        look = with_changes(for_report(self._graph_settings), checked(style))
        write_reports([Path(path)], self._ordering, source, look)

    def __repr__(self) -> str:
        items = self._ordering.items
        return f"<Result: {self.settings.model}, {len(items)} {items.plural}>"

    def _repr_html_(self) -> str:
        headline, *rest = map(html.escape, self.summary.split("\n\n"))
        shown = [f"<p><b>{headline}</b></p>", *(f"<p>{paragraph}</p>" for paragraph in rest)]
        try:
            export = _export()
        except InputError as error:
            return "".join([*shown, f"<p>{html.escape(str(error))}</p>"])
        page = export.page_of(catalogue.entries(self._ordering)[0], self._graph_settings)
        picture = base64.b64encode(export.encoded(page, "png", _NOTEBOOK_DPI)).decode()
        size = f'width="{round(page.width * 96 / 72)}" style="max-width:100%"'
        source = f'src="data:image/png;base64,{picture}"'
        return "".join([*shown, f'<img alt="{html.escape(page.title)}" {size} {source}>'])


def _export() -> ModuleType:
    """Qt is loaded only for a figure, so that a server without its libraries can do the rest."""
    try:
        from past_seriation.figures import export
    except ImportError as error:
        raise InputError(f"Figures need Qt, which cannot be loaded: {error}.") from error
    return export


def seriate(data: Any, settings: Settings | None = None, **changes: Any) -> Result:
    """Put the sites of a table in time order.

    Args:
        data: What `read` or `from_array` gave; or a file's path, an array or a data frame, which
            is passed to one of those.
        settings: How to do it. By default the model is `ranges`.
        **changes: Any keywords of `Settings`, which override those.

    Returns:
        The result. Warnings are not printed: read its `summary`.

    Raises:
        InputError: If the table or a setting cannot be used. The message names the cause.

    Example:
        >>> import numpy as np
        >>> import past_seriation as ps
        >>> finds = np.array([[0, 1, 1, 0], [1, 1, 0, 0], [0, 0, 1, 1]])
        >>> ps.seriate(finds, model="ca", constraints=[("Site 2", "Site 3")]).order
        ('Site 2', 'Site 1', 'Site 3')
    """
    settings = replace(settings or Settings(), **changes)
    data = _as_data(data)
    return Result(analysis.run(data._sheet, settings), data)


def _as_data(data: Any) -> Data:
    if isinstance(data, Data):
        return data
    return read(data) if isinstance(data, str | os.PathLike) else from_array(data)
