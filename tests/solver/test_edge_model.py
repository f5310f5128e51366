from dataclasses import replace

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from solver import Request, evaluate, solve
from solver._edge_model import solve_edge_model
from tests.solver.brute_force import brute_force, is_drivable, rank
from tests.solver.problems import line_problem, random_problem, town_problem


@settings(max_examples=200)
@given(st.integers(0, 2**32))
def test_it_agrees_with_exact_on_every_field(seed):
    problem = random_problem(seed)
    assume(is_drivable(brute_force(problem)))
    exact, edges = solve(problem, method="exact", seconds=60), solve_edge_model(problem, 60)
    assert edges.finished
    assert (edges.plan is None) == bool(exact.evaluation.violations)
    assert edges.plan is None or rank(evaluate(problem, edges.plan)) == rank(exact.evaluation)


@pytest.mark.parametrize("seed", range(3))
def test_it_agrees_with_exact_on_the_smallest_size_of_the_paper(seed):
    problem = town_problem(seed, vehicles=4, requests=5, stops=5)
    plan, _ = solve_edge_model(problem, 60)
    assert evaluate(problem, plan).total_travel_s == solve(problem, method="exact", seconds=60).lower_bound_s


def test_it_has_no_plan_where_a_pin_breaks_a_limit():
    problem = line_problem(requests=(Request(location=4, vehicle=1),))
    assert solve_edge_model(problem, 60).plan.routes == ((), (0,))
    assert solve_edge_model(replace(problem, max_travel_s=699), 60) == (None, True)


def test_it_says_when_its_time_ran_out():
    assert not solve_edge_model(town_problem(1, vehicles=5, requests=25), 0).finished
