"""The three modes, and the buttons that run each."""

from functools import partial

from PySide6.QtGui import QActionGroup, QIcon
from PySide6.QtWidgets import QDoubleSpinBox, QSizePolicy, QWidget

from fmt_desktop._planning.going_live import due_today, still_to_come
from fmt_desktop._results import Mode, Settings
from fmt_desktop._scenario.days import day_text
from fmt_desktop._ui import widgets
from fmt_desktop._ui.dialogs.base import choose_file
from fmt_desktop._ui.dialogs.search import SearchDialog
from fmt_desktop._ui.jobs import live as wall
from fmt_desktop._ui.workspace import Workspace
from fmt_desktop._units import counted

_MODES: dict[Mode, tuple[str, str]] = {
    "plan": ("&Plan", "Every request is known. Solve, and edit by hand"),
    "simulate": ("&Simulate", "Each request is known only once it is booked, as on a real day"),
    "live": ("&Live", "Dispatch real bookings on the wall clock"),
}


class ModeBar(QWidget):
    def __init__(self, window: QWidget, workspace: Workspace) -> None:
        super().__init__()
        self._window, self._workspace = window, workspace
        document, planner, live = workspace.document, workspace.planner, workspace.live
        action, group = partial(widgets.make_action, window), QActionGroup(self)
        self.modes = {}
        for number, (mode, (name, tip)) in enumerate(_MODES.items(), 1):
            self.modes[mode] = group.addAction(action(name, partial(document.set_mode, mode), [f"Ctrl+{number}"], tip))
            self.modes[mode].setCheckable(True)
        self.solve = action("&Solve", planner.solve, tip="Plan afresh; anything not pinned may change (F5)")
        self.improve = action(
            "&Improve",
            partial(planner.solve, "plan"),
            ["F6"],
            "Search on from this plan; anything not pinned may change",
        )
        self.fit_in = action(
            "&Fit in refused",
            partial(planner.solve, "kept"),
            ["F7"],
            "Keep everyone on their vehicle, and only add the rest",
        )
        self.simulate = action("&Run the day", planner.simulate, tip="Answer each booking when it is made (F5)")
        self.go_live = action("&Go live", self._go_live, tip="From now, with today's requests that are still to come")
        self.watch = action("&Watch a file…", self._choose_watched, tip="A CSV file to which a booking app adds rows")
        self.end_live = action("&End the live shift", self._ask_to_end, tip="Keep it in the history")
        self.stop = action(
            "S&top", planner.stop, ["Shift+F5", "Ctrl+."], "End the search, and keep the best plan so far"
        )
        self.follow = action("Follow &edits", None, ["Ctrl+L"], "Mend the plan at once after each edit")
        self.follow.setCheckable(True)
        self.follow.toggled.connect(planner.set_following)
        self.search = action("Search se&ttings…", lambda: SearchDialog(window, planner).open(), tip="Method and seed")
        action("Run", self._run, ["F5", "Ctrl+Return"])
        for each, icon in {self.stop: "stop", self.follow: "autorenew", self.watch: "file-eye-outline"}.items():
            workspace.theme.give_icon(each, icon)

        self.seconds = QDoubleSpinBox(decimals=1, minimum=0.1, maximum=3600, prefix="for ", suffix=" s")
        self.seconds.setAccessibleName("Search time")
        self.seconds.setToolTip("The longest that a search may take")
        self.seconds.setValue(workspace.setting("seconds", 2.0))
        self._lay_out()
        self.seconds.valueChanged.connect(self._apply_seconds)
        for signal in (planner.progressed, document.changed, live.changed):
            signal.connect(self._refresh)
        self._apply_seconds()
        self._refresh()

    def _lay_out(self) -> None:
        button = partial(widgets.tool_button, with_text=True)
        switch = widgets.row(*(button(action, role="mode") for action in self.modes.values()), spacing=0)
        switch.setContentsMargins(0, 0, 10, 0)
        self._buttons = {each: button(each, role="primary") for each in (self.solve, self.simulate, self.go_live)}
        self._buttons |= {each: button(each) for each in (self.stop, self.follow, self.watch, self.end_live)}
        self.solve_button, *others = self._buttons.values()
        self.setLayout(widgets.row(switch, self.solve_button, self.seconds, *others, spacing=4))
        self.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Fixed)

    def _run(self) -> None:
        """Going live takes a click of its own."""
        if (mode := self._workspace.document.mode) != "live":
            (self.solve if mode == "plan" else self.simulate).trigger()

    def _apply_seconds(self) -> None:
        planner = self._workspace.planner
        planner.settings = Settings(
            method=planner.settings.method, seed=planner.settings.seed, seconds=self.seconds.value()
        )
        self._workspace.settings.setValue("seconds", self.seconds.value())

    def _choose_watched(self) -> None:
        kinds, workspace = "CSV files (*.csv *.tsv *.txt);;All files (*)", self._workspace
        choose_file(self._window, workspace.settings, "Watch a file of bookings", kinds, workspace.live.watch)

    def _go_live(self) -> None:
        scenario, start, now = self._workspace.document.state.scenario, self._workspace.live.start, wall.now()
        due, day = due_today(scenario, now), scenario.service_date
        if day == now.date() or not (coming := still_to_come(scenario, due, now)):
            start(due)
            return
        question = f"The service date is {day_text(day)}, not today." if day else "The scenario has no service date."
        question += f" The table has {counted(len(coming), 'request')} that could still be driven today"
        choices = {"Take them along": partial(start, due)}
        if 0 < (dated := sum(bool(one.day or one.weekdays) for one in coming)) < len(coming):
            question += f": {dated:,} booked for today, and {len(coming) - dated:,} without a date"
            choices["Take only today's"] = partial(start, [one for one in due if one.day or one.weekdays])
        widgets.ask(self._window, "Go live", f"{question}.", choices | {"Start empty": partial(start, ())})

    def _ask_to_end(self) -> None:
        question = "End the live shift? Trips that are still open are taken as planned, and it goes into the history."
        widgets.ask(self._window, "Live shift", question, {"End it": self._workspace.live.end})

    def _refresh(self) -> None:
        document, solving, live = self._workspace.document, self._workspace.planner.solving, self._workspace.live
        is_solving, is_live = solving is not None and not solving.is_following, live.session is not None
        self.modes[document.mode].setChecked(True)
        self.modes["live"].setIcon(self._workspace.theme.icon("access-point") if is_live else QIcon())
        self.stop.setEnabled(is_solving)
        for action in (self.solve, self.simulate):
            action.setEnabled(not is_solving)
        for action in (self.improve, self.fit_in):
            action.setEnabled(not is_solving and document.state.plan is not None)
        self.go_live.setEnabled(not is_live and not live.is_starting)
        for action in (self.watch, self.end_live):
            action.setEnabled(is_live)
        shown = {
            "plan": (self.solve, self.stop, self.follow),
            "simulate": (self.simulate, self.stop),
            "live": (self.watch, self.end_live) if is_live else (self.go_live,),
        }[document.mode]
        for action, button in self._buttons.items():
            button.setVisible(action in shown)
        self.seconds.setVisible(document.mode == "plan")
