"""Starts Qt and the window."""

import gc
import os
import signal
import sys
from pathlib import Path

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication

from fmt_desktop._errors import UserError
from fmt_desktop._ui.jobs import right_of_way
from fmt_desktop._ui.window.frame import Window


def run_window(file: Path | None, log: Path) -> int:
    if sys.platform == "linux" and not any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"))):
        raise UserError("There is no display to open the window on. For what works without one: fmt-desktop --help")
    application = start_application()
    window = Window(file, log)
    sys.excepthook = lambda _, error, __: window.show_fault(error)
    signal.signal(signal.SIGINT, lambda *_: QTimer.singleShot(0, window.close))
    window.show()
    return application.exec()


def start_application() -> QApplication:
    application = QApplication.instance() or QApplication(["fmt-desktop"])
    assert isinstance(application, QApplication)
    application.setApplicationName("FMT Desktop")
    # Each call from Qt into Python may have to wait this long for a worker to hand over Python's lock.
    sys.setswitchinterval(0.0002)
    # Left to itself, the collector runs in whichever thread allocates, and would destroy widgets there.
    gc.disable()
    collector = QTimer(application, interval=500)
    collector.timeout.connect(_collect_garbage)
    collector.start()
    return application


def _collect_garbage() -> None:
    young, middle, old = gc.get_count()
    if young > 700 and not right_of_way.is_claimed():
        gc.collect(2 if old > 10 else 1 if middle > 10 else 0)
