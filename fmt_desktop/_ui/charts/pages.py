"""The charts of a plan, one at a time."""

from functools import lru_cache, partial

from PySide6.QtWidgets import QTabWidget

from fmt_desktop._drawing.charts import wait_and_ride
from fmt_desktop._drawing.shift_charts import charge_over_time, waiting_over_time
from fmt_desktop._ui.charts.chart_view import ChartView
from fmt_desktop._ui.workspace import Workspace

_CHARTS = {
    "Wait and ride": lambda outcome, colours: wait_and_ride(outcome.report, colours),
    "Charge": charge_over_time,
    "Waiting": waiting_over_time,
}


class ChartPages(QTabWidget):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self.setAccessibleName("Charts")
        self._document = workspace.document
        self.views = {name: ChartView(name, workspace.theme, lambda _: None, "No plan yet.") for name in _CHARTS}
        for name, view in self.views.items():
            self.addTab(view, name)
        workspace.document.changed.connect(self._refresh)

    def _refresh(self) -> None:
        outcome = self._document.outcome
        for name, view in self.views.items():
            view.chart = lru_cache(1)(partial(_CHARTS[name], outcome)) if outcome else lambda _: None
            view.update()
