"""The open scenario, its plan, the selection and the undo history. Every panel shows this and nothing else."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from pathlib import Path

from pydantic import ValidationError
from PySide6.QtCore import QObject, Signal

from fmt_desktop._drawing.picture import Layout
from fmt_desktop._errors import UserError
from fmt_desktop._planning.outcome import Outcome
from fmt_desktop._scenario import edits
from fmt_desktop._scenario.file import SavedPlan
from fmt_desktop._scenario.model import Scenario
from fmt_desktop._scenario.values import ItemKind, Ref
from fmt_desktop._validation import cause

_UNDO_STEPS = 200
_WAITING_PLACES: tuple[ItemKind, ...] = ("stop", "station")


@dataclass(frozen=True, eq=False)
class State:
    scenario: Scenario
    outcome: Outcome | None = None
    action: str = ""
    """What led here, as the Undo menu names it."""

    @property
    def is_out_of_date(self) -> bool:
        return self.outcome is not None and not self.outcome.scenario.plans_like(self.scenario)

    @property
    def saved_plan(self) -> SavedPlan | None:
        if self.outcome is None:
            return None
        routes = edits.routes_that_remain(self.scenario, self.outcome.report.routes)
        return SavedPlan(routes=routes, by_hand=self.outcome.by_hand)


class Document(QObject):
    opened = Signal()
    changed = Signal()
    selection_changed = Signal()
    file_changed = Signal()
    refused = Signal(str)
    reveal_asked = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.path: Path | None = None
        self.opening = 0
        """Counts the scenarios that have been opened."""
        self.selection: frozenset[Ref] = frozenset()
        self._states = [State(Scenario())]
        self._index = 0
        self._saved: State | None = self.state
        self.layout = Layout(self.scenario)
        self.is_out_of_date = False

    @property
    def state(self) -> State:
        return self._states[self._index]

    @property
    def scenario(self) -> Scenario:
        return self.state.scenario

    @property
    def outcome(self) -> Outcome | None:
        return self.state.outcome

    @property
    def current_outcome(self) -> Outcome | None:
        return None if self.is_out_of_date else self.outcome

    @property
    def named_outcome(self) -> Outcome | None:
        """The current plan, under the name, note and zone that the scenario has now."""
        return (outcome := self.current_outcome) and replace(outcome, scenario=self.scenario)

    @property
    def earlier_outcome(self) -> Outcome | None:
        """The plan that the present one took the place of."""
        earlier = (state.outcome for state in reversed(self._states[: self._index]))
        return next((outcome for outcome in earlier if outcome is not self.outcome), None)

    @property
    def is_modified(self) -> bool:
        """A plan from the solver is not work to lose: it is in the log, and can be had again."""
        if self._saved is None or self.scenario is not self._saved.scenario:
            return True
        return self.outcome is not None and self.outcome.by_hand and self.outcome is not self._saved.outcome

    def open(self, state: State, path: Path | None, *, is_saved: bool = True) -> None:
        self._states, self._index, self.path = [state], 0, path
        self._saved = state if is_saved else None
        self.opening += 1
        self.selection = frozenset()
        self._announce()
        self.opened.emit()
        self.selection_changed.emit()

    def mark_saved(self, state: State, path: Path) -> None:
        self._saved, self.path = state, path
        self.file_changed.emit()

    def edit(self, action: str, change: Callable[[Scenario], Scenario], subject: str = "") -> bool:
        """One undo step. An edit that the scenario cannot take is refused with its cause."""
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
            self.push(State(scenario, self.outcome, action))
        return True

    def push(self, state: State) -> None:
        self._states = [*self._states[max(0, self._index + 1 - _UNDO_STEPS) : self._index + 1], state]
        self._index = len(self._states) - 1
        self._announce()

    def amend(self, outcome: Outcome) -> None:
        """Give the last edit the plan that follows from it, so that the two undo together."""
        before, self._states[self._index] = self.state, replace(self.state, outcome=outcome)
        if self._saved is before and not self._index:
            self._saved = self.state
        self._announce()

    @property
    def undo_action(self) -> str | None:
        return self.state.action if self._index else None

    @property
    def redo_action(self) -> str | None:
        return self._states[self._index + 1].action if self._index + 1 < len(self._states) else None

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

    def selected_requests(self) -> list[str]:
        """A selected stop or station stands for all who wait there."""
        places = (Ref(kind, name) for kind in _WAITING_PLACES for name in self.selected(kind))
        waiting = (request.id for place in places for request in self.layout.waiting.get(place, ()))
        return list(dict.fromkeys([*self.selected("request"), *waiting]))

    def _exists(self, ref: Ref) -> bool:
        return self.layout.marker_of(ref) in self.layout.index

    def _announce(self) -> None:
        if self.layout.scenario is not self.scenario:
            self.layout = Layout(self.scenario)
        self.is_out_of_date = self.state.is_out_of_date
        before, self.selection = self.selection, frozenset(filter(self._exists, self.selection))
        self.changed.emit()
        self.file_changed.emit()
        if self.selection != before:
            self.selection_changed.emit()
