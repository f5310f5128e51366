"""Speed that varies with the time of day.

Traffic slows every road alike, so there is a second clock, *road time*, that runs at the traffic's speed. On it
each drive takes just what the table says, whenever it starts, and the static problem holds exactly.
"""

import math
from bisect import bisect_right
from collections.abc import Sequence

_TINY = 1e-6


class Traffic:
    def __init__(self, steps: Sequence[tuple[int, float]]) -> None:
        self._times, self._road_times, self._speeds = [0.0], [0.0], [1.0]
        for time_s, speed in steps:
            self._road_times.append(self.road_time(time_s))
            self._times.append(time_s)
            self._speeds.append(speed)
        self.is_even = set(self._speeds) == {1}
        self.lowest_speed, self.top_speed = min(self._speeds), max(self._speeds)

    def road_time(self, time_s: float) -> float:
        step = max(0, bisect_right(self._times, time_s) - 1)
        return self._road_times[step] + (time_s - self._times[step]) * self._speeds[step]

    def clock_time(self, road_s: float) -> float:
        step = max(0, bisect_right(self._road_times, road_s) - 1)
        return self._times[step] + (road_s - self._road_times[step]) / self._speeds[step]

    def arrival_s(self, leave_s: int, usual_s: int) -> int:
        if self.is_even:
            return leave_s + usual_s
        step = bisect_right(self._times, leave_s)
        arrive_s = leave_s + usual_s / self._speeds[step - 1]
        if step and (step == len(self._times) or arrive_s <= self._times[step]):  # at one speed all the way
            return math.ceil(arrive_s - _TINY)
        return math.ceil(self.clock_time(self.road_time(leave_s) + usual_s) - _TINY)

    def departure_s(self, arrive_s: int, usual_s: int) -> int:
        if self.is_even:
            return arrive_s - usual_s
        step = bisect_right(self._times, arrive_s) - 1
        leave_s = arrive_s - usual_s / self._speeds[step]
        if step >= 0 and leave_s >= self._times[step]:
            return math.floor(leave_s + _TINY)
        return math.floor(self.clock_time(self.road_time(arrive_s) - usual_s) + _TINY)
