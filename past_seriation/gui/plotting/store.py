"""The graph settings of the open project, with signals for the panels."""

from collections.abc import Mapping
from typing import Any

from PySide6.QtCore import QObject, Signal

from past_seriation.figures.settings import EVERY_FIGURE, WORDS, GraphSettings


class SettingsStore(QObject):
    """The graph settings of every figure, by the figure's family."""

    #: The user changed some, so the project needs saving.
    edited = Signal()
    #: They were edited or loaded.
    changed = Signal()

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._plain: dict[str, Any] = {}

    def load(self, plain: Mapping[str, Any]) -> None:
        self._plain = dict(plain)
        self.changed.emit()

    def plain(self) -> dict[str, Any]:
        return dict(self._plain)

    def of(self, family: str) -> GraphSettings:
        return GraphSettings.of(family, self._plain)

    def edit(self, family: str, settings: GraphSettings) -> None:
        self._change_to(self._plain | {family: settings.plain()})

    def edit_all(self, family: str, settings: GraphSettings) -> None:
        """Give every figure the look of this one. Each keeps its own words."""
        look = {name: value for name, value in settings.plain().items() if name not in WORDS}
        changed = {EVERY_FIGURE: look}
        for name in self._plain.keys() | {family}:
            own = (settings if name == family else self.of(name)).plain()
            if words := {key: own[key] for key in WORDS if key in own}:
                changed[name] = look | words
        self._change_to(changed)

    def _change_to(self, plain: dict[str, Any]) -> None:
        if plain != self._plain:
            self.load(plain)
            self.edited.emit()
