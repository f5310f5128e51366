"""Paints a table's cells in one call.

Qt's own painting asks the model some ten questions about each cell. While a worker is busy, each has to wait for
Python's lock, and together they stall the window.
"""

import numpy as np
from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QImage, QPainter, QPalette
from PySide6.QtWidgets import QTableView

from fmt_desktop._drawing import ink
from fmt_desktop._ui.tables.model import TableModel, alignment, is_switch

_Role = QPalette.ColorRole
_PAD_PX, _SWATCH_PX = 7, 10


def paint_cells(painter: QPainter, table: QTableView, model: TableModel, chosen: set[int]) -> None:
    palette, area, height = table.palette(), table.viewport().rect(), table.verticalHeader().defaultSectionSize()
    spans = [(n, table.columnViewportPosition(n), table.columnWidth(n)) for n in range(len(model.columns))]
    spans = [(n, left, width) for n, left, width in spans if width and left < area.width() and left + width > 0]
    first, plain = max(0, table.rowAt(0)), palette.color(_Role.Text)
    switches = {is_on: _switch(is_on, palette, table.devicePixelRatioF()) for is_on in (False, True)}
    for number, row in enumerate(model.rows[first : first + area.height() // height + 2], first):
        top = table.rowViewportPosition(number)
        ground = _Role.Highlight if number in chosen else _Role.AlternateBase if number % 2 else _Role.Base
        painter.fillRect(0, top, area.width(), height, palette.color(ground))
        colour = QColor(own) if (own := model.ink(row)) else plain
        for index, left, width in spans:
            column, cell = model.columns[index], QRectF(left + _PAD_PX, top, width - 2 * _PAD_PX, height)
            if is_switch(column):
                painter.drawImage(left + _PAD_PX - 1, round(cell.center().y()) - 8, switches[bool(column.value(row))])
                continue
            if model.swatch is not None and model.swatch[0] == index and (swatch := model.swatch[1](row)):
                painter.fillRect(QRectF(cell.left(), top + (height - _SWATCH_PX) // 2, _SWATCH_PX, _SWATCH_PX), swatch)
                cell.setLeft(cell.left() + _SWATCH_PX + 6)
            if text := column.text(row):
                ink.write(painter, cell, text, colour, alignment(column))
    if table.hasFocus() and table.currentIndex().isValid():
        current = QRectF(table.visualRect(table.currentIndex())).adjusted(0.5, 0.5, -0.5, -0.5)
        ink.box(painter, current, None, ink.pen(palette.color(_Role.Accent)))


def _switch(is_on: bool, palette: QPalette, density: float) -> QImage:
    box, accent = ink.square(7.5, 7.5, 6), palette.color(_Role.Accent)

    def paint(painter: QPainter) -> None:
        edge = ink.pen(accent if is_on else palette.color(_Role.PlaceholderText))
        ink.box(painter, box, accent if is_on else palette.color(_Role.Base), edge, 2)
        if is_on:
            tick = np.array([(3, 6.3), (5.2, 8.6), (9.2, 3.6)]) + np.array([box.left(), box.top()])
            painter.strokePath(ink.path_of(tick), ink.pen(palette.color(_Role.Base), 1.7))

    return ink.image_of(16, 16, density, paint)
