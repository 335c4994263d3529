import itertools
from functools import cache

import numpy as np
import pytest
from scipy import sparse
from scipy.special import gammaln

import past_seriation as ps
from past_seriation.posterior.chronology.diversity import diversity
from past_seriation.posterior.chronology.phases import _cuttings

TAXA = [f"t{m}" for m in range(40)]
CENTRES = np.linspace(-0.1, 1.1, 40)


def counts_at(times, seed=0):
    expected = 8 * np.exp(-(((np.asarray(times)[:, None] - CENTRES) / 0.08) ** 2) / 2)
    return np.random.default_rng(seed).poisson(expected).astype(float)


@cache
def gradual(**settings):
    """Sixty sites from 4000 to 3000 cal BP, every fourth of them dated."""
    times = np.linspace(0, 1, 60)
    age = np.where(np.arange(60) % 4 == 3, np.nan, 4000 - 1000 * times)
    data = ps.from_array(np.column_stack([age, counts_at(times)]), taxa=["Age (cal BP)", *TAXA])
    return ps.seriate(data, model="ca", use_counts=True, **settings)


def test_the_cuts_are_the_best_of_all():
    table = np.random.default_rng(1).poisson(1.0, (9, 5)).astype(float)
    prior = table.sum(axis=0) / table.sum() * 2.5

    def fit(edges):
        sums = np.add.reduceat(table, edges[:-1])
        each = (gammaln(sums + prior) - gammaln(prior)).sum(axis=1)
        return (each - gammaln(sums.sum(axis=1) + 2.5) + gammaln(2.5)).sum()

    for count, (best, edges) in enumerate(_cuttings(sparse.csr_array(table), 4)):
        ways = ([0, *inner, 9] for inner in itertools.combinations(range(1, 9), count))
        assert best == pytest.approx(fit(edges)) == pytest.approx(max(map(fit, ways)))


def test_pulses_come_back_with_their_taxa_and_noise_is_one_phase():
    rng, phase, first = np.random.default_rng(0), np.arange(45) // 15, np.arange(60) % 5
    alive = np.abs(2 * phase[:, None] - first) <= 1
    result = ps.seriate(rng.random(alive.shape) < 0.6 * alive, model="ca", old_end=["Site 1"])
    found, taxa = result.table("phases"), result.table("phase_taxa")
    assert found["sites"] == [15, 15, 15] and min(found["pulse_probability"][1:]) > 0.8
    assert first[int(taxa["taxon"][0].split()[1]) - 1] == 0
    assert "real pulse" in result.summary
    noise = ps.seriate(rng.random((40, 30)) < 0.3, model="ca")
    assert noise.table("phases")["sites"] == [40]


def test_gradual_change_has_no_pulse_and_its_phases_are_the_users_to_change():
    assert "real pulse" not in gradual().summary
    two = gradual().shown_with(phases=2, phase_names=["I", "II"])
    assert two.table("phases")["name"] == ["I", "II"] and (two.ranks == gradual().ranks).all()
    moved = gradual().shown_with(phase_starts=[gradual().order[10]]).table("phases")
    assert moved["sites"] == [10, 50]
    assert moved["end"][0] == pytest.approx(4000 - 1000 * 9.5 / 59, abs=10)
    with pytest.raises(ps.InputError, match="without a new run: seed"):
        gradual().shown_with(seed=2)


def test_new_sites_are_placed_and_dated_and_odd_ones_are_named():
    new = np.zeros((5, 41))
    new[:2, :40] = counts_at([0.3, 0.7], seed=5)
    new[2, :40:5], new[3, 40], new[4, 20] = 5, 3, 2
    result = gradual().place(ps.from_array(new, taxa=[*TAXA, "other"]))
    placed = result.table("placed")
    assert placed["rank"][:2] == pytest.approx([18.7, 42.3], abs=3)
    assert placed["age"][:2] == pytest.approx([3700, 3300], abs=50)
    assert placed["note"][:2] == ["", ""] and "fits nowhere" in placed["note"][2]
    assert placed["rank"][3] is None and "few of its taxa" in placed["note"][4]
    assert result.table("sites") == gradual().table("sites")


def test_a_supplementary_row_falls_where_the_same_active_row_does():
    result = gradual().place(ps.from_array(counts_at(np.linspace(0, 1, 60)), taxa=TAXA))
    sites, placed = result.table("sites"), result.table("placed")
    active = dict(zip(sites["site"], sites["axis_1"], strict=True))
    assert placed["axis_1"] == pytest.approx([active[name] for name in placed["site"]], abs=1e-5)
    assert sum(sites["contribution_1"]) == pytest.approx(1, abs=0.01)
    assert sum(sites["mass"]) == pytest.approx(1, abs=0.01) and max(sites["quality"]) <= 1


def test_the_sites_that_the_filters_drop_are_placed():
    result = gradual(min_taxa=12)
    placed = result.table("placed")
    assert placed["site"] and set(placed["source"]) == {"filtered out"}
    assert set(placed["site"]).isdisjoint(result.order)


def test_a_mixture_is_found_with_its_two_times_and_the_ends_are_not():
    table = counts_at(np.linspace(0, 1, 60))
    result = ps.seriate(np.vstack([table, table[10] + table[50]]), model="ca", use_counts=True)
    misfit = result.table("site_misfit")
    assert misfit["site"][0] == "Site 61" and misfit["mixed"][0] > 0.9 > 0.1 > misfit["mixed"][1]
    assert (misfit["mixed_early"][0], misfit["mixed_late"][0]) == pytest.approx((11, 51), abs=5)


def test_diversity_counts_the_ranges_and_a_taxon_at_an_end_has_only_a_bound():
    run = gradual()._ordering
    first, last = run.draws.ranges.origination[0, 0], run.draws.ranges.extinction[0, 0]
    steps = np.arange(60)[:, None]
    assert (diversity(run).alive[0] == ((first <= steps) & (steps < last)).sum(axis=1)).all()
    assert gradual().table("diversity")["originations"][0] is None
    taxa = gradual().table("taxa")
    at = taxa["taxon"].index("t39")
    assert taxa["open_end"][at] == "beyond the last site" and taxa["extinction_age"][at] is None
    assert taxa["extinction_age_low"][at] is None and taxa["extinction_age_high"][at] >= 2990


def test_a_few_sites_that_make_an_axis_are_named():
    table = np.pad(counts_at(np.linspace(0.4, 0.6, 30)), ((0, 1), (0, 2)))
    table[30, [20, 40, 41]] = 1, 30, 30
    result = ps.seriate(table, model="ca", use_counts=True)
    assert any("axis is made by “Site 31”" in warning for warning in result.warnings)
    assert not any("axis is made" in warning for warning in gradual().warnings)


def test_years_are_switched_without_a_new_run_and_back():
    calendar = gradual().shown_with(years="bc-ad")
    expected = [1950 - age for age in gradual().table("sites")["age"]]
    assert calendar.table("sites")["age"] == pytest.approx(expected, abs=1)
    assert calendar.table("sites")["age"] == gradual(years="bc-ad").table("sites")["age"]
    assert "2050 BC to 10" in calendar.summary and "-" not in "".join(
        calendar.table("phases")["start_text"]
    )
    assert calendar.shown_with(years="auto").table("sites") == gradual().table("sites")
