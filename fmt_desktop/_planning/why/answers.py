"""Why a passenger is where they are in a plan, vehicle by vehicle."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import solver
from fmt_desktop._planning.doings import minute, vehicle_doing, were_promised_first
from fmt_desktop._planning.earlier_plan import plan_from
from fmt_desktop._planning.ground import Ground
from fmt_desktop._planning.outcome import Outcome
from fmt_desktop._planning.run import check_by_solving
from fmt_desktop._planning.shift.demand import demand_of
from fmt_desktop._results import PassengerRow
from fmt_desktop._scenario import edits
from fmt_desktop._scenario.model import Ref, Request
from fmt_desktop._units import counted, minutes, signed_minutes
from solver._whatif import Cause, Move, Reason, explain_vehicles

_ALTERNATIVES_SOLVED = 3
_HOPELESS = (
    *(Cause.NO_ROAD_TO_STATION, Cause.NO_ROAD_FROM_VEHICLES, Cause.PARTY_TOO_LARGE, Cause.NO_WHEELCHAIR_PLACE),
    *(Cause.IMPOSSIBLE_TIMES, Cause.OFF_DUTY, Cause.OUT_OF_RANGE, Cause.OVER_TRAVEL_LIMIT, Cause.AFTER_DONE_BY),
)


@dataclass(frozen=True)
class Question:
    """About one request of an outcome, with what it takes to answer."""

    ground: Ground
    outcome: Outcome
    request_id: str

    @property
    def row(self) -> PassengerRow:
        return self.outcome.passengers[self.request_id]

    @property
    def index(self) -> int:
        return self.ground.named.request_index[self.request_id]

    @property
    def is_drawn(self) -> bool:
        """It was generated for a simulation, and stands in no table."""
        return self.outcome.mode == "simulate" and self.ground.scenario.shift.demand == "generator"

    @cached_property
    def request(self) -> Request:
        scenario = self.ground.scenario
        return demand_of(scenario)[self.index] if self.is_drawn else scenario.find(Ref("request", self.request_id))

    @cached_property
    def plan(self) -> solver.Plan:
        return plan_from(self.ground.named, self.outcome.report)

    @cached_property
    def move(self) -> Move:
        return Move(self.ground.named.problem, self.plan, [self.index])

    @cached_property
    def reasons(self) -> list[Reason]:
        """One for each vehicle in service; or none, if its own place cannot be used."""
        if self.request_id in self.ground.named.stranded:
            return []
        problem = self.ground.named.problem
        evaluation = solver.evaluate(problem, self.plan)
        return explain_vehicles(problem, self.plan, evaluation, self.index, self.row.answered_s)

    @property
    def needs_many_trips(self) -> bool:
        """The rule “One trip for each vehicle” is the cause."""
        is_barred = self.request_id in self.ground.named.need_a_shift
        return self.row.vehicle is None and (is_barred or any(one.cause == Cause.ONE_TRIP for one in self.reasons))


@dataclass(frozen=True)
class VehicleAnswer:
    vehicle: str
    text: str
    change_s: int | None = None
    """In everyone's total travel time, if it has room."""
    is_able: bool = False
    """It could carry them if it had nobody else to pick up."""
    has_room: bool = False


@dataclass(frozen=True)
class Why:
    verdict: str
    summary: str
    vehicles: tuple[VehicleAnswer, ...]
    """The others, most promising first."""


def why(question: Question) -> Why:
    row, named = question.row, question.ground.named
    if row.request in named.stranded:
        return Why("Left out" if question.needs_many_trips else "Impossible", named.stranded[row.request], ())
    if row.vehicle is None and row.reason is None:
        return Why("Not yet answered", "It is being worked in among the promises that were made before.", ())
    heard_s = {n: one.answered_s for n, one in enumerate(question.outcome.report.passengers) if one.answered_s}
    others = (vehicle.id for vehicle in question.ground.scenario.vehicles if vehicle.id != row.vehicle)
    answers = [_answer(question, vehicle, heard_s) for vehicle in others]
    answers.sort(key=lambda one: (not one.has_room, not one.is_able, one.change_s or 0))
    with_room = next((answer for answer in answers if answer.has_room), None)
    if row.vehicle is not None:
        return Why(f"On {row.vehicle}", _why_that_vehicle(question, with_room), tuple(answers))
    if with_room is not None:
        return Why("Left out", f"{with_room.vehicle} could take {row.request} as the plan stands.", tuple(answers))
    is_possible = any(answer.is_able for answer in answers)
    return Why("Refused" if is_possible else "Impossible", row.reason or "", tuple(answers))


def _why_that_vehicle(question: Question, with_room: VehicleAnswer | None) -> str:
    row = question.row
    waits = f"{'waits' if row.arrive_by_s is None else 'arrives early by'} {minutes(row.wait_s or 0)}"
    trip = f"{row.request} is picked up at {minute(row.pickup_s or 0)}, {waits} and rides {minutes(row.ride_s or 0)}."
    if not question.is_drawn and row.request in question.ground.scenario.pins():
        reason = f"It is pinned to {row.vehicle}."
    elif row.answered_s is not None:
        reason = f"It was answered at {minute(row.answered_s)}, knowing only of the bookings made until then."
    elif with_room is None:
        reason = "No other vehicle has room for it as the plan stands."
    elif (with_room.change_s or 0) >= 0:
        reason = "No other vehicle with room would make everyone's total travel time less."
    else:
        reason = f"{with_room.vehicle} would make everyone's total travel time less."
    if with_room is not None:
        option = question.move.best_option(question.ground.named.vehicle_index[with_room.vehicle])
        driving = f", {option.change_m / 1000:+.1f} km".replace("-", "−") * question.outcome.is_shift
        cost = f"{signed_minutes(option.change_s)} in total{driving}"
        reason += f" Moving it to {with_room.vehicle}, the best with room: {cost}."
    return f"{trip} {reason}"


def _answer(question: Question, vehicle_id: str, heard_s: dict[int, int]) -> VehicleAnswer:
    named, ref = question.ground.named, Ref("vehicle", vehicle_id)
    if vehicle_id not in named.vehicle_index:
        return VehicleAnswer(vehicle_id, "Out of service")
    if ref in named.off_road:
        return VehicleAnswer(vehicle_id, f"No road. {named.off_road[ref]}")
    reason = question.reasons[number := named.vehicle_index[vehicle_id]]
    is_able = reason.cause not in _HOPELESS
    is_closed = named.problem.one_trip and named.problem.vehicles[number].held_route is not None
    # Dispatch did not know what the finished day shows, and a move would not know of its promises.
    if is_able and not is_closed and question.outcome.mode == "plan":
        option = question.move.best_option(number)
        is_barred = reason.cause == Cause.PINNED_ELSEWHERE and question.row.vehicle is None
        if not option.violations and not is_barred:
            return VehicleAnswer(vehicle_id, "Has room", option.change_s, is_able=True, has_room=True)
    promised = ", promised before it was booked" * were_promised_first(reason, question.index, heard_s)
    return VehicleAnswer(vehicle_id, vehicle_doing(named, reason) + promised, is_able=is_able)


def next_best(question: Question, answer: Why, checkpoint: Callable[[], None]) -> str:
    """On one trip each: pin a carried request to each of the likeliest other vehicles, and rearrange the rest."""
    ground, report, named = question.ground, question.outcome.report, question.ground.named
    held = {vehicle.id for vehicle in ground.scenario.vehicles if vehicle.held_route is not None}
    able = [one.vehicle for one in answer.vehicles if one.is_able and one.vehicle not in held]
    able.sort(key=lambda vehicle: question.move.best_option(named.vehicle_index[vehicle]).change_s)
    tried = dict.fromkeys([*(one.vehicle for one in answer.vehicles[:1] if one.has_room), *able])
    results, before = [], report.totals
    for vehicle in list(tried)[:_ALTERNATIVES_SOLVED]:
        pinned = ground.with_pins_of(edits.pin(ground.scenario, {question.request_id: vehicle}))
        figures = check_by_solving(pinned.named, report, checkpoint).report.totals
        results.append((figures.unserved - before.unserved, figures.total_travel_s - before.total_travel_s, vehicle))
    if not results:
        return "No other vehicle could carry it."
    more_refused, change_s, vehicle = min(results)
    cost = f"{signed_minutes(change_s)} in total"
    if more_refused:
        cost = f"{counted(abs(more_refused), 'passenger')} {'more' if more_refused > 0 else 'fewer'} refused"
    return f"Next best, with the others planned anew: {vehicle}, {cost}."
