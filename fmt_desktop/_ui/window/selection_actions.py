"""What can be done with the selection: the same actions in the menus, the context menu and on the keyboard."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QPoint, Qt, QTimer
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QInputDialog, QMenu, QWidget

from fmt_desktop._planning import holds
from fmt_desktop._planning.hand_moves import HandMove
from fmt_desktop._scenario import edits, rides
from fmt_desktop._scenario.values import ItemKind, Ref
from fmt_desktop._scenario.wording import things
from fmt_desktop._ui import widgets
from fmt_desktop._ui.dialogs.trains import TrainsDialog
from fmt_desktop._ui.dialogs.why import ask_why, rows_in_question
from fmt_desktop._ui.jobs.hand_edits import PRICING_AT_ONCE_S
from fmt_desktop._ui.workspace import Workspace
from solver._whatif import badness

_MOST_VEHICLES_LISTED = 24


class SelectionActions:
    def __init__(self, window: QWidget, workspace: Workspace) -> None:
        self._window, self._workspace = window, workspace
        self._document = document = workspace.document
        hand_edits, action = workspace.hand_edits, partial(widgets.make_action, window)

        def on_requests(do: Callable[..., object], *arguments: object) -> Callable[[], object]:
            return lambda: do(document.selected_requests(), *arguments)

        self._listed: HandMove | None = None
        self.move_menu = QMenu("&Move to", window)
        self.move_menu.aboutToShow.connect(self._list_vehicles)
        self.move_menu.aboutToHide.connect(lambda: setattr(self, "_listed", None))
        self.move = action("&Move to…", self._pop_up_vehicles, ["Ctrl+M"], "Choose another vehicle, with what it costs")
        self.leave = action("Leave &unserved", on_requests(hand_edits.leave_unserved), ["Ctrl+U"])
        self.earlier = action("Pick up &earlier", on_requests(hand_edits.move_one_stop, -1), ["Ctrl+Left"])
        self.later = action("Pick up &later", on_requests(hand_edits.move_one_stop, 1), ["Ctrl+Right"])
        self.pin = action(
            "&Pin",
            on_requests(hand_edits.toggle_pins),
            ["Ctrl+K"],
            "The solver keeps pinned passengers on their vehicle",
        )
        self.why = action(
            "&Why?", partial(ask_why, window, workspace), ["Ctrl+E"], "Why a passenger is refused, or on that vehicle"
        )
        self.pin_time = action(
            "Pin pickup &time",
            on_requests(hand_edits.pin_times),
            tip="The solver keeps them on their vehicle, and picks them up within a minute of this time",
        )
        self.hold = action(
            "&Hold route",
            lambda: hand_edits.toggle_holds(document.selected("vehicle"), document.selected("request")),
            ["Ctrl+Shift+K"],
            "The solver keeps its vehicle and its order, and lets nobody join",
        )
        self.more_entries: Callable[[], list[QAction]] = list
        """What else can be done at the spot where the context menu is asked for."""
        self.service = action("Take out of &service", partial(self._toggle, "vehicle", "in_service"), ["Ctrl+Shift+U"])
        self.charge = action("Change c&harge…", self._ask_charge, tip="Set the range that is left")
        self.sheets = action("Print d&river's sheet…")
        self.close = action("&Close stop", partial(self._toggle, "stop", "closed"), ["Ctrl+Shift+C"])
        self.ride_back = action(
            "Add the ride &back", self._add_rides_back, ["Ctrl+Shift+B"], "The same party, the other way"
        )
        self.trains = action("&Trains…", self._edit_trains, tip="A station's trains, and the walk to its platform")
        self.delete = action("&Delete", self._delete, [QKeySequence.StandardKey.Delete, "Backspace"])
        self.for_requests = [self.leave, self.earlier, self.later, self.pin, self.pin_time, self.why]
        self.for_vehicles = [self.hold, self.service, self.charge, self.sheets]
        document.changed.connect(self._refresh)
        document.selection_changed.connect(self._refresh)
        self._refresh()

    def show_menu(self, at: QPoint, otherwise: list[QAction]) -> None:
        menu = QMenu(self._window)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        others = [*[self.trains] * bool(self._document.selected("station")), self.ride_back, self.close, self.delete]
        for_requests = [self.move_menu.menuAction(), *self.for_requests]
        for group in (self.more_entries(), for_requests, self.for_vehicles, others):
            if any(action.isEnabled() for action in group):
                menu.addActions([action for action in group if action.isEnabled()])
                menu.addSeparator()
        if menu.isEmpty():
            menu.addActions(otherwise)
        menu.popup(at)

    def _refresh(self) -> None:
        document, scenario = self._document, self._document.scenario
        requests, pins, has_plan = document.selected_requests(), scenario.pins(), document.outcome is not None
        vehicles = [vehicle for vehicle in scenario.vehicles if Ref("vehicle", vehicle.id) in document.selection]
        stops = [stop for stop in scenario.stops if Ref("stop", stop.id) in document.selection]
        for action in (self.move, self.move_menu.menuAction(), *self.for_requests):
            action.setEnabled(bool(requests) and has_plan)
        self.why.setEnabled(bool(rows_in_question(document)))
        for action in self.for_vehicles:
            action.setEnabled(bool(vehicles))
        are_pinned = bool(requests) and all(request in pins for request in requests)
        self.pin.setEnabled(self.pin.isEnabled() or are_pinned)
        self.pin.setText("Release &pin" if are_pinned else "&Pin to vehicle")
        self._refresh_holds([vehicle.id for vehicle in vehicles])
        self.service.setText(
            "Return to &service" if vehicles and not vehicles[0].in_service else "Take out of &service"
        )
        self.close.setText("Reopen st&op" if stops and stops[0].closed else "Close st&op")
        self.sheets.setEnabled(bool(vehicles) and document.current_outcome is not None)
        self.close.setEnabled(bool(stops))
        self.ride_back.setEnabled(bool(document.selected("request")))
        self.delete.setEnabled(bool(document.selection))
        what = f" {widgets.menu_text(things(document.selected_items))}" if document.selection else ""
        self.delete.setText(f"&Delete{what}")

    def _refresh_holds(self, vehicles: list[str]) -> None:
        document, is_shift = self._document, not self._document.scenario.rules.one_trip
        requests = self._workspace.hand_edits.riders(vehicles, document.selected("request") if is_shift else ())
        are_held = bool(requests) and holds.held_in(document.scenario).issuperset(requests)
        what = "&route" if not is_shift else "all t&rips" if vehicles else "t&rip"
        self.hold.setText(f"{'Release' if are_held else 'Hold'} {what}")
        self.hold.setEnabled(bool(vehicles or requests))
        self.pin_time.setVisible(is_shift)

    def _list_vehicles(self) -> None:
        self.move_menu.clear()
        self._listed = self._workspace.hand_edits.lift(self._document.selected_requests())
        if self._listed is not None:
            self.move_menu.addAction("Working out the costs…").setEnabled(False)
            self._list_offers(self._listed)

    def _list_offers(self, move: HandMove) -> None:
        hand_edits = self._workspace.hand_edits
        if move is not self._listed:
            return
        if not move.price_for(PRICING_AT_ONCE_S):
            QTimer.singleShot(0, self.move_menu, partial(self._list_offers, move))
            return
        self.move_menu.clear()
        offers = sorted(move.offers.values(), key=lambda offer: badness(offer.option))
        menu = self.move_menu
        for number, offer in enumerate(offers):
            if number and not number % _MOST_VEHICLES_LISTED:
                menu = menu.addMenu("More")
                self.move_menu.aboutToShow.connect(menu.deleteLater, Qt.ConnectionType.SingleShotConnection)
            is_own = all(move.outcome.passengers[request].vehicle == offer.vehicle for request in move.requests)
            entry = menu.addAction(f"{widgets.menu_text(offer.vehicle)}{' (now)' * is_own}\t{offer.text}")
            entry.setEnabled(offer.option.has_road)
            entry.setIcon(self._workspace.theme.alarm_icon(bool(offer.option.violations)))
            entry.triggered.connect(lambda _=False, offer=offer: hand_edits.put_down(move, offer))

    def _pop_up_vehicles(self) -> None:
        if self._workspace.hand_edits.footing():
            self.move_menu.popup(self._window.mapToGlobal(self._window.rect().center() - QPoint(100, 160)))

    def _change(self, action: str, kind: ItemKind, **fields: object) -> None:
        changes = {Ref(kind, name): fields for name in self._document.selected(kind)}
        self._document.edit(action, lambda scenario: edits.update(scenario, changes))

    def _first(self, kind: ItemKind, field: str) -> object:
        return getattr(self._document.scenario.find(Ref(kind, self._document.selected(kind)[0])), field)

    def _toggle(self, kind: ItemKind, field: str) -> None:
        action = self.service if kind == "vehicle" else self.close
        self._change(action.iconText().lower(), kind, **{field: not self._first(kind, field)})

    def _ask_charge(self) -> None:
        dialog = QInputDialog(self._window)
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.setWindowTitle("Change charge")
        dialog.setLabelText("Range that is left, in km")
        dialog.setDoubleDecimals(1)
        dialog.setDoubleRange(0, 10_000)
        dialog.setDoubleValue(self._first("vehicle", "range_km"))  # type: ignore[arg-type]
        dialog.doubleValueSelected.connect(lambda km: self._change("change the charge", "vehicle", range_km=km))
        dialog.open()

    def _add_rides_back(self) -> None:
        document = self._document
        ids = edits.fresh_ids(document.scenario, "request")
        added = [rides.ride_back(document.layout.requests[name], next(ids)) for name in document.selected("request")]
        if document.edit("add the ride back", lambda scenario: edits.add(scenario, "request", *added)):
            document.select(Ref("request", request.id) for request in added)

    def _edit_trains(self) -> None:
        if stations := self._document.selected("station") or [s.id for s in self._document.scenario.stations]:
            TrainsDialog(self._window, self._workspace, stations[0]).open()
        else:
            self._document.refused.emit("Place a station first: choose the train on the left, and click the map.")

    def _delete(self) -> None:
        document, refs, before = self._document, self._document.selected_items, self._document.scenario
        document.edit(f"delete {things(refs)}", lambda scenario: edits.remove(scenario, refs))
        if document.scenario is not before:
            gone = {Ref("request", one.id) for one in before.requests if one.id not in document.layout.requests} - refs
            document.said.emit(f"Deleted {things(refs)}{f' and {things(gone)}' * bool(gone)}. Undo takes it back.")
