"""The font, sizes and colours that a figure is drawn with, on screen or on a page."""

from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Self

from past_seriation.figures.drawing import latin
from past_seriation.figures.drawing.colours import Colours
from past_seriation.figures.drawing.shapes import Text
from past_seriation.figures.drawing.typeface import Typeface, printable
from past_seriation.figures.figure import Kind, Names
from past_seriation.figures.settings import GraphSettings

#: The least distance between lines of text, as a share of their size.
LEADING = 1.18
#: In points; journals take no smaller text.
LEAST_SIZE = 6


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
            name_size=max(min(LEAST_SIZE, settings.font_size), settings.font_size - 1),
        )

    @property
    def least_size(self) -> float:
        """No text on a page is smaller."""
        return min(LEAST_SIZE, self.settings.font_size)

    @property
    def thin(self) -> float:
        """The width of a thin line."""
        return 1 if self.pixel else min(self.size, self.name_size + 2) / 16

    def shows_names(self, kind: Kind | None) -> bool:
        settings = self.settings
        return kind is None or (settings.site_names if kind == "site" else settings.taxon_names)

    def spelled(self, name: str) -> str:
        spaced = " ".join(name.replace("_", " ").split())
        return name if self.settings.underscores or not spaced else spaced

    def typeface_of(self, names: Names) -> Typeface:
        return replace(self.typeface, is_for_taxa=_are_italic(names, self.settings.italics))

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
        typeface: Typeface | None = None,
    ) -> Text:
        size, colour = size or self.size, colour or self.colours.ink
        typeface, text = typeface or self.typeface, printable(text)
        length, runs = typeface.length(text, size, bold), typeface.runs(text)
        return Text(runs, *place, anchor, size, length, colour, turned, bold)


@lru_cache(maxsize=64)
def _are_italic(names: Names, italics: str) -> bool:
    if italics == "off" or not (names.kind == "taxon" or latin.are_events(names.names)):
        return False
    return italics == "on" or latin.look_latin(names.names)
