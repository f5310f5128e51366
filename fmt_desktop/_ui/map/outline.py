"""Tools that draw an outline, corner by corner."""

import numpy as np
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QPainter

from fmt_desktop._drawing import ink
from fmt_desktop._drawing.colours import faded
from fmt_desktop._scenario import edits
from fmt_desktop._scenario.model import Disruption, Ref
from fmt_desktop._scenario.values import Point
from fmt_desktop._ui.map.tool import Tool
from fmt_desktop._ui.map.view import MapView
from fmt_desktop._ui.workspace import Workspace

_HOW = "Click each corner, then double-click or press Enter. Escape abandons it."
_CLOSES_WITHIN_PX = 8


class _OutlineTool(Tool):
    def __init__(self, view: MapView, workspace: Workspace) -> None:
        super().__init__(view, workspace)
        self._corners: list[Point] = []

    def drawn(self, corners: tuple[Point, ...]) -> None:
        raise NotImplementedError

    def _pixels(self) -> np.ndarray:
        return self.view.camera.to_screen(self.document.scenario.in_metres(self._corners))

    def click(self, at: QPointF, modifiers: Qt.KeyboardModifier) -> None:
        if len(self._corners) > 2 and np.hypot(*(self._pixels()[0] - (at.x(), at.y()))) < _CLOSES_WITHIN_PX:
            self.finish()
        else:
            self._corners.append(self.point_at(at))

    def finish(self) -> bool:
        if len(self._corners) > 2:
            corners, self._corners = tuple(self._corners), []
            self.drawn(corners)
        return True

    def escape(self) -> bool:
        corners, self._corners = self._corners, []
        return bool(corners)

    def paint(self, painter: QPainter) -> None:
        if self._corners:
            pointer, accent, pixels = self.view.pointer, self.view.colours.accent, self._pixels()
            outline = ink.ring_of(pixels if pointer is None else np.vstack([pixels, (pointer.x(), pointer.y())]))
            painter.fillPath(outline, faded(accent, 0.12))
            painter.strokePath(outline, ink.pen(accent, 1.6))
            for x, y in pixels.tolist():
                ink.disc(painter, x, y, 3.5, self.view.colours.paper, ink.pen(accent, 1.6))


class ZoneTool(_OutlineTool):
    name, icon, key = "Draw the service zone", "vector-polygon", "Z"
    hint = f"{_HOW} Edit ▸ Fill the zone then adds random requests or vehicles."

    def drawn(self, corners: tuple[Point, ...]) -> None:
        self.document.edit("draw the zone", lambda scenario: scenario.changed(zone=corners))


class CloseAreaTool(_OutlineTool):
    name, icon, key = "Close an area", "selection-remove", "X"
    hint = f"Closes every road that the area touches. {_HOW}"
    needs_map = True
    speed_percent = 0

    def drawn(self, corners: tuple[Point, ...]) -> None:
        new_id = next(edits.fresh_ids(self.document.scenario, "disruption"))
        area = Disruption(id=new_id, points=corners, speed_percent=self.speed_percent)
        if self.document.edit(self.name.lower(), lambda scenario: edits.add(scenario, "disruption", area)):
            self.document.select([Ref("disruption", new_id)])


class SlowAreaTool(CloseAreaTool):
    name, icon, key = "Slow traffic in an area", "speedometer-slow", "W"
    hint = f"Halves the speed there; change that in the Roads table. {_HOW}"
    speed_percent = 50
