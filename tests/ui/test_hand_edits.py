"""Each gesture that overrules a plan or changes its world, and its undo."""

import pytest
from PySide6.QtCore import QPointF, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QInputDialog

from fmt_desktop._scenario import file
from fmt_desktop._scenario.model import Ref
from fmt_desktop._scenario.saved_plan import SavedPlan
from fmt_desktop._scenario.values import Point
from fmt_desktop._ui.map.carry import unserved_tray
from tests.towns import START_S, at, riders, ring_with_spur, sketch, stop, two_routes, vehicle
from tests.ui.dispatcher import cells
from tests.ui.gestures import Pointer, one_undo_step

ASSIGN = "Move passengers between vehicles"


def chip(me, place, request):
    me.hover(place)
    return me.view.tool.card.chips[request].center()


def test_dragging_a_stops_group_to_another_vehicle(me):
    me.tool(ASSIGN)
    with one_undo_step(me):
        me.drag(("stop", "S1"), ("vehicle", "V2"))
    assert me.routes["V1"] == ("R3",) and set(me.routes["V2"]) == {"R1", "R2", "R4"}
    assert me.window.parts.summary.standing.text() == "Edited by hand"
    assert me.window.parts.summary.tiles.changes["Total time"].text().startswith("+")


def test_dragging_one_passenger_to_the_unserved(me):
    me.tool(ASSIGN)
    with one_undo_step(me):
        me.drag(chip(me, ("stop", "S1"), "R2"), unserved_tray(me.view).center())
    assert me.routes["V1"] == ("R1", "R3")


def test_dragging_a_stop_onto_an_earlier_one_reorders_the_route(me):
    me.tool(ASSIGN)
    with one_undo_step(me):
        me.drag(("stop", "S2"), ("stop", "S1"))
    assert me.routes["V1"] == ("R3", "R1", "R2")


def test_a_move_that_breaks_a_limit_shows_at_once_and_is_saved_and_logged(me):
    me.tool(ASSIGN)
    offers = {}
    me.drag(("stop", "S1"), ("vehicle", "V3"), midway=lambda: offers.update(me.view._drag._move.offers))
    assert offers["V3"].text.endswith("min · 1 seat short") and not offers["V2"].breaks
    assert Ref("vehicle", "V3") in me.view.picture.current.in_breach
    assert cells(me.tab(me.window.parts.results, "Violations"), "Kind") == ["Seats"]
    history = me.tab(me.window.parts.results, "History").table
    assert (cells(history, "How"), cells(history, "Broken limits")) == (["By hand"], ["1"])
    me.key("Ctrl+S")
    me.settle()
    assert file.load(me.document.path).plan == SavedPlan(routes=me.routes, by_hand=True)


def test_escape_abandons_a_drag(me):
    before = me.document.state
    me.tool(ASSIGN)
    me.drag(("stop", "S1"), ("vehicle", "V2"), midway=lambda: QTest.keyClick(me.view, Qt.Key.Key_Escape))
    assert me.document.state is before


def test_dragging_on_the_timeline(me):
    timeline = Pointer(me)

    def drag(request, to):
        with one_undo_step(me):
            timeline.drag(timeline.chip(request), to)

    drag("R3", timeline.chip("R1") - QPointF(40, 0))
    assert me.routes["V1"] == ("R3", "R1", "R2")
    drag("R2", timeline.name("V2"))
    assert "R2" in me.routes["V2"]
    drag("R1", timeline.at(None, START_S + 200))
    assert me.routes["V1"] == ("R3",)
    drag("R1", timeline.name("V3"))
    assert me.routes["V3"] == ("R1",)


def test_moving_by_keyboard(me):
    me.click(("stop", "S2"))
    with one_undo_step(me):
        me.key("Ctrl+Left")
    assert me.routes["V1"] == ("R3", "R1", "R2")
    with one_undo_step(me):
        me.key("Ctrl+U")
    assert me.routes["V1"] == ("R1", "R2")
    with one_undo_step(me):
        me.key("Ctrl+M")
        me.choose("V3")
    assert me.routes["V3"] == ("R3",)


def test_a_move_and_a_pin_from_the_context_menu_outlast_a_solve(me):
    with one_undo_step(me):
        me.context_menu(("stop", "S3"), "Move to", "V1")
    with one_undo_step(me):
        me.context_menu(("stop", "S3"), "Pin to vehicle")
    me.solve()
    assert "R4" in me.routes["V1"]
    me.context_menu(("stop", "S3"), "Release pin")
    me.solve()
    assert me.routes["V2"] == ("R4",)


def test_a_held_route_keeps_its_order(me):
    me.context_menu(("stop", "S2"), "Pick up earlier")
    with one_undo_step(me):
        me.context_menu(("vehicle", "V1"), "Hold route")
    me.solve()
    assert me.routes["V1"] == ("R3", "R1", "R2")


def test_fitting_in_the_unserved_keeps_the_assignments(open_window):
    me = open_window(two_routes()[0], plan={"V2": ("R1",)})
    with one_undo_step(me):
        me.menu("Plan", "Fit in")
    assert "R1" in me.routes["V2"] and me.document.outcome.report.totals.unserved == 0


def test_the_plan_follows_each_edit_and_undoes_with_it(me):
    me.press("Follow edits")
    with one_undo_step(me):
        me.context_menu(("vehicle", "V2"), "Take out of service")
    assert not me.document.is_out_of_date and me.routes["V3"] == ("R4",)
    assert me.window.parts.summary.tiles.changes["Total time"].text().startswith("+")
    with one_undo_step(me):
        me.drag(("stop", "S3"), me.at_ground(Point(**at(2200, 400))))
    assert "R4" in me.routes["V1"]


def test_changing_a_charge_and_keeping_the_routes_shows_what_breaks(me):
    with one_undo_step(me):
        me.context_menu(("vehicle", "V1"), "Change charge")
        dialog = me.dialog(QInputDialog)
        me.type(dialog.focusWidget(), "2")
    with one_undo_step(me):
        me.press("Keep routes")
    assert [row.kind for row in me.document.outcome.report.violations] == ["range"]


def test_closing_a_stop(me):
    with one_undo_step(me):
        me.context_menu(("stop", "S3"), "Close stop")
    me.solve()
    assert me.document.outcome.passengers["R4"].reason == "Stop S3 is closed."


@pytest.fixture
def on_roads(open_window, tmp_path):
    stops = [stop("S1", 1450), stop("S2", 500, 1000)]
    scenario = sketch(stops, [vehicle("V1", 1000, 500)], riders(R1="S1", R2="S2"), ring_with_spur(tmp_path))
    return open_window(scenario, plan={"V1": ("R1", "R2")})


def outline(me, tool):
    me.tool(tool)
    corners = [me.at_ground(Point(**at(*corner))) for corner in ((1100, -60), (1350, -60), (1350, 60), (1100, 60))]
    for corner in [*corners, corners[0]]:
        me.click(corner)


def close_the_spur(me):
    me.tool("Close a road")
    me.click(me.at_ground(Point(**at(1200))))


@pytest.mark.parametrize("close", [close_the_spur, lambda me: outline(me, "Close an area")], ids=["road", "area"])
def test_closing_roads(on_roads, close):
    with one_undo_step(on_roads):
        close(on_roads)
    on_roads.solve()
    assert on_roads.routes == {"V1": ("R2",)}
    assert "S1 is cut off" in on_roads.document.outcome.passengers["R1"].reason


def test_slowing_traffic_in_an_area_and_everywhere(on_roads):
    me, totals = on_roads, []

    def note_total():
        me.solve()
        totals.append(me.document.outcome.report.totals.total_travel_s)

    note_total()
    with one_undo_step(me):
        outline(me, "Slow traffic in an area")
    note_total()
    with one_undo_step(me):
        me.type(me.tab(me.window.parts.inputs, "Rules").service.numbers["speed_percent"], "50")
        me.view.setFocus()
    note_total()
    assert totals[0] < totals[1] and totals[2] == pytest.approx(2 * totals[1], abs=6)
