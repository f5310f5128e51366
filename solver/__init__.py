"""Numbers in, plans out. The names in `__all__` are public; every submodule is private."""

from solver._model.drive import RouteTimes, Trip, Violation, VisitTimes
from solver._model.evaluation import Evaluation, evaluate
from solver._model.plan import Plan, Visit
from solver._model.policy import Answer, Policy, Shift
from solver._model.problem import NO_ROAD, Charger, Problem, Request, Vehicle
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
