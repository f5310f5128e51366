"""A text box that lists what the typing may mean. The list lies over the form, so the keyboard never leaves the box."""

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QEvent, QPoint, Qt, Signal
from PySide6.QtGui import QFocusEvent, QKeyEvent, QKeySequence, QMouseEvent
from PySide6.QtWidgets import QLineEdit, QListWidget, QWidget

from fmt_desktop._drawing.ink import one_line
from fmt_desktop._ui.booking.suggestions import Suggestion

_Key = Qt.Key
_ROWS = 6


class SuggestingBox(QLineEdit):
    changed = Signal()
    """Its text or its value."""
    taken = Signal()
    """A suggestion has become its text."""

    def __init__(self, page: QWidget, name: str, suggest: Callable[[str], list[Suggestion]], placeholder: str = ""):
        super().__init__(maxLength=300, placeholderText=placeholder)
        self.setAccessibleName(name)
        self.value: Any = None
        """Of the suggestion that is marked, or was taken."""
        self.enter_goes_on = True
        """Enter in its list leads to the next box, instead of reaching the form."""
        self._page, self._suggest, self._suggestions = page, suggest, list[Suggestion]()
        self.list = QListWidget(page)
        self.list.setObjectName("suggestions")
        self.list.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.setUniformItemSizes(True)
        self.list.hide()
        self.list.clicked.connect(self._take)
        self.textEdited.connect(self._typed)

    def put(self, text: str = "", value: Any = None) -> None:
        self.list.hide()
        self.setText(text)
        self.setCursorPosition(0)
        self.value = value
        self.changed.emit()

    def read_again(self) -> None:
        """After a change in what its text can mean."""
        if self.text() and not self.list.isVisible():
            fitting = [one for one in self._suggest(self.text()) if one.fits]
            if fitting and all(one.value != self.value for one in fitting):
                self.put(fitting[0].text, fitting[0].value)
            elif not fitting and self.value is not None:
                self.put(self.text())

    def _typed(self, text: str) -> None:
        self._show_list(text)
        self._mark(0 if text.strip() and self._suggestions and self._suggestions[0].fits else -1)

    def _show_list(self, text: str) -> None:
        self._suggestions = self._suggest(text)
        self.list.clear()
        self.list.addItems([one_line(one.text + f"  ·  {one.note}" * bool(one.note)) for one in self._suggestions])
        corner = self.mapTo(self._page, QPoint(0, self.height()))
        height = min(_ROWS, self.list.count()) * self.list.sizeHintForRow(0) + 2 * self.list.frameWidth()
        self.list.setGeometry(corner.x(), corner.y(), self._page.width() - corner.x() - 8, height)
        self.list.setVisible(bool(self._suggestions))
        self.list.raise_()

    def _browse(self) -> None:
        """All that there is to choose from, at what it has now."""
        self._show_list("" if self.value is not None else self.text())
        self.list.setCurrentRow(next((n for n, one in enumerate(self._suggestions) if one.value == self.value), -1))

    def _mark(self, row: int) -> None:
        self.list.setCurrentRow(row)
        self.value = self._suggestions[row].value if row >= 0 else None
        self.changed.emit()

    def _take(self) -> None:
        if self.list.isVisible() and (row := self.list.currentRow()) >= 0:
            self.put(self._suggestions[row].text, self._suggestions[row].value)
            self.taken.emit()
        self.list.hide()

    def event(self, event: QEvent) -> bool:
        is_undo = isinstance(event, QKeyEvent) and event.matches(QKeySequence.StandardKey.Undo)
        if is_undo and event.type() == QEvent.Type.ShortcutOverride and not self.isUndoAvailable():
            return False  # with nothing typed, it is the last booking that is to be undone
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, is_open = event.key(), self.list.isVisible()
        if key in (_Key.Key_Down, _Key.Key_Up):
            if not is_open:
                self._browse()
            if self._suggestions and (is_open or self.list.currentRow() < 0):
                row = self.list.currentRow() + (1 if key == _Key.Key_Down else -1)
                self._mark(min(max(row, 0), len(self._suggestions) - 1))
        elif key == _Key.Key_Escape and is_open:
            self._take()
        elif key in (_Key.Key_Return, _Key.Key_Enter) and is_open and self.enter_goes_on:
            self._take()
            if self.hasFocus():
                self.focusNextChild()
        elif key in (_Key.Key_Return, _Key.Key_Enter):
            self._take()
            event.ignore()
        else:
            super().keyPressEvent(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        super().mousePressEvent(event)
        if not self.list.isVisible():
            self.selectAll()
            self._browse()

    def focusOutEvent(self, event: QFocusEvent) -> None:
        self._take()
        super().focusOutEvent(event)
