"""The open scenario, the mode, its plan, the selection and the undo history. Every panel shows just this."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from pathlib import Path

from pydantic import ValidationError
from PySide6.QtCore import QObject, Signal

from fmt_desktop._drawing.picture import Layout
from fmt_desktop._errors import UserError
from fmt_desktop._planning.outcome import Outcome
from fmt_desktop._results import Mode, PassengerRow
from fmt_desktop._scenario.model import Scenario
from fmt_desktop._scenario.values import ItemKind, Ref
from fmt_desktop._ui.state import State
from fmt_desktop._validation import cause

_UNDO_STEPS = 200
_WAITING_PLACES: tuple[ItemKind, ...] = ("stop", "station")


class Document(QObject):
    opened = Signal()
    changed = Signal()
    selection_changed = Signal()
    file_changed = Signal()
    refused = Signal(str)
    said = Signal(str)
    """What an edit did, for the status bar."""
    reveal_asked = Signal()
    mode_changed = Signal()
    span_changed = Signal()
    time_changed = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.path: Path | None = None
        self.opening = 0
        """Counts the scenarios that have been opened."""
        self.selection: frozenset[Ref] = frozenset()
        self.mode: Mode = "plan"
        self.span_s: tuple[float, float] | None = None
        """The part of the day that was chosen on the timeline, for the map to show."""
        self.time_s: float | None = None
        """The moment that is played back; live, the present."""
        self.live: Outcome | None = None
        """It has a scenario of its own, and stands outside the undo history."""
        self._states = [State(Scenario())]
        self._index = 0
        self._saved: State | None = self.state
        self.layout = Layout(self.scenario)
        self.is_out_of_date = False

    @property
    def state(self) -> State:
        """What is saved, whatever the mode."""
        return self._states[self._index]

    @property
    def scenario(self) -> Scenario:
        return self.live.scenario if self.live and self.mode == "live" else self.state.scenario

    @property
    def outcome(self) -> Outcome | None:
        return self.live if self.mode == "live" else self.state.outcome(self.mode)

    @property
    def current_outcome(self) -> Outcome | None:
        return None if self.is_out_of_date else self.outcome

    @property
    def named_outcome(self) -> Outcome | None:
        """The current plan, under the name, note and zone that the scenario has now."""
        return (outcome := self.current_outcome) and replace(outcome, given=self.scenario)

    @property
    def earlier_outcome(self) -> Outcome | None:
        """The plan that the present one took the place of."""
        earlier = (state.outcome(self.mode) for state in reversed(self._states[: self._index]) if self.mode != "live")
        return next((outcome for outcome in earlier if outcome is not self.outcome), None)

    @property
    def is_modified(self) -> bool:
        """A plan from the solver is not work to lose: it is in the log, and can be had again."""
        state, saved = self.state, self._saved
        if saved is None or state.scenario is not saved.scenario:
            return True
        return state.plan is not None and state.plan.by_hand and state.plan is not saved.plan

    def open(self, state: State, path: Path | None, *, is_saved: bool = True) -> None:
        self._states, self._index, self.path = [state], 0, path
        self._saved = state if is_saved else None
        self.opening += 1
        self.selection, self.span_s, self.time_s = frozenset(), None, None
        self.mode = "plan" if state.simulation is None else "simulate"
        self._announce()
        for signal in (self.mode_changed, self.span_changed, self.time_changed, self.opened):
            signal.emit()
        self.selection_changed.emit()

    def set_mode(self, mode: Mode) -> None:
        if mode != self.mode:
            self.mode = mode
            self.go_to(None)
            self._announce()
            self.mode_changed.emit()

    def set_live(self, outcome: Outcome | None) -> None:
        self.live = outcome
        if self.mode == "live":
            self._announce()

    def set_span(self, span_s: tuple[float, float] | None) -> None:
        if span_s != self.span_s:
            self.span_s = span_s
            self.span_changed.emit()

    def go_to(self, time_s: float | None) -> None:
        if time_s != self.time_s:
            self.time_s = time_s
            self.time_changed.emit()

    def mark_saved(self, state: State, path: Path) -> None:
        self._saved, self.path = state, path
        self.file_changed.emit()

    def edit(self, action: str, change: Callable[[Scenario], Scenario], subject: str = "") -> bool:
        """One undo step. An edit that the scenario cannot take is refused with its cause."""
        if self._is_locked:
            self.refused.emit("A live shift takes only new bookings. To edit the scenario, switch to Plan.")
            return False
        try:
            scenario = change(self.scenario)
        except UserError as error:
            self.refused.emit(str(error))
            return False
        except ValueError as error:
            why = cause(error.errors()[0]) if isinstance(error, ValidationError) else error
            self.refused.emit(f"{subject or f'Cannot {action}'}: {why}.")
            return False
        if scenario != self.scenario:
            self.push(replace(self.state.edited(scenario), action=action))
        return True

    @property
    def _is_locked(self) -> bool:
        return self.mode == "live" and self.live is not None

    def adopt(self, action: str, outcome: Outcome, scenario: Scenario | None = None) -> None:
        """One undo step to a new plan or simulation, and to the scenario that comes with it."""
        self.push(replace(self.state.showing(outcome), scenario=scenario or self.state.scenario, action=action))

    def push(self, state: State) -> None:
        self._states = [*self._states[max(0, self._index + 1 - _UNDO_STEPS) : self._index + 1], state]
        self._index = len(self._states) - 1
        self._announce()

    def amend(self, outcome: Outcome) -> None:
        """Give the last edit the plan that follows from it, so that the two undo together."""
        before, self._states[self._index] = self.state, self.state.showing(outcome)
        if self._saved is before and (not self._index or before.waiting_plan):
            self._saved = self.state
        self._announce()

    @property
    def undo_action(self) -> str | None:
        return self.state.action if self._index and not self._is_locked else None

    @property
    def redo_action(self) -> str | None:
        return (
            self._states[self._index + 1].action
            if self._index + 1 < len(self._states) and not self._is_locked
            else None
        )

    def undo(self) -> None:
        if self.undo_action is not None:
            self._index -= 1
            self._announce()

    def redo(self) -> None:
        if self.redo_action is not None:
            self._index += 1
            self._announce()

    def select(self, refs: Iterable[Ref], *, reveal: bool = False) -> None:
        """`reveal` brings them into view on the map."""
        selection = frozenset(filter(self._exists, refs))
        if selection != self.selection:
            self.selection = selection
            self.selection_changed.emit()
        if reveal and selection:
            self.reveal_asked.emit()

    @property
    def selected_items(self) -> set[Ref]:
        """A drop-off point stands for its request."""
        return {Ref("request", ref.id) if ref.kind == "dropoff" else ref for ref in self.selection}

    def selected(self, kind: str) -> list[str]:
        """Ids, in the scenario's order."""
        chosen = {ref.id for ref in self.selected_items if ref.kind == kind}
        return [item.id for item in self.scenario.items(kind) if item.id in chosen] if chosen else []

    @property
    def selected_rows(self) -> list[PassengerRow]:
        """Of the outcome, which in a simulation may have requests that are in no table."""
        chosen = {ref.id for ref in self.selected_items if ref.kind == "request"}
        return (
            [row for row in self.outcome.report.passengers if row.request in chosen] if chosen and self.outcome else []
        )

    def selected_requests(self) -> list[str]:
        """A selected stop or station stands for all who wait there. Those of other days are left out."""
        places = (Ref(kind, name) for kind in _WAITING_PLACES for name in self.selected(kind))
        waiting = (request.id for place in places for request in self.layout.waiting.get(place, ()))
        if (shift := self.current_outcome) is not None and shift.is_shift:  # not all day's: the span's, or the refused
            rows = filter(None, map(shift.passengers.get, waiting))
            waiting = (row.request for row in rows if (row.is_due_in(self.span_s) if self.span_s else row.reason))
        day, requests = self.scenario.service_date, self.layout.requests
        return list(
            dict.fromkeys([*(name for name in self.selected("request") if requests[name].is_due(day)), *waiting])
        )

    def _exists(self, ref: Ref) -> bool:
        is_planned = (
            ref.kind == "request" and self.mode != "plan" and self.outcome and ref.id in self.outcome.passengers
        )
        return bool(is_planned) or self.layout.marker_of(ref) in self.layout.index

    def _announce(self) -> None:
        if self.layout.scenario is not self.scenario:
            self.layout = Layout(self.scenario)
        self.is_out_of_date = self.outcome is not None and not self.outcome.is_for(self.scenario)
        before, self.selection = self.selection, frozenset(filter(self._exists, self.selection))
        self.changed.emit()
        self.file_changed.emit()
        if self.selection != before:
            self.selection_changed.emit()
