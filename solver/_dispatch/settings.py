"""The dispatcher's settings. The benchmarks vary them."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class Settings:
    # Moves of the search.
    first_moves: int = 300  # for each booking that is known at the start
    booking_moves: int = 8  # for each open request near a new one
    refusal_moves: int = 60  # and again, before one is refused
    period_moves: int = 1
    hot: float = 0.1
    near_s: int = 1800
    early_share: float = 0.3  # of a promise, the part before the planned pickup
    # A vehicle's second is priced at `thrift` passenger-seconds, times the fleet's load to the power of `steepness`.
    thrift: float = 1
    steepness: float = 2
    # Waiting where demand is expected.
    look_ahead_s: int = 600  # the bookings of so long gain by a move
    busy: float = 0.4  # the chance that the nearest vehicle is taken by then
    lag_s: int = 300
    gap_s: int = 900
