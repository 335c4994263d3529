"""Seconds from the window's first Run until its traces move. Run it with an empty cache.

`beside_release` runs this file for each checkout, so it uses only what release 1.0.0 has too.
The window is opened by the command itself, and nothing is imported sooner than there.
"""

import os
import signal
import sys
import time
from dataclasses import replace

from past_seriation import cli
from past_seriation.cli import qt


def watch(model: str) -> None:
    """Press Run as soon as the file is open, and end the program when a trace has two points."""
    from PySide6.QtCore import QTimer
    from PySide6.QtWidgets import QApplication

    from past_seriation.gui.window import MainWindow

    window = next(one for one in QApplication.topLevelWidgets() if isinstance(one, MainWindow))
    if not window.has_document:
        QTimer.singleShot(20, lambda: watch(model))
        return
    window.session.edit_settings("settings", replace(window.session.settings, model=model))
    began = time.perf_counter()

    def look() -> None:
        if any(len(trace.iteration) > 1 for trace in window.runner.progress.traces):
            print(time.perf_counter() - began, flush=True)
            # This ends the background compiler, which is in the same process group.
            signal.signal(signal.SIGTERM, signal.SIG_IGN)
            os.killpg(os.getpid(), signal.SIGTERM)
            os._exit(0)

    window.runner.changed.connect(look)
    window.runner.run()


def main(file: str, model: str) -> None:
    check = qt.check_libraries

    def check_then_watch(for_window: bool) -> None:
        check(for_window)
        from past_seriation.gui import app

        begin = app._begin
        app._begin = lambda *given: (begin(*given), watch(model))

    os.setpgrp()
    qt.check_libraries, sys.argv[1:] = check_then_watch, [file]
    cli.main()


if __name__ == "__main__":
    main(*sys.argv[1:])
