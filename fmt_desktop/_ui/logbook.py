"""The log, as the window uses it: every call is queued, and none waits for the disk."""

from collections.abc import Callable, Collection
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Signal

from fmt_desktop._results import Run, RunSummary
from fmt_desktop._scenario.model import Scenario
from fmt_desktop._ui.workers import Result, Worker

if TYPE_CHECKING:
    from fmt_desktop._history.log import Log


class Logbook(QObject):
    changed = Signal()

    def __init__(self, parent: QObject, path: Path) -> None:
        super().__init__(parent)
        self.path = path
        self.worker = Worker(self, "log")
        self.summaries: list[RunSummary] = []

    @cached_property
    def _log(self) -> "Log":
        from fmt_desktop._history.log import Log  # SQLAlchemy is slow to import, so the worker does it

        return Log(self.path)

    def ask(self, work: Callable[["Log"], Result], done: Callable[[Result], object]) -> None:
        self.worker.submit(lambda _: work(self._log), done)

    def refresh(self) -> None:
        self.ask(lambda log: log.summaries(), self._show)

    def record(self, run: Run, scenario: Scenario) -> None:
        newest = self.summaries[0].id if self.summaries else 0

        def record(log: "Log") -> list[RunSummary]:
            log.record(run, scenario)
            return log.summaries(after=newest)

        self.ask(record, lambda new: self._show(new + [old for old in self.summaries if old.id <= newest]))

    def rename(self, run_id: int, name: str) -> None:
        self.ask(lambda log: log.rename(run_id, name), lambda _: self.refresh())

    def delete(self, run_ids: Collection[int]) -> None:
        self.ask(lambda log: log.delete(run_ids), lambda _: self.refresh())

    def _show(self, summaries: list[RunSummary]) -> None:
        self.summaries = summaries
        self.changed.emit()
