"""Background work waits while the window shows a change, and never for good."""

from threading import Event

from PySide6.QtCore import QObject

from fmt_desktop._ui.jobs import right_of_way, workers


def test_work_begins_once_the_window_has_had_its_turns_unless_it_is_urgent(qtbot, monkeypatch):
    monkeypatch.setattr(workers, "_PATIENCE_S", 60)
    owner, begun, seen = QObject(), Event(), []
    patient, urgent = workers.Worker(owner, "patient"), workers.Worker(owner, "urgent")
    right_of_way.claim()
    patient.submit(lambda _: right_of_way.is_claimed(), seen.append)
    urgent.submit(lambda _: begun.set(), is_urgent=True)
    assert begun.wait(30)
    qtbot.waitUntil(lambda: seen == [False])
    for worker in (patient, urgent):
        worker.close()


def test_a_window_that_never_rests_does_not_starve_a_job(qtbot):
    owner, done = QObject(), Event()
    worker = workers.Worker(owner, "patient")
    right_of_way.claim()
    worker.submit(lambda job: ([job.checkpoint() for _ in range(1000)], done.set()))
    assert done.wait(30)
    assert right_of_way.is_claimed()
    worker.close()
