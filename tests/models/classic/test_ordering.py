"""The expected values for Münsingen and COUNTS are from R: vegan 2.6-4 and seriation 1.4.1."""

import threading
from itertools import combinations

import numpy as np
import pytest
from numpy.testing import assert_allclose

from past_seriation.data.finds.prepare import prepare
from past_seriation.data.finds.simulate import simulate
from past_seriation.errors import Cancelled
from past_seriation.formats.reading import read_sheet
from past_seriation.models.classic import correspondence, spectral
from past_seriation.models.classic.ordering import order
from past_seriation.posterior.fit.classic_fit import ClassicFit
from past_seriation.resources import examples
from past_seriation.settings import Settings
from tests.small_sheets import band, sheet_of

COUNTS = [
    [9, 4, 1, 0, 0],
    [5, 7, 2, 1, 0],
    [1, 6, 8, 2, 1],
    [0, 2, 5, 9, 3],
    [0, 1, 1, 6, 7],
    [1, 1, 2, 3, 12],
]
# seriate(x, "CA"), and seriate(as.dist(2 / (1 + cosine) - 1), "Spectral"). Graves 1 and 3 tie.
R_ORDERS = {
    "ca": "57 59 58 56 55 53 52 51 54 45 47 44 50 43 46 42 41 38 39 40 34 32 49 33 36 37 29 35 30 "
    "25 24 27 23 26 28 22 31 48 18 16 21 19 15 17 20 14 3 1 13 2 11 10 4 6 8 9 7 12 5",
    "spectral": "5 12 10 9 8 7 6 4 11 2 3 1 13 14 20 17 15 48 19 21 16 18 49 31 22 28 46 26 50 35 "
    "37 30 36 29 44 40 24 41 23 47 32 39 42 43 45 38 33 27 34 25 54 51 52 55 56 53 58 59 57",
}


def fitted(sheet, model, **settings):
    settings = Settings(model=model, **settings)
    run = order(prepare(sheet, settings), settings)
    draws, fit = run.draws, run.part(ClassicFit)
    return draws.rank[0, 0], fit, draws


@pytest.fixture(scope="module")
def munsingen():
    return read_sheet(next(e.path for e in examples() if e.name == "munsingen"))


def test_correspondence_analysis_of_presences_matches_vegan(munsingen):
    _, fit, _ = fitted(munsingen, "ca")
    assert_allclose(fit.eigenvalues[:4], [0.9633219056, 0.8999109304, 0.8537835775, 0.7895294185])
    assert fit.statistics["total_inertia"] == pytest.approx(13.62187764)
    # vegan's sites in scaling 1, and its species in scaling 2.
    sites = [[1.4519893175, -0.6433145564], [-0.4708720619, 0.8643746232]]
    taxa = [[1.2260582250, -0.6728063977], [-0.4417853719, 0.9856602264]]
    sign = np.sign(fit.site_scores[0, :2] * sites[0])
    assert_allclose(fit.site_scores[[0, 29], :2] * sign, sites)
    assert_allclose(fit.taxon_scores[[0, 34], :2] * sign, taxa)


def test_correspondence_analysis_of_counts_matches_vegan():
    _, fit, _ = fitted(sheet_of(COUNTS), "ca", use_counts=True)
    assert_allclose(fit.eigenvalues, [0.58826685293, 0.23270401633, 0.08641245566, 0.02300880130])
    axis = [1.2801699378, 0.8683024104, 0.2103219694, -0.4752579388, -0.8014632331, -0.7200453368]
    assert_allclose(fit.site_scores[:, 0] * np.sign(fit.site_scores[0, 0]), axis)


@pytest.mark.parametrize("model", R_ORDERS)
def test_orders_match_the_seriation_package(munsingen, model):
    rank, _, _ = fitted(munsingen, model)
    ours = [munsingen.rows[site].name for site in np.argsort(rank) if site != 2]
    theirs = [name for name in R_ORDERS[model].split() if name != "3"]
    assert ours in (theirs, theirs[::-1])


def test_the_fiedler_value_matches_r(munsingen):
    assert fitted(munsingen, "spectral")[1].statistics == {
        "fiedler_value": pytest.approx(0.1815546854)
    }


@pytest.mark.parametrize("model", R_ORDERS)
def test_the_sparse_solvers_agree_with_the_dense_ones(model, monkeypatch):
    sheet = simulate(sites=90, taxa=70)
    _, dense, _ = fitted(sheet, model)
    monkeypatch.setattr(correspondence, "_MOST_DENSE_CELLS", 0)
    monkeypatch.setattr(spectral, "_MOST_DENSE_SITES", 0)
    _, sparse, _ = fitted(sheet, model)
    assert_allclose(sparse.site_scores, dense.site_scores, atol=1e-6)
    assert sparse.statistics == pytest.approx(dense.statistics)


@pytest.mark.parametrize("model", ("ca", "spectral", "brower-kile"))
def test_a_perfect_table_is_put_back_in_order(model):
    truth = np.random.default_rng(0).permutation(14)
    rank, _, draws = fitted(sheet_of(band(14, 5)[truth]), model)
    assert rank.tolist() in (truth.tolist(), (13 - truth).tolist())
    assert np.array_equal(
        (draws.ranges.extinction - draws.ranges.origination)[0, 0], band(14, 5).sum(axis=0)
    )


def test_constrained_seriation_keeps_the_sites_and_counts_embedded_absences():
    matrix = [[0, 1, 0], [1, 0, 0], [0, 1, 0], [0, 0, 0], [1, 0, 0]]
    rank, fit, draws = fitted(sheet_of(matrix), "brower-kile", keep_site_order=True)
    assert rank.tolist() == [0, 1, 2, 3, 4]
    assert fit.statistics["criterion"] == pytest.approx(4 / 7)
    assert draws.ranges.positions["centre"][0, 0, :2].tolist() == [2.5, 1]
    lengths = [last - first + 1 for first, last in combinations(range(5), 2)]
    exact = 4 / np.add.outer(lengths, lengths)
    assert fit.statistics["random_mean"] == pytest.approx(
        exact.mean(), abs=3 * exact.std() / 30**0.5
    )


@pytest.mark.parametrize("constrained", [True, False])
def test_the_monte_carlo_test_tells_order_from_noise(constrained):
    noise = (np.random.default_rng(1).random((20, 24)) < 0.25).astype(int)
    ordered, random = (
        fitted(sheet_of(matrix), "brower-kile", keep_site_order=constrained)[1].statistics
        for matrix in (band(20, 5), noise)
    )
    assert ordered["criterion"] == 1 and ordered["p_value"] < 1e-6
    assert random["p_value"] > 0.01


@pytest.mark.parametrize("model", ("ca", "spectral", "brower-kile"))
def test_unconnected_groups_are_ordered_apart_and_explained(model):
    matrix = np.zeros((11, 15), int)
    matrix[:4, :6], matrix[5:, 6:14] = band(4), band(6)
    rank, fit, _ = fitted(sheet_of(matrix), model)
    assert rank[5:].tolist() in ([0, 1, 2, 3, 4, 5], [5, 4, 3, 2, 1, 0])
    assert rank[:5].tolist() in ([6, 7, 8, 9, 10], [9, 8, 7, 6, 10])
    assert "ordered by itself" in fit.warnings[0] and "no finds" in fit.warnings[1]
    assert fit.eigenvalues is None or fit.eigenvalues[0] < 0.99


@pytest.mark.parametrize("model", ("ca", "spectral", "brower-kile"))
@pytest.mark.parametrize("matrix", [[[1, 0], [0, 1]], [[1, 0], [1, 0]], [[1, 1], [1, 0]]])
def test_the_smallest_tables_give_an_order(model, matrix):
    assert sorted(fitted(sheet_of(matrix), model)[0]) == [0, 1]


def test_the_monte_carlo_test_can_be_stopped():
    settings, stop = Settings(model="brower-kile"), threading.Event()
    stop.set()
    with pytest.raises(Cancelled):
        order(prepare(sheet_of(band(5)), settings), settings, stop)


def test_ignored_constraints_and_missing_cells_are_mentioned():
    matrix = band(6).astype(str)
    matrix[0, 7] = "?"
    _, fit, _ = fitted(sheet_of(matrix, hard_order=[1, 2, 4, 3, "", 5]), "ca")
    assert "1 missing cell as absent" in fit.warnings[0]
    assert "breaks 1 of the 4" in fit.warnings[1]
