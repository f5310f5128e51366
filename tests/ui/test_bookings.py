"""Entering trains, rides in both directions, further stations, chargers and depots."""

import pytest
from PySide6.QtCore import QDate, QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QComboBox

from fmt_desktop._scenario import edits
from fmt_desktop._scenario.model import STATION, Charger, Depot
from fmt_desktop._scenario.requests import Request
from fmt_desktop._scenario.values import Ref
from fmt_desktop._ui.dialogs.trains import TrainsDialog
from fmt_desktop._units import parse_clock
from tests.towns import at, riders, ring_with_spur, sketch, stop, two_routes, vehicle, with_trains
from tests.transit.test_trains import railway
from tests.ui.dispatcher import cells

SHIFT = Qt.KeyboardModifier.ShiftModifier
OPEN_GROUND = QPoint(330, 330)


@pytest.fixture
def me(open_window):
    return open_window(with_trains(), plan=two_routes()[1])


def editor(me, table):
    me.wait_until(lambda: any(box.isVisible() for box in table.findChildren(QComboBox)))
    return next(box for box in table.findChildren(QComboBox) if box.isVisible())


def pick(me, table, text, row=None, title=None):
    """From the list of a cell, or of the one that is being edited."""
    if row is not None:
        me.click_cell(table, row, title)
        QTest.keyClick(table, Qt.Key.Key_F2)
    box = editor(me, table)
    if box.isEditable():
        me.click(QPoint(box.width() - 8, box.height() // 2), on=box)
    me.wait_until(box.view().isVisible)
    box.view().setCurrentIndex(box.model().index([box.itemText(n) for n in range(box.count())].index(text), 0))
    QTest.keyClick(box.view(), Qt.Key.Key_Return)
    me.settle()


def type_time(me, table, row, text):
    me.click_cell(table, row, "Time")
    QTest.keyClick(table, Qt.Key.Key_F2)
    box = editor(me, table)
    box.lineEdit().selectAll()
    QTest.keyClicks(box, text)
    QTest.keyClick(box, Qt.Key.Key_Return)
    me.settle()


def test_a_booking_for_the_train_and_the_ride_home(me):
    table = me.window.parts.inputs.tables["request"]
    me.press("Add", me.tab(me.window.parts.inputs, "Requests"))
    pick(me, table, "S3")
    pick(me, table, "08:12 train S2", 4, "Time")
    me.type_in_cell(table, 4, "Party", "2")
    me.key("Ctrl+Shift+B")
    pick(me, table, "17:39 train S2")
    assert me.scenario.requests[4:] == (
        Request(id="R5", stop="S3", to_train="T1", party=2),
        Request(id="R6", from_station="main", to_stop="S3", from_train="T3", party=2),
    )
    assert cells(table, "From")[4:] == cells(table, "To")[:3:-1] == ["S3", "Station"]
    assert me.view.picture.rides == {(STATION, Ref("stop", "S3"))}


def test_typed_times_sort_by_the_time_and_a_missing_train_is_refused(me):
    me.tab(me.window.parts.inputs, "Requests")
    table = me.window.parts.inputs.tables["request"]
    for row, text in enumerate(("8:42 train", "by 7:30", "08:12", "8:15 train")):
        type_time(me, table, row, text)
    assert me.banner.startswith("Time of R4: no such train runs at 08:15. Choose the 08:12 train S2 or the 08:42")
    header = table.horizontalHeader()
    me.click(QPoint(header.sectionViewportPosition(3) + 15, 8), on=header.viewport())
    assert cells(table, "Time") == ["", "by 07:30", "08:12", "08:42 train S2"]


def test_choosing_the_other_end_turns_a_ride_round_and_a_coordinate_makes_a_point(me):
    me.tab(me.window.parts.inputs, "Requests")
    table = me.window.parts.inputs.tables["request"]
    pick(me, table, "Station", 0, "From")
    assert me.scenario.requests[0] == Request(id="R1", from_station="main", to_stop="S1")
    me.type_in_cell(table, 0, "To latitude", "47,21")
    assert (me.scenario.requests[0].to_lat, me.scenario.requests[0].to_lon) == (47.21, me.scenario.stops[0].lon)
    assert cells(table, "To")[0] == "(at a point)"


def test_a_ride_home_is_drawn_on_the_map_and_its_end_is_moved_and_deleted(me):
    me.tool("Add requests")
    me.click(STATION)
    me.key("Esc")
    me.click(("stop", "S3"), SHIFT)
    me.click(("stop", "S2"))
    me.click(STATION)
    me.click(OPEN_GROUND)
    me.settle()
    between, home = me.scenario.requests[4:]
    assert between == Request(id="R5", stop="S3", to_stop="S2") and home.from_station == "main"
    me.tool("Select and move")
    me.drag(("dropoff", "R6"), OPEN_GROUND + QPoint(50, 0))
    assert me.scenario.requests[5].to_lon > home.to_lon
    assert [request.id for request in me.window.parts.inputs.tables["request"].chosen_rows()] == ["R6"]
    me.key("Del")
    assert me.scenario.requests[4:] == (between,)


def test_a_further_station_and_chargers_are_placed_moved_and_deleted(me):
    me.tool("Add stations")
    me.click(OPEN_GROUND)
    me.settle()
    me.tool("Add chargers")
    for place in (("station", "ST1"), STATION, QPoint(450, 330)):
        me.click(place)
        me.settle()
    assert [(charger.id, charger.station) for charger in me.scenario.chargers] == [
        *(("C1", "main"), ("C2", "ST1"), ("C3", None))
    ]
    me.type_in_cell(me.window.parts.inputs.tables["charger"], 2, "Power (kW)", "22")
    me.tool("Select and move")
    before = me.scenario
    me.drag(("charger", "C3"), QPoint(490, 330))
    assert me.scenario.chargers[2].lon > before.chargers[2].lon and me.scenario.chargers[2].kw == 22

    me.tab(me.window.parts.inputs, "Vehicles")
    pick(me, me.window.parts.inputs.tables["vehicle"], "Charger C2", 0, "Ends at")
    assert me.scenario.vehicles[0].depot == Depot(kind="charger", id="C2")
    before = me.scenario
    me.click(("station", "ST1"))
    me.key("Del")
    assert (len(me.scenario.stations), len(me.scenario.chargers), me.scenario.vehicles[0].depot) == (1, 2, None)
    me.undo()
    assert me.scenario is before


def test_the_trains_dialog_adds_changes_and_deletes(open_window):
    me = open_window(edits.update(with_trains("8:12"), {Ref("request", "R1"): {"to_train": "T1"}}))
    me.context_menu(STATION, "Trains")
    dialog = me.dialog(TrainsDialog)
    me.type(dialog.times, "9:00; soon")
    assert dialog.message.text().startswith("Cannot add trains: “soon” is not a train")
    me.type(dialog.times, "9:00 <b>IC")
    for box, text in ((dialog.first, "7:12"), (dialog.last, "8:12")):
        me.type(box, text)
    me.press("Add the headway", dialog)
    assert cells(dialog.table, "Leaves") == ["07:12", "07:42", "08:12", "09:00"]
    assert cells(dialog.table, "Passengers") == ["", "", "1", ""]

    me.type_in_cell(dialog.table, 2, "Leaves", "8:15")
    me.type(dialog.walk, "4")
    assert me.scenario.times_of(me.scenario.requests[0]).arrive_by_s == parse_clock("8:11")
    me.press("Delete", dialog)
    assert dialog.message.text() == "1 request lost the train and kept its time."
    assert me.scenario.requests[0] == Request(id="R1", stop="S1", arrive_by_s=parse_clock("8:11"))


def test_trains_from_a_feed(open_window, tmp_path):
    railway(tmp_path, {"through,4711,Seaside": "west 8:00, up 8:10 8:12, end 8:30"})
    scenario = edits.update(with_trains(), {Ref("request", "R1"): {"to_train": "T1"}})
    me = open_window(edits.update(scenario, {STATION: {"lat": 0, "lon": 0}}))
    me.menu("Edit", "Trains")
    dialog = me.dialog(TrainsDialog)
    dialog.day.setDate(QDate(2024, 3, 4))
    me.press("Choose a GTFS feed…", dialog)
    me.name_file(tmp_path / "bus.zip")
    assert dialog.message.text() == "Took 1 train of Monday 2024-03-04."
    assert cells(dialog.table, "Name") == ["4711 S2 to Seaside"] and me.scenario.requests[0].to_train == "4711"


def test_a_charger_is_found_beside_a_vehicle_and_from_its_violation(open_window, tmp_path):
    scenario = sketch([stop("S1", 1400)], [vehicle("V1", 700)], riders(R1="S1"), ring_with_spur(tmp_path))
    me = open_window(edits.add(scenario, "charger", Charger(id="C2", **at(700)), Charger(id="C3", **at(500, 500))))
    assert (me.at(("vehicle", "V1")) - me.at(("charger", "C2"))).manhattanLength() >= 20
    me.click(("charger", "C2"))
    assert me.document.selection == {Ref("charger", "C2")}
    me.solve()
    me.tab(me.window.parts.results, "Violations")
    me.click_cell(me.window.parts.results.violations, 0, me.window.parts.results.violations.source.columns[0].title)
    assert me.document.selection == {Ref("charger", "C3")}
