"""Where everything stands in the timeline as it is zoomed and scrolled, and what is under the pointer."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import pairwise
from typing import Literal, NamedTuple

from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QFontMetrics

from fmt_desktop._drawing import ink
from fmt_desktop._drawing.shift_timeline import Call
from fmt_desktop._ui.timeline.lanes import Lane, Lanes, Span, Trip

LOWEST_ROW_PX, HIGHEST_ROW_PX = 27, 84
_TRAINS_PX, _REFUSED_PX = 15, 19
_DETAIL_PX_PER_MIN = 4
"""From this zoom on, a trip shows its stops and riders."""
_NARROWEST_CAPTION_PX = 29
_BEAD_PX, _WIDEST_CHIP_PX, _EDGE_PX, _NARROWEST_PX, _BEYOND_PX = 8, 150, 4, 4, 200


class Chip(NamedTuple):
    """A request, to click or drag. Without room for its text it is a bead."""

    request: str
    rect: QRectF
    text: str


class Hit(NamedTuple):
    kind: Literal["nothing", "axis", "train", "name", "row", "request", "trip", "charge", "break"]
    vehicle: str | None = None
    """None also stands for the row of the refused."""
    requests: tuple[str, ...] = ()
    trip: Trip | None = None
    span: Span | None = None
    edge: int = 0
    """Of a charge or a break: -1 is its start, 1 its end."""
    trains: tuple[Call, ...] = ()


class Layout:
    def __init__(
        self, lanes: Lanes, box: QRectF, range_s: Sequence[float], scrolled_px: int, selected: frozenset[str]
    ) -> None:
        """`box` is the area under the axis and beside the names."""
        self.lanes, self.box, self.selected = lanes, box, selected
        self.start_s, self.end_s = range_s
        self.px_per_s = max(1, box.width()) / (self.end_s - self.start_s)
        self.trains = QRectF(0, box.top(), box.right(), _TRAINS_PX * bool(lanes.trains))
        self.refused = QRectF(0, self.trains.bottom(), box.right(), _REFUSED_PX)
        self.rows = QRectF(0, self.refused.bottom(), box.right(), max(0, box.bottom() - self.refused.bottom()))
        self._left, self._top, self._right = box.left(), self.rows.top(), box.right()  # quicker than asking Qt
        count = max(1, len(lanes.vehicles))
        self.row_px = min(max(int(self.rows.height() / count), LOWEST_ROW_PX), HIGHEST_ROW_PX)
        self.hidden_px = max(0, count * self.row_px - int(self.rows.height()))
        self.scrolled_px = min(scrolled_px, self.hidden_px)
        self.is_detailed = self.px_per_s * 60 >= _DETAIL_PX_PER_MIN or not lanes.outcome.is_shift
        self.is_tall = self.row_px >= 38
        self._inset_px = 4 if self.is_tall else 2
        self.chip_font = ink.font(11 if self.is_tall else 10)
        self._advance = QFontMetrics(self.chip_font).horizontalAdvance
        self._chips: dict[str | None, list[Chip]] = {}

    def x_of(self, time_s: float) -> float:
        return self._left + (time_s - self.start_s) * self.px_per_s

    def time_at(self, x: float) -> float:
        return self.start_s + (x - self.box.left()) / self.px_per_s

    def sees(self, start_s: float, end_s: float) -> bool:
        return start_s <= self.end_s and self.start_s <= end_s

    @property
    def vehicles_in_view(self) -> list[str]:
        first = self.scrolled_px // self.row_px
        return self.lanes.vehicles[first : int(self.scrolled_px + self.rows.height()) // self.row_px + 1]

    def row(self, vehicle: str | None) -> QRectF:
        return self.refused if vehicle is None else QRectF(0, self._top_of(vehicle), self._right, self.row_px)

    def bar(self, vehicle: str, start_s: float, end_s: float) -> QRectF:
        """Cut off well outside the view: far zoomed in, a dashed edge would have millions of dashes."""
        inset, (left, right) = self._inset_px, self.between(start_s, end_s)
        return QRectF(left, self._top_of(vehicle) + inset, max(_NARROWEST_PX, right - left), self.row_px - 2 * inset)

    def between(self, start_s: float, end_s: float) -> tuple[float, float]:
        return max(self.x_of(start_s), -_BEYOND_PX), min(self.x_of(end_s), self._right + _BEYOND_PX)

    def _top_of(self, vehicle: str) -> float:
        return self._top + self.lanes.number[vehicle] * self.row_px - self.scrolled_px

    def load_steps(self, lane: Lane, trip: Trip) -> Iterator[tuple[QRectF, int]]:
        """How many are aboard from stop to stop; or at most, where the trip is too narrow for that."""
        inset, (left, right) = self._inset_px, self.between(trip.start_s, trip.end_s)
        bottom, steps = (
            self._top_of(lane.vehicle) + self.row_px - inset,
            [(left, max(right, left + _NARROWEST_PX), trip.peak)],
        )
        if right - left >= 14:
            steps = [
                (*self.between(a.time_s, b.time_s), a.load)
                for a, b in pairwise(trip.stops)
                if self.sees(a.time_s, b.time_s)
            ]
        for left, right, load in steps:
            height = (self.row_px - 2 * inset) * min(1, load / max(1, lane.seats))
            yield QRectF(left, bottom - height, right - left, height), load

    def trips(self, vehicle: str) -> list[Trip]:
        return [trip for trip in self.lanes[vehicle].trips if self.sees(trip.start_s, trip.end_s)]

    def chips(self, vehicle: str | None) -> list[Chip]:
        if vehicle not in self._chips:
            self._chips[vehicle] = self._refused_chips() if vehicle is None else self._riders_chips(vehicle)
        return self._chips[vehicle]

    def _riders_chips(self, vehicle: str) -> list[Chip]:
        chips, height = [], 16 if self.is_tall else 12
        for trip in self.trips(vehicle):
            if not self.is_detailed and self.selected.isdisjoint(trip.requests):
                continue
            left, right = self.x_of(trip.start_s) + 1, self.x_of(trip.end_s) - 1
            room = QRectF(left, self.bar(vehicle, 0, 0).bottom() - height - 1, right - left, height)
            if self.is_detailed and (own := self._lined_up(trip.requests, room)):
                chips += own
            elif not self.selected.issuperset(trip.requests) or len(self.selected) == 1:
                chosen = [request for request in trip.requests if request in self.selected]
                chips += self._lined_up(chosen[:3], room.adjusted(0, 0, 3 * _WIDEST_CHIP_PX, 0))
        return chips

    def captions(self, vehicle: str) -> Iterator[tuple[QRectF, str]]:
        """The riders of each trip that is too short for their labels, in the free time after it."""
        if not self.is_detailed:
            return
        lane, labelled = self.lanes[vehicle], {chip.request for chip in self.chips(vehicle) if chip.text}
        pauses_s = [*(charge.start_s for charge in lane.charges), *(start_s for start_s, _ in lane.breaks)]
        starts_s = sorted([*(trip.start_s for trip in lane.trips), *pauses_s, self.end_s])
        for trip in self.trips(vehicle):
            if trip.end_s < self.end_s and labelled.isdisjoint(trip.requests):
                left, right = self.between(trip.end_s, starts_s[bisect_left(starts_s, trip.end_s)])
                if right - left >= _NARROWEST_CAPTION_PX:
                    room = QRectF(left + 3, self.bar(vehicle, 0, 0).bottom() - 15, right - left - 5, 13)
                    yield room, ", ".join(map(self.lanes.label, trip.requests))

    def _refused_chips(self) -> list[Chip]:
        """In a shift, only those near one another give way, so that each stays near its time."""
        lanes, top, height = self.lanes, self.refused.top() + 2, _REFUSED_PX - 4
        seen = [row.request for row in lanes.refused if self.sees(row.requested_s, row.requested_s)]
        room = QRectF(self.box.left(), top, self.box.width(), height)
        if not lanes.outcome.is_shift and (chips := self._lined_up(seen, room)):
            return chips
        groups: list[list[str]] = []
        for request in seen:
            if groups and (lanes.time_of(request) - lanes.time_of(groups[-1][-1])) * self.px_per_s < 45:
                groups[-1].append(request)
            else:
                groups.append([request])
        chips, xs = [], [self.x_of(lanes.time_of(group[0])) for group in groups]
        for group, left, right in zip(groups, xs, [*xs[1:], room.right()], strict=False):
            right = min(right, self.x_of(lanes.time_of(group[-1])) + 140)
            left = min(left, room.right() - 60)
            chips += self._lined_up(group, QRectF(left, top, right - left, height)) or [
                Chip(r, QRectF(self.x_of(lanes.time_of(r)) - 2, top, 4, height), "") for r in group
            ]
        return chips

    def _lined_up(self, requests: Sequence[str], room: QRectF) -> list[Chip]:
        """Each at its time where it can be, with as much text as fits; or none, if not even beads fit."""
        if room.width() < len(requests) * _BEAD_PX:
            return []
        texts, widths = [""] * len(requests), [_BEAD_PX] * len(requests)
        for label_of, margin_px in ((partial(self.lanes.label, with_name=True), 8), (self.lanes.label, 8), (str, 3)):
            labels = [label_of(request) for request in requests]
            needed = [min(self._advance(label) + margin_px, _WIDEST_CHIP_PX) for label in labels]
            if sum(needed) <= room.width():
                texts, widths = labels, needed
                break
        chips, free_x, rest_px = [], room.left(), sum(widths)
        for request, text, width in zip(requests, texts, widths, strict=True):
            x = max(free_x, min(self.x_of(self.lanes.time_of(request)), room.right() - rest_px))
            chips.append(Chip(request, QRectF(x, room.top(), width - 1, room.height()), text))
            free_x, rest_px = x + width, rest_px - width
        return chips

    def vehicle_at(self, at: QPointF) -> str | None:
        number = int(at.y() - self.rows.top() + self.scrolled_px) // self.row_px
        return self.lanes.vehicles[number] if self.rows.contains(at) and number < len(self.lanes.vehicles) else None

    def hit(self, at: QPointF) -> Hit:
        x, vehicle = at.x(), self.vehicle_at(at)
        if x < self.box.left():
            refused = tuple(row.request for row in self.lanes.refused) if self.refused.contains(at) else ()
            return Hit("name", vehicle, refused) if vehicle or refused else Hit("nothing")
        if at.y() < self.box.top():
            return Hit("axis")
        if self.trains.height() and self.trains.contains(at):
            near = tuple(call for call in self.lanes.trains if abs(self.x_of(call.time_s) - x) <= 5)
            riders = tuple(row.request for call in near for row in call.riders)
            return Hit("train", requests=riders, trains=near) if near else Hit("axis")
        if vehicle is None and not self.refused.contains(at):
            return Hit("nothing")
        for chip in reversed(self.chips(vehicle)):
            if chip.rect.adjusted(-1, -1, 1, 1).contains(at):
                return Hit("request", vehicle, (chip.request,), self.lanes.trip_of(chip.request))
        return Hit("nothing") if vehicle is None else self._hit_in_lane(vehicle, at)

    def _hit_in_lane(self, vehicle: str, at: QPointF) -> Hit:
        lane, x = self.lanes[vehicle], at.x()
        for reach in (0, 3):
            for trip in self.trips(vehicle):
                bar = self.bar(vehicle, trip.start_s, trip.end_s)
                if bar.left() - reach <= x <= bar.right() + reach:
                    return Hit("trip", vehicle, trip.requests, trip)
            charges = [Hit("charge", vehicle, span=(charge.start_s, charge.end_s)) for charge in lane.charges]
            breaks = [Hit("break", vehicle, span=span) for span in lane.breaks]
            # A charge fills the lower part of the row, so that a break around it can still be taken hold of.
            is_low = at.y() >= self.charge_bar(vehicle, 0, 0).top()
            for hit in charges + breaks if is_low else breaks + charges:
                bar = self.bar(vehicle, *hit.span or (0, 0))
                if bar.left() - reach <= x <= bar.right() + reach:
                    grip = min(_EDGE_PX, bar.width() / 5)
                    return hit._replace(edge=(x > bar.right() - grip) - (x < bar.left() + grip))
        return Hit("row", vehicle)

    def charge_bar(self, vehicle: str, start_s: float, end_s: float) -> QRectF:
        bar = self.bar(vehicle, start_s, end_s)
        return bar.adjusted(0, round(0.42 * bar.height()), 0, 0)
