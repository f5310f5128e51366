"""The map that the dispatcher works on. It turns the mouse into clicks and drags, and hands them to a tool."""

import numpy as np
from PySide6.QtCore import QEvent, QPoint, QPointF, Qt, Signal
from PySide6.QtGui import QContextMenuEvent, QKeyEvent, QMouseEvent, QPainter
from PySide6.QtWidgets import QApplication

from fmt_desktop._ui.map.tool import Drag, Tool
from fmt_desktop._ui.map.view import MapView
from fmt_desktop._ui.workspace import Workspace

_STEP_KEYS = {Qt.Key.Key_PageUp: -1, Qt.Key.Key_PageDown: 1}


class MapEditor(MapView):
    menu_asked = Signal(QPoint)
    escaped = Signal()
    stepped = Signal(int)

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace.picture(), workspace.theme.colours)
        self.workspace = workspace
        self.setMouseTracking(True)
        self.tool = Tool(self, workspace)
        self._pressed: tuple[QPointF, Qt.KeyboardModifier] | None = None
        self._drag: Drag | None = None
        self._is_dragging = False
        self.extras.append(self._paint_tool)
        workspace.document.changed.connect(self._abandon_drag)
        workspace.document.reveal_asked.connect(self._reveal_selection)

    def use(self, tool: Tool) -> None:
        self._abandon_drag()
        self.tool.escape()
        self.tool = tool
        self.setCursor(tool.cursor)
        self.update()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        super().mousePressEvent(event)
        self._abandon_drag()
        self._follows_extent = False
        if event.button() == Qt.MouseButton.LeftButton:
            self._pressed = event.position(), event.modifiers()
            self.tool.press(event.position())
        elif event.button() != Qt.MouseButton.MiddleButton:
            self._pan_from = None

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self.pointer = at = event.position()
        if self._pressed is not None and not self._is_dragging:
            if (at - self._pressed[0]).manhattanLength() < QApplication.startDragDistance() // 2:
                return
            drag = self.tool.drag_from(*self._pressed)
            self._drag, self._is_dragging = drag, True
        if self._drag is not None:
            self._drag.move(at)
        elif event.buttons():
            super().mouseMoveEvent(event)
        else:
            self.tool.hover(at)
        self.update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        pressed, drag, was_dragging = self._pressed, self._drag, self._is_dragging
        self._pressed, self._drag, self._is_dragging = None, None, False
        super().mouseReleaseEvent(event)
        if drag is not None:
            drag.move(event.position())
            drag.drop()
        elif pressed is not None and not was_dragging:
            self.tool.click(*pressed)
        self.tool.hover(event.position())
        self.update()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if event.button() != Qt.MouseButton.LeftButton or not self.tool.finish():
            self.mousePressEvent(event)

    def leaveEvent(self, event: QEvent) -> None:
        self.pointer = None
        self.update()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            if self._drag is not None:
                self._abandon_drag()
            elif not self.tool.escape():
                self.escaped.emit()
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.tool.finish()
        elif event.key() in _STEP_KEYS:
            self.stepped.emit(_STEP_KEYS[Qt.Key(event.key())])
        else:
            super().keyPressEvent(event)
        self.update()

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        document = self.workspace.document
        if event.reason() == QContextMenuEvent.Reason.Mouse:
            refs = self.tool.things_at(QPointF(event.pos()))
            if refs and not refs <= document.selection:
                document.select(refs)
        self.pointer = None
        self.update()
        self.menu_asked.emit(event.globalPos())

    def _abandon_drag(self) -> None:
        if self._drag is not None:
            self._pressed = self._drag = self._pan_from = None
            self._is_dragging = False
            self.update()

    def _paint_tool(self, painter: QPainter) -> None:
        if self._drag is not None:
            self._drag.paint(painter)
        elif not self._is_dragging:
            self.tool.paint(painter)

    def _reveal_selection(self) -> None:
        picture = self.workspace.picture()
        excerpt, layout = picture.excerpt if picture.current else None, picture.layout
        lines = [leg.line for vehicle in picture.focus for leg in excerpt.drives.get(vehicle, ())] if excerpt else []
        refs = {picture.marker_of(ref) for ref in picture.selection}.union(*picture.rides) & layout.index.keys()
        self.reveal(np.concatenate([layout.points[[layout.index[ref] for ref in refs]], *lines]))
