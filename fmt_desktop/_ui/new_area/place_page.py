"""The second step: the station, and the zone around it. The streets are read as soon as both are known."""

from pathlib import Path

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QDoubleSpinBox

from fmt_desktop._errors import UserError
from fmt_desktop._planning.area import MARGIN_M, circle, clip_around
from fmt_desktop._planning.road_access import access_of
from fmt_desktop._roads.bounds import Bounds, covers, widened
from fmt_desktop._roads.roadmap import RoadMap
from fmt_desktop._roads.routing.finder import area_within
from fmt_desktop._scenario.edits import station_at
from fmt_desktop._scenario.model import STATION, Scenario, Station
from fmt_desktop._scenario.values import Point
from fmt_desktop._tables.reader import read_table
from fmt_desktop._ui import widgets
from fmt_desktop._ui.new_area.extract import Region
from fmt_desktop._ui.new_area.options import Options, Table, ask_for_table
from fmt_desktop._ui.new_area.page import Guide, Page
from fmt_desktop._ui.new_area.search import StationSearch

_PAUSE_MS = 300
_SNAP_PX = 10
_UNNAMED = Station.model_fields["name"].default


class PlacePage(Page):
    title = "Station and zone"

    def __init__(self, guide: Guide) -> None:
        super().__init__(guide)
        self._region: Region | None = None
        self._station: Station | None = None
        self._drawn: list[Point] = []
        self._from_file: tuple[Point, ...] = ()
        self._read: tuple[Bounds, RoadMap] | None = None
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self.search, self.zone = StationSearch(), Options(self)
        self.radius = QDoubleSpinBox(decimals=1, minimum=0.3, maximum=50, value=3, singleStep=0.5, suffix=" km")
        self.radius.setAccessibleName("Radius of the zone")
        self.radius.setKeyboardTracking(False)
        self._undo = widgets.button("&Undo corner", self._undo_corner)
        self._hint = widgets.label(role="quiet", wrap=True)
        self._again = widgets.button("&Read the streets", self.refresh)
        self._again.hide()
        self.setLayout(
            widgets.column(
                *(widgets.label("Station", "heading"), self.search, widgets.label("Zone", "heading")),
                widgets.row(self.zone.add("radius", "&Within"), self.radius, widgets.label("of the station"), None),
                widgets.row(self.zone.add("drawn", "&Drawn on the map"), None, self._undo),
                *(self.zone.add("file", "From &GeoJSON…", self._ask_for_zone), self._hint, self.message, self._again),
                spacing=8,
            )
        )
        self.setFocusProxy(self.search)
        self._pause.timeout.connect(self._read_map)
        self.search.picked.connect(self._pick)
        self.radius.valueChanged.connect(lambda: self.zone.choose("radius"))
        self.zone.changed.connect(self._show_zone)
        guide.view.clicked.connect(self._clicked)

    def enter(self, before: Scenario) -> None:
        region = self.guide.view.region
        if region is not None and region is not self._region:
            self._region, self._station, self._read, self._drawn = region, None, None, []
            self.search.offer(region.places)
        super().enter(before)

    def stop(self) -> None:
        self._pause.stop()
        self._again.setVisible(bool(self.doing))
        super().stop()

    def _zone(self) -> tuple[Point, ...]:
        if self.zone.chosen == "radius":
            return circle(self._station, self.radius.value()) if self._station else ()
        return self._from_file if self.zone.chosen == "file" else tuple(self._drawn) * (len(self._drawn) > 2)

    def _draft(self) -> Scenario:
        station, road_map = self._station, self._read and self._read[1]
        if station is not None and station.name == _UNNAMED:
            station = station_at(road_map, station)
        name = station.name if station and station.name != _UNNAMED else self.before.name
        return self.before.changed(name=name, road_map=road_map, station=station, zone=self._zone())

    def _pick(self, station: Station) -> None:
        self._station = station
        self._show_zone()

    def _show_zone(self) -> None:
        self.refresh()
        if self.zone.chosen != "drawn" and (zone := self._zone()):
            self.guide.view.look_at([(point.lon, point.lat) for point in zone])

    def _clicked(self, point: Point) -> None:
        if not self.isVisible():
            return
        if self.zone.chosen == "drawn" and self._station is not None:
            self._drawn.append(point)
            self.refresh()
            return
        self.search.list.clearSelection()
        if self._read is not None and covers(self._read[0], clip_around([point], 0)):
            self._station = Station(lat=point.lat, lon=point.lon)
            self.refresh()
        else:
            self._pick(self._station_near(point))

    def _station_near(self, point: Point) -> Station:
        """On the picture of a region, a pixel is too coarse to place a station by."""
        assert self._region is not None
        west, south, east, north = clip_around([point], _SNAP_PX * self.guide.view.camera.metres_per_px)
        stations = (place for _, place in self._region.places if place.kind == "station")
        near = [place for place in stations if west < place.lon < east and south < place.lat < north]
        if not near:
            return Station(lat=point.lat, lon=point.lon)
        place = min(near, key=lambda place: abs(place.lat - point.lat) + abs(place.lon - point.lon))
        return Station(name=place.name[:300], lat=place.lat, lon=place.lon)

    def _undo_corner(self) -> None:
        del self._drawn[-1:]
        self.refresh()

    def _ask_for_zone(self) -> None:
        assert self._region is not None
        around = Scenario(station=self._station or station_at(None, self._region.centre))

        def got(path: Path, table: Table) -> None:
            def done(scenario: Scenario | None) -> None:
                self._from_file = scenario.zone if scenario else ()
                self.zone.choose("file", path)

            self.guide.table_worker.submit(lambda _: read_table(table.book, around, table.choices).scenario, done)

        ask_for_table(self, "zone", lambda: around, got)

    def refresh(self) -> None:
        self.stop()
        view, draft, is_drawing = self.guide.view, self._draft(), self.zone.chosen == "drawn"
        self._again.hide()
        self._undo.setVisible(is_drawing)
        self._undo.setEnabled(bool(self._drawn))
        view.corners = self._drawn * is_drawing
        view.setCursor(Qt.CursorShape.CrossCursor)
        view.show_scenario(draft)
        task = "add a corner" if is_drawing and self._station else "place the station"
        self._hint.setText(f"Click the map to {task}. Drag to pan, and scroll to zoom.")
        if draft.station is None:
            self.say("")
        elif self._needs_map(draft):
            self.wait("Reading the streets…")
            self._pause.start()
        elif not draft.zone:
            self.say("The zone needs at least three corners.", "quiet")
        else:
            self.work_out("Checking the roads…", lambda _: (draft, [_check(draft)]))

    def _points(self, draft: Scenario) -> list[Point]:
        assert draft.station is not None
        return [draft.station, *(draft.zone or circle(draft.station, self.radius.value()))]

    def _needs_map(self, draft: Scenario) -> bool:
        if self._read is None:
            return True
        clip, points = self._read[0], self._points(draft)
        is_too_large = self.zone.chosen != "drawn" and not covers(clip_around(points, 2 * MARGIN_M), clip)
        return is_too_large or not covers(clip, clip_around(points, MARGIN_M / 2))

    def _read_map(self) -> None:
        assert self._region is not None
        clip = clip_around(self._points(self._draft()))

        def arrived(road_map: RoadMap) -> None:
            self._read = clip, road_map
            self.refresh()

        self.guide.reader.read_map(self._region, clip, arrived, self.refuse)


def _check(draft: Scenario) -> str:
    assert draft.station is not None and draft.road_map is not None
    if refusal := access_of(draft).off_road.get(STATION):
        raise UserError(f"{refusal} Click where the minibuses stop for it.")
    area_km2 = area_within(draft.in_metres(draft.zone)).area / 1e6
    if area_km2 < 0.01:
        raise UserError("The zone is too small to hold a street.")
    is_cut = not covers(widened(draft.road_map.about.bounds, MARGIN_M / 3), clip_around(draft.zone, 0))
    return f"{draft.station.name}, with a zone of {area_km2:,.1f} km²." + " The extract’s roads end inside it." * is_cut
