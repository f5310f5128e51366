"""A station's trains: typed as a list or a headway, or taken from a GTFS feed."""

from collections import Counter
from collections.abc import Callable, Sequence
from datetime import date
from operator import attrgetter
from pathlib import Path
from typing import Any

from PySide6.QtCore import QDate, QSignalBlocker, Qt
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QComboBox, QDateEdit, QDoubleSpinBox, QFormLayout, QLineEdit, QWidget

from fmt_desktop._scenario import edits
from fmt_desktop._scenario.model import Scenario
from fmt_desktop._scenario.stations import Station, Train
from fmt_desktop._scenario.trains import joined, parse_trains, trains_every
from fmt_desktop._scenario.values import Ref
from fmt_desktop._tables.results.columns import COUNT, Column, Form
from fmt_desktop._transit.gtfs import Feed, open_feed
from fmt_desktop._ui import widgets
from fmt_desktop._ui.dialogs.base import Dialog, choose_file
from fmt_desktop._ui.jobs.workers import Job, Worker
from fmt_desktop._ui.tables.model import Field
from fmt_desktop._ui.tables.table import Table
from fmt_desktop._ui.workspace import Workspace
from fmt_desktop._units import after_midnight, clock, counted, parse_clock

_TIME = Form(clock, clock)


class TrainsDialog(Dialog):
    """Each change is an edit of the scenario at once, and one undo step."""

    def __init__(self, parent: QWidget, workspace: Workspace, station_id: str) -> None:
        super().__init__(parent, "Trains")
        self._workspace, self._document, self._worker = workspace, workspace.document, Worker(self, "trains")
        self._ref = Ref("station", station_id)
        self._feed: Feed | None = None
        self._booked: Counter[str] = Counter()
        self.stations = QComboBox()
        self.stations.setAccessibleName("Station")
        self.walk = QDoubleSpinBox(decimals=1, singleStep=0.5, maximum=60, suffix=" min")
        self.walk.setKeyboardTracking(False)
        self.walk.setToolTip("Between the vehicle and the train, either way")
        self.table = Table("Trains", self._columns(), "No trains yet. Add some on the right.")
        self.count, self.message = widgets.label(role="quiet"), widgets.label(wrap=True)
        self.delete = widgets.button("Delete", self._delete, "Delete the selected trains")
        top = QFormLayout()
        top.addRow("&Station", self.stations)
        top.addRow("&Walk to the platform", self.walk)
        listing = widgets.column(top, self.table, widgets.row(self.count, None, self.delete), spacing=8)
        body = widgets.row(listing, self._ways_to_add(), spacing=20, grow=listing)
        foot = widgets.row(self.message, widgets.button("Close", self.reject), grow=self.message)
        self.setLayout(widgets.column(body, foot, margin=12, spacing=10, grow=body))
        self.prefer_size(860, 560)
        for keys, do in ((QKeySequence.StandardKey.Undo, workspace.document.undo), ("Ctrl+Y", workspace.document.redo)):
            QShortcut(QKeySequence(keys), self, do)
        QShortcut(QKeySequence("Del"), self.table, self._delete).setContext(Qt.ShortcutContext.WidgetShortcut)
        self.stations.activated.connect(self._choose_station)
        self.walk.valueChanged.connect(
            lambda walk: self._edit("change the walk", lambda _: {"platform_walk_min": walk})
        )
        self.table.source.edited.connect(self._edit_train)
        self.day.dateChanged.connect(lambda day: self._feed and self._read(self._feed, day.toPython()))
        self._worker.failed.connect(self._complain)
        workspace.document.refused.connect(self._complain)
        workspace.document.changed.connect(self._refresh)
        workspace.document.opened.connect(self.reject)
        self._refresh()
        self.times.setFocus()

    def _columns(self) -> Sequence[Column]:
        return (
            Field("Arrives", attrgetter("arrival_s"), _TIME, "Empty: it starts here", "arrival_s", self._time),
            Field("Leaves", attrgetter("departure_s"), _TIME, "Empty: it ends here", "departure_s", self._time),
            Column("Passengers", lambda train: self._booked[train.id] or None, COUNT, "Who catch it or come from it"),
            Field("Id", attrgetter("id"), tip="What an imported table may call it", name="id"),
            Field("Name", attrgetter("name"), tip="Such as its line and direction", name="name"),
        )

    def _ways_to_add(self) -> QWidget:
        self.times = QLineEdit(placeholderText="e.g. 8:12 S2 to Buchs, 8:40/8:42")
        self.times.returnPressed.connect(self._add_list)
        self.first, self.last = QLineEdit(placeholderText="e.g. 6:12"), QLineEdit(placeholderText="e.g. 22:12")
        self.headway, self.name = widgets.spin_box(1, 1440, 30, " min"), QLineEdit(maxLength=300)
        self.name.setPlaceholderText("e.g. S2 to Buchs")
        self.stands = widgets.spin_box(0, 120, 0, " min", "Each arrives this long before it leaves")
        self.day = QDateEdit(QDate.currentDate())
        self.day.setCalendarPopup(True)
        self.day.setDisplayFormat("yyyy-MM-dd")
        self.day.setKeyboardTracking(False)
        side = QWidget()
        side.setFixedWidth(330)
        form = QFormLayout(side)
        form.setContentsMargins(0, 0, 0, 0)
        form.addRow(widgets.label("Add a list", "heading"))
        form.addRow("&Times", self.times)
        form.addRow(widgets.label("8:40/8:42 arrives at 8:40 and leaves at 8:42.", "quiet", wrap=True))
        form.addRow(widgets.row(None, widgets.button("Add the list", self._add_list)))
        form.addRow(widgets.label("Add a headway", "heading"))
        rows = {"&First leaves": self.first, "&Last leaves": self.last, "&Every": self.headway}
        for title, box in (rows | {"St&ands for": self.stands, "&Name": self.name}).items():
            form.addRow(title, box)
        form.addRow(widgets.row(None, widgets.button("Add the headway", self._add_headway)))
        form.addRow(widgets.label("Replace all with a timetable's", "heading"))
        form.addRow("&Day", self.day)
        form.addRow(widgets.row(None, widgets.button("Choose a GTFS feed…", self._choose_feed)))
        return side

    def _time(self, text: str) -> int | None:
        return after_midnight(parse_clock(text), self._document.scenario.rules.start_s) if text.strip() else None

    def _say(self, message: str, role: str = "") -> None:
        self.message.setText(message)
        widgets.set_role(self.message, role)

    def _complain(self, message: str) -> None:
        self._say(message, "bad")

    def _refresh(self) -> None:
        scenario = self._document.scenario
        if (station := scenario.find(self._ref)) is None:
            self.reject()
            return
        with QSignalBlocker(self.walk):
            self.walk.setValue(station.platform_walk_min)
        self.stations.clear()
        self.stations.addItems([one.label for one in scenario.stations])
        self.stations.setCurrentIndex(scenario.stations.index(station))
        self._booked = Counter()
        for request in scenario.requests:
            if (call := scenario.train_of(request)) and call[0] is station:
                self._booked[call[1].id] += request.party
        self.table.fill(lambda: station.trains)
        self.count.setText(counted(len(station.trains), "train"))
        self.delete.setEnabled(bool(station.trains))

    def _choose_station(self, index: int) -> None:
        self._worker.cancel()
        self._ref, self._feed = Ref("station", self._document.scenario.stations[index].id), None
        self._say("")
        self._refresh()

    def _edit(self, action: str, fields: Callable[[Station], dict[str, Any]], sentence: str = "") -> bool:
        def with_trains(scenario: Scenario) -> set[str]:
            return {request.id for request in scenario.requests if request.from_train or request.to_train}

        before = with_trains(self._document.scenario)
        if not self._document.edit(action, lambda s: edits.update(s, {self._ref: fields(s.find(self._ref))})):
            return False
        if lost := len(before - with_trains(self._document.scenario)):
            self._say(f"{sentence} {counted(lost, 'request')} lost the train and kept its time.".strip(), "warning")
        else:
            self._say(sentence)
        return True

    def _add(self, trains: Callable[[], Sequence[Train]]) -> bool:
        before = len(self._document.scenario.find(self._ref).trains)
        is_done = self._edit("add trains", lambda station: {"trains": joined(station.trains, trains())})
        if is_done:
            added = len(self._document.scenario.find(self._ref).trains) - before
            self._say(f"Added {counted(added, 'train')}." if added else "The station has those trains already.")
        return is_done

    def _add_list(self) -> None:
        def trains() -> Sequence[Train]:
            if not (typed := parse_trains(self.times.text(), self._document.scenario.rules.start_s)):
                raise ValueError("type their times first, such as 8:12, 8:42")
            return typed

        if self._add(trains):
            self.times.clear()

    def _add_headway(self) -> None:
        def trains() -> Sequence[Train]:
            first_s, last_s = self._time(self.first.text()), self._time(self.last.text())
            if first_s is None or last_s is None:
                raise ValueError("type when the first and the last leave")
            name = self.name.text().strip()
            return trains_every(first_s, last_s, self.headway.value(), name, 60 * self.stands.value())

        self._add(trains)

    def _edit_train(self, edited: Train, field: Field, text: str) -> None:
        def trains(station: Station) -> dict[str, Any]:
            value = field.parse(text)
            changed = edited.moved(field.name, value) if field.form is _TIME else edited.changed(**{field.name: value})
            return {"trains": joined([changed if train == edited else train for train in station.trains], ())}

        self._edit("change a train", trains)

    def _delete(self) -> None:
        if doomed := set(self.table.chosen_rows()):
            action = f"delete {counted(len(doomed), 'train')}"
            self._edit(action, lambda station: {"trains": [train for train in station.trains if train not in doomed]})
        else:
            self._complain("Select the trains to delete first. Ctrl+A selects all.")

    def _choose_feed(self) -> None:
        kinds, day = "GTFS feeds (*.zip);;All files (*)", date.fromisoformat(self.day.date().toString("yyyy-MM-dd"))
        choose_file(self, self._workspace.settings, "Choose a GTFS feed", kinds, lambda path: self._read(path, day))

    def _read(self, source: Path | Feed, wanted: date) -> None:
        station = self._document.scenario.find(self._ref)

        def work(job: Job) -> tuple[Feed, date, tuple[Train, ...]]:
            feed = open_feed(source, job.checkpoint) if isinstance(source, Path) else source
            day = feed.suggest_date(wanted)
            return feed, day, feed.trains(station, day, job.checkpoint)

        def done(result: tuple[Feed, date, tuple[Train, ...]]) -> None:
            self._feed, day, trains = result
            with QSignalBlocker(self.day):
                self.day.setDate(QDate(day.year, day.month, day.day))
            if not trains:
                self._complain(f"No train of the feed calls here on {day}. Choose another day.")
                return
            why = f", since the feed has no service on {wanted}" * (day != wanted)
            sentence = f"Took {counted(len(trains), 'train')} of {day:%A} {day}{why}."
            self._edit("take the trains of a feed", lambda _: {"trains": trains}, sentence)

        self._say("Reading the feed…")
        self._worker.replace(work, done)
