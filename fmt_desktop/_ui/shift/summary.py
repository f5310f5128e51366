"""A shift's state and figures."""

from PySide6.QtWidgets import QProgressBar, QScrollArea, QWidget

from fmt_desktop._errors import listed
from fmt_desktop._results import LIVE, PLANNED_SHIFT, PassengerRow
from fmt_desktop._tables.shift_columns import SHIFT_FIGURES, promise_text
from fmt_desktop._ui import widgets
from fmt_desktop._ui.desk import Desk
from fmt_desktop._ui.panels.figures import FigureTiles
from fmt_desktop._ui.shift.live import Live
from fmt_desktop._ui.shift.runner import ShiftRunner
from fmt_desktop._units import clock, counted


class ShiftSummary(QScrollArea):
    def __init__(self, desk: Desk, runner: ShiftRunner, live: Live) -> None:
        super().__init__(widgetResizable=True)
        self._runner, self._live, self._engine = runner, live, desk.planner.engine
        self.heading, self.standing = widgets.label(role="heading"), widgets.label(role="quiet", wrap=True)
        self.warnings, self._refusal_label = (widgets.label(role="bad", wrap=True) for _ in range(2))
        self.answer = widgets.label(wrap=True)
        self.progress = QProgressBar(textVisible=False)
        self.progress.setAccessibleName("Progress of the shift")
        self.tiles = FigureTiles(3, SHIFT_FIGURES)
        page = QWidget()
        parts = (
            self.heading,
            self.standing,
            self.answer,
            self.progress,
            self._refusal_label,
            self.tiles,
            self.warnings,
            None,
        )
        page.setLayout(widgets.column(*parts, margin=10, spacing=4))
        self.setWidget(page)
        self.setFixedWidth(330)
        for signal in (
            runner.changed,
            runner.progressed,
            live.changed,
            live.ticked,
            desk.document.changed,
            self._engine.changed,
        ):
            signal.connect(self._refresh)
        for signal in (desk.document.changed, runner.changed):
            signal.connect(lambda: self._refuse(""))
        desk.document.refused.connect(lambda message: self._refuse(message * self.isActiveWindow()))
        self._refuse("")
        self._refresh()

    def _refuse(self, message: str) -> None:
        self._refusal_label.setText(message)
        self._refusal_label.setVisible(bool(message))

    def _refresh(self) -> None:
        runner, shown, session = self._runner, self._runner.shown, self._live.session
        heading, standing, role = self._words()
        self.heading.setText(heading)
        self.standing.setText(standing)
        widgets.set_role(self.standing, role)
        share = runner.work.share if runner.work else None
        self.progress.setVisible(runner.work is not None or self._live.is_starting)
        self.progress.setMaximum(0 if share is None else 100)
        self.progress.setValue(round(100 * (share or 0)))
        newest = shown.outcome.report.passengers[-1:] if shown and session else ()
        self.answer.setText("".join(map(_answer, newest)))
        self.answer.setVisible(bool(newest))
        widgets.set_role(self.answer, "bad" if any(row.reason for row in newest) else "good")
        warnings = [session.faults if session else "", *(shown.warnings if shown else ())]
        self.warnings.setText(listed(list(filter(None, warnings))))
        self.warnings.setVisible(any(warnings))
        self.tiles.show_figures(shown and shown.outcome.figures, runner.earlier and runner.earlier.figures)
        self.tiles.setEnabled(role != "warning")

    def _words(self) -> tuple[str, str, str]:
        shown, session, work = self._runner.shown, self._live.session, self._runner.work
        if session is not None:
            watched = f" Watching {session.watched.name}." if session.watched else ""
            words = f"Click the map to book.{watched} Figures include what is planned."
            return f"Live · {clock(self._live.clock_s, exact=True)}", words, "quiet"
        if self._engine.notice and (work or self._live.is_starting):
            return "Waiting for the solver…", "It is being compiled, this once. That takes about a minute.", "quiet"
        if self._live.is_starting:
            return "Going live…", "Any bookings in the log are gone through again", "quiet"
        if work is not None:
            return work.heading, work.standing, "quiet"
        if shown is None:
            return "No shift yet", "Choose the demand on the left, and plan or simulate the shift", "quiet"
        outcome, run = shown.outcome, shown.outcome.run
        if self._runner.is_out_of_date and run.settings.method != LIVE:
            return "Shift out of date", "These figures are from before the edits", "warning"
        kind = {LIVE: "Live", PLANNED_SHIFT: "Planned"}.get(run.settings.method, "Simulated")
        span = " to ".join(clock(time_s - time_s % 60) for time_s in outcome.span_s)
        noun = "invented request" if outcome.scenario.shift.demand == "generator" else "request"
        words = f"{counted(len(outcome.report.passengers), noun)}, {counted(len(outcome.vehicles), 'vehicle')}"
        if run.settings.method == PLANNED_SHIFT:
            words += f". The best found in {run.elapsed_s:.1f} s{', stopped early' * run.stopped}."
        return f"{kind} shift, {span}", words, "quiet"


def _answer(row: PassengerRow) -> str:
    if row.reason:
        return f"{row.request} is refused. {row.reason}"
    if (promise := promise_text(row)) is None:
        return f"{row.request} is being answered…"
    return f"{row.request} is promised a pickup at {row.place}, {promise}."
