"""Reopening and comparing logged runs."""

from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QWidget

from fmt_desktop._planning.outcome import prepare_to_show
from fmt_desktop._planning.shift.outcome import ShiftOutcome
from fmt_desktop._ui.desk import Desk
from fmt_desktop._ui.dialogs.compare import CompareDialog, Comparison
from fmt_desktop._ui.dialogs.matrix_run import MatrixRunDialog
from fmt_desktop._ui.document import State
from fmt_desktop._ui.files import Files, Opening
from fmt_desktop._ui.shifts import Shifts
from fmt_desktop._ui.workers import Job, Worker

if TYPE_CHECKING:
    from fmt_desktop._history.log import Reopened


class Runs:
    def __init__(self, window: QWidget, desk: Desk, files: Files, shifts: Shifts) -> None:
        self._window, self._desk, self._files, self._shifts = window, desk, files, shifts
        self._worker = Worker(window, "compare")

    def reopen(self, run_id: int) -> None:
        self._desk.logbook.ask(lambda log: log.reopen(run_id), partial(self._show, run_id))

    def _show(self, run_id: int, reopened: "Reopened") -> None:
        run, scenario = reopened
        if scenario is None and run.is_shift:
            self._desk.logbook.ask(
                lambda log: ShiftOutcome(log.shift_instance(run_id), run),
                lambda shift: MatrixRunDialog(self._window, run_id, run, shift).show(),
            )
            return
        if scenario is None:
            MatrixRunDialog(self._window, run_id, run).show()
            return

        if run.is_shift:
            self._shifts.reopen(ShiftOutcome(scenario, run))
            return

        def read(job: Job) -> Opening:
            ground = prepare_to_show(scenario, job.checkpoint)
            return State(scenario, ground.outcome_of_run(run)), ground

        self._files.once_saved(partial(self._files.load, read))

    def compare(self, first: int, second: int) -> None:
        summaries = {run.id: run for run in self._desk.logbook.summaries}
        one, other = (f"run {run.id}, {run.name or run.scenario_name}" for run in (summaries[first], summaries[second]))

        def show(comparison: Comparison) -> None:
            CompareDialog(self._window, self._desk.theme, (one, other), comparison).show()

        self._desk.logbook.ask(
            lambda log: (log.reopen(first), log.reopen(second)),
            lambda both: self._worker.replace(lambda job: Comparison.of(both[0], both[1], job.checkpoint), show),
        )

    def compare_latest(self) -> None:
        def listed(runs: list) -> None:
            self._desk.logbook.summaries = runs
            if len(runs) < 2:
                self._desk.document.refused.emit("There are not two runs to compare yet. Solve, edit, and solve again.")
            else:
                self.compare(runs[1].id, runs[0].id)

        self._desk.logbook.ask(lambda log: log.summaries(), listed)
