import threading
from itertools import count, islice
from random import Random

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from solver import Plan, Request, Vehicle, evaluate, solve
from solver._hga.chromosome import Chromosome, Score
from solver._hga.selection import next_generation, select_parents
from solver._hga.thread_pool import ThreadPool
from solver._hga.trip import crossover, mutation, start
from solver._hga.trip.encoding import Encoding
from solver._hga.trip.recipe import HGA, PAPER
from solver._hga.trip.search import TripSearch
from tests.solver.brute_force import brute_force, is_drivable, rank
from tests.solver.problems import crowded_problem, line_problem, random_problem, town_problem

seeds = st.integers(0, 2**32)
both_methods = pytest.mark.parametrize("method", ["hga", "paper"])


def new_search(problem, recipe, seed=1):
    return TripSearch(Encoding(problem), recipe, seed, None, ThreadPool(1))


@settings(max_examples=400)
@given(seeds)
def test_hga_finds_the_best_plan_of_a_tiny_problem(seed):
    problem = random_problem(seed)
    best = brute_force(problem)
    found = solve(problem, iterations=25, seed=seed, prove=False).evaluation
    assert all(violation.kind != "pin" for violation in found.violations)
    assume(is_drivable(best))
    assert rank(found) == rank(best)


@settings(max_examples=150)
@given(seeds)
def test_paper_keeps_pins_and_breaks_no_limit_that_it_could_keep(seed):
    problem = random_problem(seed)
    result = solve(problem, iterations=80, seed=seed, method="paper", prove=False)
    for violation in result.evaluation.violations:
        assert violation.kind != "pin"
        if problem.vehicles[violation.vehicle].held_route is None:
            assert all(problem.requests[r].vehicle is not None for r in result.plan.routes[violation.vehicle])


@settings(max_examples=150)
@given(seeds)
def test_every_operator_scores_its_child_as_the_evaluator_does(seed):
    problem = random_problem(seed, most_requests=25, most_vehicles=6)
    search = new_search(problem, HGA, seed)
    assume(search._encoding.has_choices and not search._encoding._held)
    one, other = (search._apply(start.scatter, search._encoding.blank_genes()) for _ in range(2))
    children = [
        one,
        search._operators.apply(start.local_search_pass, one.genes, 0, 25),
        search._apply(mutation.exchange_mutation, one.genes),
        search._apply(mutation.insertion_mutation, one.genes),
        search._apply(crossover.heuristic_crossover, one.genes, other.genes),
        search._apply(crossover.reinsertion_crossover, one.genes, other.genes),
    ]
    children += [search.best for _ in islice(search.pauses(), 12)]
    for child in children:
        evaluation = evaluate(problem, search._encoding.decode(child.genes))
        assert all(violation.kind != "pin" for violation in evaluation.violations)
        if is_drivable(evaluation):
            assert child.score == rank(evaluation)


@pytest.mark.parametrize(
    "operator",
    [
        mutation.exchange_mutation,
        mutation.insertion_mutation,
        crossover.heuristic_crossover,
        crossover.reinsertion_crossover,
    ],
    ids=lambda operator: operator.__name__,
)
def test_each_operator_alone_improves_random_chromosomes(operator):
    search = new_search(town_problem(1), PAPER)
    first = best = search._apply(start.scatter, search._encoding.blank_genes())
    for _ in range(60):
        mates = [search.best.genes] if "crossover" in operator.__name__ else []
        best = min(best, search._apply(operator, best.genes, *mates), key=lambda member: member.score)
    assert best.score.cost < first.score.cost


def test_the_wheel_favours_costly_parents_and_the_two_best_live_on():
    search = new_search(line_problem(), PAPER)
    good, fair, poor, *children = (Chromosome(None, Score(0, 0, travel)) for travel in (100, 200, 900, 10, 20))
    drawn = select_parents([good, poor], 1000, search._random)
    assert 850 < drawn.count(poor) < 950
    assert next_generation([poor, fair, good], children, 3) == [good, fair, children[0]]


@both_methods
def test_the_seed_and_iterations_of_a_timed_run_repeat_it(method):
    problem = town_problem(2, vehicles=25, requests=150)
    timed = solve(problem, seconds=0.1, iterations=10**6, seed=7, method=method)
    assert solve(problem, iterations=timed.iterations, seed=7, method=method).plan == timed.plan
    assert solve(problem, iterations=timed.iterations, seed=8, method=method).plan != timed.plan


@both_methods
def test_the_plan_depends_on_neither_the_threads_nor_the_bound(method):
    problem = town_problem(6, vehicles=25, requests=190, stops=60)
    results = [
        solve(problem, iterations=250, seed=3, method=method, threads=threads, prove=prove)
        for threads, prove in ((1, False), (2, False), (4, False), (1, True), (3, True))
    ]
    assert len({result.plan for result in results}) == 1


def test_the_search_finishes_a_hint_that_it_could_not_have_found_so_soon():
    problem = town_problem(7, vehicles=25, requests=190, stops=60)
    good = solve(problem, iterations=100, prove=False).plan
    totals = []
    for hints in ([], [Encoding(problem).encode(Plan(((), *good.routes[1:])))]):
        search = new_search(problem, HGA)
        assert len(list(islice(search.pauses(lambda hints=hints: hints.pop() if hints else None), 4))) == 4
        totals.append(search.best.score)
    assert totals[1] < totals[0]


def test_hga_beats_paper_on_a_town():
    problem = town_problem(3, vehicles=25, requests=150)
    hga, paper = (solve(problem, iterations=150, method=method).evaluation for method in ("hga", "paper"))
    assert rank(hga) < rank(paper)


def test_stop_keeps_the_best_so_far():
    reports, calls = [], count()
    result = solve(
        town_problem(4), seconds=600, stop=lambda: next(calls) == 30, on_progress=reports.append, prove=False, threads=1
    )
    totals = [rank(report.evaluation) for report in [*reports, result]]
    assert result.iterations == 30
    assert totals == sorted(totals, reverse=True)
    assert totals[-1] < totals[0]


@pytest.mark.parametrize("method", ["hga", "paper", "exact"])
@pytest.mark.parametrize("after", [0, 5, 60])
def test_stop_is_not_asked_again_and_leaves_no_thread(method, after):
    before, calls = threading.enumerate(), count()
    result = solve(town_problem(4, 45, 340, 80), seconds=600, method=method, stop=lambda: next(calls) >= after)
    assert next(calls) == after + 1
    assert rank(result.evaluation)[:2] == (0, 0)
    assert threading.enumerate() == before


def test_an_error_in_a_callback_reaches_the_caller_and_leaves_no_thread():
    before = threading.enumerate()
    with pytest.raises(ZeroDivisionError):
        solve(town_problem(4, 45, 340, 80), seconds=600, threads=3, on_progress=lambda now: 1 / (now.iterations < 1))
    assert threading.enumerate() == before


@settings(max_examples=300)
@given(seeds, st.sampled_from(["hga", "paper", "exact"]), st.integers(0, 6), st.booleans())
def test_a_solve_from_any_plan_within_the_rules_is_never_worse(seed, method, iterations, is_crowded):
    problem = crowded_problem(seed, 12) if is_crowded else random_problem(seed, most_requests=12, most_vehicles=4)
    first = solve(problem, iterations=Random(seed).choice([0, 20]), seed=seed, prove=False)
    assume(is_drivable(first.evaluation))
    again = solve(problem, iterations=iterations, start=first.plan, method=method, prove=method == "exact")
    assert rank(again.evaluation) <= rank(first.evaluation)


def test_a_start_that_breaks_limits_and_pins_is_mended():
    requests = (*[Request(location=3)] * 5, Request(location=1, vehicle=1))
    result = solve(line_problem(requests=requests), iterations=0, start=Plan(((5, 0, 1, 2, 3, 4), ())), prove=False)
    assert rank(result.evaluation)[:2] == (0, 0)


@both_methods
def test_a_solve_from_a_plan_is_never_worse(method):
    problem = town_problem(5)
    good = solve(problem, iterations=100)
    again = solve(problem, iterations=3, start=good.plan, method=method, seed=9)
    assert rank(again.evaluation) <= rank(good.evaluation)


@both_methods
def test_more_passengers_come_before_less_time(method):
    requests = (Request(location=1), Request(location=4, party=2))
    problem = line_problem(vehicles=(Vehicle(location=1, seats=2, range_m=30_000),), requests=requests)
    assert solve(problem, iterations=80, method=method).plan == Plan(((1,),))


@pytest.mark.parametrize("changes", [{"requests": ()}, {"vehicles": ()}, {"requests": (), "vehicles": ()}])
def test_nothing_to_plan_ends_at_once(changes):
    problem = line_problem(**changes)
    result = solve(problem, seconds=600)
    assert result.evaluation.trips == ()
    assert len(result.evaluation.unserved) == len(problem.requests)
