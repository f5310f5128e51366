"""The ways in which a table gets into the open scenario, or out of it: a menu, a drop and a paste."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QEvent, QObject, Qt, QTimer, Signal
from PySide6.QtGui import QAction, QDropEvent, QKeySequence
from PySide6.QtWidgets import QApplication, QWidget

from fmt_desktop._files import write_atomically
from fmt_desktop._scenario import file
from fmt_desktop._tables.files.writing import to_csv, to_xlsx
from fmt_desktop._tables.vocabulary.fields import ALL_KINDS, KINDS, Kind
from fmt_desktop._ui import widgets
from fmt_desktop._ui.dialogs.base import TABLE_FILES, ZONE_FILES, choose_file, files_in
from fmt_desktop._ui.jobs.workers import Worker
from fmt_desktop._ui.window.inputs import InputTabs
from fmt_desktop._ui.workspace import Workspace

if TYPE_CHECKING:  # the reader is imported when it is first needed, to keep the start quick
    from fmt_desktop._tables.files.grid import Source
    from fmt_desktop._tables.reading import Content, Reading

_EXTRACTS = (".pbf", ".osm", ".osm.gz", ".osm.bz2")
_MENU_NAMES: dict[Kind, str] = {kind: f"&{kind}s" for kind in KINDS}
_MENU_NAMES |= {"station": "st&ations", "train": "&trains", "charger": "&chargers"}
_DRAGS = (QEvent.Type.DragEnter, QEvent.Type.DragMove, QEvent.Type.Drop)


class Importer(QObject):
    said = Signal(str)
    fit_asked = Signal()
    open_asked = Signal(Path)
    new_area_asked = Signal(Path)
    """With a map extract that was dropped."""

    def __init__(self, window: QWidget, workspace: Workspace, inputs: InputTabs, writer: Worker) -> None:
        super().__init__(window)
        self._window, self._workspace, self._document = window, workspace, workspace.document
        self._inputs, self._writer, self._worker = inputs, writer, Worker(self, "import")
        self._waiting: list[Path] = []
        action = partial(widgets.make_action, window)
        tip = "From CSV, XLSX, ODS or GeoJSON. You can also drop the file on the window"
        again = "Can be imported again unchanged"
        self.file_actions: list[QAction | None] = [
            *(action(f"Import {name}…", partial(self.choose, kind), tip=tip) for kind, name in _MENU_NAMES.items()),
            action("Import &zone…", partial(self.choose, "zone"), tip="From a GeoJSON file with a polygon"),
            None,
            *(action(f"Export {kind}s (CSV)…", partial(self._export, kind), tip=again) for kind in _MENU_NAMES),
            action(
                "Export all tables (&XLSX)…", partial(self._export, None), tip="One workbook, with a sheet for each"
            ),
        ]
        # A text field that has the focus claims this shortcut first.
        self.paste = action("&Paste rows…", self._paste, [QKeySequence.StandardKey.Paste], "Copied from a spreadsheet")
        window.setAcceptDrops(True)
        window.installEventFilter(self)

    def choose(self, kind: "Content") -> None:
        title, kinds = ("Import the zone", ZONE_FILES) if kind == "zone" else (f"Import {kind}s", TABLE_FILES)
        choose_file(self._window, self._workspace.settings, title, kinds, partial(self.preview, kind=kind))

    def preview(self, source: "Path | Source", kind: "Content | None" = None) -> None:
        from fmt_desktop._tables.reading import Choices
        from fmt_desktop._ui.importing.dialog import ImportDialog

        tables = self._inputs.tables
        likely: Kind = next((one for one in ALL_KINDS if one != "train" and tables[one].isVisible()), "request")
        choices = Choices(kind, likely, replace=isinstance(source, Path))
        dialog = ImportDialog(
            self._window, self._workspace, self._worker, source, choices, lambda: self._document.scenario
        )
        dialog.imported.connect(self._take)
        dialog.finished.connect(lambda result: self._next_file() if result else self._waiting.clear())
        dialog.open()

    def _take(self, reading: "Reading") -> None:
        from fmt_desktop._ui.importing.words import done_text

        scenario = reading.scenario
        assert scenario is not None
        was_empty = not self._document.layout.refs
        action = "import the zone" if reading.kind == "zone" else f"import {reading.kind}s"
        self._document.edit(action, lambda _: scenario)
        if reading.kind != "zone":
            page = self._inputs.tables["station" if reading.kind == "train" else reading.kind].parentWidget()
            self._inputs.setCurrentIndex(self._inputs.indexOf(page) if page else 0)
        if was_empty:
            self.fit_asked.emit()
        self.said.emit(done_text(reading))

    def _paste(self) -> None:
        from fmt_desktop._tables.files.grid import Source

        copied = QApplication.clipboard().mimeData()
        if copied is not None and (paths := files_in(copied)):
            self._use(paths)
        elif text := QApplication.clipboard().text().strip("\r\n"):
            self.preview(Source("pasted rows", text.encode(errors="replace")))
        else:
            self.said.emit("There is nothing to paste. Copy some rows in a spreadsheet first.")

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if not (event.type() in _DRAGS and isinstance(event, QDropEvent) and (paths := files_in(event.mimeData()))):
            return False
        event.setDropAction(Qt.DropAction.CopyAction)  # a move would have the file manager delete the file
        event.accept()
        if event.type() == QEvent.Type.Drop:
            QTimer.singleShot(0, self, partial(self._use, paths))  # the file manager waits until this returns
        return True

    def _use(self, paths: list[Path]) -> None:
        for path in paths:
            if path.suffix.lower() == file.SUFFIX or path.name.lower().endswith(_EXTRACTS):
                (self.open_asked if path.suffix.lower() == file.SUFFIX else self.new_area_asked).emit(path)
                return
        # Requests name stops and vehicles, so they come last, as far as file names tell.
        self._waiting = sorted(paths, key=lambda path: [kind not in path.name.lower() for kind in ALL_KINDS])
        self._next_file()

    def _next_file(self) -> None:
        if self._waiting:
            self.preview(self._waiting.pop(0))

    def _export(self, kind: Kind | None) -> None:
        if kind in ("request", None) and any(r.name or r.phone for r in self._document.scenario.requests):
            leave_out, include = (partial(self._write, kind, with_names=is_named) for is_named in (False, True))
            question = "Some requests have a caller's name or phone number. Are these to be in the file?"
            widgets.ask(
                self._window, "Names and phones", question, {"Leave them out": leave_out, "Include them": include}
            )
        else:
            self._write(kind, with_names=False)

    def _write(self, kind: Kind | None, *, with_names: bool) -> None:
        from fmt_desktop._tables.items import sheet_of

        scenario = self._document.scenario

        def write(path: Path, _: object) -> None:
            sheets = [sheet_of(scenario, one, with_names=with_names) for one in _MENU_NAMES if kind in (one, None)]
            as_text = kind is not None and path.suffix.lower() != ".xlsx"
            write_atomically(path, to_csv(sheets[0]) if as_text else to_xlsx(sheets))

        def chosen(path: Path) -> None:
            self._writer.submit(partial(write, path), lambda _: self.said.emit(f"Wrote {path}"))

        what, suffix = (f"{kind}s", "csv") if kind else ("tables", "xlsx")
        kinds, suggested = f"{suffix.upper()} files (*.{suffix})", f"{scenario.name} {what}.{suffix}"
        choose_file(self._window, self._workspace.settings, f"Export {what}", kinds, chosen, suggested)
