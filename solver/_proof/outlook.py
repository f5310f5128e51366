"""A dynamic programme for the least that the rest of a route can be worth.

It forgets who has boarded, apart from not going straight back to a stop, and it ignores limits. Both only lower it.
"""

from solver._hga.layout import NEVER, Records
from solver._jit import helper, inlined
from solver._proof.layout import INFINITE, Floats, Market, Scratch

NO_STOP = -2


@helper
def _pack(prizes: Floats, row: int, source: int, kind: Records) -> None:
    """Fill `row` with the best prizes from the row `source`, if any, and requests of `kind`."""
    for passengers in range(prizes.shape[1]):
        best = -INFINITE
        for count in range(min(kind.count, passengers // kind.party) + 1):
            rest = passengers - count * kind.party
            if source >= 0:
                best = max(best, prizes[source, rest] + count * kind.prize)
            elif rest == 0:
                best = count * kind.prize
        prizes[row, passengers] = best


@inlined
def pack_prizes(market: Market, scratch: Scratch) -> None:
    for stop in range(len(market.home)):
        first, last = market.first_kind[stop], market.first_kind[stop + 1] - 1
        for passengers in range(scratch.after.shape[1]):
            scratch.after[last, passengers] = -INFINITE if passengers else 0.0
        for index in range(first, last + 1):
            _pack(scratch.up_to, index, index - 1 if index > first else -1, market.kinds[index])
        for index in range(last, first, -1):
            _pack(scratch.after, index - 1, index, market.kinds[index])


@inlined
def look_up(table: Records, grid: Records, left: int, stop: int, time: int, rate: float, avoid: int) -> float:
    """The outlook at any time, for routes whose next stop is not `avoid`.

    Being later never helps and costs at most `rate` a second, so the grid's times on either side both bound it.
    """
    upper, earlier = table.shape[2] - 1, -INFINITE
    if time < grid.first + upper * grid.spacing:
        upper = 0
        if time >= grid.first:
            upper = (time - grid.first) // grid.spacing + 1
            cell = table[left, stop, upper - 1]
            earlier = cell.second if cell.next == avoid else cell.best
    cell = table[left, stop, upper]
    later = cell.second if cell.next == avoid else cell.best
    return max(earlier, later + rate * (time - grid.first - upper * grid.spacing))


@inlined
def _offer(cell: Records, value: float, next_stop: int) -> None:
    if value < cell.best:
        if next_stop != cell.next:
            cell.second = cell.best
        cell.best, cell.next = value, next_stop
    elif value < cell.second and next_stop != cell.next:
        cell.second = value


@inlined
def _fill_arriving(market: Market, scratch: Scratch, left: int, stop: int, tick: int, rate: float) -> None:
    grid, cell, leaving = market.grid[0], scratch.arriving[left, stop, tick], scratch.leaving
    time, end = grid.first + tick * grid.spacing, market.first_kind[stop + 1]
    cell.best, cell.second, cell.next = INFINITE, INFINITE, -1
    for latest in range(market.first_kind[stop], end):
        if latest + 1 < end and market.kinds[latest + 1].ready <= time:
            continue
        for passengers in range(1, left + 1):
            value = market.visit_penalty[stop, passengers] - scratch.up_to[latest, passengers]
            if value < INFINITE / 2:
                done = max(time + passengers * grid.board, market.kinds[latest].ready + grid.board)
                rest = left - passengers
                # Split the routes on from here in two: those by the likely next stop, and all others.
                likely = leaving[rest, stop, min(leaving.shape[2] - 1, (done - grid.first) // grid.spacing)].next
                _offer(cell, value + look_up(leaving, grid, rest, stop, done, rate, NO_STOP), likely)
                cell.second = min(cell.second, value + look_up(leaving, grid, rest, stop, done, rate, likely))


@helper
def fill_outlooks(market: Market, scratch: Scratch, load: int, rate: float) -> None:
    grid, stops = market.grid[0], len(market.home)
    for left in range(load + 1):
        for stop in range(stops if left else 0):
            for tick in range(scratch.arriving.shape[2]):
                _fill_arriving(market, scratch, left, stop, tick, rate)
        for stop in range(stops if left < load else 0):
            if grid.halt:
                return
            for tick in range(scratch.leaving.shape[2]):
                cell, time = scratch.leaving[left, stop, tick], grid.first + tick * grid.spacing
                cell.best, cell.second, cell.next = INFINITE, INFINITE, -1
                if left == 0 and market.legs[stop, stops].seconds < NEVER:
                    cell.best = cell.second = rate * (time + market.legs[stop, stops].seconds)
                for other in range(stops if left else 0):
                    seconds = market.legs[stop, other].seconds
                    if other != stop and seconds < NEVER:
                        avoid = NO_STOP if market.may_return[stop, other] else stop
                        _offer(cell, look_up(scratch.arriving, grid, left, other, time + seconds, rate, avoid), other)
