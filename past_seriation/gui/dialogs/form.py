"""The frame of a dialog that asks for a few things."""

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFormLayout, QWidget

from past_seriation.gui.controls import down, label, tip
from past_seriation.gui.wording import worded


class FormDialog(QDialog):
    """A sentence, a form and buttons. Without `verb` there is only Close."""

    def __init__(self, parent: QWidget, title: str, lead: str, verb: str = "") -> None:
        super().__init__(parent)
        self.setWindowTitle(worded(self, title))
        self.setMinimumWidth(440)
        self.form = QFormLayout()
        self.form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        kind = QDialogButtonBox.StandardButton
        self.buttons = QDialogButtonBox(kind.Ok | kind.Cancel if verb else kind.Close)
        if verb:
            self.ok = self.buttons.button(kind.Ok)
            self.ok.setText(verb)
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)
        self._column = down(label(worded(self, lead)), self.form, margin=14, spacing=12)
        self.setLayout(self._column)

    def setVisible(self, visible: bool) -> None:
        """The buttons join last, so that the focus starts in the first field."""
        if visible and self.buttons.parent() is None:
            self._column.addWidget(self.buttons)
        super().setVisible(visible)

    def add(self, name: str, field: QWidget, hint: str = "") -> None:
        field.setToolTip(tip(worded(self, hint)))
        self.form.addRow(worded(self, name), field)

    def confirmed(self) -> bool:
        """Show the dialog once. Its fields can be read until the event loop next runs."""
        accepted = bool(self.exec())
        self.deleteLater()
        return accepted
