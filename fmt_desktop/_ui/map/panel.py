"""The middle of the window: the map with its tools, its banner and its player."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QEvent, QObject, QSize, Qt, QTimer, Signal
from PySide6.QtGui import QAction, QActionGroup, QKeySequence, QShortcut
from PySide6.QtWidgets import QFrame, QGridLayout, QWidget

from fmt_desktop._planning.outcome import Outcome
from fmt_desktop._planning.playback import Playback
from fmt_desktop._ui import widgets
from fmt_desktop._ui.map.assign import AssignTool
from fmt_desktop._ui.map.banner import Banner
from fmt_desktop._ui.map.editor import MapEditor
from fmt_desktop._ui.map.outline import CloseAreaTool, SlowAreaTool, ZoneTool
from fmt_desktop._ui.map.place import ChargerTool, CloseRoadTool, RequestTool, StationTool, StopTool, VehicleTool
from fmt_desktop._ui.map.player import Player
from fmt_desktop._ui.map.select import SelectTool
from fmt_desktop._ui.map.tool import Tool
from fmt_desktop._ui.map.view import ZOOM_STEP
from fmt_desktop._ui.workspace import Workspace

_TOOLS = (
    *(SelectTool, AssignTool, StationTool, StopTool, VehicleTool, RequestTool, ChargerTool),
    *(ZoneTool, CloseRoadTool, CloseAreaTool, SlowAreaTool),
)
_BUTTON_PX = 30
_PATIENCE_MS = 250


class MapPanel(QWidget):
    hint_changed = Signal(str)

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self.view = view = MapEditor(workspace)
        self.player = Player(view, workspace.theme, "Close")
        self.player.hide()
        self._played: Outcome | None = None
        self._opening = workspace.document.opening
        self._patience = QTimer(self, singleShot=True, interval=_PATIENCE_MS)
        self._patience.timeout.connect(lambda: self._refresh(is_overdue=True))
        self.setLayout(widgets.column(view, self.player, spacing=0, grow=view))

        group = QActionGroup(self)
        self.tools: dict[type[Tool], QAction] = {}
        for kind in _TOOLS:
            action = self._action(kind.name, kind.icon, partial(self._use, kind(view)), [kind.key], kind.hint)
            # As the action's own shortcut, a letter would also act in the menus, where it means something else.
            action.setShortcuts([])
            action.setText(f"{kind.name}\t{kind.key}")
            action.setIconText(kind.name)
            key = QShortcut(QKeySequence(kind.key), self, action.trigger)
            key.setContext(Qt.ShortcutContext.WidgetWithChildrenShortcut)
            action.setCheckable(True)
            self.tools[kind] = group.addAction(action)
        self.zooms = [
            self._action("Zoom &in", "plus", lambda: view.zoom(ZOOM_STEP), [QKeySequence.StandardKey.ZoomIn, "Ctrl+="]),
            self._action("Zoom &out", "minus", lambda: view.zoom(1 / ZOOM_STEP), [QKeySequence.StandardKey.ZoomOut]),
            self._action("&Fit the scenario", "fit-to-screen-outline", view.fit, ["Ctrl+0"]),
        ]
        self._tool_strip, self._zoom_strip = _Strip(view, list(self.tools.values())), _Strip(view, self.zooms)
        self.banner = Banner(view, workspace)
        view.installEventFilter(self)

        document, planner = workspace.document, workspace.planner
        for signal in (document.changed, document.selection_changed, planner.preview_changed, planner.ground_changed):
            signal.connect(self._refresh)
        workspace.theme.changed.connect(self._refresh)
        document.opened.connect(self._opened)
        view.escaped.connect(self._escape)
        self.player.ended.connect(self.stop_playing)
        self.tools[SelectTool].trigger()

    def _action(self, text: str, icon: str, *arguments: object) -> QAction:
        action = widgets.make_action(self, text, *arguments)  # type: ignore[arg-type]
        self._workspace.theme.give_icon(action, icon)
        return action

    def _use(self, tool: Tool) -> None:
        self.view.use(tool)
        self.view.setFocus()
        self.hint_changed.emit(tool.hint)

    def _escape(self) -> None:
        if self.player.is_loaded:
            self.stop_playing()
        elif type(self.view.tool) is SelectTool:
            self._workspace.document.select([])
        else:
            self.tools[SelectTool].trigger()

    def play(self) -> None:
        if not self.player.is_loaded:
            self._played = self._workspace.document.current_outcome
            self.player.load(Playback(self._played) if self._played else None)
            self.player.setVisible(self.player.is_loaded)
            self._refresh()
        if self.player.is_loaded:
            self.player.toggle()

    def stop_playing(self) -> None:
        self._played = None
        self.player.load(None)
        self.player.hide()
        self._refresh()

    def _refresh(self, *, is_overdue: bool = False) -> None:
        picture = self._workspace.picture()
        if self._played is not None and self._played is not picture.current:
            self.stop_playing()
            return
        picture, colours = replace(picture, playing=self.player.is_loaded), self._workspace.theme.colours
        solving, opening = self._workspace.planner.solving, self._workspace.document.opening
        if solving is not None and solving.is_following and opening == self._opening and not is_overdue:
            self._patience.start()  # the new plan is about to come, and painting the old one would hold it up
        elif opening != self._opening or colours is not self.view.colours or not picture.looks_like(self.view.picture):
            self._patience.stop()
            self.view.show_picture(picture, colours, fit=opening != self._opening)
            self._opening = opening

    def _opened(self) -> None:
        scenario = self._workspace.document.scenario
        for kind, action in self.tools.items():
            action.setEnabled(scenario.road_map is not None or not kind.needs_map)
        self.tools[SelectTool].trigger()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Resize:
            self._tool_strip.arrange(self.view.height() - 36)
            self._tool_strip.move(8, 8)
            self._zoom_strip.move(self.view.width() - self._zoom_strip.width() - 8, 8)
            self.banner.place()
        return False


class _Strip(QFrame):
    """Buttons that float over the map."""

    def __init__(self, parent: QWidget, actions: Sequence[QAction]) -> None:
        super().__init__(parent)
        self.setProperty("role", "card")
        self.setCursor(Qt.CursorShape.ArrowCursor)
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(2, 2, 2, 2)
        self._grid.setSpacing(0)
        self._buttons = [widgets.tool_button(action) for action in actions]
        for button in self._buttons:
            button.setFixedSize(_BUTTON_PX, _BUTTON_PX)
            button.setIconSize(QSize(20, 20))
        self.arrange(10_000)

    def arrange(self, height: int) -> None:
        """In as few columns as fit."""
        columns = -(-len(self._buttons) // max(1, height // _BUTTON_PX))
        rows = -(-len(self._buttons) // columns)
        for number, button in enumerate(self._buttons):
            self._grid.removeWidget(button)
            self._grid.addWidget(button, number % rows, number // rows)
        self.setFixedSize(columns * _BUTTON_PX + 6, rows * _BUTTON_PX + 6)
