"""Two runs side by side."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from operator import attrgetter
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QSplitter, QTabWidget, QWidget

from fmt_desktop._drawing.colours import Colours
from fmt_desktop._drawing.picture import Layout, Picture
from fmt_desktop._planning import compare
from fmt_desktop._planning.compare import Difference, PassengerChange
from fmt_desktop._planning.figures import Figures, figures_of
from fmt_desktop._planning.ground import reopen
from fmt_desktop._planning.outcome import Outcome
from fmt_desktop._results import kind_name
from fmt_desktop._tables.results.columns import MINUTES, MINUTES_CHANGE, Column
from fmt_desktop._tables.results.figures import FIGURES, Figure, compared_columns, headline
from fmt_desktop._ui import widgets
from fmt_desktop._ui.dialogs.base import Dialog
from fmt_desktop._ui.map.view import MapView
from fmt_desktop._ui.tables.table import Table
from fmt_desktop._ui.theme import Theme

if TYPE_CHECKING:
    from fmt_desktop._history.log import Reopened

_PASSENGERS = (
    Column("Request", attrgetter("request")),
    Column("Result", attrgetter("verdict")),
    Column("Change (min)", attrgetter("change_s"), MINUTES_CHANGE, written=attrgetter("written_change_s")),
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

    runs: list[str]
    """What kind each is."""
    kinds: Sequence[Figure]
    figures: tuple[Figures, Figures]
    pictures: list[Picture]
    """One with both plans, or one for each where a shift is among them."""
    passengers: list[PassengerChange]
    inputs: list[Difference]

    @classmethod
    def of(cls, before: "Reopened", after: "Reopened", checkpoint: Callable[[], None]) -> "Comparison":
        inputs, pictures = list(compare.setting_differences(before.run, after.run)), []
        old, new = (reopen(scenario, run, checkpoint)[1] if scenario else None for run, scenario in (before, after))
        if old is not None and new is not None:
            inputs = [*compare.input_differences(old.scenario, new.scenario), *inputs]
            pictures = [Picture(Layout(one.scenario), one) for one in (old, new)]
            if not (old.is_shift or new.is_shift):
                pictures = [replace(pictures[1], rival=old)]
        figures = _figures(before, old), _figures(after, new)
        both = [figure for figure in FIGURES if all(map(figure.applies, figures))]
        first = [figure for figure in headline(figures[1]) if figure in both]
        changes = compare.passenger_changes(before.run.report, after.run.report)
        runs = [kind_name(run.mode, is_shift=run.is_shift) for run, _ in (before, after)]
        return cls(
            runs, [*first, *(figure for figure in both if figure not in first)], figures, pictures, changes, inputs
        )


def _figures(logged: "Reopened", outcome: Outcome | None) -> Figures:
    return outcome.figures if outcome else figures_of(logged.run.report, is_shift=logged.run.is_shift)


class CompareDialog(Dialog):
    def __init__(self, parent: QWidget, theme: Theme, names: tuple[str, str], comparison: Comparison) -> None:
        super().__init__(parent, "Compare runs")
        colours, (old, new) = theme.colours, comparison.figures
        self.figures = Table("Figures", compared_columns(old, new, "A", "B", "B − A"))
        self.figures.setSortingEnabled(False)
        self.figures.source.ink = lambda figure: {1: colours.good, -1: colours.bad}.get(figure.verdict(old, new))
        self.figures.fill(lambda: comparison.kinds)
        self.figures.horizontalHeader().setSectionResizeMode(self.figures.horizontalHeader().ResizeMode.Stretch)
        self.figures.setFixedHeight(
            (min(len(comparison.kinds), 9) + 1) * self.figures.verticalHeader().defaultSectionSize() + 8
        )

        self.passengers, self.inputs = (
            Table("Passengers", _PASSENGERS),
            Table("Inputs", _INPUTS, "The inputs are the same."),
        )
        inks = {"Gains": colours.good, "Now carried": colours.good, "Loses": colours.bad, "Now refused": colours.bad}
        self.passengers.source.ink = lambda change: inks.get(change.verdict)
        self.passengers.fill(lambda: comparison.passengers)
        self.inputs.fill(lambda: comparison.inputs)
        self.tabs = QTabWidget()
        self.tabs.addTab(self.passengers, "Who gains and loses")
        self.tabs.addTab(self.inputs, f"What differed ({len(comparison.inputs):,})")
        verdicts = Counter(change.verdict for change in comparison.passengers)
        counts = " · ".join(
            f"{verdict}: {count:,}".replace(" ", "\N{NO-BREAK SPACE}") for verdict, count in verdicts.items()
        )
        self.tally = widgets.label(f"Requests, from A to B. {counts}", wrap=True)

        keys = [
            widgets.label(f"{letter}: {name} · {kind}", "heading", wrap=True)
            for letter, name, kind in zip("AB", names, comparison.runs, strict=True)
        ]
        left, splitter = QWidget(), QSplitter(childrenCollapsible=False)
        left.setLayout(widgets.column(*keys, self.figures, self.tally, self.tabs))
        splitter.addWidget(left)
        self.views = [MapView(picture, colours) for picture in comparison.pictures]
        if self.views:
            splitter.addWidget(self._maps(colours))
            splitter.setSizes([520, 680])
            splitter.setHandleWidth(10)
        self.setLayout(widgets.column(splitter, widgets.row(None, widgets.button("Close", self.reject)), margin=12))
        self.prefer_size(1240, 740)

    def _maps(self, colours: Colours) -> QWidget:
        maps, parts = QWidget(), widgets.column()
        maps.setLayout(parts)
        for view, letter in zip(self.views, "AB", strict=False):
            keys = [widgets.label(letter, "heading")]
            if view.picture.rival is not None:
                keys = [widgets.label(text, "heading") for text in ("╍╍ Plan A", "━━ Plan B")]
                for key, number in zip(keys, (1, 0), strict=True):
                    key.setStyleSheet(f"color: {colours.routes[number]}")
            parts.addLayout(widgets.row(*keys, None, spacing=16))
            parts.addWidget(view, 1)
        return maps
