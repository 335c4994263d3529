"""The unimodal model on the Münsingen graves, beside Halekoh & Vach's Table 2.

python -m benchmarks.munsingen [--parts standard priors paper] [--seeds 1 2] [--threads N]

The part `scatter`, run only on request, repeats the paper's schedule at α = 0.9 and 0.5.
"""

import argparse
import time
from collections import Counter
from dataclasses import replace
from itertools import combinations

import numpy as np
from numpy.typing import NDArray

from past_seriation import analysis, resources
from past_seriation.data.sheet.sheet import Sheet
from past_seriation.formats.reading import read_sheet
from past_seriation.posterior.convergence.checks import convergence
from past_seriation.posterior.order.bayes_order import bayes_order
from past_seriation.posterior.ordering import Ordering
from past_seriation.posterior.rivals.ambiguity import ambiguity
from past_seriation.posterior.rivals.modes import Modes, modes, modes_at
from past_seriation.sampling.draws import combined, pooled
from past_seriation.settings import Settings

PARTS = ("standard", "priors", "paper")

#: The paper shows its groups only in a figure. These are their cores, by row in Hodson's order;
#: they serve to name an order, and no sampler sees them.
GROUPS = {"A": range(1, 22), "B": range(51, 60), "C": range(23, 38), "D": range(38, 48)}
ORDERS = ("ABCD", "ĀBCD", "ACBD", "ABDC", "ĀBDC", "ACDB")
#: Per α: the bandwidth, the expected loss, and the masses of `ORDERS`.
PUBLISHED = {
    1.0: (4.7, 5.97, (0.432, 0.293, 0.227, 0.023, 0.012, 0.014)),
    0.9: (4.7, 6.14, (0.043, 0.062, 0.003, 0.726, 0.0, 0.163)),
    0.5: (8.2, 9.28, (0.570, 0.0, 0.0, 0.430, 0.0, 0.0)),
}


def shuffled_graves(seed: int) -> Sheet:
    example = next(example for example in resources.examples() if example.name == "munsingen")
    sheet, rng = read_sheet(example.path), np.random.default_rng(seed)
    rows = rng.permutation(len(sheet.rows))
    columns = [sheet.columns[j] for j in rng.permutation(len(sheet.columns))]
    return Sheet(
        tuple(sheet.rows[i] for i in rows),
        tuple(replace(column, codes=column.codes[rows]) for column in columns),
    )


def names_of(ordering: Ordering, ranks: NDArray) -> list[str]:
    """Each order as its sequence of groups, with a bar on A if that runs against Hodson's order."""
    by_row = ranks[:, np.argsort([int(site) for site in ordering.data.sites])]
    names = []
    for rank in by_row:
        place = {
            group: rank[rows.start - 1 : rows.stop - 1].mean() for group, rows in GROUPS.items()
        }
        sign = 1 if place["A"] < rank.mean() else -1
        name = "".join(sorted(GROUPS, key=lambda group: sign * place[group]))
        is_turned = sign * (rank[14:21].mean() - rank[:12].mean()) < 0
        names.append(name.replace("A", "Ā") if is_turned else name)
    return names


def masses_of(ordering: Ordering, found: Modes) -> Counter[str]:
    masses: Counter[str] = Counter()
    names = names_of(ordering, np.array([mode.mean_rank for mode in found.modes]))
    for name, mode in zip(names, found.modes, strict=True):
        masses[name] += mode.mass
    return masses


def shares_of(ordering: Ordering) -> dict[str, float]:
    """The share of the draws with each sequence of groups, which needs no bandwidth."""
    names = names_of(ordering, pooled(ordering.draws.rank))
    return {name: count / len(names) for name, count in Counter(names).items()}


def line(*cells: object) -> str:
    return "| " + " | ".join(map(str, cells)) + " |"


def print_table(headings: list[str], rows: list[str]) -> None:
    print("\n".join(["", line(*headings), line(*["---"] * len(headings)), *rows]))


def mass_cells(masses: dict[str, float]) -> list[str]:
    listed = [masses.get(name, 0.0) for name in ORDERS]
    return [f"{mass:.2f}" if mass >= 0.005 else "" for mass in (*listed, 1 - sum(listed))]


def print_modes(runs: dict[str, Ordering]) -> None:
    rows = []
    for decay, (bandwidth, loss, masses) in PUBLISHED.items():
        ours = {name: run for name, run in runs.items() if run.settings.span_decay == decay}
        if ours:
            cells = mass_cells(dict(zip(ORDERS, masses, strict=True)))
            rows.append(line(decay, "Halekoh & Vach", loss, bandwidth, *cells))
        for name, run in ours.items():
            our_loss = f"{bayes_order(run).expected_loss:.2f}"
            for found in (modes_at(run, bandwidth), modes(run)):
                cells = mass_cells(masses_of(run, found))
                rows.append(line(decay, name, our_loss, found.bandwidth, *cells))
            rows.append(line(decay, name, our_loss, "by draw", *mass_cells(shares_of(run))))
    print_table(["α", "run", "expected loss", "b", *ORDERS, "other"], rows)


def print_runs(runs: dict[str, Ordering], seconds: dict[str, tuple[float, float]]) -> None:
    rows = []
    for name, run in runs.items():
        assert run.record is not None
        plan, checks, ambiguous = run.record.plan, convergence(run), ambiguity(run)
        assert ambiguous is not None
        rows.append(
            line(
                name,
                f"{plan.chains} × {len(run.record.states[0]['power'])}",
                plan.burn_in + plan.samples * plan.thin,
                *(f"{value:.0f}" for value in seconds[name]),
                "converged" if checks.converged else "not converged",
                f"{checks.site_ess.min():.0f}",
                f"{modes(run).jumps} in {modes(run).membership.size}",
                f"{ambiguous.share(15.4):.3f}",
            )
        )
    headings = ["run", "ladders × rungs", "cycles", "wall s", "CPU s", "checks"]
    print_table([*headings, "least ESS of a rank", "jumps in draws", "A(15.4)"], rows)


def print_agreement(runs: list[Ordering]) -> None:
    """The largest gap between two seeds, for the modes by size and for the sequences of groups."""
    largest = [Counter(dict(enumerate(mode.mass for mode in modes(run).modes))) for run in runs]
    named = [masses_of(run, modes(run)) for run in runs]
    gaps = [
        max(abs(a[key] - b[key]) for a, b in combinations(masses, 2) for key in a | b)
        for masses in (largest, named)
    ]
    print(
        f"\nAt the default bandwidth the seeds' masses differ by at most {gaps[0]:.3f} mode by "
        f"mode, and {gaps[1]:.3f} by sequence of groups. The limit is 0.1."
    )


def print_reweighted(run: Ordering) -> None:
    """Whether the paper's mass on ACDB, at α = 0.9, accounts for its larger expected loss."""
    mass = PUBLISHED[0.9][2][ORDERS.index("ACDB")]
    is_rare = np.isin(names_of(run, pooled(run.draws.rank)), ("ACDB", "ĀCDB"))
    weight = np.where(is_rare, mass / max(1, is_rare.sum()), (1 - mass) / (~is_rare).sum())
    chosen = np.random.default_rng(0).choice(len(weight), 4000, p=weight / weight.sum())
    draws = combined(lambda values: pooled(values)[None, chosen], run.draws)
    loss = bayes_order(replace(run, draws=draws)).expected_loss
    print(f"\nAt α = 0.9, with the paper's {mass:.0%} on ACDB, our expected loss is {loss:.2f}.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--parts", nargs="+", choices=(*PARTS, "scatter"), default=PARTS)
    parser.add_argument("--seeds", nargs="+", type=int, default=(1, 2))
    parser.add_argument("--threads", type=int)
    given = parser.parse_args()
    base = Settings(model="unimodal", seed=given.seeds[0], threads=given.threads)
    parts = {
        "standard": {f"seed {seed}": replace(base, seed=seed) for seed in given.seeds},
        "priors": {f"α = {decay}": replace(base, span_decay=decay) for decay in (0.9, 0.5)},
        "paper": {"paper's schedule": replace(base, sampler="paper")},
        "scatter": {
            f"paper's schedule, α = {decay}, seed {seed}": replace(
                base, sampler="paper", span_decay=decay, seed=seed
            )
            for decay in (0.9, 0.5)
            for seed in given.seeds
        },
    }
    analysis.run(shuffled_graves(0), replace(base, burn_in=10, samples=10))  # Compiles.
    runs, seconds = {}, {}
    for part in given.parts:
        for name, settings in parts[part].items():
            sheet, wall, cpu = (
                shuffled_graves(settings.seed),
                time.perf_counter(),
                time.process_time(),
            )
            runs[name] = analysis.run(sheet, settings)
            seconds[name] = time.perf_counter() - wall, time.process_time() - cpu
    print_modes(runs)
    print_runs(runs, seconds)
    if "priors" in given.parts:
        print_reweighted(runs["α = 0.9"])
    if "standard" in given.parts and len(given.seeds) > 1:
        print_agreement([runs[name] for name in parts["standard"]])


if __name__ == "__main__":
    main()
