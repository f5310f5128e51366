"""The timeline's plot: what is in view, and how it follows the document."""

from collections.abc import Callable

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QPainter
from PySide6.QtWidgets import QGraphicsItem, QScrollBar

from fmt_desktop._drawing import ink, symbols
from fmt_desktop._drawing.chart import clock_ticks
from fmt_desktop._ui.charts.plotting import Plot, pg
from fmt_desktop._ui.timeline.drags import Drag, paint_span
from fmt_desktop._ui.timeline.lanes import NOTHING_YET, Lanes
from fmt_desktop._ui.timeline.layout import LOWEST_ROW_PX, Hit, Layout
from fmt_desktop._ui.timeline.painting import TICK_PX, RowPainter
from fmt_desktop._ui.workspace import Workspace
from fmt_desktop._units import clock

_NAME_PX = 84
_NARROWEST_VIEW_S = 120


class _Layer(pg.GraphicsObject):
    """Covers the whole view, and paints in its pixels."""

    def __init__(self, paint: Callable[[QPainter], None], height: int) -> None:
        super().__init__()
        self._paint, self._rect = paint, QRectF()
        self.setZValue(height)
        self.setAcceptedMouseButtons(Qt.MouseButton.NoButton)

    def cover(self, rect: QRectF) -> None:
        if rect != self._rect:
            self.prepareGeometryChange()
            self._rect = rect
        self.update()

    def boundingRect(self) -> QRectF:
        return self._rect

    def paint(self, painter: QPainter, *_: object) -> None:
        with ink.saved(painter):
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            self._paint(painter)


class TimelineView(Plot):
    def __init__(self, workspace: Workspace, scroll_bar: QScrollBar) -> None:
        super().__init__("Timeline", workspace.theme, x_side="top")
        self.workspace, self.document, self.scroll_bar = workspace, workspace.document, scroll_bar
        self.lanes: Lanes | None = None
        self.drag: Drag | None = None
        self.picked: Hit | None = None
        """What was clicked, until the plan or the selection changes."""
        self.layout_now: Layout | None = None
        self._opening: tuple[int, bool, bool] | None = None
        """What the zoom was chosen for."""
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.grid.setContentsMargins(0, 2, 2, 0)
        self.show_all_button.setStyleSheet("padding: 0")
        self.y_axis.setWidth(_NAME_PX)
        self.x_axis.setHeight(20)
        # The rows are kept as an image, so that a drag or the moving clock repaints only its own marks.
        self._rows, self.marks = _Layer(self._paint_rows, 10), _Layer(self._paint_marks, 20)
        self._rows.setCacheMode(QGraphicsItem.CacheMode.DeviceCoordinateCache)
        for layer in (self._rows, self.marks):
            self.addItem(layer)
        scroll_bar.setSingleStep(LOWEST_ROW_PX)
        for signal in (self.box.sigRangeChanged, self.box.sigResized, scroll_bar.valueChanged, self.theme.changed):
            signal.connect(self._lay_out)
        self.document.changed.connect(self.follow_document)
        self.document.selection_changed.connect(self._follow_selection)
        self.document.span_changed.connect(self._repaint_marks)
        self.document.time_changed.connect(self._follow_time)

    def showEvent(self, event: object) -> None:
        super().showEvent(event)
        self.follow_document()
        self._follow_selection()

    def place_show_all_button(self) -> None:
        self.show_all_button.setGeometry(4, 1, _NAME_PX - 14, 20)

    def follow_document(self) -> None:
        document, outcome, before = self.document, self.document.outcome, self.lanes
        self.picked = None
        if before is None or before.outcome is not outcome or document.is_out_of_date:
            self.drag = None
        if outcome is None or not self.isVisible():
            self.lanes = None
        elif before is None or before.outcome is not outcome or self._is_left_behind:
            self.lanes = Lanes(outcome, (document.time_s or 0) if outcome.mode == "live" else None)
            self.set_whole(self.lanes.span_s, (0, 1), _NARROWEST_VIEW_S)
            if self._opening != (opening := (document.opening, outcome.mode == "live", outcome.is_shift)):
                self._opening = opening
                self.show_all()
                self.scroll_bar.setValue(0)
        if self.lanes is not None and (named := document.named_outcome):
            self.lanes.contacts = named.contacts  # a new name leaves the plan as it is
        self.x_axis.setStyle(showValues=self.lanes is not None)
        self._lay_out()

    def _lay_out(self) -> None:
        self.layout_now, bar = None, self.scroll_bar
        if self.lanes is not None:
            selected = frozenset(ref.id for ref in self.document.selected_items if ref.kind == "request")
            box = self.box.mapRectToScene(self.box.rect())
            self.layout_now = Layout(self.lanes, box, self.box.viewRange()[0], bar.value(), selected)
            bar.setPageStep(int(self.layout_now.rows.height()))
        bar.setMaximum(self.layout_now.hidden_px if self.layout_now else 0)
        bar.setVisible(bool(bar.maximum()))
        for layer in (self._rows, self.marks):
            layer.cover(QRectF(self.rect()))

    @property
    def _is_left_behind(self) -> bool:
        """By the clock of a live shift in which nothing happens."""
        now_s = self.document.time_s
        return self.document.mode == "live" and bool(self.lanes and now_s and now_s > self.lanes.span_s[1] - 900)

    def _follow_time(self) -> None:
        if self._is_left_behind:
            self.follow_document()
        self.marks.update()

    def _repaint_marks(self) -> None:
        self.marks.update()

    def _follow_selection(self) -> None:
        """Brings the first of it into view, unless some of it is there already."""
        self.picked = None
        self._lay_out()
        if (layout := self.layout_now) is None:
            return
        lanes = layout.lanes
        rows = [lanes.row(request) for request in sorted(layout.selected) if request in lanes.outcome.passengers]
        chosen = [ref.id for ref in self.document.selection if ref.kind == "vehicle" and ref.id in lanes.number]
        vehicles = [*(row.vehicle for row in rows if row.vehicle), *chosen]
        if vehicles and not any(layout.rows.contains(layout.row(vehicle)) for vehicle in vehicles):
            row, bar = layout.row(min(vehicles, key=lanes.number.__getitem__)), self.scroll_bar
            bar.setValue(bar.value() + round(_beyond(row, layout.rows)))
        spans_s = [(lanes.time_of(row.request), row.dropoff_s or row.requested_s) for row in rows]
        if spans_s and not any(layout.sees(*span_s) for span_s in spans_s):
            self.box.translateBy(x=min(spans_s)[0] - (layout.start_s + layout.end_s) / 2)

    def zoom_to(self, start_s: float, end_s: float) -> None:
        margin_s = max(120, (end_s - start_s) / 2)
        self.box.setXRange(start_s - margin_s, end_s + margin_s, padding=0)

    def _paint_rows(self, painter: QPainter) -> None:
        colours = self.theme.colours
        if self.layout_now is None:
            painter.fillRect(self.rect(), colours.paper)
            ink.write(painter, QRectF(self.rect()), NOTHING_YET[self.document.mode], colours.quiet)
        else:
            RowPainter(painter, self.layout_now, self.document, colours).paint()

    def _paint_marks(self, painter: QPainter) -> None:
        layout, colours, time_s = self.layout_now, self.theme.colours, self.document.time_s
        if layout is None:
            return
        if self.document.span_s is not None:
            paint_span(painter, layout, self.document.span_s, colours)
        if (hit := self.picked) and hit.vehicle and hit.span:
            bar = (layout.charge_bar if hit.kind == "charge" else layout.bar)(hit.vehicle, *hit.span)
            ink.box(painter, bar & layout.rows & layout.box, None, ink.pen(colours.text, 2), 2)
        if time_s is not None and layout.sees(time_s, time_s):
            x, text = layout.x_of(time_s), "Now " * (self.document.mode == "live") + clock(int(time_s) // 60 * 60)
            ink.line(painter, x, layout.box.top() - 4, x, layout.box.bottom(), ink.pen(colours.accent, 1.6))
            painter.setFont(ink.font(11, bold=True))
            rect = symbols.tag_rect(painter, text)
            rect.moveTo(min(x - rect.width() / 2, layout.box.right() - rect.width()), 3)
            for tick_s in clock_ticks((layout.start_s, layout.end_s), layout.box.width() / TICK_PX):
                if (label := QRectF(layout.x_of(tick_s) - 17, 1, 34, layout.box.top() - 5)).intersects(rect):
                    painter.fillRect(label, colours.paper)  # rather none than half of it
            symbols.tag(painter, rect, text, colours.accent, colours)
        if self.drag is not None:
            self.drag.paint(painter, layout, colours)


def _beyond(row: QRectF, rows: QRectF) -> float:
    """How far it must be scrolled to be wholly in view."""
    return min(0, row.top() - rows.top()) or max(0, row.bottom() - rows.bottom())
