"""How many vehicles? Service against fleet size."""

from threading import Event

from PySide6.QtWidgets import QCheckBox, QDoubleSpinBox, QFormLayout, QLineEdit, QProgressBar, QWidget

from fmt_desktop._drawing.charts import service_by_fleet
from fmt_desktop._errors import UserError
from fmt_desktop._planning.shift.executors import all_cores
from fmt_desktop._planning.shift.setup import set_up
from fmt_desktop._planning.shift.sweep import (
    DRAWS,
    QUICK_DRAWS,
    Days,
    Service,
    Sizes,
    Target,
    smallest_fleet,
    sweep,
    verdict,
)
from fmt_desktop._scenario.model import MAX_VEHICLES
from fmt_desktop._tables.results.fleet_columns import fleet_columns
from fmt_desktop._ui import widgets
from fmt_desktop._ui.charts.chart_view import ChartView
from fmt_desktop._ui.dialogs.base import Dialog
from fmt_desktop._ui.jobs.workers import Job, Worker
from fmt_desktop._ui.tables.table import Table
from fmt_desktop._ui.workspace import Workspace
from fmt_desktop._units import counted


class FleetDialog(Dialog):
    def __init__(self, parent: QWidget, workspace: Workspace) -> None:
        super().__init__(parent, "How many vehicles?")
        self._workspace, self._worker, self._stop = workspace, Worker(self, "sweep"), Event()
        self.services: list[Service] = []
        sizes = Sizes.around(sum(vehicle.in_service for vehicle in workspace.document.scenario.vehicles))
        self.fewest = widgets.spin_box(1, MAX_VEHICLES, sizes.fewest)
        self.most = widgets.spin_box(1, MAX_VEHICLES, sizes.most, tip="Extra ones repeat the fleet in turn")
        self.step = widgets.spin_box(1, MAX_VEHICLES, sizes.step)
        self.seats = QLineEdit(placeholderText="As now, or e.g. 8, 14")
        self.plugs = QLineEdit(placeholderText="As now, or e.g. 1, 2")
        self.plugs.setToolTip("At the main station")
        self.draws = widgets.spin_box(
            1, 100, DRAWS, tip="Days with other passengers: generated, or resampled from the table"
        )
        self.quick = QCheckBox("&Quick first look")
        self.quick.setToolTip("Fewer draws, and less search in each shift")
        self.quick.toggled.connect(self._suggest_draws)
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
            "Press Run to simulate the shift with each fleet.",
        )
        self.table = Table("Fleets", fleet_columns(lambda: self.target))
        self.table.source.ink = lambda service: workspace.theme.colours.good if service.meets(self.target) else None
        self._lay_out()
        for box in (self.percent, self.within):
            box.valueChanged.connect(lambda: self._show(self.services))
        self._set_running(False)

    @property
    def target(self) -> Target:
        return Target(self.percent.value(), self.within.value())

    def _suggest_draws(self, is_quick: bool) -> None:
        """A number of the user's own stays."""
        if self.draws.value() == (DRAWS if is_quick else QUICK_DRAWS):
            self.draws.setValue(QUICK_DRAWS if is_quick else DRAWS)

    def _lay_out(self) -> None:
        form = QFormLayout()
        groups: dict[str, dict[str, QWidget]] = {
            "Fleets to try": {
                "&Fewest vehicles": self.fewest,
                "&Most vehicles": self.most,
                "In s&teps of": self.step,
                "S&eats": self.seats,
                "P&lugs": self.plugs,
                "&Demand draws": self.draws,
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
        note = widgets.label(
            "A refused passenger counts as late. The target must be met in every draw.", "quiet", wrap=True
        )
        side.setLayout(widgets.column(form, note, widgets.row(self.run, self.stop), self.progress, None, spacing=10))
        self.table.setFixedHeight(190)
        close = widgets.row(None, widgets.button("Close", self.reject))
        self.setLayout(
            widgets.row(side, widgets.column(self.verdict, self.chart, self.table, close), margin=12, spacing=14)
        )
        self.prefer_size(1040, 660)

    def _run(self) -> None:
        sizes = Sizes(self.fewest.value(), self.most.value(), self.step.value())
        try:
            fleets = sizes.fleets(self.seats.text(), self.plugs.text())
        except UserError as error:
            self._failed(str(error))
            return
        draws, quick = self.draws.value(), self.quick.isChecked()
        scenario, engine = self._workspace.document.scenario, self._workspace.planner.engine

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
        self.services = services
        if self.stop.isEnabled() and not smallest_fleet(services, self.target):
            words = f"Simulated {self.progress.value():,} of {counted(self.progress.maximum(), 'shift')}…"
        else:
            words = verdict(services, self.target) if services else ""
        self.verdict.setText(words)
        widgets.set_role(self.verdict, "heading")
        self.table.fill(lambda: services, resize=True)
        self.chart.refresh()
