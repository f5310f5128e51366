"""Rows behind a table view. It sorts and filters them itself: Qt's proxy would call into Python for every cell."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QObject, QPersistentModelIndex, Qt, QTimer, Signal
from PySide6.QtGui import QColor

from fmt_desktop._drawing.ink import LEFT, RIGHT, one_line
from fmt_desktop._tables.results.columns import Column
from fmt_desktop._ui import widgets

Index = QModelIndex | QPersistentModelIndex
_Role, _Flag = Qt.ItemDataRole, Qt.ItemFlag
_ROWS_READ_AT_ONCE = 500
_ROOT = QModelIndex()
_PLAIN = _Flag.ItemIsEnabled | _Flag.ItemIsSelectable
# Plain numbers: Qt's enums are slow to compare.
_DISPLAY, _EDIT, _TIP, _ALIGN, _CHECK = (
    role.value
    for role in (_Role.DisplayRole, _Role.EditRole, _Role.ToolTipRole, _Role.TextAlignmentRole, _Role.CheckStateRole)
)


@dataclass(frozen=True)
class Field(Column):
    """A column that can be edited."""

    name: str = ""
    parse: Callable[[str], Any] = str
    """Raises ValueError with the cause."""
    is_switch: bool = False
    choices: Callable[[Any], dict[str, Any]] | None = None
    """For a row, the values to choose from by their texts."""
    suggestions: Callable[[Any], Sequence[str]] | None = None
    """For a row, texts to choose from instead of typing."""


class TableModel(QAbstractTableModel):
    edited = Signal(object, object, object)
    """The row, the field, and what was typed or chosen."""
    rearranged = Signal()

    def __init__(self, parent: QObject, columns: Sequence[Column]) -> None:
        super().__init__(parent)
        self.columns = columns
        self.all_rows: Sequence[Any] = ()
        self.rows: list[Any] = []
        self.ink: Callable[[Any], str | None] = lambda _: None
        self.note: Callable[[Any], str | None] = lambda _: None
        self.swatch: tuple[int, Callable[[Any], QColor | None]] | None = None
        self._words: list[str] = []
        self._texts: list[str] = []
        """Of the first of `all_rows`, for the filter."""
        self._read_on = QTimer(self, singleShot=True, interval=0)
        self._read_on.timeout.connect(self._filter_when_read)
        self._order: tuple[int, bool] | None = None

    def show(self, rows: Sequence[Any]) -> None:
        self.all_rows, self._texts = rows, []
        self._arrange()

    def _arrange(self) -> None:
        self._read_on.stop()
        shown = list(self.all_rows)
        if self._words:
            self._read(len(shown))
            shown = [row for row, text in zip(shown, self._texts, strict=True) if all(w in text for w in self._words)]
        if self._order is not None:
            value, descending = self.columns[self._order[0]].value, self._order[1]
            pairs = [(value(row), row) for row in shown]
            filled = sorted((p for p in pairs if p[0] is not None), key=lambda p: _natural(p[0]), reverse=descending)
            shown = [row for _, row in filled] + [row for own, row in pairs if own is None]
        if shown and len(shown) == len(self.rows):  # keeps the current cell, so that Tab goes on from it
            self.rows = shown
            self.dataChanged.emit(self.index(0, 0), self.index(len(shown) - 1, len(self.columns) - 1))
            self.headerDataChanged.emit(Qt.Orientation.Vertical, 0, len(shown) - 1)
        else:
            self.beginResetModel()
            self.rows = shown
            self.endResetModel()
        self.rearranged.emit()

    def filter(self, text: str) -> None:
        if (words := text.casefold().split()) != self._words:
            self._words, self._texts = words, self._texts if self._words else []
            self._filter_when_read()

    def _filter_when_read(self) -> None:
        """A long table is read over several turns, so that typing goes on."""
        if self._words:
            self._read(_ROWS_READ_AT_ONCE)
        if self._words and len(self._texts) < len(self.all_rows):
            self._read_on.start()
        else:
            self._arrange()

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        self._order = None if column < 0 else (column, order == Qt.SortOrder.DescendingOrder)
        self._arrange()

    def _read(self, count: int) -> None:
        columns, first = [column for column in self.columns if not is_switch(column)], len(self._texts)
        for row in self.all_rows[first : first + count]:
            self._texts.append(" ".join(column.text(row) for column in columns).casefold())

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.rows)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return len(self.columns)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _DISPLAY) -> Any:
        if orientation == Qt.Orientation.Vertical:
            return one_line(self.columns[0].text(self.rows[section])) if role == _DISPLAY else None
        column = self.columns[section]
        return {_DISPLAY: column.title, _TIP: column.tip or None, _ALIGN: alignment(column)}.get(role)

    def flags(self, index: Index) -> Qt.ItemFlag:
        column = self.columns[index.column()]
        if not isinstance(column, Field):
            return _PLAIN
        return _PLAIN | (_Flag.ItemIsUserCheckable if column.is_switch else _Flag.ItemIsEditable)

    def data(self, index: Index, role: int = _DISPLAY) -> Any:
        if role not in (_DISPLAY, _EDIT, _TIP, _CHECK):
            return None
        row, column = self.rows[index.row()], self.columns[index.column()]
        if role in (_DISPLAY, _EDIT):
            return None if is_switch(column) else one_line(column.text(row))
        if role == _CHECK and is_switch(column):
            return Qt.CheckState.Checked if column.value(row) else Qt.CheckState.Unchecked
        if role == _TIP:
            text = self.note(row) or column.text(row)
            return widgets.tooltip(text) if len(text) > 14 else None
        return None

    def setData(self, index: Index, value: Any, role: int = _EDIT) -> bool:
        row, column = self.rows[index.row()], self.columns[index.column()]
        if role == _CHECK:
            self.edited.emit(row, column, Qt.CheckState(value) == Qt.CheckState.Checked)
        elif (isinstance(column, Field) and column.choices) or value != one_line(column.text(row)):
            self.edited.emit(row, column, value)
        return True


def is_switch(column: Column) -> bool:
    return isinstance(column, Field) and column.is_switch


def alignment(column: Column) -> Qt.AlignmentFlag:
    return RIGHT if column.form.is_number else LEFT


def _natural(value: Any) -> Any:
    """V2 comes before V10."""
    return re.sub(r"\d+", lambda digits: digits[0].zfill(12), value.casefold()) if isinstance(value, str) else value
