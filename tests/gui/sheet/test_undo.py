from copy import deepcopy

from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from PySide6.QtGui import QGuiApplication

from past_seriation.data.sheet.rearranging import transposed
from past_seriation.data.sheet.sheet import Role
from past_seriation.formats.reading import read_sheet
from past_seriation.gui.document import Document
from past_seriation.gui.history import History
from past_seriation.gui.sheet.area import Block
from past_seriation.project.model import Project
from tests.gui.driving import set_up


def paste(menus, text):
    QGuiApplication.clipboard().setText(f"{text}\t1\n0\t{text}")
    menus.cells.paste()


def type_in(menus, text):
    view = menus.cells.view
    view.model().setData(view.currentIndex(), text)


EDITS = (
    type_in,
    paste,
    lambda m, _: m.cells.cut(),
    lambda m, _: m.cells.clear(),
    lambda m, _: m.cells.tick_all(),
    lambda m, _: m.cells.apply("transpose", transposed),
    lambda m, _: m.rows.change("row symbol", symbol="Plus"),
    lambda m, _: m.rows.sort(m.columns.current),
    lambda m, _: m.columns.sort(None, descending=True),
    lambda m, _: m.columns.set_role(Role.AGE),
    lambda m, text: m.rows.header.renamed.emit(m.rows.current, text),
    lambda m, text: m.columns.header.renamed.emit(m.columns.current, text),
    lambda m, text: set_up(m.cells, constraints=((text, "Fen"),)),
    *(
        lambda m, _, side=side, edit=edit: edit(getattr(m, side))
        for side in ("rows", "columns")
        for edit in (
            lambda lines: lines.insert(after=True),
            lambda lines: lines.remove(),
            lambda lines: lines.nudge(forwards=True),
            lambda lines: lines.tick(False),
        )
    ),
)
SPANS = st.builds(lambda at, size: range(at, at + size), st.integers(0, 7), st.integers(1, 4))
STEPS = st.tuples(st.sampled_from(EDITS), SPANS, SPANS, st.text("01?x=é ", max_size=3))


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.lists(STEPS, max_size=12))
def test_any_edits_can_be_undone_and_redone(opened, table_file, steps):
    session, view = opened.session, opened.sheet.view
    session.open(Document(Project(read_sheet(table_file))))
    history = session.document.history
    # Copies, so that an edit which changed an old sheet in place would show.
    states = [deepcopy(history.current)]
    for edit, rows, columns, text in steps:
        view.go_to(rows.start, columns.start)
        view.select([Block(rows, columns)])
        edit(opened.sheet.menus, text)
        assert all(len(column) == len(session.sheet.rows) for column in session.sheet.columns)
        if history.current != states[-1]:
            states.append(deepcopy(history.current))
    for state in reversed(states):
        assert history.current == state
        session.undo()
    assert not session.document.is_modified
    for state in states:
        assert history.current == state
        session.redo()
    assert not history.redo_label


def test_steps_of_one_spin_box_merge_and_a_new_step_drops_what_was_undone():
    history = History(0)
    for label, value in (("seed", 1), ("seed", 2), ("chains", 3)):
        history.record(label, value, merge=True)
    history.undo()
    assert (history.current, history.undo_label, history.redo_label) == (2, "seed", "chains")
    history.record("typing", 4)
    assert not history.redo_label
    history.undo()
    history.undo()
    assert (history.current, history.undo_label) == (0, "")
