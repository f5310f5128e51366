"""Where everything stands in the timeline, and how a row is painted."""

from dataclasses import dataclass
from functools import cache

from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QFontMetrics, QPainter

from fmt_desktop._drawing import ink, symbols
from fmt_desktop._drawing.basemap import round_length
from fmt_desktop._drawing.colours import Colours, faded
from fmt_desktop._planning.outcome import Outcome
from fmt_desktop._results import PassengerRow
from fmt_desktop._scenario.model import Ref
from fmt_desktop._units import clock

ROW_PX, AXIS_PX, NAME_PX, NOTE_PX = 30, 18, 84, 170
_BLOCK_PX, _TRACK_Y = 19, 25
_GRIP_PX, _WIDEST_NAME_PX, _WIDEST_CHIP_PX = 11, 110, 70


@dataclass(frozen=True)
class Visit:
    """A stop's group on one vehicle. Its rectangles count from the top of the row."""

    place: str
    rect: QRectF
    chips: dict[str, QRectF]
    time_x: float | None


class Rows:
    """None stands for the row of the unserved."""

    def __init__(self, outcome: Outcome, width: int) -> None:
        self.outcome, self._width = outcome, width
        self.vehicles = [row.vehicle for row in outcome.report.vehicles]
        self._routes = {row.vehicle: row for row in outcome.report.vehicles}
        self._pins = outcome.scenario.pins()
        self._start_s, self._end_s = outcome.span_s
        self._right = max(NAME_PX + 100, width - NOTE_PX)
        self._advance = QFontMetrics(ink.font(11)).horizontalAdvance
        self.visits = cache(self._lay_out)

    def x_of(self, time_s: float) -> float:
        return NAME_PX + (time_s - self._start_s) / (self._end_s - self._start_s) * (self._right - NAME_PX)

    def _lay_out(self, vehicle: str | None) -> list[Visit]:
        if vehicle is None:
            by_place: dict[str, list[PassengerRow]] = {}
            for row in self.outcome.report.passengers:
                if row.vehicle is None:
                    by_place.setdefault(row.place, []).append(row)
            groups = [(rows, None) for rows in by_place.values()]
        else:
            legs = self.outcome.legs.get(vehicle, ())[:-1]
            groups = [(list(leg.boarding), self.x_of(leg.boarding[0].pickup_s or 0)) for leg in legs]  # type: ignore[misc]
        chips = [[min(self._advance(self._text(row)) + 9, _WIDEST_CHIP_PX) for row in rows] for rows, _ in groups]
        right = self._right - 8 if vehicle else self._width - 70
        # Names give way first, so that a route's groups stay near its stretch of the clock.
        own_legs = self.outcome.legs.get(vehicle or "")
        end = min(right, self.x_of(own_legs[-1].arrive_s) + _WIDEST_NAME_PX) if own_legs else right
        start = (groups[0][1] if groups else None) or NAME_PX
        spare = (end - start - sum(map(sum, chips))) / max(1, len(groups)) - 8
        heads = [max(_GRIP_PX, min(self._advance(rows[0].place) + 8, _WIDEST_NAME_PX, spare)) for rows, _ in groups]
        # A group stands at its time where it can: it gives way to those before it, and leaves room for those after.
        widths = [head + sum(own) + 2 for head, own in zip(heads, chips, strict=True)]
        visits, free_x, needed = [], float(NAME_PX), sum(widths) + 4 * len(widths)
        for (rows, time_x), head, own, width in zip(groups, heads, chips, widths, strict=True):
            x = left = max(free_x, min(time_x or 0, right - needed))
            rects = {}
            for row, chip in zip(rows, own, strict=True):
                rects[row.request] = QRectF(x + head, 4, chip - 1, _BLOCK_PX - 4)
                x += chip
            visits.append(Visit(rows[0].place, QRectF(left, 2, width, _BLOCK_PX), rects, time_x))
            free_x, needed = left + width + 4, needed - width - 4
        return visits

    @staticmethod
    def _text(row: PassengerRow) -> str:
        return row.request + (f" ×{row.party}" if row.party > 1 else "")

    def paint_axis(self, painter: QPainter, colours: Colours) -> None:
        step = 60 * max(
            1, int(round_length(max(1, (self._end_s - self._start_s) / 60 * 150 / (self._right - NAME_PX))))
        )
        for time_s in range(-(-self._start_s // step) * step, self._end_s + 1, step):
            x = self.x_of(time_s)
            ink.write(painter, QRectF(x - 25, 0, 50, AXIS_PX - 3), clock(time_s), colours.quiet)
            ink.line(painter, x, AXIS_PX - 3, x, AXIS_PX, ink.pen(colours.quiet))

    def paint_row(
        self, painter: QPainter, vehicle: str | None, colour: QColor, selection: frozenset[Ref], colours: Colours
    ) -> None:
        in_breach, middle = self.outcome.in_breach, ROW_PX / 2
        is_bad = Ref("vehicle", vehicle or "") in in_breach
        ink.write(
            painter,
            QRectF(22 if vehicle else 8, 0, NAME_PX - 26, ROW_PX),
            vehicle or "Unserved",
            colours.text,
            ink.LEFT,
        )
        if vehicle is not None:
            ink.box(painter, QRectF(8, middle - 5, 10, 10), colour, radius=2)
        if legs := self.outcome.legs.get(vehicle or ""):
            stroke, end_x = ink.pen(colours.bad if is_bad else colour, 2), self.x_of(legs[-1].arrive_s)
            ink.line(painter, self.x_of(legs[0].leave_s), _TRACK_Y, end_x, _TRACK_Y, stroke)
            ink.box(painter, ink.square(end_x, _TRACK_Y, 3.5), colours.text, radius=1)
        visits = self.visits(vehicle)
        for visit in visits:
            if visit.rect.left() > self._width:
                break
            self._paint_visit(painter, visit, colour, selection, colours)
        if vehicle is None and not visits:
            text = "Nobody. Drop passengers here to take them off the plan."
            ink.write(painter, QRectF(NAME_PX, 0, 400, ROW_PX), text, colours.quiet, ink.LEFT)

    def _paint_visit(
        self, painter: QPainter, visit: Visit, colour: QColor, selection: frozenset[Ref], colours: Colours
    ) -> None:
        ink.box(painter, visit.rect, colours.paper, None, 4)
        ink.box(painter, visit.rect, faded(colour, 0.14), ink.pen(colour), 4)
        head = visit.rect.adjusted(4, 0, 0, 0)
        head.setRight(next(iter(visit.chips.values())).left() - 2)
        if head.width() > 16:
            ink.write(painter, head, visit.place, colours.text, ink.LEFT)
        else:
            ink.line(painter, head.left() + 1, 7, head.left() + 1, _BLOCK_PX - 2, ink.pen(colours.quiet, 1.5, (2, 1)))
        if visit.time_x is not None:
            near_x = min(max(visit.time_x, visit.rect.left() + 4), visit.rect.right() - 4)
            ink.line(painter, visit.time_x, _TRACK_Y, near_x, visit.rect.bottom(), ink.pen(colour))
            ink.disc(painter, visit.time_x, _TRACK_Y, 2.6, colours.paper, ink.pen(colour, 1.5))
        for request, chip in visit.chips.items():
            ref = Ref("request", request)
            ground = colours.bad if ref in self.outcome.in_breach else colour
            symbols.tag(painter, chip, self._text(self.outcome.passengers[request]), ground, colours)
            if ref in selection:
                ink.box(painter, chip.adjusted(-1, -1, 1, 1), None, ink.pen(colours.text, 2), 4)
            if request in self._pins:
                symbols.pin(painter, chip.right() - 2, chip.top() + 1, colours)

    def note(self, vehicle: str) -> str:
        row = self._routes[vehicle]
        if row.arrival_s is None:
            return "not used"
        return f"{row.load} of {row.seats} seats, in at {clock(row.arrival_s, exact=True)}"
