import pytest

from past_seriation.data.sheet.sheet import Role
from past_seriation.errors import InputError
from tests.formats.tables import matrix, read, text_of, warned

NOW = [
    ["LIDNUM", "NAME", "MAX_AGE", "MIN_AGE", "ORDER", "GENUS", "SPECIES"],
    [20, "Sansan", 14.2, 12.85, "Carnivora", "Hemicyon", "sansaniensis"],
    [20, "Sansan", 14.2, 12.85, "Carnivora", "Hemicyon", "sp."],
    [20, "Sansan", 14.2, 12.85, "Carnivora", "indet.", "indet."],
    [21, "Bunol", "\\N", "\\N", "Carnivora", "Hemicyon", "stehlini"],
    [21, "Bunol", "\\N", "\\N", "Carnivora", "Ursavus", "indet."],
    [22, "Poor", 9, 8, "Rodentia", "gen.", "sp."],
    [22, "Poor", 9, 8, "Rodentia", "\\N", "\\N"],
]
PBDB = [
    ["collection_no", "accepted_name", "accepted_rank", "max_ma", "min_ma"],
    [1, "Equus (Equus) ferus", "species", 2, 1],
    [1, "Equus", "genus", 2, 1],
    [2, "Proboscidea", "order", 3, 2],
    [2, "Bos taurus indicus", "subspecies", 3, 2],
]


@pytest.mark.parametrize("delimiter", ["\t", ","])
def test_a_now_export_gives_genera_and_ages(tmp_path, delimiter):
    reading = read(tmp_path, text_of(NOW, delimiter))
    assert matrix(reading.sheet) == (["Sansan", "Bunol"], ["Hemicyon", "Ursavus"], [[1, 0], [1, 1]])
    assert reading.sheet.column_for(Role.MAX_AGE).cells() == ["14.2", ""]
    assert warned(reading, "indeterminate: 3", "no others: 1")


@pytest.mark.parametrize("options", [{"taxon_rank": "species"}, {"taxon_column": "SPECIES"}])
def test_a_now_export_gives_species(tmp_path, options):
    reading = read(tmp_path, NOW, **options)
    assert matrix(reading.sheet)[1] == ["Hemicyon sansaniensis", "Hemicyon stehlini"]
    assert warned(reading, "indeterminate: 5")


def test_now_localities_that_share_a_name_stay_apart(tmp_path):
    rows = [*NOW, [23, "Sansan", 5, 4, "Carnivora", "Ursavus", "sp."]]
    assert matrix(read(tmp_path, rows).sheet)[0] == ["20", "21", "23"]


@pytest.mark.parametrize(
    ("rank", "names"),
    [
        (None, ["Equus (Equus) ferus", "Equus", "Proboscidea", "Bos taurus indicus"]),
        ("genus", ["Equus", "Bos"]),
        ("species", ["Equus ferus", "Bos taurus"]),
    ],
)
def test_pbdb_names_at_each_rank(tmp_path, rank, names):
    reading = read(tmp_path, PBDB, taxon_rank=rank)
    assert matrix(reading.sheet)[1] == names
    assert warned(reading, "mixed ranks") == (rank is None)
    assert reading.sheet.column_for(Role.MIN_AGE).cells() == ["1", "2"]


def test_a_plain_list_with_counts(tmp_path):
    reading = read(tmp_path, "Grave,Type,Count\n007,NA,2\n007,1-2,0\n8,1-2,3\n007,NA,1\n")
    assert matrix(reading.sheet) == (["007", "8"], ["NA", "1-2"], [[3, 0], [0, 3]])
    assert reading.is_clear


def test_a_column_of_genera_is_taken_whole(tmp_path):
    sheet = read(tmp_path, "Site,Genus\nA,Genus A\nA,Genus B\nB,cf. Genus A\n").sheet
    assert matrix(sheet)[1:] == (["Genus A", "Genus B"], [[1, 1], [1, 0]])


def test_unknown_headings_are_guessed_or_chosen(tmp_path):
    text = "Hauta,Esine\nA,pin\nA,axe\nB,pin\nB,axe\n"
    guessed = read(tmp_path, text)
    assert matrix(guessed.sheet)[0] == ["A", "B"] and not guessed.is_clear
    chosen = read(tmp_path, text, site_column="Esine", taxon_column="hauta")
    assert matrix(chosen.sheet)[0] == ["pin", "axe"] and chosen.is_clear
    with pytest.raises(InputError, match="no column “Grave”"):
        read(tmp_path, text, site_column="Grave")


def test_a_list_with_no_header_keeps_its_first_line(tmp_path):
    reading = read(tmp_path, "A,pin\nA,axe\nB,pin\nB,axe\n")
    assert matrix(reading.sheet)[2] == [[1, 1], [1, 1]] and not reading.is_clear


def test_lines_with_no_site_are_counted(tmp_path):
    reading = read(tmp_path, "Grave,Type\nA,pin\n,axe\nB,pin\n,bead\n")
    assert warned(reading, "no site", "2") and not reading.is_clear


def test_a_matrix_with_columns_headed_site_and_type_is_no_list(tmp_path):
    reading = read(tmp_path, "Site,Type,a,b\nA,cave,1,0\nB,open,1,1\nC,cave,0,1\n")
    assert matrix(reading.sheet)[:2] == (["A", "B", "C"], ["a", "b"])
