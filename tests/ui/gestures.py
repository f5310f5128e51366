"""Editing by hand, as the tests of the map and of the timeline both do it."""

from contextlib import contextmanager

from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from tests.ui.dispatcher import NO_KEY


@contextmanager
def one_undo_step(me):
    before = me.document.state
    yield
    me.settle()
    after = me.document.state
    assert after is not before
    me.undo()
    assert me.document.state is before
    me.key("Ctrl+Y")
    me.settle()
    assert me.document.state is after


class Pointer:
    """On the timeline."""

    def __init__(self, me):
        self.me, self.editor = me, me.tab(me.window.parts.results, "Timeline").editor
        me.settle()

    @property
    def layout(self):
        return self.editor.layout_now

    def at(self, vehicle, time_s, height=0.5):
        """None is the row of the refused. `height` is the share of the row from its top."""
        row = self.layout.row(vehicle)
        return QPointF(self.layout.x_of(time_s), row.top() + height * row.height())

    def on_axis(self, time_s):
        return QPointF(self.layout.x_of(time_s), 10)

    def name(self, vehicle):
        return QPointF(40, self.layout.row(vehicle).center().y())

    def chip(self, request):
        chips = self.layout.chips(self.layout.lanes.row(request).vehicle)
        return next(chip.rect.center() for chip in chips if chip.request == request)

    def click(self, at, modifier=NO_KEY):
        self.me.click(at, modifier, on=self.editor.viewport())

    def drag(self, start, end, modifier=NO_KEY, midway=lambda: None):
        """Returns what was said beside the pointer just before the drop."""
        said = []

        def look():
            said.append(self.editor.drag and self.editor.drag.text)
            midway()

        self.me.drag(start, end, modifier, self.editor.viewport(), look)
        self.me.settle()
        return said[0]

    def menu(self, at, *path):
        self.me.context_menu(at, *path, on=self.editor.viewport())
        self.me.settle()

    def tip(self, at):
        for point in (at.toPoint() + QPoint(1, 0), at.toPoint()):
            QTest.mouseMove(self.editor.viewport(), point)
        return self.editor.tip.text().splitlines()

    def wheel(self, at, notches):
        turn, still = QPoint(0, 120 * notches), (Qt.MouseButton.NoButton, NO_KEY, Qt.ScrollPhase.NoScrollPhase, False)
        QApplication.sendEvent(self.editor.viewport(), QWheelEvent(at, at, QPoint(), turn, *still))
