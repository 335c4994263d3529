import subprocess
import sys

import pytest

from past_seriation.compiled import cache
from past_seriation.gui import precompiling
from past_seriation.gui.precompiling import Precompiler


@pytest.fixture
def needed(monkeypatch):
    monkeypatch.setattr(precompiling, "lacks_kernels", lambda: True)


def test_the_background_compiler_runs_to_its_end(needed):
    assert Precompiler().process.wait(300) == 0


def test_it_is_needed_until_the_cache_is_marked_for_this_program(monkeypatch, tmp_path):
    monkeypatch.setattr(cache, "root", lambda: tmp_path)
    assert cache.lacks_kernels()
    cache.mark_complete()
    assert Precompiler().process is None
    monkeypatch.setattr(cache, "_program_key", lambda: "another")
    assert cache.lacks_kernels()
    monkeypatch.setattr(cache, "root", lambda: None)
    assert not cache.lacks_kernels(), "with nowhere to write, its work would be lost"


def test_it_waits_for_no_slow_import():
    script = (
        "import sys; from past_seriation.gui.precompiling import lacks_kernels; lacks_kernels();"
        "print([name for name in ('numpy', 'numba', 'PySide6') if name in sys.modules])"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "[]"


def test_it_ends_with_the_window(needed):
    precompiler = Precompiler()
    precompiler.close()
    assert precompiler.process.returncode not in (None, 0)


def test_the_window_opens_if_it_cannot_start(needed, monkeypatch, tmp_path):
    monkeypatch.setattr(sys, "executable", str(tmp_path / "gone"))
    precompiler = Precompiler()
    precompiler.close()
    assert precompiler.process is None
