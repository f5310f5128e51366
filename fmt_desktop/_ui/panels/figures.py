"""A plan's figures: the headline ones as tiles, each with its change from an earlier plan, and all in a list."""

from PySide6.QtCore import QEvent, Qt
from PySide6.QtWidgets import QDialog, QGridLayout, QLabel, QSizePolicy, QWidget

from fmt_desktop._planning.figures import Figures
from fmt_desktop._planning.money import HOW_TO_PRICE
from fmt_desktop._tables.results.figures import FIGURE, GROUPS, Figure, headline, paid_text
from fmt_desktop._ui import widgets

_TILES = 9
_LIST_COLUMNS = (("Passengers", "Times"), ("Vehicles",), ("Money", "Search"))


def _tip(figure: Figure, figures: Figures) -> str:
    if not figure.is_money:
        return figure.tip
    hours, km, energy = (FIGURE[f"Cost of {part}"].text(figures) for part in ("hours", "km", "energy"))
    return f"{figure.tip}. {paid_text(figures)}. The hours cost {hours}, the km {km} and the energy {energy}."


def _show_change(label: QLabel, figure: Figure, figures: Figures, earlier: Figures | None) -> None:
    label.setText((earlier and figure.change_text(earlier, figures)) or " ")
    sign = figure.verdict(earlier, figures) if earlier else 0
    widgets.set_role(label, "caption" + ("-good" if sign > 0 else "-bad" if sign < 0 else ""))


class _Tile(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.name, self.value, self.change = (widgets.label(" ", role) for role in ("caption", "figure", "caption"))
        self.change.setToolTip("Against the one before")
        self.setLayout(widgets.column(self.name, self.value, self.change, spacing=0))
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)

    def show_figure(self, figure: Figure, name: str, figures: Figures, earlier: Figures | None) -> None:
        """Where the unit has no room beside the number, it goes with the name or under the number."""
        text, unit = figure.text(figures), figure.unit_of(figures).strip()
        widgets.set_role(self.value, "figure-bad" if figure.is_alarming(figures) else "figure")
        self.setToolTip(widgets.tooltip(_tip(figure, figures), heading=f"{name}: {text}"))
        advance = self.value.fontMetrics().horizontalAdvance
        if advance(text) > self.width():
            text = text.replace(" of ", "/") if figure.whole else text
        if advance(text) > self.width():
            text, longer = figure.number(figures), f"{name} ({unit})"
            name = longer if self.name.fontMetrics().horizontalAdvance(longer) <= self.width() else name
        self.name.setText(name)
        self.value.setText(text)
        _show_change(self.change, figure, figures, earlier)
        if figure.whole is None and unit not in f"{name}{text}{self.change.text()}":
            self.change.setText(f"{unit} {self.change.text()}".strip())


class FigureTiles(QWidget):
    def __init__(self, columns: int) -> None:
        super().__init__()
        self._figures: Figures | None = None
        self._earlier: Figures | None = None
        self._tiles = [_Tile() for _ in range(_TILES)]
        self.values: dict[str, QLabel] = {}
        self.changes: dict[str, QLabel] = {}
        self.names: dict[str, str] = {}
        """In place of the figures' own."""
        self.list: FigureList | None = None
        grid = QGridLayout()
        grid.setSpacing(4)
        for number, tile in enumerate(self._tiles):
            grid.addWidget(tile, number // columns, number % columns)
            grid.setColumnStretch(number % columns, 1)
        self._more = widgets.button("All figures…", self._open_list, "Times, hours, km and money")
        self.about_cost = widgets.label(role="caption", wrap=True)
        last = widgets.row(self._more, self.about_cost, None, spacing=8)
        last.setStretch(1, 100)
        self.setLayout(widgets.column(grid, last, spacing=2))
        self.show_figures(None)

    def show_figures(self, figures: Figures | None, earlier: Figures | None = None) -> None:
        if figures is not None and figures is self._figures and earlier is self._earlier:
            return
        self._figures, self._earlier = figures, earlier
        shown = dict(zip(self._tiles, headline(figures, _TILES) if figures else (), strict=False))
        self.values = {figure.name: tile.value for tile, figure in shown.items()}
        self.changes = {figure.name: tile.change for tile, figure in shown.items()}
        for tile in self._tiles:
            tile.setVisible(tile in shown)
            if figures and tile in shown:
                self._fill(tile, shown[tile], figures)
        self._more.setVisible(figures is not None)
        unpriced = "For cost, enter prices in the Rules tab." * _lacks_prices(figures)
        self.about_cost.setText(paid_text(figures) if figures and figures.money and figures.paid_s else unpriced)
        if self.list is not None and self.list.isVisible():
            self.list.show_figures(figures, earlier)

    def _fill(self, tile: _Tile, figure: Figure, figures: Figures) -> None:
        tile.show_figure(figure, self.names.get(figure.name, figure.name), figures, self._earlier)

    def event(self, event: QEvent) -> bool:
        is_handled = super().event(event)
        if event.type() in (QEvent.Type.Resize, QEvent.Type.LayoutRequest) and self._figures is not None:
            for tile, figure in zip(self._tiles, headline(self._figures, _TILES), strict=False):
                self._fill(tile, figure, self._figures)
        return is_handled

    def _open_list(self) -> None:
        self.list = self.list or FigureList(self.window())
        self.list.show_figures(self._figures, self._earlier)
        self.list.show()
        self.list.raise_()


def _lacks_prices(figures: Figures | None) -> bool:
    """A matrix instance cannot be given any."""
    return figures is not None and figures.prices is not None and figures.money is None


class FigureList(QDialog):
    """It stays open beside the window, and follows the plan."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("All figures")
        self._headings = {name: widgets.label(name, "heading") for name in GROUPS}
        self._lines: dict[Figure, tuple[QLabel, QLabel, QLabel]] = {}
        self._unpriced, self._nothing = widgets.label(HOW_TO_PRICE, "quiet", wrap=True), widgets.label("No plan yet.")
        self._unpriced.setFixedWidth(230)
        columns = [widgets.column(*map(self._group, names), None, spacing=12) for names in _LIST_COLUMNS]
        close = widgets.row(self._nothing, None, widgets.button("Close", self.reject))
        layout = widgets.column(widgets.row(*columns, spacing=24), close, margin=14)
        layout.setSizeConstraint(layout.SizeConstraint.SetFixedSize)
        self.setLayout(layout)

    @property
    def values(self) -> dict[str, QLabel]:
        return {figure.name: value for figure, (_, value, _) in self._lines.items() if not value.isHidden()}

    def _group(self, name: str) -> QGridLayout:
        grid = QGridLayout()
        grid.setVerticalSpacing(3)
        grid.setHorizontalSpacing(10)
        grid.addWidget(self._headings[name], 0, 0, 1, 3)
        for row, figure in enumerate(GROUPS[name], 1):
            line = self._lines[figure] = widgets.label(figure.name), widgets.label(), widgets.label(role="caption")
            line[1].setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
            for column, (label, width) in enumerate(zip(line, (112, 84, 56), strict=True)):
                label.setToolTip(figure.tip)
                label.setMinimumWidth(width)
                grid.addWidget(label, row, column)
        if name == "Money":
            grid.addWidget(self._unpriced, grid.rowCount(), 0, 1, 3)
        return grid

    def show_figures(self, figures: Figures | None, earlier: Figures | None) -> None:
        for figure, (name, value, change) in self._lines.items():
            applies = figures is not None and figure.applies(figures)
            for label in (name, value, change):
                label.setVisible(applies)
            if figures and applies:
                value.setText(figure.text(figures))
                widgets.set_role(value, "bad" if figure.is_alarming(figures) else "")
                _show_change(change, figure, figures, earlier)
        shown = self.values
        for group, heading in self._headings.items():
            is_explained = group == "Money" and _lacks_prices(figures)
            heading.setVisible(is_explained or any(figure.name in shown for figure in GROUPS[group]))
        self._unpriced.setVisible(_lacks_prices(figures))
        self._nothing.setVisible(figures is None)
