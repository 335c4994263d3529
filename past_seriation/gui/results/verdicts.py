"""The pages in plain words: the summary, and whether the chains agree."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QGuiApplication, QPalette
from PySide6.QtWidgets import QLabel, QWidget

from past_seriation.concerns import Remedy, Verdict
from past_seriation.gui.banner import VERDICT_COLOURS, Banner, concern_view
from past_seriation.gui.controls import (
    across,
    boxed,
    button,
    button_for,
    caption,
    down,
    heading,
    label,
    scrolling,
)
from past_seriation.posterior.convergence.checks import Convergence
from past_seriation.report.summary import Summary
from past_seriation.words import without_hint

_OUTPUTS = {"report": "Report…", "workbook": "Save .xlsx…"}


def summary_page(
    summary: Summary, actions: dict[str, QAction], act_on: Callable[[Remedy], None]
) -> QWidget:
    """The verdict, what it rests on, what was found, and then what matters less."""
    views = [concern_view(concern, act_on) for concern in summary.concerns]
    grave = sum(concern.verdict is not Verdict.GOOD for concern in summary.concerns)
    found, direction, *rest = _paragraphs(summary.paragraphs)
    ends = (
        across(button(caption(one.label), partial(act_on, one)), None) for one in summary.old_ends
    )
    parts = [_headline(summary), *views[:grave], found, boxed(down(direction, *ends, spacing=4))]
    parts += [*rest, *views[grave:]]
    if summary.import_notes:
        parts.append(heading("On reading the file"))
        parts += [label(without_hint(note), faint=True) for note in summary.import_notes]
    text = boxed(down(*parts, None, margin=14, spacing=12))
    text.setBackgroundRole(QPalette.ColorRole.Base)
    text.setAutoFillBackground(True)
    copy = button("Copy", lambda: QGuiApplication.clipboard().setText(summary.text()))
    outputs = [button_for(actions[key], title) for key, title in _OUTPUTS.items()]
    for one in (*outputs, copy):
        one.setMinimumWidth(one.fontMetrics().horizontalAdvance(one.text()) + 10)
    buttons = across(*outputs, None, copy, margin=4, spacing=3)
    return boxed(down(scrolling(text), buttons, spacing=0))


def convergence_page(
    summary: Summary, check: Convergence, table: QWidget, extend: QAction
) -> QWidget:
    advice = across(*_paragraphs([check.advice]), button_for(extend, "Continue the run"))
    advice.setStretch(0, 1)
    state = heading(
        "The chains have converged" if check.converged else "The chains have not converged"
    )
    words = down(
        _headline(summary), state, *_paragraphs(check.reasons), advice, margin=8, spacing=10
    )
    table.setMinimumHeight(14 * table.fontMetrics().lineSpacing())
    layout = down(words, table, spacing=0)
    layout.setStretchFactor(table, 1)
    return scrolling(boxed(layout))


def _headline(summary: Summary) -> Banner:
    banner = Banner(summary.headline, colour=VERDICT_COLOURS[summary.verdict])
    font = banner.message.font()
    font.setBold(True)
    font.setPointSizeF(font.pointSizeF() * 1.15)
    banner.message.setFont(font)
    return banner


def _paragraphs(texts: Sequence[str]) -> list[QLabel]:
    labels = [label(text) for text in texts]
    for one in labels:
        one.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    return labels
