"""The classic methods, ages and the results folder on the largest table that is supported."""

import resource
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

import numpy as np

from past_seriation import analysis
from past_seriation.data.finds.prepare import prepare
from past_seriation.data.finds.simulate import TRUE_RANK, simulate
from past_seriation.posterior.ages.estimates import ages
from past_seriation.report.writing import write_folder
from past_seriation.settings import Settings


@contextmanager
def timed(step: str) -> Iterator[None]:
    began = time.perf_counter()
    yield
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    print(f"| {step} | {time.perf_counter() - began:.1f} | {peak:.0f} |", flush=True)


def main() -> None:
    sheet = simulate(sites=5000, taxa=3000, hard_sites=5000)
    truth = next(np.array(c.cells(), float) for c in sheet.columns if c.name == TRUE_RANK)
    print("| Step, at 5,000 × 3,000 | Seconds | Peak memory so far (MB) |\n| --- | --- | --- |")
    with timed("Preparing, with every site in hard order"):
        prepare(sheet, Settings())
    for method in ("ca", "spectral", "brower-kile"):
        with timed(f"`{method}`, preparing included"):
            run = analysis.run(sheet, Settings(model=method))
    run = run.with_part(replace(run.data, age=(len(truth) - truth) / 100))
    with timed("Ages, with every site dated"):
        ages(run)
    with tempfile.TemporaryDirectory() as folder, timed("Writing the results folder"):
        write_folder(Path(folder), run)


if __name__ == "__main__":
    main()
