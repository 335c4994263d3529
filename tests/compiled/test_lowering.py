"""Our indexing is held to Python's own, by running one function both ways."""

import numpy as np
import pytest

from past_seriation.compiled.jit import lean_kernel
from past_seriation.compiled.lanes import copy


@pytest.fixture(autouse=True)
def uncached(monkeypatch):
    monkeypatch.setattr("past_seriation.compiled.jit.attach_cache", lambda _: None)


def shuffle_cells(cube, flags, places):
    total = 0.0
    for k in range(len(places)):
        a, b, c = places[k, 0], places[k, 1], places[k, 2]
        total = 2 * total + cube[a, b, c] + cube[a][b, np.uint32(k % 5)] - cube[-1, 0, c]
        cube[a, b, c] = k + 0.5
        cube[1][b][-2] += flags[c]
        flags[c] = k % 2 == 0
    return total + cube[0, 0][1:][0]


@pytest.mark.parametrize(
    ("kind", "index", "layout"),
    [(np.int16, np.int8, "C"), (np.float32, np.int64, "C"), (np.float64, np.int32, "F")],
)
def test_cells_are_read_and_written_as_python_does(kind, index, layout):
    rng = np.random.default_rng(1)
    cube = rng.integers(-9, 9, (3, 4, 5)).astype(kind, order=layout)
    places = rng.integers([-3, -4, -5], [3, 4, 5], (12, 3)).astype(index)
    ours, pythons = ([cube.copy(layout), np.zeros(5, bool)] for _ in range(2))
    assert lean_kernel(shuffle_cells)(*ours, places) == shuffle_cells(*pythons, places)
    assert all(map(np.array_equal, ours, pythons))


def test_a_copy_takes_only_so_many_values():
    target = np.zeros(6, np.int32)
    lean_kernel(lambda a, b: copy(a[1:], b[2:], 3))(target, np.arange(9, dtype=np.int32))
    assert list(target) == [0, 2, 3, 4, 0, 0]
