import math

import pytest

from past_seriation.data.sheet.cells import abundance, measure, number, problem
from past_seriation.data.sheet.sheet import Role


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("03", 3),
        ("0,5", 0.5),
        ("−1.5e2", -150),
        ("1,234", 1.234),
        ("1 234", 1234),
        ("1,234.5", 1234.5),
        ("1.234,5", 1234.5),
        ("1'234'567", 1234567),
        ("２０．５", 20.5),
    ],
)
def test_numbers(text, value):
    assert number(text) == value


@pytest.mark.parametrize("text", ["", "1-2", "1.2.3", "1 2", "inf", "1e999", "1_000", "²"])
def test_what_is_no_number(text):
    assert number(text) is None


def test_taxon_cells():
    assert [abundance(text) for text in ("", "-", "No", "X", "+", "12%")] == [0, 0, 0, 1, 1, 12]
    assert all(math.isnan(abundance(text)) for text in ("?", "NA", "\\N"))


def test_each_role_has_its_own_problems():
    assert (problem("-3", Role.TAXON), problem("many", Role.GROUP)) == ("is negative", None)
    assert (measure("-3"), problem("x", Role.AGE)) == (-3, "is not a number")
