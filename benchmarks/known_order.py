"""Real tables of known order, each run with default settings on shuffled input.

They are the ten of known-order, or with --further, files that carry a depth, a year or an age.
"""

import argparse
import time
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.stats import rankdata, spearmanr

from benchmarks.real_data import DATA, Floats, print_header, print_row, shuffled
from past_seriation import analysis
from past_seriation.data.sheet.edits import take_columns, take_rows
from past_seriation.data.sheet.sheet import Role, Sheet
from past_seriation.data.sheet.values import measures
from past_seriation.formats.options import ReadOptions
from past_seriation.formats.reading import read_sheet
from past_seriation.posterior.convergence.checks import convergence
from past_seriation.posterior.order.ranks import site_order
from past_seriation.posterior.ordering import Ordering
from past_seriation.report.verdict import verdict
from past_seriation.sampling.draws import pooled
from past_seriation.settings import Settings

KNOWN_ORDER = tuple(sorted(path.stem for path in (DATA / "known-order").glob("*.tsv")))
#: Where each further table has its true order: in a column of this role, or else in its names.
FURTHER = {
    "allen1999": ("exports/allen1999.xlsx", None),
    "dsdp_nannos": ("exports/dsdp_nannos_long.csv", Role.DEPTH),
    "iodp_diatoms": ("exports/iodp_lims_diatoms.csv", Role.DEPTH),
    "kavitaha": ("exports/tilia_kavitaha.tlx", Role.DEPTH),
    "lochchon": ("exports/lochchon.xlsx", None),
    "neotoma_15383": ("exports/neotoma_15383.csv", Role.AGE),
    "now_largesites": ("exports/now_largesites.csv", Role.MAX_AGE),
    "odp745b_diatoms": ("sections/drill-charts/745B_diatoms.csv", Role.DEPTH),
    "odp747a_diatoms": ("sections/drill-charts/747A_diatoms.csv", Role.DEPTH),
    "odp751a_diatoms": ("sections/drill-charts/751A_diatoms.csv", Role.DEPTH),
    "rumuiku": ("exports/rumuiku_pollen.xls", None),
}


class Score(NamedTuple):
    """Over the sites whose order is known."""

    spearman: float
    #: The share whose 90% interval meets their true rank, or their block of tied ranks.
    coverage: float
    #: The median width of those intervals, as a share of the sites.
    width: float


def known_order(name: str, shuffle: int) -> tuple[Sheet, Floats]:
    """The finds alone, with every column but Truth taken as a taxon, and the sites' Truth."""
    if name in FURTHER:
        return _further(*FURTHER[name], shuffle)
    options = ReadOptions(transpose=False, name_column=1, header_row=1, layout="matrix")
    sheet, _ = shuffled(read_sheet(DATA / "known-order" / f"{name}.tsv", options), shuffle)
    truth = next(column for column in sheet.columns if column.name == "Truth")
    taxa = (replace(c, role=Role.TAXON, included=True) for c in sheet.columns if c is not truth)
    finds = Sheet(tuple(replace(row, included=True) for row in sheet.rows), tuple(taxa))
    return finds, measures(replace(truth, role=Role.AGE), len(sheet.rows))


def _further(file: str, role: Role | None, shuffle: int) -> tuple[Sheet, Floats]:
    sheet, _ = shuffled(read_sheet(DATA / file), shuffle)
    sheet = take_rows(sheet, [at for at, row in enumerate(sheet.rows) if row.included])
    finds = take_columns(sheet, [at for at, c in enumerate(sheet.columns) if c.role is Role.TAXON])
    if role is None:
        return finds, np.array([row.name for row in sheet.rows], float)
    return finds, measures(sheet.column_for(role), len(sheet.rows))


def score(run: Ordering, truth: Floats) -> Score:
    is_known = ~np.isnan(truth)
    spearman = spearmanr(np.argsort(site_order(run))[is_known], truth[is_known])[0]
    truth = truth[is_known] * np.sign(spearman)
    rank = pooled(run.draws.rank)[:, is_known].argsort().argsort() + 1
    low, high = np.quantile(rank, [0.05, 0.95], axis=0, method="inverted_cdf")
    is_met = (low <= rankdata(truth, "max")) & (high >= rankdata(truth, "min"))
    return Score(abs(spearman), is_met.mean(), np.median(high - low) / len(truth))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--model", default="timeline")
    parser.add_argument("--intervals", default="resampled")
    parser.add_argument("--sets", nargs="+", default=KNOWN_ORDER)
    parser.add_argument("--further", dest="sets", action="store_const", const=tuple(FURTHER))
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--threads", type=int)
    given = vars(parser.parse_args())
    names, settings = given.pop("sets"), Settings(**given)
    print_header(["Table", "Spearman", "Coverage", "Width / N", "Converged", "Verdict", "CPU s"])
    scores = []
    for name in names:
        sheet, truth = known_order(name, settings.seed)
        began = time.process_time()
        run = analysis.run(sheet, settings)
        seconds = time.process_time() - began
        scores.append(score(run, truth))
        is_converged = "yes" if convergence(run).converged else "no"
        shown = (f"{value:.3f}" for value in scores[-1])
        print_row(name, *shown, is_converged, verdict(run), f"{seconds:.0f}")
    print_row("mean", *(f"{value:.3f}" for value in np.mean(scores, axis=0)), "", "", "")


if __name__ == "__main__":
    main()
