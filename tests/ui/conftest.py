import threading

import pytest
from PySide6.QtCore import QCoreApplication, QEvent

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
