from past_seriation import resources
from past_seriation.gui.dialogs.calibration import CalibrationDialog


def test_the_dialog_calibrates_the_open_sheet_and_follows_it(qtbot, opened):
    opened.menus.actions["calibrate"].trigger()
    dialog = opened.findChild(CalibrationDialog)
    qtbot.waitUntil(lambda: "14C age" in dialog.topic._message.text())

    opened.opener.open_example(next(one for one in resources.examples() if one.name == "pottery"))
    qtbot.waitUntil(lambda: "table" in dialog.topic.built)
    assert len(dialog.found.dates) == 16

    dialog.unit.setCurrentText("CE")
    qtbot.waitUntil(lambda: dialog.found.scale.label == "CE")
    dialog.topic.show_page("curves")
    qtbot.waitUntil(lambda: dialog.panel.figure is not None)
    assert dialog.panel.figure.plots[0].x.label == "Calibrated age (CE)"
    dialog.panel.choose("date_1")
    assert dialog.panel.figure.title.startswith(dialog.found.names[0])
