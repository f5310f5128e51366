"""Paints each marker in its place, with what is wrong with it."""

from collections.abc import Callable

from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QPainter

from fmt_desktop._drawing import ink, symbols
from fmt_desktop._drawing.colours import Colours, faded
from fmt_desktop._drawing.placement import HALO_PX, Placement, Spot, plug_spot
from fmt_desktop._drawing.routes import route_colour
from fmt_desktop._drawing.waits import RING_PX, WAIT_COLOURS, Waits
from fmt_desktop._scenario.values import Ref

_ORDER = ("disruption", "dropoff", "request", "stop", "charger", "station", "vehicle")
_LEAST_RADIUS_WITH_BADGES = 4


class MarkerPainter:
    def __init__(self, painter: QPainter, placement: Placement, colours: Colours) -> None:
        self._painter, self._placement, self._colours = painter, placement, colours
        self._picture = picture = placement.picture
        self._scenario = picture.layout.scenario
        self._vehicles = {vehicle.id: vehicle for vehicle in self._scenario.vehicles}
        self._pins = self._scenario.pins() if picture.shows_table else {}
        self._off_road = picture.access.off_road if picture.access else {}

    def paint_all(self, checkpoint: Callable[[], None]) -> None:
        picture, spots = self._picture, self._placement.spots
        for ref in self._placement.of_kind("vehicle", "charger"):
            if ref in spots:
                colour = route_colour(picture, ref.id, self._colours) if ref.kind == "vehicle" else self._colours.good
                tint = faded(colour, 0.4 if picture.is_dimmed(ref) else 1)
                symbols.tether(self._painter, *self._placement.at[ref], spots[ref].rect, tint)
        for ref in sorted(spots, key=lambda ref: (not picture.is_dimmed(ref), _ORDER.index(ref.kind))):
            checkpoint()
            self._paint(ref, spots[ref])

    def _paint(self, ref: Ref, spot: Spot) -> None:
        painter, colours, (x, y, radius) = self._painter, self._colours, spot
        painter.setOpacity(0.45 if self._picture.is_dimmed(ref) else 1)
        if ref in self._placement.selected:
            ink.disc(painter, x, y, radius + HALO_PX, faded(colours.accent, 0.28), ink.pen(colours.accent, 2))
        is_pinned = is_alarming = False
        if ref.kind == "charger":
            symbols.charger(painter, x, y, colours, is_dead=not self._picture.layout.plugs[ref])
        elif ref.kind == "disruption":
            self._paint_disruption(ref, x, y)
        elif ref.kind == "vehicle":
            is_pinned, is_alarming = self._paint_vehicle(ref, spot)
        else:
            is_pinned, is_alarming = self._paint_place(ref, spot)
        if is_pinned and radius >= _LEAST_RADIUS_WITH_BADGES:
            symbols.pin(painter, x - radius, y - radius, colours)
        if ref in self._off_road or (is_alarming and (radius >= symbols.POINT_RADIUS or ref.kind == "vehicle")):
            symbols.alarm(painter, x + radius, y - radius, colours)
        painter.setOpacity(1)

    def _paint_disruption(self, ref: Ref, x: float, y: float) -> None:
        painter, colours = self._painter, self._colours
        if percent := self._scenario.find(ref).speed_percent:
            painter.setFont(ink.font(10, bold=True))
            symbols.tag(painter, QRectF(x - 17, y - 8, 34, 16), f"{percent}%", colours.warning, colours)
        else:
            symbols.no_entry(painter, x, y, colours)

    def _paint_vehicle(self, ref: Ref, spot: Spot) -> tuple[bool, bool]:
        vehicle, outcome, colours, (x, y, radius) = self._vehicles[ref.id], self._picture.current, self._colours, spot
        if not vehicle.in_service:
            symbols.vehicle(self._painter, x, y, QColor(colours.quiet), colours, radius, hollow=True)
            ink.line(self._painter, x - radius, y + radius, x + radius, y - radius, ink.pen(colours.bad, 2.2))
        else:
            is_idle = outcome is not None and not outcome.events.get(ref.id) and ref.id not in outcome.legs
            colour = route_colour(self._picture, ref.id, colours)
            symbols.vehicle(self._painter, x, y, colour, colours, radius, hollow=is_idle)
        return bool(vehicle.held), outcome is not None and ref in outcome.in_breach

    def _paint_place(self, ref: Ref, spot: Spot) -> tuple[bool, bool]:
        """Returns whether someone there is pinned, and whether someone is left behind or late."""
        painter, colours, picture, (x, y, radius) = self._painter, self._colours, self._picture, spot
        outcome, waiting = picture.current, [] if picture.playing else picture.waiting.get(ref, [])
        rows = [outcome.passengers[request] for request in waiting if request in outcome.passengers] if outcome else []
        if picture.only_focus:
            rows = [row for row in rows if row.vehicle in picture.focus]
            waiting = [row.request for row in rows]
        left_behind = any(row.reason for row in rows)
        calls = [call for call in picture.timed_calls.get(ref, ()) if call.number]
        if ref.kind == "station":
            self._paint_station(ref, spot)
        elif ref.kind == "stop" and picture.layout.stops[ref.id].closed:
            symbols.no_entry(painter, x, y, colours, max(radius - 1, 4))
        elif calls:
            colour = route_colour(picture, calls[0].vehicle, colours)
            symbols.call(painter, x, y, str(calls[0].number), colour, colours, is_pickup=bool(calls[0].on))
        elif ref.kind == "dropoff":
            symbols.dropoff(painter, x, y, colours, min(radius, symbols.POINT_RADIUS))
        elif picture.waits is not None:
            self._paint_wait(ref, spot, picture.waits)
        elif ref.kind == "request":
            own = route_colour(picture, rows[0].vehicle or "", colours) if rows else QColor(colours.text)
            symbols.passenger(painter, x, y, colours.bad if left_behind else own, colours, radius)
        else:
            symbols.stop(painter, x, y, picture.party(waiting), colours, radius, alarm=left_behind)
        if picture.waits is not None:
            return False, False
        is_late = outcome is not None and any(Ref("request", row.request) in outcome.in_breach for row in rows)
        return any(request in self._pins for request in waiting), left_behind or is_late

    def _paint_station(self, ref: Ref, spot: Spot) -> None:
        painter, colours, waits = self._painter, self._colours, self._picture.waits
        if waits is not None and ref in waits.refused:
            ink.box(painter, ink.square(spot.x, spot.y, spot.radius + 2), None, ink.pen(colours.bad, 2.2), 9)
        symbols.station(painter, spot.x, spot.y, colours)
        if self._picture.layout.plugs.get(ref):
            x, y, radius = plug_spot(spot)
            symbols.charger(painter, x, y, colours, radius)

    def _paint_wait(self, ref: Ref, spot: Spot, waits: Waits) -> None:
        painter, colours, (x, y, radius), level = self._painter, self._colours, spot, waits.level(ref)
        if ref in waits.refused:
            ink.disc(painter, x, y, radius - 1, colours.paper, ink.pen(colours.bad, 2.2))
            radius = max(radius - RING_PX, 1.5)
        if ref.kind == "request":
            symbols.passenger(painter, x, y, colours.quiet if level is None else WAIT_COLOURS[level], colours, radius)
        elif level is None:
            symbols.stop(painter, x, y, 0, colours, radius)
        else:
            ink.disc(painter, x, y, radius - 0.5, WAIT_COLOURS[level], ink.pen(colours.quiet, 1.2))
