"""The colours and symbols of rows."""

from dataclasses import replace

from past_seriation.data.sheet.sheet import Role, Sheet
from past_seriation.errors import InputError

#: PAST's names for its symbols, each with a character that looks like it.
SYMBOLS = {
    "Dot": "●",
    "Fill square": "■",
    "Fill triangle": "▲",
    "Fill diamond": "◆",
    "Plus": "+",
    "X": "×",
    "O": "○",
    "Square": "□",
    "Triangle": "△",
    "Diamond": "◇",
    "Star": "✳",
}
#: Okabe and Ito's colours, which colour-blind readers can tell apart.
COLOURS = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#f0e442")
NO_GROUPS = "The sheet has no group column. Right-click a column's name, and choose Role > Group."


def marked_by_group(sheet: Sheet) -> Sheet:
    """The sheet with a colour and a symbol for each group, and none for rows without a group."""
    column = sheet.column_for(Role.GROUP)
    if column is None:
        raise InputError(NO_GROUPS)
    groups, symbols = [text.strip() for text in column.cells()], list(SYMBOLS)
    marks = {
        group: (COLOURS[at % len(COLOURS)], symbols[at % len(symbols)])
        for at, group in enumerate(sorted(set(groups) - {""}))
    }
    rows = []
    for row, group in zip(sheet.rows, groups, strict=True):
        colour, symbol = marks.get(group, ("", ""))
        rows.append(replace(row, colour=colour, symbol=symbol))
    return replace(sheet, rows=tuple(rows))
