"""The changes to a scenario that might get a refused passenger carried. None is tried here."""

import math
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import solver
from fmt_desktop._planning.doings import joined
from fmt_desktop._planning.ground import Ground, with_one_trip
from fmt_desktop._planning.why.answers import Question
from fmt_desktop._planning.why.change import FIT_IN, PLAN_ON, Change, uncapitalised, update
from fmt_desktop._planning.why.shift_changes import shift_changes
from fmt_desktop._scenario import edits
from fmt_desktop._scenario.model import Ref, Scenario, Vehicle, dropoff_place, pickup_place
from fmt_desktop._units import clock, counted
from solver._model import travel_limit

# The sizes of changes that are not in a number.
_SPLIT, _RELEASE, _REOPEN, _RETURN, _MANY_TRIPS, _ADD = 0.02, 0.05, 0.3, 0.1, 50, 100


def changes(question: Question) -> list[Change]:
    """Smallest first."""
    return sorted(_changes(question), key=lambda change: change.size)


def _changes(question: Question) -> Iterator[Change]:
    ground, request, extra = question.ground, question.request, _extra_vehicle(question)
    if ground.setup is None:
        size = -1 if question.needs_many_trips else _MANY_TRIPS
        yield Change(size, "trips", "Allow many trips", partial(with_one_trip, one_trip=False))
    if request.id in ground.named.need_a_shift:
        return
    for change in _unblockings(question):
        yield change
        both = partial(_one_then_other, change.edit, extra.edit)
        yield Change(change.size + _ADD, "add", f"{change.text}, and {uncapitalised(extra.text)}", both)
    if request.id in ground.named.stranded:
        return
    if question.outcome.mode == "plan":
        yield from (FIT_IN, PLAN_ON)
    yield extra
    yield from _splits(question)
    if ground.setup is not None:
        yield from shift_changes(question)
        return
    for index, vehicle_id in enumerate(ground.named.vehicle_ids):
        for violations in (question.move.alone(index), question.move.best_option(index).violations):
            if violations and violations[0].kind != "unreachable":
                yield _loosening(ground, vehicle_id, violations)


def _splits(question: Question) -> Iterator[Change]:
    party, fleet = question.request.party, question.outcome.report.vehicles
    seats = {1, -(-party // 2), *(row.seats for row in fleet), *(row.seats - row.load for row in fleet)}
    for most in sorted((count for count in seats if 0 < count < party), reverse=True):
        parts = -(-party // most)
        text = f"Split the party of {party} into {parts} parties of at most {-(-party // parts)}"
        yield Change(
            _SPLIT * parts, "split", text, partial(edits.split_party, request_id=question.request_id, most=most)
        )


def _unblockings(question: Question) -> Iterator[Change]:
    """Taking back a closure, a withdrawal or a pin."""
    ground, request = question.ground, question.request
    access, scenario, ends = ground.access, ground.scenario, (pickup_place(request), dropoff_place(request))
    if closed := [end for end in ends if end in access.withdrawn]:
        text = f"Reopen {joined([scenario.find(end).label for end in closed])}"
        yield Change(_REOPEN, "stop", text, partial(edits.update, changes={end: {"closed": False} for end in closed}))
    if request.id in scenario.pins() and not question.is_drawn:
        yield Change(_RELEASE, "pin", "Release its pin", partial(edits.pin, vehicle_of={request.id: None}))
    gap_m = math.ceil(max(access.snaps.gaps_m[access.index[ref]] for ref in ends))
    if gap_m > scenario.rules.snap_limit_m:
        text = f"Accept points up to {gap_m:,} m from a road"
        yield Change(_REOPEN, "gap", text, lambda s: s.changed(rules=s.rules.changed(snap_limit_m=gap_m)))
    here = access.snaps.points[access.index[ends[0]]]
    for disruption in scenario.disruptions:
        apart_m = float(((scenario.in_metres(disruption.points) - here) ** 2).sum(axis=1).min() ** 0.5)
        text = f"{'Lift the slowing of' if disruption.speed_percent else 'Reopen'} {disruption.name or disruption.id}"
        yield Change(
            _REOPEN + apart_m / 1e6, "road", text, partial(edits.remove, refs={Ref("disruption", disruption.id)})
        )
    if len(scenario.disruptions) > 1:
        yield Change(
            2 * _REOPEN, "roads", "Reopen all roads, at their usual speed", lambda s: s.changed(disruptions=())
        )
    fleet = zip(ground.named.vehicle_ids, ground.named.problem.vehicles, strict=True)
    holders = {name for name, vehicle in fleet if vehicle.held_route is not None or vehicle.held_trips}
    for vehicle in scenario.vehicles:
        ref = Ref("vehicle", vehicle.id)
        if not vehicle.in_service:
            size = _RELEASE if scenario.pins().get(request.id) == vehicle.id else _RETURN
            yield Change(size, "return", f"Return {vehicle.id} to service", update(ref, in_service=True))
        elif vehicle.id in holders and request.id not in ground.named.stranded:
            release = partial(edits.hold_routes, routes={vehicle.id: None})
            yield Change(_RELEASE, "hold", f"Release what is held on {vehicle.id}", release)


def _loosening(ground: Ground, vehicle_id: str, violations: tuple[solver.Violation, ...]) -> Change:
    """Raise just the limits that a route would break, by just enough."""
    named, ref = ground.named, Ref("vehicle", vehicle_id)
    vehicle = named.problem.vehicles[named.vehicle_index[vehicle_id]]
    changes: dict[Ref, dict[str, Any]] = {ref: {}}
    sizes: dict[str, float] = {}
    texts: dict[str, str] = {}
    late: list[str] = []
    for violation in sorted(violations, key=lambda violation: violation.excess):
        kind, excess = violation.kind, violation.excess
        if kind == "seats":
            changes[ref]["seats"] = vehicle.seats + excess
            sizes[kind], texts[kind] = excess / vehicle.seats, f"give {vehicle_id} {counted(excess, 'more seat')}"
        elif kind == "range":
            changes[ref]["range_km"] = range_km = math.ceil((vehicle.range_m + excess) / 100) / 10
            sizes[kind] = excess / (vehicle.range_m + excess)
            texts[kind] = f"charge {vehicle_id} from {vehicle.range_m / 1000:g} to {range_km:g} km of range"
        elif kind == "done_by":
            changes[ref]["done_by_s"] = done_by_s = -(-((vehicle.done_by_s or 0) + excess) // 60) * 60
            sizes[kind], texts[kind] = excess / 3600, f"keep {vehicle_id} on duty until {clock(done_by_s)}"
        elif violation.request is not None:
            limit_s = travel_limit(named.problem, named.problem.requests[violation.request]) or 1
            late.append(named.request_ids[violation.request])
            changes[Ref("request", late[-1])] = {
                "max_travel_min": (limit_min := math.ceil((limit_s + excess) / 6) / 10)
            }
            who = late[0] if len(late) == 1 else f"{len(late)} requests on {vehicle_id}"
            sizes[kind], texts[kind] = excess / limit_s, f"allow {who} up to {limit_min:g} min of travel"
    text = ", and ".join(texts.values())
    edit = partial(edits.update, changes=changes)
    return Change(sum(sizes.values()), " ".join(sorted(sizes)), text[0].upper() + text[1:], edit)


def _extra_vehicle(question: Question) -> Change:
    """For a shift it is like the fleet's largest, on duty all day. For one trip it stands at the pickup."""
    scenario, request = question.ground.scenario, question.request
    new_id, seated = next(edits.fresh_ids(scenario, "vehicle")), request.party - request.wheelchairs
    fleet = [
        vehicle for vehicle in scenario.vehicles if Ref("vehicle", vehicle.id) not in question.ground.named.off_road
    ]
    if question.outcome.is_shift and fleet:
        model = max(fleet, key=lambda v: (v.wheelchair_places >= request.wheelchairs, v.range_km, v.seats))
        like = model.model_dump(include={"lat", "lon", "range_km", "battery_km", "depot"})
        seats, chairs = max(model.seats, seated), max(model.wheelchair_places, request.wheelchairs)
        vehicle, where = Vehicle(id=new_id, seats=seats, wheelchair_places=chairs, **like), f"beside {model.id}"
    else:
        lon, lat = scenario.places()[pickup_place(request)]
        seats = max(seated, min((vehicle.seats for vehicle in scenario.vehicles), default=8))
        range_km, chairs = max([30.0, *(vehicle.range_km for vehicle in scenario.vehicles)]), request.wheelchairs
        vehicle = Vehicle(id=new_id, lat=lat, lon=lon, seats=seats, range_km=range_km, wheelchair_places=chairs)
        where = "at the pickup"
    room = counted(seats, "seat") + f" and {counted(chairs, 'wheelchair place')}" * bool(chairs)
    return Change(_ADD, "add", f"Add a vehicle with {room} {where}", lambda s: edits.add(s, "vehicle", vehicle))


def _one_then_other(
    one: Callable[[Scenario], Scenario], other: Callable[[Scenario], Scenario], scenario: Scenario
) -> Scenario:
    return other(one(scenario))
