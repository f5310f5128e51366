"""Simulates the document's shift in the background, and holds the shift that is shown."""

from collections.abc import Callable
from dataclasses import dataclass
from time import monotonic

from PySide6.QtCore import QObject, Signal

from fmt_desktop._drawing.picture import Picture
from fmt_desktop._drawing.waits import shift_picture
from fmt_desktop._planning.shift.outcome import ShiftOutcome
from fmt_desktop._planning.shift.replay import Replay
from fmt_desktop._planning.shift.run import simulate_shift
from fmt_desktop._planning.shift.setup import Setup, set_up
from fmt_desktop._planning.yardstick import saving_in_words
from fmt_desktop._ui.desk import Desk
from fmt_desktop._ui.workers import Job, Worker

_PROGRESS_EVERY_S = 0.05


@dataclass(frozen=True, eq=False)
class Shown:
    """All that is slow to work out."""

    outcome: ShiftOutcome
    replay: Replay
    picture: Picture
    saving: str
    warnings: list[str]

    @classmethod
    def of(cls, outcome: ShiftOutcome, setup: Setup, checkpoint: Callable[[], None]) -> "Shown":
        warnings = [*(row.message for row in outcome.report.violations), *setup.warnings]
        _ = outcome.figures
        replay, words = Replay(outcome, setup.survey, checkpoint), saving_in_words(outcome.report.passengers)
        return cls(outcome, replay, shift_picture(outcome), words, warnings)


class ShiftRunner(QObject):
    changed = Signal()
    progressed = Signal()

    def __init__(self, parent: QObject, desk: Desk) -> None:
        super().__init__(parent)
        self._desk, self.worker = desk, Worker(self, "shift")
        self.shown: Shown | None = None
        self.earlier: ShiftOutcome | None = None
        self.progress: float | None = None
        """The share that is done, while a shift is being worked out."""
        self._told_s = 0.0

    @property
    def is_out_of_date(self) -> bool:
        if self.shown is None:
            return False
        then, now = self.shown.outcome.scenario, self._desk.document.scenario
        return not (then.plans_like(now) and then.shift == now.shift)

    def show(self, shown: Shown | None, earlier: ShiftOutcome | None = None) -> None:
        self.shown, self.earlier = shown, earlier
        self.changed.emit()

    def run(self) -> None:
        desk, earlier = self._desk, self.shown.outcome if self.shown else None
        scenario, seed = desk.document.scenario, desk.planner.settings.seed

        def work(job: Job) -> Shown:
            setup = set_up(scenario, job.checkpoint)
            desk.planner.engine.wait(job)
            outcome = simulate_shift(setup, seed=seed, on_progress=lambda share: self._tell(job, share))
            return Shown.of(outcome, setup, job.checkpoint)

        def done(shown: Shown) -> None:
            self.show(shown, earlier)
            desk.logbook.record(shown.outcome.run, scenario)

        self._begin(work, done)

    def reopen(self, outcome: ShiftOutcome) -> None:
        self._begin(lambda job: Shown.of(outcome, set_up(outcome.scenario, job.checkpoint), job.checkpoint), self.show)

    def stop(self) -> None:
        self.worker.cancel()
        self._set_progress(None)

    def _begin(self, work: Callable[[Job], Shown], done: Callable[[Shown], None]) -> None:
        def finish(shown: Shown) -> None:
            self._set_progress(None)
            done(shown)

        def fail(message: str) -> None:
            self._set_progress(None)
            self.worker.failed.emit(message)

        self.worker.replace(work, finish, fail)
        self._set_progress(0)

    def _tell(self, job: Job, share: float) -> None:
        job.checkpoint()
        if monotonic() > self._told_s + _PROGRESS_EVERY_S:
            self._told_s = monotonic()
            job.tell(self._set_progress, share)

    def _set_progress(self, share: float | None) -> None:
        self.progress = share
        self.progressed.emit()
