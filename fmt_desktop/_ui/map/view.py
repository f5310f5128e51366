"""A map that shows a picture, and can be panned and zoomed."""

from collections.abc import Callable, Collection

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent, QMouseEvent, QPainter, QPaintEvent, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import QWidget

from fmt_desktop._drawing import ink
from fmt_desktop._drawing.basemap import paint_basemap
from fmt_desktop._drawing.camera import Camera
from fmt_desktop._drawing.colours import Colours
from fmt_desktop._drawing.legend import paint_legend
from fmt_desktop._drawing.map_image import map_furniture, paint_scale_and_credit
from fmt_desktop._drawing.moment import Frame, paint_moment
from fmt_desktop._drawing.overlay import paint_overlay
from fmt_desktop._drawing.picture import Picture
from fmt_desktop._drawing.placement import Placement
from fmt_desktop._planning.playback import Moment
from fmt_desktop._roads.projection import Points
from fmt_desktop._scenario.model import Ref
from fmt_desktop._ui.map.layer import Layer, Paint

ZOOM_STEP = 1.4
_REACH_PX = 13
_CLEAR_OF_CAPTION_PX = 44
_PLAN_MARGIN_PX = 128
_OVERVIEW_PX = 1400
_PAN_KEYS = {Qt.Key.Key_Left: (80, 0), Qt.Key.Key_Right: (-80, 0), Qt.Key.Key_Up: (0, 80), Qt.Key.Key_Down: (0, -80)}


class MapView(QWidget):
    clicked_at = Signal(QPointF)
    picture_changed = Signal()

    def __init__(self, picture: Picture, colours: Colours) -> None:
        super().__init__()
        self.setAccessibleName("Map")
        self.setMinimumSize(300, 220)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.picture, self.colours = picture, colours
        self.camera = Camera(self.width(), self.height())
        self.extras: list[Callable[[QPainter], None]] = []
        """Painted over the layers in every frame, so they must be quick."""
        self.pointer: QPointF | None = None
        self.moment: Moment | None = None
        self.frame = Frame()
        """Of the moment, in the pixels of `placement`."""
        self._recent_s = 1.0
        self._covered: tuple[QRectF, ...] = ()
        self._overview, self._ground, self._plan = self.layers = (
            Layer(self, "overview", 0),
            Layer(self, "ground", 256),
            Layer(self, "plan", _PLAN_MARGIN_PX),
        )
        for layer in self.layers:
            layer.painted.connect(self.update)
        self._overview_paint: Paint | None = None
        self._ground.painted.connect(self._follow_with_overview)
        self._follows_extent = True
        self._pan_from: QPointF | None = None
        self._clicked_from = QPointF()
        self._show_ground()
        self.show_picture(picture)

    @property
    def is_settled(self) -> bool:
        return not (self._ground.worker.is_busy or self._plan.worker.is_busy)

    @property
    def placement(self) -> Placement | None:
        """Of the markers that are on screen, which may lag a moment behind `picture`."""
        placement: Placement | None = self._plan.result
        return placement

    def show_picture(self, picture: Picture, colours: Colours | None = None, *, fit: bool = False) -> None:
        is_new_ground = picture.layout.scenario.road_map != self.picture.layout.scenario.road_map
        is_new_look = colours is not None and colours is not self.colours
        self.picture, self.colours = picture, colours or self.colours
        if is_new_ground or fit:
            for layer in self.layers:
                layer.clear()
        if fit:  # first, or each layer would be painted twice
            self.fit()
        if is_new_ground or is_new_look or fit:
            self._show_ground()
        self.picture_changed.emit()
        self._show_plan()

    def show_moment(self, moment: Moment | None, recent_s: float = 1) -> None:
        """Over a picture that is `playing`. Boardings of the last `recent_s` ripple."""
        self.moment, self._recent_s = moment, recent_s
        self.update()

    def keep_clear(self, *rects: QRectF) -> None:
        """Names stay out from under the widgets that float there."""
        if rects != self._covered:
            self._covered = rects
            self._show_plan()

    def _show_plan(self) -> None:
        picture, colours, floating = self.picture, self.colours, self._covered

        def paint(painter: QPainter, camera: Camera, checkpoint: Callable[[], None]) -> Placement:
            view = camera.resized(camera.width - 2 * _PLAN_MARGIN_PX, camera.height - 2 * _PLAN_MARGIN_PX)
            covered = [*floating, *map_furniture(view, picture)]
            return paint_overlay(painter, camera, picture, colours, checkpoint, margin=_PLAN_MARGIN_PX, covered=covered)

        self._plan.show(paint)
        self.update()

    def _show_ground(self) -> None:
        road_map, colours = self.picture.layout.scenario.road_map, self.colours

        def paint(painter: QPainter, camera: Camera, checkpoint: Callable[[], None]) -> None:
            paint_basemap(painter, camera, road_map, colours, checkpoint)

        self._ground.show(paint)
        self._overview_paint = None
        if road_map is not None:
            # The whole map, coarsely: it shows through wherever a quick pan or zoom gets ahead of the ground.
            corners = road_map.projection.to_metres(road_map.about.bounds)
            self._overview.look(Camera(_OVERVIEW_PX, _OVERVIEW_PX).fitted(corners, 0), 1)
            self._overview_paint = paint

    def _follow_with_overview(self) -> None:
        if self._overview_paint is not None:
            self._overview.show(self._overview_paint)
            self._overview_paint = None

    def look(self, camera: Camera) -> None:
        self.camera, self._follows_extent = camera, False
        if self.isVisible():
            for layer in (self._ground, self._plan):
                layer.look(camera, self.devicePixelRatioF())
        self.update()

    def fit(self) -> None:
        """Until the dispatcher pans or zooms, it stays fitted when resized."""
        self.look(self.camera.fitted(self.picture.extent()))
        self._follows_extent = True

    def zoom(self, factor: float) -> None:
        self.look(self.camera.zoomed(factor, self.width() / 2, self.height() / 2))

    def reveal(self, points: Points) -> None:
        """Bring points into view, zooming out only if they do not fit."""
        if len(points) and not self.camera.sees(self.camera.to_screen(points), -_CLEAR_OF_CAPTION_PX).all():
            fitted = self.camera.fitted(points)
            scale = min(1, fitted.metres_per_px / self.camera.metres_per_px)
            self.look(fitted.zoomed(scale, self.width() / 2, self.height() / 2))

    def pixel_of(self, ref: Ref) -> QPointF:
        """Where its marker is drawn."""
        ref = self.picture.marker_of(ref)
        return QPointF(*self._moved(only=ref).get(ref, self.camera.to_screen(self.picture.layout.point(ref))))

    def _moved(self, only: Ref | None = None) -> dict[Ref, Points]:
        """The markers that have stepped aside or driven off."""
        if (placement := self.placement) is None:
            return {}
        layout, to_screen = self.picture.layout, self.camera.to_screen
        driving = ((ref, spot) for ref, spot in self.frame.vehicles.items() if only in (None, ref))
        moved = {ref: to_screen(placement.camera.to_ground(x, y)) for ref, (x, y, _) in driving}
        for ref, step in placement.steps_aside.items():
            if only in (None, ref) and ref in layout.index:
                moved[ref] = to_screen(layout.point(ref)) + step
        return {ref: pixel for ref, pixel in moved.items() if ref in layout.index}

    def ground_at(self, at: QPointF) -> np.ndarray:
        return self.camera.to_ground(at.x(), at.y())

    def marker_at(self, at: QPointF, kinds: Collection[str] = ()) -> Ref | None:
        layout = self.picture.layout
        pixels = self.camera.to_screen(layout.points)
        for ref, pixel in self._moved().items():
            pixels[layout.index[ref]] = pixel
        gaps = np.hypot(*(pixels - at.toTuple()).T)
        in_reach = np.flatnonzero((gaps <= _REACH_PX) & self.picture.drawn)
        near = [index for index in in_reach if not kinds or layout.refs[index].kind in kinds]
        # Of markers on one spot, the one drawn on top.
        best = min(near, key=lambda i: gaps[i] - 2 * (layout.refs[i].kind in ("vehicle", "station")), default=None)
        return None if best is None else layout.refs[best]

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._resume()

    def showEvent(self, event: object) -> None:
        self._resume()

    def _resume(self) -> None:
        self.camera = self.camera.resized(self.width(), self.height())
        if self._follows_extent:
            self.fit()
        else:
            self.look(self.camera)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            if not self._ground.covers(self.camera):
                painter.fillRect(self.rect(), QColor(self.colours.land))
                self._overview.draw(painter, self.camera)
            self._ground.draw(painter, self.camera)
            self._plan.draw(painter, self.camera)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            self._paint_moment(painter)
            if self.placement is not None:
                paint_legend(painter, self.camera, self.placement, self.colours)
            paint_scale_and_credit(painter, self.camera, self.picture.layout.scenario, self.colours)
            for paint in self.extras:
                paint(painter)

    def _paint_moment(self, painter: QPainter) -> None:
        """In step with the layer below, which a pan or zoom may have left behind."""
        before, self.frame, placement = self.frame, Frame(), self.placement
        if self.moment is not None and placement is not None and placement.picture.playing:
            scale = placement.camera.metres_per_px / self.camera.metres_per_px
            with ink.saved(painter):
                painter.translate(*self.camera.to_screen(placement.camera.to_ground(0, 0)).tolist())
                painter.scale(scale, scale)
                self.frame = paint_moment(painter, placement, self.moment, self._recent_s, self.colours, before)

    def wheelEvent(self, event: QWheelEvent) -> None:
        at = event.position()
        self.look(self.camera.zoomed(ZOOM_STEP ** (event.angleDelta().y() / 120), at.x(), at.y()))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._pan_from = self._clicked_from = event.position()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._pan_from is not None and event.buttons():
            step, self._pan_from = event.position() - self._pan_from, event.position()
            self.look(self.camera.panned(step.x(), step.y()))

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self._pan_from = None
        if (
            event.button() == Qt.MouseButton.LeftButton
            and (event.position() - self._clicked_from).manhattanLength() < 5
        ):
            self.clicked_at.emit(event.position())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in _PAN_KEYS:
            self.look(self.camera.panned(*_PAN_KEYS[Qt.Key(event.key())]))
        elif event.text() in ("+", "=", "-"):
            self.zoom(1 / ZOOM_STEP if event.text() == "-" else ZOOM_STEP)
        else:
            super().keyPressEvent(event)
