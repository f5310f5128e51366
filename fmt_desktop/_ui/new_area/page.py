"""What each step of the guide is."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from fmt_desktop._scenario.model import Scenario
from fmt_desktop._ui import widgets
from fmt_desktop._ui.dialogs.base import choose_file
from fmt_desktop._ui.jobs.workers import Job, Worker
from fmt_desktop._ui.new_area.extract import ExtractReader
from fmt_desktop._ui.new_area.view import AreaView
from fmt_desktop._ui.workspace import Workspace


@dataclass(frozen=True)
class Guide:
    """What the steps share."""

    workspace: Workspace
    view: AreaView
    reader: ExtractReader
    worker: Worker
    table_worker: Worker


class Page(QWidget):
    """Makes a scenario of the one that the step before made, so going back loses no later choice."""

    changed = Signal()
    title = ""

    def __init__(self, guide: Guide) -> None:
        super().__init__()
        self.guide = guide
        self.before = Scenario()
        self.result: Scenario | None = None
        self.doing = ""
        """What is being waited for."""
        self.message = widgets.label(wrap=True)

    def enter(self, before: Scenario) -> None:
        self.before = before
        self.refresh()

    def refresh(self) -> None:
        raise NotImplementedError

    def stop(self) -> None:
        """Give up what is being waited for."""
        self.guide.reader.worker.cancel()
        self.guide.worker.cancel()
        if self.doing:
            self.say("Stopped.", "quiet")

    def wait(self, doing: str) -> None:
        self.result, self.doing = None, doing
        self.message.clear()
        self.changed.emit()

    def say(self, text: str, role: str = "", result: Scenario | None = None) -> None:
        self.result, self.doing = result, ""
        self.message.setText(text)
        widgets.set_role(self.message, role)
        if result is not None:
            self.guide.view.show_scenario(result)
        self.changed.emit()

    def refuse(self, text: str) -> None:
        self.say(text, "bad")

    def work_out(self, doing: str, work: Callable[[Job], tuple[Scenario, list[str]]]) -> None:
        """`work` gives the result, and sentences on it."""
        self.wait(doing)
        self.guide.worker.replace(work, lambda made: self.say("\n".join(made[1]), result=made[0]), self.refuse)

    def ask_for_file(self, title: str, kinds: str, chosen: Callable[[Path], object]) -> None:
        choose_file(self.window(), self.guide.workspace.settings, title, kinds, chosen)
