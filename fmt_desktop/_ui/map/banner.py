"""A line over the map that says what to do next, or why something was refused."""

from functools import partial
from typing import NamedTuple

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QBoxLayout, QFrame, QPushButton, QWidget

from fmt_desktop._scenario.wording import field_name, shift_advice
from fmt_desktop._ui import widgets
from fmt_desktop._ui.workspace import Workspace
from fmt_desktop._units import counted

_REFUSAL_MS = 9_000
_SIDE_PX = 52
_NARROWEST_TEXT_PX = 200


class _Message(NamedTuple):
    text: str = ""
    role: str = "card"
    buttons: tuple[QPushButton, ...] = ()


class Banner(QFrame):
    def __init__(self, parent: QWidget, workspace: Workspace) -> None:
        super().__init__(parent)
        self._workspace, planner, button = workspace, workspace.planner, widgets.button
        self._refusal, self._advice = "", ""
        self._timer = QTimer(self, singleShot=True, interval=_REFUSAL_MS)
        self.text = widgets.label(wrap=True)
        self._solve = button("Solve", planner.solve, "Plan afresh", "primary")
        self._mend = button(
            "Mend the plan", partial(planner.solve, "plan"), "Search on from what still fits of this plan", "primary"
        )
        self._keep = button(
            "Keep routes",
            workspace.hand_edits.keep_routes,
            "Drive the same routes after the edits, and show what they break",
        )
        self._lift = button("Allow many trips", planner.lift_one_trip, "Lift the rule, and solve again", "primary")
        self._simulate = button("Run the day", planner.simulate, role="primary")
        self._dismiss = button("OK", self._forget)
        self._buttons = self._solve, self._mend, self._keep, self._lift, self._simulate, self._dismiss
        self._line = widgets.row(self.text, widgets.row(*self._buttons), grow=self.text)
        self._line.setContentsMargins(10, 5, 6, 5)
        self.setLayout(self._line)
        self._timer.timeout.connect(self._forget)
        workspace.document.refused.connect(self._refuse)
        workspace.document.changed.connect(self._forget)
        planner.progressed.connect(self._refresh)
        self._shown: _Message | None = None
        self._refresh()

    def _refuse(self, message: str) -> None:
        self._refusal = message
        self._timer.start()
        self._refresh()

    def _forget(self) -> None:
        scenario = self._workspace.document.scenario
        self._refusal, self._advice = "", (scenario.rules.one_trip and shift_advice(scenario)) or ""
        self._refresh()

    def _message(self) -> _Message:
        document, scenario = self._workspace.document, self._workspace.document.scenario
        if self._refusal:
            return _Message(self._refusal, "card-bad", (self._dismiss,))
        if self._workspace.planner.at_work is not None:
            return _Message()
        if scenario.station is None:
            return _Message("Begin with the station: choose the train on the left, and click the map.")
        if document.is_out_of_date and document.mode == "simulate":
            return _Message("Simulation out of date: the scenario has changed.", "card-warning", (self._simulate,))
        if document.is_out_of_date:
            again = self._solve if scenario.rules.one_trip else self._mend
            return _Message("Plan out of date: the scenario has changed.", "card-warning", (again, self._keep))
        return self._next_step() if document.mode == "plan" else _Message()

    def _next_step(self) -> _Message:
        scenario, outcome = self._workspace.document.scenario, self._workspace.document.outcome
        refused = [row for row in outcome.report.passengers if row.reason] if outcome else []
        if self._advice and scenario.vehicles and (outcome is None or refused):
            return _Message(self._advice, buttons=(self._lift,))
        if blamed := [
            row.request for row in refused if scenario.rules.one_trip and field_name("one_trip") in (row.reason or "")
        ]:
            who = blamed[0] if len(blamed) == 1 else counted(len(blamed), "request")
            return _Message(f"The rule “{field_name('one_trip')}” leaves out {who}.", buttons=(self._lift,))
        if outcome is not None:
            return _Message()
        if not scenario.vehicles:
            return _Message("Now add vehicles: choose the minibus on the left, and click the map.")
        if not scenario.requests:
            return _Message("Now add requests: press Book, or choose the passenger on the left and click the map.")
        return _Message("Ready. Press Solve to plan the routes.")

    def _refresh(self) -> None:
        if (message := self._message()) != self._shown:
            self._shown = message
            self.text.setText(message.text)
            widgets.set_role(self, message.role)
            for button in self._buttons:
                button.setVisible(button in message.buttons)
            self.setVisible(bool(message.text))
            self.place()

    def place(self) -> None:
        """On a narrow map the buttons go under the text, so that none is crushed."""
        parent = self.parentWidget()
        assert parent is not None
        buttons = sum(button.sizeHint().width() + 6 for button in self._buttons if not button.isHidden()) + 26
        wanted = self.text.fontMetrics().horizontalAdvance(self.text.text()) + buttons
        width = max(buttons, min(wanted, parent.width() - 2 * _SIDE_PX))
        is_narrow = width < min(wanted, buttons + _NARROWEST_TEXT_PX)
        self._line.setDirection(QBoxLayout.Direction.TopToBottom if is_narrow else QBoxLayout.Direction.LeftToRight)
        self.setGeometry((parent.width() - width) // 2, 8, width, self.heightForWidth(width))
