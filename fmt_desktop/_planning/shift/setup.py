"""From a scenario to a shift for the solver, with the names to report it by."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

import solver
from fmt_desktop._planning.named_problem import NamedProblem, Ride, numbered, one_trip_parts, pickups_of, tables_between
from fmt_desktop._planning.road_access import RoadAccess, access_of
from fmt_desktop._planning.shift.demand import earlier_days
from fmt_desktop._planning.yardstick import Yardstick, yardsticks
from fmt_desktop._scenario.model import STATION, Scenario, Vehicle
from fmt_desktop._scenario.requests import Request, dropoff_place, pickup_place
from fmt_desktop._scenario.values import Ref
from fmt_desktop._units import distance

_MOST_WAYPOINTS = 1_500
_BESIDE_M = 50
_PINNED_FOR_S = 59


@dataclass(frozen=True, eq=False)
class Setup:
    access: RoadAccess
    duration_s: np.ndarray
    distance_m: np.ndarray
    locations: tuple[Ref, ...]
    """What stands at each index of the tables."""
    location: dict[Ref, int]

    @property
    def scenario(self) -> Scenario:
        return self.access.scenario

    @cached_property
    def fleet(self) -> tuple[Vehicle, ...]:
        return tuple(vehicle for vehicle in self.scenario.vehicles if vehicle.in_service)

    @cached_property
    def policy(self) -> solver.Policy:
        scenario, shift = self.scenario, self.scenario.shift
        has_few_stops = len(scenario.stops) <= _MOST_WAYPOINTS
        kinds = ("station", "stop") if has_few_stops else ("station",)
        days = earlier_days(scenario) if has_few_stops or shift.demand == "generator" else ()
        return solver.Policy(
            period_s=shift.period_s,
            promise_s=round(shift.promise_min * 60),
            earlier_days=tuple(self._parts(day)[1] for day in days),
            waypoints=tuple(number for number, ref in enumerate(self.locations) if ref.kind in kinds),
            idle=shift.idle,
            charge_below=shift.charge_below_percent / 100,
            charge_to=shift.charge_to_percent / 100,
        )

    def problem(self, requests: Sequence[Request]) -> solver.Problem:
        """`requests` are the scenario's own, or drawn for it."""
        scenario, rules, shift = self.scenario, self.scenario.rules, self.scenario.shift
        vehicles, parties = self._parts(requests)
        return solver.Problem(
            one_trip=False,
            duration_s=self.duration_s,
            distance_m=self.distance_m,
            station=self.location[STATION],
            vehicles=vehicles,
            requests=parties,
            start_s=rules.start_s,
            max_travel_s=round(rules.max_travel_min * 60),
            max_ride_s=_seconds(shift.max_ride_min),
            board_s=rules.board_s,
            dwell_s=rules.dwell_s,
            dwells_s=tuple((self.location[Ref("station", one.id)], shift.unload_s) for one in scenario.stations),
            km_price=shift.km_price_s,
            traffic=tuple((step.from_s, step.speed_percent / 100) for step in shift.traffic),
            reserve_m=round(shift.reserve_km * 1000),
            chargers=tuple(
                solver.Charger(location=self.location[c.place], plugs=c.plugs, m_per_s=c.kw / shift.kwh_per_km / 3.6)
                for c in scenario.chargers
            ),
            shortest_charge_s=round(shift.shortest_charge_min * 60),
        )

    def named(
        self,
        requests: Sequence[Request],
        checkpoint: Callable[[], None] = lambda: None,
        today: tuple[Yardstick, ...] | None = None,
        problem: solver.Problem | None = None,
    ) -> NamedProblem:
        """`today` and `problem` save the work of what is known already."""
        return NamedProblem(
            self.scenario.name,
            problem or self.problem(requests),
            tuple(vehicle.id for vehicle in self.fleet),
            tuple(request.id for request in requests),
            tuple(map(self._ride, requests)),
            self.locations,
            self.access.off_road,
            pickups_of(self.access, requests, self._pins(requests))[1],
            today=yardsticks(self.access, requests, checkpoint) if today is None else today,
        )

    def for_rules_of(self, scenario: Scenario) -> "Setup":
        """For a scenario with the same places, without the work of new tables."""
        return replace(self, access=replace(self.access, scenario=scenario))

    @cached_property
    def warnings(self) -> list[str]:
        """What the dispatcher should know before trusting a shift."""
        off_road = (text for ref, text in self.access.off_road.items() if ref.kind not in ("request", "dropoff"))
        return [*off_road, *self._stuck_vehicles()]

    def _stuck_vehicles(self) -> Iterator[str]:
        scenario, unusable = self.scenario, self.access.off_road | self.access.withdrawn
        chargers = [self.location[charger.place] for charger in scenario.chargers if charger.plugs]
        goal = "a charger" if chargers else "the station"
        for vehicle in self.fleet:
            if (depot := scenario.depot_place(vehicle)) in unusable and depot != Ref("vehicle", vehicle.id):
                yield f"{vehicle.id} cannot reach its depot, so it is not used. {unusable[depot or STATION]}"
            metres = self.distance_m[self.location[Ref("vehicle", vehicle.id)], chargers or [self.location[STATION]]]
            nearest_m = min(metres[metres != solver.NO_ROAD].tolist(), default=0)
            if vehicle.id in self._parked_at:
                continue
            if nearest_m and (short_m := nearest_m + 1000 * (scenario.shift.reserve_km - vehicle.range_km)) >= 1:
                yield f"{vehicle.id} is {distance(short_m)} short of reaching {goal} with its reserve."

    def _pins(self, requests: Sequence[Request]) -> dict[str, str]:
        """Those of the table do not pass to drawn requests that happen to have the same ids."""
        return self.scenario.pins() if requests == self.scenario.due else {}

    def _parts(self, requests: Sequence[Request]) -> tuple[tuple[solver.Vehicle, ...], tuple[solver.Request, ...]]:
        pins = self._pins(requests)
        places, stranded = pickups_of(self.access, requests, pins)
        pinned = pins.keys() - stranded
        vehicles, parties = one_trip_parts(self.scenario, requests, places, self.location, pinned)
        index = {request.id: number for number, request in enumerate(requests) if request.id in pinned}
        return (
            tuple(self._for_a_day(*both, index) for both in zip(self.fleet, vehicles, strict=True)),
            tuple(map(self._anywhere, requests, parties)),
        )

    def _for_a_day(self, vehicle: Vehicle, own: solver.Vehicle, pinned: Mapping[str, int]) -> solver.Vehicle:
        trips = (tuple(pinned[request] for request in trip if request in pinned) for trip in vehicle.held_trips)
        depot = self.scenario.depot_place(vehicle)
        own = replace(
            own,
            battery_m=round(full_range_km(vehicle) * 1000),
            breaks_s=tuple((pause.start_s, pause.end_s) for pause in vehicle.breaks),
            end_location=None if depot is None else self.location[depot],
            wheelchair_places=vehicle.wheelchair_places,
            held_route=own.held_route or None,
            held_trips=tuple(filter(None, trips)),
        )
        if (charger := self._parked_at.get(vehicle.id)) is None:
            return own
        # The time before its duty is like a break: it stands, and may charge.
        start_s = self.scenario.rules.start_s
        breaks_s = *[(start_s, own.available_s)] * (start_s < own.available_s), *own.breaks_s
        return replace(own, location=self.location[charger], available_s=start_s, breaks_s=breaks_s)

    @cached_property
    def _parked_at(self) -> dict[str, Ref]:
        """The charger beside each vehicle that stands at one."""
        unusable, places, scenario = self.access.off_road, self.scenario.places(), self.scenario
        chargers = [charger.place for charger in scenario.chargers if charger.plugs and charger.place not in unusable]
        fleet = [vehicle for vehicle in self.fleet if Ref("vehicle", vehicle.id) not in unusable]
        if not chargers or not fleet:
            return {}
        points = scenario.projection.to_metres([places[charger] for charger in chargers])
        gaps_m = np.linalg.norm(scenario.in_metres(fleet)[:, None] - points, axis=2)
        return {v.id: chargers[own.argmin()] for v, own in zip(fleet, gaps_m, strict=True) if own.min() <= _BESIDE_M}

    def _anywhere(self, request: Request, own: solver.Request) -> solver.Request:
        times, destination = self.scenario.times_of(request), dropoff_place(request)
        window_s = times.pickup_window_s
        if request.pinned_s is not None and own.vehicle is not None:
            from_s, until_s = window_s or (0, request.pinned_s + _PINNED_FOR_S)
            window_s = max(from_s, request.pinned_s), min(until_s, request.pinned_s + _PINNED_FOR_S)
        return replace(
            own,
            destination=None if destination == STATION else self.location[destination],
            arrive_by_s=times.arrive_by_s,
            pickup_window_s=window_s,
            max_ride_s=_seconds(request.max_ride_min),
            wheelchairs=request.wheelchairs,
            booked_s=times.booked_s,
            is_promised=request.promise_s is not None,
        )

    def _ride(self, request: Request) -> Ride:
        call = self.scenario.train_of(request)
        train = call[1].label(arriving=request.from_train is not None) if call else None
        names = self.access.pickup_name(request), request.stop, request.from_station
        return Ride(*names, self.access.dropoff_name(request), train, request.promised_from_s, request.promised_until_s)


def _seconds(minutes: float | None) -> int | None:
    return None if minutes is None else round(minutes * 60)


def full_range_km(vehicle: Vehicle) -> float:
    return max(vehicle.range_km, vehicle.battery_km or 0)


def set_up(scenario: Scenario, checkpoint: Callable[[], None] = lambda: None, *, offline: bool = False) -> Setup:
    """The requests' places are numbered last and in their order, so that one more changes no other number."""
    access, places = access_of(scenario, checkpoint, offline=offline), scenario.places()
    # Of a region's worth of stops, only those in use get a row in the tables.
    has_every_stop = len(scenario.stops) <= _MOST_WAYPOINTS or scenario.shift.demand == "generator"
    kinds = ("station", "charger", "vehicle", *["stop"] * has_every_stop)
    depots = filter(None, map(scenario.depot_place, scenario.vehicles))
    ends = (end(request) for request in scenario.due for end in (pickup_place, dropoff_place))
    location, locations = numbered(places, [*(ref for ref in places if ref.kind in kinds), *depots, *ends])
    seconds, metres = tables_between(access, locations, checkpoint)
    return Setup(access, seconds.astype(np.int32), metres.astype(np.int32), locations, location)
