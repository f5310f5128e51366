"""The first step: a map extract."""

from pathlib import Path

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QLabel

from fmt_desktop._scenario.model import Scenario
from fmt_desktop._ui import widgets
from fmt_desktop._ui.new_area.extract import Region
from fmt_desktop._ui.new_area.page import Guide, Page
from fmt_desktop._units import counted

_KINDS = "OpenStreetMap extracts (*.pbf *.osm *.gz *.bz2);;All files (*)"
_WHERE = """<p>Get the smallest region that holds your town, as <b>.osm.pbf</b>, from
<a href="https://download.geofabrik.de/">download.geofabrik.de</a>. Or draw a box of your own at
<a href="https://extract.bbbike.org/">extract.bbbike.org</a>. Both are free.</p>
<p>Only the part around your station is kept, inside the scenario.</p>"""


class ExtractPage(Page):
    title = "Map"
    done = Signal()

    def __init__(self, guide: Guide) -> None:
        super().__init__(guide)
        intro = widgets.label("Streets, bus stops and stations come from an OpenStreetMap extract.", wrap=True)
        choose = widgets.button("Choose an &extract…", self._choose, "Or drop the file here", "primary")
        where = QLabel(_WHERE, wordWrap=True, openExternalLinks=True)
        where.setTextInteractionFlags(Qt.TextInteractionFlag.TextBrowserInteraction)
        heading = widgets.label("No extract yet?", "heading")
        parts = intro, widgets.row(choose, None), self.message, widgets.column(heading, where), None
        self.setLayout(widgets.column(*parts, spacing=14))
        self.setFocusProxy(choose)

    def _choose(self) -> None:
        self.ask_for_file("Choose a map extract", _KINDS, self.use)

    def use(self, path: Path) -> None:
        self.wait(f"Looking through {path.name}…")
        self.guide.reader.read_region(path, self._arrived, self.refuse)

    def _arrived(self, region: Region) -> None:
        self.guide.view.show_region(region)
        self.refresh()
        self.done.emit()

    def refresh(self) -> None:
        if (region := self.guide.view.region) is not None:
            stations = counted(sum(place.kind == "station" for _, place in region.places), "station")
            self.say(f"{region.path.name} has {stations}.", result=Scenario(canvas_centre=region.centre))
