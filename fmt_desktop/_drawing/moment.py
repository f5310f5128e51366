"""Vehicles and passengers at one moment of a plan, placed clear of the names under them and of one another."""

from collections import Counter
from typing import NamedTuple

from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QPainter

from fmt_desktop._drawing import ink, symbols
from fmt_desktop._drawing.colours import Colours, faded
from fmt_desktop._drawing.labels import Labeller
from fmt_desktop._drawing.placement import HALO_PX, Placement, Spot
from fmt_desktop._drawing.routes import route_colour
from fmt_desktop._planning.playback import Moment
from fmt_desktop._scenario.model import Ref, Vehicle

_MOST_NAMED = 25
_REACH_PX = 60


class Frame(NamedTuple):
    """Where the moving things were painted."""

    vehicles: dict[Ref, Spot]
    tags: list[tuple[str, QRectF]]


def paint_moment(painter: QPainter, placement: Placement, moment: Moment, recent_s: float, colours: Colours) -> Frame:
    """In the pixels of the placement's camera."""
    painting = _MomentPainter(painter, placement, moment, colours)
    painting.paint_passengers(recent_s)
    painting.place_tallies()
    painting.paint_vehicles()
    painting.paint_tags()
    return painting.frame


class _MomentPainter:
    def __init__(self, painter: QPainter, placement: Placement, moment: Moment, colours: Colours) -> None:
        self._painter, self._placement, self._moment, self._colours = painter, placement, moment, colours
        self._picture, self._layout = placement.picture, placement.picture.layout
        self._room = Labeller(placement.bounds, over=placement.obstacles)
        self._clear = Labeller(placement.bounds, over=placement.labeller)  # of every stop too
        self._room.in_view = self._clear.in_view = placement.labeller.in_view
        self.frame = Frame({}, [])
        self._tag_colours: list[str | QColor] = []

    def _pixel(self, ref: Ref) -> list[float] | None:
        """None for what was booked after the layer below was painted."""
        index = self._layout.index.get(ref)
        return None if index is None else self._placement.camera.to_screen(self._layout.points[index]).tolist()

    def paint_passengers(self, recent_s: float) -> None:
        painter, colours, spots = self._painter, self._colours, self._placement.spots
        for place, count in self._moment.waiting.items():
            if place in self._picture.timed_calls or place.kind == "station":
                continue
            if place.kind == "stop" and place in spots:
                x, y, radius = spots[place]
                symbols.stop(painter, x, y, count, colours, radius)
                if radius >= symbols.STOP_RADIUS:
                    self._room.reserve(spots[place].rect)
            elif place.kind == "request" and (at := self._pixel(place)):
                symbols.passenger(painter, at[0], at[1], colours.text, colours, 3 if self._placement.is_crowded else 5)
        for place, (_, since_s) in self._moment.boarding.items():
            if at := self._pixel(place):
                share, size = since_s / recent_s, self._placement.vehicle_radius
                ripple = ink.pen(faded(colours.good, 1 - share), 0.3 * size)
                ink.disc(painter, at[0], at[1], size * (1.2 + 1.6 * share), None, ripple)

    def place_tallies(self) -> None:
        moment, colours = self._moment, self._colours
        for ref in self._placement.of_kind("station", "charger"):
            x, y, _ = self._placement.spots[ref]
            for count, word, ground in (
                (moment.arrived[ref] * (not self._picture.is_shift), "arrived", colours.good),
                (moment.waiting[ref], "waiting", colours.text),
                (moment.charging[ref], "charging", colours.warning),
            ):
                if count and (rect := self._clear.nearest_room(*self._size(text := f"{count:,} {word}"), x, y + 4, 75)):
                    self._tag(text, rect, ground)

    def paint_vehicles(self) -> None:
        placement, painter, colours = self._placement, self._painter, self._colours
        left_out, fleet = Counter[tuple[int, int]](), self._layout.scenario.vehicles
        hosts = [placement.spots[ref].rect for ref in placement.of_kind("station", "charger")]
        placed: list[tuple[Vehicle, Spot, QColor]] = []
        for vehicle in sorted(fleet, key=lambda one: -placement.radius_of(Ref("vehicle", one.id))):
            ref = Ref("vehicle", vehicle.id)
            position = self._moment.positions.get(vehicle.id, self._layout.point(ref))
            x, y = placement.camera.to_screen(position).tolist()
            if not placement.bounds.contains(x, y):
                continue
            radius = placement.radius_of(ref)
            if (rect := self._room.nearest_room(2 * radius + 2, 2 * radius + 2, x, y, _REACH_PX)) is None:
                left_out[round(x / _REACH_PX), round(y / _REACH_PX)] += 1
                continue
            colour = route_colour(self._picture, vehicle.id, colours) if vehicle.in_service else QColor(colours.quiet)
            if not any(host.contains(x, y) for host in hosts):  # around those, where they stand is plain
                symbols.tether(painter, x, y, rect, colour)
            self._clear.reserve(rect)
            placed.append((vehicle, Spot(rect.center().x(), rect.center().y(), radius), colour))
        for vehicle, spot, colour in placed:
            self.frame.vehicles[ref := Ref("vehicle", vehicle.id)] = x, y, radius = spot
            if ref in placement.selected:
                ink.disc(painter, x, y, radius + HALO_PX, faded(colours.accent, 0.28), ink.pen(colours.accent, 2))
            symbols.vehicle(painter, x, y, colour, colours, radius, hollow=vehicle.id not in self._moment.positions)
            if radius == symbols.VEHICLE_RADIUS:
                self._name(vehicle.id, spot, colour, is_named=len(placed) <= _MOST_NAMED or placement.stands_out(ref))
        for (column, row), count in left_out.items():
            size = self._size(text := f"+{count}")
            if rect := self._room.nearest_room(*size, column * _REACH_PX, row * _REACH_PX, 2 * _REACH_PX):
                self._tag(text, rect, colours.quiet)

    def _name(self, vehicle: str, spot: Spot, colour: QColor, *, is_named: bool) -> None:
        """With the passengers aboard."""
        if text := " · ".join(filter(None, [vehicle[:12] * is_named, str(self._moment.aboard[vehicle] or "")])):
            size = self._size(text)
            beside = *size, spot.x, spot.y, spot.radius + 1.01
            rect = self._clear.room_for(*beside) or self._room.room_for(*beside)
            if rect := rect or self._room.nearest_room(*size, spot.x, spot.y, 45):
                self._tag(text, rect, colour)

    def _size(self, text: str) -> tuple[float, float]:
        self._painter.setFont(ink.font(11, bold=True))
        rect = symbols.tag_rect(self._painter, text)
        return rect.width(), rect.height()

    def _tag(self, text: str, rect: QRectF, colour: str | QColor) -> None:
        for labeller in (self._room, self._clear):
            labeller.reserve(rect)
        self.frame.tags.append((text, rect))
        self._tag_colours.append(colour)

    def paint_tags(self) -> None:
        self._painter.setFont(ink.font(11, bold=True))
        for (text, rect), colour in zip(self.frame.tags, self._tag_colours, strict=True):
            symbols.tag(self._painter, rect, text, colour, self._colours)
