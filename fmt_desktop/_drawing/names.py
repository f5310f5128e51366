"""The names and times beside the markers. What matters most is placed first, and what finds no room is left out."""

from collections.abc import Callable, Sequence
from functools import cached_property

import numpy as np
import shapely
from PySide6.QtCore import QRectF
from PySide6.QtGui import QFontMetrics, QPainter

from fmt_desktop._drawing import ink, symbols
from fmt_desktop._drawing.colours import Colours, faded
from fmt_desktop._drawing.excerpt import Call
from fmt_desktop._drawing.labels import Labeller, label_size
from fmt_desktop._drawing.placement import HALO_PX, Placement, Spot, count_radius
from fmt_desktop._drawing.routes import FEW_ROUTES, route_colour
from fmt_desktop._scenario.values import Ref
from fmt_desktop._units import clock

_MOST_LABELS = 120
_GAPS_PX = (1.5, 6, 11)
_ROUTE_STEP_PX = 9
_PLACE_REACH_PX = 20
_LINE_PX, _WIDEST_CARD_PX, _CARD_REACH_PX = 17, 170, 150
# A place's type size, and the metres to a pixel up to which it is named.
_PLACES = {"town": (15, 400), "village": (13, 60), "station": (11, 12), "quarter": (11, 9)}


class NamePainter:
    def __init__(self, painter: QPainter, placement: Placement, colours: Colours) -> None:
        self._painter, self._placement, self._colours = painter, placement, colours
        self._picture, self._labeller, self._camera = placement.picture, placement.labeller, placement.camera
        self._scenario = self._picture.layout.scenario

    def paint_stations(self) -> None:
        """Before the vehicles gather around them."""
        picture = self._picture
        for ref in self._placement.of_kind("station"):
            spot = self._placement.spots[ref]
            if ref in picture.timed_calls:
                self._paint_card(ref, spot, picture.timed_calls[ref])
                continue
            self._painter.setFont(ink.font(13, bold=True))
            self._name(self._scenario.find(ref).name, spot, self._colours.text, 4)
            if ref in picture.waiting and not picture.playing and picture.waits is None:
                self._paint_count(spot, picture.waiting[ref])

    def paint_others(self) -> None:
        painter, colours, picture, spots = self._painter, self._colours, self._picture, self._placement.spots
        for ref, calls in picture.timed_calls.items():
            if ref.kind != "station" and ref in self._placement.at:
                self._paint_card(ref, spots.get(ref) or Spot(*self._placement.at[ref], 4), calls)
        self._paint_pickup_order()
        bright = [ref for ref in spots if not picture.is_dimmed(ref)]
        painter.setFont(ink.font(11, bold=True))
        for ref in list(filter(self._is_named_vehicle, spots))[:_MOST_LABELS]:
            self._name(ref.id, spots[ref], self._ink(ref), HALO_PX * (ref in self._placement.selected))
        stops = [ref for ref in bright if ref.kind == "stop" and ref not in picture.timed_calls]
        are_named = len(stops) <= 20 or (len(stops) <= _MOST_LABELS and self._camera.metres_per_px < 7.5)
        painter.setFont(ink.font(11))
        for ref in stops if are_named else filter(self._placement.stands_out, stops):
            self._name(picture.layout.stops[ref.id].label, spots[ref], colours.text)
        for ref in bright if are_named else ():
            if ref.kind == "charger" and ref not in picture.timed_calls:
                self._name(self._scenario.find(ref).label, spots[ref], colours.good)

    def park(self, vehicles: Sequence[Ref], checkpoint: Callable[[], None]) -> None:
        """Those that would hide something go to the nearest room for them and their names."""
        painter, placement = self._painter, self._placement
        painter.setFont(ink.font(11, bold=True))
        for ref in vehicles:
            checkpoint()
            width, height = label_size(painter.fontMetrics(), ref.id)
            gap, is_named = HALO_PX * (ref in placement.selected), self._is_named_vehicle(ref)
            if placement.park_aside(ref, (width + gap) * is_named) and is_named:
                x, y, radius = placement.spots[ref]
                rect = QRectF(x + radius + 1 + gap, y - height / 2, width, height)
                self._labeller.write(painter, self._colours.land, ref.id, rect, self._ink(ref))
        for (x, y), count in placement.left_out.items():
            self._paint_tag(f"+{count}", x, y)

    def _is_named_vehicle(self, ref: Ref) -> bool:
        is_large = ref.kind == "vehicle" and self._placement.radius_of(ref) == symbols.VEHICLE_RADIUS
        return is_large and (self._picture.is_shift or not self._picture.is_dimmed(ref))

    def _ink(self, ref: Ref) -> str:
        return self._colours.quiet if self._picture.is_dimmed(ref) else self._colours.text

    def _name(self, text: str, spot: Spot, colour: str, further: float = 0) -> None:
        for gap in _GAPS_PX:
            where = spot.x, spot.y, spot.radius + gap + further
            if self._labeller.label(self._painter, self._colours.land, text, *where, colour):
                return

    def _paint_tag(self, text: str, x: float, y: float) -> None:
        size = symbols.tag_rect(self._painter, text)
        if rect := self._labeller.nearest_room(size.width(), size.height(), x, y, _CARD_REACH_PX):
            symbols.tag(self._painter, rect, text, self._colours.quiet, self._colours)
            self._labeller.written.append((text, rect))

    def _paint_count(self, station: Spot, requests: list[str]) -> None:
        count, outcome = self._picture.party(requests), self._picture.current
        size = 2 * count_radius(count) + 2, 2 * symbols.STOP_RADIUS + 2
        if rect := self._labeller.nearest_room(*size, station.x - 8, station.y + 4, 45):
            is_alarming = outcome is not None and any(outcome.passengers[request].reason for request in requests)
            symbols.stop(self._painter, rect.center().x(), rect.center().y(), count, self._colours, alarm=is_alarming)
            self._labeller.written.append((str(count), rect))

    def _paint_card(self, ref: Ref, spot: Spot, calls: Sequence[Call]) -> None:
        """A place's name, and a line for each call there."""
        painter, colours, bold, plain = self._painter, self._colours, ink.font(11, bold=True), ink.font(11)
        excerpt = self._picture.excerpt
        assert excerpt is not None
        has_many = len({trip.vehicle for trip in excerpt.trips}) > 1
        calls = sorted(calls, key=lambda call: call.time_s)
        name, lines = self._place_name(ref), [_call_text(call, with_vehicle=has_many) for call in calls]
        widths = [QFontMetrics(plain).horizontalAdvance(line) + 20 for line in lines]
        width = max(min(QFontMetrics(bold).horizontalAdvance(name), _WIDEST_CARD_PX), *widths) + 10
        size = width + 2, _LINE_PX * (1 + len(lines)) + 4
        if (rect := self._room_for_card(*size, spot)) is None:
            return
        self._labeller.written.append((" | ".join([name, *lines]), rect))
        rect = rect.adjusted(1, 1, -1, -1)
        symbols.tether(painter, spot.x, spot.y, rect, colours.quiet)
        is_chosen = any(Ref("request", r) in self._picture.selection for call in calls for r in call.requests)
        edge = ink.pen(colours.accent, 1.4) if is_chosen else ink.pen(colours.quiet, 0.7)
        ink.box(painter, rect, faded(colours.paper, 0.94), edge, 4)
        painter.setFont(bold)
        ink.write(painter, QRectF(rect.left() + 5, rect.top(), width - 9, _LINE_PX), name, colours.text, ink.LEFT)
        for number, (call, line) in enumerate(zip(calls, lines, strict=True), 1):
            top, colour = rect.top() + number * _LINE_PX - 1, route_colour(self._picture, call.vehicle, colours)
            x, y = rect.left() + 13, top + _LINE_PX / 2
            if call.number:
                symbols.call(painter, x, y, str(call.number), colour, colours, is_pickup=bool(call.on))
            else:
                symbols.vehicle(painter, x, y, colour, colours, 5)
            painter.setFont(plain)
            ink.write(painter, QRectF(x + 12, top, width - 26, _LINE_PX), line, colours.text, ink.LEFT)

    def _room_for_card(self, width: float, height: float, spot: Spot) -> QRectF | None:
        """Off the routes, if that is possible nearby."""
        off_routes = Labeller(self._placement.bounds, over=self._labeller)
        off_routes.in_view = self._labeller.in_view
        for x, y in self._route_pixels:
            if abs(x - spot.x) < width + _CARD_REACH_PX and abs(y - spot.y) < height + _CARD_REACH_PX:
                off_routes.reserve(ink.square(x, y, 4))
        rect = off_routes.room_for(width, height, spot.x, spot.y, spot.radius + HALO_PX + 1)
        if rect := rect or off_routes.nearest_room(width, height, spot.x, spot.y, round(width / 2) + 45):
            self._labeller.reserve(rect)
        return rect or self._labeller.nearest_room(width, height, spot.x, spot.y, _CARD_REACH_PX)

    @cached_property
    def _route_pixels(self) -> list[list[float]]:
        """Every few pixels along the routes that stand out."""
        picture, excerpt = self._picture, self._picture.excerpt
        assert excerpt is not None
        legs = (leg for vehicle in picture.focus or excerpt.drives for leg in excerpt.drives.get(vehicle, ()))
        lines = [shapely.linestrings(self._camera.to_screen(leg.line)) for leg in legs if len(leg.line) > 1]
        lines = [line for line in lines if line.length]  # a vehicle may start where its first riders wait
        seen = shapely.clip_by_rect(lines, 0, 0, self._camera.width, self._camera.height) if lines else []
        pixels = shapely.get_coordinates(shapely.segmentize(seen, _ROUTE_STEP_PX)) if lines else np.empty((0, 2))
        return list(pixels[np.unique(pixels // _ROUTE_STEP_PX, axis=0, return_index=True)[1]].tolist())

    def _place_name(self, ref: Ref) -> str:
        if ref.kind in ("stop", "station", "charger"):
            return str(self._scenario.find(ref).label)
        outcome = self._picture.outcome
        name = outcome.place_names.get(ref, ref.id) if outcome else ref.id
        street, has_coordinates, _ = name.rpartition(" (")
        return name if ref.kind == "vehicle" else f"{ref.id}, {street}" if has_coordinates else ref.id

    def _paint_pickup_order(self) -> None:
        """Of one trip each: numbers in a route's colour, on the chosen routes, or on all if they are few."""
        picture, outcome, spots = self._picture, self._picture.current, self._placement.spots
        if outcome is None or outcome.is_shift or picture.rival or picture.playing or picture.timed_calls:
            return
        visits = [
            (leg.place, vehicle, number)
            for vehicle in sorted(picture.focus) or outcome.legs
            for number, leg in enumerate(outcome.legs[vehicle][:-1], 1)
            if leg.place in spots
        ]
        if len(picture.focus or outcome.legs) > FEW_ROUTES and (len(visits) > 40 or self._placement.is_crowded):
            return
        self._painter.setFont(ink.font(10, bold=True))
        for place, vehicle, number in visits:
            size, (x, y, radius) = symbols.tag_rect(self._painter, str(number)), spots[place]
            if rect := self._labeller.room_for(size.width(), size.height(), x, y, radius + 0.5):
                colour = route_colour(picture, vehicle, self._colours)
                symbols.tag(self._painter, rect, str(number), colour, self._colours)
                self._labeller.written.append((str(number), rect))

    def paint_place_names(self) -> None:
        scenario = self._scenario
        named = {station.name for station in scenario.stations}
        for kind, (size, farthest) in _PLACES.items():
            if scenario.road_map is None or self._camera.metres_per_px > farthest:
                continue
            west, south, east, north = scenario.road_map.about.bounds
            places = [p for p in scenario.road_map.about.places if p.kind == kind]
            places = [p for p in places if west <= p.lon <= east and south <= p.lat <= north]
            pixels = self._camera.to_screen(scenario.projection.to_metres([(p.lon, p.lat) for p in places]))
            self._painter.setFont(ink.font(size, bold=size > 11))
            for index in np.flatnonzero(self._camera.sees(pixels))[:_MOST_LABELS]:
                name, (x, y) = places[index].name, pixels[index].tolist()
                if name not in named:
                    named.add(name)
                    self._name_place(f"{name} station" if kind == "station" else name, x, y)

    def _name_place(self, text: str, x: float, y: float) -> None:
        """No marker shows where it is, so its name stands on it or is left out."""
        labeller, (width, height) = self._labeller, label_size(self._painter.fontMetrics(), text)
        is_uncut = labeller.in_view.contains(QRectF(x - width / 2, y - height / 2, width, height))
        if is_uncut and (rect := labeller.nearest_room(width, height, x, y, _PLACE_REACH_PX)):
            labeller.write(self._painter, self._colours.land, text, rect, self._colours.quiet)


def _call_text(call: Call, *, with_vehicle: bool) -> str:
    time = clock(call.time_s // 60 * 60)
    if not call.number:
        return f"{time}  {call.vehicle[:12]} sets out"
    riders = ", ".join(f"{count} {way}" for count, way in ((call.off, "off"), (call.on, "on")) if count)
    return f"{time}  {f'{call.vehicle[:12]}: ' * with_vehicle}{riders}"
