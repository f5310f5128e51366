"""What a live shift begins with: the fleet, the rules, and those of the day's requests that are still to come."""

from collections.abc import Iterable
from datetime import datetime

from fmt_desktop._scenario import edits
from fmt_desktop._scenario.model import Request, Scenario
from fmt_desktop._scenario.requests import TIME_FIELDS
from fmt_desktop._units import counted


def clock_of(moment: datetime) -> int:
    return moment.hour * 3600 + moment.minute * 60 + moment.second


def due_today(scenario: Scenario, now: datetime) -> list[Request]:
    """With those that have no date, whatever the service date is."""
    return [request for request in scenario.requests if request.is_due(now.date())]


def still_to_come(scenario: Scenario, requests: Iterable[Request], now: datetime) -> list[Request]:
    def last_s(request: Request) -> int:
        ends_s = request.promised_until_s, request.latest_pickup_s
        own_s = max(scenario.times_of(request).wanted_s, request.earliest_pickup_s or 0, request.pinned_s or 0)
        return min((end_s for end_s in ends_s if end_s is not None), default=own_s)

    return [request for request in requests if last_s(request) >= clock_of(now)]


def starting_now(scenario: Scenario, now: datetime, along: Iterable[Request] = ()) -> Scenario:
    """Of `along`, those still to come are known from the start. All others come as they are booked."""
    now_s = clock_of(now)

    def known(request: Request) -> Request:
        is_untimed = all(getattr(request, name) is None for name in TIME_FIELDS)
        return request.changed(
            booked_s=now_s,
            day=None,
            weekdays=(),
            time_s=scenario.rules.start_s if is_untimed else request.time_s,
            pinned_s=request.pinned_s if (request.pinned_s or 0) >= now_s else None,
        )

    released = edits.hold_routes(scenario, {vehicle.id: None for vehicle in scenario.vehicles})
    rules, shift = scenario.rules.changed(start_s=now_s), scenario.shift.changed(demand="table")
    requests = tuple(map(known, still_to_come(scenario, along, now)))
    return released.changed(requests=requests, service_date=now.date(), rules=rules, shift=shift)


def taken_text(taken: int, past: int) -> str:
    return f"Took {counted(taken, 'request')} along from the table" + f"; {past:,} lay in the past" * bool(past) + "."
