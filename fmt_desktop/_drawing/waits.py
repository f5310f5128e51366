"""How long passengers waited at each place in a shift, in a few classes."""

import math
from collections import Counter
from collections.abc import Iterable

from fmt_desktop._planning.playback import place_of
from fmt_desktop._results import PassengerRow
from fmt_desktop._scenario.model import Ref

# Darker and larger with the wait, so that it reads without colour.
WAIT_COLOURS = ("#f7e27a", "#f0a94b", "#b5609a", "#5b2a7a")
WAIT_RADII = (6, 7.5, 9, 10.5)
RING_PX = 4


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
        longest_s = max((s for place, s in self.mean_s.items() if place.kind != "station"), default=0)
        self.step_min = max(1, math.ceil(longest_s / 60 / len(WAIT_COLOURS)))

    def level(self, place: Ref) -> int | None:
        """None where nobody was picked up."""
        if place not in self.mean_s:
            return None
        return int(min(self.mean_s[place] / 60 / self.step_min, len(WAIT_COLOURS) - 1))

    def class_names(self) -> list[str]:
        *limits, last = (level * self.step_min for level in range(len(WAIT_COLOURS)))
        return [*(f"{low}–{low + self.step_min}" for low in limits), f"{last}+ min"]
