import json
import os
import subprocess
import tempfile

import pytest
from PySide6.QtCore import QPointF, Qt
from PySide6.QtTest import QTest

from fmt_desktop._scenario.values import Point
from fmt_desktop._ui.new_area.dialog import NewAreaDialog
from tests.roads.region import OSTDORF, WESTHEIM, at, write_bookings, write_feed, write_region
from tests.tables.desk import TOWN
from tests.ui.test_import import drop, pick, shown_preview, tick


class Guided:
    def __init__(self, workspace):
        workspace.key("Ctrl+N")
        self.workspace, self.dialog = workspace, workspace.dialog(NewAreaDialog)
        self.place = self.dialog.place

    def wait(self):
        self.workspace.wait_until(lambda: not self.dialog.page.doing)
        return self.dialog.page.message.text()

    def press(self, text):
        self.workspace.press(text, self.dialog)
        return self.wait()

    def use_region(self):
        drop(self.dialog, write_region(self.workspace.folder / "region.pbf"))
        self.wait()

    def find(self, text):
        QTest.keyClicks(self.place.search.line, text)
        QTest.keyClick(self.place.search.line, Qt.Key.Key_Return)
        return self.wait()

    def click(self, lat, lon):
        view = self.dialog.view
        self.workspace.click(
            QPointF(*view.camera.to_screen(view.scenario.in_metres([Point(lat=lat, lon=lon)])[0])), on=view
        )

    def choose(self, button, path):
        tick(self.workspace, button)
        self.workspace.name_file(path)

    def finish(self):
        while self.dialog.page is not self.dialog.fleet:
            self.press("Next")
        self.wait()
        self.workspace.press("Create", self.dialog)
        self.workspace.settle()
        return self.workspace.scenario


@pytest.fixture
def guide(open_window, tmp_path, monkeypatch):
    """Fails if working files are left behind."""
    (tmp_path / "temporary").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "temporary"))
    workspace = open_window(TOWN)
    yield Guided(workspace)
    for dialog in workspace.window.findChildren(NewAreaDialog):
        dialog.reject()
    workspace.wait_until(lambda: not any((tmp_path / "temporary").iterdir()))


def test_from_an_extract_and_a_booking_export_to_a_plan(guide):
    workspace, dialog = guide.workspace, guide.dialog
    assert not dialog.next.isEnabled()
    workspace.press("Choose an extract…", dialog)
    workspace.name_file(write_region(workspace.folder / "region.osm.gz"))
    assert guide.find("westh").startswith("Westheim, with a zone of 28.2 km²")
    assert guide.press("Next") == "3 stops.\nMerged into others: 1 stop."
    guide.press("Next")
    guide.choose(dialog.fleet.requests.buttons["table"], write_bookings(workspace.folder / "week.csv"))
    preview = shown_preview(workspace)
    pick(workspace, preview.answers.boxes["day"], "Mon 21")
    workspace.press("Import 2 requests", preview)
    assert guide.wait().splitlines() == [
        "5 vehicles and 2 requests.",
        "The rules start at 20 s at each stop, 4 s to board, and at most 60 min of travel.",
        "week.csv: 1 row with a problem is left out.",
    ]

    guide.press("Back")
    tick(workspace, dialog.stops.merge)
    guide.wait()
    scenario = guide.finish()
    assert (scenario.name, len(scenario.stops), len(scenario.requests)) == ("Westheim", 4, 2)
    assert scenario.road_map.about.bounds[2] < OSTDORF[1]
    assert workspace.document.is_modified
    workspace.solve()
    assert sorted(request for route in workspace.routes.values() for request in route) == ["001", "004"]


def test_the_station_is_clicked_and_the_zone_drawn(guide):
    guide.use_region()
    guide.click(*WESTHEIM)
    assert guide.wait().startswith("Westheim")
    guide.click(*at(11, 4))
    assert "from the nearest usable road" in guide.wait() and not guide.dialog.next.isEnabled()
    guide.click(*at(4, 4.5))
    tick(guide.workspace, guide.place.zone.buttons["drawn"])
    for corner in ((3, 0), (3, 9), (0, 9)):
        guide.click(*at(*corner))
    assert "at least three corners" in guide.press("Undo corner")
    for corner in ((7, 9), (7, 0)):
        guide.click(*at(*corner))
    guide.wait()
    scenario = guide.finish()
    assert [stop.name for stop in scenario.stops] == ["Mühle", "Schule"]
    assert (scenario.station.name, scenario.station.lon) == ("Westheim", pytest.approx(at(4, 4.5)[1], abs=3e-4))


def test_the_zone_and_the_stops_come_from_files(guide):
    workspace, stops = guide.workspace, guide.dialog.stops
    ring = [at(*corner)[::-1] for corner in ((0, 0), (0, 9), (8, 9), (8, 0), (0, 0))]
    (workspace.folder / "zone.geojson").write_text(json.dumps({"type": "Polygon", "coordinates": [ring]}))
    (workspace.folder / "own.csv").write_text("id,name,lat,lon\nA,Own,{},{}".format(*at(1, 1)))
    guide.use_region()
    guide.choose(guide.place.zone.buttons["file"], workspace.folder / "zone.geojson")
    workspace.press("Import the zone", shown_preview(workspace))
    workspace.settle()
    guide.find("{}, {}".format(*WESTHEIM))
    guide.press("Next")
    guide.choose(stops.source.buttons["feed"], workspace.folder / "own.csv")
    assert "own.csv" in guide.wait() and not guide.dialog.next.isEnabled()
    guide.choose(stops.source.buttons["table"], workspace.folder / "own.csv")
    workspace.press("Import 1 stop", shown_preview(workspace))
    assert guide.wait() == "1 stop."
    guide.choose(stops.source.buttons["feed"], write_feed(workspace.folder / "feed.zip"))
    assert "is kept, since the feed has no service" in (said := guide.wait()) and "Westheim gets no trains" in said
    guide.press("Next")
    tick(workspace, guide.dialog.fleet.requests.buttons["invented"])
    scenario = guide.finish()
    assert ([stop.id for stop in scenario.stops], scenario.timetable.lines) == (["F1", "F2"], ("7",))
    assert (len(scenario.zone), len(scenario.requests), scenario.station.name) == (4, 20, "Westheim")


def test_a_file_that_is_no_extract_is_refused(guide):
    drop(guide.dialog, write_bookings(guide.workspace.folder / "week.csv"))
    assert "week.csv: is not a whole OpenStreetMap extract" in guide.wait()
    assert guide.dialog.page is guide.dialog.extract and not guide.dialog.next.isEnabled()


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs a named pipe, as a file that never ends")
@pytest.mark.parametrize("button", ["Stop", "Cancel"])
def test_a_read_that_is_given_up_is_killed(guide, monkeypatch, button):
    children, start = [], subprocess.Popen
    monkeypatch.setattr(subprocess, "Popen", lambda *a, **k: children.append(start(*a, **k)) or children[-1])
    os.mkfifo(guide.workspace.folder / "endless.pbf")
    drop(guide.dialog, guide.workspace.folder / "endless.pbf")
    guide.workspace.wait_until(lambda: any("endless.pbf" in str(child.args) for child in children))
    guide.workspace.press(button, guide.dialog)
    guide.workspace.wait_until(lambda: children[-1].returncode)
    assert guide.workspace.scenario == TOWN
