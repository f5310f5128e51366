"""Random requests and vehicles for the service zone."""

from PySide6.QtWidgets import QCheckBox, QComboBox, QDoubleSpinBox, QFormLayout, QWidget

from fmt_desktop._planning.fill import with_random_requests, with_random_vehicles
from fmt_desktop._scenario import edits
from fmt_desktop._scenario.model import MAX_VEHICLES, Ref, Scenario
from fmt_desktop._ui import widgets
from fmt_desktop._ui.dialogs.base import Dialog
from fmt_desktop._ui.document import Document
from fmt_desktop._ui.jobs.workers import Worker


class FillDialog(Dialog):
    def __init__(self, parent: QWidget, document: Document, worker: Worker) -> None:
        super().__init__(parent, "Fill the zone")
        self._document, self._worker = document, worker
        self.requests = widgets.spin_box(0, 20_000, 20)
        self.where = QComboBox()
        self.where.addItems(["At stops", "At any point"])
        self.where.setCurrentIndex(0 if document.scenario.stops else 1)
        self.vehicles = widgets.spin_box(0, MAX_VEHICLES, 0 if document.scenario.vehicles else 4)
        self.seats = widgets.spin_box(1, 200, 8)
        self.range_km = QDoubleSpinBox(decimals=1, maximum=10_000, value=30, suffix=" km")
        self.seed = widgets.spin_box(0, 2**31 - 1, 1, tip="The same seed gives the same draw")
        self.replace = QCheckBox("Replace those that are there")
        self.message = widgets.label(role="bad", wrap=True)
        self.fill = widgets.button("Fill", self._fill)
        self.fill.setDefault(True)
        form = QFormLayout()
        for name, box in {
            "&Requests": self.requests,
            "They &wait": self.where,
            "&Vehicles": self.vehicles,
            "S&eats": self.seats,
            "Ran&ge": self.range_km,
            "&Seed": self.seed,
            "": self.replace,
        }.items():
            form.addRow(name, box)
        buttons = widgets.row(None, widgets.button("Cancel", self.reject), self.fill)
        intro = widgets.label("Adds invented demand and vehicles, drawn at random.", "quiet")
        self.setLayout(widgets.column(intro, form, self.message, buttons, margin=14, spacing=10))
        self.rejected.connect(worker.cancel)

    def _fill(self) -> None:
        before, seed, at_stops = self._document.scenario, self.seed.value(), self.where.currentIndex() == 0
        counts = {"request": self.requests.value(), "vehicle": self.vehicles.value()}
        seats, range_km, replace = self.seats.value(), self.range_km.value(), self.replace.isChecked()

        def work(_: object) -> Scenario:
            kinds = [kind for kind, count in counts.items() if count and replace]
            scenario = edits.remove(before, {Ref(kind, item.id) for kind in kinds for item in before.items(kind)})  # type: ignore[arg-type]
            if counts["request"]:
                scenario = with_random_requests(scenario, counts["request"], seed, at_stops=at_stops)
            if counts["vehicle"]:
                scenario = with_random_vehicles(scenario, counts["vehicle"], seed, seats=seats, range_km=range_km)
            return scenario

        def done(scenario: Scenario) -> None:
            self._document.edit("fill the zone", lambda _: scenario)
            self.accept()

        self._worker.replace(work, done, self.message.setText)
