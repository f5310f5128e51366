"""Gets the solver ready while the window is already in use."""

import gc
from functools import partial
from importlib import import_module
from threading import Event

from PySide6.QtCore import QObject, Signal

from fmt_desktop._ui.jobs.workers import Job, Worker
from solver._compiling import load_kernels


class _NotCompiled(Exception):
    pass


class Engine(QObject):
    """The shift's kernels are loaded after those for one trip, and only once a shift is wanted."""

    changed = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.worker = Worker(self, "engine")
        self.is_compiling = self.is_compiling_shift = False
        self._ready = {False: Event(), True: Event()}  # by whether it is for a shift
        self._wanted, self._begun = {False}, set[bool]()

    @property
    def is_ready(self) -> bool:
        return self._ready[False].is_set()

    @property
    def notice(self) -> str:
        if not self.is_compiling and not self.is_compiling_shift:
            return ""
        what = "the solver" if self.is_compiling else "the shift's solver"
        return f"Compiling {what}, this once. You can go on working."

    def want_shifts(self) -> None:
        """Their kernels are loaded now, or once it starts."""
        self._wanted.add(True)
        if self._begun:
            self.start()

    def start(self, *, shift: bool = False) -> None:
        for part in sorted({*self._wanted, shift} - self._begun):
            self._begun.add(part)
            self.worker.submit(partial(self._load, shift=part))

    def wait(self, job: Job, *, shift: bool = False) -> None:
        """For other workers."""
        if shift:
            job.tell(partial(self.start, shift=True))
        while not self._ready[shift].wait(0.02):
            job.checkpoint()

    def _load(self, job: Job, *, shift: bool) -> None:
        def back_out() -> None:
            raise _NotCompiled

        try:
            # scipy's packages import each other in a circle, which two threads must not enter at different points.
            import_module("fmt_desktop._roads.routing.router")
            try:
                load_kernels(back_out, shift=shift)
            except _NotCompiled:
                # In this process, compiling would hold Python's lock and make the window drag.
                job.tell(self._set_compiling, not shift, shift)
                job.run_module("solver._compiling", *["shift"] * shift)
                load_kernels(shift=shift)
        finally:
            self._ready[shift].set()
            job.tell(self._set_compiling, False, False)
        for module in ("fmt_desktop._history.log", "alembic.command"):  # or the first plan's painting would wait
            job.checkpoint()
            import_module(module)
        if not shift:  # later, it would keep the user's scenarios for ever
            gc.freeze()  # or each full collection walks through all that was imported

    def _set_compiling(self, one_trip: bool, shift: bool) -> None:
        self.is_compiling, self.is_compiling_shift = one_trip, shift
        self.changed.emit()
