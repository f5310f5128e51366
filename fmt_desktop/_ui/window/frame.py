"""The window: its docks, its status bar, and how it opens and closes."""

from pathlib import Path

from PySide6.QtCore import QByteArray, QPoint, Qt, QTimer
from PySide6.QtGui import QCloseEvent, QIcon, QShowEvent
from PySide6.QtWidgets import QDialog, QDockWidget, QMainWindow, QSizePolicy, QWidget

from fmt_desktop._errors import UserError, note_crash
from fmt_desktop._paths import resource
from fmt_desktop._ui import widgets
from fmt_desktop._ui.jobs.workers import Worker
from fmt_desktop._ui.window.autosave import Autosave
from fmt_desktop._ui.window.menus import Menus
from fmt_desktop._ui.window.parts import Parts
from fmt_desktop._ui.workspace import Workspace

_Area = Qt.DockWidgetArea
_MESSAGE_MS = 8_000


class Window(QMainWindow):
    def __init__(self, path: Path | None, log: Path) -> None:
        super().__init__()
        self.setWindowIcon(QIcon(str(resource("icon.svg"))))
        self.workspace = workspace = Workspace(self, log)
        self.parts = parts = Parts(self, workspace)
        self.autosave = Autosave(self, workspace.document, parts.files)
        self.setCentralWidget(parts.map)
        self.setCorner(Qt.Corner.BottomLeftCorner, _Area.LeftDockWidgetArea)
        self.docks = [
            self._dock("&Scenario tables", self.parts.booking, _Area.LeftDockWidgetArea),
            self._dock("Fi&gures", self.parts.summary, _Area.RightDockWidgetArea),
            self._dock("R&esults", self.parts.results, _Area.BottomDockWidgetArea),
        ]
        self.menus = Menus(self, workspace, parts, self.docks, self.reset_layout)
        self.hint, self.notice = widgets.label(self.parts.map.view.tool.hint, "quiet"), widgets.label(role="warning")
        self.hint.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.statusBar().addWidget(self.hint, 1)
        self.autosave_notice = widgets.label(role="bad")
        for label in (self.notice, self.autosave_notice):
            self.statusBar().addPermanentWidget(label)
        self._may_close = False
        self._connect()
        self._restore_layout()
        self._show_title()
        self.parts.map.view.setFocus()
        self.parts.files.start_with(path)

    def _dock(self, title: str, content: QWidget, area: _Area) -> QDockWidget:
        dock = QDockWidget(title, self)
        dock.setObjectName(type(content).__name__)
        dock.setTitleBarWidget(QWidget())  # a small screen has no height to spare for titles
        dock.setFeatures(QDockWidget.DockWidgetFeature.DockWidgetClosable)
        dock.setWidget(content)
        self.addDockWidget(area, dock)
        return dock

    def _connect(self) -> None:
        workspace = self.workspace
        for worker in self.findChildren(Worker):
            worker.failed.connect(self.show_error)
        for part in (self.parts.map.view, self.parts.inputs, self.parts.results):
            part.menu_asked.connect(self._show_context_menu)
        self.parts.map.hint_changed.connect(self._show_hint)
        self.parts.files.said.connect(lambda text: self.statusBar().showMessage(" ".join(text.split()), _MESSAGE_MS))
        self.autosave.trouble.connect(self._show_autosave_trouble)
        workspace.logbook.warned.connect(self.show_error)
        workspace.document.file_changed.connect(self._show_title)
        workspace.planner.engine.changed.connect(self._show_engine)
        workspace.document.opened.connect(self._start_engine)
        workspace.document.opened.connect(workspace.live.resume, Qt.ConnectionType.SingleShotConnection)

    def _start_engine(self, tries: int = 20) -> None:
        """Once the scenario is on screen: loading the solver at the same time would slow that."""
        if self.parts.map.view.is_settled or not tries:
            self.workspace.planner.engine.start()
        else:
            QTimer.singleShot(50, self, lambda: self._start_engine(tries - 1))

    def show_error(self, message: str) -> None:
        self.statusBar().clearMessage()
        widgets.tell(self, "FMT Desktop", message)

    def show_fault(self, error: BaseException) -> None:
        """For an exception that nothing caught."""
        self.autosave.keep_now()
        unharmed = "\n\nYour work is unharmed, and you can go on."
        self.show_error(str(error) if isinstance(error, UserError) else note_crash(error) + unharmed)

    def _show_autosave_trouble(self, message: str) -> None:
        self.autosave_notice.setText("Autosave fails: save your work by hand" * bool(message))
        self.autosave_notice.setToolTip(widgets.tooltip(message))

    def _show_hint(self, hint: str) -> None:
        self.statusBar().clearMessage()
        self.hint.setText(hint)

    def _show_context_menu(self, at: QPoint) -> None:
        self.parts.selection_actions.show_menu(
            at, [self.parts.mode_bar.solve, self.menus.fill, self.parts.map.zooms[-1]]
        )

    def _show_title(self) -> None:
        document = self.workspace.document
        name = document.path.name if document.path else document.scenario.name
        self.setWindowTitle(f"{name.replace('[*]', '[*][*]')}[*] – FMT Desktop")
        self.setWindowModified(document.is_modified)

    def _show_engine(self) -> None:
        self.notice.setText(self.workspace.planner.engine.notice)

    def _restore_layout(self) -> None:
        geometry, state = (self.workspace.settings.value(name) for name in ("geometry", "layout"))
        if not (isinstance(geometry, QByteArray) and self.restoreGeometry(geometry)):
            widgets.fill_screen(self)
        self._has_layout = isinstance(state, QByteArray) and self.restoreState(state)

    def showEvent(self, event: QShowEvent) -> None:
        if not self._has_layout:
            self._has_layout = True
            self.reset_layout()

    def reset_layout(self) -> None:
        for dock in self.docks:
            dock.show()
        widths = [max(396, self.width() // 4), max(284, self.width() // 6)]
        self.resizeDocks(self.docks[:2], widths, Qt.Orientation.Horizontal)
        self.resizeDocks(self.docks[2:], [round(self.height() * 0.33)], Qt.Orientation.Vertical)

    def closeEvent(self, event: QCloseEvent) -> None:
        widgets.finish_typing()
        if self.workspace.document.is_modified and not self._may_close:
            event.ignore()
            self.parts.files.once_saved(self.close_without_asking)
            return
        self._may_close = True
        for dialog in self.findChildren(QDialog):
            dialog.reject()
        settings = self.workspace.settings
        settings.setValue("geometry", self.saveGeometry())
        settings.setValue("layout", self.saveState())
        self.workspace.planner.close()
        self.workspace.live.close()
        for worker in (self.parts.files.writer, self.workspace.logbook.worker):
            worker.close(finish=True)
        self.autosave.close()
        for worker in self.findChildren(Worker):
            worker.close()
        settings.sync()

    def close_without_asking(self) -> None:
        self._may_close = True
        self.close()
