"""How many vehicles? Service and cost against fleet size."""

from dataclasses import replace
from pathlib import Path
from threading import Event

from PySide6.QtWidgets import QCheckBox, QComboBox, QDoubleSpinBox, QFormLayout, QLineEdit, QProgressBar, QWidget

from fmt_desktop._drawing.charts import service_by_fleet
from fmt_desktop._errors import UserError
from fmt_desktop._files import write_atomically
from fmt_desktop._planning.money import HOW_TO_PRICE
from fmt_desktop._planning.shift.executors import all_cores
from fmt_desktop._planning.shift.fleet_sizes import (
    DRAWS,
    QUICK_DRAWS,
    Service,
    Sizes,
    Target,
    demand_in_words,
    method_in_words,
    smallest_fleet,
    steps_in_words,
    verdict,
)
from fmt_desktop._planning.shift.setup import set_up
from fmt_desktop._planning.shift.sweep import Days, sweep
from fmt_desktop._reports.fleet_report import fleet_pdf
from fmt_desktop._scenario.model import MAX_VEHICLES, Scenario
from fmt_desktop._tables.files.writing import Sheet, to_csv
from fmt_desktop._tables.results.columns import TENTHS, Column, titled
from fmt_desktop._tables.results.fleet_columns import fleet_columns
from fmt_desktop._ui import widgets
from fmt_desktop._ui.charts.chart_view import ChartView
from fmt_desktop._ui.dialogs.base import Dialog, choose_file
from fmt_desktop._ui.jobs.workers import Job, Worker
from fmt_desktop._ui.tables.table import Table
from fmt_desktop._ui.workspace import Workspace
from fmt_desktop._units import counted, nth


class FleetDialog(Dialog):
    def __init__(self, parent: QWidget, workspace: Workspace) -> None:
        super().__init__(parent, "How many vehicles?")
        self._workspace, self._worker, self._stop = workspace, Worker(self, "sweep"), Event()
        self.services: list[Service] = []
        self._note_scenario()
        self._writer = Worker(self, "write")
        sizes = Sizes.around(self._now)
        self.fewest = widgets.spin_box(1, MAX_VEHICLES, sizes.fewest)
        self.most = widgets.spin_box(1, MAX_VEHICLES, sizes.most, tip="Extra ones repeat the fleet in turn")
        self.step = widgets.spin_box(1, MAX_VEHICLES, sizes.step)
        self.seats = QLineEdit(placeholderText="As now, or e.g. 8, 14")
        self.plugs = QLineEdit(placeholderText="As now, or e.g. 1, 2")
        self.plugs.setToolTip("At the main station")
        self.source = QComboBox()
        self.source.addItem("From the table", "table")
        self.source.addItem("Invented", "generator")
        is_planned = workspace.document.mode != "simulate" and bool(self._scenario.due)
        self.source.setCurrentIndex(self.source.findData("table" if is_planned else self._scenario.shift.demand))
        self.draws = widgets.spin_box(
            1, 100, 1, tip="Each further day has other passengers, to see if a fleet holds up"
        )
        self._suggested_days = 1
        self.basis, self.method = widgets.label(role="heading", wrap=True), widgets.label(wrap=True)
        self.quick = QCheckBox("&Quick first look")
        self.quick.setToolTip("Fewer days, and less search in each shift")
        self.percent = QDoubleSpinBox(decimals=1, minimum=1, maximum=100, value=Target().percent, suffix="%")
        self.within = QDoubleSpinBox(decimals=1, minimum=1, maximum=1440, value=Target().within_min, suffix=" min")
        self.run = widgets.button("Run", self._run, role="primary")
        self.stop = widgets.button("Stop", self._stop.set, "Keep the fleets that are finished")
        self.progress = QProgressBar(textVisible=False)
        self.verdict = widgets.label(role="heading", wrap=True)
        self.chart = ChartView(
            "Service against fleet size",
            workspace.theme,
            lambda colours: service_by_fleet(self.services, self.target, colours),
            f"Press Run to simulate the shift with each fleet, and see what {nth(self._now + 1)} vehicle buys.",
        )
        self.step_words, self.status = widgets.label(role="figure", wrap=True), widgets.label(role="quiet", wrap=True)
        self.table = Table("Fleets", self._columns())
        self.table.setSelectionMode(Table.SelectionMode.SingleSelection)
        self.table.selectionModel().selectionChanged.connect(self._show_step)
        self.chart.clicked.connect(self._choose_nearest)
        self.exports = (
            widgets.button("Save table (CSV)…", lambda: self._export(".csv")),
            widgets.button("Save report (PDF)…", lambda: self._export(".pdf")),
        )
        self.table.source.ink = lambda service: workspace.theme.colours.good if service.meets(self.target) else None
        self._lay_out()
        for box in (self.percent, self.within):
            box.valueChanged.connect(lambda: self._show(self.services))
        workspace.document.changed.connect(self._reprice)
        self._set_running(False)
        self._show([])
        for signal in (self.source.currentIndexChanged, self.quick.toggled):
            signal.connect(self._suggest_days)
        self.draws.valueChanged.connect(self._announce)
        self._suggest_days()

    def _note_scenario(self) -> None:
        self._scenario = self._workspace.document.scenario
        self._now = sum(vehicle.in_service for vehicle in self._scenario.vehicles)

    def _columns(self) -> list[Column]:
        every = fleet_columns(lambda: self.target)
        size, variant = titled(every, "Vehicles", "With")
        variant = replace(
            variant, title="Fleet", value=lambda one: "as now" if one.is_now(self._now) else one.fleet.variant
        )
        service = titled(every, "Carried", "Refused (%)", "In time (%)", "Worst draw", "Mean time (min)")
        service = [replace(column, title=column.title.replace("draw", "day")) for column in service]
        hours = Column("Paid h", lambda one: one.paid_s / 3600, TENTHS, "Hours on duty, until the last visit")
        return [size, variant, *service, hours, *titled(every, "Cost", "Per passenger", "Subsidy", "Target")]

    @property
    def target(self) -> Target:
        return Target(self.percent.value(), self.within.value())

    def _suggest_days(self) -> None:
        """A number of the user's own stays."""
        days = 1 if self.source.currentData() == "table" else QUICK_DRAWS if self.quick.isChecked() else DRAWS
        if self.draws.value() == self._suggested_days:
            self.draws.setValue(days)
        self._suggested_days = days
        self._announce()

    def _announce(self) -> None:
        """Results that are on show keep their words."""
        if not self.services and self.run.isEnabled():
            shift = self._scenario.shift.changed(demand=self.source.currentData())
            self._tried: Scenario = self._scenario.changed(shift=shift)
            self.basis.setText(demand_in_words(self._tried, self.draws.value()))
            self.method.setText(method_in_words(self._tried))

    def _lay_out(self) -> None:
        form = QFormLayout()
        groups: dict[str, dict[str, QWidget]] = {
            "Requests": {"W&hich": self.source, "&Days to try": self.draws},
            "Fleets to try": {
                "&Fewest vehicles": self.fewest,
                "&Most vehicles": self.most,
                "In s&teps of": self.step,
                "S&eats": self.seats,
                "P&lugs": self.plugs,
                "": self.quick,
            },
            "Target": {"&Passengers": self.percent, "Arrive &within": self.within},
        }
        for heading, rows in groups.items():
            form.addRow(widgets.label(heading, "heading"))
            for name, box in rows.items():
                form.addRow(name, box)
        side = QWidget()
        side.setFixedWidth(280)
        rule = "A refused passenger counts as late. The target must be met on every day."
        note = widgets.label(rule, "quiet", wrap=True)
        side.setLayout(widgets.column(form, note, widgets.row(self.run, self.stop), self.progress, None, spacing=10))
        self.table.setFixedHeight(190)
        buttons = widgets.row(self.status, *self.exports, widgets.button("Close", self.reject), grow=self.status)
        basis = widgets.column(self.basis, self.method, spacing=1)
        result = widgets.column(basis, self.step_words, self.verdict, self.chart, self.table, buttons, grow=self.chart)
        self.setLayout(widgets.row(side, result, margin=12, spacing=14))
        self.prefer_size(1240, 680)

    def _run(self) -> None:
        self._note_scenario()
        sizes = Sizes(self.fewest.value(), self.most.value(), self.step.value())
        try:
            fleets = sizes.fleets(self.seats.text(), self.plugs.text(), self._now)
        except UserError as error:
            self._failed(str(error))
            return
        draws, quick = self.draws.value(), self.quick.isChecked()
        self.services = []
        self._announce()
        scenario, engine = self._tried, self._workspace.planner.engine

        def work(job: Job) -> list[Service]:
            days = Days.drawn(set_up(scenario, job.checkpoint), draws)
            engine.wait(job, shift=True)  # or each process would compile for itself
            with all_cores() as executor:
                return sweep(
                    days,
                    fleets,
                    executor,
                    lambda done, services: job.tell(self._progressed, done, services),
                    lambda: self._stop.is_set() or job.is_cancelled(),
                    quick=quick,
                )

        self._stop.clear()
        self.progress.setRange(0, len(fleets) * draws)
        self._set_running(True)
        self._progressed(0, [])
        self._worker.replace(work, self._finished, self._failed)

    def _set_running(self, is_running: bool) -> None:
        self.run.setEnabled(not is_running)
        self.stop.setEnabled(is_running)
        self.progress.setVisible(is_running)

    def _progressed(self, done: int, services: list[Service]) -> None:
        self.progress.setValue(done)
        self._show(services)

    def _finished(self, services: list[Service]) -> None:
        self._set_running(False)
        self._show(services)

    def _failed(self, message: str) -> None:
        self._set_running(False)
        self.verdict.setText(message)
        widgets.set_role(self.verdict, "bad")

    def _show(self, services: list[Service]) -> None:
        chosen = [service.fleet for service in self.table.chosen_rows()]
        self.services = services = [replace(service, prices=self._scenario.prices) for service in services]
        if self.stop.isEnabled() and not smallest_fleet(services, self.target):
            words = f"Simulated {self.progress.value():,} of {counted(self.progress.maximum(), 'shift')}…"
        else:
            words = verdict(services, self.target) if services else ""
        self.verdict.setText(words)
        widgets.set_role(self.verdict, "heading")
        self.table.fill(lambda: services, resize=True)
        self.table.choose(lambda service: service.fleet in chosen)
        self.chart.refresh()
        self._show_step()
        money = services[0].money if services else None
        currency = f"Money is in {money.currency}, for one shift. " if money and money.currency else ""
        about_money = currency if money else f"{HOW_TO_PRICE} "
        self.status.setText(f"{about_money}Click a fleet to see what it buys." if services else "")
        for button in self.exports:
            button.setEnabled(bool(services))

    def _reprice(self) -> None:
        """Prices steer nothing, so new ones need no new run."""
        scenario = self._workspace.document.scenario
        if scenario.prices != self._scenario.prices and scenario.simulates_like(self._scenario):
            self._scenario = scenario
            self._show(self.services)

    def _show_step(self) -> None:
        """Of the fleet that is clicked, or else of one more vehicle than now."""
        steps, chosen = steps_in_words(self.services), [service.fleet for service in self.table.chosen_rows()]
        fleets = [*chosen, *(fleet for fleet in steps if fleet.vehicles > self._now), *reversed(steps)]
        self.step_words.setText(steps.get(fleets[0], "That is the smallest fleet that was tried.") if steps else "")
        self.step_words.setVisible(bool(steps))

    def _choose_nearest(self, vehicles: float) -> None:
        if nearest := min(self.services, key=lambda service: abs(service.fleet.vehicles - vehicles), default=None):
            self.table.choose(lambda service: service is nearest)

    def _export(self, suffix: str) -> None:
        services, target, scenario, now = self.services, self.target, self._tried, self._now
        name = scenario.name

        def write(path: Path) -> None:
            table = Sheet("Fleets", fleet_columns(lambda: target), services)
            write_atomically(
                path, to_csv(table) if suffix == ".csv" else fleet_pdf(name, services, target, now, scenario)
            )

        def chosen(path: Path) -> None:
            self._writer.submit(
                lambda _: write(path),
                lambda _: self.status.setText(f"Wrote {path.name}."),
                lambda message: widgets.tell(self, "Not saved", message),
            )

        kinds, suggested = f"{suffix[1:].upper()} files (*{suffix})", f"{name} fleet sizes{suffix}"
        choose_file(self, self._workspace.settings, "Save the result", kinds, chosen, suggested)
