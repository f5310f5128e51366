"""The headline figures as tiles, each with its change from an earlier plan."""

from collections.abc import Sequence
from typing import Any

from PySide6.QtWidgets import QGridLayout, QLabel, QSizePolicy, QWidget

from fmt_desktop._tables.results.columns import FIGURES, Figure
from fmt_desktop._ui import widgets


class FigureTiles(QWidget):
    def __init__(self, columns: int, kinds: Sequence[Figure] = FIGURES) -> None:
        super().__init__()
        self._kinds = kinds
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setSpacing(4)
        self.values: dict[str, QLabel] = {}
        self.changes: dict[str, QLabel] = {}
        for number, figure in enumerate(kinds):
            value = self.values[figure.name] = widgets.label("–", "figure")
            change = self.changes[figure.name] = widgets.label(" ", "caption")
            change.setToolTip("Against the one before")
            value.setToolTip(figure.tip)
            change.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
            tile = widgets.column(widgets.label(figure.name, "caption"), value, change, spacing=0)
            grid.addLayout(tile, number // columns, number % columns)
            grid.setColumnStretch(number % columns, 1)

    def show_figures(self, figures: Any, earlier: Any = None) -> None:
        for figure in self._kinds:
            text, change, sign = figure.text(figures) if figures else "–", "", 0
            if figures and figure.name == "Vehicles used":
                text += f" of {figures.fleet:,}"
            if figures and earlier:
                change, sign = figure.change_text(earlier, figures), figure.verdict(earlier, figures)
            self.values[figure.name].setText(text)
            self.changes[figure.name].setText(change or " ")
            widgets.set_role(
                self.changes[figure.name], "caption" + ("-good" if sign > 0 else "-bad" if sign < 0 else "")
            )
            is_alarming = figures and figure.is_alarming(figures)
            widgets.set_role(self.values[figure.name], "figure-bad" if is_alarming else "figure")
