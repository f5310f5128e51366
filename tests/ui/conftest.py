import threading
from datetime import datetime, timedelta

import pytest
from PySide6.QtCore import QCoreApplication, QEvent

from fmt_desktop._ui.jobs import live
from solver._compiling.loading import load_kernels
from tests.towns import two_routes
from tests.ui.dispatcher import Dispatcher


@pytest.fixture(scope="session", autouse=True)
def compiled_solver():
    load_kernels()
    load_kernels(shift=True)


@pytest.fixture
def open_window(qtbot, tmp_path):
    """Opens real windows, on a file, a scenario or the demo. Fails on a thread that outlives them."""
    before, dispatchers = set(threading.enumerate()), []

    def open_window(source=None, **options):
        dispatchers.append(Dispatcher(qtbot, tmp_path, source, **options))
        return dispatchers[-1]

    yield open_window
    for dispatcher in dispatchers:
        dispatcher.leave()
    QCoreApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    assert {thread.name for thread in set(threading.enumerate()) - before} == set()


@pytest.fixture
def me(open_window):
    return open_window(two_routes()[0], plan=two_routes()[1])


@pytest.fixture
def wall_clock(monkeypatch):
    """Stands still until it is moved on."""
    moments = [datetime(2026, 12, 21, 7).astimezone()]
    monkeypatch.setattr(live, "now", lambda: moments[-1])
    return lambda **span: moments.append(moments[-1] + timedelta(**span))
