import gzip
import json

import numpy as np
import pytest

from fmt_desktop._errors import UserError
from fmt_desktop._planning.named_problem import one_trip_problem
from fmt_desktop._planning.road_access import access_of
from fmt_desktop._roads.osm.map_import import import_map
from fmt_desktop._roads.roadmap import Kind, RoadMap
from fmt_desktop._scenario.model import STATION, Disruption, Ref, Request, Scenario, Station, Stop
from fmt_desktop._scenario.values import Point
from tests.towns import at, osm_text, riders, ring_with_spur, sketch, solved, stop, town, vehicle

# A ladder: the way from P (on `za`) to Q (on `by`) is 1,200 m straight through, or 2,200 m round the top.
NODES = {"z": (-200, 0), "a": (0, 0), "m": (500, 0), "b": (1000, 0), "y": (1200, 0), "c": (1000, 500), "d": (0, 500)}
STRAIGHT, ROUND = 1200, 2200


def drive(road_map, origin, destination, **changes):
    """Seconds and metres."""
    scenario = sketch([stop("P", *origin), stop("Q", *destination)], [], [], road_map).changed(**changes)
    named = one_trip_problem(access_of(scenario), every_stop=True)
    p, q = (named.locations.index(Ref("stop", name)) for name in "PQ")
    return int(named.problem.duration_s[p, q]), int(named.problem.distance_m[p, q])


def ladder(folder, way=None, node=None, restrictions=()):
    ways = {"za": {}, "amb": way or {}, "by": {}, "adcb": {}}
    return town(folder, NODES | {"m": (500, 0, node or {})}, ways, restrictions)


def there_and_back(road_map):
    return [round(drive(road_map, *ends)[1], -1) for ends in (((-100, 0), (1100, 0)), ((1100, 0), (-100, 0)))]


@pytest.mark.parametrize(
    ("tags", "expected"),
    [
        ({}, [STRAIGHT, STRAIGHT]),
        ({"oneway": "yes"}, [STRAIGHT, ROUND]),
        ({"oneway": "-1"}, [ROUND, STRAIGHT]),
        ({"junction": "roundabout"}, [STRAIGHT, ROUND]),
        ({"highway": "motorway"}, [STRAIGHT, ROUND]),
        ({"oneway": "yes", "oneway:bus": "no"}, [STRAIGHT, STRAIGHT]),
        ({"access": "private"}, [ROUND, ROUND]),
        ({"motor_vehicle": "no"}, [ROUND, ROUND]),
        ({"access": "no", "psv": "yes"}, [STRAIGHT, STRAIGHT]),
        ({"access": "destination"}, [STRAIGHT, STRAIGHT]),
        ({"highway": "footway"}, [ROUND, ROUND]),
        ({"maxheight": "2.2"}, [ROUND, ROUND]),
        ({"maxspeed": "5"}, [ROUND, ROUND]),
    ],
)
def test_a_way_is_driven_as_its_tags_say(tmp_path, tags, expected):
    assert there_and_back(ladder(tmp_path, way=tags)) == expected


@pytest.mark.parametrize(
    ("tags", "metres"),
    [
        ({"barrier": "bollard"}, ROUND),
        ({"barrier": "bollard", "bus": "yes"}, STRAIGHT),
        ({"barrier": "gate"}, STRAIGHT),
        ({"barrier": "gate", "access": "private"}, ROUND),
    ],
)
def test_barriers(tmp_path, tags, metres):
    assert there_and_back(ladder(tmp_path, node=tags)) == [metres, metres]


@pytest.mark.parametrize(
    ("restriction", "is_bound"),
    [
        (({"restriction": "no_straight_on"}, "za", "a", "amb"), True),
        (({"restriction": "only_left_turn"}, "za", "a", "adcb"), True),
        (({"restriction": "no_straight_on"}, "za", "amb", "by"), True),
        (({"restriction": "no_straight_on", "except": "psv"}, "za", "a", "amb"), False),
        (({"restriction:hgv": "no_straight_on"}, "za", "a", "amb"), False),
    ],
)
def test_turn_restrictions_bind_one_way_only(tmp_path, restriction, is_bound):
    assert there_and_back(ladder(tmp_path, restrictions=[restriction])) == [ROUND if is_bound else STRAIGHT, STRAIGHT]


@pytest.mark.parametrize(
    ("tags", "kmh"), [({}, 25), ({"maxspeed": "50"}, 40), ({"maxspeed": "30 mph"}, 39), ({"highway": "primary"}, 60)]
)
def test_speed_follows_the_limit_or_the_class(tmp_path, tags, kmh):
    assert drive(ladder(tmp_path, way=tags), (100, 0), (900, 0)) == (round(800 * 3.6 / kmh), 800)


def test_a_stop_just_behind_a_vehicle_on_a_one_way_loop_costs_the_whole_loop(tmp_path):
    road_map = ring_with_spur(tmp_path, oneway="yes")
    _, outcome = solved(sketch([stop("S1", 450)], [vehicle("V1", 500)], riders(R1="S1"), road_map))
    to_the_stop = outcome.legs["V1"][0].line
    assert np.hypot(*np.diff(to_the_stop, axis=0).T).sum() == pytest.approx(3950, abs=2)
    assert outcome.report.vehicles[0].distance_m == pytest.approx(3950 + 3550, abs=2)


def test_closing_a_stops_only_road_names_it_and_plans_the_rest(tmp_path):
    stops = [stop("S1", 1400, name="Far end"), stop("S2", 500)]
    scenario = sketch(stops, [vehicle("V1", 700)], riders(R1="S1", R2="S2"), ring_with_spur(tmp_path))
    _, outcome = solved(scenario.changed(disruptions=[Disruption(id="D1", points=[Point(**at(1200))])]))
    assert outcome.report.routes == {"V1": ("R2",)}
    assert outcome.passengers["R1"].reason == "Stop S1 “Far end” is cut off by a closed road."


def test_a_pickup_at_a_point_is_named_by_its_street(tmp_path):
    _, outcome = solved(sketch([], [vehicle("V1", 700)], [Request(id="R1", **at(1300, 10))], ring_with_spur(tmp_path)))
    assert outcome.passengers["R1"].place.startswith("Spur (47.2")


def test_slow_traffic_counts_for_the_part_of_a_road_in_the_area(tmp_path):
    road_map = ladder(tmp_path)
    half = [Point(**at(*corner)) for corner in ((-50, -50), (500, -50), (500, 50), (-50, 50))]
    slowed = [Disruption(id="D1", points=half, speed_percent=50)]
    usual_s = drive(road_map, (1, 0), (999, 0))[0]
    assert drive(road_map, (1, 0), (999, 0), disruptions=slowed)[0] == pytest.approx(1.5 * usual_s, abs=1)


def test_points_snap_only_to_roads_that_lead_to_the_station_and_back(tmp_path):
    nodes = NODES | {"i": (400, 120), "j": (600, 120), "t": (1000, -300)}
    road_map = town(tmp_path, nodes, {"zamby": {}, "adcb": {}, "ij": {}, "bt": {"oneway": "yes"}})
    stops = [stop("Island", 500, 118), stop("Trap", 1000, -290, name="No way back")]
    access = access_of(sketch(stops, [], [], road_map))
    assert access.snaps.gaps_m[access.index[Ref("stop", "Island")]] == pytest.approx(118, abs=1)
    assert access.off_road == {
        Ref("stop", "Trap"): "Stop Trap “No way back” is 290 m from the nearest road that connects with the station."
    }


def test_a_missing_node_breaks_a_way_rather_than_inventing_a_road(tmp_path):
    nodes = {letter: place for letter, place in NODES.items() if letter != "m"}
    assert there_and_back(town(tmp_path, nodes, {"zamby": {}, "adcb": {}})) == [ROUND, ROUND]


def test_scenery_and_places_are_kept_and_survive_storage(tmp_path):
    nodes = NODES | {"s": (10, 5, {"highway": "bus_stop", "name": "Mill"})}
    text = osm_text(nodes, {"zamby": {}, "abcda": {"building": "yes"}, "cd": {"railway": "rail"}})
    (tmp_path / "renamed.download").write_bytes(gzip.compress(text.encode()))
    road_map = RoadMap.from_data(import_map(tmp_path / "renamed.download").data)
    assert set(road_map.scenery.index["kind"]) == {Kind.BUILDING, Kind.RAIL}
    assert [(place.kind, place.name) for place in road_map.about.places] == [("stop", "Mill")]
    assert "OpenStreetMap" in road_map.about.credit


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (osm_text(NODES, {"ab": {}})[:-30], "not a whole OpenStreetMap extract"),
        (osm_text(NODES, {"ab": {"highway": "steps"}}), "no roads"),
    ],
)
def test_a_bad_extract_is_refused_by_name(tmp_path, content, cause):
    (tmp_path / "bad.osm").write_text(content, encoding="utf-8")
    with pytest.raises(UserError, match=f"bad.osm.*{cause}"):
        import_map(tmp_path / "bad.osm")


@pytest.mark.parametrize(("name", "extract"), [("large-29", "liechtenstein"), ("large-30", "newport")])
def test_tables_agree_with_osrm(shared, name, extract):
    instance = json.loads((shared / "instances" / f"{name}.json").read_text())
    stops = [Stop(id=f"S{n}", lon=lon, lat=lat) for n, (lon, lat) in enumerate(instance["coordinates"])]
    station = Station(lat=stops[instance["station"]].lat, lon=stops[instance["station"]].lon)
    scenario = Scenario(road_map=import_map(shared / "maps" / f"{extract}.osm.pbf"), station=station, stops=stops)
    named = one_trip_problem(access_of(scenario), every_stop=True)
    assert named.locations[0] == STATION
    far = np.array(instance["distance_m"]) > 1000
    metres = named.problem.distance_m[1:, 1:][far] / np.array(instance["distance_m"])[far]
    seconds = named.problem.duration_s[1:, 1:][far] / np.array(instance["duration_s"])[far]
    print(f"{name}: {np.mean(abs(metres - 1) <= 0.15):.1%} within 15%, median duration × {np.median(seconds):.3f}")
    assert np.mean(abs(metres - 1) <= 0.15) >= 0.9
    assert np.median(abs(seconds - 1)) <= 0.2
