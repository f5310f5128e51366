"""What the map shows of a shift, and its player, in each mode."""

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

from fmt_desktop._drawing.picture import Layout, Picture
from fmt_desktop._planning.playback import Playback
from fmt_desktop._scenario.model import STATION, Ref, Request
from fmt_desktop._ui.map.details import details
from fmt_desktop._ui.map.player import Player
from fmt_desktop._ui.map.view import MapView
from fmt_desktop._units import parse_clock
from tests.towns import busy_hour, sketch, solved, stop, vehicle

ASSIGN = "Move passengers between vehicles"
S1, S2, S3 = (Ref("stop", name) for name in ("S1", "S2", "S3"))


@pytest.fixture(scope="module")
def day():
    """At 10 m a second. V1 takes R1 and R2 at 08:00 and R3 at 10:00, V2 takes R4 at 09:00, and R5 is too many."""
    asked = {"R1": ("S1", "8:00"), "R2": ("S2", "8:02"), "R3": ("S1", "10:00"), "R4": ("S3", "9:00")}
    requests = [
        Request(id=name, stop=place, time_s=parse_clock(time), vehicle="V2" if name == "R4" else None)
        for name, (place, time) in asked.items()
    ]
    requests.append(Request(id="R5", stop="S3", time_s=parse_clock("11:00"), party=20))
    stops = [stop("S1", 3000), stop("S2", 1500), stop("S3", -2000, -1500)]
    fleet = [
        vehicle("V1", 3000, 1200, range_km=99),
        vehicle("V2", -3000, -1500, range_km=99, done_by_s=parse_clock("9:30")),
    ]
    return solved(sketch(stops, fleet, requests, one_trip=False, dwell_s=0, board_s=0))[1]


@pytest.fixture
def me(open_window, day):
    me = open_window(day.scenario)
    me.document.adopt("solve", day)
    me.settle()
    return me


def caption(me):
    me.settle()
    return me.window.parts.map.caption.text


def cards(me):
    me.settle()
    return {text for text, _ in me.view.placement.labeller.written if " | " in text}


def drives(me):
    me.settle()
    return [(v, leg.place, leg.load) for v, legs in me.view.picture.excerpt.drives.items() for leg in legs]


def test_a_shift_opens_as_an_overview_of_waits_and_refusals(me):
    picture = me.view.picture
    assert caption(me) == "Whole shift, 3 trips: select one, or a time span"
    assert picture.excerpt.is_summary and not cards(me)
    assert (picture.waits.mean_s, picture.waits.refused) == ({S1: 0, S2: 30, S3: 0}, {S3: 20})
    assert details(picture, S3) == [
        "S3",
        "1 passenger picked up",
        "Mean wait 0.0 min",
        "11:00  Refused: R5 and 19 more",
    ]


def test_a_selected_request_shows_its_trip_alone(me):
    me.click_cell(me.tab(me.window.parts.results, "Passengers"), 1, "Request")
    assert caption(me) == "V1, trip 1 of 2 · 07:58–08:05 · 2 passengers"
    assert drives(me) == [("V1", S1, 0), ("V1", S2, 1), ("V1", STATION, 2)]
    assert cards(me) == {
        "Start of V1 | 07:58  V1 sets out",
        "S1 | 08:00  1 on",
        "S2 | 08:02  1 on",
        "Station | 08:05  2 off",
    }
    assert details(me.view.picture, S1) == ["S1", "08:00  V1 picks up R1"]


def test_stepping_through_a_vehicles_trips_and_back_to_the_whole(me):
    me.click(("vehicle", "V1"))
    assert caption(me).startswith("V1, trip 1 of 2")
    me.press("Later", me.view)
    assert caption(me).startswith("V1, trip 2 of 2") and me.document.selection == {Ref("request", "R3")}
    QTest.keyClick(me.view, Qt.Key.Key_PageUp)
    assert me.document.selected("request") == ["R1", "R2"]
    me.press("Show all", me.view)
    assert caption(me).startswith("Whole shift")


def test_a_span_shows_its_drives_and_a_stop_stands_for_its_passengers_then(me):
    me.document.set_span((parse_clock("8:30"), parse_clock("9:30")))
    assert caption(me) == "08:30–09:30 · 1 trip of V2"
    assert drives(me) == [("V2", S3, 0), ("V2", STATION, 1)]
    me.press("Later", me.view)
    me.click(S1)
    assert (me.view.picture.waiting, me.document.selected_requests()) == ({S1: ["R3"]}, ["R3"])
    me.click(("vehicle", "V1"))
    assert caption(me) == "09:30–10:30 · 1 trip of V1"
    for _ in range(2):
        QTest.keyClick(me.view, Qt.Key.Key_Escape)
    assert me.document.span_s is None


def test_dragging_a_stop_moves_only_the_passengers_shown(me):
    me.tool(ASSIGN)
    me.drag(S1, ("vehicle", "V2"))
    assert me.banner.startswith("That stop has passengers all through the shift")
    me.document.set_span((parse_clock("7:30"), parse_clock("8:30")))
    me.settle()
    me.drag(S1, ("vehicle", "V2"))
    me.settle()
    assert me.routes == {"V1": ("R2", "R3"), "V2": ("R1", "R4")}


def test_the_player_shows_and_moves_the_documents_time(me):
    player = me.window.parts.map.player
    me.document.go_to(parse_clock("8:01"))
    assert caption(me) == "1 trip under way" and player.isVisible() and player.clock.text() == "08:01:00"
    me.view.repaint()
    assert me.view.moment.positions["V1"] == pytest.approx([2400, 0], abs=1)
    assert details(me.view.picture, Ref("vehicle", "V1"), me.view.moment)[2:] == [
        "Drives to S2, due 08:02",
        "96.3 km of range by then",
        "1 passenger aboard",
    ]
    me.click(("vehicle", "V1"))
    me.document.go_to(parse_clock("9:00"))
    assert caption(me).startswith("V1, trip 2 of 2")
    me.press("Play", player)
    me.wait_until(lambda: me.document.time_s > parse_clock("9:00"))
    me.press("Pause", player)
    QTest.keyClick(player.slider, Qt.Key.Key_Home)
    assert me.document.time_s == me.document.outcome.span_s[0]
    me.press("Close", player)
    assert me.document.time_s is None and not player.isVisible() and not me.view.picture.playing


def test_a_player_on_a_map_of_its_own_leaves_the_document_alone(me, day):
    view = MapView(Picture(Layout(day.scenario), day), me.view.colours)
    view.setParent(me.window)
    player = Player(view, me.workspace.theme, "Leave")
    player.setParent(view)
    player.load(Playback(day))
    player.go_to(parse_clock("9:01"))
    assert [trip.requests for trip in view.picture.excerpt.trips] == [("R4",)] and me.document.time_s is None
    me.settle()


def test_a_simulation_of_generated_requests_leaves_out_the_tables(open_window):
    me = open_window(busy_hour())
    assert me.view.picture.waiting[S1] == ["R1", "R2"]
    me.press("Simulate")
    assert me.view.picture.waiting == {}
    me.press("Run the day")
    me.settle()
    row = next(row for row in me.document.outcome.report.passengers if row.vehicle)
    me.document.select([Ref("request", row.request)], reveal=True)
    assert caption(me).startswith(f"{row.vehicle}, trip 1 of")
    assert row.request in me.view.picture.waiting[Ref("stop", row.stop)]
    assert not {"R1", "R2", "R3", "R4"} & {name for names in me.view.picture.waiting.values() for name in names}


def test_live_the_map_follows_the_clock_and_a_click_books(open_window, wall_clock):
    me = open_window(busy_hour())
    panel, booking = me.window.parts.map, me.window.parts.booking
    me.press("Live")
    me.press("Go live")
    me.answer("Start empty")
    me.wait_until(panel.player.isVisible)
    wall_clock(seconds=120)
    later_s = me.workspace.live.clock_s
    me.wait_until(lambda: panel.player.slider.isVisible() and me.view.moment.time_s >= later_s)
    panel.play()
    QTest.keyClick(panel.player.slider, Qt.Key.Key_Home)
    assert me.document.time_s >= later_s and not panel.player.is_running and "follows the clock" in me.banner
    assert [action.iconText() for action in panel.tools.values() if action.isEnabled()] == ["Select and move"]
    me.settle()
    before = me.scenario
    me.drag(S2, me.at(S2) + QPoint(30, 30))
    me.click(S2)
    assert me.scenario is before and booking.is_open and booking.form.fields.origin.value == S2
    me.press("Plan")
    assert not panel.player.isVisible() and all(a.isEnabled() for kind, a in panel.tools.items() if not kind.needs_map)
