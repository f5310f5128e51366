"""A scenario and its plan, drawn over the ground."""

from collections import defaultdict
from collections.abc import Callable
from functools import partial

import numpy as np
from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QPainter

from fmt_desktop._drawing import ink, symbols
from fmt_desktop._drawing.camera import Camera
from fmt_desktop._drawing.colours import Colours, faded
from fmt_desktop._drawing.labels import Labeller
from fmt_desktop._drawing.picture import Picture
from fmt_desktop._drawing.routes import FEW_ROUTES, paint_lines, paint_routes, route_colour
from fmt_desktop._drawing.waits import WIDEST_RADIUS, paint_waits
from fmt_desktop._planning.road_access import disrupted_roads
from fmt_desktop._roads.routing.finder import finder_for
from fmt_desktop._scenario.values import Ref

_ORDER = ("disruption", "dropoff", "request", "stop", "charger", "vehicle", "station")
_MOST_LABELS = 120
_MOST_ARROWS = 200
# A place's type size, and the metres to a pixel up to which it is named.
_PLACES = {"town": (15, 400), "village": (13, 60), "station": (11, 12), "quarter": (11, 9)}


def paint_overlay(
    painter: QPainter,
    camera: Camera,
    picture: Picture,
    colours: Colours,
    checkpoint: Callable[[], None] = lambda: None,
    unseen_px: int = 0,
) -> None:
    """`unseen_px` at each edge lie outside the view, or under its buttons."""
    overlay = _Overlay(painter, camera, picture, colours)
    overlay.paint_areas()
    paint_waits(painter, camera, picture, colours)
    paint_lines(painter, camera, picture, colours)
    paint_routes(painter, camera, picture, colours)
    checkpoint()
    overlay.paint_connectors()
    overlay.paint_rides()
    for ref in overlay.seen:
        checkpoint()
        overlay.paint_marker(ref)
    overlay.paint_labels(unseen_px)


class _Overlay:
    def __init__(self, painter: QPainter, camera: Camera, picture: Picture, colours: Colours) -> None:
        self._painter, self._camera, self._picture, self._colours = painter, camera, picture, colours
        layout = picture.layout
        self._scenario = scenario = layout.scenario
        pixels = camera.to_screen(layout.points)
        self._at = {layout.refs[i]: tuple(pixels[i].tolist()) for i in np.flatnonzero(camera.sees(pixels, 30))}
        if picture.only_focus:
            self._at = {ref: at for ref, at in self._at.items() if not picture.is_dimmed(ref)}
        self.seen = sorted(
            self._at, key=lambda ref: (not picture.is_dimmed(ref), _ORDER.index(ref.kind), ref in layout.waiting)
        )
        self._stops = {stop.id: stop for stop in scenario.stops}
        self._vehicles = {vehicle.id: vehicle for vehicle in scenario.vehicles}
        self._pins = scenario.pins()
        self._plugged = {self._at[ref] for ref, plugs in layout.plugs.items() if plugs and ref in self._at}
        self._selected = set(map(layout.marker_of, picture.selection))
        self._off_road = picture.access.off_road if picture.access else {}
        self._labeller = Labeller(QRectF(0, 0, camera.width, camera.height))
        self._label: Callable[..., None] = partial(self._labeller.label, painter, colours.land)

    def paint_areas(self) -> None:
        painter, colours, scenario = self._painter, self._colours, self._scenario
        if scenario.zone:
            outline = ink.ring_of(self._camera.to_screen(scenario.in_metres(scenario.zone)))
            painter.strokePath(outline, ink.pen(faded(colours.accent, 0.55), 1.4, (7, 5)))
        for disruption in scenario.disruptions:
            assert scenario.road_map is not None
            colour = colours.warning if disruption.speed_percent else colours.bad
            if disruption.is_area:
                outline = ink.ring_of(self._camera.to_screen(scenario.in_metres(disruption.points)))
                painter.fillPath(outline, faded(colour, 0.12))
                painter.strokePath(outline, ink.pen(colour, 1.4, (4, 3)))
            if not (disruption.is_area and disruption.speed_percent):
                for road in disrupted_roads(scenario.road_map, disruption)[0]:
                    path = ink.path_of(self._camera.to_screen(finder_for(scenario.road_map).line(road)))
                    painter.strokePath(path, ink.pen(colour, 2.5 if disruption.is_area else 5, (5, 3)))

    def paint_connectors(self) -> None:
        """From each point to where a vehicle stops for it."""
        access = self._picture.access
        if access is None:
            return
        pixels = self._camera.to_screen(access.snaps.points)
        for ref, (x, y) in self._at.items():
            if ref in access.index and access.snaps.gaps_m[access.index[ref]] > 9 * self._camera.metres_per_px:
                colour = self._colours.bad if ref in access.off_road else self._colours.quiet
                road_x, road_y = pixels[access.index[ref]]
                ink.line(self._painter, x, y, road_x, road_y, ink.pen(colour, 1.3, (3, 3)))
                ink.disc(self._painter, road_x, road_y, 2, colour, None)

    def paint_rides(self) -> None:
        layout = self._picture.layout
        for origin, destination in sorted(self._picture.rides)[:_MOST_ARROWS]:
            start, end = self._camera.to_screen(layout.points[[layout.index[origin], layout.index[destination]]])
            symbols.arrow(self._painter, start, end, self._radius(destination) + 3, self._colours)

    def paint_marker(self, ref: Ref) -> None:
        painter, colours, (x, y) = self._painter, self._colours, self._at[ref]
        if self._picture.playing and ref.kind in ("vehicle", "request", "dropoff"):
            return
        radius = self._radius(ref)
        self._labeller.reserve(ink.square(x, y, radius))
        painter.setOpacity(0.4 if self._picture.is_dimmed(ref) else 1)
        if ref in self._selected:
            ink.disc(painter, x, y, radius + 6, faded(colours.accent, 0.28), ink.pen(colours.accent, 2))
        is_pinned = is_alarming = False
        if ref.kind == "charger":
            symbols.charger(painter, x, y, colours, is_dead=not self._picture.layout.plugs[ref])
        elif ref.kind == "dropoff":
            symbols.dropoff(painter, x, y, colours)
        elif ref.kind == "disruption":
            self._paint_disruption(ref, x, y)
        elif ref.kind == "vehicle":
            is_pinned, is_alarming = self._paint_vehicle(ref, x, y)
        else:
            is_pinned, is_alarming = self._paint_pickup(ref, x, y)
        if ref.kind in ("station", "vehicle") and (x, y) in self._plugged:  # a charger that it would hide
            symbols.charger(painter, x + radius - 1, y + radius - 1, colours, 6.5)
        if is_pinned:
            symbols.pin(painter, x - radius, y - radius, colours)
        if is_alarming or ref in self._off_road:
            symbols.alarm(painter, x + radius, y - radius, colours)
        painter.setOpacity(1)

    def _radius(self, ref: Ref) -> float:
        if ref.kind == "stop" and ref.id in (self._picture.waits_s or ()):
            return WIDEST_RADIUS - 2
        if ref.kind in ("request", "dropoff") or (ref.kind == "stop" and ref not in self._picture.layout.waiting):
            return symbols.POINT_RADIUS
        return {"station": symbols.STATION_RADIUS, "vehicle": symbols.VEHICLE_RADIUS}.get(ref.kind, symbols.STOP_RADIUS)

    def _paint_disruption(self, ref: Ref, x: float, y: float) -> None:
        if percent := self._scenario.find(ref).speed_percent:
            self._painter.setFont(ink.font(10, bold=True))
            symbols.tag(
                self._painter, QRectF(x - 17, y - 8, 34, 16), f"{percent}%", self._colours.warning, self._colours
            )
        else:
            symbols.no_entry(self._painter, x, y, self._colours)

    def _paint_vehicle(self, ref: Ref, x: float, y: float) -> tuple[bool, bool]:
        vehicle, outcome, colours = self._vehicles[ref.id], self._picture.current, self._colours
        if not vehicle.in_service:
            symbols.vehicle(self._painter, x, y, QColor(colours.quiet), colours, hollow=True)
            ink.line(self._painter, x - 9, y + 9, x + 9, y - 9, ink.pen(colours.bad, 2.2))
        else:
            is_idle = outcome is not None and ref.id not in outcome.legs
            symbols.vehicle(self._painter, x, y, route_colour(self._picture, ref.id, colours), colours, hollow=is_idle)
        return vehicle.held_route is not None, outcome is not None and ref in outcome.in_breach

    def _paint_pickup(self, ref: Ref, x: float, y: float) -> tuple[bool, bool]:
        painter, colours, outcome = self._painter, self._colours, self._picture.current
        waiting = [] if self._picture.playing else self._picture.layout.waiting.get(ref, [])
        if outcome is not None and self._picture.only_focus:
            waiting = [request for request in waiting if outcome.passengers[request.id].vehicle in self._picture.focus]
        rows = [outcome.passengers[request.id] for request in waiting] if outcome else []
        left_behind = any(row.vehicle is None for row in rows)
        if ref.kind == "request":
            colour = route_colour(self._picture, rows[0].vehicle or "", colours) if rows else colours.text
            symbols.passenger(painter, x, y, colours.bad if left_behind else colour, colours)
        elif ref.kind == "station":
            self._paint_station(ref, sum(request.party for request in waiting), left_behind)
        elif self._stops[ref.id].closed:
            symbols.no_entry(painter, x, y, colours, 8)
        else:
            symbols.stop(painter, x, y, sum(request.party for request in waiting), colours, alarm=left_behind)
        is_late = outcome is not None and any(Ref("request", row.request) in outcome.in_breach for row in rows)
        return any(request.id in self._pins for request in waiting), left_behind or is_late

    def _paint_station(self, ref: Ref, waiting: int, left_behind: bool) -> None:
        (x, y), corner = self._at[ref], symbols.STATION_RADIUS
        symbols.station(self._painter, x, y, self._colours)
        if waiting:
            symbols.stop(self._painter, x - corner, y + corner, waiting, self._colours, alarm=left_behind)
            self._labeller.reserve(ink.square(x - corner, y + corner, symbols.STOP_RADIUS + 2))

    def paint_labels(self, unseen_px: int) -> None:
        painter, colours, label = self._painter, self._colours, self._label
        bright = [ref for ref in self.seen if not self._picture.is_dimmed(ref)]
        vehicles, stops = ([ref for ref in bright if ref.kind == kind] for kind in ("vehicle", "stop"))
        self._labeller.in_view = QRectF(unseen_px, 0, self._camera.width - 2 * unseen_px, self._camera.height)
        self._paint_pickup_order()
        painter.setFont(ink.font(13, bold=True))
        stations = {self._at[ref]: self._scenario.find(ref) for ref in self._at if ref.kind == "station"}
        for at, station in stations.items():
            label(station.name, *at, symbols.STATION_RADIUS + 2, colours.text)
        if len(vehicles) <= _MOST_LABELS and not self._picture.playing:
            painter.setFont(ink.font(11, bold=True))
            spots = defaultdict(list)
            for ref in vehicles:
                spots[self._at[ref]].append(ref.id)
            for at, ids in spots.items():
                gap = symbols.STATION_RADIUS + 2 if at in stations else symbols.VEHICLE_RADIUS + 1
                label(", ".join(ids) if len(ids) < 4 else f"{len(ids)} vehicles", *at, gap, colours.text)
        self._paint_place_names(unseen_px)
        if len(stops) <= _MOST_LABELS and (self._camera.metres_per_px < 7.5 or len(stops) <= 20):
            painter.setFont(ink.font(11))
            for ref in reversed(stops):
                label(self._stops[ref.id].label, *self._at[ref], self._radius(ref) + 2, colours.text)
            for ref in bright:
                if ref.kind == "charger":
                    label(self._scenario.find(ref).label, *self._at[ref], symbols.CHARGER_RADIUS + 2, colours.good)

    def _paint_pickup_order(self) -> None:
        """Numbers in a route's colour, on the chosen routes, or on all where they would not crowd the map."""
        picture, outcome = self._picture, self._picture.current
        if outcome is None or picture.rival is not None or picture.playing:
            return
        visits = [
            (leg.place, vehicle, number)
            for vehicle in picture.focus or outcome.legs
            for number, leg in enumerate(outcome.legs[vehicle][:-1], 1)
            if leg.place in self._at
        ]
        if not picture.focus and len(outcome.legs) > FEW_ROUTES and len(visits) > 40:
            return
        self._painter.setFont(ink.font(10, bold=True))
        for place, vehicle, number in visits:
            rect, (x, y) = symbols.tag_rect(self._painter, str(number)), self._at[place]
            free = self._labeller.room_for(rect.width(), rect.height(), x, y, self._radius(place) + 0.5)
            if free is not None or picture.focus:
                colour = route_colour(picture, vehicle, self._colours)
                symbols.tag(self._painter, free or rect.translated(x + 6, y + 4), str(number), colour, self._colours)

    def _paint_place_names(self, unseen_px: int) -> None:
        scenario = self._scenario
        named = {station.name for station in scenario.stations}
        for kind, (size, farthest) in _PLACES.items():
            if scenario.road_map is None or self._camera.metres_per_px > farthest:
                continue
            places = [place for place in scenario.road_map.about.places if place.kind == kind]
            pixels = self._camera.to_screen(scenario.projection.to_metres([(p.lon, p.lat) for p in places]))
            self._painter.setFont(ink.font(size, bold=size > 11))
            for index in np.flatnonzero(self._camera.sees(pixels, -unseen_px / 2))[:_MOST_LABELS]:
                name, x = places[index].name, pixels[index, 0]
                room = min(x, self._camera.width - x) - unseen_px
                if name not in named and not (
                    unseen_px and room < self._painter.fontMetrics().horizontalAdvance(name) + 14
                ):
                    named.add(name)
                    text = f"{name} station" if kind == "station" else name
                    self._label(text, pixels[index, 0], pixels[index, 1], 12, self._colours.quiet)
