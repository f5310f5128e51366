"""Runs the live shift: follows the clock, takes bookings, and logs each before it counts."""

from collections.abc import Callable, Iterator, Sequence
from datetime import datetime
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QLockFile, QObject, QTimer, Signal

from fmt_desktop._errors import UserError, file_errors, listed
from fmt_desktop._planning.booking import Reply
from fmt_desktop._planning.going_live import starting_now, taken_text
from fmt_desktop._planning.ground import Ground
from fmt_desktop._planning.live import LiveShift
from fmt_desktop._planning.outcome import Outcome
from fmt_desktop._planning.shift.setup import set_up
from fmt_desktop._scenario import edits
from fmt_desktop._scenario.model import Request
from fmt_desktop._ui.document import Document
from fmt_desktop._ui.jobs.logbook import Logbook
from fmt_desktop._ui.jobs.planner import Planner
from fmt_desktop._ui.jobs.workers import Job, Worker

if TYPE_CHECKING:  # SQLAlchemy is slow to import
    from fmt_desktop._history.live import OpenShift
    from fmt_desktop._history.log import Log

_TICK_MS = 250

Shown = tuple[Ground, Outcome]
_Failed = Callable[[str], None]


def now() -> datetime:
    return datetime.now().astimezone()


class _Session:
    """Belongs to the worker's thread."""

    def __init__(self, log: "Log", logged: "OpenShift", past: int, job: Job) -> None:
        self.log, self.id, self.watched = log, logged.id, logged.watched_file
        self.taken_along, self.opening = logged.taken_along, taken_text(logged.taken_along, past)
        self.prefix = f"L{logged.id}-"
        """Of the ids that it gives. The log never gives a shift's number twice."""
        self.shift = LiveShift(logged.scenario, logged.started)
        self.shift.catch_up(now(), job.checkpoint)
        self.faults = ""
        self._read: tuple[Path, int, int, int] | None = None

    def book(self, requests: list[Request]) -> None:
        known = len(self.shift.scenario.requests) - self.taken_along
        self.shift.book(requests, partial(self.log.live.book, self.id, known))

    def read_watched_file(self) -> bool:
        """Returns whether it had new bookings. A fault is reported, and the file is tried again."""
        if self.watched is None:
            self.faults = ""
            return False
        try:
            with file_errors(self.watched, "read"):
                status = self.watched.stat()
            if self._read == (state := (self.watched, status.st_mtime_ns, status.st_size, now().hour)):
                return False
            requests, faults = self.shift.read_bookings(self.watched, now(), self.prefix)
            if requests:
                self.book(self.shift.stamped(requests, now()))
        except UserError as error:
            self.faults, self._read = str(error), None
            return False
        self.faults, self._read = listed(faults[::-1]).replace(str(self.watched), self.watched.name), state
        return bool(requests)


class Live(QObject):
    changed = Signal()
    ticked = Signal()

    def __init__(self, parent: QObject, document: Document, planner: Planner, logbook: Logbook) -> None:
        super().__init__(parent)
        self._document, self._planner, self._logbook = document, planner, logbook
        self.worker = Worker(self, "live")
        self._lock = logbook.live_lock()
        self.session: _Session | None = None
        self.is_starting = False
        self._timer = QTimer(self, interval=_TICK_MS)
        self._timer.timeout.connect(self._tick)
        document.opened.connect(lambda: None if self.session else document.set_live(None))

    @property
    def clock_s(self) -> int:
        assert self.session is not None
        return self.session.shift.clock(now())

    def fresh_ids(self) -> Iterator[str]:
        """Such as L3-1, which neither the table nor a watched file is given."""
        assert self.session is not None and self._document.live is not None
        return edits.fresh_ids(self._document.live.scenario, "request", self.session.prefix)

    def start(self, along: Sequence[Request] = ()) -> None:
        """Go on with the log's unfinished live shift, or else begin one with the document's fleet and `along`."""
        scenario = self._document.state.scenario

        def work(job: Job) -> tuple[_Session, Shown]:
            from fmt_desktop._history.log import Log

            log = Log(self._logbook.path)
            self._planner.engine.wait(job, shift=True)
            with file_errors(self._logbook.path, "used as the log"):
                self._logbook.path.parent.mkdir(parents=True, exist_ok=True)
            if not self._lock.isLocked() and not self._lock.tryLock(0):
                if self._lock.error() == QLockFile.LockError.LockFailedError:
                    raise UserError("Another copy of FMT Desktop runs a live shift with this log.")
                raise UserError(f"{self._logbook.path}: its folder is read-only or full, so bookings would be lost.")
            try:
                logged, past = log.live.unfinished(), 0
                if logged is None:
                    started = now().replace(microsecond=0)
                    fresh = set_up(starting_now(scenario, started, along), job.checkpoint, offline=True).scenario
                    logged, past = log.live.begin(fresh, started), len(along) - len(fresh.requests)
                session = _Session(log, logged, past, job)
                return session, session.shift.shown()
            except BaseException:
                self._lock.unlock()
                raise

        def fail(message: str) -> None:
            self._set_starting(False)
            self.worker.failed.emit(message)

        self._document.set_mode("live")
        self.worker.replace(work, lambda result: self._go(*result), fail)
        self._set_starting(True)

    def _set_starting(self, is_starting: bool) -> None:
        self.is_starting = is_starting
        self.changed.emit()

    def _go(self, session: _Session | None, shown: Shown) -> None:
        self.session = session
        if session is None:
            self.release()
            self._logbook.refresh()
        else:
            self._timer.start()
        self._show(shown)
        self._set_starting(False)

    def _show(self, shown: Shown) -> None:
        self._planner.adopt(shown[0])
        self._document.set_live(shown[1])

    def resume(self) -> None:
        """One that was left unfinished goes on, unless another copy of the program is running it."""

        def found(logged: object) -> None:
            if logged is not None and (lock := self._logbook.live_lock()).tryLock(0):
                lock.unlock()
                self.start()

        if self._logbook.path.exists():
            self._logbook.ask(lambda log: log.live.unfinished(), found)

    def close(self) -> None:
        self.worker.close(finish=self.session is not None)  # a booking must not be lost
        self.release()

    def release(self) -> None:
        """Leave it in the log, to be gone on with."""
        self._timer.stop()
        self._lock.unlock()

    def ask(
        self, requests: list[Request], done: Callable[[list[Reply]], None], failed: _Failed, *, early: bool = False
    ) -> Job | None:
        """What they would be promised. Nothing is booked. If `early`, a refusal comes before its other times too."""
        if (session := self.session) is None:
            return None

        def work(job: Job) -> list[Reply]:
            def refused(replies: list[Reply]) -> None:
                job.checkpoint()
                if early:
                    job.tell(done, replies)

            return session.shift.replies_to(requests, now(), refused)

        return self.worker.submit(work, done, failed)

    def book(self, requests: list[Request], done: Callable[[list[Request]], None], failed: _Failed) -> None:
        """With the windows that they were offered. `done` gets none of them, if any can no longer be kept."""
        booked: list[Request] = []

        def work(session: _Session) -> bool:
            stamped = session.shift.stamped(requests, now())
            if session.shift.would_accept(stamped):
                session.book(stamped)
                booked.extend(stamped)
            return bool(booked)

        self._do(work, lambda: done(booked), failed)

    def watch(self, path: Path | None) -> None:
        def work(session: _Session) -> bool:
            session.log.live.watch(session.id, path)
            session.watched = path
            return True

        self._do(work)

    def end(self) -> None:
        """What is booked is played out, and the whole becomes a run in the history."""
        if (session := self.session) is None:
            return

        def work(job: Job) -> Shown:
            # On a copy, so that the shift goes on unharmed if the log fails.
            ended = LiveShift(session.shift.scenario, session.shift.started)
            ended.finish(now(), job.checkpoint)
            shown = ended.shown()
            assert shown[1].run is not None
            session.log.record(shown[1].run, ended.scenario, ends_live=session.id)
            return shown

        self.worker.submit(work, partial(self._go, None))

    def _tick(self) -> None:
        if self._document.mode == "live":
            self._document.go_to(self.clock_s)
        self.ticked.emit()
        if not self.worker.is_busy:
            self._do(_Session.read_watched_file)

    def _do(
        self, change: Callable[[_Session], bool], then: Callable[[], None] = lambda: None, failed: _Failed | None = None
    ) -> None:
        if (session := self.session) is None:
            return

        def work(job: Job) -> Shown | None:
            is_changed = change(session)
            return session.shift.shown() if session.shift.catch_up(now(), job.checkpoint) or is_changed else None

        def done(shown: Shown | None) -> None:
            if shown and self.session is session:
                self._show(shown)
            then()

        self.worker.submit(work, done, failed)
