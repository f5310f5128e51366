"""How shifts are compared: by the passengers refused, and then by cost."""

from typing import NamedTuple

from solver import evaluate
from tests.benchmarks.tables import over

UNEQUAL = "A figure in brackets compares shifts that do not carry as many passengers."


class Score(NamedTuple):
    """The lesser is the better."""

    refused: int
    cost: int

    def __str__(self):
        return f"{self.refused}; {self.cost:,}"


def score(problem, plan):
    evaluation = evaluate(problem, plan)
    assert not evaluation.violations, evaluation.violations
    return Score(evaluation.unserved_passengers, evaluation.cost)


def cost_over(one, other):
    cell = f"{over(one.cost, other.cost):+.2f}%"
    return cell if one.refused == other.refused else f"({cell})"
