from PySide6.QtCore import Qt

from past_seriation.data.sheet.sheet import Role
from past_seriation.formats.reading import Source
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


def test_each_likely_encoding_is_offered_with_a_name(qtbot, window, tmp_path):
    dialog = preview(window, tmp_path / "t.csv", "Site,a,b\nBřezno,1,0\nB,1,1\n".encode("cp1250"))
    box = dialog.fields["encoding"].box
    assert box.currentText().startswith("Bøezno")
    box.setCurrentIndex(box.findText("Březno", Qt.MatchFlag.MatchStartsWith))
    assert names(settled(qtbot, dialog).rows)[0] == "Březno"
    assert box.findText("Bøezno", Qt.MatchFlag.MatchStartsWith) == 0
