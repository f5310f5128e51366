"""Numbers in, plans out. The names in `__all__` are public; every submodule is private."""

from solver._drive import RouteTimes, Trip, Violation, VisitTimes
from solver._evaluate import Evaluation, evaluate
from solver._plan import Plan, Visit
from solver._policy import Answer, Policy, Shift
from solver._problem import NO_ROAD, Charger, Problem, Request, Vehicle
from solver._simulate import simulate
from solver._solve import Result, solve

__all__ = [
    "NO_ROAD",
    "Answer",
    "Charger",
    "Evaluation",
    "Plan",
    "Policy",
    "Problem",
    "Request",
    "Result",
    "RouteTimes",
    "Shift",
    "Trip",
    "Vehicle",
    "Violation",
    "Visit",
    "VisitTimes",
    "evaluate",
    "simulate",
    "solve",
]
