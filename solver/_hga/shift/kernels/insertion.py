"""Finds the cheapest place for a request, with the best times for everyone, and puts it there."""

from solver._compiling.jit import helper, inlined
from solver._hga.chance import below, uniform
from solver._hga.shift.kernels.curves import extend, join, read
from solver._hga.shift.kernels.draft import count_unserved, drop_lifted, is_empty, make_room, settle, touch, worsening
from solver._hga.shift.kernels.layout import ENDLESS, NOBODY, RANK_PRICE, Draft, Instance, Records
from solver._hga.shift.kernels.route import close, first_from, leg, rides_fit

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


@inlined
def _cheapest_in(
    instance: Instance, draft: Draft, request: int, vehicle: int, best: float, blink: float
) -> tuple[float, int, int]:
    """What it adds, and the positions that its pickup and drop-off follow; -1 unless that is under `best`."""
    legs, rules, own = instance.legs, instance.rules[0], instance.requests[request]
    pickup, dropoff = instance.nodes[2 * request], instance.nodes[2 * request + 1]
    nodes, slots, route = draft.nodes[vehicle], draft.slots[vehicle], draft.routes[vehicle]
    seats = instance.vehicles[vehicle].seats - pickup.seats
    chairs = instance.vehicles[vehicle].chairs - pickup.chairs
    base, lack_price, best_on, best_off = pickup.base + dropoff.base, draft.state[0].lack_price, -1, -1
    # Its own travel time alone rules out the times that are too far from the one it asked for.
    opens = pickup.opens if pickup.slope >= 0 else max(pickup.opens, (best - base) / pickup.slope)
    first = 0 if own.aboard else max(route.aboard, first_from(slots, route.size, opens))
    for on in range(first, 1 if own.aboard else route.size - 1):
        slot, following = slots[on], slots[on + 1]
        if slot.earliest > pickup.closes:
            break
        if pickup.slope == 0 and base + dropoff.slope * (slot.earliest + own.direct) >= best > 0:
            break
        if following.tied or slot.seats > seats or slot.chairs > chairs:
            continue
        gap, metres, toll = leg(legs, rules, nodes[on], slot.at, pickup.place)
        earliest, latest, onward, detour = max(slot.earliest + gap, pickup.opens), pickup.closes, -1.0, 0.0
        if nodes[on + 1].place >= 0:
            onward, _, onward_toll = leg(legs, rules, pickup, pickup.place, following.at)
            latest, detour = min(latest, following.latest - onward), toll + onward_toll - following.toll
        least = base + detour + pickup.slope * latest
        if earliest > latest or least + dropoff.slope * max(dropoff.opens, earliest + own.direct) >= best:
            continue
        curve = extend(read(slot.earliest, slot.before), gap, earliest, latest, pickup.slope, toll + base)
        if onward >= 0:  # the pickup alone delays the others so much
            least = join(curve, onward, read(-following.latest, following.after)) + onward_toll - route.cost
        node, have, ride, off = pickup, slot.have - metres, 0.0, on
        while least + dropoff.slope * curve[0] < best:
            if not slots[off + 1].tied and off >= route.aboard:
                gap, metres, toll = leg(legs, rules, node, node.place, dropoff.place)
                arrival = curve[0] + gap
                if arrival > dropoff.closes or ride + gap > dropoff.ride or least + dropoff.slope * arrival >= best:
                    break
                ended = extend(curve, gap, dropoff.opens, dropoff.closes, dropoff.slope, toll)
                cost, lack = close(instance, nodes, slots, ended, dropoff, have - metres, off + 1)
                added = cost - route.cost + lack_price * (slot.lack_before + lack - route.lack)
                if added < best and (blink == 0 or uniform(draft) >= blink):  # noqa: SIM102
                    if not rules.has_rides or _keeps_rides(instance, draft, request, vehicle, on, off):
                        best, best_on, best_off = added, on, off
                if node.place == dropoff.place != slots[off + 1].at and arrival >= dropoff.opens:
                    break  # nobody rides on past their destination
            off += 1
            passed, following = nodes[off], slots[off]
            if passed.item < 0 or following.seats > seats or following.chairs > chairs:
                break
            gap, metres, toll = leg(legs, rules, node, node.place, passed.place)
            if curve[0] + gap > following.latest:
                break
            curve = extend(curve, gap, following.earliest, following.latest, passed.slope, toll + passed.base)
            node, have, ride = passed, have - metres, ride + gap
    return best, best_on, best_off


@helper
def _cheapest_place(instance: Instance, draft: Draft, request: int, limit: float, blink: float) -> tuple[int, int, int]:
    """The vehicle, or NOBODY, and the two positions. Routes with fresh gaps come first, to set a low limit soon."""
    pin, fleet, touched = instance.requests[request].pin, len(instance.vehicles), draft.state[0].touched
    best, other = (NOBODY, 0, 0), below(draft, fleet)
    for turn in range(touched + fleet if pin == NOBODY else 1):
        other = other + 1 if other + 1 < fleet else 0
        vehicle = pin if pin != NOBODY else draft.touched[turn] if turn < touched else other
        route = draft.routes[vehicle]
        is_done = pin == NOBODY and turn >= touched and route.is_saved
        if route.fits and not is_done and route.size + 2 <= draft.nodes.shape[1]:
            limit, on, off = _cheapest_in(instance, draft, request, vehicle, limit, blink)
            if on >= 0:
                best = vehicle, on, off
    return best


@helper
def insert(instance: Instance, draft: Draft, request: int, limit: float, blink: float) -> None:
    """A pooled request, if it adds less than `limit`."""
    vehicle, on, off = _cheapest_place(instance, draft, request, limit, blink)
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


@inlined
def _price_and_least(instance: Instance, draft: Draft, request: int) -> tuple[float, float]:
    """Of refusing it, and of carrying it."""
    pickup, dropoff = instance.nodes[2 * request], instance.nodes[2 * request + 1]
    price = draft.refusal_prices[request] + instance.requests[request].rank * RANK_PRICE
    return price, min(price, pickup.base + dropoff.base + pickup.slope * pickup.closes + dropoff.slope * dropoff.opens)


@helper
def insert_pool(instance: Instance, draft: Draft, allowance: float) -> bool:
    """Gives up as soon as the move is bound to make things worse by more than the allowance, missing range aside."""
    sort_pool(instance, draft)
    pool = draft.pool[: draft.state[0].pooled]
    for request in pool:
        price, least = _price_and_least(instance, draft, request)
        allowance += price - least
    for request in pool:
        spare = allowance - worsening(draft)
        if spare < 0:
            return False
        price, least = _price_and_least(instance, draft, request)
        insert(instance, draft, request, price if len(instance.chargers) else min(price, least + spare), _BLINK)
        allowance -= price - least
    return True
