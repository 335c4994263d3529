"""The font, sizes and colours that a figure is drawn with, on screen or on a page."""

from dataclasses import dataclass
from typing import Self

from past_seriation.figures.drawing.colours import Colours
from past_seriation.figures.drawing.shapes import Text
from past_seriation.figures.drawing.typeface import Typeface, printable
from past_seriation.figures.figure import Kind
from past_seriation.figures.settings import GraphSettings

#: The least distance between lines of text, as a share of their size.
LEADING = 1.18


@dataclass(frozen=True, kw_only=True)
class Look:
    settings: GraphSettings
    typeface: Typeface
    colours: Colours
    #: Of labels and numbers, and of the names of sites and taxa.
    size: float
    name_size: float
    #: The size of one pixel of the screen; None on a page.
    pixel: float | None = None

    @classmethod
    def for_page(cls, settings: GraphSettings) -> Self:
        return cls(
            settings=settings,
            typeface=Typeface.for_page(settings.font),
            colours=Colours(settings.colours),
            size=settings.font_size,
            name_size=max(5, settings.font_size - 1),
        )

    @property
    def thin(self) -> float:
        """The width of a thin line."""
        return 1 if self.pixel else min(self.size, self.name_size + 2) / 16

    def shows_names(self, kind: Kind | None) -> bool:
        settings = self.settings
        return kind is None or (settings.site_names if kind == "site" else settings.taxon_names)

    def text(
        self,
        text: str,
        place: tuple[float, float],
        anchor: float = 0,
        *,
        size: float | None = None,
        colour: str | None = None,
        turned: bool = False,
        bold: bool = False,
    ) -> Text:
        size, colour = size or self.size, colour or self.colours.ink
        length = self.typeface.length(text, size, bold)
        return Text(printable(text), *place, anchor, size, length, colour, turned, bold)
