"""One day of today's buses and trains near the station, small enough to be kept in a scenario."""

from datetime import date
from itertools import pairwise
from typing import Annotated, Self

from pydantic import Field, field_validator, model_validator

from fmt_desktop._scenario.values import Name, Point, Value
from fmt_desktop._units import DAY_S

MAX_TRANSIT_STOPS = 50_000
MAX_PATTERNS = 100_000
MAX_PATTERN_STOPS = 5_000
MAX_CALLS = 5_000_000
"""A call is one trip at one stop."""
LONGEST_TRIP_S = 2 * DAY_S

Index = Annotated[int, Field(ge=0)]
Indices = Annotated[tuple[Index, ...], Field(max_length=MAX_PATTERN_STOPS)]
Offsets = Annotated[tuple[Annotated[int, Field(ge=0, le=LONGEST_TRIP_S)], ...], Field(max_length=MAX_PATTERN_STOPS)]
Start = Annotated[int, Field(ge=-LONGEST_TRIP_S, le=3 * DAY_S)]


class TransitStop(Point):
    name: Name = ""


class Pattern(Value):
    """The trips of a line that call at the same stops, the same number of seconds after their start."""

    line: Name
    stops: Indices
    """Into the timetable's stops."""
    arrivals_s: Offsets
    departures_s: Offsets
    no_boarding: Indices = ()
    """Positions in `stops`, as is `no_alighting`."""
    no_alighting: Indices = ()
    starts_s: Annotated[tuple[Start, ...], Field(min_length=1, max_length=MAX_CALLS)]
    """After midnight of the timetable's day: negative for a trip that set out the evening before."""

    @model_validator(mode="after")
    def _fits_together(self) -> Self:
        if len(self.stops) < 2:
            raise ValueError("needs at least two stops")
        if not len(self.stops) == len(self.arrivals_s) == len(self.departures_s):
            raise ValueError("needs one arrival and one departure for each stop")
        times = (time for call in zip(self.arrivals_s, self.departures_s, strict=True) for time in call)
        if any(later < earlier for earlier, later in pairwise(times)):
            raise ValueError("its times run backwards")
        if max((0, *self.no_boarding, *self.no_alighting)) >= len(self.stops):
            raise ValueError("forbids boarding or alighting beyond its last stop")
        return self


class Timetable(Value):
    source: Name = ""
    day: str = ""
    """As 2026-12-21, or empty for a line that runs every day."""
    stops: Annotated[tuple[TransitStop, ...], Field(max_length=MAX_TRANSIT_STOPS)] = ()
    patterns: Annotated[tuple[Pattern, ...], Field(max_length=MAX_PATTERNS)] = ()

    @field_validator("day")
    @classmethod
    def _is_a_date(cls, day: str) -> str:
        try:
            return day and date.fromisoformat(day).isoformat()
        except ValueError:
            raise ValueError(f"should be a date such as 2026-12-21, not “{day[:40]}”") from None

    @model_validator(mode="after")
    def _fits_together(self) -> Self:
        for pattern in self.patterns:
            if max(pattern.stops) >= len(self.stops):
                raise ValueError(f"line “{pattern.line}” calls at a stop that the timetable does not have")
        if sum(len(pattern.stops) * len(pattern.starts_s) for pattern in self.patterns) > MAX_CALLS:
            raise ValueError(f"has more than the limit of {MAX_CALLS:,} calls at stops")
        return self

    @property
    def lines(self) -> tuple[str, ...]:
        return tuple(sorted({pattern.line for pattern in self.patterns}))

    @property
    def trip_count(self) -> int:
        """Of the day itself."""
        return sum(0 <= start_s < DAY_S for pattern in self.patterns for start_s in pattern.starts_s)
