"""The window's longest stall, and how soon Stop answers, while it compiles and while it samples.

The compiled kernels are kept in an empty folder, so the first run is a new user's first run.
"""

import os
import tempfile
import time
from pathlib import Path

from benchmarks.window_harness import after, longest_stall, shown_window
from past_seriation.data.finds.simulate import simulate
from past_seriation.gui import jobs
from past_seriation.gui.document import Document
from past_seriation.gui.window import MainWindow
from past_seriation.project.model import Project
from past_seriation.sampling.progress import Stage
from past_seriation.settings import Settings

WATCHED_SECONDS = 4


def stop(window: MainWindow) -> float:
    """Seconds from Stop until Run can be pressed again."""
    began = time.perf_counter()
    window.runner.stop()
    longest_stall(lambda: not window.runner.busy)
    return time.perf_counter() - began


def report(phase: str, stall: float, delay: float | None = None) -> None:
    stopped = "" if delay is None else f"{1000 * delay:.0f}"
    print(f"| {phase} | {1000 * stall:.0f} | {stopped} |", flush=True)


def sample(window: MainWindow, phase: str) -> None:
    window.runner.run()
    longest_stall(lambda: window.runner.progress.stage is Stage.SAMPLING)
    report(phase, longest_stall(after(WATCHED_SECONDS)), stop(window))
    stall = longest_stall(lambda: window.presenter.is_ready and not jobs.any_running())
    report("Showing its results", max(stall, longest_stall(after(1))))


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        os.environ["PAST_SERIATION_CACHE"] = folder
        window = shown_window(Path(folder))
        settings = Settings(samples=100_000)
        window.session.open(Document(Project(simulate(sites=300, taxa=200), settings)))
        longest_stall(after(0.5))
        print("| While | Longest stall, ms | Stop, ms |\n| --- | --- | --- |")
        window.runner.run()
        report("Importing and compiling", longest_stall(after(WATCHED_SECONDS)), stop(window))
        report("Compiling on, after Stop", longest_stall(lambda: not jobs.any_running()))
        sample(window, "Sampling 300 × 200, first run")
        sample(window, "Sampling 300 × 200, second run")
        window.recovery.close()
        jobs.stop_all(60_000)


if __name__ == "__main__":
    main()
