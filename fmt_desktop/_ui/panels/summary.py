"""The state of the plan at a glance: its standing, its figures and how the search went."""

from PySide6.QtWidgets import QProgressBar, QWidget

from fmt_desktop._drawing.chart import Chart
from fmt_desktop._drawing.charts import convergence
from fmt_desktop._drawing.colours import Colours
from fmt_desktop._results import proof
from fmt_desktop._ui import widgets
from fmt_desktop._ui.desk import Desk
from fmt_desktop._ui.panels.chart_view import ChartView
from fmt_desktop._ui.panels.figures import FigureTiles
from fmt_desktop._ui.planner import Solving
from fmt_desktop._units import counted

_STEPS = 1000


class Summary(QWidget):
    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self._document, self._planner = desk.document, desk.planner
        self.heading, self.standing = widgets.label(role="heading"), widgets.label(wrap=True)
        self.progress = QProgressBar(textVisible=False)
        self.progress.setAccessibleName("Progress of the search")
        policy = self.progress.sizePolicy()
        policy.setRetainSizeWhenHidden(True)
        self.progress.setSizePolicy(policy)
        self.tiles = FigureTiles(3)
        self.chart = ChartView("Convergence", desk.theme, self._chart, "Press Solve to watch the plan improve here.")
        top = widgets.column(self.heading, self.standing, self.progress, self.tiles, spacing=2)
        top.setContentsMargins(10, 8, 8, 0)
        self.setLayout(widgets.column(top, self.chart, spacing=2))
        self.setMinimumWidth(284)
        planner = desk.planner
        for signal in (desk.document.changed, planner.progressed, planner.preview_changed, planner.engine.changed):
            signal.connect(self._refresh)
        self._refresh()

    def _chart(self, colours: Colours) -> Chart | None:
        solving, outcome = self._planner.solving, self._document.outcome
        if solving is not None and not solving.is_live:
            return convergence(solving.samples, colours, solving.settings.seconds or 0)
        return convergence(outcome.run.samples, colours) if outcome and outcome.run else None

    def _refresh(self) -> None:
        solving, shown = self._planner.solving, self._planner.shown
        heading, standing, role = self._solving_words(solving) if solving else self._plan_words()
        self.heading.setText(heading)
        self.standing.setText(standing)
        widgets.set_role(self.standing, role)
        self.progress.setVisible(solving is not None and not solving.is_live)
        if solving is not None:
            elapsed_s = solving.samples[-1].elapsed_s if solving.samples else 0
            self.progress.setRange(0, _STEPS if solving.is_searching else 0)
            self.progress.setValue(round(_STEPS * min(1, elapsed_s / (solving.settings.seconds or 1))))
        earlier = self._document.earlier_outcome if shown is self._document.outcome else self._document.outcome
        self.tiles.show_figures(shown.report.figures if shown else None, earlier.report.figures if earlier else None)
        self.tiles.setEnabled(not self._planner.shows_out_of_date)
        self.chart.update()

    def _solving_words(self, solving: Solving) -> tuple[str, str, str]:
        if solving.samples:
            last = solving.samples[-1]
            claim = "" if last.lower_bound_s is None else proof(last.total_travel_s, last.lower_bound_s, False)
            return f"Solving… {last.elapsed_s:.1f} s", claim or "Stop keeps the best plan so far", "quiet"
        if self._planner.engine.is_compiling:
            return "Waiting for the solver…", "It is being compiled, this once", "quiet"
        return "Solving…", "Working out travel times", "quiet"

    def _plan_words(self) -> tuple[str, str, str]:
        outcome = self._document.outcome
        if outcome is None:
            return "No plan yet", "Press Solve to make one", "quiet"
        if self._document.is_out_of_date:
            return "Plan out of date", "These figures are from before the edits", "warning"
        if broken := sum(row.is_broken_limit for row in outcome.report.violations):
            return (
                "Plan" + " edited by hand" * outcome.by_hand,
                f"Breaks {counted(broken, 'limit')}: see Violations",
                "bad",
            )
        is_proved = outcome.standing.startswith("Proved")
        return (
            "Plan" + ", stopped early" * bool(outcome.run and outcome.run.stopped),
            outcome.standing,
            "good" if is_proved else "quiet",
        )
