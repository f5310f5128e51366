"""The vehicles under way, as the search sees them."""

from collections.abc import Callable, Sequence

import numpy as np

from solver._dispatch.vehicle import Outset, Vehicle
from solver._hga.chromosome import Chromosome
from solver._hga.shift.encoding import routes_in
from solver._hga.shift.kernels.layout import ANYWHERE, NODE, Genes
from solver._hga.shift.operators import Operators
from solver._hga.shift.tables import Tables

# A waypoint lies on a drive if going by it differs by no more than the rounding of the tables and a kerb's width.
_ON_THE_WAY_S, _ON_THE_WAY_M = 2, 30


class Fleet:
    def __init__(self, tables: Tables, operators: Operators, waypoints: Sequence[int] | None) -> None:
        self._tables, self._operators, self._now = tables, operators, 0.0
        self.waypoints = np.arange(len(tables.legs)) if waypoints is None else np.array(waypoints, int)
        self._passed: dict[tuple[int, int], list[tuple[int, int]]] = {}
        self.vehicles: list[Vehicle] = []
        self.outsets: list[Outset] = []
        """From where each is planned."""
        self.idle_from_s: list[int] = []
        """When the first of them will have set down its last rider, if any will."""

    def begin(self, genes: Genes) -> None:
        self.vehicles = [Vehicle(self._tables, number, genes[own]) for number, own in enumerate(routes_in(genes))]
        self.follow(genes)

    def follow(self, genes: Genes) -> None:
        genes = genes.copy()
        ticks, ranges = self._operators.times(genes)
        for vehicle, own in zip(self.vehicles, routes_in(genes), strict=True):
            vehicle.follow(genes[own], ticks[own], ranges[own])
        lasts = [v.ticks[-2] for v in self.vehicles if len(v.nodes) > 1 and v.nodes["item"][-2] >= 0]
        self.idle_from_s = [self._tables.ticks.seconds(min(lasts)) + 1] if lasts else []

    def genes(self) -> Genes:
        routes = (v.route_from(outset, self._now) for v, outset in zip(self.vehicles, self.outsets, strict=True))
        return np.concatenate([np.zeros(0, NODE), *routes], dtype=NODE)

    def keeps_limits(self) -> bool:
        mended = self._operators.mend(genes := self.genes())
        return not mended.score.broken and all(np.array_equal(mended.genes[n], genes[n]) for n in ("item", "place"))

    def stay_out_until(self, tick: float) -> None:
        """None goes to its depot while it may still be wanted."""
        for end in (vehicle.nodes[-1] for vehicle in self.vehicles):
            if end["place"] != ANYWHERE:
                end["opens"] = min(end["closes"], max(end["opens"], tick))

    def standing_plan(self, now: float, prepare: Callable[[], None]) -> Chromosome | None:
        """What is left of the plan. Vehicles may turn off at their next waypoint, unless going by it breaks a limit."""
        self._now, self.idle_from_s = now, []
        for may_turn, keeps_a_way in ((True, True), (False, True), (False, False)):
            self._tables.keep_a_way_to_chargers(keeps_a_way)
            self.outsets = [self._outset(vehicle, may_turn=may_turn) for vehicle in self.vehicles]
            genes = self.genes()
            prepare()
            plan = self._operators.mend(genes)
            if not plan.score.unserved and not (plan.score.broken and keeps_a_way):
                return plan
        return None

    def _outset(self, vehicle: Vehicle, *, may_turn: bool) -> Outset:
        if (drive := vehicle.drive) is None:
            return vehicle.at
        if (ends := (vehicle.at.place, drive.destination)) not in self._passed:
            self._passed[ends] = self._waypoints_between(*ends)
        passed = self._passed[ends] if may_turn else ()
        ahead = (place for ticks, place in passed if drive.leave + ticks >= self._now)
        return vehicle.outset_at(next(ahead, drive.destination))

    def _waypoints_between(self, origin: int, destination: int) -> list[tuple[int, int]]:
        """Each after the ticks that it takes to get there, the nearest first."""
        legs, points = self._tables.legs, self.waypoints
        for name, leeway in (("ticks", _ON_THE_WAY_S * self._tables.ticks.per_road_second), ("metres", _ON_THE_WAY_M)):
            by_way_of = legs[name][origin, points].astype(np.int64) + legs[name][points, destination]
            points = points[abs(by_way_of - legs[name][origin, destination]) <= leeway]
        ticks = legs["ticks"][origin]
        return sorted((int(ticks[place]), place) for place in points.tolist() if 0 < ticks[place] < ticks[destination])
