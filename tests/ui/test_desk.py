from PySide6.QtCore import QPoint

from fmt_desktop._scenario.model import Ref
from tests.ui.dispatcher import cells


def test_from_the_demo_to_a_run_in_the_history_after_a_restart(open_window):
    me = open_window()
    assert me.scenario.station.name == "Nendeln" and me.scenario.road_map is not None and me.routes
    before = me.scenario

    on_a_road = me.at(("vehicle", "V1")) + QPoint(0, 1)
    me.tool("Add vehicles")
    me.click(("stop", "S2"))
    me.tool("Add stops")
    me.click(on_a_road)
    stop = me.scenario.stops[-1]
    me.tool("Add requests")
    for _ in range(3):
        me.click(("stop", stop.id))
    me.click(me.at(("station", "")) + QPoint(150, 120))  # up the mountain, far from any road
    added = me.scenario.requests[len(before.requests) :]
    assert [request.stop for request in added] == [stop.id] * 3 + [None]
    assert len(me.scenario.vehicles) == len(before.vehicles) + 1
    assert "out of date" in me.banner

    previews = []
    me.desk.planner.progressed.connect(lambda: previews.append(me.desk.planner.solving))
    me.solve()
    assert any(solving and solving.samples for solving in previews)
    assert me.banner == "" and me.window.summary.tiles.values["Carried"].text() == str(len(before.requests) + 3)

    results = me.window.results
    totals = dict(zip(cells(results.passengers, "Request"), cells(results.passengers, "Total (min)"), strict=True))
    assert all(float(totals[request.id]) > 0 for request in me.scenario.requests[:-1])
    violations = me.tab(results, "Violations")
    assert cells(violations, "Kind") == ["Unreachable"]
    assert "from the nearest road" in cells(violations, "What is wrong")[0]
    me.click_cell(violations, 0, "Who")
    assert me.document.selection == {Ref("request", added[-1].id)}
    scenario, report = me.scenario, me.document.outcome.report
    me.leave()

    me = open_window()
    history = me.tab(me.window.results, "History").table
    assert cells(history, "Carried") == [str(report.figures.carried)]
    me.click_cell(history, 0, "Scenario")
    me.press("Reopen")
    me.settle()
    assert (me.scenario, me.document.outcome.report) == (scenario, report)
