"""The bound and the exact method against brute force."""

from contextlib import closing
from dataclasses import replace

import pytest
from hypothesis import assume, example, given, settings
from hypothesis import strategies as st

from solver import Request, evaluate, solve
from solver._hga.trip.encoding import Encoding
from solver._hga.trip.operators import Operators
from solver._hga.trip.start import scatter
from solver._model.plan import check_plan
from solver._proof.driving import has_roads
from solver._proof.prover import Prover
from solver._proof.reach import least_travel, least_unserved, reach_of
from tests.solver.brute_force import best_plans, brute_force, is_drivable, rank
from tests.solver.problems import crowded_problem, line_problem, random_problem, town_problem

seeds = st.integers(0, 2**32)
makers = st.sampled_from([random_problem, random_problem, crowded_problem])
PATIENCE_S = 60  # only a test that is about to fail waits for it


def least_total(plans, like):
    """Among the plans for which a bound next to the plan `like` must hold."""
    broken, unserved, _ = rank(like)
    return min(p.total_travel_s for p in plans if is_drivable(p) and rank(p)[0] <= broken and rank(p)[1] == unserved)


def proved_from_a_random_plan(encoding, seed):
    """Beside a search that has the best plan at once, a bound that is too high would go unnoticed."""
    poor = Operators(encoding.instance, encoding.route_length, seed).apply(scatter, encoding.blank_genes())
    assume(has_roads(encoding.instance, poor.genes))
    with closing(Prover(encoding, lambda: poor)) as prover:
        prover.start()
        prover._thread.join(PATIENCE_S)
    return poor, prover


@settings(max_examples=400)
@given(makers, seeds)
@example(random_problem, 1991)  # its duals lie far outside the first box
def test_the_proof_alone_reaches_the_best_plan_from_a_random_one(make, seed):
    problem = make(seed)
    encoding, plans = Encoding(problem), best_plans(problem)
    assume(encoding.has_choices and is_drivable(min(plans, key=rank)))
    poor, prover = proved_from_a_random_plan(encoding, seed)
    first = evaluate(problem, encoding.decode(poor.genes))
    found = prover.best or poor
    assert rank(evaluate(problem, encoding.decode(found.genes))) == min(map(rank, plans))
    assert prover.is_optimal(found.score)
    assert prover.gap_s(found) == 0
    assert first.total_travel_s - prover.gap_s(poor) <= least_total(plans, first)


@settings(max_examples=200)
@given(makers, seeds)
def test_the_simple_bounds_hold_for_every_number_of_passengers(make, seed):
    problem = make(seed)
    encoding = Encoding(problem)
    assume(encoding.has_choices and not encoding._held)
    reach = reach_of(encoding.instance, lambda: None)
    for plan in filter(is_drivable, best_plans(problem)):
        assert least_unserved(encoding.instance, reach, within_seats=not plan.violations) <= plan.unserved_passengers
        assert least_travel(encoding.instance, reach, plan.unserved_passengers) <= plan.total_travel_s


@settings(max_examples=200)
@given(makers, seeds)
def test_exact_equals_brute_force(make, seed):
    problem = make(seed)
    best = brute_force(problem)
    assume(is_drivable(best))
    result = solve(problem, method="exact", seconds=PATIENCE_S, seed=seed)
    assert rank(result.evaluation) == rank(best)
    assert result.optimal
    assert result.lower_bound_s == best.total_travel_s


@settings(max_examples=200)
@given(makers, seeds, st.sampled_from(["hga", "paper"]), st.integers(0, 40))
def test_no_report_of_a_run_that_is_cut_short_claims_too_much(make, seed, method, iterations):
    problem = make(seed)
    plans, reports = best_plans(problem), []
    reports.append(solve(problem, method=method, iterations=iterations, seed=seed, on_progress=reports.append))
    for report in reports:
        if is_drivable(report.evaluation) and report.lower_bound_s is not None:
            assert report.lower_bound_s <= least_total(plans, report.evaluation)
            assert not report.optimal or rank(report.evaluation) == min(map(rank, plans))


@settings(max_examples=4)
@given(seeds)
def test_a_proof_from_a_random_plan_agrees_with_a_long_search_on_a_town(seed):
    problem = town_problem(seed, vehicles=5, requests=36, stops=14)
    _, prover = proved_from_a_random_plan(Encoding(problem), seed)
    assert prover.is_optimal(rank(solve(problem, iterations=300, prove=False).evaluation))


@settings(max_examples=60)
@given(seeds)
def test_a_hint_uses_no_request_twice_and_moves_no_pin(seed):
    problem = crowded_problem(seed, requests=10)
    encoding = Encoding(problem)
    _, prover = proved_from_a_random_plan(encoding, seed)
    hint = prover.take_hint()
    assume(hint is not None)
    assert prover.take_hint() is None
    plan = encoding.decode(hint)
    check_plan(problem, plan)
    assert all(problem.requests[r].vehicle in (None, v) for v, route in enumerate(plan.routes) for r in route)


@pytest.mark.parametrize("method", ["hga", "exact"])
def test_a_solve_ends_when_bound_and_plan_meet(method):
    result = solve(town_problem(1, vehicles=4, requests=20), seconds=PATIENCE_S, method=method)
    assert result.optimal
    assert result.lower_bound_s == result.evaluation.total_travel_s


def test_exact_that_is_stopped_says_what_gap_is_left():
    result = solve(town_problem(1, vehicles=45, requests=340, stops=80), method="exact", stop=lambda: True)
    assert not result.optimal
    assert 0 < result.lower_bound_s < result.evaluation.total_travel_s


def test_a_held_route_counts_in_the_bound_as_it_is():
    problem = line_problem(requests=(Request(location=1), Request(location=3), Request(location=1)))
    detour = replace(problem, vehicles=(replace(problem.vehicles[0], held_route=(0, 1)), problem.vehicles[1]))
    assert solve(detour, seconds=PATIENCE_S).lower_bound_s == 2 * 800 + 100


def test_without_proving_nothing_is_claimed():
    result = solve(line_problem(), iterations=5, prove=False)
    assert (result.lower_bound_s, result.optimal) == (None, False)
    with pytest.raises(ValueError, match="cannot do without proving"):
        solve(line_problem(), method="exact", prove=False)
