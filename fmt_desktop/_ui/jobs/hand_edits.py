"""The dispatcher's own changes to a plan: moves, charges, breaks, pins and holds. Each is one undo step."""

from collections.abc import Callable, Collection
from dataclasses import replace
from functools import partial
from typing import TypeVar

from fmt_desktop._errors import UserError
from fmt_desktop._planning import holds
from fmt_desktop._planning.earlier_plan import plan_from, plan_of_outcome
from fmt_desktop._planning.ground import Ground, prepare, with_one_trip
from fmt_desktop._planning.hand_moves import HandMove, by_hand, kept
from fmt_desktop._planning.hand_pauses import HandPause, Span
from fmt_desktop._planning.offers import Offer
from fmt_desktop._planning.outcome import Outcome
from fmt_desktop._scenario import edits
from fmt_desktop._scenario.model import Ref, Scenario
from fmt_desktop._ui.document import Document, State
from fmt_desktop._ui.jobs.logbook import Logbook
from fmt_desktop._ui.jobs.planner import Planner
from fmt_desktop._ui.jobs.workers import Job, Worker

PRICING_IN_A_FRAME_S, PRICING_AT_ONCE_S = 0.003, 0.04
_MOST_REQUESTS_AT_ONCE = 100
"""A plan of more is worked out on another thread."""
_Edited = tuple[Ground, Outcome] | None
_Lifted = TypeVar("_Lifted")


class HandEdits:
    def __init__(self, document: Document, planner: Planner, logbook: Logbook) -> None:
        self._document, self._planner, self._logbook = document, planner, logbook
        self._worker, self._reader = Worker(planner, "overrule"), Worker(planner, "read-plan")
        document.changed.connect(self._get_ready)
        planner.ground_changed.connect(self._get_ready)

    def _get_ready(self) -> None:
        """So that the first drag in a large shift begins at once."""
        ground, outcome = self._planner.ground, self._document.current_outcome
        if ground and outcome and outcome.mode == "plan" and _is_large(outcome):
            self._reader.replace(lambda _: plan_of_outcome(ground.named, outcome))

    @property
    def can_use_simulation(self) -> bool:
        document = self._document
        return (
            document.mode == "simulate" and bool(document.current_outcome) and document.scenario.shift.demand == "table"
        )

    def footing(self) -> tuple[Ground, Outcome] | None:
        """The plan and its tables, if it can be edited now. If not, the dispatcher is told why."""
        ground, outcome = self._planner.ground, self._document.current_outcome
        if self._document.mode == "live":
            refusal = "A live shift cannot be edited by hand: its vehicles are on their way, and its promises given."
        elif self._document.mode == "simulate":
            how = "Press “Use as the plan” under the timeline" if self.can_use_simulation else "Switch to Plan"
            refusal = f"A simulation shows what the dispatcher did, and cannot be edited. {how} to edit by hand."
        elif self._planner.solving is not None:
            refusal = "The solver is at work. Press Stop to edit its best plan so far."
        elif self._document.outcome is None:
            refusal = "There is no plan yet. Press Solve first."
        elif outcome is None:
            refusal = "The plan is out of date. Solve again, or choose Keep routes, before you edit it."
        elif ground is None or self._worker.is_busy:
            refusal = "The plan is still being worked out. Try again in a moment."
        else:
            return ground, outcome
        self._document.refused.emit(refusal)
        return None

    def lift(self, requests: Collection[str]) -> HandMove | None:
        return self._lift(partial(HandMove, requests=requests)) if requests else None

    def lift_pause(self, vehicle: str, kind: str, old: Span | None = None) -> HandPause | None:
        return self._lift(partial(HandPause, vehicle=vehicle, kind=kind, old=old))

    def _lift(self, lift: Callable[[Ground, Outcome], _Lifted]) -> _Lifted | None:
        try:
            return lift(*footing) if (footing := self.footing()) else None
        except UserError as error:
            self._document.refused.emit(str(error))
            return None

    def put_down(self, move: HandMove, offer: Offer | None, *, select: bool = False) -> None:
        action = f"move {move.label} to {offer.vehicle}" if offer else f"leave {move.label} unserved"

        def land(ground: Ground, outcome: Outcome) -> None:
            self.adopt(action, ground, outcome)
            if select:  # only now, so that the window is painted once
                self._document.select((Ref("request", request) for request in move.requests), reveal=True)

        self._edit(move.outcome, partial(move.put_down, offer), land)

    def change_pause(self, vehicle: str, kind: str, old: Span | None, new: Span | None) -> None:
        if pause := self.lift_pause(vehicle, kind, old):
            self.put_down_pause(pause, new)

    def put_down_pause(self, pause: HandPause, new: Span | None) -> None:
        verb = "add" if pause.old is None else "delete" if new is None else "move"
        action = f"{verb} a {pause.kind} of {pause.vehicle}"

        def land(ground: Ground, outcome: Outcome) -> None:
            self.adopt(action, ground, outcome)
            if new is None:
                self._document.said.emit(f"Deleted a {pause.kind} of {pause.vehicle}. Undo takes it back.")

        self._edit(pause.outcome, partial(pause.put_down, new), land)

    def _edit(self, outcome: Outcome, work: Callable[[], _Edited], land: Callable[[Ground, Outcome], object]) -> None:
        state = self._document.state

        def ready(job: Job) -> _Edited:
            return (edited := work()) and (edited[0], edited[1].worked_out())

        def done(edited: _Edited) -> None:
            if edited is not None and self._document.state is state:
                land(*edited)

        if outcome is not self._document.current_outcome:
            return
        if _is_large(outcome):
            self._worker.submit(ready, done, self._document.refused.emit)
            return
        try:
            done(work())
        except UserError as error:
            self._document.refused.emit(str(error))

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
            way = "earlier" if step < 0 else "later"
            if offer := move.offer_one_stop_on(step):
                self.put_down(move, offer)
            elif move.outcome.is_shift:
                self._document.refused.emit(f"{move.label} cannot be picked up any {way} on one same vehicle.")
            else:
                self._document.refused.emit(f"There is no {way} stop in one same route.")

    def keep_routes(self) -> None:
        """Drive an out-of-date plan's routes on the scenario as it is now, whatever they break."""
        state = self._document.state
        if plan := state.plan:
            self._take_over("keep the routes", state.scenario, lambda ground: kept(ground, plan.report))

    def use_simulation(self) -> None:
        """Make what was driven in the simulation the plan, which can be edited."""
        if self.can_use_simulation and (simulation := self._document.current_outcome):
            self._take_over(
                "use the simulation as the plan",
                with_one_trip(self._document.scenario, False),
                lambda ground: by_hand(ground, plan_from(ground.named, simulation.report)),
            )

    def _take_over(self, action: str, scenario: Scenario, outcome_on: Callable[[Ground], Outcome]) -> None:
        state = self._document.state

        def work(job: Job) -> tuple[Ground, Outcome]:
            ground = prepare(scenario, job.checkpoint)
            return ground, outcome_on(ground.until(job.is_cancelled)).worked_out()

        def done(result: tuple[Ground, Outcome]) -> None:
            if self._document.state is state:
                self.adopt(action, *result)
                self._document.set_mode("plan")

        self._worker.replace(work, done)

    def toggle_pins(self, requests: Collection[str]) -> None:
        """Pin them to the vehicles that they are on; or release them, if all that can be are pinned."""
        outcome, pins = self._document.current_outcome, self._document.scenario.pins()

        def release(scenario: Scenario) -> Scenario:
            free = scenario if scenario.rules.one_trip else holds.releasing(scenario, pinned)
            return edits.pin(free, dict.fromkeys(pinned))

        if outcome and (loose := [r for r in requests if r not in pins and outcome.passengers[r].vehicle]):
            self._tighten("pin", partial(holds.pinning, requests=dict.fromkeys(loose, False)))
        elif pinned := [request for request in requests if request in pins]:
            self._change_pins("release pins", release)
        elif self.footing():
            self._document.refused.emit("An unserved passenger has no vehicle to be pinned to. Move them to one first.")

    def pin_times(self, requests: Collection[str]) -> None:
        self._tighten("pin the pickup time", partial(holds.pinning, requests=dict.fromkeys(requests, True)))

    def plan_around(self) -> None:
        """Pin what was placed by hand, and let the solver improve the rest."""
        document, action, before = self._document, "re-plan around my edits", self._document.state
        if (edited := document.current_outcome) is None:
            return

        def land(pinned: State, outcome: Outcome) -> None:
            if document.state is pinned and pinned is not before:
                document.amend(outcome)
            else:
                document.adopt(action, outcome)
            if changes := holds.not_kept(edited, outcome):
                document.refused.emit(changes)

        self._tighten(
            action, holds.pinning_placed, then=lambda: self._planner.solve("plan", partial(land, document.state))
        )

    def riders(self, vehicles: Collection[str], requests: Collection[str]) -> list[str]:
        """All on these vehicles, and those of the requests that are carried. Held ones count without a plan."""
        outcome, scenario = self._document.current_outcome, self._document.scenario
        routes, held = outcome.report.routes if outcome else {}, holds.held_in(scenario)
        aboard = (r for v in scenario.vehicles if v.id in vehicles for r in (*routes.get(v.id, ()), *v.held))
        rows = outcome.passengers if outcome else {}
        return [*aboard, *(r for r in requests if r in held or (r in rows and rows[r].vehicle))]

    def toggle_holds(self, vehicles: Collection[str], requests: Collection[str] = ()) -> None:
        """The routes of these vehicles; in a shift all their trips, and the trips of these requests."""
        scenario = self._document.scenario
        riders = self.riders(vehicles, () if scenario.rules.one_trip else requests)
        are_held = holds.held_in(scenario).issuperset(riders)
        if not riders:
            if self.footing():
                self._document.refused.emit("That vehicle has no route to hold.")
        elif not scenario.rules.one_trip and are_held:
            self._change_pins("release the trip", partial(holds.releasing, requests=riders))
        elif not scenario.rules.one_trip:
            self._tighten("hold the trip", partial(holds.holding, held=set(riders)))
        elif are_held:
            self._change_pins("release the route", partial(edits.hold_routes, routes=dict.fromkeys(vehicles)))
        else:
            self._tighten(
                "hold the route",
                lambda s, plan: edits.hold_routes(s, {v: r for v, r in plan.report.routes.items() if v in vehicles}),
            )

    def release_all(self) -> None:
        def release(scenario: Scenario) -> Scenario:
            scenario = edits.hold_routes(scenario, {vehicle.id: None for vehicle in scenario.vehicles})
            return edits.pin(scenario, dict.fromkeys(scenario.pins()))

        self._change_pins("release all pins", release)

    def _tighten(
        self, action: str, change: Callable[[Scenario, Outcome], Scenario], then: Callable[[], object] = lambda: None
    ) -> None:
        if footing := self.footing():
            self._change_pins(action, lambda scenario: change(scenario, footing[1]), then)

    def _change_pins(
        self, action: str, change: Callable[[Scenario], Scenario], tightened: Callable[[], object] | None = None
    ) -> None:
        """The plan stays as it is, so it need not go out of date."""
        ground, outcome, scenario = self._planner.ground, self._document.current_outcome, self._document.scenario
        if ground is None or outcome is None or outcome.mode != "plan":
            self._document.edit(action, change)
            return

        def work() -> _Edited:
            new, run = ground.with_pins_of(change(scenario)), outcome.run
            pinned = new.outcome_of(plan_from(new.named, outcome.report), by_hand=outcome.by_hand)
            # With fewer pins, or on other travel times, a better plan may exist.
            if run is not None and (tightened is None or pinned.source != outcome.source):
                run = replace(run, lower_bound_s=None, optimal=False)
            return new, replace(pinned, run=run, placed=outcome.placed, charged_by_hand=outcome.charged_by_hand)

        def land(new: Ground, pinned: Outcome) -> None:
            if pinned.scenario != scenario:
                self._planner.adopt(new)
                self._document.adopt(action, pinned, pinned.scenario)
            (tightened or self._planner.follow_edit)()

        self._edit(outcome, work, land)


def _is_large(outcome: Outcome) -> bool:
    return len(outcome.report.passengers) > _MOST_REQUESTS_AT_ONCE
