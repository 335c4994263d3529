import html

import openpyxl
import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QInputDialog, QPushButton, QTableView, QToolButton

from past_seriation.data.finds.simulate import simulate
from past_seriation.data.sheet import edits
from past_seriation.gui.banner import VERDICT_COLOURS, Banner
from past_seriation.gui.dialogs.between import BetweenDialog
from past_seriation.gui.dialogs.messages import TextDialog
from past_seriation.gui.document import Document
from past_seriation.posterior.order.ranks import site_order
from past_seriation.project.model import Project, Run
from past_seriation.report.summary import summary
from tests.figures.runs import awkward_sheet, two_modes
from tests.gui.driving import CONTROL, LEFT, names, page, run, set_up, wait_for_results


def ordered(ordering):
    return [ordering.data.sites[at] for at in site_order(ordering)]


def click(parent, text):
    next(one for one in parent.findChildren(QPushButton) if one.text() == text).click()


def test_open_run_export_and_copy(qtbot, window, table_file, tmp_path, user):
    user.picks(table_file)
    qtbot.mouseClick(window.welcome.open_button, LEFT)
    sites = ordered(run(qtbot, window).ordering)

    page(qtbot, window, "order", "pair_order").export(tmp_path / "pairs.svg")
    assert "&lt;b&gt;" in (tmp_path / "pairs.svg").read_text("utf-8")

    user.picks(tmp_path / "results")
    click(page(qtbot, window, "summary", "summary"), "Save .xlsx…")
    saved = openpyxl.load_workbook(tmp_path / "results.xlsx")["Sites"]
    assert [cell.value for cell in saved["A"][1:]] == sites

    user.picks(tmp_path / "report", "Web page")
    click(page(qtbot, window, "summary", "summary"), "Report…")
    report = (tmp_path / "report.html").read_text("utf-8")
    listed = [row.split("</td>")[0] for row in report.split("<tr><td>")[1:]]
    assert listed == [html.escape(site) for site in sites]

    qtbot.mouseClick(page(qtbot, window, "tables", "sites table").copy_button, LEFT)
    lines = QGuiApplication.clipboard().text().splitlines()
    assert [line.split("\t")[0] for line in lines] == ["Site", *sites]


@pytest.mark.parametrize(
    ("model", "absent"), [("ranges", {"ages"}), ("ca", {"ages", "modes", "convergence"})]
)
def test_every_page_of_a_run_can_be_shown_and_no_other_dock_is(qtbot, opened, model, absent):
    run(qtbot, opened, model=model)
    assert {key for key, dock in opened.docks.all.items() if dock.isHidden()} >= absent
    for dock in opened.presenter.offered:
        for one in opened.presenter.topics[dock].pages:
            assert not page(qtbot, opened, dock, one.key).grab().isNull()


def test_a_sorted_table_copies_its_selected_rows_under_their_headings(qtbot, opened):
    sites = ordered(run(qtbot, opened, model="ca").ordering)
    table = page(qtbot, opened, "tables", "sites table")
    table.view.sortByColumn(table.model.table.headings.index("Rank"), Qt.SortOrder.DescendingOrder)
    table.view.setFocus()
    table.view.selectRow(0)
    qtbot.keyClick(table.view, "c", CONTROL)
    lines = QGuiApplication.clipboard().text().splitlines()
    assert [line.split("\t")[0] for line in lines] == ["Site", sites[-1]]
    click(table, "Sort the sheet like this")
    assert names(opened.session.sheet.rows) == sites[::-1]


def test_a_pick_shows_in_the_sheet_and_the_tables(qtbot, opened):
    sites = ordered(run(qtbot, opened, model="ca").ordering)
    table = page(qtbot, opened, "tables", "sites table")
    cell = table.view.visualRect(table.model.index(sites.index("Dune"), 0))
    qtbot.mouseClick(table.view.viewport(), LEFT, pos=cell.center())
    assert opened.sheet.view.row_header.picked == 3
    opened.sheet.view.go_to(2, 4)
    assert (opened.selection.site, opened.selection.taxon) == ("Cave", "Bos")
    marked = [table.model.index(at, 0).data(Qt.ItemDataRole.BackgroundRole) for at in range(6)]
    assert [at for at, colour in enumerate(marked) if colour] == [sites.index("Cave")]


def test_only_a_change_that_matters_puts_a_run_out_of_date(qtbot, opened):
    session, banner = opened.session, opened.presenter.topics["order"].banner
    sites = ordered(run(qtbot, opened).ordering)

    def mark_after(change):
        with qtbot.waitSignal(opened.checker.checked):
            change()
        return banner.message.text()

    assert not mark_after(opened.menus.actions["sort"].trigger)
    assert names(session.sheet.rows) == sites
    assert not mark_after(lambda: set_up(opened, threads=2, span_decay=0.5))
    assert not mark_after(lambda: set_up(opened, seed=2))
    assert "pairs" in mark_after(lambda: set_up(opened, constraints=(("007", "Dune"),)))
    assert not mark_after(session.undo)
    edited = edits.with_block(session.sheet, 0, 1, [["?"]])
    assert "sheet" in mark_after(lambda: session.edit_sheet("typing", edited))


def test_new_row_colours_reach_the_shown_run(qtbot, opened):
    run(qtbot, opened, model="ca")
    opened.sheet.menus.rows.mark_by_group()
    colours = tuple(row.colour for row in opened.session.sheet.rows)
    qtbot.waitUntil(lambda: opened.session.shown.ordering.items.colours == colours)


def test_runs_are_revisited_compared_renamed_and_deleted(qtbot, opened, user):
    first = run(qtbot, opened, model="ca")
    run(qtbot, opened, model="spectral")
    compare = page(qtbot, opened, "runs", "compare")
    compare.topic.show_page("measures")
    qtbot.waitUntil(lambda: "measures" in compare.topic.built)
    assert dict(compare.topic.built["measures"].model.table.rows())["Spearman's rho"] == 1

    runs = page(qtbot, opened, "runs", "runs")
    runs.list.setCurrentItem(runs.list.topLevelItem(0))
    assert opened.session.shown is first
    runs.restore()
    assert opened.session.settings.model == "ca"
    user.handles(QInputDialog, lambda dialog: (dialog.setTextValue("Mine"), dialog.accept()))
    runs.rename()
    assert names(opened.session.runs) == ["Mine", "Spectral (2)"]
    for _ in range(2):
        runs.delete()
    assert not opened.session.runs and opened.docks.all["order"].isHidden()
    for left in (["Spectral (2)"], ["Mine", "Spectral (2)"]):
        opened.session.undo()
        assert names(opened.session.runs) == left
    wait_for_results(qtbot, opened)
    assert not opened.docks.all["order"].isHidden()


def test_compare_defaults_to_the_other_run(qtbot, opened):
    run(qtbot, opened, model="ca")
    compare = page(qtbot, opened, "runs", "compare")
    run(qtbot, opened, model="spectral")
    page(qtbot, opened, "runs", "compare")
    assert (compare.first.currentText(), compare.second.currentText()) == ("Spectral (2)", "CA (1)")


def test_the_choices_for_the_next_run_leave_the_last_one_current(qtbot, opened):
    done = run(qtbot, opened, model="ca")
    for changes in ({"model": "spectral"}, {"min_taxa": 2}):
        with qtbot.waitSignal(opened.checker.checked):
            set_up(opened, **changes)
        assert done not in opened.checker.latest.stale


def test_the_toolbar_runs_and_then_offers_the_exports(qtbot, opened):
    buttons = {one.text().strip(): one for one in opened.toolbar.findChildren(QToolButton)}
    assert {"Open", "Save", "Run", "Stop", "Export"} <= set(buttons)
    assert not buttons["Export"].isEnabled() and not buttons["Stop"].isEnabled()
    set_up(opened, model="ca")
    buttons["Run"].click()
    qtbot.waitUntil(buttons["Export"].isEnabled)
    assert opened.menus.actions["report"] in buttons["Export"].menu().actions()


def test_the_users_words_reach_a_finished_run_and_leave_it_current(qtbot, opened):
    run(qtbot, opened, model="ca")
    with qtbot.waitSignal(opened.checker.checked):
        set_up(opened, words="graves")
    wait_for_results(qtbot, opened)
    assert not opened.checker.latest.stale
    assert opened.panel.counts.text() == "6 graves × 5 types"
    assert opened.docks.all["taxa"].windowTitle() == "Types"
    assert opened.menus.actions["between"].text() == "&Between two graves…"
    assert (
        BetweenDialog(opened, opened.session.shown.ordering).windowTitle() == "Between two graves"
    )
    assert page(qtbot, opened, "order", "matrix").figure.plots[0].y.label == "Grave"
    assert page(qtbot, opened, "tables", "sites table").model.table.headings[0] == "Grave"


def test_a_dragged_site_shows_its_fit_and_is_kept_as_a_constraint_until_undone(qtbot, opened):
    order = ordered(run(qtbot, opened, model="ca").ordering)
    panel = page(qtbot, opened, "order", "matrix")
    qtbot.waitUntil(lambda: bool(panel.canvas and panel.canvas.page))
    frame, view = panel.canvas.page.frames[0], panel.canvas.viewport()
    start, end = (QPoint(int(frame.box.left) - 8, int(frame.places(1, y)[1])) for y in (1, 4))
    qtbot.mousePress(view, LEFT, pos=start)
    qtbot.mouseMove(view, end)
    qtbot.mouseRelease(view, LEFT, pos=end)
    assert list(panel.figure.plots[0].y.names.names) == [*order[1:4], order[0], *order[4:]]
    told = panel.report.message.text()
    assert f"“{order[0]}” from rank 1 to 4" in told and "from 0 to" in told and "worse" in told

    click(panel, "Keep: rank 1 is oldest")
    assert opened.session.settings.constraints == ((order[3], order[0]), (order[0], order[4]))
    opened.session.undo()
    assert not opened.session.settings.constraints


def test_the_uneven_model_is_offered_in_one_click(qtbot, window, monkeypatch):
    window.session.open(Document(Project(simulate(sites=40, taxa=80, unevenness=1.5))))
    run(qtbot, window)
    shown = page(qtbot, window, "summary", "summary")
    started = []
    monkeypatch.setattr(window.runner, "run", lambda: started.append(window.session.settings.model))
    click(shown, "Run Uneven")
    assert started == ["uneven"]


def test_between_and_methods(qtbot, opened, table_file, user):
    rank = run(qtbot, opened).ordering.draws.rank
    share = ((rank[..., 0] < rank[..., 2]) == (rank[..., 2] < rank[..., 3])).mean()

    def ask(dialog):
        for box, name in zip(dialog.boxes, ("Cave", "007", "Dune"), strict=True):
            box.setCurrentText(name)
        assert dialog.answer.text() == f"Probability: {share:.3f}"
        dialog.reject()

    user.handles(BetweenDialog, ask)
    opened.menus.actions["between"].trigger()
    opened.menus.actions["methods"].trigger()
    assert f"past-seriation run {table_file}" in opened.findChild(TextDialog).text.toPlainText()


def test_docks_keep_their_places_between_starts_until_reset(qtbot, opened, make_window, user):
    run(qtbot, opened, model="ca")
    project = opened.session.document.project()
    opened.docks.all["taxa"].close()
    opened.docks.all["tables"].setFloating(True)
    user.answers("Don't save")
    assert opened.close()

    again = make_window()
    docks = again.docks.all
    assert all(dock.isHidden() for dock in docks.values())
    again.session.open(Document(project))
    wait_for_results(qtbot, again)
    assert docks["tables"].isFloating() and docks["taxa"].isHidden()
    docks["taxa"].toggleViewAction().trigger()
    assert docks["taxa"].isVisible()
    again.menus.actions["reset"].trigger()
    assert docks["tables"] in again.tabifiedDockWidgets(docks["order"])


def test_the_tables_of_modes_follow_the_bandwidth(qtbot, opened):
    sheet = awkward_sheet()
    opened.session.open(Document(Project(sheet, runs=(Run("Two modes", sheet, two_modes()),))))
    wait_for_results(qtbot, opened)

    def masses():
        table = page(qtbot, opened, "modes", "modes table").findChild(QTableView).model().table
        return list(table.fields[1].values)

    assert masses() == [0.5, 0.5]
    panel = page(qtbot, opened, "modes", "modes")
    panel.advanced.toggle.click()
    panel.bandwidth.slider.setValue(panel.bandwidth.slider.maximum())
    assert masses() == [1]


def test_the_old_end_is_said_once_and_aligns_every_run(qtbot, opened):
    def oldest():
        return [ordered(one.ordering)[0] in ("Eyot", "007") for one in opened.session.runs]

    run(qtbot, opened, model="ca")
    opened.runner.flip()
    run(qtbot, opened, model="spectral")
    first, second = oldest()
    assert first == second

    last = ordered(opened.session.shown.ordering)[-1]
    click(page(qtbot, opened, "summary", "summary"), f"The end with “{last}” is older")
    qtbot.waitUntil(lambda: oldest() == [not first] * 2)
    run(qtbot, opened, model="brower-kile")
    assert oldest() == [not first] * 3
    assert {one.ordering.direction for one in opened.session.runs} == {"old end"}

    opened.runner.flip()
    qtbot.waitUntil(lambda: oldest() == [first] * 3)
    opened.session.undo()
    qtbot.waitUntil(lambda: oldest() == [not first] * 3)


def test_the_summary_the_checks_and_the_list_of_runs_show_one_verdict(qtbot, opened):
    told = summary(run(qtbot, opened, model="ranges").ordering)
    for dock, key in (("summary", "summary"), ("convergence", "verdict")):
        banner = page(qtbot, opened, dock, key).findChild(Banner)
        assert (banner.message.text(), banner.colour) == (
            told.headline,
            VERDICT_COLOURS[told.verdict],
        )
    runs = page(qtbot, opened, "runs", "runs").list
    qtbot.waitUntil(lambda: runs.topLevelItem(0).text(2) == told.verdict.capitalize())
