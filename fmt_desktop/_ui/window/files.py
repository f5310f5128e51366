"""New, Open and Save. The disk is only touched in a worker."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from fmt_desktop._errors import UserError
from fmt_desktop._paths import DEMO, resource
from fmt_desktop._planning.ground import Ground, prepare_to_show
from fmt_desktop._scenario import file
from fmt_desktop._scenario.model import Scenario
from fmt_desktop._ui import widgets
from fmt_desktop._ui.dialogs.base import choose_file
from fmt_desktop._ui.jobs.workers import Job, Worker
from fmt_desktop._ui.state import State
from fmt_desktop._ui.workspace import Workspace

_KINDS = f"FMT Desktop scenarios (*{file.SUFFIX});;All files (*)"
_MOST_RECENT = 8

Opening = tuple[State, Ground | None]


class Files(QObject):
    said = Signal(str)

    def __init__(self, window: QWidget, workspace: Workspace) -> None:
        super().__init__(window)
        self._window, self._workspace, self._document = window, workspace, workspace.document
        self.reader, self.writer = Worker(self, "read"), Worker(self, "write")

    @property
    def recent(self) -> list[Path]:
        stored = self._workspace.settings.value("recent") or []
        return [Path(name) for name in ([stored] if isinstance(stored, str) else stored)]

    def start_with(self, path: Path | None) -> None:
        """The given file, else the last one, else the demo."""
        last = self._workspace.settings.value("last")

        def fall_back(message: str) -> None:
            self.open_demo(DEMO)
            self.reader.failed.emit(message)

        if path is None and not (last and Path(str(last)).exists()):
            self.open_demo(DEMO)
        else:
            chosen = path or Path(str(last))
            self.load(partial(read_scenario, chosen), chosen, fall_back)

    def once_saved(self, proceed: Callable[[], object]) -> None:
        """Ask first, if going on would lose work."""
        if not self._document.is_modified:
            proceed()
            return
        question = f"Save the changes to “{self._document.scenario.name}”?"
        widgets.ask(
            self._window, "Unsaved changes", question, {"Save": partial(self.save, proceed), "Discard": proceed}
        )

    def load(
        self,
        read: Callable[[Job], Opening],
        path: Path | None = None,
        failed: Callable[[str], None] | None = None,
        then: Callable[[], object] = lambda: None,
        *,
        is_saved: bool = True,
    ) -> None:
        """Make what `read` gives the open document. Unsaved work must have been dealt with."""
        left = self._document.state.scenario

        def arrived(opening: Opening) -> None:
            def show() -> None:
                self._show(*opening, path, is_saved=is_saved)
                then()

            if self._document.state.scenario is not left:  # edited while the file was being read
                self.once_saved(show)
            else:
                show()

        self.said.emit("Opening…")
        self.reader.replace(read, arrived, failed)

    def _show(self, state: State, ground: Ground | None, path: Path | None, *, is_saved: bool = True) -> None:
        if ground is not None:
            self._workspace.planner.adopt(ground)
        self._document.open(state, path, is_saved=is_saved)
        self._remember(path)
        self.said.emit(state.scenario.note)

    def _remember(self, path: Path | None) -> None:
        if path is not None:
            names = dict.fromkeys(str(one.absolute()) for one in (path, *self.recent))
            self._workspace.settings.setValue("recent", list(names)[:_MOST_RECENT])
            self._workspace.settings.setValue("last", str(path.absolute()))

    def new_blank(self) -> None:
        self.once_saved(partial(self.load, lambda _: (State(Scenario()), None)))

    def new_on_this_map(self) -> None:
        emptied = self._document.state.scenario.changed(
            name="Untitled", note="", vehicles=(), requests=(), disruptions=()
        )
        self.once_saved(partial(self.load, lambda _: (State(emptied), None)))

    def new_area(self, extract: Path | None = None) -> None:
        from fmt_desktop._ui.new_area.dialog import NewAreaDialog  # not needed to start

        def created(scenario: Scenario) -> None:
            self._show(State(scenario), None, None, is_saved=False)

        def guide() -> None:
            dialog = NewAreaDialog(self._window, self._workspace, created)
            dialog.open()
            if extract is not None:
                dialog.use_extract(extract)

        self.once_saved(guide)

    def open(self, path: Path) -> None:
        self.once_saved(partial(self.load, partial(read_scenario, path), path))

    def open_demo(self, name: str) -> None:
        self.once_saved(partial(self.load, partial(read_scenario, resource(name))))

    def choose_and_open(self) -> None:
        choose_file(self._window, self._workspace.settings, "Open a scenario", _KINDS, self.open)

    def save(self, then: Callable[[], object] = lambda: None) -> None:
        if self._document.path is None:
            self.save_as(then)
        else:
            self._write(self._document.path, then)

    def save_as(self, then: Callable[[], object] = lambda: None) -> None:
        path = self._document.path
        name = path.name if path else self._document.scenario.name + file.SUFFIX
        choose_file(
            self._window, self._workspace.settings, "Save the scenario", _KINDS, partial(self._write, then=then), name
        )

    def _write(self, path: Path, then: Callable[[], object]) -> None:
        if self._document.state.scenario.name == Scenario().name and self._document.mode != "live":
            self._document.edit("name the scenario", lambda scenario: scenario.changed(name=path.stem[:300]))
        state, opening = self._document.state, self._document.opening

        def written(_: None) -> None:
            if self._document.opening == opening:
                self._document.mark_saved(state, path)
            self._remember(path)
            self.said.emit(f"Saved {path}")
            then()

        self.writer.submit(lambda _: state.save(path), written)


def read_scenario(path: Path, job: Job) -> Opening:
    scenario, plan, plans_by_day = file.load(path)
    state = State(scenario, plans_by_day=plans_by_day)
    if plan is None or scenario.station is None:
        return state, None
    try:
        ground = prepare_to_show(scenario, job.checkpoint)
    except UserError:  # too large to plan on, which it must still be possible to open and mend
        return state, None
    return state.showing(ground.outcome_of_saved(plan).worked_out()), ground
