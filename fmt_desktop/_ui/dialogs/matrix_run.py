"""A logged run on a matrix instance, which has no map to open it on."""

from PySide6.QtWidgets import QTabWidget, QWidget

from fmt_desktop._results import Run
from fmt_desktop._tables import columns
from fmt_desktop._ui import widgets
from fmt_desktop._ui.dialogs.base import Dialog
from fmt_desktop._ui.panels.figures import FigureTiles
from fmt_desktop._ui.panels.table import Table


class MatrixRunDialog(Dialog):
    def __init__(self, parent: QWidget, run_id: int, run: Run) -> None:
        super().__init__(parent, f"Run {run_id}")
        self.tiles, tabs, report = FigureTiles(len(columns.FIGURES)), QTabWidget(), run.report
        self.tiles.show_figures(report.figures)
        for name, own_columns, rows in (
            ("Passengers", columns.PASSENGERS, report.passengers),
            ("Routes", columns.ROUTES, report.vehicles),
            ("Violations", columns.VIOLATIONS, report.violations),
        ):
            table = Table(name, own_columns, "None.")
            table.fill(lambda rows=rows: rows)  # type: ignore[misc]
            tabs.addTab(table, name)
        heading = widgets.label(f"{run.scenario_name} is a matrix instance, so it has no map.", "quiet")
        close = widgets.row(None, widgets.button("Close", self.reject))
        self.setLayout(widgets.column(heading, self.tiles, tabs, close, margin=12))
        self.prefer_size(960, 560)
