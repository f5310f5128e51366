"""From a scenario to a shift for the dispatcher, with the names to report it by."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fmt_desktop._planning.case import tables_between
from fmt_desktop._planning.survey import Survey, survey
from fmt_desktop._scenario.model import STATION, Ref, Request, Scenario, Vehicle, pickup_place
from solver._shift.model import Booking, Duty, Network, Policy, Shift

_MOST_WAYPOINTS = 1_500


@dataclass(frozen=True, eq=False)
class Setup:
    survey: Survey
    network: Network
    locations: tuple[Ref, ...]
    location: dict[Ref, int]

    @property
    def scenario(self) -> Scenario:
        return self.survey.scenario

    @cached_property
    def fleet(self) -> tuple[Vehicle, ...]:
        return tuple(vehicle for vehicle in self.scenario.vehicles if vehicle.in_service)

    @cached_property
    def policy(self) -> Policy:
        rules, shift = self.scenario.rules, self.scenario.shift
        return Policy(
            start_s=rules.start_s,
            period_s=shift.period_s,
            dwell_s=rules.dwell_s,
            board_s=rules.board_s,
            unload_s=shift.unload_s,
            to_standby=shift.idle == "standby",
            traffic=tuple((step.from_s, step.speed_percent / 100) for step in shift.traffic),
            reserve_m=round(shift.reserve_km * 1000),
            chargers=shift.chargers,
            charge_m_per_s=shift.charger_kw / shift.kwh_per_km / 3.6,
            charge_below=shift.charge_below_percent / 100,
            charge_to=shift.charge_to_percent / 100,
        )

    def duty(self, vehicle: Vehicle) -> Duty:
        return Duty(
            location=self.location[Ref("vehicle", vehicle.id)],
            seats=vehicle.seats,
            range_m=round(vehicle.range_km * 1000),
            battery_m=round(full_range_km(vehicle) * 1000),
            start_s=vehicle.available_s or 0,
            end_s=vehicle.done_by_s,
            breaks=tuple((pause.start_s, pause.end_s) for pause in vehicle.breaks),
        )

    def booking(self, request: Request) -> Booking:
        rules = self.scenario.rules
        requested_s = rules.start_s if request.time_s is None else request.time_s
        return Booking(
            location=self.location[pickup_place(request)],
            party=request.party,
            booked_s=requested_s if request.booked_s is None else request.booked_s,
            requested_s=requested_s,
            max_travel_s=round((request.max_travel_min or rules.max_travel_min) * 60),
        )

    def shift(self, requests: Sequence[Request]) -> Shift:
        duties, bookings = tuple(map(self.duty, self.fleet)), tuple(map(self.booking, requests))
        return Shift(network=self.network, policy=self.policy, duties=duties, bookings=bookings)

    def for_rules_of(self, scenario: Scenario) -> "Setup":
        """For a scenario that plans alike, without the work of new tables."""
        return replace(self, survey=replace(self.survey, scenario=scenario))


def full_range_km(vehicle: Vehicle) -> float:
    return max(vehicle.range_km, vehicle.battery_km or 0)


def set_up(scenario: Scenario, checkpoint: Callable[[], None] = lambda: None, *, offline: bool = False) -> Setup:
    """Pickup points are numbered last, so that one more changes the number of no other location."""
    surveyed, places = survey(scenario, checkpoint, offline=offline), scenario.places()
    stops = [ref for ref in places if ref.kind == "stop"]
    if len(stops) > _MOST_WAYPOINTS:  # a region's worth: only those in use get a row in the tables
        used = {pickup_place(request) for request in scenario.requests}
        stops = stops if scenario.shift.demand == "generator" else [ref for ref in stops if ref in used]
    refs = [STATION, *stops, *(ref for kind in ("vehicle", "request") for ref in places if ref.kind == kind)]
    firsts: dict[object, Ref] = {}
    same = {ref: firsts.setdefault(places[ref] if ref.kind == "request" else ref, ref) for ref in refs}
    number = {ref: index for index, ref in enumerate(firsts.values())}
    seconds, metres = tables_between(surveyed, tuple(number), checkpoint)
    for table in (seconds, metres):
        np.fill_diagonal(table, 0)
    waypoints = tuple(range(1, 1 + len(stops))) if len(stops) <= _MOST_WAYPOINTS else ()
    network = Network(
        duration_s=seconds.astype(np.int32), distance_m=metres.astype(np.int32), station=0, waypoints=waypoints
    )
    return Setup(surveyed, network, tuple(number), {ref: number[first] for ref, first in same.items()})
