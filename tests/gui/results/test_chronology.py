from PySide6.QtCore import QPoint

from past_seriation.posterior.chronology.phases import phases
from past_seriation.project.file import load_project, save_project
from tests.gui.driving import LEFT, page, run, set_up, wait_for_results


def test_phases_are_counted_named_and_dragged_without_a_new_run(qtbot, opened):
    run(qtbot, opened, model="ca")
    set_up(opened, phases=2, phase_names=("Early", "Late"))
    qtbot.waitUntil(lambda: opened.session.shown.ordering.settings.value("phases") == 2)
    wait_for_results(qtbot, opened)
    before = phases(opened.session.shown.ordering)
    assert before.names == ("Early", "Late")
    canvas = page(qtbot, opened, "order", "matrix").canvas
    qtbot.waitUntil(lambda: canvas.boundaries == [before.edges[1]])
    frame, target = canvas.page.frames[0], 1 if before.edges[1] > 1 else 4
    start, end = (
        QPoint(round(frame.box.left + 20), round(frame.y.place(y)))
        for y in (before.edges[1] + 0.5, target + 1)
    )
    qtbot.mousePress(canvas.viewport(), LEFT, pos=start)
    qtbot.mouseRelease(canvas.viewport(), LEFT, pos=end)
    qtbot.waitUntil(lambda: phases(opened.session.shown.ordering).edges[1] == target)
    assert len(opened.session.runs) == 1
    opened.session.undo()
    qtbot.waitUntil(lambda: phases(opened.session.shown.ordering).edges[1] == before.edges[1])


def test_new_sites_are_placed_shown_and_saved(qtbot, opened, user, tmp_path):
    run(qtbot, opened, model="ca")
    (tmp_path / "new.tsv").write_text(
        "Site\tUrsus\tEquus\tOvis\nX\t1\t1\t0\nY\t0\t0\t1\nZ\t0\t1\t0\n"
    )
    user.picks(tmp_path / "new.tsv")
    opened.menus.actions["place"].trigger()
    wait_for_results(qtbot, opened)
    assert page(qtbot, opened, "phases", "placed table").model.table.shape[0] == 3
    save_project(tmp_path / "p.seriation", opened.session.document.project())
    assert load_project(tmp_path / "p.seriation").runs[0].ordering.new_sites.names == (
        "X",
        "Y",
        "Z",
    )
