import numpy as np
import pytest

from past_seriation.data.building.joining import Joining, join
from past_seriation.data.building.matching import near_misses
from past_seriation.data.dates.radiocarbon_columns import measurements
from past_seriation.data.finds.prepare import occurrences_of
from past_seriation.data.sheet.legend import with_guessed_legend
from past_seriation.data.sheet.sheet import Column, Role, Row, Sheet, role_of_heading
from past_seriation.errors import InputError
from past_seriation.settings import Settings

ROWS, COLUMNS = Joining(old_rows=False, new_rows=True), Joining(old_rows=True, new_rows=False)
PASTE = Joining(old_rows=True, new_rows=True)


def sheet(*lines):
    (_, *headings), *rows = (line.split("|") for line in lines)
    columns = (
        Column.from_cells(name, [row[at] for row in rows], role_of_heading(name) or Role.TAXON)
        for at, name in enumerate(headings, 1)
    )
    return with_guessed_legend(Sheet(tuple(Row(row[0]) for row in rows), tuple(columns)), {})[0]


def cells(one):
    return {(r.name, c.name): c[at] for at, r in enumerate(one.rows) for c in one.columns}


def finds(one):
    data = occurrences_of(one, Settings())
    return {
        (s, t): data.found[i, j] for i, s in enumerate(data.sites) for j, t in enumerate(data.taxa)
    }


def random_sheet(rng):
    sites, taxa = (
        rng.permutation(list(names))[: rng.integers(1, 5)] for names in ("ABCDEF", "uvwxyz")
    )
    texts = rng.choice(["", "0", "1", "x", "3", "?", "R", "C", "B", "cf."], rng.integers(1, 5))
    lines = ["|".join([site, *rng.choice(texts, len(taxa))]) for site in sites]
    made = sheet("|".join(["", *taxa]), *lines)
    meanings = {
        code: rng.choice(["present", "absent", "missing"]) for code in ("B", "cf.", "R", "C")
    }
    return with_guessed_legend(made, meanings)[0]


@pytest.mark.parametrize("how", [ROWS, COLUMNS, PASTE])
def test_no_join_changes_what_a_name_holds(how):
    rng, done = np.random.default_rng(1), 0
    for _ in range(400):
        ours, theirs = random_sheet(rng), random_sheet(rng)
        try:
            both = join(ours, theirs, how).sheet
        except InputError:
            continue
        done += 1
        assert finds(both).items() >= finds(ours).items()
        assert both.rows[: len(ours.rows)] == ours.rows
        old = finds(ours)
        new = {
            key: one for key, one in finds(theirs).items() if key not in old and key in finds(both)
        }
        assert finds(both).items() >= new.items()
    assert done > 40


def test_a_lacking_taxon_is_absent_or_missing():
    ours, theirs = sheet("|a|b", "A|1|2"), sheet("|c|b", "B|3|4")
    assert list(cells(join(ours, theirs, ROWS).sheet).values()) == ["1", "2", "", "", "4", "3"]
    missing = Joining(old_rows=False, new_rows=True, lacking_is_missing=True)
    assert list(cells(join(ours, theirs, missing).sheet).values()) == ["1", "2", "?", "?", "4", "3"]


def test_a_clash_is_listed_unless_the_user_replaces():
    ours, theirs = sheet("|a|Age", "A|1|", "B||20"), sheet("|a|Age", "A|x|10", "B|2|25")
    with pytest.raises(InputError, match=r"2 cells.*“B, a” and “B, Age”"):
        join(ours, theirs, COLUMNS)
    both = join(ours, theirs, Joining(old_rows=True, new_rows=False, overwrite=True)).sheet
    assert list(cells(both).values()) == ["1", "10", "2", "25"]


@pytest.mark.parametrize(
    ("theirs", "how", "message"),
    [
        (("|a", "A|1"), ROWS, "already has rows of these names: “A”"),
        (("|b|b", "A|1|1"), COLUMNS, "Several columns.*“b”"),
        (("|Age", "A|1", "A|2"), COLUMNS, "several rows that differ in “Age”: “A”"),
        (("|b", "Z|1"), COLUMNS, "None of its rows"),
        (("|Age (Ma)", "C|1"), ROWS, "in ka, and .* in Ma"),
    ],
)
def test_what_cannot_be_joined_is_named(theirs, how, message):
    with pytest.raises(InputError, match=message):
        join(sheet("|a|Age (ka)", "A|1|", "B|1|"), sheet(*theirs), how)


def test_a_site_gets_all_its_dates():
    dates = sheet("|14C age|14C error|Curve", "B|4000|30|", "A|3000|20|", "B|4400|40|Marine20")
    both = join(sheet("|a", "A|1", "B|1"), dates, COLUMNS).sheet
    assert [(row, *date[:3]) for row, date in measurements(both)] == [
        (0, 3000, 20, "IntCal20"),
        (1, 4000, 30, "IntCal20"),
        (1, 4400, 40, "Marine20"),
    ]


def test_grades_and_numbers_keep_their_meaning():
    both = join(sheet("|a|b", "A|R|C"), sheet("|a|b", "B|F|A"), ROWS).sheet
    assert occurrences_of(both, Settings()).counts.tolist() == [1, 3, 2, 4]
    both = join(sheet("|a", "A|1,250", "B|0,5"), sheet("|a", "C|1,250", "D|2.5"), ROWS).sheet
    assert occurrences_of(both, Settings()).counts.tolist() == [1.25, 0.5, 1250, 2.5]


def test_near_misses_are_offered_but_other_numbers_are_not():
    ours = sheet("|Bos taurus", "Grave 12|1", "Grave 14|1", "Ash|1")
    theirs = sheet("|Bos tauros", "Grve 12|1", "Grave 13|1", "ASH|1")
    assert [one[1:] for one in near_misses(ours, theirs, True)] == [
        ("Grve 12", "Grave 12"),
        ("ASH", "Ash"),
        ("Bos tauros", "Bos taurus"),
    ]
