"""Run a search until its budget is spent, and report as it goes."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from time import perf_counter

from solver._evaluate import Evaluation, evaluate
from solver._problem import Plan, Problem, check_plan

METHODS = ("hga", "paper")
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
) -> Result:
    """Carry as many passengers as possible, then minimise the sum of their travel times.

    The search ends at the first of `seconds`, `iterations` and `stop()`; with neither budget it takes two
    seconds. The same seed and number of iterations give the same plan, however the search ended.
    """
    if method not in METHODS:
        raise ValueError(f"method must be one of {', '.join(METHODS)}, not {method!r}")
    if (seconds is not None and not seconds >= 0) or (iterations is not None and iterations < 0):
        raise ValueError("seconds and iterations cannot be negative")
    if start is not None:
        check_plan(problem, start)
    if seconds is None:
        seconds = DEFAULT_SECONDS if iterations is None else math.inf

    # Importing this compiles the kernels or loads them. That is not search time, and evaluating needs none of it.
    from solver._hga.loop import Search

    began = perf_counter()
    search = Search(problem, method, seed, start)
    next_report_s, done = 0.0, 0

    def result() -> Result:
        plan = search.best_plan()
        return Result(plan=plan, evaluation=evaluate(problem, plan), iterations=done, elapsed_s=perf_counter() - began)

    for done, _ in enumerate(search.iterations()):
        elapsed_s = perf_counter() - began
        if elapsed_s >= seconds or done == iterations or (stop is not None and stop()):
            break
        if on_progress is not None and elapsed_s >= next_report_s:
            on_progress(result())
            # Reports come closer together at first, when the plan improves fastest, but never crowd out the search.
            spent_s = perf_counter() - began - elapsed_s
            next_report_s = elapsed_s + max(min(_REPORT_EVERY_S, elapsed_s / 2), 8 * spent_s)
    return result()
