"""The charts of the plan or shift that is shown, one at a time."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QListWidget, QStackedWidget, QWidget

from fmt_desktop._drawing import charts
from fmt_desktop._drawing.chart import Chart
from fmt_desktop._drawing.colours import Colours
from fmt_desktop._planning.outcome import Outcome
from fmt_desktop._ui import widgets
from fmt_desktop._ui.charts.chart_view import ChartView
from fmt_desktop._ui.workspace import Workspace

_Draw = Callable[[Outcome, Colours], Chart | None]


class ChartPages(QWidget):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self.setAccessibleName("Charts")
        document = self._document = workspace.document
        pages: dict[str, tuple[_Draw, str]] = {
            "Wait and ride": (
                lambda outcome, colours: charts.wait_and_ride(outcome.report, colours),
                "Click a bar to select that request.",
            ),
            "Waiting": (charts.waiting_over_time, "Click a line for those it counts, or beside it to go to that time."),
            "Charge": (
                lambda outcome, colours: charts.charge_over_time(outcome, colours, document.selection),
                "Click a line for its vehicle, or beside it to go to that time.",
            ),
        }
        self.names, stack = QListWidget(), QStackedWidget()
        self.names.setAccessibleName("Chart to show")
        self.names.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.views = {
            name: ChartView(name, workspace.theme, partial(self._chart, draw), "Nothing to show yet.", document)
            for name, (draw, _) in pages.items()
        }
        for name, view in self.views.items():
            self.names.addItem(name)
            stack.addWidget(view)
        self.names.setFixedHeight(len(pages) * self.names.sizeHintForRow(0) + 6)
        hint, hints = widgets.label(role="quiet", wrap=True), [f"{text} The wheel zooms." for _, text in pages.values()]
        self.names.currentRowChanged.connect(stack.setCurrentIndex)
        self.names.currentRowChanged.connect(lambda row: hint.setText(hints[row]))
        self.names.setCurrentRow(0)
        side = QWidget()
        side.setFixedWidth(150)
        side.setLayout(widgets.column(self.names, hint, None, margin=6))
        self.setLayout(widgets.row(side, stack, spacing=0, grow=stack))

    def _chart(self, draw: _Draw, colours: Colours) -> Chart | None:
        return draw(self._document.outcome, colours) if self._document.outcome else None
