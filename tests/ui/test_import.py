import json

import pytest
from PySide6.QtCore import QMimeData, QPoint, QPointF, Qt, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLineEdit

from fmt_desktop._scenario import edits, file
from fmt_desktop._scenario.model import Charger, Depot, Stop, Vehicle
from fmt_desktop._scenario.requests import Request
from fmt_desktop._ui.importing.dialog import ImportDialog
from tests.tables.desk import RAIL_TOWN, TOWN
from tests.ui.dispatcher import LEFT, NO_KEY, cells

BOOKINGS = """Request ID;Request Status;Requested Pickup Time;Origin Lat;Origin Lng;Heads
01;Completed;3/4/2026 07:05;47,21;9,52;2
02;Cancelled;3/4/2026 07:06;47,21;9,52;1
03;Completed;3/4/2026 07:07;9,53;47,22;3
<b>04</b>;Completed;3/4/2026 07:08;0;0;1
05;Completed;4/4/2026 07:09;47,21;9,52;4
"""


@pytest.fixture
def workspace(open_window):
    town = TOWN.changed(vehicles=[Vehicle(id="V1", lat=47.2, lon=9.5)], requests=[Request(id="R1", stop="S2", party=2)])
    return open_window(town)


def drop(widget, *paths):
    data, actions = QMimeData(), Qt.DropAction.CopyAction | Qt.DropAction.MoveAction
    data.setUrls([QUrl.fromLocalFile(path) for path in paths])
    QApplication.sendEvent(widget, QDragEnterEvent(QPointF(9, 9), actions, data, LEFT, NO_KEY))
    QApplication.sendEvent(widget, QDropEvent(QPointF(9, 9), actions, data, LEFT, NO_KEY))


def preview_of(workspace, name, text):
    (workspace.folder / name).write_text(text, encoding="utf-8")
    drop(workspace.window, workspace.folder / name)
    return shown_preview(workspace)


def shown_preview(workspace):
    dialog = workspace.dialog(ImportDialog)
    workspace.settle()
    return dialog


def pick(workspace, box, start):
    """Through the open list, with the keyboard."""
    assert box.isVisible()
    index = next(n for n in range(box.count()) if box.itemText(n).startswith(start))
    box.showPopup()
    for key in (Qt.Key.Key_Home, *[Qt.Key.Key_Down] * index, Qt.Key.Key_Return):
        QTest.keyClick(box.view(), key)
    workspace.settle()


def tick(workspace, button):
    assert button.isVisible()
    QTest.mouseClick(button, LEFT, NO_KEY, QPoint(8, button.height() // 2))
    workspace.settle()


def test_a_dropped_export_is_asked_about_corrected_and_undone_in_one_step(workspace):
    before, dialog = workspace.scenario, preview_of(workspace, "week.csv", BOOKINGS)
    assert "Is it “Heads”" in dialog.message.text() and not dialog.take.isEnabled()
    workspace.press("No, ignore it", dialog)
    workspace.settle()
    assert "does the day or the month come first" in dialog.message.text() and not dialog.take.isEnabled()
    pick(workspace, dialog.answers.boxes["day_first"], "Day first")
    pick(workspace, dialog.answers.boxes["day"], "Fri 3 Apr 2026")
    assert cells(dialog.preview, "Request ID") == ["03", "<b>04</b>", "01", "02", "05"]
    assert "swapped" in cells(dialog.preview, "Result")[0] and "swapped in 1 row" in dialog.message.text()
    tick(workspace, dialog.answers.swap)
    pick(workspace, dialog.preview.boxes["Heads"], "Party")
    assert dialog.summary.text() == "1 row with a problem is left out."
    workspace.press("Import 2 requests", dialog)
    workspace.settle()
    assert [(r.id, r.lat, r.party) for r in workspace.scenario.requests] == [("01", 47.21, 2), ("03", 47.22, 3)]
    workspace.undo()
    assert workspace.scenario == before

    again = preview_of(workspace, "next week.csv", BOOKINGS.replace("3/4/", "13/4/").replace("4/4/", "13/4/"))
    assert again.preview.boxes["Heads"].currentText() == "Party"
    tick(workspace, again.answers.cancelled)
    pick(workspace, again.mode, "Add to the 1 request")
    workspace.press("Import 3 requests", again)
    assert [(r.id, r.party) for r in workspace.scenario.requests] == [("R1", 2), ("01", 2), ("02", 1), ("05", 4)]


def test_the_preview_asks_about_a_doubtful_column_and_shows_how_each_ride_is_understood(open_window):
    workspace = open_window(RAIL_TOWN)
    rows = "From,To,Train,Arrive by,Wheelchair,Köpfe\nPost,,8:42,,yes,2\nNendeln,S2,4711,,,1\nS2,ST1,,9:00,,1"
    dialog = preview_of(workspace, "bookings.csv", rows)
    workspace.press("Yes, use it", dialog)
    workspace.settle()
    assert cells(dialog.preview, "Result") == [
        "✓ for the 08:42 S2 to Buchs, 2 passengers (1 wheelchair), stop 007",
        "✓ from the 18:00 Railjet from Wien, 1 passenger, Nendeln → stop S2",
        "✓ arrive by 09:00, 1 passenger, stop S2 → Schaanwald",
    ]
    workspace.press("Import 3 requests", dialog)
    workspace.settle()
    assert [(r.to_train, r.from_train, r.arrive_by_s) for r in workspace.scenario.requests] == [
        ("T3", None, None),
        (None, "4711", None),
        (None, None, 32_400),
    ]


def test_a_paste_adds_rows_but_leaves_text_fields_alone(workspace):
    QApplication.clipboard().setText("Stop\tParty\r\nPost\t3\r\n")
    box = next(box for box in workspace.window.parts.inputs.findChildren(QLineEdit) if box.isVisible())
    box.setFocus()
    workspace.key("Ctrl+V")
    assert "Party" in box.text() and not workspace.window.findChildren(ImportDialog)
    workspace.view.setFocus()
    workspace.key("Ctrl+V")
    workspace.press("Import 1 request", shown_preview(workspace))
    assert [(r.id, r.stop, r.party) for r in workspace.scenario.requests] == [("R1", "S2", 2), ("R2", "007", 3)]
    assert workspace.window.parts.inputs.tables["request"].isVisible()


@pytest.mark.parametrize(("kind", "title"), [("stop", "Stops"), ("vehicle", "Vehicles"), ("request", "Requests")])
def test_rows_copied_from_the_window_can_be_pasted(workspace, kind, title):
    workspace.tab(workspace.window.parts.inputs, title)
    workspace.click_cell(workspace.window.parts.inputs.tables[kind], 0, "Id")
    workspace.key("Ctrl+C")
    workspace.key("Ctrl+V")
    assert list(shown_preview(workspace).reading.items.values()) == [workspace.scenario.items(kind)[0]]


def test_copied_rides_of_every_kind_and_vehicles_with_depots_are_pasted_as_they_were(open_window):
    home = {"from_station": "main", "to_stop": "S2"}
    rides = [
        home | {"from_train": "4711", "party": 2, "wheelchairs": 1},
        {"stop": "S3", "to_train": "T2", "earliest_pickup_s": 28_000, "latest_pickup_s": 29_000, "max_ride_min": 9},
        {"from_station": "main", "to_station": "ST1", "from_train": "T3"},
        {"lat": 47.23, "lon": 9.5, "to_lat": 47.24, "to_lon": 9.5, "arrive_by_s": 30_000, "booked_s": 100},
    ]
    depots = [None, Depot(kind="start"), Depot(kind="charger", id="C1"), Depot(kind="stop", id="S3")]
    van = {"lat": 47.2, "lon": 9.5, "wheelchair_places": 1, "battery_km": 90}
    town = RAIL_TOWN.changed(
        stops=[*RAIL_TOWN.stops, Stop(id="S3", name="Post", lat=47.25, lon=9.5)],
        requests=[Request(id=f"R{n}", **ride) for n, ride in enumerate(rides)],
        vehicles=[Vehicle(id=f"V{n}", depot=depot, **van) for n, depot in enumerate(depots)],
    )
    workspace = open_window(town)
    for kind in ("vehicle", "request"):
        workspace.tab(workspace.window.parts.inputs, f"{kind.capitalize()}s")
        workspace.click_cell(workspace.window.parts.inputs.tables[kind], 0, "Id")
        for key in (*["Shift+Down"] * 3, "Ctrl+C", "Ctrl+V"):
            workspace.key(key)
        dialog = shown_preview(workspace)
        assert tuple(dialog.reading.items.values()) == town.items(kind)
        workspace.press("Cancel", dialog)


def test_stations_trains_and_chargers_come_back_from_the_workbook_and_from_the_clipboard(open_window):
    town = RAIL_TOWN.changed(chargers=[Charger(id="C1", station="ST1", kw=22), Charger(id="C2", lat=47.2, lon=9.5)])
    workspace = open_window(town)
    workspace.menu("File", "Export", "Export all")
    workspace.name_file(workspace.folder / "all.xlsx")
    workspace.document.edit(
        "remove", lambda scenario: scenario.changed(station=TOWN.station, other_stations=(), chargers=())
    )
    for kind, count in {"stations": 2, "trains": 6, "chargers": 2}.items():
        workspace.menu("File", "Import", f"Import {kind}")
        workspace.name_file(workspace.folder / "all.xlsx")
        workspace.press(f"Import {count} {kind}", shown_preview(workspace))
    assert workspace.scenario.changed(station=town.station) == town
    assert set(workspace.scenario.station.trains) == set(town.station.trains)
    workspace.click_cell(workspace.window.parts.inputs.tables["charger"], 0, "Id")
    for key in ("Shift+Down", "Ctrl+C", "Ctrl+V"):
        workspace.key(key)
    assert cells(shown_preview(workspace).preview, "Result") == [
        "✓ 2 plugs of 22 kW at Schaanwald",
        "✓ 2 plugs of 50 kW at a point",
    ]


@pytest.mark.parametrize(("export", "name"), [("Export vehicles", "out.csv"), ("Export all", "out.xlsx")])
def test_an_export_brings_back_what_was_removed(workspace, export, name):
    before = workspace.scenario
    workspace.menu("File", "Export", export)
    workspace.name_file(workspace.folder / name)
    workspace.document.edit("remove", lambda scenario: scenario.changed(vehicles=()))
    workspace.menu("File", "Import", "Import vehicles")
    workspace.name_file(workspace.folder / name)
    workspace.press("Import 1 vehicle", shown_preview(workspace))
    assert workspace.scenario == before


def test_several_files_come_in_turn_with_stops_first(workspace):
    ring = [[9.5, 47.2], [9.6, 47.2], [9.6, 47.3], [9.5, 47.2]]
    files = {
        "area.geojson": json.dumps({"type": "Polygon", "coordinates": [ring]}),
        "requests.csv": "id,stop\nR7,N1",
        "stops.csv": "id,name,lat,lon\nN1,New,47.2,9.5",
    }
    for name, text in files.items():
        (workspace.folder / name).write_text(text)
    drop(workspace.window, *(workspace.folder / name for name in files))
    for text in ("Import 1 stop", "Import 1 request", "Import the zone"):
        workspace.press(text, shown_preview(workspace))
    assert (workspace.scenario.requests[0].stop, len(workspace.scenario.zone)) == ("N1", 3)


def test_a_change_behind_the_preview_is_kept(workspace):
    dialog = preview_of(workspace, "fleet.csv", "id,lat,lon,seats\nV5,47.2,9.5,9")
    workspace.document.edit("book", lambda scenario: edits.add(scenario, "request", Request(id="Late", stop="S2")))
    workspace.press("Import 1 vehicle", dialog)
    workspace.settle()
    assert (workspace.scenario.vehicles[0].id, workspace.scenario.requests[-1].id) == ("V5", "Late")


def test_a_file_that_is_no_table_changes_nothing(workspace):
    dialog = preview_of(workspace, "scan.csv", "%PDF-1.7")
    assert "scan.csv: cannot be read: it is not a table" in dialog.message.text() and not dialog.take.isEnabled()
    assert dialog.message.height() >= dialog.message.heightForWidth(dialog.message.width())
    workspace.press("Cancel", dialog)
    assert workspace.document.undo_action is None


def test_a_dropped_scenario_is_opened(workspace):
    file.save(workspace.folder / "other.fmt", TOWN.changed(name="Other"))
    drop(workspace.window, workspace.folder / "other.fmt")
    workspace.wait_until(lambda: workspace.scenario.name == "Other")
    assert workspace.document.path == workspace.folder / "other.fmt"
