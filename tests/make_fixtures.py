"""A scenario that uses every field. For a new format version: python -m tests.make_fixtures

The fixtures of earlier versions stay as they are: they stand for files that people have.
"""

import json
from datetime import UTC, date, datetime
from pathlib import Path
from tempfile import TemporaryDirectory

from fmt_desktop._history.log import Log
from fmt_desktop._history.schema import REVISION
from fmt_desktop._planning.shift.run import plan_shift, simulate_shift
from fmt_desktop._planning.shift.setup import set_up
from fmt_desktop._scenario import file, matrix
from fmt_desktop._scenario.model import Charger, Depot, Disruption, Prices
from fmt_desktop._scenario.requests import Request
from fmt_desktop._scenario.saved_plan import SavedPlan
from fmt_desktop._scenario.shift import Break, Line, RateStep, ShiftRules, TrafficStep, Walk
from fmt_desktop._scenario.stations import Station, Train
from fmt_desktop._scenario.timetable import Pattern, Timetable, TransitStop
from fmt_desktop._scenario.values import Point
from tests.instances import with_every_field
from tests.towns import START_S, at, ring_with_spur, sketch, solved, stop, vehicle

MONDAY = date(2026, 12, 21)
PLAN = SavedPlan(routes={"V1": ("R1",), "V2": ("R2",)}, by_hand=True)


def everything(folder):
    pause = Break(start_s=START_S + 3000, end_s=START_S + 3600)
    scenario = sketch(
        [stop("S1", 1400, name="Bühl <b>", weight=2), stop("S2", 500, 1000, closed=True)],
        [
            vehicle("V1", 700, seats=4, range_km=20, battery_km=50, available_s=START_S + 5, breaks=[pause]),
            vehicle("V2", 0, 500, done_by_s=START_S + 7200, held_route=["R2"]),
            vehicle("V3", 0, 700, in_service=False),
        ],
        [
            Request(id="R1", stop="S1", party=2, time_s=START_S + 30, booked_s=0, max_travel_min=40, vehicle="V1"),
            Request(id="R2", **at(1000, 800)),
            Request(id="R3", stop="S2"),
        ],
        ring_with_spur(folder),
        dwell_s=10,
        board_s=2,
    )
    trips = Pattern(line="7", stops=[0, 1], arrivals_s=[0, 200], departures_s=[0, 200], starts_s=[START_S + 300])
    stops = [TransitStop(name="End", **at(1400)), TransitStop(**at(10))]
    corners = [Point(**at(*corner)) for corner in ((1100, -50), (1300, -50), (1200, 50))]
    return scenario.changed(
        note="Invented.",
        zone=corners,
        disruptions=[Disruption(id="D1", name="Works", points=corners, speed_percent=50)],
        shift=ShiftRules(
            idle="standby",
            traffic=[TrafficStep(from_s=START_S, speed_percent=90)],
            rates=[RateStep(from_s=START_S, per_hour=9), RateStep(from_s=START_S + 3600, per_hour=0)],
        ),
        lines=[Line(id="L1", stops=["S1"])],
        timetable=Timetable(source="feed.zip", day="2026-12-21", stops=stops, patterns=[trips]),
        walk=Walk(speed_kmh=4),
    )


def everything_of_version_2(folder):
    """`everything` is what version 1 could hold."""
    scenario = everything(folder)
    trains = [
        Train(id="5712", name="S2 to Buchs", arrival_s=START_S + 1740, departure_s=START_S + 1800),
        Train(id="T2", arrival_s=START_S + 2400),
    ]
    window = {"earliest_pickup_s": START_S + 600, "latest_pickup_s": START_S + 1500}
    first, second, third = scenario.vehicles
    promise = {"promised_from_s": START_S + 4200, "promised_until_s": START_S + 4800}
    caller = {"name": "Zoë <b>", "phone": "+423 000 00 00"}
    return scenario.changed(
        service_date=MONDAY,
        prices=Prices(currency="CHF", per_vehicle_hour=55, per_km=0.3, per_kwh=0.25, fare=4),
        station=scenario.station.changed(platform_walk_min=3, trains=trains),
        other_stations=[Station(id="ST1", name="Halt", trains=trains[:1], **at(1000, 1000))],
        chargers=[*scenario.chargers, Charger(id="C2", name="Yard", plugs=1, kw=22, **at(300))],
        vehicles=[
            first.changed(wheelchair_places=1, depot=Depot(kind="charger", id="C2")),
            second.changed(depot=Depot(kind="start")),
            third.changed(held_trips=[["R9", "R9"]]),
        ],
        requests=[
            *scenario.requests,
            Request(id="R4", stop="S1", to_station="ST1", to_train="5712", wheelchairs=1, weekdays=(0, 2), **caller),
            Request(id="R5", from_station="main", from_train="T2", to_stop="S1", max_ride_min=15),
            Request(id="R6", stop="S1", to_lat=at(0, 300)["lat"], to_lon=at(0, 300)["lon"], **window),
            Request(id="R7", stop="S1", arrive_by_s=START_S + 5000, day=MONDAY, **promise),
            Request(id="R8", **at(1000, 200), day=date(2026, 12, 22)),
            Request(id="R9", **at(1000, 400), day=date(2026, 12, 22), vehicle="V3", pinned_s=START_S + 900),
        ],
        shift=scenario.shift.changed(
            promise_min=8,
            max_ride_min=30,
            km_price_s=45,
            shortest_charge_min=4,
            from_station_percent=40,
            train_percent=50,
        ),
    )


def main():
    fixtures = Path(__file__).with_name("fixtures")
    fixtures.mkdir(exist_ok=True)
    with TemporaryDirectory() as folder:
        scenario = everything_of_version_2(Path(folder))
    if not (path := fixtures / f"format-{file.VERSION}.fmt").exists():
        file.save(path, scenario, PLAN)
    if not (path := fixtures / f"log-{REVISION}.sqlite").exists():
        log = Log(path)
        log.rename(log.record(solved(scenario)[1].run, scenario), "A plan")
        log.record(simulate_shift(set_up(scenario)).run, scenario)
        log.record(plan_shift(set_up(scenario), iterations=20).run, scenario)
        instance = matrix.from_bytes(json.dumps(with_every_field()).encode(), "shift.json", shift=True)
        log.record(simulate_shift(instance, name="shift.json").run, instance)
        emptied = scenario.changed(requests=(), vehicles=scenario.vehicles[:1])
        live = log.live.begin(emptied, datetime(2026, 12, 21, 6, tzinfo=UTC))
        log.live.book(live.id, 0, [r.changed(booked_s=START_S + 9, day=None, weekdays=()) for r in scenario.due])


if __name__ == "__main__":
    main()
