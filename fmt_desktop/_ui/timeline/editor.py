"""The timeline under the mouse and the keyboard."""

from PySide6.QtCore import QEvent, QPoint, QPointF, Qt, QTimer, Signal
from PySide6.QtGui import QContextMenuEvent, QKeyEvent, QMouseEvent, QWheelEvent
from PySide6.QtWidgets import QScrollBar

from fmt_desktop._scenario.model import Ref
from fmt_desktop._scenario.wording import things
from fmt_desktop._ui.timeline.drags import Drag, PauseDrag, RideDrag, SpanDrag
from fmt_desktop._ui.timeline.layout import Hit, Layout
from fmt_desktop._ui.timeline.tips import tip_for
from fmt_desktop._ui.timeline.view import TimelineView
from fmt_desktop._ui.workspace import Workspace

_Key, _Modifier, _Cursor = Qt.Key, Qt.KeyboardModifier, Qt.CursorShape
_ARROWS: dict[int, tuple[int, int]] = {
    _Key.Key_Left: (0, -1),
    _Key.Key_Right: (0, 1),
    _Key.Key_Up: (-1, 0),
    _Key.Key_Down: (1, 0),
}
_PAGES: dict[int, int] = {_Key.Key_PageUp: -1, _Key.Key_PageDown: 1}
_OWN_KEYS = (_Key.Key_Home, _Key.Key_Plus, _Key.Key_Equal, _Key.Key_Minus, _Key.Key_Escape, _Key.Key_Return)
_DELETE_KEYS = (_Key.Key_Delete, _Key.Key_Backspace)
_SLIP_PX, _EDGE_PX = 4, 6


class TimelineEditor(TimelineView):
    menu_asked = Signal(QPoint, object, float)
    """With what is under the pointer, and the time there."""

    def __init__(self, workspace: Workspace, scroll_bar: QScrollBar) -> None:
        super().__init__(workspace, scroll_bar)
        self._grip: tuple[QPointF, Hit] | None = None
        """Where the button went down, until that becomes a drag."""
        self._is_panning, self._at = False, QPointF()
        self._ticker = QTimer(self, interval=25)
        self._ticker.timeout.connect(self._go_on_dragging)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._end_drag()
        self.setFocus()
        self._pick(None)
        self._at, self._is_panning = event.position(), event.button() == Qt.MouseButton.MiddleButton
        if self.layout_now is not None and event.button() == Qt.MouseButton.LeftButton:
            self._grip = self._at, self.layout_now.hit(self._at)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        before, self._at, layout = self._at, event.position(), self.layout_now
        if layout is None:
            return
        if self._grip is not None and (self._at - self._grip[0]).manhattanLength() > _SLIP_PX:
            (before, hit), self._grip = self._grip, None
            self.drag = self._drag_from(layout, hit, layout.time_at(before.x()), event.modifiers())
            self._ticker.start()
        if self.drag is not None:
            self.drag.move(layout, self._at)
            self.marks.update()
        elif self._is_panning:
            self.box.translateBy(x=(before.x() - self._at.x()) / layout.px_per_s)
            self.scroll_bar.setValue(self.scroll_bar.value() + round(before.y() - self._at.y()))
        elif not event.buttons():
            self._hover(layout, layout.hit(self._at))

    def _hover(self, layout: Layout, hit: Hit) -> None:
        can_edit = self.document.mode == "plan" and hit.kind in ("request", "trip", "charge", "break")
        grab = _Cursor.SizeHorCursor if hit.edge else _Cursor.OpenHandCursor
        self.viewport().setCursor(
            grab if can_edit else _Cursor.IBeamCursor if hit.kind == "axis" else _Cursor.ArrowCursor
        )
        self.show_tip(tip_for(layout.lanes, hit, layout.time_at(self._at.x())), self.value_at(self._at.toPoint()))

    def _drag_from(self, layout: Layout, hit: Hit, time_s: float, modifiers: Qt.KeyboardModifier) -> Drag | None:
        workspace = self.workspace
        if hit.kind in ("axis", "train") or modifiers & _Modifier.ShiftModifier:
            return SpanDrag(self.document, time_s)
        if hit.kind in ("request", "trip"):
            is_selected = layout.selected.issuperset(hit.requests)
            # A chip of the selected trip leaves that trip; of any other selection, it takes the selection along.
            is_alone = hit.kind == "request" and hit.trip is not None and layout.selected == set(hit.trip.requests)
            chosen = [row.request for row in self.document.selected_rows]
            move = workspace.hand_edits.lift(chosen if is_selected and not is_alone else hit.requests)
            return RideDrag(workspace, move, time_s) if move else None
        if hit.vehicle is not None and hit.span is not None:
            pause = workspace.hand_edits.lift_pause(hit.vehicle, hit.kind, hit.span)
            return PauseDrag(workspace, pause, hit.span, hit.edge, time_s) if pause else None
        self._is_panning = True
        return None

    def _go_on_dragging(self) -> None:
        """Scrolls at the edges, and prices one more vehicle between two frames."""
        layout, drag, at = self.layout_now, self.drag, self._at
        if layout is None or drag is None:
            self._ticker.stop()
            return
        down = (at.y() > layout.rows.bottom() - _EDGE_PX) - (at.y() < layout.trains.top())
        right = (at.x() > layout.box.right() - _EDGE_PX) - (at.x() < _EDGE_PX)
        if isinstance(drag, RideDrag):
            self.scroll_bar.setValue(self.scroll_bar.value() + 8 * down)
            if vehicle := next((v for v in layout.vehicles_in_view if v not in drag.lifted.priced), None):
                drag.lifted.offer(vehicle)
                self.marks.update()
        if right and self.is_zoomed:
            self.box.translateBy(x=8 * right / layout.px_per_s)
        if self.layout_now is not None and self.layout_now is not layout:
            drag.move(self.layout_now, at)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        grip, drag, layout = self._grip, self.drag, self.layout_now
        self._end_drag()
        if layout is not None and drag is not None:
            drag.move(layout, event.position())
            drag.drop()
        elif layout is not None and grip is not None:
            self._click(grip[1], layout.time_at(grip[0].x()), event.modifiers())

    def _click(self, hit: Hit, time_s: float, modifiers: Qt.KeyboardModifier) -> None:
        document, refs = self.document, _refs_of(hit)
        if hit.kind == "axis":
            document.set_span(None)
            if document.mode != "live":
                document.go_to(time_s)
        elif modifiers & (_Modifier.ControlModifier | _Modifier.ShiftModifier):
            is_chosen = document.selection.issuperset(refs)
            document.select(document.selection - refs if is_chosen else document.selection | refs, reveal=True)
        else:
            document.select(refs, reveal=True)
            self._pick(hit)

    def _pick(self, hit: Hit | None) -> None:
        self.picked = hit
        self.marks.update()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        hit = self.layout_now.hit(event.position()) if self.layout_now else Hit("nothing")
        if span_s := hit.trip[:2] if hit.trip else hit.span:
            self.zoom_to(*span_s)

    def _end_drag(self) -> None:
        self._grip, self.drag, self._is_panning = None, None, False
        self.tip.hide()
        self.marks.update()

    def wheelEvent(self, event: QWheelEvent) -> None:
        layout, turn, bar = self.layout_now, event.angleDelta(), self.scroll_bar
        if layout is None:
            return
        if event.position().x() < layout.box.left() or event.modifiers() & _Modifier.ShiftModifier:
            bar.setValue(bar.value() - (turn.y() or turn.x()) * bar.singleStep() // 60)
        elif abs(turn.x()) > abs(turn.y()):
            self.box.translateBy(x=-turn.x() / 2 / layout.px_per_s)
        else:
            self.box.scaleBy(x=1.4 ** (-turn.y() / 120), center=(layout.time_at(event.position().x()), 0))
        if self.drag is not None and self.layout_now is not None:
            self.drag.move(self.layout_now, self._at)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        self._end_drag()
        layout, at = self.layout_now, QPointF(event.pos())
        hit = layout.hit(at) if layout and event.reason() == QContextMenuEvent.Reason.Mouse else Hit("nothing")
        if hit.span is not None or not self.document.selection.issuperset(_refs_of(hit)):
            self.document.select(_refs_of(hit))
        self._pick(hit if hit.span else None)
        self.menu_asked.emit(event.globalPos(), hit, layout.time_at(at.x()) if layout else 0)

    @property
    def _own_keys(self) -> tuple[int, ...]:
        """Del reaches the window only for a vehicle or a request that was clicked by its name."""
        hit = self.picked
        is_named = hit is not None and (hit.kind == "request" or (hit.kind == "name" and hit.vehicle is not None))
        return _OWN_KEYS if is_named else _OWN_KEYS + _DELETE_KEYS

    def event(self, event: QEvent) -> bool:
        is_override = event.type() == QEvent.Type.ShortcutOverride and isinstance(event, QKeyEvent)
        if is_override and event.key() in self._own_keys and not event.modifiers() & _Modifier.ControlModifier:  # type: ignore[attr-defined]
            event.accept()  # or the map would take them
            return True
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, layout, bar = event.key(), self.layout_now, self.scroll_bar
        if layout is None:
            event.ignore()
        elif key == _Key.Key_Escape:
            self._escape()
        elif key in _DELETE_KEYS:
            self._delete()
        elif key in _ARROWS and not event.modifiers() & _Modifier.ShiftModifier:
            self._step(layout, *_ARROWS[key])
        elif key in _PAGES:
            bar.setValue(bar.value() + _PAGES[key] * bar.pageStep())
        elif key in (_Key.Key_Return, _Key.Key_Enter):
            if (rows := self.document.selected_rows) and (trip := layout.lanes.trip_of(rows[0].request)):
                self.document.select((Ref("request", request) for request in trip.requests), reveal=True)
                self.zoom_to(trip.start_s, trip.end_s)
        else:
            super().keyPressEvent(event)

    def _delete(self) -> None:
        if (hit := self.picked) and hit.vehicle and hit.span:
            self.workspace.hand_edits.change_pause(hit.vehicle, hit.kind, hit.span, None)
        elif refs := self.document.selected_items:
            self.document.refused.emit(
                f"Nothing was deleted. To delete {things(refs)} from the scenario, use the Edit menu."
                + " To take riders off their vehicle, press Ctrl+U." * bool(self.document.selected_rows)
            )

    def _escape(self) -> None:
        self._pick(None)
        if self.drag is not None or self._grip is not None:
            self._end_drag()
        elif self.document.span_s is not None:
            self.document.set_span(None)
        else:
            self.document.select(())

    def _step(self, layout: Layout, down: int, right: int) -> None:
        """To the next request in the row, or to the nearest in time in the next row that has any."""
        lanes, rows = layout.lanes, self.document.selected_rows
        lines = [[row.request for row in lanes.refused], *(row.requests for row in lanes.outcome.report.vehicles)]
        lines = [line for line in lines if line]
        now = rows[0].request if rows else ""
        number = next((number for number, line in enumerate(lines) if now in line), None)
        if not lines:
            return
        if number is not None and right:
            request = lines[number][min(max(lines[number].index(now) + right, 0), len(lines[number]) - 1)]
        else:
            line = lines[0 if number is None else min(max(number + down, 0), len(lines) - 1)]
            time_s = layout.start_s if number is None else lanes.time_of(now)
            request = min(line, key=lambda request: abs(lanes.time_of(request) - time_s))
        self.document.select([Ref("request", request)], reveal=True)


def _refs_of(hit: Hit) -> set[Ref]:
    """A charge or a break does not stand for its vehicle."""
    if hit.requests or hit.span or hit.vehicle is None:
        return {Ref("request", request) for request in hit.requests}
    return {Ref("vehicle", hit.vehicle)}
