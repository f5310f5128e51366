"""What planning needs to know about getting around, and the straight-line way of knowing it."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from fmt_desktop._errors import UserError
from fmt_desktop._roads.projection import Points

Table = NDArray[np.int64]


class ServiceError(UserError):
    """The routing service gave no usable answer."""


@dataclass(frozen=True, eq=False)
class Snaps:
    """For each of some points, where a vehicle stops for it."""

    points: Points
    gaps_m: NDArray[np.float64]
    roads: NDArray[np.int64]
    shares: NDArray[np.float64]  # how far along its road, from 0 to 1

    def take(self, indices: list[int]) -> "Snaps":
        return Snaps(self.points[indices], self.gaps_m[indices], self.roads[indices], self.shares[indices])


class Travel(Protocol):
    def snap(self, points: Points) -> Snaps: ...

    def tables(self, snaps: Snaps, checkpoint: Callable[[], None]) -> tuple[Table, Table]:
        """Seconds and metres between all points. `checkpoint` is called often, and may raise to cancel."""

    def shape(self, snaps: Snaps, origin: int, destination: int) -> Points: ...

    def cut_off(self, snaps: Snaps, station: int) -> NDArray[np.bool_]:
        """The points from which closed roads leave no way to the station."""


@dataclass(frozen=True)
class StraightLines:
    speed_kmh: float
    detour_factor: float

    def snap(self, points: Points) -> Snaps:
        return Snaps(points, np.zeros(len(points)), np.zeros(len(points), np.int64), np.zeros(len(points)))

    def tables(self, snaps: Snaps, checkpoint: Callable[[], None]) -> tuple[Table, Table]:
        east, north = snaps.points.T
        metres = np.hypot(east[:, None] - east, north[:, None] - north) * self.detour_factor
        return (metres * 3.6 / self.speed_kmh).round().astype(np.int64), metres.round().astype(np.int64)

    def shape(self, snaps: Snaps, origin: int, destination: int) -> Points:
        return snaps.points[[origin, destination]]

    def cut_off(self, snaps: Snaps, station: int) -> NDArray[np.bool_]:
        return np.zeros(len(snaps.points), bool)
