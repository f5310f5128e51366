"""A shift's state and figures."""

from PySide6.QtWidgets import QProgressBar, QScrollArea, QWidget

from fmt_desktop._errors import listed
from fmt_desktop._results import LIVE
from fmt_desktop._tables.shift_columns import SHIFT_FIGURES
from fmt_desktop._ui import widgets
from fmt_desktop._ui.desk import Desk
from fmt_desktop._ui.panels.figures import FigureTiles
from fmt_desktop._ui.shift.live import Live
from fmt_desktop._ui.shift.runner import ShiftRunner
from fmt_desktop._units import clock, counted


class ShiftSummary(QScrollArea):
    def __init__(self, desk: Desk, runner: ShiftRunner, live: Live) -> None:
        super().__init__(widgetResizable=True)
        self._runner, self._live = runner, live
        self.heading, self.standing = widgets.label(role="heading"), widgets.label(role="quiet", wrap=True)
        self.warnings, self._refusal_label = (widgets.label(role="bad", wrap=True) for _ in range(2))
        self.progress = QProgressBar(textVisible=False)
        self.progress.setAccessibleName("Progress of the shift")
        self.tiles = FigureTiles(3, SHIFT_FIGURES)
        page = QWidget()
        parts = self.heading, self.standing, self.progress, self._refusal_label, self.tiles, self.warnings, None
        page.setLayout(widgets.column(*parts, margin=10, spacing=4))
        self.setWidget(page)
        self.setFixedWidth(330)
        for signal in (runner.changed, runner.progressed, live.changed, live.ticked, desk.document.changed):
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
        self.progress.setVisible(runner.progress is not None)
        self.progress.setValue(round(100 * (runner.progress or 0)))
        warnings = [session.faults if session else "", *(shown.warnings if shown else ())]
        self.warnings.setText(listed(list(filter(None, warnings))))
        self.warnings.setVisible(any(warnings))
        self.tiles.show_figures(shown and shown.outcome.figures, runner.earlier and runner.earlier.figures)
        self.tiles.setEnabled(role != "warning")

    def _words(self) -> tuple[str, str, str]:
        shown, session = self._runner.shown, self._live.session
        if session is not None:
            now_s, watched = self._live.clock_s, f" Watching {session.watched.name}." if session.watched else ""
            next_s = max(0, session.shift.next_s - now_s)
            return (
                f"Live · {clock(now_s, exact=True)}",
                f"Click the map to book. Next dispatch in {next_s} s.{watched} Figures include what is planned.",
                "good",
            )
        if self._runner.progress is not None:
            return "Running the shift…", "Each period is solved in turn", "quiet"
        if shown is None:
            return "No shift yet", "Choose the demand on the left, and press Run shift", "quiet"
        outcome = shown.outcome
        is_live = outcome.run.settings.method == LIVE
        if self._runner.is_out_of_date and not is_live:
            return "Shift out of date", "These figures are from before the edits", "warning"
        span = " to ".join(clock(time_s - time_s % 60) for time_s in outcome.span_s)
        requests = counted(
            len(outcome.report.passengers),
            "invented request" if outcome.scenario.shift.demand == "generator" else "request",
        )
        return (
            f"{'Live shift' if is_live else 'Shift'}, {span}",
            f"{requests}, {counted(len(outcome.vehicles), 'vehicle')}",
            "quiet",
        )
