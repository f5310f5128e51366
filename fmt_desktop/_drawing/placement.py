"""Where each marker goes on the screen, and how large, so that none hides another."""

from collections import Counter
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QRectF

from fmt_desktop._drawing import ink, symbols
from fmt_desktop._drawing.camera import Camera
from fmt_desktop._drawing.labels import Labeller
from fmt_desktop._drawing.picture import POINT_KINDS, Picture
from fmt_desktop._drawing.waits import RING_PX, WAIT_RADII
from fmt_desktop._scenario.values import Ref

# The least square pixels for each stop and vehicle at which vehicles have each radius.
_VEHICLE_RADII = ((2200, symbols.VEHICLE_RADIUS), (350, 5), (0, 3))
HALO_PX = 4
"""Around what is selected."""
FEW_VEHICLES = 12
_FEW_POINTS = 150
_MOST_STOPS_FITTED = 600
_DOT_RADIUS, _LEAST_RADIUS = 4.5, 2
_PARKING_REACH_PX = 60
_PILE_PX = 60


class Spot(NamedTuple):
    x: float
    y: float
    radius: float

    @property
    def rect(self) -> QRectF:
        return ink.square(*self)


class Placement:
    """Stations and stops stay where they are, and stops shrink to fit. Chargers and vehicles step aside."""

    def __init__(self, camera: Camera, picture: Picture, margin: int = 0, covered: Sequence[QRectF] = ()) -> None:
        self.camera, self.picture = camera, picture
        layout, self.bounds = picture.layout, QRectF(0, 0, camera.width, camera.height)
        pixels = camera.to_screen(layout.points)
        seen = np.flatnonzero(camera.sees(pixels, 30) & picture.drawn)
        self.at: dict[Ref, tuple[float, float]] = {layout.refs[i]: tuple(pixels[i].tolist()) for i in seen}
        """Where they really are."""
        self.selected = set(map(picture.marker_of, picture.selection))
        self.labeller = Labeller(self.bounds)
        self.labeller.in_view = self.bounds.adjusted(margin, margin, -margin, -margin)
        self._covered = [rect.translated(margin, margin) for rect in covered if rect.width()]
        self.spots: dict[Ref, Spot] = {}
        self.steps_aside: dict[Ref, tuple[float, float]] = {}
        self.left_out: Counter[tuple[float, float]] = Counter()
        """How many vehicles found no room, by where they stand."""
        self._piles: dict[tuple[float, float], tuple[float, float]] = {}
        self.vehicle_radius = self._vehicle_radius()
        self.is_crowded = self.vehicle_radius < symbols.VEHICLE_RADIUS
        for ref in self.of_kind("station", "disruption"):
            self._put(ref, symbols.STATION_RADIUS if ref.kind == "station" else symbols.STOP_RADIUS)
            if layout.plugs.get(ref):
                self.labeller.reserve(plug_spot(self.spots[ref]).rect)
        self._fit_stops()
        points = self.of_kind(*POINT_KINDS)
        are_few = len(points) <= _FEW_POINTS
        for ref in points:
            is_full = are_few or ref in self.selected
            radius = symbols.CALL_RADIUS if ref in picture.timed_calls else symbols.POINT_RADIUS if is_full else 2.5
            ring = RING_PX * (picture.waits is not None and ref in picture.waits.refused)
            self._put(ref, radius + ring, reserve=is_full or ref in picture.timed_calls)
        for ref in self.of_kind("charger"):
            if not self._step_aside(ref, symbols.CHARGER_RADIUS):
                self._put(ref, symbols.CHARGER_RADIUS)
        for rect in self._covered:
            self.labeller.reserve(rect)

    def of_kind(self, *kinds: str) -> list[Ref]:
        return [ref for ref in self.at if ref.kind in kinds]

    def park(self) -> list[Ref]:
        """The vehicles that can stay where they are. Returns the others, for `park_aside` once the names are placed.

        While vehicles are played, they are placed anew in each frame instead.
        """
        vehicles, others = [] if self.picture.playing else self.of_kind("vehicle"), []
        for ref in sorted(vehicles, key=lambda ref: -self.radius_of(ref)):
            if self.labeller.is_free(ink.square(*self.at[ref], self.radius_of(ref) + 1)):
                self._put(ref, self.radius_of(ref))
            else:
                others.append(ref)
        return others

    def park_aside(self, ref: Ref, name_width: float) -> bool:
        """With room for its name on its right."""
        if not (has_room := self._step_aside(ref, self.radius_of(ref), name_width)):
            x, y = self.at[ref]
            self.left_out[self._piles.setdefault((x // _PILE_PX, y // _PILE_PX), (x, y))] += 1
        return has_room

    def radius_of(self, vehicle: Ref) -> float:
        return symbols.VEHICLE_RADIUS if self.stands_out(vehicle) else self.vehicle_radius

    def stands_out(self, ref: Ref) -> bool:
        is_chosen = ref in self.selected or (ref.kind == "vehicle" and ref.id in self.picture.focus)
        return is_chosen and len(self.selected) + len(self.picture.focus) <= 2 * FEW_VEHICLES

    @cached_property
    def obstacles(self) -> Labeller:
        """What a moving vehicle must not cover. It may drive over a stop where nobody waits."""
        obstacles, calls = Labeller(self.bounds), self.picture.timed_calls
        marks = (spot.rect for ref, spot in self.spots.items() if ref.kind in ("station", "charger") or ref in calls)
        plugs = (
            plug_spot(self.spots[ref]).rect for ref in self.of_kind("station") if self.picture.layout.plugs.get(ref)
        )
        for rect in (*marks, *plugs, *self._covered, *(rect for _, rect in self.labeller.written)):
            obstacles.reserve(rect)
        return obstacles

    def _vehicle_radius(self) -> float:
        pixels = np.array([self.at[ref] for ref in self.of_kind("stop", "vehicle")])
        if len(self.picture.layout.scenario.vehicles) <= FEW_VEHICLES or len(pixels) <= FEW_VEHICLES:
            return symbols.VEHICLE_RADIUS
        room = np.ptp(pixels, axis=0).prod() / len(pixels)
        return next(radius for least, radius in _VEHICLE_RADII if room >= least)

    def _put(self, ref: Ref, radius: float, *, reserve: bool = True) -> None:
        self.spots[ref] = spot = Spot(*self.at[ref], radius)
        if reserve:
            self.labeller.reserve(ink.square(spot.x, spot.y, radius + HALO_PX * (ref in self.selected)))

    def _step_aside(self, ref: Ref, radius: float, name_width: float = 0) -> bool:
        size, reach = 2 * radius + 2, _PARKING_REACH_PX * (2 if name_width else 1)
        rect = self.labeller.nearest_room(size + name_width, size, *self.at[ref], reach)
        if rect is not None:
            self.spots[ref] = spot = Spot(rect.left() + size / 2, rect.center().y(), radius)
            if (step := (spot.x - self.at[ref][0], spot.y - self.at[ref][1])) != (0, 0):
                self.steps_aside[ref] = step
        return rect is not None

    def _fit_stops(self) -> None:
        """Each begins as the least of dots, and grows as far as its neighbours allow; those that matter first."""
        picture = self.picture
        wanted = {ref: self._wanted_radius(ref) for ref in self.of_kind("stop")}
        stops = sorted(wanted, key=lambda ref: (ref not in self.selected, picture.is_dimmed(ref), -wanted[ref]))
        centres = np.array([self.at[ref] for ref in (*stops, *self.spots)]).reshape(-1, 2)
        radii = np.array([_LEAST_RADIUS] * len(stops) + [1.2 * spot.radius for spot in self.spots.values()], float)
        for index, ref in enumerate(stops):
            if index < _MOST_STOPS_FITTED:
                apart = np.hypot(*(centres - centres[index]).T)
                apart[index] = np.inf
                room = float((apart - radii).min()) - 0.5
                # A dot leaves its neighbour half of the room between them.
                radii[index] = (
                    wanted[ref] if room >= wanted[ref] > _DOT_RADIUS else min(room, apart.min() / 2, _DOT_RADIUS)
                )
            is_needed = ref in picture.timed_calls
            self._put(ref, wanted[ref] if is_needed else max(_LEAST_RADIUS, float(radii[index])))

    def _wanted_radius(self, ref: Ref) -> float:
        picture = self.picture
        if ref in picture.timed_calls:
            return symbols.CALL_RADIUS
        if (waits := picture.waits) is not None:
            level = waits.level(ref)
            return (_DOT_RADIUS if level is None else WAIT_RADII[level]) + RING_PX * (ref in waits.refused)
        if picture.layout.stops[ref.id].closed:
            return symbols.STOP_RADIUS
        is_minor = self.is_crowded and not (self.stands_out(ref) or (picture.focus and not picture.is_dimmed(ref)))
        if picture.playing and picture.current is not None:
            return _DOT_RADIUS if is_minor else symbols.STOP_RADIUS
        if picture.playing or is_minor or ref not in picture.waiting:
            return _DOT_RADIUS
        return count_radius(picture.party(picture.waiting[ref]))


def count_radius(count: int) -> float:
    return symbols.STOP_RADIUS + 3.5 * max(0, len(str(count)) - 2)


def plug_spot(station: Spot) -> Spot:
    """A station's charger is a badge on its corner."""
    return Spot(station.x + station.radius - 2, station.y + station.radius - 1, 6.5)
