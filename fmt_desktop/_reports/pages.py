"""Flowing text, tables and pictures down A4 pages. All text is drawn as it is, never as markup."""

from collections.abc import Callable, Sequence
from typing import Any

from PySide6.QtCore import QBuffer, QMarginsF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QPageSize, QPainter, QPdfWriter

from fmt_desktop._drawing import ink
from fmt_desktop._drawing.colours import LIGHT
from fmt_desktop._tables.results.columns import Column

# Lengths are in 96ths of an inch.
WIDTH = 690
_LEFT, _TOP, _BOTTOM = 52, 50, 1060
_PAD = 5
_WRAP = Qt.TextFlag.TextWordWrap


def pdf(title: str, footer: str, fill: Callable[["Pages"], None]) -> bytes:
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(buffer)
    writer.setPageSize(QPageSize(QPageSize.PageSizeId.A4))
    writer.setPageMargins(QMarginsF())
    writer.setResolution(96)
    writer.setTitle(title)
    writer.setCreator("FMT Desktop")
    with QPainter(writer) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        fill(Pages(writer, painter, footer))
    return bytes(buffer.data().data())


class Pages:
    def __init__(self, writer: QPdfWriter, painter: QPainter, footer: str) -> None:
        self._writer, self.painter, self._footer = writer, painter, footer
        self._number, self._y = 0, float(_TOP)
        self.running_head = ""
        """For the top of each further page."""
        self.new_page()

    def new_page(self) -> None:
        if self._number:
            self._writer.newPage()
        self._number, self._y = self._number + 1, _TOP
        self.set_font(9)
        ink.write(self.painter, QRectF(_LEFT, _BOTTOM + 16, WIDTH - 70, 14), self._footer, LIGHT.quiet, ink.LEFT)
        ink.write(self.painter, QRectF(_LEFT, _BOTTOM + 16, WIDTH, 14), f"Page {self._number}", LIGHT.quiet, ink.RIGHT)
        self.set_font(12, bold=True)
        ink.write(self.painter, QRectF(_LEFT, _TOP - 24, WIDTH, 18), self.running_head, LIGHT.text, ink.LEFT)

    def set_font(self, size: int, *, bold: bool = False) -> None:
        font = ink.font(size, bold=bold)
        font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
        font.setFeature(QFont.Tag("liga"), 0)  # or a name with “fi” in it could not be searched for
        self.painter.setFont(font)

    def block(self, height: float, *, gap: float = 0, keep: float = 0) -> QRectF:
        """Room on this page, or on the next if `keep` would not fit after it."""
        if self._y + gap + height + keep > _BOTTOM and self._y > _TOP:
            self.new_page()
        top = self._y + (gap if self._y > _TOP else 0)
        self._y = top + height
        return QRectF(_LEFT, top, WIDTH, height)

    def text(self, text: str, size: int = 11, colour: str = LIGHT.text, *, bold: bool = False, **room: float) -> None:
        self.set_font(size, bold=bold)
        rect = self.block(self._height(text, WIDTH) + 2, **room)
        self.set_font(size, bold=bold)
        self._draw(rect, text, colour, Qt.AlignmentFlag.AlignLeft)

    def heading(self, text: str, keep: float = 60) -> None:
        self.text(text, 14, bold=True, gap=16, keep=keep)

    def table(
        self,
        columns: Sequence[Column],
        rows: Sequence[Any],
        size: int = 10,
        is_bad: Callable[[Any], bool] = lambda _: False,
    ) -> None:
        """The header comes again on each page."""
        titles, cells = [column.title for column in columns], [[c.text(row) for c in columns] for row in rows]
        self.set_font(size)
        widths = self._widths(titles, cells)

        def height(texts: Sequence[str]) -> float:
            return max(self._height(text, width - 2 * _PAD) for text, width in zip(texts, widths, strict=True)) + _PAD

        def line(texts: Sequence[str], colour: str, rule: str, keep: float = 0) -> None:
            self.set_font(size)
            rect = self.block(height(texts), keep=keep)
            self.set_font(size)
            x = rect.left()
            for column, text, width in zip(columns, texts, widths, strict=True):
                side = Qt.AlignmentFlag.AlignRight if column.form.is_number else Qt.AlignmentFlag.AlignLeft
                self._draw(QRectF(x + _PAD, rect.top() + _PAD / 2, width - 2 * _PAD, rect.height()), text, colour, side)
                x += width
            ink.line(self.painter, rect.left(), rect.bottom(), rect.right(), rect.bottom(), ink.pen(rule, 0.6))

        if any(titles):
            line(titles, LIGHT.quiet, LIGHT.quiet, keep=30)
        for row, texts in zip(rows, cells, strict=True):
            if any(titles) and self._y + height(texts) > _BOTTOM:
                self.new_page()
                line(titles, LIGHT.quiet, LIGHT.quiet)
            line(texts, LIGHT.bad if is_bad(row) else LIGHT.text, LIGHT.rule)

    def _widths(self, titles: list[str], cells: list[list[str]]) -> list[float]:
        """Narrow columns get what they need, and wide ones share the rest."""
        advance = self.painter.fontMetrics().horizontalAdvance
        lines = ("\n".join(texts).split("\n") for texts in zip(titles, *cells, strict=True))
        needs = [max(map(advance, own)) + 2 * _PAD + 4 for own in lines]
        widths, room = [0.0] * len(needs), float(WIDTH)
        for done, index in enumerate(sorted(range(len(needs)), key=needs.__getitem__)):
            widths[index] = min(needs[index], room / (len(needs) - done))
            room -= widths[index]
        return [width * WIDTH / sum(widths) for width in widths]

    def _flags(self, text: str, width: float) -> Qt.TextFlag:
        advance = self.painter.fontMetrics().horizontalAdvance
        has_long_word = advance(text) > width and any(advance(word) > width for word in text.split())
        return Qt.TextFlag.TextWrapAnywhere if has_long_word else _WRAP

    def _height(self, text: str, width: float) -> float:
        return self.painter.boundingRect(QRectF(0, 0, width, 9000), self._flags(text, width), text or " ").height()

    def _draw(self, rect: QRectF, text: str, colour: str, side: Qt.AlignmentFlag) -> None:
        self.painter.setPen(QColor(colour))
        self.painter.drawText(rect, side | self._flags(text, rect.width()) | Qt.TextFlag.TextDontClip, text)
