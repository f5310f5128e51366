"""What a drag on the timeline does while it lasts, and when it ends."""

from functools import cache
from typing import Protocol

from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QPainter

from fmt_desktop._drawing import ink, symbols
from fmt_desktop._drawing.colours import Colours, faded
from fmt_desktop._planning.hand_moves import HandMove
from fmt_desktop._planning.hand_pauses import HandPause
from fmt_desktop._planning.offers import Offer
from fmt_desktop._ui.document import Document
from fmt_desktop._ui.map.carry import offer_colour
from fmt_desktop._ui.timeline import painting
from fmt_desktop._ui.timeline.lanes import Span
from fmt_desktop._ui.timeline.layout import Layout
from fmt_desktop._ui.timeline.tips import between
from fmt_desktop._ui.workspace import Workspace
from fmt_desktop._units import LATEST_CLOCK_S, clock
from solver._whatif import Option

_STRAIGHT_PX = 10
"""A drag that strays no further sideways leaves the time to be chosen."""
_SHORTEST_PAUSE_S = 300


class Drag(Protocol):
    text: str
    """What a drop would do."""

    def move(self, layout: Layout, at: QPointF) -> None: ...

    def paint(self, painter: QPainter, layout: Layout, colours: Colours) -> None: ...

    def drop(self) -> None: ...


def _to_the_minute(time_s: float) -> int:
    return min(max(0, round(time_s / 60) * 60), LATEST_CLOCK_S)


class SpanDrag:
    """Chooses the part of the day that the map shows."""

    def __init__(self, document: Document, from_s: float) -> None:
        self._document, self._from_s, self._to_s, self.text = document, from_s, from_s, ""

    def move(self, layout: Layout, at: QPointF) -> None:
        self._to_s, self._at = min(max(layout.time_at(at.x()), layout.start_s), layout.end_s), at
        self.text = between(*self._span_s)

    @property
    def _span_s(self) -> tuple[float, float]:
        return min(self._from_s, self._to_s), max(self._from_s, self._to_s)

    def paint(self, painter: QPainter, layout: Layout, colours: Colours) -> None:
        paint_span(painter, layout, self._span_s, colours)
        _paint_text(painter, layout, self._at, self.text, colours.accent, colours)

    def drop(self) -> None:
        self._document.select(())
        if self._document.mode != "live":
            self._document.go_to(None)
        self._document.set_span(self._span_s if self._from_s != self._to_s else None)


class RideDrag:
    """Passengers on their way to another vehicle or time, or to the refused."""

    def __init__(self, workspace: Workspace, move: HandMove, from_s: float) -> None:
        self._workspace, self.lifted, self._from_s, self._at = workspace, move, from_s, QPointF()
        self._offer_at, self._offer_before = cache(move.offer), cache(move.offer_before)
        self.offer: Offer | None = None
        self._refuses, self.text = False, move.label

    def move(self, layout: Layout, at: QPointF) -> None:
        move, vehicle, self._at = self.lifted, layout.vehicle_at(at), at
        self._refuses, later_s = layout.refused.contains(at), layout.time_at(at.x()) - self._from_s
        is_straight = abs(later_s) * layout.px_per_s <= _STRAIGHT_PX
        if vehicle is None:
            self.offer, self.text = None, f"Leave {move.label} unserved" if self._refuses else move.label
            return
        if is_straight or at.x() < layout.box.left():
            self.offer = move.offer(vehicle)
        elif move.outcome.is_shift:
            self.offer = self._offer_at(vehicle, _to_the_minute(move.first_pickup_s + later_s))
        else:
            stops = (stop for trip in layout.lanes[vehicle].trips for stop in trip.stops)
            later = frozenset(r for stop in stops if layout.x_of(stop.time_s) > at.x() for r in stop.boarding)
            self.offer = self._offer_before(vehicle, later)
        ride_s = move.ride_of(self.offer)
        when = f" at {clock(ride_s[0] // 60 * 60)}" if ride_s else ""
        self.text = f"{move.label} → {vehicle}{when}: {self.offer.text}"

    def paint(self, painter: QPainter, layout: Layout, colours: Colours) -> None:
        move, offer = self.lifted, self.offer
        with ink.saved(painter):
            painter.setClipRect((layout.rows | layout.refused) & layout.box)
            if self._refuses:
                painter.fillRect(layout.refused, faded(colours.bad, 0.18))
            painter.setClipRect(layout.rows & layout.box)
            if offer is not None:
                painter.fillRect(layout.row(offer.vehicle), faded(colours.accent, 0.1))
                _paint_trips_that_change(painter, layout, offer, colours)
                if ride_s := move.ride_of(offer):
                    colour = colours.bad if offer.option.violations else colours.accent
                    ink.box(painter, layout.bar(offer.vehicle, *ride_s), faded(colour, 0.55), ink.pen(colour, 2), 2)
            self._paint_offers(painter, layout, colours)
        _paint_text(
            painter, layout, self._at, self.text, offer_colour(offer, colours) if offer else colours.accent, colours
        )

    def _paint_offers(self, painter: QPainter, layout: Layout, colours: Colours) -> None:
        """Each vehicle's best, at the end of the rows that is further from the pointer."""
        painter.setFont(ink.font(10, bold=True))
        for vehicle in layout.vehicles_in_view:
            if offer := self.lifted.priced.get(vehicle):
                text = offer.brief if offer.option.violations else offer.text
                rect, colour = symbols.tag_rect(painter, text).adjusted(0, 0, 2, 2), offer_colour(offer, colours)
                rect.moveCenter(layout.row(vehicle).center())
                if layout.time_at(layout.box.center().x()) < self._from_s:
                    rect.moveLeft(layout.box.left() + 2)
                else:
                    rect.moveRight(layout.box.right() - 2)
                ink.box(painter, rect, faded(colours.paper, 0.92), ink.pen(colour), 3)
                ink.write(painter, rect, text, colour)

    def drop(self) -> None:
        if self.offer is not None or self._refuses:
            self._workspace.hand_edits.put_down(self.lifted, self.offer, select=True)


class PauseDrag:
    """A charge or a break, or one of its ends."""

    def __init__(self, workspace: Workspace, pause: HandPause, old: Span, edge: int, from_s: float) -> None:
        self._workspace, self._pause, self._old, self._edge, self._from_s = workspace, pause, old, edge, from_s
        self._offer_for, self._span, self._at, self.text = cache(pause.offer), old, QPointF(), ""

    def move(self, layout: Layout, at: QPointF) -> None:
        (start_s, end_s), later_s, self._at = self._old, layout.time_at(at.x()) - self._from_s, at
        if self._edge < 0:
            self._span = max(0, min(_to_the_minute(start_s + later_s), end_s - _SHORTEST_PAUSE_S)), end_s
        elif self._edge > 0:
            self._span = start_s, max(_to_the_minute(end_s + later_s), start_s + _SHORTEST_PAUSE_S)
        else:
            self._span = (moved_s := _to_the_minute(start_s + later_s)), moved_s + end_s - start_s
        offer, driven = self._offer_for(self._span), self._driven()
        what = f"{self._pause.kind.capitalize()} of {offer.vehicle}"
        self.text = f"{what}, {between(*driven)}: {offer.text}" if driven else f"{what}: it cannot be there in time"

    def _driven(self) -> Span | None:
        """A charge begins only once the vehicle is there."""
        if self._pause.kind == "break":
            return self._span
        charges = ((v.free_s, v.charge_until_s or 0) for v in self._offer_for(self._span).option.times)
        return next((own for own in charges if own[1] == self._span[1]), None)

    def paint(self, painter: QPainter, layout: Layout, colours: Colours) -> None:
        offer, driven = self._offer_for(self._span), self._driven()
        colour = offer_colour(offer, colours) if driven else colours.bad
        with ink.saved(painter):
            painter.setClipRect(layout.rows & layout.box)
            painter.fillRect(layout.bar(offer.vehicle, *self._old), faded(colours.paper, 0.7))
            _paint_trips_that_change(painter, layout, offer, colours)
            bar = layout.bar(offer.vehicle, *driven or self._span)
            (painting.paint_break if self._pause.kind == "break" else painting.paint_charge)(painter, bar, colours)
            ink.box(painter, bar, None, ink.pen(colour, 2), 2)
        _paint_text(painter, layout, self._at, self.text, colour, colours)

    def drop(self) -> None:
        self._workspace.hand_edits.put_down_pause(self._pause, self._span)


def paint_span(painter: QPainter, layout: Layout, span_s: tuple[float, float], colours: Colours) -> None:
    left, right = (layout.x_of(time_s) for time_s in span_s)
    rect = QRectF(left, 0, right - left, layout.box.bottom()) & QRectF(layout.box.left(), 0, layout.box.width(), 1e5)
    if not rect.isEmpty():
        ink.box(painter, rect, faded(colours.accent, 0.13), ink.pen(faded(colours.accent, 0.7)))


def _trips_in(option: Option) -> list[Span]:
    trips, start_s = list[Span](), None
    for visit in option.times:
        if visit.dropoffs and start_s is not None and not visit.load:
            trips.append((start_s, visit.time_s))
            start_s = None
        if visit.pickups and start_s is None:
            start_s = visit.time_s
    return trips


def _paint_trips_that_change(painter: QPainter, layout: Layout, offer: Offer, colours: Colours) -> None:
    trips = layout.lanes[offer.vehicle].trips
    starts_s, ends_s = {trip.start_s for trip in trips}, {trip.end_s for trip in trips}
    edge = ink.pen(colours.bad if offer.option.violations else colours.text, 1.3, (3, 2))
    for start_s, end_s in _trips_in(offer.option):
        if (start_s not in starts_s or end_s not in ends_s) and layout.sees(start_s, end_s):
            ink.box(painter, layout.bar(offer.vehicle, start_s, end_s), faded(colours.paper, 0.55), edge, 2)


def _paint_text(painter: QPainter, layout: Layout, at: QPointF, text: str, colour: str, colours: Colours) -> None:
    """Above the pointer's row, which it must not hide."""
    painter.setFont(ink.font(12, bold=True))
    rect, vehicle = symbols.tag_rect(painter, text).adjusted(0, 0, 6, 4), layout.vehicle_at(at)
    top = (layout.row(vehicle).top() if vehicle else at.y() - 12) - rect.height()
    rect.moveTo(max(0, min(at.x() + 12, layout.box.right() - rect.width())), max(0, top))
    symbols.tag(painter, rect, text, colour, colours)
