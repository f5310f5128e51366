"""The tables in which stops, vehicles, requests, stations, chargers and disruptions are edited."""

from PySide6.QtCore import QModelIndex, QPoint, Signal
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QPushButton, QTabWidget, QWidget

from fmt_desktop._drawing.colours import Colours, faded
from fmt_desktop._scenario import edits
from fmt_desktop._scenario.model import LISTED_KINDS, Item, Scenario
from fmt_desktop._scenario.requests import Request
from fmt_desktop._scenario.values import ItemKind, Ref
from fmt_desktop._ui import widgets
from fmt_desktop._ui.rules.tabs import RuleTabs
from fmt_desktop._ui.tables.input_columns import Input, InputColumns
from fmt_desktop._ui.tables.table import Table, filter_box, share_selection
from fmt_desktop._ui.workspace import Workspace
from fmt_desktop._units import counted

_NOT_DUE = "Not due on the service date, so it is neither planned nor refused."
_TABLES = {
    "stop": ("Stops", "No stops yet. Add them with the stop tool on the map."),
    "vehicle": ("Vehicles", "No vehicles yet. Add them with the vehicle tool on the map."),
    "request": ("Requests", "No requests yet. Add them with the request tool on the map."),
    "station": ("Stations", "No station yet. Add one with the station tool on the map."),
    "charger": ("Chargers", "No chargers. Add them with the charger tool on the map."),
    "disruption": ("Roads", "All roads are open. Close or slow some with the last three tools on the map."),
}


class InputTabs(QTabWidget):
    menu_asked = Signal(QPoint)
    trains_asked = Signal()
    change_asked = Signal()

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace, self._document = workspace, workspace.document
        self._scenario: Scenario | None = None
        self._off_road: dict[Ref, str] = {}
        columns = InputColumns(workspace.document)
        self.tables = {kind: self._table(kind, columns) for kind in LISTED_KINDS}
        self.tables["request"].in_view = 4
        self._add_page("stop")
        self._add_page("vehicle")
        self._change = widgets.button("Change…", self.change_asked.emit, "The selected request, in the booking form")
        add = widgets.button("Add", self._add_request, "A new row, to fill in from left to right")
        self._add_page("request", add, self._change)
        self._add_stations_page()
        self._add_page("disruption")
        self.rules = RuleTabs(workspace.document)
        self.addTab(self.rules, "Rules")
        workspace.document.changed.connect(self._refresh)
        workspace.document.opened.connect(lambda: self._refresh(resize=True))
        workspace.document.selection_changed.connect(self._follow_selection)
        workspace.planner.ground_changed.connect(self._repaint)
        self._follow_selection()

    def _table(self, kind: ItemKind, columns: InputColumns) -> Table:
        table = Table(_TABLES[kind][0], columns.of(kind), _TABLES[kind][1])
        model, theme = table.source, self._workspace.theme

        def warning(item: Item) -> str | None:
            off_road = self._off_road
            its_destination = off_road.get(Ref("dropoff", item.id)) if kind == "request" else None
            return off_road.get(Ref(kind, item.id), its_destination)

        def is_off(item: Item) -> bool:
            return isinstance(item, Request) and not item.is_due(self._document.scenario.service_date)

        model.note = lambda item: _NOT_DUE if is_off(item) else warning(item)
        model.ink = lambda item: _faint(theme.colours) if is_off(item) else theme.colours.bad if warning(item) else None
        if kind == "vehicle":
            model.swatch = 0, lambda v: theme.colours.route(self._document.layout.vehicle_number.get(v.id, 0))
        model.edited.connect(lambda item, field, value: self._edit(Ref(kind, item.id), field, value))
        table.menu_asked.connect(self.menu_asked)
        share_selection(table, self._document, lambda item: Ref(kind, item.id))
        return table

    def _add_page(self, kind: ItemKind, *buttons: QPushButton) -> None:
        table, page, count = self.tables[kind], QWidget(), widgets.label(role="quiet")
        model = table.source
        model.rearranged.connect(lambda: count.setText(self._count(len(model.rows), len(model.all_rows), kind)))
        page.setLayout(widgets.column(widgets.row(filter_box(table), count, *buttons, margin=6), table, spacing=0))
        self.addTab(page, _TABLES[kind][0])

    def _add_stations_page(self) -> None:
        page, stations = QWidget(), self.tables["station"]
        trains = widgets.button("Trains…", self.trains_asked.emit, "The selected station's trains")

        def open_trains(index: QModelIndex) -> None:
            if stations.source.columns[index.column()].title == "Trains":
                self.trains_asked.emit()

        stations.doubleClicked.connect(open_trains)
        page.setLayout(
            widgets.column(
                *(widgets.row(widgets.label("Stations", "heading"), None, trains, margin=6), stations),
                *(widgets.row(widgets.label("Chargers", "heading"), margin=6), self.tables["charger"]),
                spacing=0,
            )
        )
        self.addTab(page, "Stations")

    def _edit(self, ref: Ref, field: Input, given: object) -> None:
        def change(scenario: Scenario) -> Scenario:
            return field.apply(scenario, ref, given if field.is_switch or field.choices else field.parse(str(given)))

        if self._document.edit(f"change {ref.id}", change, f"{field.title} of {ref.id}") and field.name == "id":
            self._document.select([Ref(ref.kind, str(given).strip())])

    def _add_request(self) -> None:
        scenario, table = self._document.scenario, self.tables["request"]
        if (stop := next((stop for stop in scenario.stops if not stop.closed), None)) is None:
            self._document.refused.emit("There is no open stop to start from. Use the request tool on the map.")
            return
        request = Request(id=next(edits.fresh_ids(scenario, "request")), stop=stop.id)
        if self._document.edit(f"add {request.id}", lambda scenario: edits.add(scenario, "request", request)):
            self._document.select([Ref("request", request.id)])
            table.begin_editing(request, "From")

    def ask_for_time(self) -> None:
        """Of the selected request, if it is just one."""
        if len(requests := self._document.selected("request")) == 1 and self.tables["request"].isVisible():
            self.tables["request"].begin_editing(self._document.layout.requests[requests[0]], "Time")

    def _refresh(self, *, resize: bool = False) -> None:
        scenario = self._document.scenario
        for kind, table in self.tables.items():
            text = _TABLES[kind][1]
            if self._document.mode == "live":  # it has none of the map's tools
                text = "No bookings yet. Press Book." if kind == "request" else f"{text.partition('.')[0]}."
            table.empty_text = text
        if scenario is not self._scenario or resize:
            self._scenario = scenario
            for kind, table in self.tables.items():
                table.fill(lambda kind=kind: scenario.items(kind), resize=resize)  # type: ignore[misc]
        self._repaint()

    def _repaint(self) -> None:
        off_road = access.off_road if (access := self._workspace.planner.access) else {}
        if off_road != self._off_road:
            self._off_road = off_road
            for table in self.tables.values():
                table.viewport().update()

    def _follow_selection(self) -> None:
        kinds = {ref.kind for ref in self._document.selected_items}
        self._change.setEnabled(self._document.mode != "live" and len(self._document.selected("request")) == 1)
        if len(kinds) == 1 and self.currentWidget() is not self.rules:
            self.setCurrentWidget(self.tables[kinds.pop()].parentWidget() or self)

    def _count(self, shown: int, total: int, kind: str) -> str:
        if kind == "request" and shown == total and (due := len(self._document.scenario.due)) < total:
            return f"{due:,} of {total:,} due"
        return (f"{shown:,} of " if shown < total else "") + counted(total, kind)


def _faint(colours: Colours) -> str:
    return faded(colours.quiet, 0.7).name(QColor.NameFormat.HexArgb)
