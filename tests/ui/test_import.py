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
def desk(open_window):
    town = TOWN.changed(vehicles=[Vehicle(id="V1", lat=47.2, lon=9.5)], requests=[Request(id="R1", stop="S2", party=2)])
    return open_window(town)


def drop(widget, *paths):
    data, actions = QMimeData(), Qt.DropAction.CopyAction | Qt.DropAction.MoveAction
    data.setUrls([QUrl.fromLocalFile(path) for path in paths])
    QApplication.sendEvent(widget, QDragEnterEvent(QPointF(9, 9), actions, data, LEFT, NO_KEY))
    QApplication.sendEvent(widget, QDropEvent(QPointF(9, 9), actions, data, LEFT, NO_KEY))


def preview_of(desk, name, text):
    (desk.folder / name).write_text(text, encoding="utf-8")
    drop(desk.window, desk.folder / name)
    return shown_preview(desk)


def shown_preview(desk):
    dialog = desk.dialog(ImportDialog)
    desk.settle()
    return dialog


def pick(desk, box, start):
    """Through the open list, with the keyboard."""
    assert box.isVisible()
    index = next(n for n in range(box.count()) if box.itemText(n).startswith(start))
    box.showPopup()
    for key in (Qt.Key.Key_Home, *[Qt.Key.Key_Down] * index, Qt.Key.Key_Return):
        QTest.keyClick(box.view(), key)
    desk.settle()


def tick(desk, button):
    assert button.isVisible()
    QTest.mouseClick(button, LEFT, NO_KEY, QPoint(8, button.height() // 2))
    desk.settle()


def test_a_dropped_export_is_asked_about_corrected_and_undone_in_one_step(desk):
    before, dialog = desk.scenario, preview_of(desk, "week.csv", BOOKINGS)
    assert "Is it “Heads”" in dialog.message.text() and not dialog.take.isEnabled()
    desk.press("No, ignore it", dialog)
    desk.settle()
    assert "does the day or the month come first" in dialog.message.text() and not dialog.take.isEnabled()
    pick(desk, dialog.answers.boxes["day_first"], "Day first")
    pick(desk, dialog.answers.boxes["day"], "Fri 3 Apr 2026")
    assert cells(dialog.preview, "Request ID") == ["03", "<b>04</b>", "01", "02", "05"]
    assert "swapped" in cells(dialog.preview, "Result")[0] and "swapped in 1 row" in dialog.message.text()
    tick(desk, dialog.answers.swap)
    pick(desk, dialog.preview.boxes["Heads"], "Party")
    assert dialog.summary.text() == "1 row with a problem is left out."
    desk.press("Import 2 requests", dialog)
    desk.settle()
    assert [(r.id, r.lat, r.party) for r in desk.scenario.requests] == [("01", 47.21, 2), ("03", 47.22, 3)]
    desk.undo()
    assert desk.scenario == before

    again = preview_of(desk, "next week.csv", BOOKINGS.replace("3/4/", "13/4/").replace("4/4/", "13/4/"))
    assert again.preview.boxes["Heads"].currentText() == "Party"
    tick(desk, again.answers.cancelled)
    pick(desk, again.mode, "Add to the 1 request")
    desk.press("Import 3 requests", again)
    assert [(r.id, r.party) for r in desk.scenario.requests] == [("R1", 2), ("01", 2), ("02", 1), ("05", 4)]


def test_the_preview_asks_about_a_doubtful_column_and_shows_how_each_ride_is_understood(open_window):
    desk = open_window(RAIL_TOWN)
    rows = "From,To,Train,Arrive by,Wheelchair,Köpfe\nPost,,8:42,,yes,2\nNendeln,S2,4711,,,1\nS2,ST1,,9:00,,1"
    dialog = preview_of(desk, "bookings.csv", rows)
    desk.press("Yes, use it", dialog)
    desk.settle()
    assert cells(dialog.preview, "Result") == [
        "✓ for the 08:42 S2 to Buchs, 2 passengers (1 wheelchair), stop 007",
        "✓ from the 18:00 Railjet from Wien, 1 passenger, Nendeln → stop S2",
        "✓ arrive by 09:00, 1 passenger, stop S2 → Schaanwald",
    ]
    desk.press("Import 3 requests", dialog)
    desk.settle()
    assert [(r.to_train, r.from_train, r.arrive_by_s) for r in desk.scenario.requests] == [
        ("T3", None, None),
        (None, "4711", None),
        (None, None, 32_400),
    ]


def test_a_paste_adds_rows_but_leaves_text_fields_alone(desk):
    QApplication.clipboard().setText("Stop\tParty\r\nPost\t3\r\n")
    box = next(box for box in desk.window.inputs.findChildren(QLineEdit) if box.isVisible())
    box.setFocus()
    desk.key("Ctrl+V")
    assert "Party" in box.text() and not desk.window.findChildren(ImportDialog)
    desk.view.setFocus()
    desk.key("Ctrl+V")
    desk.press("Import 1 request", shown_preview(desk))
    assert [(r.id, r.stop, r.party) for r in desk.scenario.requests] == [("R1", "S2", 2), ("R2", "007", 3)]
    assert desk.window.inputs.tables["request"].isVisible()


@pytest.mark.parametrize(("kind", "title"), [("stop", "Stops"), ("vehicle", "Vehicles"), ("request", "Requests")])
def test_rows_copied_from_the_window_can_be_pasted(desk, kind, title):
    desk.tab(desk.window.inputs, title)
    desk.click_cell(desk.window.inputs.tables[kind], 0, "Id")
    desk.key("Ctrl+C")
    desk.key("Ctrl+V")
    assert list(shown_preview(desk).reading.items.values()) == [desk.scenario.items(kind)[0]]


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
    desk = open_window(town)
    for kind in ("vehicle", "request"):
        desk.tab(desk.window.inputs, f"{kind.capitalize()}s")
        desk.click_cell(desk.window.inputs.tables[kind], 0, "Id")
        for key in (*["Shift+Down"] * 3, "Ctrl+C", "Ctrl+V"):
            desk.key(key)
        dialog = shown_preview(desk)
        assert tuple(dialog.reading.items.values()) == town.items(kind)
        desk.press("Cancel", dialog)


def test_stations_trains_and_chargers_come_back_from_the_workbook_and_from_the_clipboard(open_window):
    town = RAIL_TOWN.changed(chargers=[Charger(id="C1", station="ST1", kw=22), Charger(id="C2", lat=47.2, lon=9.5)])
    desk = open_window(town)
    desk.menu("File", "Export", "Export all")
    desk.name_file(desk.folder / "all.xlsx")
    desk.document.edit(
        "remove", lambda scenario: scenario.changed(station=TOWN.station, other_stations=(), chargers=())
    )
    for kind, count in {"stations": 2, "trains": 6, "chargers": 2}.items():
        desk.menu("File", "Import", f"Import {kind}")
        desk.name_file(desk.folder / "all.xlsx")
        desk.press(f"Import {count} {kind}", shown_preview(desk))
    assert desk.scenario.changed(station=town.station) == town
    assert set(desk.scenario.station.trains) == set(town.station.trains)
    desk.click_cell(desk.window.inputs.tables["charger"], 0, "Id")
    for key in ("Shift+Down", "Ctrl+C", "Ctrl+V"):
        desk.key(key)
    assert cells(shown_preview(desk).preview, "Result") == [
        "✓ 2 plugs of 22 kW at Schaanwald",
        "✓ 2 plugs of 50 kW at a point",
    ]


@pytest.mark.parametrize(("export", "name"), [("Export vehicles", "out.csv"), ("Export all", "out.xlsx")])
def test_an_export_brings_back_what_was_removed(desk, export, name):
    before = desk.scenario
    desk.menu("File", "Export", export)
    desk.name_file(desk.folder / name)
    desk.document.edit("remove", lambda scenario: scenario.changed(vehicles=()))
    desk.menu("File", "Import", "Import vehicles")
    desk.name_file(desk.folder / name)
    desk.press("Import 1 vehicle", shown_preview(desk))
    assert desk.scenario == before


def test_several_files_come_in_turn_with_stops_first(desk):
    ring = [[9.5, 47.2], [9.6, 47.2], [9.6, 47.3], [9.5, 47.2]]
    files = {
        "area.geojson": json.dumps({"type": "Polygon", "coordinates": [ring]}),
        "requests.csv": "id,stop\nR7,N1",
        "stops.csv": "id,name,lat,lon\nN1,New,47.2,9.5",
    }
    for name, text in files.items():
        (desk.folder / name).write_text(text)
    drop(desk.window, *(desk.folder / name for name in files))
    for text in ("Import 1 stop", "Import 1 request", "Import the zone"):
        desk.press(text, shown_preview(desk))
    assert (desk.scenario.requests[0].stop, len(desk.scenario.zone)) == ("N1", 3)


def test_a_change_behind_the_preview_is_kept(desk):
    dialog = preview_of(desk, "fleet.csv", "id,lat,lon,seats\nV5,47.2,9.5,9")
    desk.document.edit("book", lambda scenario: edits.add(scenario, "request", Request(id="Late", stop="S2")))
    desk.press("Import 1 vehicle", dialog)
    desk.settle()
    assert (desk.scenario.vehicles[0].id, desk.scenario.requests[-1].id) == ("V5", "Late")


def test_a_file_that_is_no_table_changes_nothing(desk):
    dialog = preview_of(desk, "scan.csv", "%PDF-1.7")
    assert "scan.csv: cannot be read: it is not a table" in dialog.message.text() and not dialog.take.isEnabled()
    assert dialog.message.height() >= dialog.message.heightForWidth(dialog.message.width())
    desk.press("Cancel", dialog)
    assert desk.document.undo_action is None


def test_a_dropped_scenario_is_opened(desk):
    file.save(desk.folder / "other.fmt", TOWN.changed(name="Other"))
    drop(desk.window, desk.folder / "other.fmt")
    desk.wait_until(lambda: desk.scenario.name == "Other")
    assert desk.document.path == desk.folder / "other.fmt"
