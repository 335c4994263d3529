"""The pages in plain words: the summary, and whether the chains agree."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QGuiApplication, QPalette
from PySide6.QtWidgets import QLabel, QWidget

from past_seriation.concerns import Remedy
from past_seriation.data.names import counted
from past_seriation.gui.banner import Banner
from past_seriation.gui.controls import across, boxed, button, button_for, down, label, scrolling
from past_seriation.gui.theme import CAUTION, GOOD, NOTE
from past_seriation.posterior.convergence import Convergence
from past_seriation.report.summary import Summary

_TRUST_COLOURS = {"good": GOOD, "doubtful": CAUTION, "none": NOTE}
_OUTPUTS = {"workbook": "Save .xlsx…", "figures": "Figures…", "methods": "Methods…"}


def summary_page(
    summary: Summary, converged: bool, actions: dict[str, QAction], act_on: Callable[[Remedy], None]
) -> QWidget:
    notice = f" See {counted(len(summary.warnings), 'warning')} below." if summary.warnings else ""
    parts: list[QWidget] = [_headline(summary.headline + notice, _TRUST_COLOURS[summary.trust])]
    if not converged:
        parts.append(boxed(across(button_for(actions["continue"], "Continue the run"), None)))
    for offer in summary.offers:
        assert offer.remedy is not None
        parts.append(Banner(f"{offer.brief.capitalize()}.", colour=NOTE))
        parts.append(boxed(across(button(offer.remedy.label, partial(act_on, offer.remedy)), None)))
    parts += _paragraphs(summary.paragraphs)
    parts += [Banner(warning) for warning in summary.warnings]
    text = boxed(down(*parts, None, margin=14, spacing=12))
    text.setBackgroundRole(QPalette.ColorRole.Base)
    text.setAutoFillBackground(True)
    copy = button("Copy", lambda: QGuiApplication.clipboard().setText(summary.text()))
    outputs = [button_for(actions[key], title) for key, title in _OUTPUTS.items()]
    for one in (*outputs, copy):
        one.setMinimumWidth(one.fontMetrics().horizontalAdvance(one.text()) + 10)
    buttons = across(*outputs, None, copy, margin=4, spacing=3)
    return boxed(down(scrolling(text), buttons, spacing=0))


def convergence_page(check: Convergence, table: QWidget, extend: QAction) -> QWidget:
    verdict = _headline(check.verdict, GOOD if check.converged and not check.has_rival else CAUTION)
    advice = across(*_paragraphs([check.advice]), button_for(extend, "Continue the run"))
    advice.setStretch(0, 1)
    words = down(verdict, *_paragraphs(check.reasons), advice, margin=8, spacing=10)
    table.setMinimumHeight(14 * table.fontMetrics().lineSpacing())
    layout = down(words, table, spacing=0)
    layout.setStretchFactor(table, 1)
    return scrolling(boxed(layout))


def _headline(text: str, colour: str) -> Banner:
    banner = Banner(text, colour=colour)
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
