"""The names over the columns, each with its role and an arrow that changes it."""

from PySide6.QtCore import QPoint, QRect, Qt, Signal
from PySide6.QtGui import QMouseEvent, QPainter
from PySide6.QtWidgets import QWidget

from past_seriation.data.sheet.sheet import Column, Role
from past_seriation.gui.sheet.headers import CENTRE, LEFT, NameHeader
from past_seriation.gui.sheet.looks import ROLE_HINTS, role_caption
from past_seriation.gui.wording import worded

_TICK_WIDTH, _ARROW_WIDTH, _LINE = 19, 14, 18


class ColumnHeader(NameHeader):
    #: The role under a name was clicked, and its menu should open at this point.
    role_asked = Signal(QPoint)

    def __init__(self, parent: QWidget) -> None:
        super().__init__(Qt.Orientation.Horizontal, parent)
        #: Whether the names of taxa run upwards, to fit narrow columns.
        self.upright = False

    def tick_centre(self, section: int) -> QPoint:
        rect = self.section_rect(section)
        x = rect.center().x() if self._is_upright(section) else rect.left() + 10
        return QPoint(x, rect.bottom() - 9)

    def role_rect(self, section: int) -> QRect:
        """Where a click opens the menu of roles."""
        if not 0 <= section < len(self.items) or self._is_upright(section):
            return QRect()
        rect = self.section_rect(section)
        left = rect.left() + (_TICK_WIDTH if self._has_tick(section) else 5)
        caption = self.fontMetrics().horizontalAdvance(self._caption(section, rect.right() - left))
        return QRect(left, rect.bottom() - _LINE, caption + _ARROW_WIDTH, _LINE)

    def paint_name(self, painter: QPainter, rect: QRect, section: int) -> None:
        name = self._column(section).name
        if self._is_upright(section):
            painter.translate(rect.left(), rect.bottom() - 19)
            painter.rotate(-90)
            self.write(painter, QRect(0, 0, rect.height() - 22, rect.width()), name, LEFT)
            painter.resetTransform()
            return
        self.write(
            painter, QRect(rect.left() + 2, rect.bottom() - 38, rect.width() - 4, 22), name, CENTRE
        )
        faint, role = self.palette().placeholderText().color(), self.role_rect(section)
        painter.setPen(faint)
        painter.drawText(role, LEFT, self._caption(section, rect.right() - role.left()))
        if self._is_editable():
            tip = QPoint(role.right() - 6, role.center().y() + 3)
            painter.save()
            painter.setBrush(faint)
            painter.drawPolygon([tip, tip + QPoint(-3, -3), tip + QPoint(3, -3)])
            painter.restore()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        point = event.position().toPoint()
        is_left = event.button() == Qt.MouseButton.LeftButton and not event.modifiers()
        if is_left and self._on_role(point) and not self._is_resizing():
            self.role_asked.emit(self.role_rect(self.logicalIndexAt(point)).bottomLeft())
        else:
            super().mousePressEvent(event)

    def _on_role(self, point: QPoint) -> bool:
        return self._is_editable() and self.role_rect(self.logicalIndexAt(point)).contains(point)

    def _describe(self, section: int, point: QPoint) -> str:
        if self._on_role(point):
            hint = worded(self, ROLE_HINTS[self._column(section).role])
            return f"{hint}\nClick to change the role."
        return super()._describe(section, point)

    def _has_tick(self, section: int) -> bool:
        """A text column is left out whatever its tick, which only a preview has a use for."""
        if not super()._has_tick(section):
            return False
        return self._column(section).role is not Role.TEXT or not self._is_editable()

    def _caption(self, section: int, room: int) -> str:
        caption = worded(self, role_caption(self._column(section)))
        return (
            caption if self.fontMetrics().horizontalAdvance(caption) + _ARROW_WIDTH <= room else ""
        )

    def _is_upright(self, section: int) -> bool:
        return self.upright and self._column(section).role is Role.TAXON

    def _column(self, section: int) -> Column:
        column = self.items[section]
        assert isinstance(column, Column)
        return column
