"""Quickest paths on a map's roads, between points part-way along them."""

from collections.abc import Callable
from copy import copy
from functools import lru_cache
from threading import Lock

import numpy as np
import shapely
from numpy.typing import NDArray
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order, connected_components, dijkstra
from shapely.ops import substring

from fmt_desktop._roads.projection import Points
from fmt_desktop._roads.roadmap import RoadMap
from fmt_desktop._roads.routing.travel import Snaps, Table
from fmt_desktop._roads.routing.turns import build_turns
from solver import NO_ROAD

_HALF_SIGNAL_S = 2.0
_CACHE_BYTES = 150_000_000
_CACHED_LINES = 5_000
# A weight holds hundredths of a second above and decimetres below this place. Such sums are exact in a float,
# so one search gives both the quickest time and the length of that path.
_TIME_PLACE = 2.0**26

Floats = NDArray[np.float64]


def _weight(seconds: Floats, metres: Floats | float) -> Floats:
    return np.round(seconds * 100) * _TIME_PLACE + np.round(metres * 10)


class Router:
    """Snaps only onto roads that can be driven to from the station, and back. Safe to share between threads."""

    def __init__(self, road_map: RoadMap, station: tuple[float, float]) -> None:
        roads = road_map.roads
        self._lines = road_map.road_lines
        self._metres = np.repeat(shapely.length(self._lines), 2)
        kmh = np.column_stack([roads["forward"], roads["backward"]]).ravel()
        self._usual_s = self._metres * 3.6 / np.maximum(kmh, 1) + np.repeat(roads["signals"], 2) * _HALF_SIGNAL_S

        turns = build_turns(road_map)
        self._road_of_state = turns.road_of_state
        states = len(turns.road_of_state)
        # One more than each turn's seconds, since a sparse table takes zero for no arc.
        self._turns = csr_array((turns.seconds + 1, (turns.origins, turns.targets)), (states,) * 2)

        self._usable = self._station_network(station) & (kmh > 0)
        self._usable_roads = np.flatnonzero(self._usable.reshape(-1, 2).any(axis=1))
        self._tree = shapely.STRtree(self._lines[self._usable_roads])
        self._lock = Lock()
        self._set_speeds(np.ones(len(roads)))

    def at_speeds(self, shares: Floats) -> "Router":
        """With each road at a share of its usual speed, and closed at 0. Points still snap where they did."""
        router = copy(self)
        router._set_speeds(shares)
        return router

    def _set_speeds(self, shares: Floats) -> None:
        is_open = np.repeat(shares > 0, 2)
        slowness = 1 / np.where(is_open, np.repeat(shares, 2), 1)
        self._open = self._usable & is_open
        self._seconds = self._usual_s * slowness
        # A state's label is the weight on entering its road, so an arc pays for the road that it leaves.
        left = np.repeat(self._road_of_state, np.diff(self._turns.indptr))
        self._turn_weights = _weight((self._turns.data - 1) * slowness[left], 0)
        driving = np.where(is_open, np.maximum(_weight(self._seconds, self._metres), 1), np.inf)
        self._arc_weights = self._turn_weights + driving[left]
        self._search = lru_cache(maxsize=max(2, _CACHE_BYTES // (12 * len(self._road_of_state))))(self._search_from)
        self._line = lru_cache(maxsize=_CACHED_LINES)(self._line_between)

    def cut_off(self, snaps: Snaps, station: int) -> NDArray[np.bool_]:
        if self._open.sum() == self._usable.sum():
            return np.zeros(len(snaps.roads), bool)
        arcs = self._turns.copy()
        arcs.data = np.isfinite(self._arc_weights).astype(float)
        arcs.eliminate_zeros()
        leads_there = np.zeros(len(self._road_of_state), bool)
        for state in np.flatnonzero(
            (self._road_of_state // 2 == snaps.roads[station]) & self._open[self._road_of_state]
        ):
            leads_there[breadth_first_order(arcs.T, state, return_predecessors=False)] = True
        leads_there = leads_there[: len(self._open)] & self._open
        return ~(leads_there[2 * snaps.roads] | leads_there[2 * snaps.roads + 1])

    def _station_network(self, station: tuple[float, float]) -> NDArray[np.bool_]:
        """The directed roads of the nearest sizeable network: a gated car park at the station does not count."""
        _, labels = connected_components(self._turns, connection="strong")
        metres = np.bincount(labels, self._metres[self._road_of_state]) * (np.bincount(labels) > 1)
        usable = np.zeros(len(self._metres), bool)
        if not metres.any():  # one-way roads that never lead back
            return ~usable
        candidates = np.flatnonzero(metres[labels] >= 0.1 * metres.max())
        gaps = shapely.distance(self._lines[self._road_of_state[candidates] // 2], shapely.Point(station))
        usable[self._road_of_state[labels == labels[candidates[gaps.argmin()]]]] = True
        return usable

    def snap(self, points: Points) -> Snaps:
        targets = shapely.points(points)
        with self._lock:
            roads = self._usable_roads[self._tree.nearest(targets)]
        lines = self._lines[roads]
        along = shapely.line_locate_point(lines, targets)
        snapped = shapely.get_coordinates(shapely.line_interpolate_point(lines, along))
        shares = np.clip(along / np.maximum(self._metres[2 * roads], 1e-9), 0, 1)
        return Snaps(snapped, np.hypot(*(snapped - points).T), roads, shares)

    def tables(self, snaps: Snaps, checkpoint: Callable[[], None]) -> tuple[Table, Table]:
        count = len(snaps.roads)
        seconds, metres = np.empty((count, count), np.int64), np.empty((count, count), np.int64)
        for origin, (road, share) in enumerate(zip(snaps.roads.tolist(), snaps.shares.tolist(), strict=True)):
            checkpoint()
            weights = np.minimum(*self._arrivals(road, share, snaps.roads, snaps.shares)).min(axis=1)
            reached = np.isfinite(weights)
            hundredths, decimetres = np.divmod(np.where(reached, weights, 0), _TIME_PLACE)
            seconds[origin] = np.where(reached, np.round(hundredths / 100), NO_ROAD)
            metres[origin] = np.where(reached, np.round(decimetres / 10), NO_ROAD)
        return seconds, metres

    def shape(self, snaps: Snaps, origin: int, destination: int) -> Points:
        """Empty where there is no way."""
        ends = ((int(snaps.roads[index]), float(snaps.shares[index])) for index in (origin, destination))
        return self._line(*ends)

    def _line_between(self, origin: tuple[int, float], destination: tuple[int, float]) -> Points:
        (first_road, start), (last_road, end) = origin, destination
        round_about, direct = (w[0] for w in self._arrivals(first_road, start, np.array([last_road]), np.array([end])))
        if not np.isfinite(min(direct.min(), round_about.min())):
            return np.empty((0, 2))
        if direct.min() <= round_about.min():
            return self._stretch(first_road, start, end)

        labels, previous = self._search(first_road, start)
        last = 2 * last_road + round_about.argmin()
        states = np.flatnonzero(self._road_of_state == last)
        chain = [states[labels[states].argmin()]]
        while previous[chain[-1]] < len(self._road_of_state):
            chain.append(previous[chain[-1]])
        leaves_backwards = previous[chain[-1]] - len(self._road_of_state)
        between = self._road_of_state[chain[:0:-1]]
        return np.concatenate(
            [
                self._stretch(first_road, start, 1 - leaves_backwards),
                *(shapely.get_coordinates(self._lines[road // 2])[:: -1 if road % 2 else 1] for road in between),
                self._stretch(last // 2, last % 2, end),
            ]
        )

    def _stretch(self, road: int, start: float, end: float) -> Points:
        length = self._metres[2 * road]
        return shapely.get_coordinates(substring(self._lines[road], start * length, end * length))

    def _part(self, directed: NDArray[np.int64], shares: Floats) -> Floats:
        """The weight of driving a share of each directed road; infinite for a negative share or a closed road."""
        weights = _weight(self._seconds[directed] * shares, self._metres[directed] * shares)
        return np.where(self._open[directed] & (shares >= 0), weights, np.inf)

    def _arrivals(self, road: int, share: float, roads: NDArray[np.int64], shares: Floats) -> tuple[Floats, Floats]:
        """Weights to [destination, direction of arrival]: by way of other roads, and along the origin's own."""
        labels, _ = self._search(road, share)
        plain = len(self._metres)
        entering = labels[:plain].copy()
        np.minimum.at(entering, self._road_of_state[plain:], labels[plain:-2])

        roads, shares = roads[:, None], shares[:, None]
        directed = np.hstack([2 * roads, 2 * roads + 1])
        round_about = entering[directed] + self._part(directed, np.abs([0, 1] - shares))
        direct = np.where(roads == road, self._part(directed, (shares - share) * [1, -1]), np.inf)
        return round_about, direct

    def _search_from(self, road: int, share: float) -> tuple[Floats, NDArray[np.int32]]:
        """Search from two extra states, which stand for setting out forwards and backwards."""
        turns = self._turns
        rest = self._part(2 * road + np.array([0, 1]), np.array([1 - share, share]))
        weights, targets, ends = [self._arc_weights], [turns.indices], [turns.nnz]
        for backwards in (0, 1):
            first, last = turns.indptr[2 * road + backwards : 2 * road + backwards + 2]
            arcs = slice(first, last if np.isfinite(rest[backwards]) else first)
            weights.append(np.maximum(self._turn_weights[arcs] + rest[backwards], 1))
            targets.append(turns.indices[arcs])
            ends.append(ends[-1] + len(targets[-1]))
        states = turns.shape[0]
        graph = csr_array(
            (
                np.concatenate(weights),
                np.concatenate(targets).astype(np.int32),
                np.concatenate([turns.indptr, ends[1:]]).astype(np.int32),
            ),
            (states + 2,) * 2,
        )
        labels, previous, _ = dijkstra(graph, indices=[states, states + 1], min_only=True, return_predecessors=True)
        return labels, previous
