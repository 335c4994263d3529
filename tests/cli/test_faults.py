"""Small inputs that are easily misread, through the commands, with their right answers."""

import csv
import json
from pathlib import Path
from zipfile import ZipFile

import numpy as np
import pytest

import past_seriation as ps
from past_seriation.cli import main
from past_seriation.data.finds.prepare import occurrences_of
from past_seriation.data.sections.prepare import sections_of
from past_seriation.formats.reading import read_sheet

FAULTS = Path(__file__).parents[1] / "faults"


def table(path):
    with path.open(encoding="utf-8") as file:
        return list(csv.DictReader(file, delimiter="\t"))


def inspected(capsys, path, *flags):
    """Sites, taxa and presences; and the warnings."""
    assert main(["inspect", str(path), *flags]) == 0
    out, err = capsys.readouterr()
    words = out.split()
    return (int(words[0]), int(words[3]), int(words[5].replace(",", ""))), err


def calibrated(tmp_path, path, *flags):
    assert main(["calibrate", str(path), "--out", str(tmp_path / "out.tsv"), *flags]) == 0
    return {row["name"]: row for row in table(tmp_path / "out.tsv")}


@pytest.mark.parametrize(
    ("name", "size", "said"),
    [
        ("thousands_matrix.csv", (8, 6, 25), ""),
        ("c14_sd.csv", (8, 6, 25), "“SD” was read as the 14C error"),
        ("error_1sigma.csv", (8, 6, 25), "the 14C error"),
        ("unknown_measurements.csv", (16, 5, 38), "“grid_cells”"),
        ("group_shares.csv", (20, 6, 52), "“Rare %” and “Pulse %”"),
        ("types_with_odd_names.csv", (12, 8, 52), ""),
        ("taxon_first_list.csv", (3, 3, 8), "the sites in “Layer”"),
        ("phases_pooled.csv", (3, 5, 12), '--site-column "phase_code"'),
    ],
)
def test_a_reading_is_right_and_says_what_it_guessed(capsys, name, size, said):
    found, warnings = inspected(capsys, FAULTS / name)
    assert found == size and said in warnings


@pytest.mark.parametrize(
    ("name", "said"),
    [
        ("sentinel_age.csv", "“-99999” in the column “Age” was taken for a placeholder"),
        ("age_at_death.csv", "the age at death"),
        ("section_named_once.csv", "was taken to hold down to the next"),
        ("thousands_list.csv", "was read as 1250"),
    ],
)
def test_a_doubt_is_named(capsys, name, said):
    assert said in inspected(capsys, FAULTS / name)[1]


def test_the_offered_column_keeps_phases_apart(capsys):
    flags = ("--site-column", "phase_code")
    assert inspected(capsys, FAULTS / "phases_pooled.csv", *flags)[0] == (6, 5, 18)


@pytest.mark.parametrize(
    ("name", "medians"),
    [
        ("thousands_14c.tsv", {"a": 14611, "b": 3262}),
        ("delta_r_blank_curve.csv", {"bone": 3262, "shell": 3762}),
        ("curve_headings_unread.csv", {"X-2": 3762}),
        ("date_headings_refused.csv", {"X-1": 3262, "X-2": 3962}),
    ],
)
def test_dates_are_calibrated_as_they_were_meant(tmp_path, name, medians):
    rows = calibrated(tmp_path, FAULTS / name)
    assert {key: int(rows[key]["median"]) for key in medians} == pytest.approx(medians, abs=1)


def test_percent_modern_carbon_is_no_number_of_years(tmp_path):
    rows = calibrated(tmp_path, FAULTS / "pmc.csv")
    assert (float(rows["A"]["c14_age"]), float(rows["A"]["c14_error"])) == pytest.approx(
        (3000, 30), abs=1
    )
    assert all("post-bomb" in rows[name]["note"] and not rows[name]["median"] for name in "CD")


def test_an_error_that_is_a_placeholder_dates_nothing(tmp_path):
    row = calibrated(tmp_path, FAULTS / "sentinel_error.csv")["c"]
    assert "placeholder" in row["note"] and not row["median"]


@pytest.mark.parametrize(
    ("text", "flags"),
    [
        ("Site,Date\nx,3050±30 BP\ny,6900±65 BP\n", ()),
        ("Site,Lab no,BP,±\nx,OxA-1,3050,30\ny,OxA-2,6900,65\n", ()),
        ("Site,F14C,error\nx,0.68408,0.00255\ny,0.42360,0.00343\n", ()),
        ('Site,14C age,14C error\nx,"3,050",30\ny,"6,900",65\n', ()),
        ("Site;14C age;14C error\nx;3.050;30\ny;6.900;65\n", ()),
        ("Site,p,q\nx,3050,30\ny,6900,65\n", ("--roles", "p=14C age,q=14C error")),
    ],
)
def test_each_way_to_list_a_date_gives_the_same_age(tmp_path, text, flags):
    (tmp_path / "dates.csv").write_text(text, encoding="utf-8")
    assert int(
        calibrated(tmp_path, tmp_path / "dates.csv", *flags)["x"]["median"]
    ) == pytest.approx(3262, abs=1)


def test_a_spoilt_height_is_an_error_that_names_the_cell(tmp_path, capsys):
    command = ["run", str(FAULTS / "bad_height.csv"), "--model", "conop", "--out", str(tmp_path)]
    assert main(command) != 0
    assert "“c. 3.25”" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("name", "ranges"),
    [
        ("barren_in_section.csv", {"Alphus": (1, 3), "Betus": (2, 5), "Gammus": (4, 6)}),
        ("doubtful_in_section.csv", {"Alphus": (0.5, 3), "Gammus": (4, 9)}),
    ],
)
def test_codes_mean_in_a_section_what_they_mean_elsewhere(tmp_path, name, ranges):
    assert main(["range-ends", str(FAULTS / name), "--out", str(tmp_path)]) == 0
    rows = table(tmp_path / "range_ends.tsv")
    found = {row["taxon"].split()[0]: (float(row["base"]), float(row["top"])) for row in rows}
    assert found.items() >= ranges.items()


def roles(name):
    return {column.name: str(column.role) for column in read_sheet(FAULTS / name).columns}


def test_events_and_cores_keep_their_roles():
    assert [roles("dated_event_zeros.csv")[name] for name in ("Ash1", "Ash2")] == ["event"] * 2
    assert roles("core_as_name.csv")["core"] == "section"


def ages(name, **settings):
    data = occurrences_of(read_sheet(FAULTS / name), ps.Settings(**settings))
    return dict(zip(data.sites, data.best_age, strict=True))


def test_the_unit_of_an_age_is_honoured():
    assert ages("ka_beside_14c.csv", age_unit="ka")["G04"] == 3750
    neotoma = ages("neotoma_age_types.csv")
    assert sorted(neotoma.values())[0] == -50


@pytest.mark.parametrize(
    ("name", "flags", "cell"),
    [
        ("thousands_list.csv", (), "1250"),
        ("thousands_list.csv", ("--decimal", "comma"), "1.25"),
        ("nisp_plus_mni.csv", (), "12"),
    ],
)
def test_a_count_is_what_was_counted(tmp_path, name, flags, cell):
    assert main(["convert", str(FAULTS / name), "--out", str(tmp_path / "out.tsv"), *flags]) == 0
    cells = {value for row in table(tmp_path / "out.tsv") for value in row.values()}
    assert cell in cells and "15" not in cells


def test_a_statement_that_gives_no_order_is_named(capsys):
    flags = ("--constraints", str(FAULTS / "abuts_statements.csv"))
    assert "“12 abuts 11”" in inspected(capsys, FAULTS / "abuts_finds.csv", *flags)[1]


def test_saved_choices_serve_another_file_of_that_shape(tmp_path, capsys):
    choices = {"format": "past-seriation reading choices", "ignore_columns": ["b", "gone"]}
    (tmp_path / "choices.json").write_text(json.dumps(choices))
    (tmp_path / "t.csv").write_text("Site,a,b,c\nx,1,1,0\ny,1,1,1\nz,0,1,1\n")
    flags = ("--choices", str(tmp_path / "choices.json"))
    assert inspected(capsys, tmp_path / "t.csv", *flags)[0] == (3, 2, 4)


@pytest.mark.parametrize(
    ("name", "size", "wrong", "flags"),
    [
        ("banrai_area1.csv", (7, 4, 15), "", ()),
        (
            "kiwulan_burials.xlsx",
            (125, 42, 323),
            "",
            ("--codes", "unknown=present,unsure number=missing"),
        ),
        (
            "rytteraker_tov2.csv",
            (77, 18, 582),
            "Bioturbation (mm2),bioturb_fraction,mudstone,wackestone,packstone,grainstone,"
            "Quartzgrains",
            (),
        ),
        (
            "pato_pollen.csv",
            (71, 14, 729),
            "Trees_&_Shrubs,Dwarf_Shrubs,Aquatics_&_Spores,Algae,Tephra_concentration,"
            "Charcoal_concentration",
            (),
        ),
    ],
)
def test_a_real_table_is_right_or_its_wrong_columns_are_named(
    shared_data, capsys, name, size, wrong, flags
):
    path = shared_data / "more-exports" / name
    found, warnings = inspected(capsys, path, *flags)
    if wrong:
        assert all(f"“{column}”" in warnings for column in wrong.split(","))
        found = inspected(capsys, path, "--ignore-columns", wrong)[0]
    assert found == size


@pytest.mark.parametrize(("name", "count"), [("c14_gmh.csv", 21), ("c14_pato_bacon.csv", 20)])
def test_real_lists_of_dates_are_calibrated(shared_data, tmp_path, name, count):
    rows = calibrated(tmp_path, shared_data / "more-exports" / name)
    assert sum(bool(row["median"]) for row in rows.values()) == count


def test_a_place_at_0_0_is_not_known(tmp_path):
    (tmp_path / "t.csv").write_text(
        "Site,Latitude,Longitude,a,b\nx,0,0,1,0\ny,0,9,1,1\nz,4,8,0,1\n"
    )
    data = occurrences_of(read_sheet(tmp_path / "t.csv"), ps.Settings())
    assert np.isnan(data.coordinates[:, 0]).tolist() == [True, False, False]
    assert any("not known: “x”" in warning for warning in data.warnings)


def test_minus_one_is_listed_as_a_code_and_can_be_given_a_meaning(tmp_path, capsys):
    (tmp_path / "t.csv").write_text("Site,a,b,c\nx,1,-1,0\ny,1,1,0\nz,0,1,1\n")
    assert main(["inspect", str(tmp_path / "t.csv"), "--codes=-1=missing"]) == 0
    assert "Codes: -1=missing" in capsys.readouterr().out


def test_conops_keys_are_honoured_or_named(tmp_path):
    (tmp_path / "load.dat").write_text(
        "1 1 1 1.0 1 1 5.0 5.0\n1 2 1 2.0 2 2 5.0 5.0\n"
        "1 1 2 1.0 1 1 5.0 5.0\n1 2 2 3.0 2 2 5.0 5.0\n"
    )
    keys = "LOADFILE='load.dat'\nWEIGHTING=OFF\nFORCECOEX='ON'\nSTACKER='INCL'"
    (tmp_path / "conop9.cfg").write_text(f"&getinn\n{keys}\n/\n")
    sheet = read_sheet(tmp_path / "conop9.cfg")
    assert (sections_of(sheet).weights == 1).all() and ("coexistence", "ties") in sheet.defaults
    assert any("not used: STACKER." in warning for warning in sheet.warnings)


def test_an_ods_file_tells_of_hidden_columns_and_reads_a_string_value(tmp_path):
    def row(name, *counts):
        cells = "".join(
            f'<table:table-cell office:value-type="float" office:value="{n}"/>'
            if isinstance(n, int)
            else f'<table:table-cell office:value-type="string" office:string-value="{n}"/>'
            for n in (name, *counts)
        )
        return f"<table:table-row>{cells}</table:table-row>"

    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table")
    )
    columns = '<table:table-column table:number-columns-repeated="2"/>'
    columns += '<table:table-column table:visibility="collapse"/>'
    rows = row("Site", "Bos", "Sus") + row("Cave", 1, 0) + row("Dune", 1, 1)
    with ZipFile(tmp_path / "t.ods", "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr(
            "content.xml",
            f'<office:document-content {spaces}><table:table table:name="S">{columns}{rows}'
            "</table:table></office:document-content>",
        )
    data = ps.read(tmp_path / "t.ods")
    assert (data.sites, data.taxa) == (("Cave", "Dune"), ("Bos", "Sus"))
    assert any("idden" in warning for warning in data.warnings)
