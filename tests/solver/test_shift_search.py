from dataclasses import replace

import pytest

from solver import NO_ROAD, Charger, Plan, Request, Visit, evaluate, solve
from tests.solver.shift_brute_force import brute_force, rank
from tests.solver.shifts import broken_limits, line_shift, random_shift, rides, van


def planned(requests, vehicles=None, **rules):
    problem = line_shift(requests, vehicles, **rules)
    evaluation = solve(problem, iterations=10).evaluation
    assert not broken_limits(problem, evaluation)
    return evaluation


def charges(evaluation):
    visits = (visit for own in evaluation.itineraries for visit in own if visit.charge_until_s is not None)
    return sorted((visit.free_s, visit.charge_until_s) for visit in visits)


@pytest.mark.parametrize("seed", range(80))
def test_a_small_shift_gets_the_plan_of_brute_force(seed):
    problem, _ = random_shift(seed, most_requests=4, most_vehicles=2, plain=True)
    result = solve(problem, iterations=20)
    assert rank(problem, result.evaluation) == rank(problem, brute_force(problem))
    assert (result.optimal, result.lower_bound_s) == (False, None)


@pytest.mark.parametrize("first", range(0, 400, 100))
def test_random_shifts_break_no_limit(first):
    for seed in range(first, first + 100):
        problem, _ = random_shift(seed)
        result = solve(problem, iterations=6)
        assert not broken_limits(problem, result.evaluation), seed
        assert result.evaluation == evaluate(problem, result.plan)


def test_a_seed_and_iterations_give_the_same_plan_on_any_number_of_threads():
    problem, _ = random_shift(5, most_requests=120)
    assert len(problem.requests) > 40
    plans = [solve(problem, iterations=60, threads=threads).plan for threads in (1, 2, 5)]
    assert plans[0] == plans[1] == plans[2]


@pytest.mark.parametrize("seed", range(12))
def test_a_warm_start_is_not_lost(seed):
    problem, _ = random_shift(seed, most_requests=40, plain=True)
    first = solve(problem, iterations=30)
    again = solve(problem, iterations=0, seed=2, start=first.plan)
    assert rank(problem, again.evaluation) <= rank(problem, first.evaluation)


def test_a_start_that_breaks_limits_is_mended():
    problem = line_shift([Request(location=2, party=3), Request(location=1, party=3)])
    evaluation = solve(problem, iterations=0, start=Plan(((0, 1),))).evaluation
    assert evaluation.violations == evaluation.unserved == ()


def test_stop_ends_a_search_that_has_reported_its_progress():
    problem, _ = random_shift(5, most_requests=120)
    reports = []
    result = solve(problem, seconds=600, on_progress=reports.append, stop=lambda: len(reports) > 2)
    assert len(reports) == 3
    assert not broken_limits(problem, result.evaluation)
    assert result.evaluation.unserved_passengers <= reports[0].evaluation.unserved_passengers


@pytest.mark.parametrize("method", ["paper", "exact"])
def test_only_the_hga_plans_shifts(method):
    with pytest.raises(ValueError, match="not a shift"):
        solve(line_shift([]), method=method)


def test_a_shift_without_vehicles_or_without_requests():
    assert planned([Request(location=1)], []).unserved == (0,)
    assert planned([], [van(end_location=3)]).itineraries == ((),)


def test_one_who_must_arrive_by_a_time_is_fetched_as_late_as_can_be():
    assert rides(planned([Request(location=3, arrive_by_s=5000)])) == {0: (4700, 5000)}


def test_a_van_takes_some_to_a_train_and_others_home_from_it():
    to_train, home = Request(location=3, arrive_by_s=2000), Request(location=0, destination=4, requested_s=2100)
    assert rides(planned([to_train, home])) == {0: (1700, 2000), 1: (2100, 2500)}


def test_a_price_on_driving_makes_riders_share():
    requests, fleet = [Request(location=4), Request(location=4, requested_s=100)], [van(location=4)] * 2
    assert [len(planned(requests, fleet, km_price=price).routes) for price in (0, 100)] == [2, 1]


def test_a_wheelchair_goes_with_the_van_that_has_a_place_for_it():
    evaluation = planned([Request(location=1, wheelchairs=1)], [van(), van(location=4, wheelchair_places=1)])
    assert [trip.vehicle for trip in evaluation.trips] == [1]


def test_a_trip_that_would_run_into_a_break_comes_after_it_and_the_van_waits_at_the_stop():
    assert rides(planned([Request(location=2)], [van(breaks_s=((300, 900),))])) == {0: (900, 1100)}


def test_an_impossible_request_leaves_the_rest_planned():
    table = line_shift([]).duration_s.copy()
    table[4, :4] = NO_ROAD
    impossible = [Request(location=4), Request(location=1, party=5), Request(location=3, max_ride_s=299)]
    assert planned([*impossible, Request(location=2)], duration_s=table).unserved == (0, 1, 2)


def test_pins_and_held_trips_hold_although_another_van_is_nearer():
    requests = [Request(location=1), Request(location=3), Request(location=1, vehicle=1), Request(location=2)]
    evaluation = planned(requests, [van(location=1), van(location=4, held_trips=((0, 1),))])
    assert evaluation.violations == ()
    assert {trip.request: trip.vehicle for trip in evaluation.trips} == {0: 1, 1: 1, 2: 1, 3: 0}
    assert rides(evaluation)[0][0] < rides(evaluation)[1][0]


def test_two_vans_take_turns_at_one_plug_before_they_are_needed():
    fleet = [van(range_m=2000, battery_m=20_000)] * 2
    requests = [Request(location=4, party=4, requested_s=3000, max_travel_s=400)] * 2
    evaluation = planned(requests, fleet, chargers=[Charger(location=0, plugs=1, m_per_s=5)])
    assert rides(evaluation) == {0: (3000, 3400), 1: (3000, 3400)}
    assert all(until_s <= 2600 for _, until_s in charges(evaluation))


def test_a_van_charges_in_its_break_at_a_charger_away_from_the_station():
    fleet = [van(range_m=5000, battery_m=20_000, breaks_s=((500, 1500),))]
    requests = [Request(location=0, destination=4, max_travel_s=400), Request(location=4, max_travel_s=1900)]
    evaluation = planned(requests, fleet, chargers=[Charger(location=4, plugs=1, m_per_s=4)])
    assert rides(evaluation) == {0: (0, 400), 1: (1500, 1900)}


def test_no_charge_is_shorter_than_the_rule():
    rules = {"chargers": [Charger(location=0, plugs=1, m_per_s=10)], "shortest_charge_s": 600}
    evaluation = planned([Request(location=2)], [van(range_m=3900, battery_m=20_000)], **rules)
    assert charges(evaluation) == [(0, 600)]


def test_a_held_trip_that_no_charge_can_save_is_left_out():
    fleet = [van(range_m=5000, held_trips=((0,),))]
    evaluation = planned([Request(location=4)], fleet, chargers=[Charger(location=0, plugs=1, m_per_s=10)])
    assert evaluation.unserved == (0,)


def test_traffic_slows_just_the_part_of_a_drive_that_falls_in_it():
    problem = line_shift([Request(location=4)], [van(location=4)], traffic=((100, 0.5), (500, 1)))
    by_hand = evaluate(problem, Plan.of([[Visit(4, pickups=(0,)), Visit(0, dropoffs=(0,))]]))
    assert rides(by_hand) == {0: (0, 600)}
    assert rides(solve(problem, iterations=1).evaluation)[0][1] == pytest.approx(600, abs=2)
    assert rides(solve(replace(problem, traffic=()), iterations=1).evaluation) == {0: (0, 400)}


def test_no_charge_is_planned_that_the_day_does_without():
    chargers = [Charger(location=place, plugs=2, m_per_s=10) for place in (0, 1)]
    requests = [Request(location=1 + number % 4, requested_s=5000 + 300 * number) for number in range(12)]
    assert charges(planned(requests, [van(battery_m=120_000)] * 2, chargers=chargers)) == []


@pytest.mark.parametrize("first", range(0, 80, 40))
def test_charges_that_a_start_keeps_stay_and_break_no_limit(first):
    kept = 0
    for seed in range(first, first + 40):
        problem = random_shift(seed)[0]
        before = solve(problem, iterations=2)
        start = Plan.of([replace(visit, keeps_charge=True) for visit in own] for own in before.plan.itineraries)
        after = solve(replace(problem, km_price=500), iterations=6, start=start, seed=2).evaluation
        assert not broken_limits(problem, after), seed
        for old, new in zip(before.evaluation.itineraries, after.itineraries, strict=True):
            for charge in (visit for visit in old if visit.charge_until_s):
                kept += 1
                middle_s = (charge.free_s + charge.charge_until_s) // 2
                assert any(
                    v.location == charge.location and v.free_s <= middle_s <= (v.charge_until_s or 0) for v in new
                ), seed
    assert kept


@pytest.mark.parametrize("is_kept", [False, True])
def test_a_charge_that_is_out_of_reach_is_given_up(is_kept):
    problem = line_shift([Request(location=1)], [van(range_m=2500)], chargers=[Charger(location=4, plugs=1, m_per_s=9)])
    start = Plan.of([[Visit(4, 400, charge_until_s=900, keeps_charge=is_kept)]])
    evaluation = solve(problem, iterations=2, start=start).evaluation
    assert not evaluation.violations and not evaluation.unserved and charges(evaluation) == []
