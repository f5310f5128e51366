"""The state of the plan at a glance: its standing, its figures and how the search went."""

from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QProgressBar, QScrollArea, QWidget

from fmt_desktop._drawing.chart import Chart
from fmt_desktop._drawing.charts import convergence
from fmt_desktop._drawing.colours import Colours
from fmt_desktop._errors import listed
from fmt_desktop._paths import WHOLE_DAY
from fmt_desktop._planning.outcome import Outcome
from fmt_desktop._results import PassengerRow, proof
from fmt_desktop._tables.results.plan_columns import promise_text
from fmt_desktop._ui import widgets
from fmt_desktop._ui.charts.chart_view import ChartView
from fmt_desktop._ui.jobs.planner import Solving
from fmt_desktop._ui.panels.figures import FigureTiles
from fmt_desktop._ui.rules.boxes import OneTripBox
from fmt_desktop._ui.workspace import Workspace
from fmt_desktop._units import clock, counted

_STEPS = 1000
_NOTHING_YET = {
    "plan": ("No plan yet", "Press Solve to make one"),
    "simulate": ("Not simulated yet", "Run the day to see what would be promised, refused and driven"),
    "live": ("Not live", "Go live to dispatch real bookings, with this fleet and these rules"),
}

Words = tuple[str, str, str]
"""A heading, the line under it, and the look of that."""


class Summary(QScrollArea):
    demo_asked = Signal(str)

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(widgetResizable=True)
        document, planner, live = self._document, self._planner, self._live = (
            workspace.document,
            workspace.planner,
            workspace.live,
        )
        self.heading, self.standing = widgets.label(role="heading"), widgets.label(wrap=True)
        self.answer, self.warnings = widgets.label(wrap=True), widgets.label(role="bad", wrap=True)
        self.progress = QProgressBar(textVisible=False)
        self.progress.setAccessibleName("Progress")
        policy = self.progress.sizePolicy()
        policy.setRetainSizeWhenHidden(True)
        self.progress.setSizePolicy(policy)
        self.one_trip = OneTripBox(document)
        tip = "Both directions, with trains and charging. Its demand and trains are invented"
        self.demo = widgets.button("Open the whole-day demo", partial(self.demo_asked.emit, WHOLE_DAY), tip)
        self.tiles = FigureTiles(3)
        self.chart = ChartView(
            "Convergence", workspace.theme, self._chart, "Press Solve to watch the plan improve here."
        )
        words = self.heading, self.standing, self.answer, self.warnings, self.progress
        top = widgets.column(*words, self.tiles, self.one_trip, self.demo, spacing=4)
        top.setContentsMargins(10, 8, 8, 4)
        page, column = QWidget(), widgets.column(top, self.chart, spacing=2, grow=self.chart)
        column.addStretch(0)
        page.setLayout(column)
        self.setWidget(page)
        self.setMinimumWidth(296)
        for signal in (
            document.changed,
            planner.progressed,
            planner.preview_changed,
            planner.engine.changed,
            live.changed,
        ):
            signal.connect(self._refresh)
        live.ticked.connect(self._show_words)
        self._refresh()

    def _chart(self, colours: Colours) -> Chart | None:
        solving, outcome = self._planner.at_work, self._document.outcome
        if solving is not None and not solving.is_following:
            is_shift = not self._document.scenario.rules.one_trip
            return convergence(solving.samples, colours, solving.settings.seconds or 0, is_shift=is_shift)
        return convergence(outcome.run.samples, colours, is_shift=outcome.is_shift) if outcome and outcome.run else None

    def _refresh(self) -> None:
        document, solving, shown = self._document, self._planner.at_work, self._planner.shown
        self._show_words()
        share = solving.share if solving else None
        self.progress.setVisible((solving is not None and not solving.is_following) or self._live.is_starting)
        self.progress.setRange(0, 0 if share is None else _STEPS)
        self.progress.setValue(round(_STEPS * (share or 0)))
        earlier = document.earlier_outcome if shown is document.outcome else document.outcome
        prices = document.scenario.prices
        self.tiles.names = {"Carried": "Accepted"} if document.mode == "live" and self._live.session else {}
        self.tiles.show_figures(*(one.figures.at(prices) if one else None for one in (shown, earlier)))
        self.tiles.setEnabled(not self._planner.shows_out_of_date)
        is_planning = document.mode == "plan"
        self.one_trip.setVisible(is_planning)
        self.demo.setVisible(is_planning and document.path is None and document.scenario.rules.one_trip)
        self.chart.setVisible(is_planning)
        self.chart.refresh()

    def _show_words(self) -> None:
        outcome, session = self._document.outcome, self._live.session if self._document.mode == "live" else None
        heading, standing, role = self._words()
        self.heading.setText(heading)
        self.standing.setText(standing)
        widgets.set_role(self.standing, role)
        newest = outcome.report.passengers[session.taken_along :][-1:] if outcome and session else ()
        self.answer.setText("".join(map(_answer, newest)) or (session.opening if session else ""))
        self.answer.setVisible(session is not None)
        widgets.set_role(self.answer, "bad" if any(row.reason for row in newest) else "good")
        broken = [row.message for row in outcome.report.violations if row.kind == "promise"] if outcome else []
        warnings = list(
            filter(None, [*([session.faults, *broken] if session else ()), *(outcome.warnings if outcome else ())])
        )
        self.warnings.setText(listed(warnings))
        self.warnings.setVisible(bool(warnings))

    def _words(self) -> Words:
        document, solving, live = self._document, self._planner.at_work, self._live
        is_starting = document.mode == "live" and live.is_starting
        if document.mode == "live" and live.session is not None:
            watched = f" Watching {live.session.watched.name}." if live.session.watched else ""
            return f"Live · {clock(live.clock_s, exact=True)}", _counted_until(document.live) + watched, "quiet"
        if self._planner.engine.notice and (is_starting or (solving and not solving.is_searching)):
            return "Waiting for the solver…", "It is being compiled, this once. That can take a minute.", "quiet"
        if is_starting:
            return "Going live…", "Any bookings in the log are gone through again", "quiet"
        if solving is not None:
            return _at_work(solving)
        if document.outcome is None:
            return *_NOTHING_YET[document.mode], "quiet"
        if document.is_out_of_date:
            what = "Plan" if document.mode == "plan" else "Simulation"
            return f"{what} out of date", "These figures are from before the edits", "warning"
        return _standing(document.outcome)


def _at_work(solving: Solving) -> Words:
    if solving.mode == "simulate" and solving.is_searching:
        return "Simulating…", "Each booking is answered when it is made", "quiet"
    if not solving.samples:
        return "Solving…" if solving.mode == "plan" else "Simulating…", "Working out travel times", "quiet"
    last = solving.samples[-1]
    claim = "" if last.lower_bound_s is None else proof(last.total_travel_s, last.lower_bound_s, False)
    return f"Solving… {last.elapsed_s:.1f} s", claim or "Stop keeps the best plan so far", "quiet"


def _standing(outcome: Outcome) -> Words:
    heading = {"plan": "Plan", "simulate": "Simulation", "live": "Live shift"}[outcome.mode]
    if outcome.run is not None and outcome.run.stopped:
        heading += ", stopped early"
    elif outcome.is_shift:
        heading += ", " + " to ".join(clock(time_s - time_s % 60) for time_s in outcome.title_span_s)
    if broken := sum(row.is_broken_limit for row in outcome.report.violations):
        return (
            heading,
            f"{'Edited by hand. ' * outcome.by_hand}Breaks {counted(broken, 'limit')}: see Violations",
            "bad",
        )
    if outcome.mode == "simulate" and outcome.scenario.shift.demand == "generator":
        return (
            heading,
            f"{counted(len(outcome.report.passengers), 'invented request')}, not those of the table",
            "quiet",
        )
    if outcome.mode == "live" and outcome.paid_span_s != outcome.title_span_s:
        return heading, _counted_until(outcome), "quiet"
    return heading, outcome.standing, "good" if outcome.standing.startswith("Proved") else "quiet"


def _counted_until(live: Outcome | None) -> str:
    if live is None or live.paid_span_s == live.title_span_s:
        return "Figures so far."
    end_s = live.paid_span_s[1]
    return f"Figures and paid hours include the rides booked until {clock(end_s + -end_s % 60)}."


def _answer(row: PassengerRow) -> str:
    if row.reason:
        return f"{row.request} is refused. {row.reason}"
    if (promise := promise_text(row)) is None:
        return f"{row.request} is being answered…"
    return f"{row.request} is promised a pickup at {row.place}, {promise}."
