"""One solve, from a case to a run that can be shown and logged."""

from collections.abc import Callable
from datetime import UTC, datetime

import solver
from fmt_desktop._planning.case import Case
from fmt_desktop._planning.report import report_on
from fmt_desktop._results import BY_HAND, Report, Run, Sample, Settings
from fmt_desktop._scenario.model import Routes
from solver._moves import with_pins

_CHECK_ITERATIONS = 40


def solve_case(
    case: Case,
    settings: Settings,
    stop: Callable[[], bool] = lambda: False,
    on_progress: Callable[[solver.Result, tuple[Sample, ...]], None] | None = None,
    last_routes: Routes | None = None,
    *,
    prove: bool = True,
) -> Run:
    """`last_routes` is where the search starts, unless the settings ask for a fresh start."""
    start = None if last_routes is None or settings.start == "fresh" else case.plan_of(last_routes)
    problem = with_pins(case.problem, start) if start is not None and settings.start == "kept" else case.problem
    started = datetime.now(UTC)
    samples: list[Sample] = []

    def note(result: solver.Result) -> None:
        best = result.evaluation
        sample = Sample(result.elapsed_s, best.total_travel_s, best.unserved_passengers, result.lower_bound_s)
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
        method=settings.method,
        start=start,
        stop=stop,
        on_progress=note,
        prove=prove,
    )
    note(result)
    return Run(
        started=started,
        scenario_name=case.name,
        settings=settings,
        iterations_done=result.iterations,
        elapsed_s=result.elapsed_s,
        stopped=stop(),
        lower_bound_s=result.lower_bound_s,
        optimal=result.optimal,
        report=report_on(case, result.plan, result.evaluation),
        samples=tuple(samples),
    )


def run_by_hand(scenario_name: str, report: Report) -> Run:
    settings = Settings(method=BY_HAND, start="plan", seed=0)
    return Run(started=datetime.now(UTC), scenario_name=scenario_name, settings=settings, report=report)


def check_by_solving(case: Case, routes: Routes, checkpoint: Callable[[], None]) -> Run:
    """A short, repeatable search from `routes`, to answer a what-if."""

    def never() -> bool:
        checkpoint()
        return False

    return solve_case(
        case, Settings(start="plan", iterations=_CHECK_ITERATIONS), never, last_routes=routes, prove=False
    )
