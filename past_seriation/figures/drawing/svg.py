"""Shapes as SVG.

Qt's own generator repeats the whole style for each cell, at about six times the size, and pins
text by its start, so that names run into the axis where a reader lacks the font.
"""

from collections.abc import Iterable, Iterator
from itertools import count
from xml.sax.saxutils import escape, quoteattr

from past_seriation.figures.drawing.layout import POINTS_PER_MM, Page
from past_seriation.figures.drawing.shapes import (
    BASELINE,
    Boxes,
    Clipped,
    Moved,
    Polygons,
    Raster,
    Shape,
    Strokes,
    Symbols,
    Text,
)
from past_seriation.figures.drawing.typeface import printable
from past_seriation.figures.figure import Numbers

_ANCHORS = {0: "", 0.5: ' text-anchor="middle"', 1: ' text-anchor="end"'}
_ITALIC = ' font-style="italic"'


def svg(page: Page) -> str:
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{svg_element(page, count(1))}\n'


def svg_element(page: Page, numbers: Iterator[int]) -> str:
    """The drawings in one document must share `numbers`, from which their ids are made."""
    width, height = _n(page.width), _n(page.height)
    family = page.look.typeface.family.replace("'", "")
    fonts = quoteattr(f"'{family}', Helvetica, Arial, sans-serif")
    lines = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{_n(page.width / POINTS_PER_MM)}mm" '
        f'height="{_n(page.height / POINTS_PER_MM)}mm" viewBox="0 0 {width} {height}" '
        f'font-family={fonts} stroke-linejoin="round" xml:space="preserve">',
        f"<title>{escape(printable(page.title))}</title>",
        f'<rect width="{width}" height="{height}" fill="{page.look.colours.paper}"/>',
        *_elements(page.shapes, numbers),
        "</svg>",
    ]
    return "\n".join(lines)


def _elements(shapes: Iterable[Shape], numbers: Iterator[int]) -> Iterator[str]:
    for shape in shapes:
        match shape:
            case Clipped(box=box):
                name = f"plot{next(numbers)}"
                outline = _box(box.left, box.top, box.width, box.height)
                yield f'<clipPath id="{name}"><path d="{outline}"/></clipPath>'
                yield f'<g clip-path="url(#{name})">'
                yield from _elements(shape.shapes, numbers)
                yield "</g>"
            case Moved(x=x, y=y):
                yield f'<g transform="translate({_n(x)} {_n(y)})">'
                yield from _elements(shape.shapes, numbers)
                yield "</g>"
            case Text():
                yield _text(shape)
            case Boxes():
                outlines = (_box(x, y, x1 - x, y1 - y) for x, y, x1, y1 in shape.edges.tolist())
                yield from _path(outlines, f'fill="{shape.colour}"')
            case Strokes():
                dashes = f' stroke-dasharray="{_n(5 * shape.width)} {_n(3 * shape.width)}"'
                style = _stroke(shape.colour, shape.width) + dashes * shape.is_dashed
                yield from _path(map(_line, shape.lines), style)
            case Polygons():
                for outline_ in shape.outlines:
                    yield from _path([_line(outline_) + "z"], f'fill="{shape.colour}"')
            case Symbols():
                yield from _symbols(shape)
            case Raster():
                yield '<g shape-rendering="crispEdges">'
                yield from (f'<path d="{_box(*run[:4])}" fill="{run[4]}"/>' for run in shape.runs())
                yield "</g>"


def _text(text: Text) -> str:
    down = BASELINE * text.size
    place = f'x="{_n(text.x)}" y="{_n(text.y + down)}"'
    if text.is_turned:
        place = f'transform="translate({_n(text.x + down)} {_n(text.y)}) rotate(-90)"'
    style = _ANCHORS[text.anchor] + ' font-weight="bold"' * text.is_bold
    pieces = [
        f"<tspan{_ITALIC}>{escape(piece)}</tspan>" if is_italic else escape(piece)
        for piece, is_italic in text.runs
    ]
    if text.runs == ((text.text, True),):
        style, pieces = style + _ITALIC, [escape(text.text)]
    return (
        f'<text {place} font-size="{_n(text.size)}" fill="{text.colour}"{style}>'
        f"{''.join(pieces)}</text>"
    )


def _symbols(symbols: Symbols) -> Iterator[str]:
    style, form = _stroke(symbols.colour, symbols.pen_width), symbols.form
    yield f"<g {f'fill={quoteattr(symbols.colour)}' if symbols.is_filled else style}>"
    for centre in symbols.centres:
        if form is None:
            yield f'<circle cx="{_n(centre[0])}" cy="{_n(centre[1])}" r="{_n(symbols.radius)}"/>'
        else:
            yield f'<path d="{"".join(_line(line + centre) for line in form)}"/>'
    yield "</g>"


def _path(parts: Iterable[str], style: str) -> Iterator[str]:
    if outline := "".join(parts):
        yield f'<path d="{outline}" {style}/>'


def _stroke(colour: str, width: float) -> str:
    return f'fill="none" stroke="{colour}" stroke-width="{_n(width)}"'


def _box(left: float, top: float, width: float, height: float) -> str:
    return f"M{_n(left)} {_n(top)}h{_n(width)}v{_n(height)}h{_n(-width)}z"


def _line(corners: Numbers) -> str:
    return "M" + " ".join(map(_n, corners.ravel().tolist())) if len(corners) else ""


def _n(number: float) -> str:
    return f"{number:.2f}".rstrip("0").rstrip(".")
