"""Gets the solver ready while the window is already in use."""

import gc
from importlib import import_module
from threading import Event

from PySide6.QtCore import QObject, Signal

from fmt_desktop._ui.workers import Job, Worker
from solver._kernels import load_kernels


class _NotCompiled(Exception):
    pass


class Engine(QObject):
    changed = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.worker = Worker(self, "engine")
        self.is_compiling = False
        self._ready = Event()

    @property
    def is_ready(self) -> bool:
        return self._ready.is_set()

    def start(self) -> None:
        if not self.is_ready and not self.worker.is_busy:
            self.worker.submit(self._load)

    def wait(self, job: Job) -> None:
        """For other workers."""
        while not self._ready.wait(0.02):
            job.checkpoint()

    def _load(self, job: Job) -> None:
        def back_out() -> None:
            raise _NotCompiled

        # scipy's packages import each other in a circle, which two threads must not enter at different points.
        import_module("fmt_desktop._roads.router")
        try:
            try:
                load_kernels(back_out)
            except _NotCompiled:
                # In this process, compiling would hold Python's lock and make the window drag.
                job.tell(self._set_compiling, True)
                job.run_module("solver._kernels")
                load_kernels()
        finally:
            self._ready.set()
            job.tell(self._set_compiling, False)
        for module in (
            "fmt_desktop._history.log",
            "alembic.command",
        ):  # or the first plan's painting would wait on them
            job.checkpoint()
            import_module(module)
        gc.freeze()  # or each full collection walks through all that was imported

    def _set_compiling(self, is_compiling: bool) -> None:
        self.is_compiling = is_compiling
        self.changed.emit()
