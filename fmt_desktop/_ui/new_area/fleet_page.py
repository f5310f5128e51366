"""The last step: vehicles and requests, so that there is something to plan."""

from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QFormLayout

from fmt_desktop._planning.area import with_fleet_at_station
from fmt_desktop._planning.fill import with_random_requests
from fmt_desktop._scenario.model import MAX_VEHICLES, Scenario
from fmt_desktop._tables.vocabulary.fields import Kind
from fmt_desktop._ui import widgets
from fmt_desktop._ui.jobs.workers import Job
from fmt_desktop._ui.new_area.options import Options, Table, ask_for_table
from fmt_desktop._ui.new_area.page import Guide, Page
from fmt_desktop._units import counted

_SEED = 1
_DWELL_S, _BOARD_S = 20, 4  # without them, the minibuses would be flattered against today's bus


class FleetPage(Page):
    title = "Vehicles and requests"

    def __init__(self, guide: Guide) -> None:
        super().__init__(guide)
        self._tables: dict[Kind, Table] = {}
        self.vehicles, self.requests = Options(self), Options(self)
        self.count, self.seats = widgets.spin_box(0, MAX_VEHICLES, 5), widgets.spin_box(1, 200, 8)
        self.range_km, self.invented = widgets.spin_box(1, 10_000, 100, " km"), widgets.spin_box(1, 20_000, 20)
        self.invented.setAccessibleName("Number of invented requests")
        form = QFormLayout()
        form.setContentsMargins(22, 0, 0, 0)
        form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.FieldsStayAtSizeHint)
        for name, box in (("H&ow many", self.count), ("S&eats", self.seats), ("Ran&ge", self.range_km)):
            box.setMinimumWidth(100)
            form.addRow(name, box)
        vehicles = widgets.column(
            *(widgets.label("Vehicles", "heading"), self.vehicles.add("station", "Waiting at the &station"), form),
            self.vehicles.add("table", "A &table…", partial(self._ask, "vehicle")),
            spacing=8,
        )
        requests = widgets.column(
            *(widgets.label("Requests", "heading"), self.requests.add("none", "None &yet")),
            self.requests.add("table", "A booking e&xport…", partial(self._ask, "request")),
            widgets.row(self.requests.add("invented", "&Invented, to try it out"), self.invented, None),
            spacing=8,
        )
        self.setLayout(widgets.column(vehicles, requests, self.message, None, spacing=14))
        self.setFocusProxy(self.count)
        for box in (self.count, self.seats, self.range_km):
            box.valueChanged.connect(lambda: self.vehicles.choose("station"))
        self.invented.valueChanged.connect(lambda: self.requests.choose("invented"))
        self.vehicles.changed.connect(self.refresh)
        self.requests.changed.connect(self.refresh)

    def _ask(self, kind: Kind) -> None:
        def got(path: Path, table: Table) -> None:
            self._tables[kind] = table
            (self.vehicles if kind == "vehicle" else self.requests).choose("table", path)

        # Requests may be pinned to the vehicles.
        fleet = self.result.vehicles if self.result and kind == "request" else ()
        scenario = self.before.changed(vehicles=[vehicle.changed(held_route=None, held_trips=()) for vehicle in fleet])
        ask_for_table(self, kind, lambda: scenario, got)

    def refresh(self) -> None:
        before, tables, vehicles, requests = self.before, dict(self._tables), self.vehicles.chosen, self.requests.chosen
        fleet, invented = (self.count.value(), self.seats.value(), self.range_km.value()), self.invented.value()

        def work(job: Job) -> tuple[Scenario, list[str]]:
            sentences: list[str] = []
            if vehicles == "table":
                scenario = tables["vehicle"].into(before, job, sentences)
            else:
                scenario = with_fleet_at_station(before, *fleet)
            if requests == "table":
                scenario = tables["request"].into(scenario, job, sentences)
                if vehicles == "table":  # its held routes name requests, which are there only now
                    scenario = tables["vehicle"].into(scenario, job, [])
            elif requests == "invented":
                scenario = with_random_requests(scenario, invented, _SEED, at_stops=bool(scenario.stops))
            scenario = scenario.changed(rules=scenario.rules.changed(dwell_s=_DWELL_S, board_s=_BOARD_S))
            return scenario, [*_summary(scenario), *sentences]

        self.work_out("Adding them…", work)


def _summary(scenario: Scenario) -> list[str]:
    seats, passengers = sum(v.seats for v in scenario.vehicles), sum(r.party for r in scenario.requests)
    lines = [f"{counted(len(scenario.vehicles), 'vehicle')} and {counted(len(scenario.requests), 'request')}."]
    if passengers > seats:
        lines.append(
            f"One plan gives each vehicle one trip, which is {counted(seats, 'seat')} for"
            f" {counted(passengers, 'passenger')}. In a shift, they come back for more."
        )
    rules = scenario.rules
    times = f"{rules.dwell_s} s at each stop, {rules.board_s} s to board"
    return [*lines, f"The rules start at {times}, and at most {rules.max_travel_min:g} min of travel."]
