"""What each vehicle does along the clock, on paper; and the trains, which the window's timeline shares."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QPainter

from fmt_desktop._drawing import ink, symbols
from fmt_desktop._drawing.chart import clock_ticks
from fmt_desktop._drawing.colours import Colours
from fmt_desktop._planning.figures import VehicleFigures
from fmt_desktop._planning.outcome import Outcome
from fmt_desktop._results import PassengerRow

HEAD_PX, ROW_PX, TRAINS_PX = 54, 20, 14
"""The trains are the head's last line."""
_NAME_PX, _END_PX = 64, 22
_SHOWN_AS = {"boarding": "carrying", "unloading": "carrying"}


class Call(NamedTuple):
    time_s: int
    station: str
    train: str
    riders: list[PassengerRow]
    """Those who are to catch it, or come from it."""
    is_missed: bool


def calls_of(outcome: Outcome, until_s: int = 0) -> list[Call]:
    """The trains during the shift or up to `until_s`, and any other that someone has named."""
    riders = defaultdict(list)
    for row in outcome.report.passengers:
        is_met = row.arrive_by_s is None
        riders[is_met, row.place if is_met else row.destination, row.train].append(row)
    calls, start_s, end_s = [], outcome.span_s[0], max(outcome.span_s[1], until_s)
    for station in outcome.scenario.stations:
        for train in station.trains:
            own = [r for met in (False, True) for r in riders.get((met, station.label, train.label(arriving=met)), ())]
            if own or start_s <= train.time_s <= end_s:
                time_s, is_missed = (
                    min(max(train.time_s, start_s), end_s),
                    any(r.makes_connection is False for r in own),
                )
                calls.append(Call(time_s, station.label, train.label(), own, is_missed))
    return calls


class ShiftTimeline:
    def __init__(self, outcome: Outcome, rect: QRectF) -> None:
        self._outcome, self._rect = outcome, rect
        self._start_s, end_s = outcome.span_s
        self._px_per_s = max(1, rect.width() - _NAME_PX - _END_PX) / (end_s - self._start_s)
        self._breaks = {vehicle.id: vehicle.breaks for vehicle in outcome.scenario.vehicles}
        self.calls = calls_of(outcome)

    def x_of(self, time_s: float) -> float:
        return self._rect.left() + _NAME_PX + (time_s - self._start_s) * self._px_per_s

    def time_at(self, x: float) -> float:
        start_s, end_s = self._outcome.span_s
        return min(max(start_s + (x - self._rect.left() - _NAME_PX) / self._px_per_s, start_s), end_s)

    def paint(self, painter: QPainter, vehicles: Sequence[VehicleFigures], colours: Colours) -> None:
        inks = {
            "carrying": colours.routes[0],
            "empty": colours.routes[1],
            "idle": colours.rule,
            "charging": colours.routes[2],
            "queueing": colours.routes[3],
            "break": colours.quiet,
        }
        if not any(vehicle.queueing_s for vehicle in self._outcome.vehicles):
            del inks["queueing"]
        painter.setFont(ink.font(11))
        self._paint_head(painter, inks, colours)
        self._paint_trains(painter, colours)
        for number, vehicle in enumerate(vehicles):
            top = self._rect.top() + HEAD_PX + number * ROW_PX
            name = QRectF(self._rect.left() + 6, top, _NAME_PX - 10, ROW_PX)
            ink.write(painter, name, vehicle.vehicle, colours.text, ink.LEFT)
            spans = [
                *(("idle", *span) for span in vehicle.duty),
                *((_SHOWN_AS.get(e.kind, e.kind), e.start_s, e.end_s) for e in self._outcome.events[vehicle.vehicle]),
                *(("break", pause.start_s, pause.end_s) for pause in self._breaks[vehicle.vehicle]),
            ]
            for kind, *times_s in spans:
                left, right = (round(self.x_of(self.time_at(self.x_of(time_s)))) for time_s in times_s)
                inset = {"break": 7, "idle": 5}.get(kind, 3)  # thin, so that charging during a break still shows
                painter.fillRect(
                    QRectF(left, top + inset, right - left, ROW_PX - 2 * inset), QColor(inks.get(kind, colours.rule))
                )

    def _paint_trains(self, painter: QPainter, colours: Colours) -> None:
        top = self._rect.top() + HEAD_PX - TRAINS_PX
        if self.calls:
            name = QRectF(self._rect.left() + 6, top, _NAME_PX - 10, TRAINS_PX)
            ink.write(painter, name, "Trains", colours.text, ink.LEFT)
        for call in sorted(self.calls, key=lambda call: (bool(call.riders), call.is_missed)):
            at = self.x_of(call.time_s), top + TRAINS_PX / 2
            symbols.train_call(painter, *at, bool(call.riders), call.is_missed, colours)

    def _paint_head(self, painter: QPainter, inks: dict[str, str], colours: Colours) -> None:
        rect, x = self._rect, self._rect.left() + _NAME_PX
        for kind, colour in inks.items():
            text = {"empty": "Driving empty", "queueing": "Queueing to charge"}.get(kind, kind.capitalize())
            width = painter.fontMetrics().horizontalAdvance(text)
            ink.box(painter, QRectF(x, rect.top() + 7, 10, 10), colour, radius=2)
            ink.write(painter, QRectF(x + 15, rect.top() + 3, width + 4, 18), text, colours.text, ink.LEFT)
            x += width + 30
        if self.calls:
            symbols.train_call(painter, x + 5, rect.top() + 12, True, False, colours)
            ink.write(painter, QRectF(x + 15, rect.top() + 3, 60, 18), "Train met", colours.text, ink.LEFT)
            symbols.train_call(painter, x + 90, rect.top() + 12, True, True, colours)
            ink.write(painter, QRectF(x + 100, rect.top() + 3, 50, 18), "Missed", colours.text, ink.LEFT)
        for time_s, text in clock_ticks(self._outcome.span_s, (rect.width() - _NAME_PX) / 60).items():
            x = self.x_of(time_s)
            ink.write(painter, QRectF(x - 25, rect.top() + 22, 50, 16), text, colours.quiet)
            ink.line(painter, x, rect.top() + HEAD_PX - TRAINS_PX - 2, x, rect.bottom(), ink.pen(colours.rule, 0.7))
