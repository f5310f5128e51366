"""Run a shift against the clock, as fast as it can be worked out."""

from collections.abc import Callable

from solver._model.plan import Plan, check_plan
from solver._model.policy import Policy, Shift
from solver._model.problem import Problem


def simulate(
    problem: Problem,
    policy: Policy | None = None,
    *,
    seconds: float | None = None,
    seed: int = 1,
    start: Plan | None = None,
    threads: int | None = None,
    on_progress: Callable[[float], None] | None = None,
) -> Shift:
    """Plan the bookings that are known at the start together, and answer each later one when it is made.

    `seconds` and `start` are for that first plan. Without `seconds` all work is a fixed amount, so the same input gives
    the same shift on any machine. A booking never changes what happened before it was made.
    `on_progress` gets the share that is done, and may raise to cancel.
    """
    if (seconds is not None and not seconds >= 0) or (threads is not None and threads < 1):
        raise ValueError("seconds cannot be negative, and threads must be at least 1")
    if start is not None:
        check_plan(problem, start)
    from solver._dispatch import Dispatcher  # compiles the kernels, or loads them

    policy, tell = policy or Policy(), on_progress or (lambda _: None)
    last_s = max((request.booked_s for request in problem.requests), default=0) if policy.period_s else problem.start_s
    first = 0.2 if last_s > problem.start_s else 1
    dispatcher = Dispatcher(problem, policy, seed)
    dispatcher.plan_ahead(seconds, start, threads, lambda share: tell(first * share))
    while policy.period_s and dispatcher.has_work:
        dispatcher.step()
        tell(min(1, first + (1 - first) * (dispatcher.now_s - problem.start_s) / max(1, last_s - problem.start_s)))
    return dispatcher.shift()
