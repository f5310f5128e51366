"""The preview: the whole extract at first, then the streets around the station. It tells where it is clicked."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent

from fmt_desktop._drawing import ink
from fmt_desktop._drawing.camera import Camera
from fmt_desktop._drawing.colours import Colours, faded
from fmt_desktop._drawing.map_image import paint_scale_and_credit
from fmt_desktop._drawing.picture import Layout, Picture
from fmt_desktop._roads.projection import Points
from fmt_desktop._scenario import edits
from fmt_desktop._scenario.model import Scenario
from fmt_desktop._scenario.values import Point
from fmt_desktop._ui.map.layer import Layer
from fmt_desktop._ui.map.view import MapView
from fmt_desktop._ui.new_area.extract import Region
from fmt_desktop._ui.new_area.region import paint_region

_CLICK_PX = 6


class AreaView(MapView):
    clicked = Signal(object)
    """With the point."""

    def __init__(self, colours: Colours) -> None:
        self.region: Region | None = None
        self.corners: list[Point] = []
        """Of a zone that is being drawn."""
        self._pressed_at: QPointF | None = None
        super().__init__(Picture(Layout(Scenario())), colours)
        self.setAccessibleName("Preview of the service area")
        self._region_layer = Layer(self, "region", 128)
        self._region_layer.painted.connect(self.update)

    @property
    def scenario(self) -> Scenario:
        return self.picture.layout.scenario

    def show_region(self, region: Region) -> None:
        self.region = region
        self.show_scenario(Scenario(canvas_centre=region.centre))
        self._paint_region()
        self.look_at(region.corners)

    def show_scenario(self, scenario: Scenario) -> None:
        before, camera = self.scenario, self.camera
        self.show_picture(Picture(Layout(scenario)))
        if scenario.road_map is None and scenario.station != before.station:
            self._paint_region()
        if scenario.road_map != before.road_map or scenario.canvas_centre != before.canvas_centre:
            # Each map has a plane of its own, and the view should not jump.
            self._paint_region()
            east, north = scenario.projection.to_metres(before.projection.to_degrees([camera.east, camera.north]))[0]
            self.look(replace(camera, east=east, north=north))

    def _paint_region(self) -> None:
        self._region_layer.clear()
        if self.region is not None:
            self._region_layer.show(partial(paint_region, self.region, self.scenario, self.colours))

    def look_at(self, lon_lat: Points | list[tuple[float, float]]) -> None:
        self.look(self.camera.fitted(self.scenario.projection.to_metres(lon_lat), 28))

    def look(self, camera: Camera) -> None:
        super().look(camera)
        if self.region is not None:
            self._region_layer.look(camera, self.devicePixelRatioF())

    def paintEvent(self, event: QPaintEvent) -> None:
        *ground, plan = self.layers
        has_map, colours = self.scenario.road_map is not None, self.colours
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(colours.window if has_map else colours.land))
            for layer in (*(ground if has_map else ()), self._region_layer, plan):
                layer.draw(painter, self.camera)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            self._paint_zone(painter)
            if has_map:
                paint_scale_and_credit(painter, self.camera, self.scenario, colours)
            elif self.region is None:
                ink.write(painter, QRectF(self.rect()), "Your region will show here.", colours.quiet)
            else:
                painter.setFont(ink.font(11))
                ink.write(
                    painter,
                    QRectF(0, self.height() - 20, self.width() - 7, 20),
                    self.region.credit,
                    colours.quiet,
                    ink.RIGHT,
                )
            ink.box(painter, QRectF(self.rect()), None, ink.pen(colours.rule, 2))

    def _paint_zone(self, painter: QPainter) -> None:
        accent = self.colours.accent
        if outline := self.corners or self.scenario.zone:
            pixels = self.camera.to_screen(self.scenario.in_metres(outline))
            painter.fillPath(ink.ring_of(pixels), faded(accent, 0.06))
            painter.strokePath(ink.ring_of(pixels), ink.pen(accent, 1.6))
            for x, y in pixels.tolist() if self.corners else ():
                ink.disc(painter, x, y, 3.5, self.colours.paper, ink.pen(accent, 1.6))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._pressed_at = event.position() if event.button() == Qt.MouseButton.LeftButton else None
        super().mousePressEvent(event)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self._pressed_at = None

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        at, pressed_at = event.position(), self._pressed_at
        super().mouseReleaseEvent(event)
        if self.region and pressed_at is not None and (at - pressed_at).manhattanLength() < _CLICK_PX:
            self.clicked.emit(edits.point_at(self.scenario, *self.camera.to_ground(at.x(), at.y())))
