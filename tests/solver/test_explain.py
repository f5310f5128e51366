import pytest

from solver import Plan, Request, evaluate
from solver._whatif import Cause, Reason, explain_unserved
from solver._whatif.moves import Move, with_pins
from tests.solver.problems import line_problem, random_problem
from tests.solver.test_evaluate import van, without_road


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"vehicles": ()}, Reason(Cause.NO_VEHICLE)),
        ({"duration_s": without_road(3, 0)}, Reason(Cause.NO_ROAD_TO_STATION)),
        ({"requests": (Request(location=3, party=6),)}, Reason(Cause.PARTY_TOO_LARGE, 0, 2)),
        ({"vehicles": (van(),), "duration_s": without_road(4, 3)}, Reason(Cause.NO_ROAD_FROM_VEHICLES, 0, 1)),
        ({"vehicles": (van(range_m=1000), van(range_m=3000))}, Reason(Cause.OUT_OF_RANGE, 1, 1000)),
        ({"max_travel_s": 350}, Reason(Cause.OVER_TRAVEL_LIMIT, 0, 50)),
        ({"vehicles": (van(done_by_s=300),)}, Reason(Cause.AFTER_DONE_BY, 0, 100)),
        ({}, Reason(Cause.LEFT_OUT, 0)),
    ],
)
def test_the_reason_for_leaving_a_request(changes, reason):
    problem = line_problem(**changes)
    plan = Plan(((),) * len(problem.vehicles))
    assert explain_unserved(problem, plan, evaluate(problem, plan))[0] == reason


@pytest.mark.parametrize(("limit_s", "cause"), [(600, Cause.FULL), (None, Cause.ONE_TRIP)])
def test_a_full_vehicle_is_to_blame_unless_it_has_time_for_a_second_trip(limit_s, cause):
    problem, plan = line_problem(vehicles=(van(seats=3, range_m=20_000),), max_travel_s=limit_s), Plan(((1, 2, 3),))
    assert explain_unserved(problem, plan, evaluate(problem, plan))[0].vehicles == (Reason(cause, 0),)


@pytest.mark.parametrize("seed", range(60))
def test_a_move_is_priced_as_the_evaluator_prices_the_whole_plan(seed):
    problem = random_problem(seed, most_requests=8)
    waiting = [index for index, request in enumerate(problem.requests) if request.boarded_s is None]
    count = len(problem.vehicles)
    plan = Plan(tuple(tuple(waiting[vehicle :: count + 1]) for vehicle in range(count)))
    before, move = evaluate(problem, plan), Move(problem, plan, waiting[-2:])
    assert evaluate(problem, move.plan_with(None)).total_travel_s == before.total_travel_s + move.lifting_s
    for vehicle in range(count):
        option = move.best_option(vehicle)
        after = evaluate(problem, move.plan_with(option))
        assert after.total_travel_s == before.total_travel_s + option.change_s
        assert option.violations == tuple(v for v in after.violations if v.vehicle == vehicle and v.kind != "pin")


def test_keeping_assignments_pins_the_carried_and_leaves_other_pins_alone():
    problem = line_problem(requests=(Request(location=3), Request(location=2, vehicle=1), Request(location=1)))
    assert [request.vehicle for request in with_pins(problem, Plan(((0, 1), ()))).requests] == [0, 1, None]
