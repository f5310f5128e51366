"""Why a request is left behind or refused, in a sentence."""

from fmt_desktop._planning.named_problem import NamedProblem
from fmt_desktop._results import PassengerRow
from fmt_desktop._units import clock, counted, distance, duration
from solver._model import ride_limit, windows
from solver._whatif import Cause, Reason


def reason_text(named: NamedProblem, index: int, row: PassengerRow, reason: Reason) -> str:
    if row.request in named.stranded:
        return named.stranded[row.request]
    closest = "" if reason.vehicle is None else named.vehicle_ids[reason.vehicle]
    short, seated = reason.shortfall, row.party - row.wheelchairs
    sentences = {
        Cause.NO_VEHICLE: "There is no vehicle in service.",
        Cause.NO_ROAD_TO_STATION: f"No road leads from {row.place} to {row.destination or 'the station'}.",
        Cause.PARTY_TOO_LARGE: (
            f"A party of {row.party} is not split, and fits no vehicle:"
            f" the largest has {counted(seated - short, 'seat')}."
        ),
        Cause.NO_ROAD_FROM_VEHICLES: f"No vehicle with enough seats has a road to {row.place}.",
        Cause.OUT_OF_RANGE: f"No vehicle has the range: at best, {closest} is {distance(short)} short.",
        Cause.OVER_TRAVEL_LIMIT: f"No vehicle is quick enough: at best, {closest} is {duration(short)} over the limit.",
        Cause.AFTER_DONE_BY: f"No vehicle would be done in time: at best, {closest} is {duration(short)} late.",
        Cause.CROWDED_OUT: "Crowded out: the vehicles that could come have no seats, range or time to spare.",
        Cause.LEFT_OUT: f"It is not in this plan, though {closest} could take it.",
    }
    if named.problem.one_trip:
        return sentences[reason.cause]
    sentences |= _in_a_shift(named, index, row, closest, short)
    pin = named.problem.requests[index].vehicle
    is_narrowed = pin is not None and reason.cause not in (Cause.NO_ROAD_TO_STATION, Cause.IMPOSSIBLE_TIMES)
    pinned = f" It is pinned to {named.vehicle_ids[pin or 0]}, so no other was tried." if is_narrowed else ""
    return sentences[reason.cause] + pinned


def _in_a_shift(named: NamedProblem, index: int, row: PassengerRow, closest: str, short: int) -> dict[Cause, str]:
    has_depots = any(vehicle.end_location is not None for vehicle in named.problem.vehicles)
    taken = "give their seats, range or time" if row.answered_s is None else "have promised their seats, range or time"
    suitable = "vehicle with seats for the rest" if row.party > row.wheelchairs else "vehicle"
    return {
        Cause.NO_WHEELCHAIR_PLACE: (
            f"It needs {counted(row.wheelchairs, 'wheelchair place')}, and no {suitable} has"
            + (f" more than {row.wheelchairs - short}." if row.wheelchairs > short else " any.")
        ),
        Cause.IMPOSSIBLE_TIMES: _impossible_times(named, index, row, short),
        Cause.NO_ROAD_FROM_VEHICLES: (
            f"No vehicle with enough seats has a road to {row.place}{' and on to its depot' * has_depots}."
        ),
        Cause.OFF_DUTY: f"No vehicle that could take it is on duty then: {closest} misses it by {duration(short)}.",
        Cause.OUT_OF_RANGE: (
            f"No vehicle has the range above its reserve: at best, {closest} is {distance(short)} short."
        ),
        Cause.OVER_TRAVEL_LIMIT: f"No vehicle can be there in time: at best, {closest} is {duration(short)} late.",
        Cause.AFTER_DONE_BY: f"It would keep {closest} {duration(short)} into a break, or past the end of its duty.",
        Cause.HELD_TRIP: f"It is in the held route of {closest}, which would break a limit. Release that route.",
        Cause.CROWDED_OUT: f"Crowded out: the vehicles that could come {taken} to others.",
    }


def _impossible_times(named: NamedProblem, index: int, row: PassengerRow, short: int) -> str:
    problem, request = named.problem, named.problem.requests[index]
    (opens_s, closes_s), (_, due_s) = windows(problem, request)
    heard_s = max(problem.start_s, row.answered_s or 0)
    when = f"when the shift starts at {clock(heard_s)}" if heard_s == problem.start_s else f"at {clock(heard_s)}"
    if opens_s > closes_s:
        return "Its pickup window does not fit its other times."
    if closes_s < heard_s:
        booked = "" if heard_s == problem.start_s else "when it is booked, "
        return f"Its last time for a pickup, {clock(closes_s)}, is already past {booked}{when}."
    if (ride_s := ride_limit(problem, request)) is not None and (row.direct_s or 0) > ride_s:
        return f"Even the direct drive takes {duration(short)} more than its longest ride."
    if opens_s < heard_s:
        goal = (
            f"the train at {row.train}" if row.train and row.arrive_by_s is not None else f"arriving by {clock(due_s)}"
        )
        return f"Even a direct drive {when} would be {duration(short)} late for {goal}."
    return f"Even the direct drive takes {duration(short)} more than its times allow."
