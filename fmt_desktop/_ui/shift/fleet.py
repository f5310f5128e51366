"""How many vehicles? Service against fleet size."""

import re
from itertools import product
from threading import Event

import numpy as np
from PySide6.QtWidgets import QDoubleSpinBox, QFormLayout, QLineEdit, QProgressBar, QWidget

from fmt_desktop._drawing.shift_charts import service_by_fleet
from fmt_desktop._planning.shift.setup import set_up
from fmt_desktop._planning.shift.sweep import Fleet, Service, Target, all_cores, smallest_fleet, sweep
from fmt_desktop._scenario.model import MAX_VEHICLES
from fmt_desktop._tables.columns import COUNT, MINUTES, Column, Form
from fmt_desktop._ui import widgets
from fmt_desktop._ui.desk import Desk
from fmt_desktop._ui.dialogs.base import Dialog
from fmt_desktop._ui.panels.chart_view import ChartView
from fmt_desktop._ui.panels.table import Table
from fmt_desktop._ui.workers import Job, Worker
from fmt_desktop._units import counted

_TENTHS = Form("{:.1f}".format, lambda value: round(value, 2))


class FleetDialog(Dialog):
    def __init__(self, parent: QWidget, desk: Desk) -> None:
        super().__init__(parent, "How many vehicles?")
        self._desk, self._worker, self._stop = desk, Worker(self, "sweep"), Event()
        self.services: list[Service] = []
        now = max(1, sum(vehicle.in_service for vehicle in desk.document.scenario.vehicles))
        self.fewest = widgets.spin_box(1, MAX_VEHICLES, max(1, now // 2))
        self.most = widgets.spin_box(1, MAX_VEHICLES, now + max(2, now // 2), tip="Extra ones repeat the fleet in turn")
        self.step = widgets.spin_box(1, MAX_VEHICLES, max(1, now // 7))
        self.seats, self.chargers = (QLineEdit(placeholderText=f"As now, or e.g. {e}") for e in ("8, 14", "1, 2"))
        self.draws = widgets.spin_box(
            1, 100, 5, tip="Days with other passengers: generated, or resampled from the table"
        )
        self.percent = QDoubleSpinBox(decimals=1, minimum=1, maximum=100, value=95, suffix="%")
        self.within = QDoubleSpinBox(decimals=1, minimum=1, maximum=1440, value=20, suffix=" min")
        self.run = widgets.button("Run", self._run, role="primary")
        self.stop = widgets.button("Stop", self._stop.set, "Keep the fleets that are finished")
        self.progress = QProgressBar(textVisible=False)
        self.verdict = widgets.label(role="heading", wrap=True)
        self.chart = ChartView(
            "Service against fleet size",
            desk.theme,
            lambda colours: service_by_fleet(self.services, self.target, colours),
            "Press Run to simulate the shift with each fleet.",
        )
        self.table = Table("Fleets", self._columns())
        self.table.source.ink = lambda service: desk.theme.colours.good if service.meets(self.target) else None
        self._lay_out()
        for box in (self.percent, self.within):
            box.valueChanged.connect(lambda: self._show(self.services))
        self._set_running(False)

    @property
    def target(self) -> Target:
        return Target(self.percent.value(), self.within.value())

    def _columns(self) -> list[Column]:
        return [
            Column("Vehicles", lambda service: service.fleet.vehicles, COUNT),
            Column("With", lambda service: service.fleet.variant or None),
            *(
                Column(title, lambda service, of=of: float(of(service.percents(self.target))), _TENTHS)  # type: ignore[misc]
                for title, of in (("In time (%)", np.mean), ("Worst draw", min), ("Best draw", max))
            ),
            Column("Refused (%)", lambda service: 100 * service.refused_share, _TENTHS),
            Column("Mean time (min)", lambda service: service.mean_travel_s, MINUTES),
        ]

    def _lay_out(self) -> None:
        form = QFormLayout()
        groups: dict[str, dict[str, QWidget]] = {
            "Fleets to try": {
                "&Fewest vehicles": self.fewest,
                "&Most vehicles": self.most,
                "In s&teps of": self.step,
                "S&eats": self.seats,
                "&Chargers": self.chargers,
                "&Demand draws": self.draws,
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
        try:
            sizes = range(self.fewest.value(), max(self.fewest.value(), self.most.value()) + 1, self.step.value())
            seats, chargers = (
                _counts("Seats", self.seats.text(), 1, 200),
                _counts("Chargers", self.chargers.text(), 0, 1000),
            )
        except ValueError as error:
            self._failed(str(error))
            return
        fleets, draws = [Fleet(*parts) for parts in product(sizes, seats, chargers)], self.draws.value()
        scenario, engine = self._desk.document.scenario, self._desk.planner.engine

        def work(job: Job) -> list[Service]:
            setup = set_up(scenario, job.checkpoint)
            engine.wait(job)  # or each process would compile for itself
            with all_cores() as executor:
                return sweep(
                    setup,
                    fleets,
                    draws,
                    executor,
                    lambda done, services: job.tell(self._progressed, done, services),
                    lambda: self._stop.is_set() or job.is_cancelled(),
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
        self.services, target = services, self.target
        goal = f"{target.percent:g}% within {target.within_min:g} min"
        if best := smallest_fleet(services, target):
            fleet = ", ".join(filter(None, [counted(best.fleet.vehicles, "vehicle"), best.fleet.variant]))
            is_first = best.fleet.vehicles == min(service.fleet.vehicles for service in services) > 1
            words = f"{fleet}: the smallest fleet tried that gets {goal}.{' Fewer may do.' * is_first}"
        elif self.stop.isEnabled():
            words = f"Simulated {self.progress.value():,} of {counted(self.progress.maximum(), 'shift')}…"
        else:
            words = f"No fleet tried gets {goal}. Try more vehicles, seats or chargers." * bool(services)
        self.verdict.setText(words)
        widgets.set_role(self.verdict, "heading")
        self.table.fill(lambda: services, resize=True)
        self.chart.update()


def _counts(name: str, text: str, low: int, high: int) -> list[int | None]:
    words = re.findall(r"[^\s,;]+", text)
    if not all(re.fullmatch(r"[0-9]{1,4}", word) and low <= int(word) <= high for word in words):
        raise ValueError(f"{name}: should be whole numbers from {low} to {high:,}, with commas between, not “{text}”.")
    return [*sorted(set(map(int, words)))] or [None]
