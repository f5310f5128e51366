"""Build the demo scenarios in `resources` from a Liechtenstein extract: python -m tests.make_demos EXTRACT"""

import sys
from pathlib import Path

import shapely

from fmt_desktop._paths import DEMO, RUSH_HOUR, resource
from fmt_desktop._planning.fill import with_random_requests, with_random_vehicles
from fmt_desktop._planning.outcome import prepare
from fmt_desktop._planning.run import solve_case
from fmt_desktop._planning.survey import survey
from fmt_desktop._results import Settings
from fmt_desktop._roads.osm_import import import_map
from fmt_desktop._scenario import edits, file
from fmt_desktop._scenario.edits import station_at
from fmt_desktop._scenario.model import Ref, Rules, Scenario
from fmt_desktop._scenario.shift import Break, Line, RateStep, ShiftRules, TrafficStep
from fmt_desktop._scenario.values import Point

CLIP = (9.495, 47.185, 9.585, 47.25)
STATION = Point(lat=47.20036, lon=9.54176)
WALKING_DISTANCE_M = 450
NOTE = "Streets and stops are real (OpenStreetMap, 2013). Vehicles, passengers, shift and bus lines are invented."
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


def service_area(road_map, name, keep, spacing_m):
    """The map's stops that `keep` accepts, without opposite kerbs, in a zone drawn around them."""
    rules = Rules(max_travel_min=20, dwell_s=20, board_s=4)
    scenario = Scenario(name=name, note=NOTE, road_map=road_map, station=station_at(road_map, STATION), rules=rules)
    every_stop = edits.add(scenario, "stop", *edits.stops_of(road_map))
    off_road = survey(every_stop).off_road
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


def with_morning_shift(scenario, peak_per_hour, chargers):
    """From 07:00 to 11:00, with a peak, slow traffic during it, a break for each driver, and two bus lines."""
    shares = {7: 0.7, 7.5: 1, 8.5: 0.6, 9.5: 0.35, 11: 0}
    shift = ShiftRules(
        demand="generator",
        rates=[
            RateStep(from_s=int(hour * HOUR), per_hour=round(share * peak_per_hour)) for hour, share in shares.items()
        ],
        ahead_percent=25,
        traffic=[TrafficStep(from_s=int(hour * HOUR), speed_percent=speed) for hour, speed in ((7.5, 85), (8.5, 100))],
        chargers=chargers,
        charger_kw=22,
    )
    pauses = (9 * HOUR + number % 5 * 1200 for number in range(len(scenario.vehicles)))
    fleet = [
        vehicle.changed(battery_km=80, range_km=60, breaks=[Break(start_s=pause_s, end_s=pause_s + 900)])
        for vehicle, pause_s in zip(scenario.vehicles, pauses, strict=True)
    ]
    ids = {stop.name: stop.id for stop in scenario.stops}
    lines = [
        Line(
            id=f"L{number}",
            name=f"{name} bus (invented)",
            stops=[ids[stop] for stop in stops if stop in ids],
            headway_min=20,
            first_s=6 * HOUR + 300,
        )
        for number, (name, stops) in enumerate(LINES.items(), 1)
    ]
    return scenario.changed(shift=shift, vehicles=fleet, lines=lines)


def write(name, scenario, vehicles, requests, seed):
    scenario = with_morning_shift(with_fleet(scenario, vehicles, seed), 13 * vehicles, 1 + vehicles // 4)
    scenario = with_random_requests(scenario, requests, seed, at_stops=True)
    report = solve_case(prepare(scenario).case, Settings(iterations=600)).report
    file.save(resource(name), scenario, file.SavedPlan(routes=report.routes))
    print(name, len(scenario.stops), "stops", report.figures)


def main(extract):
    road_map = import_map(extract, CLIP)
    valley = service_area(
        road_map, "Nendeln", lambda stop: 47.19 < stop.lat < 47.2245 and 9.508 < stop.lon < 9.565, 380
    )
    write(DEMO, valley, vehicles=5, requests=26, seed=4)
    lowlands = service_area(road_map, "Nendeln rush hour", lambda stop: 47.19 < stop.lat < 47.245, 120)
    write(RUSH_HOUR, lowlands.changed(rules=lowlands.rules.changed(max_travel_min=30)), 45, 300, seed=1)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
