"""Edits of a shift by hand, against the evaluator."""

from dataclasses import replace
from random import Random

import pytest

from solver import Charger, Plan, Request, Visit, evaluate, solve
from solver._whatif import Move, Pauses, with_pins
from tests.solver.shifts import line_shift, random_shift, rides, van


def assert_priced_right(problem, before, option, plan):
    after = evaluate(problem, plan)
    if option.has_road:
        assert after.total_travel_s - before.total_travel_s == option.change_s
        assert after.cost - before.cost == pytest.approx(option.change_cost, abs=1)
    own = [v for v in after.violations if v.vehicle == option.vehicle and v.kind not in ("pin", "plugs")]
    assert [v for v in option.violations if v.kind != "plugs"] == own
    assert "too_soon" not in {violation.kind for violation in own}
    return after


@pytest.mark.parametrize("seed", range(40))
def test_any_edit_of_a_shift_costs_and_breaks_what_it_says(seed):
    problem, random = random_shift(seed, 14)[0], Random(seed)
    result = solve(problem, iterations=1, threads=1)
    plan, before = result.plan, result.evaluation
    waiting = [index for index, request in enumerate(problem.requests) if request.boarded_s is None]
    for requests in (random.sample(waiting, 1), waiting[:3], max(plan.routes, key=len) or waiting):
        move = Move(problem, plan, requests)
        for vehicle in range(len(problem.vehicles)):
            for at_s in (None, random.randrange(4000)):
                option = move.best_option(vehicle, at_s)
                assert set(requests) <= set(move.plan_with(option).routes[vehicle])
                assert_priced_right(problem, before, option, move.plan_with(option))
    pauses, span = Pauses(problem, plan, 0), (start_s := random.randrange(3000), start_s + 600)
    if problem.chargers:
        option = pauses.with_charge(None, span)
        assert_priced_right(problem, before, option, pauses.plan_with(option))
    option = pauses.with_breaks([span])
    resting = replace(problem, vehicles=[replace(problem.vehicles[0], breaks_s=(span,)), *problem.vehicles[1:]])
    assert_priced_right(resting, before, option, pauses.plan_with(option))


def test_one_who_is_taken_out_of_a_sound_plan_nearly_always_finds_a_sound_way_back():
    found = []
    for seed in range(25):
        problem = random_shift(seed, 14)[0]
        plan = solve(problem, iterations=1, threads=1).plan
        for vehicle, route in enumerate(plan.routes):
            for index in route[1:] if not problem.vehicles[vehicle].held_trips else ():
                without = Move(problem, plan, [index]).plan_with(None)
                if not [v for v in evaluate(problem, without).violations if v.kind != "pin"]:
                    found.append(not Move(problem, without, [index]).best_option(vehicle).violations)
    assert len(found) > 40 and sum(found) >= 0.97 * len(found)


@pytest.mark.parametrize(("seed", "index", "vehicle"), [(264, 2, 1), (442, 1, 0), (769, 2, 0)])
def test_a_dearer_place_is_found_when_the_cheapest_run_the_battery_down(seed, index, vehicle):
    problem = random_shift(seed, most_requests=12)[0]
    without = Move(problem, solve(problem, iterations=0, threads=1).plan, [index]).plan_with(None)
    assert not Move(problem, without, [index]).best_option(vehicle).violations


def two_trips(*more, **rules):
    """One is ready at 1,000 s, and the other must arrive by 3,000 s."""
    requests = [Request(location=2, requested_s=1000), Request(location=2, arrive_by_s=3000), *more]
    problem = line_shift(requests, **rules)
    drive_s = problem.dwell_s + problem.duration_s.item(2, 0)
    times = [(1000, 1000 + drive_s), (3000 - drive_s, 3000)]
    visits = [v for n, (on, off) in enumerate(times) for v in (Visit(2, on, (n,)), Visit(0, off, (), (n,)))]
    return problem, Plan.of([visits, *[[]] * (len(problem.vehicles) - 1)]), dict(enumerate(times))


def test_a_new_trip_leaves_the_others_their_times():
    problem, plan, times = two_trips(Request(location=1, requested_s=1800))
    move = Move(problem, plan, [2])
    after = rides(evaluate(problem, move.plan_with(move.best_option(0))))
    assert after == times | {2: (1800, 1800 + problem.duration_s.item(1, 0))}


def test_one_who_must_arrive_by_a_time_is_fetched_earlier_for_another_who_joins():
    problem, plan, times = two_trips(Request(location=1, arrive_by_s=3000), dwell_s=40, km_price=1000)
    move = Move(problem, plan, [2])
    option = move.best_option(0)
    after = rides(evaluate(problem, move.plan_with(option)))
    assert not option.violations and after[1] == (times[1][0] - 40, 3000) and after[2][1] == 3000


def test_a_pickup_is_put_at_the_time_asked_for_but_not_before_they_are_ready():
    problem, plan, times = two_trips()
    move = Move(problem, plan, [0])
    assert move.best_option(0, 1500).change_s == 500 and move.best_option(0, 100).change_s == 0
    assert [v.kind for v in Move(problem, plan, [1]).best_option(0, times[1][0] + 90).violations] == ["window"]


def test_a_trip_waits_for_a_charge_and_for_a_break_and_a_taken_plug_is_named():
    fleet = [van(range_m=50_000, battery_m=90_000)] * 2
    problem, plan, _ = two_trips(vehicles=fleet, chargers=[Charger(location=0, plugs=1, m_per_s=10)])
    pauses, delay_s = Pauses(problem, plan, 0), 100 + problem.duration_s.item(0, 2)
    charged = pauses.with_charge(None, (200, 1100))
    assert (charged.change_s, charged.violations, charged.times[0].charged_m) == (delay_s, (), 9000)
    assert pauses.with_breaks([(200, 1100)]).change_s == delay_s
    queued = Pauses(problem, pauses.plan_with(charged), 1).with_charge(None, (100, 500))
    assert [violation.kind for violation in queued.violations] == ["plugs"]
    again = Pauses(problem, pauses.plan_with(charged), 0).with_charge((200, 1100), None)
    assert all(visit.charge_until_s is None for visit in again.visits)


def test_keeping_assignments_in_a_shift_leaves_a_held_trip_to_its_hold():
    problem, plan, _ = two_trips(vehicles=[van(held_route=(0,))])
    assert [request.vehicle for request in with_pins(problem, plan).requests] == [None, 0]


def test_a_held_trip_that_needs_the_break_to_be_taken_at_its_pickup_is_kept():
    problem = line_shift(
        [Request(location=3, requested_s=2000, pickup_window_s=(2000, 2010))],
        [van(breaks_s=((1000, 2000),), held_trips=((0,),))],
    )
    evaluation = solve(problem, iterations=1, threads=1).evaluation
    assert rides(evaluation)[0][0] == 2000 and not evaluation.violations
