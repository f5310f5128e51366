"""New times for a vehicle's visits after an edit. Each keeps the time it had, as far as the others let it.

This only proposes times. What they cost and break is the evaluator's to say.
"""

from bisect import bisect_right
from collections.abc import Collection, Iterator, Sequence
from functools import cache
from itertools import pairwise
from typing import NamedTuple

from solver._model.drive import VisitTimes
from solver._model.plan import Visit
from solver._model.problem import FOREVER_S, Problem, Span, duty_of, dwell_at, traffic_of, windows

AT_ONCE = -FOREVER_S


class Call(NamedTuple):
    """A visit that only sets down, only picks up, or only stands, with the times that it may take."""

    location: int
    time_s: int
    """The one it would like, or AT_ONCE."""
    pickups: tuple[int, ...]
    dropoffs: tuple[int, ...]
    charge_until_s: int | None
    opens_s: int
    closes_s: int
    busy_s: int
    stint: Span
    """The part of the duty, between breaks, in which it is driven to and made."""
    is_new: bool = False

    @property
    def has_riders(self) -> bool:
        return bool(self.pickups or self.dropoffs)

    @property
    def is_wait(self) -> bool:
        return not self.has_riders and self.charge_until_s is None


class Timing:
    def __init__(self, problem: Problem, number: int) -> None:
        self.problem, self.vehicle, self._traffic = problem, problem.vehicles[number], traffic_of(problem)
        (start_s, end_s), breaks = duty_of(problem, self.vehicle)
        edges = [start_s, *(time_s for pause in breaks for time_s in pause), end_s]
        self.stints: list[Span] = list(zip(edges[::2], edges[1::2], strict=True))
        # Trying many places asks about the same drives again and again.
        self._arrival_s, self._departure_s = cache(self._traffic.arrival_s), cache(self._traffic.departure_s)
        self.start = self.call(self.vehicle.location, start_s)

    def stint_at(self, time_s: int, share: float = 0.5) -> Span:
        """A time in the first `share` of a break counts as before it."""
        splits = [one[1] + share * (later[0] - one[1]) for one, later in pairwise(self.stints)]
        return self.stints[bisect_right(splits, time_s - 1)]

    def call(
        self,
        location: int,
        time_s: int,
        pickups: tuple[int, ...] = (),
        dropoffs: tuple[int, ...] = (),
        charge_until_s: int | None = None,
        *,
        is_strict: bool = False,
    ) -> Call:
        """Unless it `is_strict`, it may stay where it is, even outside its riders' times."""
        problem, people, opens_s, closes_s = self.problem, 0, -FOREVER_S, FOREVER_S
        for index in pickups or dropoffs:
            own = windows(problem, problem.requests[index])[not pickups]
            opens_s, closes_s = max(opens_s, own[0]), min(closes_s, own[1])
            people += problem.requests[index].party
        if not is_strict:
            opens_s, closes_s = min(opens_s, time_s), max(closes_s, time_s)
        if charge_until_s is not None:
            opens_s = time_s  # the plug may be taken before
        stint = self.stint_at(time_s, 0.5 if people else 0)
        limits = opens_s, closes_s, people * problem.board_s, stint
        return Call(location, time_s, pickups, dropoffs, charge_until_s, *limits)

    def calls_of(
        self, visits: Sequence[VisitTimes], without: Collection[int] = (), *, is_strict: bool = False
    ) -> list[Call]:
        """Those who rode with one who is taken out are set down as soon as they now can be."""
        calls: list[Call] = []
        is_sooner = False
        for visit in visits:
            place, time_s = visit.location, visit.time_s
            on, off = (tuple(i for i in riders if i not in without) for riders in (visit.pickups, visit.dropoffs))
            if off:
                call = self.call(place, time_s, dropoffs=off, is_strict=is_strict)
                calls.append(call._replace(time_s=AT_ONCE) if is_sooner and not on else call)
            if on:
                calls.append(self.call(place, time_s, on, is_strict=is_strict))
            if visit.charge_until_s is not None:
                calls.append(self.call(place, visit.free_s, charge_until_s=visit.charge_until_s))
            elif not (visit.pickups or visit.dropoffs or (visit is visits[-1] and place == self.vehicle.end_location)):
                calls.append(self.call(place, time_s))
            is_sooner = bool(visit.load) and (is_sooner or (on, off) != (visit.pickups, visit.dropoffs))
        return self.settled(calls) if any(call.time_s == AT_ONCE for call in calls) else calls

    def times(self, calls: Sequence[Call], before: Call | None = None, after: Call | None = None) -> list[int]:
        """A call is made earlier only for the sake of a later one's limit, and later only if it cannot be reached.

        `before` is a call that stays as it is, and `after` one that must be reached by its `closes_s`.
        """
        arrival_s, departure_s, problem = self._arrival_s, self._departure_s, self.problem
        chain = [before or self.start, *calls, *filter(None, [after])]
        legs, boarding_s, doors_s = [], 0, 0
        for one, following in pairwise(chain):
            # The time at a stop is spent once, when the vehicle leaves it.
            if one.pickups or one.dropoffs:
                doors_s = dwell_at(problem, one.location)
            boarding_s += one.busy_s
            if one.location != following.location:
                legs.append((boarding_s + doors_s, max(0, problem.duration_s.item(one.location, following.location))))
                boarding_s = doors_s = 0
            elif _is_one_visit(one, following):
                legs.append((0, 0))
            else:
                legs.append((boarding_s, 0))
                boarding_s = 0

        wanted, latest_s, easy_s = [0] * len(legs), FOREVER_S, FOREVER_S
        for number in range(len(legs) - 1, -1, -1):
            call, (stand_s, drive_s) = chain[number + 1], legs[number]
            closes_s = min(call.closes_s, call.stint[1] - call.busy_s) if drive_s or call.has_riders else call.closes_s
            latest_s = max(call.opens_s, min(latest_s, closes_s))
            # What is new and would like to be late does not push the others for that.
            easy_s = min(easy_s, latest_s) if call.is_new else call.time_s
            wanted[number] = min(call.time_s, latest_s, easy_s)
            latest_s, easy_s = departure_s(latest_s, drive_s) - stand_s, departure_s(easy_s, drive_s) - stand_s

        times, time_s = [], chain[0].time_s
        for call, (stand_s, drive_s), wanted_s in zip(calls, legs, wanted, strict=False):
            leave_s = max(time_s + stand_s, call.stint[0]) if drive_s or call.has_riders else time_s + stand_s
            time_s = max(arrival_s(leave_s, drive_s) if drive_s else leave_s, call.opens_s, wanted_s)
            times.append(time_s)
        for number in range(len(calls) - 2, -1, -1):  # nobody is fetched early only to sit and wait
            if calls[number].is_new and calls[number].pickups:
                stand_s, drive_s = legs[number + 1]
                just_in_time_s = departure_s(times[number + 1], drive_s) - stand_s
                times[number] = max(times[number], min(just_in_time_s, calls[number].closes_s))
        return times

    def depot(self) -> Call | None:
        if self.vehicle.end_location is None:
            return None
        return self.call(self.vehicle.end_location, FOREVER_S)

    def settled(self, calls: Sequence[Call]) -> list[Call]:
        """With their times. A charge gives way to the work around it, and goes if too little is left of it."""
        times, problem = self.times(calls, after=self.depot()), self.problem
        timed = [c if c.time_s == t else c._replace(time_s=t) for c, t in zip(calls, times, strict=True)]
        pairs = zip(pairwise(calls), pairwise(timed), strict=True)
        if any(was[0].location == was[1].location and _is_one_visit(*was) > _is_one_visit(*now) for was, now in pairs):
            return self.settled(timed)  # what was one visit is two now, which take longer
        for number, call in enumerate(timed):
            if call.charge_until_s is not None:
                until_s = call.charge_until_s
                for following in timed[number + 1 : number + 2]:
                    drive_s = max(0, problem.duration_s.item(call.location, following.location))
                    until_s = min(until_s, self._traffic.departure_s(following.time_s, drive_s))
                is_cut = until_s - call.time_s < call.charge_until_s - calls[number].time_s
                if is_cut and until_s - call.time_s < max(1, problem.shortest_charge_s):
                    return self.settled([*calls[:number], *calls[number + 1 :]])
                timed[number] = call._replace(charge_until_s=until_s)
        return timed

    def visits(self, calls: Sequence[Call]) -> tuple[Visit, ...]:
        """Of settled calls, and on to the depot."""
        visits = list(self._joined(calls))
        if visits and self.vehicle.end_location not in (None, visits[-1].location):
            visits.append(Visit(self.vehicle.end_location or 0))
        return tuple(visits)

    def _joined(self, calls: Sequence[Call]) -> Iterator[Visit]:
        last: Call | None = None
        for call in calls:
            if last and last.has_riders and call.has_riders and last.location == call.location:
                follows = call.is_new and call.time_s == last.time_s + last.busy_s and call.opens_s <= last.time_s
                is_whole = last.time_s == call.time_s and (_is_one_visit(last, call) or not last.busy_s)
                if (follows or is_whole) and set(last.pickups).isdisjoint(call.dropoffs):
                    riders = {"pickups": last.pickups + call.pickups, "dropoffs": last.dropoffs + call.dropoffs}
                    last = last._replace(busy_s=last.busy_s + call.busy_s, **riders)  # type: ignore[arg-type]
                    continue
            if last:
                yield Visit(*last[:5])
            last = call
        if last:
            yield Visit(*last[:5])


def _is_one_visit(one: Call, following: Call) -> bool:
    """Of two calls at one place."""
    return one.time_s == following.time_s != AT_ONCE and one.has_riders and following.has_riders
