"""Flowing text, tables and pictures down A4 pages. All text is drawn as it is, never as markup."""

from collections.abc import Callable, Iterable, Sequence
from datetime import datetime
from typing import Any

from PySide6.QtCore import QBuffer, QMarginsF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QPagedPaintDevice, QPageSize, QPainter, QPdfWriter

from fmt_desktop._drawing import ink
from fmt_desktop._drawing.colours import LIGHT
from fmt_desktop._errors import UserError
from fmt_desktop._tables.results.columns import Column

# Lengths are in 96ths of an inch.
WIDTH = 690
_A4 = 794, 1123
_LEFT, _TOP, _BOTTOM = 52, 50, 1060
_HEAD = 42
_PAD = 5
_NARROW = 110
_SHADE = "#e6eaf0"  # dark enough to show in a grey print
_WRAP = Qt.TextFlag.TextWordWrap


def pdf(title: str, name: str, fill: Callable[["Pages"], None]) -> bytes:
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(buffer)
    writer.setPageSize(QPageSize(QPageSize.PageSizeId.A4))
    writer.setPageMargins(QMarginsF())
    writer.setResolution(96)
    writer.setTitle(title)
    writer.setCreator("FMT Desktop")
    paint_pages(writer, name, fill)
    return bytes(buffer.data().data())


def paint_pages(device: QPagedPaintDevice, name: str, fill: Callable[["Pages"], None]) -> None:
    """Scaled to the paper, with `name` in the footer."""
    painter = QPainter()
    if not painter.begin(device):
        raise UserError("The printer does not take the job. Check that it is ready, or that its file can be written.")
    with painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        scale = min(device.width() / _A4[0], device.height() / _A4[1])
        painter.scale(scale, scale)
        fill(Pages(device, painter, f"{name} · made with FMT Desktop on {datetime.now():%Y-%m-%d at %H:%M}"))


class Pages:
    def __init__(self, device: QPagedPaintDevice, painter: QPainter, footer: str) -> None:
        self._device, self.painter, self._footer = device, painter, footer
        self._number, self._top, self._y = 1, float(_TOP), float(_TOP)
        self._head: tuple[str, str] | None = None
        self._frame()

    @property
    def room(self) -> float:
        """What is left of this page."""
        return _BOTTOM - self._y

    def begin_part(self, title: str, beside: str) -> None:
        """Pages to be handed out on their own: each has this head, and they count from 1."""
        is_blank = self._head is None and self._y == _TOP
        self._head, self._top = (title, beside), _TOP + _HEAD
        if is_blank:
            self._paint_head()
        else:
            self._number = 0
            self.new_page()

    def new_page(self) -> None:
        self._device.newPage()
        self._number += 1
        self._frame()
        self._paint_head()

    def _frame(self) -> None:
        self.set_font(9)
        ink.write(self.painter, QRectF(_LEFT, _BOTTOM + 16, WIDTH - 70, 14), self._footer, LIGHT.quiet, ink.LEFT)
        ink.write(self.painter, QRectF(_LEFT, _BOTTOM + 16, WIDTH, 14), f"Page {self._number}", LIGHT.quiet, ink.RIGHT)

    def _paint_head(self) -> None:
        self._y = self._top
        if self._head is not None:
            self.set_font(24, bold=True)
            ink.write(self.painter, QRectF(_LEFT, _TOP, WIDTH - 230, 32), self._head[0], LIGHT.text, ink.LEFT)
            self.set_font(18, bold=True)
            ink.write(self.painter, QRectF(_LEFT, _TOP + 2, WIDTH, 32), self._head[1], LIGHT.text, ink.RIGHT)

    def set_font(self, size: int, *, bold: bool = False) -> None:
        font = ink.font(size, bold=bold)
        font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
        font.setFeature(QFont.Tag("liga"), 0)  # or a name with “fi” in it could not be searched for
        self.painter.setFont(font)

    def block(self, height: float, *, gap: float = 0, keep: float = 0) -> QRectF:
        """Room on this page, or on the next if `keep` would not fit after it."""
        if self._y + gap + height + keep > _BOTTOM and self._y > self._top:
            self.new_page()
        top = self._y + (gap if self._y > self._top else 0)
        self._y = top + height
        return QRectF(_LEFT, top, WIDTH, height)

    def text(self, text: str, size: int = 11, colour: str = LIGHT.text, *, bold: bool = False, **room: float) -> None:
        self.set_font(size, bold=bold)
        rect = self.block(self._height(text, WIDTH) + 2, **room)
        self.set_font(size, bold=bold)
        self._draw(rect, text, colour, Qt.AlignmentFlag.AlignLeft)

    def heading(self, text: str, keep: float = 60) -> None:
        self.text(text, 14, bold=True, gap=16, keep=keep)

    def cards(self, cards: Sequence[tuple[str, str, str]]) -> None:
        """Each is a topic, a headline and a text. They stand two abreast, and an odd last one has the whole width."""
        for first in range(0, len(cards), 2):
            pair = cards[first : first + 2]
            width = (WIDTH + 10) / len(pair) - 10
            self.set_font(11)
            rect = self.block(68 + max(self._height(text, width - 24) for *_, text in pair), gap=10)
            for number, (topic, headline, text) in enumerate(pair):
                x, y = rect.left() + number * (width + 10), rect.top()
                ink.box(self.painter, QRectF(x, y, width, rect.height()), LIGHT.window, radius=6)
                self.set_font(11, bold=True)
                ink.write(self.painter, QRectF(x + 12, y + 9, width - 24, 16), topic, LIGHT.quiet, ink.LEFT)
                self.set_font(22, bold=True)
                ink.write(self.painter, QRectF(x + 12, y + 26, width - 24, 28), headline, LIGHT.accent, ink.LEFT)
                self.set_font(11)
                self._draw(
                    QRectF(x + 12, y + 57, width - 24, rect.height()), text, LIGHT.text, Qt.AlignmentFlag.AlignLeft
                )

    def table(
        self,
        columns: Sequence[Column],
        rows: Sequence[Any],
        size: int = 10,
        is_bad: Callable[[Any], bool] = lambda _: False,
        is_bold: Callable[[Any], bool] = lambda _: False,
        is_shaded: Callable[[Any], bool] = lambda _: False,
        ends_group: Callable[[Any], bool] = lambda _: False,
    ) -> None:
        """The header comes again on each page."""
        titles, cells = [column.title for column in columns], [[c.text(row) for c in columns] for row in rows]
        widths = self._widths(titles, cells, [bool(is_bold(row)) for row in rows], size)

        def height(texts: Sequence[str], bold: bool) -> float:
            self.set_font(size, bold=bold)
            return max(self._height(text, width - 2 * _PAD) for text, width in zip(texts, widths, strict=True)) + _PAD

        def line(texts: Sequence[str], colour: str, rule: str, keep: float = 0, row: Any = None) -> None:
            bold, shaded, is_last = (row is not None and test(row) for test in (is_bold, is_shaded, ends_group))
            rect = self.block(height(texts, bold), keep=keep)
            if shaded:
                self.painter.fillRect(rect.adjusted(0, 0.7, 0, 0), QColor(_SHADE))
            self.set_font(size, bold=bold)
            x = rect.left()
            for column, text, width in zip(columns, texts, widths, strict=True):
                side = Qt.AlignmentFlag.AlignRight if column.form.is_number else Qt.AlignmentFlag.AlignLeft
                self._draw(QRectF(x + _PAD, rect.top() + _PAD / 2, width - 2 * _PAD, rect.height()), text, colour, side)
                x += width
            pen = ink.pen(LIGHT.text, 1.3) if is_last else ink.pen(rule, 0.6)
            ink.line(self.painter, rect.left(), rect.bottom(), rect.right(), rect.bottom(), pen)

        if any(titles):
            line(titles, LIGHT.quiet, LIGHT.quiet, keep=30)
        for row, texts in zip(rows, cells, strict=True):
            if any(titles) and self._y + height(texts, is_bold(row)) > _BOTTOM:
                self.new_page()
                line(titles, LIGHT.quiet, LIGHT.quiet)
            line(texts, LIGHT.bad if is_bad(row) else LIGHT.text, LIGHT.rule, row=row)

    def _widths(self, titles: list[str], cells: list[list[str]], are_bold: list[bool], size: int) -> list[float]:
        """Narrow columns get what they need, and wide ones share the rest. Titles wrap where room is short."""

        def widest(texts: Iterable[str], *, bold: bool = False) -> float:
            self.set_font(size, bold=bold)
            return max(map(self.painter.fontMetrics().horizontalAdvance, "\n".join(texts).split("\n"))) + 2 * _PAD + 4

        rows = {bold: [row for row, own in zip(cells, are_bold, strict=True) if own == bold] for bold in (False, True)}
        needs = [max(widest((row[n] for row in rows[b]), bold=b) for b in rows) for n in range(len(titles))]
        whole = [max(need, widest([title])) for need, title in zip(needs, titles, strict=True)]
        wrapped = [max(need, widest(title.split())) for need, title in zip(needs, titles, strict=True)]
        needs = whole if sum(whole) <= WIDTH else wrapped
        weights = [max(need, _NARROW) ** 0.3 for need in needs]
        widths, room, weight = [0.0] * len(needs), float(WIDTH), sum(weights)
        for index in sorted(range(len(needs)), key=needs.__getitem__):
            widths[index] = min(needs[index], room * weights[index] / weight)
            room, weight = room - widths[index], weight - weights[index]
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
