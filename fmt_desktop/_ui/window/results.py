"""The tabs under the map."""

from collections.abc import Mapping

from PySide6.QtCore import QPoint, Qt, Signal
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QLineEdit, QTabWidget, QWidget

from fmt_desktop._planning.figures import VehicleFigures
from fmt_desktop._planning.outcome import Outcome
from fmt_desktop._results import PassengerRow, Report, ViolationRow
from fmt_desktop._scenario.model import STATION, Ref, Request
from fmt_desktop._scenario.requests import dropoff_place
from fmt_desktop._tables.results import plan_columns
from fmt_desktop._tables.results.columns import Column, titled
from fmt_desktop._ui import widgets
from fmt_desktop._ui.charts.pages import ChartPages
from fmt_desktop._ui.charts.yardsticks import Yardsticks
from fmt_desktop._ui.tables.history import History
from fmt_desktop._ui.tables.table import Table, share_selection
from fmt_desktop._ui.timeline.lanes import NOTHING_YET
from fmt_desktop._ui.timeline.panel import Timeline
from fmt_desktop._ui.workspace import Workspace

_ANSWER = Column("Vehicle", lambda row: row.vehicle or ("refused" if row.reason else "not yet answered"))
_FIRST = (
    "Request",
    "Name",
    "Place",
    "Destination",
    "Party",
    "Requested",
    "Vehicle",
    "Pickup",
    "Drop-off",
    "Train",
    "Promise",
)


class ResultTabs(QTabWidget):
    menu_asked = Signal(QPoint)
    why_asked = Signal()

    def __init__(self, workspace: Workspace, history: History) -> None:
        super().__init__()
        self._workspace, self._document, self._theme = workspace, workspace.document, workspace.theme
        self._outcome: Outcome | None = None
        own = {one.title: one for one in (_ANSWER, Column("Destination", self._destination))}
        every = [own.get(column.title, column) for column in plan_columns.PASSENGERS]
        every += plan_columns.contact_columns(self._contacts)
        self.passengers = Table("Passengers", [*titled(every, *_FIRST), *(c for c in every if c.title not in _FIRST)])
        self.refusals = Table(
            "Refused", titled(every, *_FIRST[:3], *_FIRST[4:6], "Why refused", "Destination", "Phone")
        )
        self.vehicles = Table("Vehicles", [c for c in plan_columns.VEHICLES if c.title != "Queueing (min)"])
        self.stops, self.violations = Table("Stops", plan_columns.STOPS), Table("Violations", plan_columns.VIOLATIONS)
        self._tables = self.passengers, self.refusals, self.violations, self.vehicles, self.stops
        self.timeline, self.charts = Timeline(workspace), ChartPages(workspace)
        self.yardsticks, self.history = Yardsticks(workspace), history
        for page in (self.timeline, *self._tables, self.charts, self.yardsticks, history):
            self.addTab(page, page.accessibleName())
        self._stale = widgets.label("Out of date", "warning")
        self.filter = QLineEdit(placeholderText="Filter", clearButtonEnabled=True)
        self.filter.setAccessibleName("Filter the results")
        self.filter.setFixedWidth(120)
        self._why = widgets.button("Why?", self._ask_why, "The cause, and what would carry them (Ctrl+E)", "primary")
        corner = QWidget()
        corner.setLayout(widgets.row(self._stale, self._why, self.filter, margin=2, spacing=10))
        self.setCornerWidget(corner, Qt.Corner.TopRightCorner)
        self._connect()
        self._turned()
        self._refresh(resize=True)

    def _connect(self) -> None:
        document = self._document
        for table in (self.passengers, self.refusals):
            table.source.ink = lambda row: self._ink(Ref("request", row.request), row.reason is not None)
            share_selection(table, document, lambda row: Ref("request", row.request))
            table.doubleClicked.connect(self.why_asked)
        self.vehicles.source.ink = lambda row: self._ink(Ref("vehicle", row.vehicle), False)
        self.violations.source.ink = lambda row: self._ink(None, True)
        self.passengers.source.swatch = _FIRST.index("Vehicle"), self._swatch
        self.vehicles.source.swatch = 0, self._swatch
        share_selection(self.vehicles, document, lambda row: Ref("vehicle", row.vehicle))
        share_selection(self.stops, document, lambda row: Ref("stop", row.stop))
        self.violations.selectionModel().selectionChanged.connect(self._go_to_violations)
        self.violations.clicked.connect(self._go_to_violations)
        for page in (*self._tables, self.timeline):
            page.menu_asked.connect(self.menu_asked)
        self.filter.textChanged.connect(self._filter)
        self.currentChanged.connect(self._turned)
        document.changed.connect(self._refresh)
        document.mode_changed.connect(lambda: self._refresh(resize=True))

    def _destination(self, row: PassengerRow) -> str | None:
        """A plan of one trip names none."""
        request = self._document.layout.requests.get(row.request)
        if row.destination is not None or request is None:
            return row.destination
        return getattr(self._document.scenario.find(dropoff_place(request)), "label", None)

    def _contacts(self) -> Mapping[str, Request]:
        """As they are now: a name can be corrected without a new plan."""
        return {} if self._outcome is None or self._outcome.is_generated else self._document.layout.requests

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
        self._offer_why()

    def _offer_why(self) -> None:
        has_refusals = self._outcome is not None and any(row.reason for row in self._outcome.report.passengers)
        self._why.setVisible(has_refusals and self.currentWidget() is self.refusals)
        self.cornerWidget().adjustSize()

    def _ask_why(self) -> None:
        if rows := self.refusals.chosen_rows() or self.refusals.source.rows[:1]:
            self._document.select(Ref("request", row.request) for row in rows)
            self.why_asked.emit()

    def _refresh(self, *, resize: bool = False) -> None:
        outcome, mode = self._document.outcome, self._document.mode
        self._stale.setText("Out of date" if self._document.is_out_of_date else "")
        self.cornerWidget().adjustSize()
        if outcome is not self._outcome or resize:
            self._outcome, report = outcome, outcome.report if outcome else Report((), (), ())
            refused = [row for row in report.passengers if row.reason]
            broken = [row for row in report.violations if row.is_broken_limit]
            off_road = [row for row in report.violations if not row.is_broken_limit and row.request is None]
            self.passengers.fill(lambda: report.passengers[:: -1 if mode == "live" else 1], resize=resize)
            self.refusals.fill(lambda: refused, resize=True)
            self.violations.fill(lambda: broken + off_road, resize=True)
            self.vehicles.fill(lambda: outcome.vehicles if outcome else (), resize=resize)
            self.stops.fill(lambda: outcome.stops if outcome else (), resize=resize)
            none = {self.refusals: "Nobody is refused.", self.violations: "No limit is broken."}
            for table in self._tables:
                table.empty_text = none.get(table, "None.") if outcome else NOTHING_YET[mode]
            self._count(self.refusals, sum(row.party for row in refused), is_alarming=bool(refused))
            self._count(self.violations, len(broken), is_alarming=bool(broken or off_road))
            self._offer_why()
        self.currentWidget().update()

    def _count(self, table: Table, count: int, *, is_alarming: bool) -> None:
        """The same number as stands among the figures."""
        self.setTabText(self.indexOf(table), table.accessibleName() + f" ({count:,})" * bool(count))
        self.setTabIcon(self.indexOf(table), self._theme.alarm_icon(is_alarming))

    def _ink(self, ref: Ref | None, is_bad: bool) -> str | None:
        if self._document.is_out_of_date:
            return self._theme.colours.quiet
        return self._theme.colours.bad if is_bad or (self._outcome and ref in self._outcome.in_breach) else None

    def _swatch(self, row: PassengerRow | VehicleFigures) -> QColor | None:
        number = self._document.layout.vehicle_number.get(row.vehicle or "")
        return None if number is None else self._theme.colours.route(number)

    def _go_to_violations(self) -> None:
        if rows := self.violations.chosen_rows():
            access = self._workspace.planner.access
            off_road = {sentence: ref for ref, sentence in access.off_road.items()} if access else {}
            self._document.select((off_road.get(row.message) or _culprit(row) for row in rows), reveal=True)


def _culprit(row: ViolationRow) -> Ref:
    if row.request:
        return Ref("request", row.request)
    return Ref("vehicle", row.vehicle) if row.vehicle else Ref("stop", row.stop) if row.stop else STATION
