"""Other routing solvers on a shift. They come with `uv sync --group peers`, and give each vehicle's order of nodes."""

from datetime import timedelta
from itertools import pairwise

import numpy as np
import vroom
from ortools.constraint_solver import pywrapcp, routing_enums_pb2
from scipy.optimize import linprog

from solver import Plan, Visit
from solver._model.problem import FOREVER_S, destination_of, duty_of, dwell_at, windows

COST_SCALE = 1000  # OR-Tools takes whole numbers, and a metre costs less than one
REFUSAL_COST = 1_000_000 * COST_SCALE
HIGHEST_PRIORITY = 100


class Stops:
    """The shift as nodes: the pickups, the drop-offs, the vehicles' starts, and their ends."""

    def __init__(self, problem):
        requests, vehicles = problem.requests, problem.vehicles
        self.problem, self.count = problem, len(requests)
        self.starts = [2 * self.count + number for number in range(len(vehicles))]
        self.ends = [start + len(vehicles) for start in self.starts]
        served = [r.location for r in requests] + [destination_of(problem, r) for r in requests]
        self.places = np.array(served + [v.location for v in vehicles] + [v.end_location or 0 for v in vehicles])
        between, at_ends = np.ix_(self.places, self.places), [0] * 2 * len(vehicles)
        dwells_s = np.array([dwell_at(problem, place) for place in served] + at_ends)
        self.drive_s = problem.duration_s[between] + dwells_s[:, None] * (self.places[:, None] != self.places)
        self.distance_m = problem.distance_m[between].astype(np.int64)
        open_ends = [end for end, vehicle in zip(self.ends, vehicles, strict=True) if vehicle.end_location is None]
        self.drive_s[:, open_ends] = self.distance_m[:, open_ends] = 0
        self.board_s = np.array([problem.board_s * r.party for r in requests] * 2 + at_ends)
        spans = [windows(problem, r)[side] for side in (0, 1) for r in requests]
        spans += [duty_of(problem, v)[0] for v in vehicles] * 2
        self.windows = [(max(opens_s, 0), min(closes_s, FOREVER_S)) for opens_s, closes_s in spans]
        self.ranges_m = [max(0, v.range_m - problem.reserve_m) for v in vehicles]

    def is_possible(self, index):
        return all(opens_s <= closes_s for opens_s, closes_s in (self.windows[index], self.windows[self.count + index]))

    def plan_of(self, routes):
        return Plan.of(self._itinerary(number, route) if route else () for number, route in enumerate(routes))

    def _itinerary(self, number, route):
        groups = self._visits_of(route)
        times_s = self._best_times([[self.starts[number]], *groups, [self.ends[number]]])
        for nodes, time_s in zip(groups, times_s[1:], strict=False):
            pickups = tuple(node for node in nodes if node < self.count)
            dropoffs = tuple(node - self.count for node in nodes if node >= self.count)
            yield Visit(int(self.places[nodes[0]]), time_s, pickups, dropoffs)
        if (depot := self.problem.vehicles[number].end_location) not in (None, self.places[route[-1]]):
            yield Visit(depot)

    def _visits_of(self, route):
        """Those who get off one after another share a visit, so that none is charged for the others' time."""
        groups = [[route[0]]]
        for before, node in pairwise(route):
            is_joint = min(before, node) >= self.count and self.places[before] == self.places[node]
            if is_joint and self.problem.requests[node - self.count].dropoff_window_s is None:
                groups[-1].append(node)
            else:
                groups.append([node])
        return groups

    def _best_times(self, groups):
        """Each constraint is on a difference of two times, so the optimum is in whole seconds."""
        gaps_s = [self.board_s[nodes].sum() + self.drive_s[nodes[0], later[0]] for nodes, later in pairwise(groups)]
        bounds = [(self.windows[nodes[0]][0], min(self.windows[node][1] for node in nodes)) for nodes in groups]
        prices = [sum(map(self._price_of_delay, nodes)) for nodes in groups]
        in_order = -np.diff(np.eye(len(groups)), axis=0)
        found = linprog(prices, in_order, -np.array(gaps_s), bounds=bounds)
        assert found.success, found.message
        return np.rint(found.x).astype(int).tolist()

    def _price_of_delay(self, node):
        if node >= 2 * self.count:
            return 0
        request, is_pickup = self.problem.requests[node % self.count], node < self.count
        return request.party * (not is_pickup) if request.arrive_by_s is None else -request.party * is_pickup


def with_vroom(stops, seconds, threads):
    """Minimises the vehicles' time, after carrying as many passengers as it can."""
    problem, model = stops.problem, vroom.Input()
    model.set_durations_matrix("car", stops.drive_s.astype(np.uint32))
    model.set_distances_matrix("car", stops.distance_m.astype(np.uint32))
    for number, (vehicle, start, end) in enumerate(zip(problem.vehicles, stops.starts, stops.ends, strict=True)):
        limits = {"capacity": [vehicle.seats, vehicle.wheelchair_places], "max_distance": stops.ranges_m[number]}
        duty = vroom.TimeWindow(*stops.windows[start])
        model.add_vehicle(vroom.Vehicle(number, start=start, end=end, time_window=duty, **limits))

    def step(node):
        window = vroom.TimeWindow(*stops.windows[node])
        return vroom.ShipmentStep(node, node, default_service=int(stops.board_s[node]), time_windows=[window])

    for index, request in enumerate(problem.requests):
        if stops.is_possible(index):
            amount = vroom.Amount([request.party - request.wheelchairs, request.wheelchairs])
            priority = min(request.party, HIGHEST_PRIORITY)
            model.add_shipment(step(index), step(stops.count + index), amount, priority=priority)
    steps = model.solve(exploration_level=5, nb_threads=threads, timeout=timedelta(seconds=seconds)).routes
    steps = steps[steps["type"].isin(["pickup", "delivery"])]
    return [list(map(int, steps["id"][steps["vehicle_id"] == number])) for number in range(len(problem.vehicles))]


def with_ortools(stops, seconds, start):
    """Has the true objective: a price on each km, each late drop-off, and each early pickup for a time to arrive by."""
    problem, vehicles = stops.problem, stops.problem.vehicles
    nodes = pywrapcp.RoutingIndexManager(len(stops.places), len(vehicles), stops.starts, stops.ends)
    model = pywrapcp.RoutingModel(nodes)

    def transits(table):
        return model.RegisterTransitMatrix(np.rint(table).astype(np.int64).tolist())

    def limit_load(name, amounts, places):
        changes = [*amounts, *(-amount for amount in amounts), *[0] * 2 * len(vehicles)]
        if any(amounts):
            model.AddDimensionWithVehicleCapacity(model.RegisterUnaryTransitVector(changes), 0, places, True, name)

    model.SetArcCostEvaluatorOfAllVehicles(transits(stops.distance_m * (COST_SCALE * problem.km_price / 1000)))
    model.AddDimension(transits(stops.drive_s + stops.board_s[:, None]), FOREVER_S, FOREVER_S, False, "time")
    model.AddDimensionWithVehicleCapacity(transits(stops.distance_m), 0, stops.ranges_m, True, "range")
    limit_load("seats", [r.party - r.wheelchairs for r in problem.requests], [v.seats for v in vehicles])
    limit_load("wheelchairs", [r.wheelchairs for r in problem.requests], [v.wheelchair_places for v in vehicles])
    time = model.GetDimensionOrDie("time")
    for number, node in enumerate(stops.starts):
        for index in (model.Start(number), model.End(number)):
            time.CumulVar(index).SetRange(*stops.windows[node])
    for number, request in enumerate(problem.requests):
        pickup, dropoff = nodes.NodeToIndex(number), nodes.NodeToIndex(stops.count + number)
        model.AddPickupAndDelivery(pickup, dropoff)
        model.solver().Add(model.VehicleVar(pickup) == model.VehicleVar(dropoff))
        model.AddDisjunction([pickup], REFUSAL_COST * request.party)
        model.AddDisjunction([dropoff], 0)
        if not stops.is_possible(number):
            model.ActiveVar(pickup).SetValue(0)
            continue
        time.CumulVar(pickup).SetRange(*stops.windows[number])
        time.CumulVar(dropoff).SetRange(*stops.windows[stops.count + number])
        price = round(COST_SCALE * problem.travel_price * request.party)
        if request.arrive_by_s is None:
            time.SetCumulVarSoftUpperBound(dropoff, request.requested_s, price)
        else:
            time.SetCumulVarSoftLowerBound(pickup, request.arrive_by_s, price)

    settings = pywrapcp.DefaultRoutingSearchParameters()
    settings.local_search_metaheuristic = routing_enums_pb2.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
    settings.time_limit.FromMilliseconds(round(1000 * seconds))
    model.CloseModelWithParameters(settings)
    # `ReadAssignmentFromRoutes` would run a search of its own, for up to as long again.
    first, routes = model.solver().Assignment(), [list(map(nodes.NodeToIndex, route)) for route in start]
    is_taken = model.RoutesToAssignment(routes, True, True, first)
    assert is_taken, "OR-Tools did not take VROOM's routes"
    solution = model.SolveFromAssignmentWithParameters(first, settings)
    if not solution:
        return start

    def route_of(vehicle):
        index = model.Start(vehicle)
        while not model.IsEnd(index := solution.Value(model.NextVar(index))):
            yield nodes.IndexToNode(index)

    return [list(route_of(vehicle)) for vehicle in range(len(vehicles))]
