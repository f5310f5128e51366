"""A plan or a shift against the car and today's transit."""

from functools import lru_cache, partial

from PySide6.QtCore import Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from fmt_desktop._drawing.charts import saving_against_seat_use, savings
from fmt_desktop._planning.yardstick import saving_in_words
from fmt_desktop._results import Report
from fmt_desktop._ui import widgets
from fmt_desktop._ui.charts.chart_view import ChartView
from fmt_desktop._ui.theme import Theme

_EMPTY = "To compare with the bus, press Today's transit: choose a GTFS feed, or draw its lines."


class Yardsticks(QWidget):
    transit_asked = Signal()

    def __init__(self, theme: Theme) -> None:
        super().__init__()
        self.setAccessibleName("Against the bus")
        self._report: Report | None = None
        self.words = widgets.label(wrap=True)
        self.charts = {
            savings: ChartView("Savings", theme, lambda _: None, _EMPTY),
            saving_against_seat_use: ChartView("Saving against seat use", theme, lambda _: None, ""),
        }
        side = QWidget()
        side.setFixedWidth(250)
        button = widgets.button("Today's transit…", self.transit_asked.emit)
        side.setLayout(widgets.column(self.words, widgets.row(button, None), None, margin=8))
        self.setLayout(widgets.row(side, *self.charts.values(), spacing=0))

    def show_report(self, report: Report | None) -> None:
        self._report = report
        for draw, view in self.charts.items():
            view.chart = lru_cache(1)(partial(draw, report)) if report else lambda _: None
            view.update()
        if self.isVisible():
            self.showEvent(QShowEvent())

    def showEvent(self, event: QShowEvent) -> None:
        self.words.setText(saving_in_words(self._report.passengers) if self._report else "Nothing to compare yet.")
