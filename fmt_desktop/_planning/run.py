"""One solve, from a case to a run that can be shown and logged."""

from collections.abc import Callable
from datetime import UTC, datetime

import solver
from fmt_desktop._planning.case import Case
from fmt_desktop._planning.report import report_on
from fmt_desktop._results import Run, Sample, Settings


def solve_case(
    case: Case,
    settings: Settings,
    stop: Callable[[], bool] = lambda: False,
    on_progress: Callable[[solver.Result, tuple[Sample, ...]], None] | None = None,
) -> Run:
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
        case.problem,
        seconds=settings.seconds,
        iterations=settings.iterations,
        seed=settings.seed,
        method=settings.method,
        stop=stop,
        on_progress=note,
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
