"""Asking why, in each mode, and taking a remedy."""

from datetime import datetime

from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from fmt_desktop._scenario import edits
from fmt_desktop._scenario.model import Ref, Request
from fmt_desktop._scenario.shift import Break
from fmt_desktop._scenario.trains import parse_trains
from fmt_desktop._ui.dialogs.why import WhyDialog
from tests.towns import START_S, busy_hour, sketch, stop, vehicle, with_trains
from tests.ui.dispatcher import LEFT, cells


def answered(me):
    dialog = me.dialog(WhyDialog)
    me.settle()
    me.settle()
    return dialog


def take(me, dialog, text):
    QTest.mouseClick(dialog.buttons[text], LEFT)
    me.settle()


def test_a_remedy_and_its_plan_are_one_undo_step(open_window):
    fleet = [vehicle("V1", 1500), vehicle("V2", 2000)]
    me = open_window(sketch([stop("S1", 1000, name="<b>A&B</b>")], fleet, [Request(id="R1", stop="S1", party=9)]))
    me.solve()
    before = me.document.state
    me.context_menu(("stop", "S1"), "Why?")
    dialog = answered(me)
    assert dialog.heading.text() == "R1 at <b>A&B</b>: impossible"
    assert dialog.heading.textFormat() == Qt.TextFormat.PlainText
    assert cells(dialog.table, "Could it take them?") == ["Even empty: 1 seat short"] * 2
    take(me, dialog, "Split the party of 9 into 2 parties of at most 5")
    assert [request.party for request in me.scenario.requests] == [5, 4]
    assert me.document.current_outcome.report.totals.carried == 9
    me.undo()
    assert me.document.state is before


def test_keeping_the_train_is_offered_before_another_train_and_another_vehicle(open_window):
    scenario = sketch(
        [stop("S1", 3000)], [vehicle("V1", 0, available_s=START_S + 600)], [], one_trip=False, max_travel_min=10
    )
    scenario = scenario.changed(station=scenario.station.changed(trains=parse_trains("07:00, 07:30")))
    request = Request(id="R1", from_station=scenario.station.id, to_stop="S1", from_train="T1")
    me = open_window(scenario.changed(requests=[request]))
    me.solve()
    me.tab(me.window.parts.results, "Refused")
    me.press("Why?")
    buttons = answered(me).buttons
    assert [text.split()[0] for text in buttons] == ["Allow", "Offer", "Put", "Add"]
    assert [button.property("role") for button in buttons.values()] == ["primary", "", "", ""]


def test_the_refused_table_leads_to_many_trips(open_window):
    me = open_window(edits.update(with_trains(), {Ref("request", "R4"): {"to_train": "T1"}}))
    me.solve()
    me.tab(me.window.parts.results, "Refused")
    me.press("Why?")
    dialog = answered(me)
    assert dialog.heading.text() == "R4 at S3: left out" and "a train to catch" in dialog.summary.text()
    take(me, dialog, "Allow many trips")
    assert not me.scenario.rules.one_trip and me.document.current_outcome.report.totals.carried == 4


def test_a_generated_request_is_asked_about_by_a_double_click(open_window):
    scenario = busy_hour(8)
    me = open_window(scenario.changed(vehicles=scenario.vehicles[:1], rules=scenario.rules.changed(max_travel_min=12)))
    table = me.tab(me.window.parts.results, "Refused")
    me.press("Simulate")
    me.press("Run the day")
    me.settle()
    me.click_cell(table, 0, "Request")
    QTest.mouseDClick(table.viewport(), LEFT, pos=table.visualRect(table.currentIndex()).center())
    dialog, request = answered(me), cells(table, "Request")[0]
    assert dialog.heading.text().startswith(f"{request} at ") and "simulating the day again" in dialog.how.text()
    take(me, dialog, "Add a vehicle with 8 seats beside V1")
    assert me.document.mode == "simulate" and me.document.current_outcome.passengers[request].vehicle
    assert len(me.scenario.vehicles) == 2


def test_a_live_refusal_is_offered_the_nearest_time_that_can_be_promised(open_window, monkeypatch, tmp_path):
    morning = datetime(2030, 3, 4, 7).astimezone()
    monkeypatch.setattr("fmt_desktop._ui.jobs.live.now", lambda: morning)
    pause = Break(start_s=START_S, end_s=START_S + 1800)
    me = open_window(sketch([stop("S1", 1000)], [vehicle("V1", 1000, breaks=[pause])], [], max_travel_min=10))
    me.workspace.live.start()
    me.settle()
    (tmp_path / "calls.csv").write_text("id,stop\nA,S1\n")
    me.workspace.live.watch(tmp_path / "calls.csv")
    me.wait_until(lambda: "A" in me.document.outcome.passengers and me.document.outcome.passengers["A"].reason)
    me.click_cell(me.tab(me.window.parts.results, "Refused"), 0, "Request")
    me.key("Ctrl+E")
    dialog = me.dialog(WhyDialog)
    me.wait_until(lambda: dialog.buttons)
    assert cells(dialog.table, "Could it take them?") == ["Off duty until 07:30"]
    take(me, dialog, "Offer 07:30 instead")
    assert me.document.outcome.report.passengers[-1].pickup_s // 60 == START_S // 60 + 30
