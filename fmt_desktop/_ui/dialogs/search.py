"""The settings of the search that a dispatcher seldom needs."""

from dataclasses import replace

from PySide6.QtWidgets import QComboBox, QDialogButtonBox, QFormLayout, QWidget

from fmt_desktop._results import method_name
from fmt_desktop._ui import widgets
from fmt_desktop._ui.dialogs.base import Dialog
from fmt_desktop._ui.jobs.planner import Planner

_METHODS = {
    "hga": "The genetic algorithm with annealing: the best choice at any size.",
    "exact": "Goes on until the plan is proved optimal, or the time is up. For small scenarios.",
    "paper": "The genetic algorithm just as published, for comparison.",
}


class SearchDialog(Dialog):
    def __init__(self, parent: QWidget, planner: Planner) -> None:
        super().__init__(parent, "Search settings")
        self._planner, self.method, about = planner, QComboBox(), widgets.label(role="quiet", wrap=True)
        self.method.currentIndexChanged.connect(lambda: about.setText(_METHODS[self.method.currentData()]))
        for method in _METHODS:
            self.method.addItem(method_name(method), method)
        self.method.setCurrentIndex(self.method.findData(planner.settings.method))
        self.seed = widgets.spin_box(0, 2**31 - 1, planner.settings.seed, tip="Another seed searches another path")
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        form = QFormLayout(self)
        form.addRow("&Method, for one trip", self.method)
        form.addRow(about)
        form.addRow("&Seed", self.seed)
        form.addRow(buttons)
        self.setMinimumWidth(400)

    def accept(self) -> None:
        self._planner.settings = replace(
            self._planner.settings, method=self.method.currentData(), seed=self.seed.value()
        )
        super().accept()
