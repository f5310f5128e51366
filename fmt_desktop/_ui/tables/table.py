"""A table that sorts and filters, and can share the map's selection."""

from collections.abc import Callable, Sequence
from itertools import accumulate, groupby
from typing import Any

from PySide6.QtCore import QAbstractItemModel, QItemSelection, QItemSelectionModel, QPoint, Qt, QTimer, Signal
from PySide6.QtGui import QKeyEvent, QKeySequence, QPainter, QPaintEvent, QPalette, QShowEvent
from PySide6.QtWidgets import QApplication, QComboBox, QLineEdit, QStyledItemDelegate, QTableView, QWidget

from fmt_desktop._scenario.model import Ref
from fmt_desktop._tables.files.writing import tab_separated
from fmt_desktop._tables.results.columns import CLOCK, Column
from fmt_desktop._ui.document import Document
from fmt_desktop._ui.tables.model import Field, Index, TableModel
from fmt_desktop._ui.tables.painting import paint_cells

_NARROWEST_PX, _WIDEST_PX = 60, 170
_CHOICE_PX = 215
_ROWS_MEASURED = 40


class Table(QTableView):
    menu_asked = Signal(QPoint)
    shown = Signal()

    def __init__(self, name: str, columns: Sequence[Column], empty_text: str = "") -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.source = TableModel(self, columns)
        self.empty_text = empty_text
        self._pending: Callable[[], Sequence[Any]] | None = None
        self._is_sized = False
        self._shares: tuple[float, ...] = ()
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
        self.setSortingEnabled(True)
        for each in (header, self.verticalHeader()):  # or painting them would ask about every selected cell
            each.setSelectionModel(QItemSelectionModel(self.source, self))
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.customContextMenuRequested.connect(lambda at: self.menu_asked.emit(self.viewport().mapToGlobal(at)))

    def fill(self, rows: Callable[[], Sequence[Any]], *, resize: bool = False) -> None:
        """A hidden table waits until it is shown."""
        self._pending, self._is_sized = rows, self._is_sized and not resize
        if self.isVisible():
            self._fill_now()

    def share_room(self, *shares: float) -> None:
        """Among the columns after the first, so that these are always in view, cut short if need be."""
        self._shares = shares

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
            self.source.show(pending())
            if not self._is_sized:
                self._size_columns()

    def _size_columns(self) -> None:
        rows, advance = self.source.rows, self.fontMetrics().horizontalAdvance
        self._is_sized = bool(rows)
        sample = [*rows[:: 1 + len(rows) // _ROWS_MEASURED], *rows[-1:]]
        widths = []
        for number, column in enumerate(self.source.columns):
            widest = max(map(advance, ["00:00:00" * (column.form is CLOCK), *map(column.text, sample)]))
            swatch = 16 * (self.source.swatch is not None and self.source.swatch[0] == number)
            widths.append(max(advance(column.title) + 18, min(widest + swatch + 18, _WIDEST_PX)))
        # Where not all fit, those that do share the room, so that none is cut in half.
        has_bar = (len(rows) + 2) * self.verticalHeader().defaultSectionSize() > self.height()
        room = self.width() - has_bar * self.verticalScrollBar().sizeHint().width()
        for number, share in enumerate(self._shares, 1):
            widths[number] = max(_NARROWEST_PX, min(_WIDEST_PX, int((room - widths[0]) * share)))
        fitting = sum(end <= room for end in accumulate(widths))
        is_shared = fitting < len(widths) or self.source.columns[-1].form.is_number  # only text can use the rest
        spare, odd = divmod(room - sum(widths[:fitting]), fitting) if fitting and is_shared else (0, 0)
        for number, width in enumerate(widths):
            self.setColumnWidth(number, width + spare * (number < fitting) + (number < odd))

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
