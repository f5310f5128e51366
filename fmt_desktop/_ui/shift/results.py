"""The tabs under a shift's map."""

from functools import lru_cache, partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QLineEdit, QTabWidget, QWidget

from fmt_desktop._drawing.shift_charts import charge_over_time, waiting_over_time
from fmt_desktop._results import Report
from fmt_desktop._tables.columns import Column, titled
from fmt_desktop._tables.shift_columns import SHIFT_PASSENGERS, SHIFT_STOPS, SHIFT_VEHICLES
from fmt_desktop._ui import widgets
from fmt_desktop._ui.panels.chart_view import ChartView
from fmt_desktop._ui.panels.table import Table
from fmt_desktop._ui.panels.yardsticks import Yardsticks
from fmt_desktop._ui.shift.runner import Shown
from fmt_desktop._ui.shift.timeline import TimelineView
from fmt_desktop._ui.theme import Theme

_NO_SHIFT = "No shift yet. Plan or simulate it."
_RIDE = "Request", "Place", "Destination", "Party", "Requested", "Train"
_SERVICE = "Promise", "Pickup", "Drop-off", "Connection"
_ANSWER = Column("Vehicle", lambda row: row.vehicle or ("refused" if row.reason else "not yet answered"))


class ShiftResults(QTabWidget):
    sought = Signal(float)

    def __init__(self, theme: Theme) -> None:
        super().__init__()
        self.timeline = TimelineView(theme, _NO_SHIFT)
        self._charts = {
            draw: ChartView(name, theme, lambda _: None, _NO_SHIFT)
            for name, draw in (("Charge", charge_over_time), ("Waiting", waiting_over_time))
        }
        ride = titled(SHIFT_PASSENGERS, *_RIDE)
        first = [*ride, _ANSWER, *titled(SHIFT_PASSENGERS, *_SERVICE)]
        columns = [*first, *(c for c in SHIFT_PASSENGERS if c.title not in (*_RIDE, _ANSWER.title, *_SERVICE))]
        refusal = [*ride, *titled(SHIFT_PASSENGERS, "Why refused")]
        vehicles = [column for column in SHIFT_VEHICLES if column.title != "Queueing (min)"]  # nobody queues any more
        self.passengers = Table("Passengers", columns, "No requests yet.")
        self.refusals = Table("Refused", refusal, "Nobody is refused.")
        self.vehicles, self.stops = Table("Vehicles", vehicles, _NO_SHIFT), Table("Stops", SHIFT_STOPS, _NO_SHIFT)
        self.yardsticks = Yardsticks(theme)
        tables = self.passengers, self.refusals, self.vehicles, self.stops
        for page in (self.timeline, *self._charts.values(), *tables, self.yardsticks):
            self.addTab(page, page.accessibleName())
        self.filter = QLineEdit(placeholderText="Filter", clearButtonEnabled=True)
        self.filter.setAccessibleName("Filter the results")
        self.filter.setFixedWidth(150)
        corner = QWidget()
        corner.setLayout(widgets.row(self.filter, margin=2))
        self.setCornerWidget(corner, Qt.Corner.TopRightCorner)
        self.currentChanged.connect(self._turned)
        for table in tables:
            self.filter.textChanged.connect(lambda text, table=table: table.isVisible() and table.source.filter(text))
        for table in tables[:2]:
            table.source.ink = lambda row: theme.colours.bad if row.reason else None
            table.clicked.connect(lambda index, t=table: self.sought.emit(t.source.rows[index.row()].requested_s))
        for signal in (self.timeline.sought, *(chart.clicked for chart in self._charts.values())):
            signal.connect(self.sought)
        self._turned()

    def _turned(self) -> None:
        self.filter.clear()
        self.filter.setEnabled(isinstance(page := self.currentWidget(), Table))
        if isinstance(page, Table):
            page.source.filter("")

    def show_shift(self, shown: Shown | None, *, newest_first: bool) -> None:
        outcome = shown.outcome if shown else None
        report = outcome.report if outcome else Report((), (), ())
        refused = [row for row in report.passengers if row.reason]
        self.timeline.show_outcome(outcome, shown.place_name if shown else str)
        for draw, view in self._charts.items():
            view.chart = lru_cache(1)(partial(draw, outcome)) if outcome else lambda _: None
            view.update()
        self.passengers.fill(lambda: report.passengers[:: -1 if newest_first else 1], resize=True)
        self.refusals.fill(lambda: refused, resize=True)
        self.vehicles.fill(lambda: outcome.vehicles if outcome else ())
        self.stops.fill(lambda: outcome.stops if outcome else ())
        self.yardsticks.show_report(report if outcome else None)
        self.setTabText(
            self.indexOf(self.refusals), f"Refused ({sum(row.party for row in refused):,})" if refused else "Refused"
        )

    def mark(self, time_s: float) -> None:
        self.timeline.mark(time_s)
        for view in self._charts.values():
            view.mark(time_s)
