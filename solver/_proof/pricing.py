"""Each vehicle's best routes at given prizes: a depth-first search for each load, pruned by the outlooks."""

from numba import float64, int64

from solver._compiling.jit import helper, inlined, kernel
from solver._hga.trip.layout import Records
from solver._proof.completion import NO_STOP, fill_outlooks, look_up, pack_prizes
from solver._proof.layout import INFINITE, MARKET, NO_KIND, SCRATCH, Market, Scratch

SLACK = 1e-6
"""A route must beat the best so far by this much."""


@inlined
def _count(market: Market, scratch: Scratch, step: Records, sign: int) -> None:
    if step.count:
        kind = market.kinds[step.kind]
        kind.taken += sign * step.count
        index = 0
        while market.tallies_at[step.stop, index] >= 0:
            scratch.counted[market.tallies_at[step.stop, index]] += sign * step.count * kind.party
            index += 1


@inlined
def _push_boardings(market: Market, scratch: Scratch, top: int, step: Records, offer: int, rate: float) -> int:
    grid, stop = market.grid[0], step.stop
    for index in range(step.kind + 1, market.first_kind[stop + 1]):
        kind = market.kinds[index]
        deadline = min(step.deadline, kind.deadline)
        for count in range(1, min(market.most[offer, index] - kind.taken, step.left // kind.party) + 1):
            passengers = count * kind.party
            time, left = max(step.time, kind.ready) + passengers * grid.board, step.left - passengers
            owed = step.owed - kind.party * min(count, max(0, market.least[offer, index] - kind.taken))
            if owed > left or time + left * grid.board + market.home[stop].seconds > deadline:
                continue
            value, at = step.value - count * kind.prize, 0
            while market.tallies_at[stop, at] >= 0:
                tally = market.tallies_at[stop, at]
                counted = scratch.counted[tally]
                value += market.penalties[tally, counted + passengers] - market.penalties[tally, counted]
                at += 1
            avoid = NO_STOP
            if step.previous < len(market.home) and not market.may_return[step.previous, stop]:
                avoid = step.previous
            bound = INFINITE
            for more in range(left + 1):
                gain = scratch.after[index, more] - market.visit_penalty[stop, more]
                if gain > -INFINITE / 2:
                    rest = look_up(
                        scratch.leaving, grid, step.layer + left - more, stop, time + more * grid.board, rate, avoid
                    )
                    bound = min(bound, value - gain + rest)
            if bound < market.offers[offer].best - SLACK:
                scratch.stack[top] = step
                child = scratch.stack[top]
                child.kind, child.count, child.time, child.deadline = index, count, time, deadline
                child.left, child.owed, child.value, child.bound = left, owed, value, bound
                child.key += count * kind.key
                top += 1
    return top


@inlined
def _push_drives(market: Market, scratch: Scratch, top: int, step: Records, own: Records, rate: float) -> int:
    grid, stop, stops = market.grid[0], step.stop, len(market.home)
    row = step.layer + step.left
    for rank in range(stops):
        other = market.by_detour[stop, rank]
        leg, home = market.legs[stop, other], market.home[other]
        time, metres = step.time + leg.seconds, step.metres + leg.metres
        soonest = time + home.seconds
        if soonest > step.deadline or step.value + scratch.brightest[row] + rate * soonest >= own.best:
            break
        if other == stop or metres + home.metres > own.range:
            continue
        if other == step.previous and not market.may_return[other, stop]:
            continue
        avoid = stop if stop < stops and not market.may_return[stop, other] else NO_STOP
        bound = step.value + look_up(scratch.arriving, grid, row, other, time, rate, avoid)
        if bound < own.best - SLACK:
            scratch.stack[top] = step
            child = scratch.stack[top]
            child.stop, child.previous, child.kind, child.count = other, stop, market.first_kind[other] - 1, 0
            child.time, child.metres, child.bound = time, metres, bound
            child.visits += 1
            if other == own.owed_stop:
                child.layer = 0
            top += 1
    return top


@inlined
def _is_new(scratch: Scratch, step: Records) -> bool:
    """False if the same requests were brought to this stop before, by a way that was no worse."""
    key = step.key + step.stop
    seen = scratch.seen[key & (len(scratch.seen) - 1)]
    if seen.key == key and seen.time <= step.time and seen.metres <= step.metres and seen.visits <= step.visits:
        return False
    seen.key, seen.time, seen.metres, seen.visits = key, step.time, step.metres, step.visits
    return True


@inlined
def _record(scratch: Scratch, depth: int, offer: int, own: Records, value: float) -> None:
    slot, position = own.found % scratch.routes.shape[1], 0
    for level in range(depth):
        for _ in range(scratch.path[level].count):
            scratch.routes[offer, slot, position] = scratch.path[level].kind
            position += 1
    for rest in range(position, scratch.routes.shape[2]):
        scratch.routes[offer, slot, rest] = NO_KIND
    own.best = value
    own.found += 1


@helper
def _search(market: Market, scratch: Scratch, offer: int, load: int, rate: float, budget: int) -> None:
    own, grid, stack, station = market.offers[offer], market.grid[0], scratch.stack, len(market.home)
    grid.salt = grid.salt * 6364136223846793005 + 1442695040888963407
    root = stack[0]
    root.depth = root.count = root.metres = root.visits = 0
    root.stop, root.previous, root.time, root.deadline = own.node, own.node, own.ready, own.deadline
    root.left, root.owed, root.key, root.value, root.bound = load - own.aboard, own.owed, grid.salt, 0.0, -INFINITE
    root.layer = 0 if own.owed_stop == NO_STOP else scratch.up_to.shape[1]
    top, depth = 1, 0
    while top and budget and not grid.halt:
        top -= 1
        if stack[top].bound >= own.best - SLACK:
            continue
        budget -= 1
        while depth > stack[top].depth:
            depth -= 1
            _count(market, scratch, scratch.path[depth], -1)
        scratch.path[depth] = stack[top]
        step = scratch.path[depth]
        _count(market, scratch, step, 1)
        depth += 1
        step.depth = depth

        first = top
        if step.left == 0:
            leg = market.legs[step.stop, station]
            value = step.value + rate * (step.time + leg.seconds)
            within = step.time + leg.seconds <= step.deadline and step.metres + leg.metres <= own.range
            if (within or load == 0) and value < own.best - SLACK:
                _record(scratch, depth, offer, own, value)
            continue
        if depth > 1:
            top = _push_boardings(market, scratch, top, step, offer, rate)
        if depth == 1 or (step.count and _is_new(scratch, step)):
            top = _push_drives(market, scratch, top, step, own, rate)
        for end in range(first + 1, top):  # the most promising on top
            stack[top] = stack[end]
            index = end
            while index > first and stack[index - 1].bound < stack[top].bound:
                stack[index] = stack[index - 1]
                index -= 1
            stack[index] = stack[top]
    for level in range(depth):
        _count(market, scratch, scratch.path[level], -1)
    for index in range(top):
        own.floor = min(own.floor, stack[index].bound)


@kernel(MARKET, SCRATCH, float64, int64)
def price(market: Market, scratch: Scratch, weight: float, budget: int) -> None:
    """A passenger's second costs `weight`. Each search takes `budget` steps at most. Once halted, nothing holds."""
    pack_prizes(market, scratch)
    for load in range(scratch.up_to.shape[1] - 1, -1, -1):
        filled = False
        for offer in range(len(market.offers)):
            own = market.offers[offer]
            if own.aboard + own.owed <= load <= own.seats and not market.grid[0].halt:
                if not filled:
                    fill_outlooks(market, scratch, load, weight * load, 0, NO_STOP)
                    filled = True
                if own.owed_stop != NO_STOP:
                    fill_outlooks(market, scratch, load, weight * load, scratch.up_to.shape[1], own.owed_stop)
                _search(market, scratch, offer, load, weight * load, budget)
