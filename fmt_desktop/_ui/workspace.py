"""What the parts of the window share."""

from pathlib import Path

from PySide6.QtCore import QObject, QSettings

from fmt_desktop._drawing.picture import Picture
from fmt_desktop._paths import data_folder
from fmt_desktop._ui.document import Document
from fmt_desktop._ui.jobs import right_of_way
from fmt_desktop._ui.jobs.hand_edits import HandEdits
from fmt_desktop._ui.jobs.live import Live
from fmt_desktop._ui.jobs.logbook import Logbook
from fmt_desktop._ui.jobs.planner import Planner
from fmt_desktop._ui.theme import Theme


class Workspace:
    def __init__(self, parent: QObject, log: Path) -> None:
        self.settings = QSettings(str(data_folder() / "settings.ini"), QSettings.Format.IniFormat, parent)
        self.theme = Theme(parent, self.settings)
        self.document = document = Document(parent)
        for signal in (document.changed, document.selection_changed, document.span_changed):
            signal.connect(right_of_way.claim)  # ahead of all that might set a worker going
        self.logbook = Logbook(parent, log)
        self.planner = Planner(parent, self.document, self.logbook)
        self.planner.preview_changed.connect(right_of_way.claim)
        self.hand_edits = HandEdits(self.document, self.planner, self.logbook)
        self.live = Live(parent, self.document, self.planner, self.logbook)

    def setting(self, name: str, default: float) -> float:
        try:
            return float(str(self.settings.value(name, default)))
        except ValueError:
            return default

    def picture(self) -> Picture:
        document, planner = self.document, self.planner
        is_playing = document.time_s is not None and planner.shown is not None and not planner.shows_out_of_date
        return Picture(
            *(document.layout, planner.shown, planner.shows_out_of_date, planner.access, document.selection),
            playing=is_playing,
            span_s=document.span_s,
            time_s=document.time_s if is_playing else None,
            simulated=document.mode == "simulate",
        )
