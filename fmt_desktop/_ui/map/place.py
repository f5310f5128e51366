"""Tools that put something on the map with a click."""

import numpy as np
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QPainter

from fmt_desktop._drawing import ink, symbols
from fmt_desktop._drawing.colours import faded
from fmt_desktop._roads.routing.finder import finder_for
from fmt_desktop._scenario import edits, rides
from fmt_desktop._scenario.edits import station_at
from fmt_desktop._scenario.model import STATION, Charger, Disruption, Item, Stop, Vehicle
from fmt_desktop._scenario.requests import Request
from fmt_desktop._scenario.values import ItemKind, Point, Ref
from fmt_desktop._scenario.wording import things
from fmt_desktop._ui.map.tool import Tool

_ROAD_REACH_PX = 14


class _AddTool(Tool):
    kind: ItemKind

    def make(self, new_id: str, at: QPointF) -> Item | None:
        raise NotImplementedError

    def click(self, at: QPointF, modifiers: Qt.KeyboardModifier) -> None:
        item = self.make(next(edits.fresh_ids(self.document.scenario, self.kind)), at)
        if item is not None:
            ref = Ref(self.kind, item.id)
            if self.document.edit(f"add {things([ref])}", lambda scenario: edits.add(scenario, self.kind, item)):
                self.document.select([ref])


class StationTool(_AddTool):
    name, icon, key, kind = "Add stations", "train", "T", "station"
    hint = "Click where passengers are set down for the train. The first station is the main one."

    def make(self, new_id: str, at: QPointF) -> Item | None:
        scenario = self.document.scenario
        if there := self.view.marker_at(at, ["station"]):
            self.document.select([there])
            return None
        station = station_at(scenario.road_map, self.point_at(at))
        if scenario.station is None:
            return station
        is_taken = station.name in {other.name for other in scenario.stations} | {"Station"}
        return station.changed(id=new_id, name=f"Station {new_id}" if is_taken else station.name)


class ChargerTool(_AddTool):
    name, icon, key, kind = "Add chargers", "ev-station", "H", "charger"
    hint = "Click a station, or anywhere else. Set its plugs and power under Stations."

    def make(self, new_id: str, at: QPointF) -> Item | None:
        chargers, there = self.document.scenario.chargers, self.view.marker_at(at, ["station", "charger"])
        if present := [Ref("charger", charger.id) for charger in chargers if charger.place == there]:
            self.document.select(present)
            return None
        place = dict(self.point_at(at)) if there is None else {"station": there.id}
        return Charger(id=new_id, **place, **(chargers[-1].model_dump(include={"kw"}) if chargers else {}))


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
        like_last = fleet[-1].model_dump(include={"seats", "wheelchair_places", "range_km"}) if fleet else {}
        return Vehicle(id=new_id, **dict(self.point_at(at)), **like_last)


class RequestTool(_AddTool):
    name, icon, key, kind = "Add requests", "account-plus-outline", "R", "request"
    hint = (
        "Click a stop or a point for a ride to the station. For another, click a station or Shift+click, then its end."
    )
    _origin: rides.End | None = None

    def _end_at(self, at: QPointF) -> rides.End:
        return self.view.marker_at(at, ["stop", "station"]) or self.point_at(at)

    def click(self, at: QPointF, modifiers: Qt.KeyboardModifier) -> None:
        end = self._end_at(at)
        is_a_start = modifiers & Qt.KeyboardModifier.ShiftModifier or (isinstance(end, Ref) and end.kind == "station")
        if self._origin is None and is_a_start:
            self._origin = end
        elif end != self._origin:
            super().click(at, modifiers)

    def make(self, new_id: str, at: QPointF) -> Item:
        origin, self._origin = self._origin, None
        ends = (self._end_at(at), STATION) if origin is None else (origin, self._end_at(at))
        return Request(id=new_id, **rides.between(*ends))

    def escape(self) -> bool:
        origin, self._origin = self._origin, None
        return origin is not None

    def paint(self, painter: QPainter) -> None:
        view, origin, layout = self.view, self._origin, self.document.layout
        if view.pointer is not None and (isinstance(origin, Point) or origin in layout.index):
            start = layout.scenario.in_metres([origin])[0] if isinstance(origin, Point) else layout.point(origin)
            symbols.arrow(painter, view.camera.to_screen(start), np.array(view.pointer.toTuple()), 0, view.colours)
        super().paint(painter)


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
