"""The ways into the shift window and its dialogs, which are built only when they are wanted."""

from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMainWindow, QWidget

from fmt_desktop._planning.shift.outcome import ShiftOutcome
from fmt_desktop._ui import widgets
from fmt_desktop._ui.desk import Desk
from fmt_desktop._ui.document import State
from fmt_desktop._ui.files import Files
from fmt_desktop._ui.panels.rule_boxes import set_rule

if TYPE_CHECKING:
    from fmt_desktop._ui.shift.window import ShiftWindow


class Shifts:
    def __init__(self, parent: QMainWindow, desk: Desk, files: Files) -> None:
        self._parent, self._desk, self._files = parent, desk, files
        self.window: ShiftWindow | None = None
        self._live_button = widgets.button("Live shift running", self.open, "Show it", "primary")
        parent.statusBar().addPermanentWidget(self._live_button)
        self._live_button.hide()
        desk.document.opened.connect(self._look_for_live_shift, Qt.ConnectionType.SingleShotConnection)

    def open(self) -> "ShiftWindow":
        from fmt_desktop._ui.shift.window import ShiftWindow

        if self.window is None:
            self.window = window = ShiftWindow(self._parent, self._desk, self._files, self.open_transit)
            window.live.changed.connect(lambda: self._live_button.setVisible(window.live.session is not None))
        self._desk.planner.engine.start(shift=True)
        self.window.show()
        self.window.raise_()
        self.window.activateWindow()
        return self.window

    def plan(self) -> None:
        self.open().plan.click()

    def plan_the_table(self) -> None:
        """For requests that one trip cannot carry, so not for generated ones."""
        if self._desk.document.scenario.shift.demand != "table":
            set_rule(self._desk.document, "shift", "demand", "table")
        self.plan()

    def open_sweep(self) -> None:
        from fmt_desktop._ui.shift.fleet import FleetDialog

        FleetDialog(self._parent, self._desk).show()

    def open_transit(self, parent: QWidget) -> None:
        from fmt_desktop._ui.dialogs.transit import TransitDialog

        if self._desk.document.scenario.station is None:
            self._desk.document.refused.emit("Place the station first: today's journeys lead there.")
        else:
            TransitDialog(parent, self._desk).open()

    def reopen(self, outcome: ShiftOutcome) -> None:
        if self.window is not None and self.window.live.session is not None:
            self._desk.document.refused.emit("The shift window is live. End that shift before you open another.")
            return
        load = partial(self._files.load, lambda _: (State(outcome.scenario), None))
        self._files.once_saved(partial(load, then=lambda: self.open().runner.reopen(outcome)))

    def close(self) -> None:
        if self.window is not None:
            self.window.live.worker.close(finish=self.window.live.session is not None)  # a booking must not be lost
            self.window.live.release()
            self.window.close()

    def _look_for_live_shift(self) -> None:
        """One that was left unfinished goes on, unless another copy of the program is running it."""

        def found(logged: object) -> None:
            if logged is not None and (lock := self._desk.logbook.live_lock()).tryLock(0):
                lock.unlock()
                self.open().live.start()

        if self._desk.logbook.path.exists():
            self._desk.logbook.ask(lambda log: log.live.unfinished(), found)
