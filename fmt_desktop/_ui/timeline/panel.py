"""The timeline with its legend and its buttons."""

from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QPoint, Qt, QTimer, Signal
from PySide6.QtGui import QAction, QPaintEvent
from PySide6.QtWidgets import QScrollBar, QWidget

from fmt_desktop._ui import widgets
from fmt_desktop._ui.timeline.lanes import Span
from fmt_desktop._ui.timeline.layout import Hit
from fmt_desktop._ui.timeline.legend import Legend
from fmt_desktop._ui.workspace import Workspace
from fmt_desktop._units import clock

if TYPE_CHECKING:
    from fmt_desktop._ui.timeline.editor import TimelineEditor

_NEW_PAUSE_S = 1800
_AROUND = (
    "Solve and Improve may undo your moves. This pins the passengers that you moved, to their vehicle and to any time"
    " that you chose, and then improves the rest.",
    "Breaks stay where you put them. Charges are planned anew.",
)


class Timeline(QWidget):
    menu_asked = Signal(QPoint)

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self.setAccessibleName("Timeline")
        self._workspace, self._document, hand_edits = workspace, workspace.document, workspace.hand_edits
        self._editor: TimelineEditor | None = None
        self._entries: list[QAction] = []
        self._scroll_bar = QScrollBar(Qt.Orientation.Vertical)
        self._scroll_bar.setAccessibleName("Vehicles of the timeline")
        self._scroll_bar.hide()
        self._legend = Legend(workspace)
        self._around = widgets.button("Re-plan around my edits", hand_edits.plan_around, widgets.tooltip(*_AROUND))
        self._use = widgets.button("Use as the plan", hand_edits.use_simulation, "Edit this day by hand, in Plan")
        for button in (self._around, self._use):
            button.setStyleSheet("padding: 1px 8px")
        self._body = widgets.row(self._scroll_bar, spacing=0)
        foot = widgets.row(self._legend, self._around, self._use, grow=self._legend)
        self.setLayout(widgets.column(self._body, foot, spacing=0, grow=self._body))
        self._document.changed.connect(self._refresh)
        self._refresh()

    @property
    def editor(self) -> "TimelineEditor":
        """Made once the window is on screen, since pyqtgraph takes a while to import."""
        if self._editor is None:
            from fmt_desktop._ui.timeline.editor import TimelineEditor

            self._editor = TimelineEditor(self._workspace, self._scroll_bar)
            self._editor.menu_asked.connect(self._ask_for_menu)
            self._body.insertWidget(0, self._editor, 1)
            self.setFocusProxy(self._editor)
            self._editor.show()
        return self._editor

    def paintEvent(self, event: QPaintEvent) -> None:
        if self._editor is None:
            QTimer.singleShot(0, self, lambda: self.editor)

    def _refresh(self) -> None:
        outcome = self._document.current_outcome
        self._around.setVisible(outcome is not None and outcome.by_hand and bool(outcome.placed or outcome.in_breach))
        self._use.setVisible(self._workspace.hand_edits.can_use_simulation)
        self._legend.update()

    def menu_entries(self) -> list[QAction]:
        """For the spot where the menu is being asked for, if that is on the timeline."""
        return self._entries

    def _ask_for_menu(self, at: QPoint, hit: Hit, time_s: float) -> None:
        outcome, choices = self._document.outcome, list[tuple[str, str, Span | None, Span | None]]()
        if outcome is not None and outcome.is_shift and outcome.mode == "plan" and hit.vehicle is not None:
            start_s = max(0, int(time_s) // 60 * 60)
            span = start_s, start_s + _NEW_PAUSE_S
            if hit.span is not None:
                choices.append((f"Delete this {hit.kind}\tDel", hit.kind, hit.span, None))
            kinds = {"row": ("charge", "break"), "break": ("charge",), "charge": ("break",)}.get(hit.kind, ())
            choices += ((f"Add a {kind} at {clock(start_s)}", kind, None, span) for kind in kinds)
        for stale in self.findChildren(QAction, options=Qt.FindChildOption.FindDirectChildrenOnly):
            stale.deleteLater()
        for text, kind, old, new in choices:
            self._entries.append(entry := QAction(text, self))
            change = partial(self._workspace.hand_edits.change_pause, hit.vehicle or "", kind, old, new)
            entry.triggered.connect(lambda _=False, change=change: change())
        self.menu_asked.emit(at)
        self._entries = []
