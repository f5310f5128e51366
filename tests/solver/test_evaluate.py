import numpy as np
import pytest

from solver import NO_ROAD, Plan, Request, Vehicle, Violation, evaluate
from tests.solver.problems import line_problem

ALL_ON_FIRST = Plan(((0, 1, 2, 3), ()))


def van(**changes):
    return Vehicle(**{"location": 4, "seats": 4, "range_m": 30_000} | changes)


def without_road(here, there):
    table = line_problem().duration_s.copy()
    table[here, there] = NO_ROAD
    return table


def test_a_route_costs_its_riders_times_its_arrival():
    result = evaluate(line_problem(), Plan(((0, 1, 2), (3,))))
    assert result.total_travel_s == 3 * 400 + 100
    assert [(t.pickup_s, t.ride_s, t.direct_s) for t in result.trips] == [
        (100, 300, 300),
        (100, 300, 300),
        (200, 200, 200),
        (0, 100, 100),
    ]
    assert [(r.stops, r.load, r.distance_m) for r in result.routes] == [(2, 3, 4000), (1, 1, 1000)]
    assert result.violations == result.unserved == ()


def test_dwell_is_spent_once_a_stop_and_boarding_once_a_passenger():
    requests = (Request(location=3, party=2), Request(location=3), Request(location=2))
    result = evaluate(line_problem(requests=requests, dwell_s=30, board_s=5), Plan(((0, 1, 2), ())))
    assert [trip.pickup_s for trip in result.trips] == [100, 110, 245]
    assert result.total_travel_s == 4 * (400 + 2 * 30 + 4 * 5)


def test_an_early_vehicle_waits_and_a_late_one_keeps_people_waiting():
    requests = (Request(location=3, requested_s=-60), Request(location=2, requested_s=900))
    result = evaluate(line_problem(vehicles=(van(available_s=50),), requests=requests), Plan(((0, 1),)))
    assert [(t.wait_s, t.travel_s) for t in result.trips] == [(210, 1160), (0, 200)]


def test_riders_aboard_are_driven_in_without_any_pickup():
    requests = (Request(location=3, party=2, requested_s=-300, vehicle=0, boarded_s=-100),)
    (trip,) = evaluate(line_problem(requests=requests), Plan(((), ()))).trips
    assert (trip.wait_s, trip.ride_s) == (200, 500)


def test_each_broken_limit_says_who_and_by_how_much():
    requests = (*line_problem().requests[:3], Request(location=1, max_travel_s=390))
    problem = line_problem(vehicles=(van(seats=3, range_m=3500, done_by_s=380), van()), requests=requests)
    assert evaluate(problem, ALL_ON_FIRST).violations == (
        Violation(kind="seats", vehicle=0, excess=1),
        Violation(kind="range", vehicle=0, excess=500),
        Violation(kind="done_by", vehicle=0, excess=20),
        Violation(kind="travel_time", vehicle=0, request=3, excess=10),
    )


def test_a_limit_may_be_met_exactly():
    problem = line_problem(vehicles=(van(range_m=4000, done_by_s=400), van()), max_travel_s=400)
    assert evaluate(problem, ALL_ON_FIRST).violations == ()


def test_a_route_with_a_missing_road_carries_nobody():
    result = evaluate(line_problem(duration_s=without_road(3, 2)), ALL_ON_FIRST)
    assert result.violations == (Violation(kind="unreachable", vehicle=0, request=2),)
    assert (result.unserved_passengers, result.total_travel_s) == (4, 0)


def test_a_plan_against_a_pin_is_a_violation():
    problem = line_problem(requests=(Request(location=1, vehicle=1),))
    assert evaluate(problem, Plan(((0,), ()))).violations == (Violation(kind="pin", vehicle=1, request=0),)


@pytest.mark.parametrize("routes", [((0,),), ((0,), (0,)), ((9,), ()), ((-1,), ())])
def test_a_malformed_plan_is_refused(routes):
    with pytest.raises(ValueError, match=r"route|twice"):
        evaluate(line_problem(), Plan(routes))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"station": 5}, "station"),
        ({"requests": (Request(location=7),)}, r"requests\[0\].location"),
        ({"requests": (Request(location=1, vehicle=2),)}, r"requests\[0\].vehicle"),
        ({"vehicles": (van(location=-1),)}, r"vehicles\[0\].location"),
        ({"vehicles": (van(held_route=(0, 0)),)}, "twice"),
        ({"vehicles": (van(held_route=()),), "requests": (Request(location=1, vehicle=0),)}, "held route"),
        ({"duration_s": np.zeros((5, 4), int)}, "square"),
        ({"duration_s": np.full((5, 5), np.nan)}, "whole numbers"),
        ({"distance_m": np.full((5, 5), -2)}, "from 0"),
        ({"distance_m": np.zeros((4, 4), int)}, "same size"),
    ],
)
def test_a_malformed_problem_is_refused(changes, message):
    with pytest.raises(ValueError, match=message):
        line_problem(**changes)
