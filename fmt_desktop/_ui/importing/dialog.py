"""Shows how a table is understood, takes corrections, and hands over the result."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any
from zoneinfo import available_timezones

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QFrame, QPlainTextEdit, QProgressBar, QWidget

from fmt_desktop._scenario.model import Scenario
from fmt_desktop._tables.columns.memory import remember
from fmt_desktop._tables.files.grid import Book, Row, Source
from fmt_desktop._tables.reader import open_table, read_table
from fmt_desktop._tables.reading import Choices, Reading, items_of
from fmt_desktop._ui import widgets
from fmt_desktop._ui.dialogs.base import Dialog
from fmt_desktop._ui.importing import words
from fmt_desktop._ui.importing.answers import EVERY_DAY, Answers
from fmt_desktop._ui.importing.preview import Preview, rows_to_show
from fmt_desktop._ui.jobs.workers import Job, Worker
from fmt_desktop._ui.workspace import Workspace
from fmt_desktop._units import counted

# What no longer applies once a choice is changed.
_UNSETTLES: dict[str, dict[str, Any]] = {
    "kind": {"columns": {}, "sheet": "", "header_row": None, "day": None},
    "sheet": {"columns": {}, "header_row": None, "day": None},
    "header_row": {"columns": {}},
    "day_first": {"day": None},
    "day": {"every_day": False},
}
_HOW = {"columns": " Choose it above the column that holds it.", "swap": " Tick “Swap latitude and longitude”."}
_NOTE_LINES = 5
_LARGE = (1240, 680)
_SMALL_PX = 560


class ImportDialog(Dialog):
    imported = Signal(object)
    """The reading, whose scenario follows from the present one."""

    def __init__(
        self,
        parent: QWidget,
        workspace: Workspace,
        worker: Worker,
        source: Path | Source,
        choices: Choices,
        scenario: Callable[[], Scenario],
    ) -> None:
        super().__init__(parent, f"Import {source.name}".replace("[*]", "[*][*]"))
        self._worker, self._source, self.choices, self._scenario = worker, source, choices, scenario
        self._writer = workspace.logbook.worker  # finishes its jobs even if the window is closed
        self._book: Book | None = None
        self._basis = scenario()
        self.reading: Reading | None = None
        self.answers = Answers(may_change_kind=choices.kind is None)
        self.preview = Preview(workspace.theme.colours)
        self.message, self._card = widgets.label(wrap=True), QFrame()
        self._yes_and_no = [
            widgets.button("&Yes, use it", lambda: self._answer(is_yes=True)),
            widgets.button("&No, ignore it", lambda: self._answer(is_yes=False)),
        ]
        card = widgets.row(self.message, *self._yes_and_no, margin=8)
        card.setStretch(0, 1)
        self._card.setLayout(card)
        self._card.hide()
        self.notes = QPlainTextEdit(readOnly=True, tabChangesFocus=True)
        self.notes.setAccessibleName("Notes on the table")
        self.notes.setFrameShape(QFrame.Shape.NoFrame)
        self.notes.viewport().setAutoFillBackground(False)
        self.notes.hide()
        self._busy = QProgressBar(maximum=0, textVisible=False)
        self._busy.setMaximumWidth(120)
        self.mode = QComboBox()
        self.mode.setAccessibleName("What becomes of those that are there")
        self.mode.hide()
        self.mode.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.mode.addItems(["", ""])
        self.summary = widgets.label()
        self.take = widgets.button("Import", self._take, role="primary")
        self.take.setDefault(True)
        foot = widgets.row(self._busy, self.summary, None, self.mode, widgets.button("Cancel", self.reject), self.take)
        layout = widgets.column(self.answers, self._card, self.preview, self.notes, foot, margin=14, spacing=10)
        self.setLayout(layout)
        self.prefer_size(*_LARGE)
        self.answers.given.connect(self._choose)
        self.preview.column_chosen.connect(self._choose_column)
        self.mode.activated.connect(lambda index: self._choose("replace", index == 0))
        self.rejected.connect(worker.cancel)
        self._read()

    def _choose(self, name: str, value: Any) -> None:
        if name == "code_page":
            self._book = None
        if self.reading is not None:  # so that a correction does not make the reader guess these anew
            self.choices = replace(self.choices, kind=self.reading.kind, sheet=self.reading.sheet)
        given = {"day": None, "every_day": True} if value is EVERY_DAY else {name: value}
        self.choices = replace(self.choices, **_UNSETTLES.get(name, {}) | given)
        self._read()

    def _choose_column(self, title: str, column: str) -> None:
        others = {other: own for other, own in self.choices.columns.items() if not own or own != column}
        self._choose("columns", others | {title: column})

    def _answer(self, *, is_yes: bool) -> None:
        if self.reading is not None and (doubt := self.reading.doubt):
            self._choose_column(doubt.title, doubt.column * is_yes)

    def _read(self, then: Callable[[], object] = lambda: None) -> None:
        source, book, choices, scenario = self._source, self._book, self.choices, self._scenario()

        def work(job: Job) -> tuple[Reading, list[Row], list[str]]:
            opened = book or open_table(_loaded(source), scenario, choices.code_page, job.checkpoint)
            reading = read_table(opened, scenario, choices, job.checkpoint)
            return reading, rows_to_show(reading), _time_zones() if reading.time_zone else []

        def done(answer: tuple[Reading, list[Row], list[str]]) -> None:
            self._basis = scenario
            self._show(*answer)
            then()

        self._wait("Reading…")
        self._worker.replace(work, done, self._refuse)

    def _wait(self, text: str) -> None:
        self.take.setEnabled(False)
        self._busy.show()
        self.summary.setText(text)
        widgets.set_role(self.summary, "quiet")

    def _show(self, reading: Reading, rows: list[Row], time_zones: list[str]) -> None:
        self.reading, self._book = reading, reading.book
        self._busy.hide()
        self.answers.show_reading(reading, self.choices, time_zones)
        self.preview.show_reading(reading, rows)
        self._say(_concern(reading), "card-warning", is_a_question=reading.doubt is not None)
        notes = [note.text for note in reading.notes]
        if reading.kind == "zone":
            notes = [f"An outline with {len(reading.scenario.zone):,} corners.", *notes] if reading.scenario else []
        self.notes.setPlainText("\n".join(notes))
        self.notes.setVisible(bool(notes))
        lines = min(_NOTE_LINES, sum(1 + len(note) // 150 for note in notes))
        self.notes.setFixedHeight(lines * self.fontMetrics().lineSpacing() + 14)
        present = 0 if reading.kind == "zone" else len(items_of(self._basis, reading.kind))
        self.mode.setItemText(0, f"Replace the {counted(present, reading.kind)} there")
        self.mode.setItemText(1, f"Add to the {counted(present, reading.kind)} there")
        self.mode.setCurrentIndex(0 if self.choices.replace else 1)
        self.mode.setVisible(bool(present))
        self.summary.setText(words.left_out(reading) if reading.question is None else "")
        widgets.set_role(self.summary, "bad")
        self.take.setText(f"Import {words.contents(reading)}" if reading.scenario else "Import")
        self.take.setEnabled(reading.scenario is not None)
        self._fit_to(has_rows=reading.kind != "zone")

    def _say(self, text: str, role: str, *, is_a_question: bool = False) -> None:
        self.message.setText(text)
        for button in self._yes_and_no:
            button.setVisible(is_a_question)
        widgets.set_role(self._card, role)
        self._card.setVisible(bool(text))

    def _refuse(self, message: str) -> None:
        self._busy.hide()
        self.summary.clear()
        self._say(message, "card-bad")
        if self.reading is None:
            self.answers.hide()
            self._fit_to(has_rows=False)

    def _fit_to(self, *, has_rows: bool) -> None:
        """Small for a zone or a refusal, and still in the middle of the window."""
        if not has_rows or self.preview.isHidden():
            centre, layout = self.geometry().center(), self.layout()
            assert layout is not None
            self.preview.setVisible(has_rows)
            layout.activate()
            self.prefer_size(*(_LARGE if has_rows else (_SMALL_PX, layout.totalHeightForWidth(_SMALL_PX))))
            self.setGeometry(self.rect().translated(centre - self.rect().center()))

    def _take(self) -> None:
        reading = self.reading
        if reading is None or reading.scenario is None:
            return
        if self._scenario() is not self._basis:  # changed behind the dialog, as by a booking that came in
            self._read(self._take)
            return
        if (corrections := self.choices.columns) and reading.header_row:
            self._writer.submit(lambda _: remember(reading.kind, reading.columns, corrections))
        self.imported.emit(reading)
        self.accept()


def _loaded(source: Path | Source) -> Source:
    return Source.of(source) if isinstance(source, Path) else source


@cache
def _time_zones() -> list[str]:
    return sorted(available_timezones())


def _concern(reading: Reading) -> str:
    if reading.question is not None:
        text, choice = reading.question
        if reading.doubt is not None:
            return text
        return (
            "The table spans several days. Choose the one to plan." if choice == "day" else text + _HOW.get(choice, "")
        )
    if swapped := sum(fault.choice == "swap" for fault in reading.faults.values()):
        return f"Latitude and longitude seem to be swapped in {counted(swapped, reading.row_word)}.{_HOW['swap']}"
    return "" if reading.scenario or reading.faults else f"The table gives no {reading.kind}s."
