"""The 2006 paper's four mammal sets with default settings: its Table 2, and agreement of seeds."""

import argparse
from itertools import combinations

import numpy as np

from benchmarks.real_data import MAMMAL_SETS, mammals, mean_correlation, print_header, print_row
from past_seriation import analysis
from past_seriation.posterior.convergence.checks import convergence
from past_seriation.posterior.convergence.unvisited import unvisited
from past_seriation.posterior.order.pairs import hellinger
from past_seriation.posterior.order.ranks import pair_order, site_order
from past_seriation.settings import Settings


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--model", default="ranges", choices=("ranges", "uneven"))
    parser.add_argument("--sets", nargs="+", default=MAMMAL_SETS)
    parser.add_argument("--seeds", nargs="+", type=int, default=(1, 2, 3))
    given = parser.parse_args()
    print_header(
        [
            *("Set", "Seconds", "Converged", "Most Hellinger between seeds", "Log-likelihood"),
            "The largest mode's share",
            "Sites that an unvisited rival displaces",
            *("E{c}", "E{d}", "Corr. with MN", "with age", "Best order with MN"),
        ]
    )
    for name in given.sets:
        runs, with_mn, best, matrices = [], [], [], []
        for seed in given.seeds:
            sheet, mn = mammals(name, shuffle=seed)
            run = analysis.run(sheet, Settings(model=given.model, seed=seed))
            by_name = np.argsort(run.data.sites)
            runs.append(run)
            with_mn.append(mean_correlation(run, mn))
            best.append(np.corrcoef(site_order(run).argsort(), mn)[0, 1])
            matrices.append(pair_order(run)[np.ix_(by_name, by_name)])
        means = {k: [run.draws.scalars[k].mean() for run in runs] for k in runs[0].draws.scalars}
        print_row(
            name,
            ", ".join(f"{run.record.sampling_seconds:.0f}" for run in runs),
            ", ".join("yes" if convergence(run).converged else "no" for run in runs),
            f"{max(hellinger(*pair) for pair in combinations(matrices, 2)):.4f}",
            ", ".join(f"{value:.0f}" for value in means["log_likelihood"]),
            ", ".join(f"{max(run.record.shares, default=[1])[0]:.2f}" for run in runs),
            ", ".join(str(len(rival.displaced) if rival else 0) for rival in map(unvisited, runs)),
            f"{np.mean(means['c']):.4f}",
            f"{np.mean(means['d']):.3f}" if "d" in means else "",
            ", ".join(f"{value:.3f}" for value in with_mn),
            f"{np.mean([mean_correlation(run, run.data.age) for run in runs]):.3f}",
            ", ".join(f"{value:.3f}" for value in best),
        )


if __name__ == "__main__":
    main()
