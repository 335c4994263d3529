"""What a report is made of. All text is plain; each format escapes it for itself."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from past_seriation.concerns import Verdict
from past_seriation.figures.drawing.layout import Page
from past_seriation.figures.drawing.look import Look
from past_seriation.figures.figure import Names

#: Of each verdict's edge and ground. Its word says the same, for greyscale and the colour-blind.
VERDICT_COLOURS = {
    Verdict.GOOD: ("#00795a", "#e6f4ef"),
    Verdict.CAUTION: ("#b06f00", "#fdf3dc"),
    Verdict.POOR: ("#b3321a", "#fbe9e5"),
}


class Paragraph(NamedTuple):
    text: str
    style: Literal["plain", "note", "item", "reference", "command"] = "plain"


class Headline(NamedTuple):
    verdict: Verdict
    headline: str


class Facts(NamedTuple):
    #: Each label with its value.
    pairs: Sequence[tuple[str, str]]


class Plate(NamedTuple):
    """A figure. Its page holds any further ones, and the caption."""

    label: str
    page: Page


class ListedColumn(NamedTuple):
    heading: str
    cells: Sequence[str]
    is_numeric: bool = True
    #: If the cells are names, which may be italic.
    names: Names | None = None


class Listing(NamedTuple):
    columns: Sequence[ListedColumn]


Block = Paragraph | Headline | Facts | Plate | Listing


class Chapter(NamedTuple):
    heading: str
    blocks: Sequence[Block]


@dataclass(frozen=True)
class Report:
    title: str
    subtitle: str
    chapters: Sequence[Chapter]
    look: Look
