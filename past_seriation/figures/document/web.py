"""A report as one HTML file, with no script and nothing to fetch."""

from collections.abc import Iterator
from html import escape
from itertools import count

from past_seriation.figures.document.blocks import (
    VERDICT_COLOURS,
    Block,
    Facts,
    Headline,
    Listing,
    Paragraph,
    Plate,
    Report,
)
from past_seriation.figures.drawing.look import Look
from past_seriation.figures.drawing.svg import svg_element
from past_seriation.figures.drawing.typeface import printable

_POLICY = "default-src 'none'; style-src 'unsafe-inline'"
_STYLE = """
html { color-scheme: only light; background: #fff; color: #1a1a1a; }
body { font: 16px/1.5 system-ui, Helvetica, Arial, sans-serif; max-width: 60rem; margin: 0 auto;
  padding: 2rem 1rem 4rem; overflow-wrap: anywhere; }
h1 { font-size: 1.9rem; line-height: 1.2; margin: 0; }
h2 { font-size: 1.3rem; margin: 2.2rem 0 .8rem; border-bottom: 1px solid #ccc; break-after: avoid; }
p { margin: .6rem 0; }
nav { display: flex; flex-wrap: wrap; gap: .2rem 1.3rem; margin-top: 1rem; }
a { color: #1f6fb2; }
.note, dt { color: #555; }
.banner { border-left: .4rem solid; padding: .7rem 1rem; font-size: 1.15rem; font-weight: bold; }
.item { display: list-item; margin-left: 1.3rem; }
.reference { padding-left: 1.5rem; text-indent: -1.5rem; }
.command { font-family: ui-monospace, Consolas, monospace; font-size: .9rem; white-space: pre-wrap;
  background: #f2f3f4; padding: .7rem 1rem; user-select: all; }
dl { display: grid; grid-template-columns: max-content 1fr; gap: .25rem 1.5rem; }
dd { margin: 0; }
figure { margin: 1.5rem 0 3rem; }
figure svg { display: block; width: 100%; height: auto; break-inside: avoid; }
figcaption { margin-top: .5rem; font-size: .92rem; break-before: avoid; }
table { border-collapse: collapse; width: 100%; font-size: .92rem; overflow-wrap: normal;
  font-variant-numeric: tabular-nums; }
th, td { padding: .15rem .6rem; text-align: left; }
th { position: sticky; top: 0; background: #fff; box-shadow: inset 0 -1px #777; }
td:first-child { overflow-wrap: anywhere; min-width: 8rem; }
.number { text-align: right; white-space: nowrap; }
tbody tr:nth-child(even) { background: #f4f4f4; }
@media (max-width: 45rem) { .wide { overflow-x: auto; } }
@page { margin: 15mm; }
@media print { body { font-size: 10pt; padding: 0; print-color-adjust: exact; }
  nav { display: none; } table, figcaption { font-size: 9pt; } }
"""


def html(report: Report) -> str:
    headings = [_text(chapter.heading) for chapter in report.chapters]
    links = "".join(f'<a href="#part{at}">{text}</a>' for at, text in enumerate(headings, 1))
    lines = [
        '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f"<title>{_text(report.title)}</title>\n<style>{_STYLE}</style>\n</head>\n<body>",
        f'<h1>{_text(report.title)}</h1>\n<p class="note">{_text(report.subtitle)}</p>',
        f"<nav>{links}</nav>",
    ]
    numbers = count(1)
    for at, chapter in enumerate(report.chapters):
        lines.append(f'<h2 id="part{at + 1}">{headings[at]}</h2>')
        lines += (line for block in chapter.blocks for line in _lines(block, report.look, numbers))
    return "\n".join([*lines, "</body>\n</html>\n"])


def _text(text: str) -> str:
    return escape(printable(text), quote=False)


def _lines(block: Block, look: Look, numbers: Iterator[int]) -> Iterator[str]:
    match block:
        case Paragraph(text, style):
            yield f'<p class="{style}">{_text(text)}</p>'
        case Headline(verdict, headline):
            colours = "border-color: {}; background: {}".format(*VERDICT_COLOURS[verdict])
            yield f'<p class="banner" style="{colours}">{_text(headline)}</p>'
        case Facts(pairs):
            yield "<dl>"
            yield from (f"<dt>{_text(label)}</dt><dd>{_text(value)}</dd>" for label, value in pairs)
            yield "</dl>"
        case Plate(label, page):
            yield "<figure>"
            yield from (svg_element(one, numbers) for one in page.all)
            yield f"<figcaption><b>{label}</b> {_text(page.caption)}</figcaption></figure>"
        case Listing():
            yield from _table(block, look)


def _table(listing: Listing, look: Look) -> Iterator[str]:
    head, columns = "", []
    for heading, cells, is_numeric, names in listing.columns:
        kind = ' class="number"' * is_numeric
        head += f'<th scope="col"{kind}>{_text(heading)}</th>'
        typeface = look.typeface_of(names) if names else look.typeface
        texts = ("".join(_run(*run) for run in typeface.runs(printable(cell))) for cell in cells)
        columns.append([f"<td{kind}>{text}</td>" for text in texts])
    yield f'<div class="wide"><table><thead><tr>{head}</tr></thead><tbody>'
    yield from (f"<tr>{''.join(row)}</tr>" for row in zip(*columns, strict=True))
    yield "</tbody></table></div>"


def _run(piece: str, is_italic: bool) -> str:
    text = escape(piece, quote=False)
    return f"<i>{text}</i>" if is_italic else text
