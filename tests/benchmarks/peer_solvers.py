"""Other routing solvers on the paper's model, each on one thread. They come with `uv sync --group peers`."""

from datetime import timedelta

import numpy as np
import pyvrp
import vroom
from ortools.constraint_solver import pywrapcp, routing_enums_pb2

from solver import Plan

UNSERVED_COST = 1_000_000


def _longest_s(problem):
    return problem.max_travel_s or 86_400


def with_vroom(problem, seconds):
    """Minimises the vehicles' time, after carrying as many as it can."""
    model = vroom.Input()
    model.set_durations_matrix("car", problem.duration_s.astype(np.uint32))
    model.set_distances_matrix("car", problem.distance_m.astype(np.uint32))
    for index, vehicle in enumerate(problem.vehicles):
        limits = {"capacity": [vehicle.seats], "max_distance": vehicle.range_m, "max_travel_time": _longest_s(problem)}
        model.add_vehicle(vroom.Vehicle(index, start=vehicle.location, end=problem.station, **limits))
    for index, request in enumerate(problem.requests):
        model.add_job(vroom.Job(index, location=request.location, pickup=[request.party]))
    steps = model.solve(exploration_level=5, nb_threads=1, timeout=timedelta(seconds=seconds)).routes
    jobs = steps[steps["type"] == "job"]
    return Plan(tuple(tuple(map(int, jobs["id"][jobs["vehicle_id"] == v])) for v in range(len(problem.vehicles))))


def with_pyvrp(problem, seconds, may_leave):
    """Minimises the vehicles' time."""
    optional = {"required": False, "prize": 4 * _longest_s(problem)} if may_leave else {}
    fleet = [
        pyvrp.VehicleType(
            capacity=[vehicle.seats],
            start_depot=1 + index,
            end_depot=0,
            shift_duration=_longest_s(problem),
            max_distance=vehicle.range_m,
            unit_distance_cost=0,
            unit_duration_cost=1,
        )
        for index, vehicle in enumerate(problem.vehicles)
    ]
    data = pyvrp.ProblemData(
        locations=[pyvrp.Location(0, 0) for _ in problem.duration_s],
        clients=[pyvrp.Client(request.location, pickup=[request.party], **optional) for request in problem.requests],
        depots=[pyvrp.Depot(place) for place in (problem.station, *(v.location for v in problem.vehicles))],
        vehicle_types=fleet,
        distance_matrices=[problem.distance_m.astype(np.int64)],
        duration_matrices=[problem.duration_s.astype(np.int64)],
    )
    best = pyvrp.solve(data, pyvrp.stop.MaxRuntime(seconds), seed=1, collect_stats=False).best
    routes = {route.vehicle_type(): tuple(step.idx for step in route if step.is_client()) for route in best.routes()}
    return Plan(tuple(routes.get(index, ()) for index in range(len(fleet))))


def with_ortools(problem, seconds, start):
    """Has the true objective: each request is a pickup and a delivery, charged for the time of its delivery."""
    requests, vehicles = problem.requests, problem.vehicles
    count, fleet = len(requests), len(vehicles)
    places = [r.location for r in requests] + [problem.station] * count + [v.location for v in vehicles]
    places.append(problem.station)
    nodes = pywrapcp.RoutingIndexManager(
        len(places), fleet, list(range(2 * count, 2 * count + fleet)), [len(places) - 1] * fleet
    )
    model = pywrapcp.RoutingModel(nodes)

    def transits(table):
        between = table[np.ix_(places, places)]
        between[2 * count :, -1] = 0  # a vehicle without riders stays where it is
        return model.RegisterTransitMatrix(between.tolist())

    model.AddDimension(transits(problem.duration_s), 0, _longest_s(problem), True, "time")
    model.AddDimensionWithVehicleCapacity(transits(problem.distance_m), 0, [v.range_m for v in vehicles], True, "range")
    boarding = model.RegisterUnaryTransitVector([r.party for r in requests] + [0] * (len(places) - count))
    model.AddDimensionWithVehicleCapacity(boarding, 0, [v.seats for v in vehicles], True, "seats")
    time, pickups = model.GetDimensionOrDie("time"), [nodes.NodeToIndex(index) for index in range(count)]
    for index, (request, pickup) in enumerate(zip(requests, pickups, strict=True)):
        delivery = nodes.NodeToIndex(count + index)
        model.AddPickupAndDelivery(pickup, delivery)
        model.solver().Add(model.VehicleVar(pickup) == model.VehicleVar(delivery))
        model.NextVar(delivery).RemoveValues(pickups)  # one trip for each vehicle
        time.SetCumulVarSoftUpperBound(delivery, 0, request.party)
        model.AddDisjunction([pickup], UNSERVED_COST * request.party)
        model.AddDisjunction([delivery], 0)

    settings = pywrapcp.DefaultRoutingSearchParameters()
    settings.local_search_metaheuristic = routing_enums_pb2.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
    settings.time_limit.FromMilliseconds(round(1000 * seconds))
    model.CloseModelWithParameters(settings)
    visits = [[nodes.NodeToIndex(node) for node in (*route, *(count + r for r in route))] for route in start.routes]
    first = model.ReadAssignmentFromRoutes(visits, True)
    solution = first and model.SolveFromAssignmentWithParameters(first, settings)
    if not solution:
        return start

    def route_of(vehicle):
        index = model.Start(vehicle)
        while nodes.IndexToNode(index := solution.Value(model.NextVar(index))) < count:
            yield nodes.IndexToNode(index)

    return Plan(tuple(tuple(route_of(vehicle)) for vehicle in range(fleet)))
