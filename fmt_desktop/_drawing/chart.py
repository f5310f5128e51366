"""What a chart shows, and what each of its marks stands for. The window plots it, and a report paints it."""

import math
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from fmt_desktop._drawing.basemap import round_length
from fmt_desktop._roads.projection import Points
from fmt_desktop._scenario.values import Ref
from fmt_desktop._units import clock

_REACH_PX = 7
_CLOCK_STEPS_S = [60 * minutes for minutes in (1, 2, 5, 10, 15, 30, 60, 120, 240)]


@dataclass(frozen=True, eq=False)
class Series:
    name: str
    colour: str
    style: Literal["line", "dashed", "bars", "dots"]
    points: Points
    """Rows of x, y for a line or dots; of left, right, bottom, top for bars."""
    words: Callable[[int], Sequence[str]] | None = None
    """What the mark in a row says when it is pointed at."""
    refs: Callable[[int], Collection[Ref]] | None = None
    """What it stands for. On a line, that holds until the next row."""
    opacity: float = 1
    owner: Ref | None = None
    """What a whole line stands for."""


class Mark(NamedTuple):
    series: Series
    row: int

    @property
    def refs(self) -> Collection[Ref]:
        series = self.series
        return [series.owner] if series.owner else series.refs(self.row) if series.refs else ()


@dataclass(frozen=True, eq=False)
class Chart:
    x_title: str
    y_title: str
    x_range: tuple[float, float]
    y_range: tuple[float, float]
    series: tuple[Series, ...]
    whole_x: bool = False
    clock_x: bool = False
    reading: Callable[[float], Sequence[str]] | None = None
    """The values of its lines at an x."""

    def x_ticks(self, limits: tuple[float, float], most: float) -> dict[float, str]:
        return clock_ticks(limits, most) if self.clock_x else number_ticks(limits, most, whole=self.whole_x)

    def mark_at(self, x: float, y: float, pixel: tuple[float, float]) -> Mark | None:
        """The nearest within reach that has anything to tell. `pixel` is the size of one, in the chart's units."""
        telling = (one for one in self.series if len(one.points) and (one.words or one.refs or one.owner))
        gaps = ((series, _gaps_px(series, x, y, pixel)) for series in telling)
        nearest = [(own.min(), Mark(series, int(own.argmin()))) for series, own in gaps if len(own)]
        gap_px, mark = min(nearest, key=lambda pair: pair[0], default=(math.inf, None))
        return mark if gap_px <= _REACH_PX else None


def _gaps_px(series: Series, x: float, y: float, pixel: tuple[float, float]) -> np.ndarray:
    if series.style == "bars":  # a low bar is hard to hit, so its whole column counts
        left, right = series.points[:, :2].T
        return np.maximum(left - x, x - right) / pixel[0]
    points = (series.points - (x, y)) / pixel
    if series.style == "dots":
        return np.linalg.norm(points, axis=1)
    starts, along = points[:-1], np.diff(points, axis=0)
    shares = np.clip(-(starts * along).sum(axis=1) / np.maximum((along**2).sum(axis=1), 1e-9), 0, 1)
    return np.linalg.norm(starts + shares[:, None] * along, axis=1)


def steps(points: Sequence[tuple[float, float]] | Points) -> Points:
    """A line on which each value holds until the next. Rows 2n and 2n + 1 have the value of point n."""
    x, y = np.array(points, float).T
    return np.column_stack([np.repeat(x, 2)[1:], np.repeat(y, 2)[:-1]])


def number_ticks(limits: tuple[float, float], most: float, *, whole: bool = False) -> dict[float, str]:
    low, high = limits
    step = max(round_length(2.4 * (high - low) / max(most, 2)), 1 if whole else 0)
    decimals = max(0, -math.floor(math.log10(step)))
    values = (count * step for count in range(math.ceil(low / step), math.floor(high / step + 1e-9) + 1))
    return {value: f"{value:,.{decimals}f}".replace("-", "−") for value in values}


def clock_ticks(limits: tuple[float, float], most: float) -> dict[float, str]:
    low, high = limits
    step = next((step for step in _CLOCK_STEPS_S if (high - low) / step <= most), 43_200)
    return {time_s: clock(time_s) for time_s in range(math.ceil(low / step) * step, int(high) + 1, step)}
