"""Solve and Stop, with the settings of the search."""

from functools import partial

from PySide6.QtWidgets import QComboBox, QDoubleSpinBox, QSizePolicy, QWidget

from fmt_desktop._results import Settings, method_name
from fmt_desktop._ui import widgets
from fmt_desktop._ui.desk import Desk

_METHODS = {
    "hga": ("The genetic algorithm with annealing: the best choice at any size"),
    "exact": ("Goes on until the plan is proved optimal, or the time is up. For small scenarios"),
    "paper": ("The genetic algorithm just as published, for comparison"),
}


class SolveBar(QWidget):
    def __init__(self, window: QWidget, desk: Desk) -> None:
        super().__init__()
        self._desk, planner, action = desk, desk.planner, partial(widgets.make_action, window)
        self.solve = action(
            "&Solve", planner.solve, ["F5", "Ctrl+Return"], "Plan afresh; anything not pinned may change"
        )
        self.improve = action(
            "&Improve",
            partial(planner.solve, "plan"),
            ["F6"],
            "Search on from this plan; anything not pinned may change",
        )
        self.fit_in = action(
            "&Fit in unserved",
            partial(planner.solve, "kept"),
            ["F7"],
            "Keep everyone on their vehicle, and only add the rest",
        )
        self.stop = action(
            "S&top", planner.stop, ["Shift+F5", "Ctrl+."], "End the search, and keep the best plan so far"
        )
        self.live = action("Li&ve re-solve", None, ["Ctrl+L"], "Let the plan follow each edit at once")
        self.live.setCheckable(True)
        self.live.toggled.connect(planner.set_live)
        for each, icon in {
            self.stop: "stop",
            self.live: "autorenew",
            self.fit_in: "account-arrow-right-outline",
        }.items():
            desk.theme.give_icon(each, icon)

        self.solve_button = widgets.button("Solve", self.solve.trigger, self.solve.toolTip(), "primary")
        self.solve_button.setMinimumWidth(84)
        self.method = QComboBox()
        self.method.setAccessibleName("Method")
        for method in _METHODS:
            self.method.addItem(method_name(method), method)
        self.method.setToolTip(widgets.tooltip(*(f"{method_name(name)}: {what}" for name, what in _METHODS.items())))
        self.seconds = QDoubleSpinBox(decimals=1, minimum=0.1, maximum=3600, suffix=" s")
        self.seconds.setAccessibleName("Search time")
        self.seconds.setToolTip("The longest that a search may take")
        self.seconds.setValue(desk.setting("seconds", 2.0))
        self.seed = widgets.spin_box(0, 2**31 - 1, 1, tip="Another seed searches along another path")
        self.seed.setAccessibleName("Seed")
        self.seed.setMaximumWidth(70)
        stop, fit_in, live = (widgets.tool_button(each, with_text=True) for each in (self.stop, self.fit_in, self.live))
        quiet = partial(widgets.label, role="quiet")
        settings = (quiet("  Method"), self.method, quiet(" Time"), self.seconds, quiet(" Seed"), self.seed)
        self.setLayout(widgets.row(self.solve_button, stop, fit_in, live, *settings, spacing=4))
        self.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Fixed)
        for signal in (self.method.currentIndexChanged, self.seconds.valueChanged, self.seed.valueChanged):
            signal.connect(self._apply_settings)
        planner.progressed.connect(self._refresh)
        desk.document.changed.connect(self._refresh)
        self._apply_settings()
        self._refresh()

    def _apply_settings(self) -> None:
        seconds = self.seconds.value()
        self._desk.planner.settings = Settings(
            method=self.method.currentData(), seed=self.seed.value(), seconds=seconds
        )
        self._desk.settings.setValue("seconds", seconds)

    def _refresh(self) -> None:
        solving = self._desk.planner.solving
        is_solving = solving is not None and not solving.is_live
        self.stop.setEnabled(is_solving)
        self.solve.setEnabled(not is_solving)
        for action in (self.improve, self.fit_in):
            action.setEnabled(not is_solving and self._desk.document.outcome is not None)
