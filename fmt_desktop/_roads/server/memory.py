"""What a routing service has said lately."""

import time
from collections.abc import Sequence
from datetime import datetime
from threading import Lock

import numpy as np
from numpy.typing import NDArray

from fmt_desktop._roads.projection import Points
from fmt_desktop._roads.server.osrm import Place

FRESH_S = 300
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
