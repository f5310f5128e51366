"""The vehicles' timeline, with a cursor at the replay's time."""

from collections.abc import Callable

from PySide6.QtCore import QEvent, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QHelpEvent, QImage, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QAbstractScrollArea, QToolTip

from fmt_desktop._drawing import ink
from fmt_desktop._drawing.shift_timeline import HEAD_PX, ROW_PX, TRAINS_PX, Call, ShiftTimeline
from fmt_desktop._planning.shift.outcome import ShiftOutcome
from fmt_desktop._results import EventRow
from fmt_desktop._scenario.values import Ref
from fmt_desktop._ui import widgets
from fmt_desktop._ui.theme import Theme
from fmt_desktop._units import clock, counted, distance

_NEAR_PX = 4
_MOST_NAMED = 8
_DOING = {"empty": "drives empty to", "carrying": "drives to", "boarding": "picks up at", "unloading": "sets down at"}


class TimelineView(QAbstractScrollArea):
    sought = Signal(float)

    def __init__(self, theme: Theme, empty_text: str) -> None:
        super().__init__()
        self.setAccessibleName("Timeline")
        self.setFrameShape(QAbstractScrollArea.Shape.NoFrame)
        self._theme, self._empty_text = theme, empty_text
        self._outcome: ShiftOutcome | None = None
        self._place_name: Callable[[Ref], str] = str
        self._time_s = 0.0
        self._painted: tuple[object, QImage, ShiftTimeline] | None = None

    def show_outcome(self, outcome: ShiftOutcome | None, place_name: Callable[[Ref], str]) -> None:
        self._outcome, self._place_name, self._painted = outcome, place_name, None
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
            ink.line(painter, x, HEAD_PX - TRAINS_PX - 3, x, area.height(), ink.pen(colours.text, 1.5))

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
        if self._outcome is None or self._painted is None or y < HEAD_PX - TRAINS_PX:
            return ""
        timeline = self._painted[2]
        if y < HEAD_PX:
            calls = [call for call in timeline.calls if abs(timeline.x_of(call.time_s) - x) <= _NEAR_PX]
            return widgets.tooltip(*map(_about_train, calls[:_MOST_NAMED])) if calls else ""
        vehicles, time_s = self._outcome.vehicles, timeline.time_at(x)
        events = self._outcome.events[vehicles[row].vehicle] if row < len(vehicles) else ()
        return next((self._about(event) for event in events if event.start_s <= time_s < event.end_s), "")

    def _about(self, event: EventRow) -> str:
        names = ", ".join(event.requests[:_MOST_NAMED]) + "…" * (len(event.requests) > _MOST_NAMED)
        doing = _DOING.get(event.kind, f"is {event.kind} at")
        return widgets.tooltip(
            *filter(None, [names]),
            f"{clock(event.start_s)} to {clock(event.end_s)}",
            f"{counted(event.load, 'passenger')} aboard; then {distance(event.range_m)} of range",
            heading=f"{event.vehicle} {doing} {self._place_name(event.destination)}",
        )


def _about_train(call: Call) -> str:
    made, asked = (sum(row.party for row in call.riders if row.makes_connection or every) for every in (False, True))
    return f"{call.train} at {call.station}" + f": {made} of {counted(asked, 'passenger')} connected" * bool(asked)
