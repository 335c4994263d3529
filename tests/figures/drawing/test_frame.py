import math

import pytest

from past_seriation.figures.drawing.frame import Ruler
from past_seriation.figures.figure import Axis


@pytest.mark.parametrize(
    ("ends", "kind", "expected"),
    [
        ((0.3, -0.3), "any", "−0.2 0.0 0.2"),
        ((0, 50_000), "whole", "0 10,000 20,000 30,000 40,000 50,000"),
        ((1890, 1935), "any", "1890 1900 1910 1920 1930"),
        ((-0.1, 60.1), "rank", "1 20 40"),
        ((0.5, 3.5), "rank", "1 2 3"),
        ((-2.1, 1.1), "log", "0.01 0.1 1 10"),
        ((0.05, 0.25), "log", "1.5"),
    ],
)
def test_ticks_are_round_and_stand_at_their_values(ends, kind, expected):
    ruler = Ruler(Axis("", ends, ticks=kind), (0, 1), 10, 510)
    ticks = ruler.ticks(100)
    assert " ".join(text for _, text in ticks) == expected
    for place, text in ticks:
        value = float(text.replace("−", "-").replace(",", ""))
        assert ruler.value(place) == pytest.approx(math.log10(value) if kind == "log" else value)
