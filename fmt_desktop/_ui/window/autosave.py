"""Keeps a copy of unsaved work, and offers it back after a crash."""

import secrets
from collections.abc import Callable
from contextlib import suppress
from datetime import datetime
from functools import partial
from pathlib import Path

from PySide6.QtCore import QLockFile, QObject, Qt, QTimer, Signal
from PySide6.QtWidgets import QWidget

from fmt_desktop._errors import file_errors
from fmt_desktop._files import write_atomically
from fmt_desktop._paths import data_folder
from fmt_desktop._scenario import file
from fmt_desktop._ui import widgets
from fmt_desktop._ui.document import Document
from fmt_desktop._ui.jobs.workers import Job, Worker, lock_file
from fmt_desktop._ui.state import State
from fmt_desktop._ui.window.files import Files, read_scenario

DELAY_MS = 1_500


class _Copy:
    """A scenario file, a note of where it belongs, and a lock that lasts as long as its program does."""

    def __init__(self, path: Path) -> None:
        self.path, self._note = path, path.with_suffix(".path")
        self.lock: QLockFile = lock_file(path.with_suffix(".lock"))

    def write(self, state: State, home: Path | None, _: Job) -> None:
        with file_errors(self.path, "written"):
            self.path.parent.mkdir(parents=True, exist_ok=True)
        if not self.lock.isLocked():
            self.lock.tryLock(0)
        write_atomically(self._note, bytes(home.absolute()) if home else b"")
        state.save(self.path)

    def home(self) -> Path | None:
        with suppress(OSError, ValueError):
            if name := self._note.read_text(encoding="utf-8", errors="surrogateescape"):
                return Path(name)
        return None

    def remove(self, _: object = None) -> None:
        for path in (self.path, self._note):
            with suppress(OSError):
                path.unlink()
        self.lock.unlock()


class Autosave(QObject):
    trouble = Signal(str)
    """Empty once it works again."""

    def __init__(self, window: QWidget, document: Document, files: Files) -> None:
        super().__init__(window)
        self._window, self._document, self._files = window, document, files
        self._folder = data_folder() / "unsaved"
        self._own = _Copy(self._folder / f"{secrets.token_hex(6)}{file.SUFFIX}")
        self._offered: _Copy | None = None
        self._kept: State | None = None
        self._worker, self._finder = Worker(self, "autosave"), Worker(self, "recovery")
        self.timer = QTimer(self, singleShot=True, interval=DELAY_MS)
        self.timer.timeout.connect(self.keep_now)
        document.file_changed.connect(self._changed)
        document.opened.connect(self._look_for_orphans, Qt.ConnectionType.SingleShotConnection)

    def _changed(self) -> None:
        if not self._document.is_modified:
            self.keep_now()
        elif not self.timer.isActive():  # not put off, or steady work would never be kept
            self.timer.start()

    def keep_now(self) -> None:
        document = self._document
        state = document.state if document.is_modified else None
        self.timer.stop()
        if state is not self._kept:
            self._kept = state
            work = self._own.remove if state is None else partial(self._own.write, state, document.path)
            self._worker.replace(work, lambda _: self.trouble.emit(""), self.trouble.emit)

    def close(self) -> None:
        """The work has been saved, or knowingly given up."""
        self.timer.stop()
        self._worker.close()
        self._finder.close(finish=True)
        self._own.remove()
        if self._offered is not None:
            self._offered.lock.unlock()

    def _look_for_orphans(self) -> None:
        def newest_orphan(_: Job) -> tuple[_Copy, Path | None, datetime] | None:
            with suppress(OSError):
                for path in sorted(self._folder.glob(f"*{file.SUFFIX}"), key=lambda path: -path.stat().st_mtime):
                    if path != self._own.path and (copy := _Copy(path)).lock.tryLock(0):
                        return copy, copy.home(), datetime.fromtimestamp(path.stat().st_mtime)
            return None

        self._finder.submit(newest_orphan, lambda found: self._offer(*found) if found else None)

    def _offer(self, copy: _Copy, home: Path | None, when: datetime) -> None:
        def adopt() -> None:
            """The old copy is overwritten or removed like one's own, so the work is on disk throughout."""
            self._finder.submit(self._own.remove)
            self._own, self._offered, self._kept = copy, None, self._document.state

        def recover() -> None:
            load = partial(self._files.load, partial(read_scenario, copy.path), home, then=adopt, is_saved=False)
            self._files.once_saved(load)

        self._offered, name = copy, f"“{home.name}”" if home else "a scenario that has no file yet"
        question = (
            f"FMT Desktop did not close properly. Recover the unsaved work on {name}"
            f" from {when:%Y-%m-%d %H:%M}?\n\nCancel keeps it for the next start."
        )
        choices: dict[str, Callable[[], object]] = {
            "Recover": recover,
            "Discard": partial(self._finder.submit, copy.remove),
        }
        widgets.ask(self._window, "Unsaved work", question, choices)
