import csv

import pytest

from past_seriation.cli import main

DATES = """name\t14C age\t14C error\tCurve\tDelta R\tDelta R error
wood\t6450\t40\t\t\t
shell\t6450\t40\tMarine20\t-100\t30
coal\t60000\t900\t\t\t
bone\t>45000\t\t\t\t
"""


def calibrated(tmp_path, text, *flags):
    (tmp_path / "dates.txt").write_text(text, encoding="utf-8")
    files = [str(tmp_path / "dates.txt"), "--out", str(tmp_path / "out.tsv")]
    assert main(["calibrate", *files, *flags]) == 0
    with (tmp_path / "out.tsv").open(encoding="utf-8") as file:
        return list(csv.DictReader(file, delimiter="\t"))


def test_each_date_gets_a_line_and_bad_ones_stop_nothing(tmp_path, capsys):
    wood, shell, coal, bone = calibrated(tmp_path, DATES)
    assert (wood["name"], wood["median"], wood["unit"]) == ("wood", "7365", "cal BP")
    assert wood["ranges_95.4"].startswith(f"{wood['from']} to {wood['to']}")
    assert 400 < int(wood["median"]) - int(shell["median"]) < 650
    assert (coal["median"], bone["median"]) == ("", "")
    assert "0 to 55,000 cal BP" in coal["note"]
    assert "“coal” is older than IntCal20" in capsys.readouterr().err


@pytest.mark.parametrize(("unit", "median"), [("b2k", "7415"), ("ce", "-5415")])
def test_other_units(tmp_path, unit, median):
    assert calibrated(tmp_path, DATES, "--unit", unit)[0]["median"] == median


def test_flags_serve_only_the_blank_cells(tmp_path):
    wood, shell, *_ = calibrated(tmp_path, DATES, "--delta-r", "200")
    assert (wood["curve"], wood["delta_r"], shell["delta_r"]) == ("Marine20", "200.0", "-100.0")


@pytest.mark.parametrize(
    "text",
    [
        "6450\t40\n5700\t30\n",
        "age,error,depth\n6450,40,3\n5700,30,1\n",
        "Lab,BP,SD\nA-1,6450,40\nA-2,5700,30\n",
    ],
)
def test_two_plain_columns_do_as_in_past(tmp_path, text):
    assert [row["median"] for row in calibrated(tmp_path, text)] == ["7365", "6477"]


def test_a_table_without_dates_is_refused(tmp_path, capsys):
    (tmp_path / "finds.csv").write_text("Site,a,b,c\nx,1,2,3\ny,4,5,6\n")
    assert main(["calibrate", str(tmp_path / "finds.csv"), "--out", str(tmp_path / "o.tsv")]) == 2
    assert "the role 14C age" in capsys.readouterr().err
