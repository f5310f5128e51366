from dataclasses import replace

import pytest

from solver import Charger, Policy, Request, simulate
from solver._dispatch import Dispatcher
from tests.solver.shifts import broken_limits, line_shift, random_shift, rides, van


def checked(problem, policy):
    shift = simulate(problem, policy)
    assert not broken_limits(problem, shift.evaluation)
    assert [answer.request for answer in shift.answers] == list(range(len(problem.requests)))
    for request, answer in zip(problem.requests, shift.answers, strict=True):
        ride, window_s = rides(shift.evaluation).get(answer.request), answer.pickup_window_s
        assert answer.answered_s <= max(request.booked_s, problem.start_s) + (policy.period_s or 0)
        assert (ride is None) == (window_s is None)
        if ride and request.boarded_s is None:
            assert max(window_s[0], answer.answered_s) <= ride[0] <= window_s[1]
            assert policy.promise_s is None or window_s[1] - window_s[0] <= policy.promise_s
    return shift


def on_the_line(requests, vehicles=None, rules=None, **policy):
    problem = line_shift(requests, vehicles, **{"max_travel_s": 3000} | (rules or {}))
    return checked(problem, Policy(**{"period_s": 60, "promise_s": 600} | policy))


def call(location, time_s, **fields):
    return Request(**{"location": location, "booked_s": time_s, "requested_s": time_s} | fields)


@pytest.mark.parametrize("seed", range(60))
def test_limits_and_promises_hold_through_a_random_shift(seed):
    checked(*random_shift(seed))


def before(shift, time_s):
    visits = [(number, visit) for number, own in enumerate(shift.evaluation.itineraries) for visit in own]
    return (
        [(number, visit.leave_s) for number, visit in visits if visit.distance_m and visit.leave_s < time_s],
        {(index, s) for index, ride in rides(shift.evaluation).items() for s in ride if s < time_s},
        [answer for answer in shift.answers if answer.answered_s < time_s],
    )


def in_order_of_booking(seed):
    """Without held trips and riders aboard, which are known from the start."""
    problem, policy = random_shift(seed)
    requests = sorted((r for r in problem.requests if r.boarded_s is None), key=lambda request: request.booked_s)
    return replace(problem, requests=requests, vehicles=[replace(v, held_trips=()) for v in problem.vehicles]), policy


@pytest.mark.parametrize("seed", range(12))
def test_a_booking_changes_nothing_before_it_is_made(seed):
    problem, policy = in_order_of_booking(seed)
    time_s = max(problem.start_s + 1, problem.requests[len(problem.requests) * 2 // 3].booked_s)
    shorter = replace(problem, requests=[request for request in problem.requests if request.booked_s < time_s])
    assert before(simulate(problem, policy), time_s) == before(simulate(shorter, policy), time_s)


@pytest.mark.parametrize("seed", range(12, 20))
def test_bookings_that_arrive_live_give_the_simulated_shift(seed):
    problem, policy = in_order_of_booking(seed)
    known = sum(request.booked_s <= problem.start_s for request in problem.requests)
    live = Dispatcher(replace(problem, requests=problem.requests[:known]), policy)
    while known < len(problem.requests) or live.has_work:
        if known < len(problem.requests) and problem.requests[known].booked_s <= live.next_s:
            known += 1
            live.book(replace(problem, requests=problem.requests[:known]))
        else:
            live.step()
    assert live.shift() == simulate(problem, policy)


def test_a_van_bound_for_the_station_takes_one_more_on_its_way():
    assert rides(on_the_line([call(4, 0), call(2, 50)], [van(location=4)]).evaluation) == {0: (0, 400), 1: (200, 400)}


def test_one_booked_ahead_keeps_its_seat_against_a_larger_party_that_walks_in():
    ahead, walk_in = call(4, 7200, booked_s=0, max_travel_s=500), call(1, 7100, party=4, max_travel_s=500)
    shift = on_the_line([ahead, walk_in])
    assert rides(shift.evaluation) == {0: (7200, 7600)}
    assert (shift.answers[1].answered_s, shift.answers[1].pickup_window_s) == (7100, None)


def test_without_a_period_all_are_known_at_the_start():
    assert rides(on_the_line([call(4, 1000)], period_s=None).evaluation) == {0: (1000, 1400)}


@pytest.mark.parametrize(("idle", "pickup_s"), [("stay", 2300), ("standby", 2100), ("demand", 2000)])
def test_where_an_idle_van_waits(idle, pickup_s):
    day = (call(3, 100), call(3, 1900), call(3, 2200))
    shift = on_the_line([call(4, 0), call(3, 2000)], [van(location=4)], idle=idle, earlier_days=(day,))
    assert rides(shift.evaluation)[1][0] == pickup_s


def test_an_idle_van_charges_for_bookings_that_are_expected_but_not_yet_made():
    day, rules = [call(4, 3000, max_travel_s=900)], {"chargers": [Charger(location=0, plugs=1, m_per_s=10)]}
    fleet = [van(range_m=2000, battery_m=20_000)]
    assert on_the_line(day, fleet, rules).evaluation.unserved == (0,)
    assert on_the_line(day, fleet, rules, earlier_days=((*day, call(4, 4000)),)).evaluation.unserved == ()


def test_progress_rises_to_the_whole_and_may_cancel():
    problem, policy = random_shift(0)
    shares = []
    simulate(problem, policy, on_progress=shares.append)
    assert shares == sorted(shares)
    assert shares[-1] == 1
    with pytest.raises(ZeroDivisionError):
        simulate(problem, policy, on_progress=lambda _: 1 / 0)


@pytest.mark.parametrize("fields", [{"period_s": 0}, {"promise_s": -1}, {"idle": "home"}, {"charge_to": 0.1}])
def test_a_bad_policy_names_its_field(fields):
    with pytest.raises(ValueError, match=next(iter(fields))):
        Policy(**fields)


def test_a_shift_without_vehicles_refuses_everyone():
    rules = {"chargers": [Charger(location=0, plugs=1, m_per_s=10)]}
    assert on_the_line([call(1, 0), call(2, 500), call(2, 600)], [], rules).evaluation.unserved == (0, 1, 2)


def test_a_promise_begins_on_the_minute_but_not_before_a_time_that_was_asked_for():
    assert on_the_line([call(0, 3610, booked_s=3610, destination=1)]).answers[0].pickup_window_s == (3600, 4200)
    assert on_the_line([call(1, 3610, booked_s=0)]).answers[0].pickup_window_s == (3610, 4210)
