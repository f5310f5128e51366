"""The log, as the window uses it: every call is queued, and none waits for the disk."""

from collections.abc import Callable, Collection
from functools import cached_property
from pathlib import Path
from time import sleep
from typing import TYPE_CHECKING

from PySide6.QtCore import QLockFile, QObject, Signal

from fmt_desktop._results import Run, RunSummary
from fmt_desktop._scenario.model import Scenario
from fmt_desktop._ui.jobs.workers import Job, Result, Worker, lock_file

if TYPE_CHECKING:
    from fmt_desktop._history.log import Log

_HEAD_START_S = 0.1  # for the map's painter, which would otherwise share Python's lock with the log


class Logbook(QObject):
    changed = Signal()
    warned = Signal(str)

    def __init__(self, parent: QObject, path: Path) -> None:
        super().__init__(parent)
        self.path = path
        self.worker = Worker(self, "log")
        self.summaries: list[RunSummary] = []

    @cached_property
    def _log(self) -> "Log":
        from fmt_desktop._history.log import Log  # SQLAlchemy is slow to import, so the worker does it

        return Log(self.path, self.warned.emit)

    def live_lock(self) -> QLockFile:
        """Held by the copy of the program that runs this log's live shift."""
        return lock_file(f"{self.path}.live")

    def ask(self, work: Callable[["Log"], Result], done: Callable[[Result], object]) -> None:
        self.worker.submit(lambda _: work(self._log), done)

    def refresh(self) -> None:
        self.ask(lambda log: log.summaries(), self._show)

    def record(self, run: Run, scenario: Scenario) -> None:
        newest = self.summaries[0].id if self.summaries else 0

        def record(job: Job) -> list[RunSummary]:
            sleep(_HEAD_START_S)
            job.checkpoint()
            run_id = self._log.record(run, scenario)
            return self._log.summaries(after=newest if run_id > newest else 0)  # a new log counts from 1 again

        def failed(message: str) -> None:
            self.worker.failed.emit(
                f"{message}\n\nThis run is not in the history. It stays on screen; Save As keeps it."
            )

        def done(new: list[RunSummary]) -> None:
            self._show(new + [old for old in self.summaries if old.id <= newest and new and old.id < new[-1].id])

        self.worker.submit(record, done, failed)

    def rename(self, run_id: int, name: str) -> None:
        self.ask(lambda log: log.rename(run_id, name), lambda _: self.refresh())

    def delete(self, run_ids: Collection[int]) -> None:
        self.ask(lambda log: log.delete(run_ids), lambda _: self.refresh())

    def _show(self, summaries: list[RunSummary]) -> None:
        self.summaries = summaries
        self.changed.emit()
