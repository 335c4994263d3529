import subprocess
import sys

from PySide6.QtCore import QProcess

from past_seriation.compiled import cache
from past_seriation.gui.precompiling import Precompiler, is_needed


def test_the_background_compiler_runs_only_if_needed(qtbot, window):
    precompiler = Precompiler(window)
    with qtbot.waitSignal(precompiler.finished, timeout=300_000) as finished:
        precompiler.start_if(True)
    assert finished.args[0] == 0
    precompiler.start_if(False)
    assert precompiler.state() == QProcess.ProcessState.NotRunning


def test_it_is_needed_until_the_cache_is_marked_for_this_program(monkeypatch, tmp_path):
    monkeypatch.setattr(cache, "root", lambda: tmp_path)
    assert is_needed()
    cache.mark_complete()
    assert not is_needed()
    monkeypatch.setattr(cache, "_program_key", lambda: "another")
    assert is_needed()
    monkeypatch.setattr(cache, "root", lambda: None)
    assert not is_needed(), "with nowhere to write, its work would be lost"


def test_asking_whether_it_is_needed_waits_for_no_compiler():
    script = "import sys; from past_seriation.gui.precompiling import is_needed; is_needed()"
    script += "; print([name for name in ('numba', 'llvmlite') if name in sys.modules])"
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "[]"


def test_it_ends_with_the_window(window):
    precompiler = Precompiler(window)
    precompiler.start_if(True)
    assert precompiler.waitForStarted()
    precompiler.end()
    assert precompiler.state() == QProcess.ProcessState.NotRunning
