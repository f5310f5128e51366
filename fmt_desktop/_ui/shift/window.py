"""The shift window: rules on the left, the replay in the middle, figures and charts around it."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QPointF, Qt
from PySide6.QtWidgets import QDoubleSpinBox, QMenu, QSplitter, QWidget

from fmt_desktop._drawing.picture import Picture
from fmt_desktop._reports.formats import FORMATS
from fmt_desktop._scenario import edits
from fmt_desktop._scenario.model import STATION
from fmt_desktop._scenario.rides import between
from fmt_desktop._scenario.values import Ref
from fmt_desktop._ui import widgets
from fmt_desktop._ui.desk import Desk
from fmt_desktop._ui.dialogs.base import choose_file
from fmt_desktop._ui.files import Files
from fmt_desktop._ui.map.player import Player
from fmt_desktop._ui.map.view import MapView
from fmt_desktop._ui.shift.fleet import FleetDialog
from fmt_desktop._ui.shift.live import Live
from fmt_desktop._ui.shift.results import ShiftResults
from fmt_desktop._ui.shift.runner import ShiftRunner
from fmt_desktop._ui.shift.settings import ShiftSettings
from fmt_desktop._ui.shift.summary import ShiftSummary

_LARGEST_PARTY = 6


class ShiftWindow(QWidget):
    def __init__(self, parent: QWidget, desk: Desk, files: Files, open_transit: Callable[[QWidget], object]) -> None:
        super().__init__(parent, Qt.WindowType.Window)
        self._desk, self._files, document = desk, files, desk.document
        self.runner = runner = ShiftRunner(self, desk)
        self.live = Live(self, desk, runner)
        self.settings, self.results = ShiftSettings(document), ShiftResults(desk.theme)
        self.summary = ShiftSummary(desk, runner, self.live)
        self.view = MapView(Picture(document.layout), desk.theme.colours)
        self.player = Player(self.view, desk.theme, "")
        self.player.leave.hide()
        self.player.speed.setCurrentText("120×")
        self._lay_out(self._buttons(partial(open_transit, self)))

        for worker in (runner.worker, self.live.worker):
            worker.failed.connect(partial(widgets.tell, self, "Shift"))
        runner.changed.connect(self._show_shift)
        for signal in (runner.progressed, self.live.changed, document.changed, desk.theme.changed):
            signal.connect(self._refresh)
        document.opened.connect(self._opened)
        self.live.changed.connect(self._live_changed)
        self.live.ticked.connect(lambda: self.player.go_to(self.live.clock_s))
        self.player.moved.connect(self.results.mark)
        self.results.sought.connect(lambda time_s: None if self.live.session else self.player.go_to(time_s))
        self.results.yardsticks.transit_asked.connect(partial(open_transit, self))
        self.view.clicked_at.connect(self._book)
        self._show_shift()

    def _buttons(self, open_transit: Callable[[], object]) -> QWidget:
        button = widgets.button
        self.plan = button("Plan the whole shift", self._plan, "The best plan found with every request known (F6)")
        self.seconds = QDoubleSpinBox(decimals=1, minimum=0.1, maximum=3600, suffix=" s")
        self.seconds.setAccessibleName("Planning time")
        self.seconds.setToolTip("How long planning takes. Planning again goes on from the shift that is shown")
        self.seconds.setValue(self._desk.setting("shift_seconds", 5.0))
        self.simulate = button("Simulate", self.runner.simulate, "Answer each booking when it is made (F5)")
        self.stop = button("Stop", self.runner.stop, "Planning keeps the best plan so far (Shift+F5)")
        for each in (self.plan, self.simulate):
            widgets.set_role(each, "primary")
        self.sweep = button("How many vehicles?", lambda: FleetDialog(self, self._desk).show(), "Try other fleets")
        self.go_live = button("Go live", self.live.start, "Dispatch real bookings on the wall clock, from now")
        self.watch = button("Watch a file…", self._choose_watched, "A CSV file to which a booking app adds rows")
        self.end_live = button("End the live shift", self._ask_to_end, "Keep it in the history")
        self.export = button("Export", lambda: None)
        menu = QMenu(self)
        for name, (title, suffix) in FORMATS.items():
            menu.addAction(f"{title.capitalize()} ({suffix[1:].upper()})…", partial(self._export, name))
        self.export.setMenu(menu)
        widgets.make_action(self, "Simulate", self.simulate.click, ["F5"])
        widgets.make_action(self, "Plan the whole shift", self.plan.click, ["F6", "Ctrl+Shift+T"])
        widgets.make_action(self, "Stop", self.stop.click, ["Shift+F5", "Ctrl+."])
        widgets.make_action(self, "Undo", self._desk.document.undo, ["Ctrl+Z"])
        widgets.make_action(self, "Redo", self._desk.document.redo, ["Ctrl+Y", "Ctrl+Shift+Z"])
        widgets.make_action(self, "Save", self._files.save, ["Ctrl+S"])
        widgets.make_action(self, "Close", self.close, ["Ctrl+W"])
        transit = button("Today's transit…", open_transit, "The buses to compare with")
        bar = QWidget()
        modes = self.plan, self.seconds, self.simulate, self.stop, self.go_live, self.watch, self.end_live
        bar.setLayout(widgets.row(*modes, None, self.sweep, transit, self.export, margin=6))
        return bar

    def _plan(self) -> None:
        self._desk.settings.setValue("shift_seconds", self.seconds.value())
        self.runner.plan(self.seconds.value())

    def _lay_out(self, bar: QWidget) -> None:
        stage, top = QWidget(), QWidget()
        stage.setLayout(widgets.column(self.view, self.player, spacing=0, grow=self.view))
        top.setLayout(widgets.row(stage, self.summary, spacing=0, grow=stage))
        splitter = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        splitter.addWidget(top)
        splitter.addWidget(self.results)
        splitter.setSizes([660, 340])
        self.settings.setFixedWidth(330)
        body = widgets.row(self.settings, splitter, spacing=1)
        self.setLayout(widgets.column(bar, body, spacing=0, grow=body))
        widgets.fill_screen(self)

    def _opened(self) -> None:
        if self.live.session is None:
            self.runner.abandon()
            self.runner.show(None)
            self.view.fit()

    def _show_shift(self) -> None:
        shown, is_live = self.runner.shown, self.live.session is not None
        self.player.load(shown.replay if shown else None)
        self.results.show_shift(shown, newest_first=is_live)
        if is_live:
            self.player.go_to(self.live.clock_s)
        self._refresh()

    def _live_changed(self) -> None:
        self.view.setCursor(Qt.CursorShape.CrossCursor if self.live.session else Qt.CursorShape.ArrowCursor)
        self.results.setCurrentWidget(self.results.passengers if self.live.session else self.results.timeline)
        self.view.fit()

    def _refresh(self) -> None:
        shown, is_live, is_running = self.runner.shown, self.live.session is not None, self.runner.work is not None
        for part in (self.plan, self.seconds, self.simulate, self.stop, self.sweep, self.go_live, self.settings):
            part.setVisible(not is_live)
        for part in (self.watch, self.end_live):
            part.setVisible(is_live)
        self.setWindowTitle(f"Shift of {self._desk.document.scenario.name} – FMT Desktop".replace("[*]", "[*][*]"))
        for part in (self.plan, self.simulate, self.go_live):
            part.setEnabled(not (is_running or is_live or self.live.is_starting))
        self.stop.setEnabled(is_running)
        self.export.setEnabled(shown is not None)
        self.player.setVisible(shown is not None and not is_live)
        layout, colours, drawn = self._desk.document.layout, self._desk.theme.colours, self.view.picture
        picture = shown.picture if shown else drawn if drawn.layout is layout else Picture(layout)
        if picture is not drawn or colours is not self.view.colours:
            self.view.show_picture(picture, colours)

    def _book(self, at: QPointF) -> None:
        if self.live.session is None:
            return
        scenario, stop = self.view.picture.layout.scenario, self.view.marker_at(at, ["stop"])
        place = stop or edits.point_at(scenario, *self.view.ground_at(at))
        where = widgets.menu_text(scenario.find(stop).label[:40]) if stop else "this point"
        menu = QMenu(self)  # a second click, since a booking cannot be taken back
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)

        def offer(parties: QMenu, first: str, ride: dict[str, object]) -> None:
            for party in range(1, _LARGEST_PARTY + 1):
                text = first if party == 1 else f"Book a party of {party}"
                parties.addAction(text, partial(self.live.book_at, party=party, **ride))
            parties.addAction("Book a wheelchair user", partial(self.live.book_at, wheelchairs=1, **ride))

        offer(menu, f"Book a passenger at {where}", between(place, STATION))
        menu.addSeparator()
        for station in scenario.stations:
            name, ref = widgets.menu_text(station.label[:40]), Ref("station", station.id)
            if ref != STATION:
                offer(menu.addMenu(f"From {where} to {name}"), "Book a passenger", between(place, ref))
            offer(menu.addMenu(f"From {name} to {where}"), "Book a passenger", between(ref, place))
        menu.popup(self.view.mapToGlobal(at.toPoint()))

    def _choose_watched(self) -> None:
        kinds = "CSV files (*.csv *.tsv *.txt);;All files (*)"
        choose_file(self, self._desk.settings, "Watch a file of bookings", kinds, self.live.watch)

    def _ask_to_end(self) -> None:
        question = "End the live shift? Trips that are still open are taken as planned, and it goes into the history."
        widgets.ask(self, "Live shift", question, {"End it": self.live.end})

    def _export(self, name: str) -> None:
        if self.runner.shown is not None:
            self._files.export_from(self, self.runner.shown.outcome, name)
