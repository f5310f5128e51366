"""Works the real window with mouse and keyboard events, as a dispatcher would."""

import os

from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QContextMenuEvent, QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QApplication, QFileDialog, QLineEdit, QMenu, QMessageBox, QToolButton

from fmt_desktop._scenario import file
from fmt_desktop._scenario.model import Ref, Scenario
from fmt_desktop._scenario.saved_plan import SavedPlan
from fmt_desktop._ui.jobs.workers import Worker
from fmt_desktop._ui.window.frame import Window

LEFT, NO_KEY = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
PATIENCE_MS = int(os.environ.get("PATIENCE_MS", 30_000))


def plain(text):
    return text.partition("\t")[0].replace("&&", "\0").replace("&", "").replace("\0", "&")


class Dispatcher:
    def __init__(self, qtbot, folder, source=None, plan=None, fresh_layout=True, focus=True):
        """`source` is a path, a scenario to be saved with the routes in `plan`, or None."""
        self.qtbot, self.folder = qtbot, folder
        if isinstance(source, Scenario):
            file.save(folder / "scenario.fmt", source, plan and SavedPlan(routes=plan))
            source = folder / "scenario.fmt"
        self.window = window = Window(source, folder / "log.sqlite")
        self.workspace, self.document, self.view = window.workspace, window.workspace.document, window.parts.map.view
        window.showNormal()
        window.resize(1366, 740)
        if fresh_layout:
            window.reset_layout()
        window.parts.mode_bar.seconds.setValue(0.3)
        self.settle()
        if focus:
            self.focus()

    def leave(self):
        if self.window is not None:
            self.window.close_without_asking()
            self.window.deleteLater()
            self.window = None

    @property
    def scenario(self):
        return self.document.scenario

    @property
    def routes(self):
        return self.document.outcome.report.routes

    @property
    def banner(self):
        return self.window.parts.map.banner.text.text()

    def wait_until(self, condition):
        self.qtbot.waitUntil(lambda: bool(condition()), timeout=PATIENCE_MS)

    def settle(self):
        """Until no worker has anything left to do."""
        QApplication.processEvents()
        self.wait_until(lambda: not any(worker.is_busy for worker in self.window.findChildren(Worker)))

    def focus(self):
        self.window.activateWindow()
        self.wait_until(self.window.isActiveWindow)

    def at(self, place):
        """A marker such as ("stop", "S1"), or a pixel."""
        if isinstance(place, tuple):
            return self.view.pixel_of(Ref(*place)).toPoint()
        return place.toPoint() if isinstance(place, QPointF) else place

    def at_ground(self, point):
        """The pixel of something with a latitude and a longitude."""
        return QPointF(*self.view.camera.to_screen(self.scenario.in_metres([point])[0])).toPoint()

    def click(self, place, modifier=NO_KEY, on=None):
        QTest.mouseClick(on or self.view, LEFT, modifier, self.at(place))

    def hover(self, place):
        QTest.mouseMove(self.view, self.at(place) + QPoint(1, 0))
        QTest.mouseMove(self.view, self.at(place))

    def drag(self, start, end, modifier=NO_KEY, on=None, midway=lambda: None):
        widget, start, end = on or self.view, self.at(start), self.at(end)
        QTest.mousePress(widget, LEFT, modifier, start)
        for point in (start + QPoint(9, 9), (start + end) / 2, end):
            QTest.mouseMove(widget, point)
            widget.repaint()
        midway()
        QTest.mouseRelease(widget, LEFT, modifier, end)

    def key(self, keys):
        self.focus()
        QTest.keySequence(QApplication.focusWidget() or self.window, QKeySequence(keys))

    def undo(self):
        self.key("Ctrl+Z")
        self.settle()

    def tool(self, name):
        self.press(name, self.view)

    def press(self, text, within=None):
        def name(button):
            return plain(button.text()) or (button.accessibleName() if isinstance(button, QToolButton) else "")

        def shown():
            buttons = (within or self.window).findChildren(QAbstractButton)
            return [button for button in buttons if button.isVisible() and name(button) == text]

        self.wait_until(shown)
        button = shown()[0]
        assert button.isEnabled(), text
        QTest.mouseClick(button, LEFT)

    def solve(self, keys=None):
        if keys:
            self.key(keys)
        else:
            QTest.mouseClick(self.window.parts.mode_bar.solve_button, LEFT)
        self.settle()

    def menu(self, title, *path):
        bar = self.window.menuBar()
        top = next(action for action in bar.actions() if plain(action.text()) == title)
        QTest.mouseClick(bar, LEFT, NO_KEY, bar.actionGeometry(top).center())
        self.choose(*path)

    def context_menu(self, place, *path, on=None):
        widget, at = on or self.view, self.at(place)
        QApplication.sendEvent(widget, QContextMenuEvent(QContextMenuEvent.Reason.Mouse, at, widget.mapToGlobal(at)))
        self.choose(*path)

    def choose(self, *path):
        """Click through the open menu. Each step is how an entry begins."""
        for text in path:
            menu = QApplication.activePopupWidget()
            assert isinstance(menu, QMenu)
            action = next(a for a in menu.actions() if plain(a.text()).startswith(text))
            assert action.isEnabled(), text
            QTest.mouseClick(menu, LEFT, NO_KEY, menu.actionGeometry(action).center())
            if text is not path[-1]:
                self.wait_until(lambda menu=menu: QApplication.activePopupWidget() is not menu)

    def dialog(self, kind):
        def shown():
            return [dialog for dialog in self.window.findChildren(kind) if dialog.isVisible()]

        self.wait_until(shown)
        return shown()[-1]

    def answer(self, text):
        """Press a button of the open message box, and return what the box said."""
        box = self.dialog(QMessageBox)
        said = box.text()
        self.press(text, box)
        return said

    def name_file(self, path):
        line = self.dialog(QFileDialog).findChild(QLineEdit, "fileNameEdit")
        line.setText(str(path))
        QTest.keyClick(line, Qt.Key.Key_Return)
        self.settle()

    def tab(self, tabs, title):
        index = next(n for n in range(tabs.count()) if tabs.tabText(n).startswith(title))
        QTest.mouseClick(tabs.tabBar(), LEFT, NO_KEY, tabs.tabBar().tabRect(index).center())
        self.settle()
        return tabs.widget(index)

    def click_cell(self, table, row, title, modifier=NO_KEY):
        index = table.source.index(row, [column.title for column in table.source.columns].index(title))
        table.scrollTo(index)
        self.click(table.visualRect(index).center(), modifier, on=table.viewport())

    def type_in_cell(self, table, row, title, text):
        self.click_cell(table, row, title)
        QTest.keyClick(table, Qt.Key.Key_F2)
        self.type(table.viewport().focusWidget(), text)

    def type(self, box, text):
        box.selectAll()
        QTest.keyClicks(box, text)
        QTest.keyClick(box, Qt.Key.Key_Return)
        self.settle()


def cells(table, title):
    """A column's texts as the table shows them."""
    model = table.source
    column = [column.title for column in model.columns].index(title)
    return [model.index(row, column).data() for row in range(model.rowCount())]
