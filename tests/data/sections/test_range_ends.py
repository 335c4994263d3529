import numpy as np
import pytest

import past_seriation as ps
from past_seriation.data.sections.level_lists import sections_with_finds
from past_seriation.data.sections.prepare import sections_of
from past_seriation.data.sections.range_ends import both_ends_factor, marshall_gaps, range_ends
from past_seriation.data.sections.simulate import simulate_sections
from past_seriation.errors import InputError
from past_seriation.report.section_tables import range_ends_table
from tests.sections import ranges_sheet


def test_the_published_factors():
    factors = [both_ends_factor(horizons, 0.95) for horizons in (3, 10, 50)]
    assert factors == pytest.approx([4.8325, 0.5002, 0.0778], abs=5e-5)
    assert marshall_gaps(20, 0.5) == (6, 15)
    assert marshall_gaps(3, 0.5) == (0, 0)


def test_anabarella(shared_data):
    data = ps.read(shared_data / "sections/range-ends/anabarella.csv")
    usual, half = ps.range_ends(data), ps.range_ends(data, 0.5)
    found = usual["one_end"] + usual["solow_below"] + usual["solow_above"]
    assert found == pytest.approx([1.9676, 37.914, 14.298], abs=6e-4)
    bounds = half["marshall_least"] + half["marshall_most"]
    assert bounds == pytest.approx([0.0881, 0.8718], abs=5e-5)


def test_intervals_hold_the_true_ends_as_often_as_they_say():
    records = np.random.default_rng(1).random((3000, 10))
    _, base, top, one, both, solow, *_ = np.array([range_ends(one, 0.8) for one in records]).T
    held = [top + one >= 1, (base <= both) & (top + both >= 1), base <= solow]
    assert np.mean(held, axis=1) == pytest.approx(0.8, abs=0.022)


def test_each_taxon_of_each_section_gets_the_interval_of_its_own_finds():
    sheet = simulate_sections(3, 8, 15).sheet
    table = range_ends_table(sections_of(sheet))
    columns = {column.name: np.array(column.cells()) for column in sheet.columns}
    assert table.shape[0] > 12
    for section, taxon, horizons, _, _, one_end, *_ in table.rows():
        heights = columns["Height"][(columns["Section"] == section) & (columns[taxon] == "1")]
        assert horizons == len(heights)
        assert one_end == pytest.approx(ps.range_ends(heights.tolist())["one_end"][0])


def test_ranges_without_their_finds_are_refused_and_filled_ones_doubted():
    with pytest.raises(InputError, match="need all its finds"):
        sections_with_finds(ranges_sheet(A={"Bos": (1, 5), "Ovis": (2, 3)}))
    assert "too short" in sections_with_finds(simulate_sections(chance=1).sheet).warnings[0]
    with pytest.raises(InputError, match="confidence is 95"):
        ps.range_ends([1.5, 2, 4], 95)
