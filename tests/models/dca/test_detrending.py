"""The expected values are those of decorana in R's vegan 2.6-4."""

import numpy as np
import pytest
from scipy import sparse

import past_seriation as ps
from past_seriation.models.dca import detrending

SITE, TAXON = np.ogrid[:20, :14]
NOISE = 1 + (SITE * 7 + TAXON * 3 + SITE * TAXON) % 5
COUNTS = np.floor(12 * np.exp(-((SITE * 13 / 19 - TAXON) ** 2) / 6) * NOISE / 3)


@pytest.mark.parametrize("most_dense", [300, 0])
def test_eigenvalues_and_scores_match_decorana(most_dense, monkeypatch):
    monkeypatch.setattr(detrending, "_MOST_DENSE_TAXA", most_dense)
    found = detrending.detrended(sparse.csr_array(COUNTS))
    # On this table decorana's own later axes change when the rows are shuffled.
    assert found.eigenvalues[:2] == pytest.approx([0.862063, 0.054687], abs=2e-5)
    sites = found.site_scores[[0, 5, 10, 15, 19]].T
    assert sites[0] == pytest.approx([6.68475, 5.29975, 3.22794, 1.4445, 0], abs=1e-3)
    assert sites[1] == pytest.approx([0, 0.51331, 0.05065, 0.33439, 0.7741], abs=0.01)
    assert found.taxon_scores[[0, 6, 13], 0] == pytest.approx([7.28771, 3.7352, -0.46058], abs=1e-3)


def test_the_number_of_segments_is_used():
    found = ps.seriate(COUNTS, model="dca", segments=12).table("eigenvalues")["eigenvalue"]
    assert found == pytest.approx([0.862063, 0.112841, 0.058194, 0.049428], abs=2e-5)


def test_munsingen_matches_decorana(shared_data):
    result = ps.seriate(ps.read(shared_data / "archaeology/munsingen.tsv"), model="dca")
    found = result.table("eigenvalues")["eigenvalue"]
    assert found == pytest.approx([0.963322, 0.633438, 0.468025, 0.354903], abs=2e-5)
    lengths = [max(result.table("sites")[f"axis_{axis}"]) for axis in (1, 2, 3)]
    assert lengths == pytest.approx([13.1343, 6.71038, 6.50131], abs=1e-3)


@pytest.mark.parametrize("model", ["ca", "dca"])
def test_sites_are_ordered_by_the_chosen_axis(model):
    result = ps.seriate(COUNTS, model=model, axis=2)
    scores = result.table("sites")["axis_2"]
    assert scores in (sorted(scores), sorted(scores, reverse=True))
    assert "follows axis 2" in result.summary
    with pytest.raises(ps.InputError, match="has only"):
        ps.seriate([[1, 1, 0], [0, 1, 1], [0, 0, 1]], model=model, axis=3)
