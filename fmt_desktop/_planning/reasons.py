"""Why a request is left behind or refused, in a sentence."""

from collections.abc import Mapping

from fmt_desktop._planning.doings import fleet_doings, joined, minute, were_promised_first
from fmt_desktop._planning.named_problem import NamedProblem
from fmt_desktop._results import PassengerRow
from fmt_desktop._units import clock, counted, distance, duration
from solver._model import ride_limit, windows
from solver._whatif import Cause, Reason


def reason_text(named: NamedProblem, index: int, row: PassengerRow, reason: Reason, heard_s: Mapping[int, int]) -> str:
    """`heard_s` says when each request was answered, in dispatch."""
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
    }
    if reason.vehicles:
        sentences[reason.cause] = _as_the_plan_stands(named, index, reason, heard_s)
    if named.problem.one_trip:
        return sentences[reason.cause]
    sentences |= _in_a_shift(named, index, row, closest, short)
    pin = named.problem.requests[index].vehicle
    is_narrowed = pin is not None and reason.cause not in (Cause.NO_ROAD_TO_STATION, Cause.IMPOSSIBLE_TIMES)
    pinned = f" It is pinned to {named.vehicle_ids[pin or 0]}, so no other was tried." if is_narrowed else ""
    return sentences[reason.cause] + pinned


def _as_the_plan_stands(named: NamedProblem, index: int, reason: Reason, heard_s: Mapping[int, int]) -> str:
    alike = [one for one in reason.vehicles if one.cause == reason.cause]
    names = joined([named.vehicle_ids[one.vehicle or 0] for one in alike])
    if reason.cause == Cause.ONE_TRIP:
        free_s = max((one.span_s or (0, 0))[0] for one in alike)
        is_after = free_s > min(named.problem.vehicles[one.vehicle or 0].available_s for one in alike)
        when = f"free again by {minute(free_s + 59)}" if is_after else "free for it"
        advice = " Allow many trips to carry it." * bool(named.locations)  # a matrix instance has no rules
        return f"{names} would be {when}, but for the rule “One trip for each vehicle”.{advice}"
    if reason.cause == Cause.LEFT_OUT and index not in heard_s:
        return f"It is not in this plan, though {names} could take it."
    if reason.cause == Cause.LEFT_OUT:
        return f"When it was booked, no way was found to send a vehicle. As the day went on, {names} came free."
    doings = fleet_doings(named, reason.vehicles)
    is_all = len(reason.vehicles) == len(named.vehicle_ids) or named.problem.requests[index].vehicle is not None
    words = f"{doings}." if is_all else f"Of the nearest suitable vehicles, {doings}."
    promised = [one for one in reason.vehicles if were_promised_first(one, index, heard_s)]
    if promised and len(promised) == sum(bool(one.riders) for one in reason.vehicles):
        words += " Those riders were promised before it was booked."
    elif promised:
        whose = joined([named.vehicle_ids[n] for n in sorted(one.vehicle or 0 for one in promised)])
        words += f" {whose} {'were' if promised[1:] else 'was'} promised to others before it was booked."
    return words


def _in_a_shift(named: NamedProblem, index: int, row: PassengerRow, closest: str, short: int) -> dict[Cause, str]:
    has_depots = any(vehicle.end_location is not None for vehicle in named.problem.vehicles)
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
