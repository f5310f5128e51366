"""Numbers in, plans out. The names in `__all__` are public; every submodule is private."""

from solver._evaluate import Evaluation, RouteTimes, Trip, Violation, evaluate
from solver._problem import NO_ROAD, Plan, Problem, Request, Vehicle
from solver._solve import Result, solve

__all__ = [
    "NO_ROAD",
    "Evaluation",
    "Plan",
    "Problem",
    "Request",
    "Result",
    "RouteTimes",
    "Trip",
    "Vehicle",
    "Violation",
    "evaluate",
    "solve",
]
