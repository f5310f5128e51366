"""Finds what one more vehicle buys, once for each plan, so that Present and the report say the same."""

from collections.abc import Callable

from PySide6.QtCore import QObject

from fmt_desktop._planning.one_more import OneMore, one_more_vehicle
from fmt_desktop._planning.outcome import Outcome
from fmt_desktop._results import Report
from fmt_desktop._ui.jobs.engine import Engine
from fmt_desktop._ui.jobs.workers import Job, Worker


class OneMoreFinder:
    def __init__(self, parent: QObject, engine: Engine) -> None:
        self._worker, self._engine = Worker(parent, "one more"), engine
        self._known: tuple[Report, OneMore | None] | None = None

    def find(
        self, outcome: Outcome, done: Callable[[OneMore | None], object], failed: Callable[[str], object] | None = None
    ) -> Job:
        def work(job: Job) -> OneMore | None:
            if self._known is None or self._known[0] is not outcome.report:
                self._engine.wait(job, shift=outcome.is_shift)
                self._known = outcome.report, one_more_vehicle(outcome, job.checkpoint)
            return self._known[1]

        return self._worker.submit(work, done, failed)
