"""Seconds from the window's first Run until its traces move. Run it with an empty cache.

`beside_release` runs this file for each checkout, so it uses only what release 1.0.0 has too.
"""

import os
import sys
import time
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication

from past_seriation.gui import app
from past_seriation.gui.precompiling import Precompiler
from past_seriation.gui.window import MainWindow


def watch(model: str) -> None:
    """Press Run as soon as the file is open, and end the program when a trace has two points."""
    window = next(one for one in QApplication.topLevelWidgets() if isinstance(one, MainWindow))
    if not window.has_document:
        QTimer.singleShot(20, lambda: watch(model))
        return
    window.session.edit_settings("settings", replace(window.session.settings, model=model))
    began = time.perf_counter()

    def look() -> None:
        if any(len(trace.iteration) > 1 for trace in window.runner.progress.traces):
            print(time.perf_counter() - began, flush=True)
            window.findChild(Precompiler).end()
            os._exit(0)

    window.runner.changed.connect(look)
    window.runner.run()


def main(file: str, model: str) -> None:
    begin = app._begin
    app._begin = lambda *given: (begin(*given), watch(model))
    app.main(Path(file))


if __name__ == "__main__":
    main(*sys.argv[1:])
