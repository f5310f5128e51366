"""Today's transit: a GTFS feed on a date, and lines drawn through stops."""

from datetime import date
from operator import attrgetter
from pathlib import Path
from typing import Any

from PySide6.QtCore import QDate, QPointF, QSignalBlocker
from PySide6.QtWidgets import QDateEdit, QFormLayout, QWidget

from fmt_desktop._drawing.picture import Picture
from fmt_desktop._planning.area import with_timetable
from fmt_desktop._scenario import edits
from fmt_desktop._scenario.model import STATION, Scenario
from fmt_desktop._scenario.shift import Line
from fmt_desktop._tables.results.columns import COUNT, Column, Form
from fmt_desktop._transit.gtfs import Feed, open_feed
from fmt_desktop._ui import widgets
from fmt_desktop._ui.dialogs.base import Dialog, choose_file
from fmt_desktop._ui.jobs.workers import Job, Worker
from fmt_desktop._ui.map.view import MapView
from fmt_desktop._ui.rules.boxes import RuleBox
from fmt_desktop._ui.tables.model import Field
from fmt_desktop._ui.tables.table import Table
from fmt_desktop._ui.workspace import Workspace
from fmt_desktop._units import clock, counted, parse_clock

_TIME, _NUMBER = Form(clock, clock), Form("{:g}".format, float)
_COLUMNS = (
    Field("Name", attrgetter("name"), name="name"),
    Field("Every (min)", attrgetter("headway_min"), _NUMBER, name="headway_min", parse=lambda t: t.replace(",", ".")),
    Field("First", attrgetter("first_s"), _TIME, "When it leaves its first stop", "first_s", parse_clock),
    Field("Last", attrgetter("last_s"), _TIME, name="last_s", parse=parse_clock),
    Field("At a stop (s)", attrgetter("dwell_s"), _NUMBER, name="dwell_s"),
    Column("Stops", lambda line: len(line.stops), COUNT),
)
_WALK = {
    "speed_kmh": ("Speed", (1, 0.2, "Along streets that are taken to be 1.3 times the straight line")),
    "longest_m": ("Longest walk", (0, 100, "To a stop, between stops, or from a stop to the station")),
}


class TransitDialog(Dialog):
    def __init__(self, parent: QWidget, workspace: Workspace) -> None:
        super().__init__(parent, "Today's transit")
        self._workspace, self._document, self._worker = workspace, workspace.document, Worker(self, "feed")
        self._feed: Feed | None = None
        self._calls: list[str] | None = None
        self.about, self.message = widgets.label(wrap=True), widgets.label(role="warning", wrap=True)
        self.day = QDateEdit()
        self.day.setCalendarPopup(True)
        self.day.setDisplayFormat("yyyy-MM-dd")
        self.day.setKeyboardTracking(False)
        self.day.setAccessibleName("Day of the timetable")
        self.remove = widgets.button("Remove", lambda: self._edit("remove the timetable", timetable=None))
        self.table = Table("Lines", _COLUMNS, "No lines yet. Press Draw a line.")
        self.table.source.swatch = 0, lambda line: workspace.theme.colours.route(self.table.source.all_rows.index(line))
        self.draw = widgets.button("Draw a line", self._toggle_drawing)
        self.view = MapView(Picture(workspace.document.layout), workspace.theme.colours)
        walking = QFormLayout()
        walking.addRow(widgets.label("Walking", "heading"))
        for name, (title, look) in _WALK.items():
            walking.addRow(title, RuleBox(workspace.document, "walk", name, look))
        side = QWidget()
        side.setFixedWidth(510)
        side.setLayout(
            widgets.column(
                *(widgets.label("Timetable", "heading"), self.about),
                widgets.row(widgets.button("Choose a GTFS feed…", self._choose_feed), self.day, self.remove, None),
                *(self.message, widgets.label("Lines of your own", "heading"), self.table),
                widgets.row(self.draw, widgets.button("Delete", self._delete, "Delete the selected lines"), None),
                walking,
                spacing=8,
            )
        )
        close = widgets.row(None, widgets.button("Close", self.reject))
        body = widgets.row(side, self.view, spacing=12, grow=self.view)
        self.setLayout(widgets.column(body, close, margin=12, grow=body))
        self.prefer_size(1180, 660)
        self.day.dateChanged.connect(lambda day: self._read(self._feed, day.toPython()))
        self.table.source.edited.connect(self._edit_line)
        self.view.clicked_at.connect(self._add_call)
        self._worker.failed.connect(self._say)
        workspace.document.refused.connect(self._say)
        workspace.document.changed.connect(self._refresh)
        workspace.document.opened.connect(self.reject)
        workspace.planner.ground_changed.connect(self._refresh)
        self._refresh()

    def _say(self, message: str) -> None:
        self.message.setText(message)

    def _edit(self, action: str, **fields: Any) -> None:
        self._say("")
        self._document.edit(action, lambda scenario: scenario.changed(**fields))

    def _refresh(self) -> None:
        scenario, table = self._document.scenario, self._document.scenario.timetable
        self.about.setText(
            f"{table.source}, on {table.day}: {counted(table.trip_count, 'trip')}."
            if table
            else "None. Operators publish theirs as a GTFS feed, a zip file."
        )
        self.day.setVisible(self._feed is not None)
        self.remove.setVisible(table is not None)
        self.table.fill(lambda: scenario.lines, resize=True)
        stops = {stop.id for stop in scenario.stops}
        calls = [stop for stop in self._calls or () if stop in stops]
        lines = (*scenario.lines, *([Line(id="new", stops=tuple(calls))] if calls else []))
        self.draw.setText("Draw a line" if self._calls is None else "Finish the line")
        self.view.show_picture(
            Picture(self._document.layout, access=self._workspace.planner.access, playing=True, lines=lines)
        )

    def _choose_feed(self) -> None:
        if self._document.scenario.road_map is None:
            self._say("A feed needs a scenario with a map. On a blank canvas, draw the lines.")
            return
        kinds = "GTFS feeds (*.zip);;All files (*)"
        choose_file(
            self, self._workspace.settings, "Choose a GTFS feed", kinds, lambda path: self._read(path, date.today())
        )

    def _read(self, source: Path | Feed | None, wanted: date) -> None:
        scenario = self._document.scenario

        def work(job: Job) -> tuple[Feed, Scenario, str]:
            feed = open_feed(source, job.checkpoint) if isinstance(source, Path) else source
            assert feed is not None
            return feed, *with_timetable(scenario, feed, wanted, job.checkpoint)

        def done(result: tuple[Feed, Scenario, str]) -> None:
            self._feed, timetable, sentence = result[0], result[1].timetable, result[2]
            if timetable is not None:
                with QSignalBlocker(self.day):
                    self.day.setDate(QDate.fromString(timetable.day, "yyyy-MM-dd"))
                self._edit("choose the timetable", timetable=timetable)
            self._say(sentence)
            self._refresh()

        self._say("Reading the feed…")
        self._worker.replace(work, done)

    def _toggle_drawing(self) -> None:
        calls, self._calls = self._calls, [] if self._calls is None else None
        if calls:
            scenario = self._document.scenario
            line_id = next(edits.fresh_ids(scenario, "line"))
            self._edit(
                "draw a line", lines=(*scenario.lines, Line(id=line_id, name=f"Line {line_id[1:]}", stops=tuple(calls)))
            )
        self._say("" if self._calls is None else "Click its stops in order on the map, then the station.")
        self._refresh()

    def _add_call(self, at: QPointF) -> None:
        ref = self.view.marker_at(at, ["stop", "station"])
        if self._calls is None or ref is None:
            return
        if ref == STATION:
            self._toggle_drawing()
        elif ref.kind == "station":
            self._say("A line ends at the main station.")
        elif self._calls[-1:] != [ref.id] and len(self._calls) < 500:
            self._calls.append(ref.id)
            self._refresh()

    def _edit_line(self, edited: Line, field: Field, text: str) -> None:
        def change(scenario: Scenario) -> Scenario:
            return scenario.changed(
                lines=[line.changed(**{field.name: value}) if line == edited else line for line in scenario.lines]
            )

        try:
            value = field.parse(text)
        except ValueError as error:
            self._say(f"{field.title}: {error}.")
        else:
            self._say("")
            self._document.edit("change a line", change, field.title)

    def _delete(self) -> None:
        doomed = self.table.chosen_rows()
        self._edit("delete a line", lines=[line for line in self._document.scenario.lines if line not in doomed])
