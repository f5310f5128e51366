"""A request: who goes from where to where, and when."""

from datetime import date
from typing import Annotated, NamedTuple

from pydantic import AfterValidator, Field

from fmt_desktop._roads.roadmap import Latitude, Longitude
from fmt_desktop._scenario.stations import MAIN
from fmt_desktop._scenario.values import Clock, Id, Minutes, Name, Ref, Value
from fmt_desktop._units import clock, counted

PICKUP_FIELDS = ("stop", "from_station", "lat", "lon")
DROPOFF_FIELDS = ("to_stop", "to_station", "to_lat", "to_lon")
TIME_FIELDS = ("time_s", "arrive_by_s", "from_train", "to_train")
PERSONAL_FIELDS = ("name", "phone")
NO_PROMISE = dict.fromkeys(("promised_from_s", "promised_until_s"))
_NOT_OF_THE_RIDE = frozenset((*PERSONAL_FIELDS, "day", "weekdays"))

Weekdays = Annotated[tuple[Annotated[int, Field(ge=0, le=6)], ...], AfterValidator(lambda days: tuple(sorted({*days})))]
"""Monday is 0."""


class Request(Value):
    """From a stop, a station or a point to another; to the main station if it names none."""

    id: Id
    name: Name = ""
    phone: Name = ""
    """These two are shown only in the window and on drivers' sheets, unless an export is asked for them."""
    day: date | None = None
    """The date of a one-off, or the first of one that repeats. Without it, a one-off is for the service date."""
    weekdays: Weekdays = ()
    """On which it repeats."""
    stop: Id | None = None
    from_station: Id | None = None
    lat: Latitude | None = None
    lon: Longitude | None = None
    to_stop: Id | None = None
    to_station: Id | None = None
    to_lat: Latitude | None = None
    to_lon: Longitude | None = None
    time_s: Clock | None = None
    """Ready from then."""
    arrive_by_s: Clock | None = None
    from_train: Id | None = None
    to_train: Id | None = None
    earliest_pickup_s: Clock | None = None
    latest_pickup_s: Clock | None = None
    promised_from_s: Clock | None = None
    promised_until_s: Clock | None = None
    """The pickup window that the caller was given. Plans put it before any number of other passengers."""
    booked_s: Clock | None = None
    """When the dispatcher of a shift hears of it. Without it: at `time_s`, or else at the start."""
    party: Annotated[int, Field(ge=1, le=200)] = 1
    wheelchairs: Annotated[int, Field(ge=0, le=200)] = 0
    """How many of the party travel in one."""
    max_travel_min: Minutes | None = None
    max_ride_min: Minutes | None = None
    vehicle: Id | None = None
    """The vehicle that it is pinned to."""
    pinned_s: Clock | None = None
    """While it is pinned, a shift picks it up within a minute from then."""

    def model_post_init(self, _: object) -> None:
        """Not as validators, which would run again for every request at each edit of the scenario."""
        self._check_places()
        self._check_times()
        if self.wheelchairs > self.party:
            raise ValueError(f"has {counted(self.wheelchairs, 'wheelchair')}, but a party of only {self.party}")

    def _check_places(self) -> None:
        if self._given("stop", "from_station", "lat") != 1 or self._given("lat", "lon") == 1:
            raise ValueError("needs either a stop, or a station, or a latitude and a longitude")
        if self._given("to_stop", "to_station", "to_lat") > 1 or self._given("to_lat", "to_lon") == 1:
            raise ValueError("can go to either a stop, or a station, or a latitude and a longitude")
        if pickup_place(self) == dropoff_place(self):
            raise ValueError("starts where it ends, so it needs another destination")

    def _check_times(self) -> None:
        if self._given(*TIME_FIELDS) > 1:
            raise ValueError("can have only one of a time to be ready, a time to arrive by and a train")
        if self.from_train is not None and self.from_station is None:
            raise ValueError("can come from a train only if it starts at a station")
        if self.to_train is not None and dropoff_place(self).kind != "station":
            raise ValueError("can catch a train only if it goes to a station")
        earliest_s, latest_s = self.earliest_pickup_s, self.latest_pickup_s
        if earliest_s is not None and latest_s is not None and latest_s < earliest_s:
            raise ValueError(f"its pickup window from {clock(earliest_s)} must end later (after midnight, write 24:10)")
        if self._given(*NO_PROMISE) == 1 or (self.promised_until_s or 0) < (self.promised_from_s or 0):
            raise ValueError("its promised window needs a start and a later end (after midnight, write 24:10)")

    @property
    def promise_s(self) -> tuple[int, int] | None:
        return None if self.promised_until_s is None else (self.promised_from_s or 0, self.promised_until_s)

    def is_due(self, day: date | None) -> bool:
        """Without a service date, every request is."""
        if day is None:
            return True
        if self.weekdays:
            return day.weekday() in self.weekdays and day >= (self.day or day)
        return self.day in (None, day)

    def rides_like(self, other: "Request") -> bool:
        """On a day on which both are due."""
        return self is other or all(value == getattr(other, n) for n, value in self if n not in _NOT_OF_THE_RIDE)

    def _given(self, *fields: str) -> int:
        return sum(getattr(self, field) is not None for field in fields)


class Times(NamedTuple):
    """A request's times in force. It has either `ready_s` or `arrive_by_s`."""

    ready_s: int | None
    arrive_by_s: int | None
    booked_s: int
    pickup_window_s: tuple[int, int] | None
    """Within what was promised, if anything was."""

    @property
    def wanted_s(self) -> int:
        return (self.arrive_by_s or 0) if self.ready_s is None else self.ready_s


def pickup_place(request: Request) -> Ref:
    if request.from_station is not None:
        return Ref("station", request.from_station)
    return Ref("request", request.id) if request.stop is None else Ref("stop", request.stop)


def dropoff_place(request: Request) -> Ref:
    if request.to_lat is not None:
        return Ref("dropoff", request.id)
    return Ref("station", request.to_station or MAIN) if request.to_stop is None else Ref("stop", request.to_stop)
