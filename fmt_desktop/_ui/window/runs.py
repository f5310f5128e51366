"""Reopening and comparing logged runs."""

from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QWidget

from fmt_desktop._planning.ground import reopen
from fmt_desktop._planning.outcome import Outcome
from fmt_desktop._ui.dialogs.compare import CompareDialog, Comparison
from fmt_desktop._ui.dialogs.matrix_run import MatrixRunDialog
from fmt_desktop._ui.jobs.workers import Job, Worker
from fmt_desktop._ui.state import State
from fmt_desktop._ui.window.files import Files, Opening
from fmt_desktop._ui.workspace import Workspace

if TYPE_CHECKING:
    from fmt_desktop._history.log import Reopened


class Runs:
    def __init__(self, window: QWidget, workspace: Workspace, files: Files) -> None:
        self._window, self._workspace, self._files = window, workspace, files
        self._worker = Worker(window, "compare")

    def reopen(self, run_id: int) -> None:
        self._workspace.logbook.ask(lambda log: log.reopen(run_id), partial(self._show, run_id))

    def _show(self, run_id: int, reopened: "Reopened") -> None:
        run, scenario = reopened
        if scenario is None and run.is_shift:
            self._workspace.logbook.ask(
                lambda log: Outcome.of_run(log.shift_instance(run_id), run),
                lambda shift: MatrixRunDialog(self._window, run_id, run, shift).show(),
            )
            return
        if scenario is None:
            MatrixRunDialog(self._window, run_id, run).show()
            return

        def read(job: Job) -> Opening:
            ground, outcome = reopen(scenario, run, job.checkpoint)
            return State(ground.scenario).showing(outcome), ground

        self._files.once_saved(partial(self._files.load, read))

    def compare(self, first: int, second: int) -> None:
        summaries = {run.id: run for run in self._workspace.logbook.summaries}
        one, other = (f"run {run.id}, {run.name or run.scenario_name}" for run in (summaries[first], summaries[second]))

        def show(comparison: Comparison) -> None:
            CompareDialog(self._window, self._workspace.theme, (one, other), comparison).show()

        self._workspace.logbook.ask(
            lambda log: (log.reopen(first), log.reopen(second)),
            lambda both: self._worker.replace(lambda job: Comparison.of(both[0], both[1], job.checkpoint), show),
        )

    def compare_latest(self) -> None:
        def listed(runs: list) -> None:
            self._workspace.logbook.summaries = runs
            if len(runs) < 2:
                self._workspace.document.refused.emit(
                    "There are not two runs to compare yet. Solve, edit, and solve again."
                )
            else:
                self.compare(runs[1].id, runs[0].id)

        self._workspace.logbook.ask(lambda log: log.summaries(), listed)
