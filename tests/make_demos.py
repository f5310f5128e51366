"""Build the demo scenarios in `resources` from a Liechtenstein extract: python -m tests.make_demos EXTRACT"""

import sys
from itertools import pairwise
from pathlib import Path

import numpy as np
import shapely

from fmt_desktop._paths import DEMO, RUSH_HOUR, WHOLE_DAY, resource
from fmt_desktop._planning.earlier_plan import to_save
from fmt_desktop._planning.fill import with_random_requests, with_random_vehicles
from fmt_desktop._planning.ground import prepare
from fmt_desktop._planning.road_access import access_of
from fmt_desktop._planning.run import solve_named
from fmt_desktop._results import Settings
from fmt_desktop._roads.osm.map_import import import_map
from fmt_desktop._scenario import edits, file, rides
from fmt_desktop._scenario.edits import station_at
from fmt_desktop._scenario.model import Charger, Depot, Prices, Rules, Scenario, Vehicle
from fmt_desktop._scenario.requests import Request
from fmt_desktop._scenario.shift import Break, Line, RateStep, ShiftRules, TrafficStep
from fmt_desktop._scenario.stations import Station
from fmt_desktop._scenario.trains import joined, trains_every
from fmt_desktop._scenario.values import Point, Ref

CLIP = (9.495, 47.185, 9.585, 47.25)
STATION = Point(lat=47.20036, lon=9.54176)
SCHAANWALD = Station(id="ST1", name="Schaanwald", lat=47.2143, lon=9.5648)
WALKING_DISTANCE_M = 450
NOTE = "Streets and stops are real (OpenStreetMap, 2013). Vehicles, passengers, prices and bus lines are invented."
LINES = {
    "West": (
        "Gamprin, Waldeck",
        "Bühl",
        "Gemeindehaus",
        "Eschen Brühl",
        "Eintracht",
        "Presta",
        "Eschen Sportpark",
    ),
    "North": (
        "Mauren Fallsgass",
        "Mauren Post",
        "Mauren Ziel",
        "Schaanwald Industrie",
        "Nendeln Kohlmahd",
    ),
}
HOUR = 3600
# The whole day: each van's first range in km, its duty and the starts of its breaks; and requests per hour.
DUTIES = ((110, 5.5, 21, (10, 14.5)), (110, 6, 20.5, (10.75, 15.25)), (45, 6.75, 19, (9.25, 13.5)))
DAY_RATES = {6.25: 14, 7: 28, 8.5: 9, 11.5: 13, 13.5: 8, 16: 26, 18.5: 8, 20: 0}


def service_area(road_map, name, keep, spacing_m):
    """The map's stops that `keep` accepts, without opposite kerbs, in a zone drawn around them."""
    rules = Rules(one_trip=True, max_travel_min=20, dwell_s=20, board_s=4)
    scenario = Scenario(name=name, note=NOTE, road_map=road_map, station=station_at(road_map, STATION), rules=rules)
    every_stop = edits.add(scenario, "stop", *edits.stops_of(road_map))
    off_road = access_of(every_stop).off_road
    station = shapely.Point(scenario.in_metres([STATION])[0])
    stops, points = [], []
    for stop in every_stop.stops:
        point = shapely.Point(scenario.in_metres([stop])[0])
        is_apart = point.distance(station) > WALKING_DISTANCE_M and all(point.distance(p) > spacing_m for p in points)
        is_new = stop.name not in {other.name for other in stops}
        if keep(stop) and is_apart and is_new and Ref("stop", stop.id) not in off_road:
            stops.append(stop.changed(id=f"S{len(stops) + 1}"))
            points.append(point)
    outline = shapely.MultiPoint([station, *points]).convex_hull.buffer(260).simplify(60).exterior.coords[:-1]
    return scenario.changed(stops=stops, zone=[edits.point_at(scenario, *corner) for corner in outline])


PRICES = Prices(currency="CHF", per_vehicle_hour=55, per_km=0.3, per_kwh=0.25, fare=4)


def with_fleet(scenario, count, seed):
    """Drawn at random, but clear of the other markers, so that each can be seen."""
    taken = [shapely.Point(point) for point in scenario.in_metres([scenario.station, *scenario.stops])]
    fleet = []
    for vehicle in with_random_vehicles(scenario, 20 * count, seed, seats=8, range_km=30).vehicles:
        point = shapely.Point(scenario.in_metres([vehicle])[0])
        if len(fleet) < count and all(point.distance(other) > 220 for other in taken):
            taken.append(point)
            fleet.append(vehicle.changed(id=f"V{len(fleet) + 1}"))
    return scenario.changed(vehicles=fleet)


def with_morning_shift(scenario, peak_per_hour, plugs):
    """From 07:00 to 11:00, with a peak, slow traffic during it, a break for each driver, and two bus lines."""
    shares = {7: 0.7, 7.5: 1, 8.5: 0.6, 9.5: 0.35, 11: 0}
    shift = ShiftRules(
        demand="generator",
        rates=[
            RateStep(from_s=int(hour * HOUR), per_hour=round(share * peak_per_hour)) for hour, share in shares.items()
        ],
        ahead_percent=25,
        traffic=[TrafficStep(from_s=int(hour * HOUR), speed_percent=speed) for hour, speed in ((7.5, 85), (8.5, 100))],
    )
    pauses = (9 * HOUR + number % 5 * 1200 for number in range(len(scenario.vehicles)))
    fleet = [
        vehicle.changed(battery_km=80, range_km=60, breaks=[Break(start_s=pause_s, end_s=pause_s + 900)])
        for vehicle, pause_s in zip(scenario.vehicles, pauses, strict=True)
    ]
    charger = Charger(id="C1", station="main", plugs=plugs, kw=22)
    return scenario.changed(shift=shift, vehicles=fleet, chargers=[charger], lines=bus_lines(scenario), prices=PRICES)


def bus_lines(scenario):
    ids = {stop.name: stop.id for stop in scenario.stops}
    return [
        Line(
            id=f"L{number}",
            name=f"{name} bus (invented)",
            stops=[ids[stop] for stop in stops if stop in ids],
            headway_min=20,
            first_s=6 * HOUR + 300,
        )
        for number, (name, stops) in enumerate(LINES.items(), 1)
    ]


def with_trains(scenario):
    """Every half hour each way at Nendeln, of which every other one also calls at Schaanwald."""

    def trains(to_buchs_min, to_feldkirch_min, headway_min):
        ways = {"S2 to Buchs": to_buchs_min, "S2 to Feldkirch": to_feldkirch_min}
        runs = (trains_every(6 * HOUR + 60 * at, 21 * HOUR, headway_min, name, 60) for name, at in ways.items())
        return joined((), (train for run in runs for train in run))

    return scenario.changed(
        station=scenario.station.changed(trains=trains(12, 19, 30)),
        other_stations=[SCHAANWALD.changed(platform_walk_min=1, trains=trains(9, 22, 60))],
    )


def with_day_fleet(scenario):
    """Vans that start and end in a yard, on batteries that do not last the day. Two take a wheelchair."""
    sports_ground = next(stop for stop in scenario.stops if stop.name == "Eschen Sportpark")
    east, north = scenario.in_metres([sports_ground])[0]
    yard = dict(edits.point_at(scenario, east - 130, north + 150))
    fleet = [
        Vehicle(
            id=f"V{number}",
            seats=6 if number <= 2 else 8,
            wheelchair_places=int(number <= 2),
            range_km=range_km,
            battery_km=120,
            available_s=int(from_h * HOUR),
            done_by_s=int(until_h * HOUR),
            breaks=[Break(start_s=int(hour * HOUR), end_s=int(hour * HOUR) + 1800) for hour in breaks_h],
            depot=Depot(kind="charger", id="C2"),
            **yard,
        )
        for number, (range_km, from_h, until_h, breaks_h) in enumerate(DUTIES, 1)
    ]
    chargers = [Charger(id="C1", station="main", plugs=1, kw=50), Charger(id="C2", name="Yard", plugs=2, kw=22, **yard)]
    return scenario.changed(vehicles=fleet, chargers=chargers)


def day_request(scenario, random, name, time_s):
    """Mostly to the trains before noon and home after it, and some between villages."""
    stops = scenario.stops
    points = scenario.in_metres(stops)
    here = random.integers(len(stops))
    gaps_m = np.hypot(*(scenario.in_metres(scenario.stations) - points[here]).T)
    station = scenario.stations[int(700 < gaps_m[1] < 1.2 * gaps_m[0] and random.random() < 0.6)]
    ends, fields = [Ref("stop", stops[here].id), Ref("station", station.id)], {"time_s": time_s}
    if random.random() < 0.15:
        far = np.flatnonzero(np.hypot(*(points - points[here]).T) > 1200)
        ends[1] = Ref("stop", stops[random.choice(far)].id)
        fields = fields if random.random() < 0.6 else {"arrive_by_s": time_s // 900 * 900 + 900}
    else:
        is_homeward = random.random() < (0.2 if time_s < 12 * HOUR else 0.75)
        ends = ends[::-1] if is_homeward else ends
        if random.random() < 0.75:
            train = min(station.trains, key=lambda train: abs(train.time_s - time_s) + random.integers(900))
            fields = {"from_train" if is_homeward else "to_train": train.id}
    wheelchairs = int(random.random() < 0.04)
    party = int(random.choice([1, 2, 3], p=[0.8, 0.15, 0.05]))
    request = Request(id=name, **rides.between(*ends), **fields, party=party, wheelchairs=wheelchairs)
    may_walk_in = request.time_s is not None
    if wheelchairs or random.random() < (0.25 if may_walk_in else 0.65):
        return request.changed(booked_s=scenario.rules.start_s)
    notice_s = 60 * int(random.choice([0, 0, 10, 20]) if may_walk_in else random.integers(30, 150))
    return request.changed(booked_s=max(scenario.rules.start_s, scenario.times_of(request).wanted_s - notice_s))


def whole_day(area, seed):
    rates = [RateStep(from_s=int(hour * HOUR), per_hour=rate) for hour, rate in DAY_RATES.items()]
    peaks = ((7, 85), (8.5, 100), (16.5, 85), (18, 100))
    shift = ShiftRules(
        rates=rates,
        ahead_percent=55,
        from_station_percent=45,
        train_percent=65,
        max_ride_min=18,
        traffic=[TrafficStep(from_s=int(hour * HOUR), speed_percent=speed) for hour, speed in peaks],
    )
    scenario = with_day_fleet(with_trains(area)).changed(
        name="Nendeln, a whole day",
        note=NOTE.replace("prices and", "prices, trains, the second station and"),
        rules=area.rules.changed(one_trip=False, start_s=int(5.5 * HOUR), board_s=10),
        shift=shift,
        prices=PRICES,
        lines=bus_lines(area),
    )
    random = np.random.default_rng(seed)
    spans = [(one.from_s, end.from_s, one.per_hour) for one, end in pairwise(rates)]
    times_s = [60 * int(t // 60) for a, b, rate in spans for t in random.uniform(a, b, round(rate * (b - a) / HOUR))]
    drawn = [day_request(scenario, random, "R", time_s) for time_s in times_s]
    drawn.sort(key=lambda request: scenario.times_of(request).wanted_s)
    # The regulars ride every day, and there is no service date, so that it is the same demo whenever it is opened.
    regulars = [r for r in drawn if r.booked_s == scenario.rules.start_s and (r.to_train or r.from_train)][::4]
    repeats = dict.fromkeys(regulars, tuple(range(7)))
    return scenario.changed(
        requests=[r.changed(id=f"R{n}", weekdays=repeats.get(r, ())) for n, r in enumerate(drawn, 1)]
    )


def write(name, scenario, vehicles, requests, seed):
    scenario = with_morning_shift(with_fleet(scenario, vehicles, seed), 13 * vehicles, 1 + vehicles // 4)
    save_with_a_plan(name, with_random_requests(scenario, requests, seed, at_stops=True))


def save_with_a_plan(name, scenario):
    ground = prepare(scenario)
    outcome = ground.outcome_of_run(solve_named(ground.named, Settings(iterations=600)))
    file.save(resource(name), scenario, to_save(outcome, scenario))
    print(name, len(scenario.stops), "stops", outcome.report.totals)


def main(extract):
    road_map = import_map(extract, CLIP)
    valley = service_area(
        road_map, "Nendeln", lambda stop: 47.19 < stop.lat < 47.2245 and 9.508 < stop.lon < 9.565, 380
    )
    write(DEMO, valley, vehicles=5, requests=26, seed=4)
    save_with_a_plan(WHOLE_DAY, whole_day(valley, seed=4))
    lowlands = service_area(road_map, "Nendeln rush hour", lambda stop: 47.19 < stop.lat < 47.245, 120)
    write(RUSH_HOUR, lowlands.changed(rules=lowlands.rules.changed(max_travel_min=30)), 45, 300, seed=1)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
