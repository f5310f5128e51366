"""The dispatcher's own changes to a plan: moves, pins and held routes. Each is one undo step."""

from collections.abc import Callable, Collection
from dataclasses import replace

from fmt_desktop._errors import UserError
from fmt_desktop._planning.ground import Ground, prepare
from fmt_desktop._planning.hand_moves import HandMove, Offer, by_hand
from fmt_desktop._planning.outcome import Outcome
from fmt_desktop._scenario import edits
from fmt_desktop._scenario.model import Scenario
from fmt_desktop._ui.document import Document
from fmt_desktop._ui.jobs.logbook import Logbook
from fmt_desktop._ui.jobs.planner import Planner
from fmt_desktop._ui.jobs.workers import Job, Worker


class HandEdits:
    def __init__(self, document: Document, planner: Planner, logbook: Logbook) -> None:
        self._document, self._planner, self._logbook = document, planner, logbook
        self._worker = Worker(planner, "overrule")

    def footing(self) -> tuple[Ground, Outcome] | None:
        """The plan and its tables, if it can be edited now. If not, the dispatcher is told why."""
        ground, outcome = self._planner.ground, self._document.current_outcome
        if self._planner.solving is not None:
            refusal = "The solver is at work. Press Stop to edit its best plan so far."
        elif self._document.outcome is None:
            refusal = "There is no plan yet. Press Solve first."
        elif outcome is None:
            refusal = "The plan is out of date. Solve again, or choose Keep routes, before you edit it."
        elif ground is None:
            refusal = "Travel times are still being worked out. Try again in a moment."
        else:
            return ground, outcome
        self._document.refused.emit(refusal)
        return None

    def lift(self, requests: Collection[str]) -> HandMove | None:
        if not requests or (footing := self.footing()) is None:
            return None
        try:
            return HandMove(*footing, requests)
        except UserError as error:
            self._document.refused.emit(str(error))
            return None

    def put_down(self, move: HandMove, offer: Offer | None) -> None:
        if move.outcome is not self._document.current_outcome:
            return
        try:
            result = move.put_down(offer)
        except UserError as error:
            self._document.refused.emit(str(error))
            return
        if result is not None:
            self.adopt(f"move {move.label} to {offer.vehicle}" if offer else f"leave {move.label} unserved", *result)

    def adopt(self, action: str, ground: Ground, outcome: Outcome) -> None:
        self._planner.adopt(ground)
        self._document.adopt(action, outcome, outcome.scenario)
        if outcome.run is not None:
            self._logbook.record(outcome.run, outcome.scenario)

    def leave_unserved(self, requests: Collection[str]) -> None:
        outcome = self._document.current_outcome
        carried = [request for request in requests if outcome is None or outcome.passengers[request].vehicle]
        if move := self.lift(carried):
            self.put_down(move, None)

    def move_one_stop(self, requests: Collection[str], step: int) -> None:
        if move := self.lift(requests):
            if offer := move.offer_one_stop_on(step):
                self.put_down(move, offer)
            else:
                self._document.refused.emit(f"There is no {'earlier' if step < 0 else 'later'} stop in one same route.")

    def keep_routes(self) -> None:
        """Drive an out-of-date plan's routes on the scenario as it is now, whatever they break."""
        state = self._document.state
        if (plan := state.saved_plan) is None:
            return

        def work(job: Job) -> tuple[Ground, Outcome]:
            ground = prepare(state.scenario, job.checkpoint)
            return ground, by_hand(ground.until(job.is_cancelled), plan.routes)

        def done(result: tuple[Ground, Outcome]) -> None:
            if self._document.state is state:
                self.adopt("keep the routes", *result)

        self._worker.replace(work, done)

    def toggle_pins(self, requests: Collection[str]) -> None:
        """Pin them to the vehicles that they are on; or release them, if all that can be are pinned."""
        outcome, pins = self._document.current_outcome, self._document.scenario.pins()
        rows = [outcome.passengers[request] for request in requests] if outcome else []
        if loose := {row.request: row.vehicle for row in rows if row.vehicle and row.request not in pins}:
            self._change_pins("pin", lambda scenario: edits.pin(scenario, loose), tightens=True)
        elif pinned := [request for request in requests if request in pins]:
            self._change_pins("release pins", lambda scenario: edits.pin(scenario, dict.fromkeys(pinned)))
        elif self.footing():
            self._document.refused.emit("An unserved passenger has no vehicle to be pinned to. Move them to one first.")

    def toggle_holds(self, vehicles: Collection[str]) -> None:
        outcome = self._document.current_outcome
        held = {vehicle.id for vehicle in self._document.scenario.vehicles if vehicle.held_route is not None}
        routes = outcome.report.routes if outcome else {}
        if loose := {vehicle: routes[vehicle] for vehicle in vehicles if vehicle in routes and vehicle not in held}:
            self._change_pins("hold the route", lambda scenario: edits.hold_routes(scenario, loose), tightens=True)
        elif released := held.intersection(vehicles):
            self._change_pins("release the route", lambda s: edits.hold_routes(s, dict.fromkeys(released)))
        elif self.footing():
            self._document.refused.emit("That vehicle has no route to hold.")

    def release_all(self) -> None:
        def release(scenario: Scenario) -> Scenario:
            scenario = edits.hold_routes(scenario, {vehicle.id: None for vehicle in scenario.vehicles})
            return edits.pin(scenario, dict.fromkeys(scenario.pins()))

        self._change_pins("release all pins", release)

    def _change_pins(self, action: str, change: Callable[[Scenario], Scenario], *, tightens: bool = False) -> None:
        """The routes stay as they are, so the plan need not go out of date."""
        ground, outcome = self._planner.ground, self._document.current_outcome
        if ground is None or outcome is None:
            self._document.edit(action, change)
            return
        ground = ground.with_pins_of(change(self._document.scenario))
        run = outcome.run
        pinned = ground.outcome_of(ground.named.plan_of(outcome.report.routes), by_hand=outcome.by_hand)
        # With fewer pins, or on other travel times, a better plan may exist.
        if run is not None and (not tightens or pinned.source != outcome.source):
            run = replace(run, lower_bound_s=None, optimal=False)
        self._planner.adopt(ground)
        self._document.adopt(action, replace(pinned, run=run), pinned.scenario)
        if not tightens:
            self._planner.follow_edit()
