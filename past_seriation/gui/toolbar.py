"""The toolbar: Open, Save, Run, Stop and Export."""

from collections.abc import Mapping

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction, QColor, QIcon, QPainter
from PySide6.QtWidgets import QMainWindow, QMenu, QStyle, QToolBar, QToolButton

from past_seriation.gui.controls import fill_menu
from past_seriation.gui.theme import NOTE

_Icon = QStyle.StandardPixmap
_BUTTONS = {
    "open": ("Open", _Icon.SP_DialogOpenButton),
    "save": ("Save", _Icon.SP_DialogSaveButton),
    "run": ("Run", _Icon.SP_MediaPlay),
    "stop": ("Stop", _Icon.SP_MediaStop),
}
_EXPORTS = ("report", "figures", "workbook", "methods")


def add_toolbar(window: QMainWindow, actions: Mapping[str, QAction]) -> QToolBar:
    bar = window.addToolBar("Toolbar")
    bar.setObjectName("toolbar")
    bar.setMovable(False)
    bar.setIconSize(QSize(16, 16))
    bar.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
    for key, (text, icon) in _BUTTONS.items():
        if key == "run":
            bar.addSeparator()
        picture = window.style().standardIcon(icon)
        actions[key].setIcon(_tinted(picture) if key in ("run", "stop") else picture)
        actions[key].setIconText(text)
        actions[key].setIconVisibleInMenu(False)
        bar.addAction(actions[key])
    bar.addSeparator()
    export = QToolButton(popupMode=QToolButton.ToolButtonPopupMode.InstantPopup)
    export.setText("Export ")
    export.setMenu(fill_menu(QMenu(export), (actions[key] for key in _EXPORTS if key in actions)))
    export.setEnabled(actions["workbook"].isEnabled())
    actions["workbook"].enabledChanged.connect(export.setEnabled)
    bar.addWidget(export)
    return bar


def _tinted(icon: QIcon) -> QIcon:
    """Qt's own is black, and would vanish in the dark theme."""
    picture = icon.pixmap(32)
    with QPainter(picture) as painter:
        painter.setCompositionMode(QPainter.CompositionMode.CompositionMode_SourceIn)
        painter.fillRect(picture.rect(), QColor(NOTE))
    return QIcon(picture)
