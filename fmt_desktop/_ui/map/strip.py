"""Buttons that float over the map."""

from collections.abc import Sequence

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QFrame, QGridLayout, QWidget

from fmt_desktop._ui import widgets

_BUTTON_PX = 30


class Strip(QFrame):
    def __init__(self, parent: QWidget, actions: Sequence[QAction]) -> None:
        super().__init__(parent)
        self.setProperty("role", "card")
        self.setCursor(Qt.CursorShape.ArrowCursor)
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(2, 2, 2, 2)
        self._grid.setSpacing(0)
        self._buttons = [widgets.tool_button(action) for action in actions]
        for button in self._buttons:
            button.setFixedSize(_BUTTON_PX, _BUTTON_PX)
            button.setIconSize(QSize(20, 20))
        self.arrange(10_000)

    def arrange(self, height: int) -> None:
        """In as few columns as fit."""
        columns = -(-len(self._buttons) // max(1, height // _BUTTON_PX))
        rows = -(-len(self._buttons) // columns)
        for number, button in enumerate(self._buttons):
            self._grid.removeWidget(button)
            self._grid.addWidget(button, number % rows, number // rows)
        self.setFixedSize(columns * _BUTTON_PX + 6, rows * _BUTTON_PX + 6)
