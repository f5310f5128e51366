"""Solves the document's scenario in the background, and lets a result land only where it belongs."""

from dataclasses import dataclass, field, replace
from threading import Event

from PySide6.QtCore import QObject, Signal

import solver
from fmt_desktop._planning.outcome import Ground, Outcome, prepare, prepare_to_show
from fmt_desktop._planning.report import report_on
from fmt_desktop._planning.run import solve_case
from fmt_desktop._planning.survey import Survey, routing_service, survey, use_routing_service
from fmt_desktop._results import Sample, Settings, Start
from fmt_desktop._scenario.model import Scenario
from fmt_desktop._ui.document import Document, State
from fmt_desktop._ui.engine import Engine
from fmt_desktop._ui.lines import LineFetcher
from fmt_desktop._ui.logbook import Logbook
from fmt_desktop._ui.workers import Job, Worker

LIVE_SECONDS = 0.06
_PREVIEW_EVERY_S = 0.2
_ACTIONS = {"fresh": "solve", "plan": "improve the plan", "kept": "fit in the unserved"}


@dataclass(eq=False)
class Solving:
    began_on: State
    settings: Settings
    is_live: bool
    stop: Event = field(default_factory=Event)
    job: Job | None = None
    is_searching: bool = False
    samples: tuple[Sample, ...] = ()
    preview: Outcome | None = None
    previewed_s: float = -1


class Planner(QObject):
    progressed = Signal()
    """Also when a solve begins or ends."""
    preview_changed = Signal()
    ground_changed = Signal()

    def __init__(self, parent: QObject, document: Document, logbook: Logbook) -> None:
        super().__init__(parent)
        self._document, self._logbook = document, logbook
        self.engine = Engine(self)
        self._solver, self._surveyor, self._previewer = (Worker(self, name) for name in ("solve", "survey", "preview"))
        self.settings = Settings(seconds=2)
        self.solving: Solving | None = None
        self.is_live = False
        self._survey: Survey | None = None
        self._ground: Ground | None = None
        self._unfinished: Solving | None = None
        self._lines = LineFetcher(self, self.ground_changed.emit)
        document.changed.connect(self._follow)

    @property
    def survey(self) -> Survey | None:
        """Of the scenario as it is now, once it is known."""
        return self._survey if self._survey and self._survey.scenario.plans_like(self._document.scenario) else None

    @property
    def ground(self) -> Ground | None:
        """Its outcomes never wait for the routing service: their lines follow once they are in the document."""
        return _ground_for(self._ground, self._document.scenario)

    @property
    def shown(self) -> Outcome | None:
        """The best plan so far during a solve, else the document's."""
        return (self.solving and self.solving.preview) or self._document.outcome

    @property
    def shows_out_of_date(self) -> bool:
        return self._document.is_out_of_date and not (self.solving and self.solving.preview)

    def adopt(self, ground: Ground) -> None:
        """Take tables that were worked out elsewhere."""
        self._ground, self._survey = ground.until(lambda: True), ground.survey

    def set_live(self, is_live: bool) -> None:
        self.is_live = is_live
        self._follow()

    def solve(self, start: Start = "fresh") -> None:
        scenario = self._document.scenario
        if scenario.station is None or not scenario.requests:
            missing = "the station" if scenario.station is None else "some requests"
            self._document.refused.emit(f"There is nothing to solve yet. Place {missing} on the map first.")
        else:
            self._begin(replace(self.settings, start=start if self._document.outcome else "fresh"), is_live=False)

    def follow_live(self) -> None:
        scenario = self._document.scenario
        if self.is_live and scenario.station is not None:
            start: Start = "plan" if self._document.outcome else "fresh"
            self._begin(Settings(start=start, seed=self.settings.seed, seconds=LIVE_SECONDS), is_live=True)

    def start_over(self) -> None:
        """After a change of routing service, or to try it again: repeat the solve that is under way or has failed."""
        solving = self.solving or self._unfinished
        if solving is not None and solving.began_on is self._document.state:
            self._begin(solving.settings, is_live=solving.is_live)
        else:
            self._abandon()
            self._ground = None
            self._follow()

    def stop(self) -> None:
        """Keep the best plan so far, if the search has one."""
        if self.solving is not None and self.solving.is_searching:
            self.solving.stop.set()
        else:
            self._abandon()

    def close(self) -> None:
        self._abandon()
        use_routing_service(None)  # or some worker might wait out its time-out
        for worker in (self.engine.worker, self._surveyor, self._previewer, self._lines):
            worker.close()
        self._solver.close(finish=True)

    def _follow(self) -> None:
        document, solving = self._document, self.solving
        if solving is not None:
            if solving.began_on.outcome is document.outcome and solving.began_on.scenario.plans_like(document.scenario):
                return
            self._abandon()
        if document.is_out_of_date or (document.outcome is None and document.scenario.requests):
            self.follow_live()
        if self.solving is None and document.scenario.station is not None and self.ground is None:
            scenario = document.scenario
            if document.current_outcome is None:
                self._surveyor.replace(lambda _: survey(scenario, offline=True), self._surveyed)
            else:  # a plan can be edited by hand, which needs the tables
                self._surveyor.replace(lambda job: prepare_to_show(scenario, job.checkpoint), self._prepared)
        self._lines.fetch(self.ground, document.current_outcome)

    def _surveyed(self, surveyed: Survey) -> None:
        self._survey = surveyed
        self.ground_changed.emit()

    def _prepared(self, ground: Ground) -> None:
        self.adopt(ground)
        self.ground_changed.emit()
        self._lines.fetch(self.ground, self._document.current_outcome)

    def _abandon(self) -> None:
        """A search that has begun still goes into the log."""
        solving, self.solving = self.solving, None
        if solving is not None:
            solving.stop.set()
            if solving.job is not None and not solving.is_searching:
                solving.job.cancel()
            self._previewer.cancel()
            self.progressed.emit()
            if solving.preview is not None:
                self.preview_changed.emit()

    def _begin(self, settings: Settings, *, is_live: bool) -> None:
        self._abandon()
        self._surveyor.cancel()
        state, known = self._document.state, self.ground
        solving = self.solving = Solving(state, settings, is_live)
        self._unfinished = None

        def work(job: Job) -> tuple[Ground, Outcome]:
            ground = known if known and known.survey.is_fresh else prepare(state.scenario, job.checkpoint)
            ground = ground.until(solving.stop.is_set)
            self.engine.wait(job)
            job.tell(self._searching, solving, ground)

            def report(result: solver.Result, samples: tuple[Sample, ...]) -> None:
                job.tell(self._progress, solving, ground, result, samples)

            routes = state.outcome.report.routes if state.outcome else None
            run = solve_case(
                ground.case, settings, solving.stop.is_set, None if is_live else report, routes, prove=not is_live
            )
            return ground, ground.outcome_of_run(run)

        solving.job = self._solver.submit(
            work, lambda result: self._solved(solving, *result), lambda message: self._failed(solving, message)
        )
        self.progressed.emit()

    def _searching(self, solving: Solving, ground: Ground) -> None:
        solving.is_searching = True
        if solving is self.solving and not solving.is_live:
            self._prepared(ground)
            self.progressed.emit()

    def _progress(self, solving: Solving, ground: Ground, result: solver.Result, samples: tuple[Sample, ...]) -> None:
        if solving is not self.solving:
            return
        solving.samples = samples
        self.progressed.emit()
        is_new = solving.preview is None or solving.preview.report.routes != ground.case.routes_of(result.plan)
        if is_new and not self._previewer.is_busy and result.elapsed_s >= solving.previewed_s + _PREVIEW_EVERY_S:
            solving.previewed_s = result.elapsed_s
            self._previewer.submit(
                lambda job: ground.until(job.is_cancelled).outcome(
                    report_on(ground.case, result.plan, result.evaluation)
                ),
                lambda outcome: self._previewed(solving, outcome),
            )

    def _previewed(self, solving: Solving, outcome: Outcome) -> None:
        solving.preview = outcome
        self.preview_changed.emit()

    def _solved(self, solving: Solving, ground: Ground, outcome: Outcome) -> None:
        assert outcome.run is not None
        if solving is self.solving:
            self.solving = None
            self._previewer.cancel()
            self.adopt(ground)
            if solving.is_live:
                self._document.amend(outcome)
            else:
                self._document.push(State(self._document.scenario, outcome, _ACTIONS[solving.settings.start]))
            self.progressed.emit()
        self._logbook.record(outcome.run, outcome.scenario)

    def _failed(self, solving: Solving, message: str) -> None:
        if solving is self.solving:
            self._abandon()
            self._unfinished = solving
            self._solver.failed.emit(message)


def _ground_for(ground: Ground | None, scenario: Scenario) -> Ground | None:
    if ground is None or ground.survey.service is not routing_service():
        return None
    if ground.survey.scenario is scenario:
        return ground
    if not ground.survey.scenario.plans_like(scenario):
        return None
    return Ground(replace(ground.survey, scenario=scenario), replace(ground.case, name=scenario.name))
