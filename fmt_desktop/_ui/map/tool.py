"""What every map tool is."""

from typing import Protocol

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QPainter

from fmt_desktop._results import Mode
from fmt_desktop._scenario import edits
from fmt_desktop._scenario.model import Ref
from fmt_desktop._scenario.values import Point
from fmt_desktop._ui.map.card import paint_details
from fmt_desktop._ui.map.view import MapView
from fmt_desktop._ui.workspace import Workspace


class Drag(Protocol):
    """Changes nothing until it is dropped, so it is one undo step, and Escape can abandon it."""

    def move(self, at: QPointF) -> None: ...

    def drop(self) -> None: ...

    def paint(self, painter: QPainter) -> None: ...


class Tool:
    name = ""
    icon = ""
    key = ""
    hint = ""
    cursor = Qt.CursorShape.CrossCursor
    needs_map = False
    modes: tuple[Mode, ...] = ("plan", "simulate")

    def __init__(self, view: MapView, workspace: Workspace) -> None:
        self.view, self.workspace, self.document = view, workspace, workspace.document

    def press(self, at: QPointF) -> None:
        """Before it is known whether this is a click or a drag."""

    def click(self, at: QPointF, modifiers: Qt.KeyboardModifier) -> None:
        pass

    def drag_from(self, at: QPointF, modifiers: Qt.KeyboardModifier) -> Drag | None:
        """None pans the map."""
        return None

    def hover(self, at: QPointF) -> None:
        pass

    def finish(self) -> bool:
        """On a double click or Enter. Returns whether there was something to finish."""
        return False

    def escape(self) -> bool:
        """Returns whether there was something to abandon."""
        return False

    def thing_at(self, at: QPointF) -> Ref | None:
        return self.view.marker_at(at)

    def things_at(self, at: QPointF) -> set[Ref]:
        """To select. Where a part of a shift is shown, a stop stands for its passengers in that part."""
        ref, picture = self.thing_at(at), self.view.picture
        if ref is not None and ref.kind != "request" and picture.is_shift and picture.waits is None:
            return {Ref("request", request) for request in picture.waiting.get(ref, ())} or {ref}
        return set() if ref is None else {ref}

    def paint(self, painter: QPainter) -> None:
        view = self.view
        if view.pointer is not None and (ref := view.marker_at(view.pointer)) is not None:
            paint_details(painter, view, ref)

    def point_at(self, at: QPointF) -> Point:
        return edits.point_at(self.document.scenario, *self.view.ground_at(at))
