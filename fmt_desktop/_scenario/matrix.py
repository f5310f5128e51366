"""The matrix instance: one trip or a whole shift in JSON, for people who bring their own travel times."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from pydantic import ValidationError

import solver
from fmt_desktop._errors import UserError, listed
from fmt_desktop._files import parse_json
from fmt_desktop._scenario import matrix_fields as fields
from fmt_desktop._scenario.values import require_unique
from fmt_desktop._validation import findings
from solver._model import MAX_METRES, MAX_SECONDS

_TABLES = ("duration_s", "distance_m", "coordinates")
_OF_THE_POLICY = ("period_s", "promise_s", "earlier_days")


@dataclass(frozen=True)
class MatrixInstance:
    problem: solver.Problem
    vehicle_ids: tuple[str | int, ...]
    request_ids: tuple[str | int, ...]
    warnings: tuple[str, ...]
    data: bytes
    policy: "solver.Policy | None" = None
    """Of a shift."""


def from_bytes(data: bytes, source: str, *, shift: bool = False) -> MatrixInstance:
    """Without `shift`, each vehicle makes one trip, and a shift's fields are not even checked."""
    try:
        document = parse_json(data)
    except ValueError as error:
        raise UserError(f"{source}: is neither a scenario nor a matrix instance: {error}.") from error
    try:
        instance = (fields.ShiftInstance if shift else fields.Instance).model_validate(document)
        duration_s = _table("duration_s", instance.duration_s, MAX_SECONDS)
        _check_locations(instance, len(duration_s))
        _check_pins(instance)
        problem = _problem(instance, duration_s, _table("distance_m", instance.distance_m, MAX_METRES))
        policy = _policy(instance) if isinstance(instance, fields.ShiftInstance) else None
    except ValidationError as error:
        raise UserError(listed([f"{source}: {line}." for line in findings(error, document)])) from error
    except ValueError as error:
        raise UserError(f"{source}: {error}.") from error
    warnings = tuple(f"{source}: {warning}" for warning in _warnings(instance, problem, duration_s))
    vehicle_ids, request_ids = tuple(v.id for v in instance.vehicles), tuple(r.id for r in instance.requests)
    return MatrixInstance(problem, vehicle_ids, request_ids, warnings, data, policy)


def _check_locations(instance: fields.Instance, count: int) -> None:
    for where, record in instance.parts():
        for name in ("location", "destination", "end_location"):
            if (location := vars(record).get(name)) is not None and location >= count:
                raise ValueError(f"{where}, {name}: {location} is outside the tables, which go from 0 to {count - 1}")


def _check_pins(instance: fields.Instance) -> None:
    vehicles, requests = ({str(record.id) for record in records} for records in (instance.vehicles, instance.requests))
    holders: dict[str, str] = {}
    for where, vehicle in fields.entries("vehicles", instance.vehicles):
        for name in map(str, vehicle.held_route or ()):
            if name not in requests:
                raise ValueError(f"{where}, held_route: no request has the id “{name}”")
            if name in holders:
                raise ValueError(f"{where}, held_route: “{name}” is named a second time")
            holders[name] = str(vehicle.id)
    is_one_trip = not isinstance(instance, fields.ShiftInstance)
    closed = {str(vehicle.id) for vehicle in instance.vehicles if is_one_trip and vehicle.held_route is not None}
    for where, request in fields.entries("requests", instance.requests):
        pin, holder = str(request.pinned_to), holders.get(str(request.id))
        if request.pinned_to is None or pin == holder:
            continue
        if pin not in vehicles:
            raise ValueError(f"{where}, pinned_to: no vehicle has the id “{pin}”")
        if holder is not None:
            raise ValueError(f"{where}, pinned_to: it is in the held_route of “{holder}”")
        if pin in closed:
            raise ValueError(f"{where}, pinned_to: “{pin}” has a held_route without it")


def _problem(instance: fields.Instance, duration_s: np.ndarray, distance_m: np.ndarray) -> solver.Problem:
    vehicle_number, request_number = _numbering("vehicle", instance.vehicles), _numbering("request", instance.requests)
    rules = instance.known("vehicles", "requests", "weights", "chargers", *_TABLES, *_OF_THE_POLICY)
    if isinstance(instance, fields.ShiftInstance):
        weights = instance.weights or fields.Weights()
        chargers = tuple(solver.Charger(**charger.known()) for charger in instance.chargers or ())
        rules |= {"one_trip": False, "travel_price": weights.travel_s, "km_price": weights.km, "chargers": chargers}

    def vehicle(record: fields.Vehicle) -> solver.Vehicle:
        held_route = None if record.held_route is None else tuple(map(request_number, record.held_route))
        own = solver.Vehicle(**record.known("id", "held_route"), held_route=held_route)
        # Even a visit to the charger where it stands would be below the reserve, so charging must gain it nothing.
        return replace(own, battery_m=None) if own.range_m < rules.get("reserve_m", 0) else own

    def request(record: fields.Request) -> solver.Request:
        pin = None if record.pinned_to is None else vehicle_number(record.pinned_to)
        return solver.Request(**record.known("id", "pinned_to"), vehicle=pin)

    return solver.Problem(
        duration_s=duration_s,
        distance_m=distance_m,
        vehicles=tuple(map(vehicle, instance.vehicles)),
        requests=tuple(map(request, instance.requests)),
        **rules,
    )


def _policy(instance: fields.ShiftInstance) -> "solver.Policy":
    days = instance.earlier_days or ()
    earlier_days = tuple(tuple(solver.Request(**record.known("id", "pinned_to")) for record in day) for day in days)
    return solver.Policy(period_s=instance.period_s, promise_s=instance.promise_s, earlier_days=earlier_days)


def _warnings(instance: fields.Instance, problem: solver.Problem, duration_s: np.ndarray) -> Iterator[str]:
    records = [instance, *(record for _, record in instance.parts())]
    unread = {key for record in records for key in record.model_extra or ()}
    passed_over = sorted(unread & (fields.SHIFT_ONLY if problem.one_trip else fields.MISHAPS))
    for key in sorted(unread.difference(passed_over)):
        yield f"the field “{key[:40]}” is not known, and is ignored."
    if passed_over and problem.one_trip:
        yield (
            f"solve plans one trip for each vehicle, and ignores a shift's fields: {', '.join(passed_over)}."
            " For the whole shift, use: fmt-desktop plan"
        )
    elif passed_over:
        yield f"cancellations and withdrawals are not simulated, so this is ignored: {', '.join(passed_over)}."
    if (duration_s.diagonal() > 0).any():
        yield "duration_s: staying at a location takes no time, so the diagonal is ignored."
    for vehicle in instance.vehicles:
        if vehicle.range_m < problem.reserve_m:
            yield f"vehicle {vehicle.id} starts with less than reserve_m, so it neither drives nor charges."


def _numbering(kind: str, records: Sequence[fields.Placed]) -> Callable[[str | int], int]:
    require_unique(kind, (str(record.id) for record in records))
    numbers = {str(record.id): number for number, record in enumerate(records)}
    return lambda name: numbers[str(name)]


def _table(name: str, rows: Any, high: int) -> np.ndarray:
    if not isinstance(rows, list) or not rows:
        raise ValueError(f"{name}: should be a list of rows")
    for index, row in enumerate(rows):
        if not isinstance(row, list) or len(row) != len(rows):
            raise ValueError(f"{name}[{index}]: should be a list of {len(rows)} numbers, as the table must be square")
    table = np.empty((len(rows), len(rows)), np.int32)
    for index, row in enumerate(rows):
        if set(map(type, row)) == {int} and min(row) >= 0 and max(row) <= high:
            table[index] = row
            continue
        for column, value in enumerate(row):
            if value is not None and not (type(value) in (int, float) and 0 <= value <= high):
                raise ValueError(
                    f"{name}[{index}][{column}]: should be a number from 0 to {high:,}, or null for no road,"
                    f" not {fields.quoted(value)}"
                )
        table[index] = [solver.NO_ROAD if value is None else round(value) for value in row]
    return table


def to_document(
    problem: solver.Problem,
    vehicle_ids: Sequence[str],
    request_ids: Sequence[str],
    coordinates: Sequence[Any],
    policy: "solver.Policy | None" = None,
) -> dict[str, Any]:
    """A shift comes with its policy. Optional fields at their defaults are left out.

    The times of one trip count from the earliest in the problem, and a shift's from midnight.
    """
    times_s = [*(v.available_s for v in problem.vehicles), *(r.requested_s for r in problem.requests)]
    zero = min(times_s, default=0) if policy is None else 0

    def entry(model: type[fields.Record], source: object, **given: Any) -> dict[str, Any]:
        values = {name: given[name] if name in given else getattr(source, name) for name in model.model_fields}
        for name in ("available_s", "done_by_s", "requested_s"):
            if values.get(name) is not None:
                values[name] -= zero
        if values.get("arrive_by_s") is not None:
            del values["requested_s"]
        stated = {"booked_s", "start_s"}  # a reader that looks for bookings made during the shift needs them all
        return {k: value for k, value in values.items() if k in stated or value != model.model_fields[k].default}

    def vehicle(name: str, own: solver.Vehicle) -> dict[str, Any]:
        held_route = own.held_route and [request_ids[index] for index in own.held_route]
        return entry(fields.Vehicle if policy is None else fields.ShiftVehicle, own, id=name, held_route=held_route)

    def request(name: str, own: solver.Request) -> dict[str, Any]:
        pin = None if own.vehicle is None else vehicle_ids[own.vehicle]
        return entry(fields.Request if policy is None else fields.ShiftRequest, own, id=name, pinned_to=pin)

    def rows(table: np.ndarray) -> list[list[int | None]]:
        return [[None if value == solver.NO_ROAD else value for value in row] for row in table.tolist()]

    parts: dict[str, Any] = {
        "vehicles": [vehicle(*pair) for pair in zip(vehicle_ids, problem.vehicles, strict=True)],
        "requests": [request(*pair) for pair in zip(request_ids, problem.requests, strict=True)],
        "duration_s": rows(problem.duration_s),
        "distance_m": rows(problem.distance_m),
        "coordinates": coordinates,
    }
    if policy is None:
        return entry(fields.Instance, problem, **parts)
    days = [[entry(fields.EarlierRequest, r, id=None, pinned_to=None) for r in day] for day in policy.earlier_days]
    return entry(
        fields.ShiftInstance,
        problem,
        **parts,
        weights={"travel_s": problem.travel_price, "km": problem.km_price},
        chargers=[entry(fields.Charger, charger) for charger in problem.chargers] or None,
        period_s=policy.period_s,
        promise_s=policy.promise_s,
        earlier_days=days or None,
    )


def left_unsaid(problem: solver.Problem, policy: "solver.Policy") -> list[str]:
    """What a scenario's shift has, and an instance cannot say."""
    usual = solver.Policy()
    lacks = {
        "traffic: its tables hold the usual speeds": any(speed != 1 for _, speed in problem.traffic),
        "time of its own at stations: dwell_s holds there too": any(s != problem.dwell_s for _, s in problem.dwells_s),
        "held trips but held_route": any(vehicle.held_trips for vehicle in problem.vehicles),
        "rule for idle vehicles: they wait where demand is expected": policy.idle != usual.idle,
        f"levels to charge at: they are {usual.charge_below:.0%} and {usual.charge_to:.0%}": (
            (policy.charge_below, policy.charge_to) != (usual.charge_below, usual.charge_to)
        ),
        "way for a vehicle below its reserve to charge": any(v.range_m < problem.reserve_m for v in problem.vehicles),
    }
    return [f"A shift instance has no {what}." for what, applies in lacks.items() if applies]
