import random
from dataclasses import replace

import numpy as np
import pytest

from fmt_desktop._errors import UserError
from fmt_desktop._planning.ground import prepare, prepare_to_show
from fmt_desktop._planning.road_access import access_of, use_routing_service
from fmt_desktop._planning.run import run_by_hand
from fmt_desktop._planning.service_check import try_service
from fmt_desktop._roads.routing.travel import ServiceError
from fmt_desktop._roads.server import connection, memory
from fmt_desktop._roads.server.connection import clean_address
from fmt_desktop._scenario.model import STATION, Disruption, Ref, Station
from tests.osrm_stand_in import StandIn
from tests.towns import START_S, at, riders, ring_with_spur, sketch, solved, stop, two_routes, vehicle


@pytest.fixture
def server():
    server = StandIn()
    use_routing_service(server.address)
    yield server
    use_routing_service(None)
    server.stop()


def planned(scenario, routes):
    ground = prepare(scenario)
    return ground.outcome_of(ground.named.plan_of(routes))


def fleet_at(points):
    return sketch([], [vehicle(f"V{number}", *point) for number, point in enumerate(points)], [])


def scattered(count):
    chance = random.Random(count)
    return [(20 * chance.randrange(-150, 150), 100 * chance.randrange(-30, 30)) for _ in range(count)]


def assert_tables_fit(ground, points):
    east, north = np.array([(0, 0), *points]).T
    metres = abs(east[:, None] - east) + abs(north[:, None] - north)
    assert (ground.named.problem.distance_m == metres).all()
    assert (ground.named.problem.duration_s == (metres + np.maximum(east[:, None] - east, 0)) // 20).all()


def test_a_plan_has_the_times_and_the_lines_of_the_service(server):
    outcome = planned(*two_routes())
    assert outcome.legs["V1"][-1].arrive_s - START_S == 4000 / 10 + 400 / 20
    assert outcome.legs["V2"][-1].arrive_s - START_S == 3000 / 20 + 600 / 20
    assert np.unique(outcome.legs["V2"][-1].line.round(), axis=0).tolist() == [[-2000, -600], [0, -600], [0, 0]]
    assert outcome.timed_by == "service" and not outcome.is_rough
    assert outcome.source.startswith("Travel times from the routing service, as of")
    assert server.count("route") == 1


@pytest.mark.parametrize(("limit", "count"), [(100, 130), (7, 30), (1, 3)])
def test_tables_come_in_blocks_within_the_limit(server, limit, count):
    server.max_table_size = limit
    assert_tables_fit(prepare(fleet_at(scattered(count))), scattered(count))
    assert max(map(len, server.requests)) < 8000  # osrm-routed hangs up on a long address


def test_an_edit_asks_for_the_new_place_alone_and_an_undo_for_nothing(server):
    points = scattered(40)
    prepare(fleet_at(points))
    first, second = [(40, 100), *points[1:]], [points[0], (60, 200), *points[2:]]
    for edited, requests in [(first, 3), (points, 0), (second, 3), ([first[0], *second[1:]], 1)]:
        server.requests.clear()
        assert_tables_fit(prepare(fleet_at(edited)), edited)
        assert len(server.requests) == requests
        assert all(request.count(",") < 50 for request in server.requests)


def test_old_answers_are_not_used_for_a_new_plan(server, monkeypatch):
    before = planned(*two_routes()).report.totals.total_travel_s
    server.slowness = 2
    assert planned(*two_routes()).report.totals.total_travel_s == before
    monkeypatch.setattr(memory, "FRESH_S", 0)
    assert planned(*two_routes()).report.totals.total_travel_s == 2 * before


def test_null_entries_and_places_without_a_road_leave_only_those_passengers_behind(server):
    stops = [stop("near", 1000), stop("island", 0, 6000), stop("sea", 0, 9500), stop("abroad", 21_000)]
    requests = riders(R1="near", R2="island", R3="sea", R4="abroad")
    _, outcome = solved(sketch(stops, [vehicle("V1", 2000)], requests))
    assert outcome.report.routes == {"V1": ("R1",)}
    assert "road" in outcome.passengers["R2"].reason
    assert outcome.passengers["R3"].reason == "Stop sea is too far from the nearest road of the routing service."
    assert outcome.passengers["R4"].reason == "Stop abroad is 1.0 km from the nearest road of the routing service."


def test_lines_come_in_parts_within_the_limit_and_around_legs_without_a_route(server):
    server.max_route_size = 4
    points = [*scattered(9), (0, 6000)]
    access = access_of(fleet_at(points))
    lines = access.lines([(Ref("vehicle", f"V{n}"), STATION) for n in (0, 1, 2, 9, 3, 4, 5, 6, 7, 8)])
    assert not len(lines.pop(3))
    assert [(*line[0].round(), *line[-1].round()) for line in lines] == [(*point, 0, 0) for point in points[:9]]


def test_the_traffic_percentage_scales_its_times(server):
    outcome = planned(*two_routes(speed_percent=50))
    assert outcome.legs["V2"][-1].arrive_s - START_S == 2 * 180
    assert outcome.source.endswith("at 50% of the speed.")


def test_closed_roads_are_planned_on_the_built_in_roads_and_the_plan_says_so(server, tmp_path):
    scenario = sketch([stop("S1", 1400)], [vehicle("V1", 1500)], riders(R1="S1"), ring_with_spur(tmp_path))
    outcome = planned(scenario.changed(disruptions=[Disruption(id="D1", points=[at(500)])]), {"V1": ("R1",)})
    assert outcome.source == "Travel times from the built-in roads. The routing service cannot close or slow roads."
    assert not server.requests
    assert planned(scenario, {"V1": ("R1",)}).timed_by == "service"


@pytest.mark.parametrize("has_events", [True, False], ids=["logged now", "logged by the first release"])
def test_a_logged_plan_is_not_credited_to_other_travel_times(server, has_events):
    scenario, routes = two_routes(dwell_s=20, board_s=5)
    logged = planned(scenario, routes)
    run = run_by_hand("Sketch", logged.report if has_events else replace(logged.report, events=()))
    assert prepare(scenario).outcome_of_run(run).timed_by == "service"
    use_routing_service(None)
    reopened = prepare(scenario).outcome_of_run(run)
    assert reopened.timed_by == "log" and "when the plan was made" in reopened.source
    assert [leg.arrive_s for leg in reopened.legs["V1"]] == [leg.arrive_s for leg in logged.legs["V1"]]


WAYPOINTS = [{"location": [9.54, 47.2]}]


@pytest.mark.parametrize(
    ("status", "body", "message"),
    [
        (400, {"code": "InvalidQuery", "message": "Query string malformed"}, r"\(InvalidQuery: Query string malformed"),
        (400, {"code": "NotImplemented"}, r"refused the request \(NotImplemented\)"),
        (400, {"code": "TooBig"}, "refuses even the smallest request"),
        (414, b"", "refuses even the smallest request"),
        (400, {"code": "NoSegment"}, "has no road near the station"),
        (200, b"<html>Welcome</html>", "does not answer as an OSRM server does"),
        (200, b"[" * 100_000, "does not answer as an OSRM server does"),
        (302, b"", "redirects to another address"),
        (403, b"", "does not let this computer in"),
        (429, {"message": "Too Many Requests"}, r"is overloaded or out of order \(HTTP 429\)"),
        (200, {"code": "Ok", "durations": [[0]], "sources": WAYPOINTS}, "without usable “distances”"),
        (200, {"code": "Ok", "durations": [[1e99]], "distances": [[0]], "sources": WAYPOINTS}, "usable “durations”"),
        (200, {"code": "Ok", "durations": [[0, 0]], "distances": [[0]], "sources": WAYPOINTS}, "of the wrong size"),
    ],
    ids=lambda value: str(value)[:24],
)
def test_bad_answers_are_put_in_words(server, status, body, message):
    server.reply = status, body
    with pytest.raises(ServiceError, match=f"The routing service at {server.address} .*{message}"):
        prepare(two_routes()[0])
    assert len(server.requests) == 1


def test_a_server_for_another_region_a_wrong_path_a_huge_answer_and_a_server_that_is_down(server, monkeypatch):
    scenario = two_routes()[0]
    with pytest.raises(ServiceError, match="Its map may be of another region"):
        prepare(scenario.changed(station=Station(**at(90_000))))
    with pytest.raises(ServiceError, match=r"InvalidUrl.*Check the part of the address after the port"):
        try_service(f"{server.address}/osrm", scenario, lambda: None)
    monkeypatch.setattr(connection, "MAX_ANSWER_BYTES", 50)
    with pytest.raises(ServiceError, match="sent more than the limit"):
        prepare(scenario)
    server.stop()
    with pytest.raises(ServiceError, match="cannot be reached"):
        prepare(scenario)
    assert prepare_to_show(scenario, lambda: None).access.source.endswith("The routing service could not be used.")


def test_a_time_out_fails_the_tables_but_only_roughens_the_lines(server, monkeypatch):
    scenario, routes = two_routes()
    ground = prepare(scenario)
    server.stall()
    monkeypatch.setattr(connection, "TIMEOUT_S", 0.1)
    outcomes = [ground.outcome_of(ground.named.plan_of(routes)) for _ in range(3)]
    assert all(outcome.is_rough and outcome.timed_by == "service" for outcome in outcomes)
    assert server.count("route") <= 1
    with pytest.raises(ServiceError, match=r"did not answer within 0\.1 seconds"):
        prepare(fleet_at([(20, 0)]))


def test_a_request_under_way_can_be_cancelled(server):
    def cancel():
        if server.requests:
            raise KeyboardInterrupt

    server.stall()
    with pytest.raises(KeyboardInterrupt):
        prepare(two_routes()[0], cancel)


def test_once_it_is_off_nothing_more_is_sent_and_no_proxy_is_ever_used(server, monkeypatch):
    monkeypatch.setenv("http_proxy", server.address)
    monkeypatch.setenv("no_proxy", "")
    scenario, routes = two_routes()
    ground = prepare(scenario)
    assert all(request.startswith("/table") for request in server.requests)
    use_routing_service(None)
    server.requests.clear()
    assert ground.outcome_of(ground.named.plan_of(routes)).is_rough
    assert ground.access.line(Ref("stop", "S1"), STATION).round().tolist() == [[3000, 400], [0, 0]]
    assert planned(scenario, routes).source == "Travel times from straight lines."
    assert not server.requests


@pytest.mark.parametrize(
    ("typed", "address"),
    [
        (" localhost:5000/ ", "http://localhost:5000"),
        ("HTTPS://localhost/osrm/", "https://localhost/osrm"),
        ("http://[::1]:5000/route/v1/driving/9.5,47.2;9.6,47.2?overview=false", "http://[::1]:5000"),
    ],
)
def test_addresses_as_people_type_them(typed, address):
    assert clean_address(typed) == address


@pytest.mark.parametrize(
    "typed",
    ["", "ftp://localhost", "localhost:port", "localhost:70000", "my server", "http://[::1", "a..b", "me:pw@localhost"],
)
def test_what_is_no_address_is_refused(typed):
    with pytest.raises(UserError, match="address of"):
        clean_address(typed)
