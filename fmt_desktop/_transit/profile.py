"""For every departure in a span of time, the best way on to the station: a search backwards, one ride a round.

A label is one integer that orders ways by arrival at the station, then by rides, then by seconds on foot.
"""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fmt_desktop._scenario.timetable import Pattern

Numbers = NDArray[np.int64]

MOST_RIDES = 12
RIDE = 1 << 16
SECOND = 1 << 20
LONGEST_SPAN_S = 1 << 19
NO_WAY = (1 << 40) - 1
_NONE = -1


class Walks(NamedTuple):
    """From each of some places to the stops near it: those of place p are at first[p]:first[p + 1]."""

    first: Numbers
    stops: Numbers
    seconds: Numbers


class Network(NamedTuple):
    patterns: Sequence[tuple[Pattern, int]]  # each with what to add to its stop numbers
    to_station_s: Numbers  # on foot from each stop; negative if too far
    changes: Walks
    change_s: int


class Ride(NamedTuple):
    """One leg of each of many journeys."""

    journeys: Numbers
    patterns: Numbers
    seconds: Numbers


class Profile:
    """Its times count from `first_s`."""

    def __init__(self, network: Network, first_s: int, last_s: int, checkpoint: Callable[[], None]) -> None:
        self._lay_out(network.patterns, first_s, last_s)
        walk_s = network.to_station_s[self._stop]
        getting_off = np.where(self._alighting & (walk_s >= 0), (self._arrival_s + walk_s) * SECOND + walk_s, NO_WAY)
        self._next_call = np.full(len(self._stop), _NONE)
        alightings = np.flatnonzero(self._alighting)
        alightings = alightings[np.lexsort((self._arrival_s[alightings], self._stop[alightings]))]
        places, ready_s = self._stop[alightings], self._arrival_s[alightings] + network.change_s

        improved = self._board(getting_off)
        for _ in range(MOST_RIDES - 1):
            walks = _only_to(network.changes, improved, len(network.to_station_s))
            labels, calls = self.best(walks, places, ready_s, getting_off[alightings], checkpoint)
            changing = calls != _NONE
            if not changing.any():
                break
            getting_off[alightings] = labels
            self._next_call[alightings[changing]] = calls[changing]
            improved = self._board(getting_off)

    def best(
        self, walks: Walks, places: Numbers, ready_s: Numbers, labels: Numbers, checkpoint: Callable[[], None]
    ) -> tuple[Numbers, Numbers]:
        """For people at `places`: `labels`, improved where a ride is better; and then the call to board, else -1."""
        labels, calls = labels.copy(), np.full(len(places), _NONE)
        who, walk, end = np.arange(len(places)), walks.first[places], walks.first[places + 1]
        # Everybody tries their nearest stop, then the next: memory follows the people, not people times stops.
        while (more := walk < end).any():
            checkpoint()
            who, walk, end = who[more], walk[more], end[more]
            stop, walk_s = walks.stops[walk], walks.seconds[walk]
            found = np.searchsorted(self._departures, stop * 2 * LONGEST_SPAN_S + ready_s[who] + walk_s)
            offer = np.where(self._departure_stop[found] == stop, self._labels[found] + walk_s, NO_WAY)
            better = offer < labels[who]
            labels[who[better]], calls[who[better]] = offer[better], self._calls[found[better]]
            walk = np.where((ready_s[who] + walk_s) * SECOND < labels[who], walk + 1, end)
        return labels, calls

    def rides(self, calls: Numbers) -> Iterator[Ride]:
        """The first legs of the journeys that start by boarding `calls`, then the second legs, and so on."""
        journeys = np.arange(len(calls))
        while (going := calls != _NONE).any():
            journeys, calls = journeys[going], calls[going]
            exits = self._exit[calls]
            yield Ride(journeys, self._pattern[calls], self._arrival_s[exits] - self._departure_s[calls])
            calls = self._next_call[exits]

    def _lay_out(self, patterns: Sequence[tuple[Pattern, int]], first_s: int, last_s: int) -> None:
        """An entry for each call within the span, trip after trip."""
        blocks = [np.empty((7, 0), np.int64)]
        trips = 0
        for number, (pattern, first_stop) in enumerate(patterns):
            starts_s = np.array(pattern.starts_s)
            starts_s = starts_s[(starts_s <= last_s) & (starts_s + pattern.arrivals_s[-1] >= first_s), None] - first_s
            block = np.ones((7, len(starts_s), len(pattern.stops)), np.int64)
            block[0], block[1] = number, trips + np.arange(len(starts_s))[:, None]
            block[2] = np.array(pattern.stops) + first_stop
            block[3], block[4] = starts_s + pattern.arrivals_s, starts_s + pattern.departures_s
            block[5][:, [*pattern.no_boarding, -1]] = block[6][:, [*pattern.no_alighting, 0]] = 0
            blocks.append(block[:, (block[4] >= 0) & (block[3] <= last_s - first_s)])
            trips += len(starts_s)
        columns = np.concatenate(blocks, axis=1)
        self._pattern, self._trip, self._stop, self._arrival_s, self._departure_s = columns[:5]
        self._alighting = (columns[6] == 1) & (self._arrival_s >= 0)

        goes_on = np.append(self._trip[1:] == self._trip[:-1], False)[: len(self._trip)]
        boardings = np.flatnonzero((columns[5] == 1) & goes_on)
        keys = self._stop[boardings] * 2 * LONGEST_SPAN_S + self._departure_s[boardings]
        order = np.argsort(keys, kind="stable")
        self._boardings, self._departures = boardings[order], keys[order]
        # One entry more, for those who come after the very last departure.
        self._departure_stop = np.append(self._stop[self._boardings], _NONE)
        self._labels = np.full(len(boardings) + 1, NO_WAY)

    def _board(self, getting_off: Numbers) -> Numbers:
        """Label every departure, and return the stops where one has improved."""
        staying_on, exits = _least_from_here(getting_off, self._trip)
        self._exit = np.append(exits[1:], _NONE)
        boarding = np.minimum(staying_on[self._boardings + 1] + RIDE, NO_WAY)
        labels, chosen = _least_from_here(boarding, self._departure_stop[:-1])
        improved = self._departure_stop[:-1][labels < self._labels[:-1]]
        self._labels, self._calls = np.append(labels, NO_WAY), np.append(self._boardings[chosen], _NONE)
        return improved


def _least_from_here(labels: Numbers, groups: Numbers) -> tuple[Numbers, Numbers]:
    """For each entry, the least label from it to the end of its group, and where that first is. Groups ascend."""
    lifted = groups * (NO_WAY + 1) + labels
    least = np.minimum.accumulate(lifted[::-1])[::-1]
    places = np.where(least == lifted, np.arange(len(labels)), len(labels))
    return least & NO_WAY, np.minimum.accumulate(places[::-1])[::-1]


def _only_to(walks: Walks, stops: Numbers, stop_count: int) -> Walks:
    kept = np.bincount(stops, minlength=stop_count)[walks.stops] > 0
    return Walks(np.append(0, np.cumsum(kept))[walks.first], walks.stops[kept], walks.seconds[kept])
