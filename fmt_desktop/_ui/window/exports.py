"""The plan for others to see: files, drivers' sheets and the presentation. All but the asking is done in workers."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from fmt_desktop._files import write_atomically
from fmt_desktop._planning.one_more import OneMore
from fmt_desktop._planning.outcome import Outcome
from fmt_desktop._reports.formats import FORMATS
from fmt_desktop._ui import widgets
from fmt_desktop._ui.dialogs.base import choose_file
from fmt_desktop._ui.jobs.one_more import OneMoreFinder
from fmt_desktop._ui.jobs.workers import Job, Worker
from fmt_desktop._ui.workspace import Workspace

_ABOUT_NAMES = "Riders' names and phone numbers are personal. Should this file have them?"


class Exports(QObject):
    """What paints or prints is imported when it is first used, since the window starts without it."""

    said = Signal(str)

    def __init__(self, window: QWidget, workspace: Workspace, writer: Worker) -> None:
        super().__init__(window)
        self._window, self._workspace, self._document, self._writer = window, workspace, workspace.document, writer
        self._finder = OneMoreFinder(self, workspace.planner.engine)

    def present(self) -> None:
        from fmt_desktop._ui.dialogs.presentation import Presentation

        if (outcome := self._document.named_outcome) is not None:
            theme, layout = self._workspace.theme, self._document.layout
            Presentation(self._window, theme, layout, outcome, self._finder).showFullScreen()

    def driver_sheets(self) -> None:
        """For the selected vehicles, to begin with."""
        from fmt_desktop._ui.dialogs.driver_sheets import DriverSheetsDialog

        if (outcome := self._document.named_outcome) is not None:
            chosen: Sequence[str] = self._document.selected("vehicle")
            dialog = DriverSheetsDialog(self._window, self._workspace.settings, outcome, chosen)
            dialog.ordered.connect(self._do)
            dialog.open()

    def export(self, name: str) -> None:
        if (outcome := self._document.named_outcome) is None:
            return
        choose = partial(self._choose_file, outcome, name)
        if name == "sheets":
            self.driver_sheets()
        elif FORMATS[name].can_name and any(request in outcome.passengers for request in outcome.contacts):
            choices = {"Without names": partial(choose, False), "With names and phones": partial(choose, True)}
            widgets.ask(self._window, f"Export {FORMATS[name].title}", _ABOUT_NAMES, {**choices})
        else:
            choose(False)

    def _choose_file(self, outcome: Outcome, name: str, names: bool) -> None:
        def write(path: Path, one_more: OneMore | None = None) -> None:
            def work(_: Job) -> None:
                from fmt_desktop._reports.export import export

                write_atomically(path, export(name, outcome, names=names, one_more=one_more))

            self._do(work, f"Writing {path.name}…", f"Wrote {path}")

        def chosen(path: Path) -> None:
            if name == "report":
                self.said.emit(f"Working out what one more vehicle buys, for {path.name}…")
                self._finder.find(outcome, partial(write, path), partial(failed, path))
            else:
                write(path)

        def failed(path: Path, message: str) -> None:
            write(path)
            self._writer.failed.emit(f"The report cannot say what one more vehicle buys. {message}")

        (title, suffix, _), what = FORMATS[name], " shift" * outcome.is_shift
        kinds, suggested = f"{suffix[1:].upper()} files (*{suffix})", f"{outcome.scenario.name}{what} {title}{suffix}"
        choose_file(self._window, self._workspace.settings, f"Export {title}", kinds, chosen, suggested)

    def _do(self, work: Callable[[Job], None], meanwhile: str, afterwards: str) -> None:
        self.said.emit(meanwhile)
        self._writer.submit(work, lambda _: self.said.emit(afterwards))
