"""Plans or simulates the document's shift in the background, and holds the shift that is shown."""

from collections.abc import Callable
from dataclasses import dataclass, field
from threading import Event
from time import monotonic

from PySide6.QtCore import QObject, Signal

import solver
from fmt_desktop._drawing.picture import Picture
from fmt_desktop._drawing.waits import shift_picture
from fmt_desktop._planning.shift.outcome import ShiftOutcome
from fmt_desktop._planning.shift.replay import Replay
from fmt_desktop._planning.shift.run import plan_shift, simulate_shift
from fmt_desktop._planning.shift.setup import Setup, set_up
from fmt_desktop._planning.yardstick import saving_in_words
from fmt_desktop._scenario.values import Ref
from fmt_desktop._ui.desk import Desk
from fmt_desktop._ui.workers import Job, Worker
from fmt_desktop._units import counted

_PROGRESS_EVERY_S = 0.05


@dataclass(frozen=True, eq=False)
class Shown:
    """All that is slow to work out."""

    outcome: ShiftOutcome
    replay: Replay
    picture: Picture
    saving: str
    warnings: list[str]
    place_name: Callable[[Ref], str]

    @classmethod
    def of(cls, outcome: ShiftOutcome, setup: Setup, checkpoint: Callable[[], None]) -> "Shown":
        warnings = [*(row.message for row in outcome.report.violations), *setup.warnings]
        _ = outcome.figures
        replay, words = Replay(outcome, setup.survey, checkpoint), saving_in_words(outcome.report.passengers)
        return cls(outcome, replay, shift_picture(outcome), words, warnings, setup.survey.place_name)


@dataclass(eq=False)
class Work:
    heading: str
    standing: str = "Working out travel times"
    share: float | None = None
    """That is done, once that is known."""
    has_a_plan: bool = False
    stop: Event = field(default_factory=Event)


class ShiftRunner(QObject):
    changed = Signal()
    progressed = Signal()

    def __init__(self, parent: QObject, desk: Desk) -> None:
        super().__init__(parent)
        self._desk, self.worker = desk, Worker(self, "shift")
        self.shown: Shown | None = None
        self.earlier: ShiftOutcome | None = None
        self.work: Work | None = None
        self._told_s = 0.0

    @property
    def is_out_of_date(self) -> bool:
        if self.shown is None:
            return False
        then, now = self.shown.outcome.scenario, self._desk.document.scenario
        return not (then.plans_like(now) and (then.shift, then.chargers) == (now.shift, now.chargers))

    def show(self, shown: Shown | None, earlier: ShiftOutcome | None = None) -> None:
        self.shown, self.earlier = shown, earlier
        self.changed.emit()

    def plan(self, seconds: float) -> None:
        """The search starts from as much of the shift shown as still fits."""
        work, start = Work("Planning the shift…"), self.shown.outcome.report if self.shown else None

        def search(setup: Setup, seed: int, job: Job) -> ShiftOutcome:
            def tell(result: solver.Result) -> None:
                refused = counted(result.evaluation.unserved_passengers, "passenger")
                words = f"So far {refused} refused, at a cost of {result.evaluation.cost:,}. Stop keeps this plan."
                work.has_a_plan = True
                job.tell(self._progress, work, result.elapsed_s / seconds, words)

            def stop() -> bool:
                job.checkpoint()
                return work.stop.is_set()

            return plan_shift(setup, seconds=seconds, seed=seed, start=start, stop=stop, on_progress=tell)

        self._run(work, search)

    def simulate(self) -> None:
        work = Work("Simulating the shift…")

        def dispatch(setup: Setup, seed: int, job: Job) -> ShiftOutcome:
            def tell(share: float) -> None:
                job.checkpoint()
                if monotonic() > self._told_s + _PROGRESS_EVERY_S:
                    self._told_s = monotonic()
                    job.tell(self._progress, work, share, "Each booking is answered when it is made")

            return simulate_shift(setup, seed=seed, on_progress=tell)

        self._run(work, dispatch)

    def reopen(self, outcome: ShiftOutcome) -> None:
        def read(job: Job) -> Shown:
            return Shown.of(outcome, set_up(outcome.scenario, job.checkpoint), job.checkpoint)

        self._begin(Work("Opening the shift…"), read, self.show)

    def stop(self) -> None:
        """Keep the best plan so far, if there is one."""
        if self.work is not None and self.work.has_a_plan:
            self.work.stop.set()
        else:
            self.abandon()

    def abandon(self) -> None:
        self.worker.cancel()
        self._set_work(None)

    def _run(self, work: Work, make: Callable[[Setup, int, Job], ShiftOutcome]) -> None:
        desk, earlier = self._desk, self.shown.outcome if self.shown else None
        scenario, seed = desk.document.scenario, desk.planner.settings.seed

        def run(job: Job) -> Shown:
            setup = set_up(scenario, job.checkpoint)
            desk.planner.engine.wait(job, shift=True)
            return Shown.of(make(setup, seed, job), setup, job.checkpoint)

        def done(shown: Shown) -> None:
            self.show(shown, earlier)
            desk.logbook.record(shown.outcome.run, scenario)

        self._begin(work, run, done)

    def _begin(self, work: Work, run: Callable[[Job], Shown], done: Callable[[Shown], None]) -> None:
        def finish(shown: Shown) -> None:
            self._set_work(None)
            done(shown)

        def fail(message: str) -> None:
            self._set_work(None)
            self.worker.failed.emit(message)

        self.worker.replace(run, finish, fail)
        self._set_work(work)

    def _progress(self, work: Work, share: float, standing: str) -> None:
        work.share, work.standing = min(1, share), standing
        self.progressed.emit()

    def _set_work(self, work: Work | None) -> None:
        self.work = work
        self.progressed.emit()
