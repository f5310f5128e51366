"""The evaluator's visits as what each vehicle does along the clock."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import pairwise

import solver
from fmt_desktop._planning.named_problem import NamedProblem
from fmt_desktop._results import EventRow
from solver._model import dwell_at


def events_of(named: NamedProblem, evaluation: solver.Evaluation) -> tuple[EventRow, ...]:
    events: list[EventRow] = []
    for number, visits in enumerate(evaluation.itineraries):
        own = list(_events(named, number, visits))
        # The time at a stop is spent once, whatever else happens there.
        events += (
            replace(one, end_s=after.start_s) if after.start_s < one.end_s else one for one, after in pairwise(own)
        )
        events += own[-1:]
    return tuple(events)


def _events(named: NamedProblem, number: int, visits: Sequence[solver.VisitTimes]) -> Iterator[EventRow]:
    problem, load = named.problem, 0
    here = problem.vehicles[number].location
    for visit in visits:
        there = named.place_at(visit.location)
        event = partial(EventRow, vehicle=named.vehicle_ids[number], destination=there, range_m=visit.range_m)
        if visit.location != here:
            yield event(
                kind="carrying" if load else "empty",
                start_s=visit.leave_s,
                end_s=visit.time_s,
                origin=named.place_at(here),
                load=load,
                distance_m=visit.distance_m,
            )
        standing = partial(event, origin=there, distance_m=0)
        doors_s = visit.free_s + dwell_at(problem, visit.location)
        for kind, riders, aboard in (("unloading", visit.dropoffs, load), ("boarding", visit.pickups, visit.load)):
            if riders:
                names = tuple(named.request_ids[index] for index in riders)
                yield standing(kind=kind, start_s=visit.time_s, end_s=doors_s, load=aboard, requests=names)
        if visit.charge_until_s is not None:
            range_m = visit.range_m + visit.charged_m
            yield standing(kind="charging", start_s=visit.free_s, end_s=visit.charge_until_s, load=0, range_m=range_m)
        here, load = visit.location, visit.load
