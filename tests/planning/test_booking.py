"""What a caller is promised against a plan."""

from dataclasses import replace

import numpy as np
import pytest

import solver
from fmt_desktop._paths import WHOLE_DAY, resource
from fmt_desktop._planning.booking import footing_for, reply_to
from fmt_desktop._planning.earlier_plan import plan_from
from fmt_desktop._planning.ground import prepare, with_one_trip
from fmt_desktop._scenario import edits, file
from fmt_desktop._scenario.requests import Request
from fmt_desktop._scenario.trains import parse_trains
from fmt_desktop._scenario.values import Ref
from fmt_desktop._units import clock
from fmt_desktop._units import parse_clock as at_time
from tests.towns import at, sketch, solved, stop, vehicle


def village(*requests, seats=2, **rules):
    """One van at the station, five minutes from either stop."""
    stops, van = [stop("E", 3000), stop("W", -3000)], vehicle("V1", 0, seats=seats, range_km=500)
    scenario = sketch(stops, [van], requests, **{"one_trip": False, "max_travel_min": 10} | rules)
    return scenario.changed(chargers=(), shift=scenario.shift.changed(unload_s=0))


def ready(name, place, time, **fields):
    return Request(id=name, stop=place, time_s=at_time(time), **fields)


def window(offer):
    return "-".join(map(clock, offer.request.promise_s))


def test_a_free_van_gives_a_window_and_a_plan_that_keeps_it():
    ground, plan = solved(village(ready("R1", "E", "7:10"), max_travel_min=30))
    offer = reply_to(ready("R2", "W", "7:52"), ground, plan).offer
    assert (window(offer), offer.vehicle, clock(offer.dropoff_s), offer.moved) == ("07:52-08:02", "V1", "07:57", 0)
    booked = offer.booked().outcome
    assert booked.scenario.requests[-1] == offer.request and not booked.report.violations
    assert booked.passengers["R1"] == plan.passengers["R1"] and clock(booked.passengers["R2"].pickup_s) == "07:52"


def test_a_busy_van_gives_the_nearest_times_and_each_can_be_booked():
    ground, plan = solved(village(ready("R1", "E", "8:00")))
    reply = reply_to(ready("R2", "W", "8:00"), ground, plan)
    assert reply.offer is None and reply.reason and not reply.needs_many_trips and reply.second_try() is None
    assert [clock(offer.request.time_s) for offer in (reply.earlier, reply.later)] == ["07:55", "08:10"]
    for offer in (reply.earlier, reply.later):
        assert not offer.booked().outcome.figures.refused and reply_to(offer.request, ground, plan).offer


def test_other_trains_are_those_that_go_the_same_way():
    scenario = village(max_travel_min=6)
    trains = parse_trains("7:42 to Buchs, 7:50 to Chur, 8:12 to Buchs, 8:30 to Chur, 8:42 to Buchs")
    scenario = scenario.changed(
        station=scenario.station.changed(trains=trains), requests=[Request(id="R1", stop="E", to_train="T3")]
    )
    reply = reply_to(Request(id="R2", stop="W", to_train="T3"), *solved(scenario))
    assert (reply.offer, reply.earlier.request.to_train, reply.later.request.to_train) == (None, "T1", "T5")


def test_a_promise_outweighs_a_larger_party_in_a_later_solve_and_lapses_with_its_time():
    ground, plan = footing_for(village())
    booked = reply_to(ready("R1", "E", "8:00"), ground, plan).offer.booked().outcome.scenario
    scenario = edits.add(booked, "request", ready("R2", "W", "8:00", party=2))
    assert solved(scenario)[1].report.routes == {"V1": ("R1",)}
    assert edits.update(scenario, {Ref("request", "R1"): {"party": 2}}).requests[0].promise_s
    moved = edits.update(scenario, {Ref("request", "R1"): {"time_s": at_time("8:01")}})
    assert moved.requests[0].promise_s is None and solved(moved)[1].report.routes == {"V1": ("R2",)}


def test_one_other_changes_vehicle_to_make_room_unless_the_plan_is_by_hand():
    scenario = edits.add(village(ready("R1", "E", "8:00"), seats=4), "vehicle", vehicle("V2", 0, seats=1))
    ground = prepare(scenario)
    visits = solver.Visit(ground.named.problem.requests[0].location, at_time("8:00"), (0,))
    plan = ground.outcome_of(solver.Plan.of([[visits, solver.Visit(0, None, (), (0,))], []]))
    party = ready("R2", "W", "8:00", party=4)
    offer = reply_to(party, ground, plan).offer
    assert offer.moved == 1 and offer.booked().outcome.report.routes == {"V1": ("R2",), "V2": ("R1",)}
    reply = reply_to(party, ground, replace(plan, by_hand=True))
    assert reply.offer is None and "by hand" in reply.reason and reply.later.booked().outcome.by_hand


def test_times_that_were_set_by_hand_stay_and_a_broken_route_is_left_alone():
    scenario = village(ready("R1", "E", "7:10"), ready("R2", "E", "9:00", party=2), seats=1, max_travel_min=30)
    ground = prepare(edits.add(scenario, "vehicle", vehicle("V2", 0, seats=1, range_km=500)))
    east = ground.named.problem.requests[0].location

    def trip(index, time):
        return [solver.Visit(east, at_time(time), (index,)), solver.Visit(0, None, (), (index,))]

    plan = ground.outcome_of(solver.Plan.of([trip(1, "9:00"), trip(0, "7:21")]), by_hand=True)
    booked = reply_to(ready("R3", "W", "8:00"), ground, plan).offer.booked().outcome
    assert booked.report.routes == {"V1": ("R2",), "V2": ("R1", "R3")}
    assert clock(booked.passengers["R1"].pickup_s) == "07:21" and booked.report.violations == plan.report.violations


def test_the_rule_of_one_trip_is_named_only_where_it_is_the_cause():
    ground, plan = solved(village(ready("R1", "E", "7:10"), one_trip=True, max_travel_min=20))
    reply = reply_to(ready("R2", "W", "7:52"), ground, plan)
    assert reply.needs_many_trips and "one trip" in reply.reason
    assert reply_to(ready("R2", "W", "7:52"), *solved(with_one_trip(ground.scenario, False))).offer
    assert reply_to(Request(id="R2", stop="E", arrive_by_s=at_time("8:00")), ground, plan).needs_many_trips
    assert not reply_to(ready("R2", "E", "7:10", party=3), ground, plan).needs_many_trips
    offer = reply_to(ready("R2", "E", "7:12"), ground, plan).offer
    assert window(offer) == "07:12-07:22" and not offer.booked().outcome.report.violations


def test_a_request_of_the_plan_keeps_its_pickup_with_a_new_name_and_is_lifted_out_for_a_new_time():
    ground, plan = solved(village(first := ready("R1", "E", "8:00")))
    renamed = reply_to(first.changed(name="Ada"), ground, plan).offer.booked().outcome
    assert renamed.report is plan.report and renamed.scenario.requests[0].name == "Ada"
    moved = reply_to(Request(id="R1", **at(0, 600), time_s=at_time("8:03")), ground, plan).offer.booked().outcome
    assert [(clock(row.pickup_s), row.ride_s) for row in moved.report.passengers] == [("08:03", 60)]


def test_a_closed_stop_has_no_other_times():
    scenario = edits.update(village(), {Ref("stop", "E"): {"closed": True}})
    reply = reply_to(ready("R1", "E", "8:00"), *footing_for(scenario))
    assert (reply.reason, reply.earlier, reply.later) == ("Stop E is closed.", None, None)


@pytest.mark.parametrize("by_hand", [False, True])
def test_bookings_into_a_full_day_drop_nobody_and_keep_every_promise(by_hand):
    scenario, saved, _ = file.load(resource(WHOLE_DAY))
    ground, random = prepare(scenario), np.random.default_rng(3)
    plan = ground.outcome_of(plan_from(ground.named, saved), by_hand=by_hand)
    for number in range(6):
        time = {("time_s", "arrive_by_s")[number % 2]: 60 * int(random.integers(7 * 60, 8 * 60))}
        request = Request(id=f"N{number}", stop=scenario.stops[3 * number].id, party=1 + number, **time)
        reply, before = reply_to(request, ground, plan), plan
        offer = reply.offer or reply.later
        ground, plan = offer.booked()
        changed = [row for row in before.report.passengers if plan.passengers[row.request].vehicle != row.vehicle]
        assert plan.figures.refused <= before.figures.refused and not plan.report.violations
        assert len(changed) == offer.moved and not (by_hand and changed)
        assert 0 <= np.diff(offer.request.promise_s)[0] <= 600


def test_the_second_try_finds_room_that_takes_many_moves_and_drops_nobody():
    scenario, saved, _ = file.load(resource(WHOLE_DAY))
    ground = prepare(scenario)
    plan = ground.outcome_of_saved(saved)
    parties = (ready("N", stop.id, time, party=8) for time in ("7:40", "8:10", "17:30") for stop in scenario.stops)
    replies = (reply_to(party, ground, plan) for party in parties)
    offer = next(filter(None, (reply.second_try() for reply in replies if reply.second_try)))
    booked = offer.booked().outcome
    assert offer.moved > 1 and booked.figures.refused <= plan.figures.refused and not booked.report.violations
