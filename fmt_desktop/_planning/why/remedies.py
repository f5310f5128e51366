"""What would get a refused passenger carried. Only what was tried and worked is offered."""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from pydantic import ValidationError

from fmt_desktop._errors import UserError
from fmt_desktop._planning.doings import joined, minute
from fmt_desktop._planning.ground import Ground
from fmt_desktop._planning.outcome import Outcome
from fmt_desktop._planning.why.answers import Question
from fmt_desktop._planning.why.candidates import changes
from fmt_desktop._planning.why.change import Change
from fmt_desktop._planning.why.trials import PlanTrials, SimulationTrials, Success
from fmt_desktop._results import Report
from fmt_desktop._units import counted, signed, signed_minutes

_MOST_TRIES_OF_A_KIND = 3
_MOST_OFFERED = 4  # besides other times, and another vehicle
# How much bother a change is, as the minutes by which a passenger would as soon move their ride.
_OTHER_TRAIN, _OWN_TERMS, _FLEET = 15, 20, 60
_OF_OWN_TERMS = ("limit", "ride", "window", "split", "pin", "hold")


class Rank(NamedTuple):
    """The least is what a dispatcher would choose."""

    gains_nobody: bool = False
    refuses_others: bool = False
    bother: float = 0


@dataclass(frozen=True)
class Remedy:
    text: str
    effect: str
    """On the passenger, and on the others."""
    rank: Rank
    ground: Ground | None = None
    outcome: Outcome | None = None
    """The plan that shows it to work. None if the scenario cannot take the change."""


def remedies(
    question: Question,
    checkpoint: Callable[[], None] = lambda: None,
    on_trial: Callable[[str], None] = lambda _: None,
    wait_for_shifts: Callable[[], None] = lambda: None,
    on_failure: Callable[[str], None] = lambda _: None,
) -> Iterator[Remedy]:
    """For a plan or a simulation. As they are found, and at most one of a kind.

    `on_trial` hears what is being tried. `on_failure` hears, in the end, the last of each kind that never worked.
    """
    trials = (PlanTrials if question.outcome.mode == "plan" else SimulationTrials)(question, checkpoint)
    found: set[str] = set()
    tries: Counter[str] = Counter()
    last_tried: dict[str, str] = {}

    def tried(candidates: list[Change]) -> Iterator[Success]:
        for change in candidates:
            is_enough = len(found - {"time"}) >= _MOST_OFFERED and change.kind != "add"
            if is_enough or {change.kind, "fit"} & found or tries[change.kind] >= _MOST_TRIES_OF_A_KIND:
                continue
            tries[change.kind] += 1
            last_tried[change.kind] = change.text
            on_trial(change.text)
            if change.kind == "trips":
                wait_for_shifts()
            try:
                success = trials.attempt(change)
            except (ValidationError, UserError):  # past what a scenario can hold
                continue
            if success is not None:
                found.add(success.change.kind)
                yield success

    def other_times() -> Iterator[Success]:
        if "fit" not in found and question.request_id not in question.ground.named.stranded:
            last_tried["time"] = "Offer another train" if question.row.train else "Offer another time"
            on_trial(last_tried["time"])
            wait_for_shifts()
            for success in trials.other_times():
                found.add("time")
                yield success

    # On one trip each, another time seldom helps.
    every = changes(question)
    first = [change for change in every if change.size <= 0 or not question.outcome.is_shift]
    for step in (tried(first), other_times(), tried(every[len(first) :])):
        for change, run, ground in step:
            outcome = ground.outcome_of_run(run) if ground else None
            yield Remedy(
                change.text, _effect(question, run.report), _rank(question, change, run.report), ground, outcome
            )
    for kind, text in last_tried.items():
        if kind != "fit" and not {kind, "fit"} & found:
            on_failure(text)


def _rank(question: Question, change: Change, after: Report) -> Rank:
    before, rows = question.outcome.report, {row.request: row for row in after.passengers}
    if change.kind == "time":
        moved_s = abs(rows[question.request_id].requested_s - question.row.requested_s)
        bother = moved_s / 60 + _OTHER_TRAIN * bool(question.row.train)
    else:
        bother = change.size + (_OWN_TERMS if change.kind in _OF_OWN_TERMS else _FLEET) * (change.size > 0)
    refuses = any(old.vehicle and not rows.get(old.request, old).vehicle for old in before.passengers)
    return Rank(after.totals.carried <= before.totals.carried, refuses, bother)


def _effect(question: Question, after: Report) -> str:
    before, rows = question.outcome.passengers, {row.request: row for row in after.passengers}
    own = rows.pop(question.request_id)
    pairs = [(before[name], row) for name, row in rows.items() if name in before]
    stay = [(old, new) for old, new in pairs if old.vehicle and new.vehicle]
    lost = [new.request for old, new in pairs if old.vehicle and not new.vehicle]
    gained = sum(new.party for old, new in pairs if new.vehicle and not old.vehicle)
    # A simulated day is no plan that drivers have been given.
    moved = sum(old.vehicle != new.vehicle for old, new in stay if question.outcome.mode == "plan")
    change_s = sum(new.party * ((new.travel_s or 0) - (old.travel_s or 0)) for old, new in stay)
    driven_m = after.totals.distance_m - question.outcome.report.totals.distance_m
    parts = [
        f"{joined(lost, 3)} refused instead" * bool(lost),
        f"{counted(gained, 'more passenger')} carried" * bool(gained),
        f"{counted(moved, 'request')} on another vehicle" * bool(moved),
        f"{signed_minutes(change_s)} of travel in all" * (abs(change_s) >= 3),
    ]
    others = f"For the others: {', '.join(filter(None, parts))}." if any(parts) else "Nobody else loses time."
    others += " That carries no more in all." * (after.totals.carried <= question.outcome.report.totals.carried)
    times = f"at {minute(own.pickup_s or 0)} and arrives at {minute(own.dropoff_s or 0)}"
    return f"{own.vehicle} picks them up {times}. {others} Driving: {signed(driven_m / 1000)} km."
