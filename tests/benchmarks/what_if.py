"""Drag feedback, and the time from moving a stop to a new plan on screen, on the rush-hour demo."""

from random import Random
from time import perf_counter

from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

from fmt_desktop._paths import RUSH_HOUR, resource
from fmt_desktop._ui.map.assign import AssignTool
from fmt_desktop._ui.map.select import SelectTool
from tests.benchmarks.desk import opened, run_until, settle, spread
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


def main():
    random = Random(1)
    header("What", "Measured")
    with opened(resource(RUSH_HOUR)) as window:
        view, timeline = window.parts.map.view, window.parts.results.timeline
        stops = random.sample(sorted(window.workspace.document.layout.waiting), 20)
        window.parts.map.tools[AssignTool].trigger()
        presses, firsts, laters = feedback(window, view, [view.pixel_of(stop).toPoint() for stop in stops], random)
        row("Map: pressing on a stop, which prices 45 vehicles", spread(presses))
        row("Map: the first move of the drag", spread(firsts))
        row("Map: each further move", spread(laters))
        window.parts.results.setCurrentWidget(timeline)
        settle(window)
        routes = list(window.workspace.document.outcome.report.routes.values())[:6]
        chips = [timeline.chip_of(route[0]).center().toPoint() for route in routes]
        _, firsts, laters = feedback(window, timeline.viewport(), chips, random)
        row("Timeline: the first move, which prices 45 vehicles", spread(firsts))
        row("Timeline: each further move", spread(laters))
        window.parts.results.setCurrentIndex(0)
        window.parts.map.tools[SelectTool].trigger()
        window.parts.mode_bar.live.trigger()
        row("From dropping a stop to the new plan on screen", spread([live_answer(window, s, random) for s in stops]))
