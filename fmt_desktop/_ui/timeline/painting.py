"""The timeline's rows. Only what is in view is painted, and in more detail the more room it has."""

from collections.abc import Iterable
from itertools import pairwise

import numpy as np
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QPainter

from fmt_desktop._drawing import ink, symbols
from fmt_desktop._drawing.chart import clock_ticks
from fmt_desktop._drawing.colours import Colours, faded, ink_on
from fmt_desktop._scenario.model import Ref
from fmt_desktop._ui.document import Document
from fmt_desktop._ui.timeline.lanes import Lane, Trip
from fmt_desktop._ui.timeline.layout import Chip, Layout

TICK_PX, _TRAIN_PX, _TRAIN_TIME_PX = 60, 5, 40


def paint_break(painter: QPainter, rect: QRectF, colours: Colours) -> None:
    ink.box(painter, rect, colours.window, ink.pen(faded(colours.quiet, 0.6)), 2)
    painter.fillRect(rect, QBrush(faded(colours.quiet, 0.45), Qt.BrushStyle.BDiagPattern))


def paint_charge(painter: QPainter, rect: QRectF, colours: Colours) -> None:
    ink.box(painter, rect, colours.paper, None, 2)
    ink.box(painter, rect, faded(colours.good, 0.25), ink.pen(colours.good), 2)
    if rect.width() >= 12:
        symbols.charger(painter, rect.left() + min(9, rect.width() / 2), rect.center().y(), colours, 5.5)


def paint_empty_drives(painter: QPainter, spans: Iterable[tuple[float, float]], y: float, colours: Colours) -> None:
    _fill(painter, [QRectF(left, round(y) - 1, right - left, 2) for left, right in spans], QColor(colours.quiet))


def _fill(painter: QPainter, rects: list[QRectF], colour: QColor) -> None:
    """In one call: while another thread is busy, each call to a painter waits for Python's lock."""
    if rects:
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(colour)
        painter.drawRects(rects)


class RowPainter:
    def __init__(self, painter: QPainter, layout: Layout, document: Document, colours: Colours) -> None:
        self._painter, self._layout, self._lanes, self._colours = painter, layout, layout.lanes, colours
        self._document = document
        self._bad = {ref.id for ref in layout.lanes.outcome.in_breach if ref.kind == "request"}

    def paint(self) -> None:
        painter, layout, colours, box = self._painter, self._layout, self._colours, self._layout.box
        painter.fillRect(QRectF(0, box.top(), box.right(), box.height()), QColor(colours.paper))
        painter.setOpacity(0.45 if self._document.is_out_of_date else 1)
        with ink.saved(painter):
            painter.setClipRect(layout.rows)
            for vehicle in layout.vehicles_in_view:
                self._paint_name(self._lanes[vehicle])
            painter.setClipRect(layout.rows & box)
            for vehicle in layout.vehicles_in_view:
                self._paint_duty(self._lanes[vehicle])
            for time_s in clock_ticks((layout.start_s, layout.end_s), box.width() / TICK_PX):
                painter.fillRect(QRectF(int(layout.x_of(time_s)), box.top(), 1, box.height()), faded(colours.rule, 0.5))
            for vehicle in layout.vehicles_in_view:
                self._paint_lane(self._lanes[vehicle])
        self._paint_head()

    def _colour_of(self, vehicle: str) -> str:
        number = self._document.layout.vehicle_number.get(vehicle)
        return self._colours.quiet if number is None else self._colours.route(number).name()

    def _paint_head(self) -> None:
        painter, layout, colours, box = self._painter, self._layout, self._colours, self._layout.box
        painter.fillRect(layout.trains | layout.refused, QColor(colours.stripe))
        painter.fillRect(QRectF(0, layout.refused.bottom() - 1, box.right(), 1), QColor(colours.rule))
        painter.setFont(ink.font(11))
        count = sum(row.party for row in self._lanes.refused)
        for rect, text in ((layout.trains, "Trains"), (layout.refused, "Refused" + f" {count:,}" * bool(count))):
            if rect.height():
                colour = colours.bad if count and rect is layout.refused else colours.quiet
                ink.write(painter, QRectF(6, rect.top(), box.left() - 8, rect.height()), text, colour, ink.LEFT)
        painter.setClipRect(box)
        self._paint_trains()
        if not count:
            painter.setFont(ink.font(10))
            ink.write(painter, (layout.refused & box).adjusted(4, 0, 0, 0), "Nobody", colours.quiet, ink.LEFT)
        for chip in layout.chips(None):
            self._paint_chip(chip, colours.bad)

    def _paint_trains(self) -> None:
        painter, layout, y = self._painter, self._layout, self._layout.trains.center().y() + 1
        calls = [call for call in self._lanes.trains if layout.sees(call.time_s, call.time_s)]
        xs = [layout.x_of(call.time_s) for call in calls]
        painter.setFont(ink.font(10))
        for call, x, next_x in zip(calls, xs, [*xs[1:], layout.box.right()], strict=False):
            if next_x - x > _TRAIN_TIME_PX:
                text = call.train if next_x - x > 2 * _TRAIN_TIME_PX else call.train.partition(" ")[0]
                colour = self._colours.text if call.riders else self._colours.quiet
                ink.write(painter, QRectF(x + 6, y - 7, next_x - x - 11, 14), text, colour, ink.LEFT)
        # Of those that would cover one another, the one that matters most.
        marks = sorted((bool(call.riders), call.is_missed, x) for call, x in zip(calls, xs, strict=True))
        for has_riders, is_missed, x in sorted({mark[2] // _TRAIN_PX: mark for mark in marks}.values()):
            symbols.train_call(painter, x, y, has_riders, is_missed, self._colours)

    def _paint_name(self, lane: Lane) -> None:
        painter, colours, row = self._painter, self._colours, self._layout.row(lane.vehicle)
        is_bad, is_chosen = lane.vehicle in self._lanes.faults, Ref("vehicle", lane.vehicle) in self._document.selection
        name = QRectF(0, row.top(), self._layout.box.left(), row.height())
        if is_chosen or is_bad:
            painter.fillRect(row if is_chosen else name, QColor(colours.chosen if is_chosen else colours.bad_ground))
        painter.fillRect(QRectF(0, row.bottom() - 1, row.width(), 1), faded(colours.rule, 0.7))
        text = name.adjusted(21, 0, -16 if is_bad else -2, -14 * self._layout.is_tall)
        ink.box(painter, QRectF(6, text.center().y() - 5, 10, 10), self._colour_of(lane.vehicle), radius=2)
        painter.setFont(ink.font(11, bold=True))
        ink.write(painter, text, lane.vehicle, colours.bad if is_bad else colours.text, ink.LEFT)
        if is_bad:
            symbols.alarm(painter, name.right() - 9, text.center().y(), colours)
        if self._layout.is_tall:
            riders = sum(self._lanes.row(request).party for trip in lane.trips for request in trip.requests)
            done = "accepted" if self._lanes.outcome.mode == "live" else "carried"
            note = f"{riders} {done}" if self._lanes.outcome.is_shift else f"{riders} of {lane.seats} seats"
            painter.setFont(ink.font(10))
            below = QRectF(6, text.center().y() + 7, name.width() - 8, 14)
            ink.write(painter, below, note if riders else "not used", colours.quiet, ink.LEFT)

    def _paint_duty(self, lane: Lane) -> None:
        layout, row = self._layout, self._layout.row(lane.vehicle)
        for start_s, end_s in ((layout.start_s, lane.duty[0]), (lane.duty[1], layout.end_s)):
            if start_s < end_s:
                left, right = max(0, layout.x_of(start_s)), min(row.right(), layout.x_of(end_s))
                self._painter.fillRect(
                    QRectF(left, row.top(), right - left, row.height()), faded(self._colours.rule, 0.55)
                )

    def _paint_lane(self, lane: Lane) -> None:
        painter, layout, colours, vehicle = self._painter, self._layout, self._colours, lane.vehicle
        breaks = [layout.bar(vehicle, *span) for span in lane.breaks if layout.sees(*span)]
        for bar in breaks:
            paint_break(painter, bar, colours)
        self._paint_battery(lane)
        painter.setFont(ink.font(10))
        for bar in (bar & layout.box for bar in breaks):
            if bar.width() > 36:
                painter.fillRect(word := QRectF(bar.center().x() - 17, bar.top() + 1, 34, 11), QColor(colours.window))
                ink.write(painter, word, "Break", colours.text)
        for room, text in layout.captions(vehicle):
            ink.write(painter, room, text, colours.text, ink.LEFT)
        drives = (
            layout.between(one.start_s, one.end_s) for one in lane.empty_drives if layout.sees(one.start_s, one.end_s)
        )
        paint_empty_drives(painter, drives, layout.bar(vehicle, 0, 0).bottom() - 1, colours)
        for charge in lane.charges:
            if layout.sees(charge.start_s, charge.end_s):
                paint_charge(painter, layout.charge_bar(vehicle, charge.start_s, charge.end_s), colours)
        colour = self._colour_of(vehicle)
        self._paint_trips(lane, layout.trips(vehicle), colour)
        for chip in layout.chips(vehicle):
            self._paint_chip(chip, colour)
        chipped = {chip.request for chip in layout.chips(vehicle)}
        for trip in layout.trips(vehicle) if self._lanes.pinned or self._lanes.held else ():
            is_pinned = any(r in self._lanes.pinned and r not in chipped for r in trip.requests)
            if is_pinned or not self._lanes.held.isdisjoint(trip.requests):
                bar = layout.bar(vehicle, trip.start_s, trip.end_s)
                symbols.pin(painter, bar.right() - 1, bar.top() + 4, colours)

    def _paint_battery(self, lane: Lane) -> None:
        layout, bar = self._layout, self._layout.bar(lane.vehicle, 0, 0)
        times_s, metres = np.array(lane.battery, float).T
        inside = times_s[(layout.start_s < times_s) & (times_s < layout.end_s)]
        seen_s = np.concatenate([[layout.start_s], inside, [layout.end_s]])
        seen_m = np.interp(seen_s, times_s, metres)
        xs = layout.box.left() + (seen_s - layout.start_s) * layout.px_per_s
        points = np.column_stack([xs, bar.bottom() - bar.height() * (seen_m / lane.full_m).clip(0, 1)])
        self._painter.strokePath(ink.path_of(points), ink.pen(faded(self._colours.good, 0.8)))
        for at in np.flatnonzero(seen_m[1:] < self._lanes.reserve_m):
            self._painter.strokePath(ink.path_of(points[at : at + 2]), ink.pen(self._colours.bad, 2.5))

    def _paint_trips(self, lane: Lane, trips: list[Trip], colour: str) -> None:
        """Each is filled as high as the share of its seats that are taken."""
        painter, layout, colours, is_detailed = self._painter, self._layout, self._colours, self._layout.is_detailed
        bars = [layout.bar(lane.vehicle, trip.start_s, trip.end_s) for trip in trips]
        _fill(painter, bars, faded(colours.paper, 0.85 if is_detailed else 0.5))
        _fill(painter, bars, faded(colour, 0.2))
        steps = [step for trip in trips for step in layout.load_steps(lane, trip)]
        for ground, is_over in ((colour, False), (colours.bad, True)):
            own = [rect for rect, load in steps if (load > lane.seats) == is_over]
            _fill(painter, own, faded(ground, 0.45 if is_detailed else 1))
        for trip, bar in zip(trips, bars, strict=True):
            is_bad = trip.peak > lane.seats or not self._bad.isdisjoint(trip.requests)
            if is_bad or (trip.requests and layout.selected.issuperset(trip.requests)):
                ink.box(painter, bar, None, ink.pen(colours.bad if is_bad else colours.text, 2), 2)
            elif is_detailed:
                ink.box(painter, bar, None, ink.pen(colour), 2)
            if is_detailed:
                self._paint_stops(trip, bar, colour)
            if is_bad:
                symbols.alarm(painter, bar.left(), bar.top() + 4, colours)

    def _paint_stops(self, trip: Trip, bar: QRectF, colour: str) -> None:
        painter, layout = self._painter, self._layout
        painter.setFont(ink.font(10 if layout.is_tall else 9))
        xs = [layout.x_of(stop.time_s) for stop in trip.stops]
        for x in xs[1:-1]:
            painter.fillRect(QRectF(round(x), bar.top(), 1, bar.height()), faded(colour, 0.6))
        head, last = QRectF(0, bar.top(), 0, 14 if layout.is_tall else 10), trip.stops[-1]
        # The last stop is named ahead of its time, if the one before leaves room for that.
        last_px, before_px = (painter.fontMetrics().horizontalAdvance(s.place) + 8 for s in (last, trip.stops[-2:][0]))
        if len(xs) > 1 and xs[-1] - xs[-2] > last_px + before_px:
            room = head.adjusted(xs[-1] - last_px, 0, xs[-1] - 3, 0)
            ink.write(painter, room, last.place, self._colours.text, ink.RIGHT)
        for stop, (left, right) in zip(trip.stops, pairwise(xs), strict=False):
            if right - left > 34 and right > 0 and left < layout.box.right():
                ink.write(painter, head.adjusted(left + 3, 0, right - 2, 0), stop.place, self._colours.text, ink.LEFT)

    def _paint_chip(self, chip: Chip, colour: str) -> None:
        painter, colours = self._painter, self._colours
        ground = QColor(colours.bad if chip.request in self._bad else colour)
        is_chosen = chip.request in self._layout.selected
        ink.box(painter, chip.rect, ground, ink.pen(colours.text, 2) if is_chosen else ink.pen(colours.paper, 0.8), 3)
        if chip.text:
            painter.setFont(self._layout.chip_font)
            ink.write(painter, chip.rect, chip.text, ink_on(ground))
        if chip.request in self._lanes.pinned:
            symbols.pin(painter, chip.rect.right(), chip.rect.top(), colours)
