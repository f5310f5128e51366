"""The bookings that are expected but not yet made."""

from collections.abc import Iterable, Sequence

import numpy as np

from solver._model.problem import Problem, Request, destination_of

BOOKING = np.dtype([(name, np.int64) for name in ("booked_s", "wanted_s", "location", "party", "direct_s", "direct_m")])
RECENT_S = 1800


class Forecast:
    """From earlier days; or, without any, as if the bookings of the last half hour were made again."""

    def __init__(self, problem: Problem, earlier_days: Sequence[Sequence[Request]]) -> None:
        self.knows_the_day, self.weight = bool(earlier_days), 1 / max(1, len(earlier_days))
        later = (request for day in earlier_days for request in day if request.booked_s > problem.start_s)
        self._bookings = np.sort(_records(problem, later), order="booked_s", kind="stable")

    def note(self, problem: Problem, requests: Iterable[Request]) -> None:
        """Bookings that have just been made."""
        if not self.knows_the_day:
            again = _records(problem, requests)
            again["booked_s"] += RECENT_S
            again["wanted_s"] += RECENT_S
            self._bookings = np.concatenate([self._bookings, again])

    @property
    def last_s(self) -> int | None:
        """When the last booking is expected."""
        return int(self._bookings["booked_s"][-1]) if len(self._bookings) else None

    def made(self, from_s: float, to_s: float) -> np.ndarray:
        """Each counts `weight` times."""
        return self._bookings[slice(*np.searchsorted(self._bookings["booked_s"], [from_s, to_s]))]


def _records(problem: Problem, requests: Iterable[Request]) -> np.ndarray:
    rows = []
    for request in requests:
        ends = request.location, destination_of(problem, request)
        if (direct_s := problem.duration_s.item(*ends)) >= 0:
            wanted_s = request.requested_s if request.arrive_by_s is None else request.arrive_by_s - direct_s
            wanted_s = max(wanted_s, request.booked_s, *(request.pickup_window_s or ())[:1])
            rows.append((request.booked_s, wanted_s, ends[0], request.party, direct_s, problem.distance_m.item(*ends)))
    return np.array(rows, BOOKING)
