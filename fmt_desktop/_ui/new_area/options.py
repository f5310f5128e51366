"""Where a step takes its things from: one of several options, some of which need a file."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtWidgets import QButtonGroup, QRadioButton

from fmt_desktop._errors import UserError
from fmt_desktop._scenario.model import Scenario
from fmt_desktop._tables.files.grid import Book
from fmt_desktop._tables.reader import read_table
from fmt_desktop._tables.reading import Choices, Content, Reading
from fmt_desktop._ui import widgets
from fmt_desktop._ui.dialogs.base import TABLE_FILES, ZONE_FILES
from fmt_desktop._ui.importing.dialog import ImportDialog
from fmt_desktop._ui.importing.words import left_out
from fmt_desktop._ui.jobs.workers import Job
from fmt_desktop._ui.new_area.page import Page

_WIDEST_NAME_PX = 150


class Options(QObject):
    changed = Signal()

    def __init__(self, page: Page) -> None:
        super().__init__(page)
        self.chosen = ""
        self.buttons: dict[str, QRadioButton] = {}
        self._texts: dict[str, str] = {}
        self._group = QButtonGroup(self)

    def add(self, name: str, text: str, ask: Callable[[], object] | None = None) -> QRadioButton:
        """The first is chosen. One with `ask` is chosen only once that has led to a call of `choose`."""
        button = self.buttons[name] = QRadioButton(text)
        self._texts[name] = text
        self._group.addButton(button)
        self.chosen = self.chosen or name
        self.buttons[self.chosen].setChecked(True)

        def clicked() -> None:
            if ask is None:
                self.choose(name)
            else:
                self.buttons[self.chosen].setChecked(True)
                ask()

        button.clicked.connect(clicked)
        return button

    def choose(self, name: str, path: Path | None = None) -> None:
        self.chosen, button = name, self.buttons[name]
        button.setChecked(True)
        if path is not None:
            short = button.fontMetrics().elidedText(path.name, Qt.TextElideMode.ElideMiddle, _WIDEST_NAME_PX)
            button.setText(f"{self._texts[name].removesuffix('…')}: {widgets.menu_text(short)}")
            button.setToolTip(widgets.tooltip(str(path), "Click to choose another."))
        self.changed.emit()


class Table(NamedTuple):
    """A table with the answers given in its preview, to be read again if an earlier step is changed."""

    book: Book
    choices: Choices

    def into(self, scenario: Scenario, job: Job, sentences: list[str]) -> Scenario:
        reading = read_table(self.book, scenario, self.choices, job.checkpoint)
        name = Path(self.book.name).name
        if reading.scenario is None:
            raise UserError(f"Nothing in {name} fits this area. Choose the file again to see why.")
        sentences += [f"{name}: {left_out(reading)}"] if reading.faults else []
        return reading.scenario


def ask_for_table(
    page: Page, kind: Content, scenario: Callable[[], Scenario], got: Callable[[Path, Table], None]
) -> None:
    def chosen(path: Path) -> None:
        guide = page.guide
        dialog = ImportDialog(page.window(), guide.workspace, guide.table_worker, path, Choices(kind), scenario)

        def imported(reading: Reading) -> None:
            got(path, Table(reading.book, replace(dialog.choices, sheet=reading.sheet)))

        dialog.imported.connect(imported)
        dialog.open()

    title, kinds = ("Choose the zone", ZONE_FILES) if kind == "zone" else (f"Choose a table of {kind}s", TABLE_FILES)
    page.ask_for_file(title, kinds, chosen)
