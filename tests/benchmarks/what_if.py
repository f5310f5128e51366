"""Drag feedback, and the time from an edit to the new plan on screen, for one trip and for a shift."""

from argparse import ArgumentParser
from functools import partial
from random import Random
from time import perf_counter

from PySide6.QtCore import QPoint, QPointF, Qt, QTimer
from PySide6.QtTest import QTest

from fmt_desktop._paths import RUSH_HOUR, WHOLE_DAY, resource
from fmt_desktop._scenario import file
from fmt_desktop._ui.map.assign import AssignTool
from fmt_desktop._ui.map.select import SelectTool
from tests.benchmarks.booking import callers
from tests.benchmarks.desk import opened, run_until, settle, spread, stall_of
from tests.benchmarks.tables import header, row

LEFT = Qt.MouseButton.LeftButton


def feedback(window, widget, starts, random):
    """Milliseconds for each press; and from a move to its painted frame, for the first of a drag and the later ones."""
    presses, firsts, laters = [], [], []
    for start in starts:
        began = perf_counter()
        QTest.mousePress(widget, LEFT, pos=start)
        presses.append(1000 * (perf_counter() - began))
        for step in range(30):
            to = QPoint(random.randrange(widget.width()), random.randrange(widget.height()))
            began = perf_counter()
            QTest.mouseMove(widget, to)
            widget.repaint()
            (laters if step else firsts).append(1000 * (perf_counter() - began))
        QTest.keyClick(widget, Qt.Key.Key_Escape)
        QTest.mouseRelease(widget, LEFT, pos=to)
        settle(window)
    return presses, firsts, laters


def live_answer(window, stop, random):
    view, document = window.parts.map.view, window.workspace.document
    start, before = view.pixel_of(stop).toPoint(), document.outcome
    end = start + QPoint(random.choice([-12, 12]), random.choice([-9, 9]))
    QTest.mousePress(view, LEFT, pos=start)
    QTest.mouseMove(view, end)
    settle(window)
    began = perf_counter()
    QTest.mouseRelease(view, LEFT, pos=end)
    run_until(lambda: document.outcome is not before and view.is_settled)
    view.repaint()
    taken = 1000 * (perf_counter() - began)
    settle(window)
    return taken


def report_drags(name, window, widget, starts, random):
    presses, firsts, laters = feedback(window, widget, starts, random)
    for what, milliseconds in (("the press", presses), ("the first move", firsts), ("each further move", laters)):
        row(f"{name}: {what}", spread(milliseconds))


def trips_in_view(editor, count, random):
    layout = editor.layout_now
    bars = (layout.bar(v, trip.start_s, trip.end_s) for v in layout.vehicles_in_view for trip in layout.trips(v))
    points = [QPoint(round(bar.center().x()), round(bar.top()) + 3) for bar in bars if layout.rows.contains(bar)]
    return random.sample(points, min(count, len(points)))


def drop(window, start, random):
    """Milliseconds until the mended plan is painted, and the longest stall."""
    editor, document = window.parts.results.timeline.editor, window.workspace.document
    layout, before = editor.layout_now, document.outcome
    others = [v for v in layout.vehicles_in_view[:-1] if v != layout.vehicle_at(QPointF(start))]
    end = QPoint(start.x(), round(layout.row(random.choice(others)).center().y()))
    QTest.mousePress(editor.viewport(), LEFT, pos=start)
    QTest.mouseMove(editor.viewport(), end)
    began = perf_counter()
    QTimer.singleShot(0, lambda: QTest.mouseRelease(editor.viewport(), LEFT, pos=end))
    stall = run_until(lambda: document.outcome is not before)
    editor.viewport().repaint()
    taken, stall = 1000 * (perf_counter() - began), max(stall, settle(window))
    document.undo()
    settle(window)
    return taken, stall


def on_the_timeline(name, window, count, random):
    editor, document = window.parts.results.timeline.editor, window.workspace.document
    settle(window)
    report_drags(f"{name}, timeline", window, editor.viewport(), trips_in_view(editor, count, random), random)
    taken, stalls = zip(*(drop(window, start, random) for start in trips_in_view(editor, count, random)), strict=True)
    row(f"{name}: from dropping a trip to the new plan on screen", spread(taken))
    row(f"{name}: the longest stall in that", spread(stalls))
    zooms = [stall_of(window, partial(editor.box.scaleBy, x=factor)) for factor in [0.6] * 6 + [1 / 0.6] * 6]
    row(f"{name}: zooming the timeline", spread(zooms))
    offers = []
    for request in random.sample(sorted(document.outcome.passengers), count):
        began = perf_counter()
        window.workspace.hand_edits.lift([request]).price_for(60)
        offers.append(1000 * (perf_counter() - began))
    row(f"{name}: the offers of all vehicles for a request", spread(offers))


def one_trip(count, random):
    with opened(resource(RUSH_HOUR)) as window:
        view = window.parts.map.view
        stops = random.sample(sorted(window.workspace.document.layout.waiting), count)
        window.parts.map.tools[AssignTool].trigger()
        report_drags("One trip, map", window, view, [view.pixel_of(stop).toPoint() for stop in stops], random)
        on_the_timeline("One trip", window, count, random)
        window.workspace.document.select(())
        window.parts.map.tools[SelectTool].trigger()
        window.parts.mode_bar.follow.trigger()
        view.fit()
        settle(window)
        answers = [live_answer(window, stop, random) for stop in stops]
        row("One trip: from dropping a stop to the new plan on screen", spread(answers))


def a_shift(vehicles, requests, count, random):
    demo = file.load(resource(WHOLE_DAY)).scenario
    fleet = [demo.vehicles[n % len(demo.vehicles)].changed(id=f"V{n + 1}") for n in range(vehicles)]
    chargers = [charger.changed(plugs=-(-charger.plugs * vehicles // 3)) for charger in demo.chargers]
    with opened(demo.changed(vehicles=fleet, chargers=chargers, requests=callers(demo, requests, 1, "R"))) as window:
        window.workspace.planner.solve()
        settle(window)
        on_the_timeline(f"A day of {requests:,} requests on {vehicles} vehicles", window, count, random)


def main():
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("--drags", type=int, default=20, help="of each kind (default: %(default)s)")
    count, random = parser.parse_args().drags, Random(1)
    header("What", "Measured")
    one_trip(count, random)
    a_shift(5, 300, count, random)
    a_shift(70, 3000, count, random)
