"""Finds the cheapest place for a request, with the best times for everyone, and puts it there."""

from solver._hga.chance import below, uniform
from solver._hga.shift.kernels.curves import extend, read
from solver._hga.shift.kernels.draft import count_unserved, drop_lifted, is_empty, make_room, settle, touch
from solver._hga.shift.kernels.layout import ENDLESS, NOBODY, POOLED, Draft, Instance, Records
from solver._hga.shift.kernels.route import close, first_from, leg, rides_fit
from solver._jit import helper, inlined

RANK_PRICE = 1e11
_BLINK = 0.02  # the chance of passing over a better place


@inlined
def _try_next(trial: Records, count: int, gap: float, earliest: float, latest: float, mate: int, ride: float) -> int:
    slot = trial[count]
    slot.gap, slot.latest, slot.mate, slot.ride = gap, latest, mate, ride
    slot.earliest = max(earliest, trial[count - 1].earliest + gap) if count else earliest
    return count + 1


@helper
def _keeps_rides(instance: Instance, draft: Draft, request: int, vehicle: int, on: int, off: int) -> bool:
    """With its pickup after position `on` and its drop-off after `off`. Only their trip needs a look."""
    nodes, slots, trial = draft.nodes[vehicle], draft.slots[vehicle], draft.slots[-1]
    legs, rules = instance.legs, instance.rules[0]
    pickup, dropoff = instance.nodes[2 * request], instance.nodes[2 * request + 1]
    first, last, count = on, off, 0
    while not is_empty(slots[first]):
        first -= 1
    while not is_empty(slots[last]):
        last += 1
    node, here = nodes[first], slots[first].at
    for position in range(first, last + 2):
        slot = slots[position]
        mate = slot.mate - first + (slot.mate > on) + (slot.mate > off) if first < slot.mate else -1
        there = slot.at if nodes[position].place >= 0 else here
        count = _try_next(
            trial, count, leg(legs, rules, node, here, there)[0], slot.earliest, slot.latest, mate, slot.ride
        )
        node, here = nodes[position], there
        for end in range(position != on, 1 + (position == off)):
            new, mate = (dropoff, on + 1 - first) if end else (pickup, -1)
            gap = leg(legs, rules, node, here, new.place)[0]
            count = _try_next(trial, count, gap, new.opens, new.closes, mate, new.ride)
            node, here = new, new.place
    return rides_fit(trial, 0, count - 1)


@helper
def cheapest_place(
    instance: Instance, draft: Draft, request: int, limit: float, blink: float
) -> tuple[float, int, int, int]:
    """What it adds, the vehicle, and the positions that its pickup and drop-off follow; NOBODY unless under `limit`."""
    legs, rules, own = instance.legs, instance.rules[0], instance.requests[request]
    pickup, dropoff, lack_price = (
        instance.nodes[2 * request],
        instance.nodes[2 * request + 1],
        draft.state[0].lack_price,
    )
    base, fleet = pickup.base + dropoff.base, len(instance.vehicles)
    best, best_vehicle, best_on, best_off = limit, NOBODY, 0, 0
    vehicle = below(draft, fleet) if own.pin == NOBODY else own.pin
    for _ in range(fleet if own.pin == NOBODY else 1):
        vehicle = (vehicle + 1 if vehicle + 1 < fleet else 0) if own.pin == NOBODY else vehicle
        nodes, slots, route = draft.nodes[vehicle], draft.slots[vehicle], draft.routes[vehicle]
        seats, chairs = (
            instance.vehicles[vehicle].seats - pickup.seats,
            instance.vehicles[vehicle].chairs - pickup.chairs,
        )
        if not route.fits or route.size + 2 > len(nodes):
            continue
        # Its own travel time alone rules out the times that are too far from the one it asked for.
        opens = pickup.opens if pickup.slope >= 0 else max(pickup.opens, (best - base) / pickup.slope)
        first = 0 if own.aboard else max(route.aboard, first_from(slots, route.size, opens))
        for on in range(first, 1 if own.aboard else route.size - 1):
            slot, following = slots[on], slots[on + 1]
            if (
                slot.earliest > pickup.closes
                or base + dropoff.slope * (slot.earliest + own.direct) >= best > 0 == pickup.slope
            ):
                break
            if following.tied or slot.seats > seats or slot.chairs > chairs:
                continue
            gap, metres, toll = leg(legs, rules, nodes[on], slot.at, pickup.place)
            earliest, latest = max(slot.earliest + gap, pickup.opens), pickup.closes
            detour = toll - following.toll
            if nodes[on + 1].place >= 0:
                onward, _, onward_toll = leg(legs, rules, pickup, pickup.place, following.at)
                latest, detour = min(latest, following.latest - onward), detour + onward_toll
            else:
                detour = 0.0
            least = base + detour + pickup.slope * latest
            if earliest > latest or least + dropoff.slope * (earliest + own.direct) >= best:
                continue
            curve = extend(read(slot.earliest, slot.before), gap, earliest, latest, pickup.slope, toll + base)
            node, have, ride, off = pickup, slot.have - metres, 0.0, on
            while True:
                if not slots[off + 1].tied and off >= route.aboard:
                    gap, metres, toll = leg(legs, rules, node, node.place, dropoff.place)
                    if curve[0] + gap > dropoff.closes or ride + gap > dropoff.ride:
                        break
                    if least + dropoff.slope * (curve[0] + gap) >= best:
                        break
                    ended = extend(curve, gap, dropoff.opens, dropoff.closes, dropoff.slope, toll)
                    cost, lack = close(instance, nodes, slots, ended, dropoff, have - metres, off + 1)
                    added = cost - route.cost + lack_price * (slot.lack_before + lack - route.lack)
                    if added < best and (blink == 0 or uniform(draft) >= blink):  # noqa: SIM102
                        if not rules.has_rides or _keeps_rides(instance, draft, request, vehicle, on, off):
                            best, best_vehicle, best_on, best_off = added, vehicle, on, off
                off += 1
                passed, following = nodes[off], slots[off]
                if passed.item < 0 or following.seats > seats or following.chairs > chairs:
                    break
                gap, metres, toll = leg(legs, rules, node, node.place, passed.place)
                curve = extend(curve, gap, following.earliest, following.latest, passed.slope, toll + passed.base)
                if curve[0] > following.latest:
                    break
                node, have, ride = passed, have - metres, ride + gap
    return best, best_vehicle, best_on, best_off


@helper
def insert(instance: Instance, draft: Draft, request: int, limit: float, blink: float) -> None:
    """A pooled request, if it adds less than `limit`."""
    _, vehicle, on, off = cheapest_place(instance, draft, request, limit, blink)
    if vehicle == NOBODY:
        return
    touch(draft, vehicle)
    nodes, slots, route = draft.nodes[vehicle], draft.slots[vehicle], draft.routes[vehicle]
    make_room(draft, vehicle, off + 1, 2)
    for position in range(off, on, -1):
        nodes[position + 1] = nodes[position]
        slots[position + 1] = slots[position]
    nodes[on + 1], nodes[off + 2] = instance.nodes[2 * request], instance.nodes[2 * request + 1]
    route.riders, route.aboard = route.riders + 1, route.aboard + instance.requests[request].aboard
    if settle(instance, draft, vehicle, on + 1, off + 3):  # on tables where a detour can be a short cut
        drop_lifted(instance, draft, vehicle)
    else:
        draft.owner[request] = vehicle
        count_unserved(instance, draft, request, -1)


@helper
def sort_pool(instance: Instance, draft: Draft) -> None:
    """By one of several rules, chosen at random. Those aboard come first."""
    pool, keys, rule = draft.pool, draft.keys, below(draft, 8)
    for number in range(draft.state[0].pooled):
        request, key = pool[number], uniform(draft)
        own = instance.requests[request]
        if rule == 0:
            key += own.moment
        elif rule == 1:
            key -= own.moment
        elif rule == 2:
            key -= own.party
        elif rule <= 4:
            key -= own.direct
        key, position = -ENDLESS if own.aboard else key, number
        while position and keys[position - 1] > key:
            pool[position], keys[position], position = pool[position - 1], keys[position - 1], position - 1
        pool[position], keys[position] = request, key


@helper
def insert_pool(instance: Instance, draft: Draft) -> None:
    sort_pool(instance, draft)
    for number in range(draft.state[0].pooled):
        request = draft.pool[number]
        if draft.owner[request] == POOLED:
            own = instance.requests[request]
            insert(instance, draft, request, own.party * draft.state[0].refusal_price + own.rank * RANK_PRICE, _BLINK)
