import json
from threading import Event

from fmt_desktop._history.log import Log
from fmt_desktop._planning.shift.run import plan_shift
from fmt_desktop._scenario import matrix
from fmt_desktop._scenario.model import Ref, Request
from fmt_desktop._ui.dialogs.compare import CompareDialog
from fmt_desktop._ui.dialogs.fleet import FleetDialog
from fmt_desktop._ui.dialogs.matrix_run import MatrixRunDialog
from fmt_desktop._ui.dialogs.transit import TransitDialog
from fmt_desktop._ui.jobs import engine
from fmt_desktop._ui.jobs.workers import Job
from tests.instances import with_every_field
from tests.towns import busy_hour, riders, ring_with_spur, sketch, stop, two_routes, vehicle, with_trains
from tests.ui.dispatcher import cells


def simulate(me):
    me.press("Simulate")
    me.press("Run the day")
    me.settle()
    return me.document.outcome


def click_marker(me, view, *ref):
    me.click(view.pixel_of(Ref(*ref)), on=view)
    me.settle()


def test_a_shift_is_set_up_simulated_and_found_again(open_window):
    me = open_window(busy_hour(), plan=two_routes()[1])
    plan, parts = me.document.outcome, me.window.parts
    rules = me.tab(parts.inputs, "Rules")
    me.tab(rules, "Demand")
    me.type_in_cell(rules.rates.table, 0, "Requests per hour", "30")
    first = simulate(me)
    assert parts.summary.tiles.values["Carried"].text() == str(first.figures.carried) != "0"
    assert "invented requests" in parts.summary.standing.text()
    table = me.tab(parts.results, "Passengers")
    assert len(cells(table, "Promise")) == len(first.report.passengers) > 4
    me.click_cell(table, 5, "Request")
    assert me.document.selected_rows == [first.report.passengers[5]]

    me.tab(rules, "Batteries")
    me.type(rules.numbers["reserve_km"], "24")
    assert parts.summary.heading.text() == "Simulation out of date"
    me.solve("F5")
    assert me.document.outcome.figures.carried < first.figures.carried
    me.key("Ctrl+1")
    assert me.document.current_outcome is plan and len(cells(table, "Request")) == 4
    me.leave()

    me = open_window()
    me.menu("Plan", "Compare the last two")
    dialog = me.dialog(CompareDialog)
    assert cells(me.tab(dialog.tabs, "What differed"), "Field") == ["Reserve"]
    me.press("Close", dialog)
    me.click_cell(me.tab(me.window.parts.results, "History").table, 1, "Run")
    me.press("Reopen")
    me.settle()
    assert (me.document.mode, me.document.outcome.figures, me.scenario) == ("simulate", first.figures, first.scenario)


def test_a_booking_for_a_train_is_planned_from_the_banner_stopped_mended_and_saved(open_window):
    requests = [
        Request(id="R1", stop="S1", to_train="T1", party=2),
        Request(id="R2", stop="S3", to_train="T1", party=9),
    ]
    me = open_window(with_trains("8:12 <b>S2").changed(requests=requests, shift=busy_hour().shift))
    parts = me.window.parts
    me.type(parts.mode_bar.seconds, "600")
    me.press("Allow many trips")
    me.wait_until(lambda: me.workspace.planner.solving.preview)
    me.press("Stop")
    me.settle()
    first = me.document.outcome
    assert not parts.summary.one_trip.isChecked() and parts.summary.heading.text() == "Plan, stopped early"
    assert parts.summary.tiles.values["Trains met"].text() == "2 of 11"
    table = me.tab(parts.results, "Passengers")
    assert [cells(table, title)[0] for title in ("Destination", "Train")] == ["Station", "08:12 <b>S2"]
    assert cells(me.tab(parts.results, "Refused (9)"), "Why refused")[0].startswith("A party of 9")

    rules = me.tab(parts.inputs, "Rules")
    me.tab(rules, "Dispatch")
    me.type(rules.numbers["period_s"], "30")
    assert not me.document.is_out_of_date
    me.type(rules.numbers["km_price_s"], "0")
    me.type(parts.mode_bar.seconds, "0.1")
    me.press("Mend the plan")
    me.settle()
    mended = me.document.outcome.report
    assert mended.cost == 2 * first.report.passengers[0].travel_s < first.report.cost
    assert [(run.method, run.start, run.stopped) for run in Log(me.workspace.logbook.path).summaries()] == [
        ("planned", "plan", False),
        ("planned", "fresh", True),
    ]
    me.key("Ctrl+S")
    me.settle()
    path = me.document.path
    me.leave()
    assert open_window(path).document.current_outcome.report == mended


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
    me.press("Simulate")
    me.press("Run the day")
    summary = me.window.parts.summary
    me.wait_until(lambda: summary.heading.text() == "Waiting for the solver…")
    assert me.window.notice.text().startswith("Compiling the shift's solver")
    me.press("Stop")
    me.press("Plan")
    me.press("Solve", me.window.parts.mode_bar)
    me.wait_until(lambda: me.document.outcome)
    compiled.set()
    assert simulate(me).figures.carried == 4 and not me.window.notice.text()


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
    assert simulate(me) is None and me.banner.startswith("There is nothing to simulate yet.")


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
    assert all(text.startswith("+") for text in cells(me.tab(me.window.parts.results, "Passengers"), "Saved (min)"))
    assert "They save" in me.tab(me.window.parts.results, "Against the bus").words.text()


def test_an_expired_feed_offers_a_day_that_it_covers(open_window, shared, tmp_path):
    me = open_window(sketch([stop("S1", 1400)], [], riders(R1="S1"), ring_with_spur(tmp_path)))
    me.menu("Shift", "Today's transit")
    dialog = me.dialog(TransitDialog)
    me.press("Choose a GTFS feed…", dialog)
    me.name_file(shared / "gtfs" / "caltrain_2017.zip")
    assert dialog.message.text().startswith("Nothing in the feed runs on this map on 201")


def test_live_bookings_are_answered_and_outlast_a_restart(open_window, wall_clock, tmp_path):
    def answers(count):
        table = me.tab(me.window.parts.results, "Passengers")
        me.wait_until(lambda: len(table.source.rows) == count and all(row.answered_s for row in table.source.rows))
        return sorted(zip(*(cells(table, title) for title in ("Request", "Promise")), strict=True))

    me = open_window(busy_hour())
    me.context_menu(("stop", "S2"), "Close stop")
    edited, summary = me.scenario, me.window.parts.summary
    me.press("Live")
    me.press("Go live")
    me.answer("Start empty")
    me.settle()
    (bookings := tmp_path / "bookings.csv").write_text("id,stop\nB1,S3\nB2,Nowhere\nB3,S")
    me.press("Watch a file")
    me.name_file(bookings)
    me.wait_until(lambda: "row 3" in summary.warnings.text())
    before = answers(1)
    assert summary.answer.text() == f"B1 is promised a pickup at S3, {before[0][1]}."
    me.undo()
    me.key("Ctrl+1")
    assert me.scenario is edited and me.document.undo_action == "close stop"
    me.leave()

    with bookings.open("a") as file:
        file.write("1\n")
    wall_clock(seconds=60)
    me = open_window()
    me.wait_until(lambda: me.document.mode == "live")
    assert answers(2)[:1] == before
    other = open_window()
    assert other.document.mode == "plan"
    other.leave()
    me.press("End the live shift")
    me.answer("End it")
    me.wait_until(lambda: me.workspace.logbook.summaries)
    assert [(run.method, run.carried) for run in me.workspace.logbook.summaries] == [("live", 2)]


def test_a_time_typed_for_an_evening_shift_can_lie_after_midnight(open_window):
    me = open_window(two_routes(start_s=23 * 3600)[0])
    me.tab(me.window.parts.inputs, "Requests")
    me.type_in_cell(me.window.parts.inputs.tables["request"], 0, "Time", "0:10")
    assert cells(me.window.parts.inputs.tables["request"], "Time")[0] == "24:10"


def test_a_days_requests_are_offered_many_trips(open_window):
    requests = [Request(id=f"R{hour}", stop="S1", time_s=hour * 3600) for hour in (7, 12)]
    me = open_window(sketch([stop("S1", 900)], [vehicle("V1", 1500)], requests))
    assert me.banner.startswith("These requests span 5.0 hours")
    me.press("Allow many trips")
    me.settle()
    assert me.document.outcome.figures.carried == 2
