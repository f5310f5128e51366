"""What keeps vehicles from a request, in words: a sentence for all of them, or a line for each."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from fmt_desktop._planning.named_problem import NamedProblem
from fmt_desktop._units import clock, counted, distance, duration
from solver._whatif import Cause, Reason

_MOST_NAMED = 3
# Each follows "V1 is" or "V1 and V2 are", or else "has" or "have". The likeliest to be mended come first.
_STATES = {
    Cause.CHARGING: ("is", "charging"),
    Cause.ON_BREAK: ("is", "on a break"),
    Cause.LOW_CHARGE: ("has", "too little charge"),
    Cause.FULL: ("is", "full"),
    Cause.FEW_SEATS_FREE: ("has", "too few seats free"),
    Cause.WHEELCHAIR_PLACES_TAKEN: ("has", "no wheelchair place free"),
    Cause.BUSY: ("is", "carrying others"),
    Cause.HELD_TRIP: ("is", "on a held route"),
    Cause.TOO_FAR: ("is", "too far away"),
    Cause.OVER_TRAVEL_LIMIT: ("is", "too far away"),
    Cause.OUT_OF_RANGE: ("has", "too little range"),
    Cause.OFF_DUTY: ("is", "off duty"),
    Cause.AFTER_DONE_BY: ("is", "about to go off duty"),
    Cause.NO_WHEELCHAIR_PLACE: ("has", "no wheelchair place"),
    Cause.PARTY_TOO_LARGE: ("has", "too few seats"),
    Cause.NO_ROAD_FROM_VEHICLES: ("has", "no road there"),
}
_PLURAL = {"is": "are", "has": "have"}


def minute(time_s: int) -> str:
    return clock(time_s - time_s % 60)


def joined(names: Sequence[str], most: int = 6) -> str:
    """V1, V2 and V3."""
    names = [*names[:most], f"{len(names) - most:,} more"] if len(names) > most else names
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))


def fleet_doings(named: NamedProblem, reasons: Sequence[Reason]) -> str:
    """V2 and V3 are charging, V1 is full. Without a full stop, and empty if nothing is in the way."""
    groups: dict[tuple[str, str], list[int]] = defaultdict(list)
    for cause, state in _STATES.items():
        groups[state] += (one.vehicle or 0 for one in reasons if one.cause == cause)
    return ", ".join(
        f"{joined([named.vehicle_ids[n] for n in sorted(own)])} {_PLURAL[verb] if own[1:] else verb} {words}"
        for (verb, words), own in groups.items()
        if own
    )


def were_promised_first(reason: Reason, index: int, heard_s: Mapping[int, int]) -> bool:
    """Whether all who are in the way on this vehicle had their promise when request `index` was answered."""
    return bool(reason.riders) and all(heard_s.get(rider, 0) < heard_s.get(index, 0) for rider in reason.riders)


def vehicle_doing(named: NamedProblem, reason: Reason) -> str:
    """With its times and numbers."""
    short, (from_s, until_s) = reason.shortfall, reason.span_s or (0, 0)
    span = f"from {minute(from_s)} to {minute(until_s)}"
    riders = joined([named.request_ids[index] for index in reason.riders], _MOST_NAMED)
    is_before_duty = from_s < named.problem.start_s
    return {
        Cause.CHARGING: f"Charging {span}",
        Cause.ON_BREAK: f"On a break {span}",
        Cause.LOW_CHARGE: f"Has the time, but would be {distance(short)} short of range",
        Cause.FULL: f"Full: carries {riders} {span}",
        Cause.FEW_SEATS_FREE: f"Too few seats are free: carries {riders} {span}",
        Cause.WHEELCHAIR_PLACES_TAKEN: f"No wheelchair place is free: carries {riders} {span}",
        Cause.BUSY: f"Carries {riders} {span}",
        Cause.HELD_TRIP: "Its route is held",
        Cause.PINNED_ELSEWHERE: "They are pinned to another vehicle",
        Cause.TOO_FAR: f"Free, but too far away: {duration(short)} late",
        Cause.OFF_DUTY: f"Off duty until {minute(until_s)}" if is_before_duty else f"Off duty from {minute(from_s)}",
        Cause.ONE_TRIP: "Has the time for a second trip, but may make only one",
        Cause.LEFT_OUT: "Free then",
        Cause.OVER_TRAVEL_LIMIT: f"Even empty: {duration(short)} too late",
        Cause.OUT_OF_RANGE: f"Even empty: {distance(short)} short of range",
        Cause.AFTER_DONE_BY: f"Even empty: {duration(short)} into a break or past its duty",
        Cause.PARTY_TOO_LARGE: f"Even empty: {counted(short, 'seat')} short",
        Cause.NO_WHEELCHAIR_PLACE: f"Even empty: {counted(short, 'wheelchair place')} short",
        Cause.IMPOSSIBLE_TIMES: "No vehicle could keep their times",
    }.get(reason.cause, "No road")
