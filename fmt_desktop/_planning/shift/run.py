"""Plan or simulate one shift, from a scenario or an instance to a run that can be shown and logged."""

from collections.abc import Callable
from datetime import UTC, datetime
from time import perf_counter

import solver
from fmt_desktop._planning.case import Case, case_of_matrix
from fmt_desktop._planning.shift.demand import demand_of
from fmt_desktop._planning.shift.outcome import ShiftOutcome
from fmt_desktop._planning.shift.report import plan_from, report_on_shift
from fmt_desktop._planning.shift.setup import Setup
from fmt_desktop._results import PLANNED_SHIFT, SHIFT, Report, Run, Settings
from fmt_desktop._scenario.matrix import MatrixInstance


def plan_shift(
    shift: Setup | MatrixInstance,
    *,
    name: str = "",
    seconds: float | None = None,
    iterations: int | None = None,
    seed: int = 1,
    start: Report | None = None,
    stop: Callable[[], bool] = lambda: False,
    on_progress: Callable[[solver.Result], None] | None = None,
) -> ShiftOutcome:
    """With every request known. `name` is an instance's. After `stop`, the best plan so far counts."""
    started, case = datetime.now(UTC), _case(shift, name)
    plan = None if start is None else plan_from(case, start)
    plan = plan if plan is not None and any(plan.routes) else None
    result = solver.solve(
        case.problem, seconds=seconds, iterations=iterations, seed=seed, start=plan, stop=stop, on_progress=on_progress
    )
    run = Run(
        started=started,
        scenario_name=case.name,
        settings=Settings(
            method=PLANNED_SHIFT, start="plan" if plan else "fresh", seed=seed, seconds=seconds, iterations=iterations
        ),
        iterations_done=result.iterations,
        elapsed_s=result.elapsed_s,
        stopped=stop(),
        report=report_on_shift(case, result.plan, result.evaluation),
    )
    return _outcome(shift, run)


def simulate_shift(
    shift: Setup | MatrixInstance,
    *,
    name: str = "",
    seconds: float | None = None,
    seed: int = 1,
    on_progress: Callable[[float], None] = lambda _: None,
) -> ShiftOutcome:
    """Each request is known from when it is booked. `on_progress` gets the share done, and may raise to cancel."""
    started, began_s, case = datetime.now(UTC), perf_counter(), _case(shift, name, lambda: on_progress(0))
    driven = solver.simulate(case.problem, shift.policy, seconds=seconds, seed=seed, on_progress=on_progress)
    run = Run(
        started=started,
        scenario_name=case.name,
        settings=Settings(method=SHIFT, seed=seed, seconds=seconds),
        report=report_on_shift(case, driven.plan, driven.evaluation, driven.answers),
        elapsed_s=perf_counter() - began_s,
    )
    return _outcome(shift, run)


def _case(shift: Setup | MatrixInstance, name: str, checkpoint: Callable[[], None] = lambda: None) -> Case:
    return (
        shift.case(demand_of(shift.scenario), checkpoint) if isinstance(shift, Setup) else case_of_matrix(shift, name)
    )


def _outcome(shift: Setup | MatrixInstance, run: Run) -> ShiftOutcome:
    if isinstance(shift, Setup):
        return ShiftOutcome(shift.scenario, run, shift.survey.source)
    return ShiftOutcome(shift, run, "Travel times from the instance's tables.")
