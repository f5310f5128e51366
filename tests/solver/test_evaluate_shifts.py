from dataclasses import replace

import pytest

from solver import Charger, Plan, Request, Visit, evaluate
from solver._whatif import Cause, Reason, explain_unserved
from tests.solver.shifts import line_shift, rides, van

TO_TRAIN = Request(location=2, party=2, arrive_by_s=1000)
HOME = Request(location=0, destination=3, requested_s=1100)
RULES = {"dwell_s": 30, "board_s": 5, "km_price": 10, "chargers": [Charger(location=0, plugs=1, m_per_s=10)]}
DAY = [Visit(0, 0, charge_until_s=300), Visit(2, 700, (0,)), Visit(0, None, (), (0,)), Visit(0, None, (1,))]
DAY += [Visit(3, dropoffs=(1,))]


def day_with(vehicle=None, first=None, second=None, visits=DAY, **rules):
    requests = [replace(TO_TRAIN, **first or {}), replace(HOME, **second or {})]
    fleet = [van(**{"range_m": 5000, "battery_m": 9000} | (vehicle or {}))]
    return evaluate(line_shift(requests, fleet, **RULES | rules), Plan.of([visits]))


def test_the_times_ranges_and_cost_of_a_day_in_both_directions():
    evaluation = day_with()
    assert evaluation.violations == ()
    assert rides(evaluation) == {0: (700, 940), 1: (1100, 1435)}
    assert evaluation.cost == 2 * (1000 - 700) + (1435 - 1100) + 10 * 7
    assert [(v.leave_s, v.range_m, v.load) for v in evaluation.itineraries[0]] == [
        (0, 5000, 0),
        (500, 6000, 2),
        (740, 4000, 0),
        (1100, 4000, 1),
        (1135, 1000, 0),
    ]


@pytest.mark.parametrize(
    ("changes", "broken"),
    [
        ({"vehicle": {"seats": 1}}, ("seats", None, 1)),
        ({"first": {"wheelchairs": 1}}, ("wheelchairs", None, 1)),
        ({"reserve_m": 1500}, ("range", None, 500)),
        ({"vehicle": {"battery_m": 6000}}, ("range", None, 1000)),
        ({"vehicle": {"done_by_s": 1400}}, ("done_by", None, 40)),
        ({"vehicle": {"end_location": 0}}, ("depot", None, 1)),
        ({"vehicle": {"breaks_s": ((800, 850),)}}, ("break", None, 50)),
        ({"first": {"arrive_by_s": 900}}, ("window", 0, 40)),
        ({"first": {"pickup_window_s": (0, 650)}}, ("window", 0, 50)),
        ({"first": {"max_ride_s": 200}}, ("ride_time", 0, 30)),
        ({"second": {"max_travel_s": 300}}, ("travel_time", 1, 35)),
        ({"visits": [DAY[0], Visit(2, 450, (0,)), *DAY[2:]]}, ("too_soon", None, 50)),
        ({"chargers": [Charger(location=0, plugs=0, m_per_s=10)]}, ("plugs", None, 1)),
        ({"chargers": [], "vehicle": {"range_m": 9000}}, ("charge", None, 1)),
        ({"vehicle": {"held_trips": ((0, 1),)}}, ("pin", None, 0)),
    ],
)
def test_each_broken_limit_is_named_with_its_excess(changes, broken):
    assert [(one.kind, one.request, one.excess) for one in day_with(**changes).violations] == [broken]


def test_a_van_may_charge_in_a_break():
    assert day_with({"breaks_s": ((0, 400),)}).violations == ()


@pytest.mark.parametrize(
    ("visits", "words"),
    [
        ([Visit(1, pickups=(0,))], "does not wait"),
        ([Visit(2, pickups=(0,))], "never set down"),
        ([Visit(0, dropoffs=(0,))], "not aboard"),
        ([Visit(9)], "location"),
    ],
)
def test_a_plan_that_no_vehicle_could_follow_is_an_error(visits, words):
    with pytest.raises(ValueError, match=words):
        day_with(visits=visits)


def test_one_trip_does_not_pass_over_a_field_of_a_shift():
    with pytest.raises(ValueError, match="arrive_by_s belongs to a shift"):
        replace(line_shift([TO_TRAIN]), one_trip=True)


@pytest.mark.parametrize(
    ("request_", "vehicle", "reason"),
    [
        ({"party": 6}, {}, Reason(Cause.PARTY_TOO_LARGE, 0, 2)),
        ({"wheelchairs": 1}, {}, Reason(Cause.NO_WHEELCHAIR_PLACE, 0, 1)),
        ({"max_ride_s": 250}, {}, Reason(Cause.IMPOSSIBLE_TIMES, 0, 50)),
        ({"max_travel_s": 600}, {"available_s": 400}, Reason(Cause.OFF_DUTY, 0, 100)),
        ({}, {"range_m": 5000}, Reason(Cause.OUT_OF_RANGE, 0, 1000)),
        ({"max_travel_s": 550}, {}, Reason(Cause.OVER_TRAVEL_LIMIT, 0, 50)),
        ({}, {"done_by_s": 500}, Reason(Cause.AFTER_DONE_BY, 0, 100)),
        ({}, {"held_trips": ((0,),)}, Reason(Cause.HELD_TRIP, 0)),
        ({}, {}, Reason(Cause.LEFT_OUT, 0)),
    ],
)
def test_the_cause_of_a_refusal(request_, vehicle, reason):
    problem, plan = line_shift([Request(location=3, **request_)], [van(**vehicle)]), Plan.of([[]])
    assert explain_unserved(problem, plan, evaluate(problem, plan)) == {0: reason}
