import sys
from typing import NamedTuple

import numpy as np
import pytest

from past_seriation.compiled.jit import inner, kernel, lean_kernel
from past_seriation.compiled.references import by_reference


@by_reference
class Part(NamedTuple):
    values: np.ndarray
    is_counted: bool


@by_reference
class Whole(NamedTuple):
    part: Part
    sums: np.ndarray
    scale: float


@inner
def add_up(part, sums, scale):
    for k in range(len(sums)):
        sums[k] += scale * part.values[k] * part.is_counted


def twice(whole):
    for _ in range(2):
        add_up(whole.part, whole.sums, whole.scale)
    return whole.sums[-1]


@pytest.mark.parametrize("compiled", [kernel, lean_kernel])
def test_a_kernel_reads_each_calls_own_fields_and_keeps_no_hold_on_them(compiled, monkeypatch):
    monkeypatch.setattr("past_seriation.compiled.jit.attach_cache", lambda _: None)
    run = compiled(twice)
    for kind, is_counted in [(np.int32, True), (np.float64, True), (np.float64, False)]:
        whole = Whole(Part(np.arange(4, dtype=kind), is_counted), np.ones(4), 1.5)
        held = [sys.getrefcount(array) for array in (whole.part.values, whole.sums)]
        assert run(whole) == 1 + 9 * is_counted
        assert list(whole.sums) == ([1, 4, 7, 10] if is_counted else [1] * 4)
        assert [sys.getrefcount(array) for array in (whole.part.values, whole.sums)] == held
