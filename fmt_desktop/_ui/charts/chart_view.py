"""A chart in a widget, with its titles and legend. It is worked out only while it is shown."""

import html
from collections.abc import Callable
from typing import TYPE_CHECKING

from PySide6.QtCore import QPointF, Qt, QTimer, Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from fmt_desktop._drawing import ink
from fmt_desktop._drawing.chart import Chart
from fmt_desktop._drawing.colours import Colours
from fmt_desktop._scenario.values import Ref
from fmt_desktop._ui import widgets
from fmt_desktop._ui.document import Document
from fmt_desktop._ui.theme import Theme

if TYPE_CHECKING:  # pyqtgraph is slow to import
    from fmt_desktop._ui.charts.chart_plot import ChartPlot

_KEYS = {"line": "━", "dashed": "╍", "bars": "■", "dots": "●"}


class ChartView(QWidget):
    clicked = Signal(float)
    """With the value on the x axis."""

    def __init__(
        self,
        name: str,
        theme: Theme,
        chart: Callable[[Colours], Chart | None],
        empty_text: str,
        document: Document | None = None,
    ) -> None:
        """`chart` is asked again after `refresh`. With a `document`, it shares the selection and the time."""
        super().__init__()
        self.setAccessibleName(name)
        self.setMinimumHeight(120)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.setAttribute(Qt.WidgetAttribute.WA_StyledBackground)
        self.setObjectName("chart")
        self._theme, self.chart, self._document = theme, chart, document
        self.plot: ChartPlot | None = None
        self._is_stale = True
        self._soon = QTimer(self, singleShot=True, interval=0)
        self._soon.timeout.connect(lambda: self._draw(in_steps=True))
        self.legend, self._x_title = widgets.label(role="quiet", wrap=True), widgets.label(role="quiet")
        self.legend.setTextFormat(Qt.TextFormat.RichText)
        self.legend.setContentsMargins(8, 4, 4, 0)
        self.empty = widgets.label(empty_text, "quiet", wrap=True)
        self.empty.setMargin(12)
        for label in (self.legend, self._x_title):
            label.setFont(ink.font(11))
        for label in (self.empty, self._x_title):
            label.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._column = widgets.column(self.legend, self.empty, self._x_title, spacing=0, grow=self.empty)
        self._column.setContentsMargins(0, 0, 0, 2)
        self.setLayout(self._column)
        theme.changed.connect(self.refresh)
        if document is not None:
            for signal in (document.changed, document.selection_changed):
                signal.connect(self.refresh)
            for signal in (document.time_changed, document.span_changed):
                signal.connect(self._show_times)
            for signal in (document.opened, document.mode_changed):
                signal.connect(self._show_all)

    def refresh(self) -> None:
        self._is_stale = True
        self._soon.start()

    def showEvent(self, event: QShowEvent) -> None:
        self._draw()

    def _draw(self, *, in_steps: bool = False) -> None:
        if not (self._is_stale and self.isVisible()):
            return
        self._is_stale, chart = False, self.chart(self._theme.colours)
        if chart is not None and self.plot is None and in_steps:  # beside a solve, both at once would be a stall
            self._add_plot(chart).hide()
            self.refresh()
            return
        if chart is not None:
            plot = self.plot or self._add_plot(chart)
            plot.show_chart(chart, self._chosen())
            self.legend.setText(_legend(chart))
            self._x_title.setText(chart.x_title)
            self._show_times()
        if self.plot is not None:
            self.plot.setVisible(chart is not None)
        self.legend.setVisible(chart is not None)
        self._x_title.setVisible(chart is not None and not chart.clock_x)
        self.empty.setVisible(chart is None)

    def _add_plot(self, chart: Chart) -> "ChartPlot":
        from fmt_desktop._ui.charts.chart_plot import ChartPlot

        self.plot = ChartPlot(self.accessibleName(), self._theme, chart)
        self.plot.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self.plot.clicked.connect(self._click)
        self._column.insertWidget(1, self.plot, 1)
        return self.plot

    def _chosen(self) -> set[Ref]:
        """A vehicle or a stop stands for its passengers too."""
        document = self._document
        if document is None or document.outcome is None or not document.selection:
            return set()
        chosen = document.selected_items
        places = {ref.id for ref in chosen if ref.kind == "stop"}
        vehicles = {ref.id for ref in chosen if ref.kind == "vehicle"}
        rows = document.outcome.report.passengers
        return chosen | {Ref("request", row.request) for row in rows if row.stop in places or row.vehicle in vehicles}

    def _show_times(self) -> None:
        """The band is the journeys of the selected passengers, or else the span that was chosen on the timeline."""
        if (document := self._document) is None or self.plot is None or not self.plot.chart.clock_x:
            return
        if not self.isVisible():
            self._is_stale = True
            return
        times_s = [s for row in document.selected_rows for s in (row.waiting_s[0], row.dropoff_s or row.requested_s)]
        self.plot.show_span((min(times_s), max(times_s) + 10) if times_s else document.span_s)
        self.plot.show_time(document.time_s)

    def _show_all(self) -> None:
        if self.plot is not None:
            self.plot.show_all()

    def _click(self, at: QPointF, modifiers: Qt.KeyboardModifier) -> None:
        document, plot = self._document, self.plot
        if plot is None or not plot.box.viewRect().contains(at):
            return
        self.clicked.emit(at.x())
        if document is None:
            return
        if refs := mark.refs if (mark := plot.mark_at(at)) else ():
            adds = modifiers & (Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.ShiftModifier)
            document.select(document.selection.symmetric_difference(refs) if adds else refs, reveal=True)
        elif plot.chart.clock_x and document.mode != "live":  # there, the time is the present
            document.go_to(at.x())
        elif any(series.refs or series.owner for series in plot.chart.series):
            document.select(())


def _legend(chart: Chart) -> str:
    def unbroken(text: str) -> str:
        return html.escape(text).replace(" ", "&nbsp;")

    keys = (
        f"<span style='color:{series.colour}'>{_KEYS[series.style]}</span>&nbsp;{unbroken(series.name)}"
        for series in chart.series
        if series.name and len(series.points)
    )
    return "&nbsp;&nbsp; ".join([f"<b>{unbroken(chart.y_title)}</b>", *keys])
