"""One vehicle through a shift: what it has done, and what it is to do. Times are the search's ticks."""

from copy import copy
from typing import NamedTuple

import numpy as np

from solver._hga.shift.itinerary import Itinerary
from solver._hga.shift.kernels.charging import gain_m
from solver._hga.shift.kernels.layout import ANYWHERE, BREAK, END, ENDLESS, FULL, HELD, NODE, OWN, START
from solver._hga.shift.tables import Tables, node
from solver._model.plan import Visit


class Drive(NamedTuple):
    destination: int
    leave: float
    arrive: float


class Outset(NamedTuple):
    """Where and when a vehicle can next be told something, and its range there above the reserve."""

    place: int
    free: float
    leave: float
    range_m: float


class Vehicle:
    def __init__(self, tables: Tables, number: int, route: np.ndarray) -> None:
        self._tables, self.number, start = tables, number, route[0]
        self.battery_m = float(tables.vehicles["battery"][number])
        self.at = Outset(int(start["place"]), float(start["opens"]), float(start["opens"]), float(start["gain"]))
        """After all that it has done."""
        self.drive: Drive | None = None
        """From there, if it is under way."""
        self.topping_up: tuple[float, float] | None = None
        """A charge where it stands that the plan does not count on, and that ends when the vehicle is wanted."""
        self.unplugged = -ENDLESS
        """When its last charge ends."""
        self._done, self._plugged = Itinerary(tables, self.at.place), -ENDLESS
        self.aboard = [item >> 1 for item in route["item"].tolist() if self._counts_in(item)]
        self.nodes, self.ticks, self.ranges = route[:0], np.zeros(0), np.zeros(0)
        """What is still to come: for each node its time and, as last planned, the range on leaving it."""

    def _counts_in(self, item: int) -> bool:
        return item >= 0 and not item & 1 and bool(self._tables.requests["aboard"][item >> 1])

    def follow(self, route: np.ndarray, ticks: np.ndarray, ranges: np.ndarray) -> None:
        """A route that begins as `route_from` gave it."""
        first = 1 + len(self.aboard)
        self.nodes, self.ticks, self.ranges = route[first:], ticks[first:], ranges[first:]
        if len(self.nodes) > 1 and not self.has_work:
            self.nodes["place"][:-1] = ANYWHERE

    @property
    def is_out(self) -> bool:
        return bool(self._done.visits or self.drive or self.aboard)

    @property
    def has_work(self) -> bool:
        """Other than breaks, and standing at its end."""
        nodes, depot = self.nodes, self.nodes["place"][-1]
        is_busy = (nodes["item"] >= 0).any() or (nodes["unplugged"] > nodes["plugged"]).any()
        return bool(
            is_busy or self.drive or self.topping_up or (self.is_out and depot not in (ANYWHERE, self.at.place))
        )

    def advance(self, now: float) -> list[int]:
        """Carry out all that begins before `now`. Returns the requests that it has set down."""
        set_down: list[int] = []
        if self.topping_up:
            self._charge(*self.topping_up, now)
            self.topping_up = None
        while self._has_arrived(now):
            own, tick = self.nodes[0], float(self.ticks[0])
            item, place = int(own["item"]), int(own["place"])
            if place not in (ANYWHERE, self.at.place) and self.has_work:
                leave = tick - int(self._tables.legs["ticks"][self.at.place, place])
                if leave >= now:
                    break
                self.drive = Drive(place, leave, tick)
            elif item >= 0 and tick < now:
                self._serve(own, tick)
                set_down += [item >> 1] * (item & 1)
            elif item >= 0 or item == END or not self._stand(own, now):
                break
        return set_down

    def _has_arrived(self, now: float) -> bool:
        if self.drive is not None and self.drive.arrive <= now:
            self.stop_at(self.drive.destination)
        return self.drive is None

    def outset_at(self, place: int) -> Outset:
        """At a place on its drive."""
        assert self.drive is not None
        legs, origin = self._tables.legs, self.at.place
        arrive = self.drive.leave + int(legs["ticks"][origin, place])
        # No less than the whole drive leaves it with, since it may go on with that.
        metres = legs["metres"]
        used_m = max(
            metres[origin, place], metres[origin, self.drive.destination] - metres[place, self.drive.destination]
        )
        return Outset(place, arrive, arrive + self._tables.least_dwell, self.at.range_m - int(used_m))

    def stop_at(self, place: int) -> None:
        self.at, self.drive = self.outset_at(place), None
        self._done.go_to(place, self.at.free)

    def _serve(self, own: np.void, tick: float) -> None:
        index, free = int(own["item"]) >> 1, tick + float(own["service"])
        self._done.add(own, tick)
        if own["item"] & 1:
            self.aboard.remove(index)
        else:
            self.aboard.append(index)
            self._tables.board(index, self.number, tick)
            dropoff, boarded = np.flatnonzero(self.nodes["item"] == 2 * index + 1)[0], self._tables.nodes[2 * index + 1]
            for name in ("closes", "ride", "bond"):
                self.nodes[name][dropoff] = max(own["bond"], OWN) if name == "bond" else boarded[name]
        self.at = self.at._replace(free=free, leave=free + float(own["dwell"]))
        self.nodes, self.ticks = self.nodes[1:], self.ticks[1:]

    def _stand(self, own: np.void, now: float) -> bool:
        """In a break or at a plug. Returns whether that is over; if not, its node keeps what is left of it."""
        end, plugged, unplugged = float(own["opens"] + own["service"]), float(own["plugged"]), float(own["unplugged"])
        if own["opens"] >= max(now, self.at.free):
            return False
        if unplugged > plugged and self._charge(plugged, unplugged, now):
            own["plugged"] = self.unplugged
            own["gain"] = self._gain_m(self.unplugged, unplugged)
        if own["item"] == BREAK and own["unplugged"] <= own["plugged"]:
            own["place"] = ANYWHERE
        begin = max(now, self.at.free)
        if begin < end:
            own["opens"] = own["closes"] = self.ticks[0] = begin
            own["service"], own["dwell"] = end - begin, max(self._tables.least_dwell, self.at.leave - end)
            return False
        self.nodes, self.ticks = self.nodes[1:], self.ticks[1:]
        return True

    def _gain_m(self, plugged: float, unplugged: float) -> float:
        chargers = self._tables.chargers
        return gain_m(self._tables.traffic, chargers["rate"][chargers["place"] == self.at.place][0], plugged, unplugged)

    def _charge(self, plugged: float, unplugged: float, now: float) -> bool:
        """As much of it as can no longer be called off: no part of a charge that could stand alone is too short."""
        if plugged >= now:
            return False
        shortest, began = self._tables.shortest_charge, self._plugged if plugged == self.unplugged else plugged
        until = max(now, began + shortest)
        until = unplugged if until > unplugged - (0 if self.topping_up else shortest) else until
        # Counted by what is left of it, so that the parts add up to the whole that was planned.
        gained_m = self._gain_m(plugged, unplugged) - self._gain_m(until, unplugged)
        gained_m = self._gain_m(plugged, until) if self.topping_up else gained_m
        self._done.charge(plugged, until)
        leave = max(self.at.leave, until + self._tables.least_dwell)
        self.at = Outset(self.at.place, until, leave, min(self.battery_m, self.at.range_m + gained_m))
        self._plugged, self.unplugged = began, until
        return True

    def route_from(self, outset: Outset, now: float) -> np.ndarray:
        tables, end = self._tables, self.nodes[-1]
        begin = min(max(now, outset.free), max(outset.free, end["closes"]))
        if begin < now:  # its duty is over
            tables.vehicles["seats"][self.number] = tables.vehicles["chairs"][self.number] = 0
        tables.vehicles["is_out"][self.number] = self.is_out
        plug = {"plugged": now, "unplugged": self.unplugged} if self.unplugged > now else {}
        fields = {"bond": OWN, "dwell": max(0, outset.leave - begin), "gain": outset.range_m, **plug}
        route = np.empty(1 + len(self.aboard) + len(self.nodes), NODE)
        route[0] = node(START, outset.place, begin, begin, **fields)
        route[1 + len(self.aboard) :] = self.nodes
        if self.aboard:
            items, pickups = 2 * np.array(self.aboard), route[1 : 1 + len(self.aboard)]
            tables.seat(items, route[0])
            pickups[:] = tables.nodes[items]
            if self.nodes["bond"][0] == HELD:
                pickups["bond"], pickups["seats"], pickups["chairs"] = HELD, 0, 0
                pickups["seats"][0] = pickups["chairs"][0] = FULL
        return route

    def next_place(self) -> tuple[int, float]:
        """Where it is next to be, breaks aside, and when; ANYWHERE if it has nothing more to do."""
        first = int((self.nodes["place"] != ANYWHERE).argmax())
        return (
            (int(self.nodes["place"][first]), float(self.ticks[first]))
            if self.nodes["place"][first] != ANYWHERE
            else (ANYWHERE, float(self.nodes["closes"][-1]))
        )

    def next_break(self) -> float:
        return float(self.nodes["opens"][0]) if self.nodes["item"][0] == BREAK else ENDLESS

    def next_free(self, outset: Outset, gap: float) -> tuple[int, float]:
        """Where and when it is next empty with so long to spare."""
        place, free, riders = outset.place, outset.leave, len(self.aboard)
        for (item, there, service), tick in zip(
            self.nodes[["item", "place", "service"]].tolist(), self.ticks.tolist(), strict=True
        ):
            if item == END:
                return place, free if self.nodes["closes"][-1] > free + gap else ENDLESS
            if not riders and tick > free + gap:
                break
            place, free = place if there == ANYWHERE else there, tick + service
            riders += 0 if item < 0 else -1 if item & 1 else 1
        return place, free

    def visits(self) -> list[Visit]:
        """Those made, and those planned."""
        itinerary = copy(self._done)
        itinerary.visits = list(self._done.visits)
        if self.topping_up:
            itinerary.charge(*self.topping_up)
        if self.drive:
            itinerary.go_to(self.drive.destination, self.drive.arrive)
        if self.has_work:
            itinerary.follow(self.nodes, self.ticks)
        return itinerary.visits
