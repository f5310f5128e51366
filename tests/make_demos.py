"""Build the demo scenarios in `resources` from a Liechtenstein extract: python -m tests.make_demos EXTRACT"""

import sys
from pathlib import Path

import shapely

from fmt_desktop._paths import DEMO, RUSH_HOUR, resource
from fmt_desktop._planning.create import station_at
from fmt_desktop._planning.fill import with_random_requests, with_random_vehicles
from fmt_desktop._planning.outcome import prepare
from fmt_desktop._planning.run import solve_case
from fmt_desktop._planning.survey import survey
from fmt_desktop._results import Settings
from fmt_desktop._roads.osm_import import import_map
from fmt_desktop._scenario import edits, file
from fmt_desktop._scenario.model import Ref, Rules, Scenario
from fmt_desktop._scenario.values import Point

CLIP = (9.495, 47.185, 9.585, 47.25)
STATION = Point(lat=47.20036, lon=9.54176)
WALKING_DISTANCE_M = 450
NOTE = "The streets and stops are real (OpenStreetMap, 2013). The vehicles and passengers are invented."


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


def write(name, scenario, vehicles, requests, seed):
    scenario = with_fleet(scenario, vehicles, seed)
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
