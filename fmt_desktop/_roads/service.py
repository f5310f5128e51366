"""A routing service: the size of request that it takes, and what it has said lately. See docs/routing-service.md."""

import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from datetime import datetime
from threading import Lock

import numpy as np
from numpy.typing import NDArray

from fmt_desktop._roads.connection import clean_address, failure
from fmt_desktop._roads.osrm import Osrm, Place
from fmt_desktop._roads.projection import Points, Projection
from fmt_desktop._roads.service_travel import ServiceTravel
from fmt_desktop._roads.travel import ServiceError

FRESH_S = 300
_USUAL_TABLE_SIZE = 100
_REST_S = 30
_SPARE_PLACES = 500

Amounts = NDArray[np.float32]
"""Seconds, then metres, by origin and destination: infinite for no route, and NaN where not known."""


class Memory:
    """Answers of about one age. They are forgotten together, so that no plan mixes two states of the traffic."""

    def __init__(self) -> None:
        self.began, self._began_s = datetime.now(), time.monotonic()
        self.snapped: dict[Place, Points | None] = {}
        self.lines: dict[tuple[Place, Place], Points] = {}
        self._numbers: dict[Place, int] = {}
        self._amounts: Amounts = np.empty((2, 0, 0), np.float32)
        self._lock = Lock()

    @property
    def is_fresh(self) -> bool:
        return time.monotonic() - self._began_s < FRESH_S

    def recall(self, places: Sequence[Place]) -> Amounts:
        amounts = np.full((2, len(places), len(places)), np.nan, np.float32)
        with self._lock:
            known = np.array([number for number, place in enumerate(places) if place in self._numbers], np.int64)
            kept = np.array([self._numbers[places[number]] for number in known], np.int64)
            amounts[:, known[:, None], known] = self._amounts[:, kept[:, None], kept]
        return amounts

    def keep(self, places: Sequence[Place], amounts: Amounts) -> None:
        """Other places stay too, for an undo, unless there are many."""
        with self._lock:
            if len(self._numbers.keys() - set(places)) > _SPARE_PLACES:
                self._numbers, self._amounts = {}, np.empty((2, 0, 0), np.float32)
            numbers = np.array([self._numbers.setdefault(place, len(self._numbers)) for place in places], np.int64)
            if more := len(self._numbers) - self._amounts.shape[1]:
                self._amounts = np.pad(self._amounts, [(0, 0), (0, more), (0, more)], constant_values=np.nan)
            self._amounts[:, numbers[:, None], numbers] = amounts


class RoutingService:
    """Safe to share between threads."""

    def __init__(self, address: str) -> None:
        self.address = clean_address(address)
        self.on_failure: Callable[[str], object] = lambda message: None
        """Called on the thread that asked, before the error is raised."""
        self.sizes = {"table": _USUAL_TABLE_SIZE, "route": _USUAL_TABLE_SIZE}
        self._memory: Memory | None = None
        self._has_hung_up = False
        self._rests_until_s = 0.0

    def travel(self, projection: Projection, station: tuple[float, float], speed_percent: int = 100) -> ServiceTravel:
        if self._memory is None or not self._memory.is_fresh:
            self._memory = Memory()
        return ServiceTravel(self, self._memory, projection, station, speed_percent)

    def hang_up(self) -> None:
        """End the requests under way, and send no more."""
        self._has_hung_up = True

    @property
    def is_resting(self) -> bool:
        """After a failure, what can be done without is not asked for, or each line would cost another time-out."""
        return self._has_hung_up or time.monotonic() < self._rests_until_s

    def shrink(self, kind: str, refused: int) -> None:
        """OSRM does not tell its size limit, so it is found by halving."""
        if refused < 2:
            raise failure(self.address, "refuses even the smallest request as too big")
        self.sizes[kind] = min(self.sizes[kind], refused // 2)

    @contextmanager
    def asking(self, checkpoint: Callable[[], None]) -> Iterator[Osrm]:
        def while_wanted() -> None:
            checkpoint()
            if self._has_hung_up:
                raise failure(self.address, "was switched off before it had answered")

        try:
            yield Osrm(self.address, while_wanted)
        except ServiceError as error:
            self._rests_until_s = time.monotonic() + _REST_S
            if not self._has_hung_up:
                self.on_failure(str(error))
            raise
        self._rests_until_s = 0
