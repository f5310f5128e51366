"""The tables of a plan. Exports keep the order of these columns, so new ones go last."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from operator import attrgetter

from fmt_desktop._results import PassengerRow, ViolationRow
from fmt_desktop._scenario.requests import Request
from fmt_desktop._tables.results.columns import (
    CLOCK,
    COUNT,
    KILOMETRES,
    MINUTES,
    MINUTES_CHANGE,
    PERCENT,
    TENTHS,
    Column,
    titled,
)
from fmt_desktop._tables.results.figures import WAIT
from fmt_desktop._units import clock, difference, difference_s


def promise_text(row: PassengerRow) -> str | None:
    """Rounded outwards to minutes, so that it stays true."""
    if row.promised_from_s is None or row.promised_until_s is None:
        return None
    return f"{clock(row.promised_from_s // 60 * 60)}–{clock(-(-row.promised_until_s // 60) * 60)}"


PASSENGERS = (
    Column("Request", attrgetter("request")),
    Column("Place", attrgetter("place")),
    Column("Party", attrgetter("party"), COUNT),
    Column("Requested", attrgetter("requested_s"), CLOCK, "When it is ready, or is to arrive"),
    Column("Vehicle", attrgetter("vehicle")),
    Column("Pickup", attrgetter("pickup_s"), CLOCK),
    Column("Wait (min)", attrgetter("wait_s"), MINUTES, WAIT),
    Column(
        "Ride (min)",
        attrgetter("ride_s"),
        MINUTES,
        "From the pickup to the drop-off",
        written=lambda row: difference_s(row.wait_s + row.ride_s, row.wait_s),
    ),
    Column("Total (min)", attrgetter("travel_s"), MINUTES, "Wait plus ride"),
    Column("Direct (min)", attrgetter("direct_s"), MINUTES, "Driving straight there"),
    Column("Transit (min)", attrgetter("transit_s"), MINUTES, "By today's bus, or on foot: walk, wait and ride"),
    Column(
        "Saved (min)",
        attrgetter("saving_s"),
        MINUTES_CHANGE,
        "Against today's transit. Negative: that is quicker",
        written=lambda row: difference_s(row.transit_s, row.travel_s),
    ),
    Column("Why refused", attrgetter("reason")),
    Column("Today's way", attrgetter("transit_way")),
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


def exported_passengers(*, is_shift: bool) -> list[Column]:
    if is_shift:
        return [
            *(column for column in PASSENGERS if column.title != "Promise"),
            Column("Promised from", attrgetter("promised_from_s"), CLOCK),
            Column("Promised until", attrgetter("promised_until_s"), CLOCK),
        ]
    times = (f"{name} (min)" for name in ("Wait", "Ride", "Total", "Direct", "Transit", "Saved"))
    why, way = titled(PASSENGERS, "Why refused", "Today's way")
    first = titled(PASSENGERS, "Request", "Place", "Party", "Vehicle", "Pickup", *times)
    return [*first, replace(why, title="Why unserved"), way]


def contact_columns(requests: Callable[[], Mapping[str, Request]]) -> tuple[Column, Column]:
    """Names and phone numbers are in no result, so that no output has them by accident."""

    def column(title: str) -> Column:
        return Column(title, lambda row: getattr(requests().get(row.request), title.lower(), None) or None)

    return column("Name"), column("Phone")


VEHICLES = (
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
    Column("Service (h)", lambda row: row.service_s / 3600, TENTHS, "With a passenger aboard"),
    Column("Empty (h)", lambda row: row.empty_s / 3600, TENTHS, "Driving with nobody aboard"),
    Column("Service (km)", attrgetter("service_m"), KILOMETRES, "With a passenger aboard"),
    Column(
        "Empty (km)",
        attrgetter("empty_m"),
        KILOMETRES,
        "With nobody aboard",
        written=lambda row: 1000 * difference(row.distance_m / 1000, row.service_m / 1000),
    ),
)

ROUTES = (
    Column("Vehicle", attrgetter("vehicle")),
    Column("Stops", attrgetter("stops"), COUNT),
    Column("Load", attrgetter("load"), COUNT, "Passengers aboard on arrival"),
    Column("Seats", attrgetter("seats"), COUNT),
    Column("Driven (km)", attrgetter("distance_m"), KILOMETRES),
    Column("Range (km)", attrgetter("range_m"), KILOMETRES),
    Column("Range used (%)", lambda row: row.distance_m / row.range_m if row.range_m else None, PERCENT),
    Column("At station", attrgetter("arrival_s"), CLOCK),
    Column("Pickups in order", lambda row: ", ".join(row.requests)),
)
"""Where each vehicle makes one trip."""

STOPS = (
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

_KINDS = {"no_road": "No road", "travel_time": "Travel time", "done_by": "Done by"}


def _kind(row: ViolationRow) -> str:
    return _KINDS.get(row.kind, row.kind.replace("_", " ").capitalize())


VIOLATIONS = (
    Column("Kind", _kind),
    Column("Who", lambda row: row.request or row.vehicle or row.stop or "Station"),
    Column("What is wrong", attrgetter("message")),
)
