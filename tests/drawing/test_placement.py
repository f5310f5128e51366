"""Nothing on the demos' maps hides anything else, at the size of the map in a 1366×768 window."""

from dataclasses import replace
from functools import cache, partial
from itertools import combinations
from math import dist

import numpy as np
import pytest

from fmt_desktop._drawing import ink
from fmt_desktop._drawing.basemap import paint_basemap
from fmt_desktop._drawing.camera import Camera
from fmt_desktop._drawing.colours import LIGHT
from fmt_desktop._drawing.map_image import map_furniture
from fmt_desktop._drawing.moment import Frame, paint_moment
from fmt_desktop._drawing.overlay import paint_overlay
from fmt_desktop._drawing.picture import Layout, Picture
from fmt_desktop._drawing.waits import Waits
from fmt_desktop._paths import DEMO, RUSH_HOUR, WHOLE_DAY, resource
from fmt_desktop._planning.ground import prepare
from fmt_desktop._planning.playback import Playback
from fmt_desktop._scenario import file
from fmt_desktop._scenario.model import STATION, Ref
from tests.towns import sketch, vehicle

pytestmark = pytest.mark.usefixtures("qapp")
EACH_DEMO = pytest.mark.parametrize("name", [DEMO, RUSH_HOUR, WHOLE_DAY])


@cache
def demo(name):
    saved = file.load(resource(name))
    return prepare(saved.scenario).outcome_of_saved(saved.plan)


def picture_of(outcome, *selection):
    return Picture(Layout(outcome.scenario), outcome, selection=frozenset(selection))


def painted(camera, paint):
    results = []
    ink.image_of(camera.width, camera.height, 1, lambda painter: results.append(paint(painter)))
    return results[0]


def place(picture):
    camera = Camera(672, 410).fitted(picture.extent())
    covered = map_furniture(camera, picture)
    return painted(camera, lambda painter: paint_overlay(painter, camera, picture, LIGHT, covered=covered))


def overlaps(spots, texts):
    """Stops are round; all else is a box."""
    boxes = [*((ref, spot.rect) for ref, spot in spots.items()), *texts]
    return [
        (one, other)
        for (one, a), (other, b) in combinations(boxes, 2)
        if a.adjusted(0.1, 0.1, -0.1, -0.1).intersects(b)
        and not (
            is_stop(one) and is_stop(other) and dist(spots[one][:2], spots[other][:2]) >= (a.width() + b.width()) / 2
        )
    ]


def is_stop(thing):
    return isinstance(thing, Ref) and thing.kind == "stop"


@EACH_DEMO
def test_every_marker_is_there_and_nothing_overlaps(name):
    picture = picture_of(demo(name))
    placement = place(picture)
    assert placement.spots.keys() == set(picture.layout.refs)
    assert overlaps(placement.spots, placement.labeller.written) == []
    names, scenario = {text for text, _ in placement.labeller.written}, picture.layout.scenario
    assert {station.name for station in scenario.stations} <= names
    if name != RUSH_HOUR:
        assert {one.id for one in scenario.vehicles} <= names
        assert sum(stop.name in names for stop in scenario.stops) >= len(scenario.stops) - 2


@EACH_DEMO
def test_each_call_of_a_selected_trip_gets_its_time_clear_of_the_rest(name):
    outcome = demo(name)
    trips = [trip for own in outcome.report.trips.values() for trip in own]
    for trip in sorted(trips, key=lambda trip: -len(trip.requests))[:4]:
        placement = place(picture := picture_of(outcome, Ref("request", trip.requests[0])))
        assert sum(" | " in text for text, _ in placement.labeller.written) == len(picture.timed_calls) > 1
        assert overlaps(placement.spots, placement.labeller.written) == []


@EACH_DEMO
def test_moving_vehicles_cover_no_name_no_station_and_not_each_other(name):
    outcome = demo(name)
    placement, playback = place(picture_of(outcome).at(outcome.span_s[0])), Playback(outcome)
    stations = {ref: spot for ref, spot in placement.spots.items() if ref.kind == "station"}
    frame = Frame()
    for time_s in np.linspace(*outcome.span_s, 25):
        now = {"moment": playback.at(time_s), "recent_s": 1, "colours": LIGHT, "before": frame}
        frame = painted(placement.camera, partial(paint_moment, placement=placement, **now))
        assert len(frame.vehicles) == len(outcome.scenario.vehicles)
        assert overlaps(stations | frame.vehicles, placement.labeller.written + frame.tags) == []


@pytest.mark.parametrize("count", [5, 400])
def test_vehicles_at_the_station_stand_around_it_and_those_without_room_are_counted(count):
    placement = place(Picture(Layout(sketch([], [vehicle(f"V{n}", 0) for n in range(count)], []))))
    shown, texts = len(placement.spots) - 1, [text for text, _ in placement.labeller.written]
    assert placement.spots[STATION][:2] == placement.at[STATION]
    assert overlaps(placement.spots, placement.labeller.written) == []
    assert shown == 5 if count == 5 else f"+{count - shown}" in texts


def test_the_ground_fades_out_before_the_edge_of_the_map():
    """The demo has forest up to its eastern edge."""
    road_map = demo(DEMO).scenario.road_map
    corners = road_map.projection.to_metres(road_map.about.bounds)
    camera = Camera(672, 410).fitted(corners, 20)
    image = ink.image_of(672, 410, 1, lambda painter: paint_basemap(painter, camera, road_map, LIGHT))
    (_, bottom), (right, top) = camera.to_screen(corners).astype(int).tolist()
    reds = np.array(
        [[image.pixelColor(x, y).red() for x in (right - 70, right - 4, right + 4)] for y in range(top, bottom)]
    )
    inland, inside, outside = np.percentile(reds, 25, axis=0)
    assert outside - inland > 20 and abs(outside - inside) <= 2


def test_a_village_is_named_where_it_lies():
    placement = place(picture_of(demo(WHOLE_DAY)))
    scenario, written = demo(WHOLE_DAY).scenario, dict(placement.labeller.written)
    village = next(one for one in scenario.road_map.about.places if one.name == "Gamprin-Bendern")
    (pixel,) = placement.camera.to_screen(scenario.projection.to_metres([(village.lon, village.lat)]))
    assert dist(written[village.name].center().toTuple(), pixel) <= 20


def test_a_wait_has_the_same_class_in_every_plan():
    row = next(row for row in demo(WHOLE_DAY).report.passengers if row.stop)
    levels = [Waits([replace(row, wait_s=wait_s)]).level(Ref("stop", row.stop)) for wait_s in (119, 120, 300, 3000)]
    assert levels == [0, 1, 2, 3]
