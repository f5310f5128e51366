"""The parts of the window, made and joined to one another."""

from PySide6.QtWidgets import QMainWindow

from fmt_desktop._ui.booking.panel import BookingPanel
from fmt_desktop._ui.map.panel import MapPanel
from fmt_desktop._ui.panels.summary import Summary
from fmt_desktop._ui.tables.history import History
from fmt_desktop._ui.window.exports import Exports
from fmt_desktop._ui.window.files import Files
from fmt_desktop._ui.window.importer import Importer
from fmt_desktop._ui.window.inputs import InputTabs
from fmt_desktop._ui.window.mode_bar import ModeBar
from fmt_desktop._ui.window.results import ResultTabs
from fmt_desktop._ui.window.routing import Routing
from fmt_desktop._ui.window.runs import Runs
from fmt_desktop._ui.window.selection_actions import SelectionActions
from fmt_desktop._ui.workspace import Workspace


class Parts:
    def __init__(self, window: QMainWindow, workspace: Workspace) -> None:
        self.files = Files(window, workspace)
        self.exports = Exports(window, workspace, self.files.writer)
        self.runs = Runs(window, workspace, self.files)
        self.map, self.inputs, self.summary = MapPanel(workspace), InputTabs(workspace), Summary(workspace)
        self.results = ResultTabs(workspace, History(workspace.logbook))
        self.booking = BookingPanel(window, workspace, self.inputs, self.map.view)
        self.mode_bar = ModeBar(window, workspace)
        self.selection_actions = SelectionActions(window, workspace)
        self.importer = Importer(window, workspace, self.inputs, self.files.writer)
        self.routing = Routing(window, workspace)

        self.results.history.reopen_asked.connect(self.runs.reopen)
        self.results.history.compare_asked.connect(self.runs.compare)
        self.results.why_asked.connect(self.selection_actions.why.trigger)
        self.map.booking_asked.connect(self.booking.open_at)
        self.inputs.change_asked.connect(self.booking.change.trigger)
        self.selection_actions.more_entries = self.results.timeline.menu_entries
        self.inputs.trains_asked.connect(self.selection_actions.trains.trigger)
        self.selection_actions.ride_back.triggered.connect(self.inputs.ask_for_time)
        self.importer.open_asked.connect(self.files.open)
        self.importer.new_area_asked.connect(self.files.new_area)
        self.exports.said.connect(self.files.said)
        workspace.document.said.connect(self.files.said)
        self.selection_actions.sheets.triggered.connect(self.exports.driver_sheets)
        self.importer.said.connect(self.files.said)
        self.importer.fit_asked.connect(self.map.view.fit)
        self.summary.demo_asked.connect(self.files.open_demo)
