"""Every method's best single order against the accepted one, on shuffled real tables.

Pearson's correlation with the MN units for the mammals; Spearman's with the published order, or
for Bornholm the periods, for the graves; Spearman's with Truth for the tables of known order.
A star marks a run that did not converge. No method is given the ages.
"""

import argparse
from collections.abc import Iterator

import numpy as np
from scipy import stats

from benchmarks.known_order import KNOWN_ORDER, known_order
from benchmarks.real_data import (
    DATA,
    MAMMAL_SETS,
    Floats,
    mammals,
    print_header,
    print_row,
    shuffled,
    undated,
)
from past_seriation import analysis
from past_seriation.data.occurrences import Occurrences
from past_seriation.data.sheet.sheet import Sheet
from past_seriation.formats.reading import read_sheet
from past_seriation.methods import methods
from past_seriation.posterior.convergence.checks import convergence
from past_seriation.posterior.order.ranks import site_order
from past_seriation.settings import Settings


def tables() -> Iterator[tuple[str, Sheet, Floats]]:
    for name in MAMMAL_SETS:
        sheet, mn = mammals(name, shuffle=1)
        yield name, undated(sheet), mn
    for name in ("munsingen", "quattrofontanili", "bornholm"):
        sheet, place = shuffled(read_sheet(DATA / "archaeology" / f"{name}.tsv"), 1)
        periods = [column.cells() for column in sheet.columns if column.name == "Period"]
        accepted = np.unique(periods[0], return_inverse=True)[1] if periods else place
        yield name, sheet, stats.rankdata(accepted)
    for name in KNOWN_ORDER:
        sheet, truth = known_order(name, shuffle=1)
        yield name, sheet, stats.rankdata(truth, nan_policy="omit")


def main() -> None:
    of_finds = [name for name, method in methods().items() if method.takes.part is Occurrences]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--models", nargs="+", default=of_finds, choices=of_finds)
    parser.add_argument("--tables", nargs="+")
    parser.add_argument("--use-counts", action="store_true")
    parser.add_argument("--one-chain", action="store_true", help="of the default first length")
    given = parser.parse_args()
    changes = {"use_counts": given.use_counts} | (
        {"chains": 1, "budget": 1} if given.one_chain else {}
    )
    print_header(["Table", *(f"`{model}`" for model in given.models)])
    for name, sheet, truth in tables():
        if given.tables and name not in given.tables:
            continue
        cells, is_known = [], ~np.isnan(truth)
        for model in given.models:
            run = analysis.run(sheet, Settings(model=model, **changes))
            is_settled = run.record is None or given.one_chain or convergence(run).converged
            rank = site_order(run).argsort()[is_known].argsort().argsort()
            agreement = abs(np.corrcoef(rank, truth[is_known])[0, 1])
            cells.append(f"{agreement:.3f}" + "\\*" * (not is_settled))
        print_row(name, *cells)


if __name__ == "__main__":
    main()
