"""The tables in which stops, vehicles, requests and disruptions are edited."""

from collections.abc import Callable, Sequence
from operator import attrgetter
from typing import Any

from PySide6.QtCore import QPoint, Signal
from PySide6.QtWidgets import QTabWidget, QWidget

from fmt_desktop._scenario import edits
from fmt_desktop._scenario.model import LISTED_KINDS, Item, ItemKind, Ref, Request, Scenario
from fmt_desktop._scenario.wording import breaks_text, parse_breaks
from fmt_desktop._tables.columns import COUNT, TEXT, Column, Form
from fmt_desktop._ui import widgets
from fmt_desktop._ui.desk import Desk
from fmt_desktop._ui.panels.rules import RulesForm
from fmt_desktop._ui.panels.table import Table, filter_box, share_selection
from fmt_desktop._ui.panels.table_model import Field
from fmt_desktop._units import after_midnight, clock, counted, parse_clock

_NUMBER = Form("{:g}".format, float)
_DEGREES = Form("{:.6f}".format, float)
_TIME = Form(clock, clock)
_BREAKS = Form(breaks_text, breaks_text, False)
_AT_A_POINT = "(at a point)"
_TITLES = {"stop": "Stops", "vehicle": "Vehicles", "request": "Requests", "disruption": "Roads"}
_EMPTY = {
    "stop": "No stops yet. Add them with the stop tool on the map.",
    "vehicle": "No vehicles yet. Add them with the vehicle tool on the map.",
    "request": "No requests yet. Add them with the request tool on the map.",
    "disruption": "All roads are open. Close or slow some with the last three tools on the map.",
}


def _number(text: str) -> str:
    return text.strip().replace(",", ".")


def _optional(parse: Callable[[str], Any]) -> Callable[[str], Any]:
    return lambda text: parse(text) if text.strip() else None


def _field(title: str, name: str, form: Form = TEXT, parse: Callable[[str], Any] = str, tip: str = "") -> Field:
    return Field(title, attrgetter(name), form, tip, name, parse)


def _switch(title: str, name: str) -> Field:
    return Field(title, attrgetter(name), name=name, is_switch=True)


_ID = _field("Id", "id")
_PLACE = _field("Latitude", "lat", _DEGREES, _number), _field("Longitude", "lon", _DEGREES, _number)


class InputTabs(QTabWidget):
    menu_asked = Signal(QPoint)

    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self._desk, self._document = desk, desk.document
        self._scenario: Scenario | None = None
        self._stop_labels: dict[str | None, str] = {}
        self.tables = {kind: self._add_table(kind) for kind in LISTED_KINDS if kind in _TITLES}
        self.rules = RulesForm(desk.document)
        self.addTab(self.rules, "Rules")
        desk.document.changed.connect(self._refresh)
        desk.document.opened.connect(lambda: self._refresh(resize=True))
        desk.document.selection_changed.connect(self._follow_selection)
        desk.planner.ground_changed.connect(self._repaint)

    def _columns(self, kind: ItemKind) -> Sequence[Column]:
        document = self._document
        if kind == "stop":
            waiting = Column(
                "Waiting",
                lambda stop: sum(r.party for r in document.layout.waiting.get(Ref("stop", stop.id), ())),
                COUNT,
            )
            weight = _field("Weight", "weight", _NUMBER, _number, "Its share of a shift's generated demand")
            return _ID, _field("Name", "name"), waiting, _switch("Closed", "closed"), weight, *_PLACE
        if kind == "vehicle":
            return (
                *(_ID, _field("Seats", "seats", COUNT, _number)),
                _field("Range (km)", "range_km", _NUMBER, _number, "What its charge will still take it"),
                _switch("In service", "in_service"),
                _field("Available", "available_s", _TIME, _optional(self._parse_time), "Empty: when the plan starts"),
                _field(
                    "Done by", "done_by_s", _TIME, _optional(self._parse_time), "Latest arrival at the station, if any"
                ),
                _field("Breaks", "breaks", _BREAKS, parse_breaks, "In a shift. For example 9:00-9:30, 12:00-12:15"),
                _field("Full (km)", "battery_km", _NUMBER, _optional(_number), "Range on a full charge. Empty: as now"),
                Column("Held route", lambda vehicle: vehicle.held_route and ", ".join(vehicle.held_route)),
                *_PLACE,
            )
        if kind == "request":
            return (
                _ID,
                Field("Stop", lambda r: self._stop_labels.get(r.stop), name="stop", choices=self._stop_choices),
                _field("Party", "party", COUNT, _number, "People who ride together"),
                _field(
                    "Time", "time_s", _TIME, _optional(self._parse_time), "When they are ready. Empty: at the start"
                ),
                _field(
                    "Booked", "booked_s", _TIME, _optional(self._parse_time), "In a shift. Empty: when they are ready"
                ),
                _field("Limit (min)", "max_travel_min", _NUMBER, _optional(_number), "Empty: as in the rules"),
                Field("Pinned to", attrgetter("vehicle"), name="vehicle", choices=self._vehicle_choices),
                *_PLACE,
            )
        return (
            *(_ID, _field("Name", "name"), Column("What", lambda disruption: "Area" if disruption.is_area else "Road")),
            _field("Speed (%)", "speed_percent", COUNT, _number, "Of the usual speed. 0 closes it"),
        )

    def _parse_time(self, text: str) -> int:
        return after_midnight(parse_clock(text), self._document.scenario.rules.start_s)

    def _stop_choices(self) -> dict[str, Any]:
        return {label: stop for stop, label in self._stop_labels.items()}

    def _vehicle_choices(self) -> dict[str, Any]:
        return {"(none)": None} | {vehicle.id: vehicle.id for vehicle in self._document.scenario.vehicles}

    def _add_table(self, kind: ItemKind) -> Table:
        table, page, count = (
            Table(_TITLES[kind], self._columns(kind), _EMPTY[kind]),
            QWidget(),
            widgets.label(role="quiet"),
        )
        page.setLayout(widgets.column(widgets.row(filter_box(table), count, margin=6), table, spacing=0))
        self.addTab(page, _TITLES[kind])
        model, theme = table.source, self._desk.theme

        def warning(item: Item) -> str | None:
            return survey.off_road.get(Ref(kind, item.id)) if (survey := self._desk.planner.survey) else None

        model.note, model.ink = warning, lambda item: theme.colours.bad if warning(item) else None
        if kind == "vehicle":
            model.swatch = 0, lambda v: theme.colours.route(self._document.layout.vehicle_number.get(v.id, 0))
        model.rearranged.connect(lambda: count.setText(_count(len(model.rows), len(model.all_rows), kind)))
        model.edited.connect(lambda item, field, value: self._edit(Ref(kind, item.id), field, value))
        table.menu_asked.connect(self.menu_asked)
        share_selection(table, self._document, lambda item: Ref(kind, item.id))
        return table

    def _edit(self, ref: Ref, field: Field, given: Any) -> None:
        try:
            value = given if field.is_switch or field.choices else field.parse(given)
        except ValueError as error:
            self._document.refused.emit(f"{field.title} of {ref.id}: {error}.")
            return

        def change(scenario: Scenario) -> Scenario:
            if field.name == "vehicle":
                return edits.pin(scenario, {ref.id: value})
            item = scenario.find(ref)
            fields = _request_fields(scenario, item, field.name, value) if isinstance(item, Request) else {}
            return edits.update(scenario, {ref: fields | {field.name: value}})

        if self._document.edit(f"change {ref.id}", change, f"{field.title} of {ref.id}") and field.name == "id":
            self._document.select([Ref(ref.kind, value.strip())])

    def _refresh(self, *, resize: bool = False) -> None:
        scenario = self._document.scenario
        if scenario is not self._scenario or resize:
            self._scenario = scenario
            self._stop_labels = {None: _AT_A_POINT} | {
                stop.id: f"{stop.id} {stop.name}".strip() for stop in scenario.stops
            }
            for kind, table in self.tables.items():
                table.fill(lambda kind=kind: scenario.items(kind), resize=resize)  # type: ignore[misc]
        self._repaint()

    def _repaint(self) -> None:
        for table in self.tables.values():
            table.viewport().update()

    def _follow_selection(self) -> None:
        kinds = {ref.kind for ref in self._document.selection}
        if len(kinds) == 1 and (kind := kinds.pop()) in self.tables and self.currentWidget() is not self.rules:
            self.setCurrentIndex(list(self.tables).index(kind))


def _request_fields(scenario: Scenario, request: Request, name: str, value: Any) -> dict[str, Any]:
    """A request waits at a stop or at a point, so a change to one of these changes the other."""
    if name == "stop" and value is not None:
        return {"lat": None, "lon": None}
    if name in ("stop", "lat", "lon") and request.stop is not None:
        stop = scenario.find(Ref("stop", request.stop))
        return {"stop": None, "lat": stop.lat, "lon": stop.lon}
    return {}


def _count(shown: int, total: int, kind: str) -> str:
    return (f"{shown:,} of " if shown < total else "") + counted(total, kind)
