"""What every pyqtgraph widget shares. Importing pyqtgraph is slow, so import this when a plot is first shown."""

from collections.abc import Callable, Sequence

import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPoint, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent, QMouseEvent, QResizeEvent
from PySide6.QtWidgets import QApplication, QGraphicsGridLayout, QSizePolicy

from fmt_desktop._drawing import ink
from fmt_desktop._drawing.chart import clock_ticks
from fmt_desktop._drawing.colours import Colours
from fmt_desktop._ui import widgets
from fmt_desktop._ui.theme import Theme

__all__ = ["Axis", "Plot", "pg"]

Ticks = Callable[[tuple[float, float], float], dict[float, str]]
"""From the range in view and the most ticks that fit, to the text at each tick."""

_ZOOM_STEP = 1.5
_TIP_GAP_PX = 14


class Axis(pg.AxisItem):
    """Its texts are painted, never read as markup."""

    def __init__(self, side: str, ticks: Ticks = clock_ticks, tick_px: int = 60) -> None:
        super().__init__(side, maxTickLength=3)
        self._ticks, self._tick_px, self._texts = ticks, tick_px, dict[float, str]()
        self.setStyle(tickFont=ink.font(11), tickAlpha=255, tickTextOffset=3)

    def set_ticks(self, ticks: Ticks) -> None:
        self._ticks, self.picture = ticks, None
        self.update()

    def tickValues(self, low: float, high: float, length_px: float) -> list[tuple[float, list[float]]]:
        self._texts = self._ticks((min(low, high), max(low, high)), length_px / self._tick_px) if low != high else {}
        return [(1, list(self._texts))]

    def tickStrings(self, values: list[float], scale: float, spacing: float) -> list[str]:
        return [self._texts[value] for value in values]

    def boundingRect(self) -> QRectF:
        """With a grid, pyqtgraph leaves no room for the texts at the two ends, and drops them."""
        return super().boundingRect().adjusted(0, -8 * bool(self.grid), 0, 8 * bool(self.grid))

    def set_colours(self, colours: Colours) -> None:
        self.setPen(QColor(colours.rule))
        self.setTickPen(QColor(colours.rule))
        self.setTextPen(QColor(colours.quiet))


class Plot(pg.GraphicsView):
    """A view box with two axes: the wheel zooms, a drag pans, and "Show all" or Home leads back.

    Add items to `box`. It is no PlotWidget, whose hidden menus have no parent and so outlive the window.
    """

    pointed = Signal(QPointF)
    """The mouse moved with no button down. In the plot's own units, as is `clicked`."""
    clicked = Signal(QPointF, object)
    """With the keyboard's modifiers. Not after a drag."""
    left = Signal()

    def __init__(self, name: str, theme: Theme, x_side: str = "bottom", box: pg.ViewBox | None = None) -> None:
        """A `box` of one's own is made with `enableMenu=False`."""
        super().__init__()
        self.setAccessibleName(name)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.theme = theme
        self.box = pg.ViewBox(enableMenu=False) if box is None else box
        self.box.disableAutoRange()
        self.box.setMouseEnabled(x=True, y=False)
        self.x_axis, self.y_axis = Axis(x_side), Axis("left", lambda *_: {}, 24)
        self.grid: QGraphicsGridLayout = self.centralLayout
        self.grid.setContentsMargins(2, 4, 10, 0)
        self.grid.setSpacing(0)
        self.grid.addItem(self.y_axis, 1, 0)
        self.grid.addItem(self.box, 1, 1)
        self.grid.addItem(self.x_axis, 0 if x_side == "top" else 2, 1)
        for axis in (self.x_axis, self.y_axis):
            axis.linkToView(self.box)
        self._whole: list[tuple[float, float]] = [(0, 1), (0, 1)]
        self._pressed: QPoint | None = None
        self.show_all_button = widgets.button("Show all", self.show_all, "Zoom out again (Home)")
        self.show_all_button.setParent(self)
        self.show_all_button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.show_all_button.hide()
        self.tip = widgets.label()
        self.tip.setParent(self)
        self.tip.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.tip.hide()
        self.destroyed.connect(self.tip.deleteLater)
        self.box.sigRangeChanged.connect(self._follow_range)
        theme.changed.connect(self._take_colours)
        self._take_colours()

    def set_whole(self, x_range: tuple[float, float], y_range: tuple[float, float], least_x: float = 0) -> None:
        """All there is to see, and the narrowest view. A zoom is kept."""
        was_zoomed, self._whole = self.is_zoomed, [x_range, y_range]
        (left, right), (bottom, top) = self._whole
        least_x = min(least_x or (right - left) / 1000, right - left)
        self.box.setLimits(
            xMin=left, xMax=right, yMin=bottom, yMax=top, minXRange=least_x, minYRange=(top - bottom) / 1000
        )
        if not was_zoomed:
            self.show_all()
        elif not self.box.mouseEnabled()[1]:
            self.box.setYRange(bottom, top, padding=0)
        self._follow_range()

    @property
    def is_zoomed(self) -> bool:
        sides = zip(self.box.viewRange(), self._whole, self.box.mouseEnabled(), strict=True)
        return any(zooms and seen[1] - seen[0] < 0.999 * (whole[1] - whole[0]) for seen, whole, zooms in sides)

    def show_all(self) -> None:
        self.box.setRange(xRange=self._whole[0], yRange=self._whole[1], padding=0)

    def value_at(self, pixel: QPoint) -> QPointF:
        return self.box.mapSceneToView(self.mapToScene(pixel))

    def pixel_at(self, x: float, y: float) -> QPoint:
        return self.mapFromScene(self.box.mapViewToScene(QPointF(x, y)))

    def show_tip(self, lines: Sequence[str], at: QPointF) -> None:
        """Beside the point `at`, at once and as plain text. No lines hide it."""
        if not lines:
            self.tip.hide()
            return
        window = self.window()  # a plot may be smaller than its tip
        if self.tip.parentWidget() is not window:
            self.tip.setParent(window)
        elide = self.tip.fontMetrics().elidedText
        self.tip.setText("\n".join(elide(line, Qt.TextElideMode.ElideRight, 460) for line in lines))
        self.tip.adjustSize()
        point, size = self.mapTo(window, self.pixel_at(at.x(), at.y())), self.tip.size()
        x, y = point.x() + _TIP_GAP_PX, point.y() + _TIP_GAP_PX
        if x + size.width() > window.width():
            x = point.x() - _TIP_GAP_PX - size.width()
        if y + size.height() > window.height():
            y = point.y() - _TIP_GAP_PX - size.height()
        self.tip.move(max(0, x), max(0, y))
        self.tip.raise_()
        self.tip.show()

    def _take_colours(self) -> None:
        colours = self.theme.colours
        self.setBackground(QColor(colours.paper))
        self.x_axis.set_colours(colours)
        self.y_axis.set_colours(colours)
        self.tip.setStyleSheet(
            f"background: {colours.paper}; color: {colours.text}; border: 1px solid {colours.quiet}; padding: 3px 5px"
        )

    def _follow_range(self) -> None:
        self.show_all_button.setVisible(self.is_zoomed)
        if self.is_zoomed:
            self.place_show_all_button()
        self.tip.hide()

    def place_show_all_button(self) -> None:
        button = self.show_all_button
        button.adjustSize()
        button.move(self.width() - button.width() - 12, round(self.box.geometry().top()) + 2)

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        super().resizeEvent(event)
        if event is not None:  # pyqtgraph calls this with None while it is being made
            self._follow_range()

    def event(self, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.Leave, QEvent.Type.Hide):
            self.tip.hide()
            self.left.emit()
        return super().event(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._pressed = event.position().toPoint() if event.button() == Qt.MouseButton.LeftButton else None
        super().mousePressEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        super().mouseMoveEvent(event)
        pixel = event.position().toPoint()
        if self._pressed is not None and (pixel - self._pressed).manhattanLength() >= QApplication.startDragDistance():
            self._pressed = None
        if not event.buttons():
            self.pointed.emit(self.value_at(pixel))

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        super().mouseReleaseEvent(event)
        pressed, self._pressed = self._pressed, None
        if pressed is not None:
            self.clicked.emit(self.value_at(pressed), event.modifiers())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = event.key()
        if key == Qt.Key.Key_Home:
            self.show_all()
        elif key in (Qt.Key.Key_Plus, Qt.Key.Key_Equal, Qt.Key.Key_Minus):
            self.box.scaleBy(x=_ZOOM_STEP if key == Qt.Key.Key_Minus else 1 / _ZOOM_STEP)
        elif key in (Qt.Key.Key_Left, Qt.Key.Key_Right) and self.is_zoomed:
            self.box.translateBy(x=self.box.viewRect().width() / (5 if key == Qt.Key.Key_Right else -5))
        else:
            event.ignore()
