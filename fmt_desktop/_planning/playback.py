"""Where everyone is at each moment of a plan."""

from collections import Counter
from typing import NamedTuple

import numpy as np

from fmt_desktop._planning.outcome import Leg, Outcome
from fmt_desktop._roads.projection import Points
from fmt_desktop._scenario.model import STATION, Ref, pickup_place


class Moment(NamedTuple):
    positions: dict[str, Points]
    """Of the vehicles that have a route."""
    aboard: Counter[str]
    waiting: Counter[Ref]
    boarding: dict[Ref, tuple[int, float]]
    """Where some have just boarded: how many, and the seconds since."""
    arrived: Counter[Ref]
    """So far, by station."""
    charging: Counter[Ref]


class Playback:
    def __init__(self, outcome: Outcome) -> None:
        self.span_s = outcome.span_s
        self._tracks = {vehicle: _track(legs) for vehicle, legs in outcome.legs.items()}
        places = {request.id: pickup_place(request) for request in outcome.scenario.requests}
        self._rows = [(row, places[row.request]) for row in outcome.report.passengers]

    def at(self, time_s: float, recent_s: float = 0) -> Moment:
        positions = {
            v: np.array([np.interp(time_s, t, x), np.interp(time_s, t, y)]) for v, (t, x, y) in self._tracks.items()
        }
        aboard: Counter[str] = Counter()
        waiting: Counter[Ref] = Counter()
        boarding: dict[Ref, tuple[int, float]] = {}
        arrived = 0
        for row, place in self._rows:
            if row.vehicle is None or row.pickup_s is None or time_s <= row.pickup_s:
                waiting[place] += row.party * (time_s >= row.requested_s)
            elif time_s >= row.pickup_s + (row.ride_s or 0):
                arrived += row.party
            else:
                aboard[row.vehicle] += row.party
                if time_s - row.pickup_s < recent_s:
                    boarding[place] = boarding.get(place, (0,))[0] + row.party, time_s - row.pickup_s
        return Moment(positions, aboard, +waiting, boarding, Counter({STATION: arrived}), Counter())


def _track(legs: tuple[Leg, ...]) -> np.ndarray:
    """Rows of times, easts and norths, at an even speed along each leg."""
    parts = []
    for leg in legs:
        if len(leg.line):
            along = np.concatenate([[0], np.cumsum(np.hypot(*np.diff(leg.line, axis=0).T))])
            times = leg.leave_s + along / max(along[-1], 1e-9) * (leg.arrive_s - leg.leave_s)
            parts.append(np.column_stack([times, leg.line]))
    return np.concatenate(parts).T
