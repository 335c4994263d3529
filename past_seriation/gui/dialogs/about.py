"""What the program is, and what to cite."""

from PySide6.QtWidgets import QWidget

from past_seriation.gui.dialogs.messages import TextDialog
from past_seriation.methods import methods
from past_seriation.methods.citations import COMMON
from past_seriation.version import VERSION


def show_about(parent: QWidget) -> None:
    cited = (citation for method in methods().values() for citation in method.citations)
    TextDialog(
        parent,
        f"past-seriation {VERSION}",
        "Puts fossil sites or graves in time order, and says how sure that order is. It is free "
        "software under the MIT licence, and is not a part of PAST. It uses Qt, under the LGPL.\n\n"
        "Cite the program with its version, and the papers behind the method that you used. "
        "Results > Methods picks the right ones for a run.",
        sorted({citation.reference for citation in (*COMMON, *cited)}),
    ).open()
