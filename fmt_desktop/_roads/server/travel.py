"""Travel by a routing service, asking only for what is not known yet, in requests that it accepts."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from itertools import pairwise
from typing import Self

import numpy as np
from numpy.typing import NDArray

from fmt_desktop._roads.projection import Points, Projection
from fmt_desktop._roads.routing.travel import ServiceError, Snaps, Table
from fmt_desktop._roads.server.connection import failure
from fmt_desktop._roads.server.memory import Amounts, Memory
from fmt_desktop._roads.server.osrm import NoWay, Osrm, Place, TooBig, places_at
from fmt_desktop._roads.server.service import RoutingService
from solver import NO_ROAD

_FARTHEST_STATION_M = 5_000

Numbers = NDArray[np.int64]


class _GivenUp(Exception):
    pass


@dataclass(frozen=True, eq=False)
class ServiceTravel:
    """The `roads` of its snaps are the places as they were asked for, so that each request meets the same roads."""

    service: RoutingService
    memory: Memory
    projection: Projection
    station: tuple[float, float]
    speed_percent: int

    @classmethod
    def by(
        cls, service: RoutingService, projection: Projection, station: tuple[float, float], speed_percent: int = 100
    ) -> Self:
        return cls(service, service.fresh_memory(), projection, station, speed_percent)

    @property
    def asked_at(self) -> datetime:
        return self.memory.began

    @property
    def is_fresh(self) -> bool:
        return self.memory.is_fresh

    def snap(self, points: Points, checkpoint: Callable[[], None] = lambda: None) -> Snaps:
        """The gap is infinite where the service finds no road."""
        places, known = places_at(self.projection.to_degrees(points)), self.memory.snapped
        station = int(places_at(np.array([self.station]))[0])
        with self.service.asking(checkpoint) as osrm:
            self._find_roads(osrm, [station], station)
            found = known[station]
            ends = None if found is None else self.projection.to_metres([self.station, tuple(found)])
            if ends is None or np.hypot(*(ends[1] - ends[0])) > _FARTHEST_STATION_M:
                del known[station]  # it may be given another map before the next try
                raise failure(osrm.address, "has no road near the station. Its map may be of another region")
            self._find_roads(osrm, places.tolist(), station)
        on_roads = [known.get(place) for place in places.tolist()]
        has_road = np.array([point is not None for point in on_roads], bool)
        snapped = points.copy()
        snapped[has_road] = self.projection.to_metres([point for point in on_roads if point is not None])
        return Snaps(
            snapped, np.where(has_road, np.hypot(*(snapped - points).T), np.inf), places, np.zeros(len(points))
        )

    def tables(self, snaps: Snaps, checkpoint: Callable[[], None]) -> tuple[Table, Table]:
        places, numbers = np.unique(snaps.roads, return_inverse=True)
        amounts = self.memory.recall(places.tolist())
        roadless = numbers[np.isinf(snaps.gaps_m)]
        amounts[:, roadless] = amounts[:, :, roadless] = np.inf
        amounts[:, np.arange(len(places)), np.arange(len(places))] = 0
        try:
            with self.service.asking(checkpoint) as osrm:
                # First the rows of new places, then what is left, which is mostly their columns.
                for more_than in (len(places) // 2, 0):
                    unknown = np.isnan(amounts[0])
                    rows = np.flatnonzero(unknown.sum(axis=1) > more_than)
                    self._fill(osrm, places, amounts, rows, np.flatnonzero(unknown[rows].any(axis=0)))
        finally:
            self.memory.keep(places.tolist(), amounts)
        amounts[0] *= 100 / self.speed_percent
        seconds, metres = np.where(np.isinf(amounts), NO_ROAD, amounts.round())[:, numbers[:, None], numbers]
        return seconds.astype(np.int64, order="C"), metres.astype(np.int64, order="C")

    def shape(self, snaps: Snaps, origin: int, destination: int) -> Points:
        """Straight, if the service gives none."""
        line = self.shapes(snaps, [(origin, destination)], lambda: False)[0]
        return snaps.points[[origin, destination]] if line is None else line

    def shapes(
        self, snaps: Snaps, legs: Sequence[tuple[int, int]], gives_up: Callable[[], bool]
    ) -> list[Points | None]:
        """None for those that the service has not given by the time that it fails, or that one `gives_up`."""

        def checkpoint() -> None:
            if gives_up():
                raise _GivenUp

        wanted = [(int(snaps.roads[origin]), int(snaps.roads[destination])) for origin, destination in legs]
        missing = [leg for leg in dict.fromkeys(wanted) if leg not in self.memory.lines]
        if missing and not self.service.is_resting:
            tour: list[Place] = []
            for origin, destination in missing:
                tour += [destination] if tour[-1:] == [origin] else [origin, destination]
            with suppress(_GivenUp, ServiceError), self.service.asking(checkpoint) as osrm:
                self._trace(osrm, tour)
        lines = (self.memory.lines.get(leg) for leg in wanted)
        return [None if line is None else self.projection.to_metres(line) for line in lines]

    def cut_off(self, snaps: Snaps, station: int) -> NDArray[np.bool_]:
        return np.zeros(len(snaps.points), bool)

    def _find_roads(self, osrm: Osrm, places: list[Place], station: Place) -> None:
        """By tables to the station, since `nearest` takes one place at a time."""
        places = [place for place in dict.fromkeys(places) if place not in self.memory.snapped]
        while places:
            part = places[: 2 * self.service.sizes["table"] - 1]
            try:
                self.memory.snapped.update(zip(part, osrm.table(part, [station]).origins, strict=True))
            except TooBig:
                self.service.shrink("table", (len(part) + 2) // 2)
                continue
            except NoWay:
                if len(part) == 1:
                    self.memory.snapped[part[0]] = None
                else:
                    self._find_roads(osrm, part[: len(part) // 2], station)
                    self._find_roads(osrm, part[len(part) // 2 :], station)
            places = places[len(part) :]

    def _fill(self, osrm: Osrm, places: Numbers, amounts: Amounts, rows: Numbers, columns: Numbers) -> None:
        """OSRM limits origins times destinations to the square of its size. Their sum bounds the address's length."""
        if not len(rows) or not len(columns):
            return
        size = self.service.sizes["table"]
        height = min(len(rows), max(size, 2 * size - len(columns)))
        for top in range(0, len(rows), height):
            for left in range(0, len(columns), 2 * size - height):
                origins, destinations = rows[top : top + height], columns[left : left + 2 * size - height]
                block = (slice(None), origins[:, None], destinations)
                if not np.isnan(known := amounts[block]).any():
                    continue
                try:
                    answer = osrm.table(places[origins].tolist(), places[destinations].tolist()).amounts
                except NoWay:
                    answer = np.full(known.shape, np.inf)
                except TooBig:
                    self.service.shrink("table", (len(origins) + len(destinations) + 1) // 2)
                    self._fill(osrm, places, amounts, rows, columns)
                    return
                amounts[block] = np.where(np.isnan(known), answer, known)

    def _trace(self, osrm: Osrm, tour: list[Place]) -> None:
        while len(tour) > 1:
            part = tour[: self.service.sizes["route"] + 1]
            try:
                self.memory.lines.update(zip(pairwise(part), osrm.lines(part), strict=True))
            except TooBig:
                self.service.shrink("route", len(part) - 1)
                continue
            except NoWay:
                if len(part) == 2:
                    self.memory.lines[part[0], part[1]] = np.empty((0, 2))
                else:
                    self._trace(osrm, part[: len(part) // 2 + 1])
                    self._trace(osrm, part[len(part) // 2 :])
            tour = tour[len(part) - 1 :]
