"""Making a table whose true order is known."""

import inspect
from typing import Any

from PySide6.QtWidgets import QSpinBox, QWidget

from past_seriation.data.finds.simulate import TRUE_RANK, simulate
from past_seriation.data.sheet.sheet import Sheet
from past_seriation.gui.dialogs.form import FormDialog
from past_seriation.gui.dialogs.messages import reporting
from past_seriation.gui.dialogs.waiting import wait_for
from past_seriation.gui.fields import DecimalBox


class SimulationDialog(FormDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(
            parent,
            "Simulate data",
            "Make a shuffled table with a known order, to see how well a model finds it. "
            f"Compare the run with the column “{TRUE_RANK}”.",
            "Simulate",
        )
        self.sheet: Sheet | None = None
        self.boxes: dict[str, QSpinBox | DecimalBox] = {}
        defaults = inspect.signature(simulate).parameters
        for name, box, hint in (
            ("sites", QSpinBox(minimum=2, maximum=20_000), "The number of rows."),
            ("taxa", QSpinBox(minimum=2, maximum=10_000), "The number of columns."),
            (
                "false_one_rate",
                DecimalBox(0, 1, 0.001),
                "The chance that a taxon is recorded at a site outside its lifetime.",
            ),
            (
                "false_zero_rate",
                DecimalBox(0, 1, 0.05),
                "The chance that a living taxon is not found at a site.",
            ),
            ("hard_sites", QSpinBox(maximum=20_000), "How many sites get a Hard order."),
            (
                "unevenness",
                DecimalBox(0, 10, 0.25),
                "How sites differ in effort, and taxa in commonness. 0 is even, 1 very uneven.",
            ),
            ("seed", QSpinBox(maximum=2**31 - 1), "The same seed gives the same table."),
        ):
            box.setValue(defaults[name].default)
            self.add(name.replace("false_", "false-").replace("_", " ").capitalize(), box, hint)
            self.boxes[name] = box

    def accept(self) -> None:
        values: dict[str, Any] = {name: box.value() for name, box in self.boxes.items()}
        with reporting(self, "Cannot simulate"):
            self.sheet = wait_for(self, "Simulating…", lambda *_: simulate(**values))
            super().accept()
