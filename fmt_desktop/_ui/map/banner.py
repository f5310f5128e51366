"""A line over the map that says what to do next, or why something was refused."""

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QFrame, QWidget

from fmt_desktop._scenario.wording import shift_advice
from fmt_desktop._ui import widgets
from fmt_desktop._ui.workspace import Workspace

_REFUSAL_MS = 9_000
_SIDE_PX = 52


class Banner(QFrame):
    def __init__(self, parent: QWidget, workspace: Workspace) -> None:
        super().__init__(parent)
        self._workspace = workspace
        self._refusal = ""
        self._timer = QTimer(self, singleShot=True, interval=_REFUSAL_MS)
        self.text = widgets.label(wrap=True)
        self.solve = widgets.button("Solve", workspace.planner.solve, role="primary")
        self.keep = widgets.button(
            "Keep routes",
            workspace.hand_edits.keep_routes,
            "Drive the same routes after the edits, and show what they break",
        )
        self._shift = widgets.button("Allow many trips", workspace.planner.lift_one_trip, role="primary")
        self._advice: str | None = None
        self._dismiss = widgets.button("OK", self._forget)
        line = widgets.row(self.text, self.solve, self.keep, self._shift, self._dismiss)
        line.setContentsMargins(10, 5, 6, 5)
        line.setStretch(0, 1)
        self.setLayout(line)
        self._timer.timeout.connect(self._forget)
        workspace.document.refused.connect(self._refuse)
        workspace.document.changed.connect(self._forget)
        workspace.planner.progressed.connect(self._refresh)
        self._shown: tuple[str, str] | None = None
        self._refresh()

    def _refuse(self, message: str) -> None:
        self._refusal = message
        self._timer.start()
        self._refresh()

    def _forget(self) -> None:
        scenario = self._workspace.document.scenario
        self._refusal, self._advice = "", shift_advice(scenario) if scenario.rules.one_trip else None
        self._refresh()

    def _message(self) -> tuple[str, str]:
        document, scenario = self._workspace.document, self._workspace.document.scenario
        if self._refusal:
            return "card-bad", self._refusal
        if self._workspace.planner.solving is not None:
            return "", ""
        if scenario.station is None:
            return "card", "Begin with the station: choose the train on the left, and click the map."
        if document.mode != "plan":
            return "", ""
        if document.is_out_of_date:
            return "card-warning", "Plan out of date: the scenario has changed."
        if (
            self._advice
            and scenario.vehicles
            and (document.outcome is None or document.outcome.report.figures.unserved)
        ):
            return "card", self._advice
        if document.outcome is not None:
            return "", ""
        if not scenario.vehicles:
            return "card", "Now add vehicles: choose the minibus on the left, and click the map."
        if not scenario.requests:
            return "card", "Now add requests: choose the passenger on the left, and click a stop or the map."
        return "card", "Ready. Press Solve to plan the routes."

    def _refresh(self) -> None:
        if (message := self._message()) != self._shown:
            self._shown = role, text = message
            self.text.setText(text)
            widgets.set_role(self, role)
            self.solve.setVisible(role == "card-warning")
            self.keep.setVisible(role == "card-warning")
            self._shift.setVisible(text == self._advice)
            self._dismiss.setVisible(role == "card-bad")
            self.setVisible(bool(text))
            self.place()

    def place(self) -> None:
        parent = self.parentWidget()
        assert parent is not None
        buttons = sum(
            b.sizeHint().width() + 6 for b in (self.solve, self.keep, self._shift, self._dismiss) if not b.isHidden()
        )
        wanted = self.text.fontMetrics().horizontalAdvance(self.text.text()) + buttons + 26
        width = min(wanted, parent.width() - 2 * _SIDE_PX)
        self.setGeometry((parent.width() - width) // 2, 8, width, self.heightForWidth(width))
