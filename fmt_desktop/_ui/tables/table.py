"""A table that sorts and filters, and can share the map's selection."""

from collections.abc import Callable, Sequence
from itertools import groupby
from typing import Any

from PySide6.QtCore import QAbstractItemModel, QItemSelection, QItemSelectionModel, QPoint, Qt, QTimer, Signal
from PySide6.QtGui import QKeyEvent, QKeySequence, QPainter, QPaintEvent, QPalette, QResizeEvent, QShowEvent
from PySide6.QtWidgets import QApplication, QComboBox, QLineEdit, QStyledItemDelegate, QTableView, QWidget

from fmt_desktop._scenario.model import Ref
from fmt_desktop._tables.files.writing import tab_separated
from fmt_desktop._tables.results.columns import Column
from fmt_desktop._ui.document import Document
from fmt_desktop._ui.tables.model import Field, Index, TableModel
from fmt_desktop._ui.tables.painting import paint_cells
from fmt_desktop._ui.tables.widths import fitted, needed

_SWATCH_PX = 16
_CHOICE_PX = 215


class Table(QTableView):
    menu_asked = Signal(QPoint)
    shown = Signal()

    def __init__(self, name: str, columns: Sequence[Column], empty_text: str = "") -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.source = TableModel(self, columns)
        self.empty_text = empty_text
        self._pending: Callable[[], Sequence[Any]] | None = None
        self.in_view = 0
        """So many of the first columns are cut short, within reason, rather than pushed out of view."""
        self._measured: int | None = None
        self._needs: list[int] = []
        self._dragged: dict[int, int] = {}
        self._fitted_px = 0
        self.setModel(self.source)
        self.setItemDelegate(_Delegate(self))
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.setTabKeyNavigation(False)  # or the keyboard could never leave
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.verticalHeader().hide()
        self.verticalHeader().setFixedWidth(52)
        self.verticalHeader().setSectionResizeMode(self.verticalHeader().ResizeMode.Fixed)
        # Scrolled sideways, a row still shows whose it is.
        self.horizontalScrollBar().valueChanged.connect(lambda x: self.verticalHeader().setVisible(x > 20))
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)
        header = self.horizontalHeader()
        header.setHighlightSections(False)
        header.setStretchLastSection(True)
        header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        header.setSortIndicatorClearable(True)
        header.sectionResized.connect(self._note_drag)
        self.setSortingEnabled(True)
        for each in (header, self.verticalHeader()):  # or painting them would ask about every selected cell
            each.setSelectionModel(QItemSelectionModel(self.source, self))
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.customContextMenuRequested.connect(lambda at: self.menu_asked.emit(self.viewport().mapToGlobal(at)))

    def fill(self, rows: Callable[[], Sequence[Any]], *, resize: bool = False) -> None:
        """A hidden table waits until it is shown."""
        self._pending, self._measured = rows, None if resize else self._measured
        if self.isVisible():
            self._fill_now()

    def begin_editing(self, row: Any, title: str) -> None:
        if row in self.source.rows:
            column = [column.title for column in self.source.columns].index(title)
            index = self.source.index(self.source.rows.index(row), column)
            self.selectionModel().setCurrentIndex(index, QItemSelectionModel.SelectionFlag.NoUpdate)
            self.setFocus()
            self.edit(index)

    def _fill_now(self) -> None:
        pending, self._pending = self._pending, None
        if pending is not None:
            self.source.show(rows := pending())
            if self._measured != len(rows):
                self._measure(rows)

    def _measure(self, rows: Sequence[Any]) -> None:
        advance, swatch = self.fontMetrics().horizontalAdvance, self.source.swatch
        self._measured, self._needs = len(rows), [needed(column, rows, advance) for column in self.source.columns]
        if swatch is not None:
            self._needs[swatch[0]] += _SWATCH_PX
        self._fit()

    def _fit(self) -> None:
        """Columns that were dragged to a width keep it."""
        has_bar = (len(self.source.rows) + 2) * self.verticalHeader().defaultSectionSize() > self.height()
        room = self.width() - has_bar * self.verticalScrollBar().sizeHint().width()
        needs = [0 if self.isColumnHidden(number) else need for number, need in enumerate(self._needs)]
        widths = fitted(needs, room, self.in_view, last_stretches=not self.source.columns[-1].form.is_number)
        for number, width in enumerate(widths):
            self.setColumnWidth(number, self._dragged.get(number, width))

    def _note_drag(self, number: int, _: int, width: int) -> None:
        is_last = number == len(self.source.columns) - 1  # which only stretches along
        if self.horizontalHeader().underMouse() and QApplication.mouseButtons() and not is_last:
            self._dragged[number] = width

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if self.width() != self._fitted_px:  # and not just the room beside a scroll bar or the ids
            self._fitted_px = self.width()
            self._fit()

    def _chosen_numbers(self) -> set[int]:
        ranges = self.selectionModel().selection()
        return {n for i in range(ranges.size()) for n in range(ranges.at(i).top(), ranges.at(i).bottom() + 1)}

    def chosen_rows(self) -> list[Any]:
        return [self.source.rows[number] for number in sorted(self._chosen_numbers())]

    def choose(self, is_chosen: Callable[[Any], bool]) -> None:
        selection, model, first = QItemSelection(), self.source, 0
        for chosen, run in groupby(map(is_chosen, model.rows)):
            count = len(list(run))
            if chosen:
                selection.select(model.index(first, 0), model.index(first + count - 1, len(model.columns) - 1))
            first += count
        self.selectionModel().select(selection, QItemSelectionModel.SelectionFlag.ClearAndSelect)
        if selection.size() and not selection.contains(self.currentIndex()):
            current = model.index(selection.at(0).top(), max(0, self.columnAt(0)))
            self.selectionModel().setCurrentIndex(current, QItemSelectionModel.SelectionFlag.NoUpdate)
            self.scrollTo(current)

    def showEvent(self, event: QShowEvent) -> None:
        self._fill_now()
        super().showEvent(event)
        self.shown.emit()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy):
            QApplication.clipboard().setText(tab_separated(self.source.columns, self.chosen_rows()))
        else:
            super().keyPressEvent(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self.viewport()) as painter:
            if self.source.rows:
                paint_cells(painter, self, self.source, self._chosen_numbers())
                return
            painter.setPen(self.palette().color(QPalette.ColorRole.PlaceholderText))
            text = "No row matches the filter." if self.source.all_rows else self.empty_text
            flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
            painter.drawText(self.viewport().rect().adjusted(16, 0, -16, 0), flags, text)


class _Delegate(QStyledItemDelegate):
    def createEditor(self, parent: QWidget, option: Any, index: Index) -> QWidget:
        model = index.model()
        assert isinstance(model, TableModel)
        field = model.columns[index.column()]
        row = model.rows[index.row()]
        assert isinstance(field, Field)
        if field.choices is not None:
            box = _Choice(parent, field.choices(row), field.text(row))
        elif field.suggestions is not None and (texts := field.suggestions(row)):
            box = _Choice(parent, {text: text for text in texts}, field.text(row), may_type=True)
        else:
            return QLineEdit(parent)
        box.activated.connect(lambda: self.commitData.emit(box))
        box.activated.connect(lambda: self.closeEditor.emit(box))
        if not box.isEditable():
            QTimer.singleShot(0, box, box.showPopup)
        return box

    def updateEditorGeometry(self, editor: QWidget, option: Any, index: Index) -> None:
        """Wide enough to type in, and inside the table."""
        super().updateEditorGeometry(editor, option, index)
        if isinstance(editor, _Choice) and (viewport := editor.parentWidget()) is not None:
            editor.resize(max(editor.width(), _CHOICE_PX), editor.height())
            editor.move(max(0, min(editor.x(), viewport.width() - editor.width())), editor.y())

    def setEditorData(self, editor: QWidget, index: Index) -> None:
        if isinstance(editor, QLineEdit) and not editor.isModified():
            editor.setText(index.data(Qt.ItemDataRole.EditRole))

    def setModelData(self, editor: QWidget, model: QAbstractItemModel, index: Index) -> None:
        if isinstance(editor, QLineEdit):
            model.setData(index, editor.text())
        elif isinstance(editor, _Choice) and (text := editor.currentText()) != editor.entered:
            editor.entered = text
            model.setData(index, text if editor.isEditable() else editor.values[text])


class _Choice(QComboBox):
    def __init__(self, parent: QWidget, values: dict[str, Any], text: str, *, may_type: bool = False) -> None:
        super().__init__(parent)
        self.values = values  # not as Qt's item data, which would not give Python's objects back as they were
        self.addItems(list(values))
        self.setCurrentIndex(max(self.findText(text), -1 if may_type else 0))
        self.setMaxVisibleItems(16)
        self.view().setMinimumWidth(240)
        if may_type:
            self.setEditable(True)
            self.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
            self.setCompleter(None)  # type: ignore[arg-type]  # or 08:12 would become the 08:12 train
            self.setEditText(text)
        self.entered = self.currentText()


def share_selection(table: Table, document: Document, ref_of: Callable[[Any], Ref]) -> None:
    is_busy = False

    def guarded(step: Callable[[], None]) -> None:
        nonlocal is_busy
        if not is_busy and table.isVisible():
            is_busy = True
            try:
                step()
            finally:
                is_busy = False

    def to_table() -> None:
        chosen = document.selected_items
        table.choose(lambda row: ref_of(row) in chosen)

    def to_document() -> None:
        document.select(map(ref_of, table.chosen_rows()), reveal=True)

    table.selectionModel().selectionChanged.connect(lambda: guarded(to_document))
    table.source.rearranged.connect(lambda: guarded(to_table))
    document.selection_changed.connect(lambda: guarded(to_table))
    table.shown.connect(lambda: guarded(to_table))


def filter_box(table: Table) -> QLineEdit:
    box = QLineEdit(placeholderText="Filter", clearButtonEnabled=True)
    box.setAccessibleName(f"Filter {table.accessibleName()}")
    box.textChanged.connect(table.source.filter)
    return box
