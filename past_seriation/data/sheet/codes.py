"""The codes that range charts and relevés hold in place of counts, and what each usually means."""

import re
from collections.abc import Collection
from enum import StrEnum
from functools import lru_cache
from typing import NamedTuple

from past_seriation.data.sheet.cells import abundance, number, problem
from past_seriation.data.sheet.sheet import Role


class CodeKind(StrEnum):
    GRADE = "grade"
    PRESENT = "present"
    ABSENT = "absent"
    DOUBTFUL = "doubtful"
    REWORKED = "reworked"
    UNKNOWN = "unknown"


class Code(NamedTuple):
    kind: CodeKind
    #: For a grade, its place on its scale. An ungraded presence is at 0, below them all.
    level: float = 0.0


def _scale(steps: str) -> dict[str, float]:
    """Spellings of one step are joined by bars, and the steps rise from 1."""
    return {
        spelling.replace("_", " "): float(level)
        for level, step in enumerate(steps.split(), 1)
        for spelling in step.split("|")
    }


_LETTERS = _scale(
    "s|single|t|tr|trace|traces vr|rr|very_rare r|rare|scarce o|occasional f|few|frequent "
    "c|common vc|cc|very_common a|abundant va|aa|very_abundant d|dominant"
)
#: With Barkman's division of 2, which one-letter tables write as m, a and b.
_BRAUN_BLANQUET = _scale("r + 1 2m|m 2a|a 2 2b|b 3 4 5")
_BARREN = frozenset({"b", "barren", "."})
#: Some of these are counts in a plain table too, but `C [A45]` shows that they may come dressed.
_PRESENT = frozenset({"p", "x", "+", "present"})
#: The scale that a grade belongs to, as the IODP database appends it.
_SCALE_NAME = re.compile(r"(?<=\S)\s*\[[\w/ -]{2,}\]$")
#: A find that is plainly called reworked says as little about the age as a doubtful one.
_MARK = r"(?:\?|\b(?:cf|aff|rw|rew|reworked)\b\.?)"
_DOUBT = re.compile(rf"{_MARK} ?(.*)|(.*?) ?\(?{_MARK}\)?|\((.+)\)", re.IGNORECASE)
#: Authors often mark reworking so, but not only that.
_REWORKING = re.compile(r"r([RFCA])|\*+ ?(.+)|(.+?) ?\*+")
_BETWEEN = re.compile(r"(\w+) ?(?:[-–/]| to ) ?(\w+)|([rfca])([rfca])")
#: Specimens and individuals, as in `15 (2)` or `15/2`.
_TWO_COUNTS = re.compile(r"([0-9]+) ?(?:\([0-9]+\)|/ ?[0-9]+)")
_LONGEST = 30


@lru_cache(maxsize=1 << 14)
def code_of(text: str) -> Code | None:
    """What the text would mean in a graded table, or None if it is no code that is known."""
    if len(text) > _LONGEST:
        return None
    bare = _SCALE_NAME.sub("", text.strip())
    if counts := _TWO_COUNTS.fullmatch(bare):
        return Code(CodeKind.PRESENT if int(counts[1]) else CodeKind.ABSENT)
    for pattern, kind in ((_DOUBT, CodeKind.DOUBTFUL), (_REWORKING, CodeKind.REWORKED)):
        if marked := pattern.fullmatch(bare):
            find = next(filter(None, marked.groups()), "")
            return Code(kind) if not problem(find, Role.TAXON) or code_of(find) else None
    word = bare.lower()
    if word in _LETTERS:
        return Code(CodeKind.GRADE, _LETTERS[word])
    if word in ("2m", "2a", "2b"):
        return Code(CodeKind.GRADE, _BRAUN_BLANQUET[word])
    if word in _BARREN or word in _PRESENT:
        return Code(CodeKind.ABSENT if word in _BARREN else CodeKind.PRESENT)
    if between := _BETWEEN.fullmatch(word):
        first, second = filter(None, between.groups())
        if first in _LETTERS and second in _LETTERS:
            return Code(CodeKind.GRADE, (_LETTERS[first] + _LETTERS[second]) / 2)
    if word[:1] == "<" and number(word[1:].removesuffix("%")):
        return Code(CodeKind.PRESENT)
    if bare != text.strip() and not problem(bare, Role.TAXON):
        return Code(CodeKind.PRESENT if abundance(bare) > 0 else CodeKind.ABSENT)
    return None


def is_letter_code(text: str) -> bool:
    """Whether it is a code that could as well be a label, as F could be a sex and B a phase."""
    code = code_of(text)
    plain = code is not None and code.kind not in (CodeKind.DOUBTFUL, CodeKind.REWORKED)
    return plain and bool(text.strip()[0].isalpha() or _TWO_COUNTS.fullmatch(text.strip()))


def interpreted(texts: Collection[str], is_graded: bool) -> dict[str, Code]:
    """The codes among all the texts of a table's taxa. What one means depends on the others.

    `is_graded` says that grades outnumber counts, so that any other entry is a record too.
    """
    if _is_braun_blanquet(texts):
        scale = {text: _BRAUN_BLANQUET.get(text.lower()) for text in texts}
        graded = {text: Code(CodeKind.GRADE, level) for text, level in scale.items() if level}
        return _known(texts) | graded
    codes = _known(texts)
    grades = [text for text, code in codes.items() if code.kind is CodeKind.GRADE]
    if any(text[0].isupper() for text in grades):
        small = (text for text in grades if re.fullmatch("[a-z]", _SCALE_NAME.sub("", text)))
        codes |= dict.fromkeys(small, Code(CodeKind.REWORKED))
    if is_graded:
        for text in set(texts).difference(codes):
            if text == "*":
                codes[text] = Code(CodeKind.REWORKED)
            elif problem(text, Role.TAXON) and number(text) is None and text[0] != "#":
                codes[text] = Code(CodeKind.DOUBTFUL if "?" in text else CodeKind.UNKNOWN)
    return codes


def _known(texts: Collection[str]) -> dict[str, Code]:
    return {text: code for text in texts if problem(text, Role.TAXON) and (code := code_of(text))}


def _is_braun_blanquet(texts: Collection[str]) -> bool:
    """Its steps alone are used, with one that a table of counts would not have."""
    words = {text.lower() for text in texts}
    steps = {word for word in words if number(word) or word in _LETTERS or word in _BRAUN_BLANQUET}
    if steps & {"m", "a", "b"} and ("+" not in words or not {"M", "A", "B"}.isdisjoint(texts)):
        return False
    is_marked = bool(steps & {"r", "2m", "2a", "2b", "m", "a", "b"}) or {"+", "."} <= words
    return (
        is_marked and steps <= _BRAUN_BLANQUET.keys() and any(step[0].isdigit() for step in steps)
    )
