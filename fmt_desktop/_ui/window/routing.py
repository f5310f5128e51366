"""Switches the routing service on and off, says which travel times are in use, and offers a way out when it fails."""

from functools import partial

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtWidgets import QMainWindow, QMessageBox

from fmt_desktop._errors import UserError
from fmt_desktop._planning.road_access import routing_service, use_routing_service
from fmt_desktop._ui import widgets
from fmt_desktop._ui.dialogs.routing import RoutingDialog
from fmt_desktop._ui.jobs.workers import Worker
from fmt_desktop._ui.workspace import Workspace

_ADDRESS, _IS_ON = "routing/address", "routing/on"
_TITLE = "Routing service"


class Routing(QObject):
    """Make it before the first scenario is opened. A service named on the command line goes before the saved one."""

    _failed = Signal(str)

    def __init__(self, window: QMainWindow, workspace: Workspace) -> None:
        super().__init__(window)
        self._window, self._workspace = window, workspace
        self._tester = Worker(self, "routing test")
        self._is_set_aside = False
        tip = "Take travel times from your own OSRM server"
        self.action = widgets.make_action(window, "Routing service…", self._show_dialog, tip=tip)
        self.status = widgets.label()
        window.statusBar().addPermanentWidget(self.status)
        self._failed.connect(self._offer, Qt.ConnectionType.QueuedConnection)
        for signal in (workspace.document.changed, workspace.planner.ground_changed):
            signal.connect(self._show_status)
        if routing_service() is None and self._is_wanted:
            try:
                use_routing_service(self._address)
            except UserError:  # the settings file was edited
                self._is_set_aside = True
        self._listen()

    @property
    def _address(self) -> str:
        return str(self._workspace.settings.value(_ADDRESS, ""))

    @property
    def _is_wanted(self) -> bool:
        return str(self._workspace.settings.value(_IS_ON)).lower() == "true"

    def _show_dialog(self) -> None:
        service = routing_service()
        address, is_on = (service.address, True) if service else (self._address, self._is_wanted)
        RoutingDialog(self._window, self._workspace.document, self._tester, address, is_on, self._choose).open()

    def _choose(self, address: str, is_on: bool) -> None:
        self._workspace.settings.setValue(_ADDRESS, address)
        self._workspace.settings.setValue(_IS_ON, is_on)
        self._is_set_aside = False
        self._use(address if is_on else None)

    def _use(self, address: str | None) -> None:
        had_service = routing_service() is not None
        use_routing_service(address)
        self._listen()
        if had_service or address is not None:
            self._workspace.planner.start_over()

    def _listen(self) -> None:
        if (service := routing_service()) is not None:
            service.on_failure = self._failed.emit
        self._show_status()

    def _offer(self, message: str) -> None:
        """This comes before the failed job's own report, which `widgets.tell` then drops for having the same text."""
        service, boxes = routing_service(), self._window.findChildren(QMessageBox)
        if service is not None and not any(box.isVisible() and box.text() == message for box in boxes):
            again = partial(self._use, service.address)
            widgets.ask(self._window, _TITLE, message, {"Use built-in roads": self._set_aside, "Try again": again})

    def _set_aside(self) -> None:
        """Until the next start: an outage must not switch traffic data off for good."""
        self._is_set_aside = True
        self._use(None)

    def _show_status(self) -> None:
        text, role = self._words()
        outcome = self._workspace.document.current_outcome
        self.status.setText(text)
        self.status.setToolTip(widgets.tooltip(outcome.source) if outcome else "")
        self.status.setVisible(bool(text))
        widgets.set_role(self.status, role)

    def _words(self) -> tuple[str, str]:
        document, is_on = self._workspace.document, routing_service() is not None
        timed_by = outcome.timed_by if (outcome := document.current_outcome) else None
        own = "straight lines" if document.scenario.road_map is None else "built-in roads"
        if timed_by == "log":
            return "This plan's travel times: as logged", "warning"
        if timed_by == "service" and not is_on:
            return "This plan's travel times: routing service, now off", "warning"
        if not is_on:
            return (f"Travel times: {own}, until the routing service is chosen again" * self._is_set_aside, "warning")
        if document.scenario.disruptions:
            return f"Travel times: {own}, since roads are closed or slowed", "warning"
        if timed_by == "roads":
            return f"This plan's travel times: {own}. Solve to use the routing service", "warning"
        return "Travel times: routing service", "quiet"
