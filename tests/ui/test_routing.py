import zipfile

import pytest
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QMessageBox

from fmt_desktop._planning.road_access import routing_service, use_routing_service
from fmt_desktop._roads.server import connection, memory
from fmt_desktop._ui.dialogs.routing import RoutingDialog
from tests.osrm_stand_in import StandIn
from tests.towns import at, riders, ring_with_spur, sketch, stop, two_routes, vehicle


@pytest.fixture
def server(open_window):
    """Stops before the windows are checked for threads left over."""
    server = StandIn()
    yield server
    server.stop()


def routing_of(me):
    return me.window.parts.routing


def dialog_with(me, address):
    routing_of(me).action.trigger()
    dialog = me.dialog(RoutingDialog)
    dialog.address.selectAll()
    QTest.keyClicks(dialog.address, address)
    return dialog


def switch_on(me, server):
    me.press("OK", dialog_with(me, server.address))
    me.settle()


def status(me):
    return routing_of(me).status.text()


def boxes(me):
    return [box for box in me.window.findChildren(QMessageBox) if box.isVisible()]


def test_it_is_off_at_first_and_the_test_button_changes_nothing(server, me):
    assert status(me) == ""
    dialog = dialog_with(me, "my server")
    me.press("OK", dialog)
    assert dialog.isVisible() and "is not the address of a routing service" in dialog.message.text()
    me.press("Cancel", dialog)

    dialog = dialog_with(me, server.address)
    me.press("Test", dialog)
    me.settle()
    assert dialog.message.text() == "It works: from S1 to the station is 5.3 min and 3.4 km."
    server.reply = 400, {"code": "InvalidQuery", "message": "<b>no</b>"}
    me.press("Test", dialog)
    me.settle()
    assert "refused the request (InvalidQuery: <b>no</b>)" in dialog.message.text()
    me.press("Cancel", dialog)
    assert routing_service() is None and not boxes(me)


def test_the_address_is_kept_in_the_settings_and_in_no_scenario(server, me, open_window, tmp_path):
    switch_on(me, server)
    assert status(me) == "This plan's travel times: straight lines. Solve to use the routing service"
    me.solve()
    assert status(me) == "Travel times: routing service" and not me.document.outcome.is_rough
    me.key("Ctrl+S")
    me.settle()
    me.leave()
    with zipfile.ZipFile(tmp_path / "scenario.fmt") as saved:
        assert b"127.0.0.1" not in saved.read("scenario.json")
    assert server.address in (tmp_path / "home" / "settings.ini").read_text()

    me = open_window(two_routes()[0])
    assert status(me) == "Travel times: routing service"
    routing_of(me).action.trigger()
    dialog = me.dialog(RoutingDialog)
    dialog.is_on.click()
    me.press("OK", dialog)
    server.requests.clear()
    me.solve()
    assert (status(me), me.document.outcome.timed_by, server.requests) == ("", "roads", [])


def test_an_address_in_a_scenario_is_never_contacted(server, open_window):
    scenario, plan = two_routes()
    me = open_window(scenario.changed(name=server.address, note=f"routing/address={server.address}"), plan=plan)
    me.solve()
    assert (status(me), server.requests) == ("", [])


def test_a_time_out_offers_the_built_in_roads_and_one_click_gives_the_plan(server, open_window, monkeypatch):
    me = open_window(two_routes()[0])
    switch_on(me, server)
    server.stall()
    monkeypatch.setattr(connection, "TIMEOUT_S", 0.1)
    me.solve()
    assert len(boxes(me)) == 1
    assert (
        me.answer("Use built-in roads") == f"The routing service at {server.address} did not answer within 0.1 seconds."
    )
    me.settle()
    assert me.document.outcome.report.totals.carried == 4 and not boxes(me)
    assert status(me).startswith("Travel times: straight lines")
    assert me.workspace.settings.value("routing/on") is True


def test_trying_again_and_solving_later_on_newer_traffic(server, open_window, monkeypatch):
    me = open_window(two_routes()[0])
    switch_on(me, server)
    server.reply = 503, b""
    me.solve()
    server.reply = None
    assert "HTTP 503" in me.answer("Try again")
    me.settle()
    before_s = me.document.outcome.report.totals.total_travel_s
    server.slowness = 2
    monkeypatch.setattr(memory, "FRESH_S", 0)
    me.solve()
    assert me.document.outcome.report.totals.total_travel_s == 2 * before_s


def test_a_move_by_hand_does_not_wait_for_its_lines(server, me):
    switch_on(me, server)
    server.stall("route")
    me.tool("Move passengers between vehicles")
    me.drag(("stop", "S1"), ("vehicle", "V2"))
    moved = me.document.outcome
    assert set(me.routes["V2"]) == {"R1", "R2", "R4"} and moved.is_rough
    server.resume()
    me.settle()
    assert me.document.outcome is moved and not moved.is_rough and not boxes(me)
    assert all(len(leg.line) > 2 for leg in moved.legs["V2"])


def test_editing_asks_nothing_and_a_slowed_road_is_said_to_set_the_service_aside(server, open_window, tmp_path):
    me = open_window(sketch([stop("S1", 1400)], [vehicle("V1", 1500)], riders(R1="S1"), ring_with_spur(tmp_path)))
    switch_on(me, server)
    me.drag(("vehicle", "V1"), ("stop", "S1"))
    me.settle()
    assert me.document.undo_action and not server.requests
    me.document.edit("slow", lambda s: s.changed(disruptions=[{"id": "D1", "points": [at(500)], "speed_percent": 50}]))
    me.solve()
    assert status(me) == "Travel times: built-in roads, since roads are closed or slowed"
    assert me.routes == {"V1": ("R1",)} and not server.requests


def test_stop_and_closing_the_window_do_not_wait_for_the_server(server, open_window, monkeypatch):
    monkeypatch.setattr(connection, "TIMEOUT_S", 3600)
    use_routing_service(server.address)  # as --osrm does
    me = open_window(two_routes()[0])
    assert status(me) == "Travel times: routing service"
    server.stall()
    me.workspace.planner.solve()
    me.wait_until(lambda: server.requests)
    me.workspace.planner.stop()
    me.settle()
    assert me.document.outcome is None and not boxes(me)
    me.workspace.planner.solve()
    me.wait_until(lambda: len(server.requests) == 2)
    me.leave()
    assert routing_service() is None


def test_a_file_opens_with_its_plan_while_the_service_is_down(server, open_window):
    use_routing_service(server.address)
    server.reply = 503, b""
    me = open_window(two_routes()[0], plan=two_routes()[1])
    assert me.routes == two_routes()[1] and len(boxes(me)) == 1
    assert me.document.outcome.source.endswith("The routing service could not be used.")
