"""What all dialogs share."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QMimeData, QSettings, Qt, QTimer, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QDialog, QFileDialog, QPushButton, QWidget

from fmt_desktop._ui.jobs.workers import Worker

TABLE_FILES = "Tables (*.csv *.tsv *.txt *.xlsx *.xls *.ods *.geojson *.json);;All files (*)"
ZONE_FILES = "GeoJSON (*.geojson *.json);;All files (*)"


class Dialog(QDialog):
    workers_ended = Signal()

    def __init__(self, parent: QWidget, title: str) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.finished.connect(self._end_workers)

    def _end_workers(self) -> None:
        """Without waiting for them; the dialog is deleted once they have stopped."""
        workers = self.findChildren(Worker)
        for worker in workers:
            worker.cancel()
        if any(worker.is_busy for worker in workers):
            QTimer.singleShot(20, self, self._end_workers)
            return
        for worker in workers:
            worker.close()
        self.workers_ended.emit()
        self.deleteLater()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and isinstance(held := self.focusWidget(), QPushButton):
            held.click()
        else:
            super().keyPressEvent(event)

    def prefer_size(self, width: int, height: int) -> None:
        room = self.screen().availableGeometry()
        self.resize(min(width, room.width() - 40), min(height, room.height() - 70))


def choose_file(
    parent: QWidget, settings: QSettings, title: str, kinds: str, chosen: Callable[[Path], object], save_as: str = ""
) -> None:
    """To open; or to save, with `save_as` as the suggested name."""
    dialog = QFileDialog(parent, title, str(settings.value("folder", str(Path.home()))), kinds)
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    dialog.setFileMode(QFileDialog.FileMode.AnyFile if save_as else QFileDialog.FileMode.ExistingFile)
    if save_as:
        dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
        dialog.setDefaultSuffix(Path(save_as).suffix)
        dialog.selectFile("".join("-" if letter in '\\/:*?"<>|' else letter for letter in save_as))

    def accepted() -> None:
        path = Path(dialog.selectedFiles()[0])
        settings.setValue("folder", str(path.parent))
        chosen(path)

    dialog.accepted.connect(accepted)
    dialog.open()


def files_in(data: QMimeData) -> list[Path]:
    return [Path(url.toLocalFile()) for url in data.urls() if url.isLocalFile()]
