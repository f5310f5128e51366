"""Run a search until its budget is spent, and report as it goes."""

import math
from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass
from importlib import import_module
from time import perf_counter
from typing import TYPE_CHECKING

from solver._hga import METHODS
from solver._model.evaluation import Evaluation
from solver._model.plan import Plan, check_plan
from solver._model.problem import Problem

if TYPE_CHECKING:
    from solver._hga.shift.solving import ShiftSolving
    from solver._trip_solving import TripSolving

DEFAULT_SECONDS = 2.0
_REPORT_EVERY_S = 0.1


@dataclass(frozen=True, kw_only=True)
class Result:
    """The best plan so far, or in the end."""

    plan: Plan
    evaluation: Evaluation
    iterations: int
    elapsed_s: float
    lower_bound_s: int | None = None
    """No plan that carries as many passengers has a lower total. None where nothing was proved."""
    optimal: bool = False
    """Proved: no plan carries more passengers, and none that carries as many has a lower total."""


def solve(
    problem: Problem,
    *,
    seconds: float | None = None,
    iterations: int | None = None,
    seed: int = 1,
    method: str = "hga",
    start: Plan | None = None,
    stop: Callable[[], bool] | None = None,
    on_progress: Callable[[Result], None] | None = None,
    prove: bool = True,
    threads: int | None = None,
) -> Result:
    """Carry as many passengers as possible, then minimise the cost: for one trip, the sum of their travel times.

    The search ends at the first of `seconds`, `iterations`, `stop()` and a proof that its plan is optimal; with
    neither budget it takes two seconds. `stop` and `on_progress` are called from the calling thread only.

    With `prove`, another thread works out the lower bound. `threads` is how many may be busy in all, by default
    one for each core up to four; the search always has the calling one.

    The same seed and number of iterations give `hga` and `paper` the same plan, on however many
    threads. For that, `hga` with `iterations` takes nothing from the bound's thread. Without them it breeds from that
    thread's fractional plans and takes one that is proved optimal; `exact` always does, and takes any that is better.

    A shift is planned with every request known, by `hga` alone. Nothing is proved of it, and `threads` is by default
    one for each core. It paces itself by its budget, so the same seed gives the same plan only without `seconds`.
    """
    if method not in METHODS:
        raise ValueError(f"method must be one of {', '.join(METHODS)}, not {method!r}")
    if method != "hga" and not problem.one_trip:
        raise ValueError(f"the method {method} plans one trip for each vehicle, not a shift")
    if method == "exact" and not prove:
        raise ValueError("the exact method cannot do without proving")
    if (seconds is not None and not seconds >= 0) or (iterations is not None and iterations < 0):
        raise ValueError("seconds and iterations cannot be negative")
    if threads is not None and threads < 1:
        raise ValueError("threads must be at least 1")
    if start is not None:
        check_plan(problem, start)
    if seconds is None:
        seconds = DEFAULT_SECONDS if iterations is None else math.inf

    # Importing these compiles the kernels or loads them. That is not search time, and evaluating needs none of it.
    solving: TripSolving | ShiftSolving
    if problem.one_trip:
        module = import_module("solver._trip_solving")
        if prove:
            import_module("solver._proof.prover")
        began = perf_counter()
        solving = module.TripSolving(
            problem, method, seed, start, threads, prove=prove, repeatable=iterations is not None
        )
    else:
        module = import_module("solver._hga.shift.solving")
        began = perf_counter()
        solving = module.ShiftSolving(
            problem, seed, start, threads, None if seconds == math.inf else seconds, iterations
        )
    next_report_s = 0.0

    def result() -> Result:
        plan, evaluation, lower_bound_s, optimal = solving.standing()
        return Result(
            plan=plan,
            evaluation=evaluation,
            iterations=solving.iterations,
            elapsed_s=perf_counter() - began,
            lower_bound_s=lower_bound_s,
            optimal=optimal,
        )

    with closing(solving):
        for _ in solving.pauses():
            elapsed_s = perf_counter() - began
            if elapsed_s >= seconds or solving.iterations == iterations or (stop is not None and stop()):
                break
            if on_progress is not None and elapsed_s >= next_report_s:
                on_progress(result())
                # Reports come closer together at first, when the plan improves fastest, but never crowd out the search.
                spent_s = perf_counter() - began - elapsed_s
                next_report_s = elapsed_s + max(min(_REPORT_EVERY_S, elapsed_s / 2), 8 * spent_s)
    return result()
