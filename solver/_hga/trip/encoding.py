"""Between a problem with its plans, and the search's arrays and chromosomes."""

from collections import Counter

import numpy as np
from numpy.typing import NDArray

from solver._hga.chromosome import Score
from solver._hga.trip.layout import (
    APPROACH,
    BLANK,
    LEG,
    NEIGHBOURS,
    NEVER,
    NOBODY,
    REQUEST,
    VEHICLE,
    Draft,
    Genes,
    Instance,
)
from solver._model.plan import Plan
from solver._model.problem import NO_ROAD, Problem, Request, travel_limit


def score_of(draft: Draft) -> Score:
    _, broken, unserved, travel_s, *_ = draft.state.item(0)
    return Score(broken, unserved, travel_s)


class Encoding:
    """Held routes and those that lack a road in any order stay out of the search, with their vehicles and requests."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._held = _stranded_routes(problem)
        self._held |= {v: tuple(own.held_route) for v, own in enumerate(problem.vehicles) if own.held_route is not None}
        held = {index for route in self._held.values() for index in route}
        self._vehicles = [v for v in range(len(problem.vehicles)) if v not in self._held]
        waiting = [r for r, request in enumerate(problem.requests) if request.boarded_s is None and r not in held]
        self._requests = sorted(waiting, key=lambda r: (problem.requests[r].location, problem.requests[r].requested_s))

        stops, nodes = np.unique([problem.requests[r].location for r in self._requests], return_inverse=True)
        stops = stops.astype(np.intp)
        legs = self._legs(stops)
        requests = self._request_records(nodes)
        vehicles = self._vehicle_records(first_node=len(stops) + 1)
        seconds = legs["seconds"]
        between = seconds[: len(stops), : len(stops)]
        apart = np.minimum(between, between.T)
        np.fill_diagonal(apart, -1)
        approaches = np.empty((len(stops), len(vehicles)), APPROACH)
        approaches["time"], approaches["vehicle"] = _sorted(
            seconds[len(stops) + 1 :, : len(stops)].T + vehicles["ready"]
        )
        self.instance = Instance(
            legs=legs,
            requests=requests,
            vehicles=vehicles,
            first_request=np.searchsorted(nodes, np.arange(len(stops) + 1)).astype(np.int64),
            near_stops=np.ascontiguousarray(_sorted(apart)[1][:, :NEIGHBOURS]),
            approaches=approaches,
        )
        most_pinned = max(Counter(pin for pin in requests["pin"].tolist() if pin != NOBODY).values(), default=0)
        self.route_length = max(1, most_pinned, min(len(requests), int(vehicles["seats"].max(initial=0))))
        self.has_choices = bool(self._requests and self._vehicles)

    def blank_genes(self) -> Genes:
        return np.full((len(self._vehicles), self.route_length), BLANK, np.int64)

    def encode(self, plan: Plan) -> Genes:
        """What contradicts a pin or overflows a row is left out."""
        gene_of = {index: gene for gene, index in enumerate(self._requests)}
        pins = self.instance.requests["pin"]
        genes = self.blank_genes()
        for row, vehicle in enumerate(self._vehicles):
            route = [gene_of[index] for index in plan.routes[vehicle] if index in gene_of]
            route = [gene for gene in route if pins[gene] in (NOBODY, row)][: self.route_length]
            genes[row, : len(route)] = route
        return genes

    def decode(self, genes: Genes) -> Plan:
        routes = [self._held.get(vehicle, ()) for vehicle in range(len(self._problem.vehicles))]
        for vehicle, row in zip(self._vehicles, genes.tolist(), strict=True):
            routes[vehicle] = tuple(self._requests[gene] for gene in row if gene != BLANK)
        return Plan(tuple(routes))

    def _legs(self, stops: NDArray[np.intp]) -> np.ndarray:
        problem = self._problem
        ends = [*stops, problem.station]
        pairs = np.ix_([*ends, *(problem.vehicles[v].location for v in self._vehicles)], ends)
        seconds, metres = problem.duration_s[pairs], problem.distance_m[pairs]
        no_road = seconds == NO_ROAD
        seconds[: len(stops)] += problem.dwell_s
        seconds[range(len(stops)), range(len(stops))] = 0
        legs = np.empty(seconds.shape, LEG)
        legs["seconds"] = np.where(no_road, 2 * NEVER, seconds)
        legs["metres"] = np.where(no_road, 0, metres)
        return legs

    def _deadline(self, request: Request) -> int:
        limit = travel_limit(self._problem, request)
        return NEVER if limit is None else request.requested_s + limit

    def _request_records(self, nodes: NDArray[np.intp]) -> np.ndarray:
        row_of: dict[int | None, int] = {vehicle: row for row, vehicle in enumerate(self._vehicles)}
        board_s = self._problem.board_s
        records = [
            (node, r.party, r.requested_s, self._deadline(r), r.party * board_s, row_of.get(r.vehicle, NOBODY))
            for node, r in zip(nodes.tolist(), (self._problem.requests[i] for i in self._requests), strict=True)
        ]
        return np.array(records, REQUEST)

    def _vehicle_records(self, first_node: int) -> np.ndarray:
        aboard: dict[int | None, list[Request]] = {}
        for request in self._problem.requests:
            if request.boarded_s is not None:
                aboard.setdefault(request.vehicle, []).append(request)
        records = []
        for node, index in enumerate(self._vehicles, first_node):
            vehicle, riders = self._problem.vehicles[index], aboard.get(index, [])
            deadline = min([NEVER if vehicle.done_by_s is None else vehicle.done_by_s, *map(self._deadline, riders)])
            load, requested = sum(r.party for r in riders), sum(r.party * r.requested_s for r in riders)
            records.append((node, vehicle.seats, vehicle.range_m, vehicle.available_s, deadline, load, requested))
        return np.array(records, VEHICLE)


def _stranded_routes(problem: Problem) -> dict[int, tuple[int, ...]]:
    """The pins of each vehicle that cannot reach them, or cannot bring them or its riders in, by way of any stops."""
    duties: dict[int, list[int]] = {}
    for index, request in enumerate(problem.requests):
        if request.vehicle is not None:
            duties.setdefault(request.vehicle, []).extend([index] if request.boarded_s is None else [])
    if not duties or problem.duration_s.min() != NO_ROAD:
        return {}
    stops = np.unique([request.location for request in problem.requests])
    roads = problem.duration_s != NO_ROAD
    between = roads[np.ix_(stops, stops)]
    leads_home = _spread(roads[stops, problem.station], between.T)
    stranded = {}
    for vehicle, pins in duties.items():
        start = problem.vehicles[vehicle].location
        usable = _spread(roads[start, stops], between) & leads_home
        needed = np.searchsorted(stops, [problem.requests[index].location for index in pins])
        if not (usable[needed].all() if pins else usable.any() or roads[start, problem.station]):
            stranded[vehicle] = tuple(pins)
    return stranded


def _spread(reached: NDArray[np.bool_], roads: NDArray[np.bool_]) -> NDArray[np.bool_]:
    while (further := roads[np.ix_(reached, ~reached)].any(axis=0)).any():
        reached[np.flatnonzero(~reached)[further]] = True
    return reached


def _sorted(seconds: np.ndarray) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """Each row's values in rising order, and their columns. Packed together, they sort quicker than by `argsort`."""
    keys = np.sort((seconds.astype(np.int64, order="C") << 24) + np.arange(seconds.shape[1]))
    return keys >> 24, keys & (2**24 - 1)
