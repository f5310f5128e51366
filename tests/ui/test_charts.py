"""Charts: values on hover, zoom, and clicks that select."""

import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from fmt_desktop._scenario import edits
from fmt_desktop._scenario.model import Ref
from fmt_desktop._scenario.shift import Line
from tests.towns import START_S, two_routes
from tests.ui.dispatcher import NO_KEY


def chart(me, name):
    pages = me.tab(me.window.parts.results, "Charts")
    item = pages.names.item(list(pages.views).index(name))
    me.click(pages.names.visualItemRect(item).center(), on=pages.names.viewport())
    me.settle()
    return pages.views[name].plot


def tip_at(plot, x, y):
    for step in (1, 0):
        QTest.mouseMove(plot.viewport(), plot.pixel_at(x, y) + QPoint(step, 0))
    return plot.tip.text().splitlines()


def click(me, plot, x, y):
    me.click(plot.pixel_at(x, y), on=plot.viewport())
    me.settle()


def test_a_bar_tells_its_values_as_plain_text_and_shares_the_selection(open_window):
    scenario, routes = two_routes()
    me = open_window(edits.update(scenario, {Ref("stop", "S3"): {"name": "<b>A&B</b>"}}), plan=routes)
    assert me.window.parts.results.charts.views["Wait and ride"].plot is None  # not before it is shown
    plot = chart(me, "Wait and ride")
    assert tip_at(plot, 4, 1) == [
        *("R4: <b>A&B</b> → the station", "Picked up at 07:01 by V2", "Waits 1.7 min, rides 3.5 min")
    ]
    assert plot.tip.textFormat() == Qt.TextFormat.PlainText
    click(me, plot, 4, 1)
    assert me.document.selection == {Ref("request", "R4")}
    me.click(("vehicle", "V1"))
    me.settle()
    assert {ref.id for mark in plot.marked for ref in mark.refs} == {"R1", "R2", "R3"}


def test_a_time_chart_selects_a_vehicle_goes_to_a_time_and_zooms(me):
    plot = chart(me, "Charge")
    assert tip_at(plot, START_S + 200, 10) == ["07:03", "V1: 28 km", "V2: 28 km", "V3: 30 km"]
    click(me, plot, START_S + 380, 30)
    assert me.document.selection == {Ref("vehicle", "V3")}
    click(me, plot, START_S + 200, 10)
    assert me.document.time_s == pytest.approx(START_S + 200, abs=2) == plot.now.value() and plot.now.isVisible()
    at = QPointF(plot.pixel_at(START_S + 200, 10))
    wheel = QWheelEvent(
        at, plot.mapToGlobal(at), QPoint(), QPoint(0, 240), Qt.MouseButton.NoButton, NO_KEY, Qt.ScrollPhase(0), False
    )
    QApplication.sendEvent(plot.viewport(), wheel)
    assert plot.is_zoomed
    me.press("Show all", plot)
    assert tuple(plot.box.viewRange()[0]) == me.document.outcome.span_s and not plot.show_all_button.isVisible()


def test_a_line_stands_for_those_whom_it_counts(me):
    plot = chart(me, "Waiting")
    assert tip_at(plot, START_S + 150, 2) == ["07:02", "Aboard: 3", "Waiting: 1"]
    click(me, plot, START_S + 150, 1)
    assert me.document.selection == {Ref("request", "R3")}


def test_a_dot_stands_for_a_trips_riders(open_window):
    scenario, routes = two_routes()
    me = open_window(scenario.changed(lines=[Line(id="L1", stops=["S1", "S2"])]), plan=routes)
    plot = me.tab(me.window.parts.results, "Against the bus").seat_use.plot
    (dot,) = (point for series in plot.chart.series[1:] for point in series.points if point[0] == 100 * 3 / 8)
    assert tip_at(plot, *dot)[:2] == ["V1, arriving at 07:06", "3 passengers, in 38% of its seats"]
    click(me, plot, *dot)
    assert {ref.id for ref in me.document.selection} == {"R1", "R2", "R3"}


def test_the_search_for_a_shift_is_charted_by_its_cost(open_window):
    me = open_window(two_routes(one_trip=False)[0])
    me.tab(me.window.parts.results, "Charts")
    me.solve()
    me.settle()
    drawn = me.window.parts.summary.chart.plot.chart
    assert "travel and driving" in drawn.y_title
    assert drawn.series[0].points[-1, 1] == pytest.approx(me.document.outcome.report.cost / 60)
