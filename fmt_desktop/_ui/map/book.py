"""The only tool of a live shift, whose scenario cannot be edited."""

from collections.abc import Callable

from PySide6.QtCore import QPointF, Qt

from fmt_desktop._scenario.rides import End
from fmt_desktop._ui.map.tool import Tool
from fmt_desktop._ui.map.view import MapView
from fmt_desktop._ui.workspace import Workspace


class BookTool(Tool):
    hint = "Click a stop or any point to book a ride from there. Click a vehicle to see its trip."
    cursor = Qt.CursorShape.ArrowCursor

    def __init__(self, view: MapView, workspace: Workspace, book_from: Callable[[End], object]) -> None:
        super().__init__(view, workspace)
        self._book_from = book_from

    def click(self, at: QPointF, modifiers: Qt.KeyboardModifier) -> None:
        ref = self.view.marker_at(at)
        if ref is not None and ref.kind in ("stop", "station"):
            self._book_from(ref)
        elif ref is not None or self.document.selection:
            self.document.select(filter(None, [ref]))
        else:
            self._book_from(self.point_at(at))
