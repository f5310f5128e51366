"""Shifts from a scenario or an instance: the problem, its report, the figures and the yardsticks."""

import json
from pathlib import Path

import pytest

import solver
from fmt_desktop._drawing.charts import saving_against_seat_use
from fmt_desktop._drawing.colours import LIGHT
from fmt_desktop._planning.earlier_plan import plan_from
from fmt_desktop._planning.ground import reopen
from fmt_desktop._planning.named_problem import instance_problem
from fmt_desktop._planning.playback import Playback
from fmt_desktop._planning.report import report_on
from fmt_desktop._planning.run import solve_named
from fmt_desktop._planning.shift.run import plan_shift, simulate_shift
from fmt_desktop._planning.shift.setup import set_up
from fmt_desktop._planning.yardstick import saving_in_words
from fmt_desktop._results import Settings
from fmt_desktop._scenario import edits, file, matrix
from fmt_desktop._scenario.model import STATION, Charger, Depot, Ref, Request, Station
from fmt_desktop._scenario.shift import Break, Line, ShiftRules, TrafficStep
from fmt_desktop._scenario.trains import parse_trains
from fmt_desktop._units import clock, parse_clock
from tests.instances import with_every_field
from tests.towns import START_S, at, sketch, solved, stop, two_routes, vehicle, with_trains


def planned(shift, **options):
    return plan_shift(shift, **{"iterations": 5} | options)


BOTH_WAYS = pytest.mark.parametrize("run", [planned, simulate_shift])


def a_day():
    """One van, which must charge in the yard before it starts, and ends there."""
    east = Station(id="E", name="East", platform_walk_min=3, trains=parse_trains("9:00/9:02 R1"), **at(6000))
    van = vehicle("V1", -1000, range_km=5, battery_km=60, wheelchair_places=1, depot=Depot(kind="charger", id="Y"))
    van = van.changed(breaks=[Break(start_s=parse_clock("10:00"), end_s=parse_clock("10:30"))])
    requests = [
        Request(id="to", stop="S1", to_train="T1", party=2, wheelchairs=1),
        Request(id="from", from_station="E", from_train="T1", to_stop="S1"),
        Request(
            id="across", stop="S1", to_stop="S2", time_s=parse_clock("9:30"), earliest_pickup_s=parse_clock("9:40")
        ),
        Request(id="pause", stop="S2", to_lat=at(500)["lat"], to_lon=at(500)["lon"], time_s=parse_clock("10:10")),
    ]
    return sketch([stop("S1", 3000, name="Mill"), stop("S2", 2000)], [], []).changed(
        vehicles=[van],
        station=with_trains().station,
        other_stations=[east],
        requests=requests,
        chargers=[Charger(id="Y", plugs=1, kw=54, **at(-1500))],
        shift=ShiftRules(traffic=[TrafficStep(from_s=parse_clock("9:00"), speed_percent=50)]),
    )


@BOTH_WAYS
def test_a_day_with_trains_a_wheelchair_a_break_a_charge_and_a_depot(run):
    outcome = run(setup := set_up(a_day()))
    rows, events = outcome.report.passengers, outcome.events["V1"]
    assert not outcome.report.violations and not setup.warnings
    assert [(row.destination, row.train, row.makes_connection) for row in rows[:3]] == [
        ("Station", "08:12 S2", True),
        ("Mill", "09:00 R1", True),
        ("S2", None, None),
    ]
    assert rows[0].dropoff_s == pytest.approx(parse_clock("8:10"), abs=1) and rows[0].arrive_by_s == parse_clock("8:10")
    assert [clock(row.pickup_s) for row in rows[1:3]] == ["09:03", "09:40"] and rows[3].pickup_s >= parse_clock("10:30")
    assert rows[1].ride_s == pytest.approx(60 + 600, abs=2)  # at the station, and 3 km at half speed
    assert (outcome.figures.connections_made, outcome.figures.connections_asked, outcome.vehicles[0].trips) == (3, 3, 4)
    charges = [event for event in events if event.kind == "charging"]
    assert {event.origin for event in charges} == {events[-1].destination} == {Ref("charger", "Y")}
    assert all(event.end_s - event.start_s >= 300 for event in charges) and outcome.figures.lowest_range_m >= 3000
    travel_s = sum(row.party * row.travel_s for row in rows)
    assert outcome.figures.score == round(travel_s + 30 * outcome.figures.distance_m / 1000)
    assert all((row.promised_until_s is None) == (run is planned) for row in rows)
    replay = Playback(reopen(outcome.scenario, outcome.run)[1])
    assert replay.at(charges[0].start_s + 1).charging == {Ref("charger", "Y"): 1}
    assert (replay.at(parse_clock("8:11")).arrived[STATION], replay.at(parse_clock("8:00")).waiting) == (2, {})


@BOTH_WAYS
def test_a_vehicle_that_stands_at_a_charger_charges_before_its_duty(run):
    van = vehicle("V1", 30, range_km=2, battery_km=100, available_s=parse_clock("16:00"))
    requests = [Request(id=time, stop="S1", time_s=parse_clock(time), booked_s=0) for time in ("16:10", "12:00")]
    outcome = run(setup := set_up(sketch([stop("S1", 6000)], [van], requests)))
    charge, drive = outcome.events["V1"][0], next(event for event in outcome.events["V1"] if event.distance_m)
    assert (
        charge.kind == "charging" and charge.end_s <= drive.start_s == van.available_s == outcome.vehicles[0].duty[0][0]
    )
    assert not setup.warnings and not outcome.report.violations
    assert (
        outcome.report.passengers[1].reason == "No vehicle that could take it is on duty then: V1 misses it by 190 min."
    )


@BOTH_WAYS
def test_the_report_of_an_instance_holds_the_whole_plan(run):
    instance = matrix.from_bytes(json.dumps(with_every_field()).encode(), "day.json", shift=True)
    outcome = run(instance, name="day")
    assert (outcome.run.scenario_name, outcome.figures.refused, outcome.figures.energy_kwh) == ("day", 0, None)
    assert outcome.report.itineraries["bus"][-1].place == Ref("location", "1")
    named = instance_problem(instance, "day")
    again = solver.evaluate(instance.problem, plan_from(named, outcome.report))
    assert (again.cost, again.violations, again.unserved) == (outcome.figures.score, (), ())


def test_planning_goes_on_from_what_still_fits_of_the_last_shift():
    first = planned(set_up(scenario := a_day()))
    assert planned(set_up(scenario), start=first.report, iterations=0).figures.score <= first.figures.score
    changed = edits.update(scenario, {Ref("request", "across"): {"stop": None, "from_station": "main"}})
    changed = changed.changed(requests=[*changed.requests[1:], Request(id="new", stop="S2", time_s=40_000)])
    named = set_up(changed).named(changed.requests)
    assert named.routes_of(plan_from(named, first.report)) == {"V1": ("from", "pause")}
    later = planned(set_up(changed), start=first.report)
    assert (later.run.settings.start, later.figures.refused, later.report.violations) == ("plan", 0, ())


def test_a_stopped_plan_is_kept_and_never_called_optimal():
    seen = []
    named = set_up(a_day()).named(a_day().requests)
    run = solve_named(named, Settings(seconds=600), lambda: bool(seen), lambda result, _: seen.append(result))
    assert run.stopped and not run.optimal and run.report.cost <= seen[0].evaluation.cost


@BOTH_WAYS
def test_pins_and_held_routes_hold_in_a_shift(run):
    scenario = edits.hold_routes(two_routes()[0], {"V2": ("R3", "R1")})
    scenario = edits.update(scenario, {Ref("request", "R4"): {"vehicle": "V1"}})
    report = run(set_up(scenario)).report
    assert report.routes["V2"][:2] == ("R3", "R1") and "R4" in report.routes["V1"] and not report.violations


LUNCH = [Break(start_s=START_S + 600, end_s=START_S + 9000)]
REFUSALS = [
    ({"party": 9}, {}, "A party of 9 is not split, and fits no vehicle: the largest has 8 seats."),
    ({"wheelchairs": 1}, {}, "It needs 1 wheelchair place, and no vehicle has any."),
    ({"time_s": 30_000}, {"in_service": False}, "There is no vehicle in service."),
    ({"vehicle": "V1"}, {"in_service": False}, "It is pinned to V1. Vehicle V1 is out of service."),
    ({"vehicle": "V1", "party": 9}, {}, "the largest has 8 seats. It is pinned to V1, so no other was tried."),
    ({"to_stop": "shut"}, {}, "Stop shut is closed."),
    ({}, {"range_km": 6}, "No vehicle has the range above its reserve: at best, V1 is 1.0 km short."),
    ({"max_travel_min": 6}, {}, "No vehicle can be there in time: at best, V1 is 40 s late."),
    ({"max_travel_min": 4}, {}, "Even the direct drive takes 1 min more than its times allow."),
    ({"max_ride_min": 3}, {}, "Even the direct drive takes 2 min more than its longest ride."),
    (
        {"to_train": "T1"},
        {},
        "a direct drive when the shift starts at 07:00 would be 2 min late for the train at 07:05.",
    ),
    ({"time_s": 3600}, {}, "Its last time for a pickup, 02:00, is already past when the shift starts at 07:00."),
    ({"time_s": 30_000, "latest_pickup_s": 29_000}, {}, "Its pickup window does not fit its other times."),
    ({"time_s": START_S + 900}, {"breaks": LUNCH}, "V1 is on a break."),
    ({}, {"done_by_s": START_S + 340}, "It would keep V1 1 min into a break, or past the end of its duty."),
]


@BOTH_WAYS
@pytest.mark.parametrize(("ride", "van", "reason"), REFUSALS)
def test_an_impossible_request_is_refused_with_its_cause(run, ride, van, reason):
    scenario = sketch([stop("S1", 3000), stop("shut", 900, closed=True)], [vehicle("V1", 4000, **van)], [])
    scenario = scenario.changed(station=with_trains("7:05").station, requests=[Request(id="R1", stop="S1", **ride)])
    outcome = run(set_up(scenario))
    assert reason in outcome.report.passengers[0].reason and not outcome.report.violations
    assert (outcome.figures.connections_made, outcome.figures.connections_asked) == (0, "to_train" in ride)


def test_a_late_booking_a_crowd_and_a_held_route_are_told_apart():
    requests = [Request(id=name, stop="S1", party=8, max_travel_min=10) for name in "AB"]
    requests += [Request(id="late", stop="S1", arrive_by_s=START_S + 3600, booked_s=START_S + 3420)]
    requests += [Request(id=name, stop="S1", time_s=40_000, party=5) for name in "CD"]
    scenario = sketch([stop("S1", 3000)], [vehicle("V1", 4000, held_route=["C", "D"])], requests)
    reasons = [row.reason for row in simulate_shift(set_up(scenario)).report.passengers if row.reason]
    assert reasons == [
        "V1 is full.",
        "Even a direct drive at 07:57 would be 2 min late for arriving by 08:00.",
        *["It is in the held route of V1, which would break a limit. Release that route."] * 2,
    ]


def test_a_plan_that_breaks_a_shifts_limits_or_a_promise_says_which():
    named = set_up(scenario := a_day()).named(scenario.requests)
    rider = named.problem.requests[3]
    plan = solver.Plan.of(
        [
            [
                solver.Visit(rider.location, parse_clock("10:05"), pickups=(3,), charge_until_s=parse_clock("10:06")),
                solver.Visit(rider.destination, parse_clock("10:06"), dropoffs=(3,)),
            ]
        ]
    )
    answer = solver.Answer(request=3, answered_s=START_S, pickup_window_s=(37_800, 38_400))
    report = report_on(named, plan, solver.evaluate(named.problem, plan), [answer])
    kinds = {"range", "depot", "break", "charge", "too_soon", "window", "promise"}
    assert {row.kind for row in report.violations} == kinds
    assert report.violations[-1].message == "pause is not picked up from 10:30 to 10:40, as was promised."
    assert [row.reason for row in report.passengers] == [None] * 4  # the others have no answer yet


@pytest.mark.parametrize("name", ["format-1.fmt", "format-2.fmt"])
def test_a_saved_scenario_of_each_format_can_be_simulated(name):
    report = simulate_shift(set_up(file.load(Path(__file__).parents[1] / "fixtures" / name).scenario)).report
    assert any(row.vehicle for row in report.passengers) and all(row.vehicle or row.reason for row in report.passengers)
    assert not report.violations


def test_a_pickup_at_2355_and_an_arrival_at_0010_are_15_minutes_apart():
    late = [Request(id="R1", stop="S1", time_s=parse_clock("23:55"))]
    scenario = sketch([stop("S1", 9000)], [vehicle("V1", 9000)], late, start_s=parse_clock("23:50"))
    row = simulate_shift(set_up(scenario)).report.passengers[0]
    assert (row.pickup_s, row.pickup_s + row.ride_s, row.travel_s) == (parse_clock("23:55"), parse_clock("24:10"), 900)


def test_figures_and_replay_of_a_shift_worked_out_on_paper():
    """V1 drives 1 km empty, takes two at S2 and one at S1, and is at the station after 300 s."""
    requests = [Request(id="R1", stop="S2", party=2), Request(id="R2", stop="S1"), Request(id="R3", stop="S1", party=9)]
    fleet = [vehicle("V1", 3000, breaks=[Break(start_s=START_S + 600, end_s=START_S + 900)])]
    setup = set_up(sketch([stop("S1", 1000), stop("S2", 2000)], fleet, requests).changed(chargers=()))
    outcome = simulate_shift(setup)
    expected = {
        "carried": 3,
        "refused": 9,
        "mean_wait_s": 400 / 3,
        "median_wait_s": 100,
        "p95_wait_s": 200,
        "mean_ride_s": 500 / 3,
        "mean_travel_s": 300,
        "detour": 1,
        "distance_m": 3000,
        "empty_share": 1 / 3,
        "occupancy": 5 / 3,
        "passengers_per_vehicle_hour": 30,  # the shift ends when the unloading does, after 6 minutes
        "energy_kwh": 0.9,
        "lowest_range_m": 27_000,
        "mean_saving_s": None,
        "service_s": 260,
        "empty_s": 100,
        "service_m": 2000,
        "paid_s": 360,
        "score": 3 * 300 + 3 * 30,
        "connections_made": 0,
        "connections_asked": 0,
    }
    assert {name: getattr(outcome.figures, name) for name in expected} == pytest.approx(expected)
    assert "party of 9 is not split" in outcome.report.passengers[2].reason
    assert [(one.stop, one.mean_wait_s, one.refused) for one in outcome.stops] == [("S1", 200, 9), ("S2", 100, 0)]
    moment = Playback(reopen(outcome.scenario, outcome.run)[1]).at(START_S + 150)
    assert moment.positions["V1"] == pytest.approx([1500, 0], abs=1)
    assert (moment.aboard, moment.waiting) == ({"V1": 2}, {Ref("stop", "S1"): 1})


def test_a_vehicle_that_cannot_keep_its_reserve_stays_put_and_is_named():
    setup = set_up(sketch([stop("S1", 1000)], [vehicle("V1", 2000, range_km=4)], [Request(id="R1", stop="S1")]))
    assert setup.warnings == ["V1 is 1.0 km short of reaching a charger with its reserve."]
    report = simulate_shift(setup).report
    assert not report.events and report.passengers[0].reason.startswith("No vehicle has the range above its reserve")


def test_a_drawn_line_is_the_yardstick_also_where_it_wins():
    """The bus leaves S1 at 07:05 and 07:35, stands 30 s at S2, and takes 500 s from there."""
    line = Line(id="L1", stops=["S1", "S2"], headway_min=30, first_s=START_S + 300)
    requests = [Request(id="R1", stop="S1"), Request(id="R2", stop="S2", time_s=START_S + 480)]
    scenario = sketch([stop("S1", 7000), stop("S2", 5000)], [vehicle("V1", 13_000)], requests).changed(lines=[line])
    plan, shift = solved(scenario)[1].report, simulate_shift(set_up(scenario)).report
    for report in (plan, shift):
        assert [(row.direct_s, row.transit_s) for row in report.passengers] == [(700, 1030), (500, 550)]
    assert [row.saving_s for row in plan.passengers] == [1030 - 1300, 550 - 820]
    assert "They lose 4.5 min" in saving_in_words(plan.passengers)
    losers = saving_against_seat_use(plan, LIGHT).series[-1]
    assert losers.points.tolist() == [[25, pytest.approx(-100 * 270 / 790)]]
    others = [Request(id="R1", stop="S1", arrive_by_s=START_S + 2400), Request(id="R2", stop="S1", to_stop="S2")]
    rows = planned(set_up(scenario.changed(requests=others))).report.passengers
    assert [row.transit_s for row in rows] == [2400 - 300, None]  # the bus of 07:35 would be too late
