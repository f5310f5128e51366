"""A plan: what each vehicle is to do."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from solver._model.problem import FOREVER_S, Problem, check_pickups, check_whole, destination_of


@dataclass(frozen=True, slots=True)
class Visit:
    """Its drop-offs, then its pickups, all happen at `time_s`. The vehicle leaves for it just in time."""

    location: int
    time_s: int | None = None
    """None is as early as can be."""
    pickups: tuple[int, ...] = ()
    dropoffs: tuple[int, ...] = ()
    charge_until_s: int | None = None
    keeps_charge: bool = False
    """A search that starts from this plan leaves the charge as it is, unless some kept one is out of reach."""


@dataclass(frozen=True)
class Plan:
    routes: tuple[tuple[int, ...], ...]
    """For each vehicle, the indices of its requests in pickup order."""
    itineraries: tuple[tuple[Visit, ...], ...] | None = None
    """For each vehicle in a shift, its visits. Without them, each route is one trip."""

    @classmethod
    def of(cls, itineraries: Iterable[Iterable[Visit]]) -> "Plan":
        visits = tuple(map(tuple, itineraries))
        return cls(tuple(tuple(index for visit in own for index in visit.pickups) for own in visits), visits)


def riders_aboard(problem: Problem) -> list[list[int]]:
    aboard: list[list[int]] = [[] for _ in problem.vehicles]
    for index, request in enumerate(problem.requests):
        if request.vehicle is not None and request.boarded_s is not None:
            aboard[request.vehicle].append(index)
    return aboard


def itineraries_of(problem: Problem, plan: Plan) -> Sequence[Sequence[Visit]]:
    if plan.itineraries is not None and not problem.one_trip:
        return plan.itineraries
    return [one_trip(problem, *work) for work in zip(plan.routes, riders_aboard(problem), strict=True)]


def one_trip(problem: Problem, pickups: Sequence[int], aboard: Sequence[int]) -> list[Visit]:
    """All the pickups, then all the drop-offs."""
    bound_for: dict[int, list[int]] = {}
    for index in (*aboard, *pickups):
        bound_for.setdefault(destination_of(problem, problem.requests[index]), []).append(index)
    visits = [Visit(problem.requests[index].location, None, (index,)) for index in pickups]
    return visits + [Visit(location, None, (), tuple(riders)) for location, riders in bound_for.items()]


def visits_of_trip(problem: Problem, trip: Sequence[int]) -> list[Visit]:
    """`trip` names each request twice, as a held one does."""
    return [
        Visit(destination_of(problem, problem.requests[index]), dropoffs=(index,))
        if index in trip[:position]
        else Visit(problem.requests[index].location, pickups=(index,))
        for position, index in enumerate(trip)
    ]


def check_plan(problem: Problem, plan: Plan) -> None:
    """What no vehicle could follow at all is an error. Broken limits are the evaluator's to name."""
    if len(plan.routes) != len(problem.vehicles):
        raise ValueError(f"the plan has {len(plan.routes)} routes for {len(problem.vehicles)} vehicles")
    check_pickups(problem, plan.routes)
    if plan.itineraries is not None:
        if Plan.of(plan.itineraries).routes != tuple(map(tuple, plan.routes)):
            raise ValueError("the plan's routes are not the pickups of its itineraries")
        for visits, aboard in zip(plan.itineraries, riders_aboard(problem), strict=True):
            _check_itinerary(problem, visits, set(aboard))


def _check_itinerary(problem: Problem, visits: Sequence[Visit], aboard: set[int]) -> None:
    for visit in visits:
        check_whole("a visit's location", visit.location, 0, len(problem.duration_s) - 1)
        for time_s in (visit.time_s, visit.charge_until_s):
            check_whole("a visit's time", time_s or 0, -FOREVER_S, FOREVER_S)
        for index in visit.dropoffs:
            if index not in aboard or destination_of(problem, problem.requests[index]) != visit.location:
                raise ValueError(f"request {index} is not aboard at location {visit.location}, or not bound there")
            aboard.remove(index)
        for index in visit.pickups:
            if problem.requests[index].location != visit.location:
                raise ValueError(f"request {index} does not wait at location {visit.location}")
            aboard.add(index)
    if left := [index for index in aboard if problem.requests[index].boarded_s is None]:
        raise ValueError(f"request {min(left)} is picked up and never set down")
