"""Books plugs: when a vehicle is empty between two trips, or in a break."""

import math

from numba import float64

from solver._compiling.jit import helper, inlined, kernel
from solver._hga.chance import below, uniform
from solver._hga.shift.kernels.curves import extend, liked, read
from solver._hga.shift.kernels.draft import is_empty, make_room, recount, settle, touch
from solver._hga.shift.kernels.layout import ANYWHERE, BREAK, CHARGE, ENDLESS, FREE, TRAFFIC, Draft, Instance, Records
from solver._hga.shift.kernels.route import close, first_from, leg

_MOST_AT_ONCE = 3  # charges that one move adds to a route


@inlined
def _step_at(traffic: Records, tick: float) -> Records:
    number = 0
    while number + 1 < len(traffic) and traffic[number + 1].tick <= tick:
        number += 1
    return traffic[number]


@kernel(TRAFFIC, float64, float64, float64)
def gain_m(traffic: Records, rate: float, plugged: float, unplugged: float) -> float:
    """In traffic, both times are rounded to the second later on, which may cost one."""
    first, last = _step_at(traffic, plugged), _step_at(traffic, unplugged)
    seconds = last.second - first.second + (unplugged - last.tick) / last.speed - (plugged - first.tick) / first.speed
    return math.floor(rate * max(0.0, seconds - (len(traffic) > 1)))


@helper
def free_plug(
    instance: Instance, draft: Draft, charger: int, start: float, end: float, shortest: float
) -> tuple[float, float]:
    """The first stretch between two times in which a plug is free for long enough; or an empty one."""
    place, plugs = instance.chargers[charger].place, instance.chargers[charger].plugs
    clashes, count = draft.clashes, 0
    for vehicle in range(len(instance.vehicles)):
        for number in range(draft.routes[vehicle].charges):
            booking = draft.bookings[vehicle, number]
            if booking.plugged >= end:
                break
            if booking.unplugged > start and booking.place == place:
                clashes[count], count = booking, count + 1
    now = start
    while start + shortest <= end:
        busy, change = 0, end
        for number in range(count):
            clash = clashes[number]
            if clash.unplugged > now:
                busy, change = (
                    busy + (clash.plugged <= now),
                    min(change, clash.unplugged if clash.plugged <= now else clash.plugged),
                )
        if busy < plugs and change == end:
            return start, end
        if busy >= plugs:
            if now - start >= shortest:
                return start, now
            start = change
        now = change
    return 0.0, 0.0


@inlined
def _set(instance: Instance, stand: Records, charger: int, plugged: float, unplugged: float) -> None:
    stand.place, stand.plugged, stand.unplugged = instance.chargers[charger].place, plugged, unplugged
    stand.gain = gain_m(instance.traffic, instance.chargers[charger].rate, plugged, unplugged)
    if stand.item == CHARGE:
        stand.opens, stand.closes, stand.service = plugged, plugged, unplugged - plugged
        stand.dwell = max(instance.rules[0].least_dwell, instance.rules[0].longest_dwell - stand.service)


@helper
def _added(instance: Instance, draft: Draft, vehicle: int, position: int, stand: Records) -> float:
    """By a charge after `position`, or by this in place of the break that follows it."""
    nodes, slots, route = draft.nodes[vehicle], draft.slots[vehicle], draft.routes[vehicle]
    slot = slots[position]
    gap, metres, toll = leg(instance.legs, instance.rules[0], nodes[position], slot.at, stand.place)
    curve = extend(read(slot.earliest, slot.before), gap, stand.opens, stand.closes, 0.0, toll)
    if curve[0] > stand.closes:
        return ENDLESS
    left = max(0.0, slot.have - metres) if metres else slot.have
    have = min(left + stand.gain, instance.vehicles[vehicle].battery)
    cost, lack = close(instance, nodes, slots, curve, stand, have, position + 1 + (stand.item == BREAK))
    lack += slot.lack_before + left - slot.have + metres
    return cost - route.cost + draft.state[0].lack_price * (lack - route.lack)


@helper
def book_plug(instance: Instance, draft: Draft, vehicle: int, start: float, end: float, on_spec: bool) -> bool:
    """The charge between two times that does most good, if any does. `on_spec` takes one by chance instead."""
    nodes, slots, route, rules = draft.nodes[vehicle], draft.slots[vehicle], draft.routes[vehicle], instance.rules[0]
    stand, chosen, shortest = draft.stands[0], draft.stands[1], rules.shortest_charge
    best, best_position = 0.0, -1
    if not route.fits or route.size == len(nodes):
        return False
    for position in range(max(route.aboard, first_from(slots, route.size, start)), route.size - 1):
        slot, following = slots[position], slots[position + 1]
        if slot.earliest > end:
            break
        for option in range(len(instance.chargers) * (2 if nodes[position + 1].item == BREAK else 1) * is_empty(slot)):
            charger, in_break = option % len(instance.chargers), option >= len(instance.chargers)
            place = instance.chargers[charger].place
            gap, metres, _ = leg(instance.legs, rules, nodes[position], slot.at, place)
            room_m = instance.vehicles[vehicle].battery - slot.have + metres
            if in_break:
                draft.stands[0] = nodes[position + 1]
                soonest = easy_start = stand.opens
                latest = easy_end = stand.opens + stand.service
            else:
                stand.item, stand.bond, stand.ride, stand.unplugged, stand.plugged = CHARGE, FREE, ENDLESS, 0.0, 0.0
                onward = 0 if nodes[position + 1].place == ANYWHERE else instance.legs[place, following.at].ticks
                soonest, latest = slot.earliest + gap, following.latest - onward
                easy_start = math.ceil(liked(slot.earliest, slot.before)) + gap
                easy_end = math.floor(-liked(-following.latest, following.after)) - onward
            if latest - soonest < shortest or room_m <= 0 or stand.unplugged > stand.plugged:
                continue
            if easy_start + shortest > latest or below(draft, 4) == 0:
                easy_start = soonest + math.floor(uniform(draft) * (min(easy_start, latest - shortest) - soonest))
            per_metre = _step_at(instance.traffic, easy_start).speed / instance.chargers[charger].rate
            longest = max(shortest, math.ceil(room_m * per_metre))
            plugged, until = free_plug(
                instance, draft, charger, easy_start, min(latest, easy_start + 4 * longest), shortest
            )
            if until == plugged:
                continue
            until, needed = min(until, plugged + longest), math.ceil((route.lack + 2 * metres) * per_metre) + 2
            for length in range(1 if on_spec else 4):
                if length == 0:
                    unplugged = plugged + shortest + math.floor(uniform(draft) * (until - plugged - shortest))
                elif length == 1:
                    unplugged = plugged + needed
                elif length == 2:  # with some to spare, where that delays nobody
                    unplugged = min(easy_end, plugged + needed + math.floor(uniform(draft) * 0.25 * longest))
                else:
                    unplugged = plugged
                _set(instance, stand, charger, plugged, min(until, max(unplugged, plugged + shortest)))
                added = _added(instance, draft, vehicle, position, stand)
                if on_spec and added < ENDLESS / 2:
                    added = -uniform(draft) * (until - plugged)
                # Of two that are equally good the shorter is taken, unless it was meant to leave some to spare.
                added += 0 if on_spec else -1e-3 if length == 2 and added < 0 else 1e-9 * (unplugged - plugged)
                if added < best:
                    best, best_position, draft.stands[1] = added, position + 1, draft.stands[0]
    if best_position < 0:
        return False
    touch(draft, vehicle)
    make_room(draft, vehicle, best_position, 0 if chosen.item == BREAK else 1)
    nodes[best_position] = chosen
    recount(instance, draft, vehicle)
    settle(instance, draft, vehicle, best_position, best_position + 1)
    return True


@helper
def top_up(instance: Instance, draft: Draft, vehicle: int, start: float, end: float) -> None:
    for _ in range(_MOST_AT_ONCE):
        if draft.routes[vehicle].lack <= 0 or not book_plug(instance, draft, vehicle, start, end, False):
            return


@helper
def take_out(draft: Draft, vehicle: int, position: int) -> None:
    """A charge; a break is left to be taken anywhere."""
    node = draft.nodes[vehicle, position]
    if node.item == CHARGE:
        make_room(draft, vehicle, position + 1, -1)
    else:
        node.place, node.plugged, node.unplugged, node.gain = ANYWHERE, 0.0, 0.0, 0.0


@helper
def unplug(instance: Instance, draft: Draft, vehicle: int, position: int) -> int:
    """Returns as `settle` does."""
    touch(draft, vehicle)
    take_out(draft, vehicle, position)
    recount(instance, draft, vehicle)
    return settle(instance, draft, vehicle, position, position)
