"""What a table of requests does to the service date, and to the bookings of other days."""

from collections.abc import Sequence
from datetime import date

from fmt_desktop._scenario import edits
from fmt_desktop._scenario.days import day_text
from fmt_desktop._scenario.model import Scenario
from fmt_desktop._scenario.requests import Request
from fmt_desktop._units import counted


def days_of(requests: Sequence[Request]) -> list[date]:
    """Of the one-offs, in order."""
    return sorted({request.day for request in requests if request.day and not request.weekdays})


def on_their_day(scenario: Scenario, requests: Sequence[Request], notes: list[str]) -> Scenario:
    """Whoever brings in another day's bookings means to plan that day."""
    if not (days := days_of(requests)) or scenario.service_date in days:
        return scenario
    notes.append(f"The service date becomes {day_text(days[0])}.")
    return edits.on_date(scenario, days[0])


def not_replaced(scenario: Scenario, requests: Sequence[Request], notes: list[str]) -> list[Request]:
    """A table replaces only what it speaks of: the one-offs of its days, and those that repeat if it has any."""
    days, new = {*days_of(requests), scenario.service_date, None}, {request.id: request for request in requests}
    has_repeats = any(request.weekdays for request in requests)
    others = (r for r in scenario.requests if (not has_repeats if r.weekdays else r.day not in days))
    kept = list(filter(None, (_beside(r, new.get(r.id)) for r in others))) if scenario.service_date else []
    if kept:
        notes.append(f"Keeps the {counted(len(kept), 'request')} of other days, or on repeat.")
    return kept


def _beside(old: Request, new: Request | None) -> Request | None:
    """Some booking systems number each day from 1, so one id on two days is two bookings."""
    if new is None:
        return old
    is_another = old.day and new.day and not old.weekdays and not new.weekdays
    return old.changed(id=f"{old.id[:180]} ({old.day})") if is_another else None
