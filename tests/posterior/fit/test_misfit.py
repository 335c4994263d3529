import numpy as np
import pytest
from numpy.testing import assert_allclose

from past_seriation.posterior.fit.misfit import group_share, misfit
from tests.small_sheets import band, run_with, sheet_of


def test_misfit_matches_its_definition():
    rng = np.random.default_rng(0)
    matrix, rank = rng.random((12, 9)) < 0.3, rng.permutation(12)
    found = misfit(run_with(sheet_of(matrix.astype(int)), rank))
    apart = np.abs(rank[:, None] - rank)
    cells = np.ma.masked_all(matrix.shape)
    for site, taxon in np.argwhere(matrix & (matrix.sum(axis=0) > 1)):
        others = matrix[:, taxon] & (rank != rank[site])
        cells[site, taxon] = apart[site, others].mean() / apart[apart > 0].mean()
    assert_allclose(found.sites, cells.mean(axis=1).filled(np.nan))
    assert_allclose(found.taxa, cells.mean(axis=0).filled(np.nan))


def test_a_mixed_site_and_a_habitat_taxon_fit_worst():
    matrix = np.column_stack([band(26, 5), np.arange(26) % 3 == 0])
    matrix[4, 20:24] = 1
    found = misfit(run_with(sheet_of(matrix), np.arange(26)))
    assert (np.nanargmax(found.sites), np.nanargmax(found.taxa)) == (4, 30)


@pytest.mark.parametrize(
    ("groups", "share"), [("aaabbb", 5 / 7), ("abbaab", 0), ("aaaaaa", None), ("abcdef", None)]
)
def test_the_share_of_rank_that_groups_explain(groups, share):
    run = run_with(sheet_of(band(6), group=groups), np.arange(6))
    assert group_share(run) == pytest.approx(share)
