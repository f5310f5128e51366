"""A change to a scenario that might get a refused passenger carried."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from fmt_desktop._scenario import edits, rides
from fmt_desktop._scenario.model import Ref, Request, Scenario


class Change(NamedTuple):
    size: float
    """For a change in a number, its share of that number."""
    kind: str
    text: str
    edit: Callable[[Scenario], Scenario]
    request: Request | None = None
    """As it would be, if nothing else changes."""


FIT_IN = Change(-0.5, "fit", "Change nothing, and fit them in", lambda scenario: scenario)
PLAN_ON = Change(0, "none", "Search for a better plan", lambda scenario: scenario)


def another_time(scenario: Scenario, request: Request) -> Change:
    text = rides.time_text(scenario, request)
    words = f"the {text}" if scenario.train_of(request) else text if request.arrive_by_s is None else f"arrival {text}"
    return of_request(0, "time", f"Offer {words} instead", request)


def of_request(size: float, kind: str, text: str, request: Request) -> Change:
    return Change(size, kind, text, partial(edits.put, request=request), request)


def update(ref: Ref, **fields: object) -> Callable[[Scenario], Scenario]:
    return partial(edits.update, changes={ref: fields})


def uncapitalised(text: str) -> str:
    return text[0].lower() + text[1:]
