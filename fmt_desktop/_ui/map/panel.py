"""The middle of the window: the map with its tools, its banner, its caption and its player."""

from functools import partial

from PySide6.QtCore import QEvent, QObject, QRectF, Qt, QTimer, Signal
from PySide6.QtGui import QAction, QActionGroup, QKeySequence, QShortcut
from PySide6.QtWidgets import QWidget

from fmt_desktop._planning.playback import Playback
from fmt_desktop._ui import widgets
from fmt_desktop._ui.jobs import right_of_way
from fmt_desktop._ui.map.assign import AssignTool
from fmt_desktop._ui.map.banner import Banner
from fmt_desktop._ui.map.book import BookTool
from fmt_desktop._ui.map.caption import Caption
from fmt_desktop._ui.map.editor import MapEditor
from fmt_desktop._ui.map.outline import CloseAreaTool, SlowAreaTool, ZoneTool
from fmt_desktop._ui.map.place import ChargerTool, CloseRoadTool, RequestTool, StationTool, StopTool, VehicleTool
from fmt_desktop._ui.map.player import Player
from fmt_desktop._ui.map.select import SelectTool
from fmt_desktop._ui.map.strip import Strip
from fmt_desktop._ui.map.tool import Tool
from fmt_desktop._ui.map.view import ZOOM_STEP
from fmt_desktop._ui.workspace import Workspace

_TOOLS = (
    *(SelectTool, AssignTool, StationTool, StopTool, VehicleTool, RequestTool, ChargerTool),
    *(ZoneTool, CloseRoadTool, CloseAreaTool, SlowAreaTool),
)
_PATIENCE_MS = 250
_LEAD_IN_S = 30
_SHOWN_OR_HIDDEN = QEvent.Type.ShowToParent, QEvent.Type.HideToParent


class MapPanel(QWidget):
    hint_changed = Signal(str)
    booking_asked = Signal(object)
    """From a stop, a station or a point."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self.view = view = MapEditor(workspace)
        self.player = Player(view, workspace.theme, "Close", workspace.document)
        self.player.hide()
        self._book_tool = BookTool(view, workspace, self.booking_asked.emit)
        self._opening = workspace.document.opening
        self._patience = QTimer(self, singleShot=True, interval=_PATIENCE_MS)
        self._patience.timeout.connect(lambda: self._refresh(is_overdue=True))
        self.setLayout(widgets.column(view, self.player, spacing=0, grow=view))

        group = QActionGroup(self)
        self.tools: dict[type[Tool], QAction] = {}
        for kind in _TOOLS:
            action = self._action(
                kind.name, kind.icon, partial(self._use, kind(view, workspace)), [kind.key], kind.hint
            )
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
        self._tool_strip, self._zoom_strip = Strip(view, list(self.tools.values())), Strip(view, self.zooms)
        self.banner = Banner(view, workspace)
        self.caption = Caption(view, workspace)
        view.installEventFilter(self)
        self.banner.installEventFilter(self)

        document, planner = workspace.document, workspace.planner
        for signal in (document.changed, document.selection_changed, planner.preview_changed, planner.ground_changed):
            signal.connect(self._refresh)
        for signal in (document.span_changed, workspace.theme.changed):
            signal.connect(self._refresh)
        document.time_changed.connect(self._follow_time)
        document.opened.connect(partial(self._offer_tools, anew=True))
        document.mode_changed.connect(self._offer_tools)
        workspace.live.changed.connect(self._live_changed)
        view.picture_changed.connect(self._arrange)
        view.stepped.connect(self.caption.step)
        view.escaped.connect(self._escape)
        self.player.ended.connect(self.stop_playing)
        self.tools[SelectTool].trigger()

    def _action(self, text: str, icon: str, *arguments: object) -> QAction:
        action = widgets.make_action(self, text, *arguments)  # type: ignore[arg-type]
        self._workspace.theme.give_icon(action, icon)
        return action

    def _use(self, tool: Tool) -> None:
        tool = self._book_tool if self._is_live else tool
        self.view.use(tool)
        self.view.setFocus()
        self.hint_changed.emit(tool.hint)

    @property
    def _is_live(self) -> bool:
        return self._workspace.document.mode == "live" and self._workspace.live.session is not None

    def _escape(self) -> None:
        """One step back towards the whole plan."""
        document = self._workspace.document
        if type(self.view.tool) not in (SelectTool, BookTool):
            self.tools[SelectTool].trigger()
        elif document.selection:
            document.select([])
        elif self.player.is_loaded and not self._is_live:
            self.stop_playing()
        else:
            document.set_span(None)

    def play(self) -> None:
        """From the beginning of what is shown."""
        document, picture = self._workspace.document, self._workspace.picture()
        if self._is_live:
            document.refused.emit("A live shift follows the clock. It can be played back once it has ended.")
        if self._is_live or picture.current is None or picture.excerpt is None:
            return
        if document.time_s is None:
            first_s = picture.current.span_s[0]
            begins_s = min((trip.start_s - _LEAD_IN_S for trip in picture.excerpt.trips), default=first_s)
            document.go_to(picture.excerpt.span_s[0] if picture.excerpt.span_s else max(first_s, begins_s))
        self.player.toggle()

    def stop_playing(self) -> None:
        self._workspace.document.go_to(None)

    def _follow_time(self) -> None:
        """While it is loaded, the player itself moves the map on."""
        if self.player.is_loaded == (self._workspace.document.time_s is None):
            right_of_way.claim()
            self._refresh()

    def _live_changed(self) -> None:
        if self._workspace.document.mode == "live" and not self._is_live:
            self.stop_playing()
        self._offer_tools()
        self._refresh()

    def _refresh(self, *, is_overdue: bool = False) -> None:
        document, picture, colours = self._workspace.document, self._workspace.picture(), self._workspace.theme.colours
        solving, opening = self._workspace.planner.solving, document.opening
        if solving is not None and solving.is_following and opening == self._opening and not is_overdue:
            self._patience.start()  # the new plan is about to come, and painting the old one would hold it up
            return
        if opening != self._opening or colours is not self.view.colours or not picture.looks_like(self.view.picture):
            self._patience.stop()
            self.view.show_picture(picture, colours, fit=opening != self._opening)
            self._opening = opening
        played = picture.current if picture.playing else None
        if played is not self.player.outcome:
            self.player.load(None if played is None else Playback(played))
        self.player.set_live(self._is_live)
        self.player.setVisible(self.player.is_loaded)

    def _offer_tools(self, *, anew: bool = False) -> None:
        document = self._workspace.document
        for kind, action in self.tools.items():
            has_ground = document.scenario.road_map is not None or not kind.needs_map
            action.setEnabled(has_ground and document.mode in kind.modes)
        self._tool_strip.setVisible(document.mode != "live")
        chosen = next(action for action in self.tools.values() if action.isChecked())
        if anew or not chosen.isEnabled() or self._is_live != (self.view.tool is self._book_tool):
            self.tools[SelectTool].trigger()
        self._arrange()

    def _arrange(self) -> None:
        view, banner = self.view, self.banner
        self.caption.show_picture(view.picture)
        self.caption.place(8 if banner.isHidden() else banner.geometry().bottom() + 5)
        floating = [QRectF(one.geometry()) for one in (self._tool_strip, self._zoom_strip) if not one.isHidden()]
        view.keep_clear(*floating, *[self.caption.room] * (not self.caption.isHidden()))

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if watched is self.view and event.type() == QEvent.Type.Resize:
            self._tool_strip.arrange(self.view.height() - 36)
            self._tool_strip.move(8, 8)
            self._zoom_strip.move(self.view.width() - self._zoom_strip.width() - 8, 8)
            self.banner.place()
        if event.type() == QEvent.Type.Resize or (watched is self.banner and event.type() in _SHOWN_OR_HIDDEN):
            self._arrange()
        return False
