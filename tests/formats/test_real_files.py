import numpy as np
import pytest

from past_seriation.data.sheet.sheet import Role
from past_seriation.formats.options import ReadOptions
from past_seriation.formats.reading import Source, read_sheet
from past_seriation.formats.strata.constraints import read_constraints
from tests.formats.tables import matrix, taxa, warned

READINGS = [
    ("now2003/g10s10.txt", None, 124, 139, 1978, True),
    ("now2003/g5s5.txt", None, 273, 202, 3280, True),
    ("now2003/g10s2.txt", None, 501, 139, 3537, True),
    ("now2003/g2s2.txt", None, 526, 296, 4178, True),
    ("past/past1_llanvirn.dat", None, 10, 23, 97, False),
    ("past/past5_accepted_group.dat", None, 10, 23, 97, True),
    ("excel/Matuskovo.xls", None, 62, 26, 120, False),
    ("excel/Michelsberg_archdata.xlsx", None, 109, 35, 729, False),
    ("excel/D1.xlsx", "U1", 36, 12, 257, False),
    ("excel/molluscs-vasc-bryo.xls", None, 43, 57, 635, False),
    ("excel/molluscs-vasc-bryo.xls", "vascular", 43, 203, 1533, True),
    ("long/pbdb_mammuthus_preamble.csv", None, 330, 5, 336, False),
    ("long/pbdb_bom_resaved.csv", None, 835, 218, 1261, True),
    ("archaeology/munsingen.tsv", None, 59, 70, 273, True),
    ("archaeology/quattrofontanili.tsv", None, 81, 82, 421, True),
    ("archaeology/bornholm.tsv", None, 77, 39, 274, False),
    ("archaeology/loire.tsv", None, 332, 326, 3906, False),
    ("archaeology/ur.csv", None, 54, 62, 310, True),
]


@pytest.mark.parametrize(("file", "sheet", "n_sites", "n_taxa", "presences", "clear"), READINGS)
def test_the_guesses_give_the_right_reading(
    shared_data, file, sheet, n_sites, n_taxa, presences, clear
):
    source = Source(shared_data / file)
    reading = source.read(ReadOptions(sheet=sheet))
    sites, names, counts = matrix(reading.sheet)
    assert (len(set(sites)), len(set(names))) == (n_sites, n_taxa)
    assert np.count_nonzero(np.array(counts) > 0) == presences
    assert reading.is_clear == clear
    assert source.read(reading.options).sheet == reading.sheet


@pytest.mark.parametrize(
    ("file", "columns"),
    [
        ("excel/Matuskovo.xls", "Nummer Geschlecht Grabtiefe Grablänge Orientierung Lage Zustand"),
        ("excel/Michelsberg_archdata.xlsx", "catalogue_nr feature_nr x_utm32n y_utm32n"),
        ("archaeology/loire.tsv", "lower upper"),
        ("archaeology/bornholm.tsv", "Number"),
    ],
)
def test_each_numeric_column_left_out_is_named(shared_data, file, columns):
    assert warned(Source(shared_data / file).read(), *columns.split())


def test_the_authors_side_files_give_names_groups_ages_and_hard_sites(shared_data):
    sheet = read_sheet(shared_data / "now2003/g10s10.txt")
    assert (sheet.rows[0].name, taxa(sheet)[0].name) == ("Laugnac", "Pseudocyon")
    assert (sheet.column_for(Role.GROUP)[0], sheet.column_for(Role.AGE)[0]) == ("2", "21.38")
    hard = [cell for cell in sheet.column_for(Role.HARD_ORDER).cells() if cell]
    assert hard == [str(number) for number in range(1, 12)]
    assert "Brüttelen" in [row.name for row in read_sheet(shared_data / "now2003/g2s2.sites").rows]


def test_both_past_formats_hold_the_same_table(shared_data):
    old = read_sheet(shared_data / "past/past1_llanvirn.dat", ReadOptions(transpose=True))
    current = read_sheet(shared_data / "past/past5_accepted_group.dat")
    assert matrix(old) == matrix(current)
    assert current.column_for(Role.GROUP).cells() == [*"AAAAABBBBB"]


def test_a_past_file_of_measurements_opens(shared_data):
    sheet = read_sheet(shared_data / "past/past_colon_PCA.dat")
    assert (len(sheet.rows), len(taxa(sheet))) == sheet.shape == (22, 17)
    assert (sheet.rows[1].name, sheet.columns[0][1]) == ("Sejuani", "-0,219372126")


def test_names_stay_as_typed(shared_data):
    sites, names, _ = matrix(read_sheet(shared_data / "archaeology/loire.tsv"))
    assert {"NA", "01l", "01L"} <= set(names)
    assert "11.10" in sites


def test_a_harris_matrix(shared_data):
    pairs = read_constraints(shared_data / "stratigraphy/bldg-1-5-observations.csv").pairs
    assert (len(pairs), len({name for pair in pairs for name in pair})) == (852, 690)
    assert pairs[0] == ("1101", "1100+")
