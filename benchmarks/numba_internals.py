"""What each of numba's undocumented options saves, in processor time, on a 124 × 139 table."""

import multiprocessing
import os
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor

import numpy as np

from past_seriation.compiled import cache, internals
from past_seriation.data.finds.prepare import prepare
from past_seriation.data.finds.simulate import simulate
from past_seriation.sampling.protocol import Chain, Problem
from past_seriation.settings import Settings

LEFT_OUT = ((), ("_nrt",), ("forceinline",), ("no_cpython_wrapper", "no_cfunc_wrapper"))
ROUNDS = 25

#: The chains of this worker process.
chains: list[Chain] = []


def seconds(iterations: int) -> list[float]:
    times = [time.process_time()]
    for chain in chains:
        list(chain.advance(iterations))
        times.append(time.process_time())
    return list(np.diff(times))


def compile_without(left_out: tuple[str, ...], folder: str) -> float:
    """Returns the seconds to compile both samplers. No kernel may be imported yet."""
    os.environ[cache.CACHE_VARIABLE] = tempfile.mkdtemp(dir=folder)
    internals.known_options = lambda **given: {k: v for k, v in given.items() if k not in left_out}
    from past_seriation.models.ranges import model
    from past_seriation.models.unimodal import sampler

    data = prepare(simulate(sites=124, taxa=139), Settings())
    problem, rng = Problem(data.found, data.precedes), np.random.default_rng(1)
    chains.extend(module.chain(problem, Settings(), rng) for module in (model, sampler))
    return sum(seconds(1))


def main() -> None:
    from benchmarks.real_data import print_header, print_row

    workers = [ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) for _ in LEFT_OUT]
    with tempfile.TemporaryDirectory() as folder:
        # They compile at once and then take turns, so that a busy machine slows all alike.
        jobs = [
            w.submit(compile_without, o, folder) for w, o in zip(workers, LEFT_OUT, strict=True)
        ]
        compiling = np.array([job.result() for job in jobs])
        rounds = np.array(
            [[w.submit(seconds, 100).result() for w in workers] for _ in range(ROUNDS)]
        )
    ratios = np.column_stack([compiling / compiling[0], np.median(rounds / rounds[:, :1], axis=0)])
    print(f"Compiling takes {compiling[0]:.0f} s. Times without an option, as ratios:")
    print_header(["Without", "Compiling", "A `ranges` sweep", "A `unimodal` cycle"])
    for left_out, row in zip(LEFT_OUT[1:], ratios[1:], strict=True):
        print_row(", ".join(left_out), *(f"{ratio:.2f}" for ratio in row))


if __name__ == "__main__":
    main()
