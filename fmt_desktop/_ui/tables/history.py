"""The logged runs."""

from operator import attrgetter

from PySide6.QtCore import QPoint, Qt, Signal
from PySide6.QtGui import QAction, QShowEvent
from PySide6.QtWidgets import QMenu, QWidget

from fmt_desktop._results import BY_HAND, LIVE, PLANNED_SHIFT, SHIFT, RunSummary, kind_name, method_name, mode_of, proof
from fmt_desktop._tables.results.columns import COUNT, KILOMETRES, MINUTES, Column, Form
from fmt_desktop._ui import widgets
from fmt_desktop._ui.jobs.logbook import Logbook
from fmt_desktop._ui.tables.model import Field
from fmt_desktop._ui.tables.table import Table
from fmt_desktop._units import counted

_STARTED = Form(lambda when: f"{when.astimezone():%Y-%m-%d %H:%M}", str, False)


def _kind(run: RunSummary) -> str:
    return kind_name(mode_of(run.method), is_shift=run.cost is not None)


def _how(run: RunSummary) -> str | None:
    if run.method in (BY_HAND, LIVE):
        return "By hand" if run.method == BY_HAND else None
    search = "Seed" if run.method in (SHIFT, PLANNED_SHIFT) else f"{method_name(run.method)}, seed"
    start = {"plan": ", from a plan", "kept": ", assignments kept"}.get(run.start, "")
    return f"{search} {run.seed}{start}{', stopped' * run.stopped}"


_COLUMNS = (
    Column("Run", attrgetter("id"), COUNT),
    Field("Name", attrgetter("name"), tip="Press F2 or Rename to name a run"),
    Column("Started", attrgetter("started"), _STARTED),
    Column("Scenario", attrgetter("scenario_name")),
    Column("Kind", _kind),
    Column("How", _how),
    Column("Carried", attrgetter("carried"), COUNT),
    Column("Refused", attrgetter("unserved"), COUNT),
    Column("Mean time (min)", lambda run: run.total_travel_s / run.carried if run.carried else None, MINUTES),
    Column("Total (min)", attrgetter("total_travel_s"), MINUTES),
    Column("Broken limits", attrgetter("broken_limits"), COUNT),
    Column("Vehicles", attrgetter("vehicles_used"), COUNT),
    Column("Driven (km)", attrgetter("distance_m"), KILOMETRES),
    Column(
        "Proof",
        lambda run: None if run.lower_bound_s is None else proof(run.total_travel_s, run.lower_bound_s, run.optimal),
    ),
)


class History(QWidget):
    reopen_asked = Signal(int)
    compare_asked = Signal(int, int)

    def __init__(self, logbook: Logbook) -> None:
        super().__init__()
        self.setAccessibleName("History")
        self._logbook = logbook
        self.table = table = Table("History", _COLUMNS, "No runs yet. Every solve is kept here.")
        table.setEditTriggers(Table.EditTrigger.EditKeyPressed)
        self.reopen = self._action("Reopen", self._reopen, "Open the run's scenario as it was, with its plan")
        self.compare = self._action(
            "Compare", self._compare, "Select two runs, with Ctrl+click, to set them side by side"
        )
        self.rename = self._action("Rename", self._rename, "Name the run")
        self.delete = self._action("Delete", self._delete, "Remove the selected runs from the log")
        self.buttons = {a.text(): widgets.button(a.text(), a.trigger, a.toolTip()) for a in self.actions()}
        self.setLayout(widgets.row(table, widgets.column(*self.buttons.values(), None, margin=6, spacing=4), spacing=0))
        table.doubleClicked.connect(self._reopen)
        table.menu_asked.connect(self._show_menu)
        table.source.edited.connect(lambda run, _, name: logbook.rename(run.id, name.strip()[:300]))
        table.selectionModel().selectionChanged.connect(self._enable)
        table.source.rearranged.connect(self._enable)
        logbook.changed.connect(self._refresh)
        self._enable()

    def _action(self, text: str, triggered: object, tip: str) -> QAction:
        return widgets.make_action(self, text, triggered, tip=tip)  # type: ignore[arg-type]

    def showEvent(self, event: QShowEvent) -> None:
        self._logbook.refresh()  # another copy of the program may have added to it

    def _refresh(self) -> None:
        chosen = {run.id for run in self.table.chosen_rows()}
        self.table.fill(lambda: self._logbook.summaries, resize=len(self.table.source.rows) < 20)
        self.table.setColumnWidth(1, max(120, self.table.columnWidth(1)))
        self.table.choose(lambda run: run.id in chosen)

    def _enable(self) -> None:
        count = len(self.table.chosen_rows())
        wanted = {self.reopen: count == 1, self.compare: count == 2, self.rename: count == 1, self.delete: count > 0}
        for action, is_enabled in wanted.items():
            action.setEnabled(is_enabled)
            self.buttons[action.text()].setEnabled(is_enabled)

    def _show_menu(self, at: QPoint) -> None:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.addActions(self.actions())
        menu.popup(at)

    def _reopen(self) -> None:
        for run in self.table.chosen_rows()[:1]:
            self.reopen_asked.emit(run.id)

    def _compare(self) -> None:
        self.compare_asked.emit(*sorted(run.id for run in self.table.chosen_rows()))

    def _rename(self) -> None:
        cell = self.table.source.index(self.table.source.rows.index(self.table.chosen_rows()[0]), 1)
        self.table.setCurrentIndex(cell)
        self.table.edit(cell)

    def _delete(self) -> None:
        runs = [run.id for run in self.table.chosen_rows()]
        question = f"Delete {counted(len(runs), 'run')} from the log? This cannot be undone."
        widgets.ask(self, "Delete runs", question, {"Delete": lambda: self._logbook.delete(runs)})
