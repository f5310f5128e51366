"""What a shift is made of, and what comes of it."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver._explain import Reason


@dataclass(frozen=True, kw_only=True, eq=False)
class Network:
    """Tables as in a Problem, at the usual speed."""

    duration_s: NDArray[np.integer]
    distance_m: NDArray[np.integer]
    station: int
    waypoints: tuple[int, ...] = ()
    """Locations at which a passing vehicle can change its way."""


@dataclass(frozen=True, kw_only=True)
class Duty:
    """One vehicle's shift. `location` is where it starts, and its standby point."""

    location: int
    seats: int
    range_m: int
    battery_m: int
    start_s: int = 0
    end_s: int | None = None
    breaks: tuple[tuple[int, int], ...] = ()


@dataclass(frozen=True, kw_only=True)
class Booking:
    location: int
    party: int = 1
    booked_s: int
    requested_s: int
    max_travel_s: int


@dataclass(frozen=True, kw_only=True)
class Policy:
    start_s: int = 0
    period_s: int = 60
    dwell_s: int = 0
    board_s: int = 0
    unload_s: int = 0
    to_standby: bool = False
    traffic: tuple[tuple[int, float], ...] = ()
    """From each time on, the share of the usual speed. Before the first it is 1."""
    reserve_m: int = 0
    chargers: int = 0
    charge_m_per_s: float = 1
    charge_below: float = 0.25
    """Shares of a full battery: a vehicle under the first takes no trip until it has the second."""
    charge_to: float = 0.8


@dataclass(frozen=True, kw_only=True, eq=False)
class Shift:
    network: Network
    policy: Policy
    duties: tuple[Duty, ...]
    bookings: tuple[Booking, ...] = ()


class Event(NamedTuple):
    """Something that a vehicle does. Between events it stands."""

    kind: Literal["drive", "board", "unload", "charge", "queue"]
    start_s: float
    end_s: float
    origin: int
    destination: int
    load: int = 0
    """Passengers aboard; after boarding, and before unloading."""
    distance_m: int = 0
    riders: tuple[tuple[int, float], ...] = ()
    """The bookings that board or are set down, each with when it boarded."""
    range_m: float = 0
    """What is left at its end."""


class Refusal(NamedTuple):
    time_s: int
    reason: Reason


class Record(NamedTuple):
    events: tuple[tuple[Event, ...], ...]
    """By vehicle: what it has done, then what it is to do."""
    accepted_s: dict[int, int]
    refusals: dict[int, Refusal]
