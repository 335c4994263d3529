"""How long the figures take on screen, and the time and size of their exports.

Times are of the processor. The runs are short, since only their size matters here.
"""

import os
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
from PySide6.QtWidgets import QApplication

from past_seriation import analysis
from past_seriation.data.finds.simulate import simulate
from past_seriation.figures import catalogue, export
from past_seriation.figures.definitions.chains import live_traces_figure
from past_seriation.figures.drawing.page import on_paper
from past_seriation.figures.figure import Figure
from past_seriation.figures.settings import GraphSettings
from past_seriation.gui.plotting.canvas import Canvas
from past_seriation.gui.selection import Selection
from past_seriation.sampling.progress import Progress, Stage, Trace
from past_seriation.settings import Settings

SIZES = {(124, 139): 200, (526, 296): 100, (5000, 3000): 5}
VECTORS = ("svg", "pdf")


def seconds(work: Callable[[], object]) -> float:
    began = time.process_time()
    work()
    return time.process_time() - began


def draw(canvas: Canvas, figure: Figure) -> None:
    canvas.show_figure(figure, GraphSettings(), keep_zoom=True)
    canvas.grab()


def slowest_frame(canvas: Canvas, figure: Figure) -> float:
    """From the whole figure, zooming in step by step."""
    canvas.zoom.reset()
    times = []
    for _ in range(8):
        times.append(seconds(partial(draw, canvas, figure)))
        canvas.zoom.step(0, 0, 0.5)
    return max(times)


def row_for(canvas: Canvas, sites: int, taxa: int, length: int, folder: Path) -> str:
    settings = Settings(samples=length, burn_in=length, chains=2)
    run = analysis.run(simulate(sites=sites, taxa=taxa), settings)
    catalogue.prepare(run)
    frames, exports, sizes = [], [], dict.fromkeys(VECTORS, 0)
    for entry in catalogue.entries(run):
        figure = entry.build()
        frames.append(slowest_frame(canvas, figure))
        for name in VECTORS:
            path = folder / f"figure.{name}"
            exports.append(seconds(partial(save, figure, path)))
            sizes[name] = max(sizes[name], path.stat().st_size)
    cells = [f"{sites:,} × {taxa:,}", f"{1000 * max(frames):.0f}", f"{max(exports):.2f}"]
    return "| " + " | ".join(cells + [f"{sizes[name] / 1e6:.2f}" for name in VECTORS]) + " |"


def save(figure: Figure, path: Path) -> None:
    export.write_page(path, on_paper(figure, GraphSettings()))


def live_update(canvas: Canvas, chains: int) -> float:
    rng, steps = np.random.default_rng(1), np.arange(1.0, 2001)
    traces = [
        Trace(steps, {name: rng.normal(size=len(steps)) for name in ("log_likelihood", "c", "d")})
        for _ in range(chains)
    ]
    progress = Progress(Stage.SAMPLING, traces=traces, burn_in=1000)

    def update() -> None:
        figure = live_traces_figure(progress)
        assert figure is not None
        draw(canvas, figure)

    canvas.zoom.reset()
    return float(np.median([seconds(update) for _ in range(9)]))


def main() -> None:
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    application = QApplication([])
    selection = Selection(application)
    canvas = Canvas(selection)
    canvas.resize(1000, 700)
    canvas.show()
    print("| Sites × taxa | Slowest frame, ms | Slowest export, s | Largest SVG, MB | PDF, MB |")
    print("| --- | --- | --- | --- | --- |")
    with tempfile.TemporaryDirectory() as folder:
        for (sites, taxa), length in SIZES.items():
            print(row_for(canvas, sites, taxa, length, Path(folder)), flush=True)
    print("\n| Live traces of 2,000 points | One update, ms |\n| --- | --- |")
    for chains in (4, 100):
        print(f"| {chains} chains | {1000 * live_update(canvas, chains):.0f} |")


if __name__ == "__main__":
    main()
