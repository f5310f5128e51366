import pytest

from solver import Charger, Plan, Request, Visit, evaluate, solve
from solver._whatif import Cause, Reason, explain_unserved, explain_vehicles
from solver._whatif.moves import Move, with_pins
from tests.solver.problems import line_problem, random_problem
from tests.solver.shifts import line_shift, random_shift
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


def test_what_each_vehicle_is_doing_is_named_with_its_times():
    requests = [Request(location=3, requested_s=1000, max_travel_s=400), Request(location=2, party=4)]
    fleet = [van(), van(), van(breaks_s=((600, 2000),)), van(available_s=3000), van(location=3)]
    problem = line_shift(requests, fleet, chargers=(Charger(location=0, plugs=1, m_per_s=1),))
    riding = [Visit(2, 1000, pickups=(1,)), Visit(0, 1200, dropoffs=(1,))]
    plan = Plan.of([riding, [Visit(0, 500, charge_until_s=1500)], [], [], []])
    reasons = explain_vehicles(problem, plan, evaluate(problem, plan), 0)
    assert [(one.cause, one.span_s, one.riders) for one in reasons[:3]] == [
        (Cause.FULL, (1000, 1200), (1,)),
        (Cause.CHARGING, (500, 1500), ()),
        (Cause.ON_BREAK, (600, 2000), ()),
    ]
    assert [one.cause for one in reasons[3:]] == [Cause.OFF_DUTY, Cause.LEFT_OUT]


def test_a_vehicle_that_is_said_to_be_free_can_take_the_request():
    said = []
    for seed in range(100):
        problem = random_shift(seed, most_requests=12)[0]
        plan = solve(problem, iterations=0, threads=1).plan
        for index in [index for route in plan.routes for index in route][:3]:
            without = Move(problem, plan, [index]).plan_with(None)
            if not (evaluation := evaluate(problem, without)).violations:
                reasons = explain_vehicles(problem, without, evaluation, index)
                free = [one.vehicle for one in reasons if one.cause == Cause.LEFT_OUT]
                said += (Move(problem, without, [index]).best_option(vehicle).violations for vehicle in free)
    assert len(said) > 100 and not any(said)
