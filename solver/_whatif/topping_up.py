"""More charge for a vehicle that an edit leaves short of range, in time that it would stand at a charger anyway.

A plan charges no more than it needs, so without this nearly any added kilometre would break the reserve.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import accumulate

from solver._model.problem import Charger, Span, dwell_at, traffic_of
from solver._whatif.options import Option, Pricing
from solver._whatif.timing import Call, Timing


def topped_up(pricing: Pricing, timing: Timing, calls: Sequence[Call], option: Option) -> Option:
    """`option`, which is made of these settled calls, with longer or further charges if that breaks less."""
    if (more := _with_more_charge(pricing, timing, calls, option)) is None:
        return option
    charged = pricing.option(option.vehicle, timing.visits(more))
    if {one.kind for one in charged.violations} <= {one.kind for one in option.violations}:
        return replace(option, violations=charged.violations, visits=charged.visits, times=charged.times)
    return option


def _with_more_charge(pricing: Pricing, timing: Timing, calls: Sequence[Call], option: Option) -> list[Call] | None:
    """As late as it still helps, so that the battery has room for it."""
    problem, result = pricing.problem, list(calls)
    missing_m = sum(violation.excess for violation in option.violations if violation.kind == "range")
    low_s = next((visit.time_s for visit in option.times if visit.range_m < problem.reserve_m), None)
    if not missing_m or low_s is None:
        return None
    chargers = {one.location: one for one in problem.chargers if one.plugs and one.m_per_s}
    changes = (len(call.pickups) - len(call.dropoffs) for call in calls)
    loads = list(accumulate(changes, initial=len(pricing.aboard[option.vehicle])))
    for at in range(len(calls) - 1, -1, -1):
        one, following = result[at - 1] if at else timing.start, result[at]
        if loads[at] or following.time_s > low_s or missing_m <= 0:
            continue
        places = filter(None, map(chargers.get, dict.fromkeys((one.location, following.location))))
        free = (
            (charger, span)
            for charger in places
            for span in _with_a_plug(
                pricing, option.vehicle, charger, _idle_at(timing, one, following, charger.location)
            )
        )
        for charger, (from_s, to_s) in free:
            needed_s = math.ceil(missing_m / charger.m_per_s) + 1
            if one.location == charger.location and one.charge_until_s == from_s:
                to_s = min(to_s, from_s + needed_s)
                result[at - 1] = one._replace(charge_until_s=to_s)
            elif following.location == charger.location and following.charge_until_s and following.time_s == to_s:
                from_s = max(from_s, to_s - needed_s)
                result[at] = following._replace(time_s=from_s)
            elif to_s - from_s >= max(60, problem.shortest_charge_s):
                to_s = min(to_s, from_s + max(needed_s, problem.shortest_charge_s))
                result.insert(at, timing.call(charger.location, from_s, charge_until_s=to_s))
            else:
                continue
            missing_m -= math.floor((to_s - from_s) * charger.m_per_s)
            break
    return None if result == list(calls) else result


def _idle_at(timing: Timing, one: Call, following: Call, location: int) -> Span:
    """When it could stand there between two calls, without moving either."""
    problem, traffic = timing.problem, traffic_of(timing.problem)
    from_s, to_s = one.charge_until_s or one.time_s + one.busy_s, following.time_s
    if location != one.location:
        leave_s = from_s + dwell_at(problem, one.location) * one.has_riders
        from_s = traffic.arrival_s(leave_s, problem.duration_s.item(one.location, location))
        if from_s > one.stint[1]:  # it would drive in its break
            from_s = traffic.arrival_s(
                max(leave_s, following.stint[0]), problem.duration_s.item(one.location, location)
            )
    elif location != following.location:
        to_s = traffic.departure_s(to_s, problem.duration_s.item(location, following.location))
    return from_s, to_s


def _with_a_plug(pricing: Pricing, vehicle: int, charger: Charger, span: Span) -> Iterator[Span]:
    """The parts of the span in which the other vehicles leave a plug free."""
    from_s, to_s = span
    if from_s >= to_s:
        return
    rivals = [
        (a, b) for v, a, b in pricing.charges.get(charger.location, ()) if v != vehicle and a < to_s and from_s < b
    ]
    busy = 0
    for time_s, change in sorted(step for a, b in rivals for step in ((a, 1), (b, -1))):
        busy += change
        if change > 0 and busy == charger.plugs and from_s < time_s:
            yield from_s, time_s
        elif change < 0 and busy == charger.plugs - 1:
            from_s = time_s
    if from_s < to_s:
        yield from_s, to_s
