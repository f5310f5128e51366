"""Maps and timetables have a stop on each side of the road, where a minibus needs one."""

import math
from collections import defaultdict

from fmt_desktop._scenario import edits
from fmt_desktop._scenario.model import Ref, Scenario, Stop
from fmt_desktop._tables.fields import folded
from fmt_desktop._tables.stop_index import KERBS_APART_M

_ACROSS_THE_ROAD_M = 40


def with_kerbs_merged(scenario: Scenario) -> Scenario:
    """Stops of one name that are close, or very close where one has no name. The first stays and takes the requests."""
    points = dict(zip(scenario.stops, scenario.in_metres(scenario.stops).tolist(), strict=True))
    kept: dict[tuple[int, int], list[Stop]] = defaultdict(list)
    joins: dict[str, str] = {}
    for stop in sorted(scenario.stops, key=lambda stop: not stop.name):
        across, up = (int(metres // KERBS_APART_M) for metres in points[stop])
        near = (other for dx in (-1, 0, 1) for dy in (-1, 0, 1) for other in kept[across + dx, up + dy])
        reach_m = KERBS_APART_M if stop.name else _ACROSS_THE_ROAD_M
        alike = (other for other in near if not stop.name or folded(other.name) == folded(stop.name))
        twin = next((other for other in alike if math.dist(points[stop], points[other]) <= reach_m), None)
        if twin is None:
            kept[across, up].append(stop)
        else:
            joins[stop.id] = twin.id
    moved = {Ref("request", r.id): {"stop": joins[r.stop]} for r in scenario.requests if r.stop and r.stop in joins}
    return edits.remove(edits.update(scenario, moved), {Ref("stop", stop) for stop in joins})
