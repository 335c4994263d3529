"""The user's words for sites and taxa, in the window's menus, sheet and dialogs."""

from PySide6.QtCore import QObject
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QWidget

from past_seriation.words import reworded

_VOCABULARY, _OWN_WORDS = "vocabulary", "own words"


def worded(within: QObject | None, text: str) -> str:
    """The program's own text, in the words of the window that this object belongs to."""
    while within is not None and not within.property(_VOCABULARY):
        within = within.parent()
    return text if within is None else reworded(text, within.property(_VOCABULARY))


def use_vocabulary(window: QWidget, vocabulary: str) -> None:
    if vocabulary == window.property(_VOCABULARY):
        return
    window.setProperty(_VOCABULARY, vocabulary)
    for entry in window.findChildren(QAction):
        own = entry.property(_OWN_WORDS) or [entry.text(), entry.statusTip()]
        # Only those that differ are remembered, since the others may change their text.
        if (new := [reworded(text, vocabulary) for text in own]) != own or entry.property(
            _OWN_WORDS
        ):
            entry.setProperty(_OWN_WORDS, own)
            entry.setText(new[0])
            entry.setStatusTip(new[1])
    window.update()
