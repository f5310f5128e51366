"""The paper's edge model (Eq. 3 to 18), linearised and solved by HiGHS.

It is far slower than the route model behind `exact`, and shares no code with it: it is there to check that one.
It takes every field. But its limits are hard, so it has no plan where pins, held routes or riders aboard break one.
"""

from itertools import pairwise
from typing import Any, NamedTuple

import highspy
import numpy as np

from solver._model.plan import Plan
from solver._model.problem import NO_ROAD, Problem, travel_limit

_START, _STATION = -1, -2  # nodes beside the requests' indices


class EdgeResult(NamedTuple):
    plan: Plan | None
    """None if none was found in time, or if pins and riders aboard leave none within the limits."""
    finished: bool


def solve_edge_model(problem: Problem, seconds: float) -> EdgeResult:
    model = _EdgeModel(problem)
    for option, value in (("threads", 1), ("mip_rel_gap", 0.0), ("mip_abs_gap", 0.5), ("time_limit", float(seconds))):
        model.highs.setOptionValue(option, value)
    model.highs.run()
    status = model.highs.getModelStatus()
    found = model.highs.getInfo().primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible
    finished = status in (highspy.HighsModelStatus.kOptimal, highspy.HighsModelStatus.kInfeasible)
    return EdgeResult(model.plan() if found else None, finished)


class _EdgeModel:
    def __init__(self, problem: Problem) -> None:
        self._problem, requests = problem, problem.requests
        self.highs: Any = highspy.Highs()
        highs = self.highs
        highs.silent()
        self._waiting = waiting = [i for i, request in enumerate(requests) if request.boarded_s is None]
        times = [v.available_s for v in problem.vehicles] + [r.requested_s for r in requests]
        passengers = sum(request.party for request in requests)
        self._origin = min(times, default=0)
        legs = min(len(waiting), max((v.seats for v in problem.vehicles), default=0)) + 1
        longest_s = legs * (int(problem.duration_s.max()) + problem.dwell_s) + passengers * problem.board_s
        self._horizon = max(times, default=0) - self._origin + longest_s

        # Eq. 2. A request rides in one vehicle only, so one time of boarding serves for all.
        self._boards = {i: highs.addVariable(requests[i].requested_s - self._origin, self._horizon) for i in waiting}
        self._travel = [highs.addVariable(0, self._limit(i), obj=r.party) for i, r in enumerate(requests)]
        self._rank = {i: highs.addVariable(0, len(waiting)) for i in waiting}
        self._edges = [self._add_vehicle(k) for k in range(len(problem.vehicles))]
        self._add_solo_trips()
        for i in waiting:  # Eq. 18, but a request may be left at a cost above any total
            left = highs.addVariable(0, 1, obj=requests[i].party * (passengers * self._horizon + 1))
            highs.addConstr(left + highs.qsum(self._leaving(edges, i) for edges in self._edges) == 1)

    def _add_solo_trips(self) -> None:
        """Nobody arrives sooner than alone. That follows from the paper's rows, but not from their relaxation."""
        problem = self._problem
        least_s = np.where(problem.duration_s == NO_ROAD, self._horizon, problem.duration_s.astype(np.int64))
        for stop in {request.location for request in problem.requests}:
            least_s = np.minimum(least_s, least_s[:, stop, None] + least_s[stop])
        for i in self._waiting:
            stop, requested_s = problem.requests[i].location, problem.requests[i].requested_s
            solo = (
                int(max(0, v.available_s + least_s[v.location, stop] - requested_s) + least_s[stop, problem.station])
                * self._leaving(edges, i)
                for v, edges in zip(problem.vehicles, self._edges, strict=True)
            )
            self.highs.addConstr(self._travel[i] >= self.highs.qsum(solo))

    def _limit(self, request: int) -> int:  # Eq. 15, for each passenger
        limit = travel_limit(self._problem, self._problem.requests[request])
        return self._horizon if limit is None else limit

    def _leaving(self, edges: dict[tuple[int, int], Any], node: int) -> Any:
        return self.highs.qsum(x for (i, _), x in edges.items() if i == node)

    def _add_vehicle(self, k: int) -> dict[tuple[int, int], Any]:
        problem, highs, horizon, requests = self._problem, self.highs, self._horizon, self._problem.requests
        vehicle = problem.vehicles[k]
        aboard = [i for i, r in enumerate(requests) if r.vehicle == k and r.boarded_s is not None]
        place = {i: requests[i].location for i in self._waiting} | {_START: vehicle.location, _STATION: problem.station}
        # Eq. 1. Eq. 4, 6, 7, 16 and 17 name the edges that are left out.
        edges = {
            (i, j): highs.addBinary()
            for i in (_START, *self._waiting)
            for j in (*self._waiting, _STATION)
            if i != j and (aboard or (i, j) != (_START, _STATION)) and problem.duration_s[place[i], place[j]] != NO_ROAD
        }
        drives, carries = self._leaving(edges, _START), {i: self._leaving(edges, i) for i in self._waiting}
        highs.addConstr(drives == 1 if aboard else drives <= 1)  # Eq. 5, and with Eq. 8 also Eq. 9
        for node in self._waiting:  # Eq. 8
            highs.addConstr(highs.qsum(x for (_, j), x in edges.items() if j == node) == carries[node])
        free_seats = vehicle.seats - sum(requests[i].party for i in aboard)
        highs.addConstr(highs.qsum(requests[i].party * carries[i] for i in self._waiting) <= free_seats)  # Eq. 13
        metres = highs.qsum(int(problem.distance_m[place[i], place[j]]) * x for (i, j), x in edges.items())
        highs.addConstr(metres <= vehicle.range_m)  # Eq. 14

        arrival = highs.addVariable(0, horizon)
        if vehicle.done_by_s is not None:
            done_by = vehicle.done_by_s - self._origin
            highs.addConstr(arrival <= done_by + max(0, horizon - done_by) * (1 - drives))
        driven = highs.qsum(int(problem.duration_s[place[i], place[j]]) * x for (i, j), x in edges.items())
        highs.addConstr(arrival >= (vehicle.available_s - self._origin) * drives + driven)  # tightens the relaxation
        for (i, j), x in edges.items():  # Eq. 11 and 12
            seconds, leaves = int(problem.duration_s[place[i], place[j]]), vehicle.available_s - self._origin
            if i != _START:
                stays = j != _STATION and place[i] == place[j]
                seconds += problem.board_s * requests[i].party + (0 if stays else problem.dwell_s)
                leaves = self._boards[i]
                if seconds == 0 and j != _STATION:  # times alone would allow a loop of such edges
                    highs.addConstr(self._rank[j] >= self._rank[i] + 1 - (len(self._waiting) + 1) * (1 - x))
            reaches = arrival if j == _STATION else self._boards[j]
            highs.addConstr(reaches >= leaves + seconds - (horizon + seconds) * (1 - x))
        for i in (*aboard, *self._waiting):  # Eq. 3
            travel = arrival - (requests[i].requested_s - self._origin)
            highs.addConstr(self._travel[i] >= (travel if i in aboard else travel - horizon * (1 - carries[i])))

        for i in self._waiting:
            if requests[i].vehicle == k:
                highs.addConstr(carries[i] == 1)
        if vehicle.held_route is not None:
            held = set(pairwise([_START, *vehicle.held_route, _STATION])) if vehicle.held_route or aboard else set()
            highs.addConstr(highs.qsum(x for edge, x in edges.items() if edge in held) == len(held))
            highs.addConstr(highs.qsum(edges.values()) == len(held))
        return edges

    def plan(self) -> Plan:
        values, routes = self.highs.getSolution().col_value, []
        for edges in self._edges:
            following = {i: j for (i, j), x in edges.items() if values[x.index] > 0.5}
            route = [_START]
            while following.get(route[-1], _STATION) != _STATION:
                route.append(following[route[-1]])
            routes.append(tuple(route[1:]))
        return Plan(tuple(routes))
