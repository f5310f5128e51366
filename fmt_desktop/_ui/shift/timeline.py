"""The vehicles' timeline, with a cursor at the replay's time."""

from PySide6.QtCore import QEvent, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QHelpEvent, QImage, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QAbstractScrollArea, QToolTip

from fmt_desktop._drawing import ink
from fmt_desktop._drawing.shift_timeline import HEAD_PX, ROW_PX, ShiftTimeline
from fmt_desktop._planning.shift.outcome import ShiftOutcome
from fmt_desktop._ui import widgets
from fmt_desktop._ui.theme import Theme
from fmt_desktop._units import clock, counted, distance


class TimelineView(QAbstractScrollArea):
    sought = Signal(float)

    def __init__(self, theme: Theme, empty_text: str) -> None:
        super().__init__()
        self.setAccessibleName("Timeline")
        self.setFrameShape(QAbstractScrollArea.Shape.NoFrame)
        self._theme, self._empty_text = theme, empty_text
        self._outcome: ShiftOutcome | None = None
        self._time_s = 0.0
        self._painted: tuple[object, QImage, ShiftTimeline] | None = None

    def show_outcome(self, outcome: ShiftOutcome | None) -> None:
        self._outcome, self._painted = outcome, None
        self.resizeEvent(None)

    def mark(self, time_s: float) -> None:
        self._time_s = time_s
        self.viewport().update()

    def _rows_seen(self) -> int:
        return max(1, (self.viewport().height() - HEAD_PX) // ROW_PX)

    def resizeEvent(self, event: object) -> None:
        self.verticalScrollBar().setRange(
            0, max(0, len(self._outcome.vehicles) - self._rows_seen()) if self._outcome else 0
        )
        self.verticalScrollBar().setPageStep(self._rows_seen())
        self.viewport().update()

    def paintEvent(self, event: QPaintEvent) -> None:
        outcome, colours, area = self._outcome, self._theme.colours, self.viewport().rect()
        first = self.verticalScrollBar().value()
        with QPainter(self.viewport()) as painter:
            painter.fillRect(area, QColor(colours.paper))
            if outcome is None:
                ink.write(painter, QRectF(area), self._empty_text, colours.quiet)
                return
            # Only the cursor moves during a replay, so the bars are kept as an image.
            if self._painted is None or self._painted[0] != (first, area, colours):
                timeline, rows = ShiftTimeline(outcome, QRectF(area)), outcome.vehicles[first:][: self._rows_seen() + 1]
                image = ink.image_of(
                    area.width(),
                    area.height(),
                    self.devicePixelRatioF(),
                    lambda own: timeline.paint(own, rows, colours),
                )
                self._painted = (first, area, colours), image, timeline
            painter.drawImage(0, 0, self._painted[1])
            x = self._painted[2].x_of(self._time_s)
            ink.line(painter, x, HEAD_PX - 3, x, area.height(), ink.pen(colours.text, 1.5))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if self._painted is not None and event.buttons() & Qt.MouseButton.LeftButton:
            self.sought.emit(self._painted[2].time_at(event.position().x()))

    mouseMoveEvent = mousePressEvent

    def viewportEvent(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.ToolTip and isinstance(event, QHelpEvent):
            QToolTip.showText(event.globalPos(), self._tip(event.pos().x(), event.pos().y()), self)
            return True
        return super().viewportEvent(event)

    def _tip(self, x: int, y: int) -> str:
        row = self.verticalScrollBar().value() + (y - HEAD_PX) // ROW_PX
        if self._outcome is None or self._painted is None or y < HEAD_PX or row >= len(self._outcome.vehicles):
            return ""
        time_s = self._painted[2].time_at(x)
        for one in self._outcome.events[self._outcome.vehicles[row].vehicle]:
            if one.start_s <= time_s < one.end_s:
                return widgets.tooltip(
                    f"{clock(one.start_s)} to {clock(one.end_s)}",
                    f"{counted(one.load, 'passenger')} aboard; then {distance(one.range_m)} of range",
                    heading=f"{one.vehicle}: {one.kind}",
                )
        return ""
