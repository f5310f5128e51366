"""Work off the GUI thread, with its answers delivered on it."""

import subprocess
import sys
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from threading import Event
from typing import Any, TypeVar

from PySide6.QtCore import QCoreApplication, QEvent, QLockFile, QObject, Qt, Signal, Slot

from fmt_desktop._errors import UserError, note_crash
from fmt_desktop._ui.jobs import right_of_way

Result = TypeVar("Result")
_PATIENCE_S = 0.4  # of a job in all, so that a window that never rests cannot starve it


def lock_file(path: Path | str) -> QLockFile:
    """A lock between copies of the program that only its owner's death frees."""
    lock = QLockFile(str(path))
    lock.setStaleLockTime(0)
    return lock


class Cancelled(Exception):
    pass


class Job:
    """Once a job is cancelled, none of its answers is delivered."""

    def __init__(self, deliver: Callable[["Job", Callable[[], object]], None], *, is_urgent: bool = False) -> None:
        """An urgent one does not give way to the window."""
        self._deliver = deliver
        self._cancelled = Event()
        self._patience_s = 0 if is_urgent else _PATIENCE_S

    def cancel(self) -> None:
        self._cancelled.set()

    def is_cancelled(self) -> bool:
        return self._cancelled.is_set()

    def checkpoint(self) -> None:
        """Waits here while the window is showing a change."""
        if not self._cancelled.is_set():
            self._patience_s -= right_of_way.give_way(self._patience_s)
        if self._cancelled.is_set():
            raise Cancelled

    def tell(self, receiver: Callable[..., object], *arguments: Any) -> None:
        """Have `receiver` called on the GUI thread."""
        self._deliver(self, partial(receiver, *arguments))

    def run_module(self, module: str, *arguments: str) -> subprocess.CompletedProcess[bytes]:
        """For work that would hold Python's lock for long, or that cannot be interrupted but by a kill."""
        # -P keeps the working folder, which may hold anything, off the import path.
        command = [sys.executable, "-P", "-c", _RUN_MODULE, str(Path(__file__).parents[3]), module, *arguments]
        pipe, no_console = subprocess.PIPE, getattr(subprocess, "CREATE_NO_WINDOW", 0)
        with subprocess.Popen(command, stdout=pipe, stderr=pipe, creationflags=no_console) as child:
            while not self.is_cancelled():
                try:
                    output, errors = child.communicate(timeout=0.05)
                    return subprocess.CompletedProcess(command, child.returncode, output, errors)
                except subprocess.TimeoutExpired:
                    pass
            child.kill()
        raise Cancelled


_RUN_MODULE = "import runpy, sys; sys.path.append(sys.argv.pop(1)); runpy.run_module(sys.argv.pop(1), None, '__main__')"


class Worker(QObject):
    """One thread that does its jobs in turn."""

    failed = Signal(str)
    _answered = Signal(object, object)

    def __init__(self, parent: QObject, name: str) -> None:
        super().__init__(parent)
        self._pool = ThreadPoolExecutor(1, name)
        self._jobs: list[Job] = []
        self._closed = False
        self._answered.connect(self._deliver, Qt.ConnectionType.QueuedConnection)

    @property
    def is_busy(self) -> bool:
        return bool(self._jobs)

    def submit(
        self,
        work: Callable[[Job], Result],
        done: Callable[[Result], object] = lambda _: None,
        failed: Callable[[str], object] | None = None,
        *,
        is_urgent: bool = False,
    ) -> Job:
        job = Job(self._answered.emit, is_urgent=is_urgent)
        if not self._closed:
            self._jobs.append(job)
            self._pool.submit(self._run, job, work, done, failed or self.failed.emit)
        return job

    def replace(
        self,
        work: Callable[[Job], Result],
        done: Callable[[Result], object] = lambda _: None,
        failed: Callable[[str], object] | None = None,
    ) -> Job:
        """Submit a job that makes all earlier ones pointless."""
        self.cancel()
        return self.submit(work, done, failed)

    def cancel(self) -> None:
        for job in self._jobs:
            job.cancel()

    def close(self, *, finish: bool = False) -> None:
        """Wait for the thread. Its jobs are cancelled first, unless they must `finish`."""
        self._closed = True
        if not finish:
            self.cancel()
        right_of_way.release()
        self._pool.shutdown()
        QCoreApplication.sendPostedEvents(self, QEvent.Type.MetaCall)
        self.cancel()

    def _run(self, job: Job, work: Callable[[Job], Any], done: Callable[..., Any], failed: Callable[..., Any]) -> None:
        answer: Callable[[], Any] | None = None
        try:
            job.checkpoint()
            answer = partial(done, work(job))
        except Cancelled:
            pass
        except UserError as error:
            answer = partial(failed, str(error))
        except Exception as error:
            answer = partial(failed, note_crash(error))
        self._answered.emit(None, partial(self._end, job, answer))

    def _end(self, job: Job, answer: Callable[[], None] | None) -> None:
        self._jobs.remove(job)
        if answer is not None and not job.is_cancelled():
            answer()

    @Slot(object, object)
    def _deliver(self, job: Job | None, answer: Callable[[], None]) -> None:
        if job is None or not job.is_cancelled():
            answer()
