"""The picked site and taxon, which every figure, table and the sheet highlight."""

from PySide6.QtCore import QObject, Signal


class Selection(QObject):
    changed = Signal()
    #: The user wants this name out of the next run; and whether it is a site's.
    leaving_out = Signal(str, bool)

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.site: str | None = None
        self.taxon: str | None = None

    def pick(self, site: str | None = None, taxon: str | None = None) -> None:
        """By name. A cell of a matrix picks both, and no name clears the selection."""
        if (site, taxon) != (self.site, self.taxon):
            self.site, self.taxon = site, taxon
            self.changed.emit()
