"""How long passengers waited at each place in a shift, in a few classes."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Iterable
from itertools import pairwise

from fmt_desktop._planning.playback import place_of
from fmt_desktop._results import PassengerRow
from fmt_desktop._scenario.model import Ref

# Darker and larger with the wait, so that it reads without colour.
WAIT_COLOURS = ("#f7e27a", "#f0a94b", "#b5609a", "#5b2a7a")
WAIT_RADII = (6, 7.5, 9, 10.5)
RING_PX = 4
_STEPS_MIN = (2, 5, 10)  # the same for every plan, so that two can be compared
WAIT_NAMES = (*(f"{low}–{high}" for low, high in pairwise((0, *_STEPS_MIN))), f"{_STEPS_MIN[-1]}+ min")


class Waits:
    def __init__(self, rows: Iterable[PassengerRow]) -> None:
        self.carried, self.refused, total_s = Counter[Ref](), Counter[Ref](), Counter[Ref]()
        for row in rows:
            if row.wait_s is not None:
                self.carried[place := place_of(row)] += row.party
                total_s[place] += row.party * row.wait_s
            elif row.reason:
                self.refused[place_of(row)] += row.party
        self.mean_s = {place: total_s[place] / count for place, count in self.carried.items()}

    def level(self, place: Ref) -> int | None:
        """None where nobody was picked up."""
        if place not in self.mean_s:
            return None
        return bisect_right(_STEPS_MIN, self.mean_s[place] / 60)
