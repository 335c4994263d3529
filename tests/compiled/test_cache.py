"""Each start is a new process, since that is what the cache is for."""

import os
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from past_seriation.compiled import cache

CALLEE = "from past_seriation.compiled.jit import inner\n@inner\ndef step():\n    return {}\n"
CALLER = """
from callee import step
from past_seriation.compiled.jit import kernel
@kernel
def answer():
    return step()
print(answer(), "cached" if answer.stats.cache_hits else "compiled")
"""
LEAN_CALLER = """
import numpy as np
from callee import step
from past_seriation.compiled.jit import lean_kernel
from past_seriation.compiled.order import precedence
@lean_kernel
def answer(constraints):
    return constraints.older[0] + step()
given = precedence(np.array([[2, 0]], np.int32), 3)
print(answer(given), "cached" if answer.stats.cache_hits else "compiled")
"""
MARK = "from past_seriation.compiled import cache; cache.mark_complete()"


@pytest.fixture
def start(tmp_path):
    (tmp_path / "callee.py").write_text(CALLEE.format(1))
    (tmp_path / "caller.py").write_text(CALLER)

    def started(before="", **variables):
        given = {"PAST_SERIATION_CACHE": str(tmp_path / "cache"), "PYTHONDONTWRITEBYTECODE": "1"}
        command = [sys.executable, "-c", f"{before}\nimport caller"]
        environment = os.environ | given | variables
        return subprocess.check_output(command, cwd=tmp_path, env=environment, text=True).strip()

    return started


def test_only_a_change_or_damage_makes_it_compile_again(start, tmp_path):
    assert [start(), start()] == ["1 compiled", "1 cached"]
    (old,) = (tmp_path / "cache" / "kernels").iterdir()
    (tmp_path / "callee.py").write_text(CALLEE.format(2))
    assert start() == "2 compiled"
    shutil.rmtree(old)

    assert start(MARK) == "2 cached"
    (complete,) = tmp_path.rglob("*-complete")

    (index,) = tmp_path.rglob("*.nbi")
    index.write_bytes(index.read_bytes()[:40])
    assert start() == "2 compiled" and not complete.exists()

    (code,) = tmp_path.rglob("*.nbc")
    damaged = bytearray(code.read_bytes())
    damaged[400:900] = bytes(500)
    code.write_bytes(damaged)
    assert [start(), start()] == ["2 compiled", "2 cached"]
    assert not (tmp_path / "__pycache__").exists(), "nothing may be written beside the sources"


def test_a_lean_kernel_that_takes_a_reference_is_kept_too(start, tmp_path):
    (tmp_path / "caller.py").write_text(LEAN_CALLER)
    assert [start(), start()] == ["3 compiled", "3 cached"]


# The first start pauses in its compiling until the second has come to the same kernel.
PAUSED = """
import pathlib, time
from numba.core import event
class Pause(event.Listener):
    def on_start(self, _):
        pathlib.Path("begun").touch()
        while not pathlib.Path("come").exists():
            time.sleep(0.01)
        {}
    def on_end(self, _):
        pass
event.register("numba:compile", Pause())
"""
SECOND = """
import pathlib, time
from past_seriation.compiled import cache
claim = cache.claim
cache.claim = lambda *given: pathlib.Path("come").touch() or claim(*given)
cache.LONGEST_WAIT = 600
while not pathlib.Path("begun").exists():
    time.sleep(0.01)
"""


@pytest.mark.parametrize(
    ("then", "expected"),
    [("pass", ["1 compiled", "1 cached"]), ("import os; os._exit(0)", ["", "1 compiled"])],
    ids=["it ends its work", "it is killed"],
)
def test_a_start_waits_for_another_that_is_compiling_the_same_kernel(start, then, expected):
    with ThreadPoolExecutor(2) as both:
        assert list(both.map(start, [PAUSED.format(then), SECOND])) == expected


# Its first try fails on a thread of its own, as a job of the window would.
FAILED_ONCE = """
import concurrent.futures, filelock
from numba.core import event
import caller_again
class Fail(event.Listener):
    def on_start(self, _):
        raise MemoryError
    def on_end(self, _):
        pass
with event.install_listener("numba:compile", Fail()):
    with concurrent.futures.ThreadPoolExecutor(1) as other:
        assert isinstance(other.submit(caller_again.answer).exception(), MemoryError)
acquire = filelock.FileLock.acquire
def at_once(lock, *_, **__):
    try:
        return acquire(lock, blocking=False)
    except filelock.Timeout:
        raise SystemExit("it would wait for itself")
filelock.FileLock.acquire = at_once
print(caller_again.answer())
"""


def test_a_second_try_does_not_wait_for_the_claim_of_the_first(start, tmp_path):
    (tmp_path / "caller_again.py").write_text(CALLER.split("print")[0])
    (tmp_path / "caller.py").write_text("")
    assert start(FAILED_ONCE) == "1"


def test_a_claim_that_is_held_too_long_is_ignored(tmp_path, monkeypatch):
    monkeypatch.setattr(cache, "LONGEST_WAIT", 0.01)
    with cache.claim(tmp_path, "work"), ThreadPoolExecutor(1) as other:
        other.submit(lambda: cache.claim(tmp_path, "work").close()).result(timeout=60)
        assert len(list(tmp_path.iterdir())) == 1


@pytest.mark.skipif(sys.platform != "linux", reason="redirects the cache folder as Linux does")
def test_it_runs_with_nowhere_to_write(start, tmp_path):
    nowhere = str(tmp_path / "caller.py" / "below a file")
    assert start(PAST_SERIATION_CACHE=nowhere, XDG_CACHE_HOME=nowhere) == "1 compiled"


def test_two_installs_keep_their_own_kernels_and_marks(start, tmp_path):
    other = f"import numba; numba.__version__, numba.__spec__.origin = '0.99', {__file__!r}"
    assert [start(), start(other)] == ["1 compiled", "1 compiled"]
    assert [start(MARK), start(f"{other}; {MARK}")] == ["1 cached", "1 cached"]
    assert len(list(tmp_path.rglob("*-complete"))) == 2


def test_an_entry_depends_on_the_sources_and_not_on_where_they_are(tmp_path, monkeypatch):
    monkeypatch.setattr(cache, "root", lambda: tmp_path)
    for name, text in (("here", "a"), ("moved", "a"), ("changed", "b")):
        (tmp_path / name).mkdir()
        (tmp_path / name / "kernels.py").write_text(text)
    here, moved, changed = (cache.entry_for(tmp_path / n) for n in ("here", "moved", "changed"))
    assert here == moved != changed


def test_only_the_most_recently_used_entries_are_kept(start, tmp_path):
    start()
    kernels = tmp_path / "cache" / "kernels"
    (used,) = kernels.iterdir()
    others = [kernels / f"{number:016x}" for number in range(cache.MOST_ENTRIES + 5)]
    for age, entry in enumerate([used, kernels / "not ours", *others]):
        entry.mkdir(exist_ok=True)
        os.utime(entry, (1e9 + age, 1e9 + age))
    assert start() == "1 cached"
    (tmp_path / "callee.py").write_text(CALLEE.format(2))
    assert start() == "2 compiled"
    left = set(kernels.iterdir())
    assert len(left) == cache.MOST_ENTRIES + 1
    assert left > {used, kernels / "not ours", *others[7:]}


@pytest.mark.parametrize(
    "change",
    [
        "from numba.core import caching; del caching._CacheLocator",
        "from numba.core import caching; del caching.Cache.load_overload, caching.Cache.flush",
        "from numba.core import caching; caching.dumps = None",
    ],
)
def test_it_runs_where_numbas_cache_has_changed(start, change):
    assert start(change) == "1 compiled"
