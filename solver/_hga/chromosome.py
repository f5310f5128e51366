"""What both searches breed."""

from collections.abc import Iterator
from typing import Any, NamedTuple


class Score(NamedTuple):
    """Lower is better, field by field."""

    broken: int  # in one trip, routes that pins force over a limit; in a shift, pins and promises that are not kept
    unserved: int
    cost: int


class Chromosome(NamedTuple):
    genes: Any
    score: Score


Steps = Iterator[Chromosome]
"""After each iteration, the best chromosome of a piece of work so far."""
