"""A plan's visits and charges with the names of their places and riders, for sheets, tables and GeoJSON."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import pairwise
from operator import attrgetter
from typing import NamedTuple

from fmt_desktop._planning.outcome import Outcome
from fmt_desktop._planning.road_access import RoadAccess, access_of
from fmt_desktop._results import EventRow, PassengerRow, Report, VehicleRow
from fmt_desktop._scenario.model import Ref, Scenario
from fmt_desktop._tables.results.columns import CLOCK, COUNT, KILOMETRES, MINUTES, TENTHS, Column
from fmt_desktop._units import counted


class NamedVisit(NamedTuple):
    vehicle: str
    place: Ref
    name: str
    time_s: int
    leave_s: int | None
    """None if the vehicle's next visit is at the same place, or if it has none."""
    dropoffs: tuple[PassengerRow, ...]
    pickups: tuple[PassengerRow, ...]
    aboard: int
    """Afterwards."""
    range_m: int
    """On arrival."""
    charge_until_s: int | None


class Charge(NamedTuple):
    vehicle: str
    name: str
    start_s: int
    end_s: int
    from_m: int
    to_m: int
    energy_kwh: float | None


def rider_text(row: PassengerRow, name: str = "") -> str:
    wheelchairs = "wheelchair" if row.party == 1 else counted(row.wheelchairs, "wheelchair")
    remarks = [row.request] * bool(name) + [f"party of {row.party}"] * (row.party > 1)
    remarks += [wheelchairs] * bool(row.wheelchairs)
    return (name or row.request) + f" ({', '.join(remarks)})" * bool(remarks)


def _ids(riders: Sequence[PassengerRow]) -> str | None:
    return ", ".join(row.request for row in riders) or None


VISITS = (
    Column("Vehicle", attrgetter("vehicle")),
    Column("Time", attrgetter("time_s"), CLOCK),
    Column("Place", attrgetter("name")),
    Column("Set down", lambda visit: _ids(visit.dropoffs)),
    Column("Pick up", lambda visit: _ids(visit.pickups)),
    Column("Aboard", attrgetter("aboard"), COUNT),
    Column("Range left (km)", attrgetter("range_m"), KILOMETRES),
    Column("Charge until", attrgetter("charge_until_s"), CLOCK),
    Column("Leave", attrgetter("leave_s"), CLOCK),
)
CHARGES = (
    Column("Vehicle", attrgetter("vehicle")),
    Column("Place", attrgetter("name")),
    Column("Start", attrgetter("start_s"), CLOCK),
    Column("End", attrgetter("end_s"), CLOCK),
    Column("Length (min)", lambda charge: charge.end_s - charge.start_s, MINUTES),
    Column("Range before (km)", attrgetter("from_m"), KILOMETRES),
    Column("Range after (km)", attrgetter("to_m"), KILOMETRES),
    Column("Energy (kWh)", attrgetter("energy_kwh"), TENTHS),
)


class Itineraries:
    def __init__(self, outcome: Outcome) -> None:
        self._outcome = outcome
        self._rows = {row.request: row for row in outcome.report.passengers}

    @cached_property
    def _access(self) -> RoadAccess:
        return access_of(self._outcome.scenario, offline=True)

    def name(self, place: Ref) -> str:
        if place.kind == "location":
            return f"Location {place.id}"
        if place.kind == "vehicle":  # a driver cannot find “its start”
            return self._access.address(place)
        return self._outcome.place_names.get(place) or self._access.place_name(place)

    @cached_property
    def visits(self) -> dict[str, list[NamedVisit]]:
        """Of each vehicle, in the order of time."""
        report = _with_riders(self._outcome.report)
        return {row.vehicle: list(self._visits(row, report)) for row in report.vehicles}

    def _visits(self, vehicle: VehicleRow, report: Report) -> Iterator[NamedVisit]:
        events, visits = self._outcome.events[vehicle.vehicle], report.itineraries.get(vehicle.vehicle, [])
        moves = [event for event in events if event.kind in ("empty", "carrying", "charging")]
        ends_s, ranges_m = [move.end_s for move in moves], [vehicle.range_m, *(move.range_m for move in moves)]
        departures_s = [event.start_s for event in events if event.origin != event.destination]
        changes = sum(one.place != other.place for one, other in pairwise(visits))
        leaving_s, aboard = iter(departures_s[len(departures_s) - changes :]), 0  # without the drive from its start
        for visit, following in zip(visits, [*visits[1:], None], strict=False):
            dropoffs, pickups = (tuple(map(self._rows.__getitem__, ids)) for ids in (visit.dropoffs, visit.pickups))
            aboard += sum(row.party for row in pickups) - sum(row.party for row in dropoffs)
            leave_s = next(leaving_s) if following is not None and following.place != visit.place else None
            range_m = ranges_m[bisect_right(ends_s, visit.time_s)]
            where = vehicle.vehicle, visit.place, self.name(visit.place)
            yield NamedVisit(*where, visit.time_s, leave_s, dropoffs, pickups, aboard, range_m, visit.charge_until_s)

    @cached_property
    def charges(self) -> list[Charge]:
        """In the order of time."""
        given, charges = self._outcome.given, []
        for vehicle in self._outcome.report.vehicles:
            from_m = vehicle.range_m
            for event in self._outcome.events[vehicle.vehicle]:
                if event.kind == "charging":
                    gain_km = (event.range_m - from_m) / 1000
                    energy_kwh = gain_km * given.shift.kwh_per_km if isinstance(given, Scenario) else None
                    where = event.vehicle, self.name(event.destination)
                    charges.append(Charge(*where, event.start_s, event.end_s, from_m, event.range_m, energy_kwh))
                from_m = event.range_m
        return sorted(charges, key=attrgetter("start_s"))


def _with_riders(report: Report) -> Report:
    """Older logs do not say who gets on or off. There, riders board in the order of time and all get off together."""
    if any(event.requests for event in report.events):
        return report
    waiting: dict[str | None, list[PassengerRow]] = defaultdict(list)
    for row in sorted(report.passengers, key=lambda row: row.pickup_s or 0, reverse=True):
        waiting[row.vehicle].append(row)
    aboard: list[PassengerRow] = []

    def named(event: EventRow) -> EventRow:
        before, queue = len(aboard), waiting[event.vehicle]
        while event.kind == "boarding" and queue and sum(row.party for row in aboard) < event.load:
            aboard.append(queue.pop())
        riders = aboard[0 if event.kind == "unloading" else before :]
        if event.kind == "unloading":
            aboard.clear()
        return replace(event, requests=tuple(row.request for row in riders))

    return replace(report, events=tuple(map(named, report.events)))
