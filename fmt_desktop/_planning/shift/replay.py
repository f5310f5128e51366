"""Where everyone is at each moment of a shift."""

from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Callable
from operator import attrgetter

import numpy as np

from fmt_desktop._planning.playback import Moment
from fmt_desktop._planning.shift.outcome import ShiftOutcome
from fmt_desktop._planning.survey import Survey
from fmt_desktop._results import PassengerRow
from fmt_desktop._roads.projection import Points
from fmt_desktop._scenario.model import Ref

_LEGS_AT_ONCE = 50


def place_of(row: PassengerRow) -> Ref:
    if row.from_station is not None:
        return Ref("station", row.from_station)
    return Ref("request", row.request) if row.stop is None else Ref("stop", row.stop)


class Replay:
    def __init__(self, outcome: ShiftOutcome, survey: Survey, checkpoint: Callable[[], None] = lambda: None) -> None:
        self.span_s, self._events, self._report = outcome.span_s, outcome.events, outcome.report
        self._tracks: dict[tuple[Ref, Ref], Points] = {}
        legs = sorted({(event.origin, event.destination) for event in outcome.report.events})
        for first in range(0, len(legs), _LEGS_AT_ONCE):
            checkpoint()
            some = legs[first : first + _LEGS_AT_ONCE]
            for ends, line in zip(some, survey.lines(some), strict=True):
                straight = survey.snaps.points[[survey.index[end] for end in ends]]
                self._tracks[ends] = _track(straight if line is None or not len(line) else line)
        self._starts_s = {vehicle: [event.start_s for event in own] for vehicle, own in outcome.events.items()}
        self._homes = {
            v.id: survey.scenario.in_metres([v])[0] for v in outcome.scenario.vehicles if v.id in outcome.events
        }
        rows = self._rows = outcome.report.passengers
        self._asked_s, self._gone_s = np.array([row.waiting_s for row in rows], float).reshape(-1, 2).T
        self._boarded_s = np.array([np.inf if row.pickup_s is None else row.pickup_s for row in rows], float)
        self._arrivals_s: dict[Ref, list[int]] = defaultdict(list)  # one for each passenger
        for event in sorted(outcome.report.events, key=attrgetter("start_s")):
            if event.kind == "unloading" and event.destination.kind == "station":
                self._arrivals_s[event.destination] += [event.start_s] * (event.load - self._report.load_after(event))

    def at(self, time_s: float, recent_s: float = 0) -> Moment:
        positions, aboard, charging = dict(self._homes), Counter[str](), Counter[Ref]()
        for vehicle, events in self._events.items():
            if begun := bisect_right(self._starts_s[vehicle], time_s):
                event = events[begun - 1]
                shares, *axes = self._tracks[event.origin, event.destination]
                share = (time_s - event.start_s) / max(event.end_s - event.start_s, 1)
                positions[vehicle] = np.array([np.interp(share, shares, axis) for axis in axes])
                aboard[vehicle] = self._report.load_after(event)
                if event.kind == "charging" and share < 1:
                    charging[event.destination] += 1
        waiting: Counter[Ref] = Counter()
        for index in np.flatnonzero((self._asked_s <= time_s) & (time_s < self._gone_s)):
            waiting[place_of(self._rows[index])] += self._rows[index].party
        since_s = time_s - self._boarded_s
        recent = np.flatnonzero((since_s >= 0) & (since_s < recent_s))
        boarding = {place_of(self._rows[i]): (self._rows[i].party, float(since_s[i])) for i in recent}
        arrived = Counter({ref: bisect_right(times_s, time_s) for ref, times_s in self._arrivals_s.items()})
        return Moment(positions, aboard, waiting, boarding, arrived, charging)


def _track(line: Points) -> Points:
    """Rows of shares of the way, easts and norths."""
    along = np.concatenate([[0], np.cumsum(np.hypot(*np.diff(line, axis=0).T))])
    return np.column_stack([along / max(along[-1], 1e-9), line]).T
