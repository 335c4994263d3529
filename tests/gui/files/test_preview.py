import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFileDialog

from past_seriation.data.sheet.sheet import Column, Role
from past_seriation.formats.reading import Source
from past_seriation.gui.files.column_list import bar_heights
from past_seriation.gui.files.import_dialog import ImportDialog
from tests.gui.driving import names


def preview(window, path, content):
    path.write_bytes(content)
    source = Source(path)
    return ImportDialog(window, path, source, source.read())


def settled(qtbot, dialog):
    qtbot.waitUntil(dialog.ok.isEnabled)
    return dialog.reading.sheet


def test_a_code_a_column_and_the_group_are_each_changed_in_one_step(qtbot, window, tmp_path):
    text = b"Site,Facies,Lat,t1,t2\ns1,mud,51.2,R,\ns2,sand,50.1,cf.,A\ns3,mud,52.3,,C\n"
    dialog = preview(window, tmp_path / "chart.csv", text)
    assert list(dialog.codes.fields) == ["cf.", "R", "C", "A"]
    dialog.codes.fields["cf."].box.setCurrentText("Grade 1")
    assert ("cf.", "1") in settled(qtbot, dialog).legend
    dialog.fields["group_column"].box.setCurrentText("Facies")
    assert settled(qtbot, dialog).column_for(Role.GROUP).name == "Facies"
    (item,) = dialog.columns.findItems("Lat", Qt.MatchFlag.MatchExactly)
    item.setCheckState(0, Qt.CheckState.Checked)
    sheet = settled(qtbot, dialog)
    assert sheet.columns[1].role is Role.TAXON and ("cf.", "1") in sheet.legend


def test_a_wrong_guess_at_the_encoding_is_overruled(qtbot, window, tmp_path):
    text = "Site,a,b\nBřezno,1,0\nB,1,1\n"
    dialog = preview(window, tmp_path / "t.csv", text.encode("cp1250"))
    for label, name in (("Western", "Bøezno"), ("Central", "Březno")):
        dialog.fields["encoding"].box.setCurrentText("Unicode (UTF-16)")
        dialog.fields["encoding"].box.setCurrentText(f"{label} European (Windows)")
        assert names(settled(qtbot, dialog).rows)[0] == name


def test_the_decimal_mark_is_asked_for(qtbot, window, tmp_path):
    dialog = preview(window, tmp_path / "t.txt", b"Site\ta\tb\nx\t1,250\t0\ny\t3\t1\nz\t0\t2\n")
    assert not dialog.reading.is_clear and "“1,250”" in dialog.notes.toPlainText()
    assert "--decimal" not in dialog.notes.toPlainText()
    dialog.fields["decimal"].box.setCurrentText("Comma: 1,25")
    assert ("decimal", "comma") in settled(qtbot, dialog).defaults
    assert "“1,250”" not in dialog.notes.toPlainText()


def test_a_range_of_columns_is_changed_at_once_and_the_choice_saved(
    qtbot, window, tmp_path, monkeypatch
):
    text = b"Site,a,b,c,d,e\nx,1,0,1,1,0\ny,1,1,0,0,1\nz,0,1,1,1,1\n"
    dialog = preview(window, tmp_path / "one.csv", text)
    for at in (2, 3, 4):
        dialog.columns.topLevelItem(at).setSelected(True)
    dialog.role.box.setCurrentText("Not used")
    assert [c.role for c in settled(qtbot, dialog).columns] == [Role.TAXON] * 2 + [Role.TEXT] * 3
    assert "from “a” to “b”" in dialog.block.text()
    saved = str(tmp_path / "choices.json"), ""
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: saved)
    monkeypatch.setattr(QFileDialog, "getOpenFileName", lambda *_: saved)
    dialog.save.click()
    dialog.columns.topLevelItem(3).setCheckState(0, Qt.CheckState.Checked)
    assert {c.role for c in settled(qtbot, dialog).columns} == {Role.TAXON}

    other = preview(
        window, tmp_path / "two.csv", b"Site,a,b,c,f\np,1,0,1,1\nq,1,1,0,0\nr,0,1,1,1\n"
    )
    other.use.click()
    assert [c.name for c in settled(qtbot, other).columns if c.role is Role.TEXT] == ["c"]


def test_a_picture_shows_a_column_from_top_to_bottom():
    heights = bar_heights(Column.from_cells("a", ["", "2", "8", "mud", "-4"]))
    assert heights == pytest.approx([0, 0.25, 1, np.nan, 0.5], nan_ok=True)
