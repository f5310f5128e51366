"""Why a passenger is unserved, or on their vehicle; and what would change that."""

from functools import partial
from operator import attrgetter

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QPushButton, QWidget

from fmt_desktop._planning.ground import Ground
from fmt_desktop._planning.outcome import Outcome
from fmt_desktop._planning.remedies import Remedy, remedies
from fmt_desktop._planning.why import Why, next_best, why
from fmt_desktop._tables.results.columns import MINUTES_CHANGE, Column
from fmt_desktop._ui import widgets
from fmt_desktop._ui.dialogs.base import Dialog
from fmt_desktop._ui.jobs.workers import Job, Worker
from fmt_desktop._ui.tables.table import Table
from fmt_desktop._ui.workspace import Workspace
from fmt_desktop._units import minutes, signed_minutes

_COLUMNS = (
    Column("Vehicle", attrgetter("vehicle")),
    Column("Total (min)", attrgetter("change_s"), MINUTES_CHANGE, "Change in everyone's travel time, if it took them"),
    Column("Could it take them?", attrgetter("text")),
)


class WhyDialog(Dialog):
    shift_asked = Signal()

    def __init__(
        self, parent: QWidget, workspace: Workspace, worker: Worker, ground: Ground, outcome: Outcome, request: str
    ) -> None:
        super().__init__(parent, "Why?")
        self._workspace, self._outcome, self._request = workspace, outcome, request
        row = outcome.passengers[request]
        self.heading = widgets.label(f"{request} at {row.place}", "figure", wrap=True)
        self.summary = widgets.label(wrap=True)
        self.table = Table("Vehicles", _COLUMNS, "No other vehicle comes into it.")
        self.finding = widgets.label("Solving some alternatives…", "quiet", wrap=True)
        self.apply_buttons: list[QPushButton] = []
        self._remedies = widgets.column()
        close = widgets.row(None, widgets.button("Close", self.reject))
        parts = (self.heading, self.summary, self.table, self.finding, self._remedies, close)
        self.setLayout(widgets.column(*parts, margin=14, spacing=9))
        workspace.document.changed.connect(self.reject)
        if request in ground.named.need_a_shift:
            self._show_answer(why(ground, outcome, request))
            self.table.hide()
            self.finding.hide()
            close.insertWidget(1, widgets.button("Plan the shift", self.accept, role="primary"))
            self.accepted.connect(self.shift_asked)
            self.prefer_size(520, 150)
            return
        self.prefer_size(660, 470)

        def work(job: Job) -> list[Remedy] | str:
            answer = why(ground, outcome, request)
            job.tell(self._show_answer, answer)
            workspace.planner.engine.wait(job)
            if row.vehicle is None:
                return remedies(ground, outcome, request, job.checkpoint)
            return next_best(ground, outcome, request, answer, job.checkpoint)

        self.finished.connect(worker.replace(work, self._show_finding).cancel)

    def _show_answer(self, answer: Why) -> None:
        self.heading.setText(f"{self.heading.text()}: {answer.verdict[0].lower()}{answer.verdict[1:]}")
        self.summary.setText(answer.summary)
        self.table.source.ink = lambda row: self._workspace.theme.colours.good if row.has_room else None
        self.table.fill(lambda: answer.vehicles)

    def _show_finding(self, finding: list[Remedy] | str) -> None:
        widgets.set_role(self.finding, "heading")
        if isinstance(finding, str):
            self.finding.setText(finding)
            return
        self.finding.setText(
            "What would carry them, smallest change first. Each was checked by solving it."
            if finding
            else "No single change to a limit, a closure or the fleet gets them carried."
        )
        before_s = self._outcome.report.figures.total_travel_s
        for remedy in finding:
            row, after_s = remedy.outcome.passengers[self._request], remedy.outcome.report.figures.total_travel_s
            change = signed_minutes(after_s - before_s)
            result = f"{row.vehicle} takes them in {minutes(row.travel_s or 0)}; {change} in total"
            words = widgets.column(widgets.label(remedy.text, wrap=True), widgets.label(result, "quiet"), spacing=0)
            self.apply_buttons.append(
                widgets.button("Apply", partial(self._apply, remedy), "Make this change, and take its plan")
            )
            line = widgets.row(words, self.apply_buttons[-1])
            line.setStretch(0, 1)
            self._remedies.addLayout(line)

    def _apply(self, remedy: Remedy) -> None:
        self._workspace.hand_edits.adopt(remedy.text[0].lower() + remedy.text[1:], remedy.ground, remedy.outcome)
