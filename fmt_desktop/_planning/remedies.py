"""The smallest changes that would get an unserved passenger carried. Each is checked by solving it."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, NamedTuple

from pydantic import ValidationError

import solver
from fmt_desktop._planning.ground import Ground, prepare
from fmt_desktop._planning.outcome import Outcome
from fmt_desktop._planning.run import check_by_solving
from fmt_desktop._planning.why import lifted
from fmt_desktop._scenario import edits
from fmt_desktop._scenario.model import STATION, Ref, Request, Scenario, Vehicle, pickup_place
from fmt_desktop._units import clock, counted
from solver._model import travel_limit

_MOST_OFFERED = 3
_MOST_TRIES_OF_A_KIND = 3
# A change in a number is as large as its share of that number. These rank the other changes among those.
_SPLIT, _RELEASE, _REOPEN, _RETURN, _ADD = 0.02, 0.05, 0.3, 0.1, 100


@dataclass(frozen=True)
class Remedy:
    text: str
    ground: Ground
    outcome: Outcome
    """The plan that shows it to work."""


class _Change(NamedTuple):
    size: float
    kind: str
    text: str
    edit: Callable[[Scenario], Scenario]


def remedies(ground: Ground, outcome: Outcome, request_id: str, checkpoint: Callable[[], None]) -> list[Remedy]:
    """Smallest first, and at most one of a kind."""
    if request_id in ground.named.need_a_shift:
        return []
    found: dict[str, Remedy] = {}
    tries: list[str] = []
    for change in sorted(_changes(ground, outcome, request_id), key=lambda change: change.size):
        if change.kind not in found and tries.count(change.kind) < _MOST_TRIES_OF_A_KIND:
            tries.append(change.kind)
            if remedy := _checked(change, ground.scenario, outcome, request_id, checkpoint):
                found[change.kind] = remedy
        if len(found) == _MOST_OFFERED or "none" in found:
            break
    return list(found.values())


def _checked(
    change: _Change, scenario: Scenario, before: Outcome, request_id: str, checkpoint: Callable[[], None]
) -> Remedy | None:
    """It works if they are carried, along with all who were, and no further limit is broken."""
    try:
        changed = change.edit(scenario)
    except ValidationError:  # past what a scenario can hold
        return None
    others = {Ref("request", r.request) for r in before.report.passengers if not r.vehicle and r.request != request_id}
    run = check_by_solving(prepare(edits.remove(changed, others), checkpoint).named, before.report, checkpoint)
    if run.report.figures.unserved:
        return None
    ground = prepare(changed, checkpoint)
    after = ground.outcome_of(ground.named.plan_of(run.report.routes))
    if not after.in_breach <= before.in_breach:
        return None
    return Remedy(change.text, ground, replace(after, run=replace(run, report=after.report, samples=())))


def _changes(ground: Ground, outcome: Outcome, request_id: str) -> Iterator[_Change]:
    scenario = ground.scenario
    request = scenario.find(Ref("request", request_id))
    extra = _extra_vehicle(scenario, request)
    for change in _unblockings(ground, request):
        yield change
        both = partial(_one_then_other, change.edit, extra.edit)
        yield _Change(change.size + _ADD, "add", f"{change.text}, and {_uncapitalised(extra.text)}", both)
    if request_id in ground.named.stranded:
        return
    yield _Change(0, "none", "Change nothing, and plan again", lambda scenario: scenario)
    yield extra
    move = lifted(ground, outcome, request_id)
    for index, vehicle_id in enumerate(ground.named.vehicle_ids):
        for violations in (move.alone(index), move.best_option(index).violations):
            if violations and violations[0].kind != "unreachable":
                yield _loosening(ground, vehicle_id, violations)
    seats = {vehicle.seats for vehicle in scenario.vehicles if vehicle.in_service}
    free = {row.seats - row.load for row in outcome.report.vehicles}
    for most in sorted((count for count in {*seats, *free, 1} if 0 < count < request.party), reverse=True):
        parts = -(-request.party // most)
        text = f"Split the party of {request.party} into {parts} parties of at most {-(-request.party // parts)}"
        yield _Change(_SPLIT * parts, "split", text, partial(edits.split_party, request_id=request_id, most=most))


def _unblockings(ground: Ground, request: Request) -> Iterator[_Change]:
    """Taking back a closure, a withdrawal or a pin."""
    access, scenario, place = ground.access, ground.scenario, pickup_place(request)
    if place in access.withdrawn:
        yield _Change(_REOPEN, "stop", f"Reopen {scenario.find(place).label}", _update(place, closed=False))
    if request.id in scenario.pins():
        yield _Change(_RELEASE, "pin", "Release its pin", partial(edits.pin, vehicle_of={request.id: None}))
    gap_m = math.ceil(max(access.snaps.gaps_m[access.index[ref]] for ref in (place, STATION)))
    if gap_m > scenario.rules.snap_limit_m:
        text = f"Accept points up to {gap_m:,} m from a road"
        yield _Change(_REOPEN, "gap", text, lambda s: s.changed(rules=s.rules.changed(snap_limit_m=gap_m)))
    here = access.snaps.points[access.index[place]]
    for disruption in scenario.disruptions:
        apart_m = float(((scenario.in_metres(disruption.points) - here) ** 2).sum(axis=1).min() ** 0.5)
        text = f"{'Lift the slowing of' if disruption.speed_percent else 'Reopen'} {disruption.name or disruption.id}"
        yield _Change(
            _REOPEN + apart_m / 1e6, "road", text, partial(edits.remove, refs={Ref("disruption", disruption.id)})
        )
    if len(scenario.disruptions) > 1:
        yield _Change(
            2 * _REOPEN, "roads", "Reopen all roads, at their usual speed", lambda s: s.changed(disruptions=())
        )
    for vehicle in scenario.vehicles:
        ref = Ref("vehicle", vehicle.id)
        if not vehicle.in_service:
            size = _RELEASE if scenario.pins().get(request.id) == vehicle.id else _RETURN
            yield _Change(size, "return", f"Return {vehicle.id} to service", _update(ref, in_service=True))
        elif vehicle.held_route is not None and request.id not in ground.named.stranded:
            yield _Change(_RELEASE, "hold", f"Release the route of {vehicle.id}", _update(ref, held_route=None))


def _loosening(ground: Ground, vehicle_id: str, violations: tuple[solver.Violation, ...]) -> _Change:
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
    return _Change(sum(sizes.values()), " ".join(sorted(sizes)), text[0].upper() + text[1:], edit)


def _extra_vehicle(scenario: Scenario, request: Request) -> _Change:
    lon, lat = scenario.places()[pickup_place(request)]
    seats = max(request.party, min((vehicle.seats for vehicle in scenario.vehicles), default=8))
    range_km = max([30.0, *(vehicle.range_km for vehicle in scenario.vehicles)])
    vehicle = Vehicle(id=next(edits.fresh_ids(scenario, "vehicle")), lat=lat, lon=lon, seats=seats, range_km=range_km)
    text = f"Add a vehicle with {counted(seats, 'seat')} at the pickup"
    return _Change(_ADD, "add", text, lambda scenario: edits.add(scenario, "vehicle", vehicle))


def _update(ref: Ref, **fields: object) -> Callable[[Scenario], Scenario]:
    return partial(edits.update, changes={ref: fields})


def _one_then_other(
    one: Callable[[Scenario], Scenario], other: Callable[[Scenario], Scenario], scenario: Scenario
) -> Scenario:
    return other(one(scenario))


def _uncapitalised(text: str) -> str:
    return text[0].lower() + text[1:]
