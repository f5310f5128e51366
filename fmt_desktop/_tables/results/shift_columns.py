"""The figures and tables of a shift."""

from dataclasses import replace
from operator import attrgetter

from fmt_desktop._results import PassengerRow
from fmt_desktop._tables.results.columns import (
    CLOCK,
    COUNT,
    KILOMETRES,
    MINUTES,
    PASSENGERS,
    PERCENT,
    Column,
    Figure,
    Form,
    scaled,
    titled,
)
from fmt_desktop._units import clock

TENTHS = Form("{:,.1f}".format, lambda value: round(value, 2))
_WAIT = "From the requested time to the pickup; or, to arrive by a time, from the drop-off until then"


def promise_text(row: PassengerRow) -> str | None:
    """Rounded outwards to minutes, so that it stays true."""
    if row.promised_from_s is None or row.promised_until_s is None:
        return None
    return f"{clock(row.promised_from_s // 60 * 60)}–{clock(-(-row.promised_until_s // 60) * 60)}"


SHIFT_FIGURES = (
    Figure("Carried", attrgetter("carried"), better=1, tip="Passengers; a party counts by its size"),
    Figure("Refused", attrgetter("refused"), better=-1, tip="Passengers; a party counts by its size"),
    Figure(
        "Trains met",
        lambda figures: figures.connections_made if figures.connections_asked else None,
        better=1,
        tip="Passengers who catch their train or are fetched from it, of those who asked",
        whole=attrgetter("connections_asked"),
    ),
    Figure("Mean time", scaled("mean_travel_s", 60), " min", 1, -1, "Wait plus ride"),
    Figure("Mean wait", scaled("mean_wait_s", 60), " min", 1, -1, _WAIT),
    Figure("Median wait", scaled("median_wait_s", 60), " min", 1, -1),
    Figure("95% wait", scaled("p95_wait_s", 60), " min", 1, -1, "95% of passengers wait no longer"),
    Figure("Mean ride", scaled("mean_ride_s", 60), " min", 1, -1),
    Figure("Detour", attrgetter("detour"), "×", 2, -1, "Time aboard, over the time of driving straight there"),
    Figure("Saved", scaled("mean_saving_s", 60), " min", 1, 1, "Per passenger, against today's transit"),
    Figure("Driven", scaled("distance_m", 1000), " km", 0, tip="Vehicle-km"),
    Figure("Empty", scaled("empty_share", 0.01), "%", 0, -1, "The share of vehicle-km without a passenger"),
    Figure("Occupancy", attrgetter("occupancy"), "", 2, 1, "Passenger-km per vehicle-km"),
    Figure("Per vehicle-hour", attrgetter("passengers_per_vehicle_hour"), "", 1, 1, "Passengers per hour on duty"),
    Figure("Energy", attrgetter("energy_kwh"), " kWh", 0, tip="Used for driving"),
    Figure("Lowest range", scaled("lowest_range_m", 1000), " km", 1, tip="The least that any vehicle had left"),
    Figure(
        "Cost", attrgetter("cost"), better=-1, tip="Passenger-seconds, plus the price of the driving", is_count=False
    ),
)

_TIPS = {"Wait (min)": _WAIT, "Ride (min)": "From the pickup to the drop-off", "Direct (min)": "Driving straight there"}
SHIFT_PASSENGERS = (
    *titled(PASSENGERS, "Request", "Place", "Party"),
    Column("Requested", attrgetter("requested_s"), CLOCK, "When it is ready, or is to arrive"),
    *(replace(column, tip=_TIPS.get(column.title, column.tip)) for column in PASSENGERS[3:-2]),
    Column("Why refused", attrgetter("reason")),
    *titled(PASSENGERS, "Today's way"),
    Column("Destination", attrgetter("destination")),
    Column("Drop-off", attrgetter("dropoff_s"), CLOCK),
    Column("Arrive by", attrgetter("arrive_by_s"), CLOCK),
    Column("Train", attrgetter("train"), tip="To catch, if it has a time to arrive by; else to come from"),
    Column("Connection", lambda row: {True: "made", False: "missed"}.get(row.makes_connection)),
    Column("Wheelchairs", lambda row: row.wheelchairs or None, COUNT),
    Column("Booked", attrgetter("booked_s"), CLOCK),
    Column("Answered", attrgetter("answered_s"), CLOCK),
    Column("Promise", promise_text, tip="The pickup window that was promised"),
)
"""Exports keep this order, so new columns go last."""
PROMISE_ENDS = (
    Column("Promised from", attrgetter("promised_from_s"), CLOCK),
    Column("Promised until", attrgetter("promised_until_s"), CLOCK),
)

SHIFT_VEHICLES = (
    Column("Vehicle", attrgetter("vehicle")),
    Column("Duty (h)", lambda row: row.duty_s / 3600, TENTHS, "Without breaks"),
    Column("Trips", attrgetter("trips"), COUNT),
    Column("Carried", attrgetter("carried"), COUNT),
    Column("Driven (km)", attrgetter("distance_m"), KILOMETRES),
    Column("Empty (%)", lambda row: row.empty_m / row.distance_m if row.distance_m else None, PERCENT),
    Column("Energy (kWh)", attrgetter("energy_kwh"), TENTHS),
    Column("Lowest range (km)", attrgetter("lowest_range_m"), KILOMETRES),
    Column("Charging (min)", attrgetter("charging_s"), MINUTES),
    Column("Queueing (min)", attrgetter("queueing_s"), MINUTES, "Too low for a trip, and waiting for a charger"),
)

SHIFT_STOPS = (
    Column("Stop", attrgetter("stop")),
    Column("Name", attrgetter("name")),
    Column("Passengers", attrgetter("passengers"), COUNT),
    Column("Refused", attrgetter("refused"), COUNT),
    Column("Mean wait (min)", attrgetter("mean_wait_s"), MINUTES),
    Column("Mean time (min)", attrgetter("mean_travel_s"), MINUTES),
)

EVENTS = (
    Column("Vehicle", attrgetter("vehicle")),
    Column("What", attrgetter("kind")),
    Column("Start", attrgetter("start_s"), CLOCK),
    Column("End", attrgetter("end_s"), CLOCK),
    Column("From", lambda row: " ".join(row.origin).strip()),
    Column("To", lambda row: " ".join(row.destination).strip()),
    Column("Aboard", attrgetter("load"), COUNT),
    Column("Driven (km)", attrgetter("distance_m"), KILOMETRES),
    Column("Range left (km)", attrgetter("range_m"), KILOMETRES),
    Column("Requests", lambda row: ", ".join(row.requests) or None),
)
