"""A scenario's or an instance's whole shift, planned or simulated without the window."""

from collections.abc import Callable
from dataclasses import replace

from fmt_desktop._planning.named_problem import NamedProblem, instance_problem
from fmt_desktop._planning.outcome import Outcome
from fmt_desktop._planning.run import simulate_named, solve_named
from fmt_desktop._planning.shift.demand import demand_of
from fmt_desktop._planning.shift.setup import Setup
from fmt_desktop._results import Report, Run, Settings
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
) -> Outcome:
    """With every request known. `name` is an instance's. After `stop`, the best plan so far counts."""
    settings = Settings(start="plan" if start else "fresh", seed=seed, seconds=seconds, iterations=iterations)
    return _outcome(shift, solve_named(_named(shift, name), settings, stop, earlier=start))


def simulate_shift(
    shift: Setup | MatrixInstance, *, name: str = "", seconds: float | None = None, seed: int = 1
) -> Outcome:
    return _outcome(shift, simulate_named(_named(shift, name), shift.policy, seconds=seconds, seed=seed))


def _named(shift: Setup | MatrixInstance, name: str) -> NamedProblem:
    return shift.named(demand_of(shift.scenario)) if isinstance(shift, Setup) else instance_problem(shift, name)


def _outcome(shift: Setup | MatrixInstance, run: Run) -> Outcome:
    if isinstance(shift, Setup):
        return replace(Outcome.of_run(shift.scenario, run), source=shift.access.source)
    return replace(Outcome.of_run(shift, run), source="Travel times from the instance's tables.")
