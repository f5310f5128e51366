"""The matrix instance: a problem in JSON, for people who bring their own travel times."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Annotated, Any

import numpy as np
from pydantic import BaseModel, ConfigDict, Field, PlainValidator, ValidationError

import solver
from fmt_desktop._errors import UserError, listed
from fmt_desktop._files import parse_json
from fmt_desktop._scenario.model import MAX_REQUESTS, MAX_VEHICLES, require_unique
from fmt_desktop._validation import findings
from solver._problem import MAX_METRES, MAX_PEOPLE, MAX_SECONDS


def _id(value: Any) -> str | int:
    if type(value) not in (str, int) or not 0 < len(str(value)) <= 200 or not str(value).isprintable():
        raise ValueError("should be a text or a whole number, of 1 to 200 printable characters")
    return value


def _quoted(value: Any) -> str:
    return f"{'the text ' * isinstance(value, str)}“{str(value)[:40]}”"


def _whole(low: int, high: int) -> PlainValidator:
    """Routing services give fractions of seconds and metres; these are rounded."""

    def check(value: Any) -> int:
        if type(value) not in (int, float) or not low <= value <= high:
            raise ValueError(f"should be a number from {low:,} to {high:,}, not {_quoted(value)}")
        return round(value)

    return PlainValidator(check)


_Id = Annotated[str | int, PlainValidator(_id)]
_Time = Annotated[int, _whole(-MAX_SECONDS, MAX_SECONDS)]
_Span = Annotated[int, _whole(0, MAX_SECONDS)]
_Location = Annotated[int, Field(ge=0)]


class _Record(BaseModel):
    model_config = ConfigDict(extra="allow")


class _Placed(_Record):
    id: _Id
    location: _Location


class _Vehicle(_Placed):
    seats: Annotated[int, Field(ge=0, le=MAX_PEOPLE)]
    range_m: Annotated[int, _whole(0, MAX_METRES)]
    available_s: _Time = 0
    done_by_s: _Time | None = None
    held_route: tuple[_Id, ...] | None = None


class _Request(_Placed):
    party: Annotated[int, Field(ge=1, le=MAX_PEOPLE)] = 1
    requested_s: _Time = 0
    max_travel_s: _Span | None = None
    pinned_to: _Id | None = None


class _Instance(_Record):
    station: _Location
    max_travel_s: _Span | None = None
    dwell_s: Annotated[int, _whole(0, 86_400)] = 0
    board_s: Annotated[int, _whole(0, 3_600)] = 0
    vehicles: Annotated[tuple[_Vehicle, ...], Field(max_length=MAX_VEHICLES)]
    requests: Annotated[tuple[_Request, ...], Field(max_length=MAX_REQUESTS)]
    duration_s: Any
    distance_m: Any
    coordinates: Any = None


@dataclass(frozen=True)
class MatrixInstance:
    problem: solver.Problem
    vehicle_ids: tuple[str | int, ...]
    request_ids: tuple[str | int, ...]
    warnings: tuple[str, ...]
    data: bytes


def from_bytes(data: bytes, source: str) -> MatrixInstance:
    try:
        document = parse_json(data)
    except ValueError as error:
        raise UserError(f"{source}: is neither a scenario nor a matrix instance: {error}.") from error
    try:
        instance = _Instance.model_validate(document)
        duration_s = _table("duration_s", instance.duration_s, MAX_SECONDS)
        problem = _problem(instance, duration_s, _table("distance_m", instance.distance_m, MAX_METRES))
    except ValidationError as error:
        raise UserError(listed([f"{source}: {line}." for line in findings(error, document)])) from error
    except ValueError as error:
        raise UserError(f"{source}: {error}.") from error
    records = [instance, *instance.vehicles, *instance.requests]
    unknown = sorted({key for record in records for key in record.model_extra or ()})
    warnings = [f"{source}: the field “{key[:40]}” is not known, and is ignored." for key in unknown]
    if (duration_s.diagonal() > 0).any():
        warnings.append(f"{source}: duration_s: staying at a location takes no time, so the diagonal is ignored.")
    vehicle_ids, request_ids = tuple(v.id for v in instance.vehicles), tuple(r.id for r in instance.requests)
    return MatrixInstance(problem, vehicle_ids, request_ids, tuple(warnings), data)


def _problem(instance: _Instance, duration_s: np.ndarray, distance_m: np.ndarray) -> solver.Problem:
    for kind, records in (("vehicle", instance.vehicles), ("request", instance.requests)):
        require_unique(kind, (str(record.id) for record in records))
        for number, record in enumerate(records, 1):
            if record.location >= len(duration_s):
                raise ValueError(
                    f"{kind}s, entry {number} ({record.id}), location: {record.location} is outside the tables,"
                    f" which go from 0 to {len(duration_s) - 1}"
                )
    vehicle_number, request_number = _numbering("vehicle", instance.vehicles), _numbering("request", instance.requests)
    return solver.Problem(
        duration_s=duration_s,
        distance_m=distance_m,
        vehicles=tuple(
            solver.Vehicle(
                **_known(vehicle, "id", "held_route"),
                held_route=None if vehicle.held_route is None else tuple(map(request_number, vehicle.held_route)),
            )
            for vehicle in instance.vehicles
        ),
        requests=tuple(
            solver.Request(
                **_known(request, "id", "pinned_to"),
                vehicle=None if request.pinned_to is None else vehicle_number(request.pinned_to),
            )
            for request in instance.requests
        ),
        **_known(instance, "vehicles", "requests", "duration_s", "distance_m", "coordinates"),
    )


def _numbering(kind: str, records: Sequence[_Placed]) -> Callable[[str | int], int]:
    numbers = {str(record.id): number for number, record in enumerate(records)}

    def number_of(name: str | int) -> int:
        if str(name) not in numbers:
            raise ValueError(f"a pin names “{name}”, but no {kind} has that id")
        return numbers[str(name)]

    return number_of


def _known(record: _Record, *without: str) -> dict[str, Any]:
    return {name: getattr(record, name) for name in type(record).model_fields if name not in without}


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
                    f" not {_quoted(value)}"
                )
        table[index] = [solver.NO_ROAD if value is None else round(value) for value in row]
    return table


def to_document(
    problem: solver.Problem, vehicle_ids: Sequence[str], request_ids: Sequence[str], coordinates: Sequence[Any]
) -> dict[str, Any]:
    """Times count from the earliest in the problem, and optional fields at their defaults are left out."""
    zero = min([*(v.available_s for v in problem.vehicles), *(r.requested_s for r in problem.requests)], default=0)

    def entry(model: type[_Record], source: object, **given: Any) -> dict[str, Any]:
        values = {name: given[name] if name in given else getattr(source, name) for name in model.model_fields}
        for name in ("available_s", "done_by_s", "requested_s"):
            if values.get(name) is not None:
                values[name] -= zero
        return {name: value for name, value in values.items() if value != model.model_fields[name].default}

    def rows(table: np.ndarray) -> list[list[int | None]]:
        return [[None if value == solver.NO_ROAD else value for value in row] for row in table.tolist()]

    return entry(
        _Instance,
        problem,
        vehicles=[
            entry(_Vehicle, v, id=name, held_route=v.held_route and [request_ids[index] for index in v.held_route])
            for name, v in zip(vehicle_ids, problem.vehicles, strict=True)
        ],
        requests=[
            entry(_Request, r, id=name, pinned_to=None if r.vehicle is None else vehicle_ids[r.vehicle])
            for name, r in zip(request_ids, problem.requests, strict=True)
        ],
        duration_s=rows(problem.duration_s),
        distance_m=rows(problem.distance_m),
        coordinates=coordinates,
    )
