"""What keeps the fleet, or one vehicle, from a request."""

from dataclasses import dataclass, field
from enum import Enum, auto


class Cause(Enum):
    # Whatever the plan.
    NO_VEHICLE = auto()
    NO_ROAD_TO_STATION = auto()  # or to any other destination
    PARTY_TOO_LARGE = auto()
    NO_WHEELCHAIR_PLACE = auto()
    IMPOSSIBLE_TIMES = auto()  # for any vehicle, from when it was heard of
    NO_ROAD_FROM_VEHICLES = auto()
    OFF_DUTY = auto()
    OUT_OF_RANGE = auto()
    OVER_TRAVEL_LIMIT = auto()
    AFTER_DONE_BY = auto()
    HELD_TRIP = auto()
    PINNED_ELSEWHERE = auto()
    # As the plan stands.
    CROWDED_OUT = auto()  # its `vehicles` say how
    LEFT_OUT = auto()  # a vehicle has room for it
    ONE_TRIP = auto()  # a vehicle would have, on a second trip
    FULL = auto()
    FEW_SEATS_FREE = auto()
    WHEELCHAIR_PLACES_TAKEN = auto()
    BUSY = auto()
    CHARGING = auto()
    ON_BREAK = auto()
    LOW_CHARGE = auto()  # it has the time, but not the range for this and its later work
    TOO_FAR = auto()


@dataclass(frozen=True)
class Reason:
    cause: Cause
    vehicle: int | None = None
    """The vehicle that it is about, or that comes closest."""
    shortfall: int = 0
    """By how much it fails, in seats, metres or seconds."""
    span_s: tuple[int, int] | None = field(default=None, compare=False)
    """When the vehicle does what is in the way, or is free; for the fleet, when the pickup could be."""
    riders: tuple[int, ...] = field(default=(), compare=False)
    """The requests that are in the way."""
    vehicles: tuple["Reason", ...] = field(default=(), compare=False)
    """Those of single vehicles, nearest first. A large fleet gives only some."""
