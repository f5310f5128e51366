"""One solve or simulation, from a problem to a run that can be shown and logged."""

from collections.abc import Callable, Collection
from dataclasses import replace
from datetime import UTC, datetime
from time import perf_counter

import solver
from fmt_desktop._planning.earlier_plan import keeping_charges, plan_from
from fmt_desktop._planning.named_problem import NamedProblem
from fmt_desktop._planning.report import report_on
from fmt_desktop._results import BY_HAND, PLANNED_SHIFT, SHIFT, Report, Run, Sample, Settings
from fmt_desktop._scenario.saved_plan import SavedPlan
from solver._whatif import with_pins

_CHECK_ITERATIONS = 40


def solve_named(
    named: NamedProblem,
    settings: Settings,
    stop: Callable[[], bool] = lambda: False,
    on_progress: Callable[[solver.Result, tuple[Sample, ...]], None] | None = None,
    earlier: Report | SavedPlan | None = None,
    *,
    prove: bool = True,
    kept_charges: Collection[tuple[str, int]] = (),
) -> Run:
    """The search starts from the `earlier` plan, unless the settings ask for a fresh start."""
    start = None if earlier is None or settings.start == "fresh" else plan_from(named, earlier)
    start = start and keeping_charges(named, start, kept_charges)
    problem = with_pins(named.problem, start) if start is not None and settings.start == "kept" else named.problem
    settings = settings if problem.one_trip else replace(settings, method=PLANNED_SHIFT)
    started = datetime.now(UTC)
    samples: list[Sample] = []

    def note(result: solver.Result) -> None:
        best = result.evaluation
        sample = Sample(
            result.elapsed_s,
            best.total_travel_s if problem.one_trip else best.cost,
            best.unserved_passengers,
            result.lower_bound_s,
        )
        if len(samples) > 1 and sample[1:] == samples[-1][1:] == samples[-2][1:]:
            samples.pop()  # a level stretch needs only its two ends
        samples.append(sample)
        if on_progress is not None:
            on_progress(result, tuple(samples))

    result = solver.solve(
        problem,
        seconds=settings.seconds,
        iterations=settings.iterations,
        seed=settings.seed,
        method=settings.method if problem.one_trip else "hga",
        start=start,
        stop=stop,
        on_progress=note,
        prove=prove,
    )
    note(result)
    return Run(
        started=started,
        scenario_name=named.name,
        settings=settings,
        iterations_done=result.iterations,
        elapsed_s=result.elapsed_s,
        stopped=stop(),
        lower_bound_s=result.lower_bound_s,
        optimal=result.optimal,
        report=report_on(named, result.plan, result.evaluation),
        samples=tuple(samples),
    )


def simulate_named(
    named: NamedProblem,
    policy: solver.Policy | None,
    *,
    seconds: float | None = None,
    seed: int = 1,
    on_progress: Callable[[float], None] | None = None,
) -> Run:
    """Each request is known from when it is booked. `on_progress` gets the share done, and may raise to cancel."""
    started, began_s = datetime.now(UTC), perf_counter()
    driven = solver.simulate(named.problem, policy, seconds=seconds, seed=seed, on_progress=on_progress)
    return Run(
        started=started,
        scenario_name=named.name,
        settings=Settings(method=SHIFT, seed=seed, seconds=seconds),
        report=report_on(named, driven.plan, driven.evaluation, driven.answers),
        elapsed_s=perf_counter() - began_s,
    )


def run_by_hand(scenario_name: str, report: Report) -> Run:
    settings = Settings(method=BY_HAND, start="plan", seed=0)
    return Run(started=datetime.now(UTC), scenario_name=scenario_name, settings=settings, report=report)


def run_of_plan(named: NamedProblem, plan: solver.Plan, *, by_hand: bool) -> Run:
    """To log a plan that was mended, rather than searched for."""
    method = BY_HAND if by_hand else "hga" if named.problem.one_trip else PLANNED_SHIFT
    settings = Settings(method=method, start="plan", seed=0)
    return Run(started=datetime.now(UTC), scenario_name=named.name, settings=settings, report=report_on(named, plan))


def check_by_solving(named: NamedProblem, earlier: Report, checkpoint: Callable[[], None]) -> Run:
    """A short, repeatable search from the `earlier` plan, to answer a what-if."""

    def never() -> bool:
        checkpoint()
        return False

    return solve_named(named, Settings(start="plan", iterations=_CHECK_ITERATIONS), never, earlier=earlier, prove=False)
