"""The guide from a map extract to a new scenario: four steps beside a preview."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QProgressBar, QSizePolicy, QStackedWidget, QWidget

from fmt_desktop._scenario.model import Scenario
from fmt_desktop._ui import widgets
from fmt_desktop._ui.dialogs.base import Dialog, files_in
from fmt_desktop._ui.jobs.workers import Worker
from fmt_desktop._ui.new_area.extract import ExtractReader
from fmt_desktop._ui.new_area.extract_page import ExtractPage
from fmt_desktop._ui.new_area.fleet_page import FleetPage
from fmt_desktop._ui.new_area.page import Guide, Page
from fmt_desktop._ui.new_area.place_page import PlacePage
from fmt_desktop._ui.new_area.stops_page import StopsPage
from fmt_desktop._ui.new_area.view import AreaView
from fmt_desktop._ui.workspace import Workspace

_SIDE_LETTERS = 46


class NewAreaDialog(Dialog):
    def __init__(self, window: QWidget, workspace: Workspace, created: Callable[[Scenario], object]) -> None:
        super().__init__(window, "New service area")
        self._created = created
        self.view = AreaView(workspace.theme.colours)
        guide = Guide(workspace, self.view, ExtractReader(self), Worker(self, "area"), Worker(self, "table"))
        self.extract, self.place = ExtractPage(guide), PlacePage(guide)
        self.stops, self.fleet = StopsPage(guide), FleetPage(guide)
        self._pages: list[Page] = [self.extract, self.place, self.stops, self.fleet]
        self._stack = QStackedWidget()
        for page in self._pages:
            self._stack.addWidget(page)
            page.changed.connect(self._show_state)
        self._step, self._title = widgets.label(role="quiet"), widgets.label(role="figure")
        self.doing, self.progress = widgets.label(role="quiet"), QProgressBar(textVisible=False)
        self.doing.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.progress.setFixedWidth(200)
        self._stop = widgets.button("Stop", lambda: self.page.stop(), "Stop reading, and stay in this guide")
        self._back, self.next = widgets.button("&Back", self._go_back), widgets.button("", self._go_on, role="primary")
        side = QWidget()
        side.setLayout(widgets.column(widgets.column(self._step, self._title, spacing=0), self._stack, spacing=12))
        side.setFixedWidth(_SIDE_LETTERS * self.fontMetrics().averageCharWidth())
        self.view.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        cancel = widgets.button("Cancel", self.reject)
        foot = widgets.row(self.progress, self._stop, self.doing, cancel, self._back, self.next, spacing=8)
        foot.setStretchFactor(self.doing, 1)
        self.setLayout(widgets.column(widgets.row(side, self.view, spacing=16), foot, margin=14, spacing=12))
        self.next.setDefault(True)
        self.prefer_size(1240, 800)
        self.setAcceptDrops(True)
        self.extract.done.connect(self._go_on)
        guide.reader.progressed.connect(self._show_progress)
        self.finished.connect(lambda: self.page.stop())
        self.workers_ended.connect(guide.reader.clean_up)
        self._turn_to(0)

    @property
    def page(self) -> Page:
        return self._pages[self._stack.currentIndex()]

    def use_extract(self, path: Path) -> None:
        self._turn_to(0)
        self.extract.use(path)

    def _turn_to(self, index: int) -> None:
        self.page.stop()
        self._stack.setCurrentIndex(index)
        self.view.corners = []
        self.view.unsetCursor()
        self._step.setText(f"Step {index + 1} of {len(self._pages)}")
        self._title.setText(self.page.title)
        self.next.setText("&Create" if self.page is self._pages[-1] else "&Next")
        self._back.setEnabled(index > 0)
        self.page.enter((self._pages[index - 1].result if index else None) or Scenario())
        self.page.setFocus()
        self._show_state()

    def _go_back(self) -> None:
        self._turn_to(self._stack.currentIndex() - 1)

    def _go_on(self) -> None:
        if (scenario := self.page.result) is not None and self.page is self._pages[-1]:
            self.accept()
            self._created(scenario)
        elif scenario is not None:
            self._turn_to(self._stack.currentIndex() + 1)

    def _show_state(self) -> None:
        doing = self.page.doing
        self.next.setEnabled(self.page.result is not None)
        self.doing.setText(doing)
        self.progress.setRange(0, 0)
        self.progress.setVisible(bool(doing))
        self._stop.setVisible(bool(doing) and self.page in (self.extract, self.place))

    def _show_progress(self, percent: int) -> None:
        if self.page.doing:
            self.progress.setRange(0, 100)
            self.progress.setValue(percent)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if self.page is self.extract and files_in(event.mimeData()):
            event.setDropAction(Qt.DropAction.CopyAction)
            event.accept()

    def dropEvent(self, event: QDropEvent) -> None:
        event.setDropAction(Qt.DropAction.CopyAction)
        event.accept()
        self.use_extract(files_in(event.mimeData())[0])
