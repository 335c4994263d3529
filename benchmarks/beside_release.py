"""Default runs of the papers' models, by the command line of an older checkout and of this one.

python -m benchmarks.beside_release OLD_CHECKOUT [--parts g10s10 …] [--seeds 1 2] [--only new]

The two take turns, so that a machine that slows down slows both. With `--cache`, the compiled
kernels are kept for the next time.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from benchmarks.munsingen import shuffled_graves
from benchmarks.real_data import DATA, MAMMAL_SETS, mammals, print_header, print_row, undated
from benchmarks.twins import twin_table, twins_in
from past_seriation.data.sheet.sheet import Role, Sheet
from past_seriation.formats.writing import write_sheet
from past_seriation.posterior.order.pairs import hellinger

HERE = Path(__file__).resolve().parents[1]


class Outcome(NamedTuple):
    seconds: float
    summary: dict[str, Any]
    #: Chain × draw × site, from 0, with the sites as in the sheet.
    rank: np.ndarray
    log_likelihood: np.ndarray


def print_outcome(title: str, seed: int, version: str, got: Outcome, remark: str) -> None:
    times = f"{got.summary['sampling_seconds']:.2f}", f"{got.seconds:.2f}"
    verdict = got.summary["converged"], got.summary.get("verdict", "")
    print_row(title, seed, version, *times, *verdict, remark)


class Bench:
    def __init__(self, given: argparse.Namespace, folder: Path) -> None:
        both = {"old": given.old.resolve(), "new": HERE}
        self.checkouts = {name: both[name] for name in given.only}
        self.seeds, self.sets, self.folder = given.seeds, given.sets, folder
        self.cache = given.cache or folder
        self.table, self.warm = folder / "table.tsv", set()

    def python(self, version: str, *arguments: object, **variables: object) -> str:
        variables = {
            "PYTHONPATH": self.checkouts[version],
            "PAST_SERIATION_CACHE": self.cache / version,
            "PYTHONPYCACHEPREFIX": self.cache / "bytecode",
            "PYTHONDONTWRITEBYTECODE": "",
        } | variables
        return subprocess.run(
            [sys.executable, "-P", *map(str, arguments)],
            env=os.environ | {name: str(value) for name, value in variables.items()},
            capture_output=True,
            check=True,
            text=True,
        ).stdout

    def run(self, version: str, sheet: Sheet, seed: int, *flags: str) -> Outcome:
        write_sheet(self.table, sheet)
        out = self.folder / version
        command = "-m", "past_seriation", "run", self.table, "--out", out, "--seed", seed, *flags
        if (version, flags) not in self.warm:
            self.warm.add((version, flags))
            self.python(version, *command, "--chains", 2, "--burn-in", 10, "--samples", 10)
        began = time.perf_counter()
        self.python(version, *command)
        seconds = time.perf_counter() - began
        with np.load(out / "samples.npz") as draws:
            assert list(draws["site"]) == [row.name for row in sheet.rows]
            summary = json.loads((out / "summary.json").read_bytes())
            return Outcome(seconds, summary, draws["rank"] - 1, draws["log_likelihood"])

    def compare(
        self,
        title: str,
        table: Callable[[int], Sheet],
        measure: Callable[[Outcome, int], str],
        *flags: str,
        seeds: tuple[int, ...] = (1, 2, 3),
    ) -> None:
        for seed in self.seeds or seeds:
            for version in self.checkouts:
                got = self.run(version, table(seed), seed, *flags)
                print_outcome(title, seed, version, got, measure(got, seed))


def from_reference(got: Outcome, seed: int) -> str:
    names = [row.name for row in mammals("g10s10", None)[0].rows]
    rank = got.rank[..., np.argsort([names.index(r.name) for r in mammals("g10s10", seed)[0].rows])]
    older = (rank[..., :, None] < rank[..., None, :]).mean(axis=(0, 1))
    reference = np.loadtxt(DATA / "now2003" / "g10s10.pair_order.tsv")
    return f"Hellinger distance {hellinger(older, reference):.5f}"


def fit(got: Outcome, _seed: int) -> str:
    shares = np.round(got.summary.get("mode_shares", []), 2).tolist()
    return f"log-likelihood {got.log_likelihood.mean():.0f}, shares {shares}"


def paper(bench: Bench) -> None:
    table = lambda seed: mammals("g10s10", seed)[0]  # noqa: E731
    bench.compare("The paper's protocol", table, from_reference, "--sampler", "paper", seeds=(1,))


def g10s10(bench: Bench) -> None:
    bench.compare(
        "g10s10", lambda s: mammals("g10s10", s)[0], from_reference, seeds=(1, 2, 3, 4, 5)
    )


def g2s2(bench: Bench) -> None:
    def modes(got: Outcome, seed: int) -> str:
        # In the plain mode, many poor sites come before the earliest site of the hard order.
        sheet = mammals("g2s2", seed)[0]
        is_hard = np.array(sheet.column_for(Role.HARD_ORDER).cells()) != ""
        plain = np.mean(got.rank[..., is_hard].min(axis=2) > len(is_hard) / 8)
        return f"{plain:.2f} of the draws in the plain mode, {fit(got, seed)}"

    bench.compare("g2s2", lambda seed: mammals("g2s2", seed)[0], modes)


def timeline(bench: Bench) -> None:
    """Release 1.0.0 has no such model, so hold this beside the part g2s2."""
    for seed in bench.seeds or (1, 2, 3):
        got = bench.run("new", undated(mammals("g2s2", seed)[0]), seed, "--model", "timeline")
        print_outcome("g2s2, timeline", seed, "new", got, "")


def munsingen(bench: Bench) -> None:
    def loss(got: Outcome, _seed: int) -> str:
        masses = [round(mode["mass"], 2) for mode in got.summary["modes"]]
        return f"expected loss {got.summary['expected_loss']:.2f}, masses {masses}"

    bench.compare("Münsingen, unimodal", shuffled_graves, loss, "--model", "unimodal")


def twins(bench: Bench) -> None:
    for shape in ((60, 140), (200, 200)):
        sheet, partner = twin_table(*shape)

        def split(got: Outcome, seed: int, partner: np.ndarray = partner) -> str:
            share, likeness = twins_in(got.rank, partner)
            return f"{share:.2f} in one twin, correlation {likeness:.2f}, {fit(got, seed)}"

        bench.compare("Twins, {} × {}".format(*shape), lambda _, sheet=sheet: sheet, split)


def uneven(bench: Bench) -> None:
    for name in bench.sets:
        table = lambda seed, name=name: mammals(name, seed)[0]  # noqa: E731
        bench.compare(f"{name}, uneven", table, fit, "--model", "uneven")


def first_run(bench: Bench) -> None:
    write_sheet(bench.table, mammals("g10s10", 1)[0])
    for version, model in (("old", "ranges"), ("new", "ranges"), ("new", "timeline")):
        if version in bench.checkouts:
            empty = tempfile.mkdtemp(dir=bench.folder)
            homes = ("PAST_SERIATION_CACHE", "XDG_CONFIG_HOME", "XDG_STATE_HOME")
            script = HERE / "benchmarks" / "first_run.py"
            given = dict.fromkeys(homes, empty) | {"QT_QPA_PLATFORM": "offscreen"}
            seconds = float(bench.python(version, script, bench.table, model, **given))
            print_row(f"First Run, {model}", "", version, "", f"{seconds:.1f}", "", "", "")


PARTS = {
    p.__name__: p for p in (paper, g10s10, g2s2, timeline, munsingen, twins, uneven, first_run)
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("old", type=Path)
    parser.add_argument("--parts", nargs="+", choices=PARTS, default=PARTS)
    parser.add_argument("--only", nargs="+", choices=("old", "new"), default=("old", "new"))
    parser.add_argument("--seeds", nargs="+", type=int)
    parser.add_argument("--sets", nargs="+", default=MAMMAL_SETS, help="for uneven")
    parser.add_argument("--cache", type=Path)
    given = parser.parse_args()
    print_header(["Run", "Seed", "Code", "Sampling, s", "Whole, s", "Converged", "Verdict", ""])
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(given, Path(folder))
        for part in given.parts:
            PARTS[part](bench)


if __name__ == "__main__":
    main()
