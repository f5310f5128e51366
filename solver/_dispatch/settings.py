"""The dispatcher's settings."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class Settings:
    # Moves of the search.
    first_moves: int = 300  # for each booking that is known at the start
    booking_moves: int = 10  # for each open request near a new one
    refusal_moves: int = 60  # and again, before one is refused
    period_moves: int = 1
    most_moves: int = 2000  # of any of these three at once, so that a caller never waits long
    hot: float = 0.1  # as in the search's recipe
    near_s: int = 1800  # either way from a booking's time
    early_share: float = 0.15  # of a promise, the part before the planned pickup
    # A vehicle's second is priced at `thrift` passenger-seconds, times the fleet's load to the power of `steepness`.
    thrift: float = 0.4
    steepness: float = 4
    # Waiting where demand is expected.
    look_ahead_s: int = 600  # the bookings of so long gain by a move
    busy: float = 0.5  # the chance that the nearest vehicle is taken by then
    lag_s: int = 300  # a vehicle that is free within so long counts as free now
    gap_s: int = 900  # and only if it then has so long to spare
    least_gain_s: float = 20  # of passengers' time, for which a driver is sent elsewhere
    # Charging. Levels are shares of the way from the policy's `charge_below` up to its `charge_to`.
    plug_level: float = 0.8  # under it, a vehicle that is idle at a charger plugs in
    idle_level: float = 0.3  # an idle one goes to a charger
    pressed_level: float = 0.67  # and a busy one too, if the plugs' load is over `pressed`
    pressed: float = 0.5
    firm_s: int = 1800  # the longest charge that no booking can cut short
    plug_price: float = 8  # of a plug's second at full load, in passenger-seconds; it grows with the load's square
