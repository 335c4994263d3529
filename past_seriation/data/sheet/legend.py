"""A sheet's legend: what each code in its taxon cells is taken for. The cells stay as typed.

A meaning is `present`, `absent`, `missing`, or a grade: a whole number that rises with abundance.
"""

import math
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import cache

import numpy as np

from past_seriation.data.names import listed, quoted
from past_seriation.data.sheet.cells import abundance, number, problem
from past_seriation.data.sheet.codes import Code, CodeKind, interpreted, is_letter_code
from past_seriation.data.sheet.separators import with_plain_numbers
from past_seriation.data.sheet.sheet import Column, Role, Sheet
from past_seriation.errors import InputError
from past_seriation.words import flag_hint

MAX_GRADE = 99
#: How a plain table would spell each meaning.
SPELLINGS = {"present": "1", "absent": "0", "missing": "?"}
#: The kinds of code that can be given a meaning all at once, as in `doubtful=present`.
KINDS = (CodeKind.DOUBTFUL, CodeKind.REWORKED, CodeKind.UNKNOWN)

_USUAL = {CodeKind.ABSENT: "absent", CodeKind.DOUBTFUL: "missing"}
_ABOUT_KINDS = {
    CodeKind.DOUBTFUL: (
        "Cells that mark doubtful finds count neither way: {}. They can be taken for finds."
        + flag_hint("--codes doubtful=present")
    ),
    CodeKind.REWORKED: (
        "Cells that may mark reworked finds count as finds: {}. If they are reworked, take "
        "them for missing." + flag_hint("--codes reworked=missing")
    ),
    CodeKind.UNKNOWN: "Cells with codes that are not known count as finds: {}.",
}
_MOST_LISTED = 20


def checked_meaning(code: str, meaning: object) -> str:
    word = str(meaning).strip().lower().removeprefix("grade").strip()
    if word in SPELLINGS:
        return word
    if word.isdecimal() and len(word) < 10 and 1 <= int(word) <= MAX_GRADE:
        return str(int(word))
    raise InputError(
        f"The code {quoted(code)} cannot be taken for {quoted(str(meaning))}. Choose present, "
        f"absent, missing, or a grade from 1 to {MAX_GRADE}."
    )


def decoded(sheet: Sheet) -> Sheet:
    """The one reading of a sheet's cells, which every method starts from.

    Numbers lose their thousands marks, and each code becomes 0, 1, ? or the number of its grade.
    """
    sheet = with_plain_numbers(sheet)
    if not sheet.legend:
        return sheet
    plain = plain_spellings(sheet)

    def respelt(column: Column) -> Column:
        if column.role is not Role.TAXON:
            return column
        return replace(column, texts=tuple(plain.get(text.strip(), text) for text in column.texts))

    return replace(sheet, columns=tuple(map(respelt, sheet.columns)), legend=())


def plain_spellings(sheet: Sheet) -> dict[str, str]:
    return {code: SPELLINGS.get(meaning, meaning) for code, meaning in sheet.legend}


def on_one_scale(sheet: Sheet) -> tuple[Sheet, bool]:
    """The decoded sheet, and whether it is graded.

    Grades and counts cannot be compared, so whichever fills fewer cells becomes mere presence.
    """
    grades = {code for code, meaning in sheet.legend if meaning.isdecimal()}
    if not grades:
        return decoded(sheet), False
    cells, legend = tally(sheet), dict(sheet.legend)
    counts = [text for text in cells if text not in legend and _is_count(text)]
    is_graded = sum(cells[text] for text in grades) > sum(cells[text] for text in counts)
    legend |= dict.fromkeys(counts if is_graded else grades, "present")
    return decoded(replace(sheet, legend=tuple(legend.items()))), is_graded


def tally(sheet: Sheet, only_codes: bool = False) -> Counter[str]:
    """How many cells of the ticked taxa and sites hold each text, blanks aside."""
    ticked = np.array([row.included for row in sheet.rows], np.bool_)
    cells: Counter[str] = Counter()
    legend = dict(sheet.legend)
    is_wanted = cache(lambda text: text.strip() and (not only_codes or _is_code(text, legend)))
    for column in sheet.columns:
        if column.role is Role.TAXON and column.included and any(map(is_wanted, column.texts)):
            for text, times in zip(
                column.texts, np.bincount(column.codes[ticked]).tolist(), strict=False
            ):
                if times and is_wanted(text):
                    cells[text.strip()] += times
    return cells


def meanings(sheet: Sheet, cells: Mapping[str, int]) -> dict[str, str]:
    """Every code among these texts, by rising abundance. One that cannot be used means ""."""
    legend = dict(sheet.legend)
    found = {
        text: legend.get(text) or _plain_meaning(text) for text in cells if _is_code(text, legend)
    }
    order = {"": -4, "absent": -3, "missing": -2, "present": -1}
    return dict(sorted(found.items(), key=lambda pair: (int(order.get(pair[1], pair[1])), pair[0])))


def with_guessed_legend(sheet: Sheet, chosen: Mapping[str, str]) -> tuple[Sheet, list[str]]:
    """The sheet with a meaning for each code, and sentences that say what was taken for what.

    `chosen` overrules the guess, for one code or for one of KINDS.
    """
    taxa = (column for column in sheet.columns if column.role is Role.TAXON)
    texts = set[str]().union(*(column.texts for column in taxa))
    if not chosen and not any(problem(text, Role.TAXON) for text in texts):
        return sheet, []
    cells = tally(sheet)
    codes = _codes(cells)
    if CodeKind.UNKNOWN in chosen:
        words = (text for text in cells if problem(text, Role.TAXON) and number(text) is None)
        codes = dict.fromkeys(words, Code(CodeKind.UNKNOWN)) | codes
    legend = _numbered(codes, cells)
    legend |= {
        text: chosen[code.kind]
        for text, code in codes.items()
        if code.kind in KINDS and code.kind in chosen
    }
    legend |= {text: meaning for text, meaning in chosen.items() if text not in KINDS}
    sheet = replace(sheet, legend=tuple(sorted(legend.items())))
    return sheet, list(_described(sheet, codes, cells, chosen))


def _is_code(text: str, legend: Mapping[str, str]) -> bool:
    value = number(text.strip().removesuffix("%"))
    return text.strip() in legend or value is None or value < 0


def _is_count(text: str) -> bool:
    return not problem(text, Role.TAXON) and abundance(text) > 0 and abundance(text) != 1


def _plain_meaning(text: str) -> str:
    if problem(text, Role.TAXON):
        return ""
    value = abundance(text)
    return "missing" if math.isnan(value) else "present" if value else "absent"


def _codes(cells: Mapping[str, int]) -> dict[str, Code]:
    lettered = sum(n for t, n in cells.items() if problem(t, Role.TAXON) and is_letter_code(t))
    counted = sum(times for text, times in cells.items() if number(text))
    codes = interpreted(cells, is_graded=lettered > max(1, counted))
    if (
        counted and lettered == len(codes) == 1
    ):  # One letter among counts is more likely a slip of the hand.
        return {}
    return codes


def _numbered(codes: Mapping[str, Code], cells: Mapping[str, int]) -> dict[str, str]:
    """Grades from 1 up, or from 2 where ungraded presences take the lowest place."""
    legend = {text: _USUAL.get(code.kind, "present") for text, code in codes.items()}
    grades = {text: code.level for text, code in codes.items() if code.kind is CodeKind.GRADE}
    ungraded = (legend.get(text) or _plain_meaning(text) for text in cells if text not in grades)
    levels = sorted({*grades.values(), *([0.0] if "present" in ungraded else [])})
    return legend | {text: str(levels.index(level) + 1) for text, level in grades.items()}


def _described(
    sheet: Sheet, codes: Mapping[str, Code], cells: Mapping[str, int], chosen: Mapping[str, str]
) -> Iterator[str]:
    if idle := [text for text in chosen if text not in cells and text not in KINDS]:
        yield f"No taxon's cell holds these codes, which were given a meaning: {listed(idle)}."
    if cells.keys().isdisjoint(dict(sheet.legend)):
        return
    by_meaning: dict[str, list[str]] = {}
    for text, meaning in meanings(sheet, cells).items():
        by_meaning.setdefault(meaning, []).append(text)
    by_meaning.pop("", None)
    parts = [
        f"{listed(texts, _MOST_LISTED)} as {'grade ' if meaning.isdecimal() else ''}{meaning}"
        for meaning, texts in by_meaning.items()
    ]
    yield f"Codes were read so: {'; '.join(parts)}. They can be changed." + flag_hint("--codes")
    legend = dict(sheet.legend)
    for kind, sentence in _ABOUT_KINDS.items():
        own = [text for text, code in codes.items() if code.kind is kind and text not in chosen]
        if own and kind not in chosen:
            yield sentence.format(
                f"{sum(cells[t] for t in own):,}, holding {listed(own, _MOST_LISTED)}"
            )
    counts = any(text not in legend and _is_count(text) for text in cells)
    if counts and any(map(str.isdecimal, by_meaning)):
        fewer = "counts" if on_one_scale(sheet)[1] else "grades"
        yield f"The table has both grades and counts. The {fewer} are fewer, and say only present."
