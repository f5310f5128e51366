"""The search's clock.

It counts road time (see `Traffic`), on which each drive takes what the table says. Ticks are so short that even in the
slowest traffic no second is skipped. What runs by the wall clock, as boarding does, is given enough ticks for the
fastest traffic that it may meet.
"""

import math

import numpy as np

from solver._hga.shift.kernels.layout import TRAFFIC_STEP
from solver._model.problem import Problem, traffic_of

_TINY = 1e-7


class Ticks:
    def __init__(self, problem: Problem) -> None:
        self._traffic = traffic_of(problem)
        self.is_even = self._traffic.is_even
        self.per_road_second = math.ceil(1 / self._traffic.lowest_speed)
        self._steps = [(0, 1.0), *(() if self.is_even else problem.traffic)]

    def steps(self) -> np.ndarray:
        return np.array([(self._at(s), s, speed * self.per_road_second) for s, speed in self._steps], TRAFFIC_STEP)

    def _at(self, time_s: float) -> float:
        return self._traffic.road_time(time_s) * self.per_road_second

    def last_by(self, time_s: int) -> int:
        return time_s if self.is_even else math.floor(self._at(time_s) + _TINY)

    def first_from(self, time_s: int) -> int:
        return time_s if self.is_even else math.ceil(self._at(time_s) - _TINY)

    def first_shown_as(self, time_s: int) -> int:
        return self.last_by(time_s - 1) + 1

    def seconds(self, tick: float) -> int:
        """Rounded up."""
        return int(tick) if self.is_even else math.ceil(self._traffic.clock_time(tick / self.per_road_second) - _TINY)

    def per_second(self, from_s: int, to_s: int) -> tuple[float, float]:
        """The fewest and the most, between two times."""
        if self.is_even:
            return 1, 1
        first = next((speed for s, speed in reversed(self._steps) if s <= from_s), 1.0)
        speeds = [first, *(speed for s, speed in self._steps if from_s < s <= to_s)]
        return min(speeds) * self.per_road_second, max(speeds) * self.per_road_second

    def dwell(self, seconds: int, per_second: float) -> int:
        """In traffic it takes in the second that rounding may add before a drive."""
        return math.ceil((seconds + (not self.is_even)) * per_second)
