"""All the rules, on a page for each kind. They are part of the scenario, so each change undoes."""

from collections.abc import Callable
from operator import attrgetter
from typing import Any

from pydantic import ValidationError
from PySide6.QtWidgets import (
    QComboBox,
    QFormLayout,
    QHeaderView,
    QLineEdit,
    QScrollArea,
    QSizePolicy,
    QTabWidget,
    QWidget,
)

from fmt_desktop._scenario.shift import RateStep, TrafficStep
from fmt_desktop._scenario.wording import IDLE_RULES, field_name
from fmt_desktop._tables.results.columns import Form
from fmt_desktop._ui import widgets
from fmt_desktop._ui.document import Document
from fmt_desktop._ui.rules.boxes import Look, RuleBox, number_rows, set_rule
from fmt_desktop._ui.rules.service import RulesForm
from fmt_desktop._ui.tables.model import Field
from fmt_desktop._ui.tables.table import Table
from fmt_desktop._units import LATEST_CLOCK_S, after_midnight, clock, counted, parse_clock
from fmt_desktop._validation import cause

_GENERATOR: dict[str, Look] = {
    "ahead_percent": (0, 5, "Booked before the shift. The others are booked when they want to go"),
    "from_station_percent": (0, 5, "These ride from the nearest station to a stop, and the others the opposite way"),
    "train_percent": (0, 5, "These catch the next train, or come from it, if one calls within an hour"),
    "demand_seed": (0, 1, "The same seed gives the same requests"),
}
_DISPATCH: dict[str, Look] = {
    "period_s": (0, 15, "The longest that an answer takes, and how often the plan is improved"),
    "promise_min": (1, 1, "An accepted booking is given a pickup window at most this wide, which is then kept"),
    "max_ride_min": (1, 5, "From pickup to drop-off, for requests without a limit of their own"),
    "km_price_s": (0, 10, "Driving one km costs as much as this many seconds of one passenger's travel time"),
    "unload_s": (0, 15, "Spent at a station where anyone gets on or off, in place of the time at each stop"),
}
_BATTERIES: dict[str, Look] = {
    "reserve_km": (1, 1, "No vehicle is sent on a drive that would leave it with less"),
    "kwh_per_km": (2, 0.05, "Turns charger power into range, and km into energy"),
    "shortest_charge_min": (1, 1, "No shorter charge is worth plugging in for"),
    "charge_below_percent": (0, 5, "Of a full battery. While more bookings are expected, a vehicle with less charges"),
    "charge_to_percent": (0, 5, "Of a full battery, while more bookings are expected"),
}
_PRICES: dict[str, Look] = {
    "per_vehicle_hour": (2, 5, "Driver and vehicle, for each hour on duty"),
    "per_km": (2, 0.05, "Wear and upkeep, without the energy"),
    "per_kwh": (2, 0.05, "Of the energy that is used for driving"),
    "fare": (2, 0.5, "From each passenger who is carried"),
}


class RuleTabs(QTabWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.numbers: dict[str, RuleBox] = {}
        self.choices: dict[str, QComboBox] = {}
        self.rates = StepTable(document, "rates", RateStep, "per_hour", "Requests per hour", [30, 0])
        self.traffic = StepTable(document, "traffic", TrafficStep, "speed_percent", "Speed (%)", [80, 100])
        self._about_demand = widgets.label(role="quiet", wrap=True)

        self.service = RulesForm(document)
        self.addTab(self.service, "Service")

        form = self._demand = self._page("Demand")
        self._choice(form, "demand", {"table": "The Requests table", "generator": "Generated at random"})
        form.addRow(self._about_demand)
        form.addRow(self.rates)
        self.numbers |= number_rows(form, document, "shift", _GENERATOR)

        form = self._page("Dispatch")
        self.numbers |= number_rows(form, document, "shift", _DISPATCH)
        self._choice(form, "idle", IDLE_RULES)
        self.choices["idle"].setToolTip("A vehicle's standby point is where it is placed on the map")
        form.addRow(widgets.label("Traffic by time of day", "heading"))
        form.addRow(self.traffic)
        form.addRow(_note("Duty hours and breaks are in the Vehicles table."))

        form = self._page("Batteries")
        self.numbers |= number_rows(form, document, "shift", _BATTERIES)
        form.addRow(_note("Each vehicle's range is in the Vehicles table; chargers are under Stations."))

        form = self._page("Prices")
        self.currency = QLineEdit(maxLength=8, placeholderText="Such as CHF or €")
        self.currency.editingFinished.connect(self._set_currency)
        form.addRow("Currency", self.currency)
        self.numbers |= number_rows(form, document, "prices", _PRICES)
        form.addRow(_note("Prices give the cost and the subsidy. They do not steer the plan."))
        document.changed.connect(self._refresh)
        self._refresh()

    def _page(self, title: str) -> QFormLayout:
        page, scroller = QWidget(), QScrollArea(widgetResizable=True)
        form = QFormLayout(page, rowWrapPolicy=QFormLayout.RowWrapPolicy.WrapLongRows)
        scroller.setWidget(page)
        self.addTab(scroller, title)
        return form

    def _choice(self, form: QFormLayout, name: str, options: dict[str, str]) -> None:
        box = self.choices[name] = QComboBox()
        for value, text in options.items():
            box.addItem(text, value)
        box.activated.connect(lambda: set_rule(self._document, "shift", name, box.currentData()))
        form.addRow(field_name(name), box)

    def _set_currency(self) -> None:
        if self.currency.isModified():
            self.currency.setModified(False)
            set_rule(self._document, "prices", "currency", self.currency.text().strip())
            self._refresh()

    def _refresh(self) -> None:
        scenario = self._document.scenario
        if not self.currency.isModified():  # a plan that lands must not wipe what is being typed
            self.currency.setText(scenario.prices.currency)
        for name in _PRICES:
            self.numbers[name].setSuffix(f" {scenario.prices.currency}".rstrip())
        for name, box in self.choices.items():
            box.setCurrentIndex(box.findData(getattr(scenario.shift, name)))
        is_generated = scenario.shift.demand == "generator"
        self._demand.setRowVisible(self.numbers["demand_seed"], is_generated)
        self._about_demand.setText(
            "Invented passengers, spread over the stops by their weights. Each rate holds until the next row's time."
            if is_generated
            else f"The table has {counted(len(scenario.due), 'request')} due. Simulate takes each when it is booked."
            " The rates below say what demand to expect, for idle vehicles and charging."
        )


def _note(text: str) -> QWidget:
    return widgets.label(text, "quiet", wrap=True)


class StepTable(QWidget):
    """A level that changes at times of the day."""

    def __init__(
        self, document: Document, rule: str, kind: Callable[..., Any], level: str, title: str, firsts: list[int]
    ) -> None:
        super().__init__()
        self._document, self._rule, self._kind, self._level, self._firsts = document, rule, kind, level, firsts
        columns = (
            Field("From", attrgetter("from_s"), Form(clock, clock, False), name="from_s", parse=self._parse_time),
            Field(
                title, attrgetter(level), Form("{:g}".format, float), name=level, parse=lambda t: t.replace(",", ".")
            ),
        )
        self.table = Table(field_name(rule), columns, "None. Press Add.")
        self.table.setSortingEnabled(False)
        self.table.horizontalHeader().setStretchLastSection(False)
        self.table.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.table.setFixedHeight(7 * self.table.verticalHeader().defaultSectionSize())
        remove = widgets.button("Remove", self._remove, "Remove the selected rows, or else the last")
        self.setLayout(widgets.column(self.table, widgets.row(widgets.button("Add", self._add), remove, None)))
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)
        self.table.source.edited.connect(self._edit)
        document.changed.connect(self._refresh)
        self._refresh()

    @property
    def _steps(self) -> list[Any]:
        return list(getattr(self._document.scenario.shift, self._rule))

    def _parse_time(self, text: str) -> int:
        return after_midnight(parse_clock(text), self._document.scenario.rules.start_s)

    def _refresh(self) -> None:
        self.table.fill(lambda: self._steps)

    def _set(self, steps: list[Any]) -> None:
        set_rule(self._document, "shift", self._rule, sorted(steps, key=attrgetter("from_s")))

    def _add(self) -> None:
        steps = self._steps
        first_s = steps[-1].from_s + 3600 if steps else self._document.scenario.rules.start_s
        levels = self._firsts[-1:] if steps else self._firsts
        times_s = (min(first_s + 3600 * number, LATEST_CLOCK_S) for number in range(len(levels)))
        self._set([*steps, *(self._kind(from_s=s, **{self._level: n}) for s, n in zip(times_s, levels, strict=True))])

    def _remove(self) -> None:
        doomed = self.table.chosen_rows() or self._steps[-1:]
        self._set([step for step in self._steps if step not in doomed])

    def _edit(self, edited: Any, field: Field, text: str) -> None:
        try:
            new = edited.changed(**{field.name: field.parse(text)})
        except ValueError as error:
            why = cause(error.errors()[0]) if isinstance(error, ValidationError) else error
            self._document.refused.emit(f"{field.title}: {why}.")
        else:
            self._set([new if step == edited else step for step in self._steps])
