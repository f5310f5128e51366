"""Lifts strings of requests out of a few routes, around one moment of the day."""

from solver._compiling.jit import helper, inlined
from solver._hga.chance import below, uniform
from solver._hga.shift.kernels.charging import unplug
from solver._hga.shift.kernels.draft import can_lift, drop_lifted, lift, settle, touch
from solver._hga.shift.kernels.layout import BREAK, CHARGE, ENDLESS, HELD, NOBODY, Draft, Instance, Records
from solver._hga.shift.kernels.route import first_from


@inlined
def first_open_from(instance: Instance, moment: float) -> int:
    low, high = 0, len(instance.open_requests)
    while low < high:
        middle = (low + high) >> 1
        low, high = (
            (middle + 1, high) if instance.requests[instance.open_requests[middle]].moment < moment else (low, middle)
        )
    return low


@inlined
def _apart(instance: Instance, one: int, other: int) -> float:
    legs, nodes = instance.legs, instance.nodes
    ends = (
        float(legs[nodes[2 * one].place, nodes[2 * other].place].ticks)
        + legs[nodes[2 * one + 1].place, nodes[2 * other + 1].place].ticks
    )
    return ends + abs(instance.requests[one].moment - instance.requests[other].moment)


@helper
def lift_string(instance: Instance, draft: Draft, vehicle: int, request: int, moment: float, length: int) -> int:
    """Neighbouring nodes, with one of the request's among them. Returns as `settle` does."""
    nodes, route = draft.nodes[vehicle], draft.routes[vehicle]
    touch(draft, vehicle)
    if request == NOBODY:
        centre = first_from(draft.slots[vehicle], route.size, moment)
    else:
        item = 2 * request + below(draft, 2)
        centre = first_from(draft.slots[vehicle], route.size, instance.nodes[item].opens)
        while nodes[centre].item != item:
            centre += 1
    first = max(1, centre - below(draft, length))
    for position in range(first, min(first + length, route.size - 1)):
        if can_lift(nodes[position]):
            lift(instance, draft, nodes[position].item >> 1)
    return drop_lifted(instance, draft, vehicle)


@helper
def loosen_stands(instance: Instance, draft: Draft, vehicle: int, start: float, end: float, chance: float) -> None:
    """Take out charges between two times, and take breaks elsewhere. The route may no longer fit."""
    nodes, route = draft.nodes[vehicle], draft.routes[vehicle]
    for position in range(route.size - 2 if route.fits else 0, 0, -1):
        node = nodes[position]
        if node.opens + node.service < start and node.item <= BREAK:
            break
        if node.item > BREAK or node.opens > end or node.bond == HELD or uniform(draft) >= chance:
            continue
        is_charge = node.item == CHARGE
        unplug(instance, draft, vehicle, position)
        if not is_charge and below(draft, 2):  # drive on first, to where it is wanted afterwards
            pooled = draft.state[0].pooled
            wanted = (
                instance.nodes[2 * draft.pool[below(draft, pooled)]]
                if pooled and below(draft, 2)
                else nodes[position + 1]
            )
            node.place = wanted.place
            if settle(instance, draft, vehicle, position, position + 1) or not route.fits:
                unplug(instance, draft, vehicle, position)


@helper
def ruin(instance: Instance, draft: Draft, seed: int, settings: Records) -> None:
    """Routes that no longer fit are left so."""
    moment, state = instance.requests[seed].moment, draft.state[0]
    reach = settings.reach * instance.rules[0].typical_trip
    first, last = first_open_from(instance, moment - reach), first_open_from(instance, moment + reach)
    routes, length = 1 + below(draft, int(settings.routes)), int(settings.string)
    rivals = 1 + below(draft, int(settings.rivals * (last - first)) + 1)
    request = seed
    for _ in range(3 * routes):
        vehicle = draft.owner[request]
        if vehicle == NOBODY:
            lift(instance, draft, request)
        elif vehicle >= 0 and not draft.routes[vehicle].is_saved:
            lift_string(instance, draft, vehicle, request, moment, 1 + below(draft, length))
            if state.touched >= routes:
                break
        nearest = ENDLESS
        for _ in range(rivals):
            other = instance.open_requests[first + below(draft, last - first)]
            owner = draft.owner[other]
            if (owner == NOBODY or (owner >= 0 and not draft.routes[owner].is_saved)) and _apart(
                instance, seed, other
            ) < nearest:
                request, nearest = other, _apart(instance, seed, other)
    if below(draft, 8) == 0:  # one that serves nobody just then may be the one to take over
        vehicle = below(draft, len(instance.vehicles))
        if not draft.routes[vehicle].is_saved and draft.routes[vehicle].fits:
            lift_string(instance, draft, vehicle, NOBODY, moment, 1 + below(draft, length))
    if draft.tally[1].unserved:
        recalled, offset = 0, below(draft, last - first)
        for number in range(last - first):
            other = instance.open_requests[first + (offset + number) % (last - first)]
            if draft.owner[other] == NOBODY and recalled < settings.recall:
                lift(instance, draft, other)
                recalled += 1
