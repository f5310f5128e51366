"""A table's rows as they are in the file, with what becomes of each, under a choice of field for each column."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtGui import QPainter, QPaintEvent, QWheelEvent
from PySide6.QtWidgets import QComboBox, QHeaderView, QTableView

from fmt_desktop._drawing.colours import Colours
from fmt_desktop._tables.files.grid import Row
from fmt_desktop._tables.reading import Reading
from fmt_desktop._tables.results.columns import TEXT, Column, Form
from fmt_desktop._tables.vocabulary.fields import FIELDS
from fmt_desktop._ui import widgets
from fmt_desktop._ui.importing.words import verdict
from fmt_desktop._ui.tables.model import TableModel
from fmt_desktop._ui.tables.painting import paint_cells

_OWN_COLUMNS = 2
_ROWS_MEASURED = 30
_WIDEST_PX, _WIDEST_VERDICT_PX = 210, 480
_LONGEST_CELL = 300


def rows_to_show(reading: Reading) -> list[Row]:
    """Those with a problem come first, and those that were passed over last."""
    ranks = dict.fromkeys(reading.passed_over, 3) | dict.fromkeys(reading.remarks, 1) | dict.fromkeys(reading.faults, 0)
    return sorted(reading.rows, key=lambda row: ranks.get(row.number, 2))


class _FieldBox(QComboBox):
    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()  # scrolling the table must not change a column in passing


class _Header(QHeaderView):
    def __init__(self) -> None:
        super().__init__(Qt.Orientation.Horizontal)
        self.boxes: list[QComboBox] = []
        self._box_height = QComboBox().sizeHint().height()
        self.setStretchLastSection(True)
        self.setStyleSheet(f"QHeaderView::section {{ padding-bottom: {self._box_height + 8}px; }}")
        self.sectionResized.connect(self.place_boxes)
        self.geometriesChanged.connect(self.place_boxes)

    def sizeHint(self) -> QSize:
        return QSize(0, self.fontMetrics().height() + self._box_height + 16)

    def place_boxes(self) -> None:
        top = self.height() - self._box_height - 6
        for section, box in enumerate(self.boxes, _OWN_COLUMNS):
            width = min(self.sectionSize(section), _WIDEST_PX) - 6
            box.setGeometry(self.sectionViewportPosition(section) + 3, top, width, self._box_height)


class Preview(QTableView):
    column_chosen = Signal(str, str)
    """A title, and its field or an empty text."""

    def __init__(self, colours: Colours) -> None:
        super().__init__()
        self.setAccessibleName("Rows of the table")
        self.source = TableModel(self, ())
        self.boxes: dict[str, QComboBox] = {}
        self._colours, self._header = colours, _Header()
        self._layout: object = None
        self.setModel(self.source)
        self.setHorizontalHeader(self._header)
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.setAlternatingRowColors(True)
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.setTabKeyNavigation(False)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)
        self.horizontalScrollBar().valueChanged.connect(self._header.place_boxes)

    def show_reading(self, reading: Reading, rows: Sequence[Row]) -> None:
        layout = reading.kind, list(reading.columns)
        if layout != self._layout:
            self._layout = layout
            self._make_boxes(reading)
        for title, box in self.boxes.items():
            box.setCurrentIndex(box.findData(reading.columns[title]))
            box.setStyleSheet("" if reading.columns[title] else f"QComboBox {{ color: {self._colours.quiet}; }}")
        place = {title: index for index, title in enumerate(reading.columns)}
        source, across = self.source, self.horizontalScrollBar().value()
        source.beginResetModel()
        source.columns = [
            Column(reading.row_word.capitalize(), lambda row: row.number, Form(str, int)),
            Column("Result", lambda row: verdict(reading, row.number)),
            *(Column(title, partial(_cell, place[title]), TEXT, widgets.tooltip(title)) for title in self.boxes),
        ]
        source.all_rows = source.rows = list(rows)
        source.ink = partial(self._ink, reading)
        source.endResetModel()
        self._size_columns()
        self.horizontalScrollBar().setValue(across)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self.viewport()) as painter:
            shown = range(max(0, self.rowAt(0)), self.rowAt(0) + self.height() // self.fontMetrics().height() + 2)
            paint_cells(painter, self, self.source, set(filter(self.selectionModel().isRowSelected, shown)))

    def _ink(self, reading: Reading, row: Row) -> str | None:
        colours, number = self._colours, row.number
        if number in reading.faults:
            return colours.bad
        return colours.quiet if number in reading.passed_over else colours.warning * (number in reading.remarks) or None

    def _make_boxes(self, reading: Reading) -> None:
        """A column that is asked about comes first, then those in use: an export may have dozens of others."""
        for box in self.boxes.values():
            box.hide()
            box.deleteLater()
        self.boxes = {}
        asked = reading.doubt and reading.doubt.title
        for title in sorted(reading.columns, key=lambda title: (title != asked, not reading.columns[title])):
            box = self.boxes[title] = _FieldBox(self._header.viewport())
            box.setAccessibleName(f"What the column {title} holds")
            box.addItem("Ignore", "")
            for field in FIELDS[reading.kind] if reading.kind != "zone" else ():
                box.addItem(field.title, field.column)
            box.setMaxVisibleItems(box.count())
            box.view().setMinimumWidth(box.sizeHint().width())
            box.activated.connect(lambda _, title=title, box=box: self.column_chosen.emit(title, box.currentData()))
            box.show()
        self._header.boxes = list(self.boxes.values())

    def _size_columns(self) -> None:
        advance, rows = self.fontMetrics().horizontalAdvance, self.source.rows
        sample = [*rows[:_ROWS_MEASURED], *rows[-1:]]
        for number, column in enumerate(self.source.columns):
            width = max(advance(text) for text in (column.title, *map(column.text, sample))) + 20
            if number >= _OWN_COLUMNS:
                width = max(width, advance(self._header.boxes[number - _OWN_COLUMNS].currentText()) + 44)
            self.setColumnWidth(number, min(width, _WIDEST_VERDICT_PX if number == 1 else _WIDEST_PX))
        self._header.place_boxes()


def _cell(index: int, row: Row) -> str | None:
    return row.cells[index][:_LONGEST_CELL] if index < len(row.cells) else None
