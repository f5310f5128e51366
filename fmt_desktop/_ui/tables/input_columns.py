"""The columns of the scenario's tables, and the edit that each makes."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from datetime import date
from operator import attrgetter
from typing import Any, Literal, NamedTuple

from fmt_desktop._scenario import edits, rides
from fmt_desktop._scenario.days import day_text, parse_day, parse_weekdays, weekdays_text
from fmt_desktop._scenario.model import STATION, Charger, Depot, Scenario, Vehicle
from fmt_desktop._scenario.requests import NO_PROMISE, Request, dropoff_place, pickup_place
from fmt_desktop._scenario.values import ItemKind, Point, Ref
from fmt_desktop._scenario.wording import breaks_text, parse_breaks, parse_window, place_labels, window_text
from fmt_desktop._tables.results.columns import COUNT, TEXT, Column, Form
from fmt_desktop._ui.document import Document
from fmt_desktop._ui.tables.model import Field
from fmt_desktop._units import after_midnight, clock, parse_clock

_NUMBER = Form("{:g}".format, float)
_DEGREES = Form("{:.6f}".format, float)
_TIME = Form(clock, clock)
_BREAKS = Form(breaks_text, breaks_text, False)
_DAY, _WEEKDAYS, _WINDOW = (Form(text, text, False) for text in (day_text, weekdays_text, window_text))
_DAY_TIP = "Of a one-off, or the first of one that repeats. Empty: the service date"
_PROMISE_TIP = "The pickup window that the caller was given, which every plan keeps. Empty it to release it"
_AT_A_POINT, _ANYWHERE, _WHERE_IT_STARTS = "(at a point)", "(anywhere)", "(where it starts)"
_WHEN_TIP = "Ready at 7:05, arrive “by 8:10”, or a train to catch or come from. Empty: ready at the start"


@dataclass(frozen=True)
class Input(Field):
    fields: Callable[[Scenario, Any, Any], dict[str, Any]] | None = None
    """Of a row and its new value, where more changes than the field `name`. Raises ValueError with the cause."""

    def apply(self, scenario: Scenario, ref: Ref, value: Any) -> Scenario:
        if self.name == "vehicle":
            return edits.pin(scenario, {ref.id: value})
        fields = self.fields(scenario, scenario.find(ref), value) if self.fields else {self.name: value}
        return edits.update(scenario, {ref: fields})


class _When(NamedTuple):
    """Sorts by the time, however that is worded."""

    time_s: int
    text: str


class InputColumns:
    def __init__(self, document: Document) -> None:
        self._document = document
        self._labelled: Scenario | None = None
        self._labels: dict[Ref, str] = {}

    def of(self, kind: ItemKind) -> Sequence[Column]:
        return (_text("Id", "id"), *getattr(self, f"_{kind}")())

    def _stop(self) -> Sequence[Column]:
        def waiting(stop: Any) -> int:
            return sum(request.party for request in self._document.layout.waiting.get(Ref("stop", stop.id), ()))

        return (
            *(_text("Name", "name"), Column("Waiting", waiting, COUNT), _switch("Closed", "closed")),
            _number("Weight", "weight", "Its share of a shift's generated demand"),
            *_PLACE,
        )

    def _vehicle(self) -> Sequence[Column]:
        return (
            _number("Seats", "seats"),
            _number("Range (km)", "range_km", "What its charge will still take it"),
            _switch("In service", "in_service"),
            _number("Wheelchairs", "wheelchair_places", "Places for them, besides its seats"),
            self._time("Available", "available_s", "Empty: when the plan starts"),
            self._time("Done by", "done_by_s", "The end of its duty, if any"),
            Input("Breaks", attrgetter("breaks"), _BREAKS, "In a shift, such as 9:00-9:30", "breaks", parse_breaks),
            Input("Ends at", self._depot_label, TEXT, "Its depot, in a shift", "depot", choices=self._depots),
            _number("Full (km)", "battery_km", "Range on a full charge. Empty: as now", optional=True),
            Column("Held route", lambda vehicle: ", ".join(vehicle.held) or None),
            *_PLACE,
        )

    def _request(self) -> Sequence[Column]:
        when = Form(attrgetter("text"), attrgetter("text"), False)
        return (
            *(self._end("From", 0), self._end("To", 1)),
            Input("Time", self._when, when, _WHEN_TIP, suggestions=self._trains, fields=rides.parse_time),
            *(_text("Name", "name"), _text("Phone", "phone")),
            _number("Party", "party", "People who ride together"),
            _number("Wheelchairs", "wheelchairs", "How many of the party travel in one"),
            Input("Day", attrgetter("day"), _DAY, _DAY_TIP, "day", _parse_day),
            Input("Repeats", lambda r: r.weekdays or None, _WEEKDAYS, "Such as Mon-Fri", "weekdays", parse_weekdays),
            Input("Promised", attrgetter("promise_s"), _WINDOW, _PROMISE_TIP, parse=parse_window, fields=_promised),
            self._time("Booked", "booked_s", "In a shift. Empty: when they are ready, or else at the start"),
            self._time("Earliest", "earliest_pickup_s", "No pickup before this"),
            self._time("Latest", "latest_pickup_s", "No pickup after this"),
            _number("Limit (min)", "max_travel_min", "Of waiting plus riding. Empty: as in the rules", optional=True),
            _number(
                "Max ride (min)", "max_ride_min", "The longest ride. Empty: as in the shift's rules", optional=True
            ),
            Input("Pinned to", attrgetter("vehicle"), name="vehicle", choices=self._vehicles),
            *(_coordinate("Latitude", "lat", 0), _coordinate("Longitude", "lon", 0)),
            *(_coordinate("To latitude", "to_lat", 1), _coordinate("To longitude", "to_lon", 1)),
        )

    def _station(self) -> Sequence[Column]:
        return (
            *(_text("Name", "name"), Column("Trains", lambda station: len(station.trains), COUNT)),
            _number("Walk (min)", "platform_walk_min", "Between the vehicle and the train"),
            *_PLACE,
        )

    def _charger(self) -> Sequence[Column]:
        def placed(scenario: Scenario, charger: Charger, station: Ref | None) -> dict[str, Any]:
            if station is not None:
                return {"station": station.id, "lat": None, "lon": None}
            return {"station": None, **dict(_point_of(scenario, charger.place))}

        def coordinate(column: Input) -> Input:
            return replace(column, fields=lambda s, charger, value: placed(s, charger, None) | {column.name: value})

        def label(charger: Charger) -> str:
            return _AT_A_POINT if charger.station is None else self._label(charger.place)

        return (
            Input("At", label, choices=lambda _: self._places("station") | {_AT_A_POINT: None}, fields=placed),
            _number("Plugs", "plugs", "How many vehicles can charge at once"),
            _number("Power (kW)", "kw", "Of each plug"),
            *(_text("Name", "name"), *map(coordinate, _PLACE)),
        )

    def _disruption(self) -> Sequence[Column]:
        return (
            *(_text("Name", "name"), Column("What", lambda disruption: "Area" if disruption.is_area else "Road")),
            _number("Speed (%)", "speed_percent", "Of the usual speed. 0 closes it"),
        )

    def _time(self, title: str, name: str, tip: str) -> Input:
        def parse(text: str) -> int | None:
            return after_midnight(parse_clock(text), self._document.scenario.rules.start_s) if text.strip() else None

        return Input(title, attrgetter(name), _TIME, tip, name, parse)

    def _end(self, title: str, side: Literal[0, 1]) -> Input:
        place_of = (pickup_place, dropoff_place)[side]

        def fields(scenario: Scenario, request: Request, place: Ref | None) -> dict[str, Any]:
            return rides.with_end(scenario, request, side, place or _point_of(scenario, rides.ends_of(request)[side]))

        return Input(
            title,
            lambda request: self._label(place_of(request)),
            tip="Choosing the other end turns the ride round",
            choices=lambda _: self._places("station", "stop") | {_AT_A_POINT: None},
            fields=fields,
        )

    def _when(self, request: Request) -> _When:
        scenario = self._document.scenario
        return _When(scenario.times_of(request).wanted_s, rides.time_text(scenario, request))

    def _trains(self, request: Request) -> list[str]:
        return rides.train_texts(self._document.scenario, request)

    def _vehicles(self, _: Request) -> dict[str, Any]:
        return {"(none)": None} | {vehicle.id: vehicle.id for vehicle in self._document.scenario.vehicles}

    def _depots(self, _: Vehicle) -> dict[str, Any]:
        places = self._places("station", "charger", "stop")
        depots = {label: Depot.model_validate(ref._asdict()) for label, ref in places.items()}
        return {_ANYWHERE: None, _WHERE_IT_STARTS: Depot(kind="start")} | depots

    def _depot_label(self, vehicle: Vehicle) -> str:
        if vehicle.depot is None:
            return _ANYWHERE
        return _WHERE_IT_STARTS if vehicle.depot.ref is None else self._label(vehicle.depot.ref)

    def _places(self, *kinds: ItemKind) -> dict[str, Any]:
        labels = self._place_labels().items()
        return {label: ref for kind in kinds for ref, label in labels if ref.kind == kind}

    def _label(self, ref: Ref) -> str:
        return self._place_labels().get(ref, _AT_A_POINT)

    def _place_labels(self) -> dict[Ref, str]:
        if (scenario := self._document.scenario) is not self._labelled:
            self._labels = place_labels(scenario, (_AT_A_POINT, _ANYWHERE, _WHERE_IT_STARTS))
            self._labelled = scenario
        return self._labels


def _text(title: str, name: str) -> Input:
    return Input(title, attrgetter(name), name=name)


def _parse_day(text: str) -> date | None:
    return parse_day(text, date.today()) if text.strip() else None


def _promised(scenario: Scenario, _: Request, window_s: tuple[int, int] | None) -> dict[str, Any]:
    times_s = (after_midnight(time_s, scenario.rules.start_s) for time_s in window_s or ())
    return NO_PROMISE | dict(zip(NO_PROMISE, times_s, strict=False))


def _switch(title: str, name: str) -> Input:
    return Input(title, attrgetter(name), name=name, is_switch=True)


def _number(title: str, name: str, tip: str = "", *, optional: bool = False, form: Form = _NUMBER) -> Input:
    def parse(text: str) -> str | None:
        return None if optional and not text.strip() else text.strip().replace(",", ".")

    return Input(title, attrgetter(name), form, tip, name, parse)


_PLACE = _number("Latitude", "lat", form=_DEGREES), _number("Longitude", "lon", form=_DEGREES)


def _coordinate(title: str, name: str, side: Literal[0, 1]) -> Input:
    """Typing one makes a point of a request's stop or station."""

    def fields(scenario: Scenario, request: Request, value: str) -> dict[str, Any]:
        point = _point_of(scenario, rides.ends_of(request)[side])
        return rides.with_end(scenario, request, side, point.changed(**{name.removeprefix("to_"): value}))

    return replace(_number(title, name, form=_DEGREES), fields=fields)


def _point_of(scenario: Scenario, place: rides.End) -> Point:
    if isinstance(place, Point):
        return place
    if place == STATION and scenario.station is None:
        raise ValueError("place the station on the map first")
    lon, lat = scenario.places()[place]
    return Point(lat=lat, lon=lon)
