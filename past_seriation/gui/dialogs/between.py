"""The probability that one site lies between two others."""

from PySide6.QtWidgets import QWidget

from past_seriation.gui.controls import heading, label
from past_seriation.gui.dialogs.form import FormDialog
from past_seriation.gui.fields import name_box
from past_seriation.gui.wording import worded
from past_seriation.posterior.order.ranks import between, site_order
from past_seriation.posterior.ordering import Ordering


class BetweenDialog(FormDialog):
    def __init__(self, parent: QWidget, ordering: Ordering, site: str | None = None) -> None:
        super().__init__(
            parent,
            "Between two sites",
            "How likely is it that a site lies between two others, whichever way time runs?",
        )
        self._ordering = ordering
        self._places = {name: at for at, name in enumerate(ordering.items.names)}
        names = [ordering.items.names[at] for at in site_order(ordering)]
        self.boxes = [name_box(names, worded(self, "Type or choose a site")) for _ in range(3)]
        self.answer, self._basis = heading(scale=1.3), label(faint=True)
        for title, box in zip(("Site", "Between", "And"), self.boxes, strict=True):
            self.add(title, box)
            box.currentTextChanged.connect(self._work_out)
        self.form.addRow(self.answer)
        self.form.addRow(self._basis)
        self.boxes[0].setCurrentText(site or "")
        self._work_out()

    def _work_out(self) -> None:
        names = [box.currentText() for box in self.boxes]
        if len(self._places.keys() & names) < len(names):
            self.answer.setText("Probability: –")
            self._basis.setText(worded(self, "Choose three different sites of this run."))
            return
        middle, first, last = (self._places[name] for name in names)
        chains, draws, _ = self._ordering.draws.rank.shape
        self.answer.setText(f"Probability: {between(self._ordering, first, middle, last):.3f}")
        self._basis.setText(f"The share of the run's {chains * draws:,} orders in which it does.")
