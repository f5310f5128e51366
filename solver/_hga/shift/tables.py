"""A shift's roads, rules and requests as the kernels' records."""

import math

import numpy as np

from solver._hga.shift.kernels.layout import (
    CHARGER,
    ENDLESS,
    FREE,
    LEG,
    NO_ROAD_TICKS,
    NOBODY,
    NODE,
    OWN,
    REQUEST,
    RULES,
    VEHICLE,
    Instance,
)
from solver._hga.shift.ticks import Ticks
from solver._model.problem import FOREVER_S, NO_ROAD, Problem, Span, destination_of, dwell_at, ride_limit, windows

PINNED, PROMISED, ABOARD = 1, 2, 4
"""Ranks."""


def node(item: int, place: int, opens: float, closes: float, /, **fields: float) -> tuple[float, ...]:
    own = {"item": item, "place": place, "opens": opens, "closes": closes, "ride": ENDLESS} | fields
    return tuple(own.get(name, 0) for name in NODE.names or ())


class Tables:
    """Requests keep the problem's numbers. The records of one can be written anew, as it is promised or boards."""

    def __init__(self, problem: Problem) -> None:
        self.problem, self.ticks = problem, Ticks(problem)
        self.nodes, self.requests = np.zeros(0, NODE), np.zeros(0, REQUEST)
        self.legs = np.zeros((0, 0), LEG)
        self.vehicles = np.array(
            [(v.seats, v.wheelchair_places, False, v.full_m - problem.reserve_m) for v in problem.vehicles], VEHICLE
        )
        chargers = [(one.location, one.plugs, one.m_per_s) for one in problem.chargers if one.plugs and one.m_per_s]
        self.chargers, self.traffic = np.array(chargers, CHARGER), self.ticks.steps()
        self._fastest = self.ticks.per_second(-FOREVER_S, FOREVER_S)[1]
        longest_s = max([problem.dwell_s, *(dwell_s for _, dwell_s in problem.dwells_s)])
        self.least_dwell, self.longest_dwell = (self.ticks.dwell(s, self._fastest) for s in (0, longest_s))
        self.shortest_charge = math.ceil(max(1, problem.shortest_charge_s) * self._fastest)
        self.widen(problem)

    def widen(self, problem: Problem) -> None:
        """To the same problem with further requests and locations."""
        self.problem = problem
        if len(self.legs) != len(problem.duration_s):
            no_road = problem.duration_s == NO_ROAD
            self.legs = np.empty(no_road.shape, LEG)
            self.legs["ticks"] = np.where(no_road, NO_ROAD_TICKS, problem.duration_s * self.ticks.per_road_second)
            self.legs["metres"] = np.where(no_road, 0, problem.distance_m)
            self.homeward_m = np.zeros(len(no_road))
            to_chargers = (
                np.where(no_road, np.inf, problem.distance_m)[:, self.chargers["place"]]
                if len(self.chargers)
                else self.homeward_m[:, None]
            )
            self._to_charger_m = np.nan_to_num(to_chargers.min(axis=1), posinf=0)
        more = len(problem.requests) - len(self.requests)
        self.nodes = np.concatenate([self.nodes, np.zeros(2 * more, NODE)])
        self.requests = np.concatenate([self.requests, np.zeros(more, REQUEST)])

    def keep_a_way_to_chargers(self, is_kept: bool) -> None:
        """A plan for part of the day must not leave a vehicle stranded."""
        self.homeward_m[:] = self._to_charger_m * is_kept

    def write(self, index: int, promise_s: Span | None = None) -> None:
        problem, ticks = self.problem, self.ticks
        request = problem.requests[index]
        here, there, party = request.location, destination_of(problem, request), request.party
        (on_from, on_to), (off_from, off_to) = windows(problem, request)
        if promise_s is not None:
            on_from, on_to = max(on_from, promise_s[0]), min(on_to, promise_s[1])
        board_s, ride_s = party * problem.board_s, ride_limit(problem, request)
        slowest, fastest = ticks.per_second(
            on_from, off_to + board_s + max(dwell_at(problem, p) for p in (here, there))
        )
        service, dwell = math.ceil(board_s * fastest), ticks.dwell(dwell_at(problem, here), fastest)
        direct = service + (here != there) * (dwell + int(self.legs["ticks"][here, there]))
        ride = ENDLESS if ride_s is None else math.floor((ride_s + board_s) * slowest)
        on = (
            max(ticks.first_shown_as(on_from), ticks.first_shown_as(off_from) - ride),
            min(ticks.last_by(on_to), ticks.last_by(off_to) - direct),
        )
        off = max(ticks.first_shown_as(off_from), on[0] + direct), min(ticks.last_by(off_to), on[1] + ride)
        if ride >= off[1] - on[0]:
            ride = ENDLESS
        wanted_s = request.requested_s if request.arrive_by_s is None else request.arrive_by_s
        weight = problem.travel_price * party / ticks.per_second(wanted_s, wanted_s)[0]
        price = {"slope": weight, "base": -weight * ticks.last_by(wanted_s)}
        on_price, off_price = ({}, price) if request.arrive_by_s is None else ({k: -v for k, v in price.items()}, {})
        seats, chairs, bond = party - request.wheelchairs, request.wheelchairs, FREE if request.vehicle is None else OWN
        both: dict[str, float] = {"bond": bond, "service": service}
        self.nodes[2 * index] = node(2 * index, here, *on, seats=seats, chairs=chairs, dwell=dwell, **both, **on_price)
        both |= {"dwell": ticks.dwell(dwell_at(problem, there), fastest), "ride": ride}
        self.nodes[2 * index + 1] = node(2 * index + 1, there, *off, seats=-seats, chairs=-chairs, **both, **off_price)
        moment = (on[0] if request.arrive_by_s is None else on[1]) + min(direct, FOREVER_S) / 2
        is_promised = promise_s is not None or request.is_promised
        rank = PROMISED if is_promised else PINNED if request.vehicle is not None else 0
        pin = NOBODY if request.vehicle is None else request.vehicle
        self.requests[index] = party, rank, pin, False, max(moment, ticks.last_by(problem.start_s)), direct

    def board(self, index: int, vehicle: int, tick: float) -> None:
        """From now on its pickup stands at the start of the route, and only counts it in. See `seat`."""
        pickup, dropoff, request = self.nodes[2 * index], self.nodes[2 * index + 1], self.requests[index]
        pickup["base"], pickup["slope"], pickup["service"] = pickup["base"] + pickup["slope"] * tick, 0, 0
        dropoff["closes"], dropoff["ride"] = min(dropoff["closes"], tick + dropoff["ride"]), ENDLESS
        pickup["bond"] = dropoff["bond"] = max(OWN, pickup["bond"])
        request["rank"], request["pin"], request["aboard"], request["direct"] = ABOARD, vehicle, True, 0

    def seat(self, items: np.ndarray, start: np.void) -> None:
        """Put the pickups of those aboard where and when their route starts."""
        for name in ("place", "opens", "closes", "dwell"):
            self.nodes[name][items] = start[name]
        self.requests["moment"][items >> 1] = start["opens"]

    def is_possible(self, indices: np.ndarray) -> np.ndarray:
        """Whether each one's own times leave room for the drive."""
        pickups, dropoffs = self.nodes[2 * indices], self.nodes[2 * indices + 1]
        is_open = (pickups["opens"] <= pickups["closes"]) & (dropoffs["opens"] <= dropoffs["closes"])
        return is_open & (self.requests["direct"][indices] <= dropoffs["ride"])

    def instance(
        self, indices: np.ndarray, second_price: float = 0, metre_price: float = 0, *, has_breaks: bool
    ) -> Instance:
        """For a search that may move these requests. The prices, in passengers' seconds, are added for driving."""
        problem, per_second = self.problem, self.ticks.per_road_second
        indices = indices[self.is_possible(indices)]
        indices = indices[np.argsort(self.requests["moment"][indices], kind="stable")].astype(np.int64)
        roads = self.legs[self.nodes["place"][2 * indices], self.nodes["place"][2 * indices + 1]]
        roads = roads[roads["ticks"] < NO_ROAD_TICKS]
        trip, metres = (float(roads[name].mean()) if len(roads) else 0.0 for name in ("ticks", "metres"))
        trip = max(trip, 60.0 * per_second)
        tick_price = problem.travel_price / per_second
        metre_price = problem.km_price / 1000 + problem.travel_price * metre_price
        rules = (
            (self.nodes["ride"][2 * indices + 1] < ENDLESS).any(),
            has_breaks or len(self.chargers) > 0,
            metre_price,
            second_price * tick_price,
            self.shortest_charge,
            self.least_dwell,
            self.longest_dwell,
            trip,
            (1 + second_price) * tick_price * trip + metre_price * max(metres, 1) or 1,
        )
        fixed = self.vehicles, self.chargers, self.homeward_m, self.traffic, np.array([rules], RULES)
        return Instance(self.legs, self.nodes, self.requests, indices, *fixed)
