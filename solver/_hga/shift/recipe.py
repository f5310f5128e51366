"""The settings of the shift's search."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class Recipe:
    members: int = 4
    first_moves: int = 30  # for each request, in a member of the first generation
    first_share: float = 0.3  # of the budget, at most
    moves: int = 60  # and in the stretch of the day in which a child is improved
    stretch: float = 8  # its length, in typical direct rides
    fewest: int = 35  # requests in it, where they are sparse
    sweeps: float = 4  # a short budget is spread so that it covers the day so many times
    crossover: float = 0.2  # the share of children that take their stretch from a mate
    mutation: float = 0.1  # and that have it built anew
    # Temperatures and prices are multiples of a typical direct ride's cost.
    hot: float = 0.3
    mild: float = 0.5  # the least share of that at which a child starts
    cold: float = 0.01
    refusal: float = 60  # for each passenger
    # A stretch in which someone is left out is first squeezed, with this chance:
    squeeze: float = 0.5
    thrift: float = 20  # a vehicle's time then has this price,
    first_refusal: float = 10  # and a refusal this one,
    urge: float = 0.2  # which rises by so much each time that it is tried in vain
    # Moves.
    reach: float = 2.5  # a move works within so many direct rides' time of its moment
    routes: int = 3  # the most that it ruins
    string: int = 5  # the most neighbouring nodes that it lifts from each
    rivals: float = 0.05  # the share of requests near in time among which the nearest in space is ruined next
    recall: int = 3  # the most unserved requests that it tries again
    # The chances that:
    trade: float = 0.7  # two vehicles trade the rest of their day
    short_trade: float = 0.3  # or only some trips
    unplug: float = 0.6  # a charge is taken out before the requests go back in
    on_spec: float = 0.3  # one is put in before them
    refit: float = 0.5  # one is cut to fit afterwards
    far: float = 0.2  # missing range is made up at any time of day
    move_charges: float = 0.1  # a move changes only charges
    in_range: float = 0.3  # the share of moves that should end with no range missing
