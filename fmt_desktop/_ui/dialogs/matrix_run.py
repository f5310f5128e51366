"""A logged run on a matrix instance, which has no map to open it on."""

from PySide6.QtWidgets import QTabWidget, QWidget

from fmt_desktop._planning.outcome import Outcome
from fmt_desktop._results import Run
from fmt_desktop._tables.results import columns, shift_columns
from fmt_desktop._ui import widgets
from fmt_desktop._ui.dialogs.base import Dialog
from fmt_desktop._ui.panels.figures import FigureTiles
from fmt_desktop._ui.tables.table import Table


class MatrixRunDialog(Dialog):
    def __init__(self, parent: QWidget, run_id: int, run: Run, shift: Outcome | None = None) -> None:
        super().__init__(parent, f"Run {run_id}")
        kinds, tabs, report = shift_columns.SHIFT_FIGURES if shift else columns.FIGURES, QTabWidget(), run.report
        self.tiles = FigureTiles(len(columns.FIGURES), kinds)
        self.tiles.show_figures(shift.figures if shift else report.figures)
        for name, own_columns, rows in (
            ("Passengers", shift_columns.SHIFT_PASSENGERS if shift else columns.PASSENGERS, report.passengers),
            ("Vehicles", shift_columns.SHIFT_VEHICLES, shift.vehicles)
            if shift
            else ("Routes", columns.ROUTES, report.vehicles),
            ("Violations", columns.VIOLATIONS, report.violations),
        ):
            table = Table(name, own_columns, "None.")
            table.fill(lambda rows=rows: rows)  # type: ignore[misc]
            tabs.addTab(table, name)
        heading = widgets.label(f"{run.scenario_name} is a matrix instance, so it has no map.", "quiet")
        close = widgets.row(None, widgets.button("Close", self.reject))
        self.setLayout(widgets.column(heading, self.tiles, tabs, close, margin=12))
        self.prefer_size(960, 560)
