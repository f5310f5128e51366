"""A problem for the solver, with the names to report it by."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

import solver
from fmt_desktop._errors import UserError
from fmt_desktop._planning.survey import Survey
from fmt_desktop._planning.yardstick import Yardstick, yardsticks
from fmt_desktop._scenario.matrix import MatrixInstance
from fmt_desktop._scenario.model import STATION, Routes
from fmt_desktop._scenario.requests import pickup_place
from fmt_desktop._scenario.values import Ref
from fmt_desktop._scenario.wording import why_it_needs_a_shift
from solver._problem import MAX_METRES, MAX_SECONDS

MAX_LOCATIONS = 6_000


@dataclass(frozen=True, eq=False)
class Case:
    name: str
    problem: solver.Problem
    vehicle_ids: tuple[str, ...]
    """Those in service."""
    request_ids: tuple[str, ...]
    pickup_names: tuple[str, ...]
    locations: tuple[Ref, ...] = ()
    """What stands at each index of the tables; empty for a matrix instance."""
    off_road: dict[Ref, str] = field(default_factory=dict)
    stranded: dict[str, str] = field(default_factory=dict)
    """Why a request is in no plan, where its place, the station or the vehicle it is pinned to cannot be used,
    or where it needs a shift."""
    need_a_shift: frozenset[str] = frozenset()
    """Those of the stranded that ask for more than one trip to the main station can give."""
    pickup_stops: tuple[str | None, ...] = ()
    today: tuple[Yardstick, ...] = ()
    """By request, if the scenario knows of any transit."""

    @cached_property
    def request_index(self) -> dict[str, int]:
        return {request: index for index, request in enumerate(self.request_ids)}

    @cached_property
    def vehicle_index(self) -> dict[str, int]:
        return {vehicle: index for index, vehicle in enumerate(self.vehicle_ids)}

    def plan_of(self, routes: Routes) -> solver.Plan:
        """What the case no longer has, or cannot use, is left out."""
        index = {request: n for request, n in self.request_index.items() if request not in self.stranded}
        usable = {vehicle: route for vehicle, route in routes.items() if Ref("vehicle", vehicle) not in self.off_road}
        return solver.Plan(tuple(tuple(index[r] for r in usable.get(v, ()) if r in index) for v in self.vehicle_ids))

    def routes_of(self, plan: solver.Plan) -> Routes:
        routes = zip(self.vehicle_ids, plan.routes, strict=True)
        return {vehicle: tuple(self.request_ids[index] for index in route) for vehicle, route in routes if route}


def case_of_matrix(instance: MatrixInstance, name: str) -> Case:
    pickups = tuple(f"location {request.location}" for request in instance.problem.requests)
    vehicle_ids, request_ids = (tuple(map(str, ids)) for ids in (instance.vehicle_ids, instance.request_ids))
    return Case(name, instance.problem, vehicle_ids, request_ids, pickups)


def case_of(
    survey: Survey,
    checkpoint: Callable[[], None] = lambda: None,
    *,
    every_stop: bool = False,
    tables_from: Case | None = None,
) -> Case:
    """`tables_from` is a case on the same roads, places and requests, whose tables are used if they fit."""
    scenario, rules = survey.scenario, survey.scenario.rules
    for_a_shift = {r.id: reason for r in scenario.requests if (reason := why_it_needs_a_shift(scenario, r))}
    pickups, stranded = _pickups(survey, for_a_shift)
    stops = [Ref("stop", stop.id) for stop in scenario.stops if every_stop]
    location, reached = _number_locations(survey, {*stops, *pickups})
    # Those who need a shift wait at one more location, the last, which no road reaches.
    locations, location[None] = (*reached, *[STATION] * bool(for_a_shift)), len(reached)
    if tables_from is not None and tables_from.locations == locations:
        seconds, metres = tables_from.problem.duration_s, tables_from.problem.distance_m
    else:
        seconds, metres = tables_between(survey, reached, checkpoint)
        if for_a_shift:
            seconds, metres = (np.pad(table, (0, 1), constant_values=solver.NO_ROAD) for table in (seconds, metres))

    fleet = [vehicle for vehicle in scenario.vehicles if vehicle.in_service]
    vehicle_index: dict[str | None, int] = {vehicle.id: index for index, vehicle in enumerate(fleet)}
    plannable = {request.id: index for index, request in enumerate(scenario.requests) if request.id not in stranded}

    def numbered(route: tuple[str, ...]) -> tuple[int, ...]:
        return tuple(plannable[request] for request in route if request in plannable)

    problem = solver.Problem(
        duration_s=seconds,
        distance_m=metres,
        station=location[STATION],
        vehicles=tuple(
            solver.Vehicle(
                location=location[Ref("vehicle", vehicle.id)],
                seats=vehicle.seats,
                range_m=round(vehicle.range_km * 1000),
                available_s=rules.start_s if vehicle.available_s is None else max(vehicle.available_s, rules.start_s),
                done_by_s=vehicle.done_by_s,
                held_route=None if vehicle.held_route is None else numbered(vehicle.held_route),
            )
            for vehicle in fleet
        ),
        requests=tuple(
            solver.Request(
                location=location[place],
                party=request.party,
                requested_s=scenario.times_of(request).wanted_s,
                max_travel_s=None if request.max_travel_min is None else round(request.max_travel_min * 60),
                vehicle=None if request.id in stranded else vehicle_index.get(request.vehicle),
            )
            for request, place in zip(scenario.requests, pickups, strict=True)
        ),
        max_travel_s=round(rules.max_travel_min * 60),
        dwell_s=rules.dwell_s,
        board_s=rules.board_s,
    )
    return Case(
        scenario.name,
        problem,
        tuple(vehicle.id for vehicle in fleet),
        tuple(request.id for request in scenario.requests),
        tuple(map(survey.pickup_name, scenario.requests)),
        locations,
        survey.off_road,
        stranded,
        frozenset(for_a_shift),
        tuple(request.stop for request in scenario.requests),
        tables_from.today if tables_from else yardsticks(survey, scenario.requests, checkpoint),
    )


def tables_between(
    survey: Survey, locations: tuple[Ref, ...], checkpoint: Callable[[], None]
) -> tuple[np.ndarray, np.ndarray]:
    if len(locations) > MAX_LOCATIONS:
        raise UserError(
            f"The scenario has {len(locations):,} different places to drive between; the limit is"
            f" {MAX_LOCATIONS:,}. Let requests wait at stops, or plan a smaller area."
        )
    seconds, metres = survey.travel.tables(survey.snaps.take([survey.index[ref] for ref in locations]), checkpoint)
    no_road = np.array([ref in survey.off_road or ref in survey.withdrawn for ref in locations])
    seconds[no_road[:, None] | no_road | (seconds > MAX_SECONDS) | (metres > MAX_METRES)] = solver.NO_ROAD
    metres[seconds == solver.NO_ROAD] = solver.NO_ROAD
    return seconds, metres


def _pickups(survey: Survey, for_a_shift: dict[str, str]) -> tuple[list[Ref | None], dict[str, str]]:
    """Each request's place, and the reasons of the stranded."""
    pins, unusable = survey.scenario.pins(), survey.off_road | survey.withdrawn
    places, stranded = [], dict(for_a_shift)
    for request in survey.scenario.requests:
        place: Ref | None = pickup_place(request)
        if request.id in for_a_shift:
            place = None
        elif (vehicle := Ref("vehicle", pins.get(request.id, ""))) in unusable:
            # The pin holds: the request goes where its vehicle is, which no road reaches.
            place, stranded[request.id] = vehicle, f"It is pinned to {vehicle.id}. {unusable[vehicle]}"
        elif reason := survey.obstacle(request):
            stranded[request.id] = reason + (f" The pin to {vehicle.id} is kept for later." if vehicle.id else "")
        places.append(place)
    return places, stranded


def _number_locations(survey: Survey, pickups: set[Ref | None]) -> tuple[dict[Ref | None, int], tuple[Ref, ...]]:
    """Requests at the very same point share a location, so that they share a dwell time too."""
    numbers: dict[object, int] = {}
    location: dict[Ref | None, int] = {}
    locations: list[Ref] = []
    for ref, point in survey.scenario.places().items():
        if ref in pickups or ref == STATION or ref.kind == "vehicle":
            location[ref] = numbers.setdefault(point if ref.kind == "request" else ref, len(numbers))
            if location[ref] == len(locations):
                locations.append(ref)
    return location, tuple(locations)
