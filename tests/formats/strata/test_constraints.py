import zipfile

import pytest

from past_seriation.errors import InputError
from past_seriation.formats.strata.constraints import read_constraints, read_relations
from tests.formats.tables import workbook


def test_columns_are_found_by_heading(tmp_path):
    path = tmp_path / "pairs.csv"
    path.write_text("Harris matrix\nnote;Younger;OLDER\n;007;11.10\n\nagain;007;11.10\n;B;007\n")
    assert read_constraints(path).pairs == (("11.10", "007"), ("007", "B"))


def test_pairs_may_be_on_any_worksheet(tmp_path):
    book = workbook()
    pairs = book.create_sheet("Pairs")
    for row in (["older", "younger"], [1, "B"]):
        pairs.append(row)
    book.save(tmp_path / "book.xlsx")
    assert read_constraints(tmp_path / "book.xlsx").pairs == (("1", "B"),)


@pytest.mark.parametrize(
    ("text", "message"),
    [("a,b\n1,2\n", "headed “older” and “younger”"), ("older,younger\nA,B\nC,\n", "Row 3.*“C”")],
)
def test_faults_are_named(tmp_path, text, message):
    (tmp_path / "pairs.csv").write_text(text)
    with pytest.raises(InputError, match=message):
        read_constraints(tmp_path / "pairs.csv")


LST = """\
  Stratigraphic Dataset
Name
1
    above:
    equal to:
    below: 2,
      3
2
    above: 1
    equal to: 4
    Unit class: context
"""
GRAPH = (
    '<?xml version="1.0"?>\n<graphml xmlns="g"><graph><node id="Phase"><graph>'
    + "".join(f'<node id="{n}"><data><hmcnode type="DEPOSIT"/></data></node>' for n in "1234")
    + '</graph><data><hmcnode type="PHASE_GROUP"/></data></node>'
    + "".join(
        f'<edge source="1" target="{n}"><data><hmcedge type="{kind}"/></data></edge>'
        for n, kind in (("2", "ABOVE"), ("3", "LATER"), ("4", "ABOVE"), ("Phase", "ABOVE"))
    )
    + "</graph></graphml>"
)
FORMS = {
    "lst": LST,
    "graph": GRAPH,
    "units": 'context,above,below,equal\n1,,"2,3",\n2,1,NA,4\n',
    "floats": "type,below,equal,context\nFill,2.0,,1\nCut,3.0,,1\nCut,,4.0,2\n,,,3\n,,,4\n",
    "verbs": "SU;Covers;Is below;Same as\n1;2;;\n3;;1;\n4;;;2\n",
    "ark": "1,assigned,status\n1,2,above\n1,3,above\n2,4,same\n3,4,contemporary\n",
    "statements": "Unit,Relation,Other\n1,above,2\n3,is below,1\n4,same as,2\n",
    "database": "id,Context,Relation,Other context\n7,1,Above,2\n8,1,Above,3\n9,2,Same as,4\n",
    "adverbs": "Context,Stratigraphically above,Same as\n1,,\n2,1,4\n3,1,\n4,,\n",
    "upper": "upper,lower\n1,2\n1,3\n1,4\n",
    "sides": "above,below\n1,2\n1,3\n1,4\n",
}


@pytest.mark.parametrize("form", FORMS)
def test_each_form_of_harris_matrix_says_how_it_was_read(tmp_path, form):
    (tmp_path / "matrix").write_text(FORMS[form])
    pairs, warnings = read_constraints(tmp_path / "matrix")
    assert sorted(pairs) == [("2", "1"), ("3", "1"), ("4", "1")]
    assert "was read as" in warnings[0] and "4 units" in warnings[0]


def test_a_packed_graph_and_the_other_meaning_of_above(tmp_path):
    with zipfile.ZipFile(tmp_path / "site.hmcx", "w") as archive:
        archive.writestr("matrix.xml", GRAPH)
    assert len(read_constraints(tmp_path / "site.hmcx").pairs) == 3
    (tmp_path / "units").write_text(FORMS["units"])
    assert ("1", "4") in read_constraints(tmp_path / "units", reverse_above=True).pairs


@pytest.mark.parametrize(
    ("name", "sizes"),
    [
        ("bonn.lst", (19, 26, 0)),
        ("stratify.lst", (17, 17, 0)),
        ("cycle.lst", (7, 11, 0)),
        ("shub1.csv", (30, 42, 3)),
        ("ark_PRE14.csv", (286, 472, 75)),
        ("hmc_demo.xml", (16, 20, 0)),
        ("hmc_A2.xml", (198, 260, 0)),
    ],
)
def test_real_harris_matrices(shared_data, name, sizes):
    found = read_relations(shared_data / "harris" / name)
    assert (len(found.units), len(found.pairs), len(found.equal)) == sizes


def test_a_cycle_through_equal_units_is_spelt_out(tmp_path):
    (tmp_path / "matrix").write_text("1,2,above\n2,3,above\n1,3,same\n5,5,above\n")
    *_, loop, cycle = read_constraints(tmp_path / "matrix").warnings
    assert "above themselves: “5”" in loop and "“2” lies above “3” = “1” lies above “2”" in cycle
