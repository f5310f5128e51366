"""What the dispatcher keeps of a shift's plan: pins, pinned times and held trips."""

from collections.abc import Collection, Iterator, Mapping
from typing import Any

from fmt_desktop._planning.doings import joined, minute
from fmt_desktop._planning.outcome import Outcome
from fmt_desktop._scenario import edits
from fmt_desktop._scenario.model import Ref, Scenario

Trip = tuple[str, ...]
"""Each request is named for its pickup, and again for its drop-off."""


def trips_of(outcome: Outcome, vehicle: str) -> Iterator[Trip]:
    trip: list[str] = []
    aboard = 0
    for event in outcome.events.get(vehicle, ()):
        trip += event.requests
        aboard += len(event.requests) * (1 if event.kind == "boarding" else -1)
        if trip and not aboard:
            yield tuple(trip)
            trip = []


def held_in(scenario: Scenario) -> set[str]:
    return {request for vehicle in scenario.vehicles for request in vehicle.held}


def holding(scenario: Scenario, outcome: Outcome, held: Collection[str]) -> Scenario:
    """Hold the plan's trips that carry any of `held`, besides those that are held already."""
    changes: dict[Ref, dict[str, Any]] = {}
    for vehicle in scenario.vehicles:
        route = outcome.report.routes.get(vehicle.id, ())
        if any(request in held for request in route):
            kept = set(vehicle.held).union(held)
            trips = [trip for trip in trips_of(outcome, vehicle.id) if not kept.isdisjoint(trip)]
            # Those who wait at a closed stop are in no plan, and stay held.
            absent = {r for r in vehicle.held if r not in route}
            old = vehicle.held_trips or [vehicle.held_route or ()]
            trips += filter(None, (tuple(request for request in trip if request in absent) for trip in old))
            changes[Ref("vehicle", vehicle.id)] = {"held_route": None, "held_trips": tuple(trips)}
    return edits.update(scenario, changes) if changes else scenario


def releasing(scenario: Scenario, requests: Collection[str]) -> Scenario:
    """No longer hold the trips of these requests."""
    scenario, chosen = _without_held_routes(scenario), set(requests)
    changes = {
        Ref("vehicle", vehicle.id): {
            "held_trips": tuple(trip for trip in vehicle.held_trips if chosen.isdisjoint(trip))
        }
        for vehicle in scenario.vehicles
        if not chosen.isdisjoint(vehicle.held)
    }
    return edits.update(scenario, changes)


def pinning(scenario: Scenario, outcome: Outcome, requests: Mapping[str, bool]) -> Scenario:
    """To the vehicles that they are on; and where it says True, also to their pickup times."""
    changes: dict[Ref, dict[str, Any]] = {}
    for request, is_timed in requests.items():
        if (row := outcome.passengers[request]).vehicle:
            changes[Ref("request", request)] = {"vehicle": row.vehicle, "pinned_s": row.pickup_s if is_timed else None}
    if not outcome.is_shift:
        return edits.pin(scenario, {ref.id: own["vehicle"] for ref, own in changes.items()})
    return edits.update(_without_held_routes(scenario), changes)


def pinning_placed(scenario: Scenario, outcome: Outcome) -> Scenario:
    """Those who were moved by hand. Not to a time that breaks a limit, which would only have them refused."""
    placed = {r: is_timed and Ref("request", r) not in outcome.in_breach for r, is_timed in outcome.placed.items()}
    return pinning(scenario, outcome, placed)


def not_kept(edited: Outcome, solved: Outcome) -> str:
    """What planning around the edits has changed of them, in sentences."""
    rows = [(edited.passengers[request], solved.passengers[request]) for request in edited.placed]
    refused = [new.request for _, new in rows if new.pickup_s is None]
    retimed = [
        f"{new.request} from {minute(old.pickup_s)} to {minute(new.pickup_s)}"
        for old, new in rows
        if solved.is_shift and old.pickup_s and new.pickup_s and abs(new.pickup_s - old.pickup_s) > 60
    ]
    vehicles = sorted(
        {one[0] for one in edited.charged_by_hand if edited.charge_at(*one) and not solved.charge_at(*one)}
    )
    sentences = (
        (vehicles, "A charge that you set for {} broke a limit, and was planned anew."),
        (retimed, "Pinned to the vehicle only, and so moved: {}."),
        (refused, "Refused, to keep within the limits: {}."),
    )
    return " ".join(sentence.format(joined(names, 3)) for names, sentence in sentences if names)


def following(scenario: Scenario, before: Outcome, after: Outcome, moved: Collection[str]) -> Scenario:
    """After a move by hand: a request takes its pin along, and a whole trip its hold."""
    pinned = [request for request in scenario.requests if request.id in moved and request.vehicle]
    held = held_in(scenario).intersection(moved)
    if not pinned and not held:
        return scenario
    sources = {before.passengers[request].vehicle or "" for request in held}
    whole = {r for v in sources for trip in trips_of(before, v) if held.issuperset(trip) for r in trip}
    free = edits.pin(_without_held_routes(scenario), dict.fromkeys([*held, *(request.id for request in pinned)]))
    free = pinning(free, after, {request.id: request.pinned_s is not None for request in pinned})
    return holding(free, after, whole | held_in(free))


def _without_held_routes(scenario: Scenario) -> Scenario:
    """In a shift a held route is one trip among others, and must not keep other pins off its vehicle."""
    changes = {
        Ref("vehicle", v.id): {"held_route": None, "held_trips": (v.held_route,) if v.held_route else ()}
        for v in scenario.vehicles
        if v.held_route is not None
    }
    return edits.update(scenario, changes) if changes else scenario
