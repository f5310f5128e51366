from datetime import date

import pytest
from PySide6.QtCore import QPoint, Qt, QUrl
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QLineEdit, QPushButton, QToolButton

from fmt_desktop._history.log import Log
from fmt_desktop._paths import RUSH_HOUR, resource
from fmt_desktop._scenario import edits, file
from fmt_desktop._scenario.model import Ref
from fmt_desktop._ui.dialogs.compare import CompareDialog
from fmt_desktop._ui.dialogs.fill import FillDialog
from fmt_desktop._ui.dialogs.manual import ManualDialog
from fmt_desktop._ui.dialogs.presentation import Presentation
from fmt_desktop._ui.dialogs.search import SearchDialog
from fmt_desktop._ui.window.action_strip import ActionStrip
from tests.towns import START_S, riders, two_routes
from tests.ui.dispatcher import cells

SHIFT, CONTROL = Qt.KeyboardModifier.ShiftModifier, Qt.KeyboardModifier.ControlModifier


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
    me.click(me.at(("station", "main")) + QPoint(150, 120))  # up the mountain, far from any road
    added = me.scenario.requests[len(before.requests) :]
    assert [request.stop for request in added] == [stop.id] * 3 + [None]
    assert len(me.scenario.vehicles) == len(before.vehicles) + 1
    assert "out of date" in me.banner

    previews = []
    me.workspace.planner.progressed.connect(lambda: previews.append(me.workspace.planner.solving))
    me.solve()
    assert any(solving and solving.samples for solving in previews)
    assert me.banner == "" and me.window.parts.summary.tiles.values["Carried"].text() == str(len(before.requests) + 3)

    results = me.window.parts.results
    me.tab(results, "Passengers")
    totals = dict(zip(cells(results.passengers, "Request"), cells(results.passengers, "Total (min)"), strict=True))
    assert all(float(totals[request.id]) > 0 for request in me.scenario.requests[:-1])
    refusals = me.tab(results, "Refused (1)")
    assert "from the nearest road" in cells(refusals, "Why refused")[0]
    me.click_cell(refusals, 0, "Request")
    assert me.document.selection == {Ref("request", added[-1].id)}
    scenario, report = me.scenario, me.document.outcome.report
    me.leave()

    me = open_window()
    history = me.tab(me.window.parts.results, "History").table
    assert cells(history, "Carried") == [str(report.totals.carried)]
    me.click_cell(history, 0, "Scenario")
    me.press("Reopen")
    me.settle()
    assert (me.scenario, me.document.outcome.report) == (scenario, report)


def test_a_sketch_from_a_blank_canvas(me):
    me.menu("File", "New", "Blank canvas")
    me.settle()
    assert "Begin with the station" in me.banner
    me.tool("Add stations")
    me.click(QPoint(350, 250))
    me.tool("Draw the service zone")
    for corner in ((200, 120), (520, 120), (520, 330), (200, 330), (200, 120)):
        me.click(QPoint(*corner))
    for _ in range(2):
        me.menu("Edit", "Fill the zone")
        dialog = me.dialog(FillDialog)
        dialog.vehicles.setValue(4)
        me.press("Replace those that are there", dialog)
        me.press("Fill", dialog)
        me.settle()
    assert me.document.undo_action == "fill the zone" and me.document.redo_action is None
    assert (len(me.scenario.requests), len(me.scenario.vehicles)) == (20, 4)
    me.solve()
    assert me.document.outcome.report.totals.carried == 20
    me.undo()
    me.undo()  # the second fill drew the same as the first, so it was no step
    assert me.scenario.requests == ()


def test_the_map_and_the_tables_share_one_selection(me):
    me.drag(me.at(("stop", "S2")) - QPoint(20, 20), me.at(("stop", "S1")) + QPoint(20, 20), SHIFT)
    assert [stop.id for stop in me.window.parts.inputs.tables["stop"].chosen_rows()] == ["S1", "S2"]
    me.click_cell(me.tab(me.window.parts.results, "Passengers"), 3, "Request")
    assert me.view.picture.focus == {"V2"} and me.view.picture.is_dimmed(Ref("vehicle", "V1"))
    assert [request.id for request in me.window.parts.inputs.tables["request"].chosen_rows()] == ["R4"]


def test_deleting_a_stop_takes_its_requests_and_undoes_in_one_step(me):
    before = me.scenario
    me.click(("stop", "S1"))
    me.key("Del")
    assert [request.id for request in me.scenario.requests] == ["R3", "R4"] and me.document.is_out_of_date
    me.undo()
    assert me.scenario is before and not me.document.is_out_of_date


def test_panning_zooming_and_fitting(me):
    home = me.at(("stop", "S1"))
    me.drag(QPoint(300, 60), QPoint(340, 90))
    assert me.at(("stop", "S1")) == home + QPoint(40, 30)
    scale = me.view.camera.metres_per_px
    me.tool("Zoom in")
    assert me.view.camera.metres_per_px < scale
    me.tool("Fit the scenario")
    assert me.at(("stop", "S1")) == home


def test_tables_edit_sort_filter_and_refuse(me):
    stops = me.window.parts.inputs.tables["stop"]
    me.type_in_cell(stops, 1, "Name", "<b>A&B</b>")
    me.type_in_cell(stops, 2, "Name", "=1+1")
    assert cells(stops, "Name") == ["", "<b>A&B</b>", "=1+1"]
    me.type_in_cell(stops, 0, "Id", "Mill")
    assert me.scenario.requests[0].stop == "Mill"
    me.type_in_cell(stops, 1, "Id", "Mill")
    assert me.banner == "Id of S2: 2 stops have the id “Mill”."

    page = me.tab(me.window.parts.inputs, "Vehicles")
    vehicles = me.window.parts.inputs.tables["vehicle"]
    me.type_in_cell(vehicles, 0, "Seats", "many")
    assert me.banner == "Seats of V1: should be a whole number, not “many”."
    header = vehicles.horizontalHeader()
    me.click(QPoint(header.sectionViewportPosition(1) + 15, 8), on=header.viewport())
    assert cells(vehicles, "Id") == ["V3", "V1", "V2"]
    me.type(page.findChild(QLineEdit), "v2")
    assert cells(vehicles, "Id") == ["V2"]


def solving_for_long(me):
    me.window.parts.mode_bar.seconds.setValue(600)
    me.menu("Plan", "Search settings")
    dialog = me.dialog(SearchDialog)
    dialog.method.setCurrentText("Paper's GA")  # the others prove the optimum and end
    me.press("OK", dialog)
    me.click(QPoint(5, 5), on=me.window.parts.mode_bar.solve_button)
    me.wait_until(lambda: me.workspace.planner.solving.preview)


def test_stop_keeps_the_best_plan_so_far(open_window):
    me = open_window(resource(RUSH_HOUR))
    solving_for_long(me)
    me.press("Stop")
    me.settle()
    assert me.document.outcome.run.stopped and me.document.outcome.report.totals.carried == 300


def test_a_late_result_never_lands_on_a_changed_scenario(open_window):
    me = open_window(resource(RUSH_HOUR))
    saved = me.document.outcome
    solving_for_long(me)
    me.click(("vehicle", "V1"))
    me.key("Del")
    me.settle()
    assert me.document.outcome is saved and me.document.is_out_of_date


def test_closing_in_mid_solve_ends_every_thread_and_logs_the_run(open_window, tmp_path):
    me = open_window(resource(RUSH_HOUR))
    solving_for_long(me)
    assert me.window.close()
    assert [run.stopped for run in Log(tmp_path / "log.sqlite").summaries()] == [True]


def test_unsaved_changes_are_asked_about_and_the_file_comes_back(open_window, tmp_path):
    me = open_window()
    me.click(("vehicle", "V1"))
    me.key("Del")
    me.window.close()
    assert "Save the changes" in me.answer("Cancel") and me.window.isVisible()
    me.menu("View", "Dark theme")
    me.menu("View", "Figures")
    me.window.close()
    me.answer("Save")
    me.name_file(tmp_path / "mine")
    assert not me.window.isVisible()
    scenario = me.scenario
    me.leave()

    me = open_window(fresh_layout=False)
    assert (me.scenario, me.window.parts.files.recent) == (scenario, [tmp_path / "mine.fmt"])
    assert me.workspace.theme.is_dark and not me.window.parts.summary.isVisible()


def test_a_file_that_cannot_be_opened_loses_nothing(me, tmp_path):
    before = me.document.state
    (tmp_path / "notes.fmt").write_text("hello")
    me.key("Ctrl+O")
    me.name_file(tmp_path / "notes.fmt")
    assert me.answer("OK").endswith("notes.fmt: is not an FMT Desktop scenario.")
    assert me.document.state is before


def test_runs_are_named_compared_and_deleted(me):
    me.solve()
    me.context_menu(("vehicle", "V2"), "Take out of service")
    me.solve()
    history = me.tab(me.window.parts.results, "History").table
    me.type_in_cell(history, 0, "Name", "One fewer'; --")
    assert cells(history, "Name") == ["One fewer'; --", ""]
    me.click_cell(history, 1, "Run", CONTROL)
    me.press("Compare")
    dialog = me.dialog(CompareDialog)
    assert cells(dialog.passengers, "Result")[0] == "Loses" and dialog.views[0].picture.rival.report.routes["V2"]
    assert cells(me.tab(dialog.tabs, "What differed"), "What") == ["Vehicle V2"]
    me.press("Close", dialog)
    me.click_cell(history, 1, "Run")
    me.press("Delete")
    me.answer("Delete")
    me.settle()
    assert cells(history, "Run") == ["2"]


def test_playing_presenting_and_exporting(me, tmp_path):
    me.press("Play")
    player = me.window.parts.map.player
    me.wait_until(lambda: player.time_s > START_S)
    me.press("Pause")
    QTest.keyClick(player.slider, Qt.Key.Key_End)
    assert player.time_s == me.document.outcome.span_s[1]
    me.press("Present")
    stage = me.dialog(Presentation)
    assert stage.isFullScreen() and stage.cards["Who is carried"].headline.text() == "4 passengers"
    QTest.keyClick(stage, Qt.Key.Key_Escape)
    me.press("Report")
    me.name_file(tmp_path / "report")
    assert (tmp_path / "report.pdf").read_bytes().startswith(b"%PDF")


def test_a_shortcut_takes_what_is_still_being_typed(me):
    def type_only(box, text):
        box.setFocus()
        box.selectAll()
        QTest.keyClicks(box, text)

    rules = me.tab(me.window.parts.inputs, "Rules")
    type_only(rules.service.numbers["dwell_s"], "45")
    me.solve("F5")
    assert me.document.outcome.scenario.rules.dwell_s == 45
    me.tab(me.window.parts.inputs, "Stops")
    me.click_cell(stops := me.window.parts.inputs.tables["stop"], 0, "Name")
    QTest.keyClick(stops, Qt.Key.Key_F2)
    type_only(stops.viewport().focusWidget(), "Mill")
    me.key("Ctrl+S")
    me.settle()
    assert file.load(me.document.path).scenario.stops[0].name == "Mill"
    type_only(me.tab(me.window.parts.inputs, "Rules").service.note, "Draft")
    me.window.close()
    assert "Save the changes" in me.answer("Cancel")


def test_a_letter_chooses_a_tool_on_the_map_only(me):
    me.view.setFocus()
    me.key("V")
    assert me.view.tool.name == "Add vehicles"
    me.window.menuBar().setFocus()
    me.key("S")
    assert me.view.tool.name == "Add vehicles"


def test_a_plan_that_is_out_of_date_is_still_so_after_saving_and_reopening(open_window):
    me = open_window(two_routes()[0], plan=two_routes()[1])
    me.context_menu(("stop", "S3"), "Close stop")
    me.key("Ctrl+S")
    me.settle()
    path = me.document.path
    me.leave()
    me = open_window(path)
    assert me.window.parts.summary.heading.text() == "Plan out of date" and "out of date" in me.banner
    me.solve()
    assert not me.document.is_out_of_date


@pytest.mark.parametrize("table_px", [400, 700, 850])
def test_the_banners_buttons_are_never_crushed(me, table_px):
    me.context_menu(("stop", "S3"), "Close stop")
    me.window.resizeDocks(me.window.docks[:1], [table_px], Qt.Orientation.Horizontal)
    me.settle()
    banner = me.window.parts.map.banner
    buttons = [button for button in banner.findChildren(QPushButton) if button.isVisible()]
    assert [button.text() for button in buttons] == ["Solve", "Keep routes"]
    assert all(b.width() >= b.sizeHint().width() and banner.rect().contains(b.geometry()) for b in buttons)


def test_help_opens_the_manual_and_its_links_lead_on(me):
    me.menu("Help", "Manual")
    manual = me.dialog(ManualDialog)
    assert "Plan tomorrow" in manual.page.toPlainText()
    manual.page.anchorClicked.emit(QUrl("formats.md#limits"))
    assert manual.page.toPlainText().startswith("Formats and limits") and manual.page.verticalScrollBar().value()
    me.press("Contents", manual)
    assert "Plan tomorrow" in manual.page.toPlainText()


def test_each_service_date_keeps_its_own_plan(open_window):
    scenario, routes = two_routes()
    me = open_window(scenario.changed(service_date=date(2031, 5, 2)), plan=routes | {"V2": (), "V3": ("R4",)})
    friday = me.document.outcome.report
    me.key("Alt+PgUp")
    me.settle()
    assert me.document.outcome is None
    me.document.edit("book", lambda own: edits.add(own, "request", *riders(R9="S2")))
    me.solve()
    assert me.routes == {"V1": ("R9",)}
    me.key("Ctrl+S")
    me.settle()
    path = me.document.path
    me.leave()

    me = open_window(path)
    me.key("Alt+PgDown")
    me.settle()
    assert me.document.current_outcome.report == friday
    me.undo()
    assert me.routes == {"V1": ("R9",)}


@pytest.mark.parametrize("width", [1366, 1250, 1100])
def test_no_button_of_the_toolbar_disappears_in_a_narrow_window(me, width):
    me.window.resize(width, 740)
    me.settle()
    buttons = me.window.findChild(ActionStrip).findChildren(QToolButton)
    assert len(buttons) == 5 and all(b.isVisible() and b.width() >= b.sizeHint().width() for b in buttons)
