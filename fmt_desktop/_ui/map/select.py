"""Selecting and moving things."""

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QPainter

from fmt_desktop._drawing import ink
from fmt_desktop._drawing.colours import faded
from fmt_desktop._results import Mode
from fmt_desktop._scenario import edits
from fmt_desktop._scenario.values import Ref
from fmt_desktop._scenario.wording import things
from fmt_desktop._ui.document import Document
from fmt_desktop._ui.map.tool import Drag, Tool
from fmt_desktop._ui.map.view import MapView

_ADDING = Qt.KeyboardModifier.ShiftModifier | Qt.KeyboardModifier.ControlModifier
_MOST_GHOSTS = 300


class SelectTool(Tool):
    name, icon, key = "Select and move", "cursor-default-outline", "E"
    hint = "Click to select; drag a marker to move it. Shift+drag selects an area. Drag the map to pan, scroll to zoom."
    cursor = Qt.CursorShape.ArrowCursor
    modes: tuple[Mode, ...] = ("plan", "simulate", "live")

    def click(self, at: QPointF, modifiers: Qt.KeyboardModifier) -> None:
        self.choose({ref} if (ref := self.thing_at(at)) else set(), modifiers)

    def choose(self, chosen: set[Ref], modifiers: Qt.KeyboardModifier) -> None:
        self.document.select(self.document.selection ^ chosen if modifiers & _ADDING else chosen)

    def drag_from(self, at: QPointF, modifiers: Qt.KeyboardModifier) -> Drag | None:
        if modifiers & _ADDING:
            return _RubberBand(self.view, self.document, at)
        ref = self.view.marker_at(at)
        if ref is None or ref in self.view.frame.vehicles:  # a vehicle on its way is not where it starts
            return None
        if ref not in self.document.selection:
            self.document.select([ref])
        return _Shift(self.view, self.document, at)


class _RubberBand:
    def __init__(self, view: MapView, document: Document, at: QPointF) -> None:
        self._view, self._document, self._from, self._to = view, document, view.ground_at(at), at

    def move(self, at: QPointF) -> None:
        self._to = at

    def drop(self) -> None:
        document, picture = self._document, self._view.picture
        low, high = np.sort([self._from, self._view.ground_at(self._to)], axis=0)
        inside = ((picture.layout.points >= low) & (picture.layout.points <= high)).all(axis=1) & picture.drawn
        document.select([*document.selection, *(picture.layout.refs[index] for index in np.flatnonzero(inside))])

    def paint(self, painter: QPainter) -> None:
        accent = self._view.colours.accent
        band = QRectF(QPointF(*self._view.camera.to_screen(self._from)), self._to).normalized()
        ink.box(painter, band, faded(accent, 0.12), ink.pen(accent))


class _Shift:
    def __init__(self, view: MapView, document: Document, at: QPointF) -> None:
        self._view, self._document = view, document
        layout = self._document.layout
        self._refs = [ref for ref in self._document.selection if ref in layout.index]
        self._points = layout.points[[layout.index[ref] for ref in self._refs[:_MOST_GHOSTS]]]
        self._from = self._to = view.ground_at(at)

    def move(self, at: QPointF) -> None:
        self._to = self._view.ground_at(at)

    def drop(self) -> None:
        self._document.edit(
            f"move {things(self._refs)}", lambda s: edits.shift(s, set(self._refs), self._to - self._from)
        )

    def paint(self, painter: QPainter) -> None:
        camera, accent = self._view.camera, self._view.colours.accent
        pairs = np.hstack([camera.to_screen(self._points), camera.to_screen(self._points + self._to - self._from)])
        for x, y, new_x, new_y in pairs.tolist():
            ink.line(painter, x, y, new_x, new_y, ink.pen(accent, 1.2, (4, 3)))
            ink.disc(painter, new_x, new_y, 9, faded(accent, 0.45), ink.pen(accent, 2))
