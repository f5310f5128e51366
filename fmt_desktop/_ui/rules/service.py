"""The service rules, and the scenario's name."""

from functools import partial

from PySide6.QtWidgets import QFormLayout, QLineEdit, QScrollArea, QWidget

from fmt_desktop._scenario.wording import field_name, rules_in_force
from fmt_desktop._ui import widgets
from fmt_desktop._ui.document import Document
from fmt_desktop._ui.rules.boxes import OneTripBox, number_rows, set_rule
from fmt_desktop._units import clock, parse_clock

# Each rule's decimals, step and explanation. Its limits come from the model.
_NUMBERS = {
    "max_travel_min": (1, 1, "Waiting plus riding, for everyone without a limit of their own"),
    "dwell_s": (0, 5, "Spent once at each stop that a vehicle serves"),
    "board_s": (0, 1, "Spent for each passenger who boards"),
    "speed_percent": (0, 5, "Of the usual speed, everywhere"),
    "snap_limit_m": (0, 25, "A point that is farther from a usable road is flagged, and not served"),
    "speed_kmh": (0, 5, "Without a map, vehicles drive straight at this speed"),
    "detour_factor": (2, 0.05, "How much longer than the straight line a drive is taken to be"),
}


class RulesForm(QScrollArea):
    def __init__(self, document: Document) -> None:
        super().__init__(widgetResizable=True)
        self._document = document
        page = QWidget()
        self._form = QFormLayout(page, rowWrapPolicy=QFormLayout.RowWrapPolicy.WrapLongRows)
        self.name, self.start, self.note = (QLineEdit(maxLength=n) for n in (300, 20, 10_000))
        self.start.setToolTip("No vehicle sets out earlier. Requests without a time of their own are made then")
        self.note.setToolTip("Shown in presentations and reports")
        self._form.addRow("Scenario", self.name)
        self._form.addRow("Note", self.note)
        self._form.addRow(widgets.label("Service rules", "heading"))
        self._form.addRow(OneTripBox(document))
        self._form.addRow(field_name("start_s"), self.start)
        self.numbers = number_rows(self._form, document, "rules", _NUMBERS)
        self.setWidget(page)
        self.name.editingFinished.connect(partial(self._set_text, "name", self.name))
        self.note.editingFinished.connect(partial(self._set_text, "note", self.note))
        self.start.editingFinished.connect(self._set_start)
        document.changed.connect(self._refresh)
        self._refresh()

    def _set_text(self, name: str, box: QLineEdit) -> None:
        if box.isModified():
            self._document.edit(f"change the {name}", lambda scenario: scenario.changed(**{name: box.text()}))

    def _set_start(self) -> None:
        try:
            set_rule(self._document, "rules", "start_s", parse_clock(self.start.text()))
        except ValueError as error:
            self._document.refused.emit(f"{field_name('start_s')}: {error}.")
        self.start.setText(clock(self._document.scenario.rules.start_s))

    def _refresh(self) -> None:
        scenario = self._document.scenario
        texts = {self.name: scenario.name, self.note: scenario.note, self.start: clock(scenario.rules.start_s)}
        for line, text in texts.items():
            if line.property("shown") != text:  # a plan that lands must not wipe what is being typed
                line.setProperty("shown", text)
                line.setText(text)
                line.setCursorPosition(0)
        for name, box in self.numbers.items():
            self._form.setRowVisible(box, name in rules_in_force(scenario.road_map is not None))
