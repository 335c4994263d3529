"""The cells of an Event column, which say what a plain find cannot.

A cell holds one or more events parted by semicolons: `FAD`, `LAD`, `event`, `marker` or
`date 65.4 to 66.2`. Each may be followed by the shift allowed (`fixed`, `down`, `up`, `either`)
and by `weight 2`, or `weight 2/1` for up and down.
"""

import functools
import math
import re
from collections.abc import Iterable
from typing import NamedTuple

from past_seriation.data.sections.sections import KIND_WORDS, USUAL_SHIFT, EventKind, Shift
from past_seriation.data.sheet.cells import number

KINDS = {word.lower(): kind for kind, word in KIND_WORDS.items()} | {
    **dict.fromkeys(("fo", "base", "first"), EventKind.FAD),
    **dict.fromkeys(("lo", "top", "last"), EventKind.LAD),
    **dict.fromkeys(("unpaired", "mid", "acme"), EventKind.UNPAIRED),
    **dict.fromkeys(("ash", "bed"), EventKind.MARKER),
    **dict.fromkeys(("age", "dated"), EventKind.DATE),
}
_SHIFTS = {"fixed": Shift.FIXED, "down": Shift.DOWN, "up": Shift.UP, "either": Shift.EITHER}
_EMPTY = frozenset({"", "0", "-", "?"})
_EVENT = re.compile(
    rf"(?P<kind>{'|'.join(KINDS)})( (?P<age>[-0-9]\S*)( to (?P<other_age>\S+))?)?"
    rf"( (?P<shift>{'|'.join(_SHIFTS)}))?( weight (?P<up>[^/\s]+)(/(?P<down>\S+))?)?"
)
_ADVICE = "is not an event, such as FAD, LAD, event, marker or date 65.4 to 66.2"


class EventNote(NamedTuple):
    kind: EventKind
    shift: Shift
    #: For a shift up, and for one down.
    weights: tuple[float, float] = (1.0, 1.0)
    #: The youngest and the oldest that a dated level can be.
    ages: tuple[float, float] = (math.nan, math.nan)

    def __str__(self) -> str:
        words = [KIND_WORDS[self.kind]]
        if self.kind is EventKind.DATE:
            words.append(f"{self.ages[0]:.12g} to {self.ages[1]:.12g}")
        if self.shift != USUAL_SHIFT[self.kind]:
            words += [word for word, shift in _SHIFTS.items() if shift == self.shift]
        if self.weights != (1, 1):
            words.append("weight " + "/".join(f"{w:.12g}" for w in dict.fromkeys(self.weights)))
        return " ".join(words)


USUAL_NOTES = {kind: EventNote(kind, shift) for kind, shift in USUAL_SHIFT.items()}


@functools.lru_cache(maxsize=1 << 12)
def events_in(text: str) -> tuple[EventNote, ...]:
    """The events that a cell names. ValueError says why it names none, worded to follow it."""
    text = " ".join(text.lower().split())
    return () if text in _EMPTY else tuple(_note(part.strip()) for part in text.split(";"))


def spell_events(texts: Iterable[str]) -> bool:
    """Whether these cells name events in the program's own words, and not as `top` or `ash` do."""
    filled = [text for text in texts if text]
    own = {word.lower() for word in KIND_WORDS.values()}
    try:
        return bool(filled) and all(
            events_in(t) and re.split(r"\W", t.lower())[0] in own for t in filled
        )
    except ValueError:
        return False


def _note(text: str) -> EventNote:
    found = _EVENT.fullmatch(text)
    if found is None or bool(found["age"]) != (KINDS[found["kind"]] is EventKind.DATE):
        raise ValueError(_ADVICE)
    note = USUAL_NOTES[KINDS[found["kind"]]]
    if found["shift"]:
        note = note._replace(shift=_SHIFTS[found["shift"]])
    if found["age"]:
        young, old = sorted(_numbers(found["age"], found["other_age"]))
        note = note._replace(ages=(young, old))
    if found["up"]:
        note = note._replace(weights=_numbers(found["up"], found["down"]))
        if min(note.weights) < 0:
            raise ValueError("has a negative weight")
    return note


def _numbers(first: str, second: str | None) -> tuple[float, float]:
    one, other = number(first), number(second or first)
    if one is None or other is None:
        raise ValueError(_ADVICE)
    return one, other
