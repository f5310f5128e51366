"""Maps and timetables have a stop on each side of the road, where a minibus needs one."""

import math
import re
from collections import defaultdict
from typing import Any

from fmt_desktop._scenario import edits
from fmt_desktop._scenario.model import Ref, Scenario, Stop
from fmt_desktop._tables.lookup.place_index import KERBS_APART_M
from fmt_desktop._tables.vocabulary.fields import folded

_ACROSS_THE_ROAD_M = 40
# What tells the kerbs of one stop apart, as in “Mill Lane (NE-bound)” or “Market Square, Stand 4”.
_KERB = re.compile(
    r"[\s,-]*\(.*\)$|[\s,-]+(?:\w+-?bound|(?:stand|stop|bay|platform|steig|kante|quai) \w{1,3}|[a-z]?\d\d?|[a-z])$",
    re.IGNORECASE,
)


def with_kerbs_merged(scenario: Scenario) -> Scenario:
    """Stops that face each other, or are close and share a name. The first stays, and takes the others' requests."""
    points = dict(zip(scenario.stops, scenario.in_metres(scenario.stops).tolist(), strict=True))
    names = {stop: _KERB.sub("", stop.name) for stop in scenario.stops}
    kept: dict[tuple[int, int], list[Stop]] = defaultdict(list)
    joins: dict[str, str] = {}
    changes: dict[Ref, dict[str, Any]] = {}

    def share_a_name(one: Stop, other: Stop) -> bool:
        return bool(names[one]) and folded(names[one]) == folded(names[other])

    def are_twins(one: Stop, other: Stop) -> bool:
        reach_m = KERBS_APART_M if share_a_name(one, other) else _ACROSS_THE_ROAD_M
        return math.dist(points[one], points[other]) <= reach_m

    for stop in sorted(scenario.stops, key=lambda stop: not stop.name):
        across, up = (int(metres // KERBS_APART_M) for metres in points[stop])
        near = (other for dx in (-1, 0, 1) for dy in (-1, 0, 1) for other in kept[across + dx, up + dy])
        twin = next((other for other in near if are_twins(stop, other)), None)
        if twin is None:
            kept[across, up].append(stop)
            continue
        joins[stop.id] = twin.id
        if share_a_name(stop, twin) and stop.name != twin.name:
            changes[Ref("stop", twin.id)] = {"name": names[twin]}
    for request in scenario.requests:
        ends = {field: joins.get(stop, stop) for field in ("stop", "to_stop") if (stop := getattr(request, field))}
        if len(ends) == 2 and ends["stop"] == ends["to_stop"]:  # across the road: it keeps the far kerb as a point
            far = scenario.find(Ref("stop", request.to_stop or ""))
            ends |= {"to_stop": None, "to_lat": far.lat, "to_lon": far.lon}
        changes[Ref("request", request.id)] = ends
    for vehicle in scenario.vehicles:
        if (depot := vehicle.depot) and depot.kind == "stop" and depot.id in joins:
            changes[Ref("vehicle", vehicle.id)] = {"depot": depot.changed(id=joins[depot.id])}
    return edits.remove(edits.update(scenario, changes), {Ref("stop", stop) for stop in joins})
