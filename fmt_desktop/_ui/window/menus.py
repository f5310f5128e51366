"""The menu bar and the toolbar."""

from collections.abc import Callable, Sequence
from functools import partial
from importlib.metadata import version

from PySide6.QtCore import QSize
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QDockWidget, QMainWindow, QMenu, QMessageBox

from fmt_desktop._paths import DEMO, RUSH_HOUR, WHOLE_DAY, data_folder
from fmt_desktop._reports.formats import FORMATS
from fmt_desktop._ui import widgets
from fmt_desktop._ui.dialogs.fill import FillDialog
from fmt_desktop._ui.jobs.workers import Worker
from fmt_desktop._ui.map.outline import ZoneTool
from fmt_desktop._ui.window.action_strip import ActionStrip
from fmt_desktop._ui.window.parts import Parts
from fmt_desktop._ui.workspace import Workspace

_Key = QKeySequence.StandardKey


class Menus:
    def __init__(
        self,
        window: QMainWindow,
        workspace: Workspace,
        parts: Parts,
        docks: Sequence[QDockWidget],
        reset_layout: Callable[[], None],
    ) -> None:
        self._window, self._workspace, self._document, self._parts = window, workspace, workspace.document, parts
        self._layout_actions = [
            *(dock.toggleViewAction() for dock in docks),
            self._action("Reset the &layout", reset_layout),
        ]
        self._filler = Worker(window, "fill")
        files, document, action = parts.files, self._document, self._action
        self.open = action("&Open…", files.choose_and_open, [_Key.Open], icon="folder-open-outline")
        self.save = action("&Save", files.save, [_Key.Save], icon="content-save-outline")
        self.undo = action("&Undo", document.undo, [_Key.Undo], icon="undo")
        self.redo = action("&Redo", document.redo, [_Key.Redo, "Ctrl+Y", "Ctrl+Shift+Z"], icon="redo")
        self.fill = action("&Fill the zone…", self._fill, tip="Add random requests or vehicles, from a seed")
        self.clear_zone = action(
            "Remove the &zone", lambda: document.edit("remove the zone", lambda s: s.changed(zone=()))
        )
        self.keep = action(
            "&Keep routes after edits", self._workspace.hand_edits.keep_routes, tip="Show what the old routes now break"
        )
        self.release = action("Release &all pins", self._workspace.hand_edits.release_all)
        self.play = action("&Play", parts.map.play, ["F8"], "Watch the vehicles drive the plan", "play-circle-outline")
        self.present = action(
            "P&resent", parts.exports.present, ["F11"], "Show the plan on the whole screen", "presentation"
        )
        self.sweep = action(
            "&How many vehicles?", self._sweep, tip="Simulate the day with other fleets", icon="bus-multiple"
        )
        self.transit = action("&Today's transit…", self._edit_transit, tip="The buses to compare with")
        parts.results.yardsticks.transit_asked.connect(self._edit_transit)
        self.exports = {
            name: action(f"{title.capitalize()} ({suffix[1:].upper()})…", partial(parts.exports.export, name))
            for name, (title, suffix, _) in FORMATS.items()
        }
        self.exports["report"].setShortcut("Ctrl+P")
        self.exports["report"].setIconText("Report")
        self._workspace.theme.give_icon(self.exports["report"], "file-chart-outline")
        self.sheets = action(
            "&Print drivers' sheets…",
            parts.exports.driver_sheets,
            ["Ctrl+Shift+P"],
            "One vehicle's or all",
            "printer-outline",
        )
        self.sheets.setIconText("Sheets")
        self.dark = action("&Dark theme", None, ["Ctrl+Shift+D"])
        self.dark.setCheckable(True)
        self.dark.setChecked(self._workspace.theme.is_dark)
        self.dark.toggled.connect(self._workspace.theme.set_dark)
        self._build_menus()
        self._build_toolbar()
        document.changed.connect(self._refresh)
        self._refresh()

    def _action(
        self, text: str, do: Callable[[], object] | None, keys: Sequence[str | _Key] = (), tip: str = "", icon: str = ""
    ) -> QAction:
        action = widgets.make_action(self._window, text, do, keys, tip)
        if icon:
            self._workspace.theme.give_icon(action, icon)
        return action

    def _menu(self, title: str, *entries: QAction | QMenu | None) -> QMenu:
        """None stands for a separator."""
        menu = QMenu(title, self._window)
        for entry in entries:
            if entry is None:
                menu.addSeparator()
            else:
                menu.addAction(entry.menuAction() if isinstance(entry, QMenu) else entry)
        return menu

    def _build_menus(self) -> None:
        window, parts, action, menu = self._window, self._parts, self._action, self._menu
        files, bar, chosen = parts.files, parts.mode_bar, parts.selection_actions
        new = menu(
            "&New",
            action("&Service area…", files.new_area, [_Key.New], "Your own station, from an OpenStreetMap extract"),
            action("On &this map", files.new_on_this_map, tip="The same station, stops and rules, without the rest"),
            action("&Blank canvas", files.new_blank, ["Ctrl+Shift+N"], "A quick sketch with straight-line travel"),
        )
        demos = menu(
            "Open a &demo",
            action("&Nendeln", partial(files.open_demo, DEMO)),
            action("Nendeln &rush hour", partial(files.open_demo, RUSH_HOUR)),
            action("Nendeln, a &whole day", partial(files.open_demo, WHOLE_DAY), tip="Both directions, with trains"),
        )
        self.recent = menu("Open &recent")
        self.recent.aboutToShow.connect(self._list_recent)
        save_as = action("Save &as…", files.save_as, [_Key.SaveAs, "Ctrl+Shift+S"])
        leave = action("&Quit", window.close, [_Key.Quit, "Ctrl+Q"])
        select_all = action("Select &all", lambda: self._document.select(self._document.layout.refs), [_Key.SelectAll])
        compare = action("&Compare the last two runs", parts.runs.compare_latest, ["F9"], "For any two, use History")
        tables = parts.importer.file_actions
        split = tables.index(None)
        for each in (
            menu(
                "&File",
                *(new, self.open, self.recent, demos, None, self.save, save_as),
                *(None, menu("&Import", *tables[:split]), menu("&Export", *self.exports.values(), *tables[split:])),
                *(self.sheets, None, leave),
            ),
            menu(
                "&Edit",
                *(parts.booking.book, parts.booking.change, parts.booking.date_menu, None),
                *(self.undo, self.redo, None, parts.importer.paste, select_all, chosen.delete, None),
                *(
                    chosen.ride_back,
                    chosen.trains,
                    chosen.service,
                    chosen.charge,
                    chosen.close,
                    None,
                    self.fill,
                    self.clear_zone,
                ),
            ),
            menu("&Tools", *parts.map.tools.values()),
            menu(
                "&Plan",
                *(bar.solve, bar.improve, bar.fit_in, bar.stop, bar.follow, self.keep, None),
                *(chosen.move, *chosen.for_requests, chosen.hold, self.release, None, compare),
                *(bar.search, parts.routing.action),
            ),
            menu("&Shift", bar.simulate, self.sweep, self.transit, None, bar.go_live, bar.watch, bar.end_live),
            menu(
                "&View",
                *(*bar.modes.values(), None, *parts.map.zooms, None, self.play, self.present, None),
                *(*self._layout_actions, self.dark),
            ),
            menu(
                "&Help",
                action("&Manual", self._open_manual, [_Key.HelpContents, "F1"]),
                action("&About FMT Desktop", self._about),
            ),
        ):
            window.menuBar().addMenu(each)

    def _build_toolbar(self) -> None:
        toolbar = self._window.addToolBar("Toolbar")
        toolbar.setObjectName("toolbar")
        toolbar.setMovable(False)
        toolbar.setIconSize(QSize(20, 20))
        toolbar.toggleViewAction().setVisible(False)
        toolbar.addActions([self.open, self.save, self.undo, self.redo])
        toolbar.addSeparator()
        toolbar.addWidget(widgets.tool_button(self._parts.booking.book, with_text=True, role="book"))
        toolbar.addSeparator()
        toolbar.addWidget(self._parts.mode_bar)
        toolbar.addWidget(ActionStrip([self.sweep, self.play, self.present, self.exports["report"], self.sheets]))

    def _refresh(self) -> None:
        document = self._document
        for action, verb, what in (
            (self.undo, "Undo", document.undo_action),
            (self.redo, "Redo", document.redo_action),
        ):
            action.setEnabled(what is not None)
            action.setText(f"&{verb} {widgets.menu_text((what or '')[:60])}")
            action.setToolTip(widgets.tooltip(f"{verb} {what or ''}"))
        for action in (self.play, self.present, self.sheets, *self.exports.values()):
            action.setEnabled(document.current_outcome is not None)
        self.keep.setEnabled(document.is_out_of_date)
        self.release.setEnabled(bool(document.scenario.pins()))
        self.clear_zone.setEnabled(bool(document.scenario.zone))

    def _list_recent(self) -> None:
        self.recent.clear()
        for path in self._parts.files.recent:
            entry = self.recent.addAction(widgets.menu_text(str(path)))
            entry.triggered.connect(lambda _=False, path=path: self._parts.files.open(path))
        if self.recent.isEmpty():
            self.recent.addAction("None yet").setEnabled(False)

    def _fill(self) -> None:
        if self._document.scenario.zone:
            FillDialog(self._window, self._document, self._filler).open()
        else:
            self._parts.map.tools[ZoneTool].trigger()
            self._document.refused.emit("Draw the service zone first: click each corner, then double-click.")

    def _sweep(self) -> None:
        from fmt_desktop._ui.dialogs.fleet import FleetDialog  # not needed to start

        FleetDialog(self._window, self._workspace).show()

    def _edit_transit(self) -> None:
        from fmt_desktop._ui.dialogs.transit import TransitDialog

        if self._document.scenario.station is None:
            self._document.refused.emit("Place the station first: today's journeys lead there.")
        else:
            TransitDialog(self._window, self._workspace).open()

    def _open_manual(self) -> None:
        from fmt_desktop._ui.dialogs.manual import ManualDialog

        ManualDialog(self._window).show()

    def _about(self) -> None:
        text = (
            f"FMT Desktop {version('fmt-desktop')}\n\n"
            "The hybrid genetic algorithm follows Perera, Prakash, Nagoda Gamage and Srikanthan, “Hybrid Genetic"
            " Algorithm for an On-Demand First Mile Transit System using Electric Vehicles”.\n\n"
            "The demo map is © OpenStreetMap contributors, ODbL. Demand, trains and bus lines are invented.\n\n"
            f"Log: {self._workspace.logbook.path}\nSettings: {data_folder()}"
        )
        widgets.tell(self._window, "About FMT Desktop", text, QMessageBox.Icon.Information)
