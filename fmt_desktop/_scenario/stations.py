"""Stations and their trains."""

from functools import cached_property
from typing import Annotated, Self

from pydantic import Field, model_validator

from fmt_desktop._scenario.values import Clock, Id, Name, Point, Value, require_unique
from fmt_desktop._units import clock

MAIN = "main"
"""The id of the main station."""
MAX_STATIONS = 100
MAX_TRAINS = 10_000


class Train(Value):
    """One call at a station. A train that starts there has no arrival, and one that ends there no departure."""

    id: Id
    name: Name = ""
    """Such as its line and direction."""
    arrival_s: Clock | None = None
    departure_s: Clock | None = None

    @model_validator(mode="after")
    def _calls(self) -> Self:
        if self.arrival_s is None and self.departure_s is None:
            raise ValueError("needs an arrival or a departure")
        if self.arrival_s is not None and self.departure_s is not None and self.departure_s < self.arrival_s:
            raise ValueError(f"cannot leave before it arrives at {clock(self.arrival_s)} (after midnight, write 24:10)")
        return self

    @property
    def time_s(self) -> int:
        """What a timetable lists it by."""
        return (self.arrival_s or 0) if self.departure_s is None else self.departure_s

    def moved(self, field: str, time_s: int | None) -> Self:
        """With another arrival or departure. The other time goes along if it would be passed."""
        other = "departure_s" if field == "arrival_s" else "arrival_s"
        own_s, other_s = getattr(self, field), getattr(self, other)
        if None not in (time_s, own_s, other_s) and (time_s > other_s if field == "arrival_s" else time_s < other_s):
            other_s += time_s - own_s
        return self.changed(**{field: time_s, other: other_s})

    def label(self, *, arriving: bool = False) -> str:
        time_s = self.arrival_s if arriving and self.arrival_s is not None else self.time_s
        return f"{clock(time_s)} {self.name}".strip()


class Station(Point):
    id: Id = MAIN
    name: Name = "Station"
    platform_walk_min: Annotated[float, Field(ge=0, le=60)] = 2
    """Between the vehicle and the train, either way."""
    trains: Annotated[tuple[Train, ...], Field(max_length=MAX_TRAINS)] = ()

    @model_validator(mode="after")
    def _trains_differ(self) -> Self:
        require_unique("train", (train.id for train in self.trains))
        return self

    @property
    def label(self) -> str:
        return self.name or self.id

    @cached_property
    def train(self) -> dict[str, Train]:
        """By id."""
        return {train.id: train for train in self.trains}

    @property
    def platform_walk_s(self) -> int:
        return round(self.platform_walk_min * 60)
