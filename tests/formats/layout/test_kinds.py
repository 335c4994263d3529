"""One table of counts, in the dress that different authors and programs give it."""

import numpy as np
import pytest

from past_seriation import InputError, Settings
from past_seriation.data.finds.prepare import occurrences_of
from past_seriation.data.sheet.sheet import Role
from tests.formats.tables import read, warned

_RNG = np.random.default_rng(1)
COUNTS = (_RNG.random((12, 8)) < 0.45) * _RNG.integers(1, 40, (12, 8)) + np.eye(1, 8, dtype=int)
SHARES = (100 * COUNTS / COUNTS.sum(axis=1, keepdims=True)).round(1)
GENERA = ["Dorothia", "Gaudryina", "Tritaxia", "Aragonia", "Astacolus", "Oolina", "Tristix", "Bos"]
SPECIES = [f"{genus} major" for genus in GENERA]
SITES = [f"S{site}" for site in range(12)]
DEPTHS = [str(5 * site + 1) for site in range(12)]
FINDS = np.argwhere(COUNTS).tolist()
IODP = {
    "Sample": [f"1-U1001A-{core}H-CC" for core in range(12)],
    "Top [cm]": [0] * 12,
    "Top Depth [m]": DEPTHS,
}


def table(before=None, taxa=GENERA, cells=COUNTS, after=None):
    columns = (before or {"Site": SITES}) | dict(zip(taxa, cells.T, strict=True)) | (after or {})
    return [list(columns), *map(list, zip(*columns.values(), strict=True))]


def turned(rows):
    return [list(line) for line in zip(*rows, strict=True)]


def coded(codes, absent=""):
    return np.where(COUNTS, np.array(codes)[COUNTS % len(codes)], absent)


def finds_of(reading):
    """In the order of COUNTS, by the genus that each name begins with."""
    data = occurrences_of(reading.sheet, Settings())
    order = np.argsort([GENERA.index(name.split()[0]) for name in data.taxa])
    return (data.found == 1)[:, order].tolist()


_PAIRED = np.stack([COUNTS, 3 * SHARES], axis=2).reshape(12, 16)
_SPECIMENS = np.array([[f"{n} ({1 + n // 9})" if n else "" for n in row] for row in COUNTS])
KINDS = {
    "percentages beside the counts": table(
        after={f"{genus} %": own for genus, own in zip(GENERA, SHARES.T, strict=True)}
    ),
    "count and percentage in turn": table(
        taxa=[f"{genus} {unit}" for genus in GENERA for unit in "n%"], cells=_PAIRED
    ),
    "two measures for each layer": [
        ["Taxon", *(f"Layer {at} {unit}" for at in range(12) for unit in ("NISP", "MNI"))],
        *([name, *np.repeat(own, 2)] for name, own in zip(SPECIES, COUNTS.T, strict=True)),
    ],
    "specimens and individuals in one cell": table(cells=_SPECIMENS),
    "one-letter Braun-Blanquet": table(cells=coded([*"+1abm3r"], ".")),
    "a key under the chart": [*table(cells=coded([*"RFCA"])), [], ["A", "abundant"], ["F", "few"]],
    "a hole's name over its samples": [table()[0], ["189-1168A-", *[""] * 8], *table()[1:]],
    "a laboratory's columns": table(
        after={"Vol [cm**3]": [1] * 12, "Lycopodium counted": range(50, 62)}
    ),
    "a coiling direction": table(IODP, [f"{g} pachyderma (sinistral)" for g in GENERA]),
    "genus and epithet in two columns": turned(
        [["Genus", *GENERA], ["Species", *["major"] * 8], *table()[1:]]
    ),
    "Darwin Core with its prefix": [
        ["dwc:occurrenceID", "dwc:locality", "dwc:scientificName"],
        *([at, SITES[site], SPECIES[taxon]] for at, (site, taxon) in enumerate(FINDS)),
    ],
    "a taxon's number before its name": [
        ["sample_id", "taxon_id", "taxon"],
        *([site, taxon, SPECIES[taxon]] for site, taxon in FINDS),
    ],
    "a list whose last columns look like events": [
        ["collection_no", "a", "occurrence.genus_name", "b", "c", "ma_max", "ma_min"],
        *([site, "", GENERA[taxon], "", "x y", 20 - site, 19 - site] for site, taxon in FINDS),
    ],
    "PC-ORD with bare sizes": [[12], [8], ["", *"Q" * 8], *table()],
}


@pytest.mark.parametrize("kind", KINDS)
def test_each_kind_gives_the_same_finds(tmp_path, kind):
    assert finds_of(read(tmp_path, KINDS[kind])) == (COUNTS > 0).tolist()


def test_a_chart_of_genera_that_are_graded_in_every_sample(tmp_path):
    reading = read(tmp_path, table(IODP, cells=coded([*"RFC"], "A")))
    assert np.array(finds_of(reading)).sum() == COUNTS.size


def test_genus_and_epithet_make_one_name(tmp_path):
    sheet = read(tmp_path, KINDS["genus and epithet in two columns"]).sheet
    assert [column.name for column in sheet.columns] == SPECIES


def test_a_column_beyond_the_hundred_per_cent_is_questioned(tmp_path):
    reading = read(tmp_path, table(cells=SHARES, after={"Herbs": 5 + SHARES[:, 5:].sum(axis=1)}))
    assert reading.questioned == ("Herbs",)


def test_numbered_columns_beside_a_group_may_be_samples(tmp_path):
    rows = turned([["Name", *GENERA], ["Group", *"AB" * 4], *table({"Depth": DEPTHS})[1:]])
    assert warned(read(tmp_path, rows), "If it is the other way round")


@pytest.mark.parametrize("turn", [list, turned])
def test_samples_named_by_their_depths_have_them_as_a_column_too(tmp_path, turn):
    reading = read(tmp_path, turn(table({"Depth (cm)": DEPTHS})))
    assert finds_of(reading) == (COUNTS > 0).tolist()
    assert reading.sheet.column_for(Role.DEPTH).cells() == DEPTHS


@pytest.mark.parametrize(("section", "level"), [("Section", "Height"), ("Well", "Depth (m)")])
@pytest.mark.parametrize("as_list", [False, True])
def test_samples_with_no_names_go_by_section_and_level(tmp_path, section, level, as_list):
    sections, levels = [*"AB" * 6], [str(site // 2) for site in range(12)]
    rows = table({section: sections, level: levels}, cells=np.sign(COUNTS))
    if as_list:
        rows = [[section, level, "Taxon"], *([sections[s], levels[s], GENERA[t]] for s, t in FINDS)]
    reading = read(tmp_path, rows)
    assert finds_of(reading) == (COUNTS > 0).tolist()
    assert [row.name for row in reading.sheet.rows[:3]] == ["A 0", "B 0", "A 1"]
    assert [column.cells() for column in reading.sheet.columns[:2]] == [sections, levels]
    assert reading.sheet.columns[0].role is Role.SECTION
    assert reading.sheet.columns[1].role == level.split()[0].lower()


@pytest.mark.parametrize("before", [IODP, {"Site": SITES, "Depth": DEPTHS}])
def test_the_cell_that_spoils_a_column_of_depths_is_named(tmp_path, before):
    rows = table(before)
    rows[3][len(before) - 1] = "about 11"
    with pytest.raises(InputError, match="“about 11” is not a number"):
        occurrences_of(read(tmp_path, rows).sheet, Settings())


def test_events_with_no_level_are_named(tmp_path):
    text = (
        "Section,Taxon,Event,Depth\n,,,(m)\nA,Bos,LAD,3\nA,Sus,LAD,NA\nB,Bos,LAD,4\nAfter Smith\n"
    )
    reading = read(tmp_path, text)
    assert len(reading.sheet.rows) == 2 and warned(reading, "no level", "A Sus LAD NA", "Smith")


def test_a_narrow_table_whose_last_column_has_no_heading_keeps_its_header(tmp_path):
    sheet = read(tmp_path, "Site,Bos,Sus,\nA,1,0,3\nB,1,1,2\nC,0,1,5\n").sheet
    assert [column.name for column in sheet.columns] == ["Bos", "Sus", "Column D"]


@pytest.mark.parametrize("name", ["Charcoal", "Tablet"])
def test_a_common_type_with_a_laboratory_s_name_is_kept_and_questioned(tmp_path, name):
    reading = read(tmp_path, table(after={name: 3 + COUNTS[::-1, 0]}))
    assert reading.sheet.columns[-1].role is Role.TAXON and reading.questioned == (name,)
