"""Solves or simulates the document's scenario in the background, and lets a result land only where it belongs."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from threading import Event
from time import monotonic

from PySide6.QtCore import QObject, Signal

import solver
from fmt_desktop._planning.ground import Ground, prepare, prepare_to_show, with_one_trip
from fmt_desktop._planning.outcome import Outcome
from fmt_desktop._planning.report import report_on
from fmt_desktop._planning.road_access import RoadAccess, access_of, routing_service, use_routing_service
from fmt_desktop._planning.run import simulate_named, solve_named
from fmt_desktop._results import SHIFT, Mode, Run, Sample, Settings, Start
from fmt_desktop._scenario.model import Scenario
from fmt_desktop._scenario.saved_plan import SavedPlan
from fmt_desktop._ui.document import Document
from fmt_desktop._ui.jobs.engine import Engine
from fmt_desktop._ui.jobs.lines import LineFetcher
from fmt_desktop._ui.jobs.logbook import Logbook
from fmt_desktop._ui.jobs.workers import Job, Worker
from fmt_desktop._ui.state import State

_FOLLOWING_S = 0.06
_FOLLOWING_A_SHIFT_S = 0.1
_MOST_FOLLOWED_AT_ONCE = 500  # requests; with more, the window shows the edit first
_PREVIEW_EVERY_S = 0.2
_SHIFT_PREVIEW_EVERY_S = 1
_PROGRESS_EVERY_S = 0.05
_ACTIONS = {"fresh": "solve", "plan": "improve the plan", "kept": "fit in the refused"}


@dataclass(eq=False)
class Solving:
    began_on: State
    settings: Settings
    is_following: bool
    """It follows an edit at once, and undoes with it."""
    mode: Mode = "plan"
    land: Callable[[Outcome], object] | None = None
    """Gives the document the result, in place of an undo step of its own."""
    share: float | None = None
    """That is done, once that is known."""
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
        self._solver, self._preparer, self._previewer = (Worker(self, name) for name in ("solve", "roads", "preview"))
        self.settings = Settings(seconds=2)
        self.solving: Solving | None = None
        self.follows_edits = False
        self._access: RoadAccess | None = None
        self._grounds: dict[Mode, Ground] = {}
        self._unfinished: Solving | None = None
        self._lines = LineFetcher(self, self.ground_changed.emit)
        document.changed.connect(self._follow)

    @property
    def access(self) -> RoadAccess | None:
        """Of the scenario as it is now, once it is known."""
        return self._access if self._access and self._access.scenario.plans_like(self._document.scenario) else None

    @property
    def ground(self) -> Ground | None:
        """For the mode. Its outcomes never wait for the routing service: their lines follow once they are shown."""
        return self._ground_for(self._document.mode, self._document.scenario)

    def _ground_for(self, mode: Mode, scenario: Scenario) -> Ground | None:
        ground = self._grounds.get(mode)
        if ground is None or (mode != "live" and ground.access.service is not routing_service()):
            return None
        if ground.scenario is not scenario and ground.is_for(scenario):
            ground = self._grounds[mode] = ground.renamed(scenario)
        return ground if ground.scenario is scenario else None

    @property
    def at_work(self) -> Solving | None:
        """In the mode that is shown."""
        return self.solving if self.solving and self.solving.mode == self._document.mode else None

    @property
    def shown(self) -> Outcome | None:
        """The best plan so far during a solve, else the document's."""
        return (self.at_work and self.at_work.preview) or self._document.outcome

    @property
    def shows_out_of_date(self) -> bool:
        return self._document.is_out_of_date and not (self.at_work and self.at_work.preview)

    def adopt(self, ground: Ground) -> None:
        """Take tables that were worked out elsewhere."""
        self._grounds[ground.mode] = ground.until(lambda: True)
        if ground.mode == self._document.mode or self._access is None:
            self._access = ground.access

    def set_following(self, follows_edits: bool) -> None:
        self.follows_edits = follows_edits
        self._follow()

    def solve(self, start: Start = "fresh", land: Callable[[Outcome], object] | None = None) -> None:
        self._document.set_mode("plan")
        if self._is_ready_for("solve", has_requests=bool(self._document.scenario.due)):
            self._begin(
                Solving(
                    self._document.state,
                    replace(self.settings, start=start if self._document.outcome else "fresh"),
                    False,
                    land=land,
                )
            )

    def lift_one_trip(self) -> None:
        """And plan again, over as many trips as it takes."""
        self._document.set_mode("plan")
        if self._document.edit("allow many trips", lambda scenario: with_one_trip(scenario, False)):
            self.solve()

    def simulate(self) -> None:
        self._document.set_mode("simulate")
        scenario = self._document.scenario
        if self._is_ready_for("simulate", has_requests=bool(scenario.due) or scenario.shift.demand == "generator"):
            self._begin(
                Solving(self._document.state, Settings(method=SHIFT, seed=self.settings.seed), False, "simulate")
            )

    def _is_ready_for(self, verb: str, *, has_requests: bool) -> bool:
        missing = "the station" if self._document.scenario.station is None else "" if has_requests else "some requests"
        if missing == "some requests" and self._document.scenario.requests:
            self._document.refused.emit(f"There is nothing to {verb}: no request is due on the service date.")
        elif missing:
            self._document.refused.emit(f"There is nothing to {verb} yet. Place {missing} on the map first.")
        return not missing

    def follow_edit(self) -> None:
        """If the plan is to follow edits."""
        document, scenario = self._document, self._document.scenario
        if self.follows_edits and document.mode == "plan" and scenario.station is not None:
            start: Start = "plan" if document.outcome else "fresh"
            seconds = _FOLLOWING_S if scenario.rules.one_trip else _FOLLOWING_A_SHIFT_S
            self._begin(Solving(document.state, Settings(start=start, seed=self.settings.seed, seconds=seconds), True))

    def start_over(self) -> None:
        """After a change of routing service, or to try it again: repeat the solve that is under way or has failed."""
        solving = self.solving or self._unfinished
        if solving is not None and solving.began_on is self._document.state:
            self._begin(Solving(solving.began_on, solving.settings, solving.is_following, solving.mode, solving.land))
        else:
            self._abandon()
            self._grounds.clear()
            self._follow()

    def stop(self) -> None:
        """Keep the best plan so far, if the search has one."""
        if self.solving is not None and self.solving.is_searching and self.solving.mode == "plan":
            self.solving.stop.set()
        else:
            self._abandon()

    def close(self) -> None:
        self._abandon()
        use_routing_service(None)  # or some worker might wait out its time-out
        for worker in (self.engine.worker, self._preparer, self._previewer, self._lines):
            worker.close()
        self._solver.close(finish=True)

    def _follow(self) -> None:
        document, solving = self._document, self.solving
        if solving is not None and not _still_applies(solving, document.state):
            self._abandon()
        scenario, mode, outcome = document.scenario, document.mode, document.current_outcome
        if mode == "plan" and self.solving is None and scenario.station and (saved := document.state.waiting_plan):
            self._bring_back(document.state, saved)
            return
        if self.solving is None and outcome is None and (document.outcome or scenario.due):
            self.follow_edit()
        if scenario.station is not None and (mode != "plan" or not scenario.rules.one_trip):
            self.engine.want_shifts()
        self._preparer.cancel()  # or the tables of a state that was left would take the place of this one's
        if self.at_work is None and scenario.station is not None and self.ground is None:
            if outcome is not None:  # it can be edited and questioned, which needs the tables
                self._preparer.replace(lambda job: prepare_to_show(scenario, job.checkpoint, mode), self._prepared)
            elif self.access is None or self.access.service is not routing_service():
                self._preparer.replace(lambda _: access_of(scenario, offline=True), self._snapped)
        self._lines.fetch(self.ground, outcome)

    def _bring_back(self, state: State, saved: SavedPlan) -> None:
        def work(job: Job) -> tuple[Ground, Outcome]:
            ground = prepare_to_show(state.scenario, job.checkpoint)
            return ground, ground.outcome_of_saved(saved)

        def done(result: tuple[Ground, Outcome]) -> None:
            if self._document.state is state:
                self.adopt(result[0])
                self._document.amend(result[1])

        self._preparer.replace(work, done)

    def _snapped(self, access: RoadAccess) -> None:
        self._access = access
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
            if solving.job is not None and not (solving.is_searching and solving.mode == "plan"):
                solving.job.cancel()
            self._previewer.cancel()
            self.progressed.emit()
            if solving.preview is not None:
                self.preview_changed.emit()

    def _begin(self, solving: Solving) -> None:
        self._abandon()
        self._preparer.cancel()
        state, mode = solving.began_on, solving.mode
        known, self.solving, self._unfinished = self._ground_for(mode, state.scenario), solving, None

        def work(job: Job) -> tuple[Ground, Outcome]:
            ground = known if known and known.access.is_fresh else prepare(state.scenario, job.checkpoint, mode=mode)
            ground = ground.until(solving.stop.is_set)
            self.engine.wait(job, shift=ground.setup is not None)
            job.tell(self._searching, solving, ground)
            outcome = ground.outcome_of_run((self._search if mode == "plan" else self._dispatch)(job, solving, ground))
            return ground, outcome.worked_out()

        solving.job = self._solver.submit(
            work,
            lambda result: self._solved(solving, *result),
            lambda message: self._failed(solving, message),
            is_urgent=solving.is_following and len(state.scenario.due) <= _MOST_FOLLOWED_AT_ONCE,
        )
        self.progressed.emit()

    def _search(self, job: Job, solving: Solving, ground: Ground) -> Run:
        def report(result: solver.Result, samples: tuple[Sample, ...]) -> None:
            job.tell(self._progress, solving, ground, result, samples)

        earlier, is_brief = solving.began_on.plan, solving.is_following
        on_progress, start = None if is_brief else report, earlier.report if earlier else None
        kept = earlier.charged_by_hand if earlier else ()
        return solve_named(
            ground.named,
            solving.settings,
            solving.stop.is_set,
            on_progress,
            start,
            prove=not is_brief,
            kept_charges=kept,
        )

    def _dispatch(self, job: Job, solving: Solving, ground: Ground) -> Run:
        told_s = 0.0

        def report(share: float) -> None:
            nonlocal told_s
            job.checkpoint()
            if monotonic() > told_s + _PROGRESS_EVERY_S:
                told_s, solving.share = monotonic(), share
                job.tell(self.progressed.emit)

        policy = ground.setup.policy if ground.setup else None
        return simulate_named(ground.named, policy, seed=solving.settings.seed, on_progress=report)

    def _searching(self, solving: Solving, ground: Ground) -> None:
        solving.is_searching = True
        if solving is self.solving and not solving.is_following:
            self._prepared(ground)
            self.progressed.emit()

    def _progress(self, solving: Solving, ground: Ground, result: solver.Result, samples: tuple[Sample, ...]) -> None:
        if solving is not self.solving:
            return
        solving.samples, solving.share = samples, min(1, result.elapsed_s / (solving.settings.seconds or 1))
        every_s = _PREVIEW_EVERY_S if ground.setup is None else _SHIFT_PREVIEW_EVERY_S
        self.progressed.emit()
        if self._previewer.is_busy or result.elapsed_s < solving.previewed_s + every_s:
            return

        def preview(job: Job) -> Outcome:
            report = report_on(ground.named, result.plan, result.evaluation)
            job.checkpoint()
            return ground.until(job.is_cancelled).outcome(report).worked_out()

        if solving.preview is None or solving.preview.report.routes != ground.named.routes_of(result.plan):
            solving.previewed_s = result.elapsed_s
            self._previewer.submit(preview, lambda outcome: self._previewed(solving, outcome))

    def _previewed(self, solving: Solving, outcome: Outcome) -> None:
        solving.preview = outcome
        self.preview_changed.emit()

    def _solved(self, solving: Solving, ground: Ground, outcome: Outcome) -> None:
        assert outcome.run is not None
        if solving is self.solving:
            self.solving = None
            self._previewer.cancel()
            self.adopt(ground)
            if solving.is_following:
                self._document.amend(outcome)
            elif solving.land is not None:
                solving.land(outcome)
            else:
                self._document.adopt(
                    _ACTIONS[solving.settings.start] if solving.mode == "plan" else "simulate", outcome
                )
            self.progressed.emit()
        self._logbook.record(outcome.run, outcome.scenario)

    def _failed(self, solving: Solving, message: str) -> None:
        if solving is self.solving:
            self._abandon()
            self._unfinished = solving
            self._solver.failed.emit(message)


def _still_applies(solving: Solving, state: State) -> bool:
    then, now = solving.began_on.scenario, state.scenario
    return (
        solving.began_on.plan is state.plan and then.plans_like(now)
        if solving.mode == "plan"
        else then.simulates_like(now)
    )
