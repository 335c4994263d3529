"""On a first start, every model is compiled in the background, so that later starts never wait.

It is done in another process: on a thread, the compiler would stall the window and hold up a run.
"""

import sys

from PySide6.QtCore import QObject, QProcess

from past_seriation.gui.preloading import one_at_a_time

_KILL_MS = 1000


def is_needed(*_: object) -> bool:
    """Call it on a worker thread, as it reads every source file."""
    with one_at_a_time:
        from past_seriation.compiled.cache import lacks_kernels

    return lacks_kernels()


class Precompiler(QProcess):
    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.setProgram(sys.executable)
        # -P keeps files in the user's folder from standing in for modules.
        launcher = [] if getattr(sys, "frozen", False) else ["-P", "-m", "past_seriation"]
        self.setArguments([*launcher, "compile"])
        # If it fails, a run compiles what it needs and reports the fault itself.
        self.setStandardOutputFile(self.nullDevice())
        self.setStandardErrorFile(self.nullDevice())

    def start_if(self, needed: bool) -> None:
        if needed:
            self.start()

    def end(self) -> None:
        """What is compiled so far is kept, and the next start does the rest."""
        self.kill()
        self.waitForFinished(_KILL_MS)
