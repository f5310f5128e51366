"""A problem for the solver, with the names to report it by."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

import solver
from fmt_desktop._errors import UserError
from fmt_desktop._planning.survey import Survey
from fmt_desktop._scenario.matrix import MatrixInstance
from fmt_desktop._scenario.model import STATION, Ref, Routes, pickup_place
from solver._problem import MAX_METRES, MAX_SECONDS

MAX_LOCATIONS = 6_000


@dataclass(frozen=True, eq=False)
class Case:
    name: str
    problem: solver.Problem
    vehicle_ids: tuple[str, ...]
    request_ids: tuple[str, ...]
    pickup_names: tuple[str, ...]
    locations: tuple[Ref, ...] = ()
    """What stands at each index of the tables; empty for a matrix instance."""
    off_road: dict[Ref, str] = field(default_factory=dict)

    def plan_of(self, routes: Routes) -> solver.Plan:
        """Ids that the case no longer has are left out."""
        index = {request: number for number, request in enumerate(self.request_ids)}
        return solver.Plan(tuple(tuple(index[r] for r in routes.get(v, ()) if r in index) for v in self.vehicle_ids))


def case_of_matrix(instance: MatrixInstance, name: str) -> Case:
    pickups = tuple(f"location {request.location}" for request in instance.problem.requests)
    vehicle_ids, request_ids = (tuple(map(str, ids)) for ids in (instance.vehicle_ids, instance.request_ids))
    return Case(name, instance.problem, vehicle_ids, request_ids, pickups)


def case_of(survey: Survey, checkpoint: Callable[[], None] = lambda: None, *, every_stop: bool = False) -> Case:
    scenario, rules = survey.scenario, survey.scenario.rules
    pickups = [pickup_place(request) for request in scenario.requests]
    location, locations = _number_locations(survey, set(survey.index) if every_stop else set(pickups))
    if len(locations) > MAX_LOCATIONS:
        raise UserError(
            f"{scenario.name}: has {len(locations):,} different places to drive between; the limit is"
            f" {MAX_LOCATIONS:,}. Let requests wait at stops, or plan a smaller area."
        )
    seconds, metres = survey.travel.tables(survey.snaps.take([survey.index[ref] for ref in locations]), checkpoint)
    off_road = np.array([ref in survey.off_road for ref in locations])
    seconds[off_road[:, None] | off_road | (seconds > MAX_SECONDS) | (metres > MAX_METRES)] = solver.NO_ROAD
    metres[seconds == solver.NO_ROAD] = solver.NO_ROAD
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
            )
            for vehicle in scenario.vehicles
        ),
        requests=tuple(
            solver.Request(
                location=location[place],
                party=request.party,
                requested_s=rules.start_s if request.time_s is None else request.time_s,
                max_travel_s=None if request.max_travel_min is None else round(request.max_travel_min * 60),
            )
            for request, place in zip(scenario.requests, pickups, strict=True)
        ),
        max_travel_s=round(rules.max_travel_min * 60),
        dwell_s=rules.dwell_s,
        board_s=rules.board_s,
    )
    stop_names = {stop.id: stop.label for stop in scenario.stops}
    return Case(
        scenario.name,
        problem,
        tuple(vehicle.id for vehicle in scenario.vehicles),
        tuple(request.id for request in scenario.requests),
        tuple(f"{r.lat:.5f}, {r.lon:.5f}" if r.stop is None else stop_names[r.stop] for r in scenario.requests),
        locations,
        survey.off_road,
    )


def _number_locations(survey: Survey, pickups: set[Ref]) -> tuple[dict[Ref, int], tuple[Ref, ...]]:
    """Requests at the very same point share a location, so that they share a dwell time too."""
    numbers: dict[object, int] = {}
    location: dict[Ref, int] = {}
    locations: list[Ref] = []
    for ref, point in survey.scenario.places().items():
        if ref in pickups or ref.kind in ("station", "vehicle"):
            location[ref] = numbers.setdefault(point if ref.kind == "request" else ref, len(numbers))
            if location[ref] == len(locations):
                locations.append(ref)
    return location, tuple(locations)
