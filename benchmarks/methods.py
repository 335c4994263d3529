"""Every method's best single order against the accepted one, on shuffled real tables.

Pearson's correlation with the MN units for the mammals; Spearman's with the published order, or
for Bornholm the periods, for the graves. A star marks a run that did not converge.
"""

import argparse
from collections.abc import Iterator

import numpy as np
from scipy import stats

from benchmarks.real_data import (
    DATA,
    MAMMAL_SETS,
    Floats,
    mammals,
    print_header,
    print_row,
    shuffled,
)
from past_seriation import analysis
from past_seriation.data.sheet import Sheet
from past_seriation.formats.reading import read_sheet
from past_seriation.methods import methods
from past_seriation.posterior.convergence import convergence
from past_seriation.posterior.ranks import site_order
from past_seriation.settings import Settings


def tables() -> Iterator[tuple[str, Sheet, Floats]]:
    for name in MAMMAL_SETS:
        yield name, *mammals(name, shuffle=1)
    for name in ("munsingen", "quattrofontanili", "bornholm"):
        sheet, place = shuffled(read_sheet(DATA / "archaeology" / f"{name}.tsv"), 1)
        periods = [column.cells() for column in sheet.columns if column.name == "Period"]
        accepted = np.unique(periods[0], return_inverse=True)[1] if periods else place
        yield name, sheet, stats.rankdata(accepted)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--models", nargs="+", default=list(methods()), choices=list(methods()))
    parser.add_argument("--tables", nargs="+")
    given = parser.parse_args()
    print_header(["Table", *(f"`{model}`" for model in given.models)])
    for name, sheet, truth in tables():
        if given.tables and name not in given.tables:
            continue
        cells = []
        for model in given.models:
            run = analysis.run(sheet, Settings(model=model))
            star = "" if run.record is None or convergence(run).converged else "\\*"
            cells.append(f"{abs(np.corrcoef(site_order(run).argsort(), truth)[0, 1]):.3f}{star}")
        print_row(name, *cells)


if __name__ == "__main__":
    main()
