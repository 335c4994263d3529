import csv
import re

import numpy as np
import pytest
from scipy.stats import norm

from past_seriation.data.dates.radiocarbon import BeyondCurve, Measurement, calibrate, curve
from past_seriation.data.dates.site_dates import date_of
from past_seriation.data.finds.prepare import prepare
from past_seriation.formats.reading import read_sheet
from past_seriation.settings import Settings


def test_ranges_and_medians_are_those_of_oxcal_and_rcarbon(shared_data):
    with (shared_data / "radiocarbon" / "calibrated.tsv").open(encoding="utf-8") as file:
        published = list(csv.DictReader(file, delimiter="\t"))
    assert len(published) == 10
    for row in published:
        ours = calibrate(Measurement(float(row["age"]), float(row["error"]), row["curve"]))
        limits = np.array([(one.oldest, one.youngest) for one in ours.ranges()])
        theirs = np.array(re.findall(r"(\d+)-(\d+)", row["ranges_95.4"]), int)
        theirs += 1949 * (row["unit"] == "BC")
        if "outer" in row["ranges_95.4"]:
            limits = np.array([[limits.max(), limits.min()]])
        # A range of a single year is there or not by the rounding of the last digit.
        limits, theirs = (one[one[:, 0] - one[:, 1] > 2] for one in (limits, theirs))
        assert limits.shape == theirs.shape, row
        assert np.abs(limits - theirs).max() <= 5, row
        if row["median_calBP"]:
            assert abs(ours.median - int(row["median_calBP"])) <= 1


@pytest.mark.parametrize("name", ["IntCal20", "SHCal20", "Marine20"])
def test_calibration_is_the_normal_density_in_f14c_along_the_whole_curve(name):
    ages, errors = curve(name)
    modern, theirs = np.exp(-(8120 - 150) / 8033), np.exp(-ages / 8033)
    density = norm.pdf(modern, theirs, np.hypot(modern * 40, theirs * np.hypot(errors, 30)) / 8033)
    ours = calibrate(Measurement(8120, 40, name, 150, 30))
    assert ours.probability == pytest.approx(density[ours.years] / density.sum(), rel=1e-4)
    assert sum(one.probability for one in ours.ranges()) == pytest.approx(0.9545, abs=0.006)


@pytest.mark.parametrize("age", range(500, 45_000, 1700))
def test_a_range_holds_about_the_share_that_it_claims(age):
    date = calibrate(Measurement(age, 25 + age / 200))
    held = sum(one.probability for one in date.ranges(0.683))
    assert 0.683 <= held < 0.695 + date.probability.max()


def test_the_curves_are_the_published_ones():
    assert [curve(name)[0][0] for name in ("IntCal20", "SHCal20", "Marine20")] == [199, 174, 603]
    assert curve("IntCal20")[0][55_000] == 50_100


@pytest.mark.parametrize(
    ("measured", "words"),
    [
        (Measurement(52_000, 900), "older than IntCal20, which covers 95 to 50,193"),
        (Measurement(100, 20, "Marine20"), "younger than Marine20, which covers 603 to"),
        (Measurement(-900, 30), "younger than IntCal20"),
    ],
)
def test_a_date_beyond_the_curve_gets_the_limits(measured, words):
    with pytest.raises(BeyondCurve, match=words):
        calibrate(measured)


DATED = """Site,C14_BP,14C error,Curve,ΔR,Delta R error,Age,Age error,Max age,Min age,a,b
land,4500,35,,,,,,,,1,0
sea,4900,35,marine,-50,20,,,,,1,1
old,60000,900,,,,,,,,1,1
bare,4400,,,,,,,,,0,1
odd,4400,30,IntCal13,,,,,,,0,1
coin,,,,,,4000,50,,,0,1
cut,,,,,,4000,50,4010,3000,0,1
"""


@pytest.fixture
def sheet(tmp_path):
    (tmp_path / "dated.csv").write_text(DATED, encoding="utf-8")
    return read_sheet(tmp_path / "dated.csv")


def test_dates_reach_the_occurrences_and_faulty_ones_stop_nothing(sheet):
    data = prepare(sheet, Settings())
    assert data.taxa == ("a", "b")
    assert data.radiocarbon.measurements(1) == [Measurement(4900, 35, "Marine20", -50, 20)]
    assert data.best_age[0] == calibrate(Measurement(4500, 35)).median
    assert np.isnan(data.best_age[2:5]).all()
    assert data.best_age_error[5] == 50
    warnings = " ".join(data.warnings)
    for words in (
        "“old” is older than IntCal20",
        "“bare” has no error",
        "“IntCal13”",
        "cal BP too",
    ):
        assert words in warnings


def test_the_calendar_scale_turns_calibrated_dates_into_years_ce(sheet):
    before, calendar = (prepare(sheet, Settings(age_scale=s)) for s in ("auto", "calendar"))
    assert calendar.best_age[0] == 1950 - before.best_age[0]
    assert date_of(calendar, 0).mean == pytest.approx(1950 - date_of(before, 0).mean)


def test_an_age_with_an_error_is_normal_and_is_cut_to_its_range(sheet):
    data = prepare(sheet, Settings())
    assert (date_of(data, 5).mean, date_of(data, 5).sd) == pytest.approx((4000, 50), rel=1e-3)
    assert date_of(data, 6).high == 4010
    assert date_of(data, 6).mean == pytest.approx(
        4000 - 50 * norm.pdf(0.2) / norm.cdf(0.2), abs=0.1
    )
    assert date_of(data, 2) is None
