"""The fields of a matrix instance, and those that a shift adds to each of its records. See docs/formats.md."""

from collections.abc import Iterator
from typing import Annotated, Any, Self, TypeVar

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, PlainValidator, model_validator

from fmt_desktop._scenario.model import MAX_REQUESTS, MAX_VEHICLES
from fmt_desktop._units import DAY_S
from solver._model import MAX_METRES, MAX_PEOPLE, MAX_PRICE, MAX_SECONDS


def quoted(value: Any) -> str:
    return f"{'the text ' * isinstance(value, str)}“{str(value)[:40]}”"


def _id(value: Any) -> str | int:
    if type(value) not in (str, int) or not 0 < len(str(value)) <= 200 or not str(value).isprintable():
        raise ValueError("should be a text or a whole number, of 1 to 200 printable characters")
    return value


def _within(value: Any, low: int, high: int) -> float:
    if type(value) not in (int, float) or not low <= value <= high:
        raise ValueError(f"should be a number from {low:,} to {high:,}, not {quoted(value)}")
    return value


def _real(low: int, high: int) -> PlainValidator:
    return PlainValidator(lambda value: _within(value, low, high))


def _whole(low: int, high: int) -> PlainValidator:
    """Routing services give fractions of seconds and metres; these are rounded."""
    return PlainValidator(lambda value: round(_within(value, low, high)))


def _pair(value: Any) -> tuple[int, ...]:
    if not isinstance(value, list) or len(value) != 2:
        raise ValueError(f"should be two times, [from, to], not {quoted(value)}")
    return tuple(round(_within(time_s, -MAX_SECONDS, MAX_SECONDS)) for time_s in value)


def _in_order(pair: tuple[int, int]) -> tuple[int, int]:
    if pair[1] < pair[0]:
        raise ValueError(f"cannot end at {pair[1]}, before it begins at {pair[0]}")
    return pair


_Id = Annotated[str | int, PlainValidator(_id)]
_Time = Annotated[int, _whole(-MAX_SECONDS, MAX_SECONDS)]
_Span = Annotated[int, _whole(0, MAX_SECONDS)]
_Metres = Annotated[int, _whole(0, MAX_METRES)]
_Count = Annotated[int, Field(ge=0, le=MAX_PEOPLE)]
_Location = Annotated[int, Field(ge=0)]
_Window = Annotated[tuple[int, int], PlainValidator(_pair)]
_Price = Annotated[float, _real(0, MAX_PRICE)]


class Record(BaseModel):
    model_config = ConfigDict(extra="allow", defer_build=True)  # a command pays only for the reading that it uses

    def known(self, *without: str) -> dict[str, Any]:
        return {name: getattr(self, name) for name in type(self).model_fields if name not in without}


_Kind = TypeVar("_Kind", bound=Record)


class Placed(Record):
    id: _Id
    location: _Location


class Vehicle(Placed):
    seats: _Count
    range_m: _Metres
    available_s: _Time = 0
    done_by_s: _Time | None = None
    held_route: tuple[_Id, ...] | None = None


class Request(Placed):
    party: Annotated[int, Field(ge=1, le=MAX_PEOPLE)] = 1
    requested_s: _Time = 0
    max_travel_s: _Span | None = None
    pinned_to: _Id | None = None


class Instance(Record):
    station: _Location
    max_travel_s: _Span | None = None
    dwell_s: Annotated[int, _whole(0, DAY_S)] = 0
    board_s: Annotated[int, _whole(0, 3_600)] = 0
    vehicles: Annotated[tuple[Vehicle, ...], Field(max_length=MAX_VEHICLES)]
    requests: Annotated[tuple[Request, ...], Field(max_length=MAX_REQUESTS)]
    duration_s: Any
    distance_m: Any
    coordinates: Any = None

    def parts(self) -> Iterator[tuple[str, Record]]:
        """Each record within, and where it stands in the file."""
        yield from entries("vehicles", self.vehicles)
        yield from entries("requests", self.requests)


def entries(where: str, records: tuple[_Kind, ...]) -> Iterator[tuple[str, _Kind]]:
    for number, record in enumerate(records, 1):
        name = getattr(record, "id", None)
        yield f"{where}, entry {number}{'' if name is None else f' ({name})'}", record


class ShiftVehicle(Vehicle):
    battery_m: _Metres | None = None
    breaks_s: Annotated[tuple[Annotated[_Window, AfterValidator(_in_order)], ...], Field(max_length=100)] = ()
    end_location: _Location | None = None
    wheelchair_places: _Count = 0

    @model_validator(mode="after")
    def _holds_its_range(self) -> Self:
        if self.battery_m is not None and self.battery_m < self.range_m:
            raise ValueError(f"battery_m, {self.battery_m:,}, cannot be less than range_m, {self.range_m:,}")
        return self


class ShiftRequest(Request):
    """An empty window is no fault of the file: that request is refused."""

    destination: _Location | None = None
    arrive_by_s: _Time | None = None
    pickup_window_s: _Window | None = None
    dropoff_window_s: _Window | None = None
    max_ride_s: _Span | None = None
    wheelchairs: _Count = 0
    booked_s: _Time = 0

    @model_validator(mode="after")
    def _agrees(self) -> Self:
        if self.wheelchairs > self.party:
            raise ValueError(f"wheelchairs, {self.wheelchairs}, cannot be more than the party of {self.party}")
        if self.arrive_by_s is not None and self.requested_s:
            raise ValueError("has both requested_s and arrive_by_s; give an earliest pickup in pickup_window_s")
        return self


class EarlierRequest(ShiftRequest):
    id: _Id | None = None  # type: ignore[assignment]


class Charger(Record):
    location: _Location
    plugs: Annotated[int, Field(ge=0, le=MAX_VEHICLES)]
    m_per_s: Annotated[float, _real(0, MAX_METRES)]


class Weights(Record):
    travel_s: _Price = 1
    km: _Price = 0


class ShiftInstance(Instance):
    vehicles: Annotated[tuple[ShiftVehicle, ...], Field(max_length=MAX_VEHICLES)]
    requests: Annotated[tuple[ShiftRequest, ...], Field(max_length=MAX_REQUESTS)]
    start_s: _Time = 0
    weights: Weights | None = None
    max_ride_s: _Span | None = None
    reserve_m: _Metres = 0
    chargers: Annotated[tuple[Charger, ...], Field(max_length=1_000)] | None = None
    shortest_charge_s: Annotated[int, _whole(0, DAY_S)] = 300
    period_s: Annotated[int, _whole(1, DAY_S)] | None = None
    promise_s: _Span | None = None
    earlier_days: (
        Annotated[
            tuple[Annotated[tuple[EarlierRequest, ...], Field(max_length=MAX_REQUESTS)], ...], Field(max_length=1_000)
        ]
        | None
    ) = None

    @model_validator(mode="after")
    def _answers_in_time(self) -> Self:
        if self.promise_s is not None and self.period_s is None:
            raise ValueError("period_s: is missing, and promise_s needs it")
        return self

    def parts(self) -> Iterator[tuple[str, Record]]:
        yield from super().parts()
        yield from entries("chargers", self.chargers or ())
        for number, day in enumerate(self.earlier_days or (), 1):
            yield from entries(f"earlier_days, entry {number}", day)
        if self.weights is not None:
            yield "weights", self.weights


MISHAPS = frozenset({"cancelled_s", "withdrawn_s"})
SHIFT_ONLY = MISHAPS.union(
    *(
        shift.model_fields.keys() - plain.model_fields.keys()
        for shift, plain in ((ShiftInstance, Instance), (ShiftVehicle, Vehicle), (ShiftRequest, Request))
    )
)
