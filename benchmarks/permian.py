"""CONOP's penalty against time on the Permian set, with its memory, Stop and Continue."""

import argparse
import resource
import threading
import time

from benchmarks.real_data import DATA, print_header, print_row
from past_seriation import analysis
from past_seriation.formats.reading import read_sheet
from past_seriation.models.conop.fit import ConopFit
from past_seriation.report.summary import summary
from past_seriation.settings import Settings


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--minutes", type=float, default=10)
    parser.add_argument("--threads", type=int)
    arguments = parser.parse_args()
    sheet = read_sheet(DATA / "sections/permian/conop9.cfg")
    settings = Settings(model="conop", seed=arguments.seed, threads=arguments.threads)
    analysis.run(settings.method.takes.example(), settings)
    print_header(["Wall", "Processor", "Passes", "Penalty"])
    wall, cpu, shown = time.monotonic(), time.process_time(), [float("inf")]

    def show(passes: int, penalty: float) -> None:
        times = time.monotonic() - wall, time.process_time() - cpu
        print_row(*(f"{seconds:.0f} s" for seconds in times), str(passes), f"{penalty:g}")

    def follow(progress) -> None:
        for penalties in (trace.values["penalty"] for trace in progress.traces[:1]):
            if len(penalties) and penalties[-1] < shown[-1]:
                shown.append(penalties[-1])
                show(len(penalties), penalties[-1])

    run = None
    for share in (0.9, 1):
        stop = threading.Event()
        due = wall + 60 * share * arguments.minutes
        threading.Timer(due - time.monotonic(), stop.set).start()
        run = (
            analysis.extend(run, follow, stop)
            if run
            else analysis.run(sheet, settings, follow, stop)
        )
        fit = run.part(ConopFit)
        show(len(fit.history), fit.penalty)
        how = f"Stopped in {time.monotonic() - due:.1f} s" if run.stopped else "Ended by itself"
        print(f"{how}, with {fit.broken} constraints broken.")
    print(summary(run).text())
    print(f"Peak memory: {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e3:.0f} MB")


if __name__ == "__main__":
    main()
