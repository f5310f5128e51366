"""Tiny towns for tests, laid out in metres east and north of one point."""

from xml.sax.saxutils import quoteattr

from fmt_desktop._planning.ground import prepare
from fmt_desktop._planning.run import solve_named
from fmt_desktop._results import Settings
from fmt_desktop._roads.osm.map_import import import_map
from fmt_desktop._scenario.model import Ref, Request, Rules, Scenario, Station, Stop, Vehicle
from fmt_desktop._scenario.saved_plan import SavedPlan, VisitRow
from fmt_desktop._scenario.shift import Break, RateStep, ShiftRules
from fmt_desktop._scenario.stations import Train
from fmt_desktop._scenario.trains import parse_trains
from fmt_desktop._units import parse_clock

_PLANE = Scenario().projection
START_S = Rules().start_s


def at(east, north=0):
    lon, lat = _PLANE.to_degrees([east, north])[0].tolist()
    return {"lat": round(lat, 7), "lon": round(lon, 7)}


def stop(name, east, north=0, /, **fields):
    return Stop(id=name, **at(east, north), **fields)


def vehicle(name, east, north=0, **fields):
    return Vehicle(id=name, **at(east, north), **fields)


def riders(**stops):
    """riders(R1="S1", R2="S1")"""
    return [Request(id=name, stop=place) for name, place in stops.items()]


def sketch(stops, vehicles, requests, road_map=None, **rules):
    """The station is at the origin. Without a map, a vehicle drives straight, at 10 m a second."""
    return Scenario(
        name="Sketch",
        road_map=road_map,
        station=Station(**at(0)),
        stops=stops,
        vehicles=vehicles,
        requests=requests,
        rules=Rules(**{"one_trip": True, "speed_kmh": 36, "detour_factor": 1} | rules),
    )


def two_routes(**rules):
    """V1 takes R1 and R2 at S1, then R3 at S2. V2 takes R4 at S3. V3 is spare, with one seat."""
    scenario = sketch(
        [stop("S1", 3000, 400), stop("S2", 1500, 400), stop("S3", -2000, -600)],
        [vehicle("V1", 4000, 400), vehicle("V2", -3000, -600), vehicle("V3", -3000, 1500, seats=1)],
        riders(R1="S1", R2="S1", R3="S2", R4="S3"),
        **rules,
    )
    return scenario, {"V1": ("R1", "R2", "R3"), "V2": ("R4",)}


def solved(scenario):
    ground = prepare(scenario)
    return ground, ground.outcome_of_run(solve_named(ground.named, Settings(iterations=20), prove=False))


def osm_text(nodes, ways, restrictions=()):
    """`nodes` maps a letter to (east, north) or (east, north, tags), and `ways` a string of letters to its tags.

    A restriction is (tags, from way, via node or way, to way).
    """
    way_ids = {letters: number for number, letters in enumerate(ways, 1)}

    def tags_of(tags):
        return "".join(f"<tag k={quoteattr(key)} v={quoteattr(value)}/>" for key, value in tags.items())

    lines = ['<?xml version="1.0" encoding="UTF-8"?>', '<osm version="0.6">']
    for letter, (east, north, *tags) in sorted(nodes.items()):
        place = 'lat="{lat}" lon="{lon}"'.format(**at(east, north))
        lines.append(f'<node id="{ord(letter)}" {place}>{tags_of(tags[0] if tags else {})}</node>')
    for letters, tags in ways.items():
        refs = "".join(f'<nd ref="{ord(letter)}"/>' for letter in letters)
        own = tags if {"building", "railway", "natural"} & tags.keys() else {"highway": "residential"} | tags
        lines.append(f'<way id="{way_ids[letters]}">{refs}{tags_of(own)}</way>')
    for number, (tags, origin, via, target) in enumerate(restrictions, 1):
        members = "".join(
            f'<member type="{"way" if name in ways else "node"}" ref="{way_ids.get(name) or ord(name)}" role="{role}"/>'
            for role, name in (("from", origin), ("via", via), ("to", target))
        )
        lines.append(f'<relation id="{number}">{members}{tags_of({"type": "restriction"} | tags)}</relation>')
    return "\n".join([*lines, "</osm>"])


def town(folder, *parts):
    path = folder / "town.osm"
    path.write_text(osm_text(*parts), encoding="utf-8")
    return import_map(path)


def ring_with_spur(folder, **ring_tags):
    """A ring road of 4 km, anticlockwise from the station, with a dead end that leads 500 m east from its corner."""
    nodes = {"a": (0, 0), "b": (1000, 0), "c": (1000, 1000), "d": (0, 1000), "e": (1500, 0)}
    return town(folder, nodes, {"abcda": ring_tags, "be": {"name": "Spur"}})


def busy_hour(per_hour=20):
    """The town of `two_routes` with an hour of generated demand."""
    rates = [RateStep(from_s=START_S, per_hour=per_hour), RateStep(from_s=START_S + 3600, per_hour=0)]
    return two_routes()[0].changed(shift=ShiftRules(demand="generator", rates=rates))


def with_trains(text="8:12 S2, 8:42 S2, 17:39/17:40 S2"):
    """The town of `two_routes`, with these trains at its station."""
    scenario = two_routes()[0]
    return scenario.changed(station=scenario.station.changed(trains=parse_trains(text)))


def small_shift():
    """With its plan. V1 takes R1 and R2 at 07:30 and R3 to the 09:00 train, charges and rests. R4 is left out."""
    rest = Break(start_s=parse_clock("10:00"), end_s=parse_clock("10:30"))
    requests = [
        Request(id="R1", name="<b>Ann", stop="S1", time_s=parse_clock("7:30")),
        Request(id="R2", stop="S1", time_s=parse_clock("7:30")),
        Request(id="R3", stop="S1", to_train="T1"),
        Request(id="R4", stop="S1", time_s=parse_clock("8:00")),
    ]
    fleet = [vehicle("V1", 0, range_km=50, battery_km=300, breaks=[rest]), vehicle("V2", 3000, range_km=50)]
    scenario = sketch([stop("S1", 3000)], fleet, requests[:2], one_trip=False)
    station = scenario.station.changed(platform_walk_min=2, trains=[Train(id="T1", departure_s=parse_clock("9:00"))])
    home, s1 = Ref("station", "main"), Ref("stop", "S1")
    visits = [
        VisitRow(place=s1, time_s=parse_clock("7:30"), pickups=("R1", "R2")),
        VisitRow(place=home, time_s=parse_clock("7:35"), dropoffs=("R1", "R2")),
        VisitRow(place=s1, time_s=parse_clock("8:53"), pickups=("R3",)),
        VisitRow(place=home, time_s=parse_clock("8:58"), dropoffs=("R3",)),
        VisitRow(place=home, time_s=parse_clock("9:10"), charge_until_s=parse_clock("9:40")),
    ]
    plan = SavedPlan(routes={"V1": ("R1", "R2", "R3")}, itineraries={"V1": visits})
    return scenario.changed(station=station, requests=requests), plan
