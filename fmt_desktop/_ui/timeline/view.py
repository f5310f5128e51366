"""A row for each vehicle along the clock, where passengers are dragged between routes and within them."""

from PySide6.QtCore import QEvent, QPoint, QPointF, QRectF, Qt, QTimer, Signal
from PySide6.QtGui import QColor, QContextMenuEvent, QHelpEvent, QKeyEvent, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QAbstractScrollArea, QToolTip

from fmt_desktop._drawing import ink, symbols
from fmt_desktop._planning.hand_moves import HandMove, Offer
from fmt_desktop._scenario.model import Ref
from fmt_desktop._ui import widgets
from fmt_desktop._ui.map.carry import offer_colour
from fmt_desktop._ui.timeline.rows import AXIS_PX, NAME_PX, NOTE_PX, ROW_PX, Rows
from fmt_desktop._ui.workspace import Workspace
from fmt_desktop._units import clock

_HEAD_PX = AXIS_PX + ROW_PX  # the axis and the unserved stay in view
_ARROWS = {Qt.Key.Key_Left: (0, -1), Qt.Key.Key_Right: (0, 1), Qt.Key.Key_Up: (-1, 0), Qt.Key.Key_Down: (1, 0)}


class Timeline(QAbstractScrollArea):
    menu_asked = Signal(QPoint)

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self.setAccessibleName("Timeline")
        self.setFrameShape(QAbstractScrollArea.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.verticalScrollBar().setSingleStep(ROW_PX)
        self._workspace, self._document = workspace, workspace.document
        self._rows: Rows | None = None
        self._pressed: tuple[QPointF, list[Ref]] | None = None
        self._move: HandMove | None = None
        self._at = QPointF()
        self._scroller = QTimer(self, interval=30)
        self._scroller.timeout.connect(self._scroll_at_edge)
        workspace.document.changed.connect(self._reset)
        workspace.document.selection_changed.connect(self._follow_selection)

    def _reset(self) -> None:
        self._end_drag()
        outcome = self._document.outcome
        self._rows = Rows(outcome, self.viewport().width()) if outcome and self.isVisible() else None
        room = self.viewport().height() - _HEAD_PX
        self.verticalScrollBar().setRange(0, max(0, len(self._rows.vehicles) * ROW_PX - room) if self._rows else 0)
        self.verticalScrollBar().setPageStep(room)

    def resizeEvent(self, event: object) -> None:
        self._reset()

    def showEvent(self, event: object) -> None:
        self._reset()

    def top_of(self, vehicle: str | None) -> int:
        if vehicle is None or self._rows is None:
            return AXIS_PX
        return _HEAD_PX + self._rows.vehicles.index(vehicle) * ROW_PX - self.verticalScrollBar().value()

    def chip_of(self, request: str) -> QRectF:
        assert self._rows is not None
        vehicle = self._rows.outcome.passengers[request].vehicle
        chip = next(visit.chips[request] for visit in self._rows.visits(vehicle) if request in visit.chips)
        return chip.translated(0, self.top_of(vehicle))

    def _vehicle_at(self, at: QPointF) -> str | None:
        number = int(at.y() - _HEAD_PX + self.verticalScrollBar().value()) // ROW_PX
        is_on_row = self._rows and at.y() >= _HEAD_PX and self.viewport().rect().contains(at.toPoint())
        return self._rows.vehicles[number] if self._rows and is_on_row and number < len(self._rows.vehicles) else None

    def _is_on_unserved(self, at: QPointF) -> bool:
        return QRectF(0, AXIS_PX, self.viewport().width(), ROW_PX - 1).contains(at)

    def _refs_at(self, at: QPointF) -> list[Ref]:
        """One passenger on a chip, the whole group on its stop, or else the row's vehicle."""
        vehicle = self._vehicle_at(at)
        if self._rows is not None and (vehicle is not None or self._is_on_unserved(at)):
            local = at - QPointF(0, self.top_of(vehicle))
            for visit in self._rows.visits(vehicle):
                if visit.rect.contains(local):
                    on_chip = [request for request, chip in visit.chips.items() if chip.contains(local)]
                    return [Ref("request", request) for request in on_chip or visit.chips]
        return [Ref("vehicle", vehicle)] if vehicle else []

    def _target(self) -> tuple[Offer, float | None] | None:
        """Where a drop would go, and the x of its mark. On the name or the note it is the route's best place."""
        vehicle, move, x = self._vehicle_at(self._at), self._move, self._at.x()
        if move is None or vehicle is None or self._rows is None:
            return None
        if not NAME_PX - 6 <= x <= self.viewport().width() - NOTE_PX:
            return move.offers[vehicle], None
        visits = self._rows.visits(vehicle)
        later = [visit for visit in visits if visit.rect.center().x() > x]
        mark_x = later[0].rect.left() - 2 if later else visits[-1].rect.right() + 2 if visits else NAME_PX
        return move.offer_before(vehicle, {request for visit in later for request in visit.chips}), mark_x

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._end_drag()
        if event.button() == Qt.MouseButton.LeftButton:
            self._pressed = event.position(), self._refs_at(event.position())

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self._at = event.position()
        if self._pressed is not None and (self._at - self._pressed[0]).manhattanLength() > 4:
            refs, self._pressed = self._pressed[1], None
            requests = [ref.id for ref in refs if ref.kind == "request"]
            is_selected = requests and self._document.selection.issuperset(refs)
            self._move = self._workspace.hand_edits.lift(
                self._document.selected("request") if is_selected else requests
            )
            self._scroller.start()
        self.viewport().update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self._at = event.position()
        pressed, move, target = self._pressed, self._move, self._target()
        self._end_drag()
        if move is not None and (target is not None or self._is_on_unserved(self._at)):
            self._workspace.hand_edits.put_down(move, target[0] if target else None)
            self._document.select(Ref("request", request) for request in move.requests)
        elif pressed is not None:
            is_adding = event.modifiers() & (Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.ShiftModifier)
            self._document.select(self._document.selection ^ set(pressed[1]) if is_adding else pressed[1], reveal=True)

    def _end_drag(self) -> None:
        self._pressed = self._move = None
        self._scroller.stop()
        self.viewport().update()

    def _scroll_at_edge(self) -> None:
        bar, y = self.verticalScrollBar(), self._at.y()
        bar.setValue(bar.value() + 8 * ((y > self.viewport().height() - 8) - (y < AXIS_PX)))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self._end_drag()
        elif event.key() in _ARROWS and self._rows is not None:
            self._step_selection(self._rows, *_ARROWS[Qt.Key(event.key())])
        else:
            super().keyPressEvent(event)

    def _step_selection(self, rows: Rows, down: int, right: int) -> None:
        lines = [[name for visit in rows.visits(v) for name in visit.chips] for v in (None, *rows.vehicles)]
        lines = [line for line in lines if line]
        chosen = set(self._document.selected("request"))
        at = ((n, k) for n, line in enumerate(lines) for k, name in enumerate(line) if name in chosen)
        number, place = next(at, (-down, -right))
        if lines:
            line = lines[min(max(number + down, 0), len(lines) - 1)]
            self._document.select([Ref("request", line[min(max(place + right, 0), len(line) - 1)])], reveal=True)

    def _follow_selection(self) -> None:
        focus = self._workspace.picture().focus if self._rows else ()
        if self._rows is not None and len(focus) == 1 and (vehicle := min(focus)) in self._rows.vehicles:
            top, bar = self.top_of(vehicle), self.verticalScrollBar()
            bar.setValue(bar.value() + min(0, top - _HEAD_PX) + max(0, top + ROW_PX - self.viewport().height()))
        self.viewport().update()

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        refs = self._refs_at(QPointF(event.pos())) if event.reason() == QContextMenuEvent.Reason.Mouse else []
        if not self._document.selection.issuperset(refs):
            self._document.select(refs)
        self.menu_asked.emit(event.globalPos())

    def viewportEvent(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.ToolTip and isinstance(event, QHelpEvent) and self._rows is not None:
            rows = [
                self._rows.outcome.passengers[r.id] for r in self._refs_at(QPointF(event.pos())) if r.kind == "request"
            ]
            lines = (
                f"{r.request}: {r.reason or f'picked up at {clock(r.pickup_s or 0, exact=True)}'}" for r in rows[:10]
            )
            QToolTip.showText(event.globalPos(), widgets.tooltip(*lines, heading=rows[0].place) if rows else "", self)
            return True
        return super().viewportEvent(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        colours, rows, area = self._workspace.theme.colours, self._rows, QRectF(self.viewport().rect())
        with QPainter(self.viewport()) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.fillRect(area, QColor(colours.paper))
            if rows is None:
                ink.write(painter, area, "No plan yet. Press Solve.", colours.quiet)
                return
            painter.setFont(ink.font(11))
            target, first = self._target(), self.verticalScrollBar().value() // ROW_PX
            for vehicle in rows.vehicles[first : first + int(area.height()) // ROW_PX + 1]:
                self._paint_row(painter, rows, vehicle, target)
            painter.fillRect(QRectF(0, 0, area.width(), _HEAD_PX), QColor(colours.window))
            rows.paint_axis(painter, colours)
            self._paint_row(painter, rows, None, None)
            if self._move is not None:
                painter.setFont(ink.font(11, bold=True))
                rect = symbols.tag_rect(painter, self._move.label).translated(self._at + QPointF(10, -20))
                symbols.tag(painter, rect, self._move.label, colours.accent, colours)

    def _paint_row(
        self, painter: QPainter, rows: Rows, vehicle: str | None, target: tuple[Offer, float | None] | None
    ) -> None:
        colours, width, selection = self._workspace.theme.colours, self.viewport().width(), self._document.selection
        ref, number = Ref("vehicle", vehicle or ""), self._document.layout.vehicle_number.get(vehicle or "")
        own_target = target if target and target[0].vehicle == vehicle else None
        is_bad = ref in rows.outcome.in_breach
        with ink.saved(painter):
            painter.translate(0, self.top_of(vehicle))
            if own_target or ref in selection or (vehicle is None and self._move and self._is_on_unserved(self._at)):
                painter.fillRect(QRectF(0, 0, width, ROW_PX), QColor(colours.chosen))
            elif is_bad:
                painter.fillRect(QRectF(0, 0, width, ROW_PX), QColor(colours.bad_ground))
            painter.setOpacity(0.45 if self._document.is_out_of_date else 1)
            rows.paint_row(
                painter, vehicle, QColor(colours.quiet) if number is None else colours.route(number), selection, colours
            )
            if vehicle is None:
                return
            text, colour = rows.note(vehicle), colours.bad if is_bad else colours.quiet
            if self._move is not None:
                offer = own_target[0] if own_target else self._move.offers[vehicle]
                text, colour = offer.text, offer_colour(offer, colours)
            room = max(NOTE_PX - 14, painter.fontMetrics().horizontalAdvance(text) + 8)
            note = QRectF(width - room - 4, 2, room, ROW_PX - 4)
            if room > NOTE_PX - 14:
                ink.box(painter, note, colours.paper)
            ink.write(painter, note, text, colour, ink.RIGHT)
            if own_target and own_target[1] is not None:
                ink.line(painter, own_target[1], 1, own_target[1], ROW_PX - 1, ink.pen(colours.text, 3))
