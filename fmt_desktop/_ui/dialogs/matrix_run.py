"""A logged run on a matrix instance, which has no map to open it on."""

from PySide6.QtWidgets import QTabWidget, QWidget

from fmt_desktop._planning.figures import figures_of
from fmt_desktop._planning.outcome import Outcome
from fmt_desktop._results import Run
from fmt_desktop._tables.results.columns import filled
from fmt_desktop._tables.results.plan_columns import PASSENGERS, ROUTES, VEHICLES, VIOLATIONS
from fmt_desktop._ui import widgets
from fmt_desktop._ui.dialogs.base import Dialog
from fmt_desktop._ui.panels.figures import FigureTiles
from fmt_desktop._ui.tables.table import Table


class MatrixRunDialog(Dialog):
    def __init__(self, parent: QWidget, run_id: int, run: Run, shift: Outcome | None = None) -> None:
        super().__init__(parent, f"Run {run_id}")
        tabs, report = QTabWidget(), run.report
        self.tiles = FigureTiles(9)
        self.tiles.show_figures(shift.figures if shift else figures_of(report, is_shift=False))
        for name, columns, rows in (
            ("Passengers", PASSENGERS, report.passengers),
            ("Vehicles", VEHICLES, shift.vehicles) if shift else ("Routes", ROUTES, report.vehicles),
            ("Violations", VIOLATIONS, report.violations),
        ):
            table = Table(name, filled(columns, rows) or columns, "None.")
            table.fill(lambda rows=rows: rows)  # type: ignore[misc]
            tabs.addTab(table, name)
        heading = widgets.label(f"{run.scenario_name} is a matrix instance, so it has no map.", "quiet")
        close = widgets.row(None, widgets.button("Close", self.reject))
        self.setLayout(widgets.column(heading, self.tiles, tabs, close, margin=12))
        self.prefer_size(960, 560)
