"""The controls above the preview. Each shows only if it makes a difference for this table."""

from collections.abc import Mapping
from datetime import date
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QComboBox, QWidget

from fmt_desktop._drawing.ink import one_line
from fmt_desktop._tables.files.text import CODE_PAGES
from fmt_desktop._tables.reading import Choices, Reading
from fmt_desktop._tables.vocabulary.fields import ALL_KINDS, KINDS
from fmt_desktop._ui import widgets
from fmt_desktop._units import counted

EVERY_DAY = "every day"
_CHOOSE = "Choose…"
_ORDERS = {"Day first (31/12)": True, "Month first (12/31)": False}


class Answers(QWidget):
    given = Signal(str, object)
    """A field of `Choices`, and its value."""

    def __init__(self, *, may_change_kind: bool) -> None:
        super().__init__()
        self._may_change_kind = may_change_kind
        self._parts: dict[str, QWidget] = {}
        self._values: dict[str, list[Any]] = {}
        self.boxes: dict[str, QComboBox] = {}
        self.header_row = widgets.spin_box(0, 10_000, 1, tip="The row that has the titles of the columns")
        self.header_row.setSpecialValueText("none")
        self.header_row.setKeyboardTracking(False)
        self.header_row.valueChanged.connect(lambda row: self.given.emit("header_row", row))
        self.swap, self.cancelled = QCheckBox("S&wap latitude and longitude"), QCheckBox("Leave out cancelled &rows")
        self.swap.clicked.connect(lambda is_on: self.given.emit("swap", is_on))
        self.cancelled.clicked.connect(lambda is_on: self.given.emit("keep_cancelled", not is_on))
        self._parts |= {"swap": self.swap, "keep_cancelled": self.cancelled}
        about_file = widgets.row(
            *(self._box("kind", "&These are"), self._box("sheet", "&Sheet")),
            *(self._part("header_row", "&Header row", self.header_row), self._box("code_page", "&Encoding"), None),
            spacing=18,
        )
        about_rows = widgets.row(
            *(self._box("day_first", "D&ates"), self._box("day", "&Day"), self._box("time_zone", "&Local time")),
            *(self.cancelled, self.swap, None),
            spacing=18,
        )
        self.setLayout(widgets.column(about_file, about_rows, spacing=8))
        for part in self._parts.values():
            part.hide()

    def _part(self, name: str, title: str, control: QWidget) -> QWidget:
        part, label = QWidget(), widgets.label(title)
        label.setBuddy(control)
        part.setLayout(widgets.row(label, control))
        self._parts[name] = part
        return part

    def _box(self, name: str, title: str) -> QWidget:
        box = self.boxes[name] = QComboBox(placeholderText=_CHOOSE, maxVisibleItems=20)
        box.setMaximumWidth(260)
        box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        box.setStyleSheet("combobox-popup: 0")  # or a long list fills the screen
        box.activated.connect(lambda index: self.given.emit(name, self._values[name][index]))
        return self._part(name, title, box)

    def _offer(self, name: str, options: Mapping[str, Any], chosen: Any, is_open: bool) -> None:
        box, values = self.boxes[name], list(options.values())
        self._values[name] = values
        if [box.itemText(index) for index in range(box.count())] != list(options):
            box.clear()
            box.addItems(list(options))
        box.setCurrentIndex(values.index(chosen) if chosen in values else -1)
        self._parts[name].setVisible(is_open)

    def show_reading(self, reading: Reading, choices: Choices, time_zones: list[str]) -> None:
        book, is_open = reading.book, reading.open_choices.__contains__
        kinds = {f"{kind.capitalize()}s": kind for kind in (*KINDS, *ALL_KINDS)}
        zone = {"The zone": "zone"} if book.features is not None and book.features.rings else {}
        self._offer("kind", {**kinds, **zone}, reading.kind, self._may_change_kind)
        self._offer("sheet", {one_line(name): name for name in book.sheets}, reading.sheet, len(book.sheets) > 1)
        self._offer(
            "code_page", {name: page for page, name in CODE_PAGES.items()}, book.code_page, bool(book.code_page)
        )
        self._offer("day_first", _ORDERS, choices.day_first, is_open("day_first"))
        days = {_day_text(day, count): day for day, count in reading.days.items()}
        is_order_asked = reading.question is not None and reading.question.choice == "day_first"
        chosen = EVERY_DAY if choices.every_day else choices.day
        self._offer("day", days | {f"All {len(days):,} days": EVERY_DAY}, chosen, is_open("day") and not is_order_asked)
        self._offer("time_zone", {name: name for name in time_zones}, reading.time_zone, is_open("time_zone"))
        self.header_row.blockSignals(True)
        self.header_row.setValue(reading.header_row)
        self.header_row.blockSignals(False)
        self._parts["header_row"].setVisible(book.features is None)
        self.swap.setChecked(choices.swap)
        self.cancelled.setChecked(not choices.keep_cancelled)
        for name in ("swap", "keep_cancelled"):
            self._parts[name].setVisible(is_open(name))
        if reading.question is not None and reading.question.choice in self.boxes:
            self.boxes[reading.question.choice].setFocus()


def _day_text(day: date, count: int) -> str:
    return f"{day:%a} {day.day} {day:%b %Y} ({counted(count, 'row')})"
