"""The buttons at the right of the toolbar."""

from collections.abc import Sequence

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction, QResizeEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from fmt_desktop._ui import widgets

_ICON_PX, _BUTTON_PX, _GAP_PX = 20, 32, 3


class ActionStrip(QWidget):
    """Short of room, buttons give up their icons and then their words, so that none disappears."""

    def __init__(self, actions: Sequence[QAction]) -> None:
        super().__init__()
        self._buttons = [widgets.tool_button(action, with_text=True) for action in actions]
        for button in self._buttons:
            button.setIconSize(QSize(_ICON_PX, _ICON_PX))
        self.setLayout(widgets.row(None, *self._buttons, spacing=_GAP_PX))
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)

    def minimumSizeHint(self) -> QSize:
        return QSize(len(self._buttons) * (_BUTTON_PX + _GAP_PX), _BUTTON_PX)

    sizeHint = minimumSizeHint

    def resizeEvent(self, event: QResizeEvent) -> None:
        looks = Qt.ToolButtonStyle
        for look in (looks.ToolButtonTextBesideIcon, looks.ToolButtonTextOnly, looks.ToolButtonIconOnly):
            for button in self._buttons:
                button.setToolButtonStyle(look)
            if sum(button.sizeHint().width() + _GAP_PX for button in self._buttons) <= self.width():
                break
