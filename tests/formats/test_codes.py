import pytest

from past_seriation.cli import main
from past_seriation.data.finds.prepare import occurrences_of
from past_seriation.data.sheet.sheet import Role
from past_seriation.errors import InputError
from past_seriation.formats.reading import read_sheet
from past_seriation.formats.writing import FORMATS, losses, write_sheet
from past_seriation.project.file import load_project, save_project
from past_seriation.project.model import Project
from past_seriation.settings import Settings
from tests.formats.tables import ROWS, assert_is_the_table, read, warned, with_column

CHART = "Sample,t1,t2,t3\ns1,A,,B\ns2,R,VA,\ns3,r,C [A45],cf.\ns4,,R-F,(x)\ns5,E,?,*\n"


def values(sheet):
    """Row by row: each find's count or grade, 0 for absent, and None for missing."""
    data = occurrences_of(sheet, Settings())
    counts = iter(data.counts.tolist())
    return [[next(counts) if f > 0 else None if f else 0 for f in row] for row in data.found]


def test_grades_keep_their_order_and_cells_their_text(tmp_path):
    reading = read(tmp_path, CHART)
    assert values(reading.sheet) == [[5, 0, 0], [2, 6, 0], [1, 4, None], [0, 3, None], [1, None, 1]]
    assert occurrences_of(reading.sheet, Settings()).graded and not reading.is_clear
    assert reading.sheet.columns[1].cells() == ["", "VA", "C [A45]", "R-F", "?"]
    assert warned(reading, "reworked", "“r” and “*”") and warned(reading, "not known", "“E”")


def test_codes_can_be_changed_singly_or_by_kind(tmp_path):
    codes = {"reworked": "missing", "doubtful": "present", "(x)": "absent", "E": 9, "Q": 1}
    reading = read(tmp_path, CHART, codes=codes)
    assert values(reading.sheet)[2:] == [[None, 4, 1], [0, 3, 0], [7, None, None]]
    assert warned(reading, "No taxon's cell", "“Q”")
    with pytest.raises(InputError, match="“E” cannot be taken for “lots”"):
        read(tmp_path, CHART, codes={"E": "lots"})


def test_the_flag_changes_codes(tmp_path, capsys):
    (tmp_path / "chart.csv").write_text(CHART)
    assert main(["inspect", str(tmp_path / "chart.csv"), "--codes", "cf.=present,B=2"]) == 0
    assert "10 presences, 2 missing" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("text", "right", "graded"),
    [
        ("x,a,b\nP,r,2a\nQ,+,.\nR,1,5\n", [[1, 4], [2, 0], [3, 5]], True),
        ("Site,t1,t2\nP,r,c\nQ,a,\nR,,r\n", [[1, 2], [3, 0], [0, 1]], True),
        ("x,a,b\nP,+,2\nQ,1,5\nR,0,3\n", [[1, 2], [1, 5], [0, 3]], False),
        ("x,a,b\nP,12,7\nQ,R,.\nR,3,C\nS,9,40\n", [[12, 7], [1, 0], [3, 1], [9, 40]], False),
    ],
    ids=["Braun-Blanquet", "small letters", "counts with +", "counts with a few grades"],
)
def test_a_code_means_what_the_rest_of_the_table_suggests(tmp_path, text, right, graded):
    sheet = read(tmp_path, text).sheet
    assert (values(sheet), occurrences_of(sheet, Settings()).graded) == (right, graded)


def test_letters_among_counts_are_labels_or_slips(tmp_path):
    labelled = with_column("Hauta", "ABCABC", rows=with_column("Sp", ["F", "", "F", "", "F", ""]))
    assert_is_the_table(read(tmp_path, labelled))
    slip = read(tmp_path, with_column("Equus", [0, 1, "a", 2, 0, 0], rows=ROWS)).sheet
    with pytest.raises(InputError, match="“a” is text"):
        values(slip)


def test_a_graded_chart_may_have_its_taxa_in_rows(tmp_path):
    text = "Species,s1,s2,s3\nDepth,1.5,3,7\nAlphus major,A,C,\nBetus minor,,R,F\nGammus rex,,,R\n"
    sheet = read(tmp_path, text).sheet
    assert values(sheet) == [[4, 0, 0], [3, 1, 0], [0, 2, 1]] and sheet.column_for(Role.DEPTH)


def test_a_list_may_hold_grades(tmp_path):
    text = "Sample,Species,Abundance\n1,Alphus,R\n1,Betus,B\n2,Alphus,A\n2,Betus,C\n"
    assert values(read(tmp_path, text).sheet) == [[1, 0], [3, 2]]


@pytest.mark.parametrize("format", FORMATS, ids=lambda format: format.key)
def test_saving_keeps_the_finds(tmp_path, format):
    sheet, path = read(tmp_path, CHART).sheet, tmp_path / f"saved{format.suffix}"
    write_sheet(path, sheet, format)
    finds = [[[bool(v) for v in row] for row in values(s)] for s in (sheet, read_sheet(path))]
    assert finds[0] == finds[1] and any("codes" in loss for loss in losses(sheet, format))


def test_a_project_keeps_the_legend(tmp_path):
    sheet = read(tmp_path, CHART, codes={"cf.": 3}).sheet
    save_project(tmp_path / "p.seriation", Project(sheet))
    assert load_project(tmp_path / "p.seriation").sheet.legend == sheet.legend
