"""Room for one more request in a plan that exists, with as little change to it as can be."""

from collections.abc import Callable
from typing import Protocol

from solver._model.plan import Plan
from solver._model.problem import Problem


class Room(Protocol):
    """Any request that the plan does not carry can be tried, each on its own."""

    def fit(self, index: int, *, may_move_others: bool = False, at_length: bool = False) -> Plan | None:
        """A plan that also carries this request, drops nobody, and breaks no limit that was kept.

        `at_length`, moving others takes about as long as a solve, and may change the whole day.
        """


def room_in(
    problem: Problem, plan: Plan, *, by_hand: bool = False, checkpoint: Callable[[], None] = lambda: None
) -> Room:
    """In a plan that was made `by_hand`, everyone keeps their vehicle and their turn, and every charge stays."""
    if problem.one_trip:
        from solver._booking.trip import TripRoom

        return TripRoom(problem, plan, by_hand, checkpoint)
    from solver._booking.shift import ShiftRoom  # compiles the kernels, or loads them

    return ShiftRoom(problem, plan, by_hand, checkpoint)


__all__ = ["Room", "room_in"]
