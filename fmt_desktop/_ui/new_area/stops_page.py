"""The third step: stops from the map, a GTFS feed or a table."""

from collections.abc import Callable
from datetime import date
from pathlib import Path

from PySide6.QtWidgets import QCheckBox

from fmt_desktop._planning.area import stops_in_feed, stops_on_map, with_timetable
from fmt_desktop._planning.create import with_trains
from fmt_desktop._planning.kerbs import with_kerbs_merged
from fmt_desktop._planning.road_access import access_of
from fmt_desktop._scenario import edits
from fmt_desktop._scenario.model import Scenario
from fmt_desktop._transit.gtfs import open_feed
from fmt_desktop._ui import widgets
from fmt_desktop._ui.jobs.workers import Job
from fmt_desktop._ui.new_area.options import Options, Table, ask_for_table
from fmt_desktop._ui.new_area.page import Guide, Page
from fmt_desktop._units import counted

_NONE = "There are no stops in the zone. Passengers can still wait at any point."
_MERGE_TIP = "Stops within 40 m of each other become one, and so do stops of one name within 150 m"


class StopsPage(Page):
    title = "Stops"

    def __init__(self, guide: Guide) -> None:
        super().__init__(guide)
        self._feed: Path | None = None
        self._table: Table | None = None
        self._from_feed: tuple[tuple[Path, Scenario], Scenario, str] | None = None
        self.source, self.merge = Options(self), QCheckBox("Merge opposite &kerbs into one stop")
        self.merge.setChecked(True)
        self.merge.setToolTip(widgets.tooltip(_MERGE_TIP))
        options = widgets.column(
            widgets.label("Where passengers wait", "heading"),
            self.source.add("map", "The &map’s bus stops"),
            self.source.add("feed", "A &GTFS feed…", self._ask_for_feed),
            self.source.add("table", "A &table…", lambda: ask_for_table(self, "stop", lambda: self.before, self._got)),
            self.source.add("none", "No stops: at their own &doors"),
            spacing=8,
        )
        later = widgets.label("You can add, move and remove stops later, on the map.", "quiet", wrap=True)
        self.setLayout(widgets.column(options, self.merge, self.message, later, None, spacing=14))
        self.setFocusProxy(self.source.buttons["map"])
        self.source.changed.connect(self._source_changed)
        self.merge.clicked.connect(self.refresh)

    def _ask_for_feed(self) -> None:
        def chosen(path: Path) -> None:
            self._feed, self._from_feed = path, None
            self.source.choose("feed", path)

        self.ask_for_file("Choose a GTFS feed", "GTFS feeds (*.zip);;All files (*)", chosen)

    def _got(self, path: Path, table: Table) -> None:
        self._table = table
        self.source.choose("table", path)

    def _source_changed(self) -> None:
        # Bookings name the stops of the dispatcher's own table, so none of those goes unasked.
        self.merge.setChecked(self.source.chosen != "table")
        self.merge.setEnabled(self.source.chosen != "none")
        self.refresh()

    def refresh(self) -> None:
        before, source, merges, table = self.before, self.source.chosen, self.merge.isChecked(), self._table

        def work(job: Job) -> tuple[Scenario, list[str]]:
            sentences: list[str] = []
            if source == "table" and table is not None:
                scenario = table.into(before, job, sentences)
            elif source == "feed":
                scenario = self._with_feed(before, job.checkpoint, sentences)
            else:
                scenario = before.changed(stops=stops_on_map(before) if source == "map" else ())
            scenario = _tidied(scenario, sentences, merges=merges, keeps_all=source == "table")
            lead = f"{counted(len(scenario.stops), 'stop')}." if scenario.stops or source == "none" else _NONE
            return scenario, [lead, *sentences]

        self.work_out("Reading the feed…" if source == "feed" else "Finding the stops…", work)

    def _with_feed(self, before: Scenario, checkpoint: Callable[[], None], sentences: list[str]) -> Scenario:
        """A large feed takes long, so ticking a box does not read it again."""
        path, made = self._feed, self._from_feed
        assert path is not None
        if made is None or made[0] != (path, before):
            feed = open_feed(path, checkpoint)
            scenario = before.changed(stops=stops_in_feed(before, feed))
            scenario, of_buses = with_timetable(scenario, feed, date.today(), checkpoint)
            scenario, of_trains = with_trains(scenario, feed, date.today(), checkpoint)
            made = self._from_feed = (path, before), scenario, " ".join([of_buses, *of_trains])
        sentences.append(made[2])
        return made[1]


def _tidied(scenario: Scenario, sentences: list[str], *, merges: bool, keeps_all: bool) -> Scenario:
    if off_road := [ref for ref in access_of(scenario, offline=True).off_road if ref.kind == "stop"]:
        fate = "Kept, but not served" if keeps_all else "Left out"
        sentences.append(f"{fate}: {counted(len(off_road), 'stop')} that no minibus can reach from the station.")
        scenario = scenario if keeps_all else edits.remove(scenario, set(off_road))
    fewer = with_kerbs_merged(scenario) if merges else scenario
    if merged := len(scenario.stops) - len(fewer.stops):
        sentences.insert(0, f"Merged into others: {counted(merged, 'stop')}.")
    return fewer
