"""A scenario's fields, as people read them."""

import re
from collections import Counter
from collections.abc import Collection, Iterable
from typing import Any

from fmt_desktop._scenario.days import weekdays_text
from fmt_desktop._scenario.model import STATION, Depot, Scenario
from fmt_desktop._scenario.requests import Request
from fmt_desktop._scenario.shift import Break
from fmt_desktop._scenario.stations import MAIN
from fmt_desktop._scenario.values import Ref
from fmt_desktop._units import clock, counted, parse_clock

# Each field's name and unit. "clock" stands for a time of day.
_FIELDS = {
    "one_trip": ("One trip for each vehicle", ""),
    "per_vehicle_hour": ("Per vehicle-hour", ""),
    "per_km": ("Per km", ""),
    "per_kwh": ("Per kWh", ""),
    "start_s": ("Plan starts at", "clock"),
    "max_travel_min": ("Longest travel time", " min"),
    "dwell_s": ("Time at each stop", " s"),
    "board_s": ("Boarding, per passenger", " s"),
    "speed_percent": ("Traffic speed", "%"),
    "snap_limit_m": ("Farthest from a road", " m"),
    "speed_kmh": ("Straight-line speed", " km/h"),
    "detour_factor": ("Detour factor", "×"),
    "range_km": ("Range", " km"),
    "available_s": ("Available from", "clock"),
    "done_by_s": ("Done by", "clock"),
    "time_s": ("Requested at", "clock"),
    "arrive_by_s": ("Arrive by", "clock"),
    "earliest_pickup_s": ("Earliest pickup", "clock"),
    "latest_pickup_s": ("Latest pickup", "clock"),
    "max_ride_min": ("Longest ride", " min"),
    "arrival_s": ("Arrives", "clock"),
    "departure_s": ("Leaves", "clock"),
    "platform_walk_min": ("Walk to the platform", " min"),
    "kw": ("Power", " kW"),
    "promise_min": ("Promised window", " min"),
    "km_price_s": ("Price of a vehicle-km", " passenger-s"),
    "shortest_charge_min": ("Shortest charge", " min"),
    "from_station_percent": ("From a station", "%"),
    "train_percent": ("For a train", "%"),
    "promised_from_s": ("Promised from", "clock"),
    "promised_until_s": ("Promised until", "clock"),
    "weekdays": ("Repeats", ""),
    "pinned_s": ("Pinned at", "clock"),
    "booked_s": ("Booked at", "clock"),
    "vehicle": ("Pinned to", ""),
    "battery_km": ("Full range", " km"),
    "period_s": ("Answer bookings within", " s"),
    "unload_s": ("Time at the station", " s"),
    "idle": ("Idle vehicles", ""),
    "traffic": ("Traffic by time", ""),
    "reserve_km": ("Reserve", " km"),
    "kwh_per_km": ("Energy use", " kWh/km"),
    "charge_below_percent": ("Urgent to charge below", "%"),
    "charge_to_percent": ("Idle vehicles top up to", "%"),
    "rates": ("Requests per hour", ""),
    "ahead_percent": ("Booked ahead", "%"),
    "headway_min": ("Headway", " min"),
    "first_s": ("First bus", "clock"),
    "last_s": ("Last bus", "clock"),
    "longest_m": ("Longest walk", " m"),
}
IDLE_RULES = {"demand": "Wait near demand", "stay": "Stay", "standby": "Go to standby"}


def field_name(field: str) -> str:
    return _FIELDS[field][0] if field in _FIELDS else field.replace("_", " ").capitalize()


def field_unit(field: str) -> str:
    return _FIELDS.get(field, ("", ""))[1]


def field_text(field: str, value: Any) -> str:
    if value is None:
        return "none"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if field == "weekdays":
        return weekdays_text(value) or "none"
    if field == "held_trips":
        return "; ".join(", ".join(dict.fromkeys(trip)) for trip in value) or "none"
    if field == "idle":
        return IDLE_RULES[value].lower()
    if field == "points":
        return f"{len(value)} from {value[0].lat:.6f}, {value[0].lon:.6f}"
    if isinstance(value, Depot):
        return "where it starts" if value.ref is None else f"{value.kind} {value.id}"
    if field == "breaks":
        return breaks_text(value) or "none"
    if field in ("traffic", "rates"):
        unit = "%" * (field == "traffic")
        return ", ".join(f"{clock(at)}: {level:g}{unit}" for (_, at), (_, level) in value) or "none"
    if isinstance(value, tuple):
        return ", ".join(value)
    if field_unit(field) == "clock":
        return clock(value)
    return f"{value:g}{field_unit(field)}" if isinstance(value, float) else f"{value}{field_unit(field)}"


def things(refs: Collection[Ref]) -> str:
    """As an undo step names them."""
    if len(refs) != 1:
        kinds = {ref.kind for ref in refs} - {"dropoff"}
        return counted(len(refs), min(kinds) if len(kinds) == 1 else "thing")
    ref = min(refs)
    return "the station" if ref == STATION else f"the destination of {ref.id}" if ref.kind == "dropoff" else ref.id


def place_labels(scenario: Scenario, taken: Collection[str] = ()) -> dict[Ref, str]:
    """Names, with kind and id where two share one or it is `taken`. Stops are in the order of the alphabet."""
    names = {STATION: "Station"} | {Ref("station", s.id): s.label for s in scenario.stations}
    names |= {Ref("charger", c.id): c.name or f"Charger {c.id}" for c in scenario.chargers}
    names |= {Ref("stop", s.id): s.label for s in sorted(scenario.stops, key=lambda s: s.name.casefold())}
    uses = Counter([*names.values(), *taken])
    return {ref: name + f" ({ref.kind} {ref.id})" * (uses[name] > 1) for ref, name in names.items()}


def rules_in_force(has_map: bool) -> list[str]:
    common = ["start_s", "max_travel_min", "dwell_s", "board_s", "speed_percent"]
    return [*common, "snap_limit_m"] if has_map else [*common, "speed_kmh", "detour_factor"]


def why_it_needs_a_shift(scenario: Scenario, request: Request) -> str | None:
    """A sentence, for a request that the plan of one trip to the main station cannot keep its word to."""
    travel_min = request.max_travel_min or scenario.rules.max_travel_min
    if request.to_stop or request.to_lat is not None or request.to_station not in (None, MAIN):
        need = "goes elsewhere than to the main station"
    elif request.to_train is not None:
        need = "has a train to catch"
    elif request.arrive_by_s is not None:
        need = f"must arrive by {clock(request.arrive_by_s)}"
    elif request.earliest_pickup_s is not None or request.latest_pickup_s is not None:
        need = "has a pickup window"
    elif request.max_ride_min is not None and request.max_ride_min < travel_min:
        need = "has a longest ride"
    elif request.wheelchairs:
        need = "needs a wheelchair place"
    else:
        return None
    return f"It {need}, which the rule “One trip for each vehicle” does not provide for. Allow many trips to carry it."


def shift_advice(scenario: Scenario) -> str | None:
    """For requests that one trip of each vehicle cannot do justice."""
    if left_out := [request.id for request in scenario.due if why_it_needs_a_shift(scenario, request)]:
        names = ", ".join(left_out[:3]) + (f" and {len(left_out) - 3:,} more" if len(left_out) > 3 else "")
        return f"The rule “One trip for each vehicle” leaves out {names}."
    times_s = [scenario.times_of(r).wanted_s for r in scenario.due if r.time_s is not None or r.from_train]
    if not times_s or (span_s := max(times_s) - min(times_s)) <= max(3600, 60 * scenario.rules.max_travel_min):
        return None
    return f"These requests span {span_s / 3600:.1f} hours, but each vehicle may make only one trip."


def window_text(window_s: tuple[int, int]) -> str:
    return "-".join(map(clock, window_s))


def parse_window(text: str) -> tuple[int, int] | None:
    """From 7:50-8:00. Raises ValueError with the cause."""
    if not text.strip():
        return None
    if len(times := re.split("[-–]", text)) != 2:
        raise ValueError(f"“{text.strip()[:60]}” is not a window such as 7:50-8:00")
    return parse_clock(times[0]), parse_clock(times[1])


def breaks_text(breaks: Iterable[Break]) -> str:
    return ", ".join(f"{clock(one.start_s)}-{clock(one.end_s)}" for one in breaks)


def parse_breaks(text: str) -> tuple[Break, ...]:
    """From 9:00-9:30, 12:00-12:15. Raises ValueError with the cause."""
    breaks = []
    for part in filter(str.strip, re.split("[,;]", text)):
        times = re.split("[-–]", part)
        if len(times) != 2:
            raise ValueError(f"“{part.strip()}” is not a break such as 9:00-9:30")
        start_s, end_s = map(parse_clock, times)
        if end_s <= start_s:
            raise ValueError(f"the break “{part.strip()}” must end after it begins (after midnight, write 24:10)")
        breaks.append(Break(start_s=start_s, end_s=end_s))
    return tuple(breaks)
