import json
from datetime import datetime, timedelta
from threading import Event

import pytest
from PySide6.QtCore import QEvent, QPoint, QRectF
from PySide6.QtGui import QHelpEvent
from PySide6.QtWidgets import QApplication, QToolTip

from fmt_desktop._drawing.shift_timeline import HEAD_PX, ShiftTimeline
from fmt_desktop._history.log import Log
from fmt_desktop._planning.shift.run import plan_shift
from fmt_desktop._scenario import matrix
from fmt_desktop._scenario.model import Ref, Request
from fmt_desktop._ui.dialogs.compare import CompareDialog
from fmt_desktop._ui.dialogs.fleet import FleetDialog
from fmt_desktop._ui.dialogs.matrix_run import MatrixRunDialog
from fmt_desktop._ui.dialogs.transit import TransitDialog
from fmt_desktop._ui.jobs import engine, live
from fmt_desktop._ui.jobs.workers import Job
from fmt_desktop._units import clock
from tests.instances import with_every_field
from tests.reports.test_exports import pdf_text
from tests.towns import START_S, busy_hour, riders, ring_with_spur, sketch, stop, two_routes, vehicle, with_trains
from tests.ui.dispatcher import cells


def shift_window(me):
    me.press("Shift")
    me.settle()
    return me.window.shifts.window


def run(me, window):
    me.press("Simulate", window)
    me.settle()
    return window.runner.shown.outcome


def click_marker(me, view, *ref):
    me.click(view.pixel_of(Ref(*ref)), on=view)
    me.settle()


def test_a_shift_is_set_up_run_replayed_reported_and_found_again(open_window, tmp_path):
    me = open_window(busy_hour())
    window = shift_window(me)
    me.type_in_cell(window.settings.rates.table, 0, "Requests per hour", "30")
    first = run(me, window)
    assert window.parts.summary.tiles.values["Carried"].text() == str(first.figures.carried) != "0"
    assert window.view.picture.waits_s.keys() == {"S1", "S2", "S3"}
    timeline = window.parts.results.timeline.viewport()
    me.click(QPoint(timeline.width() // 2, 50), on=timeline)
    assert START_S < window.player.time_s < first.span_s[1]
    assert window.player.clock.text() == clock(int(window.player.time_s), exact=True)
    for title in ("Charge", "Waiting"):
        assert me.tab(window.parts.results, title).painting is not None
    assert len(cells(me.tab(window.parts.results, "Passengers"), "Pickup")) == len(first.report.passengers)

    me.tab(window.settings, "Batteries")
    me.type(window.settings.numbers["reserve_km"], "24")
    assert window.parts.summary.heading.text() == "Shift out of date"
    assert run(me, window).figures.refused > first.figures.refused
    for name, wanted in (("report", "What the vehicles do"), ("sheets", "Pick up G")):
        me.window.parts.files.export_from(window, first, name)
        me.name_file(tmp_path / f"{name}.pdf")
        assert wanted in pdf_text((tmp_path / f"{name}.pdf").read_bytes())
    me.leave()

    me = open_window()
    me.menu("Plan", "Compare the last two")
    dialog = me.dialog(CompareDialog)
    assert "Mean wait" in cells(dialog.figures, "Figure")
    assert cells(me.tab(dialog.tabs, "What differed"), "Field") == ["Reserve"]
    me.press("Close", dialog)
    me.click_cell(me.tab(me.window.parts.results, "History").table, 1, "Run")
    me.press("Reopen")
    me.settle()
    assert me.window.shifts.window.runner.shown.outcome.figures == first.figures and me.scenario == first.scenario


def tip_on_timeline(window, time_s, y):
    viewport = window.parts.results.timeline.viewport()
    viewport.repaint()
    at = QPoint(round(ShiftTimeline(window.runner.shown.outcome, QRectF(viewport.rect())).x_of(time_s)), y)
    QApplication.sendEvent(viewport, QHelpEvent(QEvent.Type.ToolTip, at, viewport.mapToGlobal(at)))
    return QToolTip.text()


def test_a_booking_for_a_train_is_planned_from_the_banner_stopped_and_planned_again(open_window):
    requests = [
        Request(id="R1", stop="S1", to_train="T1", party=2),
        Request(id="R2", stop="S3", to_train="T1", party=9),
    ]
    me = open_window(with_trains("8:12 <b>S2").changed(requests=requests, shift=busy_hour().shift))
    me.workspace.settings.setValue("shift_seconds", 600)
    me.press("Plan the shift")
    window = me.window.shifts.window
    me.wait_until(lambda: window.parts.summary.standing.text().startswith("So far 9 passengers refused, at a cost of"))
    me.press("Stop", window)
    me.settle()
    first, tiles = window.runner.shown.outcome, window.parts.summary.tiles.values
    assert me.scenario.shift.demand == "table" and window.parts.summary.heading.text().startswith("Planned shift")
    assert window.parts.summary.standing.text().endswith("s, stopped early.")
    assert tiles["Trains met"].text() == "2 of 11"
    tip = tip_on_timeline(window, first.span_s[1], HEAD_PX - 5)
    assert "08:12 &lt;b&gt;S2 at Station: 2 of 11 passengers connected" in tip
    row = first.report.passengers[0]
    on_its_row = HEAD_PX + 10 + 20 * list(first.events).index(row.vehicle)
    assert f"{row.vehicle} drives to Station" in tip_on_timeline(window, row.pickup_s + 100, on_its_row)
    table = me.tab(window.parts.results, "Passengers")
    assert [cells(table, title)[0] for title in ("Destination", "Train")] == ["Station", "08:12 <b>S2"]
    assert cells(me.tab(window.parts.results, "Refused"), "Why refused")[0].startswith("A party of 9")

    me.tab(window.settings, "Dispatch")
    me.type(window.settings.numbers["km_price_s"], "0")
    me.type(window.seconds, "0.1")
    me.press("Plan the whole shift", window)
    me.settle()
    assert window.runner.shown.outcome.figures.cost == 2 * row.travel_s < first.figures.cost
    me.document.edit("remove the charger", lambda scenario: scenario.changed(chargers=()))
    assert window.parts.summary.heading.text() == "Shift out of date"
    assert [(run.method, run.start, run.stopped) for run in Log(me.workspace.logbook.path).summaries()] == [
        ("planned", "plan", False),
        ("planned", "fresh", True),
    ]


def test_the_shifts_solver_is_compiled_when_it_is_wanted_and_one_trip_does_not_wait(open_window, monkeypatch):
    """A compilation takes a minute, so one is stood in for that lasts until it is let go."""
    compiled, loads = Event(), []

    def load_kernels(on_compile=lambda: None, *, shift):
        loads.append(shift)
        if shift and not compiled.is_set():
            on_compile()

    monkeypatch.setattr(engine, "load_kernels", load_kernels)
    monkeypatch.setattr(Job, "run_module", lambda *_: compiled.wait(30))
    me = open_window(two_routes()[0])
    me.wait_until(lambda: me.workspace.planner.engine.is_ready)
    assert loads == [False]
    me.workspace.settings.setValue("shift_seconds", 0.1)
    me.menu("Shift", "Plan the whole shift")
    summary = me.window.shifts.window.parts.summary
    me.wait_until(lambda: summary.heading.text() == "Waiting for the solver…")
    assert me.window.notice.text().startswith("Compiling the shift's solver")
    me.press("Solve", me.window.parts.mode_bar)
    me.wait_until(lambda: me.document.outcome)
    compiled.set()
    me.settle()
    assert summary.tiles.values["Carried"].text() == "4" and not me.window.notice.text()


def test_the_logged_shift_of_an_instance_opens_as_tables(open_window, tmp_path):
    instance = matrix.from_bytes(json.dumps(with_every_field()).encode(), "day.json", shift=True)
    Log(tmp_path / "log.sqlite").record(plan_shift(instance, name="day", iterations=2).run, instance)
    me = open_window(two_routes()[0])
    me.click_cell(me.tab(me.window.parts.results, "History").table, 0, "Run")
    me.press("Reopen")
    tiles = me.dialog(MatrixRunDialog).tiles.values
    assert (tiles["Carried"].text(), tiles["Refused"].text()) == ("5", "0")


def test_a_shift_without_demand_says_what_to_do(open_window):
    me = open_window(sketch([], [vehicle("V1", 900)], []))
    me.press("Simulate", shift_window(me))
    assert me.answer("OK").startswith("The shift has no requests.")


def test_the_sweep_names_a_fleet(open_window):
    me = open_window(busy_hour())
    me.menu("Shift", "How many vehicles")
    dialog = me.dialog(FleetDialog)
    dialog.seats.setText("many")
    me.press("Run", dialog)
    assert dialog.verdict.text().startswith("Seats: should be whole numbers")
    dialog.seats.setText("8")
    dialog.most.setValue(3)
    dialog.draws.setValue(1)
    me.press("Run", dialog)
    me.settle()
    assert cells(dialog.table, "Vehicles") == ["1", "2", "3"]
    assert "8 seats: the smallest fleet tried that gets 95% within 20 min" in dialog.verdict.text()
    me.type(dialog.within, "1")
    assert dialog.verdict.text().startswith("No fleet tried gets 95% within 1 min")


def test_drawing_a_bus_line_gives_each_passenger_a_saving(me):
    me.menu("Shift", "Today's transit")
    dialog = me.dialog(TransitDialog)
    me.press("Draw a line", dialog)
    for ref in (("stop", "S1"), ("stop", "S2"), ("station", "main")):
        click_marker(me, dialog.view, *ref)
    me.type_in_cell(dialog.table, 0, "Every (min)", "45")
    assert [(line.stops, line.headway_min) for line in me.scenario.lines] == [(("S1", "S2"), 45)]
    me.press("Close", dialog)
    me.solve()
    assert all(text.startswith("+") for text in cells(me.window.parts.results.passengers, "Saved (min)"))
    assert "They save" in me.tab(me.window.parts.results, "Against the bus").words.text()


def test_an_expired_feed_offers_a_day_that_it_covers(open_window, shared, tmp_path):
    me = open_window(sketch([stop("S1", 1400)], [], riders(R1="S1"), ring_with_spur(tmp_path)))
    me.menu("Shift", "Today's transit")
    dialog = me.dialog(TransitDialog)
    me.press("Choose a GTFS feed…", dialog)
    me.name_file(shared / "gtfs" / "caltrain_2017.zip")
    assert dialog.message.text().startswith("Nothing in the feed runs on this map on 201")


@pytest.fixture
def wall_clock(monkeypatch):
    """Stands still until it is moved on."""
    moments = [datetime(2026, 12, 21, 7).astimezone()]
    monkeypatch.setattr(live, "now", lambda: moments[-1])
    return lambda **span: moments.append(moments[-1] + timedelta(**span))


def test_live_bookings_from_the_map_and_a_file_are_answered_and_outlast_a_restart(open_window, wall_clock, tmp_path):
    def answers(count):
        table = me.window.shifts.window.parts.results.passengers
        me.wait_until(lambda: len(table.source.rows) == count and all(row.answered_s for row in table.source.rows))
        return sorted(zip(*(cells(table, title) for title in ("Request", "Vehicle", "Promise")), strict=True))

    me = open_window(busy_hour())
    window = shift_window(me)
    me.press("Go live", window)
    me.settle()
    click_marker(me, window.view, "stop", "S1")
    me.choose("Book a passenger at S1")
    assert answers(1)[0][:2] == ("Map 1", "V1")
    assert window.parts.summary.answer.text() == f"Map 1 is promised a pickup at S1, {answers(1)[0][2]}."
    click_marker(me, window.view, "stop", "S2")
    me.choose("From Station to S2", "Book a wheelchair user")
    me.wait_until(
        lambda: window.parts.summary.answer.text().startswith("Map 2 is refused. It needs 1 wheelchair place")
    )

    (bookings := tmp_path / "bookings.csv").write_text("id,stop\nB1,S3\nB2,Nowhere\nB3,S")
    me.press("Watch a file…", window)
    me.name_file(bookings)
    me.wait_until(lambda: "row 3" in window.parts.summary.warnings.text())
    wall_clock(seconds=60)
    before = answers(3)
    me.leave()

    with bookings.open("a") as file:
        file.write("2\n")
    me = open_window()
    me.wait_until(
        lambda: me.window.shifts.window and len(me.window.shifts.window.parts.results.passengers.source.rows) == 4
    )
    other = open_window()
    assert other.window.shifts.window is None
    other.leave()
    wall_clock(seconds=60)
    assert [answer[::2] for answer in answers(4) if answer[0] != "B3"] == [answer[::2] for answer in before]
    me.press("End the live shift", me.window.shifts.window)
    me.answer("End it")
    me.wait_until(lambda: me.workspace.logbook.summaries)
    assert [(run.method, run.carried) for run in me.workspace.logbook.summaries] == [("live", 3)]


def test_a_time_typed_for_an_evening_shift_can_lie_after_midnight(open_window):
    me = open_window(two_routes(start_s=23 * 3600)[0])
    me.tab(me.window.parts.inputs, "Requests")
    me.type_in_cell(me.window.parts.inputs.tables["request"], 0, "Time", "0:10")
    assert cells(me.window.parts.inputs.tables["request"], "Time")[0] == "24:10"


def test_a_days_requests_are_pointed_to_the_shift(open_window):
    requests = [Request(id=f"R{hour}", stop="S1", time_s=hour * 3600) for hour in (7, 12)]
    me = open_window(sketch([stop("S1", 900)], [vehicle("V1", 1500)], requests))
    assert me.banner.startswith("These requests span 5.0 hours")
    me.workspace.settings.setValue("shift_seconds", 0.1)
    me.press("Plan the shift")
    me.settle()
    assert me.window.shifts.window.runner.shown.outcome.figures.carried == 2
