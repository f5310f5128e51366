"""A real window, and ways to time it."""

import os
from contextlib import contextmanager
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from time import perf_counter

from PySide6.QtCore import QEventLoop, Qt, QTimer

from fmt_desktop._scenario import file
from fmt_desktop._ui.application import start_application
from fmt_desktop._ui.jobs.workers import Worker
from fmt_desktop._ui.window.frame import Window


def run_until(condition):
    """The real event loop. Returns the longest time for which it stood still, in milliseconds."""
    loop, timer, beats = QEventLoop(), QTimer(interval=1, timerType=Qt.TimerType.PreciseTimer), [perf_counter()]
    longest, deadline = 0, perf_counter() + 60

    def beat():
        nonlocal longest
        longest = max(longest, perf_counter() - beats.pop())
        if condition() or perf_counter() > deadline:
            loop.quit()
        beats.append(perf_counter())

    timer.timeout.connect(beat)
    timer.start()
    loop.exec()
    timer.stop()
    assert perf_counter() <= deadline, "the window never got there"
    return 1000 * longest


def settle(window):
    workers = window.findChildren(Worker)
    return run_until(lambda: not any(worker.is_busy for worker in workers))


def stall_of(window, action):
    """The longest stall from an action until all that it set going is done."""
    began = []
    QTimer.singleShot(0, lambda: (action(), began.append(True)))
    return max(run_until(lambda: began), settle(window))


@contextmanager
def opened(source):
    """At 1920×1080, on a path or a scenario, with a home of its own."""
    if not any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY"))) and os.name == "posix":
        os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    with TemporaryDirectory() as home:
        os.environ["FMT_DESKTOP_HOME"] = home
        if not isinstance(source, Path):
            file.save(Path(home, "scenario.fmt"), source)
            source = Path(home, "scenario.fmt")
        start_application()
        window = Window(source, Path(home, "log.sqlite"))
        window.showNormal()
        window.resize(1920, 1040)
        run_until(lambda: window.workspace.planner.engine.is_ready)
        settle(window)
        try:
            yield window
        finally:
            window.close_without_asking()
            window.deleteLater()


def spread(milliseconds):
    return f"median {median(milliseconds):.1f} ms, worst {max(milliseconds):.1f} ms of {len(milliseconds)}"
