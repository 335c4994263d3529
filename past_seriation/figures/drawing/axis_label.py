"""An axis's label, with the direction of time, in the length that the axis has."""

from typing import NamedTuple

from past_seriation.figures.drawing.look import Look
from past_seriation.figures.figure import Axis

#: The words for the direction stand no further than so many sizes of the font from the label.
_WIDEST_GAP = 8


class Words(NamedTuple):
    text: str
    #: From the middle of the axis to the middle of the text, in the direction of reading.
    offset: float = 0.0
    is_faint: bool = False


def label_lines(axis: Axis, length: float, look: Look, is_upright: bool) -> list[list[Words]]:
    """One line, or two if the axis is short."""
    if not (axis.label and look.settings.axis_labels):
        return []
    label, typeface, size = axis.label, look.typeface, look.size
    if axis.is_time and axis.is_directed:
        # An upright label reads from the bottom, where the axis ends.
        is_backwards = is_upright and not axis.rises
        before, after = ("← younger", "older →") if is_backwards else ("← older", "younger →")
        own, arrow = typeface.length(label, size), typeface.length("← younger", size)
        gap = min((length - own) / 2 - arrow, _WIDEST_GAP * size)
        if gap >= size / 2:
            offset = own / 2 + gap + arrow / 2
            return [[Words(before, -offset, True), Words(label), Words(after, offset, True)]]
        label = f"{label} ({after.replace(' ', chr(0xA0))})"
    return [[Words(line)] for line in typeface.wrapped(label, size, length + 0.8 * size, 2)]
