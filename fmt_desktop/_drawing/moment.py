"""Vehicles and passengers at one moment of a plan, placed clear of the names under them and of one another."""

from collections import Counter
from dataclasses import dataclass, field

import numpy as np
from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QPainter

from fmt_desktop._drawing import ink, symbols
from fmt_desktop._drawing.colours import Colours, faded
from fmt_desktop._drawing.labels import Labeller
from fmt_desktop._drawing.placement import HALO_PX, Placement, Spot
from fmt_desktop._drawing.routes import route_colour
from fmt_desktop._planning.playback import Moment
from fmt_desktop._scenario.model import Ref

_MOST_NAMED = 25
_REACH_PX = 60


@dataclass(frozen=True)
class Frame:
    """Where the moving things were painted."""

    vehicles: dict[Ref, Spot] = field(default_factory=dict)
    true_spots: dict[Ref, Spot] = field(default_factory=dict)
    """Where the vehicles really are."""
    tags: list[tuple[str, QRectF]] = field(default_factory=list)


def paint_moment(
    painter: QPainter, placement: Placement, moment: Moment, recent_s: float, colours: Colours, before: Frame
) -> Frame:
    """In the pixels of the placement's camera. Vehicles that have not moved since `before` keep their places."""
    painting = _MomentPainter(painter, placement, moment, colours)
    painting.paint_passengers(recent_s)
    painting.place_tallies()
    painting.place_vehicles(before)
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
        self.frame = Frame()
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

    def place_vehicles(self, before: Frame) -> None:
        placement, positions, true_spots = self._placement, self._moment.positions, self.frame.true_spots
        refs = [Ref("vehicle", vehicle.id) for vehicle in self._layout.scenario.vehicles]
        points = [positions[ref.id] if ref.id in positions else self._layout.point(ref) for ref in refs]
        for ref, (x, y) in zip(refs, placement.camera.to_screen(np.reshape(points, (-1, 2))).tolist(), strict=True):
            if placement.bounds.contains(x, y):
                true_spots[ref] = Spot(x, y, placement.radius_of(ref))
        kept = {ref: spot for ref, spot in before.vehicles.items() if before.true_spots[ref] == true_spots.get(ref)}
        left_out = Counter[tuple[int, int]]()
        for ref in sorted(true_spots, key=lambda ref: (-true_spots[ref].radius, ref not in kept)):
            x, y, radius = true_spots[ref]
            size, rect = 2 * radius + 2, ink.square(kept[ref].x, kept[ref].y, radius + 1) if ref in kept else None
            if rect is not None and self._room.is_free(rect):
                self._room.reserve(rect)
            elif (rect := self._room.nearest_room(size, size, x, y, _REACH_PX)) is None:
                left_out[round(x / _REACH_PX), round(y / _REACH_PX)] += 1
                continue
            self._clear.reserve(rect)
            self.frame.vehicles[ref] = Spot(rect.center().x(), rect.center().y(), radius)
        for (column, row), count in left_out.items():
            text = f"+{count}"
            if rect := self._room.nearest_room(*self._size(text), column * _REACH_PX, row * _REACH_PX, 2 * _REACH_PX):
                self._tag(text, rect, self._colours.quiet)

    def paint_vehicles(self) -> None:
        placement, painter, colours, spots = self._placement, self._painter, self._colours, self.frame.vehicles
        in_service = self._moment.positions
        tints = {
            r: route_colour(self._picture, r.id, colours) if r.id in in_service else QColor(colours.quiet)
            for r in spots
        }
        hosts = [placement.spots[ref].rect for ref in placement.of_kind("station", "charger")]
        for ref, spot in spots.items():
            x, y, _ = self.frame.true_spots[ref]
            if not any(host.contains(x, y) for host in hosts):  # around those, where they stand is plain
                symbols.tether(painter, x, y, spot.rect, tints[ref])
        for ref, spot in spots.items():
            x, y, radius = spot
            if ref in placement.selected:
                ink.disc(painter, x, y, radius + HALO_PX, faded(colours.accent, 0.28), ink.pen(colours.accent, 2))
            symbols.vehicle(painter, x, y, tints[ref], colours, radius, hollow=ref.id not in in_service)
            if radius == symbols.VEHICLE_RADIUS:
                self._name(ref.id, spot, tints[ref], is_named=len(spots) <= _MOST_NAMED or placement.stands_out(ref))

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
