"""A dynamic programme for the least that the rest of a route can be worth.

It forgets who has boarded, apart from not going straight back to a stop, and it ignores limits. Both only lower it.
"""

from solver._compiling.jit import helper, inlined
from solver._hga.trip.layout import NEVER, Records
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
def look_up(table: Records, grid: Records, row: int, stop: int, time: int, rate: float, avoid: int) -> float:
    """The outlook at any time, for routes whose next stop is not `avoid`.

    Being later never helps and costs at most `rate` a second, so the ticks on either side both bound it.
    """
    upper, earlier = table.shape[2] - 1, -INFINITE
    if time < grid.first + (upper << grid.shift):
        upper = 0
        if time >= grid.first:
            upper = ((time - grid.first) >> grid.shift) + 1
            cell = table[row, stop, upper - 1]
            earlier = cell.second if cell.next == avoid else cell.best
    cell = table[row, stop, upper]
    later = cell.second if cell.next == avoid else cell.best
    return max(earlier, later + rate * (time - grid.first - (upper << grid.shift)))


@inlined
def _offer(cell: Records, value: float, next_stop: int) -> None:
    if value < cell.best:
        if next_stop != cell.next:
            cell.second = cell.best
        cell.best, cell.next = value, next_stop
    elif value < cell.second and next_stop != cell.next:
        cell.second = value


@inlined
def _fill_arriving(
    market: Market, scratch: Scratch, cell: Records, row: int, left: int, stop: int, time: int, rate: float
) -> None:
    grid, leaving, kinds = market.grid[0], scratch.leaving, market.kinds
    first, end = market.first_kind[stop], market.first_kind[stop + 1]
    cell.best, cell.second, cell.next = INFINITE, INFINITE, -1
    for latest in range(first, end):
        if latest + 1 < end and kinds[latest + 1].ready <= time:
            continue
        waits = latest > first and kinds[latest].ready > time
        for passengers in range(1, left + 1):
            prize = scratch.up_to[latest, passengers]
            if prize > (scratch.up_to[latest - 1, passengers] if waits else -INFINITE / 2):
                value, rest = market.visit_penalty[stop, passengers] - prize, row - passengers
                done = max(time + passengers * grid.board, kinds[latest].ready + grid.board)
                # Split the routes on from here in two: those by the likely next stop, and all others.
                likely = leaving[rest, stop, min(leaving.shape[2] - 1, (done - grid.first) >> grid.shift)].next
                _offer(cell, value + look_up(leaving, grid, rest, stop, done, rate, NO_STOP), likely)
                cell.second = min(cell.second, value + look_up(leaving, grid, rest, stop, done, rate, likely))


@helper
def fill_outlooks(market: Market, scratch: Scratch, load: int, rate: float, layer: int, owed_stop: int) -> None:
    """Fill the rows from `layer` on. The second layer needs the first, which it joins at `owed_stop`."""
    grid, stops, ticks = market.grid[0], len(market.home), scratch.arriving.shape[2]
    for left in range(load + 1):
        row, brightest = layer + left, INFINITE
        for stop in range(stops if left else 0):
            for tick in range(ticks):
                cell, time = scratch.arriving[row, stop, tick], grid.first + (tick << grid.shift)
                _fill_arriving(market, scratch, cell, left if stop == owed_stop else row, left, stop, time, rate)
                brightest = min(brightest, cell.best - rate * (time + market.home[stop].seconds))
        scratch.brightest[row] = brightest
        for stop in range(stops if left < load else 0):
            if grid.halt:
                return
            for tick in range(ticks):
                cell, time = scratch.leaving[row, stop, tick], grid.first + (tick << grid.shift)
                cell.best, cell.second, cell.next = INFINITE, INFINITE, -1
                if row == 0 and market.legs[stop, stops].seconds < NEVER:
                    cell.best = cell.second = rate * (time + market.legs[stop, stops].seconds)
                for rank in range(stops if left else 0):
                    other = market.by_detour[stop, rank]
                    there = time + market.legs[stop, other].seconds
                    soonest = there + market.home[other].seconds
                    if soonest > NEVER or brightest + rate * soonest >= cell.second:
                        break
                    if other != stop:
                        avoid = NO_STOP if market.may_return[stop, other] else stop
                        _offer(cell, look_up(scratch.arriving, grid, row, other, there, rate, avoid), other)
