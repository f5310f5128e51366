"""Why a passenger is where they are in a plan, vehicle by vehicle."""

from collections.abc import Callable
from dataclasses import dataclass

import solver
from fmt_desktop._planning.ground import Ground
from fmt_desktop._planning.hand_moves import shortfalls
from fmt_desktop._planning.outcome import Outcome
from fmt_desktop._planning.run import check_by_solving
from fmt_desktop._scenario import edits
from fmt_desktop._scenario.model import Ref
from fmt_desktop._units import counted, minutes, signed_minutes
from solver._whatif import Move, Option

_ALTERNATIVES_SOLVED = 3


@dataclass(frozen=True)
class VehicleAnswer:
    vehicle: str
    text: str
    change_s: int | None = None
    """In everyone's total travel time, if it took them as its route stands."""
    is_able: bool = False
    """It could carry them if it had nobody else to pick up."""
    has_room: bool = False


@dataclass(frozen=True)
class Why:
    verdict: str
    summary: str
    vehicles: tuple[VehicleAnswer, ...]
    """The others, most promising first."""


def lifted(ground: Ground, outcome: Outcome, request: str) -> Move:
    named = ground.named
    return Move(named.problem, named.plan_of(outcome.report.routes), [named.request_index[request]])


def why(ground: Ground, outcome: Outcome, request: str) -> Why:
    row, scenario = outcome.passengers[request], ground.scenario
    if request in ground.named.stranded:
        verdict = "Left out" if request in ground.named.need_a_shift else "Impossible"
        return Why(verdict, ground.named.stranded[request], ())
    move = lifted(ground, outcome, request)
    answers = [_answer(ground, move, vehicle.id) for vehicle in scenario.vehicles if vehicle.id != row.vehicle]
    answers.sort(key=lambda one: (not one.has_room, not one.is_able, one.change_s is None, one.change_s))
    with_room = next((answer for answer in answers if answer.has_room), None)
    if row.vehicle is None:
        if with_room is not None:
            return Why("Left out", f"{with_room.vehicle} could take {request} as the plan stands.", tuple(answers))
        if any(answer.is_able for answer in answers):
            summary = f"A vehicle could carry {request}, but only in the place of others."
            return Why("Crowded out", summary, tuple(answers))
        return Why("Impossible", f"No vehicle can carry {request}, even empty. {row.reason}", tuple(answers))

    trip = f"{request} waits {minutes(row.wait_s or 0)} and rides {minutes(row.ride_s or 0)}."
    if request in scenario.pins():
        reason = f"It is pinned to {row.vehicle}."
    elif with_room is None:
        reason = "No other vehicle has room for it as the plan stands."
    elif (with_room.change_s or 0) >= 0:
        reason = "No other vehicle with room would make everyone's total travel time less."
    else:
        reason = f"{with_room.vehicle} would make everyone's total travel time less."
    if with_room is not None:
        cost = signed_minutes(with_room.change_s or 0)
        reason += f" Moving it to {with_room.vehicle}, the best with room: {cost} in total."
    return Why(f"On {row.vehicle}", f"{trip} {reason}", tuple(answers))


def _answer(ground: Ground, move: Move, vehicle_id: str) -> VehicleAnswer:
    named, ref = ground.named, Ref("vehicle", vehicle_id)
    if ref in ground.access.withdrawn:
        return VehicleAnswer(vehicle_id, "Out of service")
    vehicle = named.vehicle_index[vehicle_id]
    option = move.best_option(vehicle)
    if not option.has_road:
        return VehicleAnswer(vehicle_id, f"No road. {named.off_road.get(ref, '')}".strip())
    if option.violations and (alone := move.alone(vehicle)):
        return VehicleAnswer(vehicle_id, f"Even empty: {', '.join(shortfalls(alone))}", option.change_s)
    if named.problem.vehicles[vehicle].held_route is not None:
        return VehicleAnswer(vehicle_id, "Its route is held", option.change_s, is_able=True)
    if option.violations:
        return VehicleAnswer(vehicle_id, _crowding(named.problem, move, option), option.change_s, is_able=True)
    return VehicleAnswer(vehicle_id, "Has room", option.change_s, is_able=True, has_room=True)


def _crowding(problem: solver.Problem, move: Move, option: Option) -> str:
    seats = problem.vehicles[option.vehicle].seats
    taken = sum(problem.requests[index].party for index in move.rest[option.vehicle])
    others = shortfalls([violation for violation in option.violations if violation.kind != "seats"])
    parts = [f"with its other passengers: {', '.join(others)}"] if others else []
    if any(violation.kind == "seats" for violation in option.violations):
        parts.insert(0, f"{'full' if taken >= seats else 'too full'} ({taken} of {counted(seats, 'seat')} taken)")
    text = "; ".join(parts)
    return text[0].upper() + text[1:]


def next_best(ground: Ground, outcome: Outcome, request: str, answer: Why, checkpoint: Callable[[], None]) -> str:
    """Pin a carried request to each of the likeliest other vehicles, and let the solver rearrange the rest."""
    scenario, before = ground.scenario, outcome.report.figures
    held = {vehicle.id for vehicle in scenario.vehicles if vehicle.held_route is not None}
    able = sorted((a for a in answer.vehicles if a.is_able and a.vehicle not in held), key=lambda a: a.change_s or 0)
    tried = dict.fromkeys([*(a.vehicle for a in answer.vehicles[:1] if a.has_room), *(a.vehicle for a in able)])
    results = []
    for vehicle in list(tried)[:_ALTERNATIVES_SOLVED]:
        pinned = ground.with_pins_of(edits.pin(scenario, {request: vehicle}))
        figures = check_by_solving(pinned.named, outcome.report, checkpoint).report.figures
        results.append((figures.unserved - before.unserved, figures.total_travel_s - before.total_travel_s, vehicle))
    if not results:
        return "No other vehicle could carry it."
    more_unserved, change_s, vehicle = min(results)
    cost = f"{signed_minutes(change_s)} in total"
    if more_unserved:
        cost = f"{counted(abs(more_unserved), 'passenger')} {'more' if more_unserved > 0 else 'fewer'} unserved"
    return f"Next best, with the others planned anew: {vehicle}, {cost}."
