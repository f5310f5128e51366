"""Lets the window show a change before background work goes on.

Each call into Qt hands Python's lock to any thread that wants it, so beside a busy worker painting takes twice as long.
"""

from threading import Event
from time import monotonic

from PySide6.QtCore import QCoreApplication, QTimer

_TURNS = 3  # of the event loop: to lay out, to paint, and for what was put off until then
_clear = Event()
_clear.set()
_claims = 0


def claim() -> None:
    """On the GUI thread, which has the right of way until it has painted."""
    global _claims
    if (application := QCoreApplication.instance()) is None:
        return
    _claims += 1
    _clear.clear()

    def count_down(own: int, turns: int) -> None:
        if own == _claims and turns:
            QTimer.singleShot(0, application, lambda: count_down(own, turns - 1))
        elif own == _claims:
            _clear.set()

    count_down(_claims, _TURNS)


def is_claimed() -> bool:
    return not _clear.is_set()


def release() -> None:
    """Before the GUI thread waits for a worker."""
    _clear.set()


def give_way(at_most_s: float) -> float:
    """In a worker. Returns how long it has waited."""
    if _clear.is_set() or at_most_s <= 0:
        return 0
    began_s = monotonic()
    _clear.wait(at_most_s)
    return monotonic() - began_s
