"""The ways in which an annealing move takes a plan apart, around a stop that is its `centre`."""

from solver._compiling.jit import helper, inlined
from solver._hga.chance import below, shuffle_pool, uniform
from solver._hga.trip.draft import add_to_pool, has_blank, position_of, put_in, redrive, refresh, swap_strings, take_out
from solver._hga.trip.layout import NEIGHBOURS, NEVER, NOBODY, Draft, Instance

_MOST_ROUTES = 5
_MOST_UNSERVED = 6
_LONGEST_STRING = 12
_NARROWEST_WINDOW_S = 30


@inlined
def _ready(instance: Instance, request: int, centre: int) -> int:
    """All who asked before a vehicle can be there are ready at the same time."""
    return max(instance.requests[request].ready, instance.approaches[centre, 0].time)


@inlined
def _cut_string(instance: Instance, draft: Draft, request: int) -> None:
    """Pool a string of pickups that has `request` in it, or now and then its whole route."""
    vehicle, position = draft.owner[request], position_of(draft, request)
    size = draft.routes[vehicle].size
    count = min(size, _LONGEST_STRING)
    if uniform(draft) < 0.8:
        count = 1 + below(draft, count)
    lowest = max(0, position - count + 1)
    take_out(draft, vehicle, lowest + below(draft, min(position, size - count) - lowest + 1), count)
    refresh(instance, draft, vehicle)


@helper
def ruin_around(instance: Instance, draft: Draft, chosen: int) -> None:
    """Cut into a few routes that stop near the request `chosen`, mostly at about its time. Pool the unserved there."""
    centre = instance.requests[chosen].node
    ready, window_s = _ready(instance, chosen, centre), NEVER
    if uniform(draft) < 0.8:
        window_s = _NARROWEST_WINDOW_S + below(draft, instance.legs[centre, instance.legs.shape[1] - 1].seconds)
    routes_left = 1 + below(draft, _MOST_ROUTES)
    unserved_left = _MOST_UNSERVED
    for stop in instance.near_stops[centre]:
        first = instance.first_request[stop]
        waiting = instance.first_request[stop + 1] - first
        turn = below(draft, waiting)
        for _ in range(waiting):
            turn = turn + 1 if turn + 1 < waiting else 0
            request = first + turn
            vehicle = draft.owner[request]
            if abs(_ready(instance, request, centre) - ready) > window_s:
                continue
            if vehicle == NOBODY and unserved_left > 0:
                unserved_left -= 1
                add_to_pool(draft, request)
            elif vehicle >= 0 and draft.routes[vehicle].saved < 0 and uniform(draft) < 0.7:
                _cut_string(instance, draft, request)
                routes_left -= 1
                if routes_left == 0:
                    return


@helper
def recall_unserved(draft: Draft) -> None:
    """Pool a few of the unserved from anywhere: the seats that a move frees may be of more use across town."""
    count = len(draft.owner)
    request, left = below(draft, count), 1 + below(draft, _MOST_UNSERVED + 2)
    for _ in range(count):
        request = request + 1 if request + 1 < count else 0
        if draft.owner[request] == NOBODY:
            add_to_pool(draft, request)
            left -= 1
            if left == 0:
                return


@helper
def _any_vehicle(instance: Instance, draft: Draft, centre: int) -> int:
    """A vehicle that this move has changed, or one that starts near `centre`."""
    touched = draft.state[0].touched
    if touched > 0 and uniform(draft) < 0.5:
        return draft.touched[below(draft, touched)]
    return instance.approaches[centre, int(uniform(draft) ** 2 * min(len(draft.routes), NEIGHBOURS))].vehicle


@helper
def trade_routes(instance: Instance, draft: Draft, centre: int) -> None:
    """Let two vehicles trade their routes, or the ends of them."""
    one, other = _any_vehicle(instance, draft, centre), _any_vehicle(instance, draft, centre)
    if one != other:
        size, other_size = draft.routes[one].size, draft.routes[other].size
        at = other_at = 0
        if uniform(draft) < 0.5:
            at, other_at = below(draft, size + 1), below(draft, other_size + 1)
        swap_strings(instance, draft, one, at, size - at, other, other_at, other_size - other_at)


@helper
def force_riders(instance: Instance, draft: Draft, centre: int) -> None:
    """Put some of the pool on one vehicle whatever it costs.

    This reaches plans that no chain of best insertions does, as when a stop has a road only by way of another.
    """
    state = draft.state[0]
    vehicle = _any_vehicle(instance, draft, centre)
    while state.pooled > 0 and has_blank(draft, vehicle):
        index = below(draft, state.pooled)
        request = draft.pool[index]
        pin = instance.requests[request].pin
        if pin >= 0 and pin != vehicle:
            break
        state.pooled -= 1
        draft.pool[index] = draft.pool[state.pooled]
        put_in(draft, vehicle, below(draft, draft.routes[vehicle].size + 1), request)
        if uniform(draft) < 0.5:
            break
    redrive(instance, draft, vehicle)


@helper
def order_pool(instance: Instance, draft: Draft, centre: int) -> None:
    """Stop by stop: at random, farthest from the station first, or nearest first. Now and then, no order.

    Half of the time it also counts who is ready first, or last.
    """
    pick = uniform(draft)
    if pick < 0.1:
        shuffle_pool(draft)
        return
    station = instance.legs.shape[1] - 1
    by_distance = 0 if pick < 0.6 else -1 if pick < 0.9 else 1
    pick = uniform(draft)
    by_time = 0 if pick < 0.5 else -1 if pick < 0.75 else 1
    salt = 2 * below(draft, 1 << 20) + 1

    def key(request: int) -> int:
        node = instance.requests[request].node
        seconds = by_time * _ready(instance, request, centre) + by_distance * instance.legs[node, station].seconds
        return seconds * 4096 + (((node + 1) * salt >> 8) & 4095)

    pool = draft.pool
    for end in range(1, draft.state[0].pooled):
        request, index = pool[end], end
        own_key = key(request)
        while index > 0 and key(pool[index - 1]) > own_key:
            pool[index] = pool[index - 1]
            index -= 1
        pool[index] = request
