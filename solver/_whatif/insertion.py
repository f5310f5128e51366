"""The likeliest places in one vehicle's day for a request or a whole trip, the most promising first."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple

from solver._model.problem import FOREVER_S, NO_ROAD, Span, destination_of, held_trips, ride_limit
from solver._whatif.timing import AT_ONCE, Call, Timing

_CALLS_AROUND = 5
_MOST_CALLS_ABOARD = 9
_MOST_GAPS = 8
_ENOUGH_TRIED, _MOST_TRIED = 10, 40
_ROOM = 3
"""Calls on either side that are timed anew to judge a place."""


class Place(NamedTuple):
    """The first of the new calls goes ahead of the call `on`, and the others ahead of `off`."""

    on: int
    off: int
    stint: Span


class Insertion:
    def __init__(self, timing: Timing, calls: Sequence[Call], aboard: Sequence[int]) -> None:
        self._timing, self._problem, self._calls = timing, timing.problem, list(calls)
        requests, self._times = self._problem.requests, [call.time_s for call in calls]

        def running(amount: Sequence[int] | dict[int, int]) -> list[int]:
            changes = (sum(amount[i] for i in c.pickups) - sum(amount[i] for i in c.dropoffs) for c in calls)
            return list(accumulate(changes, initial=sum(amount[i] for i in aboard)))

        riders = [*aboard, *(index for call in calls for index in call.pickups)]
        held = {index for trip in held_trips(timing.vehicle) for index in trip}
        self._load = running({index: requests[index].party for index in riders})
        self._chairs = running({index: requests[index].wheelchairs for index in riders})
        self._held = running({index: int(index in held) for index in riders})
        self._is_closed = [not c.has_riders or not held.isdisjoint(c.pickups + c.dropoffs) for c in calls]
        self._boarded_s = {index: call.time_s for call in calls for index in call.pickups}

    def of_request(self, index: int, at_s: int | None) -> Iterator[list[Call]]:
        """With `at_s`, it is picked up as near to then as can be."""
        timing, request = self._timing, self._problem.requests[index]
        there = destination_of(self._problem, request)
        pickup = timing.call(request.location, AT_ONCE, (index,), is_strict=True)._replace(is_new=True)
        dropoff = timing.call(there, AT_ONCE, (), (index,), is_strict=True)._replace(is_new=True)
        wanted_s = pickup.opens_s
        if request.arrive_by_s is not None:
            direct_s = max(0, self._problem.duration_s.item(request.location, there))
            pickup, wanted_s = pickup._replace(time_s=FOREVER_S), min(pickup.closes_s, dropoff.closes_s - direct_s)
        if at_s is not None:
            pickup = _fixed(pickup, at_s)
            wanted_s = pickup.time_s
        middle, reach = bisect_left(self._times, wanted_s), _CALLS_AROUND if at_s is None else 1
        near = range(max(0, middle - reach), min(len(self._calls), middle + reach) + 1)
        places = [place for on in near for place in self._shared(on)]
        return self._ranked([pickup, dropoff], [*self._gaps(wanted_s, at_s), *places], wanted_s, at_s)

    def of_trip(self, trip: Sequence[Call], at_s: int | None) -> Iterator[list[Call]]:
        """Its calls stay together and in order."""
        later_s = 0 if at_s is None else at_s - trip[0].time_s
        calls = [call._replace(time_s=call.time_s + later_s, is_new=True) for call in trip]
        if at_s is not None:
            calls[0] = _fixed(calls[0], at_s)
        wanted_s = calls[0].time_s
        return self._ranked(calls, list(self._gaps(wanted_s, at_s)), wanted_s, at_s)

    def _stints(self, on: int) -> list[Span]:
        stints, calls = self._timing.stints, self._calls
        first, last = calls[on - 1].stint if on else stints[0], calls[on].stint if on < len(calls) else stints[-1]
        return [stint for stint in stints if first <= stint <= last] or [first]

    def _gaps(self, wanted_s: int, at_s: int | None) -> Iterator[Place]:
        """For a trip of its own."""
        times = [-FOREVER_S, *self._times, FOREVER_S]
        empty = [on for on, load in enumerate(self._load) if not load] or [len(self._calls)]
        empty.sort(key=lambda on: max(times[on] - wanted_s, wanted_s - times[on + 1]))
        for on in empty[: _MOST_GAPS if at_s is None else 3]:
            yield from (Place(on, on, stint) for stint in self._stints(on))

    def _shared(self, on: int) -> Iterator[Place]:
        """With others aboard. Nobody joins a held trip, or sits through a charge or a break."""
        calls = self._calls
        if on == len(calls) or self._held[on]:
            return
        if self._load[on]:
            yield Place(on, on, calls[on].stint)
        for off in range(on + 1, min(len(calls), on + _MOST_CALLS_ABOARD) + 1):
            if self._is_closed[off - 1] or calls[off - 1].stint != calls[on].stint:
                return
            yield Place(on, off, calls[on].stint)

    def _ranked(self, new: list[Call], places: list[Place], wanted_s: int, at_s: int | None) -> Iterator[list[Call]]:
        scored, sound, calls = [], 0, self._calls
        places.sort(key=lambda place: self._guess(new, place, wanted_s))
        most = _MOST_TRIED if at_s is None else _ENOUGH_TRIED
        for place in [
            *places[:most],
            *(place for place in places[most:] if not self._load[place.on] and place.on == place.off),
        ]:
            scored.append((self._score(new, place, at_s), place))
            sound += not scored[-1][0][0]
            if len(scored) >= _ENOUGH_TRIED and sound:
                break
        for (over_s, _), place in sorted(scored):
            yield self._timing.settled([*calls[: place.on], *self._stretch(new, place), *calls[place.off :]])
            if over_s:  # the rest seem to break still more
                return

    def _stretch(self, new: list[Call], place: Place) -> list[Call]:
        first, *others = (call._replace(stint=place.stint) for call in new)
        return [first, *self._calls[place.on : place.off], *others]

    def _guess(self, new: list[Call], place: Place, wanted_s: int) -> int:
        """Seconds of detour, and away from the wanted time."""
        calls, seconds, (on, off, _) = self._calls, self._problem.duration_s.item, place

        def detour_s(at: int, *stops: int) -> int:
            start = calls[at - 1].location if at else self._timing.vehicle.location
            way_s = seconds(start, stops[0]) + seconds(stops[0], stops[-1])
            end = calls[at].location if at < len(calls) else None
            return way_s if end is None else way_s + seconds(stops[-1], end) - seconds(start, end)

        here, there = new[0].location, new[-1].location
        early_s = max(0, wanted_s - calls[on].time_s) if on < len(calls) else 0
        late_s = max(0, calls[off - 1].time_s - wanted_s) if off else 0
        return (
            early_s + late_s + (detour_s(on, here, there) if on == off else detour_s(on, here) + detour_s(off, there))
        )

    def _score(self, new: list[Call], place: Place, at_s: int | None) -> tuple[float, float]:
        """How much it seems to break, and to cost."""
        problem, timing, calls, requests = self._problem, self._timing, self._calls, self._problem.requests
        first, end = max(0, place.on - _ROOM), min(len(calls), place.off + _ROOM)
        own = [*calls[first : place.on], *self._stretch(new, place), *calls[place.off : end]]
        before = calls[first - 1] if first else timing.start
        times = timing.times(own, before, calls[end] if end < len(calls) else timing.depot())
        over_s = travel_s = 0
        boarded_s = {}
        for call, time_s in zip(own, times, strict=True):
            later_s = time_s if call.is_new else time_s - call.time_s
            if call.has_riders:
                over_s += max(0, time_s - call.closes_s, time_s + call.busy_s - call.stint[1])
            for index in call.pickups:
                boarded_s[index] = time_s
                travel_s -= requests[index].party * later_s * (requests[index].arrive_by_s is not None)
            for index in call.dropoffs:
                request = requests[index]
                travel_s += request.party * later_s * (request.arrive_by_s is None)
                if (longest_s := ride_limit(problem, request)) is not None:
                    ride_s = time_s - boarded_s.get(index, self._boarded_s.get(index, time_s))
                    over_s += max(0, ride_s - request.party * problem.board_s - longest_s)
        metres = self._metres([before, *own, *calls[end : end + 1]]) - self._metres([before, *calls[first : end + 1]])
        over_s += 600 * self._people_too_many(new[0], place) + FOREVER_S * (metres > FOREVER_S)
        if at_s is not None:  # the time that was asked for counts for more than what it breaks
            over_s += 5 * max(0, times[place.on - first] - new[0].time_s)
        return over_s, problem.travel_price * travel_s + problem.km_price * metres / 1000

    def _people_too_many(self, pickup: Call, place: Place) -> int:
        vehicle, joining = self._timing.vehicle, [self._problem.requests[index] for index in pickup.pickups]
        party, chairs = sum(one.party for one in joining), sum(one.wheelchairs for one in joining)
        return max(
            max(0, self._load[at] + party - self._chairs[at] - chairs - vehicle.seats)
            + max(0, self._chairs[at] + chairs - vehicle.wheelchair_places)
            for at in range(place.on, place.off + 1)
        )

    def _metres(self, calls: Sequence[Call]) -> int:
        table = self._problem.distance_m
        legs = [table.item(one.location, following.location) for one, following in pairwise(calls)]
        return sum(legs) + 2 * FOREVER_S * legs.count(NO_ROAD)


def _fixed(pickup: Call, at_s: int) -> Call:
    """Nobody is picked up before they are there."""
    at_s = max(at_s, pickup.opens_s)
    return pickup._replace(time_s=at_s, opens_s=at_s, closes_s=at_s)
