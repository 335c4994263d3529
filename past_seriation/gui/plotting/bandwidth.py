"""The slider that says how near two orders must be to count as one mode."""

import math

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QSlider, QToolButton, QWidget

from past_seriation.data.names import counted
from past_seriation.gui.controls import across, label, tip
from past_seriation.posterior.rivals.modes import Modes

_STEPS = 100


class BandwidthSlider(QWidget):
    moved = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._ends, self._default = (1.0, 2.0), 1.0
        self.slider = QSlider(Qt.Orientation.Horizontal)
        self.slider.setRange(0, _STEPS)
        self.slider.setAccessibleName("Bandwidth")
        self.slider.valueChanged.connect(self.moved)
        self.back = QToolButton(autoRaise=True)
        self.back.setText("Default")
        self.back.clicked.connect(lambda: self.slider.setValue(self._default_step))
        self._value = label(wrap=False)
        self._value.setMinimumWidth(self.fontMetrics().horizontalAdvance("0.00 places: 00 modes"))
        self.setLayout(across(label("Bandwidth", wrap=False), self.slider, self._value, self.back))
        self.setToolTip(
            tip(
                "Two orders count as neighbours if their sites differ by no more than this many "
                "places on average. A small bandwidth shows many modes, and a large one few."
            )
        )

    @property
    def bandwidth(self) -> float | None:
        """None at the default."""
        if self.slider.value() == self._default_step:
            return None
        low, high = self._ends
        return float(f"{low * (high / low) ** (self.slider.value() / _STEPS):.3g}")

    def offer(self, ends: tuple[float, float], default: float) -> None:
        self._ends, self._default = ends, default
        self.slider.blockSignals(True)
        self.slider.setValue(self._default_step)
        self.slider.blockSignals(False)

    def show_modes(self, modes: Modes) -> None:
        self._value.setText(f"{modes.bandwidth:.3g} places: {counted(len(modes.modes), 'mode')}")
        self.back.setEnabled(self.bandwidth is not None)

    @property
    def _default_step(self) -> int:
        low, high = self._ends
        return round(_STEPS * math.log(self._default / low) / math.log(high / low))
