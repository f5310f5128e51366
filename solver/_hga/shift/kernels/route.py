"""Works out a route's slots from its nodes, and prices a changed route from those slots."""

from solver._compiling.jit import helper, inlined
from solver._hga.shift.kernels.curves import Curve, extend, flat, join, read, write
from solver._hga.shift.kernels.layout import ANYWHERE, END, ENDLESS, HELD, Draft, Instance, Records


@inlined
def leg(legs: Records, rules: Records, node: Records, here: int, there: int) -> tuple[float, float, float]:
    """From a node at `here`: the least time until the next, the metres, and the price of the drive."""
    road = legs[here, there]
    ticks, metres = road.ticks + (node.dwell if here != there else 0.0), float(road.metres)
    return node.service + ticks, metres, rules.metre_price * metres + rules.tick_price * ticks


@inlined
def close(
    instance: Instance, nodes: Records, slots: Records, curve: Curve, node: Records, have: float, position: int
) -> tuple[float, float]:
    """The cost and the missing range if the route goes on at `position` after `node`. Endless if it does not fit."""
    here = node.place
    while nodes[position].place == ANYWHERE:
        stand = nodes[position]
        curve = extend(curve, node.service, stand.opens, stand.closes, 0.0, 0.0)
        if curve[0] > stand.closes:
            return ENDLESS, 0.0
        if stand.item == END:
            return curve[1], max(0.0, instance.homeward_m[here] - have)
        node, position = stand, position + 1
    slot = slots[position]
    gap, metres, toll = leg(instance.legs, instance.rules[0], node, here, slot.at)
    if curve[0] + gap > slot.latest:
        return ENDLESS, 0.0
    lack = slot.lack_after + max(0.0, slot.need + metres - have)
    return join(curve, gap, read(-slot.latest, slot.after)) + toll, lack


@inlined
def first_from(slots: Records, size: int, time: float) -> int:
    """The last position whose latest time is before `time`, or else 0."""
    low, count = 0, size - 1
    while count > 1:
        half = count >> 1
        low, count = low + half if slots[low + half].latest < time else low, count - half
    return low


@helper
def delay_pickups(slots: Records, first: int, last: int) -> bool:
    """Raise earliest times until no ride is too long. Each must be short enough without waiting."""
    while True:
        lowest = last + 1
        for position in range(last, first, -1):
            slot = slots[position]
            if slot.mate >= 0 and slot.earliest - slot.ride > slots[slot.mate].earliest:
                slots[slot.mate].earliest, lowest = slot.earliest - slot.ride, min(lowest, slot.mate)
        if lowest > last:
            return True
        for position in range(lowest, last + 1):
            slot = slots[position]
            if position > lowest:
                slot.earliest = max(slot.earliest, slots[position - 1].earliest + slot.gap)
            if slot.earliest > slot.latest:
                return False


@helper
def rides_fit(slots: Records, first: int, last: int) -> bool:
    for position in range(first, last + 1):
        slot, ride = slots[position], 0.0
        if slot.mate >= 0:
            for between in range(slot.mate + 1, position + 1):
                ride += slots[between].gap
            if ride > slot.ride:
                return False
    return delay_pickups(slots, first, last)


@helper
def _limit_rides(nodes: Records, slots: Records, size: int, pickup_at: Records) -> bool:
    for position in range(size):
        node, slot = nodes[position], slots[position]
        slot.mate, slot.ride = -1, node.ride
        if node.item >= 0 and not node.item & 1:
            pickup_at[node.item >> 1] = position
        elif node.item >= 0 and node.ride < ENDLESS:
            slot.mate = pickup_at[node.item >> 1]
    if not rides_fit(slots, 0, size - 1):
        return False
    highest = size
    while highest:
        highest = 0
        for position in range(size):
            slot = slots[position]
            if slot.mate >= 0 and slots[slot.mate].latest + slot.ride < slot.latest:
                slot.latest, highest = slots[slot.mate].latest + slot.ride, position
        for position in range(highest, 0, -1):
            slots[position - 1].latest = min(slots[position - 1].latest, slots[position].latest - slots[position].gap)
    return True


@helper
def refresh(instance: Instance, draft: Draft, vehicle: int, first: int, last: int) -> int:
    """After a change to the nodes from `first` to `last`, or to the legs that lead to them.

    Returns 0 if the route keeps all limits but range; or else the position at which it fails, and the slots are spoilt.
    """
    nodes, slots, route, own = (
        draft.nodes[vehicle],
        draft.slots[vehicle],
        draft.routes[vehicle],
        instance.vehicles[vehicle],
    )
    legs, rules, size = instance.legs, instance.rules[0], route.size
    if rules.has_rides or not route.fits:
        first, last = 1, size - 1
    route.fits = False
    slots[0].at, slots[0].earliest = nodes[0].place, nodes[0].opens
    for position in range(first, size):
        node, before, slot = nodes[position], slots[position - 1], slots[position]
        at = before.at if node.place == ANYWHERE else node.place
        gap, metres, toll = leg(legs, rules, nodes[position - 1], before.at, at)
        earliest = max(before.earliest + gap, node.opens)
        slot.seats, slot.chairs = before.seats + node.seats, before.chairs + node.chairs
        slot.tied = at == before.at and node.seats < 0 > nodes[position - 1].seats and earliest == before.earliest + gap
        if earliest > node.closes or (node.bond != HELD and (slot.seats > own.seats or slot.chairs > own.chairs)):
            return position
        if (
            position > last
            and earliest == slot.earliest
            and at == slot.at
            and gap == slot.gap
            and metres == slot.metres
        ):
            break
        slot.at, slot.earliest, slot.gap, slot.metres, slot.toll = at, earliest, gap, metres, toll
        last = max(last, position)
    for position in range(last, -1, -1):
        latest = nodes[position].closes
        if position < size - 1:
            latest = min(latest, slots[position + 1].latest - slots[position + 1].gap)
        if position < first - 1 and latest == slots[position].latest:
            break
        slots[position].latest, lowest = latest, position
    if rules.has_rides and not _limit_rides(nodes, slots, size, draft.position):
        return size - 1

    if lowest == 0:
        write(slots[0].before, flat(0.0))
        slots[0].have, slots[0].lack_before, lowest = nodes[0].gain, 0.0, 1
    before = slots[lowest - 1]
    curve, have, lack = read(before.earliest, before.before), before.have, before.lack_before
    for position in range(lowest, size):
        node, slot = nodes[position], slots[position]
        curve = extend(curve, slot.gap, slot.earliest, slot.latest, node.slope, slot.toll + node.base)
        write(slot.before, curve)
        have -= slot.metres
        if have < 0 and (slot.metres > 0 or node.item >= 0):
            have, lack = 0.0, lack - have
        have = min(have + node.gain, own.battery)
        slot.have, slot.lack_before = have, lack
    end = slots[size - 1]
    homeward = instance.homeward_m[end.at] if nodes[size - 1].place == ANYWHERE else 0.0
    route.cost, route.lack = curve[1], lack + max(0.0, homeward - max(0.0, have))

    if last == size - 1:
        write(end.after, flat(0.0))
        end.need, end.lack_after, last = homeward, 0.0, size - 2
    after = slots[last + 1]
    curve, need, lack = read(-after.latest, after.after), after.need, after.lack_after
    for position in range(last, 0, -1):
        node, slot, after = nodes[position], slots[position], slots[position + 1]
        curve = extend(curve, after.gap, -slot.latest, -slot.earliest, -node.slope, after.toll + node.base)
        write(slot.after, curve)
        need += after.metres
        need, lack = max(0.0, min(need, own.battery) - node.gain), lack + max(0.0, need - own.battery)
        slot.need, slot.lack_after = need, lack
    route.fits = True
    return 0
