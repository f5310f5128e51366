"""Shifts from a scenario: demand, figures, the yardsticks, live dispatch and the sweep."""

from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime, timedelta

import pytest

from fmt_desktop._errors import UserError
from fmt_desktop._planning.shift.demand import demand_of
from fmt_desktop._planning.shift.live import LiveShift, starting_now
from fmt_desktop._planning.shift.outcome import run_shift
from fmt_desktop._planning.shift.replay import Replay
from fmt_desktop._planning.shift.report import warnings_of
from fmt_desktop._planning.shift.setup import set_up
from fmt_desktop._planning.shift.sweep import Fleet, Target, all_cores, smallest_fleet, sweep
from fmt_desktop._planning.yardstick import saving_in_words, savings_by_seat_use
from fmt_desktop._scenario import edits
from fmt_desktop._scenario.model import Ref, Request
from fmt_desktop._scenario.shift import Break, Line, ShiftRules
from fmt_desktop._units import clock, parse_clock
from tests.towns import START_S, at, busy_hour, sketch, solved, stop, vehicle


def test_a_pickup_at_2355_and_an_arrival_at_0010_are_15_minutes_apart():
    late = [Request(id="R1", stop="S1", time_s=parse_clock("23:55"))]
    scenario = sketch([stop("S1", 9000)], [vehicle("V1", 9000)], late, start_s=parse_clock("23:50"))
    row = run_shift(set_up(scenario)).report.passengers[0]
    assert (row.pickup_s, row.pickup_s + row.ride_s, row.travel_s) == (parse_clock("23:55"), parse_clock("24:10"), 900)


def test_figures_and_replay_of_a_shift_worked_out_on_paper():
    """V1 drives 1 km empty, takes two at S2 and one at S1, and is at the station after 300 s."""
    requests = [Request(id="R1", stop="S2", party=2), Request(id="R2", stop="S1"), Request(id="R3", stop="S1", party=9)]
    fleet = [vehicle("V1", 3000, breaks=[Break(start_s=START_S + 600, end_s=START_S + 900)])]
    setup = set_up(sketch([stop("S1", 1000), stop("S2", 2000)], fleet, requests).changed(shift=ShiftRules(chargers=0)))
    outcome = run_shift(setup)
    assert vars(outcome.figures) == pytest.approx(
        {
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
        }
    )
    assert "party of 9 is not split" in outcome.report.passengers[2].reason
    assert [(one.stop, one.mean_wait_s, one.refused) for one in outcome.stops] == [("S1", 200, 9), ("S2", 100, 0)]
    moment = Replay(outcome, setup.survey).at(START_S + 150)
    assert moment.positions["V1"] == pytest.approx([1500, 0], abs=1)
    assert (moment.aboard, moment.waiting) == ({"V1": 2}, {Ref("stop", "S1"): 1})


def test_a_vehicle_that_cannot_keep_its_reserve_stays_put_and_is_named():
    setup = set_up(sketch([stop("S1", 1000)], [vehicle("V1", 2000, range_km=4)], [Request(id="R1", stop="S1")]))
    assert warnings_of(setup) == ["V1 is 1.0 km short of reaching the station with its reserve."]
    report = run_shift(setup).report
    assert not report.events and report.passengers[0].reason.startswith("No vehicle has the range above its reserve")


def test_generated_demand_follows_rates_weights_and_seed():
    scenario = edits.update(busy_hour(3000), {Ref("stop", "S1"): {"weight": 3}, Ref("stop", "S2"): {"weight": 0}})
    requests = demand_of(scenario)
    assert requests == demand_of(scenario) != demand_of(scenario, 1)
    assert Counter(request.stop for request in requests) == pytest.approx({"S1": 2250, "S3": 750}, rel=0.1)
    assert all(START_S <= request.time_s < START_S + 3600 for request in requests)
    with pytest.raises(UserError, match="no requests per hour"):
        demand_of(scenario.changed(rules=scenario.rules.changed(start_s=START_S + 3600)))


def test_a_drawn_line_is_the_yardstick_also_where_it_wins():
    """The bus leaves S1 at 07:05 and 07:35, stands 30 s at S2, and takes 500 s from there."""
    line = Line(id="L1", stops=["S1", "S2"], headway_min=30, first_s=START_S + 300)
    requests = [Request(id="R1", stop="S1"), Request(id="R2", stop="S2", time_s=START_S + 480)]
    scenario = sketch([stop("S1", 7000), stop("S2", 5000)], [vehicle("V1", 13_000)], requests).changed(lines=[line])
    plan, shift = solved(scenario)[1].report, run_shift(set_up(scenario)).report
    for report in (plan, shift):
        assert [(row.direct_s, row.transit_s) for row in report.passengers] == [(700, 1030), (500, 550)]
    assert [row.saving_s for row in plan.passengers] == [1030 - 1300, 550 - 820]
    assert "They lose 4.5 min" in saving_in_words(plan.passengers)
    assert savings_by_seat_use(plan) == [(2 / 8, pytest.approx(-270 / 790))]


def test_a_live_shift_crosses_midnight_and_is_rebuilt_from_its_bookings():
    started = datetime(2026, 12, 21, 23, 58, tzinfo=UTC)
    live = LiveShift(starting_now(busy_hour(), started), started)
    requests = [Request(id="A", stop="S1"), Request(id="B", **at(500, 900)), Request(id="C", stop="S3", time_s=1200)]
    for number, request in enumerate(requests):
        now = started + timedelta(seconds=70 * number)
        live.catch_up(now)
        live.book(live.stamped([request], now))
    assert live.scenario.requests[2].time_s == parse_clock("24:20")
    restarted = LiveShift(live.scenario, started)
    for shift in (live, restarted):
        shift.catch_up(started + timedelta(minutes=4))
    assert live.outcome().report == restarted.outcome().report
    assert [bool(row.vehicle) for row in live.outcome().report.passengers] == [True, True, False]


def test_the_sweep_names_the_smallest_fleet_on_any_executor():
    setup, fleets = set_up(busy_hour(40)), [Fleet(1), Fleet(4), Fleet(6, seats=4, chargers=0)]
    with ThreadPoolExecutor(1) as threads, all_cores() as processes:
        by_threads, by_processes = (sweep(setup, fleets, 2, executor) for executor in (threads, processes))
    target = Target(90, 12)
    assert [one.percents(target) for one in by_threads] == [one.percents(target) for one in by_processes]
    assert len(set(by_threads[0].percents(target))) == 2
    assert smallest_fleet(by_threads, target).fleet == Fleet(4) and smallest_fleet(by_threads, Target(100, 1)) is None


def test_a_stopped_sweep_keeps_the_fleets_that_are_finished():
    seen = []
    with ThreadPoolExecutor(1) as threads:
        fleets = [Fleet(size) for size in range(1, 60)]
        services = sweep(set_up(busy_hour()), fleets, 1, threads, lambda done, _: seen.append(done), lambda: bool(seen))
    assert 0 < len(services) == seen[-1] < len(fleets)


def test_a_watched_file_gives_the_rows_of_today_and_of_the_coming_night(tmp_path):
    started = datetime(2026, 12, 21, 23, 50).astimezone()
    live, path = LiveShift(starting_now(busy_hour(), started), started), tmp_path / "bookings.csv"
    times = ["2026-12-20 23:55", "2026-12-21 23:55", "2026-12-22 00:10", "2026-12-22 18:00", "0:20"]
    path.write_text("id,stop,time\n" + "".join(f"B{n},S1,{time}\n" for n, time in enumerate(times)))
    requests, faults = live.read_bookings(path, started)
    assert not faults and {request.id: clock(request.time_s) for request in live.stamped(requests, started)} == {
        "B1": "23:55",
        "B2": "24:10",
        "B4": "24:20",
    }
    live.book(live.stamped(requests, started))
    path.write_text("id,stop\nB1,S2\nB2,S1\n")
    assert live.read_bookings(path, started) == (
        [],
        [f"{path}: “B1” is booked already, with another place or party. A booking cannot be changed."],
    )


def test_a_vehicle_that_can_never_drive_is_no_pattern_for_a_sweep():
    scenario = edits.update(busy_hour(), {Ref("vehicle", "V1"): {"range_km": 1}})
    with ThreadPoolExecutor(1) as threads:
        assert sweep(set_up(scenario), [Fleet(1)], 1, threads)[0].refused_share < 0.5
