"""The main window: it makes the parts and joins them up."""

from pathlib import Path

from PySide6.QtCore import QByteArray, QSettings, Qt, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QIcon
from PySide6.QtWidgets import QAbstractSpinBox, QMainWindow, QStackedWidget

from past_seriation import resources
from past_seriation.gui.controls import check_box_for, label
from past_seriation.gui.dialogs.messages import CANCEL, ask, show_error
from past_seriation.gui.docks import SETTINGS, Docks
from past_seriation.gui.files.opening import Opener
from past_seriation.gui.files.recovery import Recovery
from past_seriation.gui.files.saving import Saver
from past_seriation.gui.files.welcome import WelcomePage
from past_seriation.gui.menus import Menus, Targets
from past_seriation.gui.results.commands import ResultCommands
from past_seriation.gui.results.presenter import Presenter
from past_seriation.gui.running.checker import Checker
from past_seriation.gui.running.panel import RunPanel
from past_seriation.gui.running.runner import RunControl
from past_seriation.gui.selection import Selection
from past_seriation.gui.session import Session
from past_seriation.gui.sheet.pane import SheetPane
from past_seriation.gui.stratigraphy import StratigraphyCommands
from past_seriation.gui.toolbar import add_toolbar
from past_seriation.gui.wording import use_vocabulary
from past_seriation.methods.common_options import WORDS

_MESSAGE_MS = 10_000
#: On a screen no wider than this, the window needs all of it.
_SMALL_SCREEN = 1500


class MainWindow(QMainWindow):
    def __init__(self, recovery_folder: Path) -> None:
        super().__init__()
        self.session = session = Session(self)
        self.checker, self.runner = Checker(session), RunControl(session)
        self.selection = Selection(self)
        self.recovery, self.saver = Recovery(session, recovery_folder), Saver(self, session)
        self.opener = Opener(self, session, self._may_discard)
        self.presenter = Presenter(session, self.checker, self.runner, self.selection)
        self.results = ResultCommands(self, session, self.presenter)
        self.stratigraphy = StratigraphyCommands(self, session, self.runner, self.presenter)
        self.sheet = SheetPane(session, self.checker, self.selection)
        self.welcome, self._centre = WelcomePage(self.opener), QStackedWidget()
        self._centre.addWidget(self.welcome)
        self.setCentralWidget(self._centre)
        self.sheet.setParent(self._centre)
        self.sheet.hide()
        self.menus = Menus(
            self,
            Targets(
                session=session,
                runner=self.runner,
                opener=self.opener,
                saver=self.saver,
                sheet=self.sheet,
                presenter=self.presenter,
                results=self.results,
                stratigraphy=self.stratigraphy,
                has_document=lambda: self.has_document,
                finish_typing=self.finish_typing,
            ),
        )
        self.presenter.actions.update(self.menus.actions)
        self.panel = RunPanel(session, self.checker, self.runner, self.menus.actions)
        self._place()
        self.docks = Docks(self, {SETTINGS: self.panel, **self.presenter.topics})
        self.menus.add_view_and_help(self.docks)
        self.toolbar = add_toolbar(self, self.menus.actions)
        self._showing = label(faint=True, wrap=False)
        self.statusBar().addPermanentWidget(self._showing)
        self.statusBar().addPermanentWidget(check_box_for(self.menus.actions["squares"]))
        self.setWindowIcon(QIcon(str(resources.ICON)))
        self.setAcceptDrops(True)
        self._connect()
        self._follow()

    @property
    def has_document(self) -> bool:
        return self._centre.currentWidget() is self.sheet

    def say(self, text: str) -> None:
        self.statusBar().showMessage(text, _MESSAGE_MS)

    def finish_typing(self) -> None:
        """Take in a cell or a setting that is still being typed."""
        self.sheet.view.commit_typing()
        if isinstance(box := self.focusWidget(), QAbstractSpinBox):
            box.interpretText()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        paths = [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]
        event.acceptProposedAction()
        # Later, so that the program that it was dragged from need not wait for our dialogs.
        QTimer.singleShot(0, self, lambda: self.opener.open_together(paths))

    def closeEvent(self, event: QCloseEvent) -> None:
        if not self._may_discard():
            event.ignore()
            return
        self.runner.abandon()
        self.recovery.close()
        self.docks.save()
        QSettings().setValue("layout/geometry", self.saveGeometry())
        super().closeEvent(event)

    def _connect(self) -> None:
        self.session.replaced.connect(self._show_sheet)
        self.session.changed.connect(self._follow)
        self.presenter.changed.connect(self._offer_docks)
        self.presenter.wanted.connect(self.docks.bring_forward)
        self.runner.failed.connect(self._show_failure)
        for signal in (self.saver.saved, self.results.done, self.recovery.failed, self.runner.said):
            signal.connect(self.say)
        self.stratigraphy.said.connect(self.say)
        building = self.sheet.menus.building
        self.opener.more_opened.connect(building.add_rows)
        self.selection.leaving_out.connect(building.leave_out)
        building.said.connect(self.say)

    def _place(self) -> None:
        geometry = QSettings().value("layout/geometry")
        if not (isinstance(geometry, QByteArray) and self.restoreGeometry(geometry)):
            room = self.screen().availableSize()
            self.resize(room * 0.9)
            if room.width() <= _SMALL_SCREEN:
                self.setWindowState(Qt.WindowState.WindowMaximized)

    def _show_sheet(self) -> None:
        if not self.has_document:
            self._centre.removeWidget(self.welcome)
            self._centre.addWidget(self.sheet)
        self._offer_docks()
        self._follow()
        self.sheet.view.setFocus()

    def _offer_docks(self) -> None:
        self.docks.offer({SETTINGS, *self.presenter.offered} if self.has_document else ())
        self.menus.update()

    def _follow(self) -> None:
        document, run = self.session.document, self.session.shown
        name = f"{document.name}{' *' * document.is_modified} – " if self.has_document else ""
        self.setWindowTitle(f"{name}past-seriation")
        self.docks.reword(self.session.settings.worded)
        use_vocabulary(self, self.session.settings.value(WORDS.name))
        self._showing.setText(f"Results: {run.name[:60]}  " if run else "")

    def _show_failure(self, error: Exception) -> None:
        show_error(self, error, "Cannot run")

    def _may_discard(self) -> bool:
        self.finish_typing()
        question = "A run is still going on. Stop it, and lose its draws?"
        if self.runner.busy and ask(self, "Stop the run", question, "Stop it", CANCEL) == CANCEL:
            return False
        return self.saver.may_discard()
