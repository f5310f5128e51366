"""Tools that put something on the map with a click."""

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QPainter

from fmt_desktop._drawing import ink
from fmt_desktop._drawing.colours import faded
from fmt_desktop._roads.finder import finder_for
from fmt_desktop._scenario import edits
from fmt_desktop._scenario.edits import station_at
from fmt_desktop._scenario.model import STATION, Disruption, Item, ItemKind, Ref, Request, Stop, Vehicle
from fmt_desktop._ui.map.tool import Tool

_ROAD_REACH_PX = 14


class StationTool(Tool):
    name, icon, key = "Place the station", "train", "T"
    hint = "Click where passengers are set down for the train."

    def click(self, at: QPointF, modifiers: Qt.KeyboardModifier) -> None:
        scenario = self.document.scenario
        station = station_at(scenario.road_map, self.point_at(at))
        if scenario.station is not None and station.name == "Station":
            station = station.changed(name=scenario.station.name)
        if self.document.edit("place the station", lambda scenario: scenario.changed(station=station)):
            self.document.select([STATION])


class _AddTool(Tool):
    kind: ItemKind

    def make(self, new_id: str, at: QPointF) -> Item | None:
        raise NotImplementedError

    def click(self, at: QPointF, modifiers: Qt.KeyboardModifier) -> None:
        item = self.make(next(edits.fresh_ids(self.document.scenario, self.kind)), at)
        if item and self.document.edit(f"add {item.id}", lambda scenario: edits.add(scenario, self.kind, item)):
            self.document.select([Ref(self.kind, item.id)])


class StopTool(_AddTool):
    name, icon, key, kind = "Add stops", "bus-stop", "S", "stop"
    hint = "Click to add a stop. Name it in the Stops table."

    def make(self, new_id: str, at: QPointF) -> Item:
        return Stop(id=new_id, **dict(self.point_at(at)))


class VehicleTool(_AddTool):
    name, icon, key, kind = "Add vehicles", "van-passenger", "V", "vehicle"
    hint = "Click to add a vehicle, with the seats and range of the last one."

    def make(self, new_id: str, at: QPointF) -> Item:
        fleet = self.document.scenario.vehicles
        like_last = fleet[-1].model_dump(include={"seats", "range_km"}) if fleet else {}
        return Vehicle(id=new_id, **dict(self.point_at(at)), **like_last)


class RequestTool(_AddTool):
    name, icon, key, kind = "Add requests", "account-plus-outline", "R", "request"
    hint = "Click a stop to add a passenger there, or click anywhere else for a pickup at that point."

    def make(self, new_id: str, at: QPointF) -> Item:
        stop = self.view.marker_at(at, ["stop"])
        return Request(id=new_id, stop=stop.id) if stop else Request(id=new_id, **dict(self.point_at(at)))


class CloseRoadTool(_AddTool):
    name, icon, key, kind = "Close a road", "boom-gate-outline", "C", "disruption"
    hint = "Click a road to close it between two junctions. To slow it instead, set its speed in the Roads table."
    needs_map = True

    def _road_at(self, at: QPointF) -> int | None:
        road_map = self.document.scenario.road_map
        if road_map is None:
            return None
        road, gap_m = finder_for(road_map).nearest(self.view.ground_at(at))
        return road if gap_m <= _ROAD_REACH_PX * self.view.camera.metres_per_px else None

    def make(self, new_id: str, at: QPointF) -> Item | None:
        road, road_map = self._road_at(at), self.document.scenario.road_map
        if road is None or road_map is None:
            self.document.refused.emit("There is no road here that a minibus uses. Click on the road itself.")
            return None
        return Disruption(id=new_id, name=road_map.road_name(road)[:300], points=(self.point_at(at),))

    def paint(self, painter: QPainter) -> None:
        view, road_map = self.view, self.document.scenario.road_map
        if view.pointer is not None and road_map is not None and (road := self._road_at(view.pointer)) is not None:
            path = ink.path_of(view.camera.to_screen(finder_for(road_map).line(road)))
            painter.strokePath(path, ink.pen(faded(view.colours.bad, 0.55), 8))
