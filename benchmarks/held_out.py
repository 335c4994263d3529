"""Which variant of the range model best predicts a tenth of the cells, hidden from it?

The score is the mean log probability of the hidden cells, times 1,000; nearer to 0 is better.
"""

from unittest import mock

import numpy as np

from benchmarks.real_data import MAMMAL_SETS, mammals, print_header, print_row, with_cells
from past_seriation import analysis
from past_seriation.data.finds.prepare import prepare
from past_seriation.data.finds.simulate import simulate
from past_seriation.data.occurrences import MISSING, PRESENT
from past_seriation.models.ranges.kernels import state
from past_seriation.posterior.ordering import Ordering
from past_seriation.sampling.draws import pooled
from past_seriation.settings import Settings

#: Shapes of 1.5 for effort and 2 for commonness, and a mean product of 0.5.
FIXED = np.array([[1.5, 1.5], [2, 2], [0.5, 0.5]])
VARIANTS = {
    "`ranges`": ({}, state.HYPERPRIOR_BOUNDS),
    "per-taxon rates": ({"per_taxon_rates": True}, state.HYPERPRIOR_BOUNDS),
    "`uneven`, fixed priors": ({"model": "uneven"}, FIXED),
    "`uneven`": ({"model": "uneven"}, state.HYPERPRIOR_BOUNDS),
}


def chance_of_find(run: Ordering, sites: np.ndarray, taxa: np.ndarray) -> np.ndarray:
    draws = run.draws
    rank = pooled(draws.rank)[:, sites]
    alive = (pooled(draws.ranges.origination)[:, taxa] <= rank) & (
        rank < pooled(draws.ranges.extinction)[:, taxa]
    )

    def per_cell(name: str) -> np.ndarray:
        if name in draws.ranges.values:
            return pooled(draws.ranges.values[name])[:, taxa]
        return pooled(draws.scalars[name])[:, None]

    if run.settings.model == "ranges":
        return np.where(alive, 1 - per_cell("d"), per_cell("c")).mean(axis=0)
    rate = pooled(draws.site_values["effort"])[:, sites] * per_cell("commonness")
    return -np.expm1(-rate * np.where(alive, 1, per_cell("c"))).mean(axis=0)


def main() -> None:
    sheets = {name: mammals(name, shuffle=1)[0] for name in MAMMAL_SETS}
    for unevenness in (0, 0.8):
        sheets[f"Simulated, unevenness {unevenness}"] = simulate(sites=250, unevenness=unevenness)
    print_header(["Table", *VARIANTS])
    for name, sheet in sheets.items():
        found = prepare(sheet, Settings()).found
        hidden = np.random.default_rng(1).random(found.shape) < 0.1
        masked, scores = with_cells(sheet, np.where(hidden, MISSING, found)), []
        burn_in = 2500 if len(found) > 200 else 400
        for changes, bounds in VARIANTS.values():
            with mock.patch.object(state, "HYPERPRIOR_BOUNDS", bounds):
                run = analysis.run(masked, Settings(**changes, burn_in=burn_in, samples=100))
            chance = chance_of_find(run, *np.nonzero(hidden))
            scores.append(np.log(np.where(found[hidden] == PRESENT, chance, 1 - chance)).mean())
        print_row(name, *(f"{1000 * score:.1f}" for score in scores))


if __name__ == "__main__":
    main()
