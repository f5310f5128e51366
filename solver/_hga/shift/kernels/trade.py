"""Two vehicles trade what follows a point at which both are empty."""

from solver._compiling.jit import helper, inlined
from solver._hga.chance import below
from solver._hga.shift.kernels.draft import is_empty, make_room, recount, settle, touch
from solver._hga.shift.kernels.layout import END, ENDLESS, FREE, Draft, Instance, Records
from solver._hga.shift.kernels.route import first_from, leg


@inlined
def _leads_on(instance: Instance, node: Records, slot: Records, following: Records) -> bool:
    return slot.earliest + leg(instance.legs, instance.rules[0], node, slot.at, following.at)[0] <= following.latest


@helper
def _last_to_trade(draft: Draft, vehicle: int, cut: int, until: float) -> tuple[int, float]:
    """The end of the last whole trip that may go, and from when the rest must stay."""
    nodes, slots, last = draft.nodes[vehicle], draft.slots[vehicle], cut
    for position in range(cut + 1, draft.routes[vehicle].size):
        if nodes[position].bond != FREE or (last == position - 1 and slots[position].earliest >= until):
            return last, ENDLESS if nodes[position].item == END else slots[last + 1].earliest
        last = position if is_empty(slots[position]) else last
    return last, ENDLESS


@helper
def _swap(
    instance: Instance, draft: Draft, one: int, other: int, cut: int, other_cut: int, count: int, other_count: int
) -> bool:
    nodes, held = draft.nodes, draft.nodes[-1]
    for number in range(count):
        held[number] = nodes[one, cut + 1 + number]
    make_room(draft, one, cut + 1 + count, other_count - count)
    for number in range(other_count):
        nodes[one, cut + 1 + number] = nodes[other, other_cut + 1 + number]
    make_room(draft, other, other_cut + 1 + other_count, count - other_count)
    for number in range(count):
        nodes[other, other_cut + 1 + number] = held[number]
    recount(instance, draft, one)
    recount(instance, draft, other)
    fault = settle(instance, draft, one, cut + 1, cut + 1 + other_count)
    return settle(instance, draft, other, other_cut + 1, other_cut + 1 + count) + fault == 0


@helper
def trade(instance: Instance, draft: Draft, one: int, other: int, start: float, end: float, until: float) -> None:
    """From a point between `start` and `end`, chosen by chance among those that fit, up to about `until`."""
    nodes, slots, routes = draft.nodes, draft.slots, draft.routes
    cut = other_cut = found = 0
    if not (routes[one].fits and routes[other].fits):
        return
    for mine in range(max(routes[one].aboard, first_from(slots[one], routes[one].size, start)), routes[one].size - 1):
        if slots[one, mine].earliest > end:
            break
        if not is_empty(slots[one, mine]):
            continue
        first = max(routes[other].aboard, first_from(slots[other], routes[other].size, slots[one, mine].earliest))
        for theirs in range(first, routes[other].size - 1):
            if slots[other, theirs].earliest > slots[one, mine + 1].latest:
                break
            if (
                is_empty(slots[other, theirs])
                and (
                    nodes[other, theirs + 1].place < 0
                    or _leads_on(instance, nodes[one, mine], slots[one, mine], slots[other, theirs + 1])
                )
                and (
                    nodes[one, mine + 1].place < 0
                    or _leads_on(instance, nodes[other, theirs], slots[other, theirs], slots[one, mine + 1])
                )
            ):
                found += 1
                if below(draft, found) == 0:
                    cut, other_cut = mine, theirs
    if not found:
        return
    until = min(until, _last_to_trade(draft, one, cut, until)[1], _last_to_trade(draft, other, other_cut, until)[1])
    count, other_count = (
        _last_to_trade(draft, one, cut, until)[0] - cut,
        _last_to_trade(draft, other, other_cut, until)[0] - other_cut,
    )
    if max(routes[one].size + other_count - count, routes[other].size + count - other_count) <= nodes.shape[1]:
        touch(draft, one)
        touch(draft, other)
        if not _swap(instance, draft, one, other, cut, other_cut, count, other_count):
            _swap(instance, draft, one, other, cut, other_cut, other_count, count)
