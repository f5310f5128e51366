"""A plan or a shift against the car and today's transit."""

from PySide6.QtCore import Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from fmt_desktop._drawing.charts import saving_against_seat_use, savings
from fmt_desktop._planning.yardstick import saving_in_words
from fmt_desktop._results import Report
from fmt_desktop._ui import widgets
from fmt_desktop._ui.charts.chart_view import ChartView
from fmt_desktop._ui.workspace import Workspace

_EMPTY = "To compare with the bus, press Today's transit: choose a GTFS feed, or draw its lines."


class Yardsticks(QWidget):
    transit_asked = Signal()

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self.setAccessibleName("Against the bus")
        theme, document = workspace.theme, workspace.document
        self._document = document
        self.words = widgets.label(wrap=True)
        self.savings = ChartView("Savings", theme, lambda colours: savings(self._report, colours), _EMPTY, document)
        self.seat_use = ChartView(
            "Saving against seat use", theme, lambda c: saving_against_seat_use(self._report, c), "", document
        )
        side = QWidget()
        side.setFixedWidth(270)
        button = widgets.button("Today's transit…", self.transit_asked.emit)
        side.setLayout(widgets.column(self.words, widgets.row(button, None), None, margin=8))
        charts = widgets.row(side, spacing=0)
        for chart in (self.savings, self.seat_use):
            charts.addWidget(chart, 1)
        self.setLayout(charts)
        document.changed.connect(self._refresh)

    @property
    def _report(self) -> Report:
        return self._document.outcome.report if self._document.outcome else Report((), (), ())

    def showEvent(self, event: QShowEvent) -> None:
        self._refresh()

    def _refresh(self) -> None:
        if self.isVisible():
            rows = self._report.passengers
            self.words.setText(saving_in_words(rows) if rows else "Nothing to compare yet.")
            self.seat_use.setVisible(any(row.saving_s is not None for row in rows))
