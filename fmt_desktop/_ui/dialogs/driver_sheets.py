"""Print or save one driver's sheet, or all."""

from collections.abc import Sequence
from datetime import date
from pathlib import Path

from PySide6.QtCore import QSettings, Qt, Signal
from PySide6.QtPrintSupport import QPrintDialog, QPrinter
from PySide6.QtWidgets import QComboBox, QDialog, QFormLayout, QLineEdit, QWidget

from fmt_desktop._files import write_atomically
from fmt_desktop._planning.outcome import Outcome
from fmt_desktop._reports.driver_sheets import chosen_vehicles, date_warning, print_sheets, sheets_pdf
from fmt_desktop._reports.story import day_of
from fmt_desktop._scenario.days import day_text, parse_day
from fmt_desktop._ui import widgets
from fmt_desktop._ui.dialogs.base import Dialog, choose_file
from fmt_desktop._units import counted


class DriverSheetsDialog(Dialog):
    ordered = Signal(object, str, str)
    """Work for a worker, and what to say during it and after."""

    def __init__(self, parent: QWidget, settings: QSettings, outcome: Outcome, chosen: Sequence[str]) -> None:
        super().__init__(parent, "Drivers' sheets")
        self._settings, self._outcome = settings, outcome
        self._choices: list[tuple[str, ...]] = []
        self.vehicles = QComboBox()
        self.vehicles.setMaxVisibleItems(16)
        self._offer(tuple(name for name in chosen if name in outcome.events))
        day = day_of(outcome)
        self.date = QLineEdit(day_text(day) if day else "", placeholderText="Such as tomorrow, Fri or 24 Dec")
        self.date.setEnabled(day is None)
        self.note = widgets.label(wrap=True)
        self._print = widgets.button("&Print…", self._choose_printer, role="primary")
        self._print.setDefault(True)
        self._save = widgets.button("&Save as PDF…", self._choose_file)
        form = QFormLayout()
        form.addRow("&Vehicle", self.vehicles)
        form.addRow("&Date", self.date)
        privacy = widgets.label("The sheets show riders' names, phone numbers and wheelchair needs.", "quiet")
        buttons = widgets.row(None, self._print, self._save, widgets.button("Cancel", self.reject))
        self.setLayout(widgets.column(form, self.note, privacy, None, buttons, margin=14, spacing=10))
        self.resize(480, 190)
        self.date.textChanged.connect(self._check_date)
        self._check_date()

    def _offer(self, chosen: tuple[str, ...]) -> None:
        every = counted(len(chosen_vehicles(self._outcome, ())), "vehicle")
        choices: dict[tuple[str, ...], str] = {(): f"All ({every})"}
        if len(chosen) > 1:
            choices[chosen] = f"The {len(chosen):,} that are selected"
        for row in self._outcome.vehicles:
            work = f"{counted(row.trips, 'trip')}, {counted(row.carried, 'passenger')}" if row.trips else "no trips"
            choices[row.vehicle,] = f"{row.vehicle[:40]}: {work}"
        self._choices = list(choices)
        self.vehicles.addItems(list(choices.values()))
        self.vehicles.setCurrentIndex(self._choices.index(chosen))

    def _day(self) -> date | None:
        """Raises ValueError."""
        typed = self.date.text().strip()
        return day_of(self._outcome) or (parse_day(typed, date.today()) if typed else None)

    def _check_date(self) -> None:
        try:
            day = self._day()
        except ValueError as error:
            note, role = f"{error}.", "bad"
        else:
            warning = date_warning(self._outcome, day)
            source = "A live shift has the date on which it began." if self._outcome.mode == "live" else ""
            source = f"Every page will say {day_text(day)}." if day and self.date.isEnabled() else source
            note, role = warning or source or "That is the scenario's service date.", "warning" if warning else "quiet"
        self.note.setText(note)
        widgets.set_role(self.note, role)
        for button in (self._print, self._save):
            button.setEnabled(role != "bad")

    def _what(self) -> tuple[tuple[str, ...], str]:
        vehicles = self._choices[self.vehicles.currentIndex()]
        return vehicles, f"sheet of {vehicles[0]}" if len(vehicles) == 1 else "driver sheets"

    def _choose_printer(self) -> None:
        (vehicles, what), outcome, day = self._what(), self._outcome, self._day()
        printer = QPrinter()
        printer.setDocName(f"{outcome.scenario.name}: {what}")
        dialog = QPrintDialog(printer, self)
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.setOption(QPrintDialog.PrintDialogOption.PrintPageRange, False)

        def answered(is_accepted: int) -> None:
            if is_accepted:
                done = f"Sent the {what} to {printer.outputFileName() or printer.printerName()}"
                self.ordered.emit(lambda _: print_sheets(printer, outcome, vehicles, day), "Printing…", done)
                self.accept()

        dialog.finished.connect(answered)
        QDialog.open(dialog)  # PySide has only the form of its own `open` that takes a slot

    def _choose_file(self) -> None:
        (vehicles, what), outcome, day = self._what(), self._outcome, self._day()

        def chosen(path: Path) -> None:
            def write(_: object) -> None:
                write_atomically(path, sheets_pdf(outcome, vehicles, day))

            self.ordered.emit(write, f"Writing {path.name}…", f"Wrote {path}")
            self.accept()

        name = " ".join(filter(None, [outcome.scenario.name, day.isoformat() if day else "", what]))
        choose_file(self, self._settings, "Save the sheets", "PDF files (*.pdf)", chosen, f"{name}.pdf")
