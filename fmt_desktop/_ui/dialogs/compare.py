"""Two runs side by side."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from operator import attrgetter
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QSplitter, QTabWidget, QWidget

from fmt_desktop._drawing.picture import Layout, Picture
from fmt_desktop._planning import compare
from fmt_desktop._planning.compare import Difference, PassengerChange
from fmt_desktop._planning.outcome import prepare
from fmt_desktop._results import Run
from fmt_desktop._tables.columns import FIGURES, MINUTES, MINUTES_CHANGE, Column, Form
from fmt_desktop._ui import widgets
from fmt_desktop._ui.dialogs.base import Dialog
from fmt_desktop._ui.map.view import MapView
from fmt_desktop._ui.panels.table import Table
from fmt_desktop._ui.theme import Theme

if TYPE_CHECKING:
    from fmt_desktop._history.log import Reopened

_RIGHT = Form(str, str)
_PASSENGERS = (
    Column("Request", attrgetter("request")),
    Column("Result", attrgetter("verdict")),
    Column("Change (min)", attrgetter("change_s"), MINUTES_CHANGE),
    Column("A (min)", lambda change: change.before and change.before.travel_s, MINUTES),
    Column("B (min)", lambda change: change.after and change.after.travel_s, MINUTES),
    Column(
        "Vehicle", lambda change: " → ".join((row and row.vehicle) or "none" for row in (change.before, change.after))
    ),
    Column("Place", attrgetter("place")),
)
_INPUTS = tuple(map(Column, ("What", "Field", "A", "B"), map(attrgetter, Difference._fields)))


@dataclass(frozen=True)
class Comparison:
    """All that is slow to work out. A run on a matrix instance has no map and no inputs to compare."""

    before: Run
    after: Run
    picture: Picture | None
    passengers: list[PassengerChange]
    inputs: list[Difference]

    @classmethod
    def of(cls, before: "Reopened", after: "Reopened", checkpoint: Callable[[], None]) -> "Comparison":
        picture, inputs = None, list(compare.setting_differences(before.run, after.run))
        if before.scenario is not None and after.scenario is not None:
            old = prepare(before.scenario, checkpoint).outcome(before.run.report)
            new = prepare(after.scenario, checkpoint).outcome(after.run.report)
            picture = Picture(Layout(after.scenario), new, rival=old)
            inputs = [*compare.input_differences(before.scenario, after.scenario), *inputs]
        return cls(
            before.run, after.run, picture, compare.passenger_changes(before.run.report, after.run.report), inputs
        )


class CompareDialog(Dialog):
    def __init__(self, parent: QWidget, theme: Theme, names: tuple[str, str], comparison: Comparison) -> None:
        super().__init__(parent, "Compare runs")
        colours, old, new = theme.colours, comparison.before.report.figures, comparison.after.report.figures
        self.figures = Table(
            "Figures",
            (
                Column("Figure", attrgetter("name")),
                Column("A", lambda figure: figure.text(old), _RIGHT),
                Column("B", lambda figure: figure.text(new), _RIGHT),
                Column("B − A", lambda figure: figure.change_text(old, new) or "same", _RIGHT),
            ),
        )
        self.figures.setSortingEnabled(False)
        self.figures.source.ink = lambda figure: {1: colours.good, -1: colours.bad}.get(figure.verdict(old, new))
        self.figures.fill(lambda: FIGURES)
        self.figures.horizontalHeader().setSectionResizeMode(self.figures.horizontalHeader().ResizeMode.Stretch)
        self.figures.setFixedHeight((len(FIGURES) + 1) * self.figures.verticalHeader().defaultSectionSize() + 8)

        self.passengers, self.inputs = (
            Table("Passengers", _PASSENGERS),
            Table("Inputs", _INPUTS, "The inputs are the same."),
        )
        inks = {"Gains": colours.good, "Now carried": colours.good, "Loses": colours.bad, "Now unserved": colours.bad}
        self.passengers.source.ink = lambda change: inks.get(change.verdict)
        self.passengers.fill(lambda: comparison.passengers)
        self.inputs.fill(lambda: comparison.inputs)
        self.tabs = QTabWidget()
        self.tabs.addTab(self.passengers, "Who gains and loses")
        self.tabs.addTab(self.inputs, f"What differed ({len(comparison.inputs):,})")
        verdicts = Counter(change.verdict for change in comparison.passengers)
        counts = " · ".join(f"{verdict}: {count:,}" for verdict, count in verdicts.items())
        self.tally = widgets.label(f"Requests, from A to B. {counts}", wrap=True)

        keys = [
            widgets.label(f"{letter}: {name}", "heading", wrap=True) for letter, name in zip("AB", names, strict=True)
        ]
        left, splitter = QWidget(), QSplitter(childrenCollapsible=False)
        left.setLayout(widgets.column(*keys, self.figures, self.tally, self.tabs))
        splitter.addWidget(left)
        self.view = MapView(comparison.picture, colours) if comparison.picture else None
        if self.view is not None:
            legend, right = [widgets.label(text, "heading") for text in ("╍╍ Plan A", "━━ Plan B")], QWidget()
            for key, number in zip(legend, (1, 0), strict=True):
                key.setStyleSheet(f"color: {colours.routes[number]}")
            right.setLayout(widgets.column(widgets.row(*legend, None, spacing=16), self.view))
            right.layout().setStretchFactor(self.view, 1)  # type: ignore[union-attr]
            splitter.addWidget(right)
            splitter.setSizes([520, 680])
            splitter.setHandleWidth(10)
            self.finished.connect(self.view.release)
        self.setLayout(widgets.column(splitter, widgets.row(None, widgets.button("Close", self.reject)), margin=12))
        self.prefer_size(1240, 740)
