"""The tabs under the map."""

from PySide6.QtCore import QPoint, Qt, Signal
from PySide6.QtGui import QColor, QCursor
from PySide6.QtWidgets import QLineEdit, QTabWidget, QToolTip, QWidget

from fmt_desktop._drawing.chart import Chart
from fmt_desktop._drawing.charts import by_travel_time, wait_and_ride
from fmt_desktop._drawing.colours import Colours
from fmt_desktop._planning.outcome import Outcome
from fmt_desktop._results import PassengerRow, Report, VehicleRow, ViolationRow
from fmt_desktop._scenario.model import STATION, Ref
from fmt_desktop._tables import columns
from fmt_desktop._ui import widgets
from fmt_desktop._ui.desk import Desk
from fmt_desktop._ui.panels.chart_view import ChartView
from fmt_desktop._ui.panels.history import History
from fmt_desktop._ui.panels.table import Table, share_selection
from fmt_desktop._ui.panels.timeline import Timeline
from fmt_desktop._ui.panels.yardsticks import Yardsticks
from fmt_desktop._units import minutes

_NO_PLAN = "No plan yet. Press Solve."


class ResultTabs(QTabWidget):
    menu_asked = Signal(QPoint)

    def __init__(self, desk: Desk, history: History) -> None:
        super().__init__()
        self._desk, self._document, self._theme = desk, desk.document, desk.theme
        self._outcome: Outcome | None = None
        self.passengers = Table("Passengers", columns.PASSENGERS, _NO_PLAN)
        self.routes = Table("Routes", columns.ROUTES, _NO_PLAN)
        self.violations = Table("Violations", columns.VIOLATIONS, _NO_PLAN)
        self.timeline = Timeline(desk)
        self.chart = ChartView("Wait and ride", desk.theme, self._chart, "Nobody is carried yet.")
        self.yardsticks, self.history = Yardsticks(desk.theme), history
        for page in (
            self.passengers,
            self.routes,
            self.timeline,
            self.chart,
            self.violations,
            self.yardsticks,
            history,
        ):
            self.addTab(page, page.accessibleName())
        self._stale = widgets.label("Out of date", "warning")
        self.filter = QLineEdit(placeholderText="Filter", clearButtonEnabled=True)
        self.filter.setAccessibleName("Filter the results")
        self.filter.setFixedWidth(150)
        corner = QWidget()
        corner.setLayout(widgets.row(self._stale, self.filter, margin=2, spacing=10))
        self.setCornerWidget(corner, Qt.Corner.TopRightCorner)

        self.passengers.source.ink = lambda row: self._ink(Ref("request", row.request), row.vehicle is None)
        self.routes.source.ink = lambda row: self._ink(Ref("vehicle", row.vehicle), False)
        self.violations.source.ink = lambda row: self._ink(None, True)
        self.passengers.source.swatch, self.routes.source.swatch = (3, self._swatch), (0, self._swatch)
        share_selection(self.passengers, desk.document, lambda row: Ref("request", row.request))
        share_selection(self.routes, desk.document, lambda row: Ref("vehicle", row.vehicle))
        self.violations.selectionModel().selectionChanged.connect(self._go_to_violations)
        self.violations.clicked.connect(self._go_to_violations)
        for page in (self.passengers, self.routes, self.violations, self.timeline):
            page.menu_asked.connect(self.menu_asked)
        self.chart.clicked.connect(self._select_bar)
        self.chart.pointed.connect(self._tell_bar)
        self.filter.textChanged.connect(self._filter)
        self.currentChanged.connect(self._turned)
        desk.document.changed.connect(self._refresh)
        desk.document.opened.connect(lambda: self._refresh(resize=True))
        desk.document.selection_changed.connect(self.chart.update)
        self._refresh()

    def _table(self) -> Table | None:
        page = self.currentWidget()
        return self.history.table if page is self.history else page if isinstance(page, Table) else None

    def _filter(self) -> None:
        if (table := self._table()) is not None:
            table.source.filter(self.filter.text())

    def _turned(self) -> None:
        self.filter.clear()
        self.filter.setEnabled(self._table() is not None)
        self._filter()

    def _refresh(self, *, resize: bool = False) -> None:
        outcome = self._document.outcome
        self._stale.setText("Out of date" if self._document.is_out_of_date else "")
        self.cornerWidget().adjustSize()
        if outcome is not self._outcome or resize:
            had_reasons = any(row.reason for row in self.passengers.source.all_rows)
            self._outcome = outcome
            report = outcome.report if outcome else Report((), (), ())
            self.passengers.fill(
                lambda: report.passengers, resize=resize or had_reasons != bool(report.figures.unserved)
            )
            self.yardsticks.show_report(report if outcome else None)
            self.routes.fill(lambda: report.vehicles, resize=resize)
            self.violations.fill(lambda: report.violations, resize=True)
            self.violations.empty_text = "None: everyone is carried, and no limit is broken." if outcome else _NO_PLAN
            tab, count = self.indexOf(self.violations), len(report.violations)
            self.setTabText(tab, f"Violations ({count:,})" if count else "Violations")
            self.setTabIcon(tab, self._theme.alarm_icon(bool(count)))
        self.currentWidget().update()

    def _ink(self, ref: Ref | None, is_bad: bool) -> str | None:
        if self._document.is_out_of_date:
            return self._theme.colours.quiet
        return self._theme.colours.bad if is_bad or (self._outcome and ref in self._outcome.in_breach) else None

    def _swatch(self, row: PassengerRow | VehicleRow) -> QColor | None:
        number = self._document.layout.vehicle_number.get(row.vehicle or "")
        return None if number is None else self._theme.colours.route(number)

    def _go_to_violations(self) -> None:
        if rows := self.violations.chosen_rows():
            survey = self._desk.planner.survey
            off_road = {sentence: ref for ref, sentence in survey.off_road.items()} if survey else {}
            self._document.select((off_road.get(row.message) or _culprit(row) for row in rows), reveal=True)

    def _chart(self, colours: Colours) -> Chart | None:
        chosen = set(self._document.selected("request"))
        return wait_and_ride(self._outcome.report, colours, chosen) if self._outcome else None

    def _bar(self, x: float) -> PassengerRow | None:
        rows = by_travel_time(self._outcome.report) if self._outcome else []
        return rows[round(x) - 1] if 1 <= round(x) <= len(rows) else None

    def _select_bar(self, x: float) -> None:
        self._document.select([Ref("request", row.request)] if (row := self._bar(x)) else [], reveal=True)

    def _tell_bar(self, x: float) -> None:
        if row := self._bar(x):
            times = f"Waits {minutes(row.wait_s or 0)}, rides {minutes(row.ride_s or 0)} on {row.vehicle}"
            QToolTip.showText(
                QCursor.pos(), widgets.tooltip(times, heading=f"{row.request} at {row.place}"), self.chart
            )


def _culprit(row: ViolationRow) -> Ref:
    if row.request:
        return Ref("request", row.request)
    return Ref("vehicle", row.vehicle) if row.vehicle else Ref("stop", row.stop) if row.stop else STATION
